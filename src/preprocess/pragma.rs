//! `#pragma` and `_Pragma`.

use std::sync::Arc;

use super::Preprocessor;
use super::directive::{self, string_value};
use super::macros::{Form, Macro, MacroId};
use super::print::{Event, Move};
use super::substitute::spell;
use crate::diagnostics::{Pragma, Severity, codes};
use crate::lex::literal::{self, Number};
use crate::lex::{Kind, Lexer, Token};
use crate::source::{Span, Symbol, Text};
use crate::target::Cpu;

/// A pragma about symbols, for the stages that know them. The tokens are names.
#[derive(Clone, Copy, Debug)]
pub enum LinkagePragma {
    Weak(Token, Option<Token>),
    /// `push(name)`, or `pop`.
    Visibility(Option<Token>),
    Rename(Token, Token),
    /// The functions that follow may use these instructions.
    Target(Cpu),
}

#[derive(Default)]
pub struct State {
    pub pack: Option<u8>,
    pub linkage: Vec<LinkagePragma>,
    /// Earlier values of `pack`, each with the name that it was pushed under.
    saved_packs: Vec<(Option<Symbol>, Option<u8>)>,
    saved_macros: Vec<(Symbol, Option<MacroId>)>,
    /// `None` until a pragma has chosen instructions.
    cpu: Option<Cpu>,
    saved_cpus: Vec<Cpu>,
}

pub fn directive(pp: &mut Preprocessor, span: Span) {
    let tokens = directive::rest(pp, directive::token);
    run(pp, &tokens, span);
}

/// `_Pragma(string)` (C17 6.10.9).
pub fn operator(pp: &mut Preprocessor, string: Token, span: Span) {
    let spelling = pp.spelling(string);
    let open = spelling.iter().position(|&byte| byte == b'"').unwrap_or(0);
    let mut bytes = spelling[open + 1..spelling.len() - 1].iter().copied().peekable();
    let mut text = Vec::new();
    while let Some(byte) = bytes.next() {
        text.push(bytes.next_if(|next| byte == b'\\' && matches!(next, b'"' | b'\\')).unwrap_or(byte));
    }
    let mut lexer = Lexer::new(Arc::new(Text::new(text, false)), 0, pp.rules);
    let tokens = std::iter::repeat_with(|| Token { span, ..lexer.next(&mut pp.unit.names) });
    let tokens: Vec<Token> = tokens.take_while(|token| token.kind != Kind::End).collect();
    run(pp, &tokens, span);
}

fn run(pp: &mut Preprocessor, tokens: &[Token], span: Span) {
    let word = |index: usize| tokens.get(index).map(|&token| String::from_utf8_lossy(pp.spelling(token)));
    let (name, rest) = match (word(0), word(1)) {
        (None, _) => return,
        (Some(space), Some(name)) if space == "GCC" => (format!("GCC {name}"), &tokens[2..]),
        (Some(name), _) => (name.into_owned(), &tokens[1..]),
    };
    let understood = match name.as_str() {
        "once" => {
            pp.includes.current_header().inspect(|&header| pp.headers.mark_once(header));
            Some(())
        }
        "push_macro" | "pop_macro" => saved_macro(pp, rest, name == "push_macro"),
        "GCC poison" => poison(pp, rest),
        "GCC system_header" => {
            system_header(pp);
            Some(())
        }
        "GCC warning" => text(pp, rest).map(|text| pp.complain(codes::WARNING_DIRECTIVE, span, text)),
        "GCC error" => text(pp, rest).map(|text| pp.complain(codes::ERROR_DIRECTIVE, span, text)),
        // The rest are for the compiler proper, so `-E` passes them on.
        _ if pp.events.is_some() => {
            if name == "GCC diagnostic" {
                diagnostic(pp, rest, span);
            }
            target_options(pp, &name, rest);
            return pp.record(Event::Pragma(span, spell(tokens, &pp.unit.names)));
        }
        "pack" => pack(pp, rest),
        "GCC diagnostic" => diagnostic(pp, rest, span),
        "weak" | "redefine_extname" | "GCC visibility" => {
            linkage(pp, &name, rest).map(|it| pp.pragmas.linkage.push(it))
        }
        "message" => text(pp, rest).map(|text| pp.complain(codes::PRAGMA_MESSAGE, span, text)).or(Some(())),
        "scalar_storage_order" if rest.first().is_some_and(|&order| pp.spelling(order) == b"big") => {
            return pp.complain(codes::UNSUPPORTED_PRAGMA, span, "'#pragma scalar_storage_order' is not supported");
        }
        "GCC optimize" => options(pp, rest).map(|options| {
            for option in pp.unit.semantics.tighten(&options) {
                unimplemented(pp, span, &format!("the option '{option}'"));
            }
        }),
        "GCC target" => options(pp, rest).map(|options| {
            for option in Vec::from_iter(options.split(',').filter(|option| pp.unit.target.is_below_baseline(option))) {
                unimplemented(pp, span, &format!("the target option '{option}'"));
            }
            target_options(pp, &name, rest);
        }),
        "STDC" => standard(pp, rest, span),
        // What `optimize` asks for holds throughout the unit, so only the target is restored.
        "GCC push_options" | "GCC pop_options" | "GCC reset_options" => target_options(pp, &name, rest),
        // These ask for an optimisation, or permit one.
        "GCC unroll" | "GCC ivdep" => Some(()),
        // The orders that are left are the target's own.
        "scalar_storage_order" => Some(()),
        // These are for editors and for make, and say nothing about the program.
        "region" | "endregion" | "GCC dependency" => Some(()),
        _ => return pp.complain(codes::UNKNOWN_PRAGMA, span, format!("unknown '#pragma {name}' is ignored")),
    };
    if understood.is_none() {
        pp.complain(codes::MALFORMED_PRAGMA, span, format!("malformed '#pragma {name}' is ignored"));
    }
}

/// Carries out the pragmas that choose instructions, and passes over any other.
fn target_options(pp: &mut Preprocessor, name: &str, operands: &[Token]) -> Option<()> {
    let (default, old) = (pp.unit.target.cpu, pp.pragmas.cpu.unwrap_or(pp.unit.target.cpu));
    let new = match name {
        "GCC target" => old.adjusted(&pp.unit.target, &options(pp, operands)?),
        "GCC push_options" => {
            pp.pragmas.saved_cpus.push(old);
            old
        }
        "GCC pop_options" => pp.pragmas.saved_cpus.pop().unwrap_or(old),
        "GCC reset_options" => default,
        _ => return None,
    };
    for name in old.macros(&pp.unit.target) {
        pp.macros.bind(pp.unit.names.intern(name.as_bytes()), None);
    }
    for name in new.macros(&pp.unit.target) {
        let (one, start) = (pp.make(Kind::Number, b"1", Span::NONE), pp.macros.bodies.len() as u32);
        pp.macros.bodies.push(one);
        let empty = Macro::without_body(pp.unit.names.intern(name.as_bytes()), Span::NONE, Form::Object);
        pp.macros.define(Macro { body: start..start + 1, ..empty });
    }
    pp.pragmas.cpu = Some(new);
    pp.pragmas.linkage.push(LinkagePragma::Target(new));
    Some(())
}

fn unimplemented(pp: &mut Preprocessor, span: Span, what: &str) {
    pp.complain(codes::UNIMPLEMENTED_REQUEST, span, format!("{what} has no effect in ccomp"));
}

/// C17 6.10.6p2, and C23's additions.
fn standard(pp: &mut Preprocessor, tokens: &[Token], span: Span) -> Option<()> {
    let &[name, state] = tokens else { return None };
    match (pp.spelling(name), pp.spelling(state)) {
        (b"FENV_ACCESS", b"ON") => pp.unit.semantics.fenv_access = true,
        // Operations are never contracted, and complex ones always have their full range.
        (b"FENV_ACCESS" | b"FP_CONTRACT" | b"CX_LIMITED_RANGE", _) => {}
        (_, b"OFF" | b"DEFAULT" | b"FE_DYNAMIC") => {}
        (name, _) => unimplemented(pp, span, &format!("'#pragma STDC {}'", String::from_utf8_lossy(name))),
    }
    Some(())
}

/// The strings among the operands of `GCC optimize` or `GCC target`, joined by commas.
fn options(pp: &Preprocessor, tokens: &[Token]) -> Option<String> {
    let strings: Vec<String> = tokens.iter().filter_map(|&token| string_value(pp, token)).collect();
    (!tokens.is_empty()).then(|| strings.join(","))
}

fn inside_parentheses(tokens: &[Token]) -> Option<&[Token]> {
    match tokens {
        [open, inside @ .., close] if (open.kind, close.kind) == (Kind::OpenParen, Kind::CloseParen) => Some(inside),
        _ => None,
    }
}

/// String literals, with or without parentheses.
fn text(pp: &Preprocessor, tokens: &[Token]) -> Option<String> {
    inside_parentheses(tokens).unwrap_or(tokens).iter().map(|&token| string_value(pp, token)).collect()
}

fn saved_macro(pp: &mut Preprocessor, tokens: &[Token], is_push: bool) -> Option<()> {
    let name = text(pp, inside_parentheses(tokens)?)?;
    let name = pp.unit.names.intern(name.as_bytes());
    let saved = &mut pp.pragmas.saved_macros;
    if is_push {
        saved.push((name, pp.macros.find(name)));
    } else if let Some(index) = saved.iter().rposition(|entry| entry.0 == name) {
        pp.macros.bind(name, saved.remove(index).1);
    }
    Some(())
}

fn poison(pp: &mut Preprocessor, names: &[Token]) -> Option<()> {
    names.iter().try_for_each(|name| {
        (name.kind == Kind::Name).then(|| pp.macros.define(Macro::without_body(name.symbol, name.span, Form::Poisoned)))
    })
}

fn system_header(pp: &mut Preprocessor) {
    if let (Some(_), Some(id), false) = (pp.includes.current_header(), pp.includes.current_file(), pp.halted) {
        let (file, position) = (pp.unit.sources.file(id), pp.lexer.next_line_position());
        pp.unit.sources.mark_line(id, position, file.locate(position).line, file.name_at(position).clone(), true);
        pp.record(Event::Marker(position, Move::Within));
    }
}

fn diagnostic(pp: &mut Preprocessor, tokens: &[Token], mut span: Span) -> Option<()> {
    let (&action, operands) = tokens.split_first()?;
    let set = |severity| Some(Pragma::Set(text(pp, operands)?.strip_prefix("-W")?.split('=').next()?.into(), severity));
    let pragma = match pp.spelling(action) {
        b"push" => Pragma::Push,
        b"pop" => {
            // All of a macro's expansion counts as one place, which a `pop` inside it must come after.
            span.start = pp.unit.sources.outermost(span).end;
            Pragma::Pop
        }
        b"ignored" => set(None)?,
        b"warning" => set(Some(Severity::Warning))?,
        b"error" => set(Some(Severity::Error))?,
        _ => return None,
    };
    pp.unit.diagnostics.add_pragma(&pp.unit.sources, span, pragma);
    Some(())
}

fn linkage(pp: &Preprocessor, pragma: &str, tokens: &[Token]) -> Option<LinkagePragma> {
    use Kind::{Assign, CloseParen, Name, OpenParen};
    let kinds: Vec<Kind> = tokens.iter().map(|token| token.kind).collect();
    Some(match (pragma, &kinds[..], pp.spelling(*tokens.first()?)) {
        ("weak", [Name], _) => LinkagePragma::Weak(tokens[0], None),
        ("weak", [Name, Assign, Name], _) => LinkagePragma::Weak(tokens[0], Some(tokens[2])),
        ("redefine_extname", [Name, Name], _) => LinkagePragma::Rename(tokens[0], tokens[1]),
        ("GCC visibility", [Name, OpenParen, Name, CloseParen], b"push") => LinkagePragma::Visibility(Some(tokens[2])),
        ("GCC visibility", [Name], b"pop") => LinkagePragma::Visibility(None),
        _ => return None,
    })
}

/// `pack()`, `pack(n)`, `pack(push, name, n)` or `pack(pop, name)`; each of `name` and `n` may be left out.
fn pack(pp: &mut Preprocessor, tokens: &[Token]) -> Option<()> {
    let (mut action, mut name, mut limit) = (None, None, None);
    for &token in inside_parentheses(tokens)? {
        match token.kind {
            Kind::Comma => {}
            Kind::Name if action.is_none() => action = Some(token.spelling(&pp.unit.names)),
            Kind::Name => name = Some(token.symbol),
            Kind::Number => match literal::number(pp.spelling(token)).ok()? {
                Number::Integer(integer) if matches!(integer.value, 0 | 1 | 2 | 4 | 8 | 16) => {
                    limit = Some(integer.value as u8)
                }
                _ => return None,
            },
            _ => return None,
        }
    }
    let state = &mut pp.pragmas;
    match action {
        None => state.pack = limit,
        Some(b"push") => {
            state.saved_packs.push((name, state.pack));
            state.pack = limit.or(state.pack);
        }
        Some(b"pop") if limit.is_none() => {
            let named = state.saved_packs.iter().rposition(|saved| name.is_some() && saved.0 == name);
            let index = named.or(state.saved_packs.len().checked_sub(1))?;
            state.pack = state.saved_packs[index].1;
            state.saved_packs.truncate(index);
        }
        Some(_) => return None,
    }
    state.pack = state.pack.filter(|&limit| limit != 0);
    Some(())
}
