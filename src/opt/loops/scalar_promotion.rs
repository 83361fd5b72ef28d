//! Scalar promotion: a location that a loop both reads and writes is read once before it, and its value is then carried
//! from iteration to iteration.
//!
//! ```text
//! for (...)           =>   t = *sum;
//!     *sum += a[i];        for (...) *sum = t += a[i];
//! ```
//!
//! The stores stay, so other loads and other threads see what they did. But no iteration waits for the last one's store.

use cranelift_codegen::ir::{Block, Function, Inst, Type, Value};
use cranelift_entity::EntitySet;

use super::licm::last_certain_block;
use crate::ir::cfg::Cfg;
use crate::ir::instruction::{defining_block, replace_instruction, terminator};
use crate::opt::analysis::alias::{Access, Aliases};
use crate::opt::analysis::effects::{Effect, effect};
use crate::opt::analysis::globals::Globals;
use crate::opt::analysis::loops::{LoopId, Loops};
use crate::opt::rules;
use crate::opt::ssa::{SsaBuilder, Variable};

/// Each holds a register throughout the loop.
const MAX_PLACES: usize = 4;
const MAX_BLOCKS: usize = 12;

/// One of a loop's loads and stores.
#[derive(Clone, Copy)]
struct Touch {
    block: Block,
    inst: Inst,
    access: Access,
    ty: Type,
    stored: Option<Value>,
}

/// Expects preheaders, and addresses outside their loops. Says whether it changed anything. Leaves aliases.
pub fn run(func: &mut Function, globals: Globals, cfg: &Cfg, loops: &Loops, cold: &EntitySet<Block>) -> bool {
    let mut aliases = Aliases::default();
    aliases.compute(func, globals, cfg, loops);
    let mut chosen = Vec::new();
    for (id, body) in &loops.all {
        if body.innermost
            && body.blocks.len() <= MAX_BLOCKS
            && !cold.contains(body.header)
            && !aliases.loop_is_opaque(id)
        {
            let preheader = cfg.dominator(body.header).expect("a loop is entered from somewhere");
            chosen.extend(places(func, globals, cfg, loops, &aliases, id).into_iter().map(|place| (preheader, place)));
        }
    }
    if chosen.is_empty() {
        return false;
    }
    let mut ssa = SsaBuilder::new(cfg);
    for (preheader, touches) in chosen {
        promote(func, &mut ssa, preheader, &touches);
    }
    true
}

/// For each place that can be promoted, all the accesses to it in order.
fn places(
    func: &Function,
    globals: Globals,
    cfg: &Cfg,
    loops: &Loops,
    aliases: &Aliases,
    id: LoopId,
) -> Vec<Vec<Touch>> {
    let touch = |block, inst| {
        let stored = match effect(func, inst) {
            Effect::Reads => None,
            Effect::Writes => Some(func.dfg.inst_args(inst)[0]),
            _ => return None,
        };
        let ty = func.dfg.value_type(stored.unwrap_or_else(|| func.dfg.first_result(inst)));
        Some(Touch { block, inst, access: aliases.access(func, globals, inst), ty, stored })
    };
    let in_block = |&block: &Block| func.layout.block_insts(block).filter_map(move |inst| touch(block, inst));
    let all: Vec<Touch> = loops.all[id].blocks.iter().flat_map(in_block).collect();
    let stores: Vec<&Touch> = all.iter().filter(|touch| touch.stored.is_some()).collect();
    let is_same = |a: &Touch, b: &Touch| a.ty == b.ty && a.access == b.access;
    let certain = last_certain_block(func, cfg, loops, id);
    let mut places: Vec<Vec<Touch>> = Vec::new();
    for store in stores.iter().filter(|store| !loops.contains(id, defining_block(func, store.access.base))) {
        let touches: Vec<Touch> = all.iter().copied().filter(|other| is_same(store, other)).collect();
        let is_read_back = |other: &Touch| aliases.may_read(&other.access, &store.access);
        let is_safe = touches.iter().any(|touch| cfg.dominates(touch.block, certain))
            || rules::may_speculate_load(func, globals, &store.access);
        if is_safe
            && places.len() < MAX_PLACES
            && touches[0].stored.is_none()
            && !places.iter().any(|place| is_same(&place[0], store))
            && stores.iter().all(|other| is_same(store, other) || !is_read_back(other))
        {
            places.push(touches);
        }
    }
    places
}

/// The first of the `touches` is a load.
fn promote(func: &mut Function, ssa: &mut SsaBuilder, preheader: Block, touches: &[Touch]) {
    let mut variable = Variable::new(touches[0].ty);
    let first_load = func.dfg.clone_inst(touches[0].inst);
    let position = terminator(func, preheader);
    func.layout.insert_inst(first_load, position);
    variable.write(preheader, func.dfg.first_result(first_load));
    for touch in touches {
        match touch.stored {
            Some(value) => variable.write(touch.block, value),
            None => {
                let value = variable.read(func, touch.block);
                replace_instruction(func, touch.inst, value);
            }
        }
    }
    variable.finish(func, ssa);
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::analysis::loops::Loops;
    use crate::opt::testing::{block_with, globals, transform};

    fn block_of_load(other_store: &str) -> String {
        let text = format!(
            "function %f(i64, i64, i32) -> i32 {{
            block0(v0: i64, v1: i64, v2: i32):
                v9 = iconst.i32 -1
                jump block1(v2)
            block1(v3: i32):
                v4 = load.i32 notrap v0
                v5 = iadd v4, v3
                store notrap v5, v0
                store notrap v3, {other_store}
                v6 = iadd v3, v9
                brif v6, block1(v6), block2
            block2:
                return v5
            }}"
        );
        let func = transform(&text, &[&[8, 8, 5], &[8, 64, 5]], |func, cfg| {
            let mut loops = Loops::default();
            loops.compute(cfg);
            super::run(func, globals(), cfg, &loops, &Default::default());
        });
        block_with(&func, Opcode::Load)
    }

    #[test]
    fn a_sum_is_promoted_unless_another_store_may_touch_it() {
        assert_eq!(["v0+4", "v0+3", "v1"].map(block_of_load), ["block0", "block1", "block1"]);
    }
}
