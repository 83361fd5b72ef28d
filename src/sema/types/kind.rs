//! The vocabulary of C types.

use std::num::NonZeroU32;
use std::ops::BitOr;

use crate::arena::ids;

use crate::sema::program::LocalId;
use crate::sema::warn::deprecated::Deprecation;
use crate::source::{Span, Symbol};
use crate::target::FloatFormat;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Qualifiers(u8);

impl Qualifiers {
    pub const NONE: Self = Self(0);
    pub const CONST: Self = Self(1);
    pub const VOLATILE: Self = Self(2);
    pub const RESTRICT: Self = Self(4);
    pub const ATOMIC: Self = Self(8);

    pub fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Qualifiers {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// An entry of [`super::Types`] with its qualifiers in the low bits. A typedef name has an entry
/// of its own, so `==` compares spellings, not types. An array carries its elements' qualifiers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Type(NonZeroU32);

impl Type {
    const QUALIFIER_BITS: u32 = 4;

    pub(super) const fn at(index: usize) -> Self {
        Self(NonZeroU32::new((index as u32 + 1) << Self::QUALIFIER_BITS).expect("the type table is full"))
    }

    pub(super) fn index(self) -> usize {
        (self.0.get() >> Self::QUALIFIER_BITS) as usize - 1
    }

    pub fn qualifiers(self) -> Qualifiers {
        Qualifiers(self.0.get() as u8 & ((1 << Self::QUALIFIER_BITS) - 1))
    }

    pub fn with(self, qualifiers: Qualifiers) -> Self {
        Self(self.0 | u32::from(qualifiers.0))
    }

    pub fn unqualified(self) -> Self {
        Self::at(self.index())
    }

    pub fn is_const(self) -> bool {
        self.qualifiers().contains(Qualifiers::CONST)
    }

    pub fn is_volatile(self) -> bool {
        self.qualifiers().contains(Qualifiers::VOLATILE)
    }

    pub fn is_atomic(self) -> bool {
        self.qualifiers().contains(Qualifiers::ATOMIC)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntKind {
    Bool,
    Char,
    SignedChar,
    UnsignedChar,
    Short,
    UnsignedShort,
    Int,
    UnsignedInt,
    Long,
    UnsignedLong,
    LongLong,
    UnsignedLongLong,
    Int128,
    UnsignedInt128,
    /// `_BitInt(N)`, and as in gcc the value of a bit-field wider than `int`.
    BitInt(u8),
    UnsignedBitInt(u8),
}

/// In the order that the usual arithmetic conversions prefer between equal formats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum FloatKind {
    Float32x,
    Float64x,
    Float,
    Double,
    LongDouble,
    Float32,
    Float64,
    Float128,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArrayLength {
    Unknown,
    Fixed(u64),
    /// The element count is in this `size_t` local of the enclosing function, assigned before use.
    Variable(LocalId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TypeKind {
    /// Stands for a type that a reported mistake left unknown. Never in a finished program.
    Error,
    Void,
    Int(IntKind),
    Float(FloatKind),
    /// Of a floating or, in GNU C, an integer type.
    Complex(Type),
    Pointer(Type),
    NullPointer,
    Array(Type, ArrayLength),
    /// A `vector_size` type: element type and lane count.
    Vector(Type, u32),
    Function(SignatureId),
    Record(RecordId),
    Enum(EnumId),
}

/// An integer as the machine holds it. `width` is 1 for `_Bool` and otherwise below `bytes * 8`
/// only for `_BitInt`, whose values are kept sign- or zero-extended to `bytes`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntRepr {
    pub bytes: u8,
    pub width: u8,
    pub signed: bool,
}

impl IntRepr {
    /// Reduces `value` to this type's range, extended to 128 bits by its signedness.
    pub fn wrap(self, value: i128) -> i128 {
        let unused = 128 - u32::from(self.width);
        if self.signed { value << unused >> unused } else { ((value << unused) as u128 >> unused) as i128 }
    }
}

/// What code generation needs to know of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Repr {
    Void,
    /// `_Bool`: one byte holding 0 or 1.
    Bool,
    /// Other integers, enumerations and, as unsigned 64-bit values, pointers.
    Int(IntRepr),
    Float(FloatFormat),
    Complex(Type),
    Vector(Type, u32),
    /// Structures, unions and arrays.
    Aggregate,
}

ids!(SignatureId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arity {
    Fixed,
    Variadic,
    /// `f()`: no prototype. A call passes its promoted arguments and sets up as for a variadic one.
    Unspecified,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Signature {
    pub result: Type,
    /// Adjusted and unqualified.
    pub parameters: Box<[Type]>,
    pub arity: Arity,
    pub convention: CallingConvention,
}

impl Signature {
    pub fn new(result: Type, parameters: Box<[Type]>, arity: Arity) -> Self {
        Self { result, parameters, arity, convention: CallingConvention::Native }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum CallingConvention {
    #[default]
    Native,
    /// `ms_abi`.
    Microsoft,
}

ids!(RecordId);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    Struct,
    Union,
}

#[derive(Clone, Debug)]
pub struct Record {
    pub kind: RecordKind,
    pub tag: Option<Symbol>,
    pub span: Span,
    /// `None` while the type is incomplete.
    pub layout: Option<RecordLayout>,
    /// Passed as its first member, and accepts an argument of any member's type.
    pub transparent: bool,
    /// Accesses through it may touch objects of any type.
    pub may_alias: bool,
}

impl Record {
    pub fn new(kind: RecordKind, tag: Option<Symbol>, span: Span) -> Self {
        Self { kind, tag, span, layout: None, transparent: false, may_alias: false }
    }
}

#[derive(Clone, Debug)]
pub struct RecordLayout {
    /// In declaration order, unnamed bit-fields included.
    pub fields: Vec<Field>,
    /// In a long record, the field that has each name, itself or in an anonymous member.
    pub by_name: Option<rustc_hash::FxHashMap<Symbol, u32>>,
    pub size: u64,
    pub align: u64,
    /// Some member, at any depth, is `const`.
    pub has_const_member: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// `None` for an anonymous structure or union, and for a padding bit-field.
    pub name: Option<Symbol>,
    pub ty: Type,
    /// In bytes. For a bit-field, the byte that holds its first bit.
    pub offset: u64,
    /// What `offset` is a multiple of, which packing can put below the type's alignment.
    pub align: u64,
    pub bits: Option<BitRange>,
    pub deprecation: Option<Deprecation>,
    pub span: Span,
}

/// Where a bit-field lies, counted from the least significant bit of its first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BitRange {
    /// Below 8.
    pub start: u8,
    pub width: u8,
}

ids!(EnumId);

#[derive(Clone, Debug)]
pub struct Enum {
    pub tag: Option<Symbol>,
    pub span: Span,
    /// `None` while the type is incomplete.
    pub underlying: Option<IntKind>,
    /// The underlying type was written, as C23 allows.
    pub is_fixed: bool,
    pub may_alias: bool,
    pub enumerators: Vec<(Symbol, i128)>,
}

/// What a typedef name or a type attribute adds to the type beneath it.
#[derive(Clone, Copy, Debug)]
pub struct Alias {
    pub name: Option<Symbol>,
    pub underlying: Type,
    /// Set by `aligned`, here or in a typedef beneath; it can also lower the alignment.
    pub align: Option<u64>,
    /// Set by `may_alias`, here or in a typedef beneath.
    pub may_alias: bool,
}
