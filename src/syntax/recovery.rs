//! Going on after a syntax error, at the next statement or declaration.

use lalrpop_util::ParseError;
use rustc_hash::FxHashSet;

use super::brackets::{Bracket, closer_of};
use super::build::declaration::NotAFunction;
use super::explain::{Cause, Situation};
use super::scopes::Role;
use super::terminal::{Terminal, Tick};
use super::tokens::Tokens;
use crate::lex::{Flags, Kind};
use crate::source::Symbol;

/// Past this many errors the file is unlikely to be C at all.
const ERROR_LIMIT: u32 = 100;
/// An error this few tokens after a restart in the middle of a line is taken to be an echo of the one before.
const QUIET_TOKENS: u32 = 2;

#[derive(Default)]
pub struct Recovery {
    reported: u32,
    restarted: Option<Tick>,
    restarted_in_line: bool,
    /// An earlier mistake may have been a missing brace, or have hidden one.
    braces_in_doubt: bool,
    /// The names in skipped text, any of which may have been meant to be declared as a type there.
    skipped: FxHashSet<Symbol>,
}

impl Recovery {
    /// Reports the error and moves to where a fresh parser can start. False if there is no such place.
    #[cold]
    pub fn recover(&mut self, tokens: &mut Tokens, error: ParseError<u32, Terminal, NotAFunction>) -> bool {
        if tokens.preprocessor.is_halted() {
            return false;
        }
        let expected = match error {
            ParseError::UnrecognizedToken { expected, .. } | ParseError::UnrecognizedEof { expected, .. } => expected,
            ParseError::User { error: NotAFunction::MissingSemicolon } => vec![";".into()],
            ParseError::User { error: NotAFunction::MissingParameters } => vec!["=".into(), "(".into()],
            ParseError::ExtraToken { .. } | ParseError::InvalidToken { .. } => Vec::new(),
        };
        let (now, at_end) = (tokens.now(), tokens.current().kind == Kind::End);
        tokens.shared.brackets.borrow_mut().undo(now);
        let (cause, diagnostic) = Situation::new(tokens, expected).explain();
        let follows_restart = self.restarted.is_some_and(|restart| now.0.wrapping_sub(restart.0) <= QUIET_TOKENS);
        let is_echo = follows_restart && self.restarted_in_line
            || match cause {
                Cause::UnknownType(name) => self.skipped.contains(&name),
                // Its `if` may have come before the restart.
                Cause::StrayElse => self.restarted.is_some(),
                Cause::UnpairedBrace => self.braces_in_doubt,
                _ => false,
            };
        self.braces_in_doubt |= tokens.current().kind == Kind::Unterminated
            || !tokens
                .shared
                .brackets
                .borrow()
                .open
                .iter()
                .rfind(|it| it.closer == Kind::CloseBrace)
                .is_some_and(|it| it.is_block);
        if !is_echo {
            tokens.preprocessor.unit.report(diagnostic);
            self.reported += 1;
        }
        if at_end
            || self.reported == ERROR_LIMIT
            || cause == Cause::NotC
            || tokens.preprocessor.unit.diagnostics.is_full()
        {
            return false;
        }
        if let Cause::UnknownType(name) = cause {
            self.skipped.insert(name);
            tokens.shared.scopes.borrow_mut().set(name, Role::Typedef);
        }
        tokens.retreat();
        let among_statements = tokens.shared.brackets.borrow().open.iter().all(|bracket| bracket.is_block);
        let has_moved = self.restarted != Some(tokens.now());
        let is_at_next_statement = cause == Cause::MissingSemicolon && among_statements && has_moved;
        if !is_at_next_statement && !self.skip(tokens, has_moved) {
            return false;
        }
        self.restarted = Some(tokens.now());
        self.restarted_in_line = !tokens.peek().flags.has(Flags::LINE_START);
        tokens.reopen_blocks();
        true
    }

    /// Passes the rest of the broken statement or declaration. False at the end of the input.
    fn skip(&mut self, tokens: &mut Tokens, mut may_stop: bool) -> bool {
        let mut brackets = tokens.shared.brackets.borrow_mut();
        let blocks = brackets.open.iter().take_while(|bracket| bracket.is_block).count();
        let start = tokens.now();
        loop {
            let token = tokens.advance();
            let innermost_brace = brackets.open.iter().rposition(|bracket| bracket.closer == Kind::CloseBrace);
            let inner_brace = innermost_brace.filter(|&index| index >= blocks);
            let stops = match (token.kind, inner_brace) {
                (Kind::End, _) => return false,
                (Kind::Semicolon, None) => !brackets.is_in_for_header(),
                (Kind::CloseBrace, None) => {
                    if blocks > 0 && may_stop {
                        tokens.retreat();
                    }
                    true
                }
                (Kind::CloseBrace, Some(index)) => {
                    let is_body = brackets.open[index].opened > start;
                    brackets.open.truncate(index);
                    is_body
                        && !brackets.open.iter().skip(blocks).any(|bracket| bracket.closer == Kind::CloseBrace)
                        && !matches!(tokens.peek().kind, Kind::Semicolon | Kind::Comma | Kind::CloseParen)
                }
                (Kind::Name, _) => {
                    self.skipped.insert(token.symbol);
                    false
                }
                (kind, _) => {
                    match closer_of(kind) {
                        Some(closer) => brackets.open.push(Bracket {
                            closer,
                            span: token.span,
                            opened: tokens.now(),
                            is_block: false,
                        }),
                        None => brackets.close(kind, tokens.now()),
                    }
                    false
                }
            };
            if stops {
                brackets.open.truncate(blocks);
                return true;
            }
            if brackets.open.len() > super::tokens::NESTING_LIMIT {
                return false;
            }
            may_stop = true;
        }
    }
}
