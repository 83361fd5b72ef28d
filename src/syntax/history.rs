//! The latest tokens, kept so that a top-level item can be parsed again after an error in it.

use super::brackets::Brackets;
use super::terminal::Tick;
use super::tokens::Tokens;
use crate::lex::{Kind, Token};
use crate::source::Span;

/// The longest item that is kept whole.
const ITEM_LIMIT: usize = 1 << 18;
/// How many tokens before the item are kept, for finding the brace that ended a function early.
const EARLIER: usize = 512;
/// Small enough to stay in the cache. Most items fit.
const FIRST_CAPACITY: usize = 2048;
/// So many stand before the first token, so that looking back needs no test.
const PADDING: usize = 4;
/// How far recovery sees past an error, at the least.
const LOOKAHEAD: usize = 1000;

/// What [`Tokens::rewind`] gives back.
pub struct Rewound {
    pub tokens: Vec<Token>,
    /// The index of the top-level item's first token.
    pub start: usize,
    /// The index of the latest token that the parser read.
    pub at: usize,
    /// False if the item is too long to have been kept, and `start` is only the first that was.
    pub is_whole: bool,
}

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

impl Tokens<'_, '_> {
    /// Goes back to the start of the current top-level item, and hands over its tokens to its end and beyond.
    pub fn rewind(&mut self) -> Rewound {
        let mut tokens = self.history.tokens.clone();
        let at = tokens.len() - 1;
        let kept_start = (tokens.len() - PADDING).checked_sub(self.item_length());
        let mut start = PADDING + kept_start.unwrap_or(0);
        // Both halves of a `[[` had been read when the item before it ended.
        if kept_start.is_some() && tokens[start - 1].kind == Kind::OpenBracket {
            start -= 1;
            self.shared.item_start.set(Tick(self.shared.item_start.get().0.wrapping_sub(1)));
        }
        tokens.extend(self.ahead.drain(..).rev());
        let nesting =
            |token: &Token| i32::from(token.kind == Kind::OpenBrace) - i32::from(token.kind == Kind::CloseBrace);
        let mut depth: i32 = tokens[start..].iter().map(nesting).sum();
        while let Some(last) = tokens.last().filter(|last| last.kind != Kind::End && tokens.len() - at < ITEM_LIMIT)
            && (tokens.len() - at < LOOKAHEAD || depth > 0 || last.kind != Kind::Semicolon)
        {
            let token = self.preprocessor.next_out_of_line();
            depth += nesting(&token);
            tokens.push(token);
        }
        self.forget_item();
        Rewound { tokens, start, at, is_whole: kept_start.is_some() }
    }

    fn item_length(&self) -> usize {
        self.now().0.wrapping_sub(self.shared.item_start.get().0).wrapping_add(1) as usize
    }

    /// Undoes all that reading the current top-level item has done.
    pub fn forget_item(&mut self) {
        self.history.tokens.truncate(self.history.tokens.len().saturating_sub(self.item_length()).max(PADDING));
        self.shared.clock.set(Tick(self.shared.item_start.get().0.wrapping_sub(1)));
        self.shared.scopes.borrow_mut().close(Tick::default());
        *self.shared.brackets.borrow_mut() = Brackets::default();
        (self.settled, self.enum_depth) = (Tick::default(), None);
    }

    /// Makes `tokens` the next ones, in place of any that have been put back.
    pub fn replay(&mut self, mut tokens: Vec<Token>) {
        tokens.reverse();
        self.ahead = tokens;
    }
}
