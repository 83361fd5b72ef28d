//! Characters that are no part of C, and literals without their closing quote.

use super::context::View;
use super::guess::{Edit, Guess, Repair, Trust};
use crate::diagnostics::Diagnostic;
use crate::lex::{self, Kind, Rules, Token};

impl View<'_> {
    pub fn invalid_token(&self) -> Option<Guess> {
        matches!(self.found.kind, Kind::Stray | Kind::Unterminated | Kind::Hash | Kind::HashHash).then_some(())?;
        let error = lex::describe_invalid(self.found, &self.unit.names);
        let rest_of_line = self.at..self.line_end(self.at);
        let (error, repair) = match (self.found.kind, self.meant(self.at)) {
            (Kind::Unterminated, _) if self.continuation(self.at).is_some() => (
                error.note("a literal cannot run over a line end: close it, and start another on the next line"),
                Repair::Cut,
            ),
            // It is a comment of another language, or a directive that is not first on its line.
            (Kind::Hash | Kind::HashHash, _) if self.is_word(self.at + 1, "include define") => (error, Repair::GiveUp),
            (Kind::Hash | Kind::HashHash, _) => (error, Repair::Rough(Edit::delete(rest_of_line))),
            (Kind::Stray, Some(_)) => self.retyped(error),
            (Kind::Stray, None) => {
                let end =
                    rest_of_line.clone().find(|&index| self.kind(index) != Kind::Stray).unwrap_or(rest_of_line.end);
                (error, Repair::Rough(Edit::delete(self.at..end)))
            }
            _ => (error, Repair::Cut),
        };
        Some(Guess::new(error, repair, Trust::Certain))
    }

    /// The ASCII that a stray character passes for.
    fn meant(&self, index: usize) -> Option<&'static str> {
        let token = self.token(index);
        (token.kind == Kind::Stray).then(|| lex::pasted_character(token.spelling(&self.unit.names)))?.map(|it| it.meant)
    }

    /// Repairs all on this line that pass for the same thing as the refused character, in one message.
    fn retyped(&self, mut error: Diagnostic) -> (Diagnostic, Repair) {
        let (meant, end) = (self.meant(self.at), self.line_end(self.at));
        let alike = Vec::from_iter((self.at..end).filter(|&index| self.meant(index) == meant));
        if let Some(first) = error.fixes.first().cloned() {
            for &index in &alike[1..] {
                error = error.fix(self.token(index).span, &first.replacement, &first.text);
            }
        }
        let is_quote = matches!(meant, Some("\"" | "'"));
        if is_quote && alike.len() % 2 == 1 {
            return (error, Repair::Cut);
        }
        let (mut replacement, mut is_in_literal) = (Vec::new(), false);
        for index in self.at..end {
            let token = self.token(index);
            match meant.filter(|_| self.meant(index) == meant) {
                Some(_) if is_quote => {
                    is_in_literal = !is_in_literal;
                    replacement
                        .extend(is_in_literal.then(|| Token::spelled(Kind::Name, self.placeholders.value, token.span)));
                }
                Some(text) => replacement.extend(
                    lex::punctuator(text, Rules::new(self.unit.dialect)).map(|kind| Token::plain(kind, token.span)),
                ),
                None => replacement.extend((!is_in_literal).then_some(token)),
            }
        }
        // The blank kept a directive from being one, and what that would have declared is missing.
        let hides_directive = replacement.first().is_some_and(|token| token.kind == Kind::Hash);
        (error, if hides_directive { Repair::GiveUp } else { Repair::Rough(Edit { range: self.at..end, replacement }) })
    }
}
