//! The table of all types of a unit, and the questions that every stage asks of it.

use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

use super::{
    Alias, ArrayLength, Enum, EnumId, Field, FloatKind, IntKind, IntRepr, Record, RecordId, Repr, Signature,
    SignatureId, Type, TypeKind,
};
use crate::target::{DataModel, FloatFormat, Target};

struct Entry {
    /// Typedef names are already looked through at the top level.
    kind: TypeKind,
    alias: Option<Box<Alias>>,
    pointer: Option<Type>,
    /// How many pointers, arrays and functions it is derived through.
    depth: u32,
}

pub struct Types {
    entries: Vec<Entry>,
    interned: FxHashMap<TypeKind, Type>,
    signatures: PrimaryMap<SignatureId, Signature>,
    pub records: PrimaryMap<RecordId, Record>,
    pub enums: PrimaryMap<EnumId, Enum>,
    char_is_signed: bool,
    pub model: &'static DataModel,
}

macro_rules! fixed_types {
    ($($index:literal $name:ident = $kind:expr;)*) => {
        impl Type {
            $(pub const $name: Self = Self::at($index);)*
        }
        const FIXED_KINDS: &[TypeKind] = &[$($kind),*];
    };
}

fixed_types! {
    0 ERROR = TypeKind::Error;
    1 VOID = TypeKind::Void;
    2 BOOL = TypeKind::Int(IntKind::Bool);
    3 CHAR = TypeKind::Int(IntKind::Char);
    4 SIGNED_CHAR = TypeKind::Int(IntKind::SignedChar);
    5 UNSIGNED_CHAR = TypeKind::Int(IntKind::UnsignedChar);
    6 SHORT = TypeKind::Int(IntKind::Short);
    7 UNSIGNED_SHORT = TypeKind::Int(IntKind::UnsignedShort);
    8 INT = TypeKind::Int(IntKind::Int);
    9 UNSIGNED_INT = TypeKind::Int(IntKind::UnsignedInt);
    10 LONG = TypeKind::Int(IntKind::Long);
    11 UNSIGNED_LONG = TypeKind::Int(IntKind::UnsignedLong);
    12 LONG_LONG = TypeKind::Int(IntKind::LongLong);
    13 UNSIGNED_LONG_LONG = TypeKind::Int(IntKind::UnsignedLongLong);
    14 INT128 = TypeKind::Int(IntKind::Int128);
    15 UNSIGNED_INT128 = TypeKind::Int(IntKind::UnsignedInt128);
    16 FLOAT = TypeKind::Float(FloatKind::Float);
    17 DOUBLE = TypeKind::Float(FloatKind::Double);
    18 LONG_DOUBLE = TypeKind::Float(FloatKind::LongDouble);
    19 NULL_POINTER = TypeKind::NullPointer;
    20 VOID_POINTER = TypeKind::Pointer(Type::VOID);
}

impl Type {
    pub const SIZE: Self = Self::UNSIGNED_LONG;
    pub const PTRDIFF: Self = Self::LONG;
}

const POINTER: IntRepr = IntRepr { bytes: 8, width: 64, signed: false };

impl Types {
    pub fn new(target: &Target) -> Self {
        let mut types = Self {
            entries: Vec::new(),
            interned: FxHashMap::default(),
            signatures: PrimaryMap::new(),
            records: PrimaryMap::new(),
            enums: PrimaryMap::new(),
            char_is_signed: target.char_is_signed,
            model: target.data_model(),
        };
        for &kind in FIXED_KINDS {
            types.intern(kind);
        }
        types.entries[Type::VOID.index()].pointer = Some(Type::VOID_POINTER);
        types
    }

    fn push(&mut self, kind: TypeKind, alias: Option<Box<Alias>>) -> Type {
        let depth = match kind {
            TypeKind::Pointer(inner) | TypeKind::Array(inner, _) => self.depth(inner) + 1,
            TypeKind::Function(id) => self.depth(self.signatures[id].result) + 1,
            _ => 0,
        };
        self.entries.push(Entry { kind, alias, pointer: None, depth });
        Type::at(self.entries.len() - 1)
    }

    pub fn intern(&mut self, kind: TypeKind) -> Type {
        if let Some(&ty) = self.interned.get(&kind) {
            return ty;
        }
        let ty = self.push(kind, None);
        self.interned.insert(kind, ty);
        ty
    }

    pub fn pointer_to(&mut self, pointee: Type) -> Type {
        if pointee != pointee.unqualified() {
            return self.intern(TypeKind::Pointer(pointee));
        }
        if let Some(pointer) = self.entries[pointee.index()].pointer {
            return pointer;
        }
        let pointer = self.push(TypeKind::Pointer(pointee), None);
        self.entries[pointee.index()].pointer = Some(pointer);
        pointer
    }

    pub fn array_of(&mut self, element: Type, length: ArrayLength) -> Type {
        self.intern(TypeKind::Array(element.unqualified(), length)).with(element.qualifiers())
    }

    pub fn function(&mut self, signature: Signature) -> Type {
        let id = self.signatures.push(signature);
        self.push(TypeKind::Function(id), None)
    }

    pub fn add_alias(&mut self, mut alias: Alias) -> Type {
        if let Some(beneath) = self.alias(alias.underlying) {
            alias.align = alias.align.or(beneath.align);
            alias.may_alias |= beneath.may_alias;
        }
        self.push(self.kind(alias.underlying), Some(Box::new(alias))).with(alias.underlying.qualifiers())
    }

    pub fn kind(&self, ty: Type) -> TypeKind {
        self.entries[ty.index()].kind
    }

    pub fn depth(&self, ty: Type) -> u32 {
        self.entries[ty.index()].depth
    }

    pub fn alias(&self, ty: Type) -> Option<&Alias> {
        self.entries[ty.index()].alias.as_deref()
    }

    pub fn pointee(&self, ty: Type) -> Option<Type> {
        match self.kind(ty) {
            TypeKind::Pointer(pointee) => Some(pointee),
            _ => None,
        }
    }

    /// The qualified element type and the length, if `ty` is an array.
    pub fn array(&self, ty: Type) -> Option<(Type, ArrayLength)> {
        match self.kind(ty) {
            TypeKind::Array(element, length) => Some((element.with(ty.qualifiers()), length)),
            _ => None,
        }
    }

    pub fn signature(&self, ty: Type) -> Option<&Signature> {
        match self.kind(ty) {
            TypeKind::Function(id) => Some(&self.signatures[id]),
            _ => None,
        }
    }

    pub fn record(&self, ty: Type) -> Option<&Record> {
        match self.kind(ty) {
            TypeKind::Record(id) => Some(&self.records[id]),
            _ => None,
        }
    }

    /// Empty unless `ty` is a complete structure or union.
    pub fn fields(&self, ty: Type) -> &[Field] {
        self.record(ty).and_then(|record| record.layout.as_ref()).map_or(&[], |layout| &layout.fields)
    }

    pub fn float_format(&self, kind: FloatKind) -> FloatFormat {
        match kind {
            FloatKind::Float | FloatKind::Float32 => FloatFormat::Single,
            FloatKind::Double | FloatKind::Float64 | FloatKind::Float32x => FloatFormat::Double,
            FloatKind::LongDouble | FloatKind::Float64x => self.model.long_double,
            FloatKind::Float128 => FloatFormat::Quad,
        }
    }

    pub fn int_kind_repr(&self, kind: IntKind) -> IntRepr {
        let (width, signed): (u8, bool) = match kind {
            IntKind::Bool => (1, false),
            IntKind::Char => (8, self.char_is_signed),
            IntKind::SignedChar => (8, true),
            IntKind::UnsignedChar => (8, false),
            IntKind::Short => (16, true),
            IntKind::UnsignedShort => (16, false),
            IntKind::Int => (32, true),
            IntKind::UnsignedInt => (32, false),
            IntKind::Long | IntKind::LongLong => (64, true),
            IntKind::UnsignedLong | IntKind::UnsignedLongLong => (64, false),
            IntKind::Int128 => (128, true),
            IntKind::UnsignedInt128 => (128, false),
            IntKind::BitInt(width) => (width, true),
            IntKind::UnsignedBitInt(width) => (width, false),
        };
        IntRepr { bytes: width.div_ceil(8).next_power_of_two(), width, signed }
    }

    /// The integer kind of `ty`, or the one beneath an enumeration.
    pub fn int_kind(&self, ty: Type) -> Option<IntKind> {
        match self.kind(ty) {
            TypeKind::Int(kind) => Some(kind),
            TypeKind::Enum(id) => Some(self.enums[id].underlying.unwrap_or(IntKind::UnsignedInt)),
            _ => None,
        }
    }

    /// For integers, `_Bool`, enumerations and pointers.
    pub fn int_repr(&self, ty: Type) -> Option<IntRepr> {
        match self.kind(ty) {
            TypeKind::Pointer(_) | TypeKind::NullPointer => Some(POINTER),
            _ => self.int_kind(ty).map(|kind| self.int_kind_repr(kind)),
        }
    }

    pub fn repr(&self, ty: Type) -> Repr {
        match self.kind(ty) {
            TypeKind::Error | TypeKind::Void | TypeKind::Function(_) => Repr::Void,
            TypeKind::Int(_) | TypeKind::Enum(_) => match self.int_kind(ty) {
                Some(IntKind::Bool) | None => Repr::Bool,
                Some(kind) => Repr::Int(self.int_kind_repr(kind)),
            },
            TypeKind::Pointer(_) | TypeKind::NullPointer => Repr::Int(POINTER),
            TypeKind::Float(kind) => Repr::Float(self.float_format(kind)),
            TypeKind::Complex(part) => Repr::Complex(part),
            TypeKind::Vector(element, lanes) => Repr::Vector(element, lanes),
            TypeKind::Array(..) | TypeKind::Record(_) => Repr::Aggregate,
        }
    }

    /// `None` for incomplete types and variable-length arrays. As in GNU C, `void` and functions have size 1.
    pub fn size_of(&self, ty: Type) -> Option<u64> {
        Some(match self.kind(ty) {
            TypeKind::Error | TypeKind::Void | TypeKind::Function(_) => 1,
            TypeKind::Int(kind) => self.int_kind_repr(kind).bytes.into(),
            TypeKind::Enum(id) => self.int_kind_repr(self.enums[id].underlying?).bytes.into(),
            TypeKind::Float(kind) => self.float_format(kind).bytes(),
            TypeKind::Complex(part) => 2 * self.size_of(part)?,
            TypeKind::Pointer(_) | TypeKind::NullPointer => POINTER.bytes.into(),
            TypeKind::Array(element, ArrayLength::Fixed(length)) => self.size_of(element)?.saturating_mul(length),
            TypeKind::Array(..) => return None,
            TypeKind::Vector(element, lanes) => self.size_of(element)? * u64::from(lanes),
            TypeKind::Record(id) => self.records[id].layout.as_ref()?.size,
        })
    }

    pub fn align_of(&self, ty: Type) -> u64 {
        if let Some(align) = self.alias(ty).and_then(|alias| alias.align) {
            return align;
        }
        let natural = match self.kind(ty) {
            TypeKind::Array(element, _) => return self.align_of(element),
            TypeKind::Complex(part) => self.align_of(part),
            TypeKind::Record(id) => self.records[id].layout.as_ref().map_or(1, |layout| layout.align),
            TypeKind::Vector(..) => self.size_of(ty).unwrap_or(1).min(self.model.largest_vector_align),
            TypeKind::Int(IntKind::BitInt(65..) | IntKind::UnsignedBitInt(65..)) => self.model.wide_bit_int_align,
            _ => self.size_of(ty).unwrap_or(1),
        };
        match self.size_of(ty) {
            Some(size @ (2 | 4 | 8 | 16)) if ty.is_atomic() => natural.max(size),
            _ => natural,
        }
    }
}
