//! The control-flow graph: predecessors and dominators, in flat arrays that are cheap to compute again.

use cranelift_codegen::ir::{Block, BlockCall, Function, Inst, Value};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::instruction::{append_jump, block_call, entry_block, terminator};

/// One destination of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Edge {
    pub from: Block,
    pub branch: Inst,
    pub slot: u32,
}

pub type Values = SmallVec<[Value; 8]>;

pub fn destinations(func: &Function, branch: Inst) -> &[BlockCall] {
    func.dfg.insts[branch].branch_destination(&func.dfg.jump_tables, &func.dfg.exception_tables)
}

pub fn successors(func: &Function, block: Block) -> impl Iterator<Item = Block> {
    destinations(func, terminator(func, block)).iter().map(|call| call.block(&func.dfg.value_lists))
}

impl Edge {
    pub fn leaving(func: &Function, from: Block) -> impl Iterator<Item = Edge> + use<> {
        let branch = terminator(func, from);
        (0..destinations(func, branch).len() as u32).map(move |slot| Edge { from, branch, slot })
    }

    pub fn call(self, func: &Function) -> BlockCall {
        destinations(func, self.branch)[self.slot as usize]
    }

    pub fn target(self, func: &Function) -> Block {
        self.call(func).block(&func.dfg.value_lists)
    }

    pub fn argument(self, func: &Function, index: usize) -> Value {
        let argument = self.call(func).args(&func.dfg.value_lists).nth(index);
        argument.and_then(|argument| argument.as_value()).expect("an edge has a value for each parameter")
    }

    pub fn arguments(self, func: &Function) -> Values {
        self.call(func).args(&func.dfg.value_lists).filter_map(|argument| argument.as_value()).collect()
    }

    pub fn set_call(self, func: &mut Function, call: BlockCall) {
        let dfg = &mut func.dfg;
        let calls = dfg.insts[self.branch].branch_destination_mut(&mut dfg.jump_tables, &mut dfg.exception_tables);
        calls[self.slot as usize] = call;
    }

    pub fn redirect(self, func: &mut Function, target: Block, arguments: &[Value]) {
        let call = block_call(func, target, arguments);
        self.set_call(func, call);
    }

    pub fn set_target(self, func: &mut Function, target: Block) {
        self.call(func).set_block(target, &mut func.dfg.value_lists);
    }

    pub fn push_argument(self, func: &mut Function, value: Value) {
        let mut call = self.call(func);
        call.append_argument(value, &mut func.dfg.value_lists);
        self.set_call(func, call);
    }

    /// Puts an empty block on the edge, just before its target in the layout.
    pub fn split(self, func: &mut Function) -> Block {
        let (call, target) = (self.call(func), self.target(func));
        let block = func.dfg.make_block();
        func.layout.insert_block(block, target);
        self.redirect(func, block, &[]);
        append_jump(func, block, call);
        block
    }
}

const UNREACHED: u32 = u32::MAX;

/// A reachable block. Nodes are numbered in reverse postorder.
#[derive(Clone, Copy)]
struct Node {
    block: Block,
    dominator: u32,
    /// The last node whose dominator was sought by way of this one.
    climbed_for: u32,
    /// The blocks that this one dominates, as a range of `Cfg::order`.
    subtree: (u32, u32),
    /// The edges into this block, as a range of `Cfg::edges`.
    predecessors: (u32, u32),
}

pub struct Cfg {
    numbers: SecondaryMap<Block, u32>,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
    order: Vec<Block>,
    has_cycles: bool,
    search: Vec<(Block, Inst, u32)>,
    found: Vec<(Edge, Block)>,
}

impl Default for Cfg {
    fn default() -> Self {
        let numbers = SecondaryMap::with_default(UNREACHED);
        Self { numbers, nodes: vec![], edges: vec![], order: vec![], has_cycles: false, search: vec![], found: vec![] }
    }
}

impl Cfg {
    /// Computes the graph afresh, and removes the blocks that nothing reaches.
    pub fn compute(&mut self, func: &mut Function) {
        self.number_blocks(func);
        let mut next = func.layout.entry_block();
        while let Some(block) = next {
            next = func.layout.next_block(block);
            if self.numbers[block] == UNREACHED {
                func.layout.remove_block_and_insts(block);
            }
        }
        self.group_edges();
        while self.improve_dominators() && self.has_cycles {}
        self.order_dominator_tree();
    }

    fn number_blocks(&mut self, func: &Function) {
        self.numbers.clear();
        self.numbers.resize(func.dfg.num_blocks());
        self.nodes.clear();
        self.found.clear();
        let entry = entry_block(func);
        self.numbers[entry] = 0;
        self.search.push((entry, terminator(func, entry), 0));
        while let Some(top) = self.search.last_mut() {
            let (from, branch, slot) = *top;
            top.2 += 1;
            if let Some(call) = destinations(func, branch).get(slot as usize) {
                let target = call.block(&func.dfg.value_lists);
                self.found.push((Edge { from, branch, slot }, target));
                if self.numbers[target] == UNREACHED {
                    self.numbers[target] = 0;
                    self.search.push((target, terminator(func, target), 0));
                }
            } else {
                self.search.pop();
                self.nodes.push(Node {
                    block: from,
                    dominator: UNREACHED,
                    climbed_for: 0,
                    subtree: (0, 1),
                    predecessors: (0, 0),
                });
            }
        }
        self.nodes.reverse();
        self.nodes[0].dominator = 0;
        for (number, node) in self.nodes.iter().enumerate() {
            self.numbers[node.block] = number as u32;
        }
    }

    fn group_edges(&mut self) {
        self.has_cycles = false;
        for &(edge, target) in &self.found {
            self.nodes[self.numbers[target] as usize].predecessors.1 += 1;
            self.has_cycles |= self.numbers[edge.from] >= self.numbers[target];
        }
        let mut start = 0;
        for node in &mut self.nodes {
            let count = node.predecessors.1;
            node.predecessors = (start, start);
            start += count;
        }
        self.edges.clear();
        self.edges.extend(self.found.iter().map(|&(edge, _)| edge));
        for &(edge, target) in &self.found {
            let end = &mut self.nodes[self.numbers[target] as usize].predecessors.1;
            self.edges[*end as usize] = edge;
            *end += 1;
        }
        // The edge from the latest block comes first.
        for node in &self.nodes {
            let edges = &mut self.edges[node.predecessors.0 as usize..node.predecessors.1 as usize];
            edges.sort_unstable_by_key(|edge| (std::cmp::Reverse(self.numbers[edge.from]), edge.slot));
        }
    }

    /// One iteration of Cooper, Harvey and Kennedy's algorithm.
    fn improve_dominators(&mut self) -> bool {
        let mut changed = false;
        self.nodes.iter_mut().for_each(|node| node.climbed_for = 0);
        for number in 1..self.nodes.len() {
            let ((start, end), mut common) = (self.nodes[number].predecessors, UNREACHED);
            for index in start..end {
                let from = self.numbers[self.edges[index as usize].from];
                if self.nodes[from as usize].dominator != UNREACHED {
                    common = if common == UNREACHED { from } else { self.widen(common, from, number as u32) };
                }
            }
            changed |= std::mem::replace(&mut self.nodes[number].dominator, common) != common;
        }
        changed
    }

    /// Like [`Self::meet`], for one more predecessor of `join`. It stops where an earlier one passed, or the join of a
    /// long `else if` chain would climb the whole tree for each arm.
    fn widen(&mut self, mut common: u32, mut other: u32, join: u32) -> u32 {
        while common != other && self.nodes[other as usize].climbed_for != join {
            let deeper = if common > other { &mut common } else { &mut other };
            self.nodes[*deeper as usize].climbed_for = join;
            *deeper = self.nodes[*deeper as usize].dominator;
        }
        common
    }

    fn meet(&self, mut a: u32, mut b: u32) -> u32 {
        while a != b {
            let deeper = if a > b { &mut a } else { &mut b };
            *deeper = self.nodes[*deeper as usize].dominator;
        }
        a
    }

    fn order_dominator_tree(&mut self) {
        // The end of a range first holds the size of the subtree, then the next free position in it.
        for number in (1..self.nodes.len()).rev() {
            let Node { dominator, subtree, .. } = self.nodes[number];
            self.nodes[dominator as usize].subtree.1 += subtree.1;
        }
        self.order.clear();
        self.order.resize(self.nodes.len(), self.nodes[0].block);
        self.nodes[0].subtree = (0, 1);
        for number in 1..self.nodes.len() {
            let Node { block, dominator, subtree: (_, size), .. } = self.nodes[number];
            let free = &mut self.nodes[dominator as usize].subtree.1;
            let start = std::mem::replace(free, *free + size);
            self.nodes[number].subtree = (start, start + 1);
            self.order[start as usize] = block;
        }
    }

    fn node(&self, block: Block) -> &Node {
        &self.nodes[self.numbers[block] as usize]
    }

    /// A preorder of the dominator tree in which only the edges that close cycles lead backwards.
    pub fn order(&self) -> &[Block] {
        &self.order
    }

    pub fn contains(&self, block: Block) -> bool {
        self.numbers[block] != UNREACHED
    }

    pub fn predecessors(&self, block: Block) -> &[Edge] {
        let (start, end) = self.node(block).predecessors;
        &self.edges[start as usize..end as usize]
    }

    pub fn dominator(&self, block: Block) -> Option<Block> {
        (self.numbers[block] != 0).then(|| self.nodes[self.node(block).dominator as usize].block)
    }

    /// A block dominates itself.
    pub fn dominates(&self, a: Block, b: Block) -> bool {
        let (start, end) = self.node(a).subtree;
        (start..end).contains(&self.node(b).subtree.0)
    }

    pub fn common_dominator(&self, a: Block, b: Block) -> Block {
        if self.dominates(a, b) { a } else { self.nodes[self.meet(self.numbers[a], self.numbers[b]) as usize].block }
    }

    /// Whether an edge between these blocks leads backwards in [`Self::order`].
    pub fn retreats(&self, from: Block, to: Block) -> bool {
        self.node(from).subtree.0 >= self.node(to).subtree.0
    }

    pub fn closes_cycle(&self, block: Block) -> bool {
        self.has_cycles && self.predecessors(block).iter().any(|edge| self.retreats(edge.from, block))
    }

    pub fn has_cycles(&self) -> bool {
        self.has_cycles
    }
}
