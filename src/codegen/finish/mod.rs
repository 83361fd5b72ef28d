//! The only place that edits Cranelift's machine code. No edit changes the length of an instruction.

mod aarch64;
mod x86_64;

use cranelift_codegen::MachTrap;
use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::TrapCode;

use crate::ir::PREFETCH;
use crate::target::{Arch, Target};

/// One architecture's edits.
struct Edits {
    /// Turns the byte load that some code starts with into a prefetch of the same address.
    load_to_prefetch: fn(&mut [u8]),
    /// Makes the trap for a division by zero, which some code starts with, raise the platform's usual signal.
    raise_division_signal: fn(&mut [u8]),
    compute_address: fn(Reloc, &mut [u8], usize),
}

fn edits(target: &Target) -> &'static Edits {
    match target.arch() {
        Arch::X86_64 => &x86_64::EDITS,
        Arch::Aarch64 => &aarch64::EDITS,
    }
}

/// Edits the instructions of one function that are marked by their trap codes.
pub(super) fn run(target: &Target, code: &mut [u8], traps: &[MachTrap]) {
    for trap in traps {
        let instruction = &mut code[trap.offset as usize..];
        match trap.code {
            PREFETCH => (edits(target).load_to_prefetch)(instruction),
            TrapCode::INTEGER_DIVISION_BY_ZERO => (edits(target).raise_division_signal)(instruction),
            _ => {}
        }
    }
}

/// Cranelift loads every address from the global offset table. This makes the instruction with the relocation at
/// `offset` compute the address instead, which is right once the symbol is known to be in this module.
pub fn compute_address(target: &Target, kind: Reloc, code: &mut [u8], offset: usize) {
    (edits(target).compute_address)(kind, code, offset);
}
