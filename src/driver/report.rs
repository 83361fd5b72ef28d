//! Messages on standard error, and the exit status that follows from them.

use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use crate::diagnostics::{self, Code, Diagnostic, Diagnostics, codes, most_similar};
use crate::source::{Interner, SourceMap, Span};

/// An error that has not been shown yet.
pub type Failure = Box<Diagnostic>;

/// The numbers are the exit statuses, which are gcc's.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success = 0,
    Error = 1,
    InternalError = 4,
}

/// A diagnostic with no place in a source.
pub fn problem(code: Code, message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(code, Span::NONE, message)
}

/// The system's words for an error, without its number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

pub fn unreadable(path: &Path, error: &io::Error) -> Failure {
    problem(codes::UNREADABLE_INPUT, format!("cannot read '{}': {}", path.display(), cause(error))).into()
}

pub fn unknown_option(written: &str, known: impl Iterator<Item = String>) -> Failure {
    let error = problem(codes::UNKNOWN_OPTION, format!("unknown option '{written}'"));
    let name = written.split('=').next().unwrap_or(written);
    Box::new(match most_similar(name, known) {
        Some(similar) => error.help(format!("did you mean '{similar}{}'?", &written[name.len()..])),
        None => error,
    })
}

pub fn unsupported_option(option: &str, action: &str) -> Failure {
    problem(codes::UNSUPPORTED_OPTION, format!("'{option}' is not supported: ccomp does not {action}")).into()
}

pub fn bad_value(option: &str, value: impl fmt::Display, expected: &str) -> Failure {
    let message = format!("'{value}' is not a valid value for '{option}'");
    problem(codes::BAD_OPTION_VALUE, message).help(format!("use {expected}")).into()
}

pub fn internal_error(message: String) -> Diagnostic {
    problem(codes::INTERNAL_ERROR, message)
        .note(format!("this is a fault in ccomp {}, not in your program", env!("CARGO_PKG_VERSION")))
        .help("please report it with the command, and with the output of that command when -E is added")
}

/// Rendered diagnostics. Jobs gather their own, so that parallel ones are shown in order.
#[derive(Default)]
pub struct Messages {
    text: Vec<u8>,
    pub status: Status,
}

impl Messages {
    pub fn add(&mut self, diagnostics: &Diagnostics, sources: &SourceMap, names: &Interner) {
        diagnostics.render(sources, names, &mut self.text).expect("writing to memory succeeds");
        if diagnostics.has_errors() {
            let is_internal =
                diagnostics.reports().iter().any(|report| report.diagnostic.code == codes::INTERNAL_ERROR);
            self.status = self.status.max(if is_internal { Status::InternalError } else { Status::Error });
        }
    }

    pub fn error(&mut self, error: Diagnostic) {
        self.warn(&diagnostics::Options::default(), error);
    }

    pub fn warn(&mut self, options: &diagnostics::Options, warning: Diagnostic) {
        let (mut diagnostics, sources) = (Diagnostics::new(options.clone()), SourceMap::default());
        diagnostics.report(&sources, warning);
        self.add(&diagnostics, &sources, &Interner::default());
    }

    /// A line that `-v` or `-ftime-report` asks for.
    pub fn inform(&mut self, line: impl fmt::Display) {
        self.text.extend(format!("{line}\n").bytes());
    }

    pub fn append(&mut self, mut other: Self) {
        self.text.append(&mut other.text);
        self.status = self.status.max(other.status);
    }

    pub fn failed(&self) -> bool {
        self.status != Status::Success
    }

    /// Writes what has gathered so far.
    pub fn show(&mut self) {
        if self.text.is_empty() {
            return;
        }
        let mut text = std::mem::take(&mut self.text);
        if anstream::AutoStream::choice(&io::stderr()) == anstream::ColorChoice::Never {
            text = anstream::adapter::strip_bytes(&text).into_vec();
        }
        // If standard error cannot be written, there is nowhere left to say so.
        let _ = io::stderr().write_all(&text);
    }
}
