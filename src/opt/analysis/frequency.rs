//! Guesses how often each block runs for one call of the function, after Wu and Larus,
//! "Static Branch Frequency and Program Profile Analysis".

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Function, Opcode, types};
use cranelift_entity::{EntitySet, SecondaryMap};

use super::conditions::{Condition, Operand};
use super::flow::{Edge, Flow};
use super::loops::{Loops, latches};
use crate::opt::instruction::{clobbers_registers, terminator};

/// No loop is taken to go round more often than this.
const MOST_TRIPS: f32 = 24.0;

pub struct Frequencies {
    blocks: SecondaryMap<Block, f32>,
    /// The probability of each edge, from the position that `first_edge` gives for its block.
    edges: Vec<f32>,
    first_edge: SecondaryMap<Block, u32>,
}

impl Frequencies {
    pub fn estimate(func: &Function, flow: &Flow, loops: &Loops, cold: &EntitySet<Block>) -> Self {
        let mut this = Self { blocks: SecondaryMap::new(), edges: Vec::new(), first_edge: SecondaryMap::new() };
        for &block in flow.order() {
            let start = this.edges.len();
            this.first_edge[block] = start as u32;
            this.edges.extend(Edge::leaving(func, block).map(|edge| weight(func, flow, loops, cold, edge)));
            let total: f32 = this.edges[start..].iter().sum();
            this.edges[start..].iter_mut().for_each(|weight| *weight /= total);
        }
        let mut trips = SecondaryMap::<Block, f32>::with_default(1.0);
        for body in loops.all.values() {
            this.propagate(flow, &body.blocks, &trips);
            let again: f32 = latches(flow, body.header).map(|edge| this.of_edge(edge)).sum();
            trips[body.header] = (1.0 / (1.0 - again).max(1.0 / MOST_TRIPS)).max(3.0);
        }
        this.propagate(flow, flow.order(), &trips);
        this
    }

    fn propagate(&mut self, flow: &Flow, blocks: &[Block], trips: &SecondaryMap<Block, f32>) {
        self.blocks[blocks[0]] = 1.0;
        for &block in &blocks[1..] {
            let forward = flow.predecessors(block).iter().filter(|edge| !flow.retreats(edge.from, block));
            // The bounds keep a long chain of tests, or a deep nest of loops, within reason.
            self.blocks[block] =
                (forward.map(|&edge| self.of_edge(edge)).sum::<f32>() * trips[block]).clamp(1e-9, 1e12);
        }
    }

    pub fn of(&self, block: Block) -> f32 {
        self.blocks[block]
    }

    pub fn of_edge(&self, edge: Edge) -> f32 {
        self.blocks[edge.from] * self.probability(edge)
    }

    pub fn probability(&self, edge: Edge) -> f32 {
        self.edges[(self.first_edge[edge.from] + edge.slot) as usize]
    }
}

/// How likely an edge is, relative to the others that leave its block.
fn weight(func: &Function, flow: &Flow, loops: &Loops, cold: &EntitySet<Block>, edge: Edge) -> f32 {
    let target = edge.target(func);
    if cold.contains(target) {
        return 0.005;
    }
    if loops.of(edge.from).is_some_and(|id| !loops.contains(id, target)) {
        return 0.08;
    }
    let mut weight = 1.0;
    if flow.predecessors(target).len() == 1 {
        if func.layout.block_insts(target).any(|inst| clobbers_registers(func, inst)) {
            weight *= 0.35;
        }
        if func.dfg.insts[terminator(func, target)].opcode() == Opcode::Return {
            weight *= 0.6;
        }
    }
    let finds_null = |test: Condition| {
        (test.code, test.right) == (IntCC::Equal, Operand::Constant(0)) && func.dfg.value_type(test.left) == types::I64
    };
    if Condition::along(func, edge).is_some_and(finds_null) { weight * 0.5 } else { weight }
}
