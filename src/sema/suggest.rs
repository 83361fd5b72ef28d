//! Offering the name that a misspelt one was meant to be.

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
