//! Addresses that keep their constant part apart, so that it ends up inside the load or store.

use cranelift_codegen::ir::{self, InstBuilder, MemFlagsData, StackSlot, types};

use super::builder::Builder;
use crate::ir::Region;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Base {
    Value(ir::Value),
    Slot(StackSlot),
    Symbol(ir::GlobalValue),
    ThreadLocal(ir::GlobalValue),
    FramePointer,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Plain,
    Typed(Region),
    /// The memory never changes.
    ReadOnly,
    Volatile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub base: Base,
    pub offset: i64,
    pub access: Access,
}

impl Address {
    pub fn new(base: Base) -> Self {
        Self { base, offset: 0, access: Access::Plain }
    }

    pub fn at(pointer: ir::Value) -> Self {
        Self::new(Base::Value(pointer))
    }

    pub fn plus(self, bytes: u64) -> Self {
        Self { offset: self.offset.wrapping_add(bytes as i64), ..self }
    }

    pub fn with(self, access: Access) -> Self {
        Self { access, ..self }
    }

    /// The same address, as a pointer's value. The kind of an access depends on the type that it is made through.
    pub fn as_pointer(self) -> Self {
        if self.access == Access::ReadOnly { self } else { self.with(Access::Plain) }
    }

    pub fn base_value(self, code: &mut Builder) -> ir::Value {
        match self.base {
            Base::Value(value) => value,
            Base::Slot(slot) => code.ins().stack_addr(types::I64, slot, 0),
            Base::Symbol(symbol) => code.ins().symbol_value(types::I64, symbol),
            Base::ThreadLocal(symbol) => code.ins().tls_value(types::I64, symbol),
            Base::FramePointer => code.ins().get_frame_pointer(types::I64),
        }
    }

    /// The same address with its base computed once, for several accesses in a row.
    pub fn resolved(self, code: &mut Builder) -> Self {
        Self { base: Base::Value(self.base_value(code)), ..self }
    }

    pub fn pointer(self, code: &mut Builder) -> ir::Value {
        let base = self.base_value(code);
        if self.offset == 0 { base } else { code.ins().iadd_imm_s(base, self.offset) }
    }

    pub fn load(self, code: &mut Builder, ty: ir::Type) -> ir::Value {
        self.perform(code, |code, flags, base, offset| {
            let flags = if self.access == Access::ReadOnly { flags.with_readonly() } else { flags };
            code.ins().load(ty, flags, base, offset)
        })
    }

    pub fn store(self, code: &mut Builder, value: ir::Value) {
        self.perform(code, |code, flags, base, offset| code.ins().store(flags, value, base, offset));
    }

    fn perform<T>(self, code: &mut Builder, access: impl FnOnce(&mut Builder, MemFlagsData, ir::Value, i32) -> T) -> T {
        // Cranelift adds small amounts of its own to an offset, so leave it room.
        let (base, offset) = match self.offset {
            offset if offset.unsigned_abs() < 1 << 30 => (self.base_value(code), offset as i32),
            _ => (self.pointer(code), 0),
        };
        let flags = if let Access::Typed(region) = self.access { code.typed_memory(region) } else { code.memory };
        if self.access != Access::Volatile {
            return access(code, flags.with_notrap(), base, offset);
        }
        // Cranelift has no volatile flag. It keeps what may trap, and merges nothing across a sequence point.
        code.ins().sequence_point();
        let result = access(code, flags, base, offset);
        code.ins().sequence_point();
        result
    }
}

/// Rounds up to a multiple of `align`, a power of two.
pub fn align_up(code: &mut Builder, value: ir::Value, align: u64) -> ir::Value {
    let raised = code.ins().iadd_imm_u(value, align as i64 - 1);
    code.ins().band_imm_s(raised, -(align as i64))
}
