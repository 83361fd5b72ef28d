//! On AArch64, a frame that moves to make room for `alloca` takes its stack slots with it, so those
//! that are left after optimisation go below the frame pointer instead, where they stay put.
//!
//! ```text
//! v1 = stack_addr ss0   =>   v1 = iadd (get_frame_pointer), -32
//! ```

use cranelift_codegen::ir::{Function, Inst, InstBuilder, InstructionData, types};
use cranelift_entity::SecondaryMap;

use crate::ir::instruction::{before, constant, definition, entry_block, instructions, map_operands};
use crate::ir::{LoweredFunction, Name};
use crate::target::abi::STACK_ALIGN;
use crate::target::stub::Helper;

/// The call that sets up a moving frame. Its first argument is how many bytes to leave below the frame pointer.
fn opening_call(func: &Function) -> Option<Inst> {
    let is_opening = |&inst: &Inst| Name::of_callee(func, inst) == Some(Name::helper(Helper::EnterMovingFrame));
    func.layout.block_insts(entry_block(func)).find(is_opening)
}

/// The opening call, taken out of the function while slots for spills are still being added.
pub struct Opening {
    call: Inst,
    reserved: u64,
}

impl Opening {
    /// Puts the call back as the first thing done, when no slot is in use and so none need be copied.
    pub fn restore(self, func: &mut Function) {
        let top = func.layout.first_inst(entry_block(func)).expect("a block ends in a terminator");
        func.layout.insert_inst(self.call, top);
        let empty = u64::from(func.fixed_stack_size()) / STACK_ALIGN * STACK_ALIGN;
        for (index, bytes) in [self.reserved, empty].into_iter().enumerate() {
            func.dfg.inst_args_mut(self.call)[index] = before(func, self.call).ins().iconst(types::I64, bytes as i64);
        }
    }
}

pub fn fix_slots(function: &mut LoweredFunction) -> Option<Opening> {
    let func = &mut function.clif;
    let call = opening_call(func)?;
    func.layout.remove_inst(call);
    let mut reserved = constant(func, func.dfg.inst_args(call)[0]).expect("the request is a constant");
    let mut depths = SecondaryMap::new();
    // As in a frame of Cranelift's, the last slot lies highest.
    for (slot, data) in func.sized_stack_slots.iter_mut().rev() {
        reserved = (reserved + u64::from(std::mem::take(&mut data.size))).next_multiple_of(1 << data.align_shift);
        depths[slot] = reserved as i64;
    }
    for inst in instructions(func).collect::<Vec<_>>() {
        map_operands(func, inst, |func, value| {
            let Some(InstructionData::StackAddr { stack_slot, offset, .. }) = definition(func, value) else {
                return value;
            };
            let mut cursor = before(func, inst);
            let frame = cursor.ins().get_frame_pointer(types::I64);
            cursor.ins().iadd_imm_s(frame, i64::from(offset) - depths[stack_slot])
        });
    }
    for (_, place) in &mut function.locals {
        place.offset -= place.slot.take().map_or(0, |slot| depths[slot]);
    }
    Some(Opening { call, reserved: reserved.next_multiple_of(STACK_ALIGN) })
}
