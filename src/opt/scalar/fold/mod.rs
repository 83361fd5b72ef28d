//! An instruction goes in, and the simplest value known to equal it comes out.
//!
//! Rules build their replacements through the [`Folder`], which folds each new instruction in turn
//! and reuses an equal one that dominates it (value numbering). The canonical form has constants on
//! the right, added constants outermost, and shifts for multiplications by powers of two.

mod arithmetic;
mod bitwise;
mod comparison;
mod conversion;
mod division;
pub mod evaluate;
#[cfg(test)]
mod tests;
pub mod vector;

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::immediates::{Ieee32, Ieee64, Imm64};
use cranelift_codegen::ir::{Block, Function, Inst, InstructionData, MemFlagsData, Opcode, Type, Value, types};
use rustc_hash::FxHashMap;

pub use self::comparison::simplest_test;
use crate::ir::cfg::Cfg;
use crate::ir::instruction::{constant, entry_block, is_leaf, is_word, mask, move_before, terminator};
use crate::opt::analysis::globals::Globals;

/// The latest instruction to compute each expression, and its block.
pub type Numbering = FxHashMap<(InstructionData, Type), (Value, Block)>;

/// Rules nest no deeper than this, whatever the input.
const DEPTH: u32 = 24;

pub struct Folder<'a> {
    pub func: &'a mut Function,
    pub globals: Globals<'a>,
    cfg: &'a Cfg,
    numbering: &'a mut Numbering,
    block: Block,
    /// New instructions go before this one.
    position: Inst,
    depth: u32,
}

impl<'a> Folder<'a> {
    /// Positions must be visited in the order of `cfg`.
    pub fn new(
        func: &'a mut Function,
        globals: Globals<'a>,
        cfg: &'a Cfg,
        numbering: &'a mut Numbering,
        block: Block,
        position: Inst,
    ) -> Self {
        Self { func, globals, cfg, numbering, block, position, depth: 0 }
    }

    /// Another value for the result of the instruction at the position, which has no effects.
    pub fn fold_existing(&mut self) -> Option<Value> {
        let inst = self.position;
        let &[result] = self.func.dfg.inst_results(inst) else { return None };
        let (data, ty) = (self.canonical(self.func.dfg.insts[inst]), self.ty(result));
        self.func.dfg.insts[inst] = data;
        if let Some(value) = self.rewrite(data, ty).or_else(|| self.available(data, ty)) {
            return Some(value);
        }
        let mut block = self.block;
        if is_leaf(data.opcode()) {
            block = entry_block(self.func);
            if block != self.block {
                move_before(self.func, inst, self.place_for_leaves());
            }
        }
        self.numbering.insert((data, ty), (result, block));
        None
    }

    pub fn make(&mut self, data: InstructionData, ty: Type) -> Value {
        let data = self.canonical(data);
        if let Some(value) = self.rewrite(data, ty).or_else(|| self.available(data, ty)) {
            return value;
        }
        let (_, value) = self.insert(data, ty);
        let block = if is_leaf(data.opcode()) { entry_block(self.func) } else { self.block };
        self.numbering.insert((data, ty), (value, block));
        value
    }

    /// Adds an instruction as it is.
    pub fn insert(&mut self, data: InstructionData, ty: Type) -> (Inst, Value) {
        let inst = self.func.dfg.make_inst(data);
        let controlling = data.typevar_operand(&self.func.dfg.value_lists);
        let controlling = controlling.filter(|_| data.opcode().constraints().use_typevar_operand());
        let controlling = controlling.map_or(ty, |operand| self.ty(operand));
        self.func.dfg.make_inst_results(inst, controlling);
        let position = if is_leaf(data.opcode()) { self.place_for_leaves() } else { self.position };
        self.func.layout.insert_inst(inst, position);
        if !self.func.srclocs.is_empty() {
            self.func.srclocs[inst] = self.func.srclocs[position];
        }
        (inst, self.func.dfg.first_result(inst))
    }

    /// As late in the entry block as will do: Cranelift renumbers what follows an insertion.
    fn place_for_leaves(&self) -> Inst {
        let entry = entry_block(self.func);
        if self.block == entry { self.position } else { terminator(self.func, entry) }
    }

    fn available(&self, data: InstructionData, ty: Type) -> Option<Value> {
        let &(value, block) = self.numbering.get(&(data, ty))?;
        self.cfg.dominates(block, self.block).then_some(value)
    }

    fn canonical(&self, data: InstructionData) -> InstructionData {
        let reversed = |a, b| self.constant(a).is_some() && self.constant(b).is_none();
        match data {
            InstructionData::Binary { opcode, args: [a, b] } if commutes(opcode) && reversed(a, b) => {
                InstructionData::Binary { opcode, args: [b, a] }
            }
            InstructionData::IntCompare { opcode, cond, args: [a, b] } if reversed(a, b) => {
                InstructionData::IntCompare { opcode, cond: cond.swap_args(), args: [b, a] }
            }
            _ => data,
        }
    }

    fn rewrite(&mut self, data: InstructionData, ty: Type) -> Option<Value> {
        if is_leaf(data.opcode()) || self.depth == DEPTH {
            return None;
        }
        if let Some(bits) = evaluate::integer(self.func, data, ty, |value| self.constant(value)) {
            return Some(self.integer(ty, bits));
        }
        self.depth += 1;
        let value = match data {
            _ if let Some(value) = vector::fold(self, data, ty) => Some(value),
            InstructionData::LoadNoOffset { .. } if ty.is_vector() => None,
            InstructionData::Unary { opcode, arg } => conversion::unary(self, opcode, arg, ty),
            InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. } => conversion::bitcast(self, arg, ty),
            InstructionData::Binary { opcode, args: [a, b] } if is_word(ty) => match opcode {
                Opcode::Iadd | Opcode::Isub | Opcode::Imul => arithmetic::integer(self, opcode, a, b),
                Opcode::Udiv | Opcode::Urem | Opcode::Sdiv | Opcode::Srem => division::fold(self, opcode, a, b),
                _ => bitwise::fold(self, opcode, a, b),
            },
            InstructionData::Binary { opcode, args: [a, b] } if ty == types::I128 => {
                bitwise::wide_shift(self, opcode, a, b)
            }
            InstructionData::Binary { opcode, args: [a, b] } => arithmetic::floating(self, opcode, a, b),
            InstructionData::IntCompare { cond, args: [a, b], .. } if is_word(self.ty(a)) => {
                comparison::integers(self, cond, a, b)
            }
            InstructionData::FloatCompare { cond, args: [a, b], .. } => comparison::floats(self, cond, a, b),
            InstructionData::Ternary { opcode: Opcode::Select, args: [test, a, b] } => {
                comparison::select(self, test, a, b)
            }
            _ => None,
        };
        self.depth -= 1;
        value
    }

    pub fn ty(&self, value: Value) -> Type {
        self.func.dfg.value_type(value)
    }

    pub fn constant(&self, value: Value) -> Option<u64> {
        constant(self.func, value)
    }

    pub fn integer(&mut self, ty: Type, bits: u64) -> Value {
        let imm = Imm64::new((bits & mask(ty)) as i64);
        self.make(InstructionData::UnaryImm { opcode: Opcode::Iconst, imm }, ty)
    }

    /// A constant of any integer or floating type of at most eight bytes.
    pub fn with_bits(&mut self, ty: Type, bits: u64) -> Value {
        let data = match ty {
            types::F32 => {
                InstructionData::UnaryIeee32 { opcode: Opcode::F32const, imm: Ieee32::with_bits(bits as u32) }
            }
            types::F64 => InstructionData::UnaryIeee64 { opcode: Opcode::F64const, imm: Ieee64::with_bits(bits) },
            _ => return self.integer(ty, bits),
        };
        self.make(data, ty)
    }

    pub fn vector(&mut self, ty: Type, bytes: Vec<u8>) -> Value {
        let constant_handle = self.func.dfg.constants.insert(bytes.into());
        self.make(InstructionData::UnaryConst { opcode: Opcode::Vconst, constant_handle }, ty)
    }

    fn float(&mut self, ty: Type, number: f64) -> Value {
        self.with_bits(ty, if ty == types::F32 { (number as f32).to_bits().into() } else { number.to_bits() })
    }

    /// An operation that is invalid, or that overflows `ty`, is left to raise its exception.
    fn finite_float(&mut self, ty: Type, number: f64) -> Option<Value> {
        let is_finite = if ty == types::F32 { (number as f32).is_finite() } else { number.is_finite() };
        is_finite.then(|| self.float(ty, number))
    }

    pub fn unary(&mut self, opcode: Opcode, ty: Type, arg: Value) -> Value {
        self.make(InstructionData::Unary { opcode, arg }, ty)
    }

    pub fn binary(&mut self, opcode: Opcode, a: Value, b: Value) -> Value {
        self.make(InstructionData::Binary { opcode, args: [a, b] }, self.ty(a))
    }

    pub fn binary_with(&mut self, opcode: Opcode, a: Value, bits: u64) -> Value {
        let b = self.integer(self.ty(a), bits);
        self.binary(opcode, a, b)
    }

    pub fn compare(&mut self, cond: IntCC, a: Value, b: Value) -> Value {
        self.make(InstructionData::IntCompare { opcode: Opcode::Icmp, cond, args: [a, b] }, types::I8)
    }

    pub fn compare_with(&mut self, cond: IntCC, a: Value, bits: u64) -> Value {
        let b = self.integer(self.ty(a), bits);
        self.compare(cond, a, b)
    }

    /// Converts between integer types, widening by `extension`.
    pub fn resize(&mut self, extension: Opcode, ty: Type, value: Value) -> Value {
        match self.ty(value).bits().cmp(&ty.bits()) {
            std::cmp::Ordering::Less => self.unary(extension, ty, value),
            std::cmp::Ordering::Equal => value,
            std::cmp::Ordering::Greater => self.unary(Opcode::Ireduce, ty, value),
        }
    }

    /// Converts between scalar types of one size, or between vectors.
    pub fn bitcast(&mut self, ty: Type, arg: Value) -> Value {
        let flags = if ty.is_vector() { crate::ir::vector::cast_flags() } else { MemFlagsData::new() };
        let flags = self.func.dfg.mem_flags.insert_unchecked(flags);
        self.make(InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, flags }, ty)
    }

    /// The low and high halves of an `i128`.
    fn split(&mut self, wide: Value) -> [Value; 2] {
        if let Some(halves) = crate::ir::instruction::binary_operands(self.func, wide, Opcode::Iconcat) {
            return halves;
        }
        let (inst, _) = self.insert(InstructionData::Unary { opcode: Opcode::Isplit, arg: wide }, types::I64);
        [0, 1].map(|half| self.func.dfg.inst_results(inst)[half])
    }
}

fn commutes(opcode: Opcode) -> bool {
    matches!(opcode, Opcode::Iadd | Opcode::Imul | Opcode::Band | Opcode::Bor | Opcode::Bxor)
}
