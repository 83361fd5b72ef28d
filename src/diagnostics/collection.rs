//! The diagnostics of one unit, each given its severity as it is reported.

mod pragmas;

use std::collections::BTreeMap;
use std::env;
use std::io::{self, Write};

pub use pragmas::Pragma;

use super::{Category, Code, Diagnostic, FollowOn, Options, Record, When, codes, render};
use crate::source::{Interner, SourceMap, Span};
use pragmas::Pragmas;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Warning,
    Error,
}

impl Severity {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

/// How many errors of one unit are shown, and how many warnings.
const MAX_SHOWN: usize = 10_000;

/// A diagnostic that will be shown.
#[derive(Clone, Debug)]
pub struct Report {
    pub severity: Severity,
    pub diagnostic: Diagnostic,
    reading_order: Vec<u32>,
}

#[derive(Default)]
pub struct Diagnostics {
    options: Options,
    reports: Vec<Report>,
    errors: usize,
    warnings: usize,
    pragmas: Pragmas,
    /// The file text that `__extension__` prefixes: the end of each range by its start. No two overlap.
    extensions: BTreeMap<u32, u32>,
    pub follow_on: FollowOn,
}

impl Diagnostics {
    pub fn new(options: Options) -> Self {
        Self { options, ..Self::default() }
    }

    /// False if `code` cannot be shown anywhere in the unit, so that the check for it can be left out.
    #[inline]
    pub fn is_enabled(&self, code: Code) -> bool {
        self.options.severity(code).is_some() || self.pragmas.raises(code)
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// Whether there are so many errors that searching for suggestions would take long and help nobody.
    pub fn is_flooded(&self) -> bool {
        self.errors >= 100
    }

    /// Whether `-fmax-errors` has been reached.
    pub fn is_full(&self) -> bool {
        self.options.max_errors != 0 && self.errors >= self.options.max_errors
    }

    #[cold]
    pub fn report(&mut self, sources: &SourceMap, diagnostic: Diagnostic) {
        let is_consequence = || self.has_errors() && self.follow_on.explains(sources, &diagnostic);
        if !self.is_enabled(diagnostic.code) || self.is_excused(sources, &diagnostic) || is_consequence() {
            return;
        }
        let reading_order = sources.reading_order(diagnostic.span);
        let Some(severity) = self.pragmas.severity(&self.options, diagnostic.code, &reading_order) else { return };
        let repeats =
            |last: &Report| last.reading_order == reading_order && last.diagnostic.message == diagnostic.message;
        if self.reports.last().is_some_and(repeats) {
            return;
        }
        if severity == Severity::Error && diagnostic.code != codes::INTERNAL_ERROR {
            assert!(env::var_os("CCOMP_PANIC_ON_ERROR").is_none(), "{}", diagnostic.message);
        }
        let count = if severity == Severity::Error { &mut self.errors } else { &mut self.warnings };
        *count += 1;
        if *count <= MAX_SHOWN {
            self.reports.push(Report { severity, diagnostic, reading_order });
        }
    }

    pub fn add_pragma(&mut self, sources: &SourceMap, span: Span, pragma: Pragma) {
        self.pragmas.add(sources.reading_order(span), pragma);
    }

    /// Silences pedantic warnings within `span`.
    pub fn allow_extensions(&mut self, sources: &SourceMap, span: Span) {
        let Span { mut start, mut end } = sources.outermost(span);
        while let Some((&first, &last)) = self.extensions.range(..end).next_back().filter(|(_, last)| **last > start) {
            self.extensions.remove(&first);
            start = start.min(first);
            end = end.max(last);
        }
        let known_end = self.extensions.entry(start).or_insert(end);
        *known_end = end.max(*known_end);
    }

    /// Whether a warning is about code that the user cannot change or has vouched for.
    fn is_excused(&self, sources: &SourceMap, diagnostic: &Diagnostic) -> bool {
        let span = diagnostic.span;
        let in_system_code = match diagnostic.code.class() {
            Category::Error => return false,
            // These are about how the user combined things, even if one of them is `NULL`.
            Category::Permissive(_) | Category::Warning(_, When::Default) | Category::Extension(_, When::Default) => {
                sources.is_system(span)
            }
            _ => sources.is_system(span) || sources.is_from_system_macro(span),
        };
        let is_marked_extension = || {
            let start = sources.outermost(span).start;
            self.extensions.range(..=start).next_back().is_some_and(|(_, &end)| start < end)
        };
        in_system_code && !self.options.in_system_headers
            || matches!(diagnostic.code.class(), Category::Extension(_, When::Pedantic)) && is_marked_extension()
    }

    /// In the order of the source; those with no place come last. The stages find mistakes in
    /// another order, so `-fmax-errors` can be applied only here.
    pub fn reports(&self) -> Vec<&Report> {
        let mut sorted: Vec<&Report> = self.reports.iter().collect();
        sorted.sort_by_key(|&report| (report.reading_order.is_empty(), &report.reading_order));
        let mut errors = sorted.iter().enumerate().filter(|(_, report)| report.severity == Severity::Error);
        if let Some((last, _)) = self.options.max_errors.checked_sub(1).and_then(|index| errors.nth(index)) {
            sorted.truncate(last + 1);
        }
        sorted
    }

    pub fn records(&self, sources: &SourceMap, names: &Interner) -> Vec<Record> {
        self.reports().into_iter().map(|report| Record::new(report, sources, names)).collect()
    }

    /// Writes every report with colour codes, which an [`anstream`] stream strips where they are unwanted.
    pub fn render(&self, sources: &SourceMap, names: &Interner, out: &mut dyn Write) -> io::Result<()> {
        for report in self.reports() {
            out.write_all(render::render(report, sources, names).as_bytes())?;
        }
        if let hidden @ 1.. = self.errors + self.warnings - self.reports.len() {
            writeln!(out, "{hidden} more messages are not shown")?;
        }
        if self.is_full() {
            writeln!(out, "compilation stopped because of -fmax-errors={}", self.options.max_errors)?;
        }
        Ok(())
    }
}
