//! The C programs in tests/programs and examples, one test for each program and level, one more by way of `-S`, and
//! one with run-time checks.

use std::path::Path;

use ccomp::runner::{Compiler, Settings, Test, discover};
use libtest_mimic::{Failed, Trial};

use crate::assembly::roundabout_compiler;
use crate::toolchain::{TIMEOUT, check, in_scratch_folder, levels, settings};

/// `--checked` rightly stops these.
const UNDEFINED_ON_PURPOSE: [&str; 4] = [
    "codegen/division-by-zero-signal",
    "codegen/float-out-of-range",
    "mistakes/index-past-the-end",
    "mistakes/uninitialised-sum",
];

pub fn trials() -> Vec<Trial> {
    let mut trials = Vec::new();
    for (group, folder) in [("programs", "tests/programs"), ("examples", "examples")] {
        let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        let tests = discover(std::slice::from_ref(&folder)).unwrap_or_else(|error| panic!("{error}"));
        assert!(!tests.is_empty(), "{} holds no programs", folder.display());
        for test in tests {
            let name = test.path().strip_prefix(&folder).expect("found under the folder").with_extension("");
            for level in levels() {
                let test = test.clone();
                let name = format!("{group}/{}/{level}", name.display());
                trials.push(Trial::test(name, move || check(&test, &settings(&level, &[]))));
            }
            let copy = test.clone();
            if name.starts_with("checked") {
                trials.push(Trial::test(format!("{group}/{}/builtin", name.display()), move || {
                    check(&copy, &settings("O1", &["--runtime=builtin"]))
                }));
            } else if !UNDEFINED_ON_PURPOSE.iter().any(|exempt| name.starts_with(exempt)) {
                trials.push(Trial::test(format!("checked/{}", name.display()), move || {
                    levels().iter().try_for_each(|level| check(&copy, &settings(level, &["--checked"])))
                }));
            }
            if test.path().with_extension("out").exists() {
                trials.push(Trial::test(format!("assembly/{}", name.display()), move || check_assembly(&test)));
            }
        }
    }
    trials
}

fn check_assembly(test: &Test) -> Result<(), Failed> {
    in_scratch_folder(|folder| {
        let program = roundabout_compiler(folder)?;
        let compiler = |level| Compiler { program: program.clone(), flags: vec![format!("-{level}")] };
        levels().iter().try_for_each(|level| check(test, &Settings::new(compiler(level), TIMEOUT)))
    })
}
