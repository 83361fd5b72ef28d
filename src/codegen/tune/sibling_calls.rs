//! Marks each call whose results are returned at once, for finishing to make it a jump.
//!
//! ```text
//! v2 = call f(v1)               v2 = call f(v1)
//! jump block3(v2)          =>   call SiblingCall()
//! block3(v3): return v3         return v2
//! ```
//!
//! The frame is gone before the callee runs, so no address within it may have been taken.

use cranelift_codegen::ir::{ArgumentPurpose, Block, Function, Inst, InstructionData, Opcode, Value};

use crate::codegen::legalize::tail_calls::{return_at_once, stack_words};
use crate::ir::cfg::Edge;
use crate::ir::instruction::{definition, for_each_operand, instructions, terminator};
use crate::ir::vector::has_marked_halves;
use crate::ir::{CAUGHT, Name};
use crate::target::machine::Machine;
use crate::target::stub::Stub;

/// Copying more words would cost more than the return that is saved.
const MAX_STACK_WORDS: u32 = 16;

/// Says whether it marked any.
pub fn run(func: &mut Function, machine: &Machine) -> bool {
    let room = stack_words(&func.signature, machine).min(MAX_STACK_WORDS);
    let calls = func.layout.blocks().filter_map(|block| last_call(func, block));
    let sized = calls.map(|call| {
        (call, stack_words(&func.dfg.signatures[func.dfg.call_signature(call).expect("it is a call")], machine))
    });
    let calls = Vec::from_iter(sized.filter(|&(_, words)| words <= room));
    // Vectors of 64 bytes are put together and taken apart around a call.
    let has_halves = || func.dfg.signatures.values().chain([&func.signature]).any(has_marked_halves);
    if calls.is_empty() || exposes_frame(func) || has_halves() {
        return false;
    }
    calls.into_iter().for_each(|(call, words)| return_at_once(func, call, words));
    true
}

fn last_call(func: &Function, block: Block) -> Option<Inst> {
    let end = terminator(func, block);
    let call = func.layout.prev_inst(end)?;
    let signature = &func.dfg.signatures[func.dfg.call_signature(call)?];
    let is_function = matches!(
        Name::of_callee(func, call),
        None | Some(
            Name::Global(_) | Name::VariadicEntry(_) | Name::Routine(_) | Name::Stub(Stub::VariadicCall { .. })
        )
    );
    let returned = returned(func, block)?;
    let gives_them = returned.is_empty() || func.dfg.inst_results(call) == returned;
    let catches = signature.returns.iter().any(|result| result.purpose == CAUGHT);
    (is_function && gives_them && !catches && signature.call_conv == func.signature.call_conv).then_some(call)
}

/// What the function returns after `block`, if it does nothing else.
fn returned(func: &Function, block: Block) -> Option<Vec<Value>> {
    let end = terminator(func, block);
    match func.dfg.insts[end].opcode() {
        Opcode::Return => Some(func.dfg.inst_args(end).to_vec()),
        Opcode::Jump => {
            let edge = Edge { from: block, branch: end, slot: 0 };
            let (target, passed) = (edge.target(func), edge.arguments(func));
            let first =
                func.layout.first_inst(target).filter(|&inst| func.dfg.insts[inst].opcode() == Opcode::Return)?;
            let position = |value| func.dfg.block_params(target).iter().position(|&parameter| parameter == value);
            Some(
                func.dfg.inst_args(first).iter().map(|&value| position(value).map_or(value, |at| passed[at])).collect(),
            )
        }
        _ => None,
    }
}

/// A structure that was passed on the stack lies where the callee's arguments go.
fn exposes_frame(func: &Function) -> bool {
    let has_block = func.signature.params.iter().any(|it| matches!(it.purpose, ArgumentPurpose::StructArgument(_)));
    let is_slot = |value| matches!(definition(func, value), Some(InstructionData::StackAddr { .. }));
    has_block
        || instructions(func).any(|inst| match func.dfg.insts[inst] {
            InstructionData::Load { .. } => false,
            InstructionData::Store { args: [stored, _], .. } => is_slot(stored),
            data => {
                let mut found = matches!(data.opcode(), Opcode::GetFramePointer | Opcode::GetStackPointer);
                for_each_operand(func, inst, |value| found |= is_slot(value));
                found
            }
        })
}
