//! Gives the operands of each `asm` statement their places, now that inlining has shown which are constants or locals.
//!
//! ```text
//! v3, v4 = call Asm.7(v1, 5, ss0)   =>   v3, v4 = call tail AsmSite.0(v1)
//! ```
//!
//! The text of the statement later takes the place of the call.

use cranelift_codegen::ir::{
    AbiParam, Function, Inst, InstBuilder, InstructionData, MemFlagsData, Opcode, Signature, StackSlot, StackSlotData,
    StackSlotKind, Value, types,
};
use cranelift_codegen::isa::CallConv;

use crate::codegen::Fault;
use crate::ir::instruction::{before, constant, definition, instructions, sign_extend, with_constant};
use crate::ir::{Name, StandIn};
use crate::sema::program::{Asm, AsmId, Program};
use crate::target::asm::{Passing, Plan, Supply, Transfer};

/// One copy of a statement.
pub struct Site {
    pub asm: AsmId,
    pub plan: Plan,
    pub scratch: Option<StackSlot>,
    /// By operand, for those that are in the frame.
    pub places: Vec<Option<(StackSlot, i64)>>,
}

/// `is_pinned` says which register addresses the frame.
pub fn run(func: &mut Function, program: &Program, is_pinned: bool) -> Result<Vec<Site>, Fault> {
    let calls = instructions(func).filter_map(|inst| match Name::of_callee(func, inst)? {
        Name::StandIn(StandIn::Asm(id)) => Some((inst, id)),
        _ => None,
    });
    let (mut sites, mut scratch) = (Vec::new(), None);
    for (call, id) in Vec::from_iter(calls) {
        let asm = &program.asms[id];
        let (mut supplies, mut places) = (vec![Supply::Value; asm.passing.len()], vec![None; asm.passing.len()]);
        for (index, &value) in asm.inputs().zip(func.dfg.inst_args(call)) {
            if asm.passing[index] == Passing::Address {
                places[index] = place_in_frame(func, value);
                supplies[index] = places[index].map_or(Supply::Value, |_| Supply::Frame);
            } else if let Some(bits) = constant(func, value) {
                supplies[index] = Supply::Constant(sign_extend(bits, func.dfg.value_type(value)));
            }
        }
        let plan =
            Plan::new(&asm.statement, &asm.passing, &supplies, is_pinned).map_err(|error| Fault::Asm(id, error))?;
        if plan.scratch_bytes > 0 {
            // No two statements use it at once.
            let new = || func.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, 0, 4));
            let slot = *scratch.get_or_insert_with(new);
            func.sized_stack_slots[slot].size = func.sized_stack_slots[slot].size.max(plan.scratch_bytes);
        }
        let site = Site { asm: id, plan, scratch, places };
        rewrite(func, call, asm, &site, sites.len() as u32);
        sites.push(site);
    }
    // Cranelift lays out even the signatures that nothing calls any more, and no function has as many results as these.
    let unused = func.dfg.signatures.values_mut().filter(|it| it.call_conv != CallConv::Tail && it.returns.len() > 2);
    unused.for_each(|signature| signature.returns.clear());
    Ok(sites)
}

fn place_in_frame(func: &Function, address: Value) -> Option<(StackSlot, i64)> {
    let (base, distance) = with_constant(func, address, Opcode::Iadd).unwrap_or((address, 0));
    let InstructionData::StackAddr { stack_slot, offset, .. } = definition(func, base)? else { return None };
    Some((stack_slot, i64::from(offset) + i64::from(i32::try_from(distance as i64).ok()?)))
}

fn rewrite(func: &mut Function, call: Inst, asm: &Asm, site: &Site, number: u32) {
    let address = |func: &mut Function, offset: u32| {
        before(func, call).ins().stack_addr(types::I64, site.scratch.expect("the plan has asked for it"), offset as i32)
    };
    let (mut signature, mut arguments) = (Signature::new(CallConv::Tail), Vec::new());
    for (index, value) in asm.inputs().zip(func.dfg.inst_args(call).to_vec()) {
        match site.plan.inputs[index] {
            Transfer::None => {}
            Transfer::Call => {
                signature.params.push(AbiParam::new(func.dfg.value_type(value)));
                arguments.push(value);
            }
            Transfer::Scratch(offset) => {
                let place = address(func, offset);
                before(func, call).ins().store(MemFlagsData::new(), value, place, 0);
            }
        }
    }
    let ways = asm.outputs().map(|index| site.plan.outputs[index]).chain([Transfer::Scratch(site.plan.exit)]);
    let outputs = Vec::from_iter(func.dfg.inst_results(call).iter().copied().zip(ways));
    let returned = outputs.iter().filter(|(_, way)| *way == Transfer::Call);
    signature.returns.extend(returned.map(|&(value, _)| AbiParam::new(func.dfg.value_type(value))));
    let signature = func.import_signature(signature);
    let callee = Name::StandIn(StandIn::AsmSite(number)).import(func, signature);
    let new = before(func, call).ins().call(callee, &arguments);
    let mut results = func.dfg.inst_results(new).to_vec().into_iter();
    func.dfg.clear_results(call);
    for (old, way) in outputs {
        let value = match way {
            Transfer::Scratch(offset) => {
                let (ty, place) = (func.dfg.value_type(old), address(func, offset));
                before(func, call).ins().load(ty, MemFlagsData::new(), place, 0)
            }
            _ => results.next().expect("there is one for each"),
        };
        func.dfg.change_to_alias(old, value);
    }
    func.layout.remove_inst(call);
}
