//! The functions of <math.h> on constants, which gcc allows in static initialisers. Results are correctly rounded.

use std::cmp::Ordering;

use astro_float_num::{BigFloat, Consts, RoundingMode};
use rustc_apfloat::Round;

use super::precise::{self, UNROUNDED};
use super::{Float, fold};
use crate::sema::context::Context;
use crate::sema::node;
use crate::sema::program::{BinaryOp, ExprId};
use crate::sema::types::Type;
use crate::source::Span;

/// The precision, and the cache of constants such as pi.
type Unary = fn(&BigFloat, usize, &mut Consts) -> BigFloat;
type Binary = fn(&BigFloat, &BigFloat, usize, &mut Consts) -> BigFloat;

#[derive(Clone, Copy)]
pub enum Function {
    /// One that is zero at zero, where it keeps the sign of its argument.
    Odd(Unary),
    Unary(Unary),
    Binary(Binary),
    /// Its result may have an integer type.
    Rounding(Round),
    Remainder(Round),
    Extremum(Ordering),
    PositiveDifference,
    Fused,
    Scale,
}

macro_rules! method {
    ($name:ident) => {
        |x, bits, constants| x.$name(bits, UNROUNDED, constants)
    };
}

fn whole(number: u8) -> BigFloat {
    BigFloat::from_u8(number, precise::BITS)
}

impl Function {
    /// `name` has no suffix for its type.
    pub fn named(name: &str) -> Option<Self> {
        use Function::*;
        Some(match name {
            "sqrt" => Odd(|x, bits, _| x.sqrt(bits, UNROUNDED)),
            "cbrt" => Odd(|x, bits, _| x.cbrt(bits, UNROUNDED)),
            "sin" => Odd(method!(sin)),
            "tan" => Odd(method!(tan)),
            "asin" => Odd(method!(asin)),
            "atan" => Odd(method!(atan)),
            "sinh" => Odd(method!(sinh)),
            "tanh" => Odd(method!(tanh)),
            "asinh" => Odd(method!(asinh)),
            "atanh" => Odd(method!(atanh)),
            "expm1" => Odd(|x, bits, constants| x.exp(bits, UNROUNDED, constants).sub(&whole(1), bits, UNROUNDED)),
            "log1p" => Odd(|x, bits, constants| x.add(&whole(1), bits, UNROUNDED).ln(bits, UNROUNDED, constants)),
            "cos" => Unary(method!(cos)),
            "acos" => Unary(method!(acos)),
            "cosh" => Unary(method!(cosh)),
            "acosh" => Unary(method!(acosh)),
            "exp" => Unary(method!(exp)),
            "log" => Unary(method!(ln)),
            "log2" => Unary(method!(log2)),
            "log10" => Unary(method!(log10)),
            "exp2" => Unary(|x, bits, constants| power(&whole(2), x, bits, constants)),
            "exp10" => Unary(|x, bits, constants| power(&whole(10), x, bits, constants)),
            "pow" => Binary(power),
            "atan2" => Binary(angle),
            "hypot" => Binary(|x, y, bits, _| {
                x.mul(x, bits, UNROUNDED).add(&y.mul(y, bits, UNROUNDED), bits, UNROUNDED).sqrt(bits, UNROUNDED)
            }),
            "floor" => Rounding(Round::TowardNegative),
            "ceil" => Rounding(Round::TowardPositive),
            "trunc" => Rounding(Round::TowardZero),
            "round" | "lround" | "llround" => Rounding(Round::NearestTiesToAway),
            "rint" | "nearbyint" | "lrint" | "llrint" => Rounding(Round::NearestTiesToEven),
            "fmod" => Remainder(Round::TowardZero),
            "remainder" => Remainder(Round::NearestTiesToEven),
            "fmin" => Extremum(Ordering::Less),
            "fmax" => Extremum(Ordering::Greater),
            "fdim" => PositiveDifference,
            "fma" => Fused,
            "ldexp" | "scalbn" | "scalbln" => Scale,
            _ => return None,
        })
    }

    /// `None` unless the arguments are constants, and they and the result are finite.
    pub fn fold(self, cx: &mut Context, arguments: &[ExprId], ty: Type, span: Span) -> Option<ExprId> {
        let float = |index: usize| fold::float(cx, *arguments.get(index)?).filter(|value| value.is_finite());
        let x = float(0)?;
        // A tiny argument must not vanish beside a one.
        let bits = precise::BITS + x.decomposed().1.min(0).unsigned_abs() as usize;
        let result = match self {
            Self::Odd(_) if x.is_zero() => x,
            Self::Odd(function) | Self::Unary(function) => {
                precise::round(&function(&precise::widen(x), bits, &mut Consts::new().ok()?), x.format)?
            }
            Self::Binary(function) => {
                let result = function(&precise::widen(x), &precise::widen(float(1)?), bits, &mut Consts::new().ok()?);
                precise::round(&result, x.format)?
            }
            Self::Rounding(mode) => x.rounded_to_integer(mode),
            Self::Remainder(quotient) => x.remainder(float(1)?, quotient),
            Self::Extremum(wanted) => {
                let y = float(1)?;
                // Of two zeros, the negative one is the lesser.
                let order = x.compare(y)?.then(y.is_negative().cmp(&x.is_negative()));
                if order == wanted { x } else { y }
            }
            Self::PositiveDifference => {
                let (difference, _) = x.binary(BinaryOp::Subtract, float(1)?)?;
                if difference.is_negative() { Float::from_int(0, true, x.format) } else { difference }
            }
            Self::Fused => x.fused(float(1)?, float(2)?),
            Self::Scale => x.scaled(fold::int(cx, *arguments.get(1)?)?.clamp(-100_000, 100_000) as i32),
        };
        let result = result.is_finite().then(|| node::float(cx, result, cx.ty(arguments[0]), span))?;
        Some(node::convert(cx, result, ty))
    }
}

fn power(base: &BigFloat, exponent: &BigFloat, bits: usize, constants: &mut Consts) -> BigFloat {
    let mut magnitude = base.abs().pow(exponent, bits, UNROUNDED, constants);
    // The last bits are noise, which must not decide a power that lies exactly between two numbers.
    if let Err(error) = magnitude.set_precision(bits - 64, RoundingMode::ToEven) {
        return BigFloat::nan(Some(error));
    }
    if base.is_negative() && exponent.is_int() {
        if !exponent.div(&whole(2), bits, RoundingMode::ToEven).is_int() {
            magnitude.inv_sign();
        }
    } else if base.is_negative() && !base.is_zero() {
        return BigFloat::nan(None);
    }
    magnitude
}

fn angle(y: &BigFloat, x: &BigFloat, bits: usize, constants: &mut Consts) -> BigFloat {
    let pi = constants.pi(bits, UNROUNDED);
    let slope = match (y.is_zero(), x.is_zero()) {
        (true, _) => whole(0),
        (_, true) => pi.div(&whole(2), bits, UNROUNDED),
        _ => y.abs().div(&x.abs(), bits, UNROUNDED).atan(bits, UNROUNDED, constants),
    };
    let mut angle = if x.is_negative() { pi.sub(&slope, bits, UNROUNDED) } else { slope };
    if y.is_negative() {
        angle.inv_sign();
    }
    angle
}
