//! What is left of a callee at one call, given the arguments that are constants.

use cranelift_codegen::ir::{Block, Function, Inst, Opcode, Value};
use cranelift_entity::{EntitySet, SecondaryMap};

use super::Callee;
use crate::ir::cfg::Edge;
use crate::ir::instruction::{constant, destination_for, terminator};
use crate::opt::analysis::effects::cost;
use crate::opt::scalar::fold::evaluate;

pub struct Specialization {
    pub cost: u32,
    /// The blocks that can still run, in dominator order, each with its only destination if it has one.
    pub blocks: Vec<(Block, Option<usize>)>,
}

impl Specialization {
    pub fn new(callee: &Callee, caller: &Function, call: Inst) -> Self {
        let arguments = caller.dfg.inst_args(call).iter().map(|&argument| constant(caller, argument));
        let whole = || Self { cost: callee.cost, blocks: callee.order.iter().map(|&block| (block, None)).collect() };
        if arguments.clone().all(|argument| argument.is_none()) {
            return whole();
        }
        let func = &callee.function.clif;
        let mut walk = Walk { func, known: SecondaryMap::new(), reached: EntitySet::new() };
        walk.reached.insert(callee.order[0]);
        for (&parameter, argument) in func.dfg.block_params(callee.order[0]).iter().zip(arguments) {
            walk.known[parameter] = argument;
        }
        let (mut plan, mut passed) = (Self { cost: 0, blocks: Vec::new() }, EntitySet::new());
        for &block in &callee.order {
            if !walk.reached.contains(block) {
                passed.insert(block);
                continue;
            }
            if callee.cycle_heads.contains(block) {
                func.dfg.block_params(block).iter().for_each(|&parameter| walk.known[parameter] = None);
            }
            let only = walk.visit(block, &mut plan.cost);
            for edge in Edge::leaving(func, block).filter(|edge| only.is_none_or(|slot| slot == edge.slot as usize)) {
                // A cycle with several entries can lead back to a block taken for unreachable.
                if passed.contains(edge.target(func)) {
                    return whole();
                }
                walk.follow(edge);
            }
            plan.blocks.push((block, only));
        }
        plan
    }
}

struct Walk<'a> {
    func: &'a Function,
    known: SecondaryMap<Value, Option<u64>>,
    reached: EntitySet<Block>,
}

impl Walk<'_> {
    fn visit(&mut self, block: Block, total: &mut u32) -> Option<usize> {
        let (func, branch) = (self.func, terminator(self.func, block));
        for inst in func.layout.block_insts(block).filter(|&inst| inst != branch) {
            if let &[result] = func.dfg.inst_results(inst) {
                let ty = func.dfg.value_type(result);
                if let Some(bits) = evaluate::integer(func, func.dfg.insts[inst], ty, |value| self.known[value]) {
                    self.known[result] = Some(bits);
                    continue;
                }
            }
            *total += cost(func, inst);
        }
        let is_choice = matches!(func.dfg.insts[branch].opcode(), Opcode::Brif | Opcode::BrTable);
        let operand = is_choice.then(|| self.known[func.dfg.inst_args(branch)[0]]).flatten();
        if operand.is_none() {
            *total += cost(func, branch);
        }
        operand.map(|operand| destination_for(func, branch, operand))
    }

    fn follow(&mut self, edge: Edge) {
        let target = edge.target(self.func);
        let is_first = self.reached.insert(target);
        for (&parameter, argument) in self.func.dfg.block_params(target).iter().zip(edge.arguments(self.func)) {
            self.known[parameter] =
                self.known[argument].filter(|&bits| is_first || self.known[parameter] == Some(bits));
        }
    }
}
