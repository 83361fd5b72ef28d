//! Values, and the little that lowering needs to know of their types.

use cranelift_codegen::ir::{self, types};

use super::address::Address;
use super::vector::Chunks;
use crate::sema::types::{IntRepr, Repr, Type, Types};
use crate::target::FloatFormat;

/// A type whose values are single CLIF values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scalar {
    Bool,
    Int(IntRepr),
    Float(FloatFormat),
}

impl Scalar {
    pub const INT: Self = Self::integer(4, true);
    pub const UNSIGNED: Self = Self::integer(4, false);
    pub const LONG: Self = Self::integer(8, true);
    /// Pointers and sizes.
    pub const WORD: Self = Self::integer(8, false);

    pub const fn integer(bytes: u8, signed: bool) -> Self {
        Self::Int(IntRepr { bytes, width: bytes * 8, signed })
    }

    pub fn bytes(self) -> u64 {
        match self {
            Self::Bool => 1,
            Self::Int(repr) => repr.bytes.into(),
            Self::Float(format) => format.bytes(),
        }
    }

    pub fn clif(self) -> ir::Type {
        match self {
            Self::Bool | Self::Int(_) => integer_type(self.bytes()),
            Self::Float(FloatFormat::Single) => types::F32,
            Self::Float(FloatFormat::Double) => types::F64,
            Self::Float(FloatFormat::X87 | FloatFormat::Quad) => types::F128,
        }
    }

    /// `None` for a floating type.
    pub fn int_repr(self) -> Option<IntRepr> {
        match self {
            Self::Bool => Some(IntRepr { bytes: 1, width: 1, signed: false }),
            Self::Int(repr) => Some(repr),
            Self::Float(_) => None,
        }
    }

    pub fn is_signed(self) -> bool {
        matches!(self, Self::Int(IntRepr { signed: true, .. }))
    }

    pub fn is_float(self) -> bool {
        matches!(self, Self::Float(_))
    }

    /// Whether this is an integer type with room for every value of the integer type `other`.
    pub fn holds(self, other: Self) -> bool {
        match (self.int_repr(), other.int_repr()) {
            (Some(wide), Some(narrow)) if wide.signed == narrow.signed => wide.width >= narrow.width,
            (Some(wide), Some(narrow)) => wide.signed && wide.width > narrow.width,
            _ => false,
        }
    }
}

pub fn integer_type(bytes: u64) -> ir::Type {
    ir::Type::int_with_byte_size(bytes as u16).expect("integers have 1, 2, 4, 8 or 16 bytes")
}

/// How the values of a type are held.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Void,
    Scalar(Scalar),
    Complex(Scalar),
    /// Structures, unions, arrays and vectors.
    Memory(Type),
}

impl Class {
    pub const WORD: Self = Self::Scalar(Scalar::WORD);

    pub fn of(types: &Types, ty: Type) -> Self {
        match types.repr(ty) {
            Repr::Void => Self::Void,
            Repr::Bool => Self::Scalar(Scalar::Bool),
            Repr::Int(repr) => Self::Scalar(Scalar::Int(repr)),
            Repr::Float(format) => Self::Scalar(Scalar::Float(format)),
            Repr::Complex(part) => Self::Complex(Self::of(types, part).scalar()),
            Repr::Vector(..) | Repr::Aggregate => Self::Memory(ty.unqualified()),
        }
    }

    #[track_caller]
    pub fn scalar(self) -> Scalar {
        match self {
            Self::Scalar(scalar) => scalar,
            _ => unreachable!("{self:?} is used as a scalar type"),
        }
    }

    pub fn size(self, types: &Types) -> u64 {
        match self {
            Self::Void => 0,
            Self::Scalar(scalar) => scalar.bytes(),
            Self::Complex(part) => 2 * part.bytes(),
            Self::Memory(ty) => types.size_of(ty).unwrap_or(0),
        }
    }

    pub fn align(self, types: &Types) -> u64 {
        match self {
            Self::Void => 1,
            Self::Scalar(scalar) | Self::Complex(scalar) => scalar.bytes(),
            Self::Memory(ty) => types.align_of(ty),
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Value {
    Void,
    Scalar(ir::Value),
    Complex(ir::Value, ir::Value),
    /// Not a copy: it is to be consumed before the next sequence point that could change the memory.
    Memory(Address),
    /// Of a vector type, whose values may also be in memory.
    Vector(Chunks),
}

impl Value {
    #[track_caller]
    pub fn scalar(self) -> ir::Value {
        match self {
            Self::Scalar(value) => value,
            _ => unreachable!("{self:?} is used as a scalar"),
        }
    }

    #[track_caller]
    pub fn address(self) -> Address {
        match self {
            Self::Memory(address) => address,
            _ => unreachable!("{self:?} is used as an aggregate"),
        }
    }
}
