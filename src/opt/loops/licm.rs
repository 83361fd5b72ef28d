//! Loop-invariant code motion (LICM): moves computations and loads that do not change in a loop to just before it.
//!
//! ```text
//! for (...)           =>   t = x * y;
//!     a[i] = x * y;        for (...) a[i] = t;
//! ```

use std::cell::OnceCell;

use cranelift_codegen::ir::{Block, Function, Inst};
use cranelift_entity::EntitySet;

use crate::ir::cfg::Cfg;
use crate::ir::instruction::{defining_block, move_before, terminator};
use crate::opt::analysis::alias::Aliases;
use crate::opt::analysis::effects::{Effect, effect};
use crate::opt::analysis::globals::Globals;
use crate::opt::analysis::loops::{LoopId, Loops, latches};
use crate::opt::rules;

/// Each value moved out holds a register throughout the loop.
const MAX_MOVED: u32 = 24;
/// In a loop of one block, each would surely have been computed, and reloading it costs no more.
const MAX_MOVED_FROM_BLOCK: u32 = 256;
/// In a loop of more blocks, a conditional block is taken to run seldom.
const SMALL_LOOP: usize = 12;

/// Expects preheaders. Says whether it moved anything.
pub fn run(func: &mut Function, globals: Globals, cfg: &Cfg, loops: &Loops, cold: &EntitySet<Block>) -> bool {
    let mut aliases = Aliases::default();
    aliases.compute(func, globals, cfg, loops);
    let mut changed = false;
    for (id, body) in &loops.all {
        let preheader = cfg.dominator(body.header).expect("a loop is entered from somewhere");
        let meet = |a, b| cfg.common_dominator(a, b);
        let before_latches = latches(cfg, body.header).map(|edge| edge.from).reduce(meet).unwrap_or(body.header);
        let before_exits = last_certain_block(func, cfg, loops, id);
        let mover = Mover { globals, loops, aliases: &aliases, id, only_reads: OnceCell::new() };
        let (mut moved, limit) = (0, if body.blocks.len() == 1 { MAX_MOVED_FROM_BLOCK } else { MAX_MOVED });
        for &block in body.blocks.iter().filter(|&&block| loops.of(block) == Some(id) && !cold.contains(block)) {
            if body.blocks.len() > SMALL_LOOP && !cfg.dominates(block, before_latches) {
                continue;
            }
            let always_runs = cfg.dominates(block, before_exits);
            let mut next = func.layout.first_inst(block);
            while let Some(inst) = next.filter(|_| moved < limit) {
                next = func.layout.next_inst(inst);
                if mover.can_move(func, inst, always_runs) {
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
    only_reads: OnceCell<bool>,
}

impl Mover<'_> {
    /// Whether the loop changes nothing that a `pure` function could read.
    fn only_reads(&self, func: &Function) -> bool {
        let is_unseen = |inst| match effect(func, inst) {
            Effect::Writes => self.aliases.is_private(&self.aliases.access(func, self.globals, inst)),
            _ => !rules::is_barrier(func, self.globals, inst) || self.globals.is_pure_call(func, inst),
        };
        let blocks = &self.loops.all[self.id].blocks;
        *self.only_reads.get_or_init(|| blocks.iter().flat_map(|&block| func.layout.block_insts(block)).all(is_unseen))
    }

    /// `always_runs`: the instruction runs whenever the loop is entered, unless something before it ends the program.
    fn can_move(&self, func: &Function, inst: Inst, always_runs: bool) -> bool {
        let is_certain = always_runs && !self.aliases.loop_is_opaque(self.id);
        let is_invariant =
            || func.dfg.inst_args(inst).iter().all(|&value| !self.loops.contains(self.id, defining_block(func, value)));
        match effect(func, inst) {
            Effect::Pure | Effect::Leaf | Effect::Guarded => {
                is_invariant() && (is_certain || rules::may_speculate(func, self.globals, inst))
            }
            Effect::Ordered if self.globals.is_pure_call(func, inst) => {
                always_runs && is_invariant() && self.only_reads(func)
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

/// The last block that runs in every iteration of a loop that is entered, unless something in it ends the program.
pub fn last_certain_block(func: &Function, cfg: &Cfg, loops: &Loops, id: LoopId) -> Block {
    let header = loops.all[id].header;
    let ends = latches(cfg, header).chain(loops.exits(func, id)).map(|edge| edge.from);
    ends.reduce(|a, b| cfg.common_dominator(a, b)).unwrap_or(header)
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use super::{Loops, run};
    use crate::opt::loops::preheaders;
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
        let func = transform(&text, &[&[1, 1, 0x7a]], |func, cfg| {
            let mut loops = Loops::default();
            loops.compute(cfg);
            preheaders::add(func, cfg, &mut loops);
            run(func, globals(), cfg, &loops, &Default::default());
        });
        block_with(&func, Opcode::Load)
    }

    #[test]
    fn a_load_leaves_a_loop_that_cannot_change_it() {
        assert_eq!(block_of_load("v0+1"), "block0");
        assert_eq!(block_of_load("v1"), "block1");
    }
}
