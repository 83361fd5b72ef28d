//! The forest of natural loops. A cycle with several entries is not a loop.

use cranelift_codegen::ir::{Block, Function};
use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap};

use crate::arena::ids;
use crate::ir::cfg::{Cfg, Edge};

ids!(LoopId);

pub struct Loop {
    pub header: Block,
    pub parent: Option<LoopId>,
    /// One for an outermost loop.
    pub depth: u32,
    pub innermost: bool,
    /// In the order of [`Cfg::order`], with those of inner loops.
    pub blocks: Vec<Block>,
}

#[derive(Default)]
pub struct Loops {
    /// Inner loops come before the loops around them.
    pub all: PrimaryMap<LoopId, Loop>,
    innermost: SecondaryMap<Block, PackedOption<LoopId>>,
}

impl Loops {
    pub fn compute(&mut self, cfg: &Cfg) {
        self.all.clear();
        self.innermost.clear();
        if !cfg.has_cycles() {
            return;
        }
        let mut pending = Vec::new();
        for &header in cfg.order().iter().rev() {
            pending.extend(latches(cfg, header).map(|edge| edge.from));
            if !pending.is_empty() {
                self.discover(cfg, header, &mut pending);
            }
        }
        for id in self.all.keys().rev() {
            self.all[id].depth = self.all[id].parent.map_or(1, |parent| self.all[parent].depth + 1);
        }
        for &block in cfg.order() {
            let mut around = self.of(block);
            while let Some(id) = around {
                self.all[id].blocks.push(block);
                around = self.all[id].parent;
            }
        }
    }

    /// Walks back from the latches, stepping over each inner loop to its header.
    fn discover(&mut self, cfg: &Cfg, header: Block, pending: &mut Vec<Block>) {
        let id = self.all.push(Loop { header, parent: None, depth: 0, innermost: true, blocks: Vec::new() });
        self.innermost[header] = id.into();
        while let Some(mut block) = pending.pop() {
            if let Some(mut inner) = self.of(block) {
                while let Some(parent) = self.all[inner].parent {
                    inner = parent;
                }
                if inner == id {
                    continue;
                }
                self.all[inner].parent = Some(id);
                self.all[id].innermost = false;
                block = self.all[inner].header;
            } else {
                self.innermost[block] = id.into();
            }
            pending.extend(cfg.predecessors(block).iter().map(|edge| edge.from));
        }
    }

    /// The innermost loop around `block`.
    pub fn of(&self, block: Block) -> Option<LoopId> {
        self.innermost[block].expand()
    }

    pub fn headed_by(&self, block: Block) -> Option<LoopId> {
        self.of(block).filter(|&id| self.all[id].header == block)
    }

    pub fn contains(&self, id: LoopId, block: Block) -> bool {
        let mut around = self.of(block);
        while let Some(inner) = around.filter(|&inner| inner < id) {
            around = self.all[inner].parent;
        }
        around == Some(id)
    }

    /// The edges that leave the loop.
    pub fn exits(&self, func: &Function, id: LoopId) -> Vec<Edge> {
        let edges = self.all[id].blocks.iter().flat_map(|&block| Edge::leaving(func, block));
        edges.filter(|edge| !self.contains(id, edge.target(func))).collect()
    }
}

/// The edges back to a loop's header.
pub fn latches(cfg: &Cfg, header: Block) -> impl Iterator<Item = Edge> {
    cfg.predecessors(header).iter().copied().filter(move |edge| cfg.dominates(header, edge.from))
}

/// The edges into a loop.
pub fn entries(cfg: &Cfg, header: Block) -> impl Iterator<Item = Edge> {
    cfg.predecessors(header).iter().copied().filter(move |edge| !cfg.dominates(header, edge.from))
}
