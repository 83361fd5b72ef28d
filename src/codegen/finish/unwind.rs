//! What Cranelift's prologue does.
//!
//! Its own unwind rules are wrong while it probes the stack and in every epilogue, so only its facts are used.

use cranelift_codegen::isa::unwind::UnwindInst;
use cranelift_codegen::{CompiledCode, RealReg};
use gimli::Register;
use gimli::write::CallFrameInstruction;

/// The frame pointer and the return address.
pub const FRAME_RECORD: i32 = 16;

pub struct Save {
    /// The offset of the next instruction.
    pub done_at: u32,
    pub register: RealReg,
    /// From the frame pointer.
    pub offset: i32,
}

#[derive(Default)]
pub struct Prologue {
    /// The offset after the probes, where the stack pointer is lowered for good.
    pub allocates_at: u32,
    /// The bytes just below the frame pointer that hold saved registers.
    pub save_area: u32,
    pub saves: Vec<Save>,
}

impl Prologue {
    pub fn of(compiled: &CompiledCode) -> Self {
        let mut prologue = Self::default();
        for (at, fact) in &compiled.buffer.unwind_info {
            match *fact {
                UnwindInst::DefineNewFrame { offset_downward_to_clobbers, .. } => {
                    (prologue.allocates_at, prologue.save_area) = (*at, offset_downward_to_clobbers);
                }
                UnwindInst::SaveReg { clobber_offset, reg } => {
                    let offset = clobber_offset as i32 - prologue.save_area as i32;
                    prologue.saves.push(Save { done_at: *at, register: reg, offset });
                }
                _ => {}
            }
        }
        prologue
    }

    pub fn rules(&self, number: fn(RealReg) -> Register) -> impl Iterator<Item = (u32, CallFrameInstruction)> {
        let rule = move |save: &Save| CallFrameInstruction::Offset(number(save.register), save.offset - FRAME_RECORD);
        self.saves.iter().map(move |save| (save.done_at, rule(save)))
    }
}
