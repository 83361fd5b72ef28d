//! Assignment, compound assignment, `++` and `--` (C17 6.5.16).

use super::convert::{self, Purpose};
use super::operator::{self, Operator};
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::constant::fold;
use crate::sema::context::Context;
use crate::sema::declare::require_complete;
use crate::sema::program::{BinaryOp, Expr, ExprId, ExprKind, Yields};
use crate::sema::{node, warn};
use crate::source::Span;
use crate::syntax::tree;

pub fn check(
    cx: &mut Context,
    op: Option<tree::BinaryOp>,
    target: tree::ExprId,
    source: tree::ExprId,
    span: Span,
) -> ExprId {
    let (place, value) = (super::check(cx, target), super::value(cx, source));
    if !is_modifiable(cx, place) || cx.is_error(value) {
        return node::poison(cx, span);
    }
    match op.and_then(Operator::from_syntax) {
        Some(operator) => update(cx, operator, place, value, Yields::New, span),
        None => {
            let value = convert::assigned(cx, value, cx.ty(place), Purpose::Assignment);
            node::assign(cx, place, value, span)
        }
    }
}

/// `++` and `--`.
pub fn step(cx: &mut Context, op: BinaryOp, place: ExprId, yields: Yields, span: Span) -> ExprId {
    if !is_modifiable(cx, place) {
        return node::poison(cx, span);
    }
    let ty = cx.ty(place);
    if !cx.types.is_scalar(ty) && !cx.types.is_vector(ty) {
        let message = format!("'{0}{0}' does not apply to {1}", op.spelling(), cx.show(ty));
        return node::error(cx, codes::INVALID_OPERANDS, span, message);
    }
    let one = node::truth(cx, true, span);
    update(cx, Operator::Arithmetic(op), place, one, yields, span)
}

fn update(cx: &mut Context, operator: Operator, place: ExprId, operand: ExprId, yields: Yields, span: Span) -> ExprId {
    let ty = cx.ty(place).unqualified();
    let old = stand_in(cx, ExprKind::UpdateOld, place);
    let right = if fold::is_constant(cx, operand) { operand } else { stand_in(cx, ExprKind::UpdateOperand, operand) };
    let result = operator::apply(cx, operator, old, right, span);
    let compute = convert::assigned(cx, result, ty, Purpose::Assignment);
    node::make(cx, ExprKind::Update { place, operand, compute, yields }, ty, span)
}

/// A placeholder for the value of `original`, promoted as that would be, bit-field or not.
fn stand_in(cx: &mut Context, kind: ExprKind, original: ExprId) -> ExprId {
    let Expr { ty, span, .. } = cx.expr(original);
    let (placeholder, promoted) = (node::make(cx, kind, ty.unqualified(), span), convert::promoted_type(cx, original));
    node::convert(cx, placeholder, promoted)
}

/// Reports why `place` is not a modifiable lvalue (C17 6.3.2.1p1), if it is not.
pub fn is_modifiable(cx: &mut Context, place: ExprId) -> bool {
    let Expr { kind, ty, span } = cx.expr(place);
    let not_lvalue = |message: &str| Diagnostic::new(codes::NOT_AN_LVALUE, span, message);
    let diagnostic = if cx.is_error(place) {
        return false;
    } else if !kind.is_place() {
        let diagnostic = not_lvalue("only an object can be modified, and this is a value");
        diagnostic.help("'=' stores its right side into the variable on its left; '==' compares")
    } else if cx.types.is_array(ty) {
        not_lvalue("an array cannot be assigned as a whole")
            .help("copy its elements, with a loop, 'memcpy' or 'strcpy'")
    } else if cx.types.is_function(ty) {
        not_lvalue("a function cannot be assigned to")
    } else if ty.is_const() || cx.types.has_const_member(ty) {
        read_only(cx, place)
    } else {
        warn::arrays::check_access(cx, place);
        return require_complete(cx, ty, span, |_| "the object to modify".to_owned());
    };
    cx.report(diagnostic);
    false
}

fn read_only(cx: &Context, place: ExprId) -> Diagnostic {
    let Expr { ty, span, .. } = cx.expr(place);
    let is_own_fault = node::field(cx, place).is_none_or(|field| field.ty.is_const());
    let declared = node::declaration(cx, place).filter(|_| is_own_fault);
    let subject = declared.map_or("this object".to_owned(), |(name, _)| format!("'{}'", cx.name(name)));
    let reason = if ty.is_const() { "" } else { ", which has a const member" };
    let diagnostic = Diagnostic::new(
        codes::READ_ONLY,
        span,
        format!("cannot modify {subject}: it has type {}{reason}", cx.show(ty)),
    );
    declared.into_iter().fold(diagnostic, |diagnostic, (_, place)| diagnostic.label(place, "declared here"))
}
