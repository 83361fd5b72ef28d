//! The places that a diagnostic points at, whatever format it is then written in.

use super::Diagnostic;
use super::diagnostic::Fix;
use crate::source::{Interner, SourceMap, Span};

/// How many steps of a chain of includes or expansions are shown.
const CHAIN_STEPS: usize = 6;

/// Text of one file.
pub struct Mark {
    pub span: Span,
    pub caption: Option<String>,
}

/// The diagnostic's own place first, then its labels and the macro definitions that it came through.
pub fn marks(diagnostic: &Diagnostic, sources: &SourceMap, names: &Interner) -> Vec<Mark> {
    let mut marks = vec![Mark { span: sources.outermost(diagnostic.span), caption: None }];
    for (span, text) in &diagnostic.labels {
        if *span == diagnostic.span && marks[0].caption.is_none() {
            marks[0].caption = Some(text.clone());
        } else {
            marks.push(Mark { span: sources.outermost(*span), caption: Some(text.clone()) });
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
            chain.push(Mark { span: sources.outermost(Span { start, end }), caption });
        }
        span = expansion.used_at;
    }
    shorten(&mut chain);
    marks.extend(chain.into_iter().rev());
    marks
}

/// The `#include` lines that led to `span`, the nearest first.
pub fn includers(sources: &SourceMap, span: Span) -> Vec<Span> {
    let includer = |span: &Span| Some(sources.file_at(sources.outermost(*span).start)?.included_at);
    let mut chain: Vec<Span> =
        std::iter::successors(includer(&span), includer).filter(|&span| span != Span::NONE).collect();
    chain.dedup_by_key(|span| sources.locate(*span));
    shorten(&mut chain);
    chain
}

/// Keeps the two ends of a long chain.
fn shorten<T>(chain: &mut Vec<T>) {
    if chain.len() > CHAIN_STEPS {
        chain.drain(CHAIN_STEPS / 2..chain.len() - CHAIN_STEPS / 2);
    }
}

/// The ways to repair a mistake, each a run of edits with one text.
pub struct Advice<'a> {
    pub edits: Vec<&'a [Fix]>,
    /// The helps, and the texts of edits that would have to be made inside a macro.
    pub words: Vec<&'a str>,
}

pub fn advice<'a>(diagnostic: &'a Diagnostic, sources: &SourceMap) -> Advice<'a> {
    let is_in_file = |fix: &Fix| !sources.is_from_macro(fix.span) && sources.file_at(fix.span.start).is_some();
    let (edits, others): (Vec<_>, Vec<_>) =
        diagnostic.fixes.chunk_by(|a, b| a.text == b.text).partition(|run| run.iter().all(is_in_file));
    let words = diagnostic.helps.iter().chain(others.into_iter().map(|run| &run[0].text));
    Advice { edits, words: words.map(String::as_str).collect() }
}
