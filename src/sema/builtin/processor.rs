//! Builtins that ask about the processor or act on it, by way of libgcc.

use super::Call;
use crate::sema::context::Context;
use crate::sema::expr::{call, literal};
use crate::sema::node;
use crate::sema::program::{BinaryOp, Comparison, ExprId, GlobalId, Intrinsic, Linkage};
use crate::sema::types::{Arity, Signature, Type};
use crate::source::Span;
use crate::target::Record;

#[derive(Clone, Copy)]
pub enum Processor {
    Detect,
    Supports,
    Is,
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
            let (record, bit) = find(cx, detection.supports, call)?;
            let (word, mask) = (read(cx, record, bit / 32, span), node::int(cx, 1 << (bit % 32), Type::INT, span));
            let set = node::binary(cx, BinaryOp::And, word, mask, Type::INT, span);
            let is_set = node::convert(cx, set, Type::BOOL);
            Some(node::convert(cx, is_set, Type::INT))
        }
        (Processor::Is, Some(detection)) => {
            let (record, place) = find(cx, detection.is, call)?;
            let (word, wanted) = (read(cx, record, 0, span), node::int(cx, place as i128 + 1, Type::INT, span));
            Some(node::compare(cx, Comparison::Equal, word, wanted, span))
        }
        (_, None) => {
            cx.unsupported(span, &format!("the builtin '{}' on this target", call.name));
            None
        }
    }
}

/// The record that has the name which `call` asks about, and the place of that name.
fn find(cx: &mut Context, records: &'static [Record], call: &Call) -> Option<(&'static Record, usize)> {
    let [text] = call.values(cx)?;
    let Some(name) = literal::contents(cx, text).map(|name| String::from_utf8_lossy(name).into_owned()) else {
        return call.misused(cx, "a string");
    };
    let found =
        records.iter().find_map(|record| Some((record, record.names.split(' ').position(|known| known == name)?)));
    if found.is_none() {
        cx.unsupported(call.span, &format!("asking the processor about '{name}'"));
    }
    found
}

fn read(cx: &mut Context, record: &Record, word: usize, span: Span) -> ExprId {
    let symbol = import(cx, record.symbol, Type::INT);
    let symbol = node::global(cx, symbol, Type::INT, span);
    let (start, index) =
        (node::address(cx, symbol, Type::INT, span), node::int(cx, (record.word + word) as i128, Type::INT, span));
    let word = node::pointer_add(cx, start, index, span);
    let word = node::deref(cx, word, span);
    node::load(cx, word)
}
