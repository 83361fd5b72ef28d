//! Operators on vectors in memory, lane by lane. This serves the sizes and the operations that have no instructions.

use cranelift_codegen::ir::{self, InstBuilder};

use super::shape;
use crate::lower::address::Address;
use crate::lower::value::{Class, Scalar, Value};
use crate::lower::{Lowering, arithmetic, convert, place};
use crate::sema::program::{BinaryOp, Comparison, UnaryOp};
use crate::sema::types::Type;

#[derive(Clone, Copy)]
pub struct Lanes {
    start: Address,
    element: Scalar,
}

impl Lanes {
    pub fn of(cx: &mut Lowering, vector: Value, ty: Type) -> Self {
        Self { start: place::in_memory(cx, vector, Class::Memory(ty)), element: shape(cx, ty).0 }
    }

    pub fn get(self, cx: &mut Lowering, index: u64) -> ir::Value {
        self.start.plus(index * self.element.bytes()).load(&mut cx.code, self.element.clif())
    }
}

pub fn build(cx: &mut Lowering, ty: Type, mut compute: impl FnMut(&mut Lowering, u64) -> ir::Value) -> Value {
    let (element, count) = shape(cx, ty);
    if super::is_in_registers(cx, ty) {
        let values = Vec::from_iter((0..count).map(|index| compute(cx, index)));
        return Value::Vector(super::from_lanes(cx, &values, element.bytes() * count));
    }
    let result = cx.temporary(Class::Memory(ty));
    for index in 0..count {
        let value = compute(cx, index);
        result.plus(index * element.bytes()).store(&mut cx.code, value);
    }
    Value::Memory(result)
}

pub fn convert(cx: &mut Lowering, operand: Value, from: Type, to: Type) -> Value {
    let (operand, result) = (Lanes::of(cx, operand, from), shape(cx, to).0);
    build(cx, to, |cx, index| {
        let value = operand.get(cx, index);
        convert::scalar(cx, value, operand.element, result)
    })
}

pub fn unary(cx: &mut Lowering, op: UnaryOp, ty: Type, operand: Value) -> Value {
    let operand = Lanes::of(cx, operand, ty);
    build(cx, ty, |cx, index| {
        let value = operand.get(cx, index);
        arithmetic::unary(&mut cx.code, op, operand.element, value)
    })
}

/// The count of a shift may be a scalar.
pub fn binary(cx: &mut Lowering, op: BinaryOp, ty: Type, left: Value, right: Value) -> Value {
    let left = Lanes::of(cx, left, ty);
    let lanes = (!matches!(right, Value::Scalar(_))).then(|| Lanes::of(cx, right, ty));
    build(cx, ty, |cx, index| {
        let (a, b) = (left.get(cx, index), lanes.map_or_else(|| right.scalar(), |lanes| lanes.get(cx, index)));
        arithmetic::binary(cx, op, left.element, a, b)
    })
}

pub fn compare(cx: &mut Lowering, test: Comparison, operands: Type, result: Type, left: Value, right: Value) -> Value {
    let (left, right, mask) = (Lanes::of(cx, left, operands), Lanes::of(cx, right, operands), shape(cx, result).0);
    build(cx, result, |cx, index| {
        let (a, b) = (left.get(cx, index), right.get(cx, index));
        let holds = arithmetic::compare(&mut cx.code, test, left.element, a, b);
        let holds = cx.code.resize(holds, mask.clif(), false);
        cx.code.ins().ineg(holds)
    })
}
