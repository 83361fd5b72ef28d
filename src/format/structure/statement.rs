//! The beginning, the middle and the end of a statement.

use super::Reader;
use super::state::{BlockKind, Clause, Construct, Statement};
use crate::format::keyword::Keyword;
use crate::format::marks::{Context, Part};
use crate::format::pieces::{PieceKind, next_token};
use crate::format::{Refusal, braces};
use crate::lex::Kind;

/// Beyond this, indentation would outgrow the text.
const DEEPEST: usize = 256;

impl Reader<'_> {
    pub(super) fn token(&mut self, index: usize) -> Result<(), Refusal> {
        if self.state.frames.len() > DEEPEST {
            return Err(Refusal::new(self.pieces[index].offset, format!("it nests more than {DEEPEST} levels deep")));
        }
        self.marks[index].previous = self.state.previous;
        if let Some(statement) = self.state.statement.filter(|_| !self.state.in_brackets()) {
            self.end_without_semicolon(statement, index);
        }
        if self.state.statement.is_none() {
            self.begin(index)?;
        } else {
            self.continue_statement(index)?;
        }
        self.state.previous = Some(index);
        Ok(())
    }

    /// Whether no line ends between the token at `index` and the token before.
    fn is_on_same_line(&self, index: usize) -> bool {
        let between = self.pieces[..index].iter().rev().take_while(|piece| !piece.is_token());
        between.chain([&self.pieces[index]]).all(|piece| piece.line_breaks == 0)
    }

    fn can_join(&self, index: usize) -> bool {
        self.pieces[index - 1].is_token() || self.is_on_same_line(index)
    }

    /// Begins a line with the token at `index`, unless it `joins` the line before and nothing is in the way.
    pub(super) fn place(&mut self, index: usize, level: usize, joins: bool) {
        if !(joins && self.can_join(index)) {
            self.marks[index].begins_line = Some(level);
        }
    }

    /// Ends `statement` if the token at `index` cannot belong to it, or if it is a macro on a line of its own.
    fn end_without_semicolon(&mut self, statement: Statement, index: usize) {
        let Some(previous) = self.state.previous else { return };
        let (before, piece) = (&self.pieces[previous], &self.pieces[index]);
        let after_parenthesis = before.is(Kind::CloseParen);
        let could_begin = match piece.class {
            PieceKind::Keyword(_) => {
                statement.only_macros || previous == statement.first && before.class == PieceKind::Name
            }
            PieceKind::Name => statement.only_macros,
            PieceKind::Punctuator(Kind::Star | Kind::PlusPlus | Kind::MinusMinus) => {
                statement.only_macros && after_parenthesis
            }
            _ => false,
        };
        let must_begin = match piece.class {
            // `asm goto`.
            PieceKind::Keyword(Keyword::Jump) => !matches!(before.class, PieceKind::Keyword(_)),
            PieceKind::Keyword(keyword) => keyword.begins_statement(),
            _ => piece.is(Kind::CloseBrace),
        };
        self.marks[index].follows_macro = could_begin;
        if could_begin && !self.is_on_same_line(index) {
            let first = &self.pieces[statement.first];
            let is_indented = first.line_breaks > 0 && piece.line_breaks > 0 && piece.column > first.column;
            let is_loop = is_indented && after_parenthesis && self.state.among_statements();
            if is_loop { self.state.await_body(Keyword::For, statement.level) } else { self.state.end_statement() }
        } else if must_begin
            || piece.is_word()
                && before.is(Kind::CloseParen)
                && self.state.at_file_scope()
                && braces::ends_old_style_parameters(self.pieces, &self.marks, previous)
        {
            self.state.end_statement();
        }
    }

    fn begin(&mut self, index: usize) -> Result<(), Refusal> {
        let class = self.pieces[index].class;
        let keyword = if let PieceKind::Keyword(keyword) = class { Some(keyword) } else { None };
        let resumed = if std::mem::take(&mut self.state.completed) { self.state.leave_controls(keyword) } else { None };
        let mut level = resumed.unwrap_or(self.state.level());
        let previous = self.state.previous.map(|previous| (self.pieces[previous].class, self.marks[previous].part));
        let after_block = matches!(previous, Some((PieceKind::Punctuator(Kind::CloseBrace), part)) if part.is_block());
        let mut joins = after_block && self.state.closed_level == level;
        match class {
            PieceKind::Punctuator(Kind::CloseBrace) => return self.close_block(index),
            PieceKind::Punctuator(Kind::OpenBrace) => {
                let is_body = matches!(self.state.frames.last(), Some(Construct::Control { .. }))
                    || matches!(previous, Some((_, Part::LabelColon))) && self.can_join(index);
                self.open_block(index, BlockKind::Statements, level.saturating_sub(is_body.into()), is_body);
                return Ok(());
            }
            PieceKind::Keyword(keyword @ (Keyword::Else | Keyword::Do)) => {
                self.place(index, level, joins && keyword == Keyword::Else);
                self.state.await_body(keyword, level);
                return Ok(());
            }
            PieceKind::Keyword(Keyword::If) if matches!(previous, Some((PieceKind::Keyword(Keyword::Else), _))) => {
                (level, joins) = (level.saturating_sub(1), true);
                self.state.frames.pop();
            }
            PieceKind::Punctuator(Kind::Semicolon) => joins = after_block,
            // The `break` after the block of a `case`, or a macro in its place.
            PieceKind::Keyword(Keyword::Jump) | PieceKind::Name if self.pieces[index + 1].is(Kind::Semicolon) => {
                joins = after_block && self.state.closed_level + 1 == level;
            }
            _ => joins &= resumed.is_some(),
        }
        self.place(index, level, joins);
        self.state.statement = Some(Statement {
            first: index,
            level,
            header: keyword.filter(|keyword| keyword.has_header() && resumed.is_none()),
            clause: Clause { context: Context::Declaration, questions: 0 },
            words: 0,
            has_value: keyword == Some(Keyword::Return),
            only_macros: true,
        });
        self.continue_statement(index)
    }

    fn continue_statement(&mut self, index: usize) -> Result<(), Refusal> {
        let Some(mut statement) = self.state.statement else { return Ok(()) };
        let bracket = match self.state.frames.last() {
            Some(&Construct::Bracket { part, after_separator, .. }) => Some((part, after_separator)),
            _ => None,
        };
        self.marks[index].context = statement.clause.context;
        self.marks[index].in_list = bracket.is_some_and(|(part, _)| part.is_list());
        if bracket.is_none() {
            self.note_outer_token(&mut statement, index);
        }
        let clause = &mut statement.clause;
        let kind = match self.pieces[index].class {
            PieceKind::Punctuator(kind) => kind,
            PieceKind::Keyword(keyword) if keyword.begins_statement() => Kind::Assign,
            _ => Kind::Name,
        };
        match (kind, bracket) {
            (Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace, _) => self.open(statement, index),
            (Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace, _) => self.close_bracket(statement, index)?,
            (Kind::Semicolon, None) => self.state.end_statement(),
            (Kind::Colon, _) if clause.questions == 0 => self.colon(statement, index),
            _ => {
                match (kind, bracket) {
                    (Kind::Name | Kind::Star, _) | (Kind::Comma, None) => {}
                    (Kind::Comma | Kind::Semicolon, Some((_, context))) => clause.context = context,
                    _ => clause.context = Context::Expression,
                }
                clause.questions += usize::from(kind == Kind::Question);
                if kind == Kind::Colon {
                    clause.questions -= 1;
                    self.marks[index].part = Part::Alternative;
                }
                self.state.statement = Some(statement);
            }
        }
        Ok(())
    }

    /// Learns what kind of statement this is from a token that is in no brackets.
    fn note_outer_token(&self, statement: &mut Statement, index: usize) {
        let piece = &self.pieces[index];
        let after_word = self.state.previous.is_some_and(|previous| self.pieces[previous].is_word());
        statement.has_value |= piece.is(Kind::Assign);
        statement.words += match piece.class {
            PieceKind::Name => 1,
            PieceKind::Keyword(keyword) if keyword.is_of_type() => 2,
            _ => 0,
        };
        statement.only_macros &= match piece.class {
            PieceKind::Name => {
                !piece.text.iter().any(u8::is_ascii_lowercase)
                    || self.pieces[next_token(self.pieces, index)].is(Kind::OpenParen)
            }
            PieceKind::Keyword(Keyword::Attribute) => self.pieces[index + 1].is(Kind::OpenParen),
            PieceKind::Punctuator(Kind::OpenParen) => after_word && index != statement.first,
            _ => piece.is(Kind::Colon),
        };
    }

    /// A colon that no `?` awaits.
    fn colon(&mut self, mut statement: Statement, index: usize) {
        let first = self.pieces[statement.first].class;
        let is_label = first == PieceKind::Keyword(Keyword::Case)
            || first == PieceKind::Name && (statement.only_macros || self.state.previous == Some(statement.first));
        match self.state.frames.last() {
            Some(&Construct::Bracket { opener, .. }) => {
                let owner = self.marks[opener].previous.map(|previous| self.pieces[previous].class);
                if owner == Some(PieceKind::Keyword(Keyword::Generic)) || self.marks[index].in_list {
                    self.marks[index].part = Part::LabelColon;
                }
            }
            _ if is_label && !self.state.in_members() && !self.pieces[index + 1].is(Kind::Colon) => {
                self.marks[index].part = Part::LabelColon;
                self.marks[statement.first].part = Part::Label;
                self.marks[statement.first].begins_line = Some(statement.level.saturating_sub(1));
                self.state.statement = None;
                return;
            }
            _ => statement.only_macros = false,
        }
        statement.clause.context = Context::Expression;
        self.state.statement = Some(statement);
    }
}
