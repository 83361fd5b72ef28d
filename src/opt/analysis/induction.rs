//! The values of a loop that change by the same amount in every iteration.

use cranelift_codegen::ir::{Block, Function, Inst, InstructionData, Opcode, Value};
use rustc_hash::FxHashMap;

use super::effects::{Effect, effect};
use super::loops::Loop;
use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{constant, defining_block, is_word, mask, sign_extend, with_constant};

/// Times the iterations of any loop that stays within memory, this fits in 64 bits.
const LARGEST_STEP: i64 = 1 << 14;

/// A block that branches back to itself, and is entered by one jump.
#[derive(Clone, Copy)]
pub struct SimpleLoop {
    pub block: Block,
    pub entry: Edge,
    pub back: Edge,
}

impl SimpleLoop {
    pub fn new(func: &Function, cfg: &Cfg, body: &Loop) -> Option<Self> {
        let (&[block], &[back, entry]) = (&body.blocks[..], cfg.predecessors(body.header)) else { return None };
        let opcodes = [entry, back].map(|edge| func.dfg.insts[edge.branch].opcode());
        (back.from == block && opcodes == [Opcode::Jump, Opcode::Brif]).then_some(Self { block, entry, back })
    }
}

pub struct InductionVariables {
    block: Block,
    known: FxHashMap<Value, i64>,
    /// Their steps hold only while their operands do not wrap.
    pub extensions: Vec<Inst>,
    /// They count as unchanging, which holds only if no store meets them.
    pub fixed_loads: Vec<Inst>,
}

impl InductionVariables {
    pub fn new(func: &Function, shape: SimpleLoop) -> Self {
        let block = shape.block;
        let mut induction =
            Self { block, known: FxHashMap::default(), extensions: Vec::new(), fixed_loads: Vec::new() };
        for (&parameter, next) in func.dfg.block_params(block).iter().zip(shape.back.arguments(func)) {
            if let Some((_, step)) = with_constant(func, next, Opcode::Iadd).filter(|&(from, _)| from == parameter) {
                induction.record(func, parameter, step as i64);
            }
        }
        let mut has_stored = false;
        for inst in func.layout.block_insts(block) {
            let (kind, operands) = (effect(func, inst), func.dfg.inst_args(inst));
            has_stored |= kind == Effect::Writes;
            let &[result] = func.dfg.inst_results(inst) else { continue };
            let is_fixed = operands.iter().all(|&operand| induction.of(func, operand) == Some(0));
            match kind {
                Effect::Leaf | Effect::Pure if is_fixed => _ = induction.known.insert(result, 0),
                // It will be made ahead of the loop, where an address that a store has yet to supply could fault.
                Effect::Reads if is_fixed && !(has_stored && defining_block(func, operands[0]) == block) => {
                    induction.known.insert(result, 0);
                    induction.fixed_loads.push(inst);
                }
                Effect::Pure => _ = induction.derive(func, inst, result),
                _ => {}
            }
        }
        induction
    }

    /// Zero for a value that does not change. A step wraps as its value does.
    pub fn of(&self, func: &Function, value: Value) -> Option<i64> {
        if defining_block(func, value) == self.block { self.known.get(&value).copied() } else { Some(0) }
    }

    fn record(&mut self, func: &Function, value: Value, step: i64) -> Option<()> {
        let ty = Some(func.dfg.value_type(value)).filter(|&ty| is_word(ty))?;
        let step = sign_extend(step as u64 & mask(ty), ty);
        (-LARGEST_STEP..=LARGEST_STEP).contains(&step).then(|| _ = self.known.insert(value, step))
    }

    fn derive(&mut self, func: &Function, inst: Inst, result: Value) -> Option<()> {
        let step = match func.dfg.insts[inst] {
            InstructionData::Binary { opcode, args: [a, b] } => {
                let (left, bits) = (self.of(func, a)?, u64::from(func.dfg.value_type(a).bits()));
                match opcode {
                    Opcode::Iadd => left + self.of(func, b)?,
                    Opcode::Isub => left - self.of(func, b)?,
                    Opcode::Imul => left.wrapping_mul(constant(func, b)? as i64),
                    Opcode::Ishl => left.wrapping_shl((constant(func, b)? % bits) as u32),
                    _ => return None,
                }
            }
            InstructionData::Unary { opcode: Opcode::Ireduce, arg } => self.of(func, arg)?,
            InstructionData::Unary { opcode: Opcode::Sextend | Opcode::Uextend, arg } => {
                // A 64-bit operand has a wider result, which is not recorded.
                self.record(func, result, self.of(func, arg)?)?;
                self.extensions.push(inst);
                return Some(());
            }
            _ => return None,
        };
        self.record(func, result, step)
    }
}
