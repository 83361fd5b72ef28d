//! The target's ELF relocation types.

use cranelift_codegen::binemit::Reloc;

use super::Target;

pub struct Relocations {
    /// For a pointer in data.
    pub pointer: u32,
    /// For a 32-bit offset into a section of debug information.
    pub section_offset: u32,
    /// For the 64-bit offset of a variable in its module's thread-local block, if linkers have one.
    pub thread_offset: Option<u32>,
    /// For a 32-bit distance from the relocation's own place.
    pub distance: u32,
    /// For one of Cranelift's relocations, or `None` if it is not expected. With `is_direct`, the code has been made to
    /// compute an address that it would have loaded from the global offset table.
    pub of_code: fn(kind: Reloc, is_direct: bool) -> Option<u32>,
}

impl Target {
    pub fn relocations(&self) -> &'static Relocations {
        &self.description.relocations
    }
}
