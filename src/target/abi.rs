//! Where arguments and results travel, decided from a description of a type that knows nothing of C.

use smallvec::SmallVec;

use super::{Arch, FloatFormat, Target, x86_64};

/// Stack arguments occupy whole words of this many bytes.
pub const WORD: u64 = 8;

/// The stack pointer is a multiple of this at every call.
pub const STACK_ALIGN: u64 = 16;

/// No target looks inside a larger type, so its [`Shape`] lists no leaves.
pub const LARGEST_INSPECTED: u64 = 64;

#[derive(Clone, Debug)]
pub struct Shape {
    pub size: u64,
    pub align: u64,
    /// A complex number itself, rather than a structure that holds one.
    pub complex: bool,
    /// The scalars inside, at any depth. Those of a union overlap.
    pub leaves: SmallVec<[Leaf; 2]>,
}

#[derive(Clone, Copy, Debug)]
pub struct Leaf {
    pub offset: u64,
    pub bytes: u64,
    pub kind: LeafKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LeafKind {
    Integer,
    /// The bytes that a bit-field touches.
    Bits,
    Float(FloatFormat),
    Vector {
        floating: bool,
        lanes: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bank {
    Integer,
    Float,
    /// For results only: reached through [`super::stub::Helper::TakeExtendedResult`].
    Extended,
}

/// The bytes of a value that one register holds.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub offset: u8,
    pub bytes: u8,
    pub bank: Bank,
}

pub type Pieces = SmallVec<[Piece; 2]>;

/// One bank of argument registers, and how `va_list` walks over their saved copies.
#[derive(Clone, Copy, Debug)]
pub struct Registers {
    pub count: u32,
    /// Where the first is saved, from the start of the save area.
    pub saved_at: u32,
    pub saved_bytes: u32,
    /// The `va_list` member that holds the offset of the next one in the save area.
    pub cursor_member: u64,
}

impl Registers {
    /// The offset in the save area of the register at `index`.
    pub fn saved(&self, index: u32) -> u64 {
        u64::from(self.saved_at + index * self.saved_bytes)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Abi {
    arch: Arch,
    pub integers: Registers,
    pub floats: Registers,
    /// The `va_list` member that points to the next argument on the stack.
    pub stack_member: u64,
    /// The `va_list` member that points to the save area.
    pub save_area_member: u64,
}

impl Abi {
    pub fn of(target: &Target) -> Self {
        let arch = target.arch;
        match arch {
            Arch::X86_64 => Self {
                arch,
                integers: x86_64::classify::INTEGERS,
                floats: x86_64::classify::FLOATS,
                stack_member: 8,
                save_area_member: 16,
            },
        }
    }

    /// The registers that an argument takes while there are enough. `None` if it goes on the stack.
    pub fn argument(&self, shape: &Shape) -> Option<Pieces> {
        match self.arch {
            Arch::X86_64 => x86_64::classify::argument(shape),
        }
    }

    /// `None` if the caller passes memory for the result, as a first argument that is also returned.
    pub fn result(&self, shape: &Shape) -> Option<Pieces> {
        match self.arch {
            Arch::X86_64 => x86_64::classify::result(shape),
        }
    }

    /// Whether an ordinary store already has release order.
    pub fn stores_release(&self) -> bool {
        match self.arch {
            Arch::X86_64 => true,
        }
    }

    /// The least alignment of an array variable, which other compilers' code may count on.
    pub fn array_alignment(&self, size: u64) -> u64 {
        match self.arch {
            Arch::X86_64 if size >= 16 => 16,
            Arch::X86_64 => 1,
        }
    }
}
