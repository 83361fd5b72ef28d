//! What an instruction does besides giving its results, and what it costs.

use cranelift_codegen::ir::{Block, Function, Inst, InstructionData, Opcode};
use cranelift_codegen::isa::CallConv;

use crate::ir::instruction::is_leaf;
use crate::ir::{PREFETCHES, StandIn};

/// What keeps an instruction from being moved or dropped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// A constant or the address of a slot or symbol. Between passes these live in the entry block.
    Leaf,
    Pure,
    /// Depends on its operands alone, but may trap or is slow, so it must not run speculatively.
    Guarded,
    /// An ordinary load.
    Reads,
    /// An ordinary store.
    Writes,
    /// A prefetch: it stays, but neither reads nor writes.
    Hint,
    /// Calls, branches, volatile and atomic accesses, and barriers.
    Ordered,
}

pub fn effect(func: &Function, inst: Inst) -> Effect {
    use Opcode::*;
    let data = &func.dfg.insts[inst];
    match *data {
        InstructionData::Load { flags, .. } if func.dfg.mem_flags[flags].notrap() => return Effect::Reads,
        InstructionData::Store { flags, .. } if func.dfg.mem_flags[flags].notrap() => return Effect::Writes,
        InstructionData::Load { flags, .. }
            if func.dfg.mem_flags[flags].trap_code().is_some_and(|code| PREFETCHES.contains(&code)) =>
        {
            return Effect::Hint;
        }
        InstructionData::Call { .. } => return effect_of_call(func, inst),
        _ => {}
    }
    match data.opcode() {
        opcode if is_leaf(opcode) => Effect::Leaf,
        Udiv | Sdiv | Urem | Srem | FcvtToSint | FcvtToUint | TlsValue => Effect::Guarded,
        GetStackPointer | GetFramePointer | GetReturnAddress => Effect::Ordered,
        opcode if opcode.is_call() || opcode.is_terminator() || opcode.other_side_effects() => Effect::Ordered,
        opcode if opcode.can_load() || opcode.can_store() || opcode.can_trap() => Effect::Ordered,
        _ => Effect::Pure,
    }
}

fn effect_of_call(func: &Function, call: Inst) -> Effect {
    match StandIn::of(func, call) {
        Some(StandIn::High | StandIn::Join | StandIn::Immediate(_)) => Effect::Pure,
        Some(StandIn::Operation(id)) => match id.instruction() {
            instruction if instruction.has_effects() => Effect::Ordered,
            instruction if instruction.may_raise || instruction.clobbers() => Effect::Guarded,
            _ => Effect::Pure,
        },
        _ => Effect::Ordered,
    }
}

/// Whether `inst` is a call, and not a single instruction that only looks like one.
pub fn is_real_call(func: &Function, inst: Inst) -> bool {
    use StandIn::*;
    func.dfg.insts[inst].opcode().is_call()
        && !matches!(StandIn::of(func, inst), Some(High | Join | Immediate(_) | Operation(_)))
}

/// Whether `inst` is a call after which only the callee-saved registers keep their values.
pub fn clobbers_registers(func: &Function, inst: Inst) -> bool {
    match func.dfg.insts[inst].opcode() {
        Opcode::Call | Opcode::CallIndirect => func
            .dfg
            .call_signature(inst)
            .is_some_and(|signature| func.dfg.signatures[signature].call_conv != CallConv::PreserveAll),
        opcode => opcode == Opcode::TlsValue,
    }
}

/// About how many machine instructions `inst` becomes.
pub fn cost(func: &Function, inst: Inst) -> u32 {
    match func.dfg.insts[inst] {
        InstructionData::Call { .. } if !is_real_call(func, inst) => 1,
        InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. } if func.dfg.value_type(arg).is_vector() => 0,
        InstructionData::Call { args, .. } | InstructionData::CallIndirect { args, .. } => {
            2 + args.len(&func.dfg.value_lists) as u32
        }
        InstructionData::BranchTable { table, .. } => 4 + func.dfg.jump_tables[table].all_branches().len() as u32 / 2,
        data => match data.opcode() {
            Opcode::Jump | Opcode::Return | Opcode::Ireduce | Opcode::SequencePoint | Opcode::Trap => 0,
            opcode => u32::from(!is_leaf(opcode)),
        },
    }
}

pub fn block_cost(func: &Function, block: Block) -> u32 {
    func.layout.block_insts(block).map(|inst| cost(func, inst)).sum()
}
