//! The latest tokens, kept so that a top-level item can be parsed again after an error in it.

use crate::lex::{Kind, Token};
use crate::source::Span;

/// The longest item that is kept whole.
pub const ITEM_LIMIT: usize = 1 << 18;
/// How many tokens before the item are kept, for finding the brace that ended a function early.
const EARLIER: usize = 512;
/// Small enough to stay in the cache. Most items fit.
const FIRST_CAPACITY: usize = 2048;
/// So many stand before the first token, so that looking back needs no test.
pub const PADDING: usize = 4;

pub struct History {
    pub tokens: Vec<Token>,
}

impl History {
    pub fn new() -> Self {
        let mut tokens = Vec::with_capacity(FIRST_CAPACITY);
        tokens.extend([Token::plain(Kind::Semicolon, Span::NONE); PADDING]);
        Self { tokens }
    }

    /// `item_length` gives the number of tokens that the current item has so far.
    #[inline(always)]
    pub fn push(&mut self, token: Token, item_length: impl FnOnce() -> usize) {
        if self.tokens.len() == self.tokens.capacity() {
            self.make_room(item_length());
        }
        self.tokens.push(token);
    }

    #[cold]
    fn make_room(&mut self, item_length: usize) {
        let kept = EARLIER + if item_length < ITEM_LIMIT { item_length } else { 0 };
        self.tokens.drain(PADDING..self.tokens.len().saturating_sub(kept).max(PADDING));
        self.tokens.reserve(self.tokens.len());
    }
}
