//! The integer promotions and the usual arithmetic conversions (C17 6.3.1).

use super::{FloatKind, IntKind, Type, TypeKind, Types};

impl IntKind {
    pub fn to_unsigned(self) -> Self {
        match self {
            Self::Char | Self::SignedChar => Self::UnsignedChar,
            Self::Short => Self::UnsignedShort,
            Self::Int => Self::UnsignedInt,
            Self::Long => Self::UnsignedLong,
            Self::LongLong => Self::UnsignedLongLong,
            Self::Int128 => Self::UnsignedInt128,
            Self::BitInt(width) => Self::UnsignedBitInt(width),
            unsigned => unsigned,
        }
    }

    pub fn is_bit_precise(self) -> bool {
        matches!(self, Self::BitInt(_) | Self::UnsignedBitInt(_))
    }

    pub fn bit_precise(width: u8, signed: bool) -> Self {
        if signed { Self::BitInt(width) } else { Self::UnsignedBitInt(width) }
    }
}

impl Type {
    /// The standard integer type of this size.
    pub fn integer(bytes: u64, signed: bool) -> Option<Self> {
        let (with_sign, without) = match bytes {
            1 => (Self::SIGNED_CHAR, Self::UNSIGNED_CHAR),
            2 => (Self::SHORT, Self::UNSIGNED_SHORT),
            4 => (Self::INT, Self::UNSIGNED_INT),
            8 => (Self::LONG, Self::UNSIGNED_LONG),
            16 => (Self::INT128, Self::UNSIGNED_INT128),
            _ => return None,
        };
        Some(if signed { with_sign } else { without })
    }
}

impl Types {
    pub fn promoted(&mut self, ty: Type) -> Type {
        use IntKind::*;
        match self.int_kind(ty) {
            Some(Bool | Char | SignedChar | UnsignedChar | Short | UnsignedShort) => Type::INT,
            Some(kind) if matches!(self.kind(ty), TypeKind::Enum(_)) => self.intern(TypeKind::Int(kind)),
            _ => ty,
        }
    }

    /// The type in which an argument is passed when no parameter describes it.
    pub fn promoted_argument(&mut self, ty: Type) -> Type {
        if self.kind(ty) == TypeKind::Float(FloatKind::Float) { Type::DOUBLE } else { self.promoted(ty) }
    }

    pub fn is_changed_by_promotion(&self, ty: Type) -> bool {
        let is_narrow = |kind: IntKind| !kind.is_bit_precise() && self.int_kind_repr(kind).width < 32;
        self.kind(ty) == TypeKind::Float(FloatKind::Float) || self.int_kind(ty).is_some_and(is_narrow)
    }

    fn rank(&self, kind: IntKind) -> (u8, u8) {
        let among_equals = match kind.to_unsigned() {
            IntKind::UnsignedBitInt(_) => 0,
            IntKind::UnsignedLongLong => 2,
            _ => 1,
        };
        (self.int_kind_repr(kind).width, among_equals)
    }

    /// The common type of two real types that are already promoted.
    pub fn common_real(&mut self, left: Type, right: Type) -> Type {
        match (self.kind(left), self.kind(right)) {
            (TypeKind::Int(a), TypeKind::Int(b)) if a == b => left,
            (TypeKind::Int(a), TypeKind::Int(b)) => {
                let ((high, high_kind), low_kind) =
                    if self.rank(a) >= self.rank(b) { ((left, a), b) } else { ((right, b), a) };
                let (high_repr, low_repr) = (self.int_kind_repr(high_kind), self.int_kind_repr(low_kind));
                if high_repr.signed && !low_repr.signed && high_repr.width == low_repr.width {
                    self.intern(TypeKind::Int(high_kind.to_unsigned()))
                } else {
                    high
                }
            }
            (TypeKind::Float(a), TypeKind::Float(b)) if (self.float_format(a), a) < (self.float_format(b), b) => right,
            (TypeKind::Float(_), _) => left,
            _ => right,
        }
    }

    pub fn complex_of(&mut self, part: Type) -> Type {
        // Without its typedef name, so that equal complex types have equal kinds.
        let part = self.intern(self.kind(part));
        self.intern(TypeKind::Complex(part))
    }
}
