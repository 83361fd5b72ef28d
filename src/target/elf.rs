//! The target's ELF relocation types.

use cranelift_codegen::binemit::Reloc;

use super::Target;

/// What the code does where Cranelift loads a symbol's address from the global offset table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Addressing {
    ThroughTable,
    /// It has been made to compute the address.
    Direct,
    /// It loads the symbol's distance from the thread pointer. In an executable the linker makes that a constant.
    ThreadOffset,
}

pub struct Relocations {
    /// For a pointer in data.
    pub pointer: u32,
    /// For a 32-bit offset into a section of debug information.
    pub section_offset: u32,
    /// For the 64-bit offset of a variable in its module's thread-local block, if linkers have one.
    pub thread_offset: Option<u32>,
    /// For a 32-bit distance from the relocation's own place.
    pub distance: u32,
    /// For one of Cranelift's relocations, or `None` if it is not expected.
    pub of_code: fn(Reloc, Addressing) -> Option<u32>,
}

impl Target {
    pub fn relocations(&self) -> &'static Relocations {
        &self.description.relocations
    }
}
