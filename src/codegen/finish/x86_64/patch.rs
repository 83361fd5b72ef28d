//! Edits that leave an instruction as long as it was.

use cranelift_codegen::binemit::Reloc;
use iced_x86::Mnemonic;

use super::list::List;

/// Cranelift tests a signed divisor itself and then raises SIGILL, where C programs expect SIGFPE.
pub fn raise_division_signal(code: &mut [u8]) {
    const UNDEFINED: &[u8] = b"\x0f\x0b"; // ud2
    const ALWAYS_OVERFLOWS: &[u8] = b"\xf7\xf2"; // div edx
    if code.starts_with(UNDEFINED) {
        code[..ALWAYS_OVERFLOWS.len()].copy_from_slice(ALWAYS_OVERFLOWS);
    }
}

/// Turns the `movzx r, byte ptr [m]` that `code` starts with into a prefetch of `[m]`, which is as long.
pub fn load_to_prefetch(code: &mut [u8], locality: usize) {
    let has_rex = code[0] & 0xf0 == 0x40;
    if has_rex {
        // Only the bits that extend the base and the index still mean anything.
        code[0] &= 0xf3;
    }
    let [0x0f, opcode @ 0xb6, operands, ..] = &mut code[usize::from(has_rex)..] else {
        unreachable!("a byte load is a movzx")
    };
    (*opcode, *operands) = (0x18, *operands & 0xc7 | [0, 3, 2, 1][locality] << 3);
}

/// Turns the `mov` from the global offset table into a `lea`.
pub fn compute_address(kind: Reloc, code: &mut [u8], offset: usize) {
    const LEA: u8 = 0x8d;
    if kind == Reloc::X86GOTPCRel4 {
        code[offset - 2] = LEA;
    }
}

/// Cranelift compares floats with `ucomisd`, which is quiet. C's `<` and its like must raise the invalid exception on a
/// NaN, as `comisd` does, and only they go on to ask which operand is above.
pub fn signal_ordered_comparisons(list: &mut List) {
    use Mnemonic::*;
    const UCOMIS: u8 = 0x2e;
    const COMIS: u8 = 0x2f;
    for index in 0..list.instructions.len() {
        if !matches!(list.instructions[index].mnemonic(), Ucomiss | Ucomisd | Vucomiss | Vucomisd) {
            continue;
        }
        let is_ordered = list.instructions[index..].iter().find_map(|next| match next.mnemonic() {
            Ja | Jae | Jb | Jbe | Seta | Setae | Setb | Setbe | Cmova | Cmovae | Cmovb | Cmovbe => Some(true),
            Je | Jne | Jp | Jnp | Sete | Setne | Setp | Setnp | Cmove | Cmovne | Cmovp | Cmovnp => Some(false),
            _ => None,
        });
        if is_ordered == Some(true) {
            list.patch(index, |bytes| {
                let opcode = match bytes[0] {
                    0xc5 => 2,
                    0xc4 => 3,
                    _ => bytes.iter().position(|&byte| byte == UCOMIS).expect("no prefix looks like it"),
                };
                bytes[opcode] = COMIS;
            });
        }
    }
}
