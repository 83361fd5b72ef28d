//! Separates a long-lived web from the places that need it in one particular register.
//!
//! The allocator splits a web at each such place, and after two splits moves it to and from another
//! register around every use. Adding zero makes a separate value for the purpose, with one `lea`.

use cranelift_codegen::ir::{Function, Inst, InstBuilder, MemFlagsData, Opcode, Value};
use smallvec::SmallVec;

use super::webs::{Positions, Range, Touch, Web};
use crate::codegen::selection::hide;
use crate::ir::instruction::{before, entry_block, zero};
use crate::opt::analysis::effects::is_real_call;
use crate::target::machine::{Machine, RegisterUse};

/// Arguments in registers come first, and no target has more of them than this.
const MAX_OPERANDS_IN_REGISTERS: usize = 20;

struct Demand {
    /// `None` for a parameter of the function.
    inst: Option<Inst>,
    touch: Touch,
    /// Among the operands, results or parameters.
    index: usize,
    register: usize,
}

/// `held` is where the web is in a register, in order.
pub fn separate(
    func: &mut Function,
    positions: &Positions,
    web: &Web,
    held: &[Range],
    crosses_calls: bool,
    machine: &Machine,
) {
    // A short stay in a register, such as a reload for one call, can be in the very one that is needed.
    let is_brief = |position: u32, touch| {
        let live_at = position - u32::from(touch == Touch::Use);
        let (start, limit) = positions.extent(positions.block(position));
        let stay = held.get(held.partition_point(|range| range.1 <= live_at)).filter(|range| range.0 <= live_at);
        stay.is_some_and(|&(from, to)| {
            (from > start || start == 0) && to < limit - 1 && !positions.has_call_within((from, to))
        })
    };
    let mut members = SmallVec::<[Value; 8]>::from_slice(&web.members);
    members.sort_unstable();
    let mut demands = SmallVec::<[Demand; 4]>::new();
    for &(position, touch) in &web.touches {
        let inst = positions.inst(position);
        let values = match (inst, touch) {
            (None, _) => func.dfg.block_params(entry_block(func)),
            (Some(inst), Touch::Use) => func.dfg.inst_args(inst),
            (Some(inst), Touch::Definition) => func.dfg.inst_results(inst),
        };
        let first_values = values.iter().take(MAX_OPERANDS_IN_REGISTERS).enumerate();
        for (index, _) in first_values.filter(|(_, value)| members.binary_search(value).is_ok()) {
            let wanted = role(func, inst, touch, &values[..index], machine).and_then(machine.fixed_register);
            let wanted = wanted.filter(|_| !is_brief(position, touch));
            demands.extend(wanted.map(|register| Demand { inst, touch, index, register }));
        }
    }
    let agree = demands.iter().all(|demand| demand.register == demands[0].register);
    if demands.is_empty() || !crosses_calls && agree && demands.len() <= 2 {
        return;
    }
    let nothing = zero(func, func.dfg.value_type(web.members[0]));
    demands.iter().for_each(|demand| copy(func, demand, nothing));
}

/// That of the operand, result or parameter that follows the `earlier` ones.
fn role(
    func: &Function,
    inst: Option<Inst>,
    touch: Touch,
    earlier: &[Value],
    machine: &Machine,
) -> Option<RegisterUse> {
    let integers = || earlier.iter().filter(|&&value| func.dfg.value_type(value).is_int()).count();
    let argument = |place: usize| (place < machine.integer_arguments).then_some(RegisterUse::Argument(place));
    let Some(inst) = inst else { return argument(integers()) };
    match (func.dfg.insts[inst].opcode(), touch) {
        (Opcode::Call, _) if !is_real_call(func, inst) => None,
        (Opcode::Call, Touch::Use) => argument(integers()),
        (Opcode::CallIndirect, Touch::Use) => argument(integers().checked_sub(1)?),
        (Opcode::Call | Opcode::CallIndirect | Opcode::Return, _) => Some(RegisterUse::Result(integers())),
        (opcode, Touch::Use) => Some(RegisterUse::Operand(opcode, earlier.len())),
        (opcode, Touch::Definition) => Some(RegisterUse::Outcome(opcode)),
    }
}

fn copy(func: &mut Function, demand: &Demand, nothing: Value) {
    let ty = func.dfg.value_type(nothing);
    let (member, original, after) = match (demand.inst, demand.touch) {
        (Some(inst), Touch::Use) => {
            let hidden = hide(func, func.dfg.inst_args(inst)[demand.index], inst);
            func.dfg.inst_args_mut(inst)[demand.index] = before(func, inst).ins().iadd(hidden, nothing);
            return;
        }
        (Some(inst), Touch::Definition) => {
            let member = func.dfg.inst_results(inst)[demand.index];
            (member, func.dfg.replace_result(member, ty), inst)
        }
        (None, _) => {
            let member = func.dfg.block_params(entry_block(func))[demand.index];
            (member, func.dfg.replace_block_param(member, ty), func.dfg.value_def(nothing).unwrap_inst())
        }
    };
    let next = func.layout.next_inst(after).expect("a block ends in a terminator");
    let mut cursor = before(func, next);
    let sum = cursor.ins().iadd(original, nothing);
    cursor.ins().with_result(member).bitcast(ty, MemFlagsData::new(), sum);
}
