//! The C programs in tests/programs and examples, one test for each program and level.

use std::path::Path;

use ccomp::runner::discover;
use libtest_mimic::Trial;

use crate::toolchain::{check, levels, settings};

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
        }
    }
    trials
}
