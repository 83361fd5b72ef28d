//! Splits the format of a `printf` or a `scanf` into its conversion directives (C17 7.21.6).

use std::ops::Range;

use super::Family;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Length {
    Plain,
    Char,
    Short,
    Long,
    LongLong,
    /// `j`, `z` and `t`, whose types are all as `long`.
    Word,
    LongDouble,
}

pub struct Directive {
    pub whole: Range<usize>,
    /// Where the length and the letter start.
    pub tail: usize,
    /// How many of a `printf`'s width and precision are `*`.
    pub stars: usize,
    /// A `scanf`'s `*`.
    pub is_suppressed: bool,
    /// A `scanf`'s `m`.
    pub allocates: bool,
    /// `%1$d`.
    pub is_numbered: bool,
    pub length: Length,
    /// `None` if the format ends too soon.
    pub letter: Option<u8>,
}

struct Cursor<'a> {
    format: &'a [u8],
    at: usize,
}

impl Cursor<'_> {
    fn take(&mut self, text: &str) -> bool {
        let is_next = self.format[self.at..].starts_with(text.as_bytes());
        self.at += if is_next { text.len() } else { 0 };
        is_next
    }

    fn skip(&mut self, set: &str) {
        self.at += self.format[self.at..].iter().take_while(|byte| set.as_bytes().contains(byte)).count();
    }

    /// A width or a precision. Gives whether it is `*`.
    fn amount(&mut self) -> bool {
        let is_star = self.take("*");
        self.skip("0123456789$");
        is_star
    }

    fn length(&mut self) -> Length {
        use Length::*;
        let spellings = [("hh", Char), ("h", Short), ("ll", LongLong), ("q", LongLong), ("l", Long), ("L", LongDouble)];
        let words = ["j", "z", "Z", "t"].map(|spelling| (spelling, Word));
        spellings.into_iter().chain(words).find(|(spelling, _)| self.take(spelling)).map_or(Plain, |(_, length)| length)
    }

    fn letter(&mut self, family: Family) -> Option<u8> {
        let letter = *self.format.get(self.at)?;
        self.at += 1;
        if (letter, family) == (b'[', Family::Scan) {
            self.take("^");
            self.take("]");
            let end = memchr::memchr(b']', &self.format[self.at..]);
            self.at = end.map_or(self.format.len(), |end| self.at + end + 1);
            end?;
        }
        Some(letter)
    }
}

pub fn directives(format: &[u8], family: Family) -> impl Iterator<Item = Directive> {
    let mut cursor = Cursor { format, at: 0 };
    std::iter::from_fn(move || {
        let start = cursor.at + memchr::memchr(b'%', &format[cursor.at..])?;
        cursor.at = start + 1;
        let is_scan = family == Family::Scan;
        cursor.skip(if is_scan { "'I" } else { "-+ #0'I" });
        let has_star = cursor.amount();
        let has_second_star = !is_scan && cursor.take(".") && cursor.amount();
        let is_numbered = format[start..cursor.at].contains(&b'$');
        let allocates = is_scan && cursor.take("m");
        let (tail, length, letter) = (cursor.at, cursor.length(), cursor.letter(family));
        let stars = if is_scan { 0 } else { usize::from(has_star) + usize::from(has_second_star) };
        let is_suppressed = is_scan && has_star;
        Some(Directive { whole: start..cursor.at, tail, stars, is_suppressed, allocates, is_numbered, length, letter })
    })
}
