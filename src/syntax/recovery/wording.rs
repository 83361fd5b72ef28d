//! The message for a refused token that no edit explains: what could have come, in plain words.

use super::context::{Nest, View};
use super::punctuation::FOR_SYNTAX;
use crate::diagnostics::{Diagnostic, codes};
use crate::lex::Kind;
use crate::syntax::scopes::NameKind;

impl View<'_> {
    pub fn unexpected(&self) -> Diagnostic {
        let span = if self.found.kind == Kind::End { self.gap(self.at) } else { self.found.span };
        let found = self.quoted(self.at);
        let error = |message: String| Diagnostic::new(codes::UNEXPECTED_TOKEN, span, message);
        let is_call =
            self.open.len() == 1 && self.open[0].index == self.statement + 1 && self.open[0].nest == Nest::Parentheses;
        if self.open.is_empty() && self.statement == self.at && self.starts_only_statement(self.at) {
            return error(format!("{found} is outside any function")).help("statements belong in a function's body");
        }
        if is_call
            && self.keyword(self.statement).is_none()
            && !self.starts_type(self.statement)
            && self.found.kind != Kind::Name
        {
            let message = format!("this call of {} is outside any function", self.quoted(self.statement));
            return Diagnostic { span: self.token(self.statement).span, ..error(message) }
                .help("statements belong in a function's body");
        }
        let mut error = error(format!("expected {}, found {found}", self.wanted()));
        error.helps.extend(self.advice().map(str::to_owned));
        match self.open.last() {
            _ if self.role(self.at) == Some(NameKind::Typedef) => error.note(format!("{found} is the name of a type")),
            _ if self.is_in_header("for") && self.expects(";") => error.note(FOR_SYNTAX),
            Some(open) if self.found.kind == Kind::End => {
                error.label(self.token(open.index).span, "this is still open")
            }
            _ => error,
        }
    }

    fn wanted(&self) -> String {
        let kinds = [
            ("if", "a statement"),
            ("NUMBER", "an expression"),
            ("static_assert", "a declaration"),
            ("NAME", "a name"),
        ];
        if let Some((_, words)) = kinds.iter().find(|(terminal, _)| self.expects(terminal)) {
            return (*words).into();
        }
        if self.expects("TYPE_KEYWORD") && !self.expects(";") {
            return "a type".into();
        }
        if self.expects("STRING") && !self.expects("INFIX") {
            return "a string".into();
        }
        let endings =
            [";", ")", "]", "}", ":", "=", "{", "(", ",", "while"].into_iter().filter(|ending| self.expects(ending));
        let mut choices = Vec::from_iter(self.expects("INFIX").then(|| "an operator".to_owned()));
        choices.extend(endings.take(if self.expected.len() <= 2 { 2 } else { 1 }).map(|ending| format!("'{ending}'")));
        if choices.is_empty() { "something else".into() } else { choices.join(" or ") }
    }

    /// For habits from other languages.
    fn advice(&self) -> Option<&'static str> {
        let wants_name = self.expects("NAME") && !self.expects("NUMBER");
        let is_in_call = self.open.last().is_some_and(|open| {
            open.nest == Nest::Parentheses
                && self.kind(open.index - 1) == Kind::Name
                && self.keyword(open.index - 1).is_none()
        });
        Some(match (self.previous.kind, self.found.kind) {
            _ if self.is_inside_quotes() => "a quotation mark inside a string is written \\\"",
            (_, Kind::OpenBracket) if wants_name => "the brackets go after the name: 'int row[10]'",
            (_, Kind::Number) if wants_name => "a name cannot start with a digit",
            (_, Kind::Ampersand) if wants_name => {
                "C has no references: take a pointer with '*', and pass an address with '&'"
            }
            (Kind::Assign, Kind::OpenBracket) => "the values of an array go in braces: '{ 1, 2, 3 }'",
            (Kind::Assign, Kind::OpenBrace) => "a list in braces can only initialise a variable where that is declared",
            (Kind::OpenBracket, Kind::CloseBracket) => "to pass a whole array, write its name without brackets",
            (_, Kind::Comma) if self.nest() == Some(Nest::Subscript) => {
                "each dimension has brackets of its own: 'grid[3][4]'"
            }
            (_, Kind::Assign) if self.nest() == Some(Nest::Members) => {
                "a member gets its value when a variable of the type is initialised"
            }
            (_, Kind::OpenBrace) if self.nest() == Some(Nest::Members) => {
                "a function cannot be defined inside a structure"
            }
            (_, Kind::Assign) if is_in_call && self.expects(")") => "C has no default arguments",
            (_, Kind::Colon) if self.is_in_header("for") => "C has no loop over a collection: count with an index",
            (Kind::Name, Kind::Minus) if self.starts_type(self.statement) && self.expects("=") => {
                "a name cannot hold a '-': use '_'"
            }
            _ if self.starts_type(self.at) && is_in_call && self.expects("NUMBER") => {
                "a call gives only the values, without their types"
            }
            _ if self.starts_type(self.at) && self.expects("if") => "a declaration here needs braces around it",
            _ if self.expects("while") && !self.expects("if") => "a 'do' loop ends with 'while (condition);'",
            _ if self.is_control(self.at - 1) => "put what follows in parentheses",
            _ => return None,
        })
    }
}
