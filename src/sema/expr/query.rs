//! Expressions that ask about a type: `sizeof`, `_Alignof` and `_Generic`.

use super::convert;
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::{Context, Evaluation};
use crate::sema::declare::{require_complete, type_name};
use crate::sema::program::{ExprId, ExprKind};
use crate::sema::types::Type;
use crate::sema::{node, warn};
use crate::source::Span;
use crate::syntax::tree::{self, Association, Operand};

/// Checks an expression that is not going to run.
pub fn unevaluated(cx: &mut Context, id: tree::ExprId) -> ExprId {
    let references = cx.body.references.len();
    let checked = cx.evaluating(Evaluation::Never, |cx| super::check(cx, id));
    // C17 6.5.3.4p2: it runs after all if its type has to be worked out.
    if !cx.types.is_variably_modified(cx.ty(checked)) {
        cx.body.references.truncate(references);
    }
    checked
}

/// The operand's type, and the operand itself if it is an expression.
fn measurable(cx: &mut Context, keyword: &str, operand: Operand, span: Span) -> Option<(Type, Option<ExprId>)> {
    let (ty, expr) = match operand {
        Operand::Type(name) => (type_name(cx, name), None),
        Operand::Expr(id) => {
            let checked = unevaluated(cx, id);
            (cx.ty(checked), Some(checked))
        }
    };
    if expr.and_then(|expr| node::field(cx, expr)).is_some_and(|field| field.bits.is_some()) {
        cx.diagnose(codes::INVALID_BIT_FIELD, span, format!("'{keyword}' does not apply to a bit-field"));
        return None;
    }
    if cx.types.is_void(ty) || cx.types.is_function(ty) {
        cx.diagnose(codes::POINTER_ARITHMETIC, span, format!("ISO C does not allow '{keyword}' of {}", cx.show(ty)));
    } else if cx.types.is_error(ty) || !require_complete(cx, ty, span, |_| format!("the operand of '{keyword}'")) {
        return None;
    }
    Some((ty, expr))
}

pub fn size(cx: &mut Context, operand: Operand, span: Span) -> ExprId {
    let mark = cx.frame.pending.len();
    let Some((ty, expr)) = measurable(cx, "sizeof", operand, span) else { return node::poison(cx, span) };
    expr.into_iter().for_each(|operand| warn::arrays::check_measured(cx, operand, span));
    if let Some(size) = cx.types.size_of(ty) {
        cx.frame.pending.truncate(mark);
        return node::int(cx, size.into(), Type::SIZE, span);
    }
    if let Some(array) = expr {
        let effect = convert::decayed(cx, array);
        cx.frame.pending.push(effect);
    }
    let size = node::make(cx, ExprKind::VariableSize(ty), Type::SIZE, span);
    node::after_pending(cx, mark, size)
}

pub fn alignment(cx: &mut Context, operand: Operand, span: Span) -> ExprId {
    let mark = cx.frame.pending.len();
    // As in a prototype, an array's length is never needed, so it may vary even outside a function.
    cx.frame.prototype_depth += 1;
    let measured = measurable(cx, "_Alignof", operand, span);
    cx.frame.prototype_depth -= 1;
    let Some((ty, expr)) = measured else { return node::poison(cx, span) };
    cx.frame.pending.truncate(mark);
    let natural = cx.types.align_of(ty);
    let align = expr.map_or(natural, |expr| match cx.expr(expr).kind {
        ExprKind::Local(id) => cx.body.locals[id].align,
        ExprKind::Global(id) => natural.max(cx.globals.table[id].attributes.align.unwrap_or(1)),
        _ => node::field(cx, expr).map_or(natural, |field| field.align),
    });
    node::int(cx, align.into(), Type::SIZE, span)
}

fn unevaluated_type(cx: &mut Context, name: tree::TypeNameId) -> Type {
    let mark = cx.frame.pending.len();
    let ty = type_name(cx, name);
    cx.frame.pending.truncate(mark);
    ty
}

pub fn types_compatible(cx: &mut Context, a: tree::TypeNameId, b: tree::TypeNameId, span: Span) -> ExprId {
    let (a, b) = (unevaluated_type(cx, a), unevaluated_type(cx, b));
    node::truth(cx, cx.types.compatible_unqualified(a, b), span)
}

// C17 6.5.1.1
pub fn generic(cx: &mut Context, control: Operand, associations: List<Association>, span: Span) -> ExprId {
    let controlling = match control {
        Operand::Type(name) => unevaluated_type(cx, name),
        Operand::Expr(id) => {
            let checked = unevaluated(cx, id);
            let value = convert::decayed(cx, checked);
            cx.ty(value)
        }
    };
    let associations = &cx.tree.associations[associations];
    let mut seen: Vec<(Option<Type>, Span)> = Vec::with_capacity(associations.len());
    for association in associations {
        let place = association.ty.map_or(cx.tree.exprs[association.value].span, |name| cx.tree.type_names[name].span);
        let ty = association.ty.map(|name| unevaluated_type(cx, name));
        let is_same = |other: Option<Type>| other.zip(ty).map_or(other == ty, |(a, b)| cx.types.compatible(a, b));
        if let Some(&(_, earlier)) = seen.iter().find(|(other, _)| is_same(*other)) {
            let diagnostic = Diagnostic::new(codes::INVALID_GENERIC, place, "'_Generic' has this choice twice");
            cx.report(diagnostic.label(earlier, "first given here"));
        } else if ty.is_some_and(|ty| cx.types.is_variably_modified(ty)) {
            cx.diagnose(codes::VARIABLE_SIZE, place, "a choice of '_Generic' cannot have a variably modified type");
        }
        seen.push((ty, place));
    }
    let matching = seen.iter().position(|(ty, _)| ty.is_some_and(|ty| cx.types.compatible(ty, controlling)));
    let chosen = matching.or_else(|| seen.iter().position(|(ty, _)| ty.is_none()));
    let mut result = None;
    for (index, association) in associations.iter().enumerate() {
        if Some(index) == chosen {
            result = Some(super::check(cx, association.value));
        } else {
            unevaluated(cx, association.value);
        }
    }
    match result {
        _ if cx.types.is_error(controlling) => node::poison(cx, span),
        Some(result) => result,
        None => node::error(
            cx,
            codes::INVALID_GENERIC,
            span,
            format!("'_Generic' has no choice for {}", cx.show(controlling)),
        ),
    }
}
