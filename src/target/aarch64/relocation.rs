//! The ELF relocations of AArch64.

use cranelift_codegen::binemit::Reloc;
use object::elf;

use crate::target::elf::{Addressing, Relocations};
use crate::target::system::{Access, Linking};

pub const RELOCATIONS: Relocations = Relocations {
    pointer: elf::R_AARCH64_ABS64,
    section_offset: elf::R_AARCH64_ABS32,
    thread_offset: None,
    distance: elf::R_AARCH64_PREL32,
    of_code,
};

fn of_code(kind: Reloc, addressing: Addressing) -> Option<u32> {
    let (is_direct, is_thread_local) = (addressing == Addressing::Direct, addressing == Addressing::ThreadOffset);
    Some(match kind {
        Reloc::Arm64Call => elf::R_AARCH64_CALL26,
        Reloc::Aarch64AdrGotPage21 if is_direct => elf::R_AARCH64_ADR_PREL_PG_HI21,
        Reloc::Aarch64AdrGotPage21 if is_thread_local => elf::R_AARCH64_TLSIE_ADR_GOTTPREL_PAGE21,
        Reloc::Aarch64AdrGotPage21 => elf::R_AARCH64_ADR_GOT_PAGE,
        Reloc::Aarch64Ld64GotLo12Nc if is_direct => elf::R_AARCH64_ADD_ABS_LO12_NC,
        Reloc::Aarch64Ld64GotLo12Nc if is_thread_local => elf::R_AARCH64_TLSIE_LD64_GOTTPREL_LO12_NC,
        Reloc::Aarch64Ld64GotLo12Nc => elf::R_AARCH64_LD64_GOT_LO12_NC,
        Reloc::Aarch64TlsDescAdrPage21 => elf::R_AARCH64_TLSDESC_ADR_PAGE21,
        Reloc::Aarch64TlsDescLd64Lo12 => elf::R_AARCH64_TLSDESC_LD64_LO12,
        Reloc::Aarch64TlsDescAddLo12 => elf::R_AARCH64_TLSDESC_ADD_LO12,
        Reloc::Aarch64TlsDescCall => elf::R_AARCH64_TLSDESC_CALL,
        _ => return None,
    })
}

pub const LINKING: Linking = Linking {
    gcc_options: &["-X", "-EL", "--fix-cortex-a53-843419"],
    elf_machine: elf::EM_AARCH64,
    access: |r_type| match r_type {
        elf::R_AARCH64_CALL26
        | elf::R_AARCH64_JUMP26
        | elf::R_AARCH64_ADR_GOT_PAGE
        | elf::R_AARCH64_LD64_GOT_LO12_NC => Some(Access::Indirect),
        elf::R_AARCH64_PREL32
        | elf::R_AARCH64_ADR_PREL_PG_HI21
        | elf::R_AARCH64_ADD_ABS_LO12_NC
        | elf::R_AARCH64_LDST8_ABS_LO12_NC
        | elf::R_AARCH64_LDST16_ABS_LO12_NC
        | elf::R_AARCH64_LDST32_ABS_LO12_NC
        | elf::R_AARCH64_LDST64_ABS_LO12_NC
        | elf::R_AARCH64_LDST128_ABS_LO12_NC
        | elf::R_AARCH64_TLSDESC_ADR_PAGE21
        | elf::R_AARCH64_TLSDESC_LD64_LO12
        | elf::R_AARCH64_TLSDESC_ADD_LO12
        | elf::R_AARCH64_TLSIE_ADR_GOTTPREL_PAGE21
        | elf::R_AARCH64_TLSIE_LD64_GOTTPREL_LO12_NC
        | elf::R_AARCH64_TLSDESC_CALL => Some(Access::Direct),
        elf::R_AARCH64_ABS64 => Some(Access::Pointer),
        elf::R_AARCH64_ABS32 => Some(Access::SectionOffset),
        _ => None,
    },
};
