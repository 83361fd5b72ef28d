//! Builtins on integers: bit counting, byte swaps, overflow checks and branch hints.

use super::{Call, discard};
use crate::sema::constant::fold;
use crate::sema::context::Context;
use crate::sema::expr::convert;
use crate::sema::node;
use crate::sema::program::{BinaryOp, Comparison, ExprId, ExprKind, Intrinsic, UnaryOp};
use crate::sema::types::{IntKind, IntRepr, Type, TypeKind};
use crate::source::Span;

#[derive(Clone, Copy)]
pub enum Bits {
    LeadingZeros,
    TrailingZeros,
    Population,
    Parity,
    FirstSet,
    RedundantSigns,
    Swap,
}

#[derive(Clone, Copy)]
pub enum OverflowForm {
    /// Any integer types; stores the result.
    Generic,
    /// Stores nothing: the third argument only gives the type.
    Predicate,
    Typed(Type),
}

/// One of the bit intrinsics on an unsigned value.
fn count(cx: &mut Context, intrinsic: Intrinsic, value: ExprId, span: Span) -> ExprId {
    let ty = if intrinsic == Intrinsic::ByteSwap { cx.ty(value) } else { Type::INT };
    let (Some(constant), Some(repr)) = (fold::int(cx, value), cx.types.int_repr(cx.ty(value))) else {
        return node::intrinsic(cx, intrinsic, &[value], ty, span);
    };
    let unused = 128 - u32::from(repr.width);
    let result = match intrinsic {
        Intrinsic::LeadingZeros => (constant.leading_zeros() - unused).into(),
        Intrinsic::TrailingZeros => constant.trailing_zeros().min(repr.width.into()).into(),
        Intrinsic::PopulationCount => constant.count_ones().into(),
        _ => constant.swap_bytes() >> unused,
    };
    node::int(cx, result, ty, span)
}

fn with_constant(cx: &mut Context, op: BinaryOp, left: ExprId, right: i128, span: Span) -> ExprId {
    let ty = cx.ty(left);
    let right = node::int(cx, right, ty, span);
    node::binary(cx, op, left, right, ty, span)
}

pub fn bits(cx: &mut Context, operation: Bits, ty: Type, call: &Call) -> Option<ExprId> {
    let ([value], span) = (call.values(cx)?, call.span);
    let value = call.converted(cx, 0, value, ty)?;
    let size = cx.types.size_of(ty)?;
    let unsigned = Type::integer(size, false)?;
    Some(match operation {
        Bits::LeadingZeros => count(cx, Intrinsic::LeadingZeros, value, span),
        Bits::TrailingZeros => count(cx, Intrinsic::TrailingZeros, value, span),
        Bits::Population => count(cx, Intrinsic::PopulationCount, value, span),
        Bits::Swap => count(cx, Intrinsic::ByteSwap, value, span),
        Bits::Parity => {
            let ones = count(cx, Intrinsic::PopulationCount, value, span);
            with_constant(cx, BinaryOp::And, ones, 1, span)
        }
        Bits::FirstSet => {
            let value = node::convert(cx, value, unsigned);
            let value = node::reusable(cx, value);
            let below = count(cx, Intrinsic::TrailingZeros, value, span);
            let (position, none) = (with_constant(cx, BinaryOp::Add, below, 1, span), node::truth(cx, false, span));
            node::select(cx, value, position, none, span)
        }
        Bits::RedundantSigns => {
            let value = node::reusable(cx, value);
            let signs = with_constant(cx, BinaryOp::ShiftRight, value, i128::from(size) * 8 - 1, span);
            let differences = node::binary(cx, BinaryOp::Xor, value, signs, ty, span);
            let differences = node::convert(cx, differences, unsigned);
            // This drops the sign itself, and leaves a bit to stop at.
            let shifted = with_constant(cx, BinaryOp::ShiftLeft, differences, 1, span);
            let stopped = with_constant(cx, BinaryOp::Or, shifted, 1, span);
            count(cx, Intrinsic::LeadingZeros, stopped, span)
        }
    })
}

pub fn absolute(cx: &mut Context, value: ExprId, span: Span) -> ExprId {
    let value = node::reusable(cx, value);
    let zero = node::zero(cx, cx.ty(value), span);
    let (is_negative, negated) =
        (node::compare(cx, Comparison::Less, value, zero, span), node::unary(cx, UnaryOp::Negate, value, span));
    node::select(cx, is_negative, negated, value, span)
}

pub fn overflow(cx: &mut Context, op: BinaryOp, form: OverflowForm, call: &Call) -> Option<ExprId> {
    let ([mut left, mut right, mut result], span) = (call.values(cx)?, call.span);
    if let OverflowForm::Typed(ty) = form {
        let pointer = cx.types.pointer_to(ty);
        (left, right) = (call.converted(cx, 0, left, ty)?, call.converted(cx, 1, right, ty)?);
        result = call.converted(cx, 2, result, pointer)?;
    }
    let ty = match form {
        OverflowForm::Predicate => Some(bit_field_type(cx, result).unwrap_or(cx.ty(result))),
        _ => cx.types.pointee(cx.ty(result)).filter(|pointee| !pointee.is_const()),
    };
    let is_plain_integer = |&ty: &Type| matches!(cx.types.kind(ty), TypeKind::Int(_)) && !cx.types.is_bool(ty);
    let Some(ty) =
        ty.filter(is_plain_integer).filter(|_| cx.types.is_integer(cx.ty(left)) && cx.types.is_integer(cx.ty(right)))
    else {
        return call.misused(cx, "two integers, and an integer to hold the result");
    };
    let (left, right) = (convert::promote(cx, left), convert::promote(cx, right));
    if let OverflowForm::Predicate = form {
        discard(cx, result);
        if let Some(overflows) = constant_overflow(cx, op, left, right, cx.types.int_repr(ty)?) {
            return Some(node::int(cx, overflows.into(), Type::BOOL, span));
        }
        let scratch = node::new_local(cx, None, ty, span);
        let scratch = node::local(cx, scratch, span);
        result = node::address(cx, scratch, ty, span);
    }
    Some(node::intrinsic(cx, Intrinsic::Overflow(op), &[left, right, result], Type::BOOL, span))
}

/// An integer type with exactly the values of the bit-field that `value` was read from, if it was.
fn bit_field_type(cx: &mut Context, mut value: ExprId) -> Option<Type> {
    // The conversion that promotes a bit-field is not written, and so has its span.
    while let ExprKind::Convert(inner) = cx.expr(value).kind
        && cx.span(inner) == cx.span(value)
    {
        value = inner;
    }
    let ExprKind::Load(place) = cx.expr(value).kind else { return None };
    let field = node::field(cx, place)?;
    Some(cx.types.intern(TypeKind::Int(IntKind::bit_precise(field.bits?.width, cx.types.is_signed(field.ty)))))
}

fn constant_overflow(cx: &Context, op: BinaryOp, left: ExprId, right: ExprId, result: IntRepr) -> Option<bool> {
    let narrow =
        |value| fold::int(cx, value).filter(|_| cx.types.size_of(cx.ty(value)) <= Some(8) && result.bytes <= 8);
    let (a, b) = (narrow(left)?, narrow(right)?);
    let exact = match op {
        BinaryOp::Add => Some(a + b),
        BinaryOp::Subtract => Some(a - b),
        _ => a.checked_mul(b),
    };
    Some(exact.is_none_or(|exact| result.wrap(exact) != exact))
}

pub fn expect(cx: &mut Context, call: &Call) -> Option<ExprId> {
    let [value, expected] = call.leading_values(cx)?;
    let (value, expected) = (call.converted(cx, 0, value, Type::LONG)?, call.converted(cx, 1, expected, Type::LONG)?);
    discard(cx, expected);
    Some(match fold::truth(cx, expected).filter(|_| !fold::is_constant(cx, value)) {
        Some(likely) => node::intrinsic(cx, Intrinsic::Expect(likely), &[value], Type::LONG, call.span),
        None => value,
    })
}
