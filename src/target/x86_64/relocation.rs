//! The ELF relocations of x86-64.

use cranelift_codegen::binemit::Reloc;
use object::elf;

use crate::target::elf::{Addressing, Relocations};
use crate::target::system::{Access, Linking};

pub const RELOCATIONS: Relocations = Relocations {
    pointer: elf::R_X86_64_64,
    section_offset: elf::R_X86_64_32,
    thread_offset: Some(elf::R_X86_64_DTPOFF64),
    distance: elf::R_X86_64_PC32,
    of_code,
};

fn of_code(kind: Reloc, addressing: Addressing) -> Option<u32> {
    let (is_direct, is_thread_local) = (addressing == Addressing::Direct, addressing == Addressing::ThreadOffset);
    Some(match kind {
        Reloc::X86CallPCRel4 | Reloc::X86CallPLTRel4 => elf::R_X86_64_PLT32,
        Reloc::X86PCRel4 => elf::R_X86_64_PC32,
        Reloc::X86GOTPCRel4 if is_direct => elf::R_X86_64_PC32,
        Reloc::X86GOTPCRel4 if is_thread_local => elf::R_X86_64_GOTTPOFF,
        Reloc::X86GOTPCRel4 => elf::R_X86_64_REX_GOTPCRELX,
        Reloc::ElfX86_64TlsGd => elf::R_X86_64_TLSGD,
        _ => return None,
    })
}

pub const LINKING: Linking = Linking {
    gcc_options: &[],
    elf_machine: elf::EM_X86_64,
    access: |r_type| match r_type {
        elf::R_X86_64_PLT32 | elf::R_X86_64_GOTPCREL | elf::R_X86_64_GOTPCRELX | elf::R_X86_64_REX_GOTPCRELX => {
            Some(Access::Indirect)
        }
        elf::R_X86_64_PC32 | elf::R_X86_64_TLSGD | elf::R_X86_64_GOTTPOFF => Some(Access::Direct),
        elf::R_X86_64_64 => Some(Access::Pointer),
        elf::R_X86_64_32 => Some(Access::SectionOffset),
        _ => None,
    },
};
