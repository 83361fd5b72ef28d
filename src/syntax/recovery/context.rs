//! The tokens around a syntax error, and what is known of them.

use std::ops::{Deref, Range};

use lalrpop_util::ParseError;

use crate::compilation::Compilation;
use crate::lex::{Flags, Kind, Token};
use crate::source::{Span, Symbol};
use crate::syntax::build::declaration::Refusal;
use crate::syntax::history::Rewound;
use crate::syntax::keywords::Keyword;
use crate::syntax::scopes::{NameKind, Scopes};
use crate::syntax::terminal::Terminal;
use crate::syntax::tokens::Tokens;

/// Names that no source can spell, of which the checks say nothing.
#[derive(Clone, Copy)]
pub struct Placeholders {
    pub value: Symbol,
    pub ty: Symbol,
}

impl Placeholders {
    pub fn new(tokens: &mut Tokens) -> Self {
        let [value, ty] = ["<value>", "<type>"].map(|name| tokens.preprocessor.unit.names.intern(name.as_bytes()));
        tokens.shared.scopes.borrow_mut().set(ty, NameKind::Typedef);
        Self { value, ty }
    }
}

pub struct ErrorContext {
    /// Some earlier tokens, the top-level item, and some later ones.
    pub tokens: Vec<Token>,
    pub start: usize,
    /// The token that the parser refused.
    pub at: usize,
    /// Where the item ends, going by its braces.
    pub end: usize,
    /// False if the item is too long to have been kept.
    pub is_whole: bool,
    pub placeholders: Placeholders,
    /// The grammar's names for the terminals that could have come.
    pub expected: Vec<String>,
}

/// What a bracket encloses.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Nest {
    Parentheses,
    Subscript,
    Block,
    Members,
    Enumerators,
    Values,
}

impl Nest {
    pub fn closer(self) -> Kind {
        match self {
            Self::Parentheses => Kind::CloseParen,
            Self::Subscript => Kind::CloseBracket,
            _ => Kind::CloseBrace,
        }
    }

    /// Whether a `;` ends each of its parts.
    pub fn holds_statements(self) -> bool {
        matches!(self, Self::Block | Self::Members)
    }
}

#[derive(Clone, Copy)]
pub struct Open {
    pub index: usize,
    pub nest: Nest,
    /// The start of the statement that it is part of.
    pub statement: usize,
}

/// A context with the means to read it.
pub struct View<'a> {
    context: &'a ErrorContext,
    pub unit: &'a Compilation,
    pub scopes: &'a Scopes,
    pub found: Token,
    pub previous: Token,
    /// The brackets around the refused token, the innermost last.
    pub open: Vec<Open>,
    pub last_closed: Option<Open>,
    /// The start of the innermost statement, member or declaration.
    pub statement: usize,
}

impl ErrorContext {
    pub fn new(rewound: Rewound, error: ParseError<u32, Terminal, Refusal>, placeholders: Placeholders) -> Self {
        let Rewound { tokens, start, mut at, is_whole } = rewound;
        let expected = match error {
            ParseError::UnrecognizedToken { expected, .. } | ParseError::UnrecognizedEof { expected, .. } => expected,
            ParseError::User { error: Refusal::MissingSemicolon } => vec![";".into()],
            ParseError::User { error: Refusal::MissingParameters } => vec!["=".into(), "(".into()],
            ParseError::User { error: Refusal::SecondType(position) } => {
                at = (start..at).rfind(|&index| tokens[index].span.start == position).unwrap_or(at);
                vec![";".into()]
            }
            ParseError::ExtraToken { .. } | ParseError::InvalidToken { .. } => Vec::new(),
        };
        let mut depth = 0;
        let is_last = |&index: &usize| {
            let kind = tokens[index].kind;
            depth += i32::from(kind == Kind::OpenBrace) - i32::from(kind == Kind::CloseBrace);
            index >= at && depth <= 0 && matches!(kind, Kind::Semicolon | Kind::CloseBrace)
        };
        let end = (start..tokens.len()).find(is_last).map_or(tokens.len() - 1, |last| last + 1);
        Self { tokens, start, at, end, is_whole, placeholders, expected }
    }

    pub fn view<'a>(&'a self, unit: &'a Compilation, scopes: &'a Scopes) -> View<'a> {
        let (found, previous) = (self.tokens[self.at], self.tokens[self.at - 1]);
        let mut view = View {
            context: self,
            unit,
            scopes,
            found,
            previous,
            open: Vec::new(),
            last_closed: None,
            statement: self.start,
        };
        (self.start..self.at).for_each(|index| view.pass(index));
        view
    }

    /// The end of the file beyond those that are known.
    pub fn token(&self, index: usize) -> Token {
        self.tokens.get(index).copied().unwrap_or(Token::plain(Kind::End, Span::NONE))
    }

    pub fn kind(&self, index: usize) -> Kind {
        self.token(index).kind
    }

    pub fn starts_line(&self, index: usize) -> bool {
        self.token(index).flags.has(Flags::LINE_START) || self.kind(index) == Kind::End
    }

    /// The first token of the next line.
    pub fn line_end(&self, index: usize) -> usize {
        (index + 1..).find(|&next| self.starts_line(next)).expect("the end starts a line")
    }

    pub fn span(&self, range: Range<usize>) -> Span {
        let mut placed = self.tokens[range].iter().map(|token| token.span).filter(|&span| span != Span::NONE);
        placed.next().map_or(Span::NONE, |first| first.to(placed.next_back().unwrap_or(first)))
    }

    /// The `(` for the `)` at `index`.
    pub fn opener(&self, index: usize) -> Option<usize> {
        let mut depth = 0;
        (0..=index).rfind(|&earlier| {
            let kind = self.kind(earlier);
            depth += i32::from(kind == Kind::CloseParen) - i32::from(kind == Kind::OpenParen);
            depth == 0
        })
    }

    /// A token of the compiler's making, to go before the one at `index`.
    pub fn made(&self, kind: Kind, index: usize) -> Token {
        let before = self.token(index - 1).span;
        let position = if before == Span::NONE { self.token(index).span.start } else { before.end };
        Token::plain(kind, Span { start: position, end: position })
    }

    pub fn made_name(&self, symbol: Symbol, index: usize) -> Token {
        Token { symbol, ..self.made(Kind::Name, index) }
    }

    pub fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|name| name.trim_matches('"') == terminal)
    }
}

impl Deref for View<'_> {
    type Target = ErrorContext;

    fn deref(&self) -> &ErrorContext {
        self.context
    }
}

impl View<'_> {
    /// Follows the structure over a token that the parser accepted.
    fn pass(&mut self, index: usize) {
        let inner = self.nest();
        let ends_statement = match self.kind(index) {
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace => {
                let nest = self.opened_by(index, inner);
                self.open.push(Open { index, nest, statement: self.statement });
                nest.holds_statements()
            }
            Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace => {
                self.last_closed = self.open.pop();
                let Some(closed) = self.last_closed else { return };
                self.statement = closed.statement;
                match closed.nest {
                    Nest::Block => self.nest() != Some(Nest::Parentheses),
                    Nest::Parentheses => self.is_control(closed.index - 1),
                    _ => false,
                }
            }
            Kind::Semicolon => inner.is_none_or(Nest::holds_statements),
            Kind::Colon if inner == Some(Nest::Block) => {
                index == self.statement + 1 || self.is_word(self.statement, "case")
            }
            _ => self.is_word(index, "else do"),
        };
        if ends_statement {
            self.statement = index + 1;
        }
    }

    /// What the bracket at `index` opens, going by the tokens before it.
    pub fn opened_by(&self, index: usize, outer: Option<Nest>) -> Nest {
        let follows = |keywords| {
            self.is_word(index - 1, keywords) || self.kind(index - 1) == Kind::Name && self.is_word(index - 2, keywords)
        };
        match (self.kind(index), self.kind(index - 1)) {
            (Kind::OpenParen, _) => Nest::Parentheses,
            (Kind::OpenBracket, _) => Nest::Subscript,
            _ if follows("struct union") => Nest::Members,
            _ if follows("enum") => Nest::Enumerators,
            _ if outer == Some(Nest::Values) || self.is_word(index - 1, "return") => Nest::Values,
            (_, Kind::Assign | Kind::Comma | Kind::CloseBracket) => Nest::Values,
            (_, Kind::CloseParen) => {
                let head = self.opener(index - 1).and_then(|opener| opener.checked_sub(1));
                let heads_block = |head: usize| {
                    matches!(self.kind(head), Kind::Name | Kind::CloseParen) && !self.is_word(head, "return sizeof")
                };
                if head.is_none_or(heads_block) { Nest::Block } else { Nest::Values }
            }
            _ => Nest::Block,
        }
    }

    pub fn nest(&self) -> Option<Nest> {
        self.open.last().map(|open| open.nest)
    }

    pub fn role(&self, index: usize) -> Option<NameKind> {
        (self.kind(index) == Kind::Name).then(|| self.scopes.role(self.token(index).symbol))
    }

    pub fn keyword(&self, index: usize) -> Option<Keyword> {
        (self.kind(index) == Kind::Name).then(|| self.scopes.keyword(self.token(index).symbol))?
    }

    pub fn spelling(&self, index: usize) -> String {
        String::from_utf8_lossy(self.token(index).spelling(&self.unit.names)).into()
    }

    /// Whether the token is one of `words`, which has spaces between them.
    pub fn is_word(&self, index: usize, words: &str) -> bool {
        self.kind(index) == Kind::Name
            && words.split(' ').any(|word| word.as_bytes() == self.unit.names.bytes(self.token(index).symbol))
    }

    pub fn is_control(&self, index: usize) -> bool {
        self.is_word(index, "if while for switch")
    }

    pub fn starts_only_statement(&self, index: usize) -> bool {
        self.is_control(index) || self.is_word(index, "do else return break continue goto case")
    }

    pub fn starts_type(&self, index: usize) -> bool {
        self.role(index) == Some(NameKind::Typedef)
            || matches!(
                self.keyword(index),
                Some(Keyword::Specifier(_) | Keyword::Plain(Terminal::Record(_) | Terminal::Enum))
            )
    }

    /// Whether the innermost bracket is the one after a keyword of `words`.
    pub fn is_in_header(&self, words: &str) -> bool {
        self.open.last().is_some_and(|open| open.nest == Nest::Parentheses && self.is_word(open.index - 1, words))
    }

    pub fn made_keyword(&self, spelling: &str, index: usize) -> Token {
        self.made_name(self.unit.names.get(spelling.as_bytes()).unwrap_or(self.placeholders.value), index)
    }

    pub fn quoted(&self, index: usize) -> String {
        match self.token(index) {
            Token { kind: Kind::End, .. } => "the end of the file".into(),
            token if token.span.start == token.span.end || token.symbol == self.placeholders.value => "this".into(),
            token => token.quoted(&self.unit.names),
        }
    }

    /// The place just after the token before `index`, where something missing would be written.
    pub fn gap(&self, index: usize) -> Span {
        let (sources, before, after) = (&self.unit.sources, self.token(index - 1).span, self.token(index).span);
        let is_inside_macro = sources.is_from_macro(after) && !self.starts_line(index);
        let end = if is_inside_macro { before.end } else { sources.outermost(before).end };
        if end == 0 { after } else { Span { start: end, end } }
    }
}
