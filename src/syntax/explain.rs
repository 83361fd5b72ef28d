//! From the token that the parser refused, and those it would have taken, to the likely mistake.

use super::brackets::Bracket;
use super::keywords::Keyword;
use super::scopes::Role;
use super::terminal::Terminal;
use super::tokens::Tokens;
use super::tree::SpecifierKind;
use crate::compilation::Compilation;
use crate::diagnostics::{Diagnostic, codes, most_similar};
use crate::lex::{self, Flags, Kind, Lexer, Rules, Token};
use crate::source::{Interner, Span, Symbol};

/// What recovery needs to know of a mistake.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    MissingSemicolon,
    UnknownType(Symbol),
    StrayElse,
    UnpairedBrace,
    NotC,
    Other,
}

/// The standard types that people use without their header.
const TYPE_HEADERS: &[(&str, &str)] = &[
    ("stdbool.h", "bool"),
    ("stddef.h", "size_t ptrdiff_t wchar_t"),
    ("stdio.h", "FILE"),
    ("stdarg.h", "va_list"),
    ("stdint.h", "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t intptr_t uintptr_t"),
    ("time.h", "time_t clock_t"),
    ("sys/types.h", "ssize_t off_t pid_t"),
];

pub struct Situation<'s, 't, 'a> {
    tokens: &'s Tokens<'t, 'a>,
    unit: &'s Compilation,
    /// The grammar's names for the terminals that could have come.
    expected: Vec<String>,
    found: Token,
    previous: Token,
    next: Token,
    bracket: Option<Bracket>,
}

impl<'s, 't, 'a> Situation<'s, 't, 'a> {
    pub fn new(tokens: &'s mut Tokens<'t, 'a>, expected: Vec<String>) -> Self {
        let next = tokens.peek();
        let bracket = tokens.shared.brackets.borrow().open.last().copied();
        let (found, previous) = (tokens.current(), tokens.before(1));
        Self { tokens, unit: tokens.preprocessor.unit, expected, found, previous, next, bracket }
    }

    pub fn explain(&self) -> (Cause, Diagnostic) {
        if matches!(self.found.kind, Kind::Stray | Kind::Unterminated | Kind::Hash | Kind::HashHash) {
            return (Cause::Other, lex::describe_invalid(self.found, &self.unit.names));
        }
        (self.cplusplus().map(|error| (Cause::NotC, error)))
            .or_else(|| self.unknown_type())
            .or_else(|| self.unpaired_brace().map(|error| (Cause::UnpairedBrace, error)))
            .or_else(|| self.stray_else().map(|error| (Cause::StrayElse, error)))
            .or_else(|| self.missing_semicolon().map(|error| (Cause::MissingSemicolon, error)))
            .unwrap_or_else(|| {
                (Cause::Other, self.unclosed().or_else(|| self.misplaced()).unwrap_or_else(|| self.unexpected()))
            })
    }

    fn expects(&self, terminal: &str) -> bool {
        self.expected.iter().any(|name| name.trim_matches('"') == terminal)
    }

    fn quoted(&self, token: Token) -> String {
        if token.kind == Kind::End { "the end of the file".into() } else { token.quoted(&self.unit.names) }
    }

    fn role(&self, token: Token) -> Option<Role> {
        (token.kind == Kind::Name).then(|| self.tokens.shared.scopes.borrow().role(token.symbol))
    }

    fn keyword(&self, token: Token) -> Option<Keyword> {
        (token.kind == Kind::Name).then(|| self.tokens.shared.scopes.borrow().keyword(token.symbol))?
    }

    fn is_on_new_line(&self) -> bool {
        self.found.flags.has(Flags::LINE_START) || self.found.kind == Kind::End
    }

    /// The place just after the previous token, where something missing would go.
    fn gap(&self) -> Span {
        let sources = &self.unit.sources;
        let end = if sources.is_from_macro(self.found.span) && !self.is_on_new_line() {
            self.previous.span.end
        } else {
            sources.outermost(self.previous.span).end
        };
        if end == 0 { self.found.span } else { Span { start: end, end } }
    }

    fn missing(&self, text: &str) -> Diagnostic {
        let message = match self.found.kind {
            _ if self.is_on_new_line() => format!("missing '{text}' after {}", self.quoted(self.previous)),
            _ => format!("missing '{text}' before {}", self.quoted(self.found)),
        };
        Diagnostic::new(codes::MISSING_TOKEN, self.gap(), message).fix(self.gap(), text, format!("add the '{text}'"))
    }

    fn cplusplus(&self) -> Option<Diagnostic> {
        let is_word = self.role(self.previous) == Some(Role::Undeclared)
            && self.bracket.is_none()
            && matches!(self.previous.spelling(&self.unit.names), b"class" | b"namespace" | b"template" | b"using");
        let is_scope = self.found.kind == Kind::Colon && [self.previous.kind, self.next.kind].contains(&Kind::Colon);
        let span = if is_word { self.previous.span } else { self.found.span };
        (is_word || is_scope)
            .then(|| Diagnostic::new(codes::CPLUSPLUS_SOURCE, span, "this looks like C++, and this compiler is for C"))
    }

    /// An undeclared name where a declaration starts, with what could be a declarator after it.
    fn intended_type(&self) -> Option<Token> {
        let is_undeclared = |token| self.role(token) == Some(Role::Undeclared);
        let starts_declarator = |token: Token| matches!(token.kind, Kind::Name | Kind::Star);
        let may_precede_type = |token: Token| match token.kind {
            Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace | Kind::OpenParen => true,
            Kind::Comma => self.bracket.is_some_and(|bracket| bracket.closer == Kind::CloseParen),
            _ => {
                matches!(self.keyword(token), Some(Keyword::Specifier(kind)) if !matches!(kind, SpecifierKind::Basic(_)))
            }
        };
        // At file scope, the name may have been taken for a variable of implicit type.
        let just_declared = self.role(self.previous) == Some(Role::Value) && self.bracket.is_none();
        if (is_undeclared(self.previous) || just_declared) && may_precede_type(self.tokens.before(2)) {
            // A number is let through for the sake of a misspelt `return`.
            let goes_on = starts_declarator(self.found) || self.found.kind == Kind::Number;
            return (goes_on && !self.is_on_new_line()).then_some(self.previous);
        }
        let only_type_fits = self.expects("TYPEDEF_NAME") && !self.expects("NAME") && self.bracket.is_some();
        let looks_like_type = may_precede_type(self.previous) || starts_declarator(self.next);
        (is_undeclared(self.found) && only_type_fits && looks_like_type).then_some(self.found)
    }

    fn unknown_type(&self) -> Option<(Cause, Diagnostic)> {
        let name = self.intended_type()?;
        let written = self.unit.names.text(name.symbol);
        let scopes = self.tokens.shared.scopes.borrow();
        let similar = most_similar(&written, scopes.reserved().map(|symbol| self.unit.names.text(symbol)));
        let header = TYPE_HEADERS.iter().find(|(_, types)| types.split(' ').any(|ty| ty == written));
        let error = Diagnostic::new(codes::UNKNOWN_TYPE_NAME, name.span, format!("unknown type name '{written}'"));
        let error = match (header, scopes.tag_keyword(name.symbol), similar.as_deref()) {
            (
                None,
                None,
                Some(keyword @ ("return" | "else" | "case" | "goto" | "do" | "typedef" | "struct" | "sizeof")),
            ) => {
                let error = Diagnostic::new(codes::UNEXPECTED_TOKEN, name.span, format!("unknown word '{written}'"));
                return Some((Cause::Other, error.fix(name.span, keyword, format!("did you mean '{keyword}'?"))));
            }
            _ if self.found.kind == Kind::Number => return None,
            (Some((header, _)), _, _) => {
                error.help(format!("'{written}' is declared in <{header}>: add '#include <{header}>'"))
            }
            (_, Some(keyword), _) => {
                error.fix(name.span, format!("{keyword} {written}"), format!("a tag needs '{keyword}' before it"))
            }
            _ if written.eq_ignore_ascii_case("string") => {
                error.help("C has no string type: use 'char *' or an array of 'char'")
            }
            (_, _, Some(similar)) => error.fix(name.span, similar, format!("did you mean '{similar}'?")),
            _ => error,
        };
        Some((Cause::UnknownType(name.symbol), error))
    }

    fn is_after_statement(&self) -> bool {
        matches!(self.previous.kind, Kind::Semicolon | Kind::CloseBrace | Kind::OpenBrace)
    }

    fn stray_else(&self) -> Option<Diagnostic> {
        let is_else = matches!(self.keyword(self.found), Some(Keyword::Plain(Terminal::Else)));
        (is_else && self.is_after_statement()).then(|| {
            Diagnostic::new(codes::UNEXPECTED_TOKEN, self.found.span, "'else' without an 'if' before it")
                .help("an 'if' governs one statement: put several in braces, and no ';' after the condition")
        })
    }

    fn unpaired_brace(&self) -> Option<Diagnostic> {
        match (self.found.kind, self.bracket) {
            (Kind::End, Some(brace)) if brace.closer == Kind::CloseBrace && self.expects("}") => {
                let opening = self.misindented_brace(brace.span).unwrap_or(brace.span);
                let error = Diagnostic::new(codes::UNBALANCED_BRACKET, opening, "this '{' is never closed");
                Some(error.label(self.gap(), "the file ends here").help("add the missing '}'"))
            }
            (Kind::CloseBrace, None) if self.is_after_statement() => {
                let error = Diagnostic::new(codes::UNBALANCED_BRACKET, self.found.span, "this '}' has no '{' to close");
                Some(error.help("remove it, or add the '{' that is missing above"))
            }
            _ => None,
        }
    }

    /// The first `{` from `outermost` on that is closed by a `}` indented less than its own line.
    fn misindented_brace(&self, outermost: Span) -> Option<Span> {
        let file = self.unit.sources.file_at(outermost.start)?;
        let mut lexer = Lexer::new(file.text.clone(), file.start, Rules::new(self.unit.dialect));
        let (mut names, mut open, mut indent) = (Interner::default(), Vec::new(), 0);
        loop {
            let token = lexer.next(&mut names);
            let starts_line = token.flags.has(Flags::LINE_START);
            if starts_line {
                indent = file.locate(token.span.start).column;
            }
            match token.kind {
                Kind::End => return None,
                _ if token.span.start < outermost.start => {}
                Kind::OpenBrace => open.push((token.span, indent)),
                Kind::CloseBrace => match open.pop()? {
                    (span, opened_at) if starts_line && indent < opened_at => return Some(span),
                    _ => {}
                },
                _ => {}
            }
        }
    }

    fn missing_semicolon(&self) -> Option<Diagnostic> {
        let starts_statement = matches!(self.found.kind, Kind::CloseBrace)
            || matches!(self.role(self.found), Some(Role::Keyword(_) | Role::Typedef));
        let is_complete = !matches!(self.previous.kind, Kind::Semicolon | Kind::OpenBrace | Kind::Colon)
            && (self.keyword(self.previous).is_none() || self.is_on_new_line() && !self.expects("SPECIFIER"))
            && !self.expects("if")
            && !self.expects("static_assert");
        let in_header = self.tokens.shared.brackets.borrow().is_in_for_header();
        let fits = match self.found.kind {
            Kind::CloseParen => in_header,
            Kind::OpenBrace => false,
            _ => {
                self.is_on_new_line()
                    || starts_statement
                    || self.expected.len() == 1
                    || in_header && self.found.kind.has_symbol()
            }
        };
        if !(self.expects(";") && is_complete && fits) {
            return None;
        }
        Some(self.with_for_note(self.missing(";")))
    }

    fn with_for_note(&self, error: Diagnostic) -> Diagnostic {
        let in_header = self.expects(";") && self.tokens.shared.brackets.borrow().is_in_for_header();
        if in_header {
            error.note("the three parts of a 'for' are separated by ';': 'for (start; condition; step)'")
        } else {
            error
        }
    }

    fn unclosed(&self) -> Option<Diagnostic> {
        let bracket = self.bracket?;
        let closer = bracket.closer.spelling();
        let ends_here = matches!(
            self.found.kind,
            Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace | Kind::CloseParen | Kind::CloseBracket | Kind::End
        );
        let starts_statement = matches!(self.keyword(self.found), Some(Keyword::Plain(_))) && !self.expects("NAME")
            || self.is_on_new_line() && !self.expects(",");
        (self.expects(closer)
            && !bracket.is_block
            && (ends_here || starts_statement)
            && self.previous.span != bracket.span)
            .then(|| self.missing(closer).label(bracket.span, "to close this"))
    }

    /// A token that is fine in itself, in a place where people often put it.
    fn misplaced(&self) -> Option<Diagnostic> {
        let error = |message: String| Diagnostic::new(codes::UNEXPECTED_TOKEN, self.found.span, message);
        let found = self.quoted(self.found);
        let keyword = self.keyword(self.found);
        let is_statement = self.expected.len() > 1
            && matches!(
                keyword,
                Some(
                    Keyword::For
                        | Keyword::Do
                        | Keyword::Plain(Terminal::If | Terminal::While | Terminal::Switch | Terminal::Return)
                )
            );
        let between_items = self.bracket.is_none() && matches!(self.previous.kind, Kind::Semicolon | Kind::CloseBrace);
        let starts_value =
            matches!(self.found.kind, Kind::Name | Kind::Number | Kind::String | Kind::Character) && keyword.is_none();
        Some(if between_items && is_statement {
            error(format!("{found} is outside any function")).help("check for a '}' too many, or a missing '{', above")
        } else if between_items && self.found.kind == Kind::OpenBrace && self.tokens.before(2).kind == Kind::CloseParen
        {
            Diagnostic::new(codes::UNEXPECTED_TOKEN, self.previous.span, "a ';' separates this function from its body")
                .fix(self.previous.span, "", "remove the ';'")
        } else if matches!(self.found.kind, Kind::CloseParen | Kind::CloseBracket)
            && self.expects(";")
            && self.bracket.is_none_or(|it| it.is_block)
        {
            Diagnostic::new(codes::UNBALANCED_BRACKET, self.found.span, format!("this {found} closes nothing")).fix(
                self.found.span,
                "",
                "remove it",
            )
        } else if keyword.is_some() && self.expects("NAME") && !self.expects("NUMBER") {
            error(format!("expected a name, but {found} is a keyword"))
        } else if self.expects("if")
            && self.expects("NUMBER")
            && matches!(self.role(self.found), Some(Role::Typedef | Role::Keyword(_)))
            && !self.expects("SPECIFIER")
        {
            error(format!("expected a statement, found {found}")).help("a declaration here needs braces around it")
        } else if starts_value
            && self.expects(",")
            && self.bracket.is_some_and(|it| !it.is_block)
            && !self.expects("NAME")
        {
            self.missing(",")
        } else if self.expected.len() == 1 && self.expects("(") {
            error(format!("expected '(' after {}, found {found}", self.quoted(self.previous)))
                .help("put what follows in parentheses")
        } else {
            return None;
        })
    }

    fn unexpected(&self) -> Diagnostic {
        let wanted = if self.expects("if") {
            "a statement".into()
        } else if self.expects("NUMBER") {
            "an expression".into()
        } else if self.expects("static_assert") {
            "a declaration".into()
        } else if self.expects("NAME") {
            "a name".into()
        } else if self.expects("TYPE_KEYWORD") && !self.expects(";") {
            "a type".into()
        } else if self.expects("STRING") && !self.expects("INFIX") {
            "a string".into()
        } else {
            let endings = [";", ")", "]", "}", ":", "=", "{", "(", ",", "while"]
                .into_iter()
                .filter(|ending| self.expects(ending));
            let most = if self.expected.len() <= 2 { 2 } else { 1 };
            let endings: Vec<String> = endings.take(most).map(|ending| format!("'{ending}'")).collect();
            if endings.is_empty() { "something else".into() } else { endings.join(" or ") }
        };
        let span = if self.found.kind == Kind::End { self.gap() } else { self.found.span };
        let error = Diagnostic::new(
            codes::UNEXPECTED_TOKEN,
            span,
            format!("expected {wanted}, found {}", self.quoted(self.found)),
        );
        match (self.previous.kind, self.found.kind) {
            _ if self.role(self.found) == Some(Role::Typedef) => {
                error.note(format!("{} is the name of a type", self.quoted(self.found)))
            }
            (Kind::Assign, Kind::Less | Kind::Greater) => {
                let meant = format!("{}=", self.found.kind.spelling());
                error.fix(self.previous.span.to(span), &meant, format!("the operator is written '{meant}'"))
            }
            _ => self.with_for_note(error),
        }
    }
}
