//! Edits to AArch64 code.

use cranelift_codegen::binemit::Reloc;

use super::Edits;

pub const EDITS: Edits = Edits {
    load_to_prefetch,
    // The processor does not trap on a division, so there is no usual signal.
    raise_division_signal: |_| {},
    compute_address,
};

/// Replaces the instruction that `code` starts with.
fn rewrite(code: &mut [u8], change: impl FnOnce(u32) -> u32) {
    let bytes = code.first_chunk_mut().expect("an instruction is four bytes");
    *bytes = change(u32::from_le_bytes(*bytes)).to_le_bytes();
}

/// Turns an `ldrb` into a `prfm pldl1keep` with the same form of address, where offsets count in eights.
fn load_to_prefetch(code: &mut [u8]) {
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
