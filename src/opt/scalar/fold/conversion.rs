//! Rules for conversions and the other operations of one operand.

use cranelift_codegen::ir::{InstructionData, Opcode, Type, Value, types};

use super::{Folder, bitwise, evaluate};
use crate::ir::instruction::{definition, is_word, mask, sign_extend, unary_operand};
use crate::opt::analysis::bits::{is_non_negative, possible_ones};

pub fn unary(f: &mut Folder, opcode: Opcode, a: Value, ty: Type) -> Option<Value> {
    match opcode {
        Opcode::Uextend | Opcode::Sextend if is_word(ty) => extend(f, opcode, a, ty),
        Opcode::Ireduce if is_word(ty) => reduce(f, a, ty),
        Opcode::Ineg | Opcode::Bnot | Opcode::Bswap => unary_operand(f.func, a, opcode),
        Opcode::FcvtFromSint | Opcode::FcvtFromUint if matches!(ty, types::F32 | types::F64) => {
            let (bits, from) = (f.constant(a)?, f.ty(a));
            let number = if opcode == Opcode::FcvtFromSint { sign_extend(bits, from).into() } else { bits.into() };
            Some(f.float(ty, evaluate::integer_to_float(number, ty)))
        }
        Opcode::FcvtToSintSat | Opcode::FcvtToUintSat if is_word(ty) => {
            let number = evaluate::float(f.func, a).filter(|number| (0.0..=(mask(ty) / 4) as f64).contains(number))?;
            Some(f.integer(ty, number as u64))
        }
        Opcode::Fpromote if ty == types::F64 => evaluate::float(f.func, a).map(|number| f.float(ty, number)),
        Opcode::Fdemote if ty == types::F32 => f.finite_float(ty, evaluate::float(f.func, a)?),
        Opcode::Fneg => evaluate::float(f.func, a).map(|number| f.float(ty, -number)),
        Opcode::Fabs => evaluate::float(f.func, a).map(|number| f.float(ty, number.abs())),
        _ => None,
    }
}

fn extend(f: &mut Folder, opcode: Opcode, a: Value, ty: Type) -> Option<Value> {
    match definition(f.func, a) {
        Some(InstructionData::Unary { opcode: inner, arg }) if inner == opcode || inner == Opcode::Uextend => {
            Some(f.unary(inner, ty, arg))
        }
        // Zero extension is often free.
        _ if opcode == Opcode::Sextend => is_non_negative(f.func, a).then(|| f.unary(Opcode::Uextend, ty, a)),
        Some(InstructionData::Unary { opcode: Opcode::Ireduce, arg }) if is_word(f.ty(arg)) => {
            (possible_ones(f.func, arg) & !mask(f.ty(a)) == 0).then(|| f.resize(opcode, ty, arg))
        }
        _ => None,
    }
}

fn reduce(f: &mut Folder, a: Value, ty: Type) -> Option<Value> {
    match definition(f.func, a)? {
        InstructionData::Unary { opcode: inner @ (Opcode::Uextend | Opcode::Sextend | Opcode::Ireduce), arg } => {
            Some(f.resize(inner, ty, arg))
        }
        InstructionData::Binary { opcode: Opcode::Iconcat, args: [low, _] } if f.ty(low).bits() >= ty.bits() => {
            Some(f.resize(Opcode::Uextend, ty, low))
        }
        _ if !is_word(f.ty(a)) => None,
        InstructionData::Binary { opcode, args } => {
            if let Some(x) = bitwise::without_irrelevant_part(f, a, mask(ty)) {
                return Some(f.unary(Opcode::Ireduce, ty, x));
            }
            // Work in 32 bits when the operands were only widened to be narrowed again.
            let is_widened =
                |x| unary_operand(f.func, x, Opcode::Uextend).or(unary_operand(f.func, x, Opcode::Sextend)).is_some();
            let is_narrow = |x| is_widened(x) || f.constant(x).is_some();
            // A second multiplication, if the wide one is needed too, would cost more than an extension.
            let pays = args.into_iter().all(is_narrow) || opcode != Opcode::Imul && args.into_iter().any(is_widened);
            let keeps_low_bits = matches!(
                opcode,
                Opcode::Iadd | Opcode::Isub | Opcode::Imul | Opcode::Band | Opcode::Bor | Opcode::Bxor
            );
            (ty == types::I32 && keeps_low_bits && pays).then(|| {
                let [x, y] = args.map(|operand| f.unary(Opcode::Ireduce, ty, operand));
                f.binary(opcode, x, y)
            })
        }
        _ => None,
    }
}

pub fn bitcast(f: &mut Folder, a: Value, ty: Type) -> Option<Value> {
    if f.ty(a) == ty {
        return Some(a);
    }
    let bits = match definition(f.func, a)? {
        InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. } => return (f.ty(arg) == ty).then_some(arg),
        InstructionData::UnaryImm { imm, .. } => imm.bits() as u64,
        InstructionData::UnaryIeee32 { imm, .. } => imm.bits().into(),
        InstructionData::UnaryIeee64 { imm, .. } => imm.bits(),
        _ => return None,
    };
    (is_word(ty) || matches!(ty, types::F32 | types::F64)).then(|| f.with_bits(ty, bits))
}
