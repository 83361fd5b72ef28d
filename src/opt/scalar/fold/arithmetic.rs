//! Rules for addition, subtraction and multiplication.

use cranelift_codegen::ir::{Opcode, Value, types};

use super::{Folder, evaluate};
use crate::ir::instruction::{binary_operands, mask, unary_operand, with_constant};

pub fn integer(f: &mut Folder, opcode: Opcode, a: Value, b: Value) -> Option<Value> {
    match (opcode, f.constant(b)) {
        (Opcode::Iadd, Some(addend)) => add_constant(f, a, addend),
        (Opcode::Iadd, None) => add(f, a, b).or_else(|| add(f, b, a)),
        (Opcode::Isub, Some(subtrahend)) => Some(f.binary_with(Opcode::Iadd, a, subtrahend.wrapping_neg())),
        (Opcode::Isub, None) => subtract(f, a, b),
        (_, factor) => multiply(f, a, factor?),
    }
}

fn add_constant(f: &mut Folder, a: Value, addend: u64) -> Option<Value> {
    if addend == 0 {
        return Some(a);
    }
    if let Some((x, inner)) = with_constant(f.func, a, Opcode::Iadd) {
        return Some(f.binary_with(Opcode::Iadd, x, inner.wrapping_add(addend)));
    }
    let [minuend, x] = binary_operands(f.func, a, Opcode::Isub)?;
    let sum = f.integer(f.ty(a), f.constant(minuend)?.wrapping_add(addend));
    Some(f.binary(Opcode::Isub, sum, x))
}

fn add(f: &mut Folder, a: Value, b: Value) -> Option<Value> {
    if let Some(negated) = unary_operand(f.func, b, Opcode::Ineg) {
        return Some(f.binary(Opcode::Isub, a, negated));
    }
    if let Some([x, _]) = binary_operands(f.func, a, Opcode::Isub).filter(|&[_, y]| y == b) {
        return Some(x);
    }
    // An outermost constant can join others, and become the displacement of an address.
    let (x, addend) = with_constant(f.func, a, Opcode::Iadd)?;
    let sum = f.binary(Opcode::Iadd, x, b);
    Some(f.binary_with(Opcode::Iadd, sum, addend))
}

fn subtract(f: &mut Folder, a: Value, b: Value) -> Option<Value> {
    let ty = f.ty(a);
    let parts = |value| with_constant(f.func, value, Opcode::Iadd).unwrap_or((value, 0));
    let ((x, from_a), (y, from_b)) = (parts(a), parts(b));
    let difference = from_a.wrapping_sub(from_b);
    if x == y {
        return Some(f.integer(ty, difference));
    }
    if let Some([p, q]) = binary_operands(f.func, x, Opcode::Iadd).filter(|operands| operands.contains(&y)) {
        return Some(f.binary_with(Opcode::Iadd, if p == y { q } else { p }, difference));
    }
    if let Some((_, kept)) = with_constant(f.func, b, Opcode::Band).filter(|&(x, _)| x == a) {
        return Some(f.binary_with(Opcode::Band, a, !kept & mask(ty)));
    }
    if f.constant(a) == Some(0) {
        return Some(f.unary(Opcode::Ineg, ty, b));
    }
    if let Some(negated) = unary_operand(f.func, b, Opcode::Ineg) {
        return Some(f.binary(Opcode::Iadd, a, negated));
    }
    binary_operands(f.func, b, Opcode::Isub).filter(|&[x, _]| x == a).map(|[_, y]| y)
}

fn multiply(f: &mut Folder, a: Value, factor: u64) -> Option<Value> {
    let ty = f.ty(a);
    if factor.is_power_of_two() {
        return Some(f.binary_with(Opcode::Ishl, a, factor.trailing_zeros().into()));
    }
    if factor == mask(ty) {
        return Some(f.unary(Opcode::Ineg, ty, a));
    }
    if let Some((x, inner)) = with_constant(f.func, a, Opcode::Imul) {
        return Some(f.binary_with(Opcode::Imul, x, inner.wrapping_mul(factor)));
    }
    // Hash functions shift and then multiply.
    if let Some((x, count)) = with_constant(f.func, a, Opcode::Ishl).filter(|_| factor > u32::MAX.into()) {
        return Some(f.binary_with(Opcode::Imul, x, factor << (count % 64)));
    }
    scale_index(f, Opcode::Imul, a, factor)
}

/// Takes the constant out of a scaled index, so that `a[i + 1]` shares its address with `a[i]`.
pub fn scale_index(f: &mut Folder, opcode: Opcode, index: Value, scale: u64) -> Option<Value> {
    let (x, addend) = with_constant(f.func, index, Opcode::Iadd).filter(|_| f.ty(index) == types::I64)?;
    let displacement = evaluate::binary(opcode, addend, scale, types::I64)?;
    i32::try_from(displacement as i64).ok()?;
    let scaled = f.binary_with(opcode, x, scale);
    Some(f.binary_with(Opcode::Iadd, scaled, displacement))
}

pub fn floating(f: &mut Folder, opcode: Opcode, a: Value, b: Value) -> Option<Value> {
    let (ty, right) = (f.ty(a), evaluate::float(f.func, b)?);
    if let Some(left) = evaluate::float(f.func, a) {
        return f.finite_float(ty, evaluate::float_binary(opcode, left, right)?);
    }
    if opcode == Opcode::Fmul && right == -1.0 {
        return Some(f.unary(Opcode::Fneg, ty, a));
    }
    // The reciprocal of a power of two is exact.
    let is_power_of_two = right.to_bits() << 12 == 0 && (1e-30..1e30).contains(&right.abs());
    if opcode == Opcode::Fdiv && is_power_of_two {
        let reciprocal = f.float(ty, 1.0 / right);
        return Some(f.binary(Opcode::Fmul, a, reciprocal));
    }
    None
}
