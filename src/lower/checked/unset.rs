//! Catches the reading of a local scalar, or of an element of a local array, that has no value yet.
//!
//! Each such local has a flag, an SSA variable, that says it is set. Taking its address raises the flag for
//! good, since nothing is known from then on. An array is followed by a byte, a mark, for each element.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use cranelift_entity::{EntitySet, SecondaryMap};
use cranelift_frontend::Variable;

use super::{Words, fail_if};
use crate::ir::{Note, Use};
use crate::lower::address::Address;
use crate::lower::place::{self, Place};
use crate::lower::value::Class;
use crate::lower::{Lowering, memory};
use crate::sema::program::{Body, ExprId, ExprKind, GuardAction, LocalId, StmtKind};
use crate::sema::types::{Type, Types};

/// Elements this far apart share a mark, which bounds the stack that marks take. That can only hide a mistake.
const MAX_MARKS: u64 = 1 << 16;

/// Bounds the product of flags and blocks, to which SSA construction needs memory in proportion.
const MAX_FLAG_CELLS: usize = 1 << 25;

/// A report has room for this many subscripts.
pub const MAX_INDICES: usize = 4;

pub type TrackedLocals = SecondaryMap<LocalId, Option<Tracked>>;

#[derive(Clone, Copy)]
pub struct Tracked {
    is_set: Variable,
    is_array: bool,
    /// Off if a `goto` could reach the declaration again while a pointer to the local is still good.
    starts_afresh: bool,
}

/// The local that `place` is, or is an element of, and how many subscripts lead there.
pub fn root(body: &Body, types: &Types, mut place: ExprId) -> Option<(LocalId, usize)> {
    for subscripts in 0.. {
        place = match body.exprs[place].kind {
            ExprKind::Local(local) => return Some((local, subscripts)),
            ExprKind::Deref(pointer) => body.subscript(types, pointer)?.0,
            _ => break,
        };
    }
    None
}

/// The locals that are declared without a value and are read by name.
pub fn choose(body: &Body, types: &Types) -> Vec<LocalId> {
    // After `longjmp`, no SSA variable can be trusted.
    if body.calls_returns_twice {
        return Vec::new();
    }
    let mut is_read = EntitySet::new();
    for expr in body.exprs.values() {
        if let ExprKind::Load(place) | ExprKind::Update { place, .. } = expr.kind {
            is_read.extend(root(body, types, place).map(|(local, _)| local));
        }
    }
    let declared = body.stmts.values().filter_map(|stmt| match stmt.kind {
        StmtKind::Declare(local, None) => Some(local),
        StmtKind::Guard(guard) if let GuardAction::VariableArray(local) = body.guards[guard].action => Some(local),
        _ => None,
    });
    let is_scalar =
        |id: LocalId| matches!(Class::of(types, types.innermost_element(body.locals[id].ty)), Class::Scalar(_));
    declared.filter(|&id| is_read.contains(id) && is_scalar(id)).take(MAX_FLAG_CELLS / (body.exprs.len() + 1)).collect()
}

/// How many marks follow a chosen local of this type, if its size is fixed.
pub fn fixed_marks(types: &Types, ty: Type) -> Option<u64> {
    let count = types.size_of(ty)? / types.size_of(types.innermost_element(ty))?;
    Some(if types.is_array(ty) { MAX_MARKS.min(count) } else { 0 })
}

pub fn track(cx: &mut Lowering, chosen: &[LocalId]) -> TrackedLocals {
    let (has_labels, mut tracked) = (cx.body.labels.values().any(|label| label.name.is_some()), TrackedLocals::new());
    for &id in chosen {
        let local = &cx.body.locals[id];
        let (is_array, starts_afresh) = (cx.types.is_array(local.ty), !(local.address_taken && has_labels));
        tracked[id] = Some(Tracked { is_set: cx.code.variable(types::I8), is_array, starts_afresh });
    }
    tracked
}

fn tracked(cx: &Lowering, local: LocalId) -> Option<Tracked> {
    cx.checks.as_ref()?.tracked[local]
}

pub fn is_tracked(cx: &Lowering, local: LocalId) -> bool {
    tracked(cx, local).is_some()
}

fn set_flag(cx: &mut Lowering, tracked: Tracked, is_set: bool) {
    let value = cx.code.constant(types::I8, is_set.into());
    cx.code.write(tracked.is_set, value);
}

/// From a distance in bytes within the array `local` to one in elements.
fn in_elements(cx: &mut Lowering, local: LocalId, bytes: ir::Value) -> ir::Value {
    let element = cx.class(cx.types.innermost_element(cx.body.locals[local].ty)).size(cx.types);
    cx.code.ins().ushr_imm_u(bytes, i64::from(element.ilog2()))
}

fn count_marks(cx: &mut Lowering, local: LocalId, size: ir::Value) -> ir::Value {
    let (elements, most) = (in_elements(cx, local, size), cx.code.word(MAX_MARKS as i64));
    cx.code.ins().umin(elements, most)
}

/// The room to make for the variable-length array `local`, whose own size is `size`.
pub fn room_for(cx: &mut Lowering, local: LocalId, size: ir::Value) -> ir::Value {
    if !is_tracked(cx, local) {
        return size;
    }
    let marks = count_marks(cx, local, size);
    cx.code.ins().iadd(size, marks)
}

fn marks_of(cx: &mut Lowering, local: LocalId) -> Address {
    let (array, ty) = (Place::local(cx, local).address().as_pointer(), cx.body.locals[local].ty);
    if let Some(size) = cx.types.size_of(ty) {
        return array.plus(size);
    }
    let (array, size) = (array.pointer(&mut cx.code), place::size_at_run_time(cx, ty));
    Address::at(cx.code.ins().iadd(array, size))
}

/// Control has reached the declaration of `local`, which gives it no value.
pub fn declare(cx: &mut Lowering, local: LocalId) {
    let Some(tracked) = tracked(cx, local) else { return };
    if tracked.starts_afresh {
        set_flag(cx, tracked, false);
    }
    if !tracked.is_array {
        return;
    }
    let (marks, ty) = (marks_of(cx, local), cx.body.locals[local].ty);
    match fixed_marks(cx.types, ty) {
        Some(count) => memory::fill(&mut cx.code, marks, 0, count),
        None => {
            let size = place::size_at_run_time(cx, ty);
            let count = count_marks(cx, local, size);
            memory::call_memset(&mut cx.code, marks, 0, count);
        }
    }
}

/// The address of `place` is being taken.
pub fn escape(cx: &mut Lowering, place: ExprId) {
    if let ExprKind::Local(local) = cx.expr(place).kind
        && let Some(tracked) = tracked(cx, local)
    {
        set_flag(cx, tracked, true);
    }
}

/// `place`, the expression `id`, is `local` or the element of it that `indices` lead to.
pub fn access(cx: &mut Lowering, local: LocalId, place: Place, id: ExprId, purpose: Use, mut indices: Words) {
    let Some(tracked) = tracked(cx, local) else { return };
    let mut is_set = cx.code.read(tracked.is_set);
    if cx.code.known(is_set) == Some(1) {
        return;
    }
    let mark = tracked.is_array.then(|| mark_of(cx, local, place.address()));
    if purpose == Use::Read {
        if let Some(mark) = mark {
            let is_marked = mark.load(&mut cx.code, types::I8);
            is_set = cx.code.ins().bor(is_set, is_marked);
        }
        let is_unset = cx.code.ins().icmp_imm_u(IntCC::Equal, is_set, 0);
        indices.truncate(MAX_INDICES);
        fail_if(cx, is_unset, id, Note::Unset(id), |_| indices);
    }
    match mark {
        // After a read too, so that the next needs no check.
        None => set_flag(cx, tracked, true),
        Some(mark) if purpose == Use::Write => {
            let one = cx.code.constant(types::I8, 1);
            mark.store(&mut cx.code, one);
        }
        Some(_) => {}
    }
}

fn mark_of(cx: &mut Lowering, local: LocalId, element: Address) -> Address {
    let array = Place::local(cx, local).address().pointer(&mut cx.code);
    let element = element.pointer(&mut cx.code);
    let distance = cx.code.ins().isub(element, array);
    let index = in_elements(cx, local, distance);
    let index = cx.code.ins().band_imm_u(index, MAX_MARKS as i64 - 1);
    let marks = marks_of(cx, local).pointer(&mut cx.code);
    Address::at(cx.code.ins().iadd(marks, index))
}
