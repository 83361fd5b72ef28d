//! Constant evaluation. Arithmetic is folded as each node is made, so an expression is constant
//! exactly when it has become a constant node. Addresses are worked out only where they are needed.

pub mod address;
mod complex;
mod float;
pub mod fold;
pub mod math;
mod precise;

pub use float::Float;

use super::context::{Context, Evaluation};
use super::expr;
use super::program::ExprId;
use crate::diagnostics::codes;
use crate::syntax::tree;

/// Checks an integer constant expression. `role` names it in messages.
pub fn integer(cx: &mut Context, id: tree::ExprId, role: &str) -> Option<i128> {
    let value = cx.evaluating(Evaluation::ForInteger, |cx| expr::value(cx, id));
    require_integer(cx, value, role)
}

pub fn require_integer(cx: &mut Context, value: ExprId, role: &str) -> Option<i128> {
    let (ty, span) = (cx.ty(value), cx.span(value));
    if cx.is_error(value) {
        return None;
    }
    if !cx.types.is_integer(ty) {
        cx.diagnose(codes::NOT_CONSTANT, span, format!("{role} must be an integer, but this has type {}", cx.show(ty)));
        return None;
    }
    let constant = fold::int(cx, value);
    if constant.is_none() {
        cx.diagnose(codes::NOT_CONSTANT, span, format!("{role} must be an integer constant, known while compiling"));
    }
    constant
}
