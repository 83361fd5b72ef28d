//! The names by which a Linux system knows a target, and what linking for it takes.

use object::elf;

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

const X86_64_LINKING: Linking = Linking {
    gcc_options: &[],
    elf_machine: elf::EM_X86_64,
    access: |r_type| match r_type {
        elf::R_X86_64_PLT32 | elf::R_X86_64_GOTPCREL | elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX => {
            Some(Access::Indirect)
        }
        elf::R_X86_64_PC32 | elf::R_X86_64_TLSGD => Some(Access::Direct),
        elf::R_X86_64_64 => Some(Access::Pointer),
        elf::R_X86_64_32 => Some(Access::SectionOffset),
        _ => None,
    },
};

const AARCH64_LINKING: Linking = Linking {
    gcc_options: &["-X", "-EL", "--fix-cortex-a53-843419"],
    elf_machine: elf::EM_AARCH64,
    access: |r_type| match r_type {
        elf::R_AARCH64_CALL26
        | elf::R_AARCH64_JUMP26
        | elf::R_AARCH64_ADR_GOT_PAGE
        | elf::R_AARCH64_LD64_GOT_LO12_NC => Some(Access::Indirect),
        elf::R_AARCH64_PREL32
        | elf::R_AARCH64_ADR_PREL_PG_HI21
        | elf::R_AARCH64_ADD_ABS_LO12_NC
        | elf::R_AARCH64_LDST8_ABS_LO12_NC
        | elf::R_AARCH64_LDST16_ABS_LO12_NC
        | elf::R_AARCH64_LDST32_ABS_LO12_NC
        | elf::R_AARCH64_LDST64_ABS_LO12_NC
        | elf::R_AARCH64_LDST128_ABS_LO12_NC
        | elf::R_AARCH64_TLSDESC_ADR_PAGE21
        | elf::R_AARCH64_TLSDESC_LD64_LO12
        | elf::R_AARCH64_TLSDESC_ADD_LO12
        | elf::R_AARCH64_TLSDESC_CALL => Some(Access::Direct),
        elf::R_AARCH64_ABS64 => Some(Access::Pointer),
        elf::R_AARCH64_ABS32 => Some(Access::SectionOffset),
        _ => None,
    },
};

impl Target {
    pub fn linking(&self) -> &'static Linking {
        match self.arch {
            Arch::X86_64 => &X86_64_LINKING,
            Arch::Aarch64 => &AARCH64_LINKING,
        }
    }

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
