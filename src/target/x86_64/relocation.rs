//! The ELF relocations of x86-64.

use cranelift_codegen::binemit::Reloc;
use object::elf;

use crate::target::elf::Relocations;

pub const RELOCATIONS: Relocations = Relocations {
    pointer: elf::R_X86_64_64,
    section_offset: elf::R_X86_64_32,
    thread_offset: Some(elf::R_X86_64_DTPOFF64),
    distance: elf::R_X86_64_PC32,
    of_code,
};

fn of_code(kind: Reloc, code: &mut [u8], offset: usize, in_module: bool) -> Option<u32> {
    const LEA: u8 = 0x8d;
    Some(match kind {
        Reloc::X86CallPCRel4 | Reloc::X86CallPLTRel4 => elf::R_X86_64_PLT32,
        Reloc::X86GOTPCRel4 if in_module => {
            code[offset - 2] = LEA;
            elf::R_X86_64_PC32
        }
        Reloc::X86GOTPCRel4 => elf::R_X86_64_REX_GOTPCRELX,
        Reloc::ElfX86_64TlsGd => elf::R_X86_64_TLSGD,
        _ => return None,
    })
}
