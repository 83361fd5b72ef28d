//! Trials of programs that are made from a seed, and must behave as the reference compiler's builds do.

use std::fs;
use std::ops::RangeInclusive;

use ccomp::runner::Test;
use libtest_mimic::Trial;

use crate::machine::Machine;
use crate::toolchain::{check, in_scratch_folder, levels, seeds};

/// One for each seed and level.
pub fn trials(
    machine: Machine,
    group: &'static str,
    default_seeds: RangeInclusive<u64>,
    program: fn(u64) -> String,
) -> Vec<Trial> {
    let trial = |seed, level: String| {
        machine.trial(format!("{group}/{seed}/{level}"), move || {
            in_scratch_folder(|folder| {
                let source = folder.join(format!("{group}.c"));
                fs::write(&source, program(seed))?;
                check(&Test::load(source), &machine.settings(&level, &[]).against(machine.reference()))
            })
        })
    };
    seeds(default_seeds).flat_map(|seed| levels().into_iter().map(move |level| trial(seed, level))).collect()
}
