//! The classes into which the standard sorts types (C17 6.2.5).

use super::{ArrayLength, IntKind, RecordKind, Type, TypeKind, Types};

impl Types {
    pub fn is_error(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Error)
    }

    pub fn is_void(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Void)
    }

    pub fn is_bool(&self, ty: Type) -> bool {
        self.int_kind(ty) == Some(IntKind::Bool)
    }

    pub fn is_integer(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Int(_) | TypeKind::Enum(_))
    }

    pub fn is_character(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Int(IntKind::Char | IntKind::SignedChar | IntKind::UnsignedChar))
    }

    pub fn is_signed(&self, ty: Type) -> bool {
        self.int_repr(ty).is_some_and(|repr| repr.signed)
    }

    pub fn is_float(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Float(_))
    }

    pub fn is_complex(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Complex(_))
    }

    pub fn is_real(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Int(_) | TypeKind::Enum(_) | TypeKind::Float(_))
    }

    pub fn is_arithmetic(&self, ty: Type) -> bool {
        self.is_real(ty) || self.is_complex(ty)
    }

    pub fn is_pointer(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Pointer(_))
    }

    pub fn is_scalar(&self, ty: Type) -> bool {
        self.is_arithmetic(ty) || matches!(self.kind(ty), TypeKind::Pointer(_) | TypeKind::NullPointer)
    }

    pub fn is_array(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Array(..))
    }

    pub fn is_vector(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Vector(..))
    }

    pub fn is_function(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Function(_))
    }

    pub fn is_union(&self, ty: Type) -> bool {
        self.record(ty).is_some_and(|record| record.kind == RecordKind::Union)
    }

    pub fn has_unknown_length(&self, ty: Type) -> bool {
        matches!(self.kind(ty), TypeKind::Array(_, ArrayLength::Unknown))
    }

    /// An object type whose size is known, if only at run time.
    pub fn is_complete(&self, ty: Type) -> bool {
        match self.kind(ty) {
            TypeKind::Void | TypeKind::Function(_) | TypeKind::Array(_, ArrayLength::Unknown) => false,
            TypeKind::Record(id) => self.records[id].layout.is_some(),
            TypeKind::Enum(id) => self.enums[id].underlying.is_some(),
            _ => true,
        }
    }

    pub fn has_variable_size(&self, mut ty: Type) -> bool {
        loop {
            match self.kind(ty) {
                TypeKind::Array(_, ArrayLength::Variable(_)) => return true,
                TypeKind::Array(element, _) => ty = element,
                _ => return false,
            }
        }
    }

    pub fn is_variably_modified(&self, mut ty: Type) -> bool {
        loop {
            ty = match self.kind(ty) {
                TypeKind::Array(_, ArrayLength::Variable(_)) => return true,
                TypeKind::Array(inner, _) | TypeKind::Pointer(inner) => inner,
                _ => match self.signature(ty) {
                    Some(signature) => signature.result,
                    None => return false,
                },
            }
        }
    }

    /// The element type at the bottom of any arrays.
    pub fn innermost_element(&self, mut ty: Type) -> Type {
        while let Some((element, _)) = self.array(ty) {
            ty = element;
        }
        ty
    }

    pub fn has_const_member(&self, ty: Type) -> bool {
        let record = self.record(self.innermost_element(ty));
        record.and_then(|record| record.layout.as_ref()).is_some_and(|layout| layout.has_const_member)
    }

    /// The type of each half of a complex type; any other type is its own.
    pub fn real_type(&self, ty: Type) -> Type {
        match self.kind(ty) {
            TypeKind::Complex(part) => part,
            _ => ty,
        }
    }
}
