//! All that depends on the machine: sizes, predefined macros, argument passing and the few
//! machine-code helpers. Other stages ask a [`Target`] and never name an architecture.

pub mod abi;
pub mod asm;
mod cpu;
pub mod disassembly;
pub mod elf;
pub mod macros;
pub mod stub;
mod system;
mod x86_64;

pub use cpu::Cpu;
pub use system::SystemNames;

use target_lexicon::{Architecture, Environment, OperatingSystem, Triple};

/// The instruction sets that ccomp generates code for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arch {
    X86_64,
}

/// How the bits of a floating type are laid out.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FloatFormat {
    Single,
    Double,
    /// 80 significant bits, stored in 16 bytes.
    X87,
    Quad,
}

impl FloatFormat {
    /// Size in memory, which is also the alignment.
    pub fn bytes(self) -> u64 {
        match self {
            Self::Single => 4,
            Self::Double => 8,
            Self::X87 | Self::Quad => 16,
        }
    }
}

/// The type of one member of the structure behind `va_list`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VaListMember {
    Offset,
    Pointer,
}

/// Every supported target is little-endian LP64 Linux.
#[derive(Clone, Debug)]
pub struct Target {
    pub triple: Triple,
    pub arch: Arch,
    /// Starts as the ABI says; `-funsigned-char` and `-fsigned-char` change it.
    pub char_is_signed: bool,
    /// The `-m` flags have the ABI pass vectors of more than 16 bytes in registers.
    pub has_wide_vectors: bool,
}

impl Target {
    /// `None` if ccomp cannot compile for `triple`.
    pub fn new(triple: Triple) -> Option<Self> {
        if triple.operating_system != OperatingSystem::Linux || triple.environment != Environment::Gnu {
            return None;
        }
        match triple.architecture {
            Architecture::X86_64 => {
                Some(Self { triple, arch: Arch::X86_64, char_is_signed: true, has_wide_vectors: false })
            }
            _ => None,
        }
    }

    pub fn long_double(&self) -> FloatFormat {
        match self.arch {
            Arch::X86_64 => FloatFormat::X87,
        }
    }

    pub fn wchar_is_signed(&self) -> bool {
        match self.arch {
            Arch::X86_64 => true,
        }
    }

    /// What a bare `__attribute__((aligned))` asks for.
    pub fn largest_alignment(&self) -> u64 {
        16
    }

    /// `va_list` is an array of one structure with these members.
    pub fn va_list_members(&self) -> &'static [(&'static str, VaListMember)] {
        match self.arch {
            Arch::X86_64 => &[
                ("gp_offset", VaListMember::Offset),
                ("fp_offset", VaListMember::Offset),
                ("overflow_arg_area", VaListMember::Pointer),
                ("reg_save_area", VaListMember::Pointer),
            ],
        }
    }
}
