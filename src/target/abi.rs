//! Where arguments and results travel, decided from a description of a type that knows nothing of C.

use smallvec::SmallVec;

use super::{FloatFormat, Target};

/// Stack arguments occupy whole words of this many bytes.
pub const WORD: u64 = 8;

/// The stack pointer is a multiple of this at every call.
pub const STACK_ALIGN: u64 = 16;

/// The caller's frame pointer and the return address. They lie between the frame pointer and the stack arguments.
pub const FRAME_RECORD_BYTES: i64 = 16;

/// No target looks inside a larger type, so its [`Shape`] lists no leaves.
pub const LARGEST_INSPECTED: u64 = 64;

#[derive(Clone, Debug)]
pub struct Shape {
    pub size: u64,
    pub align: u64,
    /// That of its most aligned member, whatever is asked of the type as a whole.
    pub member_align: u64,
    /// Somewhere inside is padding, or an array without elements.
    pub has_gaps: bool,
    /// A complex number itself, rather than a structure that holds one.
    pub complex: bool,
    /// The scalars inside, at any depth. Those of a union overlap.
    pub leaves: SmallVec<[Leaf; 2]>,
    /// The arrays inside of length zero. The ABIs do not know them, but they sway gcc.
    pub empty_arrays: Vec<EmptyArray>,
    /// It has a size, but holds only bit-fields without names.
    pub is_padding: bool,
}

#[derive(Clone, Debug)]
pub struct EmptyArray {
    pub offset: u64,
    pub element_size: u64,
    /// Those that its first element would have.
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

/// The widest register that [`Piece`]s name.
const WIDE: u8 = 32;

impl Shape {
    /// Its registers, if it is one vector of more than 16 bytes and at most `limit`. A union may hold smaller ones too.
    pub fn wide_pieces(&self, limit: u64) -> Option<Pieces> {
        let shares = |leaf: &Leaf| match leaf.kind {
            LeafKind::Vector { lanes, .. } => {
                leaf.offset == 0 && leaf.bytes >= WORD && leaf.bytes / u64::from(lanes) <= WORD
            }
            LeafKind::Float(format) => {
                leaf.offset + leaf.bytes <= WORD || leaf.offset == 0 && format == FloatFormat::Quad
            }
            LeafKind::Integer | LeafKind::Bits => false,
        };
        let is_one = (WIDE.into()..=limit).contains(&self.size)
            && self.leaves.iter().any(|leaf| leaf.bytes == self.size)
            && self.leaves.iter().all(shares);
        let offsets = (0..self.size as u8).step_by(WIDE.into());
        is_one.then(|| offsets.map(|offset| Piece { offset, bytes: WIDE, bank: Bank::Float }).collect())
    }

    pub fn has_vectors(&self) -> bool {
        self.leaves.iter().any(|leaf| matches!(leaf.kind, LeafKind::Vector { .. }))
    }
}

pub type Pieces = SmallVec<[Piece; 4]>;

pub enum Route {
    /// While there are enough, and otherwise the stack.
    Registers(Pieces),
    Stack,
    /// The caller makes a copy and passes its address.
    Reference,
}

/// How the caller passes the memory for a result that has no registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ResultPointer {
    /// It is also returned.
    FirstArgument,
    OwnRegister,
}

/// One bank of argument registers, and how `va_list` walks over their saved copies.
#[derive(Clone, Copy, Debug)]
pub struct Registers {
    pub count: u32,
    /// Where the first is saved, from the start of the save area.
    pub saved_at: u32,
    pub saved_bytes: u32,
    /// The `va_list` member that holds the distance of the next one from the origin.
    pub cursor_member: u64,
    /// The `va_list` member that points to the origin.
    pub origin_member: u64,
    /// Where that is in the save area.
    pub origin: u32,
}

impl Registers {
    /// The offset in the save area of the register at `index`.
    pub fn saved(&self, index: u32) -> u64 {
        u64::from(self.saved_at + index * self.saved_bytes)
    }

    /// The cursor when the register at `index` is next.
    pub fn cursor(&self, index: u32) -> i64 {
        self.saved(index) as i64 - i64::from(self.origin)
    }
}

pub struct Abi {
    pub integers: Registers,
    pub floats: Registers,
    /// The `va_list` member that points to the next argument on the stack.
    pub stack_member: u64,
    pub argument: fn(&Shape) -> Route,
    /// `None` if the caller passes memory.
    pub result: fn(&Shape) -> Option<Pieces>,
    pub result_pointer: ResultPointer,
    /// Of an argument on the stack.
    pub stack_align: fn(&Shape) -> u64,
    pub stack_size: fn(&Shape) -> u64,
    /// Two integer registers for something aligned to 16 bytes start at an even one.
    pub aligns_pairs: bool,
    /// Once an argument finds too few registers of a bank, no later one gets any.
    pub closes_banks: bool,
    /// An ordinary store already has release order.
    pub stores_release: bool,
    /// The least alignment of an array variable of this size, which other compilers' code may count on.
    pub array_alignment: fn(u64) -> u64,
}

impl Abi {
    pub fn of(target: &Target) -> &'static Self {
        &target.description.abi
    }

    pub fn starts_even(&self, shape: &Shape, pieces: &[Piece]) -> bool {
        self.aligns_pairs && matches!(pieces, [Piece { bank: Bank::Integer, .. }, _]) && (self.stack_align)(shape) == 16
    }
}
