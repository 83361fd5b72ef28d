//! The order of the passes that lie between the optimiser and Cranelift.

use cranelift_codegen::ir::Block;
use cranelift_entity::EntitySet;

use super::legalize::{local_addresses, moving_frame, vector_loads, wide_joins};
use super::tune::{fold_barrier, layout, operations, remat, spill};
use crate::ir::LoweredFunction;
use crate::opt::analysis::frequency::Frequencies;
use crate::opt::{Analyses, OptLevel, Pass, Pipeline, Runner};
use crate::target::machine::Machine;

/// Goes on from [`Pipeline::finish`], which gave `cold`.
pub fn tune_and_legalize(
    passes: &mut Pipeline,
    function: &mut LoweredFunction,
    cold: &EntitySet<Block>,
    machine: &Machine,
) {
    passes.runner.run_on_clif(Pass::Operations, function, |func, cfg, _| operations::run(func, cfg, machine));
    passes.runner.run_on_clif(Pass::Layout, function, |func, cfg, loops| layout::run(func, cfg, loops, cold));
    narrow_wide_joins(&mut passes.runner, function);
    passes.dce(function);
    // The slots that spilling adds may move with the frame, and are cheaper to address there.
    let opening = fix_slots(&mut passes.runner, function);
    passes.runner.run_on_clif(Pass::FoldBarrier, function, |func, cfg, _| fold_barrier::run(func, cfg, machine));
    passes.runner.run_on_clif(Pass::Remat, function, |func, cfg, loops| remat::run(func, cfg, loops, cold));
    passes.dce(function);
    let (cfg, loops) = passes.runner.analyses(Analyses::Loops, &mut function.clif);
    let frequencies = Frequencies::estimate(&function.clif, cfg, loops, cold);
    passes.runner.run_on_clif(Pass::ColdArms, function, |func, cfg, loops| {
        layout::set_aside_unlikely(func, cfg, loops, &frequencies)
    });
    passes.runner.run_on_clif(Pass::Spill, function, |func, cfg, _| spill::run(func, cfg, &frequencies, machine));
    passes.dce(function);
    finish_legalizing(&mut passes.runner, function, opening);
}

/// For a function that has not been optimised.
pub fn legalize(runner: &mut Runner, function: &mut LoweredFunction) {
    runner.start(OptLevel::O0);
    // Lowering leaves such a frame no slots, but a function inlined into it may bring some.
    let opening = if function.clif.sized_stack_slots.is_empty() { None } else { fix_slots(runner, function) };
    finish_legalizing(runner, function, opening);
}

fn finish_legalizing(runner: &mut Runner, function: &mut LoweredFunction, opening: Option<moving_frame::Opening>) {
    runner.run_on_clif(Pass::LocalAddresses, function, |func, cfg, _| local_addresses::run(func, cfg));
    if function.computes_on_vectors {
        runner.run_on_clif(Pass::VectorLoads, function, |func, _, _| vector_loads::run(func));
    }
    if let Some(opening) = opening {
        runner.run_on_clif(Pass::MovingFrame, function, |func, _, _| opening.restore(func));
    }
    narrow_wide_joins(runner, function);
}

fn fix_slots(runner: &mut Runner, function: &mut LoweredFunction) -> Option<moving_frame::Opening> {
    let mut opening = None;
    if function.moves_frame {
        runner.run_on_clif(Pass::MovingFrame, function, |func, _, _| opening = moving_frame::fix_slots(func));
    }
    opening
}

fn narrow_wide_joins(runner: &mut Runner, function: &mut LoweredFunction) {
    runner.run(Pass::WideJoins, function, |function, _, _| wide_joins::run(&mut function.clif));
}
