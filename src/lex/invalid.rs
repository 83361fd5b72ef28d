//! Messages for text that is no token of C, above all for what word processors put in its place.

use super::{Kind, Token};
use crate::diagnostics::{Diagnostic, codes};
use crate::source::{Interner, Span};

/// The name of a character that passes for ASCII, and the ASCII that was meant.
pub fn lookalike(character: char) -> Option<(&'static str, &'static str)> {
    Some(match character {
        '\u{201C}' | '\u{201D}' | '\u{201E}' | '\u{2033}' | '«' | '»' => ("a curly quotation mark", "\""),
        '\u{2018}' | '\u{2019}' | '\u{2032}' | '´' => ("a curly apostrophe", "'"),
        '\u{A0}' | '\u{202F}' => ("a non-breaking space", " "),
        '\u{2000}'..='\u{200A}' | '\u{3000}' => ("a typographic space", " "),
        '\u{AD}' | '\u{200B}' | '\u{2060}' | '\u{FEFF}' => ("an invisible character", ""),
        '\u{2010}'..='\u{2015}' => ("a dash", "-"),
        '\u{2212}' => ("a typographic minus sign", "-"),
        '×' | '\u{2217}' => ("a multiplication sign", "*"),
        '÷' => ("a division sign", "/"),
        '≤' => ("a less-or-equal sign", "<="),
        '≥' => ("a greater-or-equal sign", ">="),
        '≠' => ("a not-equal sign", "!="),
        '…' => ("an ellipsis character", "..."),
        '\u{37E}' => ("a Greek question mark", ";"),
        '\u{FF1B}' => ("a full-width semicolon", ";"),
        '\u{FF0C}' => ("a full-width comma", ","),
        '\u{FF1A}' => ("a full-width colon", ":"),
        '\u{FF08}' => ("a full-width parenthesis", "("),
        '\u{FF09}' => ("a full-width parenthesis", ")"),
        _ => return None,
    })
}

/// A character that a word processor has put in the place of ASCII.
pub struct Pasted {
    character: char,
    name: &'static str,
    pub meant: &'static str,
    /// In bytes: 1 if the file is in Windows-1252 and not in UTF-8.
    length: usize,
}

/// The one that `text` starts with, if any.
pub fn pasted_character(text: &[u8]) -> Option<Pasted> {
    let (character, length) = match text[..text.len().min(4)].utf8_chunks().next()?.valid().chars().next() {
        Some(character) => (character, character.len_utf8()),
        None => match text[0] {
            byte @ 0x91..=0x97 => ("‘’“”•–—".chars().nth(usize::from(byte - 0x91))?, 1),
            0x85 => ('…', 1),
            byte => (char::from(byte), 1),
        },
    };
    lookalike(character).map(|(name, meant)| Pasted { character, name, meant, length })
}

impl Pasted {
    /// Such as `'“' (U+201C), which is a curly quotation mark`.
    pub fn description(&self) -> String {
        let (character, point) = (self.character, u32::from(self.character));
        match self.meant {
            "" | " " => format!("U+{point:04X}, which is {}", self.name),
            _ => format!("'{character}' (U+{point:04X}), which is {}", self.name),
        }
    }

    pub fn advice(&self) -> String {
        match self.meant {
            "" => "remove it".into(),
            " " => "replace it with an ordinary space".into(),
            plain => format!("replace it with {plain}"),
        }
    }

    /// The error for this character at `position`.
    pub fn error(&self, position: u32) -> Diagnostic {
        let span = Span { start: position, end: position + self.length as u32 };
        let message = format!("stray {}", self.description());
        Diagnostic::new(codes::STRAY_CHARACTER, span, message).fix(span, self.meant, self.advice())
    }
}

/// The error for a token that the parser has no use for.
pub fn describe_invalid(token: Token, names: &Interner) -> Diagnostic {
    let spelling = token.spelling(names);
    if token.kind == Kind::Unterminated {
        return describe_unterminated(token.span, spelling);
    }
    if let Some(pasted) = pasted_character(spelling) {
        return pasted.error(token.span.start);
    }
    let stray =
        |what: String| Diagnostic::new(codes::STRAY_CHARACTER, token.span, format!("stray {what} in the program"));
    match str::from_utf8(spelling).ok().and_then(|text| text.chars().next()) {
        None => stray(format!("byte 0x{:02X}", spelling[0])).help("save the file as UTF-8"),
        Some('#') => stray("'#'".into()).note("a directive must be first on its line, and comments start with '//'"),
        Some('`') => stray("'`'".into()).help("a string goes in \"double quotes\", and a character in 'single' ones"),
        Some('\\') => stray("'\\'".into()).help("an escape such as \\n belongs inside the quotes"),
        Some(character) if character.is_ascii_graphic() => stray(token.quoted(names)),
        Some(character) => stray(format!("character U+{:04X}", u32::from(character))),
    }
}

fn describe_unterminated(span: Span, spelling: &[u8]) -> Diagnostic {
    let opening = spelling.iter().position(|byte| matches!(byte, b'"' | b'\'')).unwrap_or(0);
    let (what, quote) = if spelling[opening] == b'"' { ("string", "\"") } else { ("character constant", "'") };
    let error = Diagnostic::new(codes::UNTERMINATED_LITERAL, span, format!("unterminated {what}"));
    let plain_help = format!("add the closing {quote} before the end of the line");
    // Offsets in the spelling are those in the file unless a splice divides the token.
    if span.end.wrapping_sub(span.start) as usize != spelling.len() {
        return error.help(plain_help);
    }
    let text = str::from_utf8(spelling).ok();
    let starts_character = |offset: usize| text.is_none_or(|text| text.is_char_boundary(offset));
    let curly = (opening..spelling.len()).rev().filter(|&offset| starts_character(offset)).find_map(|offset| {
        Some((offset, pasted_character(&spelling[offset..]).filter(|pasted| pasted.meant == quote)?))
    });
    let place = |offset: usize, length: usize| Span {
        start: span.start + offset as u32,
        end: span.start + (offset + length) as u32,
    };
    let code = spelling.iter().rev().take_while(|byte| b");{, \t".contains(byte)).count();
    let end = spelling.len() - code;
    match (curly, &spelling[opening + 1..end]) {
        (Some((offset, pasted)), _) => {
            let message = format!("this {what} ends with {}", pasted.description());
            Diagnostic { message, ..error }.fix(place(offset, pasted.length), quote, pasted.advice())
        }
        (_, [.., b'\\', last]) if quote.as_bytes() == [*last] => error.fix(
            place(end - 1, 0),
            "\\",
            "a backslash hides the quote after it: for a backslash itself, write two",
        ),
        (_, [_, .., b'"' | b'\'']) => {
            error.fix(place(end - 1, 1), quote, "close it with the same kind of quote that opens it")
        }
        (_, [_, ..]) if code > 0 => error.fix(place(end, 0), quote, format!("add the closing {quote}")),
        _ => error.help(plain_help),
    }
}
