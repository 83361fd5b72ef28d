//! The variable arguments of an `ms_abi` function. Its list is a pointer that steps over them, a word at a time.

use super::variadic::Variadic;
use super::{Call, discard};
use crate::sema::context::Context;
use crate::sema::program::{ExprId, Intrinsic};
use crate::sema::types::{Arity, CallingConvention, Type};
use crate::sema::{expr, node};
use crate::source::Span;
use crate::syntax::tree;
use crate::target::abi::WORD;

/// Whether `written` is a place that was declared as `__builtin_ms_va_list`, under whatever name.
pub fn is_list(cx: &Context, written: ExprId) -> bool {
    let mut spellings = std::iter::successors(Some(cx.ty(written)), |&ty| Some(cx.types.alias(ty)?.underlying));
    cx.expr(written).kind.is_place() && spellings.any(|ty| ty.unqualified() == cx.ms_va_list)
}

fn list(cx: &mut Context, call: &Call, id: tree::ExprId) -> Option<ExprId> {
    match expr::check(cx, id) {
        written if is_list(cx, written) => Some(written),
        written if cx.is_error(written) => None,
        _ => call.misused(cx, "a '__builtin_ms_va_list'"),
    }
}

pub fn expand(cx: &mut Context, operation: Variadic, call: &Call) -> Option<ExprId> {
    let span = call.span;
    let (place, value) = match operation {
        Variadic::Start => {
            let [written] = call.written(cx, Arity::Variadic)?;
            if !cx.frame.function.is_some_and(|it| it.variadic && it.convention == CallingConvention::Microsoft) {
                return call.misused(cx, "to be in an 'ms_abi' function whose parameters end in '...'");
            }
            (list(cx, call, written)?, node::intrinsic(cx, Intrinsic::UnnamedArguments, &[], cx.ms_va_list, span))
        }
        Variadic::Copy => {
            let [to, from] = call.written(cx, Arity::Fixed)?;
            let (to, from) = (list(cx, call, to)?, list(cx, call, from)?);
            (to, node::load(cx, from))
        }
        _ => {
            let [written] = call.written(cx, Arity::Fixed)?;
            let place = list(cx, call, written)?;
            let address = node::address(cx, place, cx.ms_va_list, span);
            discard(cx, address);
            return Some(node::void(cx, span));
        }
    };
    let store = node::assign(cx, place, value, span);
    Some(node::convert(cx, store, Type::VOID))
}

/// What does not fill a word exactly is passed by its address. Leaves work pending.
pub fn argument(cx: &mut Context, list: ExprId, ty: Type, span: Span) -> ExprId {
    let address = node::address(cx, list, cx.ms_va_list, span);
    let address = node::reusable(cx, address);
    let list = node::deref(cx, address, span);
    let current = node::load(cx, list);
    let current = node::reusable(cx, current);
    let step = node::int(cx, WORD.into(), Type::PTRDIFF, span);
    let next = node::pointer_add(cx, current, step, span);
    let advance = node::assign(cx, list, next, span);
    cx.frame.pending.push(advance);

    let read = |cx: &mut Context, pointer, ty| {
        let ty = node::punning(cx, ty);
        let ty = cx.types.pointer_to(ty);
        let pointer = node::cast(cx, pointer, ty, span);
        let place = node::deref(cx, pointer, span);
        node::load(cx, place)
    };
    let is_in_place = matches!(cx.types.size_of(ty), Some(1 | 2 | 4 | 8));
    let pointer = if is_in_place { current } else { read(cx, current, Type::VOID_POINTER) };
    read(cx, pointer, ty)
}
