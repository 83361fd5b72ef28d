//! Initialisers (C17 6.7.9).
//!
//! The walk over the braces yields a sorted list of scalars and whole values, each with its offset,
//! so the cost follows what is written and not the size of the object. An automatic object keeps
//! that list; for a static one it is turned into bytes and relocations.

mod data;
mod parts;
mod walk;

use super::constant::fold;
use super::context::{Context, Evaluation};
use super::declare::anonymous_object;
use super::node;
use super::program::{ExprId, ExprKind, Init, InitPart, Initializer, StaticData};
use super::types::Type;
use crate::diagnostics::codes;
use crate::source::Span;
use crate::syntax::tree;

#[derive(Clone, Copy)]
pub enum Source {
    Written(tree::ExprId),
    /// Checked early, to infer the object's type.
    Checked(ExprId),
}

impl Source {
    fn span(self, cx: &Context) -> Span {
        match self {
            Self::Written(id) => cx.tree.exprs[id].span,
            Self::Checked(value) => cx.span(value),
        }
    }
}

/// Gives the type as the initialiser completes it. `exact` asks that no constant change its value (C23 6.7.2p6).
pub fn static_data(cx: &mut Context, ty: Type, source: Source, exact: bool) -> (Type, StaticData) {
    let (references, pending) = (cx.body.references.len(), cx.frame.pending.len());
    let (ty, mut data) = cx.evaluating(Evaluation::Now, |cx| {
        let filled = walk::fill(cx, ty, source, exact);
        (filled.ty, data::from_parts(cx, &filled.parts, filled.size))
    });
    cx.body.references.truncate(references);
    cx.frame.pending.truncate(pending);
    data.read_only = ty.is_const() && !ty.is_volatile();
    (ty, data)
}

/// Gives the type as the initialiser completes it. The caller runs what this leaves pending.
pub fn automatic(cx: &mut Context, ty: Type, source: Source) -> (Type, Init) {
    let walk::Filled { ty, parts, size } = walk::fill(cx, ty, source, false);
    let span = source.span(cx);
    if cx.types.size_of(ty).is_some_and(|own| size > own) && !cx.types.is_error(ty) {
        cx.diagnose(
            codes::INVALID_INITIALIZER,
            span,
            "only a static object can have its flexible array member initialised",
        );
    }
    let init = match parts[..] {
        [InitPart { offset: 0, bits: None, value }] if cx.types.kind(cx.ty(value)) == cx.types.kind(ty) => {
            whole(cx, value)
        }
        _ if is_table(cx, &parts, size) => {
            let data = StaticData { read_only: true, ..data::from_parts(cx, &parts, size) };
            let template = anonymous_object(cx, ty.unqualified(), data, span);
            let place = node::global(cx, template, ty.unqualified(), span);
            Init::Value(node::make(cx, ExprKind::Load(place), ty.unqualified(), span))
        }
        _ => Init::Parts(cx.body.initializers.push(Initializer { parts })),
    };
    (ty, init)
}

/// A compound literal that only initialises another object needs no storage of its own.
fn whole(cx: &Context, value: ExprId) -> Init {
    if let ExprKind::Load(place) = cx.expr(value).kind
        && let ExprKind::Temporary(_, init) = cx.expr(place).kind
        && !cx.ty(place).is_volatile()
    {
        return init;
    }
    Init::Value(value)
}

/// Whether copying a read-only template is cheaper than storing each part.
fn is_table(cx: &Context, parts: &[InitPart], size: u64) -> bool {
    const FEWEST_PARTS: usize = 12;
    const MAX_BYTES_PER_PART: u64 = 32;
    parts.len() >= FEWEST_PARTS
        && size <= parts.len() as u64 * MAX_BYTES_PER_PART
        && parts.iter().all(|part| fold::is_constant(cx, part.value))
}
