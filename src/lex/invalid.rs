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

/// The error for a token that the parser has no use for.
pub fn describe_invalid(token: Token, names: &Interner) -> Diagnostic {
    let spelling = token.spelling(names);
    if token.kind == Kind::Unterminated {
        let (what, quote) = match spelling.iter().find(|byte| matches!(byte, b'"' | b'\'')) {
            Some(b'"') => ("string", '"'),
            _ => ("character constant", '\''),
        };
        return Diagnostic::new(codes::UNTERMINATED_LITERAL, token.span, format!("unterminated {what}"))
            .help(format!("add the closing {quote} before the end of the line"));
    }
    let stray = |span: Span, what: String| Diagnostic::new(codes::STRAY_CHARACTER, span, format!("stray {what}"));
    let Some(character) = str::from_utf8(spelling).ok().and_then(|text| text.chars().next()) else {
        return stray(token.span, format!("byte 0x{:02X} in the program", spelling[0])).help("save the file as UTF-8");
    };
    let point = u32::from(character);
    match lookalike(character) {
        Some((name, plain)) => {
            let advice = match plain {
                "" => "remove it".into(),
                " " => "replace it with an ordinary space".into(),
                _ => format!("replace it with {plain}"),
            };
            stray(token.span, format!("'{character}' (U+{point:04X}), which is {name}")).fix(token.span, plain, advice)
        }
        None if character == '#' => stray(token.span, "'#' in the program".into())
            .note("a directive must be first on its line, and comments start with '//'"),
        None if character.is_ascii_graphic() => stray(token.span, format!("{} in the program", token.quoted(names))),
        None => stray(token.span, format!("character U+{point:04X} in the program")),
    }
}
