//! The project's own C programs: one test for each program and level, one with run-time checks, and one by way of `-S`.

use std::path::{Path, PathBuf};

use ccomp::runner::{Compiler, Settings, Test, discover};
use libtest_mimic::{Failed, Trial};

use crate::assembly::roundabout_compiler;
use crate::machine::Machine;
use crate::toolchain::{TIMEOUT, check, check_levels, in_scratch_folder, levels, passes};

/// `--checked` rightly stops these.
const UNDEFINED_ON_PURPOSE: [&str; 7] = [
    "division-by-zero-signal",
    "builtins/fortify-2",
    "builtins/fortify-3",
    "codegen/float-out-of-range",
    "codegen/stack-reuse-none",
    "mistakes/index-past-the-end",
    "mistakes/uninitialised-sum",
];

/// Their `.out` files hold for x86-64. Elsewhere the reference compiler says what is right.
const DEPEND_ON_TARGET: [&str; 12] = [
    "aggregates/bit-fields",
    "attributes/packed-layout",
    "c11/freestanding-headers",
    "c11/unicode-literals",
    "declarations/typedef-names",
    "expressions/literals",
    "floating/float128",
    "floating/long-double",
    "floating/long-double-abi",
    "floating/type-generic-math",
    "functions/arguments",
    "gnu/int128",
];

/// Each with its path from `folder`, less the extension.
fn tests_in(folder: &str) -> Vec<(PathBuf, Test)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    let tests = discover(std::slice::from_ref(&folder)).unwrap_or_else(|error| panic!("{error}"));
    assert!(!tests.is_empty(), "{} holds no programs", folder.display());
    let name = |test: &Test| test.path().strip_prefix(&folder).expect("found under the folder").with_extension("");
    tests.into_iter().map(|test| (name(&test), test)).collect()
}

pub fn trials(machine: Machine) -> Vec<Trial> {
    let (mut trials, own_folder) = (Vec::new(), format!("tests/{}", machine.architecture()));
    for (group, folder) in [("programs", "tests/programs"), ("programs", &own_folder), ("examples", "examples")] {
        for (name, test) in tests_in(folder) {
            trials.extend(trials_of(machine, group, &name.to_string_lossy(), &test));
        }
    }
    if machine != Machine::Host {
        // The `cli` tests run these on the host, and `process` needs their input and environment.
        for (name, test) in tests_in("tests/runtime").into_iter().filter(|(name, _)| name != "process") {
            let mut reference = machine.reference();
            reference.flags.push("-fno-builtin".to_owned());
            let settings = machine.settings("O1", &["-w", "--runtime=builtin"]).against(reference);
            trials.push(machine.trial(format!("runtime/{}", name.display()), move || check(&test, &settings)));
        }
    }
    trials
}

/// For each optional pass, the programs that are about code generation must be right without it.
pub fn trials_without_each_pass() -> Vec<Trial> {
    let trial = |name: &'static str| {
        let run = move || {
            let settings = Machine::Host.settings("O2", &["--disable-pass", name]);
            let tests = ["tests/programs/codegen", "tests/programs/optimizer"].into_iter().flat_map(tests_in);
            tests.into_iter().try_for_each(|(_, test)| check(&test, &settings))
        };
        Trial::test(format!("without/{name}"), run).with_ignored_flag(true)
    };
    passes().iter().filter(|pass| !pass.is_required).map(|pass| trial(&pass.name)).collect()
}

type Run = Box<dyn FnOnce(&Test) -> Result<(), Failed> + Send>;

fn trials_of(machine: Machine, group: &str, name: &str, test: &Test) -> Vec<Trial> {
    let is_x86 = machine.architecture() == "x86_64";
    let needs_reference = !is_x86 && DEPEND_ON_TARGET.contains(&name);
    let settings = move |level: &str, flags: &[&str]| match machine.settings(level, flags) {
        settings if needs_reference => settings.against(machine.reference()),
        settings => settings,
    };
    let mut trials = Vec::new();
    let mut add = |name: String, run: Run| {
        let test = test.clone();
        trials.push(machine.trial(name, move || run(&test)));
    };
    for level in levels() {
        add(format!("{group}/{name}/{level}"), Box::new(move |test| check(test, &settings(&level, &[]))));
    }
    if name.starts_with("checked/") {
        add(
            format!("{group}/{name}/builtin"),
            Box::new(move |test| check(test, &settings("O1", &["--runtime=builtin"]))),
        );
    } else if machine == Machine::Host && !UNDEFINED_ON_PURPOSE.contains(&name) {
        add(
            format!("checked/{name}"),
            Box::new(move |test| check_levels(test, |level| settings(level, &["--checked"]))),
        );
    }
    if is_x86 && test.path().with_extension("out").exists() {
        add(format!("assembly/{name}"), Box::new(check_assembly));
    }
    trials
}

fn check_assembly(test: &Test) -> Result<(), Failed> {
    in_scratch_folder(|folder| {
        let program = roundabout_compiler(folder)?;
        check_levels(test, |level| {
            Settings::new(Compiler { program: program.clone(), flags: vec![format!("-{level}")] }, TIMEOUT)
        })
    })
}
