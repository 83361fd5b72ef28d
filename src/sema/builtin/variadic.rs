//! The builtins behind <stdarg.h>.

use super::{Call, discard, microsoft_list};
use crate::diagnostics::{Code, Diagnostic, codes};
use crate::sema::context::Context;
use crate::sema::declare::{require_complete, type_name};
use crate::sema::program::{Expr, ExprId, Intrinsic, Question};
use crate::sema::types::{Arity, CallingConvention, Type};
use crate::sema::{expr, node};
use crate::source::Span;
use crate::syntax::tree;

#[derive(Clone, Copy)]
pub enum Variadic {
    Start,
    End,
    Copy,
    /// `__builtin_va_arg_pack` and its length.
    Forward(Question),
}

/// A pointer to the structure behind a `va_list`.
fn list(cx: &mut Context, id: tree::ExprId) -> Option<ExprId> {
    let written = expr::check(cx, id);
    list_or(cx, written, codes::INVALID_BUILTIN_USE)
}

/// `other_pointer` is the code for a pointer to something else.
fn list_or(cx: &mut Context, written: ExprId, other_pointer: Code) -> Option<ExprId> {
    let Expr { kind, ty, span } = cx.expr(written);
    let value = match !cx.types.is_array(cx.va_list) && cx.types.compatible_unqualified(ty, cx.va_list) {
        true if kind.is_place() => node::address(cx, written, ty, span),
        _ => expr::convert::value(cx, written),
    };
    let structure = cx.types.innermost_element(cx.va_list);
    if cx.types.pointee(cx.ty(value)).is_some_and(|pointee| cx.types.compatible_unqualified(pointee, structure)) {
        return Some(value);
    }
    let code = if cx.types.is_pointer(cx.ty(value)) { other_pointer } else { codes::INVALID_BUILTIN_USE };
    if !cx.is_error(value) {
        cx.diagnose(
            code,
            cx.span(value),
            format!("a 'va_list' is needed, but this has type {}", cx.show(cx.ty(value))),
        );
    }
    (code != codes::INVALID_BUILTIN_USE).then_some(value)
}

pub fn expand(cx: &mut Context, operation: Variadic, call: &Call) -> Option<ExprId> {
    let span = call.span;
    match operation {
        Variadic::Start => {
            let [written] = call.written(cx, Arity::Variadic)?;
            let list = list(cx, written)?;
            if cx.frame.function.is_some_and(|function| function.convention == CallingConvention::Microsoft) {
                return call.misused(cx, "System V's convention; an 'ms_abi' function uses '__builtin_ms_va_start'");
            }
            if !cx.frame.function.is_some_and(|function| function.variadic) {
                cx.diagnose(
                    codes::INVALID_BUILTIN_USE,
                    span,
                    "'va_start' is for a function whose parameters end in '...'",
                );
            }
            Some(node::intrinsic(cx, Intrinsic::VaStart, &[list], Type::VOID, span))
        }
        Variadic::End => {
            let [written] = call.written(cx, Arity::Fixed)?;
            // It does nothing with its argument, so the mistake is as harmless as any other mixing of pointers.
            let written = expr::check(cx, written);
            let list = list_or(cx, written, codes::INCOMPATIBLE_POINTERS)?;
            discard(cx, list);
            Some(node::void(cx, span))
        }
        Variadic::Copy => {
            let [to, from] = call.written(cx, Arity::Fixed)?;
            let [to, from] = [list(cx, to)?, list(cx, from)?].map(|pointer| node::deref(cx, pointer, span));
            let state = node::load(cx, from);
            let copy = node::assign(cx, to, state, span);
            Some(node::convert(cx, copy, Type::VOID))
        }
        Variadic::Forward(question) => {
            let [] = call.written(cx, Arity::Fixed)?;
            let Some(function) = &mut cx.frame.function else { return call.misused(cx, "to be inside a function") };
            function.forwards_arguments = Some(span);
            Some(node::intrinsic(cx, Intrinsic::Deferred(question), &[], Type::INT, span))
        }
    }
}

pub fn argument(cx: &mut Context, written: tree::ExprId, name: tree::TypeNameId, span: Span) -> ExprId {
    let mark = cx.frame.pending.len();
    let written = expr::check(cx, written);
    let is_microsoft = microsoft_list::is_list(cx, written);
    let list = if is_microsoft { Some(written) } else { list_or(cx, written, codes::INVALID_BUILTIN_USE) };
    let ty = type_name(cx, name).unqualified();
    let Some(list) = list.filter(|_| require_complete(cx, ty, span, |_| "the result of 'va_arg'".to_owned())) else {
        return node::poison(cx, span);
    };
    if cx.types.is_array(ty) {
        return node::error(
            cx,
            codes::INVALID_BUILTIN_USE,
            span,
            "an array is never passed by value, so 'va_arg' cannot give one",
        );
    }
    let passed = if cx.types.is_changed_by_promotion(ty) { cx.types.promoted_argument(ty) } else { ty };
    if passed != ty {
        let diagnostic = Diagnostic::new(
            codes::PROMOTED_ARGUMENT,
            span,
            format!("{} is passed as {} through '...'", cx.show(ty), cx.show(passed)),
        );
        cx.report(diagnostic.help(format!("ask 'va_arg' for {}", cx.show(passed))));
    }
    let value = match is_microsoft {
        true => microsoft_list::argument(cx, list, passed, span),
        false => node::intrinsic(cx, Intrinsic::VaArg, &[list], passed, span),
    };
    let value = node::convert(cx, value, ty);
    node::after_pending(cx, mark, value)
}
