//! A report with its places worked out, so that it outlives its unit and can be written as data.

use unicode_width::UnicodeWidthStr;

use super::marks::{self, Advice};
use super::{Code, Report, Severity};
use crate::source::{File, Interner, SourceMap, Span};

const TAB_STOP: usize = 8;

/// Lines and columns count from 1.
#[derive(Clone, Copy)]
pub struct Point {
    pub line: u32,
    pub byte: u32,
    pub character: usize,
    /// The column on a terminal.
    pub display: usize,
}

pub struct SourceRegion {
    pub file: String,
    pub start: Point,
    /// The last character, unless there is none.
    pub last: Option<Point>,
    pub end: Point,
}

pub struct FixIt {
    pub text: String,
    /// Each place with what replaces it.
    pub edits: Vec<(SourceRegion, String)>,
}

pub struct Record {
    pub(super) severity: Severity,
    pub(super) code: Code,
    pub(super) message: String,
    pub(super) place: Option<SourceRegion>,
    pub(super) caption: Option<String>,
    /// Labels, macro definitions and `#include` lines.
    pub(super) related: Vec<(SourceRegion, String)>,
    /// Notes and helps.
    pub(super) remarks: Vec<String>,
    /// Alternatives, the likeliest first.
    pub(super) fix_its: Vec<FixIt>,
}

impl Point {
    fn new(file: &File, position: u32) -> Self {
        let (location, before) = (file.locate(position), file.line_before(position));
        let mut stretches = before.split('\t').map(str::width);
        let first = stretches.next().unwrap_or(0);
        let width = stretches.fold(first, |width, stretch| (width + 1).next_multiple_of(TAB_STOP) + stretch);
        Self { line: location.line, byte: location.column, character: before.chars().count() + 1, display: width + 1 }
    }
}

impl SourceRegion {
    fn new(sources: &SourceMap, span: Span) -> Option<Self> {
        let Span { start, end } = sources.outermost(span);
        let file = sources.file_at(start)?;
        let starts_character = |&at: &u32| file.text.bytes()[(at - file.start) as usize] & 0xC0 != 0x80;
        let last = (start..end).rfind(starts_character).map(|at| Point::new(file, at));
        let name = file.name_at(start).to_string();
        Some(Self { file: name, start: Point::new(file, start), last, end: Point::new(file, end) })
    }
}

impl Record {
    pub(super) fn new(report: &Report, sources: &SourceMap, names: &Interner) -> Self {
        let diagnostic = &report.diagnostic;
        let mut marks = marks::marks(diagnostic, sources, names).into_iter();
        let caption = marks.next().and_then(|own| own.caption);
        let includers = marks::includers(sources, diagnostic.span).into_iter();
        let related = (marks.map(|mark| (mark.span, mark.caption.unwrap_or_default())))
            .chain(includers.map(|span| (span, "included from here".to_owned())))
            .filter_map(|(span, text)| Some((SourceRegion::new(sources, span)?, text)));
        let Advice { edits, words } = marks::advice(diagnostic, sources);
        let fix_its = edits.into_iter().map(|run| FixIt {
            text: run[0].text.clone(),
            edits: run
                .iter()
                .filter_map(|fix| Some((SourceRegion::new(sources, fix.span)?, fix.replacement.clone())))
                .collect(),
        });
        Self {
            severity: report.severity,
            code: diagnostic.code,
            message: diagnostic.message.clone(),
            place: SourceRegion::new(sources, diagnostic.span),
            caption,
            related: related.collect(),
            remarks: diagnostic.notes.iter().cloned().chain(words.into_iter().map(str::to_owned)).collect(),
            fix_its: fix_its.collect(),
        }
    }
}
