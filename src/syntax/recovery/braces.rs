//! Missing braces. The parser notices one only much later, so the indentation has to say where.

use super::context::{Nest, View};
use super::guess::{Edit, Guess, Repair, Trust};
use crate::diagnostics::{Diagnostic, codes};
use crate::lex::Kind;

const TAB_WIDTH: usize = 8;

struct Brace {
    index: usize,
    /// That of the line on which its statement starts.
    indentation: usize,
    /// Whether a line inside it has been indented further.
    is_indented: bool,
}

/// Follows the open braces and the indentation of statements from token to token.
#[derive(Default)]
struct Outline {
    open: Vec<Brace>,
    indentation: usize,
    parentheses: usize,
}

impl Outline {
    /// The indentation of the token, if it starts a line that does not go on inside parentheses.
    fn line(&mut self, view: &View, index: usize) -> Option<usize> {
        let indentation = view.indentation(index).filter(|_| self.parentheses == 0)?;
        self.indentation = indentation;
        Some(indentation)
    }

    fn pass(&mut self, view: &View, index: usize) {
        if let Some(brace) = self.open.last_mut() {
            brace.is_indented |= self.indentation > brace.indentation;
        }
        match view.kind(index) {
            Kind::OpenBrace => self.open.push(Brace { index, indentation: self.indentation, is_indented: false }),
            Kind::CloseBrace => drop(self.open.pop()),
            Kind::OpenParen => self.parentheses += 1,
            Kind::CloseParen => self.parentheses = self.parentheses.saturating_sub(1),
            _ => {}
        }
    }
}

impl View<'_> {
    fn indentation(&self, index: usize) -> Option<usize> {
        let position = self.unit.sources.outermost(self.token(index).span).start;
        let before = self.unit.sources.file_at(position).filter(|_| self.starts_line(index))?.line_before(position);
        let advance = |width: usize, c| if c == '\t' { (width + 1).next_multiple_of(TAB_WIDTH) } else { width + 1 };
        Some(before.chars().fold(0, advance))
    }

    /// The depth of braces after each token from the item's start on.
    fn depths(&self) -> impl Iterator<Item = i32> {
        self.tokens[self.start..].iter().scan(0, |depth, token| {
            *depth += i32::from(token.kind == Kind::OpenBrace) - i32::from(token.kind == Kind::CloseBrace);
            Some(*depth)
        })
    }

    /// How many braces of the item are never closed.
    pub fn brace_deficit(&self) -> usize {
        let last = self.depths().take(self.end - self.start).last().unwrap_or(0);
        if self.kind(self.end) == Kind::End { last.max(0) as usize } else { 0 }
    }

    /// The first `}` that closes nothing.
    fn surplus_brace(&self) -> Option<usize> {
        self.depths().position(|depth| depth < 0).map(|offset| self.start + offset)
    }

    /// Each unclosed `{`, with the token that its `}` belongs before.
    fn unclosed_braces(&self, count: usize) -> Vec<(usize, usize)> {
        let (mut outline, mut unclosed) = (Outline::default(), Vec::new());
        for index in self.start..self.end {
            if let Some(indentation) = outline.line(self, index) {
                let is_label = self.is_word(index, "case default") || self.kind(index + 1) == Kind::Colon;
                let follows_statement =
                    matches!(self.kind(index - 1), Kind::Semicolon | Kind::CloseBrace | Kind::OpenBrace);
                let is_outside = |brace: &mut Brace| match self.kind(index) {
                    Kind::CloseBrace => indentation < brace.indentation,
                    _ => indentation <= brace.indentation && brace.is_indented && follows_statement && !is_label,
                };
                while unclosed.len() < count
                    && let Some(brace) = outline.open.pop_if(is_outside)
                {
                    unclosed.push((brace.index, index));
                }
            }
            outline.pass(self, index);
        }
        unclosed.extend(outline.open.iter().rev().map(|brace| (brace.index, self.end)));
        unclosed
    }

    pub fn unclosed_brace(&self) -> Option<Guess> {
        let unclosed =
            Some(self.brace_deficit()).filter(|&count| count > 0).map(|count| self.unclosed_braces(count))?;
        let is_at_end = self.found.kind == Kind::End && self.expects("}");
        let unclosed = Vec::from_iter(unclosed.into_iter().filter(|&(_, before)| before <= self.at));
        let (&(brace, before), &(_, last)) = (unclosed.first()?, unclosed.last()?);
        let closing = |brace| if self.opened_by(brace, None) == Nest::Block { "}" } else { "};" };

        let mut edit = Edit { range: before..last, replacement: Vec::new() };
        let mut error = Diagnostic::new(codes::UNBALANCED_BRACKET, self.token(brace).span, "this '{' is never closed");
        let mut copied = before;
        for &(opening, index) in &unclosed {
            edit.replacement.extend(&self.tokens[std::mem::replace(&mut copied, index)..index]);
            edit.replacement.push(self.made(Kind::CloseBrace, index));
            edit.replacement.extend((closing(opening) == "};").then(|| self.made(Kind::Semicolon, index)));
        }
        for &(other, _) in unclosed.iter().skip(1).take(3) {
            error = error.label(self.token(other).span, "nor is this one");
        }
        error = match self.kind(before) {
            Kind::End => error.label(self.gap(before), "the file ends here"),
            _ => error.label(self.token(before).span, "by its indentation, this comes after the block"),
        };
        let error = error.fix(self.gap(before), format!(" {}", closing(brace)), "add the '}'");
        Some(Guess::new(error, Repair::Exact(edit), if is_at_end { Trust::Certain } else { Trust::IfItParses }))
    }

    /// The first `}` of the latest top-level block that is indented further than its `{`.
    fn overindented_brace(&self) -> Option<usize> {
        let (mut outline, mut suspect) = (Outline::default(), None);
        for index in 0..self.at {
            let (line, opened) = (outline.line(self, index), outline.open.last().map(|brace| brace.indentation));
            match self.kind(index) {
                Kind::OpenBrace if opened.is_none() && outline.indentation == 0 => suspect = None,
                Kind::CloseBrace if line > opened.or(Some(0)) => suspect = suspect.or(Some(index)),
                _ => {}
            }
            outline.pass(self, index);
        }
        suspect
    }

    /// Where the `{` for the `}` at `closer` belongs: after the head that is indented as that is.
    fn place_to_open(&self, closer: usize) -> Option<usize> {
        let indentation = self.indentation(closer)?;
        let line = (0..closer).rfind(|&index| self.indentation(index).is_some_and(|other| other <= indentation))?;
        let (head, end) = (line + usize::from(self.kind(line) == Kind::CloseBrace), self.line_end(line));
        let is_head = self.is_control(head) || self.is_word(head, "else do struct union enum typedef");
        let lacks_brace = matches!(self.kind(end - 1), Kind::CloseParen | Kind::Name);
        (is_head && lacks_brace && self.indentation(line) == Some(indentation)).then_some(end)
    }

    pub fn unopened_brace(&self) -> Option<Guess> {
        let surplus = self.surplus_brace()?;
        let closer = self.overindented_brace().or((surplus == self.at).then_some(surplus))?;
        let span = self.token(closer).span;
        let error = Diagnostic::new(codes::UNBALANCED_BRACKET, span, "this '}' has no '{' to close");
        let (error, edit) = match self.place_to_open(closer) {
            Some(index) => {
                let message = format!("missing '{{' after {}", self.quoted(index - 1));
                let error = Diagnostic::new(codes::UNBALANCED_BRACKET, self.gap(index), message)
                    .label(span, "by its indentation, this closes the block")
                    .fix(self.gap(index), " {", "add the '{'");
                (error, Edit::insert(index, vec![self.made(Kind::OpenBrace, index)]))
            }
            None => (
                error.fix(span, "", "remove it, or add the '{' that is missing above"),
                Edit::delete(closer..closer + 1),
            ),
        };
        if edit.range.start >= self.start {
            let trust = if surplus == self.at && self.open.is_empty() { Trust::Certain } else { Trust::IfItParses };
            return Some(Guess::new(error, Repair::Exact(edit), trust));
        }
        // Some statements or members have passed for declarations at file scope.
        let has_declarator = self.kind(surplus + 2) == Kind::Semicolon && !self.starts_line(surplus + 1);
        let rest = Edit::delete(self.start..surplus + 1 + usize::from(has_declarator));
        Some(Guess::new(error, Repair::CutSince(edit.range.start.saturating_sub(2), rest), Trust::Certain))
    }

    /// A function's head with statements straight after it.
    pub fn bodiless_function(&self) -> Option<Guess> {
        let follows_head = self.open.is_empty() && self.previous.kind == Kind::CloseParen && self.starts_line(self.at);
        let next_brace = (self.at..self.tokens.len()).find(|&index| self.indentation(index) == Some(0));
        (follows_head && next_brace.is_some() && self.surplus_brace() == next_brace).then(|| {
            let gap = self.gap(self.at);
            let error = Diagnostic::new(codes::UNBALANCED_BRACKET, gap, "missing '{' before the body of this function");
            let edit = Edit::insert(self.at, vec![self.made(Kind::OpenBrace, self.at)]);
            Guess::new(error.fix(gap, " {", "add the '{'"), Repair::Exact(edit), Trust::Likely)
        })
    }

    pub fn stray_else(&self) -> Option<Guess> {
        (self.is_word(self.at, "else") && self.statement == self.at).then_some(())?;
        let error = Diagnostic::new(codes::UNEXPECTED_TOKEN, self.found.span, "'else' without an 'if' before it");
        let mut depth = 0;
        let with_depth = |index: usize| {
            depth += i32::from(self.kind(index) == Kind::CloseBrace) - i32::from(self.kind(index) == Kind::OpenBrace);
            (depth >= 0).then_some((index, depth))
        };
        let mut siblings = (self.start..self.at).rev().map_while(with_depth).filter(|&(_, depth)| depth == 0);
        let head = |index: usize| self.opener(index).and_then(|opener| opener.checked_sub(1));
        let ends_condition =
            |index| self.kind(index) == Kind::CloseParen && head(index).is_some_and(|it| self.is_word(it, "if"));
        let ended_by = |semicolon: usize| {
            let span = self.token(semicolon).span;
            error.clone().label(span, "this ';' ends the 'if'").fix(span, "", "remove the ';'")
        };
        let error = match siblings.find(|&(index, _)| ends_condition(index) || self.is_word(index, "else")) {
            Some((index, _)) if self.is_word(index, "else") => {
                error.label(self.token(index).span, "the 'if' has had its 'else' here")
            }
            Some((index, _)) if self.kind(index + 1) == Kind::Semicolon => ended_by(index + 1),
            Some(_) if (self.kind(self.at - 2), self.previous.kind) == (Kind::CloseBrace, Kind::Semicolon) => {
                ended_by(self.at - 1)
            }
            Some((index, _)) => error
                .label(self.span(head(index)?..index + 1), "this governs only the one statement after it")
                .help("put braces around the statements between the 'if' and the 'else'"),
            None => error,
        };
        Some(Guess::new(error, Repair::Rough(Edit::delete(self.at..self.at + 1)), Trust::Certain))
    }
}
