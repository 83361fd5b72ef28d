//! Places: finding the storage that an expression designates, and reading and writing it.

use cranelift_codegen::ir::{self, InstBuilder, types};

use super::address::{Access, Address, Base};
use super::bit_field::BitField;
use super::builder::Builder;
use super::frame::Storage;
use super::value::{Class, Scalar, Value};
use super::{Lowering, aliasing, arithmetic, atomic, checked, expr, initializer, memory, subscript, vector};
use crate::ir::{Name, StandIn, Use};
use crate::sema::program::{ComplexPart, Definition, ExprId, ExprKind, GlobalId, LocalId};
use crate::sema::types::{ArrayLength, Type};

#[derive(Clone, Copy)]
enum Kind {
    Plain(Storage),
    Atomic(Address),
    Bits(BitField),
}

#[derive(Clone, Copy)]
pub struct Place {
    kind: Kind,
    pub class: Class,
}

impl Place {
    pub fn memory(address: Address, class: Class) -> Self {
        Self { kind: Kind::Plain(Storage::Memory(address)), class }
    }

    pub fn bits(field: BitField, class: Class) -> Self {
        Self { kind: Kind::Bits(field), class }
    }

    fn qualified(cx: &Lowering, address: Address, ty: Type) -> Self {
        let address = if ty.is_volatile() { address.with(Access::Volatile) } else { address };
        let class = cx.class(ty);
        let atomic = ty.is_atomic() && class != Class::Void;
        if atomic { Self { kind: Kind::Atomic(address), class } } else { Self::memory(address, class) }
    }

    pub fn local(cx: &mut Lowering, id: LocalId) -> Self {
        let ty = cx.body.locals[id].ty;
        match cx.frame.local(&mut cx.code, id) {
            Storage::Memory(address) => Self::qualified(cx, address, ty),
            variable => Self { kind: Kind::Plain(variable), class: cx.class(ty) },
        }
    }

    pub fn of(cx: &mut Lowering, id: ExprId) -> Self {
        let node = cx.expr(id);
        let address = match node.kind {
            ExprKind::Local(local) => return Self::local(cx, local),
            ExprKind::Temporary(local, init) => {
                initializer::initialize(cx, local, init);
                return Self::local(cx, local);
            }
            ExprKind::Global(global) => global_address(cx, global),
            ExprKind::Deref(operand) => pointer(cx, operand),
            ExprKind::Member(record, _) => {
                let start = Self::of(cx, record).address();
                return Self::member(cx, start, id);
            }
            ExprKind::ComplexPart(whole, part) => {
                let offset = if part == ComplexPart::Real { 0 } else { cx.scalar_of(id).bytes() };
                Self::of(cx, whole).address().plus(offset)
            }
            _ => unreachable!("{:?} is not a place", node.kind),
        };
        Self::at(cx, address, id)
    }

    /// Like [`Self::of`], for a place that is about to be read or written.
    pub fn used(cx: &mut Lowering, id: ExprId, purpose: Use) -> Self {
        if cx.checks.is_some() { checked::access::place(cx, id, purpose) } else { Self::of(cx, id) }
    }

    /// The member that `id` selects from the record at `start`.
    pub fn member(cx: &mut Lowering, start: Address, id: ExprId) -> Self {
        let node = cx.expr(id);
        let ExprKind::Member(record, index) = node.kind else { unreachable!("the caller has checked") };
        let record_type = cx.expr(record).ty;
        let field = &cx.types.fields(record_type)[index as usize];
        if field.bits.is_none() {
            return Self::at(cx, start.plus(field.offset), id);
        }
        let start = if node.ty.is_volatile() { start.with(Access::Volatile) } else { start };
        Self::bits(BitField::member(cx.types, start, record_type, index as usize), cx.class(node.ty))
    }

    /// The place `id`, whose address has been worked out.
    pub fn at(cx: &mut Lowering, address: Address, id: ExprId) -> Self {
        let region = aliasing::region(cx, id).filter(|_| address.access == Access::Plain);
        Self::qualified(cx, region.map_or(address, |region| address.with(Access::Typed(region))), cx.expr(id).ty)
    }

    pub fn address(self) -> Address {
        match self.kind {
            Kind::Plain(Storage::Memory(address)) | Kind::Atomic(address) => address,
            Kind::Plain(Storage::Variable(_)) | Kind::Bits(_) => unreachable!("the place has no address"),
        }
    }

    pub fn is_bit_field(self) -> bool {
        matches!(self.kind, Kind::Bits(_))
    }

    pub fn is_atomic(self) -> bool {
        matches!(self.kind, Kind::Atomic(_))
    }

    /// Initialisation is not an atomic operation (C17 7.17.2.1p3).
    pub fn for_initialization(self) -> Self {
        if self.is_atomic() { Self::memory(self.address(), self.class) } else { self }
    }

    pub fn load(self, cx: &mut Lowering) -> Value {
        match (self.kind, self.class) {
            (Kind::Plain(Storage::Variable(variable)), _) => Value::Scalar(cx.code.read(variable)),
            (Kind::Bits(field), class) => Value::Scalar(field.load(&mut cx.code, class.scalar())),
            (Kind::Atomic(address), class) => atomic::load(cx, address, class),
            (Kind::Plain(Storage::Memory(address)), class) => match class {
                Class::Void => Value::Void,
                Class::Scalar(scalar) => Value::Scalar(load_scalar(&mut cx.code, address, scalar)),
                Class::Complex(part) => Value::Complex(
                    load_scalar(&mut cx.code, address, part),
                    load_scalar(&mut cx.code, address.plus(part.bytes()), part),
                ),
                Class::Memory(_) if address.access == Access::Volatile => snapshot(cx, Value::Memory(address), class),
                Class::Memory(_) => Value::Memory(address),
            },
        }
    }

    pub fn store(self, cx: &mut Lowering, value: Value) {
        match (self.kind, value) {
            (_, Value::Void) => {}
            (Kind::Bits(field), _) => field.store(&mut cx.code, value.scalar()),
            (Kind::Atomic(address), _) => atomic::store(cx, address, self.class, value),
            (Kind::Plain(storage), Value::Scalar(scalar)) => storage.write(&mut cx.code, scalar),
            (Kind::Plain(_), Value::Complex(real, imaginary)) => {
                let half = self.class.size(cx.types) / 2;
                self.address().store(&mut cx.code, real);
                self.address().plus(half).store(&mut cx.code, imaginary);
            }
            (Kind::Plain(_), Value::Vector(chunks)) => {
                vector::store(cx, self.address(), chunks, self.class.size(cx.types))
            }
            (Kind::Plain(_), Value::Memory(from)) => {
                let widest = vector::widest_within(cx, self.class);
                memory::copy(&mut cx.code, self.address(), from, self.class.size(cx.types), widest);
            }
        }
    }

    /// What the place holds once `value` has been stored in it, found without reading it.
    pub fn after_storing(self, cx: &mut Lowering, value: Value) -> Value {
        match (self.kind, value) {
            (Kind::Bits(field), _) => Value::Scalar(field.truncate(&mut cx.code, value.scalar(), self.class.scalar())),
            _ => value,
        }
    }
}

pub fn load_scalar(code: &mut Builder, address: Address, scalar: Scalar) -> ir::Value {
    let value = address.load(code, scalar.clif());
    arithmetic::wrap(code, value, scalar)
}

/// A value that no later store can change.
pub fn snapshot(cx: &mut Lowering, value: Value, class: Class) -> Value {
    match value {
        Value::Memory(_) => Value::Memory(copy_to_temporary(cx, value, class)),
        _ => value,
    }
}

pub fn copy_to_temporary(cx: &mut Lowering, value: Value, class: Class) -> Address {
    let temporary = cx.temporary(class);
    Place::memory(temporary, class).store(cx, value);
    temporary
}

/// Where the bytes of `value` can be read.
pub fn in_memory(cx: &mut Lowering, value: Value, class: Class) -> Address {
    match value {
        Value::Memory(address) => address,
        _ => copy_to_temporary(cx, value, class),
    }
}

pub fn global_address(cx: &mut Lowering, id: GlobalId) -> Address {
    let global = &cx.program.globals[id];
    if global.attributes.thread_local && global.attributes.static_tls.unwrap_or(cx.options.static_tls) {
        let [thread, offset] =
            [Name::StandIn(StandIn::ThreadPointer), Name::ThreadOffset(id)].map(|name| cx.code.address_of(name));
        return Address::at(cx.code.ins().iadd(thread, offset));
    }
    let symbol = cx.code.symbol(Name::Global(id), global.attributes.thread_local);
    if global.attributes.thread_local {
        return Address::new(Base::ThreadLocal(symbol));
    }
    let read_only = matches!(&global.definition, Definition::Object(data) if data.read_only);
    Address::new(Base::Symbol(symbol)).with(if read_only { Access::ReadOnly } else { Access::Plain })
}

/// Evaluates an expression of pointer type.
pub fn pointer(cx: &mut Lowering, id: ExprId) -> Address {
    let node = cx.expr(id);
    match node.kind {
        ExprKind::AddressOf(operand) => {
            checked::unset::escape(cx, operand);
            Place::of(cx, operand).address().as_pointer()
        }
        ExprKind::Convert(operand) if cx.types.pointee(cx.expr(operand).ty).is_some() => pointer(cx, operand),
        ExprKind::PointerAdd(start, count) => {
            let start = pointer(cx, start);
            advance(cx, start, count, pointee(cx, node.ty))
        }
        _ => Address::at(expr::scalar(cx, id)),
    }
}

fn pointee(cx: &Lowering, pointer: Type) -> Type {
    cx.types.pointee(pointer).expect("pointer arithmetic has a pointer operand")
}

fn advance(cx: &mut Lowering, start: Address, count: ExprId, element: Type) -> Address {
    let Some(size) = cx.types.size_of(element) else {
        let count = expr::scalar(cx, count);
        return advance_by(cx, start, count, element);
    };
    let subscript::Terms { constant, fixed, walking } = subscript::split(cx, count);
    let start = start.plus(constant.wrapping_mul(size));
    [fixed, walking].into_iter().flatten().fold(start, |start, term| advance_by(cx, start, term, element))
}

/// The address `count` elements after `start`.
pub fn advance_by(cx: &mut Lowering, start: Address, count: ir::Value, element: Type) -> Address {
    let distance = match (cx.types.size_of(element), cx.code.known(count)) {
        (Some(size), Some(count)) => return start.plus(count.wrapping_mul(size)),
        (Some(size), None) => scale(&mut cx.code, count, size),
        (None, _) => {
            let size = size_at_run_time(cx, element);
            cx.code.ins().imul(count, size)
        }
    };
    let base = start.base_value(&mut cx.code);
    Address { base: Base::Value(cx.code.ins().iadd(base, distance)), ..start }
}

fn scale(code: &mut Builder, count: ir::Value, size: u64) -> ir::Value {
    match size {
        1 => count,
        _ if size.is_power_of_two() => code.ins().ishl_imm_u(count, i64::from(size.ilog2())),
        _ => code.ins().imul_imm_u(count, size as i64),
    }
}

pub fn difference(cx: &mut Lowering, left: ExprId, right: ExprId) -> ir::Value {
    let element = pointee(cx, cx.expr(left).ty);
    let (left, right) = (expr::scalar(cx, left), expr::scalar(cx, right));
    let bytes = cx.code.ins().isub(left, right);
    let Some(size) = cx.types.size_of(element) else {
        let size = size_at_run_time(cx, element);
        return cx.code.ins().sdiv(bytes, size);
    };
    if size <= 1 {
        return bytes;
    }
    // The division is exact, so an odd factor is undone by its inverse modulo 2^64 (Newton's method).
    let (twos, odd) = (size.trailing_zeros(), size >> size.trailing_zeros());
    let halved = if twos == 0 { bytes } else { cx.code.ins().sshr_imm_u(bytes, i64::from(twos)) };
    let inverse = (0..5).fold(odd, |guess, _| guess.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(guess))));
    if odd == 1 { halved } else { cx.code.ins().imul_imm_u(halved, inverse as i64) }
}

/// The size of any type, variable-length arrays included.
pub fn size_at_run_time(cx: &mut Lowering, ty: Type) -> ir::Value {
    let (element, length) = match (cx.types.size_of(ty), cx.types.array(ty)) {
        (None, Some((element, ArrayLength::Variable(local)))) => {
            (element, cx.frame.local(&mut cx.code, local).read(&mut cx.code, types::I64))
        }
        (None, Some((element, ArrayLength::Fixed(length)))) => (element, cx.code.word(length as i64)),
        (size, _) => return cx.code.word(size.unwrap_or(0) as i64),
    };
    if let Some(size) = cx.types.size_of(element) {
        return scale(&mut cx.code, length, size);
    }
    let size = size_at_run_time(cx, element);
    cx.code.ins().imul(length, size)
}
