//! Punctuation that is missing, surplus or mistaken for other punctuation.

use super::context::{Nest, View};
use super::guess::{Edit, Guess, Repair, Subject, Trust};
use crate::diagnostics::{Diagnostic, codes};
use crate::lex::{Flags, Kind, Token};
use crate::source::Span;

pub const FOR_SYNTAX: &str = "the three parts of a 'for' are separated by ';': 'for (start; condition; step)'";

/// What was written, and what may have been meant if the parser would take it.
const CONFUSIONS: &[(Kind, Kind)] = &[
    (Kind::Semicolon, Kind::Comma),
    (Kind::Semicolon, Kind::Colon),
    (Kind::Colon, Kind::Semicolon),
    (Kind::Comma, Kind::Semicolon),
    (Kind::EqualEqual, Kind::Assign),
    (Kind::CloseBracket, Kind::CloseParen),
    (Kind::CloseBrace, Kind::CloseParen),
    (Kind::CloseParen, Kind::CloseBracket),
    (Kind::CloseBrace, Kind::CloseBracket),
    (Kind::CloseParen, Kind::CloseBrace),
    (Kind::CloseBracket, Kind::CloseBrace),
];

/// Operators of other languages and of mathematics, and those written in two parts, without any space.
const OPERATORS: &[(&str, Kind)] = &[
    ("=< <=", Kind::LessEqual),
    ("=> >=", Kind::GreaterEqual),
    ("== ===", Kind::EqualEqual),
    ("!= !== <> ~=", Kind::BangEqual),
    (":=", Kind::Assign),
    ("+=", Kind::PlusAssign),
    ("-=", Kind::MinusAssign),
    ("->", Kind::Arrow),
    ("|| or", Kind::OrOr),
    ("and", Kind::AndAnd),
    ("not", Kind::Bang),
    ("mod", Kind::Percent),
];

impl View<'_> {
    fn missing(&self, text: &str, index: usize) -> Diagnostic {
        let gap = self.gap(index);
        let error =
            |message| Diagnostic::new(codes::MISSING_TOKEN, gap, message).fix(gap, text, format!("add the '{text}'"));
        match self.starts_line(index) {
            true => error(format!("missing '{text}' after {}", self.quoted(index - 1))),
            false => error(format!("missing '{text}' before {}", self.quoted(index))),
        }
    }

    fn insertion(&self, kinds: &[Kind], index: usize) -> Edit {
        Edit::insert(index, kinds.iter().map(|&kind| self.made(kind, index)).collect())
    }

    fn substitution(&self, index: usize, meant: Kind) -> (Diagnostic, Edit) {
        let (span, text) = (self.token(index).span, meant.spelling());
        let error =
            Diagnostic::new(codes::UNEXPECTED_TOKEN, span, format!("expected '{text}', found {}", self.quoted(index)));
        (error.fix(span, text, format!("replace it with '{text}'")), Edit::replace(index, Token::plain(meant, span)))
    }

    fn with_for_note(&self, error: Diagnostic) -> Diagnostic {
        if self.is_in_header("for") { error.note(FOR_SYNTAX) } else { error }
    }

    pub fn missing_semicolon(&self) -> Option<Guess> {
        let is_complete =
            self.statement < self.at || self.previous.kind == Kind::CloseParen && self.expected.len() == 1;
        let starts_statement =
            self.found.kind == Kind::CloseBrace || self.starts_only_statement(self.at) || self.starts_type(self.at);
        let is_likely = match self.found.kind {
            Kind::OpenBrace | Kind::Colon | Kind::Comma => false,
            _ if self.is_in_header("for") => self.found.kind == Kind::CloseParen || self.found.kind.has_symbol(),
            _ if self.keyword(self.at - 1).is_some() && !self.is_word(self.at - 1, "break continue return") => false,
            _ => self.starts_line(self.at) || starts_statement || self.expected.len() == 1,
        };
        // On one line, `a = 1 b = 2;` is two statements but `a = 1 b;` lacks an operator.
        let is_assignment =
            self.found.kind == Kind::Name && matches!(self.kind(self.at + 1), Kind::Assign | Kind::OpenParen);
        let is_possible = is_assignment && !self.starts_type(self.at - 2) && self.keyword(self.at - 1).is_none();
        (self.expects(";") && is_complete && (is_likely || is_possible)).then_some(())?;
        let error = self.with_for_note(self.missing(";", self.at));
        let error = self.unended_definition(self.at).unwrap_or(error);
        let edit = self.insertion(&[Kind::Semicolon], self.at);
        let repair = if self.starts_line(self.at) { Repair::Exact(edit) } else { Repair::Rough(edit) };
        Some(Guess::new(error, repair, if is_likely { Trust::Likely } else { Trust::IfItParses }))
    }

    /// The error for a structure, union or enumeration whose `}` comes just before `index`.
    fn unended_definition(&self, index: usize) -> Option<Diagnostic> {
        let closed = self.last_closed.filter(|closed| matches!(closed.nest, Nest::Members | Nest::Enumerators))?;
        (self.kind(index - 1) == Kind::CloseBrace).then(|| {
            let keyword = closed.index - if self.keyword(closed.index - 1).is_some() { 1 } else { 2 };
            let mut error = self.missing(";", index);
            error.message = format!("missing ';' after the definition of this {}", self.spelling(keyword));
            error
        })
    }

    /// A missing `;` after which the first tokens of the next line still made sense.
    pub fn unfinished_line(&self) -> Option<Guess> {
        let index = (self.statement + 1..self.at).rfind(|&index| self.starts_line(index))?;
        if self.kind(index - 1) == Kind::Comma {
            let (error, edit) = self.substitution(index - 1, Kind::Semicolon);
            return Some(Guess::new(error, Repair::Exact(edit), Trust::IfItParses));
        }
        let edit = self.insertion(&[Kind::Semicolon], index);
        Some(Guess::new(self.missing(";", index), Repair::Exact(edit), Trust::IfItParses))
    }

    pub fn unclosed_bracket(&self) -> Option<Guess> {
        let innermost = self
            .open
            .last()
            .filter(|open| !open.nest.holds_statements() && self.expects(open.nest.closer().spelling()))?;
        let is_closer = matches!(self.found.kind, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace);
        let ends_all = matches!(self.found.kind, Kind::Semicolon | Kind::OpenBrace | Kind::End)
            || self.starts_only_statement(self.at)
            || self.starts_line(self.at) && !is_closer && !self.is_closed_later(innermost.nest);
        (ends_all || is_closer || self.found.kind == Kind::Assign).then_some(())?;
        // A `;` inside a bracket that is closed later is a mistake of its own.
        (self.found.kind != Kind::Semicolon
            || self.starts_type(self.at + 1) && self.starts_line(self.at + 1) && self.open.len() > 1
            || !self.is_closed_later(innermost.nest))
        .then_some(())?;
        let inner = self.open.iter().rev().take_while(|open| !open.nest.holds_statements());
        let is_for = |index: usize| self.is_word(index - 1, "for") && self.found.kind == Kind::Semicolon;
        let mut closers = Vec::from_iter(inner.take_while(|open| !is_for(open.index)).map(|open| open.nest.closer()));
        closers.truncate(if ends_all { 4 } else { 1 });
        (!closers.is_empty()).then_some(())?;
        let text = String::from_iter(closers.iter().map(|kind| kind.spelling()));
        let error = self.missing(&text, self.at).label(self.token(innermost.index).span, "to close this");
        let trust = if ends_all { Trust::Likely } else { Trust::IfItParses };
        Some(Guess::new(error, Repair::Rough(self.insertion(&closers, self.at)), trust))
    }

    /// Whether the innermost bracket gets its closer after the refused token.
    fn is_closed_later(&self, nest: Nest) -> bool {
        if nest.closer() == Kind::CloseBrace {
            return self.brace_deficit() == 0;
        }
        let opener = if nest == Nest::Subscript { Kind::OpenBracket } else { Kind::OpenParen };
        let kinds = (self.at..).map(|index| self.kind(index));
        let mut depth = self.open.iter().filter(|open| open.nest == nest).count() as i32;
        kinds.take_while(|kind| !matches!(kind, Kind::OpenBrace | Kind::CloseBrace | Kind::End)).any(|kind| {
            depth += i32::from(kind == opener) - i32::from(kind == nest.closer());
            depth == 0
        })
    }

    pub fn wrong_punctuation(&self) -> Option<Guess> {
        let is_label = self.is_word(self.statement, "case default")
            && self.open.last().is_some_and(|open| open.nest == Nest::Block);
        let fits = |&&(written, meant): &&(Kind, Kind)| {
            written == self.found.kind && self.expects(meant.spelling()) && (meant == Kind::Colon) == is_label
        };
        // `int a, int b;` and a `.` or `,` that ends a line are refused one token late.
        let ends_statement = matches!(self.previous.kind, Kind::Comma | Kind::Dot)
            && (self.starts_line(self.at) || self.starts_type(self.at))
            && self.nest().is_none_or(Nest::holds_statements);
        let (index, meant) = match CONFUSIONS.iter().find(fits) {
            Some(&(_, meant)) => (self.at, meant),
            None if ends_statement => (self.at - 1, Kind::Semicolon),
            None => return None,
        };
        let (mut error, edit) = self.substitution(index, meant);
        if let Some(open) = self.open.last().filter(|open| open.nest.closer() == meant) {
            error = error.label(self.token(open.index).span, "to close this");
        }
        let is_likely = self.found.kind == Kind::Semicolon || meant == Kind::Semicolon && self.starts_line(index + 1);
        Some(Guess::new(error, Repair::Rough(edit), if is_likely { Trust::Likely } else { Trust::IfItParses }))
    }

    /// Whether the refused token comes in a declaration, before any initialiser.
    fn is_in_declarator(&self) -> bool {
        let first = self.open.last().filter(|_| self.is_in_header("for")).map_or(self.statement, |open| open.index + 1);
        self.starts_type(first) && (first..self.at).all(|index| self.kind(index) != Kind::Assign)
    }

    fn insertion_guess(&self, kind: Kind, trust: Trust) -> Guess {
        Guess::new(self.missing(kind.spelling(), self.at), Repair::Rough(self.insertion(&[kind], self.at)), trust)
    }

    pub fn missing_separator(&self) -> Option<Guess> {
        if self.expects(":") && self.is_word(self.statement, "case default") {
            return Some(self.insertion_guess(Kind::Colon, Trust::Likely));
        }
        let are_names = self.is_in_declarator() && [self.previous.kind, self.found.kind] == [Kind::Name; 2];
        // Two names on the line after a definition are more likely a declaration of their own, with an unknown type.
        let last = self.at - 1;
        if let Some(error) = self.unended_definition(last).filter(|_| are_names && self.starts_line(last)) {
            let replacement = vec![self.made(Kind::Semicolon, last), self.made_name(self.placeholders.ty, last)];
            let repair = Repair::Exact(Edit { range: last..self.at, replacement });
            let error = error.label(self.previous.span, "this is not the name of a known type either");
            return Some(Guess::new(error, repair, Trust::Likely).about(Subject::Type(self.previous.symbol)));
        }
        let is_in_list = match self.open.last() {
            Some(open) if open.nest == Nest::Parentheses => {
                self.kind(open.index - 1) == Kind::Name && !self.starts_only_statement(open.index - 1)
            }
            Some(open) if !open.nest.holds_statements() => open.nest != Nest::Subscript,
            _ => are_names,
        };
        let starts_value = self.found.kind.has_symbol() || matches!(self.found.kind, Kind::OpenBrace | Kind::Dot);
        (self.expects(",") && is_in_list && starts_value && !self.is_inside_quotes()).then(|| {
            let mut guess = self.insertion_guess(Kind::Comma, Trust::Likely);
            let note = "one name cannot hold a space: join its words with '_'";
            guess.diagnostic.notes.extend((are_names && !self.starts_type(self.at)).then(|| note.to_owned()));
            guess
        })
    }

    /// `int main {`.
    pub fn missing_parameters(&self) -> Option<Guess> {
        let has_body = (self.previous.kind, self.found.kind) == (Kind::Name, Kind::OpenBrace) && self.open.is_empty();
        (has_body && self.expects("=")).then(|| {
            let (gap, message) =
                (self.gap(self.at), format!("missing the parameter list after {}", self.quoted(self.at - 1)));
            let error = Diagnostic::new(codes::MISSING_TOKEN, gap, message);
            let error = error.fix(gap, "(void)", "a function without parameters has '(void)'");
            Guess::new(
                error,
                Repair::Exact(self.insertion(&[Kind::OpenParen, Kind::CloseParen], self.at)),
                Trust::Likely,
            )
        })
    }

    pub fn missing_assignment(&self) -> Option<Guess> {
        let starts_value = self.found.kind.has_symbol() || self.found.kind == Kind::OpenBrace;
        (self.expects("=") && self.is_in_declarator() && starts_value)
            .then(|| self.insertion_guess(Kind::Assign, Trust::IfItParses))
    }

    /// `if x > 0)`.
    pub fn unopened_header(&self) -> Option<Guess> {
        (self.is_control(self.at - 1) && self.expects("("))
            .then(|| self.insertion_guess(Kind::OpenParen, Trust::IfItParses))
    }

    pub fn repeated_token(&self) -> Option<Guess> {
        let is_word_or_sign = self.keyword(self.at).is_some() || !self.found.kind.has_symbol();
        let is_closer = matches!(self.found.kind, Kind::CloseParen | Kind::CloseBracket | Kind::Assign);
        (is_word_or_sign
            && !is_closer
            && !self.starts_line(self.at)
            && self.spelling(self.at - 1) == self.spelling(self.at))
        .then(|| {
            let message = format!("{} is written twice", self.quoted(self.at));
            let error = Diagnostic::new(codes::UNEXPECTED_TOKEN, self.found.span, message);
            let edit = Edit::delete(self.at..self.at + 1);
            Guess::new(error.fix(self.found.span, "", "remove one"), Repair::Exact(edit), Trust::IfItParses)
        })
    }

    /// Whether the refused token is the `hi` of `"say "hi" twice"`.
    pub fn is_inside_quotes(&self) -> bool {
        let is_tight = |index: usize| !self.token(index).flags.has(Flags::SPACE);
        let resumes =
            |index: usize| self.kind(index) == Kind::String && is_tight(index) && self.kind(index - 1) != Kind::Comma;
        self.previous.kind == Kind::String && is_tight(self.at) && (self.at + 1..self.line_end(self.at)).any(resumes)
    }

    /// `for (i = 0, i < n, i++)`.
    pub fn commas_in_for(&self) -> Option<Guess> {
        let open = self.open.last().filter(|_| self.is_in_header("for"))?.index;
        let mut depth = 0;
        let with_depth = |index: usize| {
            depth += i32::from(self.kind(index) == Kind::OpenParen) - i32::from(self.kind(index) == Kind::CloseParen);
            (depth > 0 && self.kind(index) != Kind::End).then_some((index, depth))
        };
        let is_separator =
            |&(index, depth): &(usize, i32)| depth == 1 && matches!(self.kind(index), Kind::Comma | Kind::Semicolon);
        let separators =
            Vec::from_iter((open..).map_while(with_depth).filter(is_separator).map(|(index, _)| index).take(3));
        let [first, second] = separators[..] else { return None };
        let commas = Vec::from_iter([first, second].into_iter().filter(|&index| self.kind(index) == Kind::Comma));
        let error =
            Diagnostic::new(codes::UNEXPECTED_TOKEN, self.token(*commas.first()?).span, "expected ';', found ','");
        let error = commas
            .iter()
            .fold(error.note(FOR_SYNTAX), |error, &index| error.fix(self.token(index).span, ";", "write ';'"));
        let mut replacement = self.tokens[first..=second].to_vec();
        [0, second - first].into_iter().for_each(|index| replacement[index].kind = Kind::Semicolon);
        Some(Guess::new(error, Repair::Exact(Edit { range: first..second + 1, replacement }), Trust::Likely))
    }

    /// `if x > 0 {` and `if (a) && (b) {`.
    pub fn bare_condition(&self) -> Option<Guess> {
        let goes_on = matches!(
            self.kind(self.statement),
            Kind::AndAnd | Kind::OrOr | Kind::EqualEqual | Kind::BangEqual | Kind::Less | Kind::Greater
        );
        let first = match self.kind(self.statement - 1) {
            _ if self.is_control(self.at - 1) && self.expects("(") => self.at,
            Kind::CloseParen if goes_on => self.opener(self.statement - 1)?,
            _ => return None,
        };
        let ends = |&index: &usize| {
            self.starts_line(index)
                || self.starts_only_statement(index)
                || matches!(self.kind(index), Kind::OpenBrace | Kind::Colon)
        };
        let end = (self.at + 1..).find(ends).filter(|_| first > self.start && self.is_control(first - 1))?;
        let start = Span { end: self.token(first).span.start, ..self.token(first).span };
        let message = format!("the whole condition of {} needs parentheses around it", self.quoted(first - 1));
        let error = Diagnostic::new(codes::MISSING_TOKEN, self.span(first..end), message)
            .fix(start, "(", "add them")
            .fix(self.gap(end), ")", "add them");
        let parts =
            [&[self.made(Kind::OpenParen, first)], &self.tokens[first..end], &[self.made(Kind::CloseParen, end)]];
        Some(Guess::new(error, Repair::Exact(Edit { range: first..end, replacement: parts.concat() }), Trust::Likely))
    }

    pub fn foreign_operator(&self) -> Option<Guess> {
        let at = self.at;
        [at - 1..at + 1, at..at + 2, at..at + 1, at - 1..at]
            .into_iter()
            .filter(|range| range.start >= self.start && range.end < self.tokens.len())
            .find_map(|range| {
                let written = String::from_iter(range.clone().map(|index| self.spelling(index)));
                let &(_, meant) =
                    OPERATORS.iter().find(|(spellings, _)| spellings.split(' ').any(|it| it == written))?;
                (range.len() == 2 || self.kind(range.start) == Kind::Name).then_some(())?;
                let (span, text) = (self.span(range.clone()), meant.spelling());
                let message = match written == text {
                    true => format!("the operator '{text}' cannot have a space inside it"),
                    false => format!("'{written}' is not an operator of C"),
                };
                let error =
                    Diagnostic::new(codes::UNEXPECTED_TOKEN, span, message).fix(span, text, format!("write '{text}'"));
                let edit = Edit { range, replacement: vec![Token::plain(meant, span)] };
                Some(Guess::new(error, Repair::Exact(edit), Trust::Likely))
            })
    }

    pub fn semicolon_before_body(&self) -> Option<Guess> {
        let kinds = [self.kind(self.at - 2), self.previous.kind, self.found.kind];
        (kinds == [Kind::CloseParen, Kind::Semicolon, Kind::OpenBrace] && self.open.is_empty() && self.at > self.start)
            .then(|| {
                let error = Diagnostic::new(
                    codes::UNEXPECTED_TOKEN,
                    self.previous.span,
                    "a ';' separates this function from its body",
                );
                let edit = Edit::delete(self.at - 1..self.at);
                Guess::new(error.fix(self.previous.span, "", "remove the ';'"), Repair::Exact(edit), Trust::Likely)
            })
    }

    pub fn needless_token(&self) -> Option<Guess> {
        let is_unopened = |closer| self.open.iter().all(|open| open.nest.closer() != closer);
        let (index, code, message) = match (self.previous.kind, self.found.kind) {
            (_, closer @ (Kind::CloseParen | Kind::CloseBracket)) if is_unopened(closer) => {
                (self.at, codes::UNBALANCED_BRACKET, format!("this {} closes nothing", self.quoted(self.at)))
            }
            (Kind::Comma, Kind::CloseParen | Kind::Semicolon | Kind::Comma) => {
                (self.at - 1, codes::UNEXPECTED_TOKEN, "nothing follows this ','".to_owned())
            }
            (_, Kind::Semicolon)
                if self.nest().is_some_and(|nest| !nest.holds_statements()) && !self.expects("NUMBER") =>
            {
                (self.at, codes::UNEXPECTED_TOKEN, "a ';' cannot stand here".to_owned())
            }
            _ => return None,
        };
        let span = self.token(index).span;
        let error = self.with_for_note(Diagnostic::new(code, span, message).fix(span, "", "remove it"));
        let edit = Edit::delete(index..index + 1);
        // If it is the opener that is missing, a declaration without the closer would declare something else.
        let repair = if code == codes::UNBALANCED_BRACKET { Repair::CutOnEvidence(edit) } else { Repair::Rough(edit) };
        Some(Guess::new(error, repair, Trust::IfItParses))
    }
}
