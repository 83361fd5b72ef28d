//! Offering fix-its: the name that a misspelt one was meant to be, and small edits.

use super::context::Context;
use crate::diagnostics::{Diagnostic, most_similar};
use crate::source::Span;

pub fn similar_name<S: AsRef<str>>(
    diagnostic: Diagnostic,
    written: &str,
    span: Span,
    candidates: impl Iterator<Item = S>,
) -> Diagnostic {
    match most_similar(written, candidates) {
        Some(name) => diagnostic.fix(span, name.as_ref(), format!("did you mean '{}'?", name.as_ref())),
        None => diagnostic,
    }
}

/// Where `operator` is written, if it is all that lies between `left` and `right` but closing parentheses.
pub fn between(cx: &Context, left: Span, right: Span, operator: &str) -> Option<Span> {
    let (start, end) = (cx.unit.sources.outermost(left).end, cx.unit.sources.outermost(right).start);
    let gap = cx.unit.sources.text(Span { start, end })?;
    let before = gap.iter().take_while(|&&byte| byte == b')' || byte.is_ascii_whitespace()).count();
    let start = start + before as u32;
    (gap[before..].trim_ascii_end() == operator.as_bytes()).then(|| Span { start, end: start + operator.len() as u32 })
}

/// Shows the edit if its place is known, and otherwise only describes it.
pub fn replacing(diagnostic: Diagnostic, place: Option<Span>, replacement: &str, advice: &str) -> Diagnostic {
    match place {
        Some(place) => diagnostic.fix(place, replacement, advice),
        None => diagnostic.help(advice),
    }
}

pub fn prefixing(cx: &Context, diagnostic: Diagnostic, operand: Span, prefix: &str, advice: &str) -> Diagnostic {
    let start = cx.unit.sources.text(operand).map(|_| Span { start: operand.start, end: operand.start });
    replacing(diagnostic, start, prefix, advice)
}

/// For a one-character string where a character was meant, or the reverse.
pub fn other_quotes(cx: &Context, diagnostic: Diagnostic, literal: Span) -> Diagnostic {
    let inner = |text: &[u8]| String::from_utf8_lossy(text).into_owned();
    match cx.unit.sources.text(literal) {
        Some([b'"', text @ .., b'"']) if matches!(text, [_] | [b'\\', _]) && text != b"'" => {
            diagnostic.fix(literal, format!("'{}'", inner(text)), "a character is written in single quotes")
        }
        Some([b'\'', text @ .., b'\'']) if !text.contains(&b'"') => {
            diagnostic.fix(literal, format!("\"{}\"", inner(text)), "a string is written in double quotes")
        }
        _ => diagnostic,
    }
}
