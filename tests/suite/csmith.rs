//! Csmith's random programs must print the checksum that the reference compiler's build prints.
//!
//! A seed is prepared as `SEED.c` and `SEED.out`, so `ccomp-test` can run a cache folder directly.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use ccomp::runner::Test;
use libtest_mimic::{Completion, Failed, Trial};

use crate::machine::Machine;
use crate::toolchain::{REFERENCE, check_levels, in_scratch_folder, output_of, seeds};

/// The cache's list of seeds whose programs run too long, most of them for ever.
const SLOW_SEEDS: &str = "skipped.txt";

pub fn trials(machine: Machine) -> Vec<Trial> {
    let trial =
        |seed| Trial::ignorable_test(machine.qualified(format!("csmith/{seed}")), move || check_seed(machine, seed));
    seeds(1..=10).map(|seed| trial(seed).with_ignored_flag(true)).collect()
}

fn check_seed(machine: Machine, seed: u64) -> Result<Completion, Failed> {
    in_scratch_folder(|scratch| {
        let cache = env::var_os("CSMITH_CACHE").map_or_else(|| scratch.to_owned(), PathBuf::from);
        let source = cache.join(format!("{seed}.c"));
        if !source.exists() && !is_listed_as_slow(seed, &cache) {
            prepare(seed, scratch, &source, &cache)?;
        }
        if !source.exists() {
            return Ok(Completion::ignored_with("the reference build runs for over a second"));
        }
        check_levels(&Test::load(source), |level| match machine {
            Machine::Host => machine.settings(level, &[]),
            Machine::EmulatedArm => machine.settings(level, &[]).against(machine.reference()),
        })?;
        Ok(Completion::Completed)
    })
}

fn is_listed_as_slow(seed: u64, cache: &Path) -> bool {
    fs::read_to_string(cache.join(SLOW_SEEDS)).is_ok_and(|list| list.lines().any(|line| line.parse() == Ok(seed)))
}

/// Adds the seed to the cache: as a test at `source`, or to the list of slow seeds.
fn prepare(seed: u64, scratch: &Path, source: &Path, cache: &Path) -> Result<(), Failed> {
    let include = format!("-I{}", env::var("CSMITH_INCLUDE").as_deref().unwrap_or("/usr/include/csmith"));
    let program = output_of(Command::new("csmith").args(["--seed", &seed.to_string()]).current_dir(scratch))?;
    let program = format!("//@ flags: -w '{include}'\n{program}");
    fs::write(scratch.join("reference.c"), &program)?;
    output_of(Command::new(REFERENCE).args(["-w", &include, "reference.c", "-o", "reference"]).current_dir(scratch))?;
    // A limit on processor time picks the same seeds however loaded the machine is.
    let run = Command::new("sh").args(["-c", "ulimit -t 1 && exec ./reference"]).current_dir(scratch).output()?;
    fs::create_dir_all(cache)?;
    if run.status.success() {
        fs::write(source.with_extension("out"), run.stdout)?;
        fs::write(source, program)?;
    } else if !matches!(run.status.signal(), Some(libc::SIGXCPU | libc::SIGKILL)) {
        return Err(format!("the reference build of seed {seed} ends with {}", run.status).into());
    } else {
        let mut list = fs::File::options().append(true).create(true).open(cache.join(SLOW_SEEDS))?;
        list.write_all(format!("{seed}\n").as_bytes())?;
    }
    Ok(())
}
