//! The order of the passes, and the memory that one thread reuses between functions.

use cranelift_codegen::ir::{Block, Function};
use cranelift_entity::EntitySet;

use super::analysis::flow::Flow;
use super::analysis::frequency::Frequencies;
use super::analysis::globals::Globals;
use super::analysis::loops::Loops;
use super::dead_code::DeadCode;
use super::inline::{Callee, Inliner, recursion};
use super::memory::Memory;
use super::simplify::{Progress, Simplifier};
use super::{
    Effort, Settings, blocks, byte_order, carry, hoist, machine, selects, sink, slots, stack_coloring, tail_recursion,
    threading, unroll, vectorize,
};
use crate::lower::LoweredFunction;

/// Between steps `flow` is up to date and no operand is an alias.
pub struct Pipeline<'a> {
    globals: Globals<'a>,
    settings: Settings,
    pub flow: Flow,
    loops: Loops,
    simplifier: Simplifier,
    memory: Memory,
    dead_code: DeadCode,
}

impl<'a> Pipeline<'a> {
    pub fn new(globals: Globals<'a>, settings: Settings) -> Self {
        let (flow, loops, simplifier, memory, dead_code) = Default::default();
        Self { globals, settings, flow, loops, simplifier, memory, dead_code }
    }

    /// Everything that makes a function smaller or simpler, and so helps those that inline it.
    pub fn optimize(&mut self, function: &mut LoweredFunction, inliner: &Inliner) {
        self.flow.compute(&mut function.clif);
        self.fold(&mut function.clif);
        // An inlined function may call through a pointer that its caller passed.
        for _ in 0..3 {
            if !inliner.run(function, &self.flow) {
                break;
            }
            self.flow.compute(&mut function.clif);
            if !self.fold(&mut function.clif).resolved_call {
                break;
            }
        }
        let func = &mut function.clif;
        self.clean(func);
        self.promote_slots(func);
        if !self.settings.keeps_recursion
            && self.globals.is_final(function.id)
            && tail_recursion::run(func, self.globals, function.id)
        {
            self.flow.compute(func);
            self.clean(func);
        }
        if self.settings.effort == Effort::Full && self.flow.has_cycles() && unroll::run(func, &mut self.flow) {
            self.fold(func);
            self.clean(func);
            self.promote_slots(func);
        }
        if self.settings.effort == Effort::Full {
            byte_order::run(func, &self.flow);
        }
        self.simplify(func);
        let (rounds, limit) = if self.settings.effort == Effort::Full { (3, 6) } else { (1, 3) };
        for _ in 0..rounds {
            if !threading::run(func, self.globals, &mut self.flow, limit) {
                break;
            }
            self.simplify(func);
        }
        stack_coloring::run(func);
    }

    /// Inlines a small function into itself, so that the deepest calls, which are most of them, are not made.
    pub fn unfold_recursion(&mut self, function: &mut LoweredFunction, references: u32) {
        let (globals, settings) = (self.globals, self.settings);
        if settings.effort != Effort::Full || settings.keeps_recursion || !recursion::is_worth_unfolding(function) {
            return;
        }
        let (id, copy) = (function.id, Callee::new(function.clone(), &self.flow, references));
        let inliner = Inliner { globals, settings, references, find: &|callee| (callee == id).then_some(&copy) };
        for _ in 0..recursion::MOST_LEVELS {
            if !recursion::is_worth_unfolding(function) || !inliner.run(function, &self.flow) {
                break;
            }
            self.flow.compute(&mut function.clif);
            self.simplify(&mut function.clif);
        }
    }

    /// What suits only the final code.
    pub fn finish(&mut self, func: &mut Function) {
        self.flow.compute(func);
        if selects::run(func, self.globals, &self.flow) {
            self.flow.compute(func);
            self.fold(func);
            self.clean(func);
        }
        let (mut cold, mut has_vectors) = (self.hoist(func), false);
        if self.settings.effort == Effort::Full && self.flow.has_cycles() {
            if carry::run(func, self.globals, &self.flow, &self.loops, &cold) {
                self.dead_code.run(func, &self.flow);
            }
            has_vectors = self.settings.vectorize
                && vectorize::run(func, self.globals, &self.flow, &self.loops, |block| !cold.contains(block));
            if has_vectors {
                self.flow.compute(func);
                self.fold(func);
                self.clean(func);
                cold = self.hoist(func);
            }
        }
        sink::run(func, &self.flow, &self.loops);
        machine::operations::run(func, &self.flow, self.settings.machine);
        machine::layout::run(func, &self.flow, &self.loops, &cold);
        machine::wide_joins::run(func);
        self.flow.compute(func);
        self.loops.compute(&self.flow);
        self.dead_code.run(func, &self.flow);
        let opening = machine::moving_frame::fix_slots(func);
        machine::seal::run(func, &self.flow);
        machine::constants::run(func, &self.flow, &self.loops, &cold);
        self.dead_code.run(func, &self.flow);
        let frequencies = Frequencies::estimate(func, &self.flow, &self.loops, &cold);
        machine::layout::set_aside_unlikely(func, &self.flow, &self.loops, &frequencies);
        machine::registers::run(func, &mut self.flow, &frequencies, self.settings.machine);
        self.dead_code.run(func, &self.flow);
        machine::constants::localize_for_loads(func, &self.flow);
        if has_vectors {
            machine::seal::hide_vector_loads(func);
        }
        if let Some(opening) = opening {
            opening.restore(func);
        }
    }

    /// Leaves `loops` up to date, each with a preheader, and gives the cold blocks.
    fn hoist(&mut self, func: &mut Function) -> EntitySet<Block> {
        self.loops.compute(&self.flow);
        hoist::add_preheaders(func, &mut self.flow, &mut self.loops);
        let cold = machine::cold_blocks(func, self.globals, &self.flow);
        if self.flow.has_cycles() {
            hoist::run(func, self.globals, &self.flow, &self.loops, &cold);
        }
        cold
    }

    fn fold(&mut self, func: &mut Function) -> Progress {
        self.memory.disable();
        self.walk(func)
    }

    /// Folds, with loads forwarded too, and cleans up.
    pub fn simplify(&mut self, func: &mut Function) {
        self.memory.prepare(func, self.globals, &self.flow);
        self.walk(func);
        self.clean(func);
    }

    fn walk(&mut self, func: &mut Function) -> Progress {
        let progress = self.simplifier.run(func, self.globals, &self.flow, &mut self.memory);
        if progress.decided_branch {
            self.flow.compute(func);
        }
        progress
    }

    fn clean(&mut self, func: &mut Function) {
        self.dead_code.run(func, &self.flow);
        if blocks::tidy(func, &self.flow, &mut self.dead_code.uses) {
            self.flow.compute(func);
        }
    }

    /// One slot may hold the address of another, which is free once the first is gone.
    fn promote_slots(&mut self, func: &mut Function) {
        for _ in 0..3 {
            if !slots::promote(func, &self.flow) {
                break;
            }
            self.fold(func);
            self.clean(func);
        }
    }
}
