//! Real programs, built unchanged, must print on their workloads what the reference compiler's builds print.

use std::path::Path;
use std::process::Command;
use std::sync::{Arc, OnceLock};

use libtest_mimic::{Failed, Trial};

use crate::real_programs::{CHECKED, Program, RECIPES};
use crate::toolchain::{REFERENCE, TIMEOUT, ccomp, in_scratch_folder, levels, output_of};

pub fn trials() -> Vec<Trial> {
    let expected = Arc::new(RECIPES.each_ref().map(|_| OnceLock::new()));
    let mut trials = Vec::new();
    // Level by level, so that neighbouring tests do not wait for the same reference build.
    let plain = levels().into_iter().map(|level| (level.clone(), vec![format!("-{level}")]));
    for (variant, flags) in plain.chain([("checked".to_owned(), vec!["-O1".to_owned(), "--checked".to_owned()])]) {
        let is_wanted = |name| variant != "checked" || CHECKED.contains(&name);
        for (index, recipe) in RECIPES.iter().enumerate().filter(|(_, recipe)| is_wanted(recipe.name)) {
            let (expected, flags) = (expected.clone(), flags.clone());
            trials.push(Trial::test(format!("real/{}/{variant}", recipe.name), move || {
                let program = recipe.locate()?;
                let actual = build_and_run(&program, &ccomp(), &flags)?;
                let expected = expected[index].get_or_init(|| build_and_run(&program, REFERENCE.as_ref(), &[]));
                compare(&expected.clone()?, &actual)
            }));
        }
    }
    trials
}

fn build_and_run(program: &Program, compiler: &Path, flags: &[String]) -> Result<String, Failed> {
    in_scratch_folder(|folder| {
        let executable = folder.join("program");
        for mut command in program.build_commands(compiler, flags, &executable) {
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
