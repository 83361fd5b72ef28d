//! Moves computations and loads that do not change in a loop to just before it.

use cranelift_codegen::ir::{Block, Function, Inst, Opcode};
use cranelift_entity::EntitySet;

use super::analysis::alias::Aliases;
use super::analysis::flow::{Flow, Values};
use super::analysis::globals::Globals;
use super::analysis::loops::{LoopId, Loops, entries, latches};
use super::instruction::{Effect, append_jump, block_call, defining_block, effect, move_before, terminator};
use super::rules;

/// Each value moved out holds a register throughout the loop.
const MOST_MOVED: u32 = 24;
/// In a loop of more blocks, a conditional block is taken to run seldom.
const SMALL_LOOP: usize = 12;

/// Gives every loop one entry, which is a jump. Keeps `flow` and `loops` up to date.
pub fn add_preheaders(func: &mut Function, flow: &mut Flow, loops: &mut Loops) {
    let mut changed = false;
    for header in loops.all.values().map(|body| body.header) {
        let edges: Vec<_> = entries(flow, header).collect();
        match edges[..] {
            [only] if func.dfg.insts[only.branch].opcode() == Opcode::Jump => continue,
            [only] => _ = only.split(func),
            _ => {
                let preheader = func.dfg.make_block();
                func.layout.insert_block(preheader, header);
                let types: Vec<_> = func.dfg.block_param_types(header).collect();
                let parameters: Values = types.iter().map(|&ty| func.dfg.append_block_param(preheader, ty)).collect();
                let destination = block_call(func, header, &parameters);
                append_jump(func, preheader, destination);
                edges.iter().for_each(|edge| edge.set_target(func, preheader));
            }
        }
        changed = true;
    }
    if changed {
        flow.compute(func);
        loops.compute(flow);
    }
}

/// Expects preheaders. Says whether it moved anything.
pub fn run(func: &mut Function, globals: Globals, flow: &Flow, loops: &Loops, cold: &EntitySet<Block>) -> bool {
    let mut aliases = Aliases::default();
    aliases.compute(func, globals, flow, loops);
    let mut changed = false;
    for (id, body) in &loops.all {
        let preheader = flow.dominator(body.header).expect("a loop is entered from somewhere");
        let meet = |a, b| flow.common_dominator(a, b);
        let before_latches = latches(flow, body.header).map(|edge| edge.from).reduce(meet).unwrap_or(body.header);
        let before_exits = last_certain_block(func, flow, loops, id);
        let mover = Mover { globals, loops, aliases: &aliases, id };
        let mut moved = 0;
        for &block in body.blocks.iter().filter(|&&block| loops.of(block) == Some(id) && !cold.contains(block)) {
            if body.blocks.len() > SMALL_LOOP && !flow.dominates(block, before_latches) {
                continue;
            }
            let is_certain = flow.dominates(block, before_exits) && !aliases.loop_is_opaque(id);
            let mut next = func.layout.first_inst(block);
            while let Some(inst) = next.filter(|_| moved < MOST_MOVED) {
                next = func.layout.next_inst(inst);
                if mover.can_move(func, inst, is_certain) {
                    move_before(func, inst, terminator(func, preheader));
                    moved += 1;
                }
            }
        }
        changed |= moved > 0;
    }
    changed
}

struct Mover<'a> {
    globals: Globals<'a>,
    loops: &'a Loops,
    aliases: &'a Aliases,
    id: LoopId,
}

impl Mover<'_> {
    /// `is_certain`: the instruction runs whenever the loop is entered.
    fn can_move(&self, func: &Function, inst: Inst, is_certain: bool) -> bool {
        let is_invariant =
            || func.dfg.inst_args(inst).iter().all(|&value| !self.loops.contains(self.id, defining_block(func, value)));
        match effect(func, inst) {
            Effect::Pure | Effect::Leaf | Effect::Guarded => {
                is_invariant() && (is_certain || rules::may_speculate(func, self.globals, inst))
            }
            Effect::Ordered => is_certain && self.globals.is_const_call(func, inst) && is_invariant(),
            Effect::Reads if is_invariant() => {
                let access = self.aliases.access(func, self.globals, inst);
                !self.aliases.loop_may_change(self.id, &access)
                    && (is_certain || rules::may_speculate_load(func, self.globals, &access))
            }
            _ => false,
        }
    }
}

/// The last block that runs in every round of a loop that is entered, unless something in it ends the program.
pub fn last_certain_block(func: &Function, flow: &Flow, loops: &Loops, id: LoopId) -> Block {
    let header = loops.all[id].header;
    let ends = latches(flow, header).chain(loops.exits(func, id)).map(|edge| edge.from);
    ends.reduce(|a, b| flow.common_dominator(a, b)).unwrap_or(header)
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use super::{Loops, add_preheaders, run};
    use crate::opt::testing::{block_with, globals, transform};

    fn block_of_load(target: &str) -> String {
        let text = format!(
            "function %f(i64, i64, i8) -> i8 {{
            block0(v0: i64, v1: i64, v2: i8):
                jump block1(v2)
            block1(v3: i8):
                v4 = load.i8 notrap v0
                v5 = ushr v3, v4
                store notrap v2, {target}
                brif v5, block1(v5), block2
            block2:
                return v3
            }}"
        );
        let func = transform(&text, &[&[1, 1, 0x7a]], |func, flow| {
            let mut loops = Loops::default();
            loops.compute(flow);
            add_preheaders(func, flow, &mut loops);
            run(func, globals(), flow, &loops, &Default::default());
        });
        block_with(&func, Opcode::Load)
    }

    #[test]
    fn a_load_leaves_a_loop_that_cannot_change_it() {
        assert_eq!(block_of_load("v0+1"), "block0");
        assert_eq!(block_of_load("v1"), "block1");
    }
}
