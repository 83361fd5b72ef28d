//! Preprocessing tokens become the grammar's terminals.
//!
//! A name is classified as it is handed over, while the parser may still have reductions to make
//! before it. The grammar declares names and closes blocks early enough for that. Only the end of a
//! `for` or `if` cannot be known in time, and there a [`Terminal::Settle`] goes first.

use super::Shared;
use super::brackets::Bracket;
use super::keywords::{KEYWORDS, Keyword};
use super::scopes::Role;
use super::terminal::{Terminal, Tick};
use super::tree::{BinaryOp, Qualifier, SpecifierKind, Storage, UnaryOp};
use crate::diagnostics::{Diagnostic, codes};
use crate::lex::{Kind, Token};
use crate::preprocess::Preprocessor;
use crate::source::{Span, Symbol};

/// How many brackets may be open at once.
pub const NESTING_LIMIT: usize = 2048;

pub struct Tokens<'t, 'a> {
    pub preprocessor: &'t mut Preprocessor<'a>,
    pub shared: &'t Shared,
    /// Read and put back, the next one last.
    ahead: Vec<Token>,
    /// Terminals with no text that go before any token, the next one last.
    inserted: Vec<Terminal>,
    /// The latest tokens, by their tick.
    recent: [Token; 4],
    /// When the latest `Settle` was sent.
    settled: Tick,
    /// The bracket depth of an `enum` whose `{` or `;` has not come.
    enum_depth: Option<usize>,
    /// The outermost `__extension__` whose declaration or statement has not ended, with its bracket depth.
    extension: Option<(Span, usize)>,
}

impl Iterator for Tokens<'_, '_> {
    type Item = (u32, Terminal, u32);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some(terminal) = self.inserted.pop() {
            return Some((0, terminal, 0));
        }
        let token = match self.ahead.pop() {
            Some(token) => token,
            None => self.preprocessor.next(),
        };
        self.record(token);
        let terminal = self.terminal(token)?;
        let span = self.current().span;
        Some((span.start, terminal, span.end))
    }
}

impl<'t, 'a> Tokens<'t, 'a> {
    pub fn new(preprocessor: &'t mut Preprocessor<'a>, shared: &'t Shared) -> Self {
        Self {
            preprocessor,
            shared,
            ahead: Vec::new(),
            inserted: Vec::new(),
            recent: [Token::plain(Kind::Semicolon, Span::NONE); 4],
            settled: Tick::default(),
            enum_depth: None,
            extension: None,
        }
    }

    #[inline]
    pub fn now(&self) -> Tick {
        self.shared.clock.get()
    }

    #[inline]
    pub fn current(&self) -> Token {
        self.before(0)
    }

    /// The token `distance` before the current one, up to 3.
    #[inline]
    pub fn before(&self, distance: u32) -> Token {
        self.recent[self.now().0.wrapping_sub(distance) as usize % 4]
    }

    /// Reads a token without classifying it.
    pub fn advance(&mut self) -> Token {
        let token = self.ahead.pop().unwrap_or_else(|| self.preprocessor.next_out_of_line());
        self.record(token);
        token
    }

    #[inline(always)]
    fn record(&mut self, token: Token) {
        let now = self.now().0.wrapping_add(1);
        self.shared.clock.set(Tick(now));
        self.recent[now as usize % 4] = token;
    }

    /// Makes the current token the next one again.
    pub fn retreat(&mut self) {
        self.ahead.push(self.current());
        self.shared.clock.set(Tick(self.now().0.wrapping_sub(1)));
    }

    #[inline(never)]
    pub fn peek(&mut self) -> Token {
        let token = self.ahead.pop().unwrap_or_else(|| self.preprocessor.next_out_of_line());
        self.ahead.push(token);
        token
    }

    /// Arranges for a fresh parser to find itself inside the open brackets, which are all blocks.
    pub fn reopen_blocks(&mut self) {
        self.inserted =
            self.shared.brackets.borrow().open.iter().rev().map(|block| Terminal::OpenBrace(block.opened)).collect();
        if !self.inserted.is_empty() {
            self.inserted.push(Terminal::Resume);
        }
        self.enum_depth = None;
    }

    #[inline(always)]
    fn terminal(&mut self, token: Token) -> Option<Terminal> {
        use {BinaryOp as B, Terminal as T};
        Some(match token.kind {
            Kind::Name => return self.name(token.symbol),
            Kind::Number => T::Number(token.symbol),
            Kind::Character => T::Character(token.symbol),
            Kind::String => T::String(token.symbol),
            Kind::OpenParen => T::OpenParen(self.open(Kind::CloseParen)),
            Kind::OpenBracket => self.open_bracket(),
            Kind::OpenBrace => {
                self.enum_depth = None;
                T::OpenBrace(self.open(Kind::CloseBrace))
            }
            Kind::CloseParen => self.close(token.kind, T::CloseParen),
            Kind::CloseBracket => self.close(token.kind, T::CloseBracket),
            Kind::CloseBrace => {
                let terminal = self.close(token.kind, T::CloseBrace(self.preprocessor.pack()));
                if self.depth() == 0 {
                    self.release_pragmas();
                }
                terminal
            }
            Kind::Semicolon => self.semicolon(),
            Kind::Colon if self.enum_depth == Some(self.depth()) && self.is_type_next() => T::EnumColon,
            Kind::Colon => T::Colon,
            Kind::Dot => T::Dot,
            Kind::Arrow => T::Arrow,
            Kind::Ellipsis => T::Ellipsis,
            Kind::Comma => T::Comma,
            Kind::Question => T::Question,
            Kind::Assign => T::Assign,
            Kind::Plus => T::Plus,
            Kind::Minus => T::Minus,
            Kind::Star => T::Star,
            Kind::Ampersand => T::Ampersand,
            Kind::AndAnd => T::AndAnd,
            Kind::PlusPlus => T::PlusPlus,
            Kind::MinusMinus => T::MinusMinus,
            Kind::Tilde => T::Prefix(UnaryOp::Complement),
            Kind::Bang => T::Prefix(UnaryOp::Not),
            Kind::Slash => T::Infix(B::Divide),
            Kind::Percent => T::Infix(B::Remainder),
            Kind::Bar => T::Infix(B::BitOr),
            Kind::Caret => T::Infix(B::BitXor),
            Kind::ShiftLeft => T::Infix(B::ShiftLeft),
            Kind::ShiftRight => T::Infix(B::ShiftRight),
            Kind::OrOr => T::Infix(B::LogicalOr),
            Kind::Less => T::Infix(B::Less),
            Kind::LessEqual => T::Infix(B::LessEqual),
            Kind::Greater => T::Infix(B::Greater),
            Kind::GreaterEqual => T::Infix(B::GreaterEqual),
            Kind::EqualEqual => T::Infix(B::Equal),
            Kind::BangEqual => T::Infix(B::NotEqual),
            Kind::PlusAssign => T::CompoundAssign(B::Add),
            Kind::MinusAssign => T::CompoundAssign(B::Subtract),
            Kind::StarAssign => T::CompoundAssign(B::Multiply),
            Kind::SlashAssign => T::CompoundAssign(B::Divide),
            Kind::PercentAssign => T::CompoundAssign(B::Remainder),
            Kind::AmpersandAssign => T::CompoundAssign(B::BitAnd),
            Kind::BarAssign => T::CompoundAssign(B::BitOr),
            Kind::CaretAssign => T::CompoundAssign(B::BitXor),
            Kind::ShiftLeftAssign => T::CompoundAssign(B::ShiftLeft),
            Kind::ShiftRightAssign => T::CompoundAssign(B::ShiftRight),
            Kind::End => {
                self.release_pragmas();
                return None;
            }
            _ => T::Invalid,
        })
    }

    #[inline(always)]
    fn name(&mut self, name: Symbol) -> Option<Terminal> {
        let scopes = self.shared.scopes.borrow();
        let (role, is_unsettled) = (scopes.role(name), scopes.is_unsettled());
        drop(scopes);
        Some(match role {
            Role::Keyword(index) => return self.keyword(KEYWORDS[usize::from(index)].1, name),
            _ if is_unsettled && self.settles() => Terminal::Settle,
            Role::Typedef => Terminal::TypedefName(name),
            Role::Value | Role::Undeclared => Terminal::Name(name),
        })
    }

    /// If the current token follows the end of a statement, puts it back, once.
    #[cold]
    fn settles(&mut self) -> bool {
        let brackets = self.shared.brackets.borrow();
        let ends_statement = match self.before(1).kind {
            Kind::Semicolon => true,
            Kind::CloseBrace => brackets.last_closed.is_some_and(|closed| closed.0.is_block),
            _ => false,
        };
        let settles = ends_statement && brackets.is_in(Kind::CloseBrace) && self.settled != self.now();
        drop(brackets);
        if settles {
            self.settled = self.now();
            self.retreat();
        }
        settles
    }

    #[inline]
    fn keyword(&mut self, keyword: Keyword, name: Symbol) -> Option<Terminal> {
        Some(match keyword {
            Keyword::Plain(Terminal::Enum) => {
                self.enum_depth = Some(self.depth());
                Terminal::Enum
            }
            Keyword::Plain(terminal) => terminal,
            Keyword::Specifier(SpecifierKind::Basic(_) | SpecifierKind::AutoType) => Terminal::TypeKeyword(name),
            Keyword::Specifier(SpecifierKind::Qualifier(Qualifier::Atomic)) if self.peek().kind == Kind::OpenParen => {
                Terminal::AtomicSpecifier
            }
            Keyword::Specifier(SpecifierKind::Qualifier(_)) => Terminal::Qualifier(name),
            Keyword::Specifier(SpecifierKind::Storage(Storage::Static)) => Terminal::Static(name),
            Keyword::Specifier(_) => Terminal::Specifier(name),
            Keyword::Do => Terminal::Do(self.now()),
            Keyword::For => {
                self.shared.brackets.borrow_mut().last_for = self.now();
                Terminal::For(self.now())
            }
            Keyword::Extension => return self.after_extension(),
        })
    }

    /// `__extension__` leaves no terminal. It covers the rest of its declaration, statement or bracket.
    #[inline(never)]
    fn after_extension(&mut self) -> Option<Terminal> {
        self.extension = self.extension.or(Some((self.current().span, self.depth())));
        loop {
            // The keyword gives up its tick, so that what follows still knows what came before.
            self.retreat();
            self.ahead.pop();
            let token = self.advance();
            let keyword = (token.kind == Kind::Name).then(|| self.shared.scopes.borrow().keyword(token.symbol));
            if !matches!(keyword, Some(Some(Keyword::Extension))) {
                return self.terminal(token);
            }
        }
    }

    #[cold]
    fn end_extension(&mut self) {
        if let Some((start, _)) = self.extension.take() {
            let span = start.to(self.current().span);
            let unit = &mut *self.preprocessor.unit;
            unit.diagnostics.allow_extensions(&unit.sources, span);
        }
    }

    #[inline]
    fn depth(&self) -> usize {
        self.shared.brackets.borrow().open.len()
    }

    #[inline]
    fn open(&mut self, closer: Kind) -> Tick {
        let (opened, span) = (self.now(), self.current().span);
        self.shared.brackets.borrow_mut().open.push(Bracket { closer, span, opened, is_block: false });
        if self.depth() > NESTING_LIMIT {
            let message = format!("brackets are nested more than {NESTING_LIMIT} deep");
            self.preprocessor.halt(Diagnostic::new(codes::NESTING_LIMIT, span, message));
        }
        opened
    }

    fn open_bracket(&mut self) -> Terminal {
        self.open(Kind::CloseBracket);
        if self.peek().kind != Kind::OpenBracket {
            return Terminal::OpenBracket;
        }
        self.ahead.pop();
        self.open(Kind::CloseBracket);
        Terminal::OpenAttribute
    }

    #[inline]
    fn close(&mut self, closer: Kind, terminal: Terminal) -> Terminal {
        self.shared.brackets.borrow_mut().close(closer, self.now());
        if let Some((_, depth)) = self.extension {
            let ends_block = self.shared.brackets.borrow().last_closed.is_some_and(|closed| closed.0.is_block);
            if self.depth() < depth || self.depth() == depth && ends_block {
                self.end_extension();
            }
        }
        terminal
    }

    #[inline]
    fn semicolon(&mut self) -> Terminal {
        let depth = self.depth();
        self.enum_depth = None;
        if self.extension.is_some_and(|extension| extension.1 == depth) {
            self.end_extension();
        }
        if depth == 0 {
            self.release_pragmas();
        }
        Terminal::Semicolon
    }

    fn release_pragmas(&mut self) {
        self.shared.pragmas.borrow_mut().append(self.preprocessor.linkage_pragmas());
    }

    #[cold]
    fn is_type_next(&mut self) -> bool {
        let next = self.peek();
        let scopes = self.shared.scopes.borrow();
        next.kind == Kind::Name
            && (scopes.role(next.symbol) == Role::Typedef
                || matches!(
                    scopes.keyword(next.symbol),
                    Some(Keyword::Specifier(_) | Keyword::Plain(Terminal::Typeof | Terminal::TypeofUnqual))
                ))
    }
}
