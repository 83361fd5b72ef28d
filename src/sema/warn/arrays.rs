//! Constant indices outside an array, arrays that are really pointers, and storage that is about to end.

use super::wanted;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::constant::fold;
use crate::sema::context::Context;
use crate::sema::node;
use crate::sema::program::{ExprId, ExprKind};
use crate::sema::types::ArrayLength;
use crate::source::Span;

/// Called for a place that is read or written.
#[inline]
pub fn check_access(cx: &mut Context, mut place: ExprId) {
    while let ExprKind::Deref(pointer) = cx.expr(node::whole(cx, place)).kind
        && let Some((array, index)) = cx.body.subscript(&cx.types, pointer)
    {
        if let Some(index) = index.and_then(|index| fold::int(cx, index)) {
            check_index(cx, array, index, cx.span(pointer));
        }
        place = array;
    }
}

fn check_index(cx: &mut Context, array: ExprId, index: i128, span: Span) {
    let Some((_, ArrayLength::Fixed(length))) = cx.types.array(cx.ty(array)) else { return };
    let is_open_ended = length == 0 || length == 1 && node::field(cx, array).is_some();
    if (0..length.into()).contains(&index) || is_open_ended || !wanted(cx, codes::ARRAY_BOUNDS) {
        return;
    }
    // Other tests in a macro may guard the access.
    if super::is_from_macro(cx, Span { start: span.end, end: span.end }) {
        return;
    }
    let declared = node::declaration(cx, array);
    let name = declared.map(|(name, _)| cx.name(name)).unwrap_or_default();
    let shown = cx.types.spell_declaration(cx.ty(array), &name, &cx.unit.names);
    let mut diagnostic = Diagnostic::new(codes::ARRAY_BOUNDS, span, format!("index {index} is outside '{shown}'"));
    if let Some((_, declared)) = declared {
        diagnostic = diagnostic.label(declared, "declared here");
    }
    cx.report(diagnostic.note(format!("its elements are numbered from 0 to {}", length - 1)));
}

/// Called for the operand of `sizeof`.
pub fn check_measured(cx: &mut Context, operand: ExprId, span: Span) {
    if let ExprKind::Local(local) = cx.expr(operand).kind
        && cx.frame.notes.array_parameters.contains(&local)
        && let Some((name, declared)) = node::declaration(cx, operand)
    {
        let message = format!("'sizeof' gives the size of a pointer here, not that of the array '{}'", cx.name(name));
        let label = format!("as a parameter, this is really {}", cx.show(cx.ty(operand)));
        let diagnostic = Diagnostic::new(codes::SIZEOF_ARRAY_PARAMETER, span, message).label(declared, label);
        cx.report(diagnostic.help("pass the length as another parameter"));
    }
}

/// Called for the value of a `return`.
pub fn check_returned(cx: &mut Context, value: ExprId) {
    if !cx.types.is_pointer(cx.ty(value)) {
        return;
    }
    let mut part = value;
    let local = loop {
        part = match cx.expr(part).kind {
            ExprKind::Local(local) | ExprKind::Temporary(local, _) => break cx.body.locals[local],
            ExprKind::Convert(inner)
            | ExprKind::PointerAdd(inner, _)
            | ExprKind::AddressOf(inner)
            | ExprKind::Member(inner, _)
            | ExprKind::Deref(inner) => inner,
            _ => return,
        };
    };
    if wanted(cx, codes::RETURN_LOCAL_ADDRESS) {
        let what = local.name.map_or("a local object".to_owned(), |name| format!("the local '{}'", cx.name(name)));
        let message = format!("this returns the address of {what}, which ends when the function does");
        let diagnostic = Diagnostic::new(codes::RETURN_LOCAL_ADDRESS, cx.span(value), message);
        let help = "get the memory from 'malloc' or from the caller, or make the object 'static'";
        cx.report(diagnostic.label(local.span, "declared here").help(help));
    }
}
