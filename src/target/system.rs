//! The names by which a Linux system knows a target, and what linking for it takes.

use super::Target;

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

/// How a relocation reaches its symbol.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// A call, or a load from the global offset table. The symbol may be in any module.
    Indirect,
    /// By its distance or its offset among the thread-local variables, so the symbol must be in this module.
    Direct,
    /// Its whole address, which the dynamic linker writes.
    Pointer,
    /// A 32-bit offset into a section of debug information.
    SectionOffset,
}

#[cfg_attr(not(feature = "linker"), expect(dead_code, reason = "only the built-in linker's rule reads objects"))]
pub struct Linking {
    /// What gcc tells the linker on this target alone.
    pub gcc_options: &'static [&'static str],
    /// The `e_machine` of an ELF header.
    pub elf_machine: u16,
    /// For the relocation types of ordinary position-independent code, and `None` for any other.
    pub access: fn(u32) -> Option<Access>,
}

impl Target {
    pub fn linking(&self) -> &'static Linking {
        &self.description.linking
    }

    pub fn system_names(&self) -> &'static SystemNames {
        &self.description.system
    }

    /// The command of one of binutils, such as `as`, for this target.
    pub fn tool(&self, name: &str) -> String {
        if self.is_host() { name.to_owned() } else { format!("{}-{name}", self.system_names().multiarch) }
    }
}
