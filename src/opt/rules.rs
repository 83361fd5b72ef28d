//! What C lets the optimiser assume. Passes ask here, and draw no conclusions of their own from types or effects.
//!
//! **Types** prove one thing: a load does not read what an earlier store of another type wrote. They say nothing of
//! two stores, nor of a store after a load, since a store gives allocated memory a new type (C17 6.5p6) and locals of
//! different types share slots. See [`types_allow_reading`].
//!
//! **Speculation.** Where its guard is false, an instruction may run only if nothing can tell. That rules out whatever
//! may fault, trap or raise a floating exception, and every call, `const` or not. See [`may_speculate`].
//!
//! **Barriers.** Calls, volatile and atomic accesses, fences and sequence points keep their order. No access to memory
//! moves across one, and nothing known of memory survives it. See [`is_barrier`].
//!
//! **`setjmp`.** Only memory survives a second return, so lowering puts every value that is live across such a call in
//! a slot of its own, and pins the function, which no pass then touches.

use cranelift_codegen::ir::{Function, Inst, InstructionData, Opcode, types};

use super::analysis::alias::Access;
use super::analysis::effects::{Effect, effect};
use super::analysis::globals::{Globals, address_of};
use crate::ir::instruction::definition;

/// Whether the types of the two accesses let `load` read what `store` wrote before it.
pub fn types_allow_reading(store: &Access, load: &Access) -> bool {
    // Punning that is plain to see keeps its meaning, as it does with gcc.
    store.region == load.region || store.region == 0 || load.region == 0 || store.is_in_same_variable(load)
}

/// Whether `inst` may run although the program would have skipped it. For a load, ask [`may_speculate_load`].
pub fn may_speculate(func: &Function, globals: Globals, inst: Inst) -> bool {
    matches!(effect(func, inst), Effect::Leaf | Effect::Pure)
        && !(globals.program.semantics.trapping_math && may_raise_float_exception(func, inst))
}

/// Whether the bytes are there to be read at any time.
pub fn may_speculate_load(func: &Function, globals: Globals, load: &Access) -> bool {
    if let Some(InstructionData::StackAddr { stack_slot, offset, .. }) = definition(func, load.base) {
        let size = func.sized_stack_slots[stack_slot].size;
        return load.offset >= 0 && i64::from(offset) + load.end() <= size.into();
    }
    address_of(func, load.base)
        .is_some_and(|(id, start)| globals.is_readable(id, start + i64::from(load.offset), load.size))
}

/// A branch is none, and neither is the call of a `const` function, which touches no memory.
pub fn is_barrier(func: &Function, globals: Globals, inst: Inst) -> bool {
    effect(func, inst) == Effect::Ordered
        && !func.dfg.insts[inst].opcode().is_terminator()
        && !globals.is_const_call(func, inst)
}

/// As in gcc, signalling NaNs are not catered for. An operation that is not known to be quiet counts as raising.
fn may_raise_float_exception(func: &Function, inst: Inst) -> bool {
    use Opcode::*;
    let lane = |&value| func.dfg.value_type(value).lane_type();
    let (operands, results) = (func.dfg.inst_args(inst), func.dfg.inst_results(inst));
    match func.dfg.insts[inst].opcode() {
        Fneg | Fabs | Fcopysign | Fpromote | Bitcast | Select | Bitselect | Splat | Extractlane | Insertlane => false,
        ScalarToVector => false,
        // A `double` holds every 32-bit integer exactly.
        FcvtFromSint | FcvtFromUint => lane(&results[0]) != types::F64 || lane(&operands[0]).bits() > 32,
        _ => operands.iter().any(|operand| lane(operand).is_float()),
    }
}
