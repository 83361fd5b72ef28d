//! Integer and floating constants (C17 6.4.4.1 and 6.4.4.2, with the C23 and GNU suffixes).

use super::{LiteralError, Result};
use crate::diagnostics::codes;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Number {
    Integer(IntegerLiteral),
    Float(FloatLiteral),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct IntegerLiteral {
    /// Fits 64 bits, unless the suffix is [`IntegerSuffix::BitInt`].
    pub value: u128,
    pub decimal: bool,
    pub unsigned: bool,
    pub size: IntegerSuffix,
    pub imaginary: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntegerSuffix {
    None,
    Long,
    LongLong,
    BitInt,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FloatLiteral {
    /// Decimal, or hexadecimal with its `0x`; without suffix and digit separators.
    pub text: String,
    pub suffix: FloatSuffix,
    pub imaginary: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatSuffix {
    None,
    Float,
    Long,
    F32,
    F64,
    F128,
    F32x,
    F64x,
}

fn malformed(message: impl Into<String>) -> LiteralError {
    LiteralError::new(codes::MALFORMED_NUMBER, message)
}

fn bad_suffix(suffix: &[u8], kind: &str) -> LiteralError {
    malformed(format!("invalid suffix '{}' on {kind} constant", String::from_utf8_lossy(suffix)))
}

/// The end of the digits from `at` on. A separator counts only between two digits.
fn skip_digits(spelling: &[u8], start: usize, radix: u32) -> usize {
    let is_digit = |at: usize| spelling.get(at).is_some_and(|&byte| char::from(byte).is_digit(radix));
    let mut at = start;
    while is_digit(at) || at > start && spelling.get(at) == Some(&b'\'') && is_digit(at + 1) {
        at += 1;
    }
    at
}

/// The meaning of a preprocessing number.
pub fn number(spelling: &[u8]) -> Result<Number> {
    let (radix, start) = match spelling {
        [b'0', b'x' | b'X', next, ..] if next.is_ascii_hexdigit() || *next == b'.' => (16, 2),
        [b'0', b'b' | b'B', b'0' | b'1', ..] => (2, 2),
        [b'0', ..] => (8, 0),
        _ => (10, 0),
    };
    let end = skip_digits(spelling, start, radix.max(10));
    match (spelling.get(end), radix) {
        (Some(b'.' | b'e' | b'E'), 8 | 10) => float(spelling, 0, 10).map(Number::Float),
        (Some(b'.' | b'p' | b'P'), 16) => float(spelling, start, 16).map(Number::Float),
        _ => integer(&spelling[start..end], radix, &spelling[end..]).map(Number::Integer),
    }
}

fn integer(digits: &[u8], radix: u32, suffix: &[u8]) -> Result<IntegerLiteral> {
    let too_large = || LiteralError::new(codes::NUMBER_TOO_LARGE, "integer constant is too large for any integer type");
    let mut value: u128 = 0;
    for digit in digits.iter().filter(|&&byte| byte != b'\'').map(|&byte| char::from(byte)) {
        let Some(digit) = digit.to_digit(radix) else {
            let kind = if radix == 2 { "a binary constant" } else { "an octal constant (one that starts with 0)" };
            return Err(malformed(format!("invalid digit '{digit}' in {kind}")));
        };
        value =
            value.checked_mul(radix.into()).and_then(|high| high.checked_add(digit.into())).ok_or_else(too_large)?;
    }
    let mut literal =
        IntegerLiteral { value, decimal: radix == 10, unsigned: false, size: IntegerSuffix::None, imaginary: false };
    let mut rest = suffix;
    while !rest.is_empty() {
        let unsized_so_far = literal.size == IntegerSuffix::None;
        match rest {
            [b'u' | b'U', tail @ ..] if !literal.unsigned => (literal.unsigned, rest) = (true, tail),
            [b'i' | b'I' | b'j' | b'J', tail @ ..] if !literal.imaginary => (literal.imaginary, rest) = (true, tail),
            [b'l', b'l', tail @ ..] | [b'L', b'L', tail @ ..] if unsized_so_far => {
                (literal.size, rest) = (IntegerSuffix::LongLong, tail);
            }
            [b'l' | b'L', tail @ ..] if unsized_so_far => (literal.size, rest) = (IntegerSuffix::Long, tail),
            [b'w', b'b', tail @ ..] | [b'W', b'B', tail @ ..] if unsized_so_far => {
                (literal.size, rest) = (IntegerSuffix::BitInt, tail);
            }
            _ => return Err(bad_suffix(suffix, "an integer")),
        }
    }
    if value > u64::MAX.into() && literal.size != IntegerSuffix::BitInt {
        return Err(too_large());
    }
    Ok(literal)
}

fn float(spelling: &[u8], start: usize, radix: u32) -> Result<FloatLiteral> {
    let mut end = skip_digits(spelling, start, radix);
    if spelling.get(end) == Some(&b'.') {
        end = skip_digits(spelling, end + 1, radix);
    }
    if &spelling[start..end] == b"." {
        return Err(malformed("floating constant has no digits"));
    }
    let exponent_letter = if radix == 16 { b'p' } else { b'e' };
    if spelling.get(end).map(u8::to_ascii_lowercase) == Some(exponent_letter) {
        let digits = end + 1 + usize::from(matches!(spelling.get(end + 1), Some(b'+' | b'-')));
        end = skip_digits(spelling, digits, 10);
        if end == digits {
            return Err(malformed("exponent has no digits"));
        }
    } else if radix == 16 {
        return Err(malformed("a hexadecimal floating constant needs an exponent, such as 'p0'"));
    }
    let (size, imaginary) = match &spelling[end..] {
        [b'i' | b'I' | b'j' | b'J', size @ ..] | [size @ .., b'i' | b'I' | b'j' | b'J'] => (size, true),
        size => (size, false),
    };
    let suffix = match size {
        b"" | b"d" | b"D" => FloatSuffix::None,
        b"f" | b"F" => FloatSuffix::Float,
        b"l" | b"L" => FloatSuffix::Long,
        b"f32" | b"F32" => FloatSuffix::F32,
        b"f64" | b"F64" => FloatSuffix::F64,
        b"f128" | b"F128" | b"q" | b"Q" => FloatSuffix::F128,
        b"f32x" | b"F32x" => FloatSuffix::F32x,
        b"f64x" | b"F64x" | b"w" | b"W" => FloatSuffix::F64x,
        b"f16" | b"F16" => return Err(malformed("'_Float16' constants are not supported")),
        b"df" | b"DF" | b"dd" | b"DD" | b"dl" | b"DL" => {
            return Err(malformed("decimal floating constants are not supported"));
        }
        [b'.', ..] => return Err(malformed("too many decimal points in a number")),
        _ => return Err(bad_suffix(&spelling[end..], "a floating")),
    };
    let text = spelling[..end].iter().filter(|&&byte| byte != b'\'').map(|byte| char::from(byte.to_ascii_lowercase()));
    Ok(FloatLiteral { text: text.collect(), suffix, imaginary })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_have_their_value_and_suffix() {
        let cases = [
            ("0", 0, false, IntegerSuffix::None),
            ("0x1eULL", 30, true, IntegerSuffix::LongLong),
            ("017lu", 15, true, IntegerSuffix::Long),
            ("0b1'01", 5, false, IntegerSuffix::None),
            ("18446744073709551616uwb", 1 << 64, true, IntegerSuffix::BitInt),
        ];
        for (spelling, value, unsigned, size) in cases {
            let Ok(Number::Integer(literal)) = number(spelling.as_bytes()) else { panic!("{spelling}") };
            assert_eq!((literal.value, literal.unsigned, literal.size), (value, unsigned, size));
        }
    }

    #[test]
    fn floats_lose_their_suffix_and_separators() {
        let float =
            |text: &str, suffix, imaginary| Ok(Number::Float(FloatLiteral { text: text.into(), suffix, imaginary }));
        assert_eq!(number(b"09.5"), float("09.5", FloatSuffix::None, false));
        assert_eq!(number(b"1'0E+3fi"), float("10e+3", FloatSuffix::Float, true));
        assert_eq!(number(b"0X.8P1F64x"), float("0x.8p1", FloatSuffix::F64x, false));
    }

    #[test]
    fn malformed_numbers_are_refused() {
        for spelling in
            ["08", "0x", "0b2", "1lL", "1uu", "1e", "1e+", "0x1.8", "1.2.3", "1.0u", "1f", "18446744073709551616"]
        {
            assert!(number(spelling.as_bytes()).is_err(), "{spelling}");
        }
    }
}
