//! What is open at a point in the text.

use crate::format::keyword::Keyword;
use crate::format::marks::{Context, Part};

#[derive(Clone, Default)]
pub struct State {
    /// Outermost first.
    pub frames: Vec<Construct>,
    /// `None` between statements.
    pub statement: Option<Statement>,
    /// A statement has ended, and only the next token can tell whether the `if` around it has too.
    pub completed: bool,
    pub previous: Option<usize>,
    /// The level of the latest block to be closed.
    pub closed_level: usize,
}

#[derive(Clone, Copy)]
pub struct Statement {
    pub first: usize,
    pub level: usize,
    /// The keyword that awaits its parenthesis and body. The `while` of a `do` is not one.
    pub header: Option<Keyword>,
    pub clause: Clause,
    /// Outside brackets there has been a type and a name, so a parenthesis would hold parameters.
    pub words: usize,
    /// Outside brackets there has been a `=` or `return`, so a brace would begin a value.
    pub has_value: bool,
    /// So far it could be nothing but macros, which need no semicolon.
    pub only_macros: bool,
}

/// What starts afresh inside each bracket.
#[derive(Clone, Copy)]
pub struct Clause {
    pub context: Context,
    /// How many `?` await their colon.
    pub questions: usize,
}

#[derive(Clone, Copy)]
pub enum Construct {
    /// `outer` is the statement that goes on after the closing brace.
    Block { opener: usize, kind: BlockKind, level: usize, outer: Option<Statement> },
    /// Awaits, or holds, the one statement that `keyword` governs.
    Control { keyword: Keyword, level: usize },
    /// `after_separator` is the context after each comma or semicolon.
    Bracket { opener: usize, part: Part, after_separator: Context, outer: Clause },
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BlockKind {
    Statements,
    Members,
    /// `extern "C" {`, which is not indented.
    Linkage,
}

impl State {
    pub fn in_brackets(&self) -> bool {
        matches!(self.frames.last(), Some(Construct::Bracket { .. }))
    }

    pub fn in_members(&self) -> bool {
        matches!(self.frames.last(), Some(Construct::Block { kind: BlockKind::Members, .. }))
    }

    pub fn at_file_scope(&self) -> bool {
        matches!(self.frames.last(), None | Some(Construct::Block { kind: BlockKind::Linkage, .. }))
    }

    pub fn among_statements(&self) -> bool {
        matches!(
            self.frames.last(),
            Some(Construct::Control { .. } | Construct::Block { kind: BlockKind::Statements, .. })
        )
    }

    /// The level of a statement that began now.
    pub fn level(&self) -> usize {
        match self.frames.last() {
            Some(&Construct::Block { kind: BlockKind::Linkage, level, .. }) => level,
            Some(&(Construct::Block { level, .. } | Construct::Control { level, .. })) => level + 1,
            Some(Construct::Bracket { .. }) | None => 0,
        }
    }

    pub fn end_statement(&mut self) {
        (self.statement, self.completed) = (None, true);
    }

    /// Makes the next statement the body of `keyword`.
    pub fn await_body(&mut self, keyword: Keyword, level: usize) {
        self.frames.push(Construct::Control { keyword, level });
        (self.statement, self.completed) = (None, false);
    }

    /// Leaves the controls that the last statement completed, up to one that `next` continues, whose level is given.
    pub fn leave_controls(&mut self, next: Option<Keyword>) -> Option<usize> {
        while let Some(&Construct::Control { keyword, level }) = self.frames.last() {
            self.frames.pop();
            if matches!((keyword, next), (Keyword::If, Some(Keyword::Else)) | (Keyword::Do, Some(Keyword::While))) {
                return Some(level);
            }
        }
        None
    }
}
