//! Rules for masks, shifts and rotations.

use cranelift_codegen::ir::{Opcode, Value, types};

use super::{Folder, arithmetic};
use crate::ir::instruction::{binary_operands, mask, unary_operand, with_constant};
use crate::opt::analysis::bits::{is_non_negative, possible_ones};

pub fn fold(f: &mut Folder, opcode: Opcode, a: Value, b: Value) -> Option<Value> {
    match (opcode, f.constant(b)) {
        (Opcode::Band, Some(bits)) => and_constant(f, a, bits),
        (Opcode::Bor | Opcode::Bxor, Some(bits)) => combine_constant(f, opcode, a, bits),
        (Opcode::Band | Opcode::Bor, None) if a == b => Some(a),
        (Opcode::Bxor, None) if a == b => Some(f.integer(f.ty(a), 0)),
        (Opcode::Bor | Opcode::Bxor, None) => rotation(f, opcode, a, b).or_else(|| rotation(f, opcode, b, a)),
        (Opcode::Ishl | Opcode::Ushr | Opcode::Sshr | Opcode::Rotl | Opcode::Rotr, count) => match count {
            Some(count) => shift_by_constant(f, opcode, a, b, count),
            None if f.constant(a) == Some(0) => Some(a),
            None if opcode == Opcode::Sshr && f.constant(a) == Some(mask(f.ty(a))) => Some(a),
            None => {
                Some(bare_count(f, b, f.ty(a).bits())).filter(|&bare| bare != b).map(|bare| f.binary(opcode, a, bare))
            }
        },
        _ => None,
    }
}

fn and_constant(f: &mut Folder, a: Value, bits: u64) -> Option<Value> {
    let (ty, ones) = (f.ty(a), possible_ones(f.func, a));
    if ones & !bits == 0 {
        return Some(a);
    }
    if ones & bits == 0 {
        return Some(f.integer(ty, 0));
    }
    if let Some((x, inner)) = with_constant(f.func, a, Opcode::Band) {
        return Some(f.binary_with(Opcode::Band, x, inner & bits));
    }
    if let Some(x) = unary_operand(f.func, a, Opcode::Sextend).filter(|&x| bits & !mask(f.ty(x)) == 0) {
        let extended = f.unary(Opcode::Uextend, ty, x);
        return Some(f.binary_with(Opcode::Band, extended, bits));
    }
    let x = without_irrelevant_part(f, a, bits)?;
    Some(f.binary_with(Opcode::Band, x, bits))
}

/// An operand of `value` that equals it in the `wanted` bits.
pub fn without_irrelevant_part(f: &Folder, value: Value, wanted: u64) -> Option<Value> {
    if let Some((x, kept)) = with_constant(f.func, value, Opcode::Band) {
        return (wanted & !kept == 0).then_some(x);
    }
    let [x, y] = binary_operands(f.func, value, Opcode::Bor)?;
    let is_irrelevant = |operand| possible_ones(f.func, operand) & wanted == 0;
    if is_irrelevant(y) { Some(x) } else { is_irrelevant(x).then_some(y) }
}

fn combine_constant(f: &mut Folder, opcode: Opcode, a: Value, bits: u64) -> Option<Value> {
    let ty = f.ty(a);
    if bits == 0 {
        return Some(a);
    }
    if bits == mask(ty) {
        return Some(if opcode == Opcode::Bor { f.integer(ty, bits) } else { f.unary(Opcode::Bnot, ty, a) });
    }
    let (x, inner) = with_constant(f.func, a, opcode)?;
    Some(f.binary_with(opcode, x, if opcode == Opcode::Bor { inner | bits } else { inner ^ bits }))
}

/// A shift ignores the high bits of its count, so extensions and masks of it are needless.
fn bare_count(f: &Folder, mut count: Value, width: u32) -> Value {
    let low_bits = u64::from(width - 1);
    while let Some(inner) =
        unary_operand(f.func, count, Opcode::Uextend).or_else(|| unary_operand(f.func, count, Opcode::Sextend)).or_else(
            || with_constant(f.func, count, Opcode::Band).filter(|(_, m)| m & low_bits == low_bits).map(|(x, _)| x),
        )
    {
        count = inner;
    }
    count
}

fn shift_by_constant(f: &mut Folder, opcode: Opcode, a: Value, b: Value, count: u64) -> Option<Value> {
    let ty = f.ty(a);
    let width = u64::from(ty.bits());
    if count.is_multiple_of(width) {
        return Some(a);
    }
    if count >= width || f.ty(b) != ty {
        return Some(f.binary_with(opcode, a, count % width));
    }
    let shifted = |wanted| with_constant(f.func, a, wanted).filter(|&(_, inner)| inner < width);
    match (opcode, shifted(opcode)) {
        (Opcode::Rotl | Opcode::Rotr, _) => None,
        (Opcode::Sshr, Some((x, inner))) => Some(f.binary_with(opcode, x, (inner + count).min(width - 1))),
        (_, Some((_, inner))) if inner + count >= width => Some(f.integer(ty, 0)),
        (_, Some((x, inner))) => Some(f.binary_with(opcode, x, inner + count)),
        (Opcode::Sshr, None) => is_non_negative(f.func, a).then(|| f.binary(Opcode::Ushr, a, b)),
        (Opcode::Ishl, None) => match shifted(Opcode::Ushr).or(shifted(Opcode::Sshr)) {
            Some((x, inner)) if inner == count => Some(f.binary_with(Opcode::Band, x, mask(ty) << count)),
            _ => arithmetic::scale_index(f, opcode, a, count),
        },
        _ => match shifted(Opcode::Ishl) {
            Some((x, inner)) if inner == count => Some(f.binary_with(Opcode::Band, x, mask(ty) >> count)),
            _ if possible_ones(f.func, a) >> count == 0 => Some(f.integer(ty, 0)),
            _ => without_irrelevant_part(f, a, mask(ty) << count & mask(ty)).map(|x| f.binary(opcode, x, b)),
        },
    }
}

/// `x << n | x >> (width - n)`, in either direction.
fn rotation(f: &mut Folder, opcode: Opcode, a: Value, b: Value) -> Option<Value> {
    let [x, left] = binary_operands(f.func, a, Opcode::Ishl)?;
    let [_, right] = binary_operands(f.func, b, Opcode::Ushr).filter(|&[y, _]| y == x)?;
    let width = u64::from(f.ty(x).bits());
    if let (Some(up), Some(down)) = (f.constant(left), f.constant(right)) {
        return (up < width && down < width && up + down == width).then(|| f.binary(Opcode::Rotl, x, left));
    }
    let negation_of = |count: Value| {
        let from_width = binary_operands(f.func, count, Opcode::Isub)
            .filter(|&[minuend, _]| f.constant(minuend).is_some_and(|bits| bits.is_multiple_of(width)));
        let negated = from_width.map(|[_, n]| n).or_else(|| unary_operand(f.func, count, Opcode::Ineg))?;
        Some(bare_count(f, negated, width as u32))
    };
    // With a count of zero both shifts give `x`, which only `|` combines to `x`.
    match opcode {
        Opcode::Bor if negation_of(right) == Some(left) => Some(f.binary(Opcode::Rotl, x, left)),
        Opcode::Bor if negation_of(left) == Some(right) => Some(f.binary(Opcode::Rotr, x, right)),
        _ => None,
    }
}

/// Cranelift shifts an `i128` by a constant with its general sequence, a dozen instructions long.
pub fn wide_shift(f: &mut Folder, opcode: Opcode, a: Value, b: Value) -> Option<Value> {
    if !matches!(opcode, Opcode::Ishl | Opcode::Ushr | Opcode::Sshr) {
        return None;
    }
    let count = f.constant(b)? % 128;
    if count == 0 {
        return Some(a);
    }
    let [low, high] = f.split(a);
    let halves = match (opcode, count.checked_sub(64)) {
        (Opcode::Ishl, Some(rest)) => [f.integer(types::I64, 0), f.binary_with(opcode, low, rest)],
        (Opcode::Ushr, Some(rest)) => [f.binary_with(opcode, high, rest), f.integer(types::I64, 0)],
        (_, Some(rest)) => [f.binary_with(opcode, high, rest), f.binary_with(opcode, high, 63)],
        (Opcode::Ishl, None) => [f.binary_with(opcode, low, count), funnel(f, high, low, 64 - count)],
        (_, None) => [funnel(f, high, low, count), f.binary_with(opcode, high, count)],
    };
    Some(f.make(cranelift_codegen::ir::InstructionData::Binary { opcode: Opcode::Iconcat, args: halves }, types::I128))
}

/// The 64 bits of `high:low` that start at bit `start`, which is between 1 and 63.
fn funnel(f: &mut Folder, high: Value, low: Value, start: u64) -> Value {
    let (upper, lower) = (f.binary_with(Opcode::Ishl, high, 64 - start), f.binary_with(Opcode::Ushr, low, start));
    f.binary(Opcode::Bor, upper, lower)
}
