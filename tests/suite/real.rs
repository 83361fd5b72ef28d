//! Real programs, built unchanged, must print on their workloads what the reference compiler's builds print.

use std::path::Path;
use std::sync::OnceLock;

use libtest_mimic::{Failed, Trial};

use crate::machine::Machine;
use crate::real_programs::{CHECKED, Program, RECIPES, SIMD_RECIPES};
use crate::toolchain::{REFERENCE, ccomp, in_scratch_folder, levels, output_of};

/// Emulation is slow, so it is kept to these.
const EMULATED: [&str; 2] = ["lua", "sqlite"];

/// The workloads print the same on every machine.
static EXPECTED: [OnceLock<Result<String, Failed>>; COUNT] = [const { OnceLock::new() }; COUNT];

const COUNT: usize = RECIPES.len() + SIMD_RECIPES.len();

pub fn trials(machine: Machine) -> Vec<Trial> {
    let mut trials = Vec::new();
    let simd = if machine.architecture() == "x86_64" { &SIMD_RECIPES[..] } else { &[] };
    // Level by level, so that neighbouring tests do not wait for the same reference build.
    let plain = levels().into_iter().map(|level| (machine.flags(&level, &[]), level));
    let checked = (machine == Machine::Host).then(|| (machine.flags("O1", &["--checked"]), "checked".to_owned()));
    for (flags, variant) in plain.chain(checked) {
        let is_wanted = |name| match machine {
            Machine::Host => variant != "checked" || CHECKED.contains(&name),
            Machine::EmulatedArm => EMULATED.contains(&name),
        };
        for (recipe, expected) in RECIPES.iter().chain(simd).zip(&EXPECTED).filter(|(recipe, _)| is_wanted(recipe.name))
        {
            let flags = flags.clone();
            trials.push(machine.trial(format!("real/{}/{variant}", recipe.name), move || {
                let program = recipe.locate()?;
                let actual = build_and_run(machine, &program, &ccomp(), &flags)?;
                let expected = expected.get_or_init(|| build_and_run(Machine::Host, &program, REFERENCE.as_ref(), &[]));
                compare(&expected.clone()?, &actual)
            }));
        }
    }
    trials
}

fn build_and_run(machine: Machine, program: &Program, compiler: &Path, flags: &[String]) -> Result<String, Failed> {
    in_scratch_folder(|folder| {
        let executable = folder.join("program");
        for mut command in program.build_commands(compiler, flags, &executable) {
            output_of(&mut command)?;
        }
        output_of(machine.command(&executable).args(&program.args))
    })
}

fn compare(expected: &str, actual: &str) -> Result<(), Failed> {
    if expected.is_empty() {
        return Err("the workload prints nothing".into());
    }
    if expected != actual {
        return Err(similar::TextDiff::from_lines(expected, actual).unified_diff().header(REFERENCE, "ccomp").into());
    }
    Ok(())
}
