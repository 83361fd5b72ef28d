//! A source file in, a stream of expanded tokens out (translation phase 4).
//!
//! [`Preprocessor::next`] takes a token from the innermost open file, carrying out any directive
//! that comes first. A macro's name is replaced by pushing its expansion on a stack of pending
//! tokens, which are read before the file and so are rescanned; a marker beneath them says when
//! the macro may be expanded again. Nothing is buffered beyond that, so the parser drives it all.

mod builtin;
mod condition;
mod conditional;
mod define;
mod directive;
mod embed;
mod expand;
mod files;
mod headers;
mod include;
mod macros;
mod options;
mod pragma;
mod print;
mod substitute;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::path::Path;

pub use embed::Run;
pub use headers::Dependency;
pub use options::{Definition, Directory, Language, Options};
pub use pragma::LinkagePragma;
pub use print::{LineMarkers, print, print_macros};

use crate::compilation::Compilation;
use crate::diagnostics::{Category, Code, Diagnostic};
use crate::lex::{self, Flags, Kind, Lexer, PackedToken, Rules, Token};
use crate::source::Span;

pub struct Preprocessor<'a> {
    pub unit: &'a mut Compilation,
    options: &'a Options,
    rules: Rules,
    /// Reads the innermost open file.
    lexer: Lexer,
    includes: include::Stack,
    headers: headers::Headers,
    conditionals: Vec<conditional::Conditional>,
    macros: macros::Macros,
    expansion: expand::State,
    pragmas: pragma::State,
    /// What `-E` shows besides tokens; `None` when compiling.
    events: Option<Vec<print::Event>>,
    /// What the [`Kind::Embedded`] tokens stand for; `None` if the reader takes no such tokens.
    runs: Option<Vec<Run>>,
    halted: bool,
}

impl<'a> Preprocessor<'a> {
    /// Starts on `source`, the saved bytes of the file at `path`.
    pub fn new(unit: &'a mut Compilation, options: &'a Options, path: &Path, source: Cow<'static, [u8]>) -> Self {
        let mut rules = Rules::new(unit.dialect);
        rules.dollar_starts_name = options.language != Language::Assembly;
        let mut preprocessor = Self {
            rules,
            lexer: Lexer::empty(rules),
            includes: include::Stack::default(),
            headers: headers::Headers::new(options, unit.dialect),
            conditionals: Vec::new(),
            macros: macros::Macros::new(&mut unit.names, options.language),
            expansion: expand::State::default(),
            pragmas: pragma::State::default(),
            events: None,
            runs: None,
            halted: false,
            unit,
            options,
        };
        include::start(&mut preprocessor, path, source);
        preprocessor
    }

    /// The next fully expanded token, and [`Kind::End`] for ever after the last.
    #[inline(always)]
    pub fn next(&mut self) -> Token {
        let token = self.next_unexpanded();
        if token.kind == Kind::Name && self.macros.is_special(token.symbol) {
            expand::replace(self, token.pack()).unpack()
        } else {
            token
        }
    }

    #[inline(always)]
    fn next_unexpanded(&mut self) -> Token {
        loop {
            if let Some(token) = self.expansion.pop(&mut self.macros) {
                return token;
            }
            let token = self.lexer.next_inlined(&mut self.unit.names);
            let goes_on = match token.kind {
                Kind::Hash if token.flags.has(Flags::LINE_START) => directive::run(self, token.span),
                Kind::End => !self.lexer.in_directive && !self.expansion.in_arguments && include::leave(self),
                _ => false,
            };
            if !goes_on {
                return token;
            }
        }
    }

    /// [`Self::next`] for all but the hottest caller, which share one copy of the reader.
    #[inline(always)]
    pub fn next_out_of_line(&mut self) -> Token {
        self.next_packed().unpack()
    }

    #[inline(never)]
    fn next_packed(&mut self) -> PackedToken {
        self.next().pack()
    }

    /// Lets most of a large `#embed` come as one [`Kind::Embedded`] token.
    pub fn allow_runs(&mut self) {
        self.runs = Some(Vec::new());
    }

    /// The bytes of each [`Kind::Embedded`] token so far, by its number.
    pub fn runs(&self) -> &[Run] {
        self.runs.as_deref().unwrap_or_default()
    }

    /// The limit that `#pragma pack` sets on the alignment of members, as of the last token.
    pub fn pack(&self) -> Option<u8> {
        self.pragmas.pack
    }

    /// The pragmas about symbols that have been met and not yet taken from this list.
    pub fn linkage_pragmas(&mut self) -> &mut Vec<LinkagePragma> {
        &mut self.pragmas.linkage
    }

    /// The last byte that has been read from the innermost open file.
    pub fn reached(&self) -> Span {
        let end = self.lexer.position();
        Span { start: end.saturating_sub(1), end }
    }

    /// Whether an error, such as a missing header, cut the input short.
    pub fn is_halted(&self) -> bool {
        self.halted
    }

    /// The files that were included or embedded, each once, in the order they were first read.
    pub fn into_dependencies(self) -> Vec<Dependency> {
        self.headers.into_dependencies()
    }

    /// Reports an error after which reading on could only mislead, and ends the input.
    #[cold]
    pub fn halt(&mut self, diagnostic: Diagnostic) {
        self.report(diagnostic);
        self.halted = true;
        self.lexer = Lexer::empty(self.rules);
        self.expansion.pending.clear();
    }

    #[cold]
    fn report(&mut self, diagnostic: Diagnostic) {
        if !self.halted {
            self.unit.report(self.pasted_cause(&diagnostic).unwrap_or(diagnostic));
        }
    }

    /// A directive that goes wrong at a pasted character has gone wrong because of it.
    fn pasted_cause(&self, diagnostic: &Diagnostic) -> Option<Diagnostic> {
        let position = diagnostic.span.start;
        let file = self.unit.sources.file_at(position).filter(|_| diagnostic.code.class() == Category::Error)?;
        Some(lex::pasted_character(&file.text.bytes()[(position - file.start) as usize..])?.error(position))
    }

    #[cold]
    fn complain(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::new(code, span, message));
    }

    fn spelling(&self, token: Token) -> &[u8] {
        token.spelling(&self.unit.names)
    }

    fn quoted(&self, token: Token) -> String {
        token.quoted(&self.unit.names)
    }

    /// A token that the preprocessor makes up, standing at `span`.
    fn make(&mut self, kind: Kind, spelling: &[u8], span: Span) -> Token {
        Token::spelled(kind, self.unit.names.intern(spelling), span)
    }

    fn record(&mut self, event: print::Event) {
        if let Some(events) = &mut self.events {
            events.push(event);
        }
    }
}
