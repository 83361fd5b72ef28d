//! Macro replacement (C17 6.10.3): finding a use, gathering its arguments and expanding them.

use std::ops::Range;

use smallvec::SmallVec;

use super::macros::{Form, Macro, MacroId, Macros};
use super::substitute::{self, Argument, Use};
use super::{Preprocessor, builtin};
use crate::diagnostics::{Diagnostic, codes};
use crate::lex::{Flags, Kind, PackedToken, Token};
use crate::source::Span;

/// How many tokens may be handled in expanding one macro use in a file.
const TOKEN_LIMIT: usize = 10_000_000;
/// How deeply macro uses may nest in each other's arguments.
const DEPTH_LIMIT: u32 = 1024;

#[derive(Default)]
pub struct State {
    /// Tokens to read before the file, the next one last.
    pub pending: Vec<Token>,
    /// The arguments of the uses being expanded, as a stack.
    pub arguments: Vec<Token>,
    /// Where a body with `#` or `##` is put together.
    pub workspace: Vec<Token>,
    /// An argument list is being read, which the end of a file must not be skipped in.
    pub in_arguments: bool,
    /// The operand of `_Pragma` or of a `__has_` operator is being read.
    pub in_operator: bool,
    /// How many arguments are being expanded inside each other.
    pub depth: u32,
    /// The name of the macro use in the file that the pending tokens come from.
    pub outermost: Span,
    /// The next value of `__COUNTER__`.
    pub counter: u32,
    tokens_handled: usize,
}

impl State {
    #[inline(always)]
    pub fn pop(&mut self, macros: &mut Macros) -> Option<Token> {
        loop {
            let mut token = self.pending.pop()?;
            if token.kind == Kind::EndOfMacro {
                macros.definitions[token.number()].is_expanding = false;
                continue;
            }
            if token.kind == Kind::Name
                && macros.find(token.symbol).is_some_and(|id| macros.definitions[id].is_expanding)
            {
                token.flags |= Flags::NO_EXPAND;
            }
            return Some(token);
        }
    }
}

/// Expands `token` and whatever that begins with, and gives the first token that stays.
#[inline(never)]
pub fn replace(pp: &mut Preprocessor, token: PackedToken) -> PackedToken {
    first_that_stays(pp, token.unpack()).pack()
}

#[inline(always)]
fn first_that_stays(pp: &mut Preprocessor, mut token: Token) -> Token {
    loop {
        let replaceable = token.kind == Kind::Name && !token.flags.has(Flags::NO_EXPAND);
        let Some(id) = replaceable.then(|| pp.macros.find(token.symbol)).flatten() else { return token };
        if pp.expansion.pending.is_empty() {
            (pp.expansion.outermost, pp.expansion.tokens_handled) = (token.span, 0);
        }
        let form = pp.macros.definitions[id].form;
        match form {
            Form::Object => push_expansion(pp, &Use { id, span: token.span, arguments: &[], omits_variadic: false }),
            Form::Function { .. } if !takes_open_paren(pp) => return token,
            Form::Function { variadic } => {
                if !call(pp, id, token.pack(), variadic) {
                    pp.unit.diagnostics.follow_on.lose_name(token.symbol);
                    return Token { flags: token.flags | Flags::NO_EXPAND, ..token };
                }
            }
            Form::Builtin(builtin) => {
                if let Some(value) = builtin::expand(pp, builtin, token) {
                    return Token { flags: token.flags.without(spacing_lost(pp) | Flags::OWN_SPACE), ..value };
                }
            }
            Form::Poisoned => {
                // A macro defined before the poisoning may still use the name.
                if !pp.unit.sources.is_from_macro(token.span) {
                    pp.complain(
                        codes::POISONED_NAME,
                        token.span,
                        format!("use of the poisoned name {}", pp.quoted(token)),
                    );
                }
                return token;
            }
        }
        let spacing = (token.flags & Flags::SPACING).without(spacing_lost(pp));
        token = next_unexpanded(pp);
        token.flags |= spacing;
    }
}

/// As in gcc, the space before a macro's name goes with it in a directive, where it would end up in a file name.
#[inline(always)]
fn spacing_lost(pp: &Preprocessor) -> Flags {
    if pp.lexer.in_directive { Flags::SPACE } else { Flags::NONE }
}

#[inline(always)]
pub fn next_unexpanded(pp: &mut Preprocessor) -> Token {
    pp.expansion.pop(&mut pp.macros).unwrap_or_else(|| next_from_file(pp).unpack())
}

/// One copy of the inlined reader for all the paths that are not the hottest.
#[inline(never)]
fn next_from_file(pp: &mut Preprocessor) -> PackedToken {
    pp.next_unexpanded().pack()
}

#[inline(always)]
pub fn next_expanded(pp: &mut Preprocessor) -> Token {
    pp.next_out_of_line()
}

/// Consumes a `(` if that is what comes next.
pub fn takes_open_paren(pp: &mut Preprocessor) -> bool {
    let found = match pp.expansion.pending.iter().rfind(|token| token.kind != Kind::EndOfMacro) {
        Some(token) => token.kind == Kind::OpenParen,
        None => pp.lexer.peek() == Some(b'('),
    };
    if found {
        next_unexpanded(pp);
    }
    found
}

/// Reads the arguments after a `(` and pushes the expansion. False after an error.
fn call(pp: &mut Preprocessor, id: MacroId, name: PackedToken, variadic: bool) -> bool {
    let name = name.unpack();
    let definition = pp.macros.definitions[id].clone();
    let wanted = definition.parameters.len();
    let base = pp.expansion.arguments.len();
    let mut arguments = SmallVec::<[Argument; 8]>::new();
    let Some(close) = gather(pp, name, if variadic { wanted } else { usize::MAX }, &mut arguments) else {
        pp.expansion.arguments.truncate(base);
        return false;
    };
    let is_bare = arguments.len() == 1 && arguments[0].written.is_empty();
    let omits_variadic = variadic && (arguments.len() + 1 == wanted || wanted == 1 && is_bare && pp.unit.dialect.gnu);
    if wanted == 0 && is_bare {
        arguments.clear();
    } else if variadic && arguments.len() + 1 == wanted {
        arguments.push(Argument { written: base..base, expanded: None });
    }
    let span = name.span.to(close);
    let fits = arguments.len() == wanted;
    if !fits {
        report_count(pp, &definition, name, span, arguments.len());
    } else if charge(pp, pp.expansion.arguments.len() - base) {
        expand_arguments(pp, &definition, &mut arguments);
        push_expansion(pp, &Use { id, span, arguments: &arguments, omits_variadic });
    }
    pp.expansion.arguments.truncate(base);
    fits
}

#[cold]
fn report_count(pp: &mut Preprocessor, definition: &Macro, name: Token, span: Span, given: usize) {
    let variadic = definition.form == Form::Function { variadic: true };
    let wanted = definition.parameters.len() - usize::from(variadic);
    let (least, plural) = (if variadic { "at least " } else { "" }, if wanted == 1 { "" } else { "s" });
    let message = format!("macro {} takes {least}{wanted} argument{plural}, but is given {given}", pp.quoted(name));
    pp.report(Diagnostic::new(codes::BAD_MACRO_ARGUMENTS, span, message).label(definition.name_span, "defined here"));
}

/// Stacks up to `most` arguments, of which the last takes any further commas. Gives the span of the `)`.
fn gather(pp: &mut Preprocessor, name: Token, most: usize, arguments: &mut SmallVec<[Argument; 8]>) -> Option<Span> {
    let was_in_arguments = std::mem::replace(&mut pp.expansion.in_arguments, true);
    let (mut start, mut depth) = (pp.expansion.arguments.len(), 0usize);
    let last = loop {
        let mut token = next_unexpanded(pp);
        match token.kind {
            Kind::OpenParen => depth += 1,
            Kind::CloseParen if depth > 0 => depth -= 1,
            Kind::CloseParen | Kind::End => break token,
            Kind::Comma if depth == 0 && arguments.len() + 1 < most => {
                let end = pp.expansion.arguments.len();
                arguments.push(Argument { written: start..end, expanded: None });
                start = end;
                continue;
            }
            _ => {}
        }
        token.flags = token.flags.without(Flags::LINE_START);
        pp.expansion.arguments.push(token);
    };
    arguments.push(Argument { written: start..pp.expansion.arguments.len(), expanded: None });
    pp.expansion.in_arguments = was_in_arguments;
    if last.kind == Kind::CloseParen {
        return Some(last.span);
    }
    let message = format!("the arguments of macro {} have no closing ')'", pp.quoted(name));
    let error = Diagnostic::new(codes::BAD_MACRO_ARGUMENTS, name.span, message);
    if pp.lexer.in_directive || pp.expansion.depth > 0 {
        pp.report(error);
        put_back(pp, last);
    } else {
        pp.halt(error);
    }
    None
}

/// Makes `token` the next one again. The end of a line or file repeats by itself.
pub fn put_back(pp: &mut Preprocessor, token: Token) {
    if token.kind != Kind::End || pp.expansion.depth > 0 {
        pp.expansion.pending.push(token);
    }
}

/// Expands those arguments that the body uses other than with `#` or `##`, in the order of their use.
fn expand_arguments(pp: &mut Preprocessor, definition: &Macro, arguments: &mut [Argument]) {
    let mut after_paste = false;
    for index in definition.body.clone() {
        let token = pp.macros.bodies[index as usize];
        let used = match token.kind {
            Kind::Parameter if !after_paste && !token.flags.has(Flags::STRINGIFY | Flags::PASTE) => {
                arguments.get_mut(token.number())
            }
            Kind::VaOpt => arguments.last_mut(),
            _ => None,
        };
        if let Some(argument) = used.filter(|argument| argument.expanded.is_none()) {
            argument.expanded = Some(expand_argument(pp, argument.written.clone()));
        }
        after_paste = token.flags.has(Flags::PASTE) && token.kind != Kind::VaOpt;
    }
}

fn expand_argument(pp: &mut Preprocessor, written: Range<usize>) -> Range<usize> {
    let state = &mut pp.expansion;
    let tokens = &state.arguments[written.clone()];
    if !tokens.iter().any(|token| token.kind == Kind::Name && pp.macros.is_special(token.symbol)) {
        return written;
    }
    if state.depth == DEPTH_LIMIT {
        exceed(pp, format!("macro uses are nested more than {DEPTH_LIMIT} deep"));
        return written;
    }
    state.pending.push(Token::plain(Kind::End, tokens[tokens.len() - 1].span));
    state.pending.extend(tokens.iter().rev());
    state.depth += 1;
    let start = state.arguments.len();
    loop {
        let token = next_expanded(pp);
        if token.kind == Kind::End {
            pp.expansion.depth -= 1;
            return start..pp.expansion.arguments.len();
        }
        pp.expansion.arguments.push(token);
    }
}

fn push_expansion(pp: &mut Preprocessor, used: &Use) {
    let definition = &pp.macros.definitions[used.id];
    if definition.body.is_empty() || pp.halted {
        return;
    }
    let cost = substitute::size(&pp.macros, used);
    let Some(start) = pp.unit.sources.add_expansion(definition.name, used.span, definition.body_span) else {
        return exceed(pp, "the macro expansions of this file are larger than 2 GB".into());
    };
    if charge(pp, cost) {
        pp.macros.definitions[used.id].is_expanding = true;
        pp.expansion.pending.push(Token::numbered(Kind::EndOfMacro, used.id, Span::NONE));
        substitute::push_body(pp, used, start);
    }
}

/// Counts work against the limit; false once that is passed.
pub fn charge(pp: &mut Preprocessor, tokens: usize) -> bool {
    pp.expansion.tokens_handled += tokens;
    if pp.expansion.tokens_handled > TOKEN_LIMIT {
        exceed(pp, format!("expanding this macro takes more than {TOKEN_LIMIT} tokens"));
    }
    !pp.halted
}

#[cold]
fn exceed(pp: &mut Preprocessor, message: String) {
    pp.halt(Diagnostic::new(codes::PREPROCESSOR_LIMIT, pp.expansion.outermost, message));
}
