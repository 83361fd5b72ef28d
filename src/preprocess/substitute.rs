//! A macro's body with its arguments put in and its `#`, `##` and `__VA_OPT__` carried out.

use std::ops::Range;

use smallvec::SmallVec;

use super::macros::{Form, MacroId, Macros};
use super::{Language, Preprocessor, expand};
use crate::diagnostics::codes;
use crate::lex::{self, Flags, Kind, Token};
use crate::source::{Interner, Span};

/// Ranges of the expander's stack of argument tokens.
pub struct Argument {
    pub written: Range<usize>,
    /// `None` if the body has no use for it.
    pub expanded: Option<Range<usize>>,
}

impl Argument {
    fn tokens(&self) -> Range<usize> {
        self.expanded.clone().unwrap_or_else(|| self.written.clone())
    }
}

/// One use of a macro.
pub struct Use<'a> {
    pub id: MacroId,
    pub span: Span,
    pub arguments: &'a [Argument],
    /// Not even an empty argument was given for `...`.
    pub omits_variadic: bool,
}

/// About how many tokens the expansion will have.
pub fn size(macros: &Macros, used: &Use) -> usize {
    let body = macros.body(&macros.definitions[used.id]);
    if used.arguments.is_empty() {
        return body.len();
    }
    let length =
        |token: &Token| if token.kind == Kind::Parameter { used.arguments[token.number()].tokens().len() } else { 0 };
    body.len() + body.iter().map(length).sum::<usize>()
}

fn shifted(token: Token, shift: u32) -> Token {
    Token {
        span: Span { start: token.span.start.wrapping_add(shift), end: token.span.end.wrapping_add(shift) },
        ..token
    }
}

/// Pushes the expansion on the pending tokens. The body's own tokens take positions from `start`.
pub fn push_body(pp: &mut Preprocessor, used: &Use, start: u32) {
    let definition = &pp.macros.definitions[used.id];
    let shift = start.wrapping_sub(definition.body_span.start);
    if definition.has_operators {
        let body = definition.body.start as usize..definition.body.end as usize;
        return push_with_operators(pp, used, body, shift);
    }
    let expand::State { pending, arguments, .. } = &mut pp.expansion;
    for &token in pp.macros.body(definition).iter().rev() {
        if token.kind != Kind::Parameter {
            pending.push(shifted(token, shift));
            continue;
        }
        let tokens = &arguments[used.arguments[token.number()].tokens()];
        pending.extend(tokens.iter().rev());
        if let Some(first) = pending.last_mut() {
            first.flags = if tokens.is_empty() { first.flags } else { first.flags.without(Flags::SPACE) } | token.flags;
        }
    }
}

fn push_with_operators(pp: &mut Preprocessor, used: &Use, body: Range<usize>, shift: u32) {
    let mut out = std::mem::take(&mut pp.expansion.workspace);
    Substitution { pp, used, shift, out: &mut out }.run(body);
    if !pp.halted {
        let pending = &mut pp.expansion.pending;
        for &token in out.iter().rev() {
            match pending.last_mut() {
                Some(next) if token.kind == Kind::Placemarker => next.flags |= token.flags,
                _ => pending.push(token),
            }
        }
    }
    out.clear();
    pp.expansion.workspace = out;
}

struct Substitution<'s, 'a> {
    pp: &'s mut Preprocessor<'a>,
    used: &'s Use<'s>,
    shift: u32,
    out: &'s mut Vec<Token>,
}

impl Substitution<'_, '_> {
    /// Appends what a range of body tokens stands for: at least one token or placemarker for each.
    fn run(&mut self, mut body: Range<usize>) {
        let mut previous: Option<Token> = None;
        while let Some(index) = body.next() {
            let token = shifted(self.pp.macros.bodies[index], self.shift);
            let mut pastes = previous.is_some_and(|left| left.flags.has(Flags::PASTE));
            let start = self.out.len();
            let mut spacing = token.flags & Flags::SPACE;
            match token.kind {
                Kind::Parameter => {
                    let argument = &self.used.arguments[token.number()];
                    let as_written = pastes || token.flags.has(Flags::STRINGIFY | Flags::PASTE);
                    let tokens = if as_written { argument.written.clone() } else { argument.tokens() };
                    self.out.extend_from_slice(&self.pp.expansion.arguments[tokens]);
                    // GNU C: `, ## __VA_ARGS__` pastes nothing, and drops the comma if there are no arguments.
                    if pastes && previous.is_some_and(|left| left.kind == Kind::Comma) && self.is_variadic(token) {
                        pastes = false;
                        spacing = self.out.get(start).map_or(Flags::NONE, |first| first.flags & Flags::SPACE);
                        if self.used.omits_variadic {
                            self.out[start - 1] = Token::plain(Kind::Placemarker, token.span);
                        }
                    }
                }
                Kind::VaOpt => {
                    let contents = body.start..body.start + token.number();
                    body.start = contents.end;
                    if self.used.arguments.last().is_some_and(|variadic| !variadic.tokens().is_empty()) {
                        self.run(contents);
                    }
                }
                _ => self.out.push(Token { flags: token.flags.without(Flags::PASTE), ..token }),
            }
            if token.flags.has(Flags::STRINGIFY) {
                self.stringify(start, token.span);
            } else if self.out.len() == start {
                self.out.push(Token::plain(Kind::Placemarker, token.span));
            }
            self.out[start].flags = self.out[start].flags.without(Flags::SPACE) | spacing;
            if pastes {
                self.paste(start);
            }
            previous = Some(token);
        }
    }

    fn is_variadic(&self, parameter: Token) -> bool {
        self.pp.macros.definitions[self.used.id].form == Form::Function { variadic: true }
            && parameter.number() + 1 == self.used.arguments.len()
            && !parameter.flags.has(Flags::STRINGIFY)
    }

    /// Replaces the tokens from `start` on with a string literal of their spellings (C17 6.10.3.2).
    fn stringify(&mut self, start: usize, span: Span) {
        let mut text = vec![b'"'];
        for token in self.out.drain(start..).filter(|token| token.kind != Kind::Placemarker) {
            if token.flags.has(Flags::SPACE) && text.len() > 1 {
                text.push(b' ');
            }
            let is_literal = matches!(token.kind, Kind::String | Kind::Character | Kind::Unterminated);
            for &byte in self.pp.spelling(token) {
                if is_literal && matches!(byte, b'"' | b'\\') {
                    text.push(b'\\');
                }
                text.push(byte);
            }
        }
        // A lone backslash at the end would escape the closing quote.
        if text.iter().rev().take_while(|&&byte| byte == b'\\').count() % 2 == 1 {
            text.pop();
        }
        text.push(b'"');
        let within_limit = expand::charge(self.pp, text.len() / size_of::<Token>());
        self.out.push(self.pp.make(Kind::String, if within_limit { &text } else { b"\"\"" }, span));
    }

    /// Joins the token at `right_index` to the one before it (C17 6.10.3.3).
    fn paste(&mut self, right_index: usize) {
        let (left, right) = (self.out[right_index - 1], self.out[right_index]);
        let joined = match (left.kind, right.kind) {
            (Kind::Placemarker, _) => Some(right),
            (_, Kind::Placemarker) => Some(left),
            _ => {
                let mut text = SmallVec::<[u8; 64]>::from_slice(self.pp.spelling(left));
                text.extend_from_slice(self.pp.spelling(right));
                if !expand::charge(self.pp, text.len() / size_of::<Token>()) {
                    return;
                }
                let joined = lex::single_token(&text, left.span, self.pp.rules, &mut self.pp.unit.names);
                joined.map(|token| Token {
                    flags: token.flags.without(Flags::OWN_SPACE) | left.flags & Flags::OWN_SPACE,
                    ..token
                })
            }
        };
        match joined {
            Some(token) => {
                let flags = token.flags.without(Flags::SPACE) | left.flags & Flags::SPACE;
                self.out[right_index - 1] = Token { flags, ..token };
                self.out.remove(right_index);
            }
            None if self.pp.options.language == Language::Assembly => {
                self.out[right_index].flags = right.flags.without(Flags::SPACE);
            }
            None => {
                let (first, second) = (self.pp.quoted(left), self.pp.quoted(right));
                let message = format!("pasting {first} and {second} does not give one token");
                self.pp.complain(codes::BAD_TOKEN_PASTE, left.span, message);
            }
        }
    }
}

/// The spellings of `tokens`, with one space wherever there was any between them.
pub fn spell(tokens: &[Token], names: &Interner) -> Vec<u8> {
    let mut text = Vec::new();
    for token in tokens {
        if token.flags.has(Flags::SPACE) && !text.is_empty() {
            text.push(b' ');
        }
        text.extend_from_slice(token.spelling(names));
    }
    text
}
