//! `#embed` and `__has_embed` (C23 6.10.4): a file as a list of integers.
//!
//! Only the first and last integers can bind to the tokens around them. The rest of a large file therefore travels as
//! one token, as in `137, <run>, 130`, which an initialiser takes whole.

use std::io::ErrorKind;
use std::path::PathBuf;
use std::sync::Arc;

use super::builtin::without_underscores;
use super::expand::{next_expanded, put_back, takes_open_paren};
use super::include::{self, HeaderName};
use super::{Preprocessor, condition, directive, files};
use crate::diagnostics::{Diagnostic, codes};
use crate::lex::{Flags, Kind, Token};
use crate::source::Span;

/// In the arguments of a macro or a function, each byte still becomes tokens or a tree node.
const SIZE_LIMIT: u64 = 1 << 24;
/// A shorter file is no cheaper as a run.
const MIN_RUN_BYTES: usize = 64;

/// An embedded file without its first and last bytes.
#[derive(Clone)]
pub struct Run(Arc<Vec<u8>>);

impl Run {
    pub fn bytes(&self) -> &[u8] {
        &self.0[1..self.0.len() - 1]
    }
}

#[derive(Default)]
struct Parameters {
    limit: Option<u64>,
    prefix: Vec<Token>,
    suffix: Vec<Token>,
    if_empty: Vec<Token>,
    unknown: Option<Token>,
}

pub fn embed(pp: &mut Preprocessor) {
    let Some(name) = include::header_name(pp) else { return };
    let Some(parameters) = parameters(pp) else { return };
    if let Some(unknown) = parameters.unknown {
        return pp.complain(
            codes::MALFORMED_DIRECTIVE,
            unknown.span,
            format!("unknown #embed parameter {}", pp.quoted(unknown)),
        );
    }
    directive::expect_end(pp, "embed");
    directive::finish(pp);
    let Some(path) = find(pp, &name) else { return pp.halt(include::unreadable(&name, &ErrorKind::NotFound.into())) };
    let bytes = match files::read(&path, parameters.limit.unwrap_or(u64::MAX).min(SIZE_LIMIT + 1)) {
        Ok((bytes, _)) if bytes.len() as u64 <= SIZE_LIMIT => bytes,
        Ok(_) => return pp.halt(Diagnostic::new(codes::PREPROCESSOR_LIMIT, name.span, "#embed takes at most 16 MB")),
        Err(error) => return pp.halt(include::unreadable(&name, &error)),
    };
    pp.headers.list_resource(path);
    pp.expansion.outermost = name.span;
    let tokens = match bytes.is_empty() {
        true => parameters.if_empty,
        false => [parameters.prefix, integers(pp, bytes, name.span), parameters.suffix].concat(),
    };
    pp.expansion.pending.extend(tokens.iter().rev());
    if let Some(first) = pp.expansion.pending.last_mut() {
        first.flags |= Flags::SPACING;
    }
}

/// The list that stands for `bytes`, with its commas.
fn integers(pp: &mut Preprocessor, bytes: Vec<u8>, span: Span) -> Vec<Token> {
    let comma = Token::plain(Kind::Comma, span);
    let names = &mut pp.unit.names;
    let mut known = [None; 256];
    let mut number = |byte: u8| {
        let symbol = known[usize::from(byte)].get_or_insert_with(|| names.intern(byte.to_string().as_bytes()));
        Token::spelled(Kind::Number, *symbol, span)
    };
    match &mut pp.runs {
        // A macro must see each comma between its arguments.
        Some(runs) if bytes.len() >= MIN_RUN_BYTES && !pp.expansion.in_arguments => {
            let run = Token::numbered(Kind::Embedded, runs.len(), span);
            let tokens = vec![number(bytes[0]), comma, run, comma, number(bytes[bytes.len() - 1])];
            runs.push(Run(Arc::new(bytes)));
            tokens
        }
        _ => bytes.iter().flat_map(|&byte| [comma, number(byte)]).skip(1).collect(),
    }
}

/// The value of `__has_embed`: 0 if the resource cannot be had, 2 if it is empty, and otherwise 1.
pub fn availability(pp: &mut Preprocessor) -> Option<u32> {
    let name = include::header_name(pp)?;
    let parameters = parameters(pp)?;
    let path = find(pp, &name).filter(|_| parameters.unknown.is_none());
    let start = path.and_then(|path| files::read(&path, parameters.limit.unwrap_or(1).min(1)).ok());
    Some(start.map_or(0, |(bytes, _)| if bytes.is_empty() { 2 } else { 1 }))
}

fn find(pp: &Preprocessor, name: &HeaderName) -> Option<PathBuf> {
    let beside = pp.includes.current_folder().filter(|_| !name.is_angled || name.path().is_absolute());
    let searched = pp.headers.folders_from(if name.is_angled { pp.headers.first_angled } else { 0 });
    let is_file = |path: &PathBuf| files::entry(path).is_some_and(|entry| entry != files::Entry::Folder);
    beside.into_iter().chain(searched).map(|folder| folder.join(name.path())).find(is_file)
}

fn parameters(pp: &mut Preprocessor) -> Option<Parameters> {
    let mut parameters = Parameters::default();
    let mut given = Vec::new();
    loop {
        let token = next_expanded(pp);
        if !matches!(token.kind, Kind::Name | Kind::Colon) {
            put_back(pp, token);
            return Some(parameters);
        }
        let name = String::from_utf8_lossy(pp.spelling(token)).into_owned();
        let name = without_underscores(&name);
        if let Some(standard) = ["limit", "prefix", "suffix", "if_empty"].into_iter().find(|&known| known == name) {
            if !given.contains(&standard) {
                given.push(standard);
            } else if parameters.unknown.is_none() {
                let message = format!("the #embed parameter '{name}' is given again, and only the last counts");
                pp.complain(codes::EXTRA_DIRECTIVE_TOKENS, token.span, message);
            }
        }
        match (name, takes_open_paren(pp)) {
            ("limit", true) => {
                parameters.limit = u64::try_from(condition::value_before(pp, Kind::CloseParen)?).ok();
                if parameters.limit.is_none() {
                    pp.complain(codes::MALFORMED_DIRECTIVE, token.span, "the limit of #embed cannot be negative");
                }
            }
            ("prefix", true) => parameters.prefix = balanced(pp, token)?,
            ("suffix", true) => parameters.suffix = balanced(pp, token)?,
            ("if_empty", true) => parameters.if_empty = balanced(pp, token)?,
            (_, has_clause) => {
                parameters.unknown.get_or_insert(token);
                if has_clause {
                    balanced(pp, token)?;
                }
            }
        }
    }
}

/// The tokens up to the `)` that closes a parameter's clause.
fn balanced(pp: &mut Preprocessor, parameter: Token) -> Option<Vec<Token>> {
    let (mut tokens, mut depth) = (Vec::new(), 0usize);
    loop {
        let token = next_expanded(pp);
        match token.kind {
            Kind::OpenParen => depth += 1,
            Kind::CloseParen if depth == 0 => return Some(tokens),
            Kind::CloseParen => depth -= 1,
            Kind::End => {
                put_back(pp, token);
                pp.complain(codes::MALFORMED_DIRECTIVE, parameter.span, "this #embed parameter has no closing ')'");
                return None;
            }
            _ => {}
        }
        tokens.push(Token { flags: token.flags | Flags::NO_EXPAND, ..token });
    }
}
