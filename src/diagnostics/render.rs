//! A report as text: a first line that editors parse, then the marked source and the advice.

use std::fmt::Write;
use std::ops::Range;

use annotate_snippets::renderer::{DEFAULT_EMPHASIS_STYLE, DEFAULT_ERROR_STYLE, DEFAULT_WARNING_STYLE};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Patch, Renderer, Snippet};

use super::diagnostic::Fix;
use super::marks::{self, Advice, Mark};
use super::{Report, Severity};
use crate::source::{File, Interner, SourceMap, Span};

/// How much of a long line is kept on each side of a mark.
const CONTEXT_BYTES: usize = 400;
/// Marks further apart than this get separate excerpts.
const NEARBY_BYTES: u32 = 2000;

pub(super) fn render(report: &Report, sources: &SourceMap, names: &Interner) -> String {
    let diagnostic = &report.diagnostic;
    let (level, style) = match report.severity {
        Severity::Error => (Level::ERROR, DEFAULT_ERROR_STYLE),
        Severity::Warning => (Level::WARNING, DEFAULT_WARNING_STYLE),
    };
    let (word, bold) = (report.severity.word(), DEFAULT_EMPHASIS_STYLE);
    let place = printable(&place(sources, diagnostic.span).unwrap_or_else(|| "ccomp".into()));
    let message = printable(&diagnostic.message);
    let mut out =
        format!("{bold}{place}:{bold:#} {style}{word}:{style:#} {bold}{message}{bold:#} [{}]", diagnostic.code);
    if let Some(group) = diagnostic.code.group() {
        _ = write!(out, " [-W{group}]");
    }
    out.push('\n');

    let includers = marks::includers(sources, diagnostic.span).into_iter().filter_map(|span| sources.locate(span));
    let includers = includers.map(|at| format!("included from {}:{}", at.file, at.line));
    let Advice { edits, words } = marks::advice(diagnostic, sources);
    let main = Group::with_level(level)
        .elements(snippets(sources, marks::marks(diagnostic, sources, names)))
        .elements(includers.chain(diagnostic.notes.iter().cloned()).map(|note| Level::NOTE.message(note)))
        .elements(words.into_iter().map(|help| Level::HELP.message(help)));
    if !main.is_empty() {
        let groups: Vec<Group> =
            [main].into_iter().chain(edits.iter().filter_map(|run| patch(sources, run, diagnostic.span))).collect();
        _ = writeln!(out, "{}", Renderer::styled().render(&groups));
    }
    out
}

/// `file:line:column`, with the column in characters.
fn place(sources: &SourceMap, span: Span) -> Option<String> {
    let position = sources.outermost(span).start;
    let file = sources.file_at(position)?;
    let location = file.locate(position);
    Some(format!("{}:{}:{}", location.file, location.line, file.line_before(position).chars().count() + 1))
}

/// Text from the source must not break the line or steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\t', "\u{fffd}")
}

/// One snippet for each cluster of marks. The first needs no path: the first line gave it.
fn snippets(sources: &SourceMap, mut marks: Vec<Mark>) -> Vec<Snippet<'static, Annotation<'static>>> {
    let mut snippets = Vec::new();
    let mut is_first = true;
    while let Some(first) = marks.first() {
        let (anchor, holds_primary) = (first.span.start, std::mem::take(&mut is_first));
        let Some(file) = sources.file_at(anchor) else {
            marks.remove(0);
            continue;
        };
        let is_near = |mark: &mut Mark| {
            let start = mark.span.start;
            (file.start..=file.end()).contains(&start)
                && start.abs_diff(anchor) < NEARBY_BYTES
                && file.name_at(start) == file.name_at(anchor)
        };
        let near: Vec<Mark> = marks.extract_if(.., is_near).collect();
        let ranges: Vec<Range<usize>> = near.iter().map(|mark| first_line(file, mark.span)).collect();
        let hull =
            ranges.iter().fold(ranges[0].clone(), |hull, range| hull.start.min(range.start)..hull.end.max(range.end));
        let excerpt = Excerpt::new(file, hull);
        let annotations = near.into_iter().zip(ranges).enumerate().map(|(index, (mark, range))| {
            let kind = if holds_primary && index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(excerpt.range(range)).label(mark.caption)
        });
        let path = (!holds_primary).then(|| file.name_at(anchor).to_string());
        snippets.push(excerpt.snippet().path(path).annotations(annotations));
    }
    snippets
}

/// Shows those edits of a fix-it that are near its first, and their file if it is not that of `mistake`.
fn patch<'a>(sources: &SourceMap, edits: &'a [Fix], mistake: Span) -> Option<Group<'a>> {
    let anchor = edits[0].span.start;
    let file = sources.file_at(anchor)?;
    let offsets = |fix: &Fix| {
        let span = sources.outermost(fix.span);
        (span.start - file.start) as usize..(span.end - file.start) as usize
    };
    let is_near = |fix: &&Fix| (anchor..=file.end().min(anchor + NEARBY_BYTES)).contains(&fix.span.start);
    let near: Vec<&Fix> = edits.iter().filter(is_near).collect();
    let excerpt = Excerpt::new(file, offsets(near[0]).start..near.iter().map(|fix| offsets(fix).end).max()?);
    let patches = near.iter().map(|fix| Patch::new(excerpt.range(offsets(fix)), &fix.replacement));
    let name = file.name_at(anchor);
    let path = sources.locate(mistake).is_none_or(|at| at.file != &**name).then(|| name.to_string());
    Some(Level::HELP.secondary_title(&edits[0].text).element(excerpt.snippet().path(path).patches(patches)))
}

/// The offsets of as much of `span` as lies on its first line.
fn first_line(file: &File, span: Span) -> Range<usize> {
    let start = (span.start - file.start) as usize;
    start..((span.end - file.start) as usize).min(file.text.line_around(start).end).min(start + CONTEXT_BYTES)
}

/// The lines around some offsets of a file, made valid UTF-8.
struct Excerpt<'a> {
    bytes: &'a [u8],
    text: String,
    offset: usize,
    line: u32,
}

impl<'a> Excerpt<'a> {
    fn new(file: &'a File, marked: Range<usize>) -> Self {
        let offset = file.text.line_around(marked.start).start.max(marked.start.saturating_sub(CONTEXT_BYTES));
        let end = file.text.line_around(marked.end).end.min(marked.end + CONTEXT_BYTES);
        let bytes = &file.text.bytes()[offset..end];
        Self {
            bytes,
            text: String::from_utf8_lossy(bytes).into(),
            offset,
            line: file.locate(file.start + offset as u32).line,
        }
    }

    fn range(&self, in_file: Range<usize>) -> Range<usize> {
        let convert =
            |at: usize| self.text.floor_char_boundary(String::from_utf8_lossy(&self.bytes[..at - self.offset]).len());
        convert(in_file.start)..convert(in_file.end)
    }

    fn snippet<T: Clone>(&self) -> Snippet<'static, T> {
        Snippet::source(self.text.clone()).line_start(self.line as usize)
    }
}
