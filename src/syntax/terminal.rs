//! The grammar's terminals.

use super::tree::{BinaryOp, RecordKind, RunId, UnaryOp};
use crate::source::Symbol;

/// A token's place in the stream. One that may open a scope carries its own, to close the scope by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tick(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Terminal {
    Name(Symbol),
    TypedefName(Symbol),
    Number(Symbol),
    Character(Symbol),
    String(Symbol),
    /// Integers between commas, from `#embed`.
    Embedded(RunId),
    Boolean(bool),
    /// A keyword that is a type specifier by itself, such as `int`.
    TypeKeyword(Symbol),
    Qualifier(Symbol),
    /// A storage class other than `static`, or a function specifier.
    Specifier(Symbol),
    Static(Symbol),
    Record(RecordKind),
    /// The operators that are only ever unary, and those that are only ever binary.
    Prefix(UnaryOp),
    Infix(BinaryOp),
    CompoundAssign(BinaryOp),
    /// `_Atomic` before `(`.
    AtomicSpecifier,
    /// The `:` before an enumeration's underlying type.
    EnumColon,
    /// `[[`.
    OpenAttribute,
    /// No text: makes the parser finish a statement, and so end its scope, before a name is classified.
    Settle,
    /// No text: stands for a statement that has been cut out after an error.
    Cut,
    /// What is no token of C.
    Invalid,
    OpenParen(Tick),
    CloseParen,
    OpenBracket,
    CloseBracket,
    OpenBrace(Tick),
    /// With the `#pragma pack` limit in force.
    CloseBrace(Option<u8>),
    Dot,
    Arrow,
    Ellipsis,
    Comma,
    Semicolon,
    Colon,
    Question,
    Assign,
    Plus,
    Minus,
    Star,
    Ampersand,
    AndAnd,
    PlusPlus,
    MinusMinus,
    Alignas,
    Alignof,
    Asm,
    Attribute,
    BitInt,
    Break,
    Case,
    Continue,
    ConvertVector,
    Default,
    Do(Tick),
    Else,
    Enum,
    For(Tick),
    Generic,
    Goto,
    If,
    Label,
    Nullptr,
    Offsetof,
    Return,
    Sizeof,
    StaticAssert,
    Switch,
    Typeof,
    TypeofUnqual,
    TypesCompatible,
    VaArg,
    While,
}
