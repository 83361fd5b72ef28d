//! A function's machine code, with what the object file says about it.

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::ir::LibCall;
use cranelift_entity::PrimaryMap;
use gimli::write::CallFrameInstruction;

use crate::ir::{InlinedCall, InlinedCallId, Name, Origin, Route, StandIn};
use crate::sema::program::LocalId;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Referent {
    Name(Name),
    /// A function that Cranelift calls of its own accord.
    Library(LibCall),
}

#[derive(Clone, Copy)]
pub struct CodeRelocation {
    pub offset: u32,
    pub kind: Reloc,
    pub referent: Referent,
    pub addend: i64,
}

impl CodeRelocation {
    pub fn name(&self) -> Option<Name> {
        match self.referent {
            Referent::Name(name) => Some(name),
            Referent::Library(_) => None,
        }
    }

    pub fn stand_in(&self) -> Option<StandIn> {
        match self.name()? {
            Name::StandIn(stand_in) => Some(stand_in),
            _ => None,
        }
    }

    pub fn is_call(&self) -> bool {
        matches!(self.kind, Reloc::X86CallPCRel4 | Reloc::X86CallPLTRel4 | Reloc::Arm64Call)
    }
}

#[derive(Clone)]
pub struct CompiledFunction {
    pub bytes: Vec<u8>,
    pub align: u64,
    pub relocations: Vec<CodeRelocation>,
    /// How the frame differs from that at entry, by offset.
    pub unwind: Vec<(u32, CallFrameInstruction)>,
    /// In order.
    pub landing_pads: Vec<LandingPad>,
    /// In order. Empty without `-g`.
    pub line_ranges: Vec<LineRange>,
    /// Empty unless a debugger can find them.
    pub locals: Vec<(LocalId, FramePlace)>,
    pub inlined_calls: PrimaryMap<InlinedCallId, InlinedCall>,
    /// The jump tables, if finishing has laid the function out.
    pub tables: Vec<Range<u32>>,
    /// Otherwise, offsets among which is the end of each. Complete only if the format is assembly.
    pub block_starts: Vec<u32>,
    /// In order. Empty unless the function holds `asm` statements, so that the assembler must lay it out once more.
    pub holes: Vec<Hole>,
    /// The text of those statements.
    pub asm: Vec<String>,
}

/// Where an exception that comes out of a call goes.
#[derive(Clone)]
pub struct LandingPad {
    /// It includes the call's last byte.
    pub call: Range<u32>,
    pub pad: u32,
}

impl LandingPad {
    pub fn offsets(&self) -> [u32; 3] {
        [self.call.start, self.call.end, self.pad]
    }

    pub fn offsets_mut(&mut self) -> [&mut u32; 3] {
        [&mut self.call.start, &mut self.call.end, &mut self.pad]
    }
}

/// Bytes that change when `asm` text is put in. The offsets in a [`Filling`] are the function's own.
#[derive(Clone)]
pub struct Hole {
    pub offsets: Range<u32>,
    pub filling: Filling,
}

#[derive(Clone, Copy)]
pub enum Filling {
    /// An index into [`CompiledFunction::asm`].
    Asm(u32),
    /// The condition is the low half of an x86 opcode.
    Jump { condition: Option<u8>, target: u32 },
    /// Four bytes.
    Distance { from: u32, to: u32 },
    /// Up to where the offset is again `remainder` modulo `align`.
    Padding { align: u32, remainder: u32 },
}

impl CompiledFunction {
    /// The offsets of each line range. What lies between two, such as a spill, goes with the first.
    pub fn extents(&self) -> impl Iterator<Item = (Origin, Range<u32>)> {
        let ends = self.line_ranges.iter().skip(1).map(|next| next.start).chain([self.bytes.len() as u32]);
        let extents = self.line_ranges.iter().zip(ends).map(|(range, end)| (range.origin, range.start..end));
        extents.filter(|(_, offsets)| !offsets.is_empty())
    }
}

/// The code from `start` on comes from this place in the source.
#[derive(Clone, Copy)]
pub struct LineRange {
    pub start: u32,
    pub origin: Origin,
}

#[derive(Clone, Copy)]
pub struct FramePlace {
    /// From the frame pointer.
    pub offset: i64,
    pub route: Route,
}
