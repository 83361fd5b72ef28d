//! Division by a constant as a multiplication and shifts, after Granlund and Montgomery,
//! "Division by Invariant Integers using Multiplication".

use cranelift_codegen::ir::{Opcode, Value, types};

use super::Folder;
use crate::ir::instruction::sign_extend;
use crate::opt::analysis::bits::{is_non_negative, possible_ones};

pub fn fold(f: &mut Folder, opcode: Opcode, a: Value, b: Value) -> Option<Value> {
    let ty = f.ty(a);
    let divisor = f.constant(b).filter(|&divisor| divisor != 0 && ty.bits() >= 32)?;
    let is_signed =
        matches!(opcode, Opcode::Sdiv | Opcode::Srem) && !(is_non_negative(f.func, a) && is_non_negative(f.func, b));
    let wants_remainder = matches!(opcode, Opcode::Urem | Opcode::Srem);
    if wants_remainder && !is_signed && divisor.is_power_of_two() {
        return Some(f.binary_with(Opcode::Band, a, divisor - 1));
    }
    let quotient = if is_signed { signed(f, a, sign_extend(divisor, ty)) } else { unsigned(f, a, divisor)? };
    if !wants_remainder {
        return Some(quotient);
    }
    let product = f.binary(Opcode::Imul, quotient, b);
    Some(f.binary(Opcode::Isub, a, product))
}

/// The least `shift`, and its multiplier, such that `n * multiplier >> (width + shift)` is
/// `n / divisor` for every `n` below `2^precision`. The divisor is below `2^(width - 1)`.
fn reciprocal(divisor: u64, width: u32, precision: u32) -> (u128, u32) {
    let divisor = u128::from(divisor);
    (0..width)
        .map(|shift| ((1u128 << (width + shift)).div_ceil(divisor), shift))
        .find(|&(multiplier, shift)| multiplier * divisor - (1 << (width + shift)) <= 1 << (width + shift - precision))
        .expect("a shift as long as the divisor always serves")
}

fn unsigned(f: &mut Folder, a: Value, divisor: u64) -> Option<Value> {
    let width = f.ty(a).bits();
    if divisor.is_power_of_two() {
        return Some(f.binary_with(Opcode::Ushr, a, divisor.trailing_zeros().into()));
    }
    if divisor >> (width - 1) != 0 {
        return None;
    }
    let (multiplier, shift) = reciprocal(divisor, width, 64 - possible_ones(f.func, a).leading_zeros());
    if multiplier >> width == 0 {
        return Some(high_product(f, Opcode::Uextend, a, multiplier as u64, shift));
    }
    // The multiplier is one bit too long: add that bit's share of the product without overflowing.
    let high = high_product(f, Opcode::Uextend, a, (multiplier - (1 << width)) as u64, 0);
    let rest = f.binary(Opcode::Isub, a, high);
    let half = f.binary_with(Opcode::Ushr, rest, 1);
    let sum = f.binary(Opcode::Iadd, half, high);
    Some(f.binary_with(Opcode::Ushr, sum, (shift - 1).into()))
}

fn signed(f: &mut Folder, a: Value, divisor: i64) -> Value {
    let (ty, magnitude) = (f.ty(a), divisor.unsigned_abs());
    let width = ty.bits();
    let sign = f.binary_with(Opcode::Sshr, a, (width - 1).into());
    let quotient = if magnitude == 1 {
        a
    } else if magnitude.is_power_of_two() {
        let shift = magnitude.trailing_zeros();
        let bias = f.binary_with(Opcode::Ushr, if shift == 1 { a } else { sign }, (width - shift).into());
        let biased = f.binary(Opcode::Iadd, a, bias);
        f.binary_with(Opcode::Sshr, biased, shift.into())
    } else {
        let (multiplier, shift) = reciprocal(magnitude, width, width - 1);
        let rounded_down = high_product(f, Opcode::Sextend, a, multiplier as u64, shift);
        f.binary(Opcode::Isub, rounded_down, sign)
    };
    if divisor < 0 { f.unary(Opcode::Ineg, ty, quotient) } else { quotient }
}

/// `a * multiplier >> (width + shift)`, where `a` is widened by `extension` and the multiplier is unsigned.
fn high_product(f: &mut Folder, extension: Opcode, a: Value, multiplier: u64, shift: u32) -> Value {
    let is_signed = extension == Opcode::Sextend;
    let shift_right = if is_signed { Opcode::Sshr } else { Opcode::Ushr };
    if f.ty(a) == types::I32 {
        let wide = f.unary(extension, types::I64, a);
        let product = f.binary_with(Opcode::Imul, wide, multiplier);
        let high = f.binary_with(shift_right, product, (32 + shift).into());
        return f.unary(Opcode::Ireduce, types::I32, high);
    }
    let mut high = f.binary_with(if is_signed { Opcode::Smulhi } else { Opcode::Umulhi }, a, multiplier);
    if is_signed && (multiplier as i64) < 0 {
        high = f.binary(Opcode::Iadd, high, a);
    }
    f.binary_with(shift_right, high, shift.into())
}
