//! A report as text: a first line that editors parse, then the marked source and the advice.

use std::fmt::Write;
use std::ops::Range;

use annotate_snippets::renderer::{DEFAULT_EMPHASIS_STYLE, DEFAULT_ERROR_STYLE, DEFAULT_WARNING_STYLE};
use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Patch, Renderer, Snippet};

use super::diagnostic::Fix;
use super::{Report, Severity};
use crate::source::{File, Interner, SourceMap, Span};

/// How much of a long line is kept on each side of a mark.
const CONTEXT_BYTES: usize = 400;
/// Marks further apart than this get separate excerpts.
const NEARBY_BYTES: u32 = 2000;
/// How many steps of a chain of includes or expansions are shown.
const CHAIN_STEPS: usize = 6;

pub(super) fn render(report: &Report, sources: &SourceMap, names: &Interner) -> String {
    let diagnostic = &report.diagnostic;
    let (level, word, style) = match report.severity {
        Severity::Error => (Level::ERROR, "error", DEFAULT_ERROR_STYLE),
        Severity::Warning => (Level::WARNING, "warning", DEFAULT_WARNING_STYLE),
    };
    let bold = DEFAULT_EMPHASIS_STYLE;
    let place = place(sources, diagnostic.span).unwrap_or_else(|| "ccomp".into());
    let message = diagnostic.message.replace(|c: char| c.is_control() && c != '\t', "\u{fffd}");
    let mut out =
        format!("{bold}{place}:{bold:#} {style}{word}:{style:#} {bold}{message}{bold:#} [{}]", diagnostic.code);
    if let Some(group) = diagnostic.code.group() {
        _ = write!(out, " [-W{group}]");
    }
    out.push('\n');

    let notes = include_chain(sources, diagnostic.span).into_iter().chain(diagnostic.notes.iter().cloned());
    let (patches, plain_fixes): (Vec<&Fix>, Vec<&Fix>) =
        diagnostic.fixes.iter().partition(|fix| fix.span != Span::NONE && !sources.is_from_macro(fix.span));
    let helps = diagnostic.helps.iter().chain(plain_fixes.iter().map(|fix| &fix.text));
    let main = Group::with_level(level)
        .elements(snippets(sources, marks(report, sources, names)))
        .elements(notes.map(|note| Level::NOTE.message(note)))
        .elements(helps.map(|help| Level::HELP.message(help)));
    if !main.is_empty() {
        let groups: Vec<Group> =
            [main].into_iter().chain(patches.iter().filter_map(|fix| patch(sources, fix))).collect();
        _ = writeln!(out, "{}", Renderer::styled().render(&groups));
    }
    out
}

/// `file:line:column`, with the column in characters.
fn place(sources: &SourceMap, span: Span) -> Option<String> {
    let position = sources.outermost(span).start;
    let file = sources.file_at(position)?;
    let location = file.locate(position);
    let offset = (position - file.start) as usize;
    let before = &file.text.bytes()[offset + 1 - location.column as usize..offset];
    Some(format!("{}:{}:{}", location.file, location.line, String::from_utf8_lossy(before).chars().count() + 1))
}

fn include_chain(sources: &SourceMap, span: Span) -> Vec<String> {
    let includer = |span: &Span| Some(sources.file_at(sources.outermost(*span).start)?.included_at);
    let places = std::iter::successors(includer(&span), includer).filter_map(|span| sources.locate(span));
    let mut chain: Vec<String> = places.map(|at| format!("included from {}:{}", at.file, at.line)).collect();
    chain.dedup();
    shorten(&mut chain);
    chain
}

/// Keeps the two ends of a long chain.
fn shorten<T>(chain: &mut Vec<T>) {
    if chain.len() > CHAIN_STEPS {
        chain.drain(CHAIN_STEPS / 2..chain.len() - CHAIN_STEPS / 2);
    }
}

/// Text of one file to underline.
struct Mark {
    kind: AnnotationKind,
    span: Span,
    caption: Option<String>,
}

/// The diagnostic's own place, its labels, and the macro definitions that it came through.
fn marks(report: &Report, sources: &SourceMap, names: &Interner) -> Vec<Mark> {
    let diagnostic = &report.diagnostic;
    let mut marks =
        vec![Mark { kind: AnnotationKind::Primary, span: sources.outermost(diagnostic.span), caption: None }];
    for (span, text) in &diagnostic.labels {
        if *span == diagnostic.span && marks[0].caption.is_none() {
            marks[0].caption = Some(text.clone());
        } else {
            marks.push(Mark {
                kind: AnnotationKind::Context,
                span: sources.outermost(*span),
                caption: Some(text.clone()),
            });
        }
    }
    let mut chain = Vec::new();
    let mut span = diagnostic.span;
    while let Some(expansion) = sources.expansion_at(span.start) {
        let start = expansion.in_definition(span.start);
        let ends_within = sources.expansion_at(span.end).is_some_and(|other| std::ptr::eq(other, expansion));
        let end = if ends_within { expansion.in_definition(span.end) } else { start };
        let caption = Some(format!("in the expansion of macro '{}'", names.text(expansion.name)));
        if sources.file_at(start).is_some_and(|file| !file.name.starts_with("<built-in")) {
            chain.push(Mark { kind: AnnotationKind::Context, span: sources.outermost(Span { start, end }), caption });
        }
        span = expansion.used_at;
    }
    shorten(&mut chain);
    marks.extend(chain.into_iter().rev());
    marks
}

/// One snippet for each cluster of marks. The first needs no path: the first line gave it.
fn snippets(sources: &SourceMap, mut marks: Vec<Mark>) -> Vec<Snippet<'static, Annotation<'static>>> {
    let mut snippets = Vec::new();
    while let Some(first) = marks.first() {
        let (anchor, needs_path) = (first.span.start, first.kind != AnnotationKind::Primary);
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
        let annotations =
            near.into_iter().zip(ranges).map(|(mark, range)| mark.kind.span(excerpt.range(range)).label(mark.caption));
        let path = needs_path.then(|| file.name_at(anchor).to_string());
        snippets.push(excerpt.snippet().path(path).annotations(annotations));
    }
    snippets
}

fn patch<'a>(sources: &SourceMap, fix: &'a Fix) -> Option<Group<'a>> {
    let span = sources.outermost(fix.span);
    let file = sources.file_at(span.start)?;
    let range = (span.start - file.start) as usize..(span.end - file.start) as usize;
    let excerpt = Excerpt::new(file, range.clone());
    let snippet = excerpt.snippet().patch(Patch::new(excerpt.range(range), &fix.replacement));
    Some(Level::HELP.secondary_title(&fix.text).element(snippet))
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
