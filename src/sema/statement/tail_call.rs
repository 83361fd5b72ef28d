//! A `return` with the attribute `musttail`, whose call must take over the function's frame.

use super::append;
use crate::diagnostics::codes;
use crate::sema::context::Context;
use crate::sema::expr;
use crate::sema::program::{ExprId, ExprKind, StmtKind};
use crate::sema::types::{Arity, CallingConvention, Type};
use crate::source::Span;
use crate::syntax::tree;
use crate::target::abi::STACK_ALIGN;

pub fn check(cx: &mut Context, written: Option<tree::ExprId>, span: Span) {
    let Some(function) = cx.frame.function else { return };
    let call = written.map(|id| expr::value_or_void(cx, id));
    if !cx.unit.target.machine().is_rewritten {
        cx.unsupported(span, "'musttail' on this target");
    } else if let Some(reason) = obstacle(cx, call, function.result).filter(|_| !call.is_some_and(|id| cx.is_error(id)))
    {
        cx.diagnose(codes::IMPOSSIBLE_TAIL_CALL, span, format!("this 'musttail' cannot hold: {reason}"));
    }
    append(cx, call.map_or(StmtKind::Return(None), StmtKind::TailCall), span);
}

fn obstacle(cx: &Context, call: Option<ExprId>, result: Type) -> Option<&'static str> {
    let Some((call, ExprKind::Call(callee, arguments))) = call.map(|id| (id, cx.expr(id).kind)) else {
        return Some("the statement must return the call of a function");
    };
    let signature = cx.types.pointee(cx.ty(callee)).and_then(|function| cx.types.signature(function))?;
    let are_pointers = cx.types.pointee(result).and(cx.types.pointee(cx.ty(call))).is_some();
    let is_over_aligned = |&argument: &ExprId| cx.types.align_of(cx.ty(argument)) > STACK_ALIGN;
    if !are_pointers && !cx.types.compatible(cx.ty(call).unqualified(), result.unqualified()) {
        Some("the callee's result would have to be converted")
    } else if signature.arity != Arity::Fixed {
        Some("the callee needs a prototype without '...'")
    } else if [signature.convention, cx.frame.function?.convention].contains(&CallingConvention::Microsoft) {
        Some("one of the two functions has the attribute 'ms_abi'")
    } else if cx.frame.guard.is_some() {
        Some("a cleanup function or the release of a variable-length array must follow the call")
    } else if cx.body.expr_lists[arguments].iter().any(is_over_aligned) {
        Some("an argument is more aligned than the stack")
    } else {
        None
    }
}
