//! `#if` and its relatives: which groups are read and which are skipped.

use super::{Preprocessor, condition, directive};
use crate::diagnostics::{Diagnostic, codes};
use crate::lex::Kind;
use crate::source::{Span, Symbol};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Expression,
    Defined,
    Undefined,
}

/// An `#if` whose `#endif` has not been reached.
pub struct Conditional {
    opened_at: Span,
    else_at: Option<Span>,
    /// The macro of an `#ifndef` that may turn out to enclose its whole file.
    guard: Option<Symbol>,
}

pub fn open(pp: &mut Preprocessor, span: Span, test: Test) {
    let (holds, name) = evaluate(pp, test);
    let guard = name.filter(|_| test == Test::Undefined && pp.includes.is_first_token(span.start));
    pp.conditionals.push(Conditional { opened_at: span, else_at: None, guard });
    if !holds {
        skip(pp, true);
    }
}

/// An `#else` or `#elif` at the end of the group that was read.
pub fn alternative(pp: &mut Preprocessor, span: Span, is_else: bool) {
    if is_open(pp, span, if is_else { "#else" } else { "#elif" }) {
        note_alternative(pp, span, is_else);
        skip(pp, false);
    }
}

pub fn close(pp: &mut Preprocessor, span: Span) {
    if !is_open(pp, span, "#endif") {
        return;
    }
    directive::expect_end(pp, "endif");
    directive::finish(pp);
    if let Some(guard) = pp.conditionals.pop().and_then(|conditional| conditional.guard)
        && pp.lexer.peek().is_none()
        && let Some(header) = pp.includes.current_header()
    {
        pp.headers.get_mut(header).guard = Some(guard);
    }
}

/// At the end of a file, which began with `outer` conditionals open.
pub fn expect_closed(pp: &mut Preprocessor, outer: usize) {
    if let Some(unclosed) = pp.conditionals.get(outer) {
        pp.halt(Diagnostic::new(codes::UNBALANCED_CONDITIONAL, unclosed.opened_at, "this conditional has no #endif"));
    }
}

fn is_open(pp: &mut Preprocessor, span: Span, directive: &str) -> bool {
    let is_open = pp.conditionals.len() > pp.includes.outer_conditionals();
    if !is_open {
        pp.complain(codes::UNBALANCED_CONDITIONAL, span, format!("{directive} without #if"));
    }
    is_open
}

fn evaluate(pp: &mut Preprocessor, test: Test) -> (bool, Option<Symbol>) {
    let directive = match test {
        Test::Expression => return (condition::holds(pp), None),
        Test::Defined => "ifdef",
        Test::Undefined => "ifndef",
    };
    let Some(name) = directive::macro_name(pp, directive) else { return (false, None) };
    directive::expect_end(pp, directive);
    (pp.macros.is_defined(name.symbol) == (test == Test::Defined), Some(name.symbol))
}

fn note_alternative(pp: &mut Preprocessor, span: Span, is_else: bool) {
    let Some(conditional) = pp.conditionals.last_mut() else { return };
    conditional.guard = None;
    if let Some(earlier) = conditional.else_at {
        let error = Diagnostic::new(codes::UNBALANCED_CONDITIONAL, span, "a further branch after #else");
        pp.report(error.label(earlier, "the #else is here"));
    } else if is_else {
        conditional.else_at = Some(span);
        directive::expect_end(pp, "else");
    }
}

/// Skips to the `#endif`, or if `wants_group`, to the first branch that holds.
fn skip(pp: &mut Preprocessor, wants_group: bool) {
    let mut depth = 0usize;
    loop {
        directive::finish(pp);
        let hash = pp.lexer.skip_to_directive(&mut pp.unit.names);
        if hash.kind == Kind::End {
            return;
        }
        pp.lexer.in_directive = true;
        if !matches!(pp.lexer.peek(), Some(b'i' | b'e')) {
            continue;
        }
        let name = directive::token(pp);
        let span = hash.span.to(name.span);
        let test = match pp.spelling(name) {
            b"if" | b"ifdef" | b"ifndef" => {
                depth += 1;
                continue;
            }
            b"endif" if depth == 0 => return close(pp, span),
            b"endif" => {
                depth -= 1;
                continue;
            }
            _ if depth > 0 => continue,
            b"else" => None,
            b"elif" => Some(Test::Expression),
            b"elifdef" => Some(Test::Defined),
            b"elifndef" => Some(Test::Undefined),
            _ => continue,
        };
        note_alternative(pp, span, test.is_none());
        if wants_group && test.is_none_or(|test| evaluate(pp, test).0) {
            return;
        }
    }
}
