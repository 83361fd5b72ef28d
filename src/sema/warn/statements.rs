//! Statements that do nothing, or less than they should.

use super::{is_from_macro, wanted};
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::Context;
use crate::sema::expr::{self, call};
use crate::sema::program::{Case, ExprId, ExprKind, LabelId};
use crate::sema::suggest;
use crate::sema::types::TypeKind;
use crate::source::{Span, Symbol};
use crate::syntax::tree::{self, BinaryOp, UnaryOp};

/// Called for an expression whose value is dropped.
pub fn check_dropped(cx: &mut Context, id: tree::ExprId, checked: ExprId) {
    use tree::ExprKind::*;
    let written = expr::without_parentheses(cx, id);
    match written.kind {
        _ if cx.is_error(checked) || cx.types.is_void(cx.ty(checked)) => {}
        Assign(None, target, _) => note_assignment(cx, target),
        Call(..) => check_dropped_result(cx, checked),
        Unary(UnaryOp::PreIncrement | UnaryOp::PreDecrement | UnaryOp::PostIncrement | UnaryOp::PostDecrement, _)
        | Binary(BinaryOp::LogicalAnd | BinaryOp::LogicalOr, ..) => {}
        Name(_) | Number(_) | Character(_) | String(_) | Unary(..) | Binary(..) | Index(..) | Member(..)
        | Arrow(..) => {
            let is_volatile = matches!(cx.expr(checked).kind, ExprKind::Load(place) if cx.ty(place).is_volatile());
            if !is_volatile && !is_from_macro(cx, cx.tree.exprs[id].span) && !is_from_macro(cx, written.span) {
                report_unused_value(cx, written, checked);
            }
        }
        _ => {}
    }
}

/// Storing into a variable, or a part of one, is not a use of it.
fn note_assignment(cx: &mut Context, mut target: tree::ExprId) {
    while let tree::ExprKind::Member(whole, _) = cx.tree.exprs[target].kind {
        target = whole;
    }
    if let tree::ExprKind::Name(name) = cx.tree.exprs[target].kind {
        cx.scopes.names.count_as_assignment(name);
    }
}

fn report_unused_value(cx: &mut Context, written: tree::Expr, checked: ExprId) {
    let warning = |message: &str| Diagnostic::new(codes::UNUSED_VALUE, written.span, message);
    let is_function = cx.types.pointee(cx.ty(checked)).is_some_and(|pointee| cx.types.is_function(pointee));
    cx.report(match written.kind {
        tree::ExprKind::Binary(BinaryOp::Equal, left, right) => {
            let operator = suggest::between(cx, cx.tree.exprs[left].span, cx.tree.exprs[right].span, "==");
            let diagnostic = warning("this compares, and the result is not used");
            suggest::replacing(diagnostic, operator, "=", "to assign, write '='")
        }
        tree::ExprKind::Name(name) if is_function => {
            warning(&format!("'{}' is named but not called", cx.name(name))).help("to call it, add '( )'")
        }
        tree::ExprKind::Unary(UnaryOp::Deref, inner)
            if matches!(
                cx.tree.exprs[inner].kind,
                tree::ExprKind::Unary(UnaryOp::PostIncrement | UnaryOp::PostDecrement, _)
            ) =>
        {
            warning("this moves the pointer, and what it points to is not used")
                .help("to change what is pointed to, write '(*p)++'")
        }
        _ => warning("this value is computed but not used"),
    });
}

fn check_dropped_result(cx: &mut Context, checked: ExprId) {
    if let ExprKind::Call(callee, _) = cx.expr(checked).kind
        && let Some(id) = call::direct_callee(cx, callee)
        && cx.globals.facts[id].result_matters
        && let Some(name) = cx.globals.table[id].name
    {
        let message = format!("the result of '{}' is ignored, and its declaration says not to", cx.name(name));
        cx.diagnose(codes::UNUSED_RESULT, cx.span(checked), message);
    }
}

/// The tree keeps no attributes of labels, so any word straight after one is taken for `unused`.
pub fn is_label_excused(cx: &Context, label: tree::Word, statement: tree::StmtId) -> bool {
    let start = cx.unit.sources.outermost(cx.tree.stmts[statement].span).start;
    cx.unit.sources.text(Span { start: label.span.end, end: start }).is_none_or(|gap| {
        let next = gap.iter().find(|&&byte| byte != b':' && !byte.is_ascii_whitespace());
        next.is_some_and(|byte| !b"/#".contains(byte))
    })
}

/// Called for a lone `;`.
pub fn note_empty(cx: &mut Context, attributes: List<tree::Attribute>) {
    cx.frame.notes.announces_fallthrough |= cx.has_attribute(attributes, "fallthrough");
}

pub fn note_case(cx: &mut Context, label: LabelId) {
    if std::mem::take(&mut cx.frame.notes.announces_fallthrough) {
        cx.frame.notes.fallen_into.insert(label);
    }
}

/// The enumerators that sorted `cases` leave out, if `value` is of an enumerated type.
pub(super) fn unhandled(cx: &Context, mut value: ExprId, cases: &[Case]) -> Option<Vec<Symbol>> {
    let promoted = cx.types.int_repr(cx.ty(value))?;
    if let ExprKind::Convert(inner) = cx.expr(value).kind
        && cx.span(inner) == cx.span(value)
    {
        value = inner;
    }
    let TypeKind::Enum(id) = cx.types.kind(cx.ty(value)) else { return None };
    let is_handled =
        |value| cases.get(cases.partition_point(|case| case.high < value)).is_some_and(|case| case.low <= value);
    let enumerators = cx.types.enums[id].enumerators.iter();
    Some(enumerators.filter(|(_, value)| !is_handled(promoted.wrap(*value))).map(|(name, _)| *name).collect())
}

/// Called for a `switch` without a `default`.
pub fn check_cases(cx: &mut Context, value: ExprId, cases: &[Case]) {
    const MAX_LISTED: usize = 3;
    if !wanted(cx, codes::UNHANDLED_ENUMERATOR) || cx.frame.notes.has_mistakes {
        return;
    }
    let Some(missing) = unhandled(cx, value, cases).filter(|missing| !missing.is_empty()) else { return };
    let mut listed: Vec<_> = missing.iter().take(MAX_LISTED).map(|&name| format!("'{}'", cx.name(name))).collect();
    if missing.len() > MAX_LISTED {
        listed.push(format!("{} more", missing.len() - MAX_LISTED));
    }
    let message = format!("this switch has no case for {}", listed.join(" or "));
    let diagnostic = Diagnostic::new(codes::UNHANDLED_ENUMERATOR, cx.span(value), message);
    cx.report(diagnostic.help("add what is missing, or a 'default'"));
}
