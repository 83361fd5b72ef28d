//! One explanation of a syntax error, with the way to go on if it is right.

use std::ops::Range;

use super::context::View;
use crate::diagnostics::Diagnostic;
use crate::lex::{Flags, Token};
use crate::source::Symbol;

/// Tokens to put in the place of some of the context's.
pub struct Edit {
    pub range: Range<usize>,
    pub replacement: Vec<Token>,
}

pub enum Repair {
    /// Gives what was meant, so the result can be checked as it stands.
    Exact(Edit),
    /// Parses, but the statement may not mean what was intended.
    Rough(Edit),
    /// Cuts out the statement, member or declaration.
    Cut,
    /// The same. The edit only shows that the guess is right.
    CutOnEvidence(Edit),
    /// Cuts out tokens, and distrusts those from this index on, which have been parsed for good.
    CutSince(usize, Edit),
    DropItem,
    GiveUp,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Trust {
    Certain,
    /// Believed if no other guess parses and this one gets past the mistake. Another may follow closely.
    Likely,
    IfItParses,
}

/// A name that will cause the same error wherever it appears.
#[derive(Clone, Copy)]
pub enum Subject {
    /// It counts as a type from here on.
    Type(Symbol),
    Macro(Symbol),
    Keyword(Symbol),
}

pub struct Guess {
    pub diagnostic: Diagnostic,
    pub repair: Repair,
    pub trust: Trust,
    pub subject: Option<Subject>,
}

impl Edit {
    pub fn insert(before: usize, replacement: Vec<Token>) -> Self {
        Self { range: before..before, replacement }
    }

    pub fn replace(index: usize, token: Token) -> Self {
        Self { range: index..index + 1, replacement: vec![token] }
    }

    pub fn delete(range: Range<usize>) -> Self {
        Self { range, replacement: Vec::new() }
    }

    /// The tokens `within`, which holds the edit's range, after the edit.
    pub fn apply(&self, tokens: &[Token], within: Range<usize>) -> Vec<Token> {
        let (before, after) = (&tokens[within.start..self.range.start], &tokens[self.range.end..within.end]);
        let mut edited = [before, &self.replacement, after].concat();
        if let (Some(first), Some(old)) = (edited.get_mut(before.len()), tokens[self.range.clone()].first()) {
            first.flags |= old.flags & Flags::SPACING;
        }
        edited
    }

    /// Where the token at `index` goes, or the first after the edit if that is later.
    pub fn moved(&self, index: usize) -> usize {
        index.max(self.range.end) - self.range.len() + self.replacement.len()
    }
}

impl Guess {
    pub fn new(diagnostic: Diagnostic, repair: Repair, trust: Trust) -> Self {
        Self { diagnostic, repair, trust, subject: None }
    }

    pub fn about(self, subject: Subject) -> Self {
        Self { subject: Some(subject), ..self }
    }
}

impl View<'_> {
    /// Those that say most about the cause come first.
    pub fn guesses(&self) -> Vec<Guess> {
        let makers = [
            Self::invalid_token,
            Self::cplusplus,
            Self::directive_without_hash,
            Self::faulty_macro,
            Self::bodiless_function,
            Self::misspelt_keyword,
            Self::untyped_parameter,
            Self::unknown_type,
            Self::unclosed_brace,
            Self::unopened_brace,
            Self::stray_else,
            Self::else_with_condition,
            Self::commas_in_for,
            Self::repeated_token,
            Self::unopened_header,
            Self::bare_condition,
            Self::foreign_operator,
            Self::missing_semicolon,
            Self::unclosed_bracket,
            Self::wrong_punctuation,
            Self::missing_separator,
            Self::missing_parameters,
            Self::missing_assignment,
            Self::semicolon_before_body,
            Self::keyword_as_name,
            Self::needless_token,
            Self::unfinished_line,
        ];
        makers.iter().filter_map(|make| make(self)).collect()
    }
}
