//! Preprocessing tokens become the grammar's terminals.
//!
//! A name is classified as it is handed over, while the parser may still have reductions to make
//! before it. The grammar declares names and closes blocks early enough for that. Only the end of a
//! `for` or `if` cannot be known in time, and there a [`Terminal::Settle`] goes first.

use super::Shared;
use super::brackets::Bracket;
use super::history::History;
use super::keywords::{KEYWORDS, Keyword};
use super::scopes::NameKind;
use super::terminal::{Terminal, Tick};
use super::tree::{BinaryOp, Qualifier, RunId, SpecifierKind, Storage, UnaryOp};
use crate::diagnostics::{Diagnostic, codes};
use crate::lex::{Flags, Kind, Token};
use crate::preprocess::Preprocessor;
use crate::source::{Span, Symbol};

/// How many brackets may be open at once.
const NESTING_LIMIT: usize = 2048;

pub struct Tokens<'t, 'a> {
    pub preprocessor: &'t mut Preprocessor<'a>,
    pub shared: &'t Shared,
    /// Read and put back, the next one last.
    pub(super) ahead: Vec<Token>,
    pub(super) history: History,
    /// When the latest `Settle` was sent.
    pub(super) settled: Tick,
    /// The bracket depth of an `enum` whose `{` or `;` has not come.
    pub(super) enum_depth: Option<usize>,
    /// The outermost `__extension__` whose declaration or statement has not ended, with its bracket depth.
    extension: Option<(Span, usize)>,
}

impl Iterator for Tokens<'_, '_> {
    type Item = (u32, Terminal, u32);

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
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
            history: History::new(),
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
        self.history.tokens[self.history.tokens.len() - 1 - distance as usize]
    }

    /// Reads a token without classifying it.
    fn advance(&mut self) -> Token {
        let token = self.ahead.pop().unwrap_or_else(|| self.preprocessor.next_out_of_line());
        self.record(token);
        token
    }

    #[inline(always)]
    fn record(&mut self, token: Token) {
        let now = self.now().0.wrapping_add(1);
        self.shared.clock.set(Tick(now));
        self.history.push(token, || now.wrapping_sub(self.shared.item_start.get().0) as usize);
    }

    /// Makes the current token the next one again.
    fn retreat(&mut self) {
        self.ahead.extend(self.history.tokens.pop());
        self.shared.clock.set(Tick(self.now().0.wrapping_sub(1)));
    }

    #[inline(never)]
    fn peek(&mut self) -> Token {
        let token = self.ahead.pop().unwrap_or_else(|| self.preprocessor.next_out_of_line());
        self.ahead.push(token);
        token
    }

    /// Whether an error that has been reported ended the input here.
    pub fn is_cut_short(&self) -> bool {
        self.preprocessor.is_halted()
            && (self.ahead.is_empty() || self.current().kind == Kind::End || self.depth() > NESTING_LIMIT)
    }

    #[inline(always)]
    fn terminal(&mut self, token: Token) -> Option<Terminal> {
        use {BinaryOp as B, Terminal as T};
        Some(match token.kind {
            Kind::Name => return self.name(token.symbol),
            Kind::Number => T::Number(token.symbol),
            Kind::Character => T::Character(token.symbol),
            Kind::String => T::String(token.symbol),
            Kind::Embedded => self.embedded(token),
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
            Kind::Placemarker => T::Cut,
            _ => T::Invalid,
        })
    }

    #[inline(always)]
    fn name(&mut self, name: Symbol) -> Option<Terminal> {
        let scopes = self.shared.scopes.borrow();
        let (role, is_unsettled) = (scopes.role(name), scopes.is_unsettled());
        drop(scopes);
        Some(match role {
            NameKind::Keyword(index) => return self.keyword(KEYWORDS[usize::from(index)].1, name),
            _ if is_unsettled && self.settles() => Terminal::Settle,
            NameKind::Typedef => Terminal::TypedefName(name),
            NameKind::Undeclared if self.may_start_statement() && self.is_unknown_pointer_type() => Terminal::Invalid,
            NameKind::Value | NameKind::Undeclared => Terminal::Name(name),
        })
    }

    #[inline(always)]
    fn may_start_statement(&self) -> bool {
        match self.before(1).kind {
            Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace => true,
            Kind::OpenParen => self.shared.brackets.borrow().is_in_for_header(),
            _ => false,
        }
    }

    /// `Node *head = ...` with `Node` undeclared would parse as a product, and draw an error for each name.
    #[cold]
    fn is_unknown_pointer_type(&mut self) -> bool {
        if self.peek().kind != Kind::Star {
            return false;
        }
        let mut next = Vec::new();
        while next.last().is_none_or(|last: &Token| last.kind == Kind::Star) && next.len() < 4 {
            next.push(self.ahead.pop().unwrap_or_else(|| self.preprocessor.next_out_of_line()));
        }
        let (name, after) = (next[next.len() - 1], self.peek());
        self.ahead.extend(next.into_iter().rev());
        let is_in_list = self.before(1).kind == Kind::OpenBrace
            && after.kind == Kind::Comma
            && !self.current().flags.has(Flags::LINE_START);
        name.kind == Kind::Name && matches!(after.kind, Kind::Assign | Kind::Semicolon | Kind::Comma) && !is_in_list
    }

    /// If the current token follows the end of a statement, puts it back, once.
    #[cold]
    fn settles(&mut self) -> bool {
        let brackets = self.shared.brackets.borrow();
        let ends_statement = match self.before(1).kind {
            Kind::Semicolon => true,
            Kind::CloseBrace => brackets.last_closed.is_some_and(|closed| closed.is_block),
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
        self.shared.brackets.borrow_mut().open.push(Bracket { closer, opened, is_block: false });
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
        let first = self.current().span;
        self.advance();
        self.history.tokens.last_mut().expect("just read").span.start = first.start;
        self.open(Kind::CloseBracket);
        Terminal::OpenAttribute
    }

    #[inline]
    fn close(&mut self, closer: Kind, terminal: Terminal) -> Terminal {
        self.shared.brackets.borrow_mut().close(closer);
        if let Some((_, depth)) = self.extension {
            let ends_block = self.shared.brackets.borrow().last_closed.is_some_and(|closed| closed.is_block);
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

    #[cold]
    fn embedded(&mut self, token: Token) -> Terminal {
        let mut runs = self.shared.runs.borrow_mut();
        for run in &self.preprocessor.runs()[runs.len()..] {
            runs.push(run.clone());
        }
        Terminal::Embedded(RunId::from_u32(token.number() as u32))
    }

    fn release_pragmas(&mut self) {
        self.shared.pragmas.borrow_mut().append(self.preprocessor.linkage_pragmas());
    }

    #[cold]
    fn is_type_next(&mut self) -> bool {
        let next = self.peek();
        let scopes = self.shared.scopes.borrow();
        next.kind == Kind::Name
            && (scopes.role(next.symbol) == NameKind::Typedef
                || matches!(
                    scopes.keyword(next.symbol),
                    Some(Keyword::Specifier(_) | Keyword::Plain(Terminal::Typeof | Terminal::TypeofUnqual))
                ))
    }
}
