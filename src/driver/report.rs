//! Messages on standard error, and the exit status that follows from them.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Mutex;
use std::{env, fmt};

use anstream::ColorChoice;

use crate::compilation::Compilation;
use crate::diagnostics::{self, Code, Diagnostic, Diagnostics, Record, codes, json, most_similar, sarif};
use crate::lex;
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
    let error = problem(codes::UNREADABLE_INPUT, format!("cannot read '{}': {}", path.display(), cause(error)));
    Box::new(match lex::pasted_character(path.as_os_str().as_encoded_bytes()) {
        Some(pasted) => error.note(format!("it starts with {}", pasted.description())).help(pasted.advice()),
        None => error,
    })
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

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Format {
    Text,
    Json,
    Sarif,
}

/// Like the choice of colour, it belongs to the process, and holds even if the command line is refused.
static FORMAT: Mutex<Format> = Mutex::new(Format::Text);

impl Format {
    pub fn choose(name: &str) -> Result<(), Failure> {
        *FORMAT.lock().expect("held only to copy") = match name {
            "text" => Self::Text,
            "json" | "json-stderr" => Self::Json,
            "sarif" | "sarif-stderr" => Self::Sarif,
            _ => return Err(bad_value("-fdiagnostics-format=", name, "text, json or sarif")),
        };
        Ok(())
    }

    pub fn chosen() -> Self {
        *FORMAT.lock().expect("held only to copy")
    }
}

pub fn choose_colour(when: &str) -> Result<(), Failure> {
    match when {
        "auto" => ColorChoice::Auto,
        "always" => ColorChoice::Always,
        "never" => ColorChoice::Never,
        _ => return Err(bad_value("-fdiagnostics-color=", when, "auto, always or never")),
    }
    .write_global();
    Ok(())
}

/// For a command line that is refused before its options take effect, heeds those about the refusal's form.
pub fn choose_form_of_refusal() {
    for word in env::args_os().take_while(|word| word != "--") {
        // A bad value is either the refusal itself or a later mistake.
        _ = match word.to_string_lossy().split_once('=') {
            Some(("-fdiagnostics-format", name)) => Format::choose(name),
            Some(("-fdiagnostics-color", when)) => choose_colour(when),
            _ => Ok(()),
        };
    }
}

/// Rendered diagnostics. Jobs gather their own, so that parallel ones are shown in order.
#[derive(Default)]
pub struct Messages {
    text: Vec<u8>,
    /// For a format that is one document, which waits for the end.
    records: Vec<Record>,
    pub status: Status,
}

impl Messages {
    pub fn add(&mut self, diagnostics: &Diagnostics, sources: &SourceMap, names: &Interner) {
        match Format::chosen() {
            Format::Text => diagnostics.render(sources, names, &mut self.text).expect("writing to memory succeeds"),
            Format::Json | Format::Sarif => self.records.extend(diagnostics.records(sources, names)),
        }
        if diagnostics.has_errors() {
            let is_internal =
                diagnostics.reports().iter().any(|report| report.diagnostic.code == codes::INTERNAL_ERROR);
            self.status = self.status.max(if is_internal { Status::InternalError } else { Status::Error });
        }
    }

    pub fn error(&mut self, error: Diagnostic) {
        self.warn(&diagnostics::Options::default(), error);
    }

    /// An error whose spans point into `unit`.
    pub fn error_in(&mut self, unit: &Compilation, error: Diagnostic) {
        let mut diagnostics = Diagnostics::default();
        diagnostics.report(&unit.sources, error);
        self.add(&diagnostics, &unit.sources, &unit.names);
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
        self.records.append(&mut other.records);
        self.status = self.status.max(other.status);
    }

    pub fn failed(&self) -> bool {
        self.status != Status::Success
    }

    fn add_document(&mut self) {
        let records = std::mem::take(&mut self.records);
        match Format::chosen() {
            Format::Text => {}
            Format::Json => self.inform(json::document(&records)),
            Format::Sarif => self.inform(sarif::document(&records, env::current_dir().ok().as_deref())),
        }
    }

    /// Writes all that is left, when no more will come.
    pub fn finish(&mut self) {
        self.add_document();
        self.show();
    }

    #[cfg(test)]
    pub fn into_plain_text(mut self) -> String {
        self.add_document();
        anstream::adapter::strip_str(&String::from_utf8_lossy(&self.text)).to_string()
    }

    /// Writes the text that has gathered so far.
    pub fn show(&mut self) {
        if self.text.is_empty() {
            return;
        }
        let mut text = std::mem::take(&mut self.text);
        if anstream::AutoStream::choice(&io::stderr()) == ColorChoice::Never {
            text = anstream::adapter::strip_bytes(&text).into_vec();
        }
        // If standard error cannot be written, there is nowhere left to say so.
        let _ = io::stderr().write_all(&text);
    }
}
