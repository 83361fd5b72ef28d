//! The `__atomic_*` and `__sync_*` builtins.
//!
//! Objects of 1, 2, 4 or 8 bytes are handled as unsigned integers by intrinsics, which are at least
//! as strong as any memory order. Other sizes go to libatomic.

use super::{Call, discard, library};
use crate::sema::constant::{self, fold};
use crate::sema::context::Context;
use crate::sema::node;
use crate::sema::program::{AtomicOp, BinaryOp, Comparison, ExprId, ExprKind, Init, Intrinsic, UnaryOp, Yields};
use crate::sema::types::Type;
use crate::source::Span;

const RELAXED: i128 = 0;
const RELEASE: i128 = 3;
const SEQUENTIALLY_CONSISTENT: i128 = 5;

#[derive(Clone, Copy)]
pub enum Atomic {
    Load(Operands),
    Store(Operands),
    Exchange(Operands),
    CompareExchange(Operands),
    Update(AtomicOp, Yields),
    SwapGivingOld,
    SwapGivingSuccess,
    Release,
    TestAndSet,
    Clear,
    ThreadFence,
    SignalFence,
    AlwaysLockFree,
    IsLockFree,
}

/// The `_n` forms pass values; the generic forms pass pointers to them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operands {
    Values,
    Pointers,
}

/// The object that a builtin works on.
#[derive(Clone, Copy)]
struct Object {
    pointer: ExprId,
    ty: Type,
    size: u64,
    /// The unsigned integer type of its size, if the intrinsics can handle it.
    word: Option<Type>,
    span: Span,
}

impl Object {
    fn new(cx: &mut Context, pointer: ExprId, call: &Call) -> Option<Self> {
        let ty = cx.types.pointee(cx.ty(pointer)).filter(|&ty| cx.types.is_complete(ty) && !cx.types.is_array(ty));
        let Some((ty, size)) = ty.and_then(|ty| Some((ty.unqualified(), cx.types.size_of(ty)?))) else {
            return call.misused(cx, "a pointer to an object of known size");
        };
        Some(Self {
            pointer: node::reusable(cx, pointer),
            ty,
            size,
            word: Type::integer(size, false).filter(|_| size <= 8),
            span: call.span,
        })
    }

    fn byte(cx: &mut Context, pointer: ExprId, call: &Call) -> Option<Self> {
        if !cx.types.is_pointer(cx.ty(pointer)) {
            return call.misused(cx, "a pointer");
        }
        let ty = cx.types.pointer_to(Type::UNSIGNED_CHAR);
        let pointer = node::convert(cx, pointer, ty);
        Self::new(cx, pointer, call)
    }

    /// The place that a pointer argument designates, as the object's type.
    fn companion(self, cx: &mut Context, pointer: ExprId, call: &Call) -> Option<ExprId> {
        let pointee = cx.types.pointee(cx.ty(pointer));
        if !pointee.is_some_and(|pointee| cx.types.is_void(pointee) || cx.types.size_of(pointee) == Some(self.size)) {
            return call.misused(cx, "pointers to objects of one size");
        }
        let pointer = node::reusable(cx, pointer);
        Some(viewed_as(cx, pointer, self.ty, self.span))
    }

    fn operand(self, cx: &mut Context, argument: ExprId, operands: Operands, call: &Call) -> Option<ExprId> {
        if operands == Operands::Pointers {
            return self.companion(cx, argument, call).map(|place| node::load(cx, place));
        }
        // Integers and pointers mix freely here, as in gcc.
        let both_words = cx.types.int_repr(cx.ty(argument)).and(cx.types.int_repr(self.ty)).is_some();
        if both_words { Some(node::convert(cx, argument, self.ty)) } else { call.converted(cx, 1, argument, self.ty) }
    }

    /// The same bytes as another type.
    fn recast(self, cx: &mut Context, value: ExprId, ty: Type) -> ExprId {
        if cx.types.int_repr(cx.ty(value)).and(cx.types.int_repr(ty)).is_some() {
            return node::convert(cx, value, ty);
        }
        let pointer = self.in_memory(cx, value);
        let place = viewed_as(cx, pointer, ty, self.span);
        node::load(cx, place)
    }

    fn in_memory(self, cx: &mut Context, value: ExprId) -> ExprId {
        let place = node::temporary(cx, Init::Value(value), cx.ty(value), self.span);
        node::address(cx, place, Type::VOID, self.span)
    }

    fn intrinsic(self, cx: &mut Context, intrinsic: Intrinsic, word: Type, values: &[ExprId], result: Type) -> ExprId {
        let words = values.iter().map(|&value| self.recast(cx, value, word));
        let operands: Vec<_> = std::iter::once(self.pointer).chain(words).collect();
        node::intrinsic(cx, intrinsic, &operands, result, self.span)
    }

    /// Calls libatomic's generic form of an operation.
    fn library(self, cx: &mut Context, name: &str, pointers: &[ExprId], orders: usize) -> ExprId {
        let size = node::int(cx, self.size.into(), Type::SIZE, self.span);
        let (object, order) = (
            node::convert(cx, self.pointer, Type::VOID_POINTER),
            node::int(cx, SEQUENTIALLY_CONSISTENT, Type::INT, self.span),
        );
        let arguments: Vec<_> =
            [size, object].iter().chain(pointers).copied().chain(std::iter::repeat_n(order, orders)).collect();
        library::call(cx, name, &arguments, self.span)
    }

    /// Exchanges or, without a value, loads.
    fn fetch(self, cx: &mut Context, new: Option<ExprId>) -> ExprId {
        if let Some(word) = self.word {
            let intrinsic =
                if new.is_some() { Intrinsic::AtomicUpdate(AtomicOp::Exchange) } else { Intrinsic::AtomicLoad };
            let old = self.intrinsic(cx, intrinsic, word, new.as_slice(), word);
            return self.recast(cx, old, self.ty);
        }
        let old = node::new_local(cx, None, self.ty, self.span);
        let old = node::local(cx, old, self.span);
        let mut pointers: Vec<_> = new.into_iter().map(|value| self.in_memory(cx, value)).collect();
        pointers.push(node::address(cx, old, Type::VOID, self.span));
        let call = self.library(cx, if new.is_some() { "__atomic_exchange" } else { "__atomic_load" }, &pointers, 1);
        let old = node::load(cx, old);
        node::comma(cx, call, old, self.span)
    }

    fn store(self, cx: &mut Context, value: ExprId, order: Option<i128>) -> ExprId {
        let Some(word) = self.word else {
            let pointer = self.in_memory(cx, value);
            return self.library(cx, "__atomic_store", &[pointer], 1);
        };
        let intrinsic = if matches!(order, Some(RELAXED | RELEASE)) {
            Intrinsic::AtomicStoreRelease
        } else {
            Intrinsic::AtomicStore
        };
        self.intrinsic(cx, intrinsic, word, &[value], Type::VOID)
    }

    /// Gives whether the object held `expected`, a place that otherwise receives what it did hold.
    fn compare_exchange(self, cx: &mut Context, expected: ExprId, desired: ExprId) -> ExprId {
        let span = self.span;
        let Some(word) = self.word else {
            let pointers = [node::address(cx, expected, Type::VOID, span), self.in_memory(cx, desired)];
            return self.library(cx, "__atomic_compare_exchange", &pointers, 2);
        };
        let (desired, wanted) = (node::reusable(cx, desired), node::load(cx, expected));
        let wanted = self.recast(cx, wanted, word);
        let wanted = node::reusable(cx, wanted);
        let old = self.intrinsic(cx, Intrinsic::AtomicCompareSwap, word, &[wanted, desired], word);
        let old = node::reusable(cx, old);
        let (swapped, held) = (node::compare(cx, Comparison::Equal, old, wanted, span), self.recast(cx, old, self.ty));
        let (report, no) = (node::assign(cx, expected, held, span), node::truth(cx, false, span));
        let failure = node::comma(cx, report, no, span);
        let outcome = node::or(cx, swapped, failure, span);
        node::convert(cx, outcome, Type::BOOL)
    }

    fn update(self, cx: &mut Context, op: AtomicOp, yields: Yields, operand: ExprId, call: &Call) -> Option<ExprId> {
        let (Some(word), Some(_), Some(_)) =
            (Type::integer(self.size, false), cx.types.int_repr(self.ty), cx.types.int_repr(cx.ty(operand)))
        else {
            return call.misused(cx, "integers or pointers");
        };
        let operand = node::convert(cx, operand, word);
        let operand = node::reusable(cx, operand);
        let (combine, name) = match op {
            AtomicOp::Add | AtomicOp::Exchange => (BinaryOp::Add, "add"),
            AtomicOp::Subtract => (BinaryOp::Subtract, "sub"),
            AtomicOp::And => (BinaryOp::And, "and"),
            AtomicOp::Nand => (BinaryOp::And, "nand"),
            AtomicOp::Or => (BinaryOp::Or, "or"),
            AtomicOp::Xor => (BinaryOp::Xor, "xor"),
        };
        let mut result = if self.word.is_some() {
            self.intrinsic(cx, Intrinsic::AtomicUpdate(op), word, &[operand], word)
        } else {
            let (object, order) = (
                node::convert(cx, self.pointer, Type::VOID_POINTER),
                node::int(cx, SEQUENTIALLY_CONSISTENT, Type::INT, self.span),
            );
            library::call(cx, &format!("__atomic_fetch_{name}_16"), &[object, operand, order], self.span)
        };
        if yields == Yields::New {
            let ty = cx.types.promoted(word);
            let (old, operand) = (node::convert(cx, result, ty), node::convert(cx, operand, ty));
            result = node::binary(cx, combine, old, operand, ty, self.span);
            if op == AtomicOp::Nand {
                result = node::unary(cx, UnaryOp::Complement, result, self.span);
            }
        }
        Some(node::convert(cx, result, self.ty))
    }
}

fn viewed_as(cx: &mut Context, pointer: ExprId, ty: Type, span: Span) -> ExprId {
    let pointee = node::punning(cx, ty);
    let pointer_type = cx.types.pointer_to(pointee);
    let pointer = node::convert(cx, pointer, pointer_type);
    node::deref(cx, pointer, span)
}

/// Stores a result through the pointer that a generic form takes for it.
fn deliver(cx: &mut Context, object: Object, value: ExprId, pointer: ExprId, call: &Call) -> Option<ExprId> {
    let place = object.companion(cx, pointer, call)?;
    let store = node::assign(cx, place, value, call.span);
    Some(node::convert(cx, store, Type::VOID))
}

pub fn expand(cx: &mut Context, operation: Atomic, call: &Call) -> Option<ExprId> {
    let span = call.span;
    Some(match operation {
        Atomic::Load(Operands::Values) => {
            let [pointer] = call.leading_values(cx)?;
            Object::new(cx, pointer, call)?.fetch(cx, None)
        }
        Atomic::Load(Operands::Pointers) => {
            let [pointer, result] = call.leading_values(cx)?;
            let object = Object::new(cx, pointer, call)?;
            let value = object.fetch(cx, None);
            deliver(cx, object, value, result, call)?
        }
        Atomic::Store(operands) => {
            let [pointer, value, order] = call.values(cx)?;
            discard(cx, order);
            let object = Object::new(cx, pointer, call)?;
            let value = object.operand(cx, value, operands, call)?;
            object.store(cx, value, fold::int(cx, order))
        }
        Atomic::Exchange(Operands::Values) => {
            let [pointer, value] = call.leading_values(cx)?;
            let object = Object::new(cx, pointer, call)?;
            let value = object.operand(cx, value, Operands::Values, call)?;
            object.fetch(cx, Some(value))
        }
        Atomic::Exchange(Operands::Pointers) => {
            let [pointer, value, result] = call.leading_values(cx)?;
            let object = Object::new(cx, pointer, call)?;
            let value = object.operand(cx, value, Operands::Pointers, call)?;
            let old = object.fetch(cx, Some(value));
            deliver(cx, object, old, result, call)?
        }
        Atomic::CompareExchange(operands) => {
            let [pointer, expected, desired] = call.leading_values(cx)?;
            let object = Object::new(cx, pointer, call)?;
            let (expected, desired) =
                (object.companion(cx, expected, call)?, object.operand(cx, desired, operands, call)?);
            object.compare_exchange(cx, expected, desired)
        }
        Atomic::SwapGivingOld | Atomic::SwapGivingSuccess => {
            let [pointer, expected, desired] = call.leading_values(cx)?;
            let object = Object::new(cx, pointer, call)?;
            let (expected, desired) = (
                object.operand(cx, expected, Operands::Values, call)?,
                object.operand(cx, desired, Operands::Values, call)?,
            );
            let seen = node::new_local(cx, None, object.ty, span);
            let seen = node::local(cx, seen, span);
            let start = node::assign(cx, seen, expected, span);
            discard(cx, start);
            let (success, old) = (object.compare_exchange(cx, seen, desired), node::load(cx, seen));
            if let Atomic::SwapGivingOld = operation { node::comma(cx, success, old, span) } else { success }
        }
        Atomic::Update(op, yields) => {
            let [pointer, operand] = call.leading_values(cx)?;
            Object::new(cx, pointer, call)?.update(cx, op, yields, operand, call)?
        }
        Atomic::Release | Atomic::Clear => {
            let [pointer] = call.leading_values(cx)?;
            let (object, order) = match operation {
                Atomic::Clear => (Object::byte(cx, pointer, call)?, None),
                _ => (Object::new(cx, pointer, call)?, Some(RELEASE)),
            };
            let zero = node::truth(cx, false, span);
            let zero = object.operand(cx, zero, Operands::Values, call)?;
            object.store(cx, zero, order)
        }
        Atomic::TestAndSet => {
            let [pointer] = call.leading_values(cx)?;
            let one = node::int(cx, 1, Type::UNSIGNED_CHAR, span);
            let old = Object::byte(cx, pointer, call)?.fetch(cx, Some(one));
            node::convert(cx, old, Type::BOOL)
        }
        Atomic::ThreadFence => {
            call.leading_values(cx).map(|[]| node::intrinsic(cx, Intrinsic::Fence, &[], Type::VOID, span))?
        }
        Atomic::SignalFence => {
            call.leading_values(cx).map(|[]| node::intrinsic(cx, Intrinsic::CompilerBarrier, &[], Type::VOID, span))?
        }
        Atomic::AlwaysLockFree | Atomic::IsLockFree => {
            let [size, pointer] = call.values(cx)?;
            let known = match operation {
                Atomic::AlwaysLockFree => Some(constant::require_integer(cx, size, "an object's size")?),
                _ => fold::int(cx, size),
            };
            let has_instructions = known.map(|size| matches!(size, 1 | 2 | 4 | 8));
            let is_lock_free =
                has_instructions == Some(true) && known.is_some_and(|size| is_aligned(cx, pointer, size));
            if is_lock_free || has_instructions == Some(false) || matches!(operation, Atomic::AlwaysLockFree) {
                return Some(node::int(cx, is_lock_free.into(), Type::BOOL, span));
            }
            let pointer = node::convert(cx, pointer, Type::VOID_POINTER);
            library::call(cx, "__atomic_is_lock_free", &[size, pointer], span)
        }
    })
}

/// As in gcc, a constant stands for an address, and any other pointer is as aligned as its type says.
fn is_aligned(cx: &Context, mut pointer: ExprId, size: i128) -> bool {
    if let Some(address) = fold::int(cx, pointer) {
        return address % size == 0;
    }
    let pointee = |pointer| cx.types.pointee(cx.ty(pointer));
    if let ExprKind::Convert(inner) = cx.expr(pointer).kind
        && pointee(pointer).is_some_and(|ty| cx.types.is_void(ty))
    {
        pointer = inner;
    }
    pointee(pointer).is_some_and(|ty| i128::from(cx.types.align_of(ty)) >= size)
}
