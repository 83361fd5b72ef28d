//! What syntax errors have left unsound, so that the checks do not report their consequences.

use super::{Category, Code, Diagnostic, codes};
use crate::source::{SourceMap, Span, Symbol};

/// A statement that is cut out may have held the loop, switch or label that these miss.
const ABOUT_JUMPS: [Code; 3] = [codes::MISPLACED_JUMP, codes::MISPLACED_CASE, codes::UNDEFINED_LABEL];

#[derive(Default)]
pub struct FollowOn {
    silent: Vec<Span>,
    unsettled: Vec<Span>,
    lost_names: Vec<Symbol>,
    distrusted: Vec<Code>,
}

impl FollowOn {
    /// Nothing more is to be said of this text.
    pub fn silence(&mut self, sources: &SourceMap, span: Span) {
        self.silent.push(sources.outermost(span));
    }

    /// A part of this function or declaration is missing, so only what is plainly wrong in the rest counts.
    pub fn unsettle(&mut self, sources: &SourceMap, span: Span) {
        self.unsettled.push(sources.outermost(span));
    }

    /// `name` may have been declared by text that is missing.
    pub fn lose_name(&mut self, name: Symbol) {
        self.lost_names.push(name);
    }

    /// These could now be false anywhere.
    pub fn distrust(&mut self, codes: &[Code]) {
        self.distrusted.extend(codes);
    }

    pub fn lost_names(&self) -> &[Symbol] {
        &self.lost_names
    }

    pub fn add(&mut self, other: Self) {
        self.silent.extend(other.silent);
        self.unsettled.extend(other.unsettled);
        self.lost_names.extend(other.lost_names);
        self.distrusted.extend(other.distrusted);
    }

    pub(super) fn explains(&self, sources: &SourceMap, diagnostic: &Diagnostic) -> bool {
        let (code, span) = (diagnostic.code, sources.outermost(diagnostic.span));
        let touches = |zone: &Span| zone.start <= span.end && span.start <= zone.end && *zone != Span::NONE;
        let is_doubtful = matches!(code.class(), Category::Warning(..)) || ABOUT_JUMPS.contains(&code);
        let needs_every_use = code.group().is_some_and(|group| group.starts_with("unused"));
        self.distrusted.contains(&code)
            || self.silent.iter().any(touches)
            || is_doubtful && self.unsettled.iter().any(touches)
            || needs_every_use && !self.unsettled.is_empty()
    }
}
