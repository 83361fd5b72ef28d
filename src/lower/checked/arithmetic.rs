//! Checks of integer operators, and of conversions from floating types.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};
use rustc_apfloat::ieee::{Double, Quad, Single, X87DoubleExtended};
use rustc_apfloat::{Float, Round};
use smallvec::smallvec;

use super::{fail_if, words_of};
use crate::ir::Note;
use crate::lower::value::Scalar;
use crate::lower::{Lowering, arithmetic, convert, overflow};
use crate::sema::program::{BinaryOp, Comparison, ExprId, ExprKind};
use crate::sema::types::IntRepr;
use crate::target::FloatFormat;

fn least(repr: IntRepr) -> i128 {
    -1 << (repr.width - 1)
}

/// Compares `value` with a constant of its own type.
fn is(cx: &mut Lowering, value: ir::Value, test: IntCC, constant: i128) -> ir::Value {
    let constant = cx.code.constant(cx.code.type_of(value), constant as u128);
    cx.code.ins().icmp(test, value, constant)
}

fn known(cx: &Lowering, value: ir::Value, repr: IntRepr) -> Option<i128> {
    cx.code.known(value).map(|bits| repr.wrap(bits.into()))
}

/// Atomic arithmetic wraps (C17 7.17.7.5p3).
fn may_overflow(cx: &Lowering, repr: IntRepr) -> bool {
    repr.signed && !cx.program.semantics.wrapv && !cx.update.is_some_and(|update| update.is_atomic)
}

/// Checks and computes the operation `id`, whose operands have these values.
pub fn binary(cx: &mut Lowering, id: ExprId, left: ir::Value, right: ir::Value) -> ir::Value {
    let ExprKind::Binary(op, _, right_operand) = cx.expr(id).kind else { unreachable!("the caller has checked") };
    let (scalar, right_scalar) = (cx.scalar_of(id), cx.scalar_of(right_operand));
    let both = |cx: &mut Lowering| words_of(cx, &[(left, scalar), (right, right_scalar)]);
    match (op, scalar) {
        (BinaryOp::ShiftLeft | BinaryOp::ShiftRight, Scalar::Int(repr))
            if cx.code.known(right).is_none_or(|count| count >= repr.width.into()) =>
        {
            let too_far = is(cx, right, IntCC::UnsignedGreaterThanOrEqual, repr.width.into());
            fail_if(cx, too_far, id, Note::Shift(id), both);
        }
        (BinaryOp::Divide | BinaryOp::Remainder, Scalar::Int(repr)) => {
            let divisor = known(cx, right, repr);
            if divisor.is_none_or(|divisor| divisor == 0) {
                let by_zero = is(cx, right, IntCC::Equal, 0);
                fail_if(cx, by_zero, id, Note::DivisionByZero(id), both);
            }
            if repr.signed && divisor.is_none_or(|divisor| divisor == -1) {
                let (is_least, by_minus_one) =
                    (is(cx, left, IntCC::Equal, least(repr)), is(cx, right, IntCC::Equal, -1));
                let overflows = cx.code.ins().band(is_least, by_minus_one);
                fail_if(cx, overflows, id, Note::Overflow(id), both);
            }
        }
        (BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, Scalar::Int(repr)) if may_overflow(cx, repr) => {
            let step = known(cx, right, repr).filter(|_| op != BinaryOp::Multiply);
            let Some(step) = step.map(|step| if op == BinaryOp::Add { step } else { -step }) else {
                let (result, overflows) = overflow::wrapped(cx, op, [(left, scalar), (right, scalar)], scalar, true);
                fail_if(cx, overflows, id, Note::Overflow(id), both);
                return result;
            };
            // A plain comparison, which the optimiser can often decide from a loop's own test.
            let overflows = match step {
                0.. => is(cx, left, IntCC::SignedGreaterThan, !least(repr) - step),
                _ => is(cx, left, IntCC::SignedLessThan, least(repr) - step),
            };
            fail_if(cx, overflows, id, Note::Overflow(id), both);
        }
        _ => {}
    }
    arithmetic::binary(cx, op, scalar, left, right)
}

/// `id` negates `operand`.
pub fn negation(cx: &mut Lowering, id: ExprId, operand: ir::Value) {
    if let scalar @ Scalar::Int(repr) = cx.scalar_of(id)
        && may_overflow(cx, repr)
    {
        let overflows = is(cx, operand, IntCC::Equal, least(repr));
        fail_if(cx, overflows, id, Note::Overflow(id), |cx| words_of(cx, &[(operand, scalar)]));
    }
}

/// `id` converts `value`. Only the integral part has to fit (C17 6.3.1.4p1).
pub fn float_to_integer(cx: &mut Lowering, id: ExprId, value: ir::Value, format: FloatFormat, to: IntRepr) {
    let bounds = match format {
        FloatFormat::Single => nearest_outside::<Single>(to),
        FloatFormat::Double => nearest_outside::<Double>(to),
        FloatFormat::X87 => nearest_outside::<X87DoubleExtended>(to),
        FloatFormat::Quad => nearest_outside::<Quad>(to),
    };
    let from = Scalar::Float(format);
    let [below, above] = bounds.map(|bits| cx.code.constant(from.clif(), bits));
    let is_above = arithmetic::compare(&mut cx.code, Comparison::Greater, from, value, below);
    let is_below = arithmetic::compare(&mut cx.code, Comparison::Less, from, value, above);
    let fits = cx.code.ins().band(is_above, is_below);
    let does_not_fit = cx.code.ins().bxor_imm_u(fits, 1);
    fail_if(cx, does_not_fit, id, Note::FloatRange(id), |cx| {
        let double = convert::scalar(cx, value, from, Scalar::Float(FloatFormat::Double));
        smallvec![cx.code.reinterpret(double, types::I64)]
    });
}

/// The bits of the greatest value that is too small for `integer`, and of the least that is too large.
fn nearest_outside<F: Float>(integer: IntRepr) -> [u128; 2] {
    let one = F::from_u128(1).value;
    let above = one.scalbn(i32::from(integer.width) - i32::from(integer.signed));
    let least = if integer.signed { -above } else { F::ZERO };
    [least.sub_r(one, Round::TowardNegative).value.to_bits(), above.to_bits()]
}
