//! Lets the stack slots that promotion has left share their memory.
//!
//! ```text
//! ss0 = explicit_slot 100, key = 7        ss0 = explicit_slot 120
//! ss1 = explicit_slot 120, key = 7   =>   ss1 = explicit_slot 0
//! v1 = stack_addr ss1                     v1 = stack_addr ss0
//! ```
//!
//! Small objects each get a slot of their own at first, so that one whose address escapes does not keep another in
//! memory. Slots with one key are never in use together. The pass is required, because without it a program that fits
//! its stack at `-O0` might not when optimised.

use cranelift_codegen::ir::{Function, InstructionData, StackSlot};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::instruction::instructions;

/// The slots of a smaller frame stay apart, since they may yet be promoted once the function is inlined.
const SMALL_FRAME: u32 = 128;

pub fn run(func: &mut Function) {
    if func.sized_stack_slots.is_empty() {
        return;
    }
    release_unused(func);
    if func.fixed_stack_size() > SMALL_FRAME {
        merge(func);
        release_unused(func);
    }
    // A key means nothing in another function.
    func.sized_stack_slots.values_mut().for_each(|slot| slot.key = None);
}

/// Cranelift gives room in the frame even to a slot that nothing refers to.
fn release_unused(func: &mut Function) {
    let mut used = EntitySet::new();
    used.extend(instructions(func).filter_map(|inst| func.dfg.insts[inst].stack_slot()));
    for (_, data) in func.sized_stack_slots.iter_mut().filter(|&(slot, _)| !used.contains(slot)) {
        (data.size, data.align_shift, data.key) = (0, 0, None);
    }
}

fn merge(func: &mut Function) {
    let mut first_with_key = FxHashMap::<u64, StackSlot>::default();
    let mut replacements = SecondaryMap::<StackSlot, Option<StackSlot>>::new();
    for slot in func.sized_stack_slots.keys() {
        let data = func.sized_stack_slots[slot].clone();
        let Some(key) = data.key else { continue };
        let first = *first_with_key.entry(key.bits()).or_insert(slot);
        let shared = &mut func.sized_stack_slots[first];
        shared.size = shared.size.max(data.size);
        shared.align_shift = shared.align_shift.max(data.align_shift);
        replacements[slot] = Some(first);
    }
    for inst in Vec::from_iter(instructions(func)) {
        if let InstructionData::StackAddr { stack_slot, .. } = &mut func.dfg.insts[inst] {
            *stack_slot = replacements[*stack_slot].unwrap_or(*stack_slot);
        }
    }
}
