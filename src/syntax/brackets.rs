//! The brackets that are open, for the nesting limit, for messages and for recovery.

use super::terminal::Tick;
use crate::lex::Kind;
use crate::source::Span;

#[derive(Clone, Copy)]
pub struct Bracket {
    /// The kind of the token that will close it.
    pub closer: Kind,
    pub span: Span,
    pub opened: Tick,
    /// A brace that the parser has found to start a block.
    pub is_block: bool,
}

#[derive(Default)]
pub struct Brackets {
    pub open: Vec<Bracket>,
    /// The latest to be closed, and when.
    pub last_closed: Option<(Bracket, Tick)>,
    /// When the latest `for` was read.
    pub last_for: Tick,
}

pub fn closer_of(opener: Kind) -> Option<Kind> {
    match opener {
        Kind::OpenParen => Some(Kind::CloseParen),
        Kind::OpenBracket => Some(Kind::CloseBracket),
        Kind::OpenBrace => Some(Kind::CloseBrace),
        _ => None,
    }
}

impl Brackets {
    /// A closer that does not match is left for the parser to refuse.
    #[inline]
    pub fn close(&mut self, closer: Kind, now: Tick) {
        self.last_closed = self.open.pop_if(|bracket| bracket.closer == closer).map(|bracket| (bracket, now));
    }

    /// The parser says so one token late, when the brace may have been closed or covered.
    pub fn mark_block(&mut self, opened: Tick) {
        let latest = self.last_closed.iter_mut().map(|closed| &mut closed.0).chain(self.open.iter_mut().rev().take(3));
        latest.filter(|bracket| bracket.opened == opened).for_each(|bracket| bracket.is_block = true);
    }

    /// Takes back what the token read at `now` did.
    pub fn undo(&mut self, now: Tick) {
        while self.open.pop_if(|bracket| bracket.opened == now).is_some() {}
        self.open.extend(self.last_closed.take_if(|closed| closed.1 == now).map(|closed| closed.0));
    }

    pub fn is_in(&self, closer: Kind) -> bool {
        self.open.last().is_some_and(|bracket| bracket.closer == closer)
    }

    pub fn is_in_for_header(&self) -> bool {
        self.open
            .last()
            .is_some_and(|bracket| bracket.closer == Kind::CloseParen && bracket.opened.0 == self.last_for.0 + 1)
    }
}
