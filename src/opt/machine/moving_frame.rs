//! A frame that moves to make room for `alloca` takes its stack slots with it, so those that are left
//! after optimisation go below the frame pointer instead, where they stay put.

use cranelift_codegen::ir::{ExternalName, Function, Inst, InstBuilder, InstructionData, types};
use cranelift_entity::SecondaryMap;

use crate::lower::Name;
use crate::opt::instruction::{before, constant, definition, entry_block, instructions, map_operands};
use crate::target::abi::STACK_ALIGN;
use crate::target::stub::{Helper, Stub};

/// The call that sets up a moving frame. Its argument is how many bytes to leave below the frame pointer.
pub fn opening_call(func: &Function) -> Option<Inst> {
    func.layout.block_insts(entry_block(func)).find(|&inst| {
        let InstructionData::Call { func_ref, .. } = func.dfg.insts[inst] else { return false };
        let ExternalName::User(name) = func.dfg.ext_funcs[func_ref].name else { return false };
        Name::decode(&func.params.user_named_funcs()[name]) == Name::Stub(Stub::Helper(Helper::EnterMovingFrame))
    })
}

pub fn run(func: &mut Function) {
    let Some(call) = opening_call(func) else { return };
    let mut reserved = constant(func, func.dfg.inst_args(call)[0]).expect("the request is a constant");
    let mut depths = SecondaryMap::new();
    for (slot, data) in &mut func.sized_stack_slots {
        reserved = (reserved + u64::from(std::mem::take(&mut data.size))).next_multiple_of(1 << data.align_shift);
        depths[slot] = reserved as i64;
    }
    let request = before(func, call).ins().iconst(types::I64, reserved.next_multiple_of(STACK_ALIGN) as i64);
    func.dfg.inst_args_mut(call)[0] = request;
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
}
