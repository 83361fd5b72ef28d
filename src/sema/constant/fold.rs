//! Each operation on constant operands. `None` leaves the operation to run time.

use std::cmp::Ordering;

use rustc_apfloat::Status;

use super::{Float, address, complex};
use crate::diagnostics::codes;
use crate::sema::context::{Context, Evaluation};
use crate::sema::node;
use crate::sema::program::{BinaryOp, Comparison, Definition, ExprId, ExprKind, StaticData, UnaryOp};
use crate::sema::types::{IntRepr, Repr, Type, TypeKind};
use crate::source::Span;

/// The bit pattern of a real or pointer constant.
pub fn bits(cx: &Context, value: ExprId) -> Option<u128> {
    match cx.body.exprs[value].kind {
        ExprKind::Constant(bits) => Some(bits.into()),
        ExprKind::WideConstant(id) => Some(cx.body.constants[id]),
        _ => None,
    }
}

pub fn int(cx: &Context, value: ExprId) -> Option<i128> {
    let bits = bits(cx, value)?;
    Some(cx.types.int_repr(cx.ty(value))?.wrap(bits as i128))
}

pub fn float(cx: &Context, value: ExprId) -> Option<Float> {
    let bits = bits(cx, value)?;
    match cx.types.kind(cx.ty(value)) {
        TypeKind::Float(kind) => Some(Float { format: cx.types.float_format(kind), bits }),
        _ => None,
    }
}

pub fn complex_parts(cx: &Context, value: ExprId) -> Option<(ExprId, ExprId)> {
    match cx.expr(value).kind {
        ExprKind::MakeComplex(real, imaginary) => bits(cx, real).and(bits(cx, imaginary)).map(|_| (real, imaginary)),
        _ => None,
    }
}

pub fn is_constant(cx: &Context, value: ExprId) -> bool {
    bits(cx, value).is_some() || complex_parts(cx, value).is_some()
}

/// The halves of a real or complex constant.
fn as_complex(cx: &mut Context, value: ExprId) -> Option<(ExprId, ExprId)> {
    complex_parts(cx, value).or_else(|| bits(cx, value).map(|_| (value, node::zero(cx, cx.ty(value), cx.span(value)))))
}

pub fn truth(cx: &Context, value: ExprId) -> Option<bool> {
    if let Some(bits) = bits(cx, value) {
        return Some(float(cx, value).map_or(bits != 0, |value| !value.is_zero()));
    }
    if let Some((real, imaginary)) = complex_parts(cx, value) {
        return Some(truth(cx, real)? || truth(cx, imaginary)?);
    }
    if !matches!(cx.evaluation, Evaluation::Now | Evaluation::ForInteger) {
        return None;
    }
    if let ExprKind::AddressOf(place) = cx.expr(value).kind
        && let ExprKind::Local(_) = cx.expr(node::whole(cx, place)).kind
    {
        return Some(true);
    }
    let base = address::of_value(cx, value)?.base?;
    (!cx.globals.is_weak(base)).then_some(true)
}

/// Whether an operation that raises these exceptions must be left to run time, where the program can see them.
fn is_observable(cx: &Context, exceptions: Status) -> bool {
    match cx.evaluation {
        Evaluation::Now | Evaluation::ForInteger => false,
        _ if cx.unit.semantics.fenv_access => exceptions != Status::OK,
        // The machine's NaN has a sign of its own, too.
        _ => exceptions.intersects(Status::INVALID_OP | Status::DIV_BY_ZERO | Status::OVERFLOW),
    }
}

pub fn conversion(cx: &mut Context, value: ExprId, ty: Type, span: Span) -> Option<ExprId> {
    let target = cx.types.repr(ty);
    if target == Repr::Bool {
        return truth(cx, value).map(|holds| node::int(cx, holds.into(), ty, span));
    }
    if !is_constant(cx, value) {
        return None;
    }
    if let Repr::Complex(part) = target {
        let (real, imaginary) = as_complex(cx, value)?;
        let halves = ExprKind::MakeComplex(node::convert(cx, real, part), node::convert(cx, imaginary, part));
        return Some(node::make(cx, halves, ty, span));
    }
    let value = complex_parts(cx, value).map_or(value, |(real, _)| real);
    let (converted, is_exact) = match (target, float(cx, value)) {
        (Repr::Int(repr), Some(from)) => return Some(node::int(cx, from.to_int(repr), ty, span)),
        (Repr::Int(_), None) => return Some(node::int(cx, int(cx, value)?, ty, span)),
        (Repr::Float(format), Some(from)) => {
            let converted = from.convert(format);
            (converted, converted.is_same(from))
        }
        (Repr::Float(format), None) => {
            let (number, repr) = (int(cx, value)?, cx.types.int_repr(cx.ty(value))?);
            let converted = Float::from_int(number, repr.signed, format);
            (converted, converted.to_int(repr) == number)
        }
        _ => return None,
    };
    (is_exact || !is_observable(cx, Status::INEXACT)).then(|| node::float(cx, converted, ty, span))
}

pub fn unary(cx: &mut Context, op: UnaryOp, operand: ExprId, span: Span) -> Option<ExprId> {
    let ty = cx.ty(operand);
    if let Some((real, imaginary)) = complex_parts(cx, operand) {
        let real = if op == UnaryOp::Negate { unary(cx, op, real, span)? } else { real };
        let imaginary = unary(cx, UnaryOp::Negate, imaginary, span)?;
        return Some(node::complex(cx, real, imaginary, span));
    }
    if let Some(value) = float(cx, operand) {
        return Some(node::float(cx, value.with_sign(!value.is_negative()), ty, span));
    }
    let value = int(cx, operand)?;
    Some(node::int(cx, if op == UnaryOp::Negate { value.wrapping_neg() } else { !value }, ty, span))
}

pub fn binary(cx: &mut Context, op: BinaryOp, left: ExprId, right: ExprId, ty: Type, span: Span) -> Option<ExprId> {
    if !is_constant(cx, right) || !is_constant(cx, left) {
        let is_difference = cx.evaluation == Evaluation::Now && op == BinaryOp::Subtract;
        let bytes = is_difference.then(|| address::distance(cx, left, right)).flatten()?;
        return Some(node::int(cx, bytes.into(), ty, span));
    }
    match cx.types.repr(ty) {
        Repr::Int(repr) => {
            let (a, b) = (int(cx, left)?, int(cx, right)?);
            let exact = integer(op, a, b, repr)?;
            let can_overflow = matches!(op, BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide);
            if repr.signed && can_overflow && repr.wrap(exact) != exact && cx.evaluation != Evaluation::Never {
                let message = format!("this overflows {}: {exact} becomes {}", cx.show(ty), repr.wrap(exact));
                cx.diagnose(codes::CONSTANT_OVERFLOW, span, message);
            }
            Some(node::int(cx, exact, ty, span))
        }
        Repr::Float(_) => {
            let (result, exceptions) = float(cx, left)?.binary(op, float(cx, right)?)?;
            (!is_observable(cx, exceptions)).then(|| node::float(cx, result, ty, span))
        }
        Repr::Complex(part) => complex(cx, op, left, right, part, span),
        _ => None,
    }
}

/// The result before it is wrapped, unless the operation is undefined.
fn integer(op: BinaryOp, a: i128, b: i128, repr: IntRepr) -> Option<i128> {
    let count = u32::try_from(b).ok().filter(|&count| count < repr.width.into());
    Some(match op {
        BinaryOp::Add => a.wrapping_add(b),
        BinaryOp::Subtract => a.wrapping_sub(b),
        BinaryOp::Multiply => a.wrapping_mul(b),
        BinaryOp::Divide | BinaryOp::Remainder if b == 0 => return None,
        BinaryOp::Divide if repr.signed => a.wrapping_div(b),
        BinaryOp::Divide => (a as u128 / b as u128) as i128,
        BinaryOp::Remainder if repr.signed => a.wrapping_rem(b),
        BinaryOp::Remainder => (a as u128 % b as u128) as i128,
        BinaryOp::And => a & b,
        BinaryOp::Or => a | b,
        BinaryOp::Xor => a ^ b,
        // As in gcc, a constant shifted too far loses all its bits.
        BinaryOp::ShiftLeft | BinaryOp::ShiftRight if b < 0 => return None,
        BinaryOp::ShiftLeft => count.map_or(0, |count| a << count),
        BinaryOp::ShiftRight if repr.signed => a >> count.unwrap_or(127),
        BinaryOp::ShiftRight => count.map_or(0, |count| (a as u128 >> count) as i128),
    })
}

fn complex(cx: &mut Context, op: BinaryOp, left: ExprId, right: ExprId, part: Type, span: Span) -> Option<ExprId> {
    use BinaryOp::{Add, Divide, Multiply, Subtract};
    let (left_is_real, right_is_real) = (bits(cx, left).is_some(), bits(cx, right).is_some());
    let ((a, b), (c, d)) = (as_complex(cx, left)?, as_complex(cx, right)?);
    let step = |cx: &mut Context, op, x, y| binary(cx, op, x, y, part, span);
    // A real operand has no imaginary part, not even a zero one, which matters for signs and infinities.
    let (real, imaginary) = match op {
        Add | Subtract if right_is_real => (step(cx, op, a, c)?, b),
        Add if left_is_real => (step(cx, op, a, c)?, d),
        Subtract if left_is_real => (step(cx, op, a, c)?, unary(cx, UnaryOp::Negate, d, span)?),
        Add | Subtract => (step(cx, op, a, c)?, step(cx, op, b, d)?),
        _ if right_is_real => (step(cx, op, a, c)?, step(cx, op, b, c)?),
        Multiply if left_is_real => (step(cx, op, a, c)?, step(cx, op, a, d)?),
        _ if cx.evaluation != Evaluation::Now => return None,
        _ if cx.types.is_float(part) => {
            let [real, imaginary] =
                complex::binary(op, [float(cx, a)?, float(cx, b)?], [float(cx, c)?, float(cx, d)?])?;
            (node::float(cx, real, part, span), node::float(cx, imaginary, part, span))
        }
        _ => {
            let products = |cx: &mut Context, join, [p, q, r, s]: [ExprId; 4]| {
                let (first, second) = (step(cx, Multiply, p, q)?, step(cx, Multiply, r, s)?);
                step(cx, join, first, second)
            };
            if op == Multiply {
                (products(cx, Subtract, [a, c, b, d])?, products(cx, Add, [a, d, b, c])?)
            } else {
                let norm = products(cx, Add, [c, c, d, d])?;
                let (real, imaginary) = (products(cx, Add, [a, c, b, d])?, products(cx, Subtract, [b, c, a, d])?);
                (step(cx, Divide, real, norm)?, step(cx, Divide, imaginary, norm)?)
            }
        }
    };
    Some(node::complex(cx, real, imaginary, span))
}

pub fn comparison(cx: &Context, comparison: Comparison, left: ExprId, right: ExprId) -> Option<bool> {
    let order = ordering(cx, left, right)?;
    Some(match comparison {
        Comparison::Equal => order == Some(Ordering::Equal),
        Comparison::NotEqual => order != Some(Ordering::Equal),
        Comparison::Less => order.is_some_and(Ordering::is_lt),
        Comparison::LessEqual => order.is_some_and(Ordering::is_le),
        Comparison::Greater => order.is_some_and(Ordering::is_gt),
        Comparison::GreaterEqual => order.is_some_and(Ordering::is_ge),
    })
}

/// The inner `None` means unequal but unordered.
fn ordering(cx: &Context, left: ExprId, right: ExprId) -> Option<Option<Ordering>> {
    if let (Some(b), Some(a)) = (int(cx, right), int(cx, left)) {
        return Some(Some(if cx.types.is_signed(cx.ty(left)) { a.cmp(&b) } else { (a as u128).cmp(&(b as u128)) }));
    }
    if let (Some(a), Some(b)) = (float(cx, left), float(cx, right)) {
        return Some(a.compare(b));
    }
    if let (Some((a, b)), Some((c, d))) = (complex_parts(cx, left), complex_parts(cx, right)) {
        let equal = Some(Ordering::Equal);
        return Some(if ordering(cx, a, c)? == equal && ordering(cx, b, d)? == equal { equal } else { None });
    }
    if cx.evaluation != Evaluation::Now || !cx.types.is_pointer(cx.ty(left)) {
        return None;
    }
    match address::distance(cx, left, right) {
        Some(bytes) => Some(Some(bytes.cmp(&0))),
        None => Some(Some(truth(cx, left)?.cmp(&truth(cx, right)?))).filter(|order| *order != Some(Ordering::Equal)),
    }
}

pub fn pointer_add(cx: &mut Context, pointer: ExprId, count: ExprId, span: Span) -> Option<ExprId> {
    let sum = int(cx, pointer)? + int(cx, count)? * i128::from(address::stride(cx, pointer)?);
    Some(node::int(cx, sum, cx.ty(pointer), span))
}

/// `&((T *)0)->member`, the old way to write `offsetof`.
pub fn absolute_address(cx: &mut Context, place: ExprId, ty: Type, span: Span) -> Option<ExprId> {
    let ExprKind::Deref(pointer) = cx.expr(node::whole(cx, place)).kind else { return None };
    bits(cx, pointer)?;
    Some(node::int(cx, address::of_place(cx, place)?.offset.into(), ty, span))
}

/// The contents of the object that `place` lies in, and the offset of `place`, if they can be read
/// now: a `constexpr` object's always and, as in gcc, a `const` one's in a static initialiser.
pub fn known_contents<'c>(cx: &'c Context, place: ExprId) -> Option<(&'c StaticData, u64)> {
    if cx.evaluation != Evaluation::Now {
        let ExprKind::Global(id) = cx.expr(node::whole(cx, place)).kind else { return None };
        cx.globals.facts[id].is_constexpr.then_some(())?;
    }
    let address = address::of_place(cx, place)?;
    let (global, is_weak) = (&cx.globals.table[address.base?], cx.globals.is_weak(address.base?));
    let Definition::Object(data) = &global.definition else { return None };
    let offset = u64::try_from(address.offset).ok()?;
    let ty = cx.ty(place);
    let is_fixed = (data.read_only || global.name.is_none()) && !is_weak && !ty.is_volatile();
    (is_fixed && offset + cx.types.size_of(ty)? <= data.size).then_some((data, offset))
}

pub fn load(cx: &mut Context, place: ExprId) -> Option<ExprId> {
    if cx.evaluation != Evaluation::Now && !cx.globals.has_constexpr {
        return None;
    }
    let (ty, span) = (cx.ty(place).unqualified(), cx.span(place));
    if let ExprKind::Temporary(_, crate::sema::program::Init::Value(value)) = cx.expr(place).kind {
        return (cx.evaluation == Evaluation::Now).then_some(value);
    }
    let (data, offset) = known_contents(cx, place)?;
    let size = cx.types.size_of(cx.types.real_type(ty))?;
    let later = &data.relocations[data.relocations.partition_point(|at| at.offset + 8 <= offset)..];
    if let Some(&relocation) = later.first().filter(|at| at.offset < offset + size) {
        (relocation.offset == offset && cx.types.is_pointer(ty)).then_some(())?;
        let target = node::global(cx, relocation.target, cx.globals.table[relocation.target].ty, span);
        let start = node::address(cx, target, Type::CHAR, span);
        let addend = node::int(cx, relocation.addend.into(), Type::PTRDIFF, span);
        let pointer = node::pointer_add(cx, start, addend, span);
        return Some(node::convert(cx, pointer, ty));
    }
    let read = |at: u64, count: u64| {
        let byte = |index| u128::from(data.bytes.get((at + index) as usize).copied().unwrap_or(0));
        (0..count.min(16)).fold(0, |bits, index| bits | byte(index) << (8 * index))
    };
    let scalar = |cx: &mut Context, bits: u128, ty: Type| match cx.types.repr(ty) {
        Repr::Bool | Repr::Int(_) => Some(node::int(cx, bits as i128, ty, span)),
        Repr::Float(format) => Some(node::float(cx, Float { format, bits }, ty, span)),
        _ => None,
    };
    if let Some(range) = node::field(cx, place).and_then(|field| field.bits) {
        let field = IntRepr { width: range.width, ..cx.types.int_repr(ty)? };
        let value = field.wrap((read(offset, 16) >> range.start) as i128);
        return Some(node::int(cx, value, if range.width < 32 { Type::INT } else { ty }, span));
    }
    let (first, second) = (read(offset, size), read(offset + size, size));
    match cx.types.kind(ty) {
        TypeKind::Complex(part) => {
            let (real, imaginary) = (scalar(cx, first, part)?, scalar(cx, second, part)?);
            Some(node::complex(cx, real, imaginary, span))
        }
        _ => scalar(cx, first, ty),
    }
}
