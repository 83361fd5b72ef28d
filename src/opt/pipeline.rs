//! The order of the optimiser's passes.

use cranelift_codegen::ir::Block;
use cranelift_entity::EntitySet;

use super::analysis::frequency::cold_blocks;
use super::analysis::globals::Globals;
use super::ipo::inline::{Callee, Inliner, recursion};
use super::ipo::tail_recursion;
use super::loops::{
    carry_loads, counter_signs, licm, scalar_promotion, strength_reduction, unroll, vectorize, widen_counters,
};
use super::scalar::dce::Dce;
use super::scalar::load_store_elim::Memory;
use super::scalar::simplify::{Progress, Simplifier};
use super::scalar::{bswap, if_convert, jump_threading, short_copies, simplify_cfg, sink, sroa, stack_coloring};
use super::{Analyses, Inspector, OptLevel, Options, Pass, Runner};
use crate::ir::LoweredFunction;
use crate::sema::program::Program;

/// One for each thread, so that the passes' memory serves one function after another.
pub struct Pipeline<'a> {
    pub runner: Runner<'a>,
    pub globals: Globals<'a>,
    options: Options<'a>,
    simplifier: Simplifier,
    memory: Memory,
    dce: Dce,
}

impl<'a> Pipeline<'a> {
    pub fn new(program: &'a Program, options: Options<'a>, inspector: &'a Inspector<'a>) -> Self {
        let globals = Globals { program, interposable: options.interposable };
        let (simplifier, memory, dce) = Default::default();
        Self { runner: Runner::new(inspector), globals, options, simplifier, memory, dce }
    }

    /// Everything that makes a function smaller or simpler, and so helps those that inline it.
    pub(super) fn optimize(&mut self, mut function: LoweredFunction, inliner: &Inliner) -> Callee {
        self.runner.start(self.options.level);
        self.shrink(&mut function, inliner);
        self.inline_recursion(&mut function, inliner.references);
        self.callee(function, inliner.references)
    }

    fn shrink(&mut self, function: &mut LoweredFunction, inliner: &Inliner) {
        let globals = self.globals;
        self.simplify(function);
        // An inlined function may call through a pointer that its caller passed.
        for _ in 0..3 {
            if !self.runner.run(Pass::Inline, function, |function, cfg, _| inliner.run(function, cfg))
                || !self.simplify(function).resolved_call
            {
                break;
            }
        }
        // A function without vectors of its own would pay for wide ones at every call.
        let widest =
            if function.computes_on_vectors { self.options.target.vectors(function.cpu).register_bytes } else { 16 };
        if self
            .runner
            .run(Pass::ShortCopies, function, |function, _, _| short_copies::run(&mut function.clif, globals, widest))
        {
            self.simplify(function);
        }
        self.clean(function);
        self.sroa(function);
        if !self.options.keeps_recursion
            && !function.grows_stack
            && globals.is_final(function.id)
            && self.runner.run(Pass::TailRecursion, function, |function, _, _| {
                tail_recursion::run(&mut function.clif, globals, function.id)
            })
        {
            self.clean(function);
        }
        if !self.options.for_size
            && self.runner.has_cycles(&mut function.clif)
            && self.runner.run(Pass::Unroll, function, |function, cfg, _| unroll::run(&mut function.clif, cfg))
        {
            self.simplify(function);
            self.clean(function);
            self.sroa(function);
        }
        self.runner.run(Pass::Bswap, function, |function, cfg, _| bswap::run(&mut function.clif, cfg));
        self.simplify_with_memory(function);
        let (iterations, limit) = if self.options.for_size {
            (2, 2)
        } else if self.options.level >= OptLevel::O2 {
            (3, 6)
        } else {
            (1, 3)
        };
        for _ in 0..iterations {
            if !self.runner.run(Pass::JumpThreading, function, |function, cfg, _| {
                jump_threading::run(&mut function.clif, globals, cfg, limit)
            }) {
                break;
            }
            self.simplify_with_memory(function);
        }
        self.runner.run_on_clif(Pass::StackColoring, function, |func, _, _| stack_coloring::run(func));
    }

    /// The deepest calls of a recursive function, which are most of them, are then not made.
    fn inline_recursion(&mut self, function: &mut LoweredFunction, references: u32) {
        let (globals, options) = (self.globals, self.options);
        if !self.runner.is_enabled(Pass::InlineRecursion)
            || options.keeps_recursion
            || options.for_size
            || !recursion::is_worth_unfolding(function)
        {
            return;
        }
        self.runner.analyses(Analyses::Cfg, &mut function.clif);
        let (id, copy) = (function.id, self.callee(function.clone(), references));
        let inliner = Inliner { globals, options, references, find: &|callee| (callee == id).then_some(&copy) };
        for _ in 0..recursion::MAX_LEVELS {
            if !recursion::is_worth_unfolding(function)
                || !self.runner.run(Pass::InlineRecursion, function, |function, cfg, _| inliner.run(function, cfg))
            {
                break;
            }
            self.simplify_with_memory(function);
        }
    }

    fn callee(&mut self, mut function: LoweredFunction, references: u32) -> Callee {
        let (cfg, _) = self.runner.analyses(Analyses::Cfg, &mut function.clif);
        Callee::new(function, cfg, references)
    }

    /// What suits only code that will not be inlined. Gives the cold blocks.
    pub fn finish(&mut self, function: &mut LoweredFunction) -> EntitySet<Block> {
        let (globals, machine) = (self.globals, self.options.target.machine());
        let width = self.options.target.vectors(function.cpu).integer_bytes as u32;
        self.runner.start(self.options.level);
        if self
            .runner
            .run(Pass::IfConvert, function, |function, cfg, _| if_convert::run(&mut function.clif, globals, cfg))
        {
            self.simplify(function);
            self.clean(function);
        }
        if self.runner.has_cycles(&mut function.clif)
            && self
                .runner
                .run(Pass::CounterSigns, function, |function, cfg, _| counter_signs::run(&mut function.clif, cfg))
        {
            self.simplify(function);
            self.clean(function);
        }
        let mut cold = self.licm(function);
        if self.runner.has_cycles(&mut function.clif) {
            if self.runner.run(Pass::ScalarPromotion, function, |function, cfg, loops| {
                scalar_promotion::run(&mut function.clif, globals, cfg, loops, &cold)
            }) {
                self.dce(function);
            }
            self.runner.run(Pass::WidenCounters, function, |function, cfg, loops| {
                widen_counters::run(&mut function.clif, cfg, loops)
            });
            if self.options.vectorize
                && self.runner.run(Pass::Vectorize, function, |function, cfg, loops| {
                    vectorize::run(&mut function.clif, globals, machine, width, cfg, loops, |block| {
                        !cold.contains(block)
                    })
                })
            {
                function.computes_on_vectors = true;
                self.simplify(function);
                self.clean(function);
                cold = self.licm(function);
            }
            self.runner.run(Pass::CarryLoads, function, |function, cfg, loops| {
                carry_loads::run(&mut function.clif, globals, cfg, loops)
            });
            if !self.options.for_size
                && self.runner.run(Pass::StrengthReduce, function, |function, cfg, loops| {
                    strength_reduction::run(&mut function.clif, cfg, loops)
                })
            {
                self.dce(function);
            }
        }
        self.runner.run_on_clif(Pass::Sink, function, |func, cfg, loops| sink::run(func, cfg, loops));
        cold
    }

    /// Gives the cold blocks.
    fn licm(&mut self, function: &mut LoweredFunction) -> EntitySet<Block> {
        let (cfg, _) = self.runner.analyses(Analyses::Preheaders, &mut function.clif);
        let (globals, cold) = (self.globals, cold_blocks(&function.clif, self.globals, cfg));
        if cfg.has_cycles() {
            self.runner.run(Pass::Licm, function, |function, cfg, loops| {
                licm::run(&mut function.clif, globals, cfg, loops, &cold)
            });
        }
        cold
    }

    fn simplify(&mut self, function: &mut LoweredFunction) -> Progress {
        self.walk(Pass::Simplify, function).unwrap_or_default()
    }

    pub(super) fn simplify_with_memory(&mut self, function: &mut LoweredFunction) {
        if self.runner.is_enabled(Pass::Simplify) && self.walk(Pass::LoadStoreElim, function).is_none() {
            self.simplify(function);
        }
        self.clean(function);
    }

    /// Load and store elimination shares the simplifier's walk, as each finds work for the other.
    fn walk(&mut self, pass: Pass, function: &mut LoweredFunction) -> Option<Progress> {
        let mut outcome = None;
        self.runner.run_on_clif(pass, function, |func, cfg, _| {
            match pass {
                Pass::LoadStoreElim => self.memory.prepare(func, self.globals, cfg),
                _ => self.memory.disable(),
            }
            if outcome.insert(self.simplifier.run(func, self.globals, cfg, &mut self.memory)).decided_branch {
                cfg.compute(func);
            }
        });
        outcome
    }

    /// Says whether it ran.
    pub fn dce(&mut self, function: &mut LoweredFunction) -> bool {
        self.runner.run_on_clif(Pass::Dce, function, |func, cfg, _| self.dce.run(func, cfg))
    }

    fn clean(&mut self, function: &mut LoweredFunction) {
        let has_counted = self.dce(function);
        self.runner.run(Pass::SimplifyCfg, function, |function, cfg, _| {
            if !has_counted {
                self.dce.count_all_uses(&function.clif);
            }
            simplify_cfg::run(&mut function.clif, cfg, &mut self.dce.uses)
        });
    }

    /// One slot may hold the address of another, which is free once the first is gone.
    fn sroa(&mut self, function: &mut LoweredFunction) {
        for _ in 0..3 {
            if !self.runner.run(Pass::Sroa, function, |function, cfg, _| sroa::run(&mut function.clif, cfg)) {
                break;
            }
            self.simplify(function);
            self.clean(function);
        }
    }
}
