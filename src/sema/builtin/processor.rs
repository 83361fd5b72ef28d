//! Builtins that ask about the processor or act on it, by way of libgcc.

use super::Call;
use crate::sema::context::Context;
use crate::sema::expr::{call, literal};
use crate::sema::node;
use crate::sema::program::{BinaryOp, ExprId, GlobalId, Intrinsic, Linkage};
use crate::sema::types::{Arity, Signature, Type};
use crate::source::Span;

#[derive(Clone, Copy)]
pub enum Processor {
    Detect,
    Supports,
    ClearCache,
}

fn import(cx: &mut Context, name: &str, ty: Type) -> GlobalId {
    let name = Some(cx.unit.names.intern(name.as_bytes()));
    cx.globals.add(name, name, ty, Span::NONE, Linkage::External)
}

fn call_libgcc(cx: &mut Context, name: &str, arguments: &[ExprId], span: Span) -> ExprId {
    let parameters = arguments.iter().map(|_| Type::VOID_POINTER).collect();
    let ty = cx.types.function(Signature::new(Type::VOID, parameters, Arity::Fixed));
    let function = import(cx, name, ty);
    let callee = call::pointer_to(cx, function, span);
    call::with_checked_arguments(cx, callee, arguments, span)
}

pub fn expand(cx: &mut Context, builtin: Processor, call: &Call) -> Option<ExprId> {
    let (features, span) = (cx.unit.target.features(), call.span);
    match (builtin, &features.detection) {
        (Processor::ClearCache, _) => match features.cache_clearer {
            Some(name) => call.values::<2>(cx).map(|range| call_libgcc(cx, name, &range, span)),
            None => {
                call.leading_values(cx).map(|[]| node::intrinsic(cx, Intrinsic::CompilerBarrier, &[], Type::VOID, span))
            }
        },
        (Processor::Detect, Some(detection)) => {
            call.values(cx).map(|[]| call_libgcc(cx, detection.function, &[], span))
        }
        (Processor::Supports, Some(detection)) => {
            let [text] = call.values(cx)?;
            let Some(name) = literal::contents(cx, text).map(String::from_utf8_lossy) else {
                return call.misused(cx, "a string");
            };
            let Some(bit) = detection.bits.split(' ').position(|known| known == name) else {
                cx.unsupported(span, &format!("asking the processor about '{name}'"));
                return None;
            };
            let record = import(cx, detection.record, Type::INT);
            let record = node::global(cx, record, Type::INT, span);
            let (start, index) =
                (node::address(cx, record, Type::INT, span), node::int(cx, detection.word, Type::INT, span));
            let word = node::pointer_add(cx, start, index, span);
            let word = node::deref(cx, word, span);
            let (word, mask) = (node::load(cx, word), node::int(cx, 1 << bit, Type::INT, span));
            let set = node::binary(cx, BinaryOp::And, word, mask, Type::INT, span);
            let is_set = node::convert(cx, set, Type::BOOL);
            Some(node::convert(cx, is_set, Type::INT))
        }
        (_, None) => {
            cx.unsupported(span, &format!("the builtin '{}' on this target", call.name));
            None
        }
    }
}
