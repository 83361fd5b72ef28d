//! Choosing the directive that a `#` begins, and the small ones: `#line`, `#error` and `#warning`.

use std::sync::Arc;

use super::conditional::{self, Test};
use super::expand::next_expanded;
use super::print::{Event, Move};
use super::substitute::spell;
use super::{Language, Preprocessor, define, embed, include, pragma};
use crate::diagnostics::{Code, Diagnostic, codes, most_similar};
use crate::lex::literal::{self, Encoding};
use crate::lex::{self, Kind, Token};
use crate::source::Span;

const NAMES: &str = "define undef include include_next if ifdef ifndef elif else endif line error warning pragma embed";

/// Carries out the directive. False if the `#` is only text, as it may be in assembly.
#[inline(never)]
pub fn run(pp: &mut Preprocessor, hash: Span) -> bool {
    pp.lexer.in_directive = true;
    let name = token(pp);
    let span = hash.to(name.span);
    carry_out(pp, name, span)
}

#[inline(always)]
fn carry_out(pp: &mut Preprocessor, name: Token, span: Span) -> bool {
    let is_assembly = pp.options.language == Language::Assembly;
    match pp.spelling(name) {
        b"define" => define::define(pp),
        b"undef" => define::undefine(pp),
        b"if" => conditional::open(pp, span, Test::Expression),
        b"ifdef" => conditional::open(pp, span, Test::Defined),
        b"ifndef" => conditional::open(pp, span, Test::Undefined),
        b"elif" | b"elifdef" | b"elifndef" => conditional::alternative(pp, span, false),
        b"else" => conditional::alternative(pp, span, true),
        b"endif" => conditional::close(pp, span),
        b"include" => include::include(pp, span, false),
        b"include_next" => include::include(pp, span, true),
        b"embed" => embed::embed(pp),
        b"pragma" => pragma::directive(pp, span),
        b"error" => message(pp, codes::ERROR_DIRECTIVE, "#error", span),
        b"warning" => message(pp, codes::WARNING_DIRECTIVE, "#warning", span),
        b"line" => {
            let number = next_expanded(pp);
            line(pp, number, LineForm::Directive);
        }
        b"" | b"ident" | b"sccs" => {}
        _ if is_assembly => {
            pp.lexer.in_directive = false;
            pp.expansion.pending.push(name);
            return false;
        }
        _ if name.kind == Kind::Number => line(pp, name, LineForm::Marker),
        _ => unknown(pp, name, span),
    }
    finish(pp);
    true
}

/// Drops what is left of the directive's line, unless that has been done.
pub fn finish(pp: &mut Preprocessor) {
    if pp.lexer.in_directive {
        while pp.expansion.pop(&mut pp.macros).is_some() {}
        pp.lexer.skip_line();
        pp.lexer.in_directive = false;
    }
}

/// The next token of the line, straight from the file.
#[inline(always)]
pub fn token(pp: &mut Preprocessor) -> Token {
    pp.lexer.next(&mut pp.unit.names)
}

/// The rest of the line, each token taken by `next`.
pub fn rest(pp: &mut Preprocessor, next: fn(&mut Preprocessor) -> Token) -> Vec<Token> {
    std::iter::repeat_with(|| next(pp)).take_while(|token| token.kind != Kind::End).collect()
}

pub fn macro_name(pp: &mut Preprocessor, directive: &str) -> Option<Token> {
    let name = token(pp);
    if name.kind != Kind::Name {
        let message = format!("#{directive} needs the name of a macro, but found {}", pp.quoted(name));
        pp.complain(codes::MALFORMED_DIRECTIVE, name.span, message);
    }
    (name.kind == Kind::Name).then_some(name)
}

pub fn expect_end(pp: &mut Preprocessor, directive: &str) {
    let extra = super::expand::next_unexpanded(pp);
    if extra.kind != Kind::End {
        let message = format!("extra {} at the end of #{directive}", pp.quoted(extra));
        let warning = Diagnostic::new(codes::EXTRA_DIRECTIVE_TOKENS, extra.span, message);
        pp.report(match (extra.kind, lex::pasted_character(pp.spelling(extra))) {
            (Kind::Semicolon, _) => warning.fix(extra.span, "", "remove it: a directive ends with its line"),
            (_, Some(pasted)) => {
                warning.note(format!("it is {}", pasted.description())).fix(extra.span, "", "remove it")
            }
            _ => warning,
        });
    }
}

/// A misspelt directive is then carried out as what was meant, so that nothing goes missing.
#[cold]
#[inline(never)]
fn unknown(pp: &mut Preprocessor, name: Token, span: Span) {
    let written = String::from_utf8_lossy(pp.spelling(name));
    let error = Diagnostic::new(codes::UNKNOWN_DIRECTIVE, name.span, format!("unknown directive '#{written}'"));
    let meant = match &*written {
        "import" => Some("include"),
        "elseif" | "elsif" => Some("elif"),
        "end" => Some("endif"),
        _ => most_similar(&written, NAMES.split(' ')),
    };
    let has_operand = |meant: &&str| match (*meant, pp.lexer.peek()) {
        ("include" | "include_next" | "embed", next) => matches!(next, Some(b'<' | b'"')),
        ("else" | "endif", next) => next.is_none(),
        ("line", next) => next.is_some_and(|byte| byte.is_ascii_digit()),
        (_, next) => next.is_some(),
    };
    let Some(meant) = meant.filter(has_operand) else {
        return pp.report(error.note("a line that starts with '#' is a directive; comments start with '//'"));
    };
    pp.report(error.fix(name.span, meant, format!("did you mean '#{meant}'?")));
    let corrected = pp.make(Kind::Name, meant.as_bytes(), name.span);
    carry_out(pp, corrected, span);
}

fn message(pp: &mut Preprocessor, code: Code, directive: &str, span: Span) {
    let text = spell(&rest(pp, token), &pp.unit.names);
    pp.complain(code, span, format!("{directive} {}", String::from_utf8_lossy(&text)).trim_end());
}

/// The text that a string literal stands for.
pub fn string_value(pp: &Preprocessor, token: Token) -> Option<String> {
    let mut units = Vec::new();
    (token.kind == Kind::String).then_some(())?;
    literal::decode(pp.spelling(token), Encoding::Plain, &mut units, &mut Vec::new()).ok()?;
    Some(String::from_utf8_lossy(&units.iter().map(|&unit| unit as u8).collect::<Vec<u8>>()).into())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum LineForm {
    /// `#line 7 "name"`.
    Directive,
    /// `# 7 "name" flags`, as `-E` writes it.
    Marker,
}

fn line(pp: &mut Preprocessor, number: Token, form: LineForm) {
    let digits = String::from_utf8_lossy(pp.spelling(number)).replace('\'', "");
    let Ok(line) = digits.parse::<u32>() else {
        let message = format!("#line needs a decimal line number, but found {}", pp.quoted(number));
        return pp.complain(codes::MALFORMED_DIRECTIVE, number.span, message);
    };
    let tokens = rest(pp, next_expanded);
    let Some(id) = pp.includes.current_file().filter(|_| !pp.halted) else { return };
    let (file, position) = (pp.unit.sources.file(id), pp.lexer.next_line_position());
    let (mut name, mut is_system) = (file.name_at(position).clone(), file.is_system_at(position));
    let is_system_file = file.is_system_at(0);
    if let [written, flags @ ..] = &tokens[..] {
        let Some(written) = string_value(pp, *written) else {
            let message = format!("#line needs a file name in quotes, but found {}", pp.quoted(*written));
            return pp.complain(codes::MALFORMED_DIRECTIVE, written.span, message);
        };
        if let (LineForm::Directive, &[extra, ..]) = (form, flags) {
            let message = format!("extra {} at the end of #line", pp.quoted(extra));
            pp.complain(codes::EXTRA_DIRECTIVE_TOKENS, extra.span, message);
        }
        let has_flag = form == LineForm::Marker && flags.iter().any(|&flag| pp.spelling(flag) == b"3");
        is_system = has_flag || is_system && is_system_file;
        name = Arc::from(written);
    }
    pp.unit.sources.mark_line(id, position, line, name, is_system);
    pp.record(Event::Marker(position, Move::Within));
}
