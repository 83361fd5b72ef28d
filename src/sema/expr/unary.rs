//! Unary operators (C17 6.5.3).

use super::{assign, convert};
use crate::diagnostics::codes;
use crate::sema::context::Context;
use crate::sema::node;
use crate::sema::program::{BinaryOp, ComplexPart, Expr, ExprId, ExprKind, UnaryOp, Yields};
use crate::sema::types::TypeKind;
use crate::source::Span;
use crate::syntax::tree;

pub fn check(cx: &mut Context, op: tree::UnaryOp, operand: tree::ExprId, span: Span) -> ExprId {
    use tree::UnaryOp::*;
    let operand = super::check(cx, operand);
    if cx.is_error(operand) {
        return operand;
    }
    match op {
        Plus => arithmetic(cx, None, operand, span),
        Minus => arithmetic(cx, Some(UnaryOp::Negate), operand, span),
        Complement => arithmetic(cx, Some(UnaryOp::Complement), operand, span),
        Not => {
            let value = convert::value(cx, operand);
            let condition = convert::condition(cx, value);
            if cx.is_error(condition) { condition } else { node::not(cx, condition, span) }
        }
        Deref => dereference(cx, operand, span),
        AddressOf => address(cx, operand, span),
        PreIncrement => assign::step(cx, BinaryOp::Add, operand, Yields::New, span),
        PreDecrement => assign::step(cx, BinaryOp::Subtract, operand, Yields::New, span),
        PostIncrement => assign::step(cx, BinaryOp::Add, operand, Yields::Old, span),
        PostDecrement => assign::step(cx, BinaryOp::Subtract, operand, Yields::Old, span),
        Real => complex_part(cx, ComplexPart::Real, operand, span),
        Imaginary => complex_part(cx, ComplexPart::Imaginary, operand, span),
    }
}

fn invalid(cx: &mut Context, operator: &str, value: ExprId, span: Span) -> ExprId {
    if cx.is_error(value) {
        return value;
    }
    node::error(
        cx,
        codes::INVALID_OPERANDS,
        span,
        format!("unary '{operator}' does not apply to {}", cx.show(cx.ty(value))),
    )
}

fn arithmetic(cx: &mut Context, op: Option<UnaryOp>, operand: ExprId, span: Span) -> ExprId {
    let value = convert::value(cx, operand);
    let scalar = match cx.types.kind(cx.ty(value)) {
        TypeKind::Vector(element, _) => element,
        _ => cx.ty(value),
    };
    if !cx.types.is_arithmetic(scalar) || op == Some(UnaryOp::Complement) && cx.types.is_float(scalar) {
        return invalid(cx, op.map_or("+", UnaryOp::spelling), value, span);
    }
    let promoted = convert::promote(cx, value);
    op.map_or(promoted, |op| node::unary(cx, op, promoted, span))
}

fn dereference(cx: &mut Context, operand: ExprId, span: Span) -> ExprId {
    let pointer = convert::value(cx, operand);
    if cx.types.is_pointer(cx.ty(pointer)) || cx.is_error(pointer) {
        return node::deref(cx, pointer, span);
    }
    node::error(
        cx,
        codes::INVALID_OPERANDS,
        span,
        format!("'*' needs a pointer, but this has type {}", cx.show(cx.ty(pointer))),
    )
}

pub fn address(cx: &mut Context, place: ExprId, span: Span) -> ExprId {
    let Expr { kind, ty, .. } = cx.expr(place);
    let reason = match cx.expr(node::whole(cx, place)).kind {
        _ if !kind.is_place() => {
            return node::error(cx, codes::NOT_AN_LVALUE, span, "'&' needs an object, but this is only a value");
        }
        _ if node::field(cx, place).is_some_and(|field| field.bits.is_some()) => "a bit-field has no address",
        ExprKind::Local(local) if cx.frame.registers[local].is_some() => "a 'register' variable has no address",
        ExprKind::Temporary(local, _) if cx.frame.values_in_place.contains(&local) => {
            return node::error(cx, codes::NOT_AN_LVALUE, span, "'&' needs an object, but this is part of a value");
        }
        _ => return node::address(cx, place, ty, span),
    };
    node::error(cx, codes::NO_ADDRESS, span, reason)
}

/// `__real__` and `__imag__`.
fn complex_part(cx: &mut Context, part: ComplexPart, operand: ExprId, span: Span) -> ExprId {
    let Expr { kind, ty, .. } = cx.expr(operand);
    match (cx.types.kind(ty), part) {
        (TypeKind::Complex(half), _) if kind.is_place() && !ty.is_atomic() => {
            node::make(cx, ExprKind::ComplexPart(operand, part), half.with(ty.qualifiers()), span)
        }
        (TypeKind::Complex(_), _) => {
            let value = convert::value(cx, operand);
            node::complex_part(cx, value, part, span)
        }
        (_, ComplexPart::Real) if cx.types.is_real(ty) => operand,
        (_, ComplexPart::Imaginary) if cx.types.is_real(ty) => {
            let (value, zero) = (convert::value(cx, operand), node::zero(cx, ty.unqualified(), span));
            node::comma(cx, value, zero, span)
        }
        _ => invalid(cx, if part == ComplexPart::Real { "__real__" } else { "__imag__" }, operand, span),
    }
}
