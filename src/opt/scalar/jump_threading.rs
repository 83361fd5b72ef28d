//! Jump threading: where the way into a small block decides its branch, that way gets a copy of the
//! block which jumps straight on. It removes the flags that inlined predicates return.
//!
//! ```text
//! if (p) ok = 1; else ok = 0;   =>   if (p) f(); else g();
//! if (ok) f(); else g();
//! ```

use cranelift_codegen::ir::{Block, Function, InstructionData, Opcode, Value, ValueDef};
use smallvec::SmallVec;

use super::fold::evaluate;
use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{
    constant, definition, destination_for, entry_block, is_word, keep_destination, terminator, unary_operand,
};
use crate::opt::analysis::bits::possible_ones;
use crate::opt::analysis::conditions::{Condition, Conditions, Operand, Range};
use crate::opt::analysis::effects::cost;
use crate::opt::analysis::globals::Globals;
use crate::opt::duplicate::Duplicator;

/// Says whether it changed anything. Keeps `cfg` up to date. `limit` is the cost of the largest block copied.
pub fn run(func: &mut Function, globals: Globals, cfg: &mut Cfg, limit: u32) -> bool {
    let mut conditions = Conditions::default();
    conditions.compute(func, cfg);
    // Every decision is made before the graph changes.
    let mut threads: Vec<(Block, Option<usize>, Edge)> = Vec::new();
    for &block in cfg.order() {
        let edges = cfg.predecessors(block);
        let Some(size) = (edges.len() > 1).then(|| copying_cost(func, block, limit)).flatten() else { continue };
        // Copying the head of a loop would give the loop a second entry.
        if cfg.closes_cycle(block) {
            continue;
        }
        for &edge in edges {
            let way = Way { func, globals, conditions: &conditions, block, edge };
            match way.destination() {
                Some(slot) => threads.push((block, Some(slot), edge)),
                None if size <= 2 && way.brings_comparison() => threads.push((block, None, edge)),
                None => {}
            }
        }
    }
    if threads.is_empty() {
        return false;
    }
    let mut duplicator = Duplicator::default();
    // Later blocks first, so that the copy of a block inherits the threads that leave it.
    for group in threads.chunk_by_mut(|a, b| a.0 == b.0).rev() {
        group.sort_by_key(|&(_, slot, _)| slot);
        for alike in group.chunk_by(|a, b| a.1.is_some() && a.1 == b.1) {
            let (block, slot, first) = alike[0];
            let copy = duplicator.copy(func, &[block], first.from)[0];
            if let Some(slot) = slot {
                keep_destination(func, terminator(func, copy), slot);
            }
            alike.iter().for_each(|(_, _, edge)| edge.set_target(func, copy));
        }
    }
    duplicator.repair(func, cfg);
    true
}

/// The cost of a block that ends in a choice and is within the limit.
fn copying_cost(func: &Function, block: Block, limit: u32) -> Option<u32> {
    let branch = terminator(func, block);
    if block == entry_block(func) || !matches!(func.dfg.insts[branch].opcode(), Opcode::Brif | Opcode::BrTable) {
        return None;
    }
    let mut body = func.layout.block_insts(block).filter(|&inst| inst != branch);
    body.try_fold(0, |total, inst| Some(total + cost(func, inst).max(1)).filter(|&total| total <= limit))
}

/// A block as seen when entered by one edge.
struct Way<'a> {
    func: &'a Function,
    globals: Globals<'a>,
    conditions: &'a Conditions,
    block: Block,
    edge: Edge,
}

impl Way<'_> {
    /// The argument behind a parameter of the block, or else the value itself.
    fn incoming(&self, value: Value) -> Value {
        match self.func.dfg.value_def(value) {
            ValueDef::Param(block, index) if block == self.block => self.edge.argument(self.func, index),
            _ => value,
        }
    }

    fn destination(&self) -> Option<usize> {
        let func = self.func;
        let mut computed = SmallVec::<[(Value, u64); 8]>::new();
        let known = |computed: &[(Value, u64)], value| {
            let local = computed.iter().find(|&&(result, _)| result == value);
            local.map(|&(_, bits)| bits).or_else(|| constant(func, self.incoming(value)))
        };
        for inst in func.layout.block_insts(self.block) {
            let &[result] = func.dfg.inst_results(inst) else { continue };
            let (data, ty) = (func.dfg.insts[inst], func.dfg.value_type(result));
            computed
                .extend(evaluate::integer(func, data, ty, |value| known(&computed, value)).map(|bits| (result, bits)));
        }
        let branch = terminator(func, self.block);
        let operand = func.dfg.inst_args(branch)[0];
        let is_test = func.dfg.insts[branch].opcode() == Opcode::Brif;
        let bits = known(&computed, operand).or_else(|| is_test.then(|| self.decide(operand))?.map(u64::from))?;
        Some(destination_for(func, branch, bits))
    }

    fn decide(&self, operand: Value) -> Option<bool> {
        let (func, test) = (self.func, Condition::of(self.func, operand));
        let left = self.incoming(test.left);
        let test = match test.right {
            Operand::Value(right) => Condition::new(func, test.code, left, self.incoming(right)),
            Operand::Constant(_) => Condition { left, ..test },
        };
        let ty = func.dfg.value_type(left);
        let from_bits = || {
            let first = u64::from(self.globals.is_non_null(func, left));
            let span = possible_ones(func, left) - first;
            Range { first, span }.decides(test, ty)
        };
        Condition::along(func, self.edge)
            .and_then(|known| known.decides(func, test))
            .or_else(|| self.conditions.decide(func, self.edge.from, test))
            .or_else(|| is_word(ty).then(from_bits)?)
    }

    /// Whether the block tests a flag that this edge computes, so that a copy can branch on it directly.
    fn brings_comparison(&self) -> bool {
        let func = self.func;
        let branch = terminator(func, self.block);
        let test = Condition::of(func, func.dfg.inst_args(branch)[0]);
        let flag = self.incoming(test.left);
        let source = definition(func, unary_operand(func, flag, Opcode::Uextend).unwrap_or(flag));
        func.dfg.insts[branch].opcode() == Opcode::Brif
            && flag != test.left
            && matches!(test.right, Operand::Constant(_))
            && matches!(source, Some(InstructionData::IntCompare { .. } | InstructionData::FloatCompare { .. }))
    }
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, globals, simplify, transform};

    #[test]
    fn a_flag_set_in_one_branch_is_not_tested_again() {
        let text = "function %f(i32) -> i32 {
            block0(v0: i32):
                v1 = iconst.i32 0
                v2 = iconst.i32 1
                brif v0, block1(v2, v0), block1(v1, v2)
            block1(v3: i32, v4: i32):
                v5 = imul v4, v4
                brif v3, block2, block3(v5)
            block2:
                v6 = iadd v5, v4
                jump block3(v6)
            block3(v7: i32):
                v8 = isub v7, v4
                return v8
            }";
        let func = transform(text, &[&[0], &[6]], |func, cfg| {
            assert!(super::run(func, globals(), cfg, 4));
            simplify(func);
        });
        assert_eq!(count(&func, Opcode::Brif), 1);
    }
}
