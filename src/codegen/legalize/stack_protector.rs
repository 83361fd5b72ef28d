//! Puts a canary above a function's locals, and checks it before each return.
//!
//! ```text
//! call gets(ss0)        store canary, ss1+64; call gets(ss1)
//! return           =>   if load(ss1+64) != canary: call __stack_chk_fail()
//!                       return
//! ```

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{
    Function, Inst, InstBuilder, InstructionData, MemFlagsData, Opcode, Signature, StackSlot, StackSlotData,
    StackSlotKind, Value, types,
};

use crate::ir::instruction::{before, entry_block, instructions};
use crate::ir::{LoweredFunction, Name, Routine, StandIn, UNREACHABLE};
use crate::target::abi::WORD;
use crate::target::machine::Machine;

pub fn run(function: &mut LoweredFunction, machine: &Machine) {
    let (slot, offset) = add_slot(function);
    let func = &mut function.clif;
    let first = func.layout.first_inst(entry_block(func)).expect("a block ends in a terminator");
    let canary = fresh_canary(func, first, machine);
    let address = before(func, first).ins().stack_addr(types::I64, slot, offset);
    before(func, first).ins().store(MemFlagsData::new(), canary, address, 0);

    let returns = instructions(func).filter(|&inst| func.dfg.insts[inst].opcode() == Opcode::Return);
    let exits = Vec::from_iter(returns.map(|inst| sibling_call_before(func, inst).unwrap_or(inst)));
    if exits.is_empty() {
        return;
    }
    let failure = func.dfg.make_block();
    for exit in exits {
        let (block, rest) = (func.layout.inst_block(exit).expect("it is in the layout"), func.dfg.make_block());
        let address = before(func, exit).ins().stack_addr(types::I64, slot, offset);
        let found = before(func, exit).ins().load(types::I64, MemFlagsData::new(), address, 0);
        let canary = fresh_canary(func, exit, machine);
        // Subtracting leaves no copy of the canary in a register.
        let difference = before(func, exit).ins().isub(canary, found);
        before(func, exit).ins().brif(difference, failure, &[], rest, &[]);
        func.layout.split_block(rest, exit);
        if func.layout.is_cold(block) {
            func.layout.set_cold(rest);
        }
    }
    func.layout.append_block(failure);
    func.layout.set_cold(failure);
    let signature = func.import_signature(Signature::new(cranelift_codegen::isa::CallConv::SystemV));
    let report = Name::Routine(Routine::StackCheckFailed).import(func, signature);
    let mut cursor = FuncCursor::new(func).at_bottom(failure);
    cursor.ins().call(report, &[]);
    cursor.ins().trap(UNREACHABLE);
}

/// The last slot lies highest. The largest local moves into it, since that is the likeliest buffer, and the canary
/// follows directly, so that even a small overflow is seen. Gives the canary's place.
fn add_slot(function: &mut LoweredFunction) -> (StackSlot, i32) {
    let func = &mut function.clif;
    let largest =
        func.sized_stack_slots.iter().max_by_key(|(_, data)| data.size).map(|(slot, data)| (slot, data.clone()));
    let (size, align_shift) = largest.as_ref().map_or((0, 0), |(_, data)| (data.size, data.align_shift));
    let offset = size.next_multiple_of(WORD as u32);
    let data = StackSlotData::new(StackSlotKind::ExplicitSlot, offset + WORD as u32, align_shift.max(3));
    let new = func.create_sized_stack_slot(data);
    if let Some((old, _)) = largest {
        func.sized_stack_slots[old].size = 0;
        for inst in Vec::from_iter(instructions(func)) {
            if let InstructionData::StackAddr { stack_slot, .. } = &mut func.dfg.insts[inst]
                && *stack_slot == old
            {
                *stack_slot = new;
            }
        }
        function
            .locals
            .iter_mut()
            .filter(|(_, place)| place.slot == Some(old))
            .for_each(|(_, place)| place.slot = Some(new));
    }
    (new, offset as i32)
}

/// It is read at each use, so that it is never spilled beside the buffers.
fn fresh_canary(func: &mut Function, position: Inst, machine: &Machine) -> Value {
    let name =
        if machine.has_thread_canary { Name::StandIn(StandIn::Canary) } else { Name::Routine(Routine::StackGuard) };
    let symbol = name.declare(func, false);
    let mut cursor = before(func, position);
    let value = cursor.ins().symbol_value(types::I64, symbol);
    if machine.has_thread_canary { value } else { cursor.ins().load(types::I64, MemFlagsData::new(), value, 0) }
}

fn sibling_call_before(func: &Function, end: Inst) -> Option<Inst> {
    let mark = func.layout.prev_inst(end)?;
    matches!(Name::of_callee(func, mark)?, Name::StandIn(StandIn::SiblingCall { .. }))
        .then(|| func.layout.prev_inst(mark))?
}
