//! The target's ELF relocation types.

use cranelift_codegen::binemit::Reloc;
use object::elf;

use super::{Arch, Target};

/// For a pointer in data.
pub fn pointer_relocation(target: &Target) -> u32 {
    match target.arch {
        Arch::X86_64 => elf::R_X86_64_64,
    }
}

/// For a 32-bit offset into a section of debug information.
pub fn section_offset_relocation(target: &Target) -> u32 {
    match target.arch {
        Arch::X86_64 => elf::R_X86_64_32,
    }
}

/// For the 64-bit offset of a variable in its module's thread-local block.
pub fn thread_offset_relocation(target: &Target) -> u32 {
    match target.arch {
        Arch::X86_64 => elf::R_X86_64_DTPOFF64,
    }
}

/// For a 32-bit distance from the relocation's own place.
pub fn distance_relocation(target: &Target) -> u32 {
    match target.arch {
        Arch::X86_64 => elf::R_X86_64_PC32,
    }
}

/// For one of Cranelift's relocations at `offset` in `code`, or `None` if it is not expected.
///
/// Cranelift loads every address from the global offset table. If the symbol is certain to be in
/// this module, the instruction is rewritten to compute the address instead.
pub fn code_relocation(target: &Target, kind: Reloc, code: &mut [u8], offset: usize, in_module: bool) -> Option<u32> {
    const X86_LEA: u8 = 0x8d;
    match target.arch {
        Arch::X86_64 => match kind {
            Reloc::X86CallPCRel4 | Reloc::X86CallPLTRel4 => Some(elf::R_X86_64_PLT32),
            Reloc::X86GOTPCRel4 if in_module => {
                code[offset - 2] = X86_LEA;
                Some(elf::R_X86_64_PC32)
            }
            Reloc::X86GOTPCRel4 => Some(elf::R_X86_64_REX_GOTPCRELX),
            Reloc::ElfX86_64TlsGd => Some(elf::R_X86_64_TLSGD),
            _ => None,
        },
    }
}
