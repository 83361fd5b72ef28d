//! x86-64 under the System V ABI.

pub(super) mod asm;
mod classify;
mod disassemble;
pub(super) mod features;
mod machine_code;
mod macros;
mod processors;
mod relocation;

use cranelift_codegen::ir::Opcode::*;

use super::machine::{Machine, RegisterUse};
use super::{Arch, DataModel, Description, FloatFormat, SystemNames, VaList, VaListMember};

pub(super) static DESCRIPTION: Description = Description {
    arch: Arch::X86_64,
    data_model: DATA_MODEL,
    define_macros: macros::define,
    features: features::FEATURES,
    abi: classify::ABI,
    machine: MACHINE,
    stubs: machine_code::STUBS,
    asm: asm::SYNTAX,
    disassembly: Some(disassemble::DISASSEMBLY),
    relocations: relocation::RELOCATIONS,
    system: SYSTEM,
    linking: relocation::LINKING,
};

const SYSTEM: SystemNames = SystemNames {
    machine: "x86_64",
    multiarch: "x86_64-linux-gnu",
    emulation: "elf_x86_64",
    dynamic_linker: "/lib64/ld-linux-x86-64.so.2",
};

const DATA_MODEL: DataModel = DataModel {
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
const MACHINE: Machine = Machine {
    is_rewritten: true,
    has_intrinsics: true,
    has_thread_canary: true,
    integer_arguments: classify::ABI.integers.count as usize,
    callee_saved: 5,
    available: [13, 15],
    masks_float_signs: true,
    // One `lea` adds a value to itself scaled by 2, 4 or 8.
    cheap_factors: &[3, 5, 9],
    max_index_shift: 3,
    // SSE2 multiplies only lanes of two and four bytes well, and neither shifts in the sign of eight nor compares them.
    has_vector_form: |opcode, lane_bytes| match opcode {
        Imul => matches!(lane_bytes, 2 | 4),
        Sshr | Icmp => lane_bytes < 8,
        FcvtFromSint => lane_bytes == 4,
        _ => true,
    },
    fixed_register: |role| match role {
        RegisterUse::Argument(place) => Some(place),
        RegisterUse::Result(0)
        | RegisterUse::Outcome(Udiv | Sdiv)
        | RegisterUse::Operand(Udiv | Urem | Sdiv | Srem | Umulhi | Smulhi, 0) => Some(RAX),
        RegisterUse::Result(_) | RegisterUse::Outcome(Urem | Srem | Umulhi | Smulhi) => Some(RDX),
        RegisterUse::Operand(Ishl | Ushr | Sshr | Rotl | Rotr, 1) => Some(RCX),
        RegisterUse::Operand(..) | RegisterUse::Outcome(_) => None,
    },
};
