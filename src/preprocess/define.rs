//! `#define` and `#undef`. A body is stored with its parameters numbered and its `#` and `##`
//! turned into flags, so that an expansion never has to look for them.

use super::macros::{Form, Macro, Macros};
use super::{Language, Preprocessor, directive};
use crate::diagnostics::{Diagnostic, codes};
use crate::lex::{Flags, Kind, Token};
use crate::source::Span;

/// Each token of a body is compared with each parameter.
const PARAMETER_LIMIT: usize = 4096;

type Result<T> = std::result::Result<T, Box<Diagnostic>>;

fn invalid<T>(span: Span, message: impl Into<String>) -> Result<T> {
    Err(Box::new(Diagnostic::new(codes::BAD_MACRO_DEFINITION, span, message)))
}

pub fn define(pp: &mut Preprocessor) {
    let Some(name) = changeable_name(pp, "define") else { return };
    let definition = match read_definition(pp, name) {
        Ok(definition) => definition,
        Err(diagnostic) => {
            pp.unit.diagnostics.follow_on.lose_name(name.symbol);
            return pp.report(*diagnostic);
        }
    };
    if let Some(old) = pp.macros.find(name.symbol).map(|id| &pp.macros.definitions[id])
        && !is_same(&pp.macros, old, &definition)
    {
        let warning =
            Diagnostic::new(codes::MACRO_REDEFINED, name.span, format!("macro {} is redefined", pp.quoted(name)));
        pp.report(warning.label(old.name_span, "the earlier definition"));
    }
    pp.macros.define(definition);
}

pub fn undefine(pp: &mut Preprocessor) {
    if let Some(name) = changeable_name(pp, "undef") {
        pp.macros.bind(name.symbol, None);
        directive::expect_end(pp, "undef");
    }
}

fn changeable_name(pp: &mut Preprocessor, directive: &str) -> Option<Token> {
    let name = directive::macro_name(pp, directive)?;
    if name.symbol == pp.macros.words.defined {
        pp.complain(codes::BAD_MACRO_DEFINITION, name.span, "'defined' cannot be the name of a macro");
        return None;
    }
    if pp.macros.is_special(name.symbol) && !pp.macros.is_defined(name.symbol) {
        pp.complain(codes::POISONED_NAME, name.span, format!("use of the poisoned name {}", pp.quoted(name)));
        return None;
    }
    Some(name)
}

fn read_definition(pp: &mut Preprocessor, name: Token) -> Result<Macro> {
    let mut definition = Macro::without_body(name.symbol, name.span, Form::Object);
    let mut first = directive::token(pp);
    if first.kind == Kind::OpenParen && !first.flags.has(Flags::SPACE) {
        let start = pp.macros.parameters.len();
        definition.form = Form::Function { variadic: read_parameters(pp, start)? };
        definition.parameters = start as u32..pp.macros.parameters.len() as u32;
        first = directive::token(pp);
    }
    first.flags = first.flags.without(Flags::SPACE | Flags::OWN_SPACE);
    read_body(pp, &mut definition, first)?;
    Ok(definition)
}

/// Appends the parameters to the table's list, and says whether the last is variadic.
fn read_parameters(pp: &mut Preprocessor, start: usize) -> Result<bool> {
    loop {
        let mut token = directive::token(pp);
        match token.kind {
            Kind::CloseParen if pp.macros.parameters.len() == start => return Ok(false),
            _ if pp.macros.parameters.len() - start == PARAMETER_LIMIT => {
                let message = format!("a macro can have at most {PARAMETER_LIMIT} parameters");
                return Err(Diagnostic::new(codes::PREPROCESSOR_LIMIT, token.span, message).into());
            }
            Kind::Ellipsis => pp.macros.parameters.push(pp.macros.words.va_args),
            Kind::Name if pp.macros.parameters[start..].contains(&token.symbol) => {
                return invalid(token.span, format!("macro parameter {} is named twice", pp.quoted(token)));
            }
            Kind::Name => {
                pp.macros.parameters.push(token.symbol);
                token = directive::token(pp);
                if token.kind == Kind::Ellipsis {
                    pp.complain(
                        codes::PREPROCESSOR_EXTENSION,
                        token.span,
                        "ISO C has no named variadic macro parameters",
                    );
                }
            }
            _ => return invalid(token.span, format!("expected a parameter name, found {}", pp.quoted(token))),
        }
        let variadic = token.kind == Kind::Ellipsis;
        if variadic {
            token = directive::token(pp);
        }
        match token.kind {
            Kind::CloseParen => return Ok(variadic),
            Kind::Comma if !variadic => {}
            Kind::Name | Kind::Star => {
                let message = format!("expected ',' or ')' after a parameter, found {}", pp.quoted(token));
                let error = Diagnostic::new(codes::BAD_MACRO_DEFINITION, token.span, message);
                return Err(error.help("the parameters of a macro are plain names, without types").into());
            }
            _ => return invalid(token.span, format!("expected ')' after the parameters, found {}", pp.quoted(token))),
        }
    }
}

/// A `__VA_OPT__` whose `)` has not been reached.
struct OpenOption {
    index: usize,
    depth: usize,
}

fn read_body(pp: &mut Preprocessor, definition: &mut Macro, mut token: Token) -> Result<()> {
    let start = pp.macros.bodies.len();
    definition.body_span = Span { start: token.span.start, end: token.span.start };
    let mut option: Option<OpenOption> = None;
    // The element that a following `##` would paste, and a `##` still without its right side.
    let (mut left, mut open_paste) = (None::<usize>, None);
    while token.kind != Kind::End {
        let index = pp.macros.bodies.len();
        if token.kind == Kind::HashHash {
            let Some(left) = left else { return invalid(token.span, "'##' has nothing on its left") };
            pp.macros.bodies[left].flags |= Flags::PASTE;
            (definition.has_operators, open_paste) = (true, Some(token.span));
        } else if let Some(open) = option.take_if(|open| token.kind == Kind::CloseParen && open.depth == 0) {
            if open_paste.is_some() {
                break;
            }
            pp.macros.bodies[open.index].symbol =
                Token::numbered(Kind::VaOpt, index - open.index - 1, token.span).symbol;
            left = Some(open.index);
        } else {
            token = element(pp, definition, token)?;
            (left, open_paste) = (Some(index), None);
            match (token.kind, &mut option) {
                (Kind::VaOpt, Some(_)) => return invalid(token.span, "'__VA_OPT__' cannot be nested"),
                (Kind::VaOpt, None) => (option, left) = (Some(OpenOption { index, depth: 0 }), None),
                (Kind::OpenParen, Some(open)) => open.depth += 1,
                (Kind::CloseParen, Some(open)) => open.depth -= 1,
                _ => {}
            }
            definition.has_operators |= token.kind == Kind::VaOpt || token.flags.has(Flags::STRINGIFY);
            pp.macros.bodies.push(token);
        }
        definition.body_span.end = token.span.end;
        token = directive::token(pp);
    }
    if let Some(span) = open_paste {
        return invalid(span, "'##' has nothing on its right");
    }
    if let Some(open) = option {
        return invalid(pp.macros.bodies[open.index].span, "'__VA_OPT__' has no closing ')'");
    }
    definition.body = start as u32..pp.macros.bodies.len() as u32;
    Ok(())
}

/// Recognises a parameter or `__VA_OPT__(`, with the `#` before it.
fn element(pp: &mut Preprocessor, definition: &Macro, token: Token) -> Result<Token> {
    let Form::Function { variadic } = definition.form else { return Ok(token) };
    let stringifies = token.kind == Kind::Hash;
    let is_assembly = pp.options.language == Language::Assembly;
    let operand = if stringifies { directive::token(pp) } else { token };
    let mut found = None;
    if operand.kind == Kind::Name {
        let number = pp.macros.parameters_of(definition).iter().position(|&name| name == operand.symbol);
        found = number.map(|number| Token::numbered(Kind::Parameter, number, token.span.to(operand.span)));
        if variadic && operand.symbol == pp.macros.words.va_opt {
            if directive::token(pp).kind != Kind::OpenParen {
                return invalid(operand.span, "'__VA_OPT__' must be followed by '('");
            }
            found = Some(Token::numbered(Kind::VaOpt, 0, token.span.to(operand.span)));
        }
    }
    let spacing = token.flags & Flags::SPACE;
    match found {
        Some(found) => Ok(Token { flags: if stringifies { spacing | Flags::STRINGIFY } else { spacing }, ..found }),
        None if !stringifies => Ok(token),
        None if is_assembly && operand.kind == Kind::End => Ok(token),
        None if is_assembly => {
            pp.macros.bodies.push(token);
            Ok(operand)
        }
        None => invalid(token.span, "'#' must be followed by a parameter of the macro"),
    }
}

/// C17 6.10.3p2.
fn is_same(macros: &Macros, old: &Macro, new: &Macro) -> bool {
    let essence = |token: &Token| (token.kind, token.flags, token.symbol);
    old.form == new.form
        && macros.parameters_of(old) == macros.parameters_of(new)
        && macros.body(old).iter().map(essence).eq(macros.body(new).iter().map(essence))
}
