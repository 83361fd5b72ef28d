//! The values of literals: pure functions of a spelling, shared by `#if` and the checks.

mod number;
mod text;

pub use number::{FloatLiteral, FloatSuffix, IntegerLiteral, IntegerSuffix, Number, number};
pub use text::{Encoding, decode, encoding};

use crate::diagnostics::{Code, Diagnostic};
use crate::source::Span;

pub type Result<T> = std::result::Result<T, LiteralError>;

/// What is wrong with a spelling. Only the caller knows where it stands.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LiteralError {
    code: Code,
    message: String,
}

impl LiteralError {
    #[cold]
    fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into() }
    }

    pub fn into_diagnostic(self, span: Span) -> Diagnostic {
        Diagnostic::new(self.code, span, self.message)
    }
}
