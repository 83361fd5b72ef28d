//! Where the processor has vector registers wider than 16 bytes, the ABI passes values of that size in them, and
//! Cranelift cannot. Calls within the unit agree with themselves; those that other compilers' code might meet are refused.

use super::context::Context;
use super::program::{GlobalId, Linkage};
use super::types::{Type, Types};
use crate::source::Span;

/// `ty` is the type of `function`, which is `None` for a call through a pointer.
pub fn check_passing(cx: &mut Context, function: Option<GlobalId>, ty: Type, span: Span) {
    if !cx.unit.target.has_wide_vectors || function.is_some_and(|id| cx.globals.table[id].linkage == Linkage::Internal)
    {
        return;
    }
    let Some(signature) = cx.types.signature(ty) else { return };
    let is_wide = |&ty: &Type| matches!(cx.types.size_of(ty), Some(32 | 64)) && is_one_vector(&cx.types, ty);
    if signature.parameters.iter().any(is_wide) || is_wide(&signature.result) {
        cx.unsupported(span, "passing or returning a vector wider than 16 bytes in an AVX register");
    }
}

fn is_one_vector(types: &Types, ty: Type) -> bool {
    let fills = |part: Type| types.size_of(part) == types.size_of(ty);
    let mut parts = types.fields(ty).iter().map(|field| field.ty).chain(types.array(ty).map(|array| array.0));
    types.is_vector(ty) || parts.any(|part| fills(part) && is_one_vector(types, part))
}
