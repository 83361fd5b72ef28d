//! Every test that compiles whole C programs, in one binary to save link time. docs/testing.md describes the groups.
//!
//! The ignored tests are the second tier: they need more than Rust and a C toolchain.

mod abi;
mod assembly;
mod csmith;
mod folding;
mod formatting;
mod headers;
mod programs;
mod real;
#[path = "../support/real_programs.rs"]
mod real_programs;
mod runner;
mod toolchain;

fn main() -> std::process::ExitCode {
    let groups = [
        real::trials,
        programs::trials,
        abi::trials,
        folding::trials,
        runner::trials,
        headers::trials,
        csmith::trials,
        formatting::trials,
    ];
    let trials = groups.iter().flat_map(|trials| trials()).collect();
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit_code()
}
