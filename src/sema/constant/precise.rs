//! Arithmetic with far more digits than any floating type has, so that a result is rounded only once, as gcc's is.

use astro_float_num::{BigFloat, RoundingMode, Sign, WORD_BIT_SIZE};

use super::Float;
use crate::target::FloatFormat;

/// Twice the digits of the widest type and more, so that products are exact.
pub const BITS: usize = 384;

/// The last few of those bits are never looked at, and the search for a correctly rounded one may not end.
pub const UNROUNDED: RoundingMode = RoundingMode::None;

/// `value` is finite.
pub fn widen(value: Float) -> BigFloat {
    let (integer, exponent) = value.decomposed();
    let mut wide = BigFloat::from_u128(integer, BITS);
    if let Some(own) = wide.exponent().filter(|_| integer != 0) {
        wide.set_exponent(own + exponent);
    }
    wide.set_sign(if value.is_negative() { Sign::Neg } else { Sign::Pos });
    wide
}

/// `None` if `value` is not a finite number.
pub fn round(value: &BigFloat, format: FloatFormat) -> Option<Float> {
    let (words, _, sign, exponent, _) = value.as_raw_parts()?;
    let digits: String = words.iter().rev().map(|word| format!("{word:0width$x}", width = WORD_BIT_SIZE / 4)).collect();
    // Any exponent beyond these overflows or underflows every format alike.
    let exponent = exponent.clamp(-20_000, 20_000);
    Some(Float::parse(&format!("0x0.{digits}0p{exponent}"), format)?.with_sign(sign == Sign::Neg))
}
