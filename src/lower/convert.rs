//! Conversions by value.

use cranelift_codegen::ir::{self, InstBuilder, types};

use super::value::{Class, Scalar, Value};
use super::{Lowering, abi, arithmetic, complex, vector, wide_float};
use crate::ir::Routine;
use crate::sema::program::Comparison;
use crate::target::FloatFormat::{self, Double, Quad, Single, X87};

pub fn value(cx: &mut Lowering, value: Value, from: Class, to: Class) -> Value {
    match (value, from, to) {
        _ if from == to => value,
        (_, _, Class::Void) => Value::Void,
        (Value::Scalar(real), Class::Scalar(from), Class::Scalar(to)) => Value::Scalar(scalar(cx, real, from, to)),
        (Value::Scalar(real), Class::Scalar(from), Class::Complex(to)) => {
            Value::Complex(scalar(cx, real, from, to), cx.code.constant(to.clif(), 0))
        }
        (Value::Complex(real, imaginary), Class::Complex(from), Class::Complex(to)) => {
            Value::Complex(scalar(cx, real, from, to), scalar(cx, imaginary, from, to))
        }
        (Value::Complex(..), Class::Complex(part), Class::Scalar(Scalar::Bool)) => {
            let zero = Value::Scalar(cx.code.constant(part.clif(), 0));
            Value::Scalar(complex::compare(&mut cx.code, Comparison::NotEqual, part, value, zero))
        }
        (Value::Complex(real, _), Class::Complex(from), Class::Scalar(to)) => Value::Scalar(scalar(cx, real, from, to)),
        (_, Class::Memory(from), Class::Memory(to)) => vector::convert(cx, value, from, to),
        _ => unreachable!("there is no conversion from {from:?} to {to:?}"),
    }
}

pub fn scalar(cx: &mut Lowering, value: ir::Value, from: Scalar, to: Scalar) -> ir::Value {
    match (from, to) {
        _ if from == to => value,
        (_, Scalar::Bool) => arithmetic::compare_with_zero(&mut cx.code, Comparison::NotEqual, from, value),
        (Scalar::Float(from), Scalar::Float(to)) => between_floats(cx, value, from, to),
        (Scalar::Float(from), _) => float_to_integer(cx, value, from, to),
        (_, Scalar::Float(to)) => integer_to_float(cx, value, from, to),
        _ => {
            let resized = cx.code.resize(value, to.clif(), from.is_signed());
            if to.holds(from) { resized } else { arithmetic::wrap(&mut cx.code, resized, to) }
        }
    }
}

fn by_routine(cx: &mut Lowering, routine: Routine, value: ir::Value, from: Scalar, to: Scalar) -> ir::Value {
    abi::call_routine(cx, routine, &[(Value::Scalar(value), Class::Scalar(from))], Class::Scalar(to)).scalar()
}

fn between_floats(cx: &mut Lowering, value: ir::Value, from: FloatFormat, to: FloatFormat) -> ir::Value {
    let (source, result) = (Scalar::Float(from), Scalar::Float(to));
    match (from, to) {
        (Single, Double) => cx.code.ins().fpromote(types::F64, value),
        (Double, Single) => cx.code.ins().fdemote(types::F32, value),
        (Single | Double, _) => wide_float::convert_from(&mut cx.code, to, source, value),
        (_, Single | Double) => wide_float::convert_to(&mut cx.code, from, result, value),
        (X87, _) => by_routine(cx, Routine::QuadFromExtended, value, source, result),
        (Quad, _) => by_routine(cx, Routine::QuadToExtended, value, source, result),
    }
}

/// The integer type, among those that floats convert to and from directly, that can stand for `integer`.
fn carrier(integer: Scalar, format: FloatFormat) -> Scalar {
    match format {
        Single | Double if Scalar::INT.holds(integer) => Scalar::INT,
        _ if Scalar::LONG.holds(integer) => Scalar::LONG,
        _ => Scalar::integer(integer.bytes() as u8, integer.is_signed()),
    }
}

fn integer_to_float(cx: &mut Lowering, value: ir::Value, from: Scalar, to: FloatFormat) -> ir::Value {
    let (through, result) = (carrier(from, to), Scalar::Float(to));
    let value = scalar(cx, value, from, through);
    if through.bytes() == 16 {
        let (signed, unsigned) = match to {
            Single => (Routine::SingleFromSigned128, Routine::SingleFromUnsigned128),
            Double => (Routine::DoubleFromSigned128, Routine::DoubleFromUnsigned128),
            X87 => (Routine::ExtendedFromSigned128, Routine::ExtendedFromUnsigned128),
            Quad => (Routine::QuadFromSigned128, Routine::QuadFromUnsigned128),
        };
        return by_routine(cx, if through.is_signed() { signed } else { unsigned }, value, through, result);
    }
    match to {
        X87 | Quad => wide_float::convert_from(&mut cx.code, to, through, value),
        _ if through.is_signed() => cx.code.ins().fcvt_from_sint(result.clif(), value),
        _ => cx.code.ins().fcvt_from_uint(result.clif(), value),
    }
}

fn float_to_integer(cx: &mut Lowering, value: ir::Value, from: FloatFormat, to: Scalar) -> ir::Value {
    let through = carrier(to, from);
    let converted = match from {
        _ if through.bytes() == 16 => {
            let (signed, unsigned) = match from {
                Single => (Routine::SingleToSigned128, Routine::SingleToUnsigned128),
                Double => (Routine::DoubleToSigned128, Routine::DoubleToUnsigned128),
                X87 => (Routine::ExtendedToSigned128, Routine::ExtendedToUnsigned128),
                Quad => (Routine::QuadToSigned128, Routine::QuadToUnsigned128),
            };
            by_routine(cx, if through.is_signed() { signed } else { unsigned }, value, Scalar::Float(from), through)
        }
        X87 | Quad => wide_float::convert_to(&mut cx.code, from, through, value),
        // The plain forms trap out of range, where programs expect just an unspecified value.
        _ if through.is_signed() => cx.code.ins().fcvt_to_sint_sat(through.clif(), value),
        _ => cx.code.ins().fcvt_to_uint_sat(through.clif(), value),
    };
    scalar(cx, converted, through, to)
}
