//! The target's ELF relocation types.

use cranelift_codegen::binemit::Reloc;

use super::{Arch, Target, aarch64, x86_64};

pub struct Relocations {
    /// For a pointer in data.
    pub pointer: u32,
    /// For a 32-bit offset into a section of debug information.
    pub section_offset: u32,
    /// For the 64-bit offset of a variable in its module's thread-local block, if linkers have one.
    pub thread_offset: Option<u32>,
    /// For a 32-bit distance from the relocation's own place.
    pub distance: u32,
    /// For one of Cranelift's relocations at an offset in some code, or `None` if it is not expected.
    ///
    /// Cranelift loads every address from the global offset table. If the symbol is certain to be in
    /// this module, the instruction is rewritten to compute the address instead.
    pub of_code: fn(kind: Reloc, code: &mut [u8], offset: usize, in_module: bool) -> Option<u32>,
}

impl Target {
    pub fn relocations(&self) -> &'static Relocations {
        match self.arch {
            Arch::X86_64 => &x86_64::relocation::RELOCATIONS,
            Arch::Aarch64 => &aarch64::relocation::RELOCATIONS,
        }
    }
}
