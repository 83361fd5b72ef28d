//! x86-64 under the System V ABI.

pub mod asm;
pub mod classify;
pub mod disassemble;
pub mod features;
pub mod machine_code;
pub mod macros;
pub mod relocation;

use cranelift_codegen::ir::Opcode::*;

use super::machine::{Machine, Role};
use super::{DataModel, FloatFormat, SystemNames, VaList, VaListMember};

pub const SYSTEM: SystemNames = SystemNames {
    machine: "x86_64",
    multiarch: "x86_64-linux-gnu",
    emulation: "elf_x86_64",
    dynamic_linker: "/lib64/ld-linux-x86-64.so.2",
};

pub const DATA_MODEL: DataModel = DataModel {
    long_double: FloatFormat::X87,
    char_is_signed: true,
    wchar_is_signed: true,
    wide_bit_int_align: 8,
    largest_vector_align: u64::MAX,
    unnamed_bit_fields_align: false,
    va_list: VaList {
        tag: "__va_list_tag",
        is_array: true,
        members: &[
            ("gp_offset", VaListMember::Offset),
            ("fp_offset", VaListMember::Offset),
            ("overflow_arg_area", VaListMember::Pointer),
            ("reg_save_area", VaListMember::Pointer),
        ],
    },
};

// Registers are numbered by their places among the arguments.
const RDX: usize = 2;
const RCX: usize = 3;
const RAX: usize = 6;

/// rbx and r12 to r15 survive calls.
pub const MACHINE: Machine = Machine {
    integer_arguments: classify::ABI.integers.count as usize,
    callee_saved: 5,
    available: [13, 15],
    masks_float_signs: true,
    fixed_register: |role| match role {
        Role::Argument(place) => Some(place),
        Role::Result(0)
        | Role::Outcome(Udiv | Sdiv)
        | Role::Operand(Udiv | Urem | Sdiv | Srem | Umulhi | Smulhi, 0) => Some(RAX),
        Role::Result(_) | Role::Outcome(Urem | Srem | Umulhi | Smulhi) => Some(RDX),
        Role::Operand(Ishl | Ushr | Sshr | Rotl | Rotr, 1) => Some(RCX),
        Role::Operand(..) | Role::Outcome(_) => None,
    },
};
