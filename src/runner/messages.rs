//! Compares the diagnostics that a compiler printed with those that a test expects.

use std::fmt;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expected {
    pub severity: Severity,
    /// `None` for a message that may be anywhere: in a header, or from the linker.
    pub line: Option<usize>,
    pub code: Option<String>,
    pub text: String,
}

impl Expected {
    /// Reads `E0301 some text`, in which both parts are optional.
    pub fn new(severity: Severity, line: Option<usize>, pattern: &str) -> Expected {
        let (first, rest) = pattern.split_once(' ').unwrap_or((pattern, ""));
        let is_code = first
            .strip_prefix(['E', 'W'])
            .is_some_and(|digits| digits.len() == 4 && digits.bytes().all(|byte| byte.is_ascii_digit()));
        let text = if is_code { rest.trim_start() } else { pattern };
        Expected { severity, line, code: is_code.then(|| first.to_owned()), text: text.to_owned() }
    }

    fn matches(&self, printed: &Printed) -> bool {
        self.severity == printed.severity
            && (self.line.is_none() || self.line == printed.line)
            && self.code.as_ref().is_none_or(|code| printed.message.contains(code))
            && printed.message.contains(&self.text)
    }
}

impl fmt::Display for Expected {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.severity == Severity::Error { "error" } else { "warning" })?;
        if let Some(code) = &self.code {
            write!(f, " {code}")?;
        }
        if !self.text.is_empty() {
            write!(f, " \"{}\"", self.text)?;
        }
        self.line.map_or(Ok(()), |line| write!(f, " on line {line}"))
    }
}

/// The first line of a diagnostic.
struct Printed<'a> {
    whole: &'a str,
    severity: Severity,
    /// `None` unless the message points into the test's own file.
    line: Option<usize>,
    message: &'a str,
}

impl<'a> Printed<'a> {
    fn parse(whole: &'a str, file: &str) -> Option<Printed<'a>> {
        let markers =
            [(": error: ", Severity::Error), (": fatal error: ", Severity::Error), (": warning: ", Severity::Warning)];
        let (place, message, severity) = markers
            .into_iter()
            .filter_map(|(marker, severity)| whole.split_once(marker).map(|(place, rest)| (place, rest, severity)))
            .min_by_key(|(place, ..)| place.len())?;
        let position = place.strip_prefix(file).and_then(|rest| rest.strip_prefix(':'));
        // Quoted source may itself contain a marker, but is indented or follows a `12 |` gutter.
        if position.is_none() && (place.starts_with(' ') || place.contains(" |")) {
            return None;
        }
        let line = position.and_then(|position| position.split(':').next()?.parse().ok());
        Some(Printed { whole, severity, line, message })
    }
}

/// Drops the warnings before the first error, which could push it out of an excerpt.
pub fn from_first_error(output: &[u8]) -> &[u8] {
    let error = memchr::memmem::find(output, b"error: ").unwrap_or(0);
    &output[memchr::memrchr(b'\n', &output[..error]).map_or(0, |newline| newline + 1)..]
}

/// Lists the expected messages that are missing from `output`, and those in it that were not expected.
pub fn mismatches(expected: &[Expected], output: &str, file: &Path) -> Vec<String> {
    let file = file.to_string_lossy();
    let mut unclaimed: Vec<_> = output.lines().filter_map(|line| Printed::parse(line, &file)).collect();
    // A vague expectation must not claim the message that a precise one needs.
    let mut expected: Vec<_> = expected.iter().collect();
    expected.sort_by_key(|each| (each.line.is_none(), each.code.is_none(), std::cmp::Reverse(each.text.len())));
    let mut mismatches = Vec::new();
    for each in expected {
        match unclaimed.iter().position(|printed| each.matches(printed)) {
            Some(index) => _ = unclaimed.remove(index),
            None => mismatches.push(format!("missing: {each}")),
        }
    }
    mismatches.extend(unclaimed.iter().map(|printed| format!("unexpected: {}", printed.whole)));
    mismatches
}

#[cfg(test)]
mod tests {
    use super::*;

    const OUTPUT: &str = "a.c:3:5: error: 'x' is undeclared [E0301]\n3 | puts(\"b: error: c\");\n";

    fn check(line: Option<usize>, pattern: &str) -> Vec<String> {
        mismatches(&[Expected::new(Severity::Error, line, pattern)], OUTPUT, Path::new("a.c"))
    }

    #[test]
    fn matches_by_code_text_or_both() {
        for pattern in ["", "E0301", "undeclared", "E0301 'x' is"] {
            assert_eq!(check(Some(3), pattern), [""; 0]);
            assert_eq!(check(None, pattern), [""; 0]);
        }
    }

    #[test]
    fn an_excerpt_starts_at_the_first_error() {
        assert_eq!(from_first_error(b"a: warning: b\nc: error: d\n"), b"c: error: d\n");
        assert_eq!(from_first_error(b"a: warning: b\n"), b"a: warning: b\n");
    }

    #[test]
    fn a_wrong_line_or_code_is_both_missing_and_unexpected() {
        assert_eq!(check(Some(4), "E0301")[0], "missing: error E0301 on line 4");
        assert_eq!(check(Some(3), "E0302")[1], "unexpected: a.c:3:5: error: 'x' is undeclared [E0301]");
    }
}
