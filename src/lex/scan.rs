//! The kind and length of one token (C17 6.4), in text that is taken to have no line splices.

use super::{Flags, Kind, Token, lookalike};
use crate::dialect::{Dialect, Standard};
use crate::source::{Interner, Span, Symbol};

/// The ways in which dialects split text differently.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    digraphs: bool,
    unicode_prefixes: bool,
    /// Digit separators and `u8'x'`.
    c23: bool,
    pub(super) line_comments: bool,
    /// Off in assembly, where `$NAME` is an immediate operand.
    pub dollar_starts_name: bool,
}

impl Rules {
    pub fn new(dialect: Dialect) -> Self {
        let after_c89 = dialect.standard > Standard::C89;
        Self {
            digraphs: dialect.gnu || after_c89,
            unicode_prefixes: dialect.standard >= Standard::C11 || dialect.gnu && after_c89,
            c23: dialect.standard >= Standard::C23,
            line_comments: dialect.gnu || after_c89,
            dollar_starts_name: true,
        }
    }
}

/// A table of the bytes that are letters, digits, `_` or `$`.
static IN_NAME: [bool; 256] = {
    let mut table = [false; 256];
    let mut byte = 0u8;
    while byte < 128 {
        table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$';
        byte += 1;
    }
    table
};

/// The byte at `at`, and a line end beyond the text.
#[inline(always)]
pub(super) fn byte_at(text: &[u8], at: usize) -> u8 {
    text.get(at).copied().unwrap_or(b'\n')
}

#[derive(Clone, Copy)]
pub(super) struct Scanned {
    pub kind: Kind,
    pub flags: Flags,
    /// A name that holds a universal character name.
    pub escaped: bool,
    pub end: usize,
}

impl Scanned {
    #[inline(always)]
    fn new(kind: Kind, end: usize) -> Self {
        Self { kind, flags: Flags::NONE, escaped: false, end }
    }

    /// `start` is where in `text` the scan began.
    #[inline(always)]
    pub fn into_token(self, text: &[u8], start: usize, span: Span, names: &mut Interner) -> Token {
        let mut token = Token { flags: self.flags, ..Token::plain(self.kind, span) };
        if self.kind.has_symbol() {
            token.symbol = if self.escaped {
                intern_unescaped(&text[start..self.end], names)
            } else {
                names.intern_start(&text[start..], self.end - start)
            };
        }
        token
    }
}

/// The token that starts at `start`, which is not a blank.
#[inline(always)]
pub(super) fn scan(text: &[u8], start: usize, rules: Rules) -> Scanned {
    use Kind::*;
    let ahead = |distance: usize| byte_at(text, start + distance);
    let token = |kind, length: usize| Scanned::new(kind, start + length);
    let digraph = |kind, length: usize| Scanned { flags: Flags::DIGRAPH, ..token(kind, length) };
    let or_assign = |plain, assigning| if ahead(1) == b'=' { token(assigning, 2) } else { token(plain, 1) };
    match ahead(0) {
        b'a'..=b'z' | b'A'..=b'Z' | b'_' => name(text, start, rules),
        b'0'..=b'9' => number(text, start, rules),
        b'"' | b'\'' => quoted(text, start),
        b'(' => token(OpenParen, 1),
        b')' => token(CloseParen, 1),
        b'[' => token(OpenBracket, 1),
        b']' => token(CloseBracket, 1),
        b'{' => token(OpenBrace, 1),
        b'}' => token(CloseBrace, 1),
        b',' => token(Comma, 1),
        b';' => token(Semicolon, 1),
        b'?' => token(Question, 1),
        b'~' => token(Tilde, 1),
        b'*' => or_assign(Star, StarAssign),
        b'/' => or_assign(Slash, SlashAssign),
        b'^' => or_assign(Caret, CaretAssign),
        b'!' => or_assign(Bang, BangEqual),
        b'=' => or_assign(Assign, EqualEqual),
        b'+' if ahead(1) == b'+' => token(PlusPlus, 2),
        b'+' => or_assign(Plus, PlusAssign),
        b'-' if ahead(1) == b'>' => token(Arrow, 2),
        b'-' if ahead(1) == b'-' => token(MinusMinus, 2),
        b'-' => or_assign(Minus, MinusAssign),
        b'&' if ahead(1) == b'&' => token(AndAnd, 2),
        b'&' => or_assign(Ampersand, AmpersandAssign),
        b'|' if ahead(1) == b'|' => token(OrOr, 2),
        b'|' => or_assign(Bar, BarAssign),
        b'#' if ahead(1) == b'#' => token(HashHash, 2),
        b'#' => token(Hash, 1),
        b':' if ahead(1) == b'>' && rules.digraphs => digraph(CloseBracket, 2),
        b':' => token(Colon, 1),
        b'.' if ahead(1).is_ascii_digit() => number(text, start, rules),
        b'.' if ahead(1) == b'.' && ahead(2) == b'.' => token(Ellipsis, 3),
        b'.' => token(Dot, 1),
        b'<' => match ahead(1) {
            b'<' if ahead(2) == b'=' => token(ShiftLeftAssign, 3),
            b'<' => token(ShiftLeft, 2),
            b':' if rules.digraphs => digraph(OpenBracket, 2),
            b'%' if rules.digraphs => digraph(OpenBrace, 2),
            _ => or_assign(Less, LessEqual),
        },
        b'>' if ahead(1) == b'>' && ahead(2) == b'=' => token(ShiftRightAssign, 3),
        b'>' if ahead(1) == b'>' => token(ShiftRight, 2),
        b'>' => or_assign(Greater, GreaterEqual),
        b'%' => match ahead(1) {
            b':' if rules.digraphs && ahead(2) == b'%' && ahead(3) == b':' => digraph(HashHash, 4),
            b':' if rules.digraphs => digraph(Hash, 2),
            b'>' if rules.digraphs => digraph(CloseBrace, 2),
            _ => or_assign(Percent, PercentAssign),
        },
        _ => unusual(text, start, rules),
    }
}

#[inline(always)]
fn name(text: &[u8], start: usize, rules: Rules) -> Scanned {
    let mut end = start + 1;
    while end < text.len() && IN_NAME[usize::from(text[end])] {
        end += 1;
    }
    match byte_at(text, end) {
        b'"' | b'\'' | b'\\' | 128.. => unusual_name(text, start, end, rules),
        _ => Scanned::new(Kind::Name, end),
    }
}

#[cold]
fn unusual(text: &[u8], start: usize, rules: Rules) -> Scanned {
    if text[start] == b'$' && rules.dollar_starts_name || extended_letter(text, start).is_some() {
        return unusual_name(text, start, start, rules);
    }
    Scanned::new(Kind::Stray, start + utf8_character(text, start).map_or(1, char::len_utf8))
}

/// Goes on from `end` with a name that is a literal's prefix or has letters beyond ASCII.
#[cold]
fn unusual_name(text: &[u8], start: usize, mut end: usize, rules: Rules) -> Scanned {
    let is_prefix = match (&text[start..end], byte_at(text, end)) {
        (b"L", b'"' | b'\'') => true,
        (b"u" | b"U", b'"' | b'\'') | (b"u8", b'"') => rules.unicode_prefixes,
        (b"u8", b'\'') => rules.c23,
        _ => false,
    };
    if is_prefix {
        return quoted(text, end);
    }
    loop {
        end += match extended_letter(text, end) {
            Some((_, length)) => length,
            None if IN_NAME[usize::from(byte_at(text, end))] => 1,
            None => return Scanned { escaped: text[start..end].contains(&b'\\'), ..Scanned::new(Kind::Name, end) },
        };
    }
}

fn utf8_character(text: &[u8], at: usize) -> Option<char> {
    text.get(at..text.len().min(at + 4))?.utf8_chunks().next()?.valid().chars().next()
}

/// A character beyond ASCII that may be in a name, in UTF-8 or as `\u`, with its length in the text.
fn extended_letter(text: &[u8], at: usize) -> Option<(char, usize)> {
    let (character, length) = match (byte_at(text, at), byte_at(text, at + 1)) {
        (b'\\', letter @ (b'u' | b'U')) => {
            let length = if letter == b'u' { 6 } else { 10 };
            let mut digits = text.get(at + 2..at + length)?.iter();
            let value = digits.try_fold(0, |value, &digit| Some(value << 4 | char::from(digit).to_digit(16)?))?;
            (char::from_u32(value)?, length)
        }
        (128.., _) => utf8_character(text, at).map(|character| (character, character.len_utf8()))?,
        _ => return None,
    };
    // C17 annex D, less the pasted punctuation and invisible characters that it lets through.
    let allowed = matches!(u32::from(character),
        0xA8 | 0xAA | 0xAF | 0xB2..=0xB5 | 0xB7..=0xBA | 0xBC..=0xBE | 0xC0..=0xD6 | 0xD8..=0xF6 | 0xF8..=0x167F
        | 0x1681..=0x180D | 0x180F..=0x1FFF | 0x200C..=0x200D | 0x203F..=0x2040 | 0x2054 | 0x2070..=0x218F
        | 0x2460..=0x24FF | 0x2776..=0x2793 | 0x2C00..=0x2DFF | 0x2E80..=0x2FFF | 0x3004..=0x3007
        | 0x3021..=0x302F | 0x3031..=0xD7FF | 0xF900..=0xFD3D | 0xFD40..=0xFDCF | 0xFDF0..=0xFE44
        | 0xFE47..=0xFFFD | 0x10000..=0xEFFFD);
    (allowed && lookalike(character).is_none()).then_some((character, length))
}

/// Both spellings of a letter make the same name.
#[cold]
fn intern_unescaped(spelling: &[u8], names: &mut Interner) -> Symbol {
    let (mut name, mut at) = (String::new(), 0);
    while at < spelling.len() {
        let (character, length) = extended_letter(spelling, at).unwrap_or((spelling[at].into(), 1));
        name.push(character);
        at += length;
    }
    names.intern(name.as_bytes())
}

fn number(text: &[u8], start: usize, rules: Rules) -> Scanned {
    let mut end = start + 1;
    loop {
        end += match byte_at(text, end) {
            byte if IN_NAME[usize::from(byte)] || byte == b'.' => 1,
            b'+' | b'-' if matches!(text[end - 1], b'e' | b'E' | b'p' | b'P') => 1,
            b'\'' if rules.c23 && IN_NAME[usize::from(byte_at(text, end + 1))] => 2,
            b'\\' | 128.. if let Some((_, length)) = extended_letter(text, end) => length,
            _ => return Scanned::new(Kind::Number, end),
        };
    }
}

/// Stops at a backslash before a line end, which the lexer then sees as a splice.
fn quoted(text: &[u8], quote_at: usize) -> Scanned {
    let quote = text[quote_at];
    let mut at = quote_at + 1;
    loop {
        at += match byte_at(text, at) {
            b'\n' => return Scanned::new(Kind::Unterminated, at),
            b'\\' if splice_length(text, at).or_else(|| splice_length(text, at + 1)).is_some() => {
                return Scanned::new(Kind::Unterminated, at);
            }
            b'\\' if byte_at(text, at + 1) != b'\n' => 2,
            b'"' if quote == b'"' => return Scanned::new(Kind::String, at + 1),
            b'\'' if quote == b'\'' => return Scanned::new(Kind::Character, at + 1),
            _ => 1,
        };
    }
}

/// The length of the backslash and line end at `at`. As in gcc, blanks may come between them.
pub fn splice_length(text: &[u8], at: usize) -> Option<usize> {
    let rest = text.get(at..)?.strip_prefix(b"\\")?;
    let blanks = rest.iter().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    (rest.get(blanks) == Some(&b'\n')).then_some(blanks + 2)
}

/// Whether two tokens written together would be read as something else.
pub fn would_join(left: &[u8], left_kind: Kind, right: &[u8], rules: Rules) -> bool {
    match (left_kind, right.first()) {
        (Kind::Slash, Some(b'/' | b'*')) | (Kind::Dot, Some(b'.')) => true,
        (Kind::Unterminated, _) => false,
        _ => {
            let both: smallvec::SmallVec<[u8; 64]> = left.iter().chain(right).copied().collect();
            scan(&both, 0, rules).end != left.len()
        }
    }
}

/// The kind of the punctuator `text`; `None` for blanks.
pub fn punctuator(text: &str, rules: Rules) -> Option<Kind> {
    (!text.trim().is_empty()).then(|| scan(text.as_bytes(), 0, rules).kind)
}

/// The token that `text` spells, if it spells exactly one.
pub fn single_token(text: &[u8], span: Span, rules: Rules, names: &mut Interner) -> Option<Token> {
    let scanned = scan(text, 0, rules);
    (scanned.end == text.len() && scanned.kind != Kind::Unterminated).then(|| scanned.into_token(text, 0, span, names))
}
