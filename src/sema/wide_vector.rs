//! Passing vectors of more than 16 bytes, where the registers depend on the instructions that a function may use.

use super::context::Context;
use super::program::{GlobalId, Refusal, RefusalId};
use super::types::{Type, TypeKind, Types};
use crate::source::Span;
use crate::target::Cpu;

/// `ty` is the type of `function`, which is `None` for a call through a pointer.
pub fn refusal_of_call(cx: &mut Context, function: Option<GlobalId>, ty: Type, span: Span) -> Option<RefusalId> {
    let own = cx.cpu();
    let cpu = function.map_or(own, |id| cx.globals.table[id].calling_cpu(cx.unit.target.cpu, own));
    let needed = widest_passed(cx, cpu, ty);
    (needed > cx.unit.target.vectors(own).passed_bytes).then(|| {
        let name = if needed == 32 { "avx" } else { "avx512f" };
        let message = format!("this call passes a vector in an AVX register, so the caller needs '-m{name}' too");
        cx.refusals.push(Refusal { span, message, unless: None })
    })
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
    matches!(types.kind(ty), TypeKind::Vector(lane, _) if types.size_of(lane) <= Some(8))
        || parts.any(|part| fills(part) && is_one_vector(types, part))
}
