//! A loop of one block that walks up through arrays gets a second loop before it, which does 16 bytes of each at once.
//!
//! Tests at run time decide whether that one is entered: there must be enough rounds, no index may wrap, and no access
//! may change places with another to the same bytes. It always leaves the last round to the original, which so also
//! computes whatever is used afterwards. Floating sums are never reordered, so results do not change.

mod body;
mod guard;
mod plan;
mod steps;
#[cfg(test)]
mod tests;

use cranelift_codegen::ir::{Block, Function, Opcode};

use self::plan::Plan;
use super::analysis::alias::Aliases;
use super::analysis::flow::{Edge, Flow};
use super::analysis::globals::Globals;
use super::analysis::loops::{Loop, Loops};

const VECTOR_BYTES: u32 = 16;

/// A block that branches back to itself, and is entered by one jump.
#[derive(Clone, Copy)]
struct SimpleLoop {
    block: Block,
    entry: Edge,
    back: Edge,
}

impl SimpleLoop {
    fn new(func: &Function, flow: &Flow, body: &Loop) -> Option<Self> {
        let (&[block], &[back, entry]) = (&body.blocks[..], flow.predecessors(body.header)) else { return None };
        let opcodes = [entry, back].map(|edge| func.dfg.insts[edge.branch].opcode());
        (back.from == block && opcodes == [Opcode::Jump, Opcode::Brif]).then_some(Self { block, entry, back })
    }
}

/// Expects preheaders. Says whether it changed anything, leaving `flow` and `loops` out of date.
pub fn run(func: &mut Function, globals: Globals, flow: &Flow, loops: &Loops, is_hot: impl Fn(Block) -> bool) -> bool {
    let shapes =
        loops.all.values().filter(|body| is_hot(body.header)).filter_map(|body| SimpleLoop::new(func, flow, body));
    let plans: Vec<Plan> = shapes.filter_map(|shape| Plan::new(func, shape)).collect();
    if plans.is_empty() {
        return false;
    }
    let mut aliases = Aliases::default();
    aliases.compute(func, globals, flow, &Loops::default());
    let mut changed = false;
    for plan in plans {
        if let Some(hazards) = guard::hazards(func, globals, &aliases, &plan) {
            let entrance = guard::build(func, &plan, &hazards);
            body::build(func, &plan, &entrance);
            changed = true;
        }
    }
    changed
}
