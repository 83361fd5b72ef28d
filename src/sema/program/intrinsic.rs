//! Operations that builtins need and that no ordinary expression can express.

use super::BinaryOp;
use crate::arena::ids;
use crate::source::Span;
use crate::target::intrinsics::{Allowed, OperationId};

ids!(RefusalId);

/// A misused intrinsic or vector. As in gcc it is an error only in code that is emitted, once inlining has had its chance.
#[derive(Clone, Debug)]
pub struct Refusal {
    pub span: Span,
    pub message: String,
    /// The constants that would make it right.
    pub unless: Option<Allowed>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    /// These three take an unsigned integer and give `int`. A zero operand gives its width.
    LeadingZeros,
    TrailingZeros,
    PopulationCount,
    ByteSwap,
    /// `(a, b, pointer)`: adds, subtracts or multiplies integers of any two types with unlimited
    /// precision and stores the result, wrapped to the pointee. Gives `_Bool`: whether it changed.
    Overflow(BinaryOp),
    /// Gives its integer operand, which is likely to be non-zero (`true`) or zero (`false`).
    Expect(bool),
    Unreachable,
    Trap,
    /// `(pointer)`: the memory is about to be used. It need not exist.
    Prefetch,
    /// On any real floating type.
    FloatAbs,
    CopySign,
    /// Gives `int` 0 or 1.
    SignBit,
    /// `(size)`, aligned to 16.
    Alloca,
    /// Of the current function.
    FrameAddress,
    ReturnAddress,
    ThreadPointer,
    /// `(inputs, then the locals that get the outputs)`. For `asm goto` it gives the number of the label to go to,
    /// counted from 1, or else 0.
    Asm(super::AsmId),
    /// Gives its operand, of which the optimiser then knows nothing. It runs even if the result is not used.
    Opaque,
    /// `(list)`: a pointer to the structure behind a `va_list`.
    VaStart,
    /// `(list)`, giving this expression's type.
    VaArg,
    /// In an `ms_abi` function, the address of the first unnamed argument. The others follow, a word apart.
    UnnamedArguments,
    /// One of the target's own intrinsics, with operands of the types that its table gives.
    Operation(OperationId),
    /// Gives its operand, which must turn out to be an allowed constant.
    Immediate(RefusalId),
    /// Has any type, and no value.
    Refused(RefusalId),
    /// One or two vectors, and then for each lane of the result a constant, which counts through the lanes of both.
    Shuffle,
    /// Stands in until its function has been read to the end. Never in a finished program.
    Deferred(Question),
    /// No memory access moves across it. It emits no code.
    CompilerBarrier,
    Fence,
    /// The atomic operations take a pointer, then values that are unsigned integers of the object's
    /// size: 1, 2, 4 or 8 bytes. All are sequentially consistent.
    AtomicLoad,
    AtomicStore,
    /// A store that needs release order at most.
    AtomicStoreRelease,
    /// `(pointer, operand)`, giving the old value.
    AtomicUpdate(AtomicOp),
    /// `(pointer, expected, desired)`, giving the old value.
    AtomicCompareSwap,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Question {
    /// `(pointer)`.
    ObjectSize(Measure),
    /// `(value)`: `__builtin_constant_p` of something that depends on such a size.
    IsConstant,
    /// `__builtin_va_arg_pack`.
    Arguments,
    ArgumentCount,
}

/// Which size of an object is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Measure {
    pub extent: Extent,
    /// Sizes and offsets count even if they are known only at run time.
    pub is_dynamic: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Extent {
    Object,
    /// The member or array that a pointer came from.
    Member,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AtomicOp {
    Exchange,
    Add,
    Subtract,
    And,
    Or,
    Xor,
    Nand,
}

/// C library functions whose calls code generation may replace with instructions.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LibraryFunction {
    Memcpy,
    Memmove,
    Memset,
    Memcmp,
    /// These three mostly stay calls, and `--checked` looks at their arguments.
    Strlen,
    Strcpy,
    Strcat,
    /// `sqrt` and `sqrtf`. A negative operand must still reach the library, which sets `errno`.
    Sqrt,
    /// These four also stand for their `float` forms.
    Pow,
    Floor,
    Ceil,
    Trunc,
}
