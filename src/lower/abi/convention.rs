//! Assigns arguments and results to CLIF parameters. Caller and callee both follow the outcome.

use cranelift_codegen::ir::{self, AbiParam, ArgumentPurpose, types};
use smallvec::SmallVec;

use super::{microsoft, shape};
use crate::ir::vector;
use crate::lower::Lowering;
use crate::lower::value::Class;
use crate::sema::types::CallingConvention;
use crate::target::abi::{Bank, Piece, Pieces, ResultPointer, Route, STACK_ALIGN, Shape, WORD};

/// A larger argument is copied by Cranelift, which calls `memcpy`.
const LARGEST_SPLIT: u64 = 64;

/// The size of a zmm register.
const WIDEST: u64 = 64;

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
            (_, 32) => Self { offset, bytes, ty: vector::plain(32) },
            (_, 16) => Self { offset, bytes, ty: types::F128 },
            (_, 8) => Self { offset, bytes, ty: types::F64 },
            _ => Self { offset, bytes: 4, ty: types::F32 },
        }
    }
}

fn marked_half(extension: ir::ArgumentExtension) -> AbiParam {
    AbiParam { extension, ..AbiParam::new(vector::plain(32)) }
}

fn parts_of(shape: &Shape, pieces: impl IntoIterator<Item = Piece>) -> Parts {
    let typed = |part: Part| {
        if part.ty == types::F128 && shape.has_vectors() { Part { ty: vector::NARROW, ..part } } else { part }
    };
    pieces.into_iter().map(Part::of).map(typed).collect()
}

/// Which vectors of more than 16 bytes have registers.
#[derive(Clone, Copy, Default)]
pub struct WideVectors {
    pub up_to_bytes: u64,
    /// The arguments from this one on are unnamed, and have none.
    pub named: Option<usize>,
    /// Other compilers' code may be on the other side, so 64 bytes must be in one register.
    pub is_public: bool,
}

pub enum Passing {
    Parts(Parts),
    /// One parameter: the address of bytes that Cranelift copies to the stack.
    Block,
}

pub struct Argument {
    pub passing: Passing,
    /// What is passed is the address of a copy.
    pub by_reference: bool,
    /// The index of its first CLIF parameter. The others follow.
    pub first: usize,
    /// The parameter that gets a floating value's bits too, in case the callee is variadic.
    pub integer_twin: Option<usize>,
    /// The parameter for its second part, if that does not follow the first.
    pub upper_half: Option<usize>,
}

#[derive(Clone)]
pub enum Returning {
    Registers(Parts),
    /// Through the target's helpers, first part topmost. The CLIF signature has no results.
    Extended(Parts),
    /// Through a pointer, which is a parameter and, on some targets, the only result.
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
    /// The parameter for [`Returning::Memory`].
    pub result_pointer: usize,
    pub used: Usage,
    /// How many parameters come before those for the stack, and the dummies that lead there.
    pub in_registers: usize,
    pub stack_align: u64,
}

/// What is really passed for an argument.
pub struct Traveller {
    pub shape: Shape,
    /// `None` if it always goes on the stack.
    pub pieces: Option<Pieces>,
    pub by_reference: bool,
}

impl Traveller {
    /// A wide vector of up to `limit` bytes has registers.
    pub fn of(cx: &Lowering, class: Class, limit: u64) -> Self {
        let shape = shape::of_argument(cx.types, class);
        match shape.wide_pieces(limit).map_or_else(|| (cx.abi.argument)(&shape), Route::Registers) {
            Route::Registers(pieces) => Self { shape, pieces: Some(pieces), by_reference: false },
            Route::Stack => Self { shape, pieces: None, by_reference: false },
            Route::Reference => Self { by_reference: true, ..Self::of(cx, Class::WORD, 0) },
        }
    }
}

pub fn count(pieces: &[Piece], bank: Bank) -> u32 {
    pieces.iter().filter(|piece| piece.bank == bank).count() as u32
}

impl Convention {
    pub fn new(
        cx: &Lowering,
        kind: CallingConvention,
        wide: WideVectors,
        result: Class,
        arguments: impl Iterator<Item = Class>,
    ) -> Self {
        if kind == CallingConvention::Microsoft {
            return microsoft::convention(cx, result, arguments);
        }
        let shape = shape::of(cx.types, result);
        let result = match shape.wide_pieces(wide.up_to_bytes).or_else(|| (cx.abi.result)(&shape)) {
            Some(pieces) if count(&pieces, Bank::Extended) > 0 => {
                Returning::Extended(pieces.into_iter().map(Part::of).collect())
            }
            Some(pieces) => Returning::Registers(parts_of(&shape, pieces)),
            None => Returning::Memory,
        };
        let (mut signature, mut used) = (cx.code.empty_signature(), Usage::default());
        match &result {
            Returning::Registers(parts) if wide.is_public && shape.size == WIDEST && vector::is_wide(parts[0].ty) => {
                signature.returns.extend([vector::LOWER_HALF, vector::UPPER_HALF].map(marked_half));
            }
            Returning::Registers(parts) => signature.returns.extend(parts.iter().map(|part| AbiParam::new(part.ty))),
            Returning::Extended(_) => {}
            Returning::Memory if cx.abi.result_pointer == ResultPointer::OwnRegister => {
                signature.params.push(AbiParam::special(types::I64, ArgumentPurpose::StructReturn));
            }
            Returning::Memory => {
                signature.params.push(AbiParam::new(types::I64));
                signature.returns.push(AbiParam::new(types::I64));
                used.integers = 1;
            }
        }
        let mut convention = Self {
            signature,
            arguments: SmallVec::new(),
            result,
            result_pointer: 0,
            used,
            in_registers: 0,
            stack_align: STACK_ALIGN,
        };
        let mut on_stack = Vec::new();
        for (index, class) in arguments.enumerate() {
            let limit = if wide.named.is_none_or(|named| index < named) { wide.up_to_bytes } else { 0 };
            let Traveller { shape, pieces, by_reference } = Traveller::of(cx, class, limit);
            let is_joined = wide.is_public && shape.size == WIDEST && shape.wide_pieces(limit).is_some();
            let registers = |pieces: &Pieces| if is_joined { 1 } else { pieces.len() };
            let pieces = pieces.filter(|pieces| convention.take_registers(cx, &shape, &pieces[..registers(pieces)]));
            let upper_half = (is_joined && pieces.is_some()).then_some(0);
            if pieces.is_none() {
                on_stack.push((index, (cx.abi.stack_size)(&shape), (cx.abi.stack_align)(&shape)));
            }
            let (first, passing) = convention.add_parts(parts_of(&shape, pieces.into_iter().flatten()));
            if upper_half.is_some() {
                convention.signature.params.truncate(first);
                convention.signature.params.push(marked_half(vector::LOWER_HALF));
            }
            convention.arguments.push(Argument { passing, by_reference, first, integer_twin: None, upper_half });
        }
        for place in convention.arguments.iter_mut().filter_map(|argument| argument.upper_half.as_mut()) {
            *place = convention.signature.params.len();
            convention.signature.params.push(marked_half(vector::UPPER_HALF));
        }
        convention.in_registers = convention.signature.params.len();
        if !on_stack.is_empty() {
            convention.exhaust_integers(cx);
        }
        for (index, size, align) in on_stack {
            (convention.arguments[index].first, convention.arguments[index].passing) =
                convention.add_to_stack(size, align);
        }
        convention
    }

    pub fn has_vectors(&self) -> bool {
        self.signature.params.iter().chain(&self.signature.returns).any(|parameter| parameter.value_type.is_vector())
    }

    fn take_registers(&mut self, cx: &Lowering, shape: &Shape, pieces: &[Piece]) -> bool {
        if self.used.integers % 2 == 1 && cx.abi.starts_even(shape, pieces) {
            self.add_dummies(1);
            self.used.integers += 1;
        }
        let integers = self.used.integers + count(pieces, Bank::Integer);
        let floats = self.used.floats + count(pieces, Bank::Float);
        let enough = integers <= cx.abi.integers.count && floats <= cx.abi.floats.count;
        if enough {
            (self.used.integers, self.used.floats) = (integers, floats);
        } else if cx.abi.closes_banks && floats > cx.abi.floats.count {
            self.used.floats = cx.abi.floats.count;
        } else if cx.abi.closes_banks {
            self.exhaust_integers(cx);
            self.used.integers = cx.abi.integers.count;
        }
        enough
    }

    /// Gives the index of the first parameter too.
    fn add_parts(&mut self, parts: Parts) -> (usize, Passing) {
        let first = self.signature.params.len();
        self.signature.params.extend(parts.iter().map(|part| AbiParam::new(part.ty)));
        (first, Passing::Parts(parts))
    }

    fn add_dummies(&mut self, count: u64) {
        self.signature.params.extend((0..count).map(|_| AbiParam::new(types::I64)));
    }

    /// Adds a dummy for each integer register that is still free.
    pub fn exhaust_integers(&mut self, cx: &Lowering) {
        self.add_dummies((cx.abi.integers.count - self.used.integers).into());
    }

    fn add_to_stack(&mut self, size: u64, align: u64) -> (usize, Passing) {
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
        (self.signature.params.len() - 1, Passing::Block)
    }
}
