//! The test-suite runner behind `ccomp-test`: paths in, one [`Verdict`] for each C program out.
//!
//! [`discover`] finds the programs and reads what each expects. [`Test::run`] builds one in a folder of its own and
//! runs it. The compiler is always a subprocess, so any compiler can be tested, and its crash or hang costs one test.

mod cli;
mod directives;
mod discover;
mod interrupt;
mod judge;
mod junit;
mod messages;
mod process;
mod report;
mod verdict;

pub use cli::main;
pub use discover::{Test, discover};
pub use judge::{Compiler, Settings};
pub use verdict::{Failure, Verdict};
