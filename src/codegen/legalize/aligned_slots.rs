//! Rounds up the address of each slot that is more aligned than the stack, where finishing cannot align the frame.
//!
//! ```text
//! ss0 = explicit_slot 32, align = 32        ss0 = explicit_slot 48, align = 16
//! v1 = stack_addr ss0                  =>   v1 = band (stack_addr ss0) + 31, -32
//! ```

use cranelift_codegen::ir::{Function, InstBuilder, InstructionData, StackSlotData, types};

use crate::ir::instruction::{before, instructions, replace_instruction};
use crate::target::abi::STACK_ALIGN;

pub fn alignment(slot: &StackSlotData) -> u32 {
    if slot.size == 0 { 1 } else { 1 << slot.align_shift }
}

pub fn is_needed(func: &Function) -> bool {
    func.sized_stack_slots.values().any(|slot| u64::from(alignment(slot)) > STACK_ALIGN)
}

pub fn run(func: &mut Function) {
    for inst in Vec::from_iter(instructions(func)) {
        let InstructionData::StackAddr { stack_slot, offset, .. } = func.dfg.insts[inst] else { continue };
        let align = i64::from(alignment(&func.sized_stack_slots[stack_slot]));
        if align > STACK_ALIGN as i64 {
            let mut cursor = before(func, inst);
            let start = cursor.ins().stack_addr(types::I64, stack_slot, 0);
            let raised = cursor.ins().iadd_imm_s(start, align - 1);
            let rounded = cursor.ins().band_imm_s(raised, -align);
            let address = cursor.ins().iadd_imm_s(rounded, i64::from(offset));
            replace_instruction(func, inst, address);
        }
    }
    for slot in func.sized_stack_slots.values_mut().filter(|slot| u64::from(alignment(slot)) > STACK_ALIGN) {
        slot.size += alignment(slot) - STACK_ALIGN as u32;
        slot.align_shift = STACK_ALIGN.ilog2() as u8;
    }
    func.dfg.resolve_all_aliases();
}
