//! Dead code elimination: removes instructions and block parameters that no effect depends on, and parameters that only
//! ever receive one value.
//!
//! ```text
//! v2 = imul v0, v1
//! v3 = iadd v0, v1   =>   v3 = iadd v0, v1
//! return v3               return v3
//! ```

use cranelift_codegen::ir::{Block, Function, Value, ValueDef};
use cranelift_entity::SecondaryMap;

use crate::ir::cfg::{Cfg, Values};
use crate::ir::instruction::{for_each_operand, instructions, replace_parameter, resolve_operands};
use crate::opt::analysis::effects::{Effect, effect};

/// Each iteration frees the parameters of one more level of loops.
const ITERATIONS: usize = 8;

#[derive(Default)]
pub struct Dce {
    /// How often the remaining instructions use each value.
    pub uses: SecondaryMap<Value, u32>,
    pending: Vec<Value>,
}

impl Dce {
    /// Keeps `cfg` valid, and leaves no aliases among the operands.
    pub fn run(&mut self, func: &mut Function, cfg: &Cfg) {
        if cfg.has_cycles() {
            replace_redundant_parameters(func, cfg);
        }
        self.mark(func, cfg);
        for &block in cfg.order() {
            self.sweep_parameters(func, cfg, block);
        }
        for &block in cfg.order() {
            let mut next = func.layout.first_inst(block);
            while let Some(inst) = next {
                next = func.layout.next_inst(inst);
                let is_used = func.dfg.inst_results(inst).iter().any(|&result| self.uses[result] > 0);
                if is_used || matches!(effect(func, inst), Effect::Writes | Effect::Hint | Effect::Ordered) {
                    resolve_operands(func, inst);
                } else {
                    func.layout.remove_inst(inst);
                }
            }
        }
    }

    /// Fills in `uses` without removing anything.
    pub fn count_all_uses(&mut self, func: &Function) {
        self.uses.clear();
        instructions(func).for_each(|inst| for_each_operand(func, inst, |value| self.uses[value] += 1));
    }

    fn mark(&mut self, func: &Function, cfg: &Cfg) {
        self.uses.clear();
        self.uses.resize(func.dfg.num_values());
        for inst in cfg.order().iter().flat_map(|&block| func.layout.block_insts(block)) {
            if matches!(effect(func, inst), Effect::Writes | Effect::Hint | Effect::Ordered) {
                func.dfg.inst_args(inst).iter().for_each(|&value| self.count(func, value));
            }
        }
        while let Some(value) = self.pending.pop() {
            match func.dfg.value_def(value) {
                ValueDef::Param(block, index) => {
                    cfg.predecessors(block).iter().for_each(|edge| self.count(func, edge.argument(func, index)))
                }
                def => {
                    let inst = def.unwrap_inst();
                    if effect(func, inst) != Effect::Ordered {
                        func.dfg.inst_args(inst).iter().for_each(|&value| self.count(func, value));
                    }
                }
            }
        }
    }

    fn count(&mut self, func: &Function, value: Value) {
        let value = func.dfg.resolve_aliases(value);
        self.uses[value] += 1;
        if self.uses[value] == 1 {
            self.pending.push(value);
        }
    }

    fn sweep_parameters(&self, func: &mut Function, cfg: &Cfg, block: Block) {
        let is_live = |value: Value| self.uses[value] > 0;
        if cfg.dominator(block).is_none() || func.dfg.block_params(block).iter().all(|&value| is_live(value)) {
            return;
        }
        let parameters = Values::from_slice(func.dfg.block_params(block));
        for edge in cfg.predecessors(block) {
            let kept = edge.arguments(func).into_iter().zip(&parameters).filter(|&(_, &value)| is_live(value));
            edge.redirect(func, block, &kept.map(|(argument, _)| argument).collect::<Values>());
        }
        func.dfg.detach_block_params(block);
        parameters
            .into_iter()
            .filter(|&value| is_live(value))
            .for_each(|value| func.dfg.attach_block_param(block, value));
    }
}

fn replace_redundant_parameters(func: &mut Function, cfg: &Cfg) {
    let mut candidates: Vec<Value> =
        cfg.order()[1..].iter().flat_map(|&block| func.dfg.block_params(block)).copied().collect();
    for _ in 0..ITERATIONS {
        let count = candidates.len();
        candidates.retain(|&parameter| {
            let only = only_argument(func, cfg, parameter);
            only.inspect(|&value| replace_parameter(func, parameter, value)).is_none()
        });
        if candidates.len() == count {
            break;
        }
        candidates.reverse();
    }
}

fn only_argument(func: &Function, cfg: &Cfg, parameter: Value) -> Option<Value> {
    let ValueDef::Param(block, index) = func.dfg.value_def(parameter) else { return None };
    let arguments = cfg.predecessors(block).iter().map(|edge| func.dfg.resolve_aliases(edge.argument(func, index)));
    let mut others = arguments.filter(|&argument| argument != parameter);
    others.next().filter(|&first| others.all(|other| other == first))
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, transform};

    #[test]
    fn a_loop_keeps_only_the_parameters_that_vary_and_matter() {
        let text = "function %f(i32) -> i32 {
            block0(v0: i32):
                v1 = iconst.i32 -1
                jump block1(v0, v0, v1)
            block1(v2: i32, v3: i32, v4: i32):
                v5 = imul v3, v3
                v6 = iadd v2, v4
                brif v6, block1(v6, v5, v4), block2
            block2:
                return v2
            }";
        let func = transform(text, &[&[4]], |func, cfg| super::Dce::default().run(func, cfg));
        assert_eq!(func.layout.blocks().map(|block| func.dfg.num_block_params(block)).collect::<Vec<_>>(), [1, 1, 0]);
        assert_eq!(count(&func, Opcode::Imul), 0);
    }
}
