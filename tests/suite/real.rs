//! Real programs, built unchanged, must print on their workloads what the reference compiler's builds print.

use std::path::Path;
use std::process::Command;
use std::sync::{Arc, OnceLock};

use libtest_mimic::{Failed, Trial};

use crate::real_programs::{Program, RECIPES};
use crate::toolchain::{REFERENCE, TIMEOUT, ccomp, in_scratch_folder, levels, output_of};

pub fn trials() -> Vec<Trial> {
    let expected = Arc::new(RECIPES.each_ref().map(|_| OnceLock::new()));
    let mut trials = Vec::new();
    // Level by level, so that neighbouring tests do not wait for the same reference build.
    for level in levels() {
        for (index, recipe) in RECIPES.iter().enumerate() {
            let (expected, level) = (expected.clone(), level.clone());
            trials.push(Trial::test(format!("real/{}/{level}", recipe.name), move || {
                let program = recipe.locate()?;
                let actual = build_and_run(&program, &ccomp(), &level)?;
                let expected = expected[index].get_or_init(|| build_and_run(&program, REFERENCE.as_ref(), "O0"));
                compare(&expected.clone()?, &actual)
            }));
        }
    }
    trials
}

fn build_and_run(program: &Program, compiler: &Path, level: &str) -> Result<String, Failed> {
    in_scratch_folder(|folder| {
        let executable = folder.join("program");
        for mut command in program.build_commands(compiler, level, &executable) {
            output_of(&mut command)?;
        }
        output_of(Command::new("timeout").arg(TIMEOUT.as_secs().to_string()).arg(executable).args(&program.args))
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
