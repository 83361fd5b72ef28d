//! 64-bit Arm under AAPCS64.

pub mod asm;
pub mod classify;
pub mod features;
pub mod machine_code;
pub mod macros;
pub mod relocation;

use super::machine::{Machine, Role};
use super::{DataModel, FloatFormat, SystemNames, VaList, VaListMember};

pub const SYSTEM: SystemNames = SystemNames {
    machine: "aarch64",
    multiarch: "aarch64-linux-gnu",
    emulation: "aarch64linux",
    dynamic_linker: "/lib/ld-linux-aarch64.so.1",
};

pub const DATA_MODEL: DataModel = DataModel {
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
pub const MACHINE: Machine = Machine {
    integer_arguments: classify::ABI.integers.count as usize,
    callee_saved: 10,
    available: [25, 31],
    masks_float_signs: false,
    fixed_register: |role| match role {
        Role::Argument(place) | Role::Result(place) => Some(place),
        Role::Operand(..) | Role::Outcome(_) => None,
    },
};
