//! Opening and closing parentheses, square brackets and braces.

use super::Reader;
use super::state::{BlockKind, Clause, Construct, Statement};
use crate::format::keyword::Keyword;
use crate::format::marks::{Context, Part};
use crate::format::pieces::PieceKind;
use crate::format::{Refusal, braces};
use crate::lex::Kind;

impl Reader<'_> {
    /// Opens the bracket at `index`, which is inside `statement`.
    pub(super) fn open(&mut self, mut statement: Statement, index: usize) {
        let piece = &self.pieces[index];
        let (part, first, after_separator) = if piece.is(Kind::OpenBrace) {
            match self.brace(statement, index) {
                Brace::List(part) => (part, Context::Expression, Context::Expression),
                Brace::Block(kind) => {
                    let goes_on = kind == BlockKind::Members || self.state.in_brackets();
                    self.state.statement = goes_on.then_some(statement);
                    return self.open_block(index, kind, statement.level, true);
                }
            }
        } else if piece.is(Kind::OpenBracket) {
            (Part::Plain, Context::Expression, Context::Expression)
        } else if let Some(keyword) = statement.header.filter(|_| self.state.previous == Some(statement.first)) {
            let first = if keyword == Keyword::For { Context::Declaration } else { Context::Expression };
            (Part::Header, first, Context::Expression)
        } else {
            let context = self.context_in_parentheses(statement);
            (Part::Plain, context, context)
        };
        self.marks[index].part = part;
        self.state.frames.push(Construct::Bracket { opener: index, part, after_separator, outer: statement.clause });
        statement.clause = Clause { context: first, questions: 0 };
        self.state.statement = Some(statement);
    }

    fn context_in_parentheses(&self, statement: Statement) -> Context {
        let previous = self.state.previous.map(|previous| self.pieces[previous].class);
        match (statement.clause.context, previous) {
            (Context::Expression, _) | (_, Some(PieceKind::Keyword(Keyword::Operator | Keyword::Generic))) => {
                Context::Expression
            }
            (Context::Unknown, _) | (_, Some(PieceKind::Keyword(Keyword::Attribute))) => Context::Unknown,
            _ if statement.words >= 2 => Context::Declaration,
            (_, Some(PieceKind::Name)) if self.state.among_statements() => Context::Expression,
            _ => Context::Unknown,
        }
    }

    fn brace(&self, statement: Statement, index: usize) -> Brace {
        let previous = self.state.previous.unwrap_or(index);
        let is_compound_literal = self.marks[previous].opener == Some(statement.first);
        match braces::tag_keyword(self.pieces, &self.marks, index) {
            Some(Keyword::Enum) => Brace::List(Part::Enumerators),
            Some(_) => Brace::Block(BlockKind::Members),
            None if self.marks[index].in_list => Brace::List(Part::List),
            None if self.state.in_brackets() => match braces::holds_statements(self.pieces, index) {
                true => Brace::Block(BlockKind::Statements),
                false => Brace::List(Part::List),
            },
            None if statement.has_value || is_compound_literal => Brace::List(Part::List),
            None if self.pieces[previous].class == PieceKind::String => Brace::Block(BlockKind::Linkage),
            None => Brace::Block(BlockKind::Statements),
        }
    }

    /// The current statement, if there is one, goes on after the block.
    pub(super) fn open_block(&mut self, index: usize, kind: BlockKind, level: usize, joins: bool) {
        self.place(index, level, joins);
        self.marks[index].part = Part::Block;
        self.state.frames.push(Construct::Block { opener: index, kind, level, outer: self.state.statement.take() });
    }

    pub(super) fn close_block(&mut self, index: usize) -> Result<(), Refusal> {
        self.state.leave_controls(None);
        let Some(Construct::Block { opener, kind, level, outer }) = self.state.frames.pop() else {
            return Err(self.closes_nothing(index));
        };
        let ends_function = kind == BlockKind::Statements && self.state.at_file_scope();
        self.marks[index].part = if ends_function { Part::FunctionEnd } else { Part::Block };
        self.marks[index].opener = Some(opener);
        self.place(index, level, opener + 1 == index);
        (self.state.statement, self.state.completed, self.state.closed_level) = (outer, outer.is_none(), level);
        Ok(())
    }

    pub(super) fn close_bracket(&mut self, mut statement: Statement, index: usize) -> Result<(), Refusal> {
        let Some(Construct::Bracket { opener, part, outer, .. }) = self.state.frames.pop() else {
            return Err(self.closes_nothing(index));
        };
        let pair = (self.pieces[opener].class, self.pieces[index].class);
        let pairs = [
            (Kind::OpenParen, Kind::CloseParen),
            (Kind::OpenBracket, Kind::CloseBracket),
            (Kind::OpenBrace, Kind::CloseBrace),
        ];
        if !pairs.iter().any(|&(open, close)| pair == (PieceKind::Punctuator(open), PieceKind::Punctuator(close))) {
            return Err(self.never_closed(opener));
        }
        (self.marks[index].part, self.marks[index].opener) = (part, Some(opener));
        statement.clause = outer;
        match statement.header.filter(|_| part == Part::Header) {
            Some(keyword) => self.state.await_body(keyword, statement.level),
            None => self.state.statement = Some(statement),
        }
        Ok(())
    }

    /// `index` is that of the end of the text.
    pub(super) fn end(&mut self, index: usize) -> Result<(), Refusal> {
        self.state.leave_controls(None);
        self.marks[index].begins_line = Some(0);
        match self.state.frames.last() {
            Some(&(Construct::Block { opener, .. } | Construct::Bracket { opener, .. })) => {
                Err(self.never_closed(opener))
            }
            _ => Ok(()),
        }
    }

    fn never_closed(&self, opener: usize) -> Refusal {
        let piece = &self.pieces[opener];
        Refusal::new(piece.offset, format!("this '{}' is never closed", piece.text.escape_ascii()))
    }

    fn closes_nothing(&self, closer: usize) -> Refusal {
        let piece = &self.pieces[closer];
        Refusal::new(piece.offset, format!("this '{}' closes nothing", piece.text.escape_ascii()))
    }
}

enum Brace {
    Block(BlockKind),
    List(Part),
}
