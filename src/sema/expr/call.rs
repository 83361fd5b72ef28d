//! Function calls (C17 6.5.2.2).

use smallvec::SmallVec;

use super::convert::{self, Purpose};
use super::name;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::builtin::{self, library};
use crate::sema::context::Context;
use crate::sema::declare::{require_complete, undeclared_function};
use crate::sema::program::{ExprId, ExprKind, GlobalId, Intrinsic};
use crate::sema::scope::Entity;
use crate::sema::types::{Arity, Type};
use crate::sema::{node, warn, wide_vector};
use crate::source::{Span, Symbol};
use crate::syntax::tree;

pub type Arguments = SmallVec<[ExprId; 6]>;

pub fn check(cx: &mut Context, callee: tree::ExprId, arguments: &[tree::ExprId], span: Span) -> ExprId {
    let written = super::without_parentheses(cx, callee);
    let mut implicit = None;
    if let tree::ExprKind::Name(name) = written.kind {
        let meaning = cx.scopes.names.find(name).map(|binding| binding.meaning);
        let is_free = meaning.is_none_or(
            |meaning| matches!(meaning, Entity::Global(id, _) if cx.globals.facts[id].defined_at.is_none()),
        );
        if is_free && let Some(result) = builtin::call(cx, name, meaning.is_some(), arguments, span) {
            return result;
        }
        implicit = meaning.is_none().then(|| implicit_callee(cx, name, written.span));
    }
    let callee = implicit.unwrap_or_else(|| super::value(cx, callee));
    if let (tree::ExprKind::Name(_), Some(id)) = (written.kind, direct_callee(cx, callee)) {
        cx.globals.facts[id].uses_besides_calls -= 1;
    }
    let arguments = values(cx, arguments);
    with_checked_arguments(cx, callee, &arguments, span)
}

pub fn values(cx: &mut Context, arguments: &[tree::ExprId]) -> Arguments {
    arguments.iter().map(|&argument| super::value(cx, argument)).collect()
}

fn implicit_callee(cx: &mut Context, name: Symbol, span: Span) -> ExprId {
    let id = cx.globals.implicit.get(&name).copied().unwrap_or_else(|| undeclared_function(cx, name, span));
    cx.globals.implicit.insert(name, id);
    pointer_to(cx, id, span)
}

pub fn pointer_to(cx: &mut Context, function: GlobalId, span: Span) -> ExprId {
    let place = name::global(cx, function, cx.globals.table[function].ty, span);
    convert::decayed(cx, place)
}

pub fn direct_callee(cx: &Context, callee: ExprId) -> Option<GlobalId> {
    let ExprKind::AddressOf(place) = cx.expr(callee).kind else { return None };
    let ExprKind::Global(id) = cx.expr(place).kind else { return None };
    Some(id)
}

#[inline(never)]
pub fn with_checked_arguments(cx: &mut Context, callee: ExprId, arguments: &[ExprId], span: Span) -> ExprId {
    let callee_type = cx.ty(callee);
    let Some(signature) = cx.types.pointee(callee_type).and_then(|function| cx.types.signature(function)) else {
        if cx.is_error(callee) {
            return callee;
        }
        let message = format!("this has type {}, which is not a function and cannot be called", cx.show(callee_type));
        return node::error(cx, codes::NOT_CALLABLE, cx.span(callee), message);
    };
    let (result, arity) = (signature.result, signature.arity);
    let parameters = SmallVec::<[_; 8]>::from_slice(&signature.parameters);
    let direct = direct_callee(cx, callee);
    if arguments.len() < parameters.len() || arguments.len() > parameters.len() && arity == Arity::Fixed {
        let diagnostic = wrong_count(cx, direct, parameters.len(), arity, arguments.len(), span);
        return node::fail(cx, span, diagnostic);
    }
    let function = direct.and_then(|id| cx.globals.table[id].name);
    let mut converted = Arguments::new();
    for (index, &argument) in arguments.iter().enumerate() {
        converted.push(match parameters.get(index) {
            Some(&ty) => convert::assigned(cx, argument, ty, Purpose::Argument { index, function }),
            None => convert::promote_argument(cx, argument),
        });
    }
    let has_result =
        cx.types.is_void(result) || require_complete(cx, result, span, |_| "the result of this call".to_owned());
    if !has_result || converted.iter().any(|&argument| cx.is_error(argument)) {
        return node::poison(cx, span);
    }
    if let Some(id) = direct {
        if arity == Arity::Variadic {
            warn::format::check_call(cx, id, &converted, parameters.len());
        }
        if let Some(expansion) = library::expand(cx, id, &converted, result, span) {
            return expansion;
        }
    }
    if let Some(refusal) =
        wide_vector::refusal_of_call(cx, direct, cx.types.pointee(callee_type).unwrap_or(Type::ERROR), span)
    {
        return node::intrinsic(cx, Intrinsic::Refused(refusal), &converted, result, span);
    }
    node::call(cx, callee, &converted, result, span)
}

fn wrong_count(
    cx: &Context,
    callee: Option<GlobalId>,
    expected: usize,
    arity: Arity,
    given: usize,
    span: Span,
) -> Diagnostic {
    let global = callee.map(|id| &cx.globals.table[id]);
    let name =
        global.and_then(|global| global.name).map_or("this function".to_owned(), |name| format!("'{}'", cx.name(name)));
    let diagnostic = argument_count(&name, expected, arity, given, span);
    match global.filter(|global| global.span != Span::NONE) {
        Some(global) => diagnostic.label(global.span, "declared here"),
        None => diagnostic,
    }
}

pub fn argument_count(callee: &str, expected: usize, arity: Arity, given: usize, span: Span) -> Diagnostic {
    let amount = if given < expected { "few" } else { "many" };
    let bound = if arity == Arity::Variadic { "at least " } else { "" };
    let message = format!("too {amount} arguments: {callee} takes {bound}{expected}, but the call gives {given}");
    Diagnostic::new(codes::ARGUMENT_COUNT, span, message)
}
