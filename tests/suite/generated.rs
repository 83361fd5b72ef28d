//! Trials of programs that are made from a seed, and must behave as the reference compiler's builds do.

use std::fs;
use std::ops::RangeInclusive;
use std::path::Path;
use std::process::Command;

use ccomp::runner::Test;
use fastrand::Rng;
use libtest_mimic::{Failed, Trial};

use crate::machine::Machine;
use crate::toolchain::{check_levels, in_scratch_folder, output_of, seeds};

/// One for each seed. A program's flags, if it has any, are in a directive on its first line.
pub fn trials(
    machine: Machine,
    group: &'static str,
    default_seeds: RangeInclusive<u64>,
    program: fn(u64) -> String,
) -> Vec<Trial> {
    let trial = |seed| {
        machine.trial(format!("{group}/{seed}"), move || {
            in_scratch_folder(|folder| {
                let (source, text) = (folder.join(format!("{group}.c")), program(seed));
                fs::write(&source, &text)?;
                fs::write(source.with_extension("out"), reference_output(machine, &source, &text)?)?;
                check_levels(&Test::load(source), |level| machine.settings(level, &[]))
            })
        })
    };
    seeds(default_seeds).map(trial).collect()
}

fn reference_output(machine: Machine, source: &Path, text: &str) -> Result<String, Failed> {
    let (reference, program) = (machine.reference(), source.with_extension("reference"));
    let flags = text.lines().next().and_then(|line| line.strip_prefix("//@ flags:")).unwrap_or_default();
    let mut build = Command::new(&reference.program);
    output_of(build.args(&reference.flags).arg(source).args(flags.split_whitespace()).arg("-o").arg(&program))?;
    output_of(&mut machine.command(&program))
}

pub fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}
