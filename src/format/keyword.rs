//! The keywords, sorted by what they mean for layout.

use rustc_hash::FxHashMap;

use crate::source::{Interner, Symbol};
use crate::syntax;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    /// A basic type, a qualifier or a storage class.
    Specifier,
    /// `struct` and `union`.
    Record,
    Enum,
    /// Part of a declaration, with parentheses of its own.
    Attribute,
    /// Written like a call.
    Operator,
    Generic,
    If,
    Else,
    Do,
    While,
    For,
    Switch,
    /// `case` and `default`.
    Case,
    Return,
    Jump,
}

const SPELLINGS: &[(Keyword, &str)] = &[
    (Keyword::Record, "struct union"),
    (Keyword::Enum, "enum"),
    (Keyword::Attribute, "__attribute__ __attribute __declspec _Alignas alignas _Atomic _BitInt"),
    (Keyword::Attribute, "typeof __typeof __typeof__ typeof_unqual __typeof_unqual__"),
    (Keyword::Operator, "sizeof _Alignof alignof __alignof __alignof__ _Static_assert static_assert"),
    (Keyword::Operator, "asm __asm __asm__"),
    (Keyword::Generic, "_Generic"),
    (Keyword::If, "if"),
    (Keyword::Else, "else"),
    (Keyword::Do, "do"),
    (Keyword::While, "while"),
    (Keyword::For, "for"),
    (Keyword::Switch, "switch"),
    (Keyword::Case, "case default"),
    (Keyword::Return, "return"),
    (Keyword::Jump, "goto break continue"),
];

impl Keyword {
    pub fn table(names: &mut Interner) -> FxHashMap<Symbol, Self> {
        let specifiers = syntax::specifier_keywords().map(|spelling| (spelling, Self::Specifier));
        let others = SPELLINGS.iter().flat_map(|&(keyword, words)| words.split(' ').map(move |word| (word, keyword)));
        specifiers.chain(others).map(|(spelling, keyword)| (names.intern(spelling.as_bytes()), keyword)).collect()
    }

    pub fn is_of_type(self) -> bool {
        matches!(self, Self::Specifier | Self::Record | Self::Enum | Self::Attribute)
    }

    /// Whether it is followed by a parenthesis and then a statement.
    pub fn has_header(self) -> bool {
        matches!(self, Self::If | Self::While | Self::For | Self::Switch)
    }

    pub fn begins_statement(self) -> bool {
        self.has_header() || matches!(self, Self::Else | Self::Do | Self::Case | Self::Return | Self::Jump)
    }
}
