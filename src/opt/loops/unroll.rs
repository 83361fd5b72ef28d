//! Unrolls completely the small loops that run a small, constant number of times.
//!
//! ```text
//! for (i = 0; i < 3; i++) f(i);   =>   f(0); f(1); f(2);
//! ```

use cranelift_codegen::ir::{Block, Function, Opcode, Value};
use rustc_hash::FxHashMap;

use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{constant, destination_for, terminator};
use crate::opt::analysis::effects::{block_cost, is_real_call};
use crate::opt::analysis::loops::{LoopId, Loops, entries, latches};
use crate::opt::duplicate::Duplicator;
use crate::opt::scalar::fold::evaluate;

const MAX_TRIPS: u32 = 16;
/// The cost of all the copies, after what depends only on the counter has been folded.
const BUDGET: u32 = 100;

/// Says whether it changed anything. Keeps `cfg` up to date. The copies end in a way back to the
/// original loop, which folding then finds is never taken.
pub fn run(func: &mut Function, cfg: &mut Cfg) -> bool {
    let mut loops = Loops::default();
    loops.compute(cfg);
    let innermost = loops.all.iter().filter(|(_, body)| body.innermost);
    let chosen: Vec<_> = innermost.filter_map(|(id, _)| Some((id, trip_count(func, cfg, &loops, id)?))).collect();
    if chosen.is_empty() {
        return false;
    }
    let mut duplicator = Duplicator::default();
    // Later loops first, so that the copies of an earlier one leave for the copies of the next.
    for (id, trips) in chosen {
        let body = &loops.all[id];
        let mut ways_in: Vec<Edge> = entries(cfg, body.header).collect();
        let mut position = ways_in[0].from;
        for _ in 0..trips {
            let copies = duplicator.copy(func, &body.blocks, position);
            ways_in.iter().for_each(|edge| edge.set_target(func, copies[0]));
            let edges = copies.iter().flat_map(|&copy| Edge::leaving(func, copy));
            ways_in = edges.filter(|edge| edge.target(func) == body.header).collect();
            position = copies[copies.len() - 1];
        }
    }
    duplicator.repair(func, cfg);
    true
}

/// Runs the loop on the values that are constant until it must leave.
fn trip_count(func: &Function, cfg: &Cfg, loops: &Loops, id: LoopId) -> Option<u32> {
    let body = &loops.all[id];
    let only = |edges: &mut dyn Iterator<Item = Edge>| edges.next().filter(|_| edges.next().is_none());
    let (mut way_in, latch) = (only(&mut entries(cfg, body.header))?, only(&mut latches(cfg, body.header))?);
    let size: u32 = body.blocks.iter().map(|&block| block_cost(func, block)).sum();
    let mut insts = body.blocks.iter().flat_map(|&block| func.layout.block_insts(block));
    if size > BUDGET || func.layout.is_cold(body.header) || insts.any(|inst| is_real_call(func, inst)) {
        return None;
    }
    let spine: Vec<Block> = body.blocks.iter().copied().filter(|&block| cfg.dominates(block, latch.from)).collect();
    let (mut known, mut total) = (FxHashMap::<Value, u64>::default(), 0);
    let value_of = |known: &FxHashMap<Value, u64>, value| known.get(&value).copied().or_else(|| constant(func, value));
    for trip in 1..=MAX_TRIPS {
        let parameters = func.dfg.block_params(body.header).iter().zip(way_in.arguments(func));
        known =
            parameters.filter_map(|(&parameter, argument)| Some((parameter, value_of(&known, argument)?))).collect();
        let (mut folded, mut leaves) = (0, false);
        for &block in &spine {
            for inst in func.layout.block_insts(block) {
                let &[result] = func.dfg.inst_results(inst) else { continue };
                let ty = func.dfg.value_type(result);
                if let Some(bits) = evaluate::integer(func, func.dfg.insts[inst], ty, |value| value_of(&known, value)) {
                    known.insert(result, bits);
                    folded += 1;
                }
            }
            let branch = terminator(func, block);
            if func.dfg.insts[branch].opcode() == Opcode::Brif
                && let Some(test) = value_of(&known, func.dfg.inst_args(branch)[0])
            {
                let taken = Edge { from: block, branch, slot: destination_for(func, branch, test) as u32 };
                leaves |= !loops.contains(id, taken.target(func));
                folded += 1;
            }
        }
        total += size.saturating_sub(folded);
        if total > BUDGET || known.is_empty() {
            return None;
        }
        if leaves {
            return Some(trip);
        }
        way_in = latch;
    }
    None
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, simplify, transform};

    fn branches_after(trips: u32) -> usize {
        let text = format!(
            "function %f(i32) -> i32 {{
            block0(v0: i32):
                v1 = iconst.i32 {trips}
                v2 = iconst.i32 -1
                jump block1(v1, v0)
            block1(v3: i32, v4: i32):
                v5 = rotl v4, v3
                v6 = iadd v3, v2
                brif v6, block1(v6, v5), block2
            block2:
                return v5
            }}"
        );
        let func = transform(&text, &[&[0x12345]], |func, cfg| {
            super::run(func, cfg);
            simplify(func);
        });
        count(&func, Opcode::Brif)
    }

    #[test]
    fn only_a_short_loop_disappears() {
        assert_eq!([1, 4, 100].map(branches_after), [0, 0, 1]);
    }
}
