//! The floating formats that Cranelift only moves about as `f128`. Arithmetic on the 80-bit format
//! is done by the target's helpers, and on the 128-bit one by libgcc.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::builder::Builder;
use super::value::{Scalar, integer_type};
use crate::ir::{Name, Routine};
use crate::sema::program::BinaryOp;
use crate::target::FloatFormat;
use crate::target::stub::Helper;

fn call(
    code: &mut Builder,
    format: FloatFormat,
    (extended, quad): (Helper, Routine),
    arguments: &[ir::Value],
    result: ir::Type,
) -> ir::Value {
    let name = if format == FloatFormat::X87 { Name::helper(extended) } else { Name::Routine(quad) };
    code.call_plain(name, arguments, &[result])[0]
}

pub fn binary(code: &mut Builder, op: BinaryOp, format: FloatFormat, left: ir::Value, right: ir::Value) -> ir::Value {
    let functions = match op {
        BinaryOp::Add => (Helper::ExtendedAdd, Routine::QuadAdd),
        BinaryOp::Subtract => (Helper::ExtendedSubtract, Routine::QuadSubtract),
        BinaryOp::Multiply => (Helper::ExtendedMultiply, Routine::QuadMultiply),
        _ => (Helper::ExtendedDivide, Routine::QuadDivide),
    };
    call(code, format, functions, &[left, right], types::F128)
}

/// `test` is a signed condition.
pub fn compare(code: &mut Builder, test: IntCC, format: FloatFormat, left: ir::Value, right: ir::Value) -> ir::Value {
    // The functions report unordered operands as greater, so only ask whether one is less.
    let (test, operands) = match test {
        IntCC::SignedGreaterThan | IntCC::SignedGreaterThanOrEqual => (test.swap_args(), [right, left]),
        _ => (test, [left, right]),
    };
    let functions = match test {
        IntCC::Equal | IntCC::NotEqual => (Helper::ExtendedEqual, Routine::QuadEqual),
        _ => (Helper::ExtendedCompare, Routine::QuadCompare),
    };
    let order = call(code, format, functions, &operands, types::I32);
    code.ins().icmp_imm_s(test, order, 0)
}

/// From `float`, `double` or a 64-bit integer.
pub fn convert_from(code: &mut Builder, format: FloatFormat, from: Scalar, value: ir::Value) -> ir::Value {
    let functions = match from {
        Scalar::Float(FloatFormat::Single) => (Helper::ExtendedFromSingle, Routine::QuadFromSingle),
        Scalar::Float(_) => (Helper::ExtendedFromDouble, Routine::QuadFromDouble),
        Scalar::LONG => (Helper::ExtendedFromSigned, Routine::QuadFromSigned),
        _ => (Helper::ExtendedFromUnsigned, Routine::QuadFromUnsigned),
    };
    call(code, format, functions, &[value], types::F128)
}

/// To `float`, `double` or a 64-bit integer.
pub fn convert_to(code: &mut Builder, format: FloatFormat, to: Scalar, value: ir::Value) -> ir::Value {
    let functions = match to {
        Scalar::Float(FloatFormat::Single) => (Helper::ExtendedToSingle, Routine::QuadToSingle),
        Scalar::Float(_) => (Helper::ExtendedToDouble, Routine::QuadToDouble),
        Scalar::LONG => (Helper::ExtendedToSigned, Routine::QuadToSigned),
        _ => (Helper::ExtendedToUnsigned, Routine::QuadToUnsigned),
    };
    call(code, format, functions, &[value], to.clif())
}

/// A value of any format as an integer, and the mask of its sign bit.
fn bits_and_sign(code: &mut Builder, format: FloatFormat, value: ir::Value) -> (ir::Value, ir::Value) {
    let ty = integer_type(format.bytes());
    let position = if format == FloatFormat::X87 { 79 } else { ty.bits() - 1 };
    (code.reinterpret(value, ty), code.constant(ty, 1 << position))
}

pub fn negate(code: &mut Builder, format: FloatFormat, value: ir::Value) -> ir::Value {
    let (bits, sign) = bits_and_sign(code, format, value);
    let flipped = code.ins().bxor(bits, sign);
    code.reinterpret(flipped, types::F128)
}

/// `magnitude` with the sign of `source`, or positive if there is none.
pub fn with_sign(
    code: &mut Builder,
    format: FloatFormat,
    magnitude: ir::Value,
    source: Option<ir::Value>,
) -> ir::Value {
    let (bits, sign) = bits_and_sign(code, format, magnitude);
    let mut differing = bits;
    if let Some(source) = source {
        let source = code.reinterpret(source, types::I128);
        differing = code.ins().bxor(bits, source);
    }
    let flip = code.ins().band(differing, sign);
    let result = code.ins().bxor(bits, flip);
    code.reinterpret(result, types::F128)
}

/// For any format. Gives an `i8` that is 0 or 1.
pub fn sign_bit(code: &mut Builder, format: FloatFormat, value: ir::Value) -> ir::Value {
    let (bits, sign) = bits_and_sign(code, format, value);
    let masked = code.ins().band(bits, sign);
    code.ins().icmp_imm_u(IntCC::NotEqual, masked, 0)
}
