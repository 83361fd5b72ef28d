//! The names by which a Linux system knows a target.

use super::{Arch, Target, aarch64, x86_64};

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
            Arch::X86_64 => &x86_64::SYSTEM,
            Arch::Aarch64 => &aarch64::SYSTEM,
        }
    }

    /// The command of one of binutils, such as `as`, for this target.
    pub fn tool(&self, name: &str) -> String {
        if self.is_host() { name.to_owned() } else { format!("{}-{name}", self.system_names().multiarch) }
    }
}
