//! The type of argument that a conversion directive needs, and the directive that an argument needs.

use super::Family;
use super::directive::{Directive, Length};
use crate::sema::context::Context;
use crate::sema::types::{FloatKind, IntKind, Type, TypeKind};

pub enum Need {
    Nothing,
    Argument(Type),
    /// There is no such conversion.
    Unknown,
}

pub fn need(cx: &mut Context, directive: &Directive, letter: u8, family: Family) -> Need {
    use Length::*;
    let is_scan = family == Family::Scan;
    let is_stored = is_scan || letter == b'n';
    let wide = if cx.unit.target.data_model().wchar_is_signed { Type::INT } else { Type::UNSIGNED_INT };
    let mut ty = match (letter, directive.length) {
        (b'%', _) => return Need::Nothing,
        (b'm', _) if !is_scan => return Need::Nothing,
        (b'd' | b'i' | b'n' | b'u' | b'o' | b'x' | b'X' | b'b' | b'B', length) => {
            let kind = match length {
                Char if is_stored => IntKind::SignedChar,
                Short if is_stored => IntKind::Short,
                Plain | Char | Short => IntKind::Int,
                Long | Word => IntKind::Long,
                LongLong | LongDouble => IntKind::LongLong,
            };
            cx.types.intern(TypeKind::Int(if b"din".contains(&letter) { kind } else { kind.to_unsigned() }))
        }
        (_, length) if b"aefg".contains(&letter.to_ascii_lowercase()) => match length {
            Plain if is_scan => Type::FLOAT,
            Plain | Long => Type::DOUBLE,
            LongDouble | LongLong => Type::LONG_DOUBLE,
            _ => return Need::Unknown,
        },
        (b'c' | b'C', Plain | Long) if !is_scan => Type::INT,
        (b'c' | b's' | b'[', Plain) if is_scan || letter == b's' => Type::CHAR,
        (b'c' | b's' | b'[', Long) | (b'C' | b'S', Plain) if is_scan || letter != b'[' => wide,
        (b'p', Plain) => Type::VOID_POINTER,
        _ => return Need::Unknown,
    };
    if directive.is_suppressed {
        return Need::Nothing;
    }
    if directive.allocates {
        ty = cx.types.pointer_to(ty);
    }
    Need::Argument(if is_stored || b"sS".contains(&letter) { cx.types.pointer_to(ty) } else { ty })
}

/// Whether an argument of the promoted type `given` will do. Signedness and qualifiers do not count.
pub fn suits(cx: &Context, given: Type, needed: Type) -> bool {
    let types = &cx.types;
    match (types.kind(given), types.kind(needed)) {
        (TypeKind::NullPointer, TypeKind::Pointer(_)) => true,
        (TypeKind::Pointer(given), TypeKind::Pointer(needed)) => {
            types.is_void(given) || types.is_void(needed) || suits(cx, given, needed)
        }
        (TypeKind::Float(a), TypeKind::Float(b)) => types.float_format(a) == types.float_format(b),
        _ => match (types.int_kind(given), types.int_kind(needed)) {
            // Which is also what a wide bit-field is.
            (Some(a), Some(_)) if a.is_bit_precise() => types.size_of(given) == types.size_of(needed),
            (Some(a), Some(b)) => a.to_unsigned() == b.to_unsigned(),
            _ => false,
        },
    }
}

/// The length and letter that print or scan an argument of type `ty`, keeping `letter` if that can be done.
pub fn spelling_for(cx: &Context, ty: Type, letter: u8, family: Family) -> Option<String> {
    let types = &cx.types;
    let is_scan = family == Family::Scan;
    let value = if is_scan { types.pointee(ty)? } else { ty };
    let keep_or = |kept: &[u8], other: char| if kept.contains(&letter) { char::from(letter) } else { other };
    let (length, letter) = match (types.kind(value), types.int_kind(value)) {
        (TypeKind::Pointer(_), _) if is_scan => return None,
        (TypeKind::Pointer(pointee), _) => ("", if types.is_character(pointee) { 's' } else { 'p' }),
        (TypeKind::Float(FloatKind::Double), _) if is_scan => ("l", keep_or(b"aegAEFG", 'f')),
        (TypeKind::Float(FloatKind::Float | FloatKind::Double), _) => ("", keep_or(b"aegAEFG", 'f')),
        (TypeKind::Float(FloatKind::LongDouble), _) => ("L", keep_or(b"aegAEFG", 'f')),
        (_, Some(IntKind::Char)) if !is_scan || letter != b'd' => ("", 'c'),
        (_, Some(kind)) => {
            let is_size = types.alias(value).and_then(|alias| alias.name).is_some_and(|name| cx.name(name) == "size_t");
            let length = match kind.to_unsigned() {
                _ if is_size => "z",
                IntKind::UnsignedChar if is_scan => "hh",
                IntKind::UnsignedShort if is_scan => "h",
                IntKind::Bool if !is_scan => "",
                IntKind::UnsignedChar | IntKind::UnsignedShort | IntKind::UnsignedInt => "",
                IntKind::UnsignedLong => "l",
                IntKind::UnsignedLongLong => "ll",
                _ => return None,
            };
            (length, keep_or(b"oxX", if types.is_signed(value) { 'd' } else { 'u' }))
        }
        _ => return None,
    };
    Some(format!("{length}{letter}"))
}
