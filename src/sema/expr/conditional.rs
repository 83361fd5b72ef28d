//! The conditional operator (C17 6.5.15).

use super::convert::{self, is_null_constant};
use crate::diagnostics::codes;
use crate::sema::constant::fold;
use crate::sema::context::{Context, Evaluation};
use crate::sema::node;
use crate::sema::program::ExprId;
use crate::sema::types::{Qualifiers, Type, TypeKind};
use crate::source::Span;
use crate::syntax::tree;

pub fn check(
    cx: &mut Context,
    test: tree::ExprId,
    then: Option<tree::ExprId>,
    otherwise: tree::ExprId,
    span: Span,
) -> ExprId {
    let mark = cx.frame.pending.len();
    let mut tested = super::value(cx, test);
    if then.is_none() && fold::truth(cx, tested).is_none() {
        tested = convert::promote(cx, tested);
        tested = node::reusable(cx, tested);
    }
    let condition = convert::condition(cx, tested);
    let known = fold::truth(cx, condition);
    let mut arm = |id, taken_when: bool| {
        let evaluation = if known == Some(!taken_when) { Evaluation::Never } else { cx.evaluation };
        cx.evaluating(evaluation, |cx| super::value_or_void(cx, id))
    };
    let (then, otherwise) = (then.map_or(tested, |then| arm(then, true)), arm(otherwise, false));
    let ty = if cx.is_error(condition) { Type::ERROR } else { result_type(cx, then, otherwise, span) };
    // A cast also hides a bit-field from later promotion, should the arm be chosen now.
    let mut converted = |arm| {
        if cx.types.is_integer(ty) && known.is_some() {
            node::cast(cx, arm, ty, span)
        } else {
            node::convert(cx, arm, ty)
        }
    };
    let (then, otherwise) = (converted(then), converted(otherwise));
    let result = node::select(cx, condition, then, otherwise, span);
    node::after_pending(cx, mark, result)
}

#[inline(never)]
fn result_type(cx: &mut Context, then: ExprId, otherwise: ExprId, span: Span) -> Type {
    let (a, b) = (cx.ty(then), cx.ty(otherwise));
    let mismatch = |cx: &mut Context, code| {
        cx.diagnose(code, span, format!("the results of '?:' have different types, {} and {}", cx.show(a), cx.show(b)));
    };
    match (cx.types.kind(a), cx.types.kind(b)) {
        (TypeKind::Error, _) | (_, TypeKind::Error) => Type::ERROR,
        _ if cx.types.is_arithmetic(a) && cx.types.is_arithmetic(b) => convert::common_type(cx, then, otherwise),
        (x, y) if x == y => a,
        (TypeKind::Void, _) | (_, TypeKind::Void) => {
            cx.nonstandard(span, "'?:' with only one void result");
            Type::VOID
        }
        (TypeKind::Pointer(_), _) if is_null_constant(cx, otherwise) => a,
        (_, TypeKind::Pointer(_)) if is_null_constant(cx, then) => b,
        (TypeKind::Pointer(x), TypeKind::Pointer(y)) => {
            let pointee = if cx.types.compatible_unqualified(x, y) {
                cx.types.composite(x, y)
            } else {
                if !cx.types.is_void(x) && !cx.types.is_void(y) {
                    mismatch(cx, codes::INCOMPATIBLE_POINTERS);
                }
                Type::VOID
            };
            cx.types.pointer_to(pointee.with((x.qualifiers() | y.qualifiers()).without(Qualifiers::ATOMIC)))
        }
        _ if cx.types.is_pointer(a) && cx.types.is_integer(b) || cx.types.is_integer(a) && cx.types.is_pointer(b) => {
            mismatch(cx, codes::INTEGER_POINTER_CONVERSION);
            if cx.types.is_pointer(a) { a } else { b }
        }
        _ => {
            mismatch(cx, codes::INCOMPATIBLE_TYPES);
            Type::ERROR
        }
    }
}
