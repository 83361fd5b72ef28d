//! The order of the passes that lie between the optimiser and Cranelift.

use cranelift_codegen::ir::Block;
use cranelift_entity::EntitySet;

use super::legalize::{
    aligned_slots, dynamic_frame, empty_asm, inline_asm, local_addresses, moving_frame, stack_protector, tail_calls,
    vector_loads, wide_joins, wide_vectors,
};
use super::tune::{commute, fold_barrier, layout, operations, remat, sibling_calls, spill};
use super::{CodeGenerator, Fault, LatePasses, request};
use crate::ir::instruction::instructions;
use crate::ir::vector::is_wide;
use crate::ir::{LoweredFunction, StandIn};
use crate::opt::analysis::frequency::Frequencies;
use crate::opt::{Analyses, OptLevel, Pass, Pipeline, Runner};
use crate::semantics::StackProtector;

impl<'a> CodeGenerator<'a> {
    /// Goes on from [`Pipeline::finish`], which gave `cold`.
    pub fn tune_and_legalize(
        &mut self,
        passes: &mut Pipeline<'a>,
        function: &mut LoweredFunction,
        cold: &EntitySet<Block>,
    ) -> Result<(), Fault> {
        let machine = self.unit.target.machine();
        let restores_arguments = request::is_microsoft(&self.program.globals[function.id], self.program);
        if machine.is_rewritten && self.options.sibling_calls && !function.grows_stack && !restores_arguments {
            passes
                .runner
                .run(Pass::SiblingCalls, function, |function, _, _| sibling_calls::run(&mut function.clif, machine));
        }
        self.expand(&mut passes.runner, function)?;
        passes.runner.run_on_clif(Pass::Operations, function, |func, cfg, _| operations::run(func, cfg, machine));
        passes.runner.run_on_clif(Pass::Layout, function, |func, cfg, loops| layout::run(func, cfg, loops, cold));
        narrow_wide_joins(&mut passes.runner, function);
        passes.dce(function);
        // The slots that spilling adds may move with the frame, and are cheaper to address there.
        let opening = self.fix_slots(&mut passes.runner, function);
        passes.runner.run_on_clif(Pass::FoldBarrier, function, |func, cfg, _| fold_barrier::run(func, cfg, machine));
        passes.runner.run_on_clif(Pass::Remat, function, |func, cfg, loops| remat::run(func, cfg, loops, cold));
        passes.dce(function);
        passes.runner.run_on_clif(Pass::Commute, function, |func, cfg, _| commute::run(func, cfg));
        let (cfg, loops) = passes.runner.analyses(Analyses::Loops, &mut function.clif);
        let mut frequencies = Frequencies::estimate(&function.clif, cfg, loops, cold);
        if self.options.for_size {
            frequencies.flatten();
        } else {
            passes.runner.run_on_clif(Pass::ColdArms, function, |func, cfg, loops| {
                layout::set_aside_unlikely(func, cfg, loops, &frequencies)
            });
        }
        passes.runner.run_on_clif(Pass::Spill, function, |func, cfg, _| spill::run(func, cfg, &frequencies, machine));
        passes.dce(function);
        self.finish_legalizing(&mut passes.runner, function, opening);
        let has_peepholes = machine.is_rewritten && passes.runner.admits(Pass::Peephole, function);
        self.late_passes = LatePasses {
            peepholes: has_peepholes.then_some(passes.globals),
            merges_tails: has_peepholes && self.options.merges_tails && passes.runner.admits(Pass::TailMerge, function),
        };
        Ok(())
    }

    /// For a function that has not been optimised.
    pub fn legalize(&mut self, runner: &mut Runner, function: &mut LoweredFunction) -> Result<(), Fault> {
        runner.start(OptLevel::O0);
        self.late_passes = LatePasses::default();
        self.expand(runner, function)?;
        let opening = if function.clif.sized_stack_slots.is_empty() { None } else { self.fix_slots(runner, function) };
        self.finish_legalizing(runner, function, opening);
        Ok(())
    }

    /// Spells out what was kept from the optimiser, or added only after inlining.
    fn expand(&mut self, runner: &mut Runner, function: &mut LoweredFunction) -> Result<(), Fault> {
        let machine = self.unit.target.machine();
        if !self.program.refusals.is_empty() {
            refuse_misused_intrinsics(function)?;
        }
        if function.computes_on_vectors {
            if self.unit.target.vectors(function.cpu).register_bytes > 16 {
                let cpu = function.cpu;
                runner.run_on_clif(Pass::WideVectors, function, |func, _, _| wide_vectors::run(func, cpu));
            } else if function.clif.dfg.values().any(|value| is_wide(function.clif.dfg.value_type(value))) {
                return Err(Fault::Limit("it passes a vector in an AVX register, but may not use AVX itself"));
            }
        }
        if aligned_slots::is_needed(&function.clif)
            && !request::can_align_frame(function, &self.unit.target, self.options)
        {
            runner.run_on_clif(Pass::AlignedSlots, function, |func, _, _| aligned_slots::run(func));
        }
        if function.stand_ins().any(|stand_in| stand_in == StandIn::Opaque) {
            runner.run(Pass::EmptyAsm, function, |function, _, _| empty_asm::run(&mut function.clif));
        }
        if function.stand_ins().any(|stand_in| stand_in == StandIn::TailCall) {
            let mut outcome = Ok(());
            runner.run_on_clif(Pass::TailCalls, function, |func, _, _| outcome = tail_calls::run(func, machine));
            let reason = "the arguments of its 'musttail' call take more stack than its own";
            outcome.map_err(|tail_calls::TooManyArguments| Fault::Limit(reason))?;
        }
        if self.is_protected(function) {
            runner.run(Pass::StackProtector, function, |function, _, _| {
                stack_protector::run(function, machine);
                true
            });
        }
        self.asm_sites.clear();
        if function.stand_ins().any(|stand_in| matches!(stand_in, StandIn::Asm(_))) {
            let is_pinned = request::realigns_stack(&self.program.globals[function.id], self.options);
            let mut outcome = Ok(Vec::new());
            runner.run_on_clif(Pass::InlineAsm, function, |func, _, _| {
                outcome = inline_asm::run(func, self.program, is_pinned)
            });
            self.asm_sites = outcome?;
        }
        Ok(())
    }

    /// A function whose buffers have all become values has nothing left to overflow.
    fn is_protected(&self, function: &LoweredFunction) -> bool {
        let asked = self.program.globals[function.id].attributes.stack_protected;
        let is_unconditional = asked == Some(true) || self.options.hardening.stack_protector == StackProtector::All;
        function.has_buffers
            && asked != Some(false)
            && (is_unconditional || function.grows_stack || function.clif.fixed_stack_size() > 0)
    }

    fn fix_slots(&self, runner: &mut Runner, function: &mut LoweredFunction) -> Option<moving_frame::Opening> {
        let mut opening = None;
        if function.grows_stack && !self.unit.target.machine().is_rewritten {
            runner.run(Pass::MovingFrame, function, |function, _, _| {
                opening = moving_frame::fix_slots(function);
                true
            });
        }
        opening
    }

    fn finish_legalizing(
        &self,
        runner: &mut Runner,
        function: &mut LoweredFunction,
        opening: Option<moving_frame::Opening>,
    ) {
        runner.run_on_clif(Pass::LocalAddresses, function, |func, cfg, _| local_addresses::run(func, cfg));
        if function.computes_on_vectors {
            runner.run_on_clif(Pass::VectorLoads, function, |func, _, _| vector_loads::run(func));
        }
        if let Some(opening) = opening {
            runner.run_on_clif(Pass::MovingFrame, function, |func, _, _| opening.restore(func));
        }
        narrow_wide_joins(runner, function);
        if function.grows_stack && self.unit.target.machine().is_rewritten {
            runner.run_on_clif(Pass::DynamicFrame, function, |func, _, _| dynamic_frame::run(func));
        }
    }
}

fn refuse_misused_intrinsics(function: &LoweredFunction) -> Result<(), Fault> {
    let misuses = instructions(&function.clif).filter_map(|inst| match StandIn::of(&function.clif, inst)? {
        StandIn::Immediate(id) | StandIn::Refused(id) => Some(id),
        _ => None,
    });
    misuses.min().map_or(Ok(()), |first| Err(Fault::Refused(first)))
}

fn narrow_wide_joins(runner: &mut Runner, function: &mut LoweredFunction) {
    runner.run(Pass::WideJoins, function, |function, _, _| wide_joins::run(&mut function.clif));
}
