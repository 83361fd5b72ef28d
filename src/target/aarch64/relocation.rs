//! The ELF relocations of AArch64.

use cranelift_codegen::binemit::Reloc;
use object::elf;

use super::machine_code::rewrite;
use crate::target::elf::Relocations;

pub const RELOCATIONS: Relocations = Relocations {
    pointer: elf::R_AARCH64_ABS64,
    section_offset: elf::R_AARCH64_ABS32,
    thread_offset: None,
    distance: elf::R_AARCH64_PREL32,
    of_code,
};

fn of_code(kind: Reloc, code: &mut [u8], offset: usize, in_module: bool) -> Option<u32> {
    const ADD: u32 = 0x9100_0000;
    const BOTH_REGISTERS: u32 = 0x3ff;
    Some(match kind {
        Reloc::Arm64Call => elf::R_AARCH64_CALL26,
        Reloc::Aarch64AdrGotPage21 if in_module => elf::R_AARCH64_ADR_PREL_PG_HI21,
        Reloc::Aarch64AdrGotPage21 => elf::R_AARCH64_ADR_GOT_PAGE,
        Reloc::Aarch64Ld64GotLo12Nc if in_module => {
            rewrite(&mut code[offset..], |load| ADD | load & BOTH_REGISTERS);
            elf::R_AARCH64_ADD_ABS_LO12_NC
        }
        Reloc::Aarch64Ld64GotLo12Nc => elf::R_AARCH64_LD64_GOT_LO12_NC,
        Reloc::Aarch64TlsDescAdrPage21 => elf::R_AARCH64_TLSDESC_ADR_PAGE21,
        Reloc::Aarch64TlsDescLd64Lo12 => elf::R_AARCH64_TLSDESC_LD64_LO12,
        Reloc::Aarch64TlsDescAddLo12 => elf::R_AARCH64_TLSDESC_ADD_LO12,
        Reloc::Aarch64TlsDescCall => elf::R_AARCH64_TLSDESC_CALL,
        _ => return None,
    })
}
