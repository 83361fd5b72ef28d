//! A position in one file, and the ways of moving on from it.

use std::sync::Arc;

use memchr::{memchr, memchr2};

use super::scan::{byte_at, scan, splice_length};
use super::{Flags, Kind, PackedToken, Rules, Token};
use crate::source::{Interner, Span, Text};

pub struct Lexer {
    text: Arc<Text>,
    /// The position of the text's first byte.
    base: u32,
    at: usize,
    rules: Rules,
    /// The flags that the next token starts with.
    spacing: Flags,
    /// While set, the end of the line gives [`Kind::End`] and is not passed.
    pub in_directive: bool,
    /// The opening of a comment that ran to the end of the file.
    pub open_comment: Option<Span>,
}

impl Lexer {
    pub fn new(text: Arc<Text>, base: u32, rules: Rules) -> Self {
        Self { text, base, at: 0, rules, spacing: Flags::SPACING, in_directive: false, open_comment: None }
    }

    pub fn empty(rules: Rules) -> Self {
        Self::new(Arc::new(Text::new(Vec::new(), false)), 0, rules)
    }

    fn span(&self, start: usize, end: usize) -> Span {
        Span { start: self.base + start as u32, end: self.base + end as u32 }
    }

    /// The next token. Comments are the non-blank text between the spans of two tokens.
    #[inline(always)]
    pub fn next(&mut self, names: &mut Interner) -> Token {
        self.next_packed(names).unpack()
    }

    #[inline(never)]
    fn next_packed(&mut self, names: &mut Interner) -> PackedToken {
        self.next_inlined(names).pack()
    }

    /// [`Self::next`] for the one loop that reads most tokens, where they should stay in registers.
    #[inline(always)]
    pub fn next_inlined(&mut self, names: &mut Interner) -> Token {
        let found = self.skip_blanks();
        let (text, start) = (self.text.bytes(), self.at);
        if !found {
            return Token::plain(Kind::End, self.span(start, start));
        }
        let scanned = scan(text, start, self.rules);
        let is_divided = |at| byte_at(text, at) == b'\\';
        // The first two dots of an ellipsis and the first three bytes of `%:%:` are not tokens.
        let looks_further = matches!(scanned.kind, Kind::Dot | Kind::Hash | Kind::Number);
        let mut token = if is_divided(scanned.end) || looks_further && is_divided(scanned.end + 1) {
            self.spliced_token(names).unpack()
        } else {
            self.at = scanned.end;
            scanned.into_token(text, start, self.span(start, scanned.end), names)
        };
        token.flags |= std::mem::take(&mut self.spacing);
        token
    }

    /// Scans a copy without splices, of growing length until the token is well inside it.
    #[cold]
    fn spliced_token(&mut self, names: &mut Interner) -> PackedToken {
        const LONGEST_LOOKAHEAD: usize = 12;
        let (text, start) = (self.text.bytes(), self.at);
        let (mut joined, mut offsets, mut at) = (Vec::new(), Vec::new(), start);
        loop {
            for _ in 0..joined.len() + 2 * LONGEST_LOOKAHEAD {
                at = after_splices(text, at);
                if byte_at(text, at) == b'\n' {
                    break;
                }
                joined.push(text[at]);
                offsets.push(at);
                at += 1;
            }
            let scanned = scan(&joined, 0, self.rules);
            if scanned.end + LONGEST_LOOKAHEAD < joined.len() || byte_at(text, at) == b'\n' {
                self.at = offsets[scanned.end - 1] + 1;
                return scanned.into_token(&joined, 0, self.span(start, self.at), names).pack();
            }
        }
    }

    /// Moves to the next token; false if the file or the directive ends first.
    #[inline(always)]
    fn skip_blanks(&mut self) -> bool {
        let text = self.text.bytes();
        let mut at = self.at;
        let found = loop {
            let Some(&byte) = text.get(at) else { break false };
            match byte {
                b' ' => at += 1,
                b'\n' if self.in_directive => break false,
                b'\n' => {
                    self.spacing = Flags::SPACING;
                    at += 1 + indentation(&text[at + 1..]);
                }
                b'/' => match comment_end(text, at, self.rules) {
                    Comment::None => break true,
                    Comment::EndsAt(end) => at = end,
                    Comment::Unclosed => {
                        self.open_comment = Some(self.span(at, at + 2));
                        at = text.len();
                    }
                },
                b'\\' => {
                    let Some(length) = splice_length(text, at) else { break true };
                    at += length;
                    continue;
                }
                b'!'.. => break true,
                b'\t' | 0x0B | 0x0C | 0 => at += 1,
                _ => break true,
            }
            self.spacing |= Flags::SPACE | Flags::OWN_SPACE;
        };
        self.at = at;
        found
    }

    /// The first byte of the next token.
    pub fn peek(&mut self) -> Option<u8> {
        self.skip_blanks().then(|| self.text.bytes()[self.at])
    }

    /// The position of the first byte not yet read.
    pub fn position(&self) -> u32 {
        self.base + self.at as u32
    }

    /// At the end of a directive, the position of the following line.
    pub fn next_line_position(&self) -> u32 {
        self.base + (self.at + 1).min(self.text.bytes().len()) as u32
    }

    /// A `<name>` or `"name"` with its delimiters, if one is next.
    pub fn header_name(&mut self) -> Option<(Vec<u8>, Span)> {
        let close = match self.peek()? {
            b'<' => b'>',
            b'"' => b'"',
            _ => return None,
        };
        let (text, start) = (self.text.bytes(), self.at);
        let last = start + 1 + memchr2(close, b'\n', &text[start + 1..])?;
        if text[last] != close {
            return self.spliced_header_name(close);
        }
        self.at = last + 1;
        Some((text[start..=last].to_vec(), self.span(start, self.at)))
    }

    #[cold]
    fn spliced_header_name(&mut self, close: u8) -> Option<(Vec<u8>, Span)> {
        let (text, start) = (self.text.bytes(), self.at);
        let (mut name, mut at) = (vec![text[start]], start);
        loop {
            at = after_splices(text, at + 1);
            let byte = Some(byte_at(text, at)).filter(|&byte| byte != b'\n')?;
            name.push(byte);
            if byte == close {
                self.at = at + 1;
                return Some((name, self.span(start, self.at)));
            }
        }
    }

    /// Moves to the end of the logical line without making tokens.
    pub fn skip_line(&mut self) {
        let text = self.text.bytes();
        let mut at = self.at;
        let mut quote = None;
        while at < text.len() {
            at += plain_bytes(&text[at..]);
            match byte_at(text, at) {
                b'\n' => break,
                b'\\' => match splice_length(text, at) {
                    Some(length) => at += length,
                    None if quote.is_some() && splice_length(text, at + 1).is_none() => at += 2,
                    None => at += 1,
                },
                b'/' if quote.is_none() => match comment_end(text, at, self.rules) {
                    Comment::None => at += 1,
                    Comment::EndsAt(end) => at = end,
                    Comment::Unclosed => {
                        self.open_comment = Some(self.span(at, at + 2));
                        at = text.len();
                    }
                },
                byte @ (b'"' | b'\'') => {
                    quote = quote.map_or(Some(byte), |open| (open != byte).then_some(open));
                    at += 1;
                }
                _ => at += 1,
            }
        }
        self.at = at.min(text.len());
    }

    /// Passes over lines that are not directives, and gives the `#` of the next one or [`Kind::End`].
    pub fn skip_to_directive(&mut self, names: &mut Interner) -> Token {
        self.in_directive = false;
        loop {
            self.skip_line();
            if matches!(self.peek(), None | Some(b'#' | b'%')) {
                let token = self.next(names);
                if matches!(token.kind, Kind::Hash | Kind::End) {
                    return token;
                }
            }
        }
    }
}

/// How many of the first 16 bytes are leading spaces, found without a loop that is hard to predict.
#[inline(always)]
fn indentation(line: &[u8]) -> usize {
    let differences = |window: &[u8; 16]| u128::from_le_bytes(*window) ^ u128::from_le_bytes([b' '; 16]);
    line.first_chunk().map_or(0, |window| differences(window).trailing_zeros() as usize / 8)
}

/// How many bytes at the start of `text` cannot matter to where a line ends. It looks at eight at a time.
#[inline(always)]
fn plain_bytes(text: &[u8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let (words, _) = text.as_chunks();
    for (index, &word) in words.iter().enumerate() {
        // The lowest byte that is zero after the `xor` borrows, and so gets its top bit.
        let equal = |byte: u8| {
            let differences = u64::from_le_bytes(word) ^ (ONES * u64::from(byte));
            differences.wrapping_sub(ONES) & !differences
        };
        let found = (equal(b'\n') | equal(b'\\') | equal(b'/') | equal(b'"') | equal(b'\'')) & ONES << 7;
        if found != 0 {
            return 8 * index + found.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len()
}

fn after_splices(text: &[u8], mut at: usize) -> usize {
    while let Some(length) = splice_length(text, at) {
        at += length;
    }
    at
}

enum Comment {
    None,
    EndsAt(usize),
    Unclosed,
}

/// Where the comment that starts at `at` ends, if one starts there and is closed.
pub fn end_of_comment(text: &[u8], at: usize, rules: Rules) -> Option<usize> {
    match (text[at] == b'/').then(|| comment_end(text, at, rules))? {
        Comment::EndsAt(end) => Some(end),
        Comment::None | Comment::Unclosed => None,
    }
}

/// Whether the `/` at `slash` opens a comment, and where that ends.
fn comment_end(text: &[u8], slash: usize, rules: Rules) -> Comment {
    let second = after_splices(text, slash + 1);
    match byte_at(text, second) {
        b'*' => block_comment_end(text, second + 1),
        // In C89, `a //* comment */ b` is a division.
        b'/' if rules.line_comments || byte_at(text, second + 1) != b'*' => {
            let mut at = second;
            while let Some(distance) = memchr(b'\n', &text[at..]) {
                if splice_ending(text, at + distance).is_none() {
                    return Comment::EndsAt(at + distance);
                }
                at += distance + 1;
            }
            Comment::EndsAt(text.len())
        }
        _ => Comment::None,
    }
}

/// Looks for `/`, which is much rarer in comments than `*`.
fn block_comment_end(text: &[u8], inside: usize) -> Comment {
    for slash in memchr::memchr_iter(b'/', &text[inside..]).map(|distance| inside + distance) {
        let mut after_star = slash;
        while text[after_star - 1] == b'\n'
            && let Some(backslash) = splice_ending(text, after_star - 1)
        {
            after_star = backslash;
        }
        if after_star > inside && text[after_star - 1] == b'*' {
            return Comment::EndsAt(slash + 1);
        }
    }
    Comment::Unclosed
}

/// The backslash that splices the line end at `line_end`.
fn splice_ending(text: &[u8], line_end: usize) -> Option<usize> {
    text[..line_end].iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).filter(|&last| text[last] == b'\\')
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::dialect::Dialect;

    fn spellings(source: &'static str) -> String {
        let mut names = Interner::default();
        let mut lexer = Lexer::new(Arc::new(Text::new(source.as_bytes(), false)), 1, Rules::new(Dialect::default()));
        let tokens = std::iter::from_fn(|| {
            let token = lexer.next(&mut names);
            (token.kind != Kind::End).then(|| String::from_utf8_lossy(token.spelling(&names)).into_owned())
        });
        tokens.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn the_longest_token_is_taken() {
        assert_eq!(spellings("a+++++b<<=c..d...1e+5.x-1%:%:<:"), "a ++ ++ + b <<= c . . d ... 1e+5.x - 1 %:%: <:");
        assert_eq!(spellings(r#"L'\''u8"a\"b"x"c"u8'd'"#), r#"L'\'' u8"a\"b" x "c" u8 'd'"#);
    }

    #[test]
    fn a_splice_may_divide_anything() {
        assert_eq!(spellings("in\\\nt -\\\n> .\\\n.\\\n. ..\\\n. \"a\\\\\nn\\\nb\""), "int -> ... ... \"a\\nb\"");
        assert_eq!(spellings("a/\\\n*/ *\\\n/b// c \\\n d\ne"), "a b e");
    }

    #[test]
    fn both_spellings_of_a_letter_are_one_name() {
        assert_eq!(spellings("caf\\u00e9 café $x “y"), "café café $x “ y");
    }
}
