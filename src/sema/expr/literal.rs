//! The types and values of numbers, characters and strings (C17 6.4.4, 6.4.5).

use crate::diagnostics::{Diagnostic, codes};
use crate::dialect::Standard;
use crate::lex::literal::{self, Encoding, FloatLiteral, FloatSuffix, IntegerLiteral, IntegerSuffix, Number};
use crate::sema::constant::{Float, address};
use crate::sema::context::Context;
use crate::sema::declare::anonymous_object;
use crate::sema::program::{Definition, ExprId, StaticData};
use crate::sema::types::{ArrayLength, FloatKind, IntKind, Type, TypeKind};
use crate::sema::{node, suggest};
use crate::source::{Span, Symbol};
use crate::syntax::tree::{RunId, Strings, Word};

pub fn number(cx: &mut Context, spelling: Symbol, span: Span) -> ExprId {
    let (value, is_imaginary) = match literal::number(cx.unit.names.bytes(spelling)) {
        Ok(Number::Integer(literal)) => (integer(cx, &literal, span), literal.imaginary),
        Ok(Number::Float(literal)) => (float(cx, &literal, span), literal.imaginary),
        Err(error) => return node::fail(cx, span, error.into_diagnostic(span)),
    };
    if !is_imaginary || cx.is_error(value) {
        return value;
    }
    let real = node::zero(cx, cx.ty(value), span);
    node::complex(cx, real, value, span)
}

fn integer(cx: &mut Context, literal: &IntegerLiteral, span: Span) -> ExprId {
    const LADDER: [Type; 6] =
        [Type::INT, Type::UNSIGNED_INT, Type::LONG, Type::UNSIGNED_LONG, Type::LONG_LONG, Type::UNSIGNED_LONG_LONG];
    let bits = (u128::BITS - literal.value.leading_zeros()) as u8;
    let first = match literal.size {
        IntegerSuffix::None => 0,
        IntegerSuffix::Long => 2,
        IntegerSuffix::LongLong => 4,
        IntegerSuffix::BitInt if bits == 128 && !literal.unsigned => LADDER.len(),
        IntegerSuffix::BitInt => {
            let kind = IntKind::bit_precise(bits.max(1) + u8::from(!literal.unsigned), !literal.unsigned);
            let ty = cx.types.intern(TypeKind::Int(kind));
            return node::int(cx, literal.value as i128, ty, span);
        }
    };
    let suits = |ty: &&Type| {
        cx.types.int_repr(**ty).is_some_and(|repr| {
            let is_allowed = if repr.signed { !literal.unsigned } else { literal.unsigned || !literal.decimal };
            is_allowed && bits + u8::from(repr.signed) <= repr.width
        })
    };
    let ty = match LADDER[first..].iter().find(suits) {
        Some(&ty) => ty,
        None if bits == 64 => {
            cx.diagnose(
                codes::IMPLICITLY_UNSIGNED,
                span,
                "this constant is too large for 'long long'; add the suffix 'u'",
            );
            if cx.standard() == Standard::C89 { Type::UNSIGNED_LONG } else { Type::INT128 }
        }
        None => {
            return node::error(cx, codes::CONSTANT_TOO_LARGE, span, "this constant is too large for any integer type");
        }
    };
    node::int(cx, literal.value as i128, ty, span)
}

fn float(cx: &mut Context, literal: &FloatLiteral, span: Span) -> ExprId {
    let kind = match literal.suffix {
        FloatSuffix::None => FloatKind::Double,
        FloatSuffix::Float => FloatKind::Float,
        FloatSuffix::Long => FloatKind::LongDouble,
        FloatSuffix::F32 => FloatKind::Float32,
        FloatSuffix::F64 => FloatKind::Float64,
        FloatSuffix::F128 => FloatKind::Float128,
        FloatSuffix::F32x => FloatKind::Float32x,
        FloatSuffix::F64x => FloatKind::Float64x,
    };
    let ty = cx.types.intern(TypeKind::Float(kind));
    let Some(value) = Float::parse(&literal.text, cx.types.float_format(kind)) else {
        return node::error(cx, codes::CONSTANT_TOO_LARGE, span, "this floating constant cannot be represented");
    };
    if !value.is_finite() {
        cx.diagnose(codes::CONSTANT_OVERFLOW, span, format!("this constant is too large for {}", cx.show(ty)));
    }
    node::float(cx, value, ty, span)
}

/// Integers from `#embed` as the operands of commas, of which only the last has a value that counts.
pub fn last_embedded(cx: &mut Context, run: RunId, span: Span) -> ExprId {
    let last = cx.tree.runs[run].bytes().last().copied().unwrap_or_default();
    node::int(cx, last.into(), Type::INT, span)
}

fn unit_type(cx: &Context, encoding: Encoding) -> Type {
    match encoding {
        Encoding::Utf8 if cx.standard() >= Standard::C23 => Type::UNSIGNED_CHAR,
        Encoding::Plain | Encoding::Utf8 => Type::CHAR,
        Encoding::Utf16 => Type::UNSIGNED_SHORT,
        Encoding::Wide if cx.unit.target.data_model().wchar_is_signed => Type::INT,
        Encoding::Utf32 | Encoding::Wide => Type::UNSIGNED_INT,
    }
}

/// Appends the code units of one literal, unless it is malformed.
fn decode(cx: &mut Context, word: Word, encoding: Encoding, units: &mut Vec<u32>) -> Option<()> {
    let mut problems = Vec::new();
    let outcome = literal::decode(cx.unit.names.bytes(word.symbol), encoding, units, &mut problems);
    let is_sound = outcome.is_ok();
    for problem in problems.into_iter().chain(outcome.err()) {
        cx.report(problem.into_diagnostic(word.span));
    }
    is_sound.then_some(())
}

pub fn character(cx: &mut Context, spelling: Symbol, span: Span) -> ExprId {
    let encoding = literal::encoding(cx.unit.names.bytes(spelling));
    let mut units = Vec::new();
    let (Some(()), Some(&last)) = (decode(cx, Word { symbol: spelling, span }, encoding, &mut units), units.last())
    else {
        return node::poison(cx, span);
    };
    if units.len() > 1 {
        let message = "this character constant holds several characters";
        cx.report(suggest::other_quotes(cx, Diagnostic::new(codes::MULTICHARACTER, span, message), span));
        if encoding == Encoding::Plain {
            let packed = units.iter().fold(0u32, |packed, &byte| packed << 8 | byte);
            return node::int(cx, packed.into(), Type::INT, span);
        }
    }
    let unit = node::int(cx, last.into(), unit_type(cx, encoding), span);
    if encoding == Encoding::Plain { node::convert(cx, unit, Type::INT) } else { unit }
}

/// Adjacent string literals, joined.
pub struct Text {
    pub element: Type,
    /// Without the terminator.
    pub units: Vec<u32>,
}

pub fn text(cx: &mut Context, strings: Strings) -> Option<Text> {
    let words = &cx.tree.words[strings];
    let mut encoding = Encoding::Plain;
    for word in words {
        match literal::encoding(cx.unit.names.bytes(word.symbol)) {
            Encoding::Plain => {}
            own if encoding == Encoding::Plain || encoding == own => encoding = own,
            _ => {
                cx.diagnose(
                    codes::MIXED_STRINGS,
                    word.span,
                    "this string's prefix differs from that of the one before",
                );
                return None;
            }
        }
    }
    let mut units = Vec::new();
    words.iter().try_for_each(|&word| decode(cx, word, encoding, &mut units))?;
    Some(Text { element: unit_type(cx, encoding), units })
}

/// The bytes of a string that is not an expression, such as a message or an `asm` template.
pub fn plain_text(cx: &mut Context, strings: Strings) -> Vec<u8> {
    text(cx, strings).map_or(Vec::new(), |text| text.units.iter().map(|&unit| unit as u8).collect())
}

/// A string that names something in the object file.
pub fn symbol_name(cx: &mut Context, strings: Strings) -> Option<Symbol> {
    let bytes = plain_text(cx, strings);
    if bytes.is_empty() || bytes.contains(&0) || str::from_utf8(&bytes).is_err() {
        let span = cx.tree.words[strings][0].span;
        cx.diagnose(codes::INVALID_ATTRIBUTE, span, "a name must be text, with at least one character and no nulls");
        return None;
    }
    Some(cx.unit.names.intern(&bytes))
}

pub fn string(cx: &mut Context, strings: Strings, span: Span) -> ExprId {
    match text(cx, strings) {
        Some(text) => array(cx, &text, text.units.len() + 1, span),
        None => node::poison(cx, span),
    }
}

/// A read-only array place of `length` elements that begins with `text`.
pub fn array(cx: &mut Context, text: &Text, length: usize, span: Span) -> ExprId {
    let width = cx.types.size_of(text.element).unwrap_or(1) as usize;
    let mut bytes = Vec::with_capacity(length * width);
    for unit in text.units.iter().take(length) {
        bytes.extend(unit.to_le_bytes().into_iter().take(width));
    }
    let ty = cx.types.array_of(text.element, ArrayLength::Fixed(length as u64));
    let key = (ty, bytes);
    let id = cx.globals.strings.get(&key).copied().unwrap_or_else(|| {
        let data = StaticData {
            size: (length * width) as u64,
            bytes: key.1.clone(),
            relocations: Vec::new(),
            read_only: true,
        };
        let id = anonymous_object(cx, ty, data, span);
        cx.globals.strings.insert(key, id);
        id
    });
    node::global(cx, id, ty, span)
}

/// The place of a string that the compiler supplies.
pub fn generated(cx: &mut Context, bytes: &[u8], element: Type, span: Span) -> ExprId {
    let text = Text { element, units: bytes.iter().map(|&byte| byte.into()).collect() };
    array(cx, &text, bytes.len() + 1, span)
}

/// The text up to the terminator, if `pointer` is known to point into a literal.
pub fn contents<'c>(cx: &'c Context, pointer: ExprId) -> Option<&'c [u8]> {
    let address = address::of_value(cx, pointer)?;
    let global = &cx.globals.table[address.base?];
    let Definition::Object(data) = &global.definition else { return None };
    let rest = data.bytes.get(usize::try_from(address.offset).ok()?..)?;
    (global.name.is_none() && data.read_only && data.relocations.is_empty())
        .then(|| &rest[..memchr::memchr(0, rest).unwrap_or(rest.len())])
}
