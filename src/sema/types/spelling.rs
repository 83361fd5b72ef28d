//! Types written out as C declares them, keeping the typedef names that the user wrote.

use super::{Arity, ArrayLength, CallingConvention, FloatKind, IntKind, Qualifiers, RecordKind, Type, TypeKind, Types};
use crate::source::{Interner, Symbol};

impl Types {
    pub fn spell(&self, ty: Type, names: &Interner) -> String {
        self.spell_declaration(ty, "", names)
    }

    /// The declaration of `name` with this type, built outwards from the name.
    pub fn spell_declaration(&self, mut ty: Type, name: &str, names: &Interner) -> String {
        let mut declarator = name.to_owned();
        let base = loop {
            if let Some(alias) = self.alias(ty)
                && let Some(name) = alias.name
            {
                ty = ty.unqualified().with(ty.qualifiers().without(alias.underlying.qualifiers()));
                break names.text(name).into_owned();
            }
            if (self.is_array(ty) || self.is_function(ty)) && declarator.starts_with('*') {
                declarator = format!("({declarator})");
            }
            match self.kind(ty) {
                TypeKind::Pointer(pointee) => {
                    declarator = format!("*{}{declarator}", ty.qualifiers().prefix()).trim_end().to_owned();
                    ty = pointee;
                }
                TypeKind::Array(element, length) => {
                    declarator += &match length {
                        ArrayLength::Unknown => "[]".to_owned(),
                        ArrayLength::Fixed(count) => format!("[{count}]"),
                        ArrayLength::Variable(_) => "[*]".to_owned(),
                    };
                    ty = element.with(ty.qualifiers());
                }
                _ => match self.signature(ty) {
                    Some(signature) => {
                        let mut parameters: Vec<_> =
                            signature.parameters.iter().map(|&ty| self.spell(ty, names)).collect();
                        match signature.arity {
                            Arity::Variadic => parameters.push("...".to_owned()),
                            Arity::Fixed if parameters.is_empty() => parameters.push("void".to_owned()),
                            _ => {}
                        }
                        declarator += &format!("({})", parameters.join(", "));
                        if signature.convention == CallingConvention::Microsoft {
                            declarator += " __attribute__((ms_abi))";
                        }
                        ty = signature.result;
                    }
                    None => break self.spell_base(ty, names),
                },
            }
        };
        let gap = if declarator.is_empty() || declarator.starts_with('[') { "" } else { " " };
        format!("{}{base}{gap}{declarator}", ty.qualifiers().prefix())
    }

    fn spell_base(&self, ty: Type, names: &Interner) -> String {
        let tagged = |keyword: &str, tag: Option<Symbol>| {
            format!("{keyword} {}", tag.map_or("<anonymous>".into(), |tag| names.text(tag)))
        };
        match self.kind(ty) {
            TypeKind::Void => "void".to_owned(),
            TypeKind::NullPointer => "nullptr_t".to_owned(),
            TypeKind::Int(kind) => kind.spelling(),
            TypeKind::Float(kind) => kind.spelling().to_owned(),
            TypeKind::Complex(part) => format!("{} _Complex", self.spell(part, names)),
            TypeKind::Vector(element, lanes) => format!("__vector({lanes}) {}", self.spell(element, names)),
            TypeKind::Record(id) => tagged(self.records[id].kind.keyword(), self.records[id].tag),
            TypeKind::Enum(id) => tagged("enum", self.enums[id].tag),
            TypeKind::Error | TypeKind::Pointer(_) | TypeKind::Array(..) | TypeKind::Function(_) => "?".to_owned(),
        }
    }
}

impl Qualifiers {
    /// Each keyword, followed by a space.
    pub fn prefix(self) -> String {
        [
            (Self::CONST, "const "),
            (Self::VOLATILE, "volatile "),
            (Self::RESTRICT, "restrict "),
            (Self::ATOMIC, "_Atomic "),
        ]
        .into_iter()
        .filter_map(|(qualifier, keyword)| self.contains(qualifier).then_some(keyword))
        .collect()
    }
}

impl RecordKind {
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Struct => "struct",
            Self::Union => "union",
        }
    }
}

impl IntKind {
    pub fn spelling(self) -> String {
        let keywords = match self {
            Self::Bool => "_Bool",
            Self::Char => "char",
            Self::SignedChar => "signed char",
            Self::UnsignedChar => "unsigned char",
            Self::Short => "short",
            Self::UnsignedShort => "unsigned short",
            Self::Int => "int",
            Self::UnsignedInt => "unsigned int",
            Self::Long => "long",
            Self::UnsignedLong => "unsigned long",
            Self::LongLong => "long long",
            Self::UnsignedLongLong => "unsigned long long",
            Self::Int128 => "__int128",
            Self::UnsignedInt128 => "unsigned __int128",
            Self::BitInt(width) => return format!("_BitInt({width})"),
            Self::UnsignedBitInt(width) => return format!("unsigned _BitInt({width})"),
        };
        keywords.to_owned()
    }
}

impl FloatKind {
    pub fn spelling(self) -> &'static str {
        match self {
            Self::Float => "float",
            Self::Double => "double",
            Self::LongDouble => "long double",
            Self::Float32 => "_Float32",
            Self::Float64 => "_Float64",
            Self::Float128 => "_Float128",
            Self::Float32x => "_Float32x",
            Self::Float64x => "_Float64x",
        }
    }
}
