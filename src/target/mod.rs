//! One [`Description`] for each machine: sizes, predefined macros, argument passing, costs and the few
//! machine-code helpers. Other stages ask a [`Target`], and only `codegen::finish` names an architecture.

mod aarch64;
pub mod abi;
pub mod asm;
mod cpu;
pub mod disassembly;
pub mod elf;
pub mod intrinsics;
pub mod machine;
pub mod macros;
pub mod stub;
pub mod system;
mod x86_64;

pub use cpu::{Cpu, Record, Vectors};
pub use system::SystemNames;

use machine::Machine;
use target_lexicon::{Aarch64Architecture, Architecture, Environment, OperatingSystem, Triple};

/// The instruction sets that ccomp generates code for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arch {
    X86_64,
    Aarch64,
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
    SignedOffset,
    Pointer,
}

pub struct VaList {
    pub tag: &'static str,
    /// It is an array of one structure, not the structure itself.
    pub is_array: bool,
    pub members: &'static [(&'static str, VaListMember)],
}

/// Where the targets' types differ.
pub struct DataModel {
    pub long_double: FloatFormat,
    char_is_signed: bool,
    pub wchar_is_signed: bool,
    /// Of a `_BitInt` of more than 64 bits.
    pub wide_bit_int_align: u64,
    pub largest_vector_align: u64,
    /// A bit-field without a name aligns its record as one with a name does.
    pub unnamed_bit_fields_align: bool,
    pub va_list: VaList,
}

/// All the tables of one target.
struct Description {
    arch: Arch,
    data_model: DataModel,
    define_macros: fn(&mut macros::Definitions),
    features: cpu::Features,
    abi: abi::Abi,
    machine: Machine,
    stubs: stub::Stubs,
    asm: asm::Syntax,
    /// Without it there is no `-S`.
    disassembly: Option<disassembly::Disassembly>,
    relocations: elf::Relocations,
    system: SystemNames,
    linking: system::Linking,
}

/// Every supported target is little-endian LP64 Linux.
#[derive(Clone)]
pub struct Target {
    pub triple: Triple,
    description: &'static Description,
    /// Starts as the ABI says; `-funsigned-char` and `-fsigned-char` change it.
    pub char_is_signed: bool,
    /// What the `-m` flags allow. A function may have its own.
    pub cpu: Cpu,
}

impl Target {
    pub const SUPPORTED: [&str; 2] = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"];

    /// `None` if ccomp cannot compile for `triple`.
    pub fn new(triple: Triple) -> Option<Self> {
        let description = match (triple.architecture, triple.operating_system, triple.environment) {
            (Architecture::X86_64, OperatingSystem::Linux, Environment::Gnu) => &x86_64::DESCRIPTION,
            (Architecture::Aarch64(Aarch64Architecture::Aarch64), OperatingSystem::Linux, Environment::Gnu) => {
                &aarch64::DESCRIPTION
            }
            _ => return None,
        };
        Some(Self { triple, description, char_is_signed: description.data_model.char_is_signed, cpu: Cpu::default() })
    }

    /// Whether its programs can run on the machine that ccomp is running on.
    pub fn is_host(&self) -> bool {
        let host = Triple::host();
        (host.architecture, host.operating_system) == (self.triple.architecture, self.triple.operating_system)
    }

    pub fn arch(&self) -> Arch {
        self.description.arch
    }

    pub fn data_model(&self) -> &'static DataModel {
        &self.description.data_model
    }

    pub fn machine(&self) -> &'static Machine {
        &self.description.machine
    }

    /// What a bare `__attribute__((aligned))` asks for.
    pub fn largest_alignment(&self) -> u64 {
        16
    }
}
