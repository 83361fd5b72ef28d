//! Preprocessing tokens.

use std::ops::{BitAnd, BitOr, BitOrAssign};

use cranelift_entity::packed_option::ReservedValue;

use crate::source::{Interner, Span, Symbol};

macro_rules! kinds {
    ($($(#[$doc:meta])* $other:ident,)* ; $($punctuator:ident $spelling:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u16)]
        pub enum Kind {
            $($(#[$doc])* $other,)*
            $($punctuator,)*
        }

        impl Kind {
            /// In the order of their numbers.
            const ALL: &[Self] = &[$(Self::$other,)* $(Self::$punctuator,)*];

            /// How a punctuator is written; empty for other kinds.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(Self::$punctuator => $spelling,)*
                    _ => "",
                }
            }
        }
    };
}

kinds! {
    Name,
    Number,
    Character,
    String,
    /// A character that begins no token.
    Stray,
    /// A quote with no partner, and the rest of its line.
    Unterminated,
    /// The end of a file, a directive or a macro argument.
    End,
    /// In a macro's body: the parameter with this number.
    Parameter,
    /// In a macro's body: `__VA_OPT__`, whose contents are this number of following tokens.
    VaOpt,
    /// What an empty argument leaves for `##` (C17 6.10.3.3p2).
    Placemarker,
    /// Ends the expansion of the macro with this number.
    EndOfMacro,
    /// From `#embed`: the run of bytes with this number, as integers between commas. A comma stands on each side.
    Embedded,
    ;
    OpenParen "(" CloseParen ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
    Dot "." Arrow "->" Ellipsis "..." Comma "," Semicolon ";" Colon ":" Question "?" Hash "#" HashHash "##"
    Plus "+" Minus "-" Star "*" Slash "/" Percent "%" PlusPlus "++" MinusMinus "--"
    Ampersand "&" Bar "|" Caret "^" Tilde "~" ShiftLeft "<<" ShiftRight ">>"
    Bang "!" AndAnd "&&" OrOr "||"
    Less "<" LessEqual "<=" Greater ">" GreaterEqual ">=" EqualEqual "==" BangEqual "!="
    Assign "=" PlusAssign "+=" MinusAssign "-=" StarAssign "*=" SlashAssign "/=" PercentAssign "%="
    AmpersandAssign "&=" BarAssign "|=" CaretAssign "^=" ShiftLeftAssign "<<=" ShiftRightAssign ">>="
}

impl Kind {
    /// Whether tokens of this kind have their spelling in [`Token::symbol`].
    pub fn has_symbol(self) -> bool {
        matches!(self, Self::Name | Self::Number | Self::Character | Self::String | Self::Stray | Self::Unterminated)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u16);

impl Flags {
    pub const NONE: Self = Self(0);
    /// Blanks, a comment or a line end came before.
    pub const SPACE: Self = Self(1);
    pub const LINE_START: Self = Self(2);
    /// Both of the flags that say what came before.
    pub const SPACING: Self = Self(3);
    pub const DIGRAPH: Self = Self(4);
    /// A macro's name met during its own expansion, never to be replaced (C17 6.10.3.4p2).
    pub const NO_EXPAND: Self = Self(8);
    /// In a macro's body: `#` came before.
    pub const STRINGIFY: Self = Self(16);
    /// In a macro's body: `##` comes after.
    pub const PASTE: Self = Self(32);
    /// A space came before this very token. Unlike [`Self::SPACE`], it is never taken over from a name that is replaced.
    pub const OWN_SPACE: Self = Self(64);

    /// Whether any of `other` is set.
    pub fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

impl BitAnd for Flags {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }
}

/// A token as two words, which a call passes in registers. Passed through memory, a token is written field by field and
/// read whole, and the processor stalls.
#[derive(Clone, Copy)]
pub struct PackedToken(u64, u64);

impl PackedToken {
    #[inline(always)]
    pub fn unpack(self) -> Token {
        let Self(head, span) = self;
        Token {
            kind: Kind::ALL[usize::from(head as u16)],
            flags: Flags((head >> 16) as u16),
            symbol: Symbol::from_bits((head >> 32) as u32),
            span: Span { start: span as u32, end: (span >> 32) as u32 },
        }
    }
}

/// It has no padding, so that the optimiser keeps its fields apart.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub kind: Kind,
    pub flags: Flags,
    pub symbol: Symbol,
    pub span: Span,
}

impl Token {
    /// A token of a kind that has no symbol.
    pub fn plain(kind: Kind, span: Span) -> Self {
        Self { kind, flags: Flags::NONE, symbol: Symbol::reserved_value(), span }
    }

    pub fn spelled(kind: Kind, symbol: Symbol, span: Span) -> Self {
        Self { kind, flags: Flags::NONE, symbol, span }
    }

    /// A token of one of the kinds that carry a number in place of a symbol.
    pub fn numbered(kind: Kind, number: usize, span: Span) -> Self {
        Self::spelled(kind, Symbol::from_u32(number as u32), span)
    }

    #[inline(always)]
    pub fn pack(self) -> PackedToken {
        let head = self.kind as u64 | u64::from(self.flags.0) << 16 | u64::from(self.symbol.as_bits()) << 32;
        PackedToken(head, u64::from(self.span.start) | u64::from(self.span.end) << 32)
    }

    pub fn number(self) -> usize {
        self.symbol.as_u32() as usize
    }

    pub fn spelling(self, names: &Interner) -> &[u8] {
        match self.kind {
            kind if kind.has_symbol() => names.bytes(self.symbol),
            kind if !self.flags.has(Flags::DIGRAPH) => kind.spelling().as_bytes(),
            Kind::OpenBracket => b"<:",
            Kind::CloseBracket => b":>",
            Kind::OpenBrace => b"<%",
            Kind::CloseBrace => b"%>",
            Kind::Hash => b"%:",
            _ => b"%:%:",
        }
    }

    /// The spelling in quotes and cut to a readable length, for a message.
    pub fn quoted(self, names: &Interner) -> String {
        let text = String::from_utf8_lossy(self.spelling(names));
        match text.char_indices().nth(40) {
            Some((cut, _)) => format!("'{}...'", &text[..cut]),
            None if self.kind == Kind::End => "the end of the line".into(),
            None if self.kind == Kind::Embedded => "the bytes of #embed".into(),
            None if matches!(self.kind, Kind::String | Kind::Character) => text.into(),
            None => format!("'{text}'"),
        }
    }
}
