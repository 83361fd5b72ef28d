//! Keeps the address of a slot from folding with a negative offset, in a function whose stack pointer moves.
//!
//! ```text
//! v1 = stack_addr ss0           v1 = stack_addr ss0; v3 = bitcast v1
//! v2 = iadd v1, -8         =>   v2 = iadd v3, -8
//! ```
//!
//! Finishing rebases the operands that lie at or above the lowest slot, and takes those below for outgoing arguments.

use cranelift_codegen::ir::{Function, InstBuilder, InstructionData, Opcode, StackSlotData, StackSlotKind, types};

use crate::codegen::selection::hide;
use crate::ir::instruction::{before, definition, instructions, map_operands};

pub fn run(func: &mut Function) {
    if func.sized_stack_slots.is_empty() {
        // Its offset tells where the outgoing arguments end.
        func.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 0));
    }
    for inst in Vec::from_iter(instructions(func)) {
        let data = func.dfg.insts[inst];
        let may_lower = matches!(data.opcode(), Opcode::Iadd | Opcode::Isub)
            || data.load_store_offset().is_some_and(|offset| offset < 0);
        map_operands(func, inst, |func, value| match definition(func, value) {
            Some(InstructionData::StackAddr { stack_slot, offset, .. }) if i64::from(offset) < 0 => {
                let start = before(func, inst).ins().stack_addr(types::I64, stack_slot, 0);
                let start = hide(func, start, inst);
                before(func, inst).ins().iadd_imm_s(start, i64::from(offset))
            }
            Some(InstructionData::StackAddr { .. }) if may_lower => hide(func, value, inst),
            _ => value,
        });
    }
}
