//! String literals and character constants (C17 6.4.4.4 and 6.4.5).

use super::{LiteralError, Result};
use crate::diagnostics::codes;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Plain,
    Utf8,
    Utf16,
    Utf32,
    Wide,
}

impl Encoding {
    fn largest_unit(self) -> u32 {
        match self {
            Self::Plain | Self::Utf8 => 0xFF,
            Self::Utf16 => 0xFFFF,
            Self::Utf32 | Self::Wide => u32::MAX,
        }
    }

    fn push(self, character: char, units: &mut Vec<u32>) {
        match self {
            Self::Plain | Self::Utf8 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
            Self::Utf16 => units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&unit| u32::from(unit))),
            Self::Utf32 | Self::Wide => units.push(character.into()),
        }
    }

    /// Source bytes that are not UTF-8 keep their values, which reads them as Latin-1.
    fn push_source(self, bytes: &[u8], units: &mut Vec<u32>) {
        if matches!(self, Self::Plain | Self::Utf8) {
            return units.extend(bytes.iter().map(|&byte| u32::from(byte)));
        }
        for chunk in bytes.utf8_chunks() {
            chunk.valid().chars().for_each(|character| self.push(character, units));
            units.extend(chunk.invalid().iter().map(|&byte| u32::from(byte)));
        }
    }
}

/// What the prefix of a literal asks for.
pub fn encoding(spelling: &[u8]) -> Encoding {
    match spelling {
        [b'u', b'8', ..] => Encoding::Utf8,
        [b'u', ..] => Encoding::Utf16,
        [b'U', ..] => Encoding::Utf32,
        [b'L', ..] => Encoding::Wide,
        _ => Encoding::Plain,
    }
}

/// Appends the code units of one whole literal, without a terminator.
pub fn decode(
    spelling: &[u8],
    as_encoding: Encoding,
    units: &mut Vec<u32>,
    warnings: &mut Vec<LiteralError>,
) -> Result<()> {
    let quote = spelling.iter().position(|byte| matches!(byte, b'"' | b'\'')).unwrap_or(0);
    if &spelling[quote..] == b"''" {
        return Err(LiteralError::new(codes::EMPTY_CHARACTER_CONSTANT, "empty character constant"));
    }
    let mut rest = spelling.get(quote + 1..spelling.len().saturating_sub(1)).unwrap_or_default();
    while let Some(backslash) = memchr::memchr(b'\\', rest) {
        as_encoding.push_source(&rest[..backslash], units);
        rest = escape(&rest[backslash + 1..], as_encoding, units, warnings)?;
    }
    as_encoding.push_source(rest, units);
    Ok(())
}

/// Up to `most` digits from the front of `text`: their value (saturated) and how many there were.
fn digits(text: &[u8], radix: u32, most: usize) -> (u64, usize) {
    let digits = text.iter().take(most).map_while(|&byte| char::from(byte).to_digit(radix));
    digits.fold((0, 0), |(value, count), digit| {
        (value.saturating_mul(radix.into()).saturating_add(digit.into()), count + 1)
    })
}

/// Decodes the escape whose backslash came before `text`, and gives what follows it.
fn escape<'a>(
    text: &'a [u8],
    encoding: Encoding,
    units: &mut Vec<u32>,
    warnings: &mut Vec<LiteralError>,
) -> Result<&'a [u8]> {
    let bad = |message: String| Err(LiteralError::new(codes::BAD_ESCAPE, message));
    let written = |length: usize| format!("'\\{}'", String::from_utf8_lossy(&text[..length]));
    let (value, length) = match text.first() {
        None => return bad("a backslash ends the literal".into()),
        Some(b'a') => (7, 1),
        Some(b'b') => (8, 1),
        Some(b't') => (9, 1),
        Some(b'n') => (10, 1),
        Some(b'v') => (11, 1),
        Some(b'f') => (12, 1),
        Some(b'r') => (13, 1),
        Some(b'e' | b'E') => (27, 1),
        Some(&byte @ (b'\\' | b'\'' | b'"' | b'?')) => (byte.into(), 1),
        Some(b'0'..=b'7') => digits(text, 8, 3),
        Some(b'x') => match digits(&text[1..], 16, usize::MAX) {
            (_, 0) => return bad("'\\x' must be followed by hexadecimal digits".into()),
            (value, count) => (value, count + 1),
        },
        Some(&letter @ (b'u' | b'U')) => {
            let wanted = if letter == b'u' { 4 } else { 8 };
            let (value, count) = digits(&text[1..], 16, wanted);
            if count < wanted {
                return bad(format!("{} must be followed by {wanted} hexadecimal digits", written(1)));
            }
            // C17 6.4.3p2.
            match char::from_u32(value as u32).filter(|&character| matches!(character, '$' | '@' | '`' | '\u{a0}'..)) {
                Some(character) => encoding.push(character, units),
                None => return bad(format!("{} is not a valid universal character name", written(count + 1))),
            }
            return Ok(&text[count + 1..]);
        }
        Some(_) => {
            let message = format!("unknown escape sequence {}; a backslash itself is written '\\\\'", written(1));
            warnings.push(LiteralError::new(codes::UNKNOWN_ESCAPE, message));
            return Ok(text);
        }
    };
    if value > encoding.largest_unit().into() {
        let message = format!("escape sequence {} does not fit in one character", written(length));
        warnings.push(LiteralError::new(codes::ESCAPE_OUT_OF_RANGE, message));
    }
    units.push(value as u32 & encoding.largest_unit());
    Ok(&text[length..])
}

#[cfg(test)]
mod tests {
    use super::*;

    fn units(spelling: &str) -> Result<(Vec<u32>, usize)> {
        let (mut units, mut warnings) = (Vec::new(), Vec::new());
        decode(spelling.as_bytes(), encoding(spelling.as_bytes()), &mut units, &mut warnings)?;
        Ok((units, warnings.len()))
    }

    #[test]
    fn characters_take_the_units_of_their_encoding() {
        assert_eq!(units(r#""a\n\1011\x41é\u00e9""#), Ok((vec![97, 10, 65, 49, 65, 0xC3, 0xA9, 0xC3, 0xA9], 0)));
        assert_eq!(units(r#"u"😀\xffff""#), Ok((vec![0xD83D, 0xDE00, 0xFFFF], 0)));
        assert_eq!(units("L'😀'"), Ok((vec![0x1F600], 0)));
    }

    #[test]
    fn doubtful_escapes_warn_and_broken_ones_fail() {
        assert_eq!(units(r#""\q\x141""#), Ok((vec![113, 0x41], 2)));
        for spelling in ["''", r#""\x""#, r#""\u12""#, r#""\ud800""#, r#""\u0041""#] {
            assert!(units(spelling).is_err(), "{spelling}");
        }
    }
}
