//! The machines that programs are built for: this one, and 64-bit Arm under an emulator.

use std::path::Path;
use std::process::Command;

use ccomp::runner::{Compiler, Settings};
use libtest_mimic::{Failed, Trial};

use crate::toolchain::{REFERENCE, TIMEOUT, ccomp};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Machine {
    Host,
    EmulatedArm,
}

impl Machine {
    pub const ALL: [Self; 2] = [Self::Host, Self::EmulatedArm];

    pub fn architecture(self) -> &'static str {
        if self == Self::Host { std::env::consts::ARCH } else { "aarch64" }
    }

    /// The emulated ones are in the second tier.
    pub fn trial(self, name: String, run: impl FnOnce() -> Result<(), Failed> + Send + 'static) -> Trial {
        Trial::test(self.qualified(name), run).with_ignored_flag(self != Self::Host)
    }

    pub fn qualified(self, name: String) -> String {
        if self == Self::Host { name } else { format!("aarch64/{name}") }
    }

    /// The compiler whose behaviour is taken to be right. On Arm it would fuse multiplications with additions.
    pub fn reference(self) -> Compiler {
        let program = if self == Self::Host { REFERENCE } else { "aarch64-linux-gnu-gcc" };
        Compiler { program: program.into(), flags: vec!["-w".to_owned(), "-ffp-contract=off".to_owned()] }
    }

    /// ccomp's, for this machine at a level spelt `O0`.
    pub fn flags(self, level: &str, others: &[&str]) -> Vec<String> {
        let target = (self != Self::Host).then_some("--target=aarch64-unknown-linux-gnu");
        others.iter().copied().chain(target).map(str::to_owned).chain([format!("-{level}")]).collect()
    }

    fn runner(self) -> Vec<String> {
        let words: &[&str] = if self == Self::Host { &[] } else { &["qemu-aarch64", "-L", "/usr/aarch64-linux-gnu"] };
        words.iter().map(|&word| word.to_owned()).collect()
    }

    pub fn settings(self, level: &str, flags: &[&str]) -> Settings {
        Settings::new(Compiler { program: ccomp(), flags: self.flags(level, flags) }, TIMEOUT)
            .with_runner(self.runner())
    }

    /// Runs `program` within the time limit.
    pub fn command(self, program: &Path) -> Command {
        let mut command = Command::new("timeout");
        command.arg(TIMEOUT.as_secs().to_string()).args(self.runner()).arg(program);
        command
    }
}
