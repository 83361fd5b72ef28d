//! Address constants (C17 6.6p9): a global, or nothing, plus a number of bytes.

use super::fold;
use crate::sema::context::Context;
use crate::sema::node;
use crate::sema::program::{BinaryOp, ComplexPart, ExprId, ExprKind, GlobalId};

#[derive(Clone, Copy)]
pub struct Address {
    pub base: Option<GlobalId>,
    pub offset: i64,
}

impl Address {
    fn plus(self, bytes: i64) -> Self {
        Self { offset: self.offset.wrapping_add(bytes), ..self }
    }
}

pub fn of_place(cx: &Context, place: ExprId) -> Option<Address> {
    let expr = cx.expr(place);
    match expr.kind {
        ExprKind::Global(id) if !cx.globals.table[id].attributes.thread_local => {
            Some(Address { base: Some(id), offset: 0 })
        }
        ExprKind::Deref(pointer) => of_value(cx, pointer),
        ExprKind::Member(record, _) => Some(of_place(cx, record)?.plus(node::field(cx, place)?.offset as i64)),
        ExprKind::ComplexPart(whole, ComplexPart::Real) => of_place(cx, whole),
        ExprKind::ComplexPart(whole, ComplexPart::Imaginary) => {
            Some(of_place(cx, whole)?.plus(cx.types.size_of(expr.ty)? as i64))
        }
        _ => None,
    }
}

/// Of a pointer, or of an integer that is as wide as one.
pub fn of_value(cx: &Context, value: ExprId) -> Option<Address> {
    let expr = cx.expr(value);
    if cx.types.int_repr(expr.ty)?.width != 64 {
        return None;
    }
    match expr.kind {
        ExprKind::Constant(bits) => Some(Address { base: None, offset: bits as i64 }),
        ExprKind::AddressOf(place) => of_place(cx, place),
        ExprKind::Convert(operand) => of_value(cx, operand),
        ExprKind::PointerAdd(pointer, count) => {
            let bytes = (fold::int(cx, count)? as i64).wrapping_mul(stride(cx, pointer)?);
            Some(of_value(cx, pointer)?.plus(bytes))
        }
        ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), left, right) => {
            match (op, of_value(cx, right)?, of_value(cx, left)?) {
                (BinaryOp::Add, Address { base: None, offset }, other)
                | (BinaryOp::Add, other, Address { base: None, offset }) => Some(other.plus(offset)),
                (BinaryOp::Subtract, Address { base: None, offset }, left) => Some(left.plus(offset.wrapping_neg())),
                _ => None,
            }
        }
        _ => None,
    }
}

/// The size of what `pointer` points to, if that is constant.
pub fn stride(cx: &Context, pointer: ExprId) -> Option<i64> {
    Some(cx.types.size_of(cx.types.pointee(cx.ty(pointer))?)? as i64)
}

/// The bytes from `right` to `left`, if they lie in the same object.
pub fn distance(cx: &Context, left: ExprId, right: ExprId) -> Option<i64> {
    let (right, left) = (of_value(cx, right)?, of_value(cx, left)?);
    (left.base == right.base).then(|| left.offset.wrapping_sub(right.offset))
}
