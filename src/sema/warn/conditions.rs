//! Conditions and comparisons that do not test what they seem to.

use super::{is_from_macro, wanted};
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::constant::fold;
use crate::sema::context::Context;
use crate::sema::program::{ExprId, ExprKind, Linkage};
use crate::sema::{expr, suggest};
use crate::source::Span;
use crate::syntax::tree::{self, BinaryOp};

/// Called for what an `if` or a loop tests.
pub fn check_tested(cx: &mut Context, written: tree::ExprId, checked: ExprId) {
    let tree::Expr { kind, span } = cx.tree.exprs[written];
    match (kind, cx.expr(checked).kind) {
        (tree::ExprKind::Assign(None, target, source), ExprKind::Assign(..)) => {
            let diagnostic = Diagnostic::new(codes::PARENTHESES, span, "this condition assigns; it does not compare");
            let operator = suggest::between(cx, cx.tree.exprs[target].span, cx.tree.exprs[source].span, "=");
            let diagnostic = suggest::replacing(diagnostic, operator, "==", "to compare, write '=='");
            cx.report(diagnostic.help("if the assignment is meant, put another pair of parentheses around it"));
        }
        (tree::ExprKind::Name(name), ExprKind::AddressOf(place)) if !is_from_macro(cx, span) => {
            if let ExprKind::Global(id) = cx.expr(place).kind
                && cx.types.is_function(cx.ty(place))
                && cx.globals.table[id].linkage != Linkage::Weak
            {
                let message = format!("the function '{}' is not called, and its address is always true", cx.name(name));
                cx.report(
                    Diagnostic::new(codes::ADDRESS, span, message).help("to call it, add its arguments in '( )'"),
                );
            }
        }
        _ => {}
    }
}

fn orders(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Less | BinaryOp::LessEqual | BinaryOp::Greater | BinaryOp::GreaterEqual)
}

fn compares(op: BinaryOp) -> bool {
    orders(op) || matches!(op, BinaryOp::Equal | BinaryOp::NotEqual)
}

/// The operator of `id`, unless it is in parentheses.
fn bare_operator(cx: &Context, id: tree::ExprId) -> Option<BinaryOp> {
    let tree::ExprKind::Binary(op, ..) = cx.tree.exprs[id].kind else { return None };
    Some(op)
}

/// Called for each binary operator, with its operands as written and as checked.
#[inline]
pub fn check_operator(cx: &mut Context, op: BinaryOp, written: [tree::ExprId; 2], checked: [ExprId; 2], span: Span) {
    let is_comparison = |cx: &Context, id| bare_operator(cx, id).is_some_and(compares);
    match op {
        _ if orders(op) && bare_operator(cx, written[0]).is_some_and(orders) => {
            let message = "comparisons do not chain: this compares the 0 or 1 that the first one gives";
            let diagnostic = Diagnostic::new(codes::PARENTHESES, span, message);
            cx.report(diagnostic.help("write 'a < b < c' as 'a < b && b < c'"));
        }
        _ if compares(op) => check_string_comparison(cx, written, checked, span),
        BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => {
            if let [only] = written.into_iter().filter(|&id| is_comparison(cx, id)).collect::<Vec<_>>()[..] {
                let message = "this comparison is done before the bitwise operator beside it";
                let diagnostic = Diagnostic::new(codes::PARENTHESES, cx.tree.exprs[only].span, message);
                cx.report(diagnostic.help("put parentheses around whichever is meant to come first"));
            }
        }
        BinaryOp::LogicalOr | BinaryOp::LogicalAnd if is_comparison(cx, written[0]) => {
            let tree::Expr { kind, span } = cx.tree.exprs[written[1]];
            if matches!(kind, tree::ExprKind::Number(_) | tree::ExprKind::Character(_))
                && fold::int(cx, checked[1]).is_some_and(|value| value > 1)
                && !is_from_macro(cx, span)
            {
                let message = "this constant is not compared with anything, so it is always true";
                let diagnostic = Diagnostic::new(codes::CONSTANT_OPERAND, span, message);
                cx.report(diagnostic.help("write 'x == 1 || 2' as 'x == 1 || x == 2'"));
            }
        }
        _ => {}
    }
}

fn check_string_comparison(cx: &mut Context, written: [tree::ExprId; 2], checked: [ExprId; 2], span: Span) {
    for (literal, other) in [(written[1], checked[0]), (written[0], checked[1])] {
        if matches!(expr::without_parentheses(cx, literal).kind, tree::ExprKind::String(_))
            && cx.types.is_pointer(cx.ty(other))
            && !fold::is_constant(cx, other)
            && wanted(cx, codes::STRING_COMPARISON)
        {
            let message = "this compares the addresses of two strings, not their text";
            let diagnostic = Diagnostic::new(codes::STRING_COMPARISON, span, message);
            return cx.report(diagnostic.help("use 'strcmp', which gives 0 for equal strings"));
        }
    }
}
