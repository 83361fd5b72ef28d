//! Operators on scalars.

use cranelift_codegen::ir::condcodes::{FloatCC, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::builder::Builder;
use super::value::{Class, Scalar, Value};
use super::{Lowering, abi, bit_field, wide_float};
use crate::ir::Routine;
use crate::sema::program::{BinaryOp, Comparison, UnaryOp};
use crate::sema::types::IntRepr;
use crate::target::FloatFormat;

/// Extends a `_BitInt` through the bits that pad it. Other values have none.
pub fn wrap(code: &mut Builder, value: ir::Value, scalar: Scalar) -> ir::Value {
    match scalar {
        Scalar::Int(IntRepr { bytes, width, signed }) if width < bytes * 8 => {
            bit_field::extract(code, value, 0, width.into(), signed)
        }
        _ => value,
    }
}

pub fn unary(code: &mut Builder, op: UnaryOp, scalar: Scalar, operand: ir::Value) -> ir::Value {
    let result = match (op, scalar) {
        (_, Scalar::Float(FloatFormat::Single | FloatFormat::Double)) => code.ins().fneg(operand),
        (_, Scalar::Float(format)) => wide_float::negate(code, format, operand),
        (UnaryOp::Negate, _) => code.ins().ineg(operand),
        (UnaryOp::Complement, _) => code.ins().bnot(operand),
    };
    wrap(code, result, scalar)
}

pub fn binary(cx: &mut Lowering, op: BinaryOp, scalar: Scalar, left: ir::Value, right: ir::Value) -> ir::Value {
    let code = &mut cx.code;
    let result = match (scalar, op) {
        (Scalar::Float(format @ (FloatFormat::X87 | FloatFormat::Quad)), _) => {
            wide_float::binary(code, op, format, left, right)
        }
        (Scalar::Float(_), BinaryOp::Add) => code.ins().fadd(left, right),
        (Scalar::Float(_), BinaryOp::Subtract) => code.ins().fsub(left, right),
        (Scalar::Float(_), BinaryOp::Multiply) => code.ins().fmul(left, right),
        (Scalar::Float(_), _) => code.ins().fdiv(left, right),
        (_, BinaryOp::Add) => code.ins().iadd(left, right),
        (_, BinaryOp::Subtract) => code.ins().isub(left, right),
        (_, BinaryOp::Multiply) => code.ins().imul(left, right),
        (_, BinaryOp::And) => code.ins().band(left, right),
        (_, BinaryOp::Or) => code.ins().bor(left, right),
        (_, BinaryOp::Xor) => code.ins().bxor(left, right),
        (_, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) => {
            let count = if code.type_of(right) == types::I128 { code.ins().ireduce(types::I32, right) } else { right };
            match op {
                BinaryOp::ShiftLeft => code.ins().ishl(left, count),
                _ if scalar.is_signed() => code.ins().sshr(left, count),
                _ => code.ins().ushr(left, count),
            }
        }
        (_, BinaryOp::Divide | BinaryOp::Remainder) => divide(cx, op == BinaryOp::Remainder, scalar, left, right),
    };
    wrap(&mut cx.code, result, scalar)
}

fn divide(cx: &mut Lowering, remainder: bool, scalar: Scalar, left: ir::Value, right: ir::Value) -> ir::Value {
    let signed = scalar.is_signed();
    if scalar.bytes() == 16 {
        let routine = match (remainder, signed) {
            (false, true) => Routine::DivideSigned128,
            (false, false) => Routine::DivideUnsigned128,
            (true, true) => Routine::RemainderSigned128,
            (true, false) => Routine::RemainderUnsigned128,
        };
        let class = Class::Scalar(scalar);
        return abi::call_routine(cx, routine, &[(Value::Scalar(left), class), (Value::Scalar(right), class)], class)
            .scalar();
    }
    let code = &mut cx.code;
    let power_of_two = code.known(right).filter(|divisor| divisor.is_power_of_two());
    match (remainder, signed, power_of_two) {
        (false, true, _) => code.ins().sdiv(left, right),
        (true, true, _) => code.ins().srem(left, right),
        (false, false, Some(divisor)) => code.ins().ushr_imm_u(left, i64::from(divisor.ilog2())),
        (true, false, Some(divisor)) => code.ins().band_imm_u(left, (divisor - 1) as i64),
        (false, false, None) => code.ins().udiv(left, right),
        (true, false, None) => code.ins().urem(left, right),
    }
}

/// For signed integers, and for floats.
pub fn condition_codes(test: Comparison) -> (IntCC, FloatCC) {
    match test {
        Comparison::Equal => (IntCC::Equal, FloatCC::Equal),
        Comparison::NotEqual => (IntCC::NotEqual, FloatCC::NotEqual),
        Comparison::Less => (IntCC::SignedLessThan, FloatCC::LessThan),
        Comparison::LessEqual => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Comparison::Greater => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        Comparison::GreaterEqual => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
    }
}

/// Gives an `i8` that is 0 or 1.
pub fn compare(code: &mut Builder, test: Comparison, scalar: Scalar, left: ir::Value, right: ir::Value) -> ir::Value {
    let (signed, float) = condition_codes(test);
    match scalar {
        Scalar::Float(FloatFormat::Single | FloatFormat::Double) => code.ins().fcmp(float, left, right),
        Scalar::Float(format) => wide_float::compare(code, signed, format, left, right),
        _ => code.ins().icmp(if scalar.is_signed() { signed } else { signed.unsigned() }, left, right),
    }
}

pub fn compare_with_zero(code: &mut Builder, test: Comparison, scalar: Scalar, value: ir::Value) -> ir::Value {
    let zero = code.constant(scalar.clif(), 0);
    compare(code, test, scalar, value, zero)
}
