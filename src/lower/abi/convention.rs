//! Assigns arguments and results to CLIF parameters. Caller and callee both follow the outcome.

use cranelift_codegen::ir::{self, AbiParam, ArgumentPurpose, types};
use smallvec::SmallVec;

use super::shape;
use crate::lower::Lowering;
use crate::lower::value::Class;
use crate::target::abi::{Bank, Piece, STACK_ALIGN, WORD};

/// A larger argument is copied by Cranelift, which calls `memcpy`.
const LARGEST_SPLIT: u64 = 64;

/// The bytes of a value that one CLIF value carries.
#[derive(Clone, Copy)]
pub struct Part {
    pub offset: u64,
    pub bytes: u64,
    pub ty: ir::Type,
}

pub type Parts = SmallVec<[Part; 2]>;

impl Part {
    /// Narrow integers are extended to 32 bits, as clang's callees assume.
    fn integer(offset: u64, bytes: u64) -> Self {
        Self { offset, bytes, ty: if bytes <= 4 { types::I32 } else { types::I64 } }
    }

    pub fn of(piece: Piece) -> Self {
        let (offset, bytes) = (piece.offset.into(), piece.bytes.into());
        match (piece.bank, bytes) {
            (Bank::Integer, _) => Self::integer(offset, bytes),
            (_, 16) => Self { offset, bytes, ty: types::F128 },
            (_, 8) => Self { offset, bytes, ty: types::F64 },
            _ => Self { offset, bytes: 4, ty: types::F32 },
        }
    }
}

pub enum Passing {
    Parts(Parts),
    /// One parameter: the address of bytes that Cranelift copies to the stack.
    Block,
}

pub struct Argument {
    pub passing: Passing,
    /// The index of its first CLIF parameter. The others follow.
    pub first: usize,
}

#[derive(Clone)]
pub enum Returning {
    Registers(Parts),
    /// Through the target's helpers, first part topmost. The CLIF signature has no results.
    Extended(Parts),
    /// Through a pointer, which is the first parameter and the only result.
    Memory,
}

/// How much of each kind of room the arguments take.
#[derive(Clone, Copy, Default)]
pub struct Usage {
    pub integers: u32,
    pub floats: u32,
    pub stack_bytes: u64,
}

pub struct Convention {
    /// Parameters that belong to no argument are dummies.
    pub signature: ir::Signature,
    pub arguments: SmallVec<[Argument; 6]>,
    pub result: Returning,
    pub used: Usage,
    pub stack_align: u64,
}

pub fn count(pieces: &[Piece], bank: Bank) -> u32 {
    pieces.iter().filter(|piece| piece.bank == bank).count() as u32
}

impl Convention {
    pub fn new(cx: &Lowering, result: Class, arguments: impl Iterator<Item = Class>) -> Self {
        let result = match cx.abi.result(&shape::of(cx.types, result)) {
            Some(pieces) if count(&pieces, Bank::Extended) > 0 => {
                Returning::Extended(pieces.into_iter().map(Part::of).collect())
            }
            Some(pieces) => Returning::Registers(pieces.into_iter().map(Part::of).collect()),
            None => Returning::Memory,
        };
        let (mut signature, mut used) = (cx.code.empty_signature(), Usage::default());
        match &result {
            Returning::Registers(parts) => signature.returns.extend(parts.iter().map(|part| AbiParam::new(part.ty))),
            Returning::Extended(_) => {}
            Returning::Memory => {
                signature.params.push(AbiParam::new(types::I64));
                signature.returns.push(AbiParam::new(types::I64));
                used.integers = 1;
            }
        }
        let mut convention = Self { signature, arguments: SmallVec::new(), result, used, stack_align: STACK_ALIGN };
        let mut on_stack = Vec::new();
        for (index, class) in arguments.enumerate() {
            let shape = shape::of_argument(cx.types, class);
            let pieces = cx.abi.argument(&shape).filter(|pieces| convention.take_registers(cx, pieces));
            if pieces.is_none() {
                on_stack.push((index, shape.size, shape.align));
            }
            let argument = convention.add_parts(pieces.into_iter().flatten().map(Part::of).collect());
            convention.arguments.push(argument);
        }
        if !on_stack.is_empty() {
            convention.exhaust_integers(cx);
        }
        for (index, size, align) in on_stack {
            convention.arguments[index] = convention.add_to_stack(size, align);
        }
        convention
    }

    fn take_registers(&mut self, cx: &Lowering, pieces: &[Piece]) -> bool {
        let integers = self.used.integers + count(pieces, Bank::Integer);
        let floats = self.used.floats + count(pieces, Bank::Float);
        let enough = integers <= cx.abi.integers.count && floats <= cx.abi.floats.count;
        if enough {
            (self.used.integers, self.used.floats) = (integers, floats);
        }
        enough
    }

    fn add_parts(&mut self, parts: Parts) -> Argument {
        let first = self.signature.params.len();
        self.signature.params.extend(parts.iter().map(|part| AbiParam::new(part.ty)));
        Argument { passing: Passing::Parts(parts), first }
    }

    fn add_dummies(&mut self, count: u64) {
        self.signature.params.extend((0..count).map(|_| AbiParam::new(types::I64)));
    }

    /// Adds a dummy for each integer register that is still free.
    pub fn exhaust_integers(&mut self, cx: &Lowering) {
        self.add_dummies((cx.abi.integers.count - self.used.integers).into());
    }

    fn add_to_stack(&mut self, size: u64, align: u64) -> Argument {
        let start = self.used.stack_bytes.next_multiple_of(align.max(WORD));
        self.add_dummies((start - self.used.stack_bytes) / WORD);
        self.used.stack_bytes = start + size.next_multiple_of(WORD);
        self.stack_align = self.stack_align.max(align);
        if size <= LARGEST_SPLIT {
            let words = (0..size).step_by(WORD as usize);
            return self.add_parts(words.map(|offset| Part::integer(offset, WORD.min(size - offset))).collect());
        }
        // Cranelift refuses a call long before its arguments reach this limit.
        let padded = size.next_multiple_of(WORD).min(1 << 28) as u32;
        self.signature.params.push(AbiParam::special(types::I64, ArgumentPurpose::StructArgument(padded)));
        Argument { passing: Passing::Block, first: self.signature.params.len() - 1 }
    }
}
