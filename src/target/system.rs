//! The names by which a Linux system knows a target.

use super::{Arch, Target};

pub struct SystemNames {
    /// How gcc's folders for this machine begin.
    pub machine: &'static str,
    /// The folder under `lib` and `include` on Debian, and what `-dumpmachine` prints.
    pub multiarch: &'static str,
    /// The linker's `-m` argument.
    pub emulation: &'static str,
    /// The program interpreter that the ABI prescribes.
    pub dynamic_linker: &'static str,
}

impl Target {
    pub fn system_names(&self) -> &'static SystemNames {
        match self.arch {
            Arch::X86_64 => &SystemNames {
                machine: "x86_64",
                multiarch: "x86_64-linux-gnu",
                emulation: "elf_x86_64",
                dynamic_linker: "/lib64/ld-linux-x86-64.so.2",
            },
        }
    }
}
