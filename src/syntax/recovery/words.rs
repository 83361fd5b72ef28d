//! Mistakes in a word: misspelt keywords, unknown types, faulty macros and other languages.

use super::context::{Nest, View};
use super::guess::{Edit, Guess, Repair, Subject, Trust};
use crate::diagnostics::{Diagnostic, codes, most_similar};
use crate::lex::{Kind, Token};
use crate::source::Span;
use crate::syntax::keywords::Keyword;
use crate::syntax::scopes::NameKind;
use crate::syntax::tree::SpecifierKind;

/// The standard types that people use without their header.
const TYPE_HEADERS: &[(&str, &str)] = &[
    ("stdbool.h", "bool"),
    ("stddef.h", "size_t ptrdiff_t wchar_t max_align_t"),
    ("stdio.h", "FILE fpos_t"),
    ("stdarg.h", "va_list"),
    (
        "stdint.h",
        "int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t intptr_t uintptr_t intmax_t uintmax_t",
    ),
    ("stdlib.h", "div_t ldiv_t"),
    ("setjmp.h", "jmp_buf"),
    ("signal.h", "sig_atomic_t sigset_t"),
    ("time.h", "time_t clock_t"),
    ("sys/types.h", "ssize_t off_t pid_t mode_t"),
    ("pthread.h", "pthread_t pthread_mutex_t pthread_cond_t"),
    ("dirent.h", "DIR"),
];

/// Words that start a declaration in other languages, and what C has instead.
const FOREIGN_TYPES: &[(&str, &str)] = &[
    ("string String str", "C has no string type: use 'char *' or an array of 'char'"),
    ("boolean Boolean", "C calls it 'bool', from <stdbool.h>"),
    ("byte", "C calls it 'unsigned char'"),
    ("var let", "a declaration starts with the variable's type, such as 'int'"),
    ("function def fn func", "a function starts with the type of its result, or 'void'"),
];

/// The keywords that are not types, and so are not offered for an unknown one.
const KEYWORDS: &str = "if else while for do switch case default return goto break continue sizeof typedef struct \
    union enum static extern const volatile inline register";

impl View<'_> {
    fn is_undeclared(&self, index: usize) -> bool {
        self.role(index) == Some(NameKind::Undeclared) && self.token(index).symbol != self.placeholders.value
    }

    /// At file scope, an unknown name is taken for a variable or function of implicit type.
    fn is_unknown(&self, index: usize) -> bool {
        self.is_undeclared(index)
            || self.role(index) == Some(NameKind::Value) && self.open.is_empty() && self.may_be_type(index)
    }

    pub fn cplusplus(&self) -> Option<Guess> {
        let first = self.statement;
        let has_word = self.is_unknown(first)
            && (self.is_word(first, "class namespace using") && self.kind(first + 1) == Kind::Name
                || self.is_word(first, "template vector map set") && self.kind(first + 1) == Kind::Less
                || self.is_word(first, "public private") && self.kind(first + 1) == Kind::Colon);
        let is_scope = |colon: usize| (self.kind(colon), self.kind(colon + 1)) == (Kind::Colon, Kind::Colon);
        let has_scope = is_scope(self.at) || is_scope(self.at - 1);
        let has_new = self.is_word(self.at - 1, "new") && self.is_undeclared(self.at - 1) && self.starts_type(self.at);
        let span = if has_word {
            self.token(first).span
        } else if has_new {
            self.previous.span
        } else {
            self.found.span
        };
        let error = Diagnostic::new(codes::CPLUSPLUS_SOURCE, span, "this looks like C++, and this compiler is for C");
        (has_word || has_scope || has_new).then(|| Guess::new(error, Repair::GiveUp, Trust::Certain))
    }

    pub fn directive_without_hash(&self) -> Option<Guess> {
        let (first, span) = (self.statement, self.token(self.statement).span);
        let is_directive = self.is_word(first, "include import")
            && matches!(self.kind(first + 1), Kind::Less | Kind::String)
            || self.is_word(first, "define ifdef ifndef") && self.kind(first + 1) == Kind::Name;
        (is_directive && self.is_unknown(first) && self.starts_line(first)).then(|| {
            let name = self.spelling(first).replace("import", "include");
            let error =
                Diagnostic::new(codes::MISSING_TOKEN, span, format!("missing '#' before {}", self.quoted(first)));
            Guess::new(
                error.fix(span, format!("#{name}"), format!("the directive is '#{name}'")),
                Repair::GiveUp,
                Trust::Certain,
            )
        })
    }

    /// `#define SIZE 10;` and `#define SIZE = 10`.
    pub fn faulty_macro(&self) -> Option<Guess> {
        let sources = &self.unit.sources;
        [self.at, self.at - 1].into_iter().filter(|&index| index >= self.start).find_map(|index| {
            let token = self.token(index);
            let expansion = sources.expansion_at(token.span.start)?;
            let is_inside = |other: usize| {
                let places = std::iter::successors(Some(self.token(other).span), |span| {
                    Some(sources.expansion_at(span.start)?.used_at)
                });
                places.into_iter().any(|span| (expansion.used_at.start..expansion.used_at.end).contains(&span.start))
            };
            let end = match token.kind {
                Kind::Semicolon if !is_inside(index + 1) => "ends",
                Kind::Assign if !is_inside(index - 1) => "starts",
                _ => return None,
            };
            let written =
                Span { start: expansion.in_definition(token.span.start), end: expansion.in_definition(token.span.end) };
            let (name, text) = (self.unit.names.text(expansion.name), token.kind.spelling());
            let message = format!("the definition of macro '{name}' {end} with a '{text}', which cannot stand here");
            let error = Diagnostic::new(codes::UNEXPECTED_TOKEN, token.span, message).fix(
                written,
                "",
                format!("remove the '{text}': a macro stands for all the text after its name"),
            );
            let guess = Guess::new(error, Repair::Exact(Edit::delete(index..index + 1)), Trust::IfItParses);
            Some(guess.about(Subject::Macro(expansion.name)))
        })
    }

    pub fn misspelt_keyword(&self) -> Option<Guess> {
        let is_suspect = |&index: &usize| {
            index >= self.start && self.is_unknown(index) && self.scopes.tag_keyword(self.token(index).symbol).is_none()
        };
        [self.statement, self.at - 1, self.at].into_iter().filter(is_suspect).find_map(|index| {
            let (written, span) = (self.spelling(index), self.token(index).span);
            let meant = match written.as_str() {
                "elif" | "elsif" | "elseif" => "else if",
                "then" if self.kind(index - 1) == Kind::CloseParen => "",
                _ => most_similar(&written, KEYWORDS.split(' '))?,
            };
            let advice = if meant.is_empty() { "remove it".into() } else { format!("did you mean '{meant}'?") };
            let error = Diagnostic::new(codes::UNEXPECTED_TOKEN, span, format!("unknown word '{written}'"));
            let replacement =
                meant.split_whitespace().map(|word| Token { span, ..self.made_keyword(word, index) }).collect();
            let edit = Edit { range: index..index + 1, replacement };
            Some(Guess::new(error.fix(span, meant, advice), Repair::Exact(edit), Trust::Likely))
        })
    }

    /// Whether a declaration or a type name could start at `index`, or has only had its storage class.
    fn may_be_type(&self, index: usize) -> bool {
        match self.kind(index - 1) {
            Kind::Semicolon | Kind::OpenBrace | Kind::CloseBrace | Kind::OpenParen => true,
            Kind::Comma => self.nest() == Some(Nest::Parentheses),
            Kind::Colon => index == self.statement,
            _ => {
                matches!(self.keyword(index - 1), Some(Keyword::Specifier(kind)) if !matches!(kind, SpecifierKind::Basic(_)))
            }
        }
    }

    fn header_of(&self, index: usize) -> Option<&'static str> {
        TYPE_HEADERS.iter().find(|(_, types)| self.is_word(index, types)).map(|(header, _)| *header)
    }

    /// The `b` of `int max(int a, b)`.
    pub fn untyped_parameter(&self) -> Option<Guess> {
        let is_alone =
            self.previous.kind == Kind::Comma && matches!(self.kind(self.at + 1), Kind::Comma | Kind::CloseParen);
        let is_name = |index| matches!(self.role(index), Some(NameKind::Undeclared | NameKind::Value));
        let follows_named = is_name(self.at - 2) && self.expects("TYPE_KEYWORD") && !self.expects("NAME");
        (is_alone && follows_named && is_name(self.at) && self.header_of(self.at).is_none()).then(|| {
            let message = format!("parameter {} has no type", self.quoted(self.at));
            let error = Diagnostic::new(codes::UNKNOWN_TYPE_NAME, self.found.span, message)
                .help("each parameter needs a type of its own, as in '(int a, int b)'");
            let edit = Edit::insert(self.at, vec![self.made_name(self.placeholders.ty, self.at)]);
            Guess::new(error, Repair::Exact(edit), Trust::Likely)
        })
    }

    pub fn unknown_type(&self) -> Option<Guess> {
        let before_stars = (self.start..self.at).rfind(|&index| self.kind(index) != Kind::Star).unwrap_or(self.at);
        let is_declarator =
            self.found.kind == Kind::Name || self.found.kind == Kind::Star || before_stars + 1 < self.at;
        let could_be = |index: usize| self.is_unknown(index) && self.may_be_type(index);
        // A cast shows itself only by the operand after it.
        let cast = self.at - 2;
        let index = if could_be(before_stars)
            && is_declarator
            && !self.starts_line(self.at)
            && !self.is_in_call(before_stars)
        {
            before_stars
        } else if self.previous.kind == Kind::CloseParen
            && cast > self.start
            && could_be(cast)
            && self.kind(cast - 1) == Kind::OpenParen
            && (self.kind(cast - 2) != Kind::Name || self.is_word(cast - 2, "return"))
            && !self.starts_line(self.at)
        {
            cast
        } else if could_be(self.at) && self.expects("TYPEDEF_NAME") {
            self.at
        } else {
            return None;
        };
        let name = self.token(index);
        let edit = Edit::replace(index, Token { symbol: self.placeholders.ty, ..name });
        // What is left of `unsinged int` does not go together.
        let repair = if self.starts_type(index + 1) { Repair::Rough(edit) } else { Repair::Exact(edit) };
        Some(Guess::new(self.describe_unknown_type(index), repair, Trust::Likely).about(Subject::Type(name.symbol)))
    }

    /// Whether the token stands among the arguments of a call in a statement.
    fn is_in_call(&self, index: usize) -> bool {
        self.open.last().is_some_and(|open| {
            open.nest == Nest::Parentheses
                && open.index < index
                && open.index == self.statement + 1
                && self.open.len() > 1
                && !self.is_control(self.statement)
        })
    }

    fn describe_unknown_type(&self, index: usize) -> Diagnostic {
        let (name, written) = (self.token(index), self.spelling(index));
        let error = Diagnostic::new(codes::UNKNOWN_TYPE_NAME, name.span, format!("unknown type name '{written}'"));
        if let Some(header) = self.header_of(index) {
            return error.help(format!("'{written}' is declared in <{header}>: add '#include <{header}>'"));
        }
        let enclosing = self
            .open
            .iter()
            .find(|open| open.nest == Nest::Members && self.token(open.index - 1).symbol == name.symbol);
        let own_keyword = enclosing.map(|open| self.spelling(open.index - 2));
        if let Some(keyword) = own_keyword.as_deref().or(self.scopes.tag_keyword(name.symbol)) {
            return error.fix(name.span, format!("{keyword} {written}"), format!("a tag needs '{keyword}' before it"));
        }
        if let Some((_, advice)) = FOREIGN_TYPES.iter().find(|(words, _)| self.is_word(index, words)) {
            return error.help(*advice);
        }
        let is_type = |&symbol: &_| {
            symbol != self.placeholders.ty && matches!(self.scopes.keyword(symbol), None | Some(Keyword::Specifier(_)))
        };
        match most_similar(&written, self.scopes.reserved().filter(is_type).map(|symbol| self.unit.names.text(symbol)))
        {
            Some(similar) => error.fix(name.span, &*similar, format!("did you mean '{similar}'?")),
            None => error,
        }
    }

    pub fn keyword_as_name(&self) -> Option<Guess> {
        let wants_name = self.expects("NAME") && !self.expects("NUMBER");
        // In `int double = 2`, the keyword passes for part of the type.
        let ends_declarator = matches!(self.found.kind, Kind::Assign | Kind::Comma) && self.starts_type(self.at - 2);
        let index = if ends_declarator { self.at - 1 } else { self.at };
        (wants_name && self.keyword(index).is_some() && !self.starts_line(index) && index >= self.start).then(|| {
            let (token, message) =
                (self.token(index), format!("expected a name, but {} is a keyword", self.quoted(index)));
            let error = Diagnostic::new(codes::UNEXPECTED_TOKEN, token.span, message).help("choose another name");
            let edit = Edit::replace(index, Token { symbol: self.placeholders.value, ..token });
            Guess::new(error, Repair::Rough(edit), Trust::Likely).about(Subject::Keyword(token.symbol))
        })
    }

    pub fn else_with_condition(&self) -> Option<Guess> {
        let first = self.statement;
        let has_condition = self.kind(first) == Kind::OpenParen && self.previous.kind == Kind::CloseParen;
        (self.is_word(first - 1, "else") && has_condition && self.opener(self.at - 1) == Some(first)).then(|| {
            let error = Diagnostic::new(
                codes::UNEXPECTED_TOKEN,
                self.span(first..self.at),
                "'else' takes no condition",
            )
            .fix(self.gap(first), " if", "write 'else if', or remove the condition");
            Guess::new(error, Repair::Exact(Edit::insert(first, vec![self.made_keyword("if", first)])), Trust::Likely)
        })
    }
}
