//! Cutting out a statement that no guess explains, and leaving something harmless in its place.

use std::ops::Range;

use super::context::{Nest, View};
use super::guess::Edit;
use crate::diagnostics::{FollowOn, codes};
use crate::lex::{Kind, Token};
use crate::source::Symbol;

/// What comes after the tokens that are cut.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Sequel {
    Statement,
    /// A block that they are the head of.
    Block,
    /// The same, but an unterminated literal has swallowed its `{`.
    BlockContents,
}

impl View<'_> {
    /// The innermost bracket that holds statements or members, as a count of the brackets up to it.
    fn level(&self) -> usize {
        self.open.iter().rposition(|open| open.nest.holds_statements()).map_or(0, |index| index + 1)
    }

    fn container(&self) -> Option<Nest> {
        self.open[..self.level()].last().map(|open| open.nest)
    }

    pub fn statement_extent(&self) -> Range<usize> {
        self.statement..self.statement_end().map_or(self.at + 1, |(end, _)| end)
    }

    fn statement_end(&self) -> Option<(usize, Sequel)> {
        let inner = &self.open[self.level()..];
        let count = |closer| inner.iter().filter(|open| open.nest.closer() == closer).count();
        let (mut braces, mut parentheses) = (count(Kind::CloseBrace), count(Kind::CloseParen));
        let (lacks_brace, mut closed_by) = (self.brace_deficit() > 0, 0);
        for index in self.at..self.tokens.len() {
            match self.kind(index) {
                Kind::End => return Some((index, Sequel::Statement)),
                Kind::OpenParen => parentheses += 1,
                Kind::CloseParen => parentheses = parentheses.saturating_sub(1),
                Kind::Semicolon if index < closed_by || braces > 0 && !lacks_brace => {}
                Kind::Semicolon => match self.closes_before_brace(index, parentheses) {
                    Some(closer) => closed_by = closer,
                    None => return Some((index + 1, Sequel::Statement)),
                },
                Kind::OpenBrace if braces == 0 && self.heads_block(index) => return Some((index, Sequel::Block)),
                Kind::OpenBrace => braces += 1,
                Kind::CloseBrace if braces > 0 => braces -= 1,
                Kind::CloseBrace => return Some((index + usize::from(self.level() == 0), Sequel::Statement)),
                Kind::Unterminated if braces == 0 => return Some(self.after_unterminated(index)),
                _ if braces > 0 || index == self.statement || !self.starts_line(index) => {}
                _ if self.starts_only_statement(index) => return Some((index, Sequel::Statement)),
                _ => {}
            }
        }
        None
    }

    fn heads_block(&self, brace: usize) -> bool {
        self.container() != Some(Nest::Members)
            && self.kind(brace - 1) != Kind::OpenParen
            && (self.is_control(self.statement) || self.opened_by(brace, None) == Nest::Block)
    }

    /// Where `open` parentheses are closed, if that is before the next brace.
    fn closes_before_brace(&self, from: usize, mut open: usize) -> Option<usize> {
        let before_brace = |&index: &usize| !matches!(self.kind(index), Kind::OpenBrace | Kind::CloseBrace | Kind::End);
        (open > 0).then_some(())?;
        (from..).take_while(before_brace).find(|&index| {
            open += usize::from(self.kind(index) == Kind::OpenParen);
            open -= usize::from(self.kind(index) == Kind::CloseParen);
            open == 0
        })
    }

    /// A literal that is meant to go on over a line end leaves a second unterminated one there.
    pub fn continuation(&self, unterminated: usize) -> Option<usize> {
        let last = self.line_end(unterminated + 1) - 1;
        let is_finished = self.spelling(unterminated).trim_end().ends_with([';', '{']);
        (self.kind(last) == Kind::Unterminated && !is_finished).then_some(last)
    }

    fn after_unterminated(&self, index: usize) -> (usize, Sequel) {
        let last = self.continuation(index).unwrap_or(index);
        let sequel = match self.spelling(last).trim_end().ends_with('{') {
            true => Sequel::BlockContents,
            false if self.kind(last + 1) == Kind::OpenBrace => Sequel::Block,
            false => Sequel::Statement,
        };
        (last + 1, sequel)
    }

    /// `None` if the statement's end is out of sight.
    pub fn skip(&self) -> Option<Edit> {
        let (first, (end, sequel)) = (self.statement, self.statement_end()?);
        let made = |kind| self.made(kind, first);
        let [value, ty] = [self.placeholders.value, self.placeholders.ty].map(|name| self.made_name(name, first));
        let header = |keyword: Token| vec![keyword, made(Kind::OpenParen), value, made(Kind::CloseParen)];
        let mut replacement = match (self.container(), sequel) {
            (Some(Nest::Members), _) => vec![ty, value, made(Kind::Semicolon)],
            (None, Sequel::Statement) => Vec::new(),
            (None, _) => vec![ty, value, made(Kind::OpenParen), made(Kind::CloseParen)],
            _ if self.is_control(first) => {
                let keyword =
                    if self.is_word(first, "for") { self.made_keyword("while", first) } else { self.token(first) };
                let has_lost_body = sequel == Sequel::Statement && !self.starts_only_statement(end)
                    || self.kind(end - 1) == Kind::Semicolon;
                [header(keyword), Vec::from_iter(has_lost_body.then(|| made(Kind::Semicolon)))].concat()
            }
            (_, Sequel::Statement) => vec![made(Kind::Placemarker)],
            _ => header(self.made_keyword("if", first)),
        };
        replacement.extend((sequel == Sequel::BlockContents).then(|| self.made(Kind::OpenBrace, end)));
        Some(Edit { range: first..end, replacement })
    }

    pub fn hides_brace(&self, cut: Range<usize>) -> bool {
        let swallows =
            |index: usize| self.kind(index) == Kind::Unterminated && self.spelling(index).contains(['{', '}']);
        let count = |kind| self.tokens[cut.clone()].iter().filter(|token| token.kind == kind).count();
        cut.clone().any(swallows) || count(Kind::OpenBrace) != count(Kind::CloseBrace)
    }

    /// Records what the checks will miss when `cut` is gone, and gives the names in it.
    pub fn note_loss(&self, cut: Range<usize>, follow_on: &mut FollowOn) -> Vec<Symbol> {
        let sources = &self.unit.sources;
        follow_on.unsettle(sources, self.span(self.start..self.end.max(cut.end)));
        follow_on.silence(
            sources,
            self.gap(cut.start).to(self.span(cut.start..cut.end.max(self.at + 1).min(self.tokens.len()))),
        );
        let defines_tag = |index| {
            self.kind(index) == Kind::OpenBrace
                && matches!(self.opened_by(index, None), Nest::Members | Nest::Enumerators)
        };
        if cut.clone().any(defines_tag) {
            follow_on.distrust(&[codes::INCOMPLETE_TYPE, codes::TAG_IN_PARAMETERS]);
        }
        if self.container() == Some(Nest::Members) {
            follow_on.distrust(&[codes::UNKNOWN_MEMBER, codes::EXCESS_INITIALIZERS, codes::STATIC_ASSERTION]);
        }
        let names = self.tokens[cut].iter().filter(|token| token.kind == Kind::Name).map(|token| token.symbol);
        names.inspect(|&name| follow_on.lose_name(name)).collect()
    }
}
