//! Passing vectors of more than 16 bytes, where the registers depend on the instructions that a function may use.
//!
//! Those of 64 bytes travel as two halves, which agrees with no other compiler, so only a unit's own functions take them.

use super::context::Context;
use super::program::{GlobalId, Inlining, Linkage};
use super::types::{Type, Types};
use crate::diagnostics::codes;
use crate::source::Span;
use crate::target::Cpu;

pub fn check_definition(cx: &mut Context, function: GlobalId, ty: Type, span: Span) {
    let cpu = cx.globals.table[function].attributes.cpu.unwrap_or(cx.unit.target.cpu);
    check(cx, Some(function), cpu, ty, span);
}

/// `ty` is the type of `function`, which is `None` for a call through a pointer.
pub fn check_call(cx: &mut Context, function: Option<GlobalId>, ty: Type, span: Span) {
    let own = cx.cpu();
    let cpu = function.map_or(own, |id| cx.globals.table[id].calling_cpu(cx.unit.target.cpu, own));
    check(cx, function, cpu, ty, span);
    if cpu != own && widest_passed(cx, cpu, ty) > 0 && cx.unit.target.vectors(own).register_bytes == 16 {
        let message =
            "this call passes a vector in an AVX register, so the caller needs '-mavx' or 'target(\"avx\")' too";
        cx.diagnose(codes::UNSUPPORTED, span, message);
    }
}

fn check(cx: &mut Context, function: Option<GlobalId>, cpu: Cpu, ty: Type, span: Span) {
    let is_own = |id: GlobalId| {
        let global = &cx.globals.table[id];
        global.linkage == Linkage::Internal
            || global.attributes.inlining != Inlining::Default && cx.globals.facts[id].inline.is_inline_only()
    };
    if widest_passed(cx, cpu, ty) == 64 && !function.is_some_and(is_own) {
        cx.unsupported(span, "passing or returning a vector of 64 bytes, except directly to or from a static function");
    }
}

/// The size of the widest vector beyond 16 bytes that a function of type `ty` has in registers, or else zero.
fn widest_passed(cx: &Context, cpu: Cpu, ty: Type) -> u64 {
    let limit = cx.unit.target.vectors(cpu).passed_bytes;
    let Some(signature) = cx.types.signature(ty).filter(|_| limit > 16) else { return 0 };
    let size =
        |&ty: &Type| cx.types.size_of(ty).filter(|size| (32..=limit).contains(size) && is_one_vector(&cx.types, ty));
    signature.parameters.iter().chain([&signature.result]).filter_map(size).max().unwrap_or(0)
}

fn is_one_vector(types: &Types, ty: Type) -> bool {
    let fills = |part: Type| types.size_of(part) == types.size_of(ty);
    let mut parts = types.fields(ty).iter().map(|field| field.ty).chain(types.array(ty).map(|array| array.0));
    types.is_vector(ty) || parts.any(|part| fills(part) && is_one_vector(types, part))
}
