//! Checks of a place that is about to be read or written: its subscripts, and the memory behind a pointer.
//!
//! A place whose address is merely taken is not checked, since `&array[length]` and `offsetof` are sound.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use smallvec::smallvec;

use super::{Words, fail_if, unset};
use crate::ir::{Name, Note, Routine, Use};
use crate::lower::address::{Access, Address, Base};
use crate::lower::builder::Builder;
use crate::lower::place::{self, Place};
use crate::lower::value::integer_type;
use crate::lower::{Lowering, expr};
use crate::sema::program::{ExprId, ExprKind, LocalId};
use crate::sema::types::ArrayLength;
use crate::target::abi::WORD;

/// The first two members of the runtime's state. Address `a` is not to be used if the byte at
/// `start + min(a, limit)` is not zero. That covers null pointers as well as the heap.
#[derive(Clone, Copy)]
pub struct Shadow {
    limit: ir::Value,
    start: ir::Value,
}

impl Shadow {
    pub fn load(code: &mut Builder) -> Self {
        let symbol = code.symbol(Name::Routine(Routine::CheckState), false);
        // They change once, before any constructor; until then they let everything pass.
        let state = Address::new(Base::Symbol(symbol)).resolved(code).with(Access::ReadOnly);
        Self { limit: state.load(code, types::I64), start: state.plus(WORD).load(code, types::I64) }
    }
}

/// What is learnt on the way from the outermost object to a place.
#[derive(Default)]
struct Path {
    local: Option<LocalId>,
    /// Set once a pointer has been followed.
    first_byte: Option<Address>,
    indices: Words,
}

/// Like [`Place::of`], with the checks that `purpose` needs.
pub fn place(cx: &mut Lowering, id: ExprId, purpose: Use) -> Place {
    let mut path = Path::default();
    let place = follow(cx, id, &mut path);
    if let Some(first_byte) = path.first_byte {
        let size = if place.is_bit_field() { 1 } else { place.class.size(cx.types) };
        memory(cx, first_byte, size, id, purpose);
    } else if let Some(local) = path.local {
        unset::access(cx, local, place, id, purpose, path.indices);
    }
    place
}

fn follow(cx: &mut Lowering, id: ExprId, path: &mut Path) -> Place {
    match cx.expr(id).kind {
        ExprKind::Local(local) => {
            path.local = Some(local);
            Place::local(cx, local)
        }
        ExprKind::Member(record, index) => {
            let start = follow(cx, record, path).address();
            let offset = cx.types.fields(cx.expr(record).ty)[index as usize].offset;
            path.first_byte = path.first_byte.map(|_| start.plus(offset));
            Place::member(cx, start, id)
        }
        ExprKind::Deref(pointer) => {
            let address = match cx.body.subscript(cx.types, pointer) {
                Some((array, count)) => element(cx, id, array, count, path),
                None => *path.first_byte.insert(place::pointer(cx, pointer)),
            };
            path.first_byte = path.first_byte.map(|_| address);
            Place::at(cx, address, id)
        }
        _ => Place::of(cx, id),
    }
}

fn element(cx: &mut Lowering, id: ExprId, array: ExprId, count: Option<ExprId>, path: &mut Path) -> Address {
    let start = follow(cx, array, path).address().as_pointer();
    let index = match count {
        Some(count) => expr::scalar(cx, count),
        None => cx.code.word(0),
    };
    path.indices.push(index);
    let known = cx.code.known(index);
    let length = match cx.types.array(cx.expr(array).ty).map(|(_, length)| length) {
        Some(ArrayLength::Fixed(length)) if known.is_some_and(|index| index < length) => None,
        Some(ArrayLength::Fixed(length)) if !is_flexible(cx, array, length, path) => Some(cx.code.word(length as i64)),
        Some(ArrayLength::Variable(local)) => Some(cx.frame.local(&mut cx.code, local).read(&mut cx.code, types::I64)),
        _ => None,
    };
    if let Some(length) = length {
        let is_outside = cx.code.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, length);
        fail_if(cx, is_outside, id, Note::Index(array), |_| smallvec![index, length]);
    }
    place::advance_by(cx, start, index, cx.expr(id).ty)
}

/// Before C99, and in GNU C, a last member with one element or none stands for a flexible one.
fn is_flexible(cx: &Lowering, array: ExprId, length: u64, path: &Path) -> bool {
    let ExprKind::Member(record, index) = cx.expr(array).kind else { return length == 0 };
    let record = cx.expr(record).ty;
    let is_last = cx.types.is_union(record) || index as usize + 1 == cx.types.fields(record).len();
    length == 0 || length == 1 && is_last && path.first_byte.is_some()
}

/// Checks both ends of the `size` bytes at `start`, on behalf of the expression `at`.
pub fn memory(cx: &mut Lowering, start: Address, size: u64, at: ExprId, purpose: Use) {
    if cx.checks.is_none() || size == 0 || !matches!(start.base, Base::Value(_)) {
        return;
    }
    let shadow = cx.checks.as_ref().and_then(|checks| checks.shadow).unwrap_or_else(|| Shadow::load(&mut cx.code));
    let (code, width) = (&mut cx.code, 1 << size.min(WORD).ilog2());
    let pointer = start.pointer(code);
    let poison = |code: &mut Builder, pointer| {
        let distance = code.ins().umin(pointer, shadow.limit);
        Address::at(code.ins().iadd(shadow.start, distance)).load(code, integer_type(width))
    };
    let mut is_poisoned = poison(code, pointer);
    if size > width {
        let last = start.plus(size - width).pointer(code);
        let last = poison(code, last);
        is_poisoned = code.ins().bor(is_poisoned, last);
    }
    fail_if(cx, is_poisoned, at, Note::Access(purpose), |cx| smallvec![pointer, cx.code.word(size as i64)]);
}
