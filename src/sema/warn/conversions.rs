//! Implicit conversions that may change a value.

use std::cmp::Ordering;

use super::range::{MAX_LEVELS, Range};
use super::wanted;
use crate::diagnostics::{Code, Diagnostic, codes};
use crate::sema::constant::{Float, fold};
use crate::sema::context::Context;
use crate::sema::program::{BinaryOp, ExprId, ExprKind};
use crate::sema::types::{IntRepr, Repr, Type, TypeKind};
use crate::source::Span;

/// Called for `value` and what an implicit conversion has made of it.
pub fn check(cx: &mut Context, value: ExprId, converted: ExprId) {
    if value == converted || check_overflow(cx, value, converted) {
        return;
    }
    let (from, to) = (cx.ty(value), cx.ty(converted));
    let code = match (cx.types.repr(from), cx.types.repr(to)) {
        (Repr::Int(source), Repr::Int(target)) if source.width <= target.width => codes::SIGN_CONVERSION,
        (Repr::Int(_), _) => codes::CONVERSION,
        (Repr::Float(_), _) => codes::FLOAT_CONVERSION,
        _ => return,
    };
    // The sign of an enumeration is the compiler's choice, not the user's.
    let is_enum = |ty| matches!(cx.types.kind(ty), TypeKind::Enum(_));
    if wanted(cx, code) && !is_enum(from) && !is_enum(to) && may_change(cx, value, converted) {
        report_change(cx, code, value, to);
    }
}

fn report_change(cx: &mut Context, code: Code, value: ExprId, to: Type) {
    let verb = if fold::is_constant(cx, value) { "changes" } else { "may change" };
    let part = if code == codes::SIGN_CONVERSION { "sign" } else { "value" };
    let message = format!("converting {} to {} {verb} the {part}", cx.show(cx.ty(value)), cx.show(to));
    cx.report(Diagnostic::new(code, cx.span(value), message).help("if that is meant, write a cast"));
}

/// Whether a constant was found not to fit.
fn check_overflow(cx: &mut Context, before: ExprId, after: ExprId) -> bool {
    let (Some(old), Some(new)) = (fold::int(cx, before), fold::int(cx, after)) else { return false };
    let Repr::Int(repr) = cx.types.repr(cx.ty(after)) else { return false };
    // A value that fits with the other signedness, or whose complement does, is taken for a bit pattern.
    let fits = |signed| IntRepr { signed, ..repr }.wrap(old) == old;
    let overflows = !fits(true) && !fits(false) && (old >= 0 || repr.signed) && wanted(cx, codes::CONSTANT_OVERFLOW);
    if overflows {
        let message = format!("{old} does not fit {} and becomes {new}", cx.show(cx.ty(after)));
        cx.diagnose(codes::CONSTANT_OVERFLOW, cx.span(before), message);
    }
    overflows
}

fn may_change(cx: &Context, value: ExprId, converted: ExprId) -> bool {
    let (from, to) = (cx.ty(value), cx.ty(converted));
    match (cx.types.repr(from), cx.types.repr(to)) {
        (Repr::Int(_), Repr::Int(_)) => Range::of_type(cx, to).is_some_and(|room| !fits(cx, value, room, MAX_LEVELS)),
        (Repr::Int(_), Repr::Float(format)) => {
            let is_exact = |bound| Float::from_int(bound, true, format).to_int(WIDEST) == bound;
            Range::of(cx, value, MAX_LEVELS).is_some_and(|range| !is_exact(range.low) || !is_exact(range.high))
        }
        (Repr::Float(format), Repr::Int(_)) => (fold::float(cx, value).zip(fold::int(cx, converted)))
            .is_none_or(|(old, new)| old.compare(Float::from_int(new, true, format)) != Some(Ordering::Equal)),
        (Repr::Float(source), Repr::Float(target)) => match fold::float(cx, value) {
            Some(old) => old.convert(target).convert(source).bits != old.bits,
            None => source.bytes() > target.bytes(),
        },
        _ => false,
    }
}

const WIDEST: IntRepr = IntRepr { bytes: 16, width: 128, signed: true };

/// As in gcc, arithmetic on operands that fit counts as fitting: nobody wants a cast in `c = c + 1`.
fn fits(cx: &Context, value: ExprId, room: Range, levels: u32) -> bool {
    let operand_fits = |operand| levels > 0 && fits(cx, operand, room, levels - 1);
    Range::of(cx, value, levels).is_none_or(|range| range.is_within(room))
        || match cx.expr(value).kind {
            ExprKind::Binary(BinaryOp::ShiftLeft | BinaryOp::ShiftRight, operand, _) | ExprKind::Unary(_, operand) => {
                operand_fits(operand)
            }
            ExprKind::Binary(_, left, right) => operand_fits(left) && operand_fits(right),
            _ => false,
        }
}

/// Called for numbers that are compared in the type `common`.
pub fn check_comparison(cx: &mut Context, operands: [ExprId; 2], common: Type, is_equality: bool, span: Span) {
    if !cx.types.is_integer(common) || cx.types.is_signed(common) || !wanted(cx, codes::SIGN_COMPARE) {
        return;
    }
    for [signed, other] in [operands, [operands[1], operands[0]]] {
        let range = |value| Range::of(cx, value, MAX_LEVELS);
        let (Some(own), Some(others), Some(whole)) = (range(signed), range(other), Range::of_type(cx, common)) else {
            return;
        };
        // A negative number becomes a huge one, which a small one never equals.
        if own.low < 0 && !(is_equality && others.high <= whole.high / 2) {
            let [a, b] = operands.map(|operand| cx.show(cx.ty(operand)));
            let message = format!("comparing {a} with {b}, which differ in sign");
            let label = format!("converted to {}, where a negative value becomes a very large one", cx.show(common));
            return cx.report(Diagnostic::new(codes::SIGN_COMPARE, span, message).label(cx.span(signed), label));
        }
    }
}
