//! Which bits of an integer can be set, judged from the few instructions that compute it.

use cranelift_codegen::ir::{Function, InstructionData, Opcode, Value};

use crate::ir::instruction::{constant, definition, is_word, mask};

const DEPTH: u32 = 4;

/// Every bit that is clear here is clear in `value`, which must fit a register.
pub fn possible_ones(func: &Function, value: Value) -> u64 {
    search(func, value, DEPTH)
}

pub fn is_non_negative(func: &Function, value: Value) -> bool {
    possible_ones(func, value) >> (func.dfg.value_type(value).bits() - 1) == 0
}

fn search(func: &Function, value: Value, depth: u32) -> u64 {
    let ty = func.dfg.value_type(value);
    if !is_word(ty) {
        return u64::MAX;
    }
    let all = mask(ty);
    let ones = |operand| search(func, operand, depth - 1);
    let up_to =
        |limit: Option<u64>| limit.map_or(all, |limit| u64::MAX.checked_shr(limit.leading_zeros()).unwrap_or(0));
    let count = |operand| constant(func, operand).map(|count| count % u64::from(ty.bits()));
    all & match definition(func, value) {
        Some(InstructionData::UnaryImm { imm, .. }) => imm.bits() as u64,
        Some(InstructionData::IntCompare { .. } | InstructionData::FloatCompare { .. }) => 1,
        _ if depth == 0 => all,
        Some(InstructionData::Unary { opcode: Opcode::Uextend | Opcode::Ireduce, arg }) => ones(arg),
        Some(InstructionData::Unary { opcode: Opcode::Clz | Opcode::Ctz | Opcode::Popcnt, .. }) => 127,
        Some(InstructionData::Ternary { opcode: Opcode::Select, args: [_, a, b] }) => ones(a) | ones(b),
        Some(InstructionData::Binary { opcode, args: [a, b] }) => match opcode {
            Opcode::Band => ones(a) & ones(b),
            Opcode::Bor | Opcode::Bxor => ones(a) | ones(b),
            Opcode::Ishl => count(b).map_or(all, |count| ones(a) << count),
            Opcode::Ushr => count(b).map_or_else(|| up_to(Some(ones(a))), |count| ones(a) >> count),
            Opcode::Iadd => up_to(ones(a).checked_add(ones(b))),
            Opcode::Imul => up_to(ones(a).checked_mul(ones(b))),
            _ => all,
        },
        _ => all,
    }
}
