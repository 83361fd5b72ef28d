//! Hides each loaded vector from the instruction that uses it.
//!
//! ```text
//! v1 = load.f32x4 v0            v1 = load.f32x4 v0
//! v3 = fcmp lt v2, v1      =>   v4 = bitcast.f32x4 v1
//!                               v3 = fcmp lt v2, v4
//! ```
//!
//! Cranelift makes a load the operand of `cmpps`, which faults unless it is aligned. No SSE instruction takes one that is
//! not, so nothing is lost by hiding them from all. The pass must come after the last load is made.

use cranelift_codegen::ir::{Function, InstructionData, Opcode};

use crate::codegen::selection::hide;
use crate::ir::instruction::{definition, instructions, map_operands};

pub fn run(func: &mut Function) {
    let is_loaded_vector = |func: &Function, value| {
        func.dfg.value_type(value).is_vector() && matches!(definition(func, value), Some(InstructionData::Load { .. }))
    };
    let only_passes = |inst| matches!(func.dfg.insts[inst].opcode(), Opcode::Call | Opcode::Bitcast);
    for inst in Vec::from_iter(instructions(func).filter(|&inst| func.dfg.has_results(inst) && !only_passes(inst))) {
        map_operands(
            func,
            inst,
            |func, value| if is_loaded_vector(func, value) { hide(func, value, inst) } else { value },
        );
    }
}
