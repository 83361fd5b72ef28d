//! Operators on `vector_size` types. A vector lives in memory, and is worked on lane by lane.

use cranelift_codegen::ir::{self, InstBuilder};

use super::address::Address;
use super::value::{Class, Scalar, Value};
use super::{Lowering, arithmetic, convert};
use crate::sema::program::{BinaryOp, Comparison, UnaryOp};
use crate::sema::types::{Repr, Type};

/// The type and number of lanes, if `ty` is a vector.
fn lanes(cx: &Lowering, ty: Type) -> Option<(Scalar, u64)> {
    match cx.types.repr(ty) {
        Repr::Vector(element, count) => Some((cx.class(element).scalar(), count.into())),
        _ => None,
    }
}

fn element(cx: &Lowering, ty: Type) -> Scalar {
    lanes(cx, ty).expect("the operand is a vector").0
}

fn lane(cx: &mut Lowering, vector: Address, element: Scalar, index: u64) -> ir::Value {
    vector.plus(index * element.bytes()).load(&mut cx.code, element.clif())
}

fn build(cx: &mut Lowering, ty: Type, mut compute: impl FnMut(&mut Lowering, u64) -> ir::Value) -> Value {
    let (element, count) = lanes(cx, ty).expect("the result is a vector");
    let result = cx.temporary(Class::Memory(ty));
    for index in 0..count {
        let value = compute(cx, index);
        result.plus(index * element.bytes()).store(&mut cx.code, value);
    }
    Value::Memory(result)
}

pub fn splat(cx: &mut Lowering, ty: Type, value: ir::Value) -> Value {
    build(cx, ty, |_, _| value)
}

/// Between two vector types, or two spellings of one structure type.
pub fn convert(cx: &mut Lowering, operand: Address, from: Type, to: Type) -> Value {
    match (lanes(cx, from), lanes(cx, to)) {
        (Some((source, _)), Some((result, _))) if source != result => build(cx, to, |cx, index| {
            let value = lane(cx, operand, source, index);
            convert::scalar(cx, value, source, result)
        }),
        _ => Value::Memory(operand),
    }
}

pub fn unary(cx: &mut Lowering, op: UnaryOp, ty: Type, operand: Address) -> Value {
    let element = element(cx, ty);
    build(cx, ty, |cx, index| {
        let value = lane(cx, operand, element, index);
        arithmetic::unary(&mut cx.code, op, element, value)
    })
}

/// The count of a shift may be a scalar.
pub fn binary(cx: &mut Lowering, op: BinaryOp, ty: Type, left: Address, right: Value) -> Value {
    let element = element(cx, ty);
    build(cx, ty, |cx, index| {
        let a = lane(cx, left, element, index);
        let b = match right {
            Value::Memory(right) => lane(cx, right, element, index),
            _ => right.scalar(),
        };
        arithmetic::binary(cx, op, element, a, b)
    })
}

pub fn compare(
    cx: &mut Lowering,
    test: Comparison,
    operands: Type,
    result: Type,
    left: Address,
    right: Address,
) -> Value {
    let (operand, mask) = (element(cx, operands), element(cx, result));
    build(cx, result, |cx, index| {
        let (a, b) = (lane(cx, left, operand, index), lane(cx, right, operand, index));
        let holds = arithmetic::compare(&mut cx.code, test, operand, a, b);
        let holds = cx.code.resize(holds, mask.clif(), false);
        cx.code.ins().ineg(holds)
    })
}
