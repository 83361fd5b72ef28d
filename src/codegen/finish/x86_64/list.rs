//! A function as a list that can be edited. Each of Cranelift's instructions stands for a run of pieces, which at first
//! is just itself. References name instructions, so they follow every edit.

use std::ops::Range;

use gimli::write::CallFrameInstruction;
use iced_x86::{Code, Decoder, DecoderOptions, Instruction};

use super::form::{Form, Place};
use crate::codegen::CodeRelocation;
use crate::ir::StandIn;

/// That of a vector of 32 bytes.
pub const WIDE_ALIGN: u32 = 32;

/// How a piece depends on the layout.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Link {
    None,
    /// The piece has no bytes yet. The condition is the low half of the opcode.
    Jump {
        condition: Option<u8>,
        target: u32,
    },
    /// The four bytes from `at` are the distance from the end of the piece to an instruction.
    Code {
        at: u8,
        target: u32,
    },
    /// The same for an offset in the constant pool.
    Constant {
        at: u8,
        offset: u32,
    },
    /// The piece is the distance from the start of a jump table to an instruction.
    TableEntry {
        table: u32,
        target: u32,
    },
    /// An index into [`List::relocations`], which applies to the bytes from `at`.
    Relocation {
        at: u8,
        index: u32,
    },
    /// An index into [`List::rules`]. The piece has no bytes.
    Rule(u32),
}

#[derive(Clone, Copy)]
pub struct Piece {
    /// In [`List::bytes`].
    pub start: u32,
    pub length: u32,
    pub link: Link,
}

#[derive(Default)]
pub struct List {
    /// As Cranelift emitted them, each with its offset as its `ip`. An entry of a jump table counts as one.
    pub instructions: Vec<Instruction>,
    /// The first are the instructions' own, in order.
    pieces: Vec<Piece>,
    runs: Vec<Range<u32>>,
    /// Cranelift's code, and then that of the new pieces.
    pub bytes: Vec<u8>,
    /// The offsets of the constant pool in `bytes`.
    pub constants: Range<u32>,
    /// Those of 32 bytes, which follow the pool.
    pub wide_constants: Vec<u8>,
    /// The code that is yet to go before and after the calls of a function with wide vectors.
    pub around_calls: Vec<(usize, [Vec<u8>; 2])>,
    pub relocations: Vec<CodeRelocation>,
    pub rules: Vec<CallFrameInstruction>,
    /// The instructions of each loop that is worth aligning, in order.
    pub loops: Vec<Range<u32>>,
}

impl List {
    pub fn new(instructions: Vec<Instruction>, pieces: Vec<Piece>) -> Self {
        let runs = (0..pieces.len() as u32).map(|index| index..index + 1).collect();
        Self { instructions, pieces, runs, ..Self::default() }
    }

    pub fn pieces(&self, index: usize) -> &[Piece] {
        &self.pieces[self.runs[index].start as usize..self.runs[index].end as usize]
    }

    /// That of the instruction as Cranelift emitted it.
    pub fn link(&self, index: usize) -> Link {
        self.pieces[index].link
    }

    /// The instruction that holds an offset in Cranelift's code.
    pub fn index_at(&self, offset: u32) -> usize {
        self.instructions.partition_point(|instruction| instruction.next_ip32() <= offset)
    }

    /// Changes one of Cranelift's instructions into another of the same length, which then counts as unedited.
    pub fn patch(&mut self, index: usize, change: impl FnOnce(&mut [u8])) {
        let instruction = &mut self.instructions[index];
        let bytes = &mut self.bytes[instruction.ip() as usize..instruction.next_ip() as usize];
        change(bytes);
        *instruction = Decoder::with_ip(64, bytes, instruction.ip(), DecoderOptions::NONE).decode();
    }

    pub fn is_edited(&self, index: usize) -> bool {
        self.runs[index] != (index as u32..index as u32 + 1)
    }

    pub fn stand_in(&self, index: usize) -> Option<StandIn> {
        match self.link(index) {
            Link::Relocation { index, .. } => self.relocations[index as usize].stand_in(),
            _ => None,
        }
    }

    pub fn jumps_through_table(&self, index: usize) -> bool {
        self.instructions[index].code() == Code::Jmp_rm64
            && self.instructions.get(index + 1).is_some_and(|next| next.code() == Code::DeclareDword)
    }

    /// A piece of new code, which may be several instructions.
    pub fn piece(&mut self, code: &[u8]) -> Piece {
        let start = self.bytes.len() as u32;
        self.bytes.extend_from_slice(code);
        Piece { start, length: code.len() as u32, link: Link::None }
    }

    /// A piece from which on `rule` holds.
    pub fn rule(&mut self, rule: CallFrameInstruction) -> Piece {
        self.rules.push(rule);
        Piece { start: 0, length: 0, link: Link::Rule(self.rules.len() as u32 - 1) }
    }

    pub fn replace(&mut self, index: usize, pieces: &[Piece]) {
        let start = self.pieces.len() as u32;
        self.pieces.extend_from_slice(pieces);
        self.runs[index] = start..self.pieces.len() as u32;
    }

    pub fn replace_with_code(&mut self, index: usize, code: &[u8]) {
        let piece = self.piece(code);
        self.replace(index, &[piece]);
    }

    /// That of the instruction as Cranelift emitted it.
    pub fn form(&self, index: usize) -> Option<Form> {
        let instruction = &self.instructions[index];
        let form = Form::read(&self.bytes[instruction.ip() as usize..instruction.next_ip() as usize])?;
        match self.link(index) {
            Link::None => Some(form),
            Link::Constant { offset, .. } => Some(Form { place: Place::Constant(offset), ..form }),
            _ => None,
        }
    }

    pub fn replace_with_form(&mut self, index: usize, form: Form) {
        let mut piece = self.piece(&form.write());
        if let Place::Constant(offset) = form.place {
            piece.link = Link::Constant { at: piece.length as u8 - 4 - u8::from(form.immediate.is_some()), offset };
        }
        self.replace(index, &[piece]);
    }

    /// Gives the offset in the pool of these 32 bytes.
    pub fn add_constant(&mut self, bytes: &[u8]) -> u32 {
        let earlier = self.wide_constants.chunks(bytes.len()).position(|other| other == bytes);
        let place = earlier.map_or(self.wide_constants.len(), |index| index * bytes.len());
        self.wide_constants.extend(bytes.iter().filter(|_| earlier.is_none()));
        self.constants.end.next_multiple_of(WIDE_ALIGN) - self.constants.start + place as u32
    }

    /// All the constants, which keep their places modulo the function's alignment.
    pub fn pool(&self) -> Vec<u8> {
        let mut pool = self.bytes[self.constants.start as usize..self.constants.end as usize].to_vec();
        if !self.wide_constants.is_empty() {
            pool.resize((self.constants.end.next_multiple_of(WIDE_ALIGN) - self.constants.start) as usize, 0);
            pool.extend(&self.wide_constants);
        }
        pool
    }

    pub fn remove(&mut self, indices: Range<usize>) {
        self.runs[indices].fill(0..0);
    }

    pub fn surround(&mut self, index: usize, before: &[Piece], after: &[Piece]) {
        let pieces = [before, self.pieces(index), after].concat();
        self.replace(index, &pieces);
    }
}
