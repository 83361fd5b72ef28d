//! Machine code and relocations, spelt as the GNU assembler reads them.

use super::Target;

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

pub trait Disassembler {
    /// The instruction that `code` starts with, which is at `offset` in its section.
    fn decode(&mut self, code: &[u8], offset: u64) -> Option<Instruction>;
}

pub(super) struct Disassembly {
    pub new: fn() -> Box<dyn Disassembler>,
    pub spelling: fn(u32) -> Option<Spelling>,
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

impl Target {
    /// `None` if the target has none.
    pub fn disassembler(&self) -> Option<Box<dyn Disassembler>> {
        self.description.disassembly.as_ref().map(|disassembly| (disassembly.new)())
    }
}

pub fn spelling(target: &Target, r_type: u32) -> Option<Spelling> {
    (target.description.disassembly.as_ref()?.spelling)(r_type)
}
