//! 64-bit Arm under AAPCS64.

mod asm;
mod classify;
mod features;
mod machine_code;
mod macros;
mod relocation;

use cranelift_codegen::ir::Opcode::{FcvtFromSint, Icmp, Imul, Sshr};

use super::machine::{Machine, RegisterUse};
use super::{Arch, DataModel, Description, FloatFormat, SystemNames, VaList, VaListMember};

pub(super) static DESCRIPTION: Description = Description {
    arch: Arch::Aarch64,
    data_model: DATA_MODEL,
    define_macros: macros::define,
    features: features::FEATURES,
    abi: classify::ABI,
    machine: MACHINE,
    stubs: machine_code::STUBS,
    asm: asm::SYNTAX,
    disassembly: None,
    relocations: relocation::RELOCATIONS,
    system: SYSTEM,
    linking: relocation::LINKING,
};

const SYSTEM: SystemNames = SystemNames {
    machine: "aarch64",
    multiarch: "aarch64-linux-gnu",
    emulation: "aarch64linux",
    dynamic_linker: "/lib/ld-linux-aarch64.so.1",
};

const DATA_MODEL: DataModel = DataModel {
    long_double: FloatFormat::Quad,
    char_is_signed: false,
    wchar_is_signed: false,
    wide_bit_int_align: 16,
    largest_vector_align: 16,
    unnamed_bit_fields_align: true,
    va_list: VaList {
        tag: "__va_list",
        is_array: false,
        members: &[
            ("__stack", VaListMember::Pointer),
            ("__gr_top", VaListMember::Pointer),
            ("__vr_top", VaListMember::Pointer),
            ("__gr_offs", VaListMember::SignedOffset),
            ("__vr_offs", VaListMember::SignedOffset),
        ],
    },
};

/// x19 to x28 survive calls. Cranelift keeps x16 to x18 for itself.
const MACHINE: Machine = Machine {
    is_rewritten: false,
    has_intrinsics: false,
    has_thread_canary: false,
    integer_arguments: classify::ABI.integers.count as usize,
    callee_saved: 10,
    available: [25, 31],
    masks_float_signs: false,
    // One `add` takes a shifted operand, and its cheap shifts are the short ones.
    cheap_factors: &[3, 5, 9],
    max_index_shift: 3,
    // NEON has more forms than these, but their speed has not been measured.
    has_vector_form: |opcode, lane_bytes| match opcode {
        Imul => matches!(lane_bytes, 2 | 4),
        Sshr | Icmp => lane_bytes < 8,
        FcvtFromSint => lane_bytes == 4,
        _ => true,
    },
    fixed_register: |role| match role {
        RegisterUse::Argument(place) | RegisterUse::Result(place) => Some(place),
        RegisterUse::Operand(..) | RegisterUse::Outcome(_) => None,
    },
};
