//! `__builtin_object_size` and its dynamic form: the bytes from a pointer to the end of its object.
//!
//! Checked copies abort on an answer that is too small, so a doubt makes the bound wider, never tighter. What the
//! argument itself does not show is worked out, when optimising, once the whole function has been read.

mod origin;
mod tracking;
mod written;

pub use origin::Origins;
pub use tracking::Tracker;

use super::context::{Context, Evaluation};
use super::node;
use super::program::{ExprId, ExprKind, Extent, Intrinsic, Measure, Question};
use super::types::Type;
use crate::source::Span;

/// The positions of the arguments that `alloc_size` names.
#[derive(Clone, Copy)]
pub struct AllocationSize {
    pub size: u8,
    pub count: Option<u8>,
}

/// Bit 0 of `mode` asks about the member, and bit 1 for a lower bound in place of an upper one.
pub fn ask(cx: &mut Context, pointer: ExprId, mode: i128, is_dynamic: bool, span: Span) -> ExprId {
    let (extent, is_upper) = (if mode & 1 == 0 { Extent::Object } else { Extent::Member }, mode & 2 == 0);
    let can_wait = cx.unit.dialect.optimizing
        && cx.frame.function.is_some()
        && (cx.evaluation == Evaluation::AtRunTime || cx.frame.may_defer)
        && cx.types.is_pointer(cx.ty(pointer));
    match written::size(cx, pointer, extent) {
        Some(size) => node::int(cx, size.into(), Type::SIZE, span),
        None if is_upper && can_wait && is_harmless(cx, pointer) => {
            cx.frame.deferred_sizes += 1;
            let question = Question::ObjectSize(Measure { extent, is_dynamic });
            node::intrinsic(cx, Intrinsic::Deferred(question), &[pointer], Type::SIZE, span)
        }
        None => node::int(cx, -i128::from(is_upper), Type::SIZE, span),
    }
}

/// Whether it can be evaluated without any effect or fault, which the program has not asked for.
fn is_harmless(cx: &Context, id: ExprId) -> bool {
    use ExprKind::*;
    match cx.expr(id).kind {
        Constant(_) | Local(_) | Global(_) => true,
        Load(place) => matches!(cx.expr(place).kind, Local(_)) && !cx.ty(place).is_volatile(),
        Convert(inner) | AddressOf(inner) | Deref(inner) | Member(inner, _) | Unary(_, inner) => is_harmless(cx, inner),
        PointerAdd(left, right) | Compare(_, left, right) => is_harmless(cx, left) && is_harmless(cx, right),
        Conditional(test, then, otherwise) => [test, then, otherwise].into_iter().all(|part| is_harmless(cx, part)),
        _ => false,
    }
}
