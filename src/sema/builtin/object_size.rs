//! `__builtin_object_size`: the bytes from a pointer to the end of its object, where the expression itself shows them.
//!
//! Checked copies abort on an answer that is too small, so a doubt makes the bound wider, never tighter.

use crate::sema::constant::{address, fold};
use crate::sema::context::Context;
use crate::sema::node;
use crate::sema::program::{Definition, ExprId, ExprKind};
use crate::sema::types::Type;

/// The room that is left, in the whole object and in the member or array that the pointer came from.
#[derive(Clone, Copy)]
struct Room {
    in_object: u64,
    in_member: u64,
}

/// Bit 0 of `mode` asks about the member, and bit 1 for a lower bound in place of an upper one.
pub fn of(cx: &Context, pointer: ExprId, mode: i128) -> u64 {
    match (after_pointer(cx, pointer), mode & 3) {
        (Some(room), 0 | 2) => room.in_object,
        (Some(room), _) => room.in_member,
        (None, 0 | 1) => u64::MAX,
        (None, _) => 0,
    }
}

fn after_pointer(cx: &Context, pointer: ExprId) -> Option<Room> {
    match cx.expr(pointer).kind {
        ExprKind::Convert(inner) if cx.types.is_pointer(cx.ty(inner)) => {
            let room = after_pointer(cx, inner)?;
            // The address of a first member also stands for the structure around it.
            let is_record = cx.types.pointee(cx.ty(pointer)).is_some_and(|ty| cx.types.record(ty).is_some());
            Some(if is_record { Room { in_member: room.in_object, ..room } } else { room })
        }
        ExprKind::PointerAdd(base, count) => {
            let bytes = u64::try_from(fold::int(cx, count)?.checked_mul(address::stride(cx, base)?.into())?).ok()?;
            let Room { in_object, in_member } = after_pointer(cx, base)?;
            Some(Room { in_object: in_object.saturating_sub(bytes), in_member: in_member.saturating_sub(bytes) })
        }
        ExprKind::AddressOf(place) => in_place(cx, place),
        _ => None,
    }
}

fn in_place(cx: &Context, place: ExprId) -> Option<Room> {
    let ty = cx.ty(place);
    let whole = |size| Room { in_object: size, in_member: size };
    match cx.expr(place).kind {
        ExprKind::Deref(pointer) => after_pointer(cx, pointer),
        ExprKind::Member(record, _) => {
            let in_object = in_place(cx, record)?.in_object.checked_sub(node::field(cx, place)?.offset)?;
            let own = cx.types.size_of(ty).filter(|_| !may_run_on(cx, place));
            Some(Room { in_object, in_member: own.map_or(in_object, |own| own.min(in_object)) })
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

/// As in gcc, an array at the end of a structure that is reached through a pointer may be longer than it is declared.
fn may_run_on(cx: &Context, member: ExprId) -> bool {
    let mut place = member;
    while let ExprKind::Member(record, index) = cx.expr(place).kind {
        if !cx.types.is_union(cx.ty(record)) && index as usize + 1 < cx.types.fields(cx.ty(record)).len() {
            return false;
        }
        place = record;
    }
    let is_through_pointer = matches!(cx.expr(place).kind, ExprKind::Deref(_));
    ends_in_flexible_array(cx, cx.ty(member)) || is_through_pointer && cx.types.is_array(cx.ty(member))
}

fn ends_in_flexible_array(cx: &Context, ty: Type) -> bool {
    cx.types.has_unknown_length(ty)
        || cx.types.fields(ty).last().is_some_and(|last| ends_in_flexible_array(cx, last.ty))
}
