//! Gives a variable with several definitions its block parameters: at the iterated dominance frontier
//! of the definitions, wherever the variable is live. Each variable costs the extent of its life.

use cranelift_codegen::ir::{Block, Function, Type, Value};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::ir::cfg::Cfg;
use crate::ir::instruction::{placeholder, zero};

/// The reads and writes of a variable, given block by block and in order within each.
pub struct Variable {
    pub ty: Type,
    /// Its latest value in the block being visited.
    current: Option<(Block, Value)>,
    definitions: Vec<(Block, Value)>,
    /// Blocks that read it before they write it, and what stands for the value there.
    readers: Vec<(Block, Value)>,
}

impl Variable {
    pub fn new(ty: Type) -> Self {
        Self { ty, current: None, definitions: Vec::new(), readers: Vec::new() }
    }

    pub fn read(&mut self, func: &mut Function, block: Block) -> Value {
        if let Some((_, value)) = self.current.filter(|&(known_in, _)| known_in == block) {
            return value;
        }
        let value = placeholder(func, self.ty);
        self.readers.push((block, value));
        self.current = Some((block, value));
        value
    }

    pub fn write(&mut self, block: Block, value: Value) {
        self.current = Some((block, value));
        self.definitions.push((block, value));
    }

    /// Makes what the reads gave into aliases of the right values.
    pub fn finish(self, func: &mut Function, ssa: &mut SsaBuilder) {
        let blocks: Vec<Block> = self.readers.iter().map(|&(block, _)| block).collect();
        for (&(_, stand_in), value) in self.readers.iter().zip(ssa.build(func, self.ty, &self.definitions, &blocks)) {
            func.dfg.change_to_alias(stand_in, value);
        }
    }
}

#[derive(Clone, Copy, Default)]
struct State {
    /// The variable that the other fields describe.
    variable: u32,
    live_in: bool,
    on_entry: Option<Value>,
    on_exit: Option<Value>,
}

pub struct SsaBuilder<'a> {
    cfg: &'a Cfg,
    frontiers: SecondaryMap<Block, SmallVec<[Block; 2]>>,
    states: SecondaryMap<Block, State>,
    variable: u32,
    pending: Vec<Block>,
    /// How many edges all the variables so far have been live on.
    live_edges: usize,
}

impl<'a> SsaBuilder<'a> {
    pub fn new(cfg: &'a Cfg) -> Self {
        let mut frontiers = SecondaryMap::<Block, SmallVec<[Block; 2]>>::new();
        for &join in cfg.order().iter().filter(|&&block| cfg.predecessors(block).len() > 1) {
            let top = cfg.dominator(join);
            for edge in cfg.predecessors(join) {
                let mut runner = Some(edge.from);
                while let Some(block) = runner.filter(|&block| runner != top && frontiers[block].last() != Some(&join))
                {
                    frontiers[block].push(join);
                    runner = cfg.dominator(block);
                }
            }
        }
        Self { cfg, frontiers, states: SecondaryMap::new(), variable: 0, pending: Vec::new(), live_edges: 0 }
    }

    /// Like [`Self::new`], but the arguments that edges already pass count towards [`Self::is_costly`].
    pub fn counting_arguments(func: &Function, cfg: &'a Cfg) -> Self {
        let arguments = |&block: &Block| func.dfg.num_block_params(block) * cfg.predecessors(block).len();
        Self { live_edges: cfg.order().iter().map(arguments).sum(), ..Self::new(cfg) }
    }

    /// Whether further variables would make the function cost more than its size suggests. Thousands of variables that
    /// are all live in thousands of blocks are better left in memory, where they would be spilled anyway.
    pub fn is_costly(&self, func: &Function) -> bool {
        const ALLOWANCE: usize = 1 << 17;
        self.live_edges > ALLOWANCE + 8 * func.dfg.num_insts()
    }

    /// `definitions` are the variable's values at the ends of blocks; a later one for the same block
    /// wins. Returns its value on entry to each of the `readers`: zero where it has none.
    pub fn build(
        &mut self,
        func: &mut Function,
        ty: Type,
        definitions: &[(Block, Value)],
        readers: &[Block],
    ) -> Vec<Value> {
        if readers.is_empty() {
            return Vec::new();
        }
        self.variable += 1;
        for &(block, value) in definitions {
            self.state(block).on_exit = Some(value);
        }
        self.mark_live(readers);
        self.pending.extend(definitions.iter().map(|&(block, _)| block));
        for join in self.place_parameters(func, ty) {
            for edge in self.cfg.predecessors(join) {
                let value = self.state(edge.from).on_exit.unwrap_or_else(|| self.value_on_entry(func, ty, edge.from));
                edge.push_argument(func, value);
            }
        }
        readers.iter().map(|&block| self.value_on_entry(func, ty, block)).collect()
    }

    fn state(&mut self, block: Block) -> &mut State {
        let state = &mut self.states[block];
        if state.variable != self.variable {
            *state = State { variable: self.variable, ..State::default() };
        }
        state
    }

    fn mark_live(&mut self, readers: &[Block]) {
        self.pending.extend(readers);
        while let Some(block) = self.pending.pop() {
            if !std::mem::replace(&mut self.state(block).live_in, true) {
                self.live_edges += self.cfg.predecessors(block).len();
                for edge in self.cfg.predecessors(block) {
                    if self.state(edge.from).on_exit.is_none() {
                        self.pending.push(edge.from);
                    }
                }
            }
        }
    }

    fn place_parameters(&mut self, func: &mut Function, ty: Type) -> Vec<Block> {
        let mut joins = Vec::new();
        while let Some(block) = self.pending.pop() {
            for index in 0..self.frontiers[block].len() {
                let join = self.frontiers[block][index];
                let state = self.state(join);
                if state.live_in && state.on_entry.is_none() {
                    state.on_entry = Some(func.dfg.append_block_param(join, ty));
                    joins.push(join);
                    self.pending.push(join);
                }
            }
        }
        joins
    }

    fn value_on_entry(&mut self, func: &mut Function, ty: Type, mut block: Block) -> Value {
        let value = loop {
            if let Some(value) = self.state(block).on_entry {
                break value;
            }
            self.pending.push(block);
            let Some(dominator) = self.cfg.dominator(block) else { break zero(func, ty) };
            if let Some(value) = self.state(dominator).on_exit {
                break value;
            }
            block = dominator;
        };
        while let Some(passed) = self.pending.pop() {
            self.state(passed).on_entry = Some(value);
        }
        value
    }
}
