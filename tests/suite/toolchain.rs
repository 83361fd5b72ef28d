//! The compilers, levels and seeds that a run uses, and the ways to call a compiler.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;
use std::time::Duration;
use std::{env, fs};

use ccomp::runner::{Settings, Test, Verdict};
use libtest_mimic::{Completion, Failed, Trial};

/// The compiler whose behaviour is taken to be right.
pub const REFERENCE: &str = "gcc";

/// Generous, because only a hang should reach it, even on a loaded machine.
pub const TIMEOUT: Duration = Duration::from_secs(300);

pub fn ccomp() -> PathBuf {
    env::var_os("CCOMP").map_or_else(|| env!("CARGO_BIN_EXE_ccomp").into(), PathBuf::from)
}

pub struct Pass {
    pub name: String,
    pub is_required: bool,
}

/// What `--list-passes` prints.
pub fn passes() -> &'static [Pass] {
    static PASSES: LazyLock<Vec<Pass>> = LazyLock::new(|| {
        let listing = output_of(Command::new(ccomp()).arg("--list-passes")).expect("ccomp lists its passes");
        let pass = |line: &str| {
            let mut words = line.split_whitespace();
            Pass { name: words.next().expect("a name").to_owned(), is_required: words.any(|word| word == "required") }
        };
        listing.lines().map(pass).collect()
    });
    &PASSES
}

/// The optimisation levels to test, spelt `O0`.
pub fn levels() -> Vec<String> {
    let levels = env::var("CCOMP_LEVELS").unwrap_or_else(|_| "0,1,2".to_owned());
    levels.split(',').map(|level| format!("O{}", level.trim())).collect()
}

pub fn seeds(default: RangeInclusive<u64>) -> RangeInclusive<u64> {
    let Ok(text) = env::var("CCOMP_SEEDS") else { return default };
    let (first, last) = text.split_once("..").unwrap_or((&text, &text));
    match (first.parse(), last.parse()) {
        (Ok(first), Ok(last)) if first <= last => first..=last,
        _ => panic!("CCOMP_SEEDS is '{text}', but should be a seed or a range such as 1..500"),
    }
}

/// The first of these x86 extensions, under gcc's names, that this processor lacks.
pub fn lacking_extension<'a>(mut names: impl Iterator<Item = &'a str>) -> Option<String> {
    static NATIVE: LazyLock<String> = LazyLock::new(|| {
        output_of(Command::new(REFERENCE).args(["-march=native", "-Q", "--help=target"]))
            .expect("gcc lists its options")
    });
    // To try what a lesser processor would run.
    let hidden = env::var("CCOMP_WITHOUT").ok();
    let is_on = |name: &str| NATIVE.lines().any(|line| line.split_whitespace().eq([&format!("-m{name}"), "[enabled]"]));
    names.find(|name| !is_on(name) || hidden.as_ref().is_some_and(|start| name.starts_with(start))).map(str::to_owned)
}

/// A test that this processor cannot run, and that says so.
pub fn impossible(name: &str, lacking: &str) -> Trial {
    let reason = format!("this processor lacks {lacking}");
    Trial::ignorable_test(format!("{name} ({reason})"), move || Ok(Completion::ignored_with(reason)))
}

/// Runs a test through the runner. A skip fails too: nothing was checked.
pub fn check(test: &Test, settings: &Settings) -> Result<(), Failed> {
    match test.run(settings) {
        Verdict::Passed => Ok(()),
        Verdict::Skipped(reason) => Err(format!("{}: {reason}", test.path().display()).into()),
        Verdict::Failed(failure) => Err(format!("{}: {failure}", test.path().display()).into()),
    }
}

/// Like [`check`], at each level.
pub fn check_levels(test: &Test, settings: impl Fn(&str) -> Settings) -> Result<(), Failed> {
    levels().iter().try_for_each(|level| {
        check(test, &settings(level))
            .map_err(|failed| format!("at -{level}: {}", failed.message().unwrap_or_default()).into())
    })
}

/// Runs a command that must succeed, and returns its standard output.
pub fn output_of(command: &mut Command) -> Result<String, Failed> {
    let output = command.output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    if !output.status.success() {
        return Err(format!("{command:?}: {}\n{}", output.status, String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Runs `test` in a fresh folder, which stays for inspection if it fails.
pub fn in_scratch_folder<T>(test: impl FnOnce(&Path) -> Result<T, Failed>) -> Result<T, Failed> {
    fs::create_dir_all(env!("CARGO_TARGET_TMPDIR"))?;
    let folder = tempfile::Builder::new().prefix("suite-").tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    test(folder.path()).map_err(|failed| {
        format!("{}\nthe files are kept in {}", failed.message().unwrap_or_default(), folder.keep().display()).into()
    })
}
