//! Operators on complex values. A real operand has no imaginary part rather than a zero one, which
//! matters for infinities and the sign of zero (C17 G.5).

use cranelift_codegen::ir::{self, InstBuilder};

use super::builder::Builder;
use super::value::{Class, Scalar, Value};
use super::{Lowering, abi, arithmetic, convert};
use crate::ir::Routine;
use crate::sema::program::BinaryOp::{self, Add, Divide, Multiply, Subtract};
use crate::sema::program::{Comparison, UnaryOp};
use crate::target::FloatFormat;

fn parts(value: Value) -> (ir::Value, Option<ir::Value>) {
    match value {
        Value::Complex(real, imaginary) => (real, Some(imaginary)),
        _ => (value.scalar(), None),
    }
}

fn both_parts(code: &mut Builder, value: Value, part: Scalar) -> (ir::Value, ir::Value) {
    let (real, imaginary) = parts(value);
    (real, imaginary.unwrap_or_else(|| code.constant(part.clif(), 0)))
}

pub fn unary(code: &mut Builder, op: UnaryOp, part: Scalar, operand: Value) -> Value {
    let (real, imaginary) = both_parts(code, operand, part);
    let real = if op == UnaryOp::Negate { arithmetic::unary(code, op, part, real) } else { real };
    Value::Complex(real, arithmetic::unary(code, UnaryOp::Negate, part, imaginary))
}

pub fn compare(code: &mut Builder, test: Comparison, part: Scalar, left: Value, right: Value) -> ir::Value {
    let ((a, b), (c, d)) = (both_parts(code, left, part), both_parts(code, right, part));
    let (real, imaginary) = (arithmetic::compare(code, test, part, a, c), arithmetic::compare(code, test, part, b, d));
    if test == Comparison::Equal { code.ins().band(real, imaginary) } else { code.ins().bor(real, imaginary) }
}

pub fn binary(cx: &mut Lowering, op: BinaryOp, part: Scalar, left: Value, right: Value) -> Value {
    let apply = |cx: &mut Lowering, x, y| arithmetic::binary(cx, op, part, x, y);
    let (real, imaginary) = match (op, parts(left), parts(right)) {
        (Add | Subtract, (a, Some(b)), (c, Some(d))) => (apply(cx, a, c), apply(cx, b, d)),
        (Add | Subtract, (a, Some(b)), (c, None)) | (Add, (a, None), (c, Some(b))) => (apply(cx, a, c), b),
        (Subtract, (a, None), (c, Some(d))) => {
            (apply(cx, a, c), arithmetic::unary(&mut cx.code, UnaryOp::Negate, part, d))
        }
        (Multiply | Divide, (a, Some(b)), (c, None)) | (Multiply, (c, None), (a, Some(b))) => {
            (apply(cx, a, c), apply(cx, b, c))
        }
        _ => {
            let (left, right) = (both_parts(&mut cx.code, left, part), both_parts(&mut cx.code, right, part));
            match (op, part) {
                (Multiply, Scalar::Float(format)) => float_product(cx, format, left, right),
                (Multiply, _) => product(cx, part, left, right),
                (_, Scalar::Float(format)) => by_routine(cx, Divide, format, left, right),
                _ => integer_quotient(cx, part, left, right),
            }
        }
    };
    Value::Complex(real, imaginary)
}

type Parts = (ir::Value, ir::Value);

fn product(cx: &mut Lowering, part: Scalar, (a, b): Parts, (c, d): Parts) -> Parts {
    let [ac, bd, ad, bc] = [(a, c), (b, d), (a, d), (b, c)].map(|(x, y)| arithmetic::binary(cx, Multiply, part, x, y));
    (arithmetic::binary(cx, Subtract, part, ac, bd), arithmetic::binary(cx, Add, part, ad, bc))
}

/// The plain formula, unless it gives a NaN where libgcc can recover an infinity.
fn float_product(cx: &mut Lowering, format: FloatFormat, left: Parts, right: Parts) -> Parts {
    let part = Scalar::Float(format);
    let (real, imaginary) = product(cx, part, left, right);
    let (plain, recover, done) = (cx.code.block(), cx.code.block(), cx.code.block());
    let result = (cx.code.parameter(done, part.clif()), cx.code.parameter(done, part.clif()));
    let is_number = arithmetic::compare(&mut cx.code, Comparison::Equal, part, real, real);
    cx.code.branch(is_number, plain, recover);
    cx.code.enter(plain);
    cx.code.jump_with(done, &[real, imaginary]);
    cx.code.enter(recover);
    cx.code.mark_current_block_cold();
    let (real, imaginary) = by_routine(cx, Multiply, format, left, right);
    cx.code.jump_with(done, &[real, imaginary]);
    cx.code.enter(done);
    result
}

fn integer_quotient(cx: &mut Lowering, part: Scalar, left: Parts, (c, d): Parts) -> Parts {
    // Narrow parts are multiplied as `int`, as they would be in any other expression.
    let wide = if Scalar::INT.holds(part) { Scalar::INT } else { part };
    let [a, b, c, d] = [left.0, left.1, c, d].map(|x| convert::scalar(cx, x, part, wide));
    let [ac, bd, bc, ad, cc, dd] =
        [(a, c), (b, d), (b, c), (a, d), (c, c), (d, d)].map(|(x, y)| arithmetic::binary(cx, Multiply, wide, x, y));
    let norm = arithmetic::binary(cx, Add, wide, cc, dd);
    let [real, imaginary] = [(Add, ac, bd), (Subtract, bc, ad)].map(|(op, x, y)| {
        let numerator = arithmetic::binary(cx, op, wide, x, y);
        let quotient = arithmetic::binary(cx, Divide, wide, numerator, norm);
        convert::scalar(cx, quotient, wide, part)
    });
    (real, imaginary)
}

fn by_routine(cx: &mut Lowering, op: BinaryOp, format: FloatFormat, (a, b): Parts, (c, d): Parts) -> Parts {
    let (multiply, divide) = match format {
        FloatFormat::Single => (Routine::SingleComplexMultiply, Routine::SingleComplexDivide),
        FloatFormat::Double => (Routine::DoubleComplexMultiply, Routine::DoubleComplexDivide),
        FloatFormat::X87 => (Routine::ExtendedComplexMultiply, Routine::ExtendedComplexDivide),
        FloatFormat::Quad => (Routine::QuadComplexMultiply, Routine::QuadComplexDivide),
    };
    let part = Scalar::Float(format);
    let arguments = [a, b, c, d].map(|value| (Value::Scalar(value), Class::Scalar(part)));
    let result =
        abi::call_routine(cx, if op == Multiply { multiply } else { divide }, &arguments, Class::Complex(part));
    both_parts(&mut cx.code, result, part)
}
