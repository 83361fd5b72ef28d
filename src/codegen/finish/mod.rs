//! The only place that edits Cranelift's machine code, and the source of all unwind rules.
//!
//! Every function gets the patches that leave each instruction as long as it was. An x86-64 function that is optimised,
//! or that needs something Cranelift cannot say, is also decoded, edited and laid out again.

mod aarch64;
mod boundary;
mod unwind;
mod x86_64;

pub use boundary::Boundary;

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::TrapCode;
use cranelift_codegen::{CompiledCode, FinalizedMachExceptionHandler};
use gimli::write::CallFrameInstruction;

use super::carriers::Carriers;
use super::{CodeRelocation, Hole, LandingPad};
use crate::ir::PREFETCHES;
use crate::target::{Arch, Target};

/// What is asked of one function.
#[derive(Clone, Copy, Default)]
pub struct Request {
    /// Decode it and lay it out again. Without this, the rest only describes the function.
    pub rewrites: bool,
    /// It would be wrong as Cranelift leaves it, and not just slower.
    pub needs_rewriting: bool,
    /// Its sibling calls must become jumps.
    pub has_musttail: bool,
    /// `ms_abi`: its callers count on more registers than Cranelift saves.
    pub is_microsoft: bool,
    pub optimizes: bool,
    pub aligns_loops: bool,
    pub merges_tails: bool,
    /// `-Os`.
    pub for_size: bool,
    /// It uses `alloca` or a variable-length array.
    pub grows_stack: bool,
    /// Its caller may have left the stack misaligned.
    pub realigns_stack: bool,
    /// If the frame may be aligned further than the stack is, what its slots need.
    pub slot_align: Option<u32>,
    /// Cranelift has been kept from one register, which can then address the stack slots.
    pub has_pinned_register: bool,
    /// `-fcf-protection=branch`.
    pub marks_branch_targets: bool,
    pub calls_returns_twice: bool,
    pub is_naked: bool,
    pub has_asm: bool,
    /// A bit for each callee-saved register that its `asm` statements change.
    pub borrowed_registers: u16,
}

/// One function's code, before and after finishing.
pub struct Code {
    pub bytes: Vec<u8>,
    pub align: u32,
    pub relocations: Vec<CodeRelocation>,
    /// Cranelift's blocks, until the code is laid out again. Then `tables` says where the jump tables are.
    pub block_starts: Vec<u32>,
    pub tables: Vec<Range<u32>>,
    /// How the frame differs from that at entry, by offset.
    pub unwind: Vec<(u32, CallFrameInstruction)>,
    /// From the frame pointer down to where the offsets of stack slots count from.
    pub frame_size: u32,
    /// The same from the register that addresses the slots in `asm` text.
    pub base_offset: u32,
    /// A bit for each callee-saved register that Cranelift uses.
    pub registers_in_use: u16,
    pub holes: Vec<Hole>,
    pub landing_pads: Vec<LandingPad>,
    /// Each instruction's offset in Cranelift's code and in `bytes`. Empty if none has moved.
    moves: Vec<(u32, u32)>,
}

impl Code {
    fn new(compiled: &CompiledCode, relocations: Vec<CodeRelocation>) -> Self {
        Self {
            bytes: compiled.code_buffer().to_vec(),
            align: compiled.buffer.alignment,
            relocations,
            block_starts: compiled.bb_starts.clone(),
            tables: Vec::new(),
            unwind: Vec::new(),
            frame_size: compiled.buffer.frame_layout().map_or(0, |layout| layout.frame_to_fp_offset),
            base_offset: 0,
            registers_in_use: 0,
            holes: Vec::new(),
            landing_pads: landing_pads(compiled),
            moves: Vec::new(),
        }
    }

    /// Where an offset in Cranelift's code has gone.
    pub fn moved(&self, offset: u32) -> u32 {
        match self.moves.get(self.moves.partition_point(|&(old, _)| old < offset)) {
            Some(&(_, new)) => new,
            None if self.moves.is_empty() => offset,
            None => self.bytes.len() as u32,
        }
    }
}

/// One architecture's edits.
struct Edits {
    /// Turns the byte load that some code starts with into a prefetch of the same address, with this locality.
    load_to_prefetch: fn(&mut [u8], usize),
    /// Makes the trap for a division by zero, which some code starts with, raise the platform's usual signal.
    raise_division_signal: fn(&mut [u8]),
    compute_address: fn(Reloc, &mut [u8], usize),
    /// Replaces the stand-ins and writes the unwind rules. It fails only where a needed edit meets unknown code.
    finish: fn(&mut Code, &Input) -> Result<(), String>,
}

/// What finishing knows of a function, besides the code that it edits.
pub(super) struct Input<'a> {
    pub compiled: &'a CompiledCode,
    pub request: Request,
    pub carriers: &'a Carriers,
    /// Present if the peepholes are to run.
    pub boundary: Option<Boundary<'a>>,
}

fn edits(target: &Target) -> &'static Edits {
    match target.arch() {
        Arch::X86_64 => &x86_64::EDITS,
        Arch::Aarch64 => &aarch64::EDITS,
    }
}

pub(super) fn run(target: &Target, input: &Input, relocations: Vec<CodeRelocation>) -> Result<Code, String> {
    let compiled = input.compiled;
    let mut code = Code::new(compiled, relocations);
    for trap in compiled.buffer.traps() {
        let instruction = &mut code.bytes[trap.offset as usize..];
        match trap.code {
            code if let Some(locality) = PREFETCHES.iter().position(|&other| other == code) => {
                (edits(target).load_to_prefetch)(instruction, locality)
            }
            TrapCode::INTEGER_DIVISION_BY_ZERO => (edits(target).raise_division_signal)(instruction),
            _ => {}
        }
    }
    (edits(target).finish)(&mut code, input).map_err(|reason| format!("in finishing: {reason}"))?;
    Ok(code)
}

fn landing_pads(compiled: &CompiledCode) -> Vec<LandingPad> {
    let pads = compiled.buffer.call_sites().filter_map(|site| match *site.exception_handlers {
        [FinalizedMachExceptionHandler::Default(pad)] => {
            Some(LandingPad { call: site.ret_addr - 1..site.ret_addr, pad })
        }
        _ => None,
    });
    pads.collect()
}

/// Cranelift loads every address from the global offset table. This makes the instruction with the relocation at
/// `offset` compute the address instead, which is right once the symbol is known to be in this module.
pub fn compute_address(target: &Target, kind: Reloc, code: &mut [u8], offset: usize) {
    (edits(target).compute_address)(kind, code, offset);
}
