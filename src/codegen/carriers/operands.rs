//! Orders the operands of each instruction, and finds the loads that can become part of it.
//!
//! Without VEX an instruction overwrites its first operand, which is best one that is not needed again. Its last operand
//! may be in memory.

use cranelift_codegen::ir::{Function, Inst, InstBuilder, InstructionData, Opcode, Value};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::operation_of;
use crate::ir::instruction::{before, defining_block, for_each_operand, instructions, is_leaf};
use crate::opt::analysis::effects::{Effect, effect};
use crate::target::intrinsics::{Instruction, Shape};

#[derive(Default)]
pub struct Choices {
    /// Each stands just before its only user, and reads this many bytes whatever its type says.
    pub loads: FxHashMap<Inst, u32>,
    /// The fused operations whose operands have become `(c, a, b)`.
    pub accumulating: EntitySet<Inst>,
}

#[derive(Default)]
struct Chooser {
    choices: Choices,
    uses: SecondaryMap<Value, u32>,
    /// Those that the walk has yet to pass.
    later_uses: SecondaryMap<Value, u32>,
    /// The loads of this block since the last write.
    fresh: Vec<Inst>,
}

pub fn choose(func: &mut Function) -> Choices {
    let mut chooser = Chooser::default();
    instructions(func).for_each(|inst| for_each_operand(func, inst, |value| chooser.uses[value] += 1));
    chooser.later_uses = chooser.uses.clone();
    for inst in Vec::from_iter(instructions(func)) {
        for_each_operand(func, inst, |value| chooser.later_uses[value] -= 1);
        if let Some(id) = operation_of(func, inst) {
            chooser.arrange(func, inst, id.instruction());
        }
        match effect(func, inst) {
            Effect::Reads => chooser.fresh.push(inst),
            Effect::Writes | Effect::Ordered => chooser.fresh.clear(),
            _ => {}
        }
    }
    chooser.choices
}

impl Chooser {
    fn arrange(&mut self, func: &mut Function, inst: Inst, instruction: &Instruction) {
        let operands = func.dfg.inst_args(inst).to_vec();
        let is_loaded = |value| self.load_of(func, value, instruction).is_some();
        let dies =
            |value| self.later_uses[value] == 0 && Some(defining_block(func, value)) == func.layout.inst_block(inst);
        let is_fixed = |value| func.dfg.value_def(value).inst().is_some_and(|it| is_leaf(func.dfg.insts[it].opcode()));
        let (order, last): (&[usize], _) = match (&instruction.shape, &operands[..]) {
            (Shape::Unary, _) => (&[], 0),
            (Shape::Binary, &[a, b])
                if instruction.commutes && !is_loaded(b) && (is_loaded(a) || dies(b) && !dies(a)) =>
            {
                (&[1, 0], 1)
            }
            (Shape::Binary | Shape::Blend(_), _) => (&[], 1),
            (Shape::Fused { accumulates: true }, &[a, b, c]) if dies(c) && !is_fixed(c) && !is_loaded(c) => {
                (if is_loaded(a) && !is_loaded(b) { &[2, 1, 0] } else { &[2, 0, 1] }, 2)
            }
            (Shape::Fused { accumulates: true }, &[a, b, _]) if dies(b) && !dies(a) => (&[1, 0, 2], 2),
            (Shape::Fused { .. }, _) => (&[], 2),
            _ => return,
        };
        self.choices.accumulating.extend((order.first() == Some(&2)).then_some(inst));
        func.dfg.inst_args_mut(inst).iter_mut().zip(order).for_each(|(operand, &from)| *operand = operands[from]);
        let operand = func.dfg.inst_args(inst)[last];
        if let Some(chain) = self.load_of(func, operand, instruction) {
            func.dfg.inst_args_mut(inst)[last] = self.load_again(func, &chain, inst);
        }
    }

    /// The instructions from `value` back to a load, if nothing else uses any and the load has what `user` would read.
    fn load_of(&self, func: &Function, mut value: Value, user: &Instruction) -> Option<Vec<Inst>> {
        let (needed, mut chain) = (user.memory_bytes?, Vec::new());
        loop {
            let inst = func.dfg.value_def(value).inst().filter(|_| self.uses[value] == 1)?;
            chain.push(inst);
            let ty = func.dfg.value_type(value);
            value = match func.dfg.insts[inst] {
                InstructionData::Load { opcode: Opcode::Load, .. } => {
                    return (ty.bytes() >= needed.max(4) && self.fresh.contains(&inst)).then_some(chain);
                }
                InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. }
                    if func.dfg.value_type(arg).is_vector() =>
                {
                    arg
                }
                InstructionData::Unary { opcode: Opcode::ScalarToVector, arg } => arg,
                _ => return None,
            };
        }
    }

    fn load_again(&mut self, func: &mut Function, chain: &[Inst], user: Inst) -> Value {
        let old = chain[chain.len() - 1];
        let InstructionData::Load { arg, flags, offset, .. } = func.dfg.insts[old] else {
            unreachable!("it ends in a load")
        };
        let (flags, bytes) = (func.dfg.mem_flags[flags], func.dfg.value_type(func.dfg.first_result(old)).bytes());
        let ty = func.dfg.value_type(func.dfg.first_result(chain[0]));
        let value = before(func, user).ins().load(ty, flags, arg, offset);
        self.choices.loads.insert(func.dfg.value_def(value).unwrap_inst(), bytes.min(ty.bytes()));
        chain.iter().for_each(|&inst| func.layout.remove_inst(inst));
        value
    }
}
