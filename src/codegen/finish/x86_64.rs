//! Edits to x86-64 code.

use cranelift_codegen::binemit::Reloc;

use super::Edits;

pub const EDITS: Edits = Edits { load_to_prefetch, raise_division_signal, compute_address };

/// Cranelift tests a signed divisor itself and then raises SIGILL, where C programs expect SIGFPE.
fn raise_division_signal(code: &mut [u8]) {
    const UNDEFINED: &[u8] = b"\x0f\x0b"; // ud2
    const ALWAYS_OVERFLOWS: &[u8] = b"\xf7\xf2"; // div edx
    if code.starts_with(UNDEFINED) {
        code[..ALWAYS_OVERFLOWS.len()].copy_from_slice(ALWAYS_OVERFLOWS);
    }
}

/// Turns the `movzx r, byte ptr [m]` that `code` starts with into `prefetcht0 [m]`, which is as long.
fn load_to_prefetch(code: &mut [u8]) {
    let has_rex = code[0] & 0xf0 == 0x40;
    if has_rex {
        // Only the bits that extend the base and the index still mean anything.
        code[0] &= 0xf3;
    }
    let [0x0f, opcode @ 0xb6, operands, ..] = &mut code[usize::from(has_rex)..] else {
        unreachable!("a byte load is a movzx")
    };
    (*opcode, *operands) = (0x18, *operands & 0xc7 | 1 << 3);
}

/// Turns the `mov` from the global offset table into a `lea`.
fn compute_address(kind: Reloc, code: &mut [u8], offset: usize) {
    const LEA: u8 = 0x8d;
    if kind == Reloc::X86GOTPCRel4 {
        code[offset - 2] = LEA;
    }
}
