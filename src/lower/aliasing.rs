//! Which accesses cannot touch the same object because of their types (C17 6.5p7).
//!
//! Fewer types are told apart than the standard allows: integers only by size, and pointers not at all.

use super::Lowering;
use super::value::{Class, Scalar};
use crate::ir::Region;
use crate::sema::program::{ExprId, ExprKind};
use crate::sema::types::{RecordKind, Type, TypeKind};
use crate::target::FloatFormat;

pub fn region(cx: &Lowering, place: ExprId) -> Option<Region> {
    let ty = Some(cx.expr(place).ty).filter(|ty| cx.options.strict_aliasing && !ty.is_atomic())?;
    let region = match cx.class(ty) {
        _ if cx.types.pointee(ty).is_some() => Region::Pointer,
        Class::Scalar(Scalar::Int(repr)) => match repr.bytes {
            2 => Region::Short,
            4 => Region::Int,
            8 => Region::Long,
            _ => return None,
        },
        Class::Scalar(Scalar::Float(FloatFormat::Single)) => Region::Float,
        Class::Scalar(Scalar::Float(FloatFormat::Double)) => Region::Double,
        _ => return None,
    };
    let mut path = std::iter::successors(Some(place), |&id| match cx.expr(id).kind {
        ExprKind::Member(inner, _)
        | ExprKind::ComplexPart(inner, _)
        | ExprKind::Deref(inner)
        | ExprKind::AddressOf(inner)
        | ExprKind::Convert(inner)
        | ExprKind::PointerAdd(inner, _) => Some(inner),
        _ => None,
    });
    path.all(|id| !allows_punning(cx, cx.expr(id).ty)).then_some(region)
}

fn allows_punning(cx: &Lowering, ty: Type) -> bool {
    cx.types.alias(ty).is_some_and(|alias| alias.may_alias)
        || matches!(cx.types.kind(ty), TypeKind::Enum(id) if cx.types.enums[id].may_alias)
        || cx.types.record(ty).is_some_and(|record| record.may_alias || record.kind == RecordKind::Union)
}
