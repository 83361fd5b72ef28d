//! What became of a test, and the text that explains a failure.

use std::fmt;
use std::time::Duration;

#[derive(Debug)]
pub enum Verdict {
    Passed,
    /// The reference compiler gave nothing to compare with, for this reason.
    Skipped(String),
    Failed(Failure),
}

/// Why a test failed. It displays as the kind of failure, then the evidence.
#[derive(Debug)]
pub struct Failure {
    pub(super) kind: Kind,
    pub(super) evidence: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    BrokenTest,
    CompileError,
    CompilerCrash,
    CompilerTimeOut,
    NotRefused,
    WrongDiagnostics,
    WrongOutput,
    WrongStatus,
    Signal,
    TimeOut,
    TooMuchOutput,
}

impl Kind {
    pub fn with(self, evidence: impl Into<String>) -> Failure {
        Failure { kind: self, evidence: evidence.into() }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Kind::BrokenTest => "broken test",
            Kind::CompileError => "compile error",
            Kind::CompilerCrash => "compiler crash",
            Kind::CompilerTimeOut => "compiler time-out",
            Kind::NotRefused => "not refused",
            Kind::WrongDiagnostics => "wrong diagnostics",
            Kind::WrongOutput => "wrong output",
            Kind::WrongStatus => "wrong status",
            Kind::Signal => "signal",
            Kind::TimeOut => "time-out",
            Kind::TooMuchOutput => "too much output",
        })
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}", self.kind)?;
        self.evidence.lines().try_for_each(|line| write!(f, "\n    {line}"))
    }
}

/// A unified diff, cut to a readable length.
pub(super) fn diff(expected: &[u8], actual: &[u8]) -> String {
    let (expected, actual) = (printable(expected), printable(actual));
    let diff = similar::TextDiff::configure().timeout(Duration::from_secs(1)).diff_lines(&expected, &actual);
    shorten(&diff.unified_diff().context_radius(2).header("expected", "actual").to_string())
}

/// The start of some output, safe to show on a terminal.
pub(super) fn excerpt(bytes: &[u8]) -> String {
    shorten(&printable(bytes))
}

/// Escapes control characters and invalid UTF-8, so that every difference can be seen.
fn printable(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() && !matches!(character, '\n' | '\t') {
                text.extend(character.escape_default());
            } else {
                text.push(character);
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

fn shorten(text: &str) -> String {
    const LINES: usize = 40;
    const COLUMNS: usize = 400;
    let mut short = String::new();
    for line in text.lines().take(LINES) {
        match line.char_indices().nth(COLUMNS) {
            Some((end, _)) => short.extend([&line[..end], "...\n"]),
            None => short.extend([line, "\n"]),
        }
    }
    match text.lines().skip(LINES).count() {
        0 => short,
        more => format!("{short}... and {more} more lines\n"),
    }
}
