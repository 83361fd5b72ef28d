//! Edits to AArch64 code, and its unwind rules. No instruction moves.

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::{RealReg, RegClass};
use gimli::write::CallFrameInstruction::{Cfa, CfaOffset, CfaRegister, Offset, RememberState, Restore, RestoreState};
use gimli::{AArch64, Register};

use super::unwind::{FRAME_RECORD, Prologue};
use super::{Code, Edits, Input};
use crate::ir::StandIn;

const NOP: u32 = 0xd503_201f;
const RETURN: u32 = 0xd65f_03c0;
const POP_FRAME_RECORD: u32 = 0xa8c1_7bfd; // ldp x29, x30, [sp], 16
const FIRST_VECTOR: u16 = AArch64::V0.0;

pub const EDITS: Edits = Edits {
    load_to_prefetch,
    // The processor does not trap on a division, so there is no usual signal.
    raise_division_signal: |_| {},
    compute_address,
    finish,
};

/// Replaces the instruction that `code` starts with.
fn rewrite(code: &mut [u8], change: impl FnOnce(u32) -> u32) {
    let bytes = code.first_chunk_mut().expect("an instruction is four bytes");
    *bytes = change(u32::from_le_bytes(*bytes)).to_le_bytes();
}

/// Turns an `ldrb` into a `prfm pldl1keep` with the same form of address, where offsets count in eights.
fn load_to_prefetch(code: &mut [u8], _: usize) {
    const BASE: u32 = 0x1f << 5;
    rewrite(code, |load| match load >> 21 {
        0x1ca | 0x1cb => 0xf980_0000 | (load >> 13 & 0x1ff) << 10 | load & BASE,
        0x1c2 => 0xf880_0000 | load & 0x1ff << 12 | load & BASE,
        0x1c3 => 0xf8a0_0800 | load & 0xff << 13 | load & BASE,
        _ => unreachable!("a byte load is an ldrb"),
    });
}

/// Turns the `ldr` from the global offset table into an `add`. The `adrp` before it only needs another relocation.
fn compute_address(kind: Reloc, code: &mut [u8], offset: usize) {
    const ADD: u32 = 0x9100_0000;
    const BOTH_REGISTERS: u32 = 0x3ff;
    if kind == Reloc::Aarch64Ld64GotLo12Nc {
        rewrite(&mut code[offset..], |load| ADD | load & BOTH_REGISTERS);
    }
}

fn finish(code: &mut Code, &Input { compiled, request, .. }: &Input) -> Result<(), String> {
    const READ_THREAD_POINTER: u32 = 0xd53b_d040; // mrs x0, tpidr_el0
    for relocation in code.relocations.extract_if(.., |relocation| relocation.stand_in().is_some()) {
        let instruction = &mut code.bytes[relocation.offset as usize..];
        match (relocation.stand_in(), relocation.kind) {
            (Some(StandIn::ThreadPointer), Reloc::Aarch64Ld64GotLo12Nc) => {
                rewrite(instruction, |load| READ_THREAD_POINTER | load & 0x1f)
            }
            (Some(StandIn::ThreadPointer | StandIn::Use), _) => rewrite(instruction, |_| NOP),
            (other, _) => return Err(format!("AArch64 has nothing for {other:?}")),
        }
    }
    code.unwind = vec![
        (4, CfaOffset(FRAME_RECORD)),
        (4, Offset(AArch64::X29, -16)),
        (4, Offset(AArch64::X30, -8)),
        (8, CfaRegister(AArch64::X29)),
    ];
    code.unwind.extend(Prologue::of(compiled).rules(dwarf_number));
    // The epilogue of a frame that has moved pops only copies, and leaves x29 and the first saves as they are.
    if !request.grows_stack {
        describe_epilogues(code);
    }
    Ok(())
}

fn dwarf_number(register: RealReg) -> Register {
    Register(u16::from(register.hw_enc()) + if register.class() == RegClass::Int { 0 } else { FIRST_VECTOR })
}

/// There is no red zone, so a slot is void once it has been popped. Data that looks like an epilogue gets rules too,
/// which do no harm since nothing runs there.
fn describe_epilogues(code: &mut Code) {
    let words: Vec<u32> = code.bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word)).collect();
    for last in (1..words.len()).filter(|&index| words[index - 1..=index] == [POP_FRAME_RECORD, RETURN]) {
        let first = last - words[..last].iter().rev().take_while(|&&word| !popped(word).is_empty()).count();
        let after = |index: usize| 4 * (index as u32 + 1);
        code.unwind.push((after(first), RememberState));
        for (index, &word) in (first..).zip(&words[first..last]) {
            code.unwind.extend(popped(word).into_iter().map(|register| (after(index), Restore(register))));
        }
        code.unwind.extend([(after(last - 1), Cfa(AArch64::SP, 0)), (after(last), RestoreState)]);
    }
}

/// The registers that an `ldp` or `ldr` with the address `[sp], 16` loads.
fn popped(word: u32) -> Vec<Register> {
    let bank = if word & 1 << 26 == 0 { 0 } else { FIRST_VECTOR };
    let [first, second] = [word, word >> 10].map(|field| Register(bank + (field & 0x1f) as u16));
    match (word & 0xffff_83e0, word & 0xffff_ffe0) {
        (0xa8c1_03e0 | 0x6cc1_03e0, _) => vec![first, second],
        (_, 0xf841_07e0 | 0xfc41_07e0) => vec![first],
        _ => Vec::new(),
    }
}
