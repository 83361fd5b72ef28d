//! Decides which blocks are cold and which way each branch falls through.
//!
//! ```text
//! brif (icmp slt i, n), body, exit   =>   brif (icmp sge i, n), exit, body
//! failure: call abort()                   failure cold: call abort()
//! ```
//!
//! Cranelift ignores the layout. It emits blocks in reverse postorder, which puts the second
//! destination of a `brif` first, and then moves the cold ones to the end. Its register allocator
//! judges loop depth from the same order.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Block, Function, Inst, InstBuilder, InstructionData, Opcode};
use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::cfg::{Cfg, Edge, Values, successors};
use crate::ir::instruction::{before, definition, terminator};
use crate::opt::analysis::frequency::Frequencies;
use crate::opt::analysis::loops::Loops;

/// An arm less likely than this goes out of line.
const UNLIKELY: f32 = 0.3;

/// Leaves `cfg` and `loops` out of date.
pub fn run(func: &mut Function, cfg: &Cfg, loops: &Loops, cold: &EntitySet<Block>) {
    let mut positions = SecondaryMap::<Block, u32>::new();
    for (position, block) in func.layout.blocks().enumerate() {
        positions[block] = position as u32;
    }
    for &block in cfg.order() {
        if cold.contains(block) {
            func.layout.set_cold(block);
        }
        let branch = terminator(func, block);
        match func.dfg.insts[branch].opcode() {
            Opcode::Brif => {}
            Opcode::BrTable => {
                split_edges_with_arguments(func, block);
                continue;
            }
            _ => continue,
        }
        let leaves_loop = |target| loops.of(block).is_some_and(|id| !loops.contains(id, target));
        let [first, second] = [0, 1].map(|slot| Edge { from: block, branch, slot });
        let lateness = |edge: Edge| {
            let target = edge.target(func);
            (cold.contains(target), leaves_loop(target), cfg.predecessors(target).len() > 1, positions[target])
        };
        if lateness(first) < lateness(second) {
            invert(func, branch);
        }
        // Cranelift would put the moves of this edge in the middle of the loop.
        let (late, early) = (first.target(func), second.target(func));
        if leaves_loop(late) && cfg.predecessors(late).len() > 1 && !cfg.retreats(block, early) && !cold.contains(late)
        {
            first.split(func);
        }
    }
}

/// Moves out of line the arms that are unlikely and then join the other way, which so falls through.
pub fn set_aside_unlikely(func: &mut Function, cfg: &Cfg, loops: &Loops, frequencies: &Frequencies) {
    for &block in cfg.order() {
        let &[edge] = cfg.predecessors(block) else { continue };
        let is_unlikely = frequencies.probability(edge) < UNLIKELY;
        let rejoins =
            || successors(func, block).all(|next| cfg.predecessors(next).len() > 1 && loops.headed_by(next).is_none());
        let opcodes = [edge.branch, terminator(func, block)].map(|inst| func.dfg.insts[inst].opcode());
        if is_unlikely && opcodes == [Opcode::Brif, Opcode::Jump] && loops.of(block) == loops.of(edge.from) && rejoins()
        {
            func.layout.set_cold(block);
        }
    }
}

/// The arguments of all a table's edges would be computed before the jump, and each entry would get its own moves.
fn split_edges_with_arguments(func: &mut Function, block: Block) {
    let mut shared = FxHashMap::<(Block, Values), Block>::default();
    for edge in Edge::leaving(func, block) {
        let (target, arguments) = (edge.target(func), edge.arguments(func));
        if arguments.is_empty() {
            continue;
        }
        let between = *shared.entry((target, arguments)).or_insert_with(|| edge.split(func));
        edge.redirect(func, between, &[]);
        if func.layout.is_cold(block) || func.layout.is_cold(target) {
            func.layout.set_cold(between);
        }
    }
}

fn invert(func: &mut Function, branch: Inst) {
    let InstructionData::Brif { opcode, arg, blocks: [yes, no] } = func.dfg.insts[branch] else { return };
    let (test, ty) = (definition(func, arg), func.dfg.value_type(arg));
    let mut cursor = before(func, branch);
    let opposite = match test {
        Some(InstructionData::IntCompare { cond, args: [a, b], .. }) => cursor.ins().icmp(cond.complement(), a, b),
        Some(InstructionData::FloatCompare { cond, args: [a, b], .. }) => cursor.ins().fcmp(cond.complement(), a, b),
        _ => {
            let zero = crate::ir::instruction::zero(func, ty);
            before(func, branch).ins().icmp(IntCC::Equal, arg, zero)
        }
    };
    func.dfg.insts[branch] = InstructionData::Brif { opcode, arg: opposite, blocks: [no, yes] };
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::opt::analysis::frequency::cold_blocks;
    use crate::opt::testing::{globals, transform};

    #[test]
    fn the_way_out_of_a_loop_and_the_way_to_a_trap_come_last() {
        let text = "function %f(i32) -> i32 {
            block0(v0: i32):
                brif v0, block1(v0), block4
            block1(v1: i32):
                brif v1, block2, block3
            block2:
                v2 = iconst.i32 1
                v3 = ushr v1, v2
                jump block1(v3)
            block3:
                return v1
            block4:
                trap user1
            }";
        let func = transform(text, &[&[5]], |func, cfg| {
            let mut loops = Loops::default();
            loops.compute(cfg);
            run(func, cfg, &loops, &cold_blocks(func, globals(), cfg));
        });
        let first_destination = |block| successors(&func, Block::from_u32(block)).next().map(Block::as_u32);
        assert_eq!([0, 1].map(first_destination), [Some(4), Some(3)]);
    }
}
