//! The keywords of each dialect, as gcc has them.

use super::terminal::Terminal;
use super::tree::{BasicType, Qualifier, RecordKind, SpecifierKind, Storage, UnaryOp};
use crate::dialect::{Dialect, Standard};

#[derive(Clone, Copy)]
pub enum Keyword {
    Specifier(SpecifierKind),
    Plain(Terminal),
    Do,
    For,
    Extension,
}

/// Whether a spelling of [`KEYWORDS`] is one in `dialect`, and not left to the program.
pub fn is_reserved(spelling: &str, dialect: Dialect) -> bool {
    let (c99, c23) = (dialect.standard >= Standard::C99, dialect.standard >= Standard::C23);
    match spelling {
        "asm" => dialect.gnu,
        "typeof" => dialect.gnu || c23,
        "inline" => dialect.gnu || c99,
        "restrict" => c99,
        "alignas" | "alignof" | "bool" | "constexpr" | "false" | "nullptr" | "static_assert" | "thread_local"
        | "true" | "typeof_unqual" => c23,
        _ => true,
    }
}

pub fn keywords(dialect: Dialect) -> impl Iterator<Item = &'static str> {
    let all = KEYWORDS.iter().flat_map(|(spellings, _)| spellings.iter().copied());
    all.filter(move |spelling| is_reserved(spelling, dialect))
}

/// The basic types, qualifiers, storage classes and function specifiers of every dialect.
pub fn specifier_keywords() -> impl Iterator<Item = &'static str> {
    let specifiers = KEYWORDS.iter().filter(|(_, keyword)| matches!(keyword, Keyword::Specifier(_)));
    specifiers.flat_map(|(spellings, _)| spellings.iter().copied())
}

const fn basic(ty: BasicType) -> Keyword {
    Keyword::Specifier(SpecifierKind::Basic(ty))
}

const fn qualifier(qualifier: Qualifier) -> Keyword {
    Keyword::Specifier(SpecifierKind::Qualifier(qualifier))
}

const fn storage(storage: Storage) -> Keyword {
    Keyword::Specifier(SpecifierKind::Storage(storage))
}

/// Each keyword with all of its spellings.
pub static KEYWORDS: &[(&[&str], Keyword)] = &[
    (&["void"], basic(BasicType::Void)),
    (&["_Bool", "bool"], basic(BasicType::Bool)),
    (&["char"], basic(BasicType::Char)),
    (&["short"], basic(BasicType::Short)),
    (&["int"], basic(BasicType::Int)),
    (&["long"], basic(BasicType::Long)),
    (&["__int128", "__int128__"], basic(BasicType::Int128)),
    (&["signed", "__signed", "__signed__"], basic(BasicType::Signed)),
    (&["unsigned"], basic(BasicType::Unsigned)),
    (&["float"], basic(BasicType::Float)),
    (&["double"], basic(BasicType::Double)),
    (&["_Complex", "__complex", "__complex__"], basic(BasicType::Complex)),
    (&["_Float16"], basic(BasicType::Float16)),
    (&["_Float32"], basic(BasicType::Float32)),
    (&["_Float64"], basic(BasicType::Float64)),
    (&["_Float128", "__float128"], basic(BasicType::Float128)),
    (&["_Float32x"], basic(BasicType::Float32x)),
    (&["_Float64x", "__float80"], basic(BasicType::Float64x)),
    (&["_Decimal32", "_Decimal64", "_Decimal128"], basic(BasicType::Decimal)),
    (&["__builtin_va_list", "__builtin_sysv_va_list"], basic(BasicType::VaList)),
    (&["__builtin_ms_va_list"], basic(BasicType::MsVaList)),
    (&["__auto_type"], Keyword::Specifier(SpecifierKind::AutoType)),
    (&["const", "__const", "__const__"], qualifier(Qualifier::Const)),
    (&["volatile", "__volatile", "__volatile__"], qualifier(Qualifier::Volatile)),
    (&["restrict", "__restrict", "__restrict__"], qualifier(Qualifier::Restrict)),
    (&["_Atomic"], qualifier(Qualifier::Atomic)),
    (&["typedef"], storage(Storage::Typedef)),
    (&["extern"], storage(Storage::Extern)),
    (&["static"], storage(Storage::Static)),
    (&["auto"], storage(Storage::Auto)),
    (&["register"], storage(Storage::Register)),
    (&["_Thread_local", "thread_local", "__thread"], Keyword::Specifier(SpecifierKind::ThreadLocal)),
    (&["constexpr"], Keyword::Specifier(SpecifierKind::Constexpr)),
    (&["inline", "__inline", "__inline__"], Keyword::Specifier(SpecifierKind::Inline)),
    (&["_Noreturn"], Keyword::Specifier(SpecifierKind::Noreturn)),
    (&["struct"], Keyword::Plain(Terminal::Record(RecordKind::Struct))),
    (&["union"], Keyword::Plain(Terminal::Record(RecordKind::Union))),
    (&["enum"], Keyword::Plain(Terminal::Enum)),
    (&["typeof", "__typeof", "__typeof__"], Keyword::Plain(Terminal::Typeof)),
    (&["typeof_unqual", "__typeof_unqual", "__typeof_unqual__"], Keyword::Plain(Terminal::TypeofUnqual)),
    (&["_BitInt"], Keyword::Plain(Terminal::BitInt)),
    (&["_Alignas", "alignas"], Keyword::Plain(Terminal::Alignas)),
    (&["_Alignof", "alignof", "__alignof", "__alignof__"], Keyword::Plain(Terminal::Alignof)),
    (&["_Static_assert", "static_assert"], Keyword::Plain(Terminal::StaticAssert)),
    (&["_Generic"], Keyword::Plain(Terminal::Generic)),
    (&["asm", "__asm", "__asm__"], Keyword::Plain(Terminal::Asm)),
    (&["__attribute", "__attribute__"], Keyword::Plain(Terminal::Attribute)),
    (&["__extension__"], Keyword::Extension),
    (&["__label__"], Keyword::Plain(Terminal::Label)),
    (&["__real", "__real__"], Keyword::Plain(Terminal::Prefix(UnaryOp::Real))),
    (&["__imag", "__imag__"], Keyword::Plain(Terminal::Prefix(UnaryOp::Imaginary))),
    (&["__builtin_va_arg"], Keyword::Plain(Terminal::VaArg)),
    (&["__builtin_offsetof"], Keyword::Plain(Terminal::Offsetof)),
    (&["__builtin_types_compatible_p"], Keyword::Plain(Terminal::TypesCompatible)),
    (&["__builtin_convertvector"], Keyword::Plain(Terminal::ConvertVector)),
    (&["true"], Keyword::Plain(Terminal::Boolean(true))),
    (&["false"], Keyword::Plain(Terminal::Boolean(false))),
    (&["nullptr"], Keyword::Plain(Terminal::Nullptr)),
    (&["sizeof"], Keyword::Plain(Terminal::Sizeof)),
    (&["break"], Keyword::Plain(Terminal::Break)),
    (&["case"], Keyword::Plain(Terminal::Case)),
    (&["continue"], Keyword::Plain(Terminal::Continue)),
    (&["default"], Keyword::Plain(Terminal::Default)),
    (&["do"], Keyword::Do),
    (&["else"], Keyword::Plain(Terminal::Else)),
    (&["for"], Keyword::For),
    (&["goto"], Keyword::Plain(Terminal::Goto)),
    (&["if"], Keyword::Plain(Terminal::If)),
    (&["return"], Keyword::Plain(Terminal::Return)),
    (&["switch"], Keyword::Plain(Terminal::Switch)),
    (&["while"], Keyword::Plain(Terminal::While)),
];
