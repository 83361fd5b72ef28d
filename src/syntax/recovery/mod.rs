//! Going on after a syntax error, by repairing the tokens and parsing their top-level item again.
//!
//! The parser stops at the first token that it refuses. From the `context` there, `characters`, `words`,
//! `braces` and `punctuation` make guesses at the mistake, each a message with an edit. A guess is
//! tried out on a spare parser, and the first whose edit lets that get on is believed. Failing that,
//! `wording` describes the token and `skipping` cuts its statement out. Either way the checks get a
//! whole tree, and the unit's [`FollowOn`] tells them what not to complain of.

mod braces;
mod characters;
mod context;
mod guess;
mod punctuation;
mod skipping;
mod wording;
mod words;

use lalrpop_util::ParseError;
use rustc_hash::FxHashSet;

use super::build::Builder;
use super::build::declaration::Refusal;
use super::grammar::UnitParser;
use super::scopes::NameKind;
use super::terminal::{Terminal, Tick};
use super::tokens::Tokens;
use crate::diagnostics::{FollowOn, codes};
use crate::lex::{Flags, Kind, Token};
use crate::source::{Span, Symbol};
use context::{ErrorContext, Placeholders};
use guess::{Edit, Guess, Repair, Subject, Trust};

/// Past this many errors the file is unlikely to be C at all.
const ERROR_LIMIT: u32 = 100;
/// How many tokens recovery may copy and parse again in one unit.
const WORK_LIMIT: usize = 10_000_000;
/// A guess need not explain more tokens than this.
const HORIZON: usize = 40;
/// An error this few tokens after a cut, on the same line, is taken to be an echo of the one before.
const ECHO_TOKENS: u32 = 2;

#[derive(Default)]
pub struct Recovery {
    reported: u32,
    work: usize,
    /// The first token that the latest repair did not account for.
    frontier: Tick,
    was_cut: bool,
    /// Text that has been cut out may have held a brace.
    braces_in_doubt: bool,
    /// Names that a message has dealt with, or whose declarations may have been cut out.
    excused: FxHashSet<Symbol>,
    keywords_as_names: Vec<Symbol>,
    pub follow_on: FollowOn,
}

/// How far the parser gets after an edit.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Reach {
    Nowhere,
    PastTheMistake,
    Horizon,
}

impl Recovery {
    /// Reports the error and sets up repaired tokens for a fresh parser. False if there is no going on.
    #[cold]
    pub fn recover(&mut self, tokens: &mut Tokens, error: ParseError<u32, Terminal, Refusal>) -> bool {
        if tokens.is_cut_short() {
            return false;
        }
        let is_stuck = tokens.now() < self.frontier;
        let since_cut =
            tokens.now().0.checked_sub(self.frontier.0).filter(|&count| self.was_cut && count < ECHO_TOKENS);
        let is_near_cut =
            since_cut.is_some_and(|count| !(0..=count).any(|back| tokens.before(back).flags.has(Flags::LINE_START)));
        let placeholders = Placeholders::new(tokens);
        let context = ErrorContext::new(tokens.rewind(), error, placeholders);
        self.work += context.tokens.len();

        let guess = if is_stuck { None } else { Some(self.best_guess(&context, tokens)) };
        let repair = guess.map_or(Repair::DropItem, |guess| self.accept(guess, is_near_cut, &context, tokens));
        if !context.is_whole || self.reported == ERROR_LIMIT || self.work > WORK_LIMIT {
            return false;
        }
        self.was_cut = !matches!(repair, Repair::Exact(_) | Repair::Rough(_));
        let (unit, scopes) = (&*tokens.preprocessor.unit, tokens.shared.scopes.borrow());
        let view = context.view(unit, &scopes);
        let edit = match repair {
            Repair::Exact(edit) => Some(edit),
            Repair::Rough(edit) => {
                self.follow_on.silence(&unit.sources, context.span(view.statement_extent()));
                Some(edit)
            }
            Repair::Cut | Repair::CutOnEvidence(_) => view.skip(),
            Repair::CutSince(first, edit) => {
                self.follow_on.silence(&unit.sources, context.span(first..edit.range.end));
                self.follow_on.distrust(&[codes::INCOMPLETE_TYPE, codes::TAG_IN_PARAMETERS]);
                self.follow_on.unsettle(&unit.sources, context.span(0..edit.range.end));
                Some(edit)
            }
            Repair::DropItem => {
                Some(Edit::delete(context.start..context.end)).filter(|edit| edit.range.end > context.at)
            }
            Repair::GiveUp => None,
        };
        let Some(edit) = edit else { return false };
        if self.was_cut {
            self.braces_in_doubt |= is_stuck || view.hides_brace(edit.range.clone());
            self.excused.extend(view.note_loss(edit.range.clone(), &mut self.follow_on));
        }
        drop(scopes);
        self.follow_on.lose_name(placeholders.value);
        self.frontier = Tick(tokens.now().0.saturating_add((edit.moved(context.at + 1) + 1 - context.start) as u32));
        tokens.replay(edit.apply(&context.tokens, context.start..context.tokens.len()));
        true
    }

    /// Reports the guess unless it repeats an earlier one.
    fn accept(&mut self, guess: Guess, is_near_cut: bool, context: &ErrorContext, tokens: &mut Tokens) -> Repair {
        let Guess { diagnostic, mut repair, subject, .. } = guess;
        let is_misused = |token: &Token| token.kind == Kind::Name && self.keywords_as_names.contains(&token.symbol);
        let repeats_misuse = context.tokens[context.at - 2..=context.at].iter().any(is_misused);
        if repeats_misuse {
            repair = Repair::Cut;
        }
        let is_echo = is_near_cut
            || repeats_misuse
            || matches!(subject, Some(Subject::Type(name) | Subject::Macro(name)) if self.excused.contains(&name))
            || diagnostic.code == codes::UNBALANCED_BRACKET && self.braces_in_doubt;
        match subject {
            Some(Subject::Type(name)) => {
                tokens.shared.scopes.borrow_mut().set(name, NameKind::Typedef);
                self.excused.insert(name);
            }
            Some(Subject::Macro(name)) => _ = self.excused.insert(name),
            Some(Subject::Keyword(name)) => self.keywords_as_names.push(name),
            None => {}
        }
        if !is_echo || self.reported == 0 {
            tokens.preprocessor.unit.report(diagnostic);
            self.reported += 1;
        }
        repair
    }

    fn best_guess(&mut self, context: &ErrorContext, tokens: &mut Tokens) -> Guess {
        let scopes = tokens.shared.scopes.borrow();
        let view = context.view(tokens.preprocessor.unit, &scopes);
        let (guesses, unexplained) = (view.guesses(), view.unexpected());
        let is_in_brackets = view.nest().is_some_and(|nest| !nest.holds_statements());
        drop(scopes);
        let mut likeliest = None;
        for mut guess in guesses {
            let reach = match &guess.repair {
                Repair::Exact(edit) | Repair::Rough(edit) | Repair::CutOnEvidence(edit) => {
                    Some(self.try_out(edit, context, is_in_brackets, tokens))
                }
                _ => None,
            };
            if reach == Some(Reach::Nowhere) {
                guess.repair = Repair::Cut;
            }
            match guess.trust {
                _ if reach == Some(Reach::Horizon) => return guess,
                Trust::Certain => return guess,
                Trust::Likely if reach != Some(Reach::Nowhere) => likeliest = likeliest.or(Some(guess)),
                Trust::Likely | Trust::IfItParses => {}
            }
        }
        likeliest.unwrap_or_else(|| Guess::new(unexplained, Repair::Cut, Trust::Certain))
    }

    /// Parses the item with `edit` made, to the end of the statement and of the line with the mistake.
    fn try_out(&mut self, edit: &Edit, context: &ErrorContext, is_in_brackets: bool, tokens: &mut Tokens) -> Reach {
        if !context.is_whole || self.work > WORK_LIMIT {
            return Reach::PastTheMistake;
        }
        let from = context.at.max(edit.range.end);
        let ends_statement = |token: &Token| matches!(token.kind, Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace);
        let length =
            context.tokens[from..].iter().take(HORIZON).position(ends_statement).map_or(HORIZON, |last| last + 1);
        let (statement_end, line_end) = (from + length, context.line_end(context.at.max(from - 1)).min(from + HORIZON));
        let horizon = statement_end.max(line_end).max(from + 3).min(context.tokens.len());
        let mut repaired = edit.apply(&context.tokens, context.start..horizon);
        // A second error in the same statement and line more likely means that the guess is wrong.
        let enough = match context.starts_line(context.at) {
            true => context.at + 1,
            false if is_in_brackets => line_end,
            false => line_end.min(statement_end),
        };
        // No rule takes this kind of token, so the parser stops there at the latest.
        repaired.push(Token::plain(Kind::EndOfMacro, Span::NONE));
        self.work += repaired.len();

        let before = tokens.now();
        tokens.replay(repaired);
        let mut builder = Builder::for_trial(tokens.shared, tokens.preprocessor.unit.dialect.standard);
        let is_accepted = UnitParser::new().parse(&mut builder, &mut *tokens).is_ok();
        let refused = context.start + tokens.now().0.wrapping_sub(before.0) as usize - 1;
        let reach = match tokens.current().kind {
            kind if is_accepted || kind == Kind::EndOfMacro => Reach::Horizon,
            _ if refused >= edit.moved(enough) => Reach::PastTheMistake,
            _ => Reach::Nowhere,
        };
        tokens.forget_item();
        reach
    }
}
