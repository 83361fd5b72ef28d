//! Moves a computation down into the one arm of a branch that needs it.
//!
//! ```text
//! t = a * b;       =>   if (c) use(a * b);
//! if (c) use(t);
//! ```

use cranelift_codegen::ir::{Block, Function, Inst, Opcode, Value};
use cranelift_entity::SecondaryMap;

use crate::ir::cfg::Cfg;
use crate::ir::instruction::{constant, for_each_operand, move_before, unary_operand, with_constant};
use crate::opt::analysis::effects::{Effect, effect};
use crate::opt::analysis::loops::Loops;

#[derive(Clone, Copy)]
struct Uses {
    /// The last block that dominates them all.
    dominator: Block,
    /// The one seen most recently on the walk backwards.
    first: Inst,
}

pub fn run(func: &mut Function, cfg: &Cfg, loops: &Loops) {
    let mut uses = SecondaryMap::<Value, Option<Uses>>::with_capacity(func.dfg.num_values());
    for &block in cfg.order().iter().rev() {
        let (mut previous, mut memory_changes) = (func.layout.last_inst(block), false);
        while let Some(inst) = previous {
            previous = func.layout.prev_inst(inst);
            let kind = effect(func, inst);
            let mut home = block;
            if let (Effect::Pure | Effect::Reads, &[result]) = (kind, func.dfg.inst_results(inst))
                && let Some(Uses { dominator, first }) = uses[result]
            {
                let is_load = kind == Effect::Reads;
                if let Some(arm) = arm(cfg, loops, block, dominator, is_load).filter(|_| !(is_load && memory_changes)) {
                    move_before(func, inst, func.layout.first_inst(arm).expect("a block ends in a terminator"));
                    home = arm;
                } else if with_constant(func, result, Opcode::Iadd).is_some() || is_narrowed_sum(func, result) {
                    // After the last use of `i`, `i + 1` can take its register.
                    let is_here = func.layout.inst_block(first) == Some(block);
                    let position = if is_here { Some(first) } else { func.layout.last_inst(block) };
                    move_before(func, inst, position.expect("a block ends in a terminator"));
                }
            }
            memory_changes |= matches!(kind, Effect::Writes | Effect::Ordered) && func.layout.next_inst(inst).is_some();
            for_each_operand(func, inst, |value| {
                // Constants never move here, and their uses can be far apart.
                if constant(func, value).is_some() {
                    return;
                }
                let earlier = uses[value];
                let dominator = earlier.map_or(home, |other| cfg.common_dominator(other.dominator, home));
                let comes_first = |other: &Uses| {
                    func.layout.inst_block(other.first) == Some(block)
                        && (home != block || func.layout.pp_cmp(other.first, inst).is_lt())
                };
                uses[value] =
                    Some(Uses { dominator, first: earlier.filter(comes_first).map_or(inst, |other| other.first) });
            });
        }
    }
}

/// A counter that has been widened is still tested in its old width.
fn is_narrowed_sum(func: &Function, value: Value) -> bool {
    unary_operand(func, value, Opcode::Ireduce).is_some_and(|wide| with_constant(func, wide, Opcode::Iadd).is_some())
}

/// The lowest block between `from` and `needed` that a branch alone leads to, outside any further loop.
/// A load goes no further than the next block.
fn arm(cfg: &Cfg, loops: &Loops, from: Block, needed: Block, is_load: bool) -> Option<Block> {
    let mut path =
        std::iter::successors(Some(needed), |&block| cfg.dominator(block)).take_while(|&block| block != from).take(16);
    path.find(|&block| match cfg.predecessors(block) {
        [only] => (!is_load || only.from == from) && loops.of(block) == loops.of(from),
        _ => false,
    })
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{block_with, transform};

    #[test]
    fn a_product_moves_to_its_arm_but_a_load_does_not_pass_a_store() {
        let text = "function %f(i64, i64) -> i64 {
            block0(v0: i64, v1: i64):
                v2 = load.i64 notrap v0
                v3 = imul v2, v1
                store notrap v1, v0
                brif v1, block1, block2
            block1:
                return v3
            block2:
                return v0
            }";
        let func = transform(text, &[&[8, 0], &[8, 3]], |func, cfg| super::run(func, cfg, &Default::default()));
        assert_eq!([block_with(&func, Opcode::Load), block_with(&func, Opcode::Imul)], ["block0", "block1"]);
    }
}
