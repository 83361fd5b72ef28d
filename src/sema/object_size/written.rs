//! The sizes that an expression itself shows.

use crate::sema::constant::{address, fold};
use crate::sema::context::Context;
use crate::sema::node;
use crate::sema::program::{Definition, ExprId, ExprKind, Extent};
use crate::sema::types::Type;

/// The room that is left, in the whole object and in the member or array that the pointer came from.
#[derive(Clone, Copy)]
struct Room {
    in_object: Option<u64>,
    in_member: Option<u64>,
}

pub fn size(cx: &Context, pointer: ExprId, extent: Extent) -> Option<u64> {
    let room = after_pointer(cx, pointer)?;
    if extent == Extent::Member { room.in_member } else { room.in_object }
}

/// The address of a first member also stands for the structure around it.
pub fn points_to_record(cx: &Context, pointer: ExprId) -> bool {
    cx.types.pointee(cx.ty(pointer)).is_some_and(|ty| cx.types.record(ty).is_some())
}

fn after_pointer(cx: &Context, pointer: ExprId) -> Option<Room> {
    match cx.expr(pointer).kind {
        ExprKind::Convert(inner) if cx.types.is_pointer(cx.ty(inner)) => {
            let room = after_pointer(cx, inner)?;
            Some(if points_to_record(cx, pointer) { Room { in_member: room.in_object, ..room } } else { room })
        }
        ExprKind::PointerAdd(base, count) => {
            let bytes = u64::try_from(fold::int(cx, count)?.checked_mul(address::stride(cx, base)?.into())?).ok()?;
            let Room { in_object, in_member } = after_pointer(cx, base)?;
            let [in_object, in_member] = [in_object, in_member].map(|room| Some(room?.saturating_sub(bytes)));
            Some(Room { in_object, in_member })
        }
        ExprKind::AddressOf(place) => in_place(cx, place),
        _ => None,
    }
}

fn in_place(cx: &Context, place: ExprId) -> Option<Room> {
    let ty = cx.ty(place);
    let whole = |size| Room { in_object: Some(size), in_member: Some(size) };
    match cx.expr(place).kind {
        ExprKind::Deref(pointer) => after_pointer(cx, pointer),
        ExprKind::Member(record, _) => {
            let offset = node::field(cx, place)?.offset;
            let in_object = in_place(cx, record).and_then(|room| room.in_object?.checked_sub(offset));
            let own = cx.types.size_of(ty).filter(|&size| size > 0 && !may_run_on(cx, place));
            Some(Room { in_object, in_member: own.into_iter().chain(in_object).min() })
        }
        ExprKind::Local(_) => cx.types.size_of(ty).map(whole),
        ExprKind::Global(id) => match &cx.globals.table[id].definition {
            _ if cx.types.is_function(ty) || cx.globals.is_weak(id) => None,
            // An initialiser may have given elements to a flexible array member.
            Definition::Object(data) => Some(whole(data.size)),
            _ => cx.types.size_of(ty).filter(|_| !ends_in_flexible_array(cx, ty)).map(whole),
        },
        _ => None,
    }
}

/// As in gcc, what is at the end of a structure that is reached through a pointer may be longer than it is declared.
fn may_run_on(cx: &Context, member: ExprId) -> bool {
    let mut place = member;
    while let ExprKind::Member(record, index) = cx.expr(place).kind {
        if !cx.types.is_union(cx.ty(record)) && index as usize + 1 < cx.types.fields(cx.ty(record)).len() {
            return false;
        }
        place = record;
    }
    let is_through_pointer = matches!(cx.expr(place).kind, ExprKind::Deref(_));
    ends_in_flexible_array(cx, cx.ty(member)) || is_through_pointer && !cx.types.is_scalar(cx.ty(member))
}

fn ends_in_flexible_array(cx: &Context, ty: Type) -> bool {
    cx.types.has_unknown_length(ty)
        || cx.types.fields(ty).last().is_some_and(|last| ends_in_flexible_array(cx, last.ty))
}
