//! The brackets that are open, for the nesting limit and for the ends of scopes.

use super::terminal::Tick;
use crate::lex::Kind;

#[derive(Clone, Copy)]
pub struct Bracket {
    /// The kind of the token that will close it.
    pub closer: Kind,
    pub opened: Tick,
    /// A brace that the parser has found to start a block.
    pub is_block: bool,
}

#[derive(Default)]
pub struct Brackets {
    pub open: Vec<Bracket>,
    pub last_closed: Option<Bracket>,
    /// When the latest `for` was read.
    pub last_for: Tick,
}

impl Brackets {
    /// A closer that does not match is left for the parser to refuse.
    #[inline]
    pub fn close(&mut self, closer: Kind) {
        self.last_closed = self.open.pop_if(|bracket| bracket.closer == closer);
    }

    /// The parser says so one token late, when the brace may have been closed or covered.
    pub fn mark_block(&mut self, opened: Tick) {
        let latest = self.last_closed.iter_mut().chain(self.open.iter_mut().rev().take(3));
        latest.filter(|bracket| bracket.opened == opened).for_each(|bracket| bracket.is_block = true);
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
