//! Products and quotients of complex floating constants, without the overflow of the plain formulas (C17 G.5.1).

use astro_float_num::BigFloat;

use super::Float;
use super::precise::{self, BITS, UNROUNDED};
use crate::sema::program::BinaryOp::{self, Add, Divide, Multiply, Subtract};

/// The real and the imaginary part.
pub type Complex = [Float; 2];

/// `op` multiplies or divides.
pub fn binary(op: BinaryOp, left: Complex, right: Complex) -> Option<Complex> {
    let plain = by_formula(op, left, right)?;
    let is_finite = left.iter().chain(&right).all(|part| part.is_finite());
    if !is_finite || op == Divide && is_zero(right) {
        return if plain.iter().all(|part| part.is_nan()) {
            with_infinities(op, left, right).or(Some(plain))
        } else {
            Some(plain)
        };
    }
    let ([a, b], [c, d]) = (left.map(precise::widen), right.map(precise::widen));
    let [ac, bd, ad, bc, cc, dd] =
        [(&a, &c), (&b, &d), (&a, &d), (&b, &c), (&c, &c), (&d, &d)].map(|(x, y)| x.mul(y, BITS, UNROUNDED));
    let exact = if op == Multiply {
        [exact_sum(ac, bd.neg()), exact_sum(ad, bc)]
    } else {
        let norm = cc.add(&dd, BITS, UNROUNDED);
        [ac.add(&bd, BITS, UNROUNDED), bc.sub(&ad, BITS, UNROUNDED)].map(|part| part.div(&norm, BITS, UNROUNDED))
    };
    // The plain formula knows the sign of an exact zero.
    let part = |index: usize| match exact[index].is_zero() && plain[index].is_zero() {
        true => Some(plain[index]),
        false => precise::round(&exact[index], left[0].format),
    };
    Some([part(0)?, part(1)?])
}

fn exact_sum(x: BigFloat, y: BigFloat) -> BigFloat {
    // `add_full_prec` gives zero if either operand is.
    match (x.is_zero(), y.is_zero()) {
        (true, _) => y,
        (_, true) => x,
        _ => x.add_full_prec(&y),
    }
}

fn step(op: BinaryOp, x: Float, y: Float) -> Option<Float> {
    x.binary(op, y).map(|(result, _)| result)
}

fn product([a, b]: Complex, [c, d]: Complex) -> Option<Complex> {
    let real = step(Subtract, step(Multiply, a, c)?, step(Multiply, b, d)?)?;
    Some([real, step(Add, step(Multiply, a, d)?, step(Multiply, b, c)?)?])
}

fn conjugate([real, imaginary]: Complex) -> Complex {
    [real, imaginary.with_sign(!imaginary.is_negative())]
}

fn each_part(op: BinaryOp, [real, imaginary]: Complex, operand: Float) -> Option<Complex> {
    Some([step(op, real, operand)?, step(op, imaginary, operand)?])
}

fn by_formula(op: BinaryOp, left: Complex, right: Complex) -> Option<Complex> {
    if op == Multiply {
        return product(left, right);
    }
    let [norm, _] = product(right, conjugate(right))?;
    each_part(Divide, product(left, conjugate(right))?, norm)
}

fn is_zero(value: Complex) -> bool {
    value.iter().all(|part| part.is_zero())
}

fn is_infinite(value: Complex) -> bool {
    value.iter().any(|part| part.is_infinite())
}

/// An infinity becomes the unit in its direction. A NaN beside it, or in the other operand, counts as zero.
fn direction(value: Complex) -> Complex {
    value.map(|part| match is_infinite(value) || part.is_nan() {
        true => Float::from_int(part.is_infinite().into(), true, part.format).with_sign(part.is_negative()),
        false => part,
    })
}

/// The infinity or zero that a formula's two NaNs stand for, if there is one.
fn with_infinities(op: BinaryOp, left: Complex, right: Complex) -> Option<Complex> {
    let infinity = Float::infinity(left[0].format);
    let is_finite = |value: Complex| value.iter().all(|part| part.is_finite());
    let (unit, size) = match op {
        Multiply if is_infinite(left) || is_infinite(right) => (product(direction(left), direction(right))?, infinity),
        Divide if is_zero(right) => (left, infinity.with_sign(right[0].is_negative())),
        Divide if is_infinite(left) && is_finite(right) => (product(direction(left), conjugate(right))?, infinity),
        Divide if is_finite(left) && is_infinite(right) => {
            (product(left, conjugate(direction(right)))?, Float::from_int(0, true, infinity.format))
        }
        _ => return None,
    };
    each_part(Multiply, unit, size)
}
