//! Where one web is in a register, given the places where it cannot be.
//!
//! It is *wanted* where some path reaches a use with no such place on the way, and *held* where it is
//! wanted and arrives in a register often enough. Reloads go before the other uses and on the minority edges.
//! Stores go after every definition or wherever it stops being held, whichever runs less often.

use cranelift_codegen::ir::{Block, Function, Opcode, Value, ValueDef};
use cranelift_entity::SecondaryMap;

use super::Occupancy;
use super::webs::{Positions, Range, Touch, Webs};
use crate::ir::cfg::{Cfg, Edge};
use crate::opt::analysis::frequency::Frequencies;

/// Each carries the chance of a use once more round a loop.
const CHANCE_ITERATIONS: u32 = 4;

#[derive(Clone, Copy)]
pub enum Step {
    ReloadBefore(u32),
    StoreBefore(u32),
    ReloadOn(Edge),
    StoreOn(Edge),
    /// The edge passes a value from outside the web to a member, as the argument with this index.
    DefineOn(Edge, usize),
    StoreArgumentOn(Edge, usize),
}

#[derive(Default)]
pub struct Plan {
    pub web: usize,
    pub steps: Vec<Step>,
    pub held: Vec<Range>,
    /// How many stores and reloads are expected to run.
    pub cost: f32,
}

/// The web's life within one block.
#[derive(Clone, Copy)]
struct Span {
    block: Block,
    /// A range of the web's touches.
    touches: (usize, usize),
    live_in: bool,
    live_out: bool,
    /// The index of the block's parameter that is a member.
    parameter: Option<usize>,
    /// Nothing is in the way from the start of the block to the first touch, or to its end if there is none.
    clear_in: bool,
    /// Nothing is in the way from the last touch to the end of the block.
    clear_out: bool,
    /// The chance, on entry, of reaching a use with nothing in the way.
    chance: f32,
    wanted_out: bool,
    held_in: bool,
}

impl Span {
    fn is_touched(&self) -> bool {
        self.touches.0 < self.touches.1
    }

    fn held_out(&self) -> bool {
        self.wanted_out && if self.is_touched() { self.clear_out } else { self.held_in }
    }
}

pub struct Planner<'a> {
    func: &'a Function,
    cfg: &'a Cfg,
    positions: &'a Positions,
    webs: &'a Webs,
    frequencies: &'a Frequencies,
    web: usize,
    spans: Vec<Span>,
    span_of: SecondaryMap<Block, u32>,
}

impl<'a> Planner<'a> {
    pub fn new(
        func: &'a Function,
        cfg: &'a Cfg,
        positions: &'a Positions,
        webs: &'a Webs,
        frequencies: &'a Frequencies,
    ) -> Self {
        Self { func, cfg, positions, webs, frequencies, web: 0, spans: Vec::new(), span_of: SecondaryMap::new() }
    }

    pub fn plan(&mut self, web: usize, yields_to_calls: bool, full: &Occupancy) -> Plan {
        let positions = self.positions;
        let is_clear = |(position, touch): (u32, Touch), end: u32| {
            // A value that is an argument and lives on crosses that call too.
            let start = position - u32::from(touch == Touch::Use);
            !(full.meets((position, end)) || yields_to_calls && positions.has_call_within((start, end)))
        };
        self.web = web;
        self.find_spans(&is_clear);
        self.find_wanted();
        self.find_chances();
        self.find_held();
        self.place_steps(&is_clear)
    }

    fn find_spans(&mut self, is_clear: &impl Fn((u32, Touch), u32) -> bool) {
        let web = &self.webs.all[self.web];
        self.spans.clear();
        let mut next_touch = 0;
        for &(mut position, end) in &web.ranges {
            while position < end {
                let block = self.positions.block(position);
                let (start, limit) = self.positions.extent(block);
                if self.spans.last().is_none_or(|span| span.block != block) {
                    let first = next_touch;
                    next_touch += web.touches[first..].iter().take_while(|touch| touch.0 < limit).count();
                    let touches = &web.touches[first..next_touch];
                    self.span_of[block] = self.spans.len() as u32;
                    self.spans.push(Span {
                        block,
                        touches: (first, next_touch),
                        live_in: position == start && start != 0,
                        live_out: false,
                        parameter: None,
                        clear_in: is_clear((start, Touch::Definition), touches.first().map_or(limit, |touch| touch.0)),
                        clear_out: touches.last().is_some_and(|&touch| is_clear(touch, limit)),
                        chance: 0.0,
                        wanted_out: false,
                        held_in: false,
                    });
                }
                position = limit;
            }
        }
        for &member in &web.members {
            if let ValueDef::Param(block, index) = self.func.dfg.value_def(member) {
                self.spans[self.span_of[block] as usize].parameter = Some(index);
            }
        }
    }

    /// The span that an edge carries the web from, unless it passes a new value.
    fn source(&self, span: &Span, edge: Edge) -> Option<usize> {
        let is_member = |value: Value| self.webs.of(value) == Some(self.web);
        span.parameter
            .is_none_or(|index| is_member(edge.argument(self.func, index)))
            .then(|| self.span_of[edge.from] as usize)
    }

    fn find_wanted(&mut self) {
        let mut pending = Vec::new();
        for index in 0..self.spans.len() {
            let span = self.spans[index];
            for &edge in self.cfg.predecessors(span.block).iter().filter(|_| span.live_in) {
                if let Some(source) = self.source(&span, edge) {
                    self.spans[source].live_out = true;
                }
            }
            pending.extend((span.live_in && span.clear_in && span.is_touched()).then_some(index));
        }
        while let Some(index) = pending.pop() {
            self.spans[index].chance = 1.0;
            self.spans[index].held_in = true;
            let span = self.spans[index];
            for &edge in self.cfg.predecessors(span.block) {
                if let Some(index) = self.source(&span, edge) {
                    let source = &mut self.spans[index];
                    let is_new = !std::mem::replace(&mut source.wanted_out, true);
                    pending.extend((is_new && source.clear_in && !source.is_touched()).then_some(index));
                }
            }
        }
    }

    /// Comes down from certainty, so an unfinished estimate errs towards keeping the register.
    fn find_chances(&mut self) {
        if !self.cfg.has_cycles() {
            return;
        }
        let mut onward = vec![0.0f32; self.spans.len()];
        for iteration in 0..=CHANCE_ITERATIONS {
            for index in (0..self.spans.len()).rev() {
                let span = self.spans[index];
                let chance =
                    if iteration == 0 || span.is_touched() { span.chance } else { span.chance.min(onward[index]) };
                let change = if iteration == 0 { chance } else { chance - span.chance };
                self.spans[index].chance = chance;
                for &edge in self.cfg.predecessors(span.block).iter().filter(|_| change != 0.0) {
                    if let Some(source) = self.source(&span, edge) {
                        onward[source] += change * self.frequencies.probability(edge);
                    }
                }
            }
        }
    }

    /// Starts from everywhere it is wanted, so that a loop holds it if its own back edge does.
    fn find_held(&mut self) {
        // Any state gives correct code, so a few iterations will do.
        for _ in 0..4 {
            let mut needs_another_iteration = false;
            for index in 0..self.spans.len() {
                let span = self.spans[index];
                let vote = |&edge: &Edge| {
                    let arrives = self.source(&span, edge).is_none_or(|source| self.spans[source].held_out());
                    self.frequencies.of_edge(edge) * (span.chance / 2.0 - if arrives { 0.0 } else { 1.0 })
                };
                if span.held_in && self.cfg.predecessors(span.block).iter().map(vote).sum::<f32>() < 0.0 {
                    self.spans[index].held_in = false;
                    needs_another_iteration = self.cfg.has_cycles();
                }
            }
            if !needs_another_iteration {
                break;
            }
        }
    }

    fn place_steps(&self, is_clear: &impl Fn((u32, Touch), u32) -> bool) -> Plan {
        let mut plan = Plan { web: self.web, ..Plan::default() };
        let [mut at_definitions, mut at_exits] = [Plan::default(), Plan::default()];
        for span in &self.spans {
            for &edge in self.cfg.predecessors(span.block).iter().filter(|_| span.live_in) {
                // Code on one edge of a branch to a join costs a jump as well.
                let is_critical = self.func.dfg.insts[edge.branch].opcode() != Opcode::Jump
                    && self.cfg.predecessors(span.block).len() > 1;
                let often = self.frequencies.of_edge(edge) * if is_critical { 2.0 } else { 1.0 };
                match (self.source(span, edge).map(|source| self.spans[source].held_out()), span.parameter) {
                    (Some(false), _) if span.held_in => plan.add(Step::ReloadOn(edge), often),
                    (Some(true), _) if !span.held_in => at_exits.add(Step::StoreOn(edge), often),
                    (None, Some(index)) if span.held_in => {
                        plan.add(Step::DefineOn(edge, index), 0.0);
                        at_definitions.add(Step::StoreArgumentOn(edge, index), often);
                    }
                    (None, Some(index)) => plan.add(Step::StoreArgumentOn(edge, index), often),
                    _ => {}
                }
            }
            let (often, (start, limit)) = (self.frequencies.of(span.block), self.positions.extent(span.block));
            let touches = &self.webs.all[self.web].touches[span.touches.0..span.touches.1];
            let (mut held_since, mut is_stored) = (span.held_in.then_some(start), false);
            for (index, &(position, touch)) in touches.iter().enumerate() {
                if touch == Touch::Definition {
                    at_definitions.add(Step::StoreBefore(position + 1), often);
                    (held_since, is_stored) = (Some(position), false);
                } else if held_since.is_none() {
                    plan.add(Step::ReloadBefore(position), often);
                    (held_since, is_stored) = (Some(position - 1), true);
                }
                let (lives_on, stays) = match touches.get(index + 1) {
                    Some(&(next, Touch::Use)) => (true, is_clear((position, touch), next)),
                    Some(_) => (false, false),
                    None => (span.live_out, span.held_out()),
                };
                let end = position + u32::from(touch == Touch::Definition);
                if !stays {
                    plan.held.extend(held_since.take().map(|since| (since, end)));
                }
                if lives_on && !stays && !is_stored {
                    at_exits.add(Step::StoreBefore(end), often);
                }
            }
            plan.held.extend(held_since.map(|since| (since, limit)));
        }
        let stores = if at_definitions.cost <= at_exits.cost { at_definitions } else { at_exits };
        plan.steps.extend(stores.steps);
        plan.cost += stores.cost;
        plan
    }
}

impl Plan {
    fn add(&mut self, step: Step, frequency: f32) {
        self.steps.push(step);
        self.cost += frequency;
    }
}
