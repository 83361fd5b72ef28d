//! Where each value is live, and which values share a register through block parameters.

use cranelift_codegen::ir::{Block, Function, Inst, Type, Value, ValueDef, types};
use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::codegen::selection::is_encoded;
use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::for_each_operand;
use crate::opt::analysis::effects::clobbers_registers;
use crate::opt::analysis::frequency::Frequencies;

/// Positions from the first up to the second. A value is live at the position of an instruction if
/// it is live just after it. Each block has one more position, before its first instruction.
pub type Range = (u32, u32);

/// A function with more live ranges than this for each instruction is left to the allocator.
const MAX_RANGES: usize = 64;

pub struct Positions {
    /// `None` at the start of a block.
    insts: Vec<Option<Inst>>,
    blocks: Vec<Block>,
    extents: SecondaryMap<Block, Range>,
    /// How many calls lie before each position.
    calls: Vec<u32>,
}

impl Positions {
    pub fn new(func: &Function, cfg: &Cfg) -> Self {
        let (mut insts, mut blocks, mut extents, mut calls) = (Vec::new(), Vec::new(), SecondaryMap::new(), vec![0]);
        for &block in cfg.order() {
            let start = insts.len() as u32;
            insts.extend([None].into_iter().chain(func.layout.block_insts(block).map(Some)));
            blocks.resize(insts.len(), block);
            extents[block] = (start, insts.len() as u32);
        }
        for inst in &insts {
            let is_call = inst.is_some_and(|inst| clobbers_registers(func, inst));
            calls.push(calls[calls.len() - 1] + u32::from(is_call));
        }
        Self { insts, blocks, extents, calls }
    }

    pub fn len(&self) -> usize {
        self.insts.len()
    }

    pub fn inst(&self, position: u32) -> Option<Inst> {
        self.insts[position as usize]
    }

    pub fn block(&self, position: u32) -> Block {
        self.blocks[position as usize]
    }

    pub fn extent(&self, block: Block) -> Range {
        self.extents[block]
    }

    /// Whether a value live over the range is live both before and after some call.
    pub fn has_call_within(&self, (start, end): Range) -> bool {
        start < end && self.calls[end as usize] > self.calls[start as usize + 1]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RegisterClass {
    Integer,
    Floating,
}

fn class(ty: Type) -> RegisterClass {
    if ty.is_int() { RegisterClass::Integer } else { RegisterClass::Floating }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Touch {
    Use,
    Definition,
}

pub struct Web {
    pub class: RegisterClass,
    pub members: SmallVec<[Value; 2]>,
    /// Sorted and disjoint.
    pub ranges: Vec<Range>,
    /// In order. Passing a member to another member's parameter is not a use.
    pub touches: Vec<(u32, Touch)>,
    /// Touches for each instruction run while it is live.
    pub density: f32,
}

pub struct Webs {
    /// Those that span blocks or calls.
    pub all: Vec<Web>,
    /// The lives of all other values.
    pub brief: Vec<(RegisterClass, Range)>,
    web_of: SecondaryMap<Value, Option<u32>>,
}

impl Webs {
    pub fn new(func: &Function, cfg: &Cfg, positions: &Positions, frequencies: &Frequencies) -> Option<Self> {
        let mut webs = Self { all: Vec::new(), brief: Vec::new(), web_of: SecondaryMap::new() };
        webs.find_lives(func, cfg, positions)?;
        let mut edges: Vec<Edge> = cfg.order().iter().flat_map(|&block| cfg.predecessors(block)).copied().collect();
        edges.retain(|edge| func.dfg.num_block_params(edge.target(func)) > 0);
        edges.sort_by(|&a, &b| frequencies.of_edge(b).total_cmp(&frequencies.of_edge(a)));
        for edge in edges {
            for (&parameter, argument) in func.dfg.block_params(edge.target(func)).iter().zip(edge.arguments(func)) {
                webs.unite(parameter, argument);
            }
        }
        webs.all.retain(|web| !web.members.is_empty());
        for (index, web) in webs.all.iter().enumerate() {
            web.members.iter().for_each(|&member| webs.web_of[member] = Some(index as u32));
        }
        webs.find_touches(func, positions, frequencies);
        Some(webs)
    }

    pub fn of(&self, value: Value) -> Option<usize> {
        self.web_of[value].map(|index| index as usize)
    }

    fn find_lives(&mut self, func: &Function, cfg: &Cfg, positions: &Positions) -> Option<()> {
        // The uses of each value form a list through `uses`, last first.
        let (mut latest, mut uses) =
            (SecondaryMap::<Value, Option<u32>>::with_capacity(func.dfg.num_values()), Vec::new());
        let (mut passed, mut values) = (cranelift_entity::EntitySet::new(), Vec::new());
        for position in 0..positions.len() as u32 {
            let Some(inst) = positions.inst(position) else {
                values.extend(func.dfg.block_params(positions.block(position)).iter().map(|&value| (value, position)));
                continue;
            };
            let (mut operands, plain) = (0..usize::MAX, func.dfg.inst_args(inst).len());
            for_each_operand(func, inst, |value| {
                let index = operands.next().unwrap_or_default();
                if !is_encoded(func, inst, index, value) {
                    uses.push((position, latest[value].replace(uses.len() as u32)));
                }
                passed.extend((index >= plain).then_some(value));
            });
            values.extend(func.dfg.inst_results(inst).iter().map(|&value| (value, position)));
        }
        let (mut reached, mut pending) = (SecondaryMap::<Block, Option<Value>>::new(), Vec::new());
        let mut budget = MAX_RANGES * positions.len();
        for (value, defined) in values {
            let mut used = std::iter::successors(latest[value].map(|link| uses[link as usize]), |&(_, link)| {
                Some(uses[link? as usize])
            });
            let Some((last, _)) = used.next() else { continue };
            let (home, ty) = (positions.block(defined), func.dfg.value_type(value));
            let is_local = positions.block(last) == home;
            let is_parameter = matches!(func.dfg.value_def(value), ValueDef::Param(..));
            if is_local && !is_parameter && !passed.contains(value) && !positions.has_call_within((defined, last)) {
                self.brief
                    .extend(std::iter::repeat_n((class(ty), (defined, last)), 1 + usize::from(ty == types::I128)));
                continue;
            }
            let start = |block| if block == home { defined } else { positions.extent(block).0 };
            let mut ranges = Vec::new();
            for position in std::iter::once(last).chain(used.map(|(position, _)| position)) {
                let block = positions.block(position);
                ranges.push((start(block), position));
                pending.extend((block != home).then_some(block));
            }
            while let Some(block) = pending.pop() {
                for edge in cfg.predecessors(block) {
                    if reached[edge.from].replace(value) != Some(value) {
                        ranges.push((start(edge.from), positions.extent(edge.from).1));
                        pending.extend((edge.from != home).then_some(edge.from));
                    }
                }
            }
            budget = budget.checked_sub(ranges.len())?;
            coalesce(&mut ranges);
            if ty == types::I128 {
                self.brief.extend(ranges.iter().flat_map(|&range| [(RegisterClass::Integer, range); 2]));
            } else {
                self.web_of[value] = Some(self.all.len() as u32);
                let members = SmallVec::from_slice(&[value]);
                self.all.push(Web { class: class(ty), members, ranges, touches: Vec::new(), density: 0.0 });
            }
        }
        Some(())
    }

    /// Joins two webs unless they are ever live together.
    fn unite(&mut self, a: Value, b: Value) {
        let Some((a, b)) = self.of(a).zip(self.of(b)).filter(|(a, b)| a != b) else { return };
        let size = |index: usize| self.all[index].ranges.len() + self.all[index].members.len();
        let (small, large) = if size(a) < size(b) { (a, b) } else { (b, a) };
        let others = &self.all[large].ranges;
        let overlaps = |&(start, end): &Range| {
            others.get(others.partition_point(|other| other.1 <= start)).is_some_and(|other| other.0 < end)
        };
        if self.all[small].ranges.iter().any(overlaps) {
            return;
        }
        let (members, ranges) =
            (std::mem::take(&mut self.all[small].members), std::mem::take(&mut self.all[small].ranges));
        members.iter().for_each(|&member| self.web_of[member] = Some(large as u32));
        let web = &mut self.all[large];
        web.members.extend(members);
        for range in ranges {
            web.ranges.insert(web.ranges.partition_point(|other| *other < range), range);
        }
    }

    fn find_touches(&mut self, func: &Function, positions: &Positions, frequencies: &Frequencies) {
        // The estimated number of instructions run before each position.
        let mut elapsed = vec![0.0f64];
        for position in 0..positions.len() as u32 {
            let (block, web_of) = (positions.block(position), &self.web_of);
            elapsed.push(elapsed[position as usize] + f64::from(frequencies.of(block)));
            let mut record = |value: Value, touch| {
                if let Some(web) = web_of[value].map(|index| &mut self.all[index as usize])
                    && web.touches.last() != Some(&(position, touch))
                {
                    web.touches.push((position, touch));
                    web.density += frequencies.of(block);
                }
            };
            let Some(inst) = positions.inst(position) else {
                let arguments = if position == 0 { func.dfg.block_params(block) } else { &[] };
                arguments.iter().for_each(|&value| record(value, Touch::Definition));
                continue;
            };
            for (index, &value) in func.dfg.inst_args(inst).iter().enumerate() {
                if web_of[value].is_some() && !is_encoded(func, inst, index, value) {
                    record(value, Touch::Use);
                }
            }
            func.dfg.inst_results(inst).iter().for_each(|&value| record(value, Touch::Definition));
            for edge in
                func.dfg.insts[inst].opcode().is_branch().then(|| Edge::leaving(func, block)).into_iter().flatten()
            {
                let pairs = func.dfg.block_params(edge.target(func)).iter().zip(edge.arguments(func));
                pairs.filter(|&(&to, from)| web_of[to] != web_of[from]).for_each(|(_, from)| record(from, Touch::Use));
            }
        }
        for web in &mut self.all {
            let length: f64 =
                web.ranges.iter().map(|&(start, end)| elapsed[end as usize] - elapsed[start as usize]).sum();
            web.density /= length.max(1e-12) as f32;
        }
    }
}

fn coalesce(ranges: &mut Vec<Range>) {
    ranges.sort_unstable();
    ranges.dedup_by(|next, kept| {
        let joins = next.0 <= kept.1;
        kept.1 = if joins { kept.1.max(next.1) } else { kept.1 };
        joins
    });
}
