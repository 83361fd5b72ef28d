//! Floating arithmetic in the target's formats, whatever the host's are.

use std::cmp::Ordering;

use rustc_apfloat::ieee::{Double, Quad, Single, X87DoubleExtended};
use rustc_apfloat::{Float as _, FloatConvert, Round, Status};

use crate::sema::program::BinaryOp;
use crate::sema::types::IntRepr;
use crate::target::FloatFormat;

#[derive(Clone, Copy, Debug)]
pub struct Float {
    pub format: FloatFormat,
    pub bits: u128,
}

/// Evaluates `$body` with `$soft` naming the software type for `$format`.
macro_rules! in_format {
    ($format:expr, $soft:ident => $body:expr) => {
        match $format {
            FloatFormat::Single => in_format!(@ Single, $soft, $body),
            FloatFormat::Double => in_format!(@ Double, $soft, $body),
            FloatFormat::X87 => in_format!(@ X87DoubleExtended, $soft, $body),
            FloatFormat::Quad => in_format!(@ Quad, $soft, $body),
        }
    };
    (@ $real:ty, $soft:ident, $body:expr) => {{
        type $soft = $real;
        $body
    }};
}

impl Float {
    /// Correctly rounded, from a decimal or hexadecimal spelling without a suffix.
    pub fn parse(text: &str, format: FloatFormat) -> Option<Self> {
        // The standard library is much quicker, where it applies.
        let quick = match format {
            FloatFormat::Single => text.parse::<f32>().ok().map(|value| value.to_bits().into()),
            FloatFormat::Double => text.parse::<f64>().ok().map(|value| value.to_bits().into()),
            FloatFormat::X87 | FloatFormat::Quad => None,
        };
        let bits = match quick {
            Some(bits) => bits,
            None => in_format!(format, F => F::from_str_r(text, Round::NearestTiesToEven).ok()?.value.to_bits()),
        };
        Some(Self { format, bits })
    }

    pub fn from_int(value: i128, signed: bool, format: FloatFormat) -> Self {
        let bits = in_format!(format, F => {
            if signed { F::from_i128(value) } else { F::from_u128(value as u128) }.value.to_bits()
        });
        Self { format, bits }
    }

    pub fn infinity(format: FloatFormat) -> Self {
        Self { format, bits: in_format!(format, F => F::INFINITY.to_bits()) }
    }

    pub fn smallest_normal(format: FloatFormat) -> Self {
        Self { format, bits: in_format!(format, F => F::smallest_normalized().to_bits()) }
    }

    pub fn quiet_nan(format: FloatFormat, payload: u128) -> Self {
        Self { format, bits: in_format!(format, F => F::qnan(Some(payload)).to_bits()) }
    }

    pub fn signalling_nan(format: FloatFormat, payload: u128) -> Self {
        Self { format, bits: in_format!(format, F => F::snan(Some(payload)).to_bits()) }
    }

    pub fn convert(self, format: FloatFormat) -> Self {
        if format == self.format {
            return self;
        }
        let bits = in_format!(self.format, F => in_format!(format, G => {
            FloatConvert::<G>::convert(F::from_bits(self.bits), &mut false).value.to_bits()
        }));
        Self { format, bits }
    }

    /// Truncates towards zero. As in gcc, a value out of range becomes the nearest limit.
    pub fn to_int(self, repr: IntRepr) -> i128 {
        let width = usize::from(repr.width);
        in_format!(self.format, F => {
            let value = F::from_bits(self.bits);
            if repr.signed { value.to_i128(width).value } else { value.to_u128(width).value as i128 }
        })
    }

    /// The result, and the exceptions that computing it raises.
    pub fn binary(self, op: BinaryOp, right: Self) -> Option<(Self, Status)> {
        in_format!(self.format, F => {
            let (a, b) = (F::from_bits(self.bits), F::from_bits(right.bits));
            let result = match op {
                BinaryOp::Add => a + b,
                BinaryOp::Subtract => a - b,
                BinaryOp::Multiply => a * b,
                BinaryOp::Divide => a / b,
                _ => return None,
            };
            Some((Self { format: self.format, bits: result.value.to_bits() }, result.status))
        })
    }

    pub fn compare(self, right: Self) -> Option<Ordering> {
        in_format!(self.format, F => F::from_bits(self.bits).partial_cmp(&F::from_bits(right.bits)))
    }

    pub fn is_zero(self) -> bool {
        in_format!(self.format, F => F::from_bits(self.bits).is_zero())
    }

    pub fn is_finite(self) -> bool {
        in_format!(self.format, F => F::from_bits(self.bits).is_finite())
    }

    pub fn is_nan(self) -> bool {
        in_format!(self.format, F => F::from_bits(self.bits).is_nan())
    }

    pub fn is_infinite(self) -> bool {
        in_format!(self.format, F => F::from_bits(self.bits).is_infinite())
    }

    pub fn is_same(self, other: Self) -> bool {
        self.is_nan() || self.convert(FloatFormat::Quad).bits == other.convert(FloatFormat::Quad).bits
    }

    pub fn rounded_to_integer(self, mode: Round) -> Self {
        Self {
            bits: in_format!(self.format, F => F::from_bits(self.bits).round_to_integral(mode).value.to_bits()),
            ..self
        }
    }

    /// Times two to the power of `exponent`.
    pub fn scaled(self, exponent: i32) -> Self {
        Self { bits: in_format!(self.format, F => F::from_bits(self.bits).scalbn(exponent).to_bits()), ..self }
    }

    /// What is left after a division whose quotient is rounded towards zero or to the nearest integer.
    pub fn remainder(self, divisor: Self, quotient: Round) -> Self {
        let bits = in_format!(self.format, F => {
            let (a, b) = (F::from_bits(self.bits), F::from_bits(divisor.bits));
            if quotient == Round::TowardZero { a.c_fmod(b) } else { a.ieee_rem(b) }.value.to_bits()
        });
        Self { bits, ..self }
    }

    /// `self * factor + addend`, rounded once.
    pub fn fused(self, factor: Self, addend: Self) -> Self {
        let bits = in_format!(self.format, F => {
            F::from_bits(self.bits).mul_add(F::from_bits(factor.bits), F::from_bits(addend.bits)).value.to_bits()
        });
        Self { bits, ..self }
    }

    /// The magnitude of a finite value, as an integer and the power of two that it is multiplied by.
    pub fn decomposed(self) -> (u128, i32) {
        let mut exponent = 0;
        let fraction = Quad::from_bits(self.convert(FloatFormat::Quad).bits).abs().frexp(&mut exponent);
        let digits = Quad::PRECISION as i32;
        (fraction.scalbn(digits).to_u128(128).value, exponent - digits)
    }

    fn sign_mask(self) -> u128 {
        1 << (in_format!(self.format, F => F::BITS) - 1)
    }

    pub fn is_negative(self) -> bool {
        self.bits & self.sign_mask() != 0
    }

    pub fn with_sign(self, negative: bool) -> Self {
        let magnitude = self.bits & !self.sign_mask();
        Self { bits: if negative { magnitude | self.sign_mask() } else { magnitude }, ..self }
    }
}
