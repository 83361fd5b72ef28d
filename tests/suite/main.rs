//! Every test that compiles whole C programs, in one binary to save link time. docs/testing.md describes the groups.
//!
//! The ignored tests are the second tier: they need more than Rust and a C toolchain.

mod abi;
mod assembly;
mod codegen;
mod csmith;
mod folding;
mod formatting;
mod generated;
mod guarded;
mod headers;
mod intrinsics;
mod linking;
mod loops;
mod machine;
mod programs;
mod real;
#[path = "../support/real_programs.rs"]
mod real_programs;
mod retyping;
mod runner;
mod side_effects;
mod toolchain;
mod vectors;

fn main() -> std::process::ExitCode {
    let for_each_machine = [
        real::trials,
        programs::trials,
        abi::trials,
        folding::trials,
        loops::trials,
        retyping::trials,
        guarded::trials,
        side_effects::trials,
        vectors::trials,
        linking::trials,
        csmith::trials,
    ];
    let trials = machine::Machine::ALL.into_iter().flat_map(|machine| for_each_machine.map(|trials| trials(machine)));
    let trials = trials
        .chain([
            codegen::trials(),
            intrinsics::trials(),
            programs::trials_without_each_pass(),
            runner::trials(),
            headers::trials(),
            formatting::trials(),
        ])
        .flatten()
        .collect();
    libtest_mimic::run(&libtest_mimic::Arguments::from_args(), trials).exit_code()
}
