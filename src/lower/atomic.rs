//! Access to `_Atomic` objects, always sequentially consistent. Objects of 1, 2, 4 or 8 bytes are
//! handled as integers, and all others by libatomic.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, AtomicRmwOp, InstBuilder, MemFlagsData, types};

use super::address::Address;
use super::builder::Builder;
use super::place::{self, Place};
use super::value::{Class, Value, integer_type};
use super::{Lowering, arithmetic};
use crate::ir::{Name, Routine};

const SEQUENTIALLY_CONSISTENT: u128 = 5;

/// The flags for an atomic instruction that is about to be written. Cranelift would merge two
/// atomic loads at the head of a block, if the first had no fence before it.
pub fn begin(code: &mut Builder) -> MemFlagsData {
    code.ins().sequence_point();
    code.memory
}

fn lock_free_type(cx: &Lowering, class: Class) -> Option<ir::Type> {
    let size = class.size(cx.types);
    matches!(size, 1 | 2 | 4 | 8).then(|| integer_type(size))
}

fn to_bits(cx: &mut Lowering, value: Value, class: Class, ty: ir::Type) -> ir::Value {
    match value {
        Value::Scalar(scalar) => cx.code.reinterpret(scalar, ty),
        _ => place::in_memory(cx, value, class).load(&mut cx.code, ty),
    }
}

fn from_bits(cx: &mut Lowering, bits: ir::Value, class: Class) -> Value {
    if let Class::Scalar(scalar) = class {
        let value = cx.code.reinterpret(bits, scalar.clif());
        return Value::Scalar(arithmetic::wrap(&mut cx.code, value, scalar));
    }
    let temporary = cx.temporary(class);
    temporary.store(&mut cx.code, bits);
    Place::memory(temporary, class).load(cx)
}

/// Calls `routine(size, addresses..., order...)`. Only the compare-and-exchange has a result.
fn call_library(cx: &mut Lowering, routine: Routine, class: Class, addresses: &[Address]) -> Option<ir::Value> {
    let exchanges = routine == Routine::AtomicCompareExchange;
    let mut arguments = vec![cx.code.word(class.size(cx.types) as i64)];
    arguments.extend(addresses.iter().map(|address| address.pointer(&mut cx.code)));
    let order = cx.code.constant(types::I32, SEQUENTIALLY_CONSISTENT);
    arguments.extend(std::iter::repeat_n(order, if exchanges { 2 } else { 1 }));
    let results: &[ir::Type] = if exchanges { &[types::I8] } else { &[] };
    cx.code.call_plain(Name::Routine(routine), &arguments, results).first().copied()
}

pub fn load_bits(code: &mut Builder, pointer: ir::Value, ty: ir::Type) -> ir::Value {
    let flags = begin(code);
    code.ins().atomic_load(ty, flags, pointer)
}

pub fn load(cx: &mut Lowering, address: Address, class: Class) -> Value {
    if let Some(ty) = lock_free_type(cx, class) {
        let pointer = address.pointer(&mut cx.code);
        let bits = load_bits(&mut cx.code, pointer, ty);
        return from_bits(cx, bits, class);
    }
    let copy = cx.temporary(class);
    call_library(cx, Routine::AtomicLoad, class, &[address, copy]);
    Place::memory(copy, class).load(cx)
}

pub fn store(cx: &mut Lowering, address: Address, class: Class, value: Value) {
    if let Some(ty) = lock_free_type(cx, class) {
        let (bits, pointer) = (to_bits(cx, value, class, ty), address.pointer(&mut cx.code));
        let flags = begin(&mut cx.code);
        cx.code.ins().atomic_store(flags, bits, pointer);
    } else {
        let source = place::in_memory(cx, value, class);
        call_library(cx, Routine::AtomicStore, class, &[address, source]);
    }
}

/// Gives the old value.
pub fn modify(code: &mut Builder, op: AtomicRmwOp, pointer: ir::Value, operand: ir::Value) -> ir::Value {
    let (flags, ty) = (begin(code), code.type_of(operand));
    code.ins().atomic_rmw(ty, flags, op, pointer, operand)
}

/// Replaces the object's value by `compute` of it, trying again until no other thread intervenes.
/// Gives the old value and the new.
pub fn update(
    cx: &mut Lowering,
    address: Address,
    class: Class,
    compute: impl FnOnce(&mut Lowering, Value) -> Value,
) -> (Value, Value) {
    let (again, done) = (cx.code.block(), cx.code.block());
    cx.code.enter_unsealed(again);
    let (old, new, succeeded);
    if let Some(ty) = lock_free_type(cx, class) {
        let pointer = address.pointer(&mut cx.code);
        let expected = load_bits(&mut cx.code, pointer, ty);
        old = from_bits(cx, expected, class);
        new = compute(cx, old);
        let desired = to_bits(cx, new, class, ty);
        let flags = begin(&mut cx.code);
        let found = cx.code.ins().atomic_cas(flags, pointer, expected, desired);
        succeeded = cx.code.ins().icmp(IntCC::Equal, found, expected);
    } else {
        let expected = cx.temporary(class);
        call_library(cx, Routine::AtomicLoad, class, &[address, expected]);
        old = Place::memory(expected, class).load(cx);
        new = compute(cx, old);
        let desired = place::in_memory(cx, new, class);
        succeeded = call_library(cx, Routine::AtomicCompareExchange, class, &[address, expected, desired])
            .expect("the exchange says whether it happened");
    }
    cx.code.branch(succeeded, done, again);
    cx.code.seal(again);
    cx.code.enter(done);
    (old, new)
}
