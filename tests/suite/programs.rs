//! The C programs in tests/programs and examples, one test for each program and level, and one more by way of `-S`.

use std::path::Path;

use ccomp::runner::{Compiler, Settings, Test, discover};
use libtest_mimic::{Failed, Trial};

use crate::assembly::roundabout_compiler;
use crate::toolchain::{TIMEOUT, check, in_scratch_folder, levels, settings};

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
