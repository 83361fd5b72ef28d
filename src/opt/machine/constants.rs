//! Makes each constant and address again where it is used.
//!
//! The register allocator cannot recompute a value, so one defined at the top of the function would
//! be spilled. Only in a loop without calls do the dearer ones keep a register.

use cranelift_codegen::ir::{Block, Function, Inst, InstructionData, Opcode, Value};
use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use crate::opt::analysis::flow::Flow;
use crate::opt::analysis::loops::{LoopId, Loops};
use crate::opt::instruction::{
    clobbers_registers, constant, definition, for_each_operand, is_leaf, map_operands, sign_extend, terminator,
};

/// Registers that a loop may spend on constants: integer ones, and floating or vector ones.
const IN_LOOP: [usize; 2] = [4, 8];

/// A loop of more blocks may not use a given constant on most rounds.
const SMALL_LOOP: usize = 12;

type Copies = SmallVec<[(Value, Value); 8]>;

pub fn run(func: &mut Function, flow: &Flow, loops: &Loops, cold: &EntitySet<Block>) {
    let mut in_loop = SecondaryMap::<LoopId, Option<Copies>>::new();
    for (id, body) in &loops.all {
        if body.innermost && body.blocks.len() <= SMALL_LOOP && !has_hot_call(func, loops, id, cold) {
            in_loop[id] = Some(Copies::new());
        }
    }
    for &block in flow.order() {
        let around = loops.of(block).filter(|_| !cold.contains(block));
        let mut recent = Copies::new();
        let mut next = func.layout.first_inst(block);
        while let Some(inst) = next {
            next = func.layout.next_inst(inst);
            let mut has_leaf = false;
            for_each_operand(func, inst, |value| has_leaf |= leaf(func, value).is_some());
            let opcode = func.dfg.insts[inst].opcode();
            let mut positions = 0..;
            if has_leaf {
                map_operands(func, inst, |func, value| {
                    let position = positions.next().unwrap_or_default();
                    let Some(source) = leaf(func, value).filter(|_| !is_encoded(func, inst, position, value)) else {
                        return value;
                    };
                    if opcode.is_call() || opcode.is_terminator() || is_small_integer(func, value) {
                        return copy(func, source, inst);
                    }
                    let held = around.and_then(|id| {
                        let preheader = flow.dominator(loops.all[id].header)?;
                        hold(func, in_loop[id].as_mut()?, source, terminator(func, preheader))
                    });
                    held.unwrap_or_else(|| reuse(func, &mut recent, source, inst))
                });
            }
            if opcode.is_call() {
                recent.clear();
            }
        }
    }
}

fn has_hot_call(func: &Function, loops: &Loops, id: LoopId, cold: &EntitySet<Block>) -> bool {
    let hot = loops.all[id].blocks.iter().filter(|&&block| !cold.contains(block));
    hot.flat_map(|&block| func.layout.block_insts(block)).any(|inst| clobbers_registers(func, inst))
}

/// When Cranelift fuses a load into its user, it wants the load's slot address, and the user's
/// constant, in a register after all. This makes them on the spot, so that neither holds a register
/// for the whole function, and so that no slot address outlives a move of the frame.
pub fn localize_for_loads(func: &mut Function, flow: &Flow) {
    for &block in flow.order() {
        let mut next = func.layout.first_inst(block);
        while let Some(inst) = next {
            next = func.layout.next_inst(inst);
            let is_loaded = |value| matches!(definition(func, value), Some(InstructionData::Load { .. }));
            let position = match func.dfg.insts[inst] {
                InstructionData::Load { opcode: Opcode::Load, .. } => 0,
                InstructionData::Binary { args: [left, _], .. } if is_loaded(left) => 1,
                _ => continue,
            };
            let value = func.dfg.inst_args(inst)[position];
            if let Some(source) = leaf(func, value).filter(|_| is_encoded(func, inst, position, value)) {
                func.dfg.inst_args_mut(inst)[position] = copy(func, source, inst);
            }
        }
    }
}

fn leaf(func: &Function, value: Value) -> Option<Inst> {
    func.dfg.value_def(value).inst().filter(|&inst| is_leaf(func.dfg.insts[inst].opcode()))
}

fn is_small_integer(func: &Function, value: Value) -> bool {
    constant(func, value).is_some_and(|bits| i32::try_from(sign_extend(bits, func.dfg.value_type(value))).is_ok())
}

/// Whether the operand becomes part of the machine instruction.
pub fn is_encoded(func: &Function, inst: Inst, position: usize, value: Value) -> bool {
    use Opcode::*;
    match (func.dfg.insts[inst], position) {
        (InstructionData::Load { .. }, 0) | (InstructionData::Store { .. }, 1) => {
            leaf(func, value).is_some_and(|source| func.dfg.insts[source].opcode() == StackAddr)
        }
        (InstructionData::Store { .. }, 0) => is_small_integer(func, value),
        (data, 1) => {
            matches!(data.opcode(), Iadd | Isub | Imul | Band | Bor | Bxor | Icmp | Ishl | Ushr | Sshr | Rotl | Rotr)
                && is_small_integer(func, value)
        }
        _ => false,
    }
}

fn copy(func: &mut Function, source: Inst, position: Inst) -> Value {
    let inst = func.dfg.clone_inst(source);
    func.layout.insert_inst(inst, position);
    if !func.srclocs.is_empty() {
        func.srclocs[inst] = func.srclocs[position];
    }
    func.dfg.first_result(inst)
}

fn find(copies: &Copies, original: Value) -> Option<Value> {
    copies.iter().find(|&&(value, _)| value == original).map(|&(_, copy)| copy)
}

/// A copy kept for the whole loop, if there is a register to spare.
fn hold(func: &mut Function, held: &mut Copies, source: Inst, position: Inst) -> Option<Value> {
    let original = func.dfg.first_result(source);
    find(held, original).or_else(|| {
        let class = |value| usize::from(!func.dfg.value_type(value).is_int());
        let taken = held.iter().filter(|&&(value, _)| class(value) == class(original)).count();
        let made = (taken < IN_LOOP[class(original)]).then(|| copy(func, source, position))?;
        held.push((original, made));
        Some(made)
    })
}

/// A copy shared with the last few uses in the block.
fn reuse(func: &mut Function, recent: &mut Copies, source: Inst, position: Inst) -> Value {
    let original = func.dfg.first_result(source);
    find(recent, original).unwrap_or_else(|| {
        if recent.len() == 4 {
            recent.remove(0);
        }
        let made = copy(func, source, position);
        recent.push((original, made));
        made
    })
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, transform};

    #[test]
    fn a_constant_is_made_again_unless_it_fits_in_its_user() {
        let text = "function %f(i64) -> i64 {
            block0(v0: i64):
                v1 = iconst.i64 5
                jump block1
            block1:
                v2 = iadd v0, v1
                v3 = isub v1, v2
                return v3
            }";
        let func =
            transform(text, &[&[1]], |func, flow| super::run(func, flow, &Default::default(), &Default::default()));
        assert_eq!(count(&func, Opcode::Iconst), 2);
    }
}
