//! Guesses how often each block runs for one call of the function, after Wu and Larus,
//! "Static Branch Frequency and Program Profile Analysis".

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, Function, Opcode, types};
use cranelift_entity::{EntitySet, SecondaryMap};

use super::conditions::{Condition, Operand};
use super::effects::clobbers_registers;
use super::globals::{Globals, direct_callee};
use super::loops::{Loops, latches};
use crate::ir::cfg::{Cfg, Edge, successors};
use crate::ir::instruction::terminator;

/// No loop is taken to go round more often than this.
const MAX_TRIPS: f32 = 24.0;

/// Blocks that are marked cold or call something cold, and those that lie only after or before them.
/// A loop is not cold for what precedes it.
pub fn cold_blocks(func: &Function, globals: Globals, cfg: &Cfg) -> EntitySet<Block> {
    let mut cold = EntitySet::new();
    let calls_cold = |inst| direct_callee(func, inst).is_some_and(|id| globals.get(id).attributes.cold);
    for &block in &cfg.order()[1..] {
        let edges = cfg.predecessors(block);
        if func.layout.is_cold(block)
            || edges.iter().all(|edge| cold.contains(edge.from))
            || edges.len() == 1 && func.layout.block_insts(block).any(calls_cold)
        {
            cold.insert(block);
        }
    }
    for &block in cfg.order()[1..].iter().rev() {
        let returns = func.dfg.insts[terminator(func, block)].opcode() == Opcode::Return;
        if !returns && successors(func, block).all(|next| cold.contains(next)) {
            cold.insert(block);
        }
    }
    cold
}

pub struct Frequencies {
    blocks: SecondaryMap<Block, f32>,
    /// The probability of each edge, from the position that `first_edge` gives for its block.
    edges: Vec<f32>,
    first_edge: SecondaryMap<Block, u32>,
}

impl Frequencies {
    pub fn estimate(func: &Function, cfg: &Cfg, loops: &Loops, cold: &EntitySet<Block>) -> Self {
        let mut this = Self { blocks: SecondaryMap::new(), edges: Vec::new(), first_edge: SecondaryMap::new() };
        for &block in cfg.order() {
            let start = this.edges.len();
            this.first_edge[block] = start as u32;
            this.edges.extend(Edge::leaving(func, block).map(|edge| weight(func, cfg, loops, cold, edge)));
            let total: f32 = this.edges[start..].iter().sum();
            this.edges[start..].iter_mut().for_each(|weight| *weight /= total);
        }
        let mut trips = SecondaryMap::<Block, f32>::with_default(1.0);
        for body in loops.all.values() {
            this.propagate(cfg, &body.blocks, &trips);
            let again: f32 = latches(cfg, body.header).map(|edge| this.of_edge(edge)).sum();
            trips[body.header] = (1.0 / (1.0 - again).max(1.0 / MAX_TRIPS)).max(3.0);
        }
        this.propagate(cfg, cfg.order(), &trips);
        this
    }

    fn propagate(&mut self, cfg: &Cfg, blocks: &[Block], trips: &SecondaryMap<Block, f32>) {
        self.blocks[blocks[0]] = 1.0;
        for &block in &blocks[1..] {
            let forward = cfg.predecessors(block).iter().filter(|edge| !cfg.retreats(edge.from, block));
            // The bounds keep a long chain of tests, or a deep nest of loops, within reason.
            self.blocks[block] =
                (forward.map(|&edge| self.of_edge(edge)).sum::<f32>() * trips[block]).clamp(1e-9, 1e12);
        }
    }

    /// Makes each block count once, as it does towards the size of the code.
    pub fn flatten(&mut self) {
        self.blocks = SecondaryMap::with_default(1.0);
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
fn weight(func: &Function, cfg: &Cfg, loops: &Loops, cold: &EntitySet<Block>, edge: Edge) -> f32 {
    let target = edge.target(func);
    if cold.contains(target) {
        return 0.005;
    }
    if loops.of(edge.from).is_some_and(|id| !loops.contains(id, target)) {
        return 0.08;
    }
    let mut weight = 1.0;
    if cfg.predecessors(target).len() == 1 {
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
