//! Rules for putting vectors together and taking them apart.

use cranelift_codegen::ir::{Inst, InstructionData, Opcode, Type, Value};

use super::Folder;
use crate::ir::StandIn;
use crate::ir::instruction::{definition, sign_extend};
use crate::ir::vector::{NARROW, constant_bytes, is_wide, operands_of};

pub fn fold(f: &mut Folder, data: InstructionData, ty: Type) -> Option<Value> {
    let bytes = match data {
        InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. } if ty.is_vector() => {
            return cast(f, arg, ty);
        }
        InstructionData::BinaryImm8 { opcode: Opcode::Extractlane, arg, imm } => return extract(f, arg, imm, ty),
        InstructionData::Unary { opcode: Opcode::Splat, arg } => scalar_bytes(f, arg)?.repeat(ty.lane_count() as usize),
        InstructionData::Unary { opcode: Opcode::ScalarToVector, arg } => scalar_bytes(f, arg)?,
        InstructionData::TernaryImm8 { opcode: Opcode::Insertlane, args: [vector, scalar], imm } => {
            let (mut bytes, lane) = (constant_bytes(f.func, vector)?.to_vec(), scalar_bytes(f, scalar)?);
            bytes[usize::from(imm) * lane.len()..][..lane.len()].copy_from_slice(&lane);
            bytes
        }
        _ => return None,
    };
    Some(resized(f, ty, bytes))
}

fn resized(f: &mut Folder, ty: Type, mut bytes: Vec<u8>) -> Value {
    bytes.resize(ty.bytes() as usize, 0);
    f.vector(ty, bytes)
}

fn scalar_bytes(f: &Folder, value: Value) -> Option<Vec<u8>> {
    let bits = match definition(f.func, value)? {
        InstructionData::UnaryImm { imm, .. } => imm.bits() as u64,
        InstructionData::UnaryIeee32 { imm, .. } => imm.bits().into(),
        InstructionData::UnaryIeee64 { imm, .. } => imm.bits(),
        _ => return None,
    };
    Some(bits.to_le_bytes()[..f.ty(value).bytes() as usize].to_vec())
}

fn source_of_cast(f: &Folder, value: Value) -> Option<Value> {
    let InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. } = definition(f.func, value)? else {
        return None;
    };
    f.ty(arg).is_vector().then_some(arg)
}

fn cast(f: &mut Folder, value: Value, ty: Type) -> Option<Value> {
    if f.ty(value) == ty {
        return Some(value);
    }
    if let Some(bytes) = constant_bytes(f.func, value).map(<[u8]>::to_vec) {
        return Some(resized(f, ty, bytes));
    }
    let low = operands_of(f.func, value, StandIn::Join).filter(|_| !is_wide(ty)).map(|halves| halves[0]);
    low.or(source_of_cast(f, value)).map(|source| f.bitcast(ty, source))
}

fn extract(f: &mut Folder, vector: Value, lane: u8, ty: Type) -> Option<Value> {
    if let Some(bytes) = constant_bytes(f.func, vector) {
        let bytes = bytes.chunks(ty.bytes() as usize).nth(lane.into())?;
        return Some(f.with_bits(ty, bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte))));
    }
    match definition(f.func, vector)? {
        InstructionData::Unary { opcode: Opcode::Splat, arg } => Some(arg),
        InstructionData::Unary { opcode: Opcode::ScalarToVector, arg } if lane == 0 => Some(arg),
        InstructionData::TernaryImm8 { args: [_, scalar], imm, .. } if imm == lane => Some(scalar),
        InstructionData::TernaryImm8 { args: [earlier, _], .. } => {
            Some(f.make(InstructionData::BinaryImm8 { opcode: Opcode::Extractlane, arg: earlier, imm: lane }, ty))
        }
        _ => None,
    }
}

/// Another value for the result of a stand-in without effects.
pub fn stand_in(f: &mut Folder, call: Inst) -> Option<Value> {
    let (func, ty) = (&*f.func, f.ty(f.func.dfg.first_result(call)));
    let bytes = match (StandIn::of(func, call)?, func.dfg.inst_args(call)) {
        (StandIn::Immediate(id), &[value]) => {
            let number = sign_extend(f.constant(value)?, ty);
            return f.globals.program.refusals[id].unless?.contains(number).then_some(value);
        }
        (StandIn::High, &[whole]) if let Some(halves) = operands_of(func, whole, StandIn::Join) => {
            return Some(halves[1]);
        }
        (StandIn::High, &[whole]) => constant_bytes(func, whole)?[NARROW.bytes() as usize..].to_vec(),
        (StandIn::Join, &[low, high]) if let Some(&[whole]) = operands_of(func, high, StandIn::High) => {
            return (source_of_cast(f, low) == Some(source_of_cast(f, whole).unwrap_or(whole))).then_some(whole);
        }
        (StandIn::Join, &[low, high]) => [constant_bytes(func, low)?, constant_bytes(func, high)?].concat(),
        _ => return None,
    };
    Some(f.vector(ty, bytes))
}
