//! The few operations that Cranelift cannot express. Each is a small function in machine code, put
//! into the object that needs it as a local symbol, and called like any other.

use cranelift_codegen::binemit::Reloc;
use gimli::write::CallFrameInstruction;

use super::Target;

macro_rules! helpers {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Helper {
            $($(#[$doc])* $variant,)*
        }

        impl Helper {
            /// Indexed by discriminant.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

// An extended value is an 80-bit float, which travels to and from helpers as an opaque `f128`.
helpers! {
    ExtendedAdd = "extended_add",
    ExtendedSubtract = "extended_subtract",
    ExtendedMultiply = "extended_multiply",
    ExtendedDivide = "extended_divide",
    /// Gives -1 for less, 0 for equal, and 1 for greater or unordered.
    ExtendedCompare = "extended_compare",
    /// The same, but a quiet NaN raises no exception.
    ExtendedEqual = "extended_equal",
    ExtendedFromSingle = "extended_from_float",
    ExtendedFromDouble = "extended_from_double",
    ExtendedFromSigned = "extended_from_long",
    ExtendedFromUnsigned = "extended_from_unsigned_long",
    ExtendedToSingle = "extended_to_float",
    ExtendedToDouble = "extended_to_double",
    ExtendedToSigned = "extended_to_long",
    ExtendedToUnsigned = "extended_to_unsigned_long",
    /// Puts its argument where a function leaves an extended result, above any already there.
    GiveExtendedResult = "give_extended_result",
    /// Removes and returns the topmost extended result.
    TakeExtendedResult = "take_extended_result",
    /// `(bytes, empty)`: Cranelift addresses spills from the stack pointer, so that can move only if the
    /// frame moves with it. This moves the caller's frame down, freeing `bytes` below the frame pointer.
    /// Its lowest `empty` bytes hold nothing yet.
    EnterMovingFrame = "enter_moving_frame",
    /// `(bytes, keep) -> (memory, mark)`: moves the frame further. If `keep` is all ones, the old
    /// copy of the frame stays intact for `longjmp` to come back to. Sizes are multiples of 16.
    GrowStack = "grow_stack",
    /// `(mark)`: moves the frame back.
    ShrinkStack = "shrink_stack",
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Stub {
    Helper(Helper),
    /// Sets up a variadic call and jumps through its last argument, whose position is counted over
    /// the integer registers and then the words of the stack.
    VariadicCall {
        target_word: u32,
    },
    /// Calls the function that follows the stack arguments, with those more aligned than the stack is.
    AlignedCall {
        stack_words: u32,
        align_log2: u8,
    },
}

pub struct MachineCode {
    pub bytes: Vec<u8>,
    /// How the frame differs from that at entry, by code offset.
    pub unwind: Vec<(u32, CallFrameInstruction)>,
    /// The offset, kind and addend of the relocation that names the function to go on to.
    pub jump: Option<(u32, Reloc, i64)>,
}

/// One target's machine code.
pub struct Stubs {
    pub code: fn(Stub) -> MachineCode,
    /// Sets up a variadic call and jumps to a named function. `None` if such calls are like any other.
    pub variadic_entry: Option<fn() -> MachineCode>,
    /// How many of the bytes that [`Helper::EnterMovingFrame`] frees are not the function's to use. `None` where
    /// finishing lets the stack pointer move, so that the frame need not.
    pub moving_frame_header: Option<u64>,
}

impl Target {
    pub fn stubs(&self) -> &'static Stubs {
        &self.description.stubs
    }
}
