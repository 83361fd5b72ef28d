//! Machine code and relocations, spelt as the GNU assembler reads them.

use super::{Arch, Target, x86_64};

/// The text of an instruction is `before`, then the name of what it refers to, if anything, then `after`.
pub struct Instruction {
    pub length: u64,
    pub before: String,
    /// The offset that it jumps to or reads, which means nothing if a relocation applies.
    pub reference: Option<u64>,
    pub after: String,
    /// A call counts too.
    pub is_jump: bool,
}

pub struct Disassembler(x86_64::disassemble::Disassembler);

impl Disassembler {
    /// `None` if the target has none.
    pub fn new(target: &Target) -> Option<Self> {
        match target.arch {
            Arch::X86_64 => Some(Self(x86_64::disassemble::Disassembler::new())),
            Arch::Aarch64 => None,
        }
    }

    /// The instruction that `code` starts with, which is at `offset` in its section.
    pub fn decode(&mut self, code: &[u8], offset: u64) -> Option<Instruction> {
        self.0.decode(code, offset)
    }
}

/// How an operand asks for a relocation.
pub struct Spelling {
    /// The bytes that the relocation fills.
    pub size: u64,
    /// Follows the symbol's name.
    pub suffix: &'static str,
    /// The assembler counts from the end of the instruction, and takes that off the addend itself.
    pub is_from_end: bool,
}

pub fn spelling(target: &Target, r_type: u32) -> Option<Spelling> {
    match target.arch {
        Arch::X86_64 => x86_64::disassemble::spelling(r_type),
        Arch::Aarch64 => None,
    }
}
