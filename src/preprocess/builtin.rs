//! Macros and operators whose value the preprocessor works out at each use.

use std::time::{SystemTime, UNIX_EPOCH};

use super::expand::{next_expanded, put_back, takes_open_paren};
use super::{Preprocessor, embed, include, pragma};
use crate::diagnostics::codes;
use crate::lex::{Kind, Token};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Builtin {
    File,
    FileName,
    BaseFile,
    Line,
    Counter,
    IncludeLevel,
    Date,
    Time,
    Timestamp,
    Pragma,
    HasInclude,
    HasIncludeNext,
    HasEmbed,
    HasFunction,
    HasAttribute,
    HasCAttribute,
}

pub const BUILTINS: &[(&str, Builtin)] = &[
    ("__FILE__", Builtin::File),
    ("__FILE_NAME__", Builtin::FileName),
    ("__BASE_FILE__", Builtin::BaseFile),
    ("__LINE__", Builtin::Line),
    ("__COUNTER__", Builtin::Counter),
    ("__INCLUDE_LEVEL__", Builtin::IncludeLevel),
    ("__DATE__", Builtin::Date),
    ("__TIME__", Builtin::Time),
    ("__TIMESTAMP__", Builtin::Timestamp),
    ("_Pragma", Builtin::Pragma),
    ("__has_include", Builtin::HasInclude),
    ("__has_include_next", Builtin::HasIncludeNext),
    ("__has_embed", Builtin::HasEmbed),
    ("__has_builtin", Builtin::HasFunction),
    ("__has_attribute", Builtin::HasAttribute),
    ("__has_cpp_attribute", Builtin::HasAttribute),
    ("__has_c_attribute", Builtin::HasCAttribute),
];

/// The token that `name` stands for; `None` if it stands for nothing.
pub fn expand(pp: &mut Preprocessor, builtin: Builtin, name: Token) -> Option<Token> {
    let number = match builtin {
        Builtin::File | Builtin::FileName | Builtin::BaseFile => {
            let text = string_literal(&file_name(pp, builtin, name));
            return Some(pp.make(Kind::String, text.as_bytes(), name.span));
        }
        Builtin::Date | Builtin::Time | Builtin::Timestamp => {
            let text = string_literal(&date(builtin, pp.options.epoch));
            return Some(pp.make(Kind::String, text.as_bytes(), name.span));
        }
        // In an argument it waits for the rescan, so that it acts where the argument ends up.
        Builtin::Pragma if pp.expansion.depth > 0 || pp.lexer.in_directive => return Some(name),
        Builtin::Pragma => {
            let string = parenthesized(pp, name, |pp| operand(pp, Kind::String))?;
            pragma::operator(pp, string, name.span);
            return None;
        }
        Builtin::Line => pp.unit.sources.locate(name.span).map(|location| location.line),
        Builtin::IncludeLevel => Some(pp.includes.depth() as u32),
        Builtin::Counter => {
            pp.expansion.counter += 1;
            Some(pp.expansion.counter - 1)
        }
        Builtin::HasInclude | Builtin::HasIncludeNext => {
            parenthesized(pp, name, |pp| include::exists(pp, builtin == Builtin::HasIncludeNext).map(u32::from))
        }
        Builtin::HasEmbed => parenthesized(pp, name, embed::availability),
        Builtin::HasFunction => parenthesized(pp, name, |pp| {
            let asked = operand(pp, Kind::Name)?;
            Some((pp.options.has_builtin)(&pp.unit.target, &pp.unit.names.text(asked.symbol)).into())
        }),
        Builtin::HasAttribute | Builtin::HasCAttribute => parenthesized(pp, name, |pp| attribute(pp, builtin)),
    };
    Some(pp.make(Kind::Number, number.unwrap_or(0).to_string().as_bytes(), name.span))
}

fn parenthesized<T>(
    pp: &mut Preprocessor,
    name: Token,
    read: impl FnOnce(&mut Preprocessor) -> Option<T>,
) -> Option<T> {
    let mut value = None;
    // No operator is a valid operand of another, so refusing that also bounds the recursion.
    if !pp.expansion.in_operator && takes_open_paren(pp) {
        pp.expansion.in_operator = true;
        value = read(pp).filter(|_| operand(pp, Kind::CloseParen).is_some());
        pp.expansion.in_operator = false;
    }
    if value.is_none() {
        pp.complain(
            codes::BAD_MACRO_ARGUMENTS,
            name.span,
            format!("{} needs its operand in parentheses", pp.quoted(name)),
        );
    }
    value
}

/// Takes the next token if it is of `kind`.
fn operand(pp: &mut Preprocessor, kind: Kind) -> Option<Token> {
    let token = next_expanded(pp);
    if token.kind != kind {
        put_back(pp, token);
        return None;
    }
    Some(token)
}

pub fn without_underscores(name: &str) -> &str {
    name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(name)
}

fn attribute(pp: &mut Preprocessor, builtin: Builtin) -> Option<u32> {
    let first = operand(pp, Kind::Name)?;
    let mut scoped = None;
    if operand(pp, Kind::Colon).is_some() {
        operand(pp, Kind::Colon)?;
        scoped = Some(operand(pp, Kind::Name)?);
    }
    let first = pp.unit.names.text(first.symbol);
    let is_known = |name: &str| (pp.options.has_attribute)(&pp.unit.target, without_underscores(name));
    Some(match (without_underscores(&first), scoped) {
        (scope, Some(name)) => {
            let name = pp.unit.names.text(name.symbol);
            ((scope == "gnu" || scope == "clang" && name == "musttail") && is_known(&name)).into()
        }
        (name, None) if let Some(version) = (pp.options.c_attribute_version)(name) => version,
        (name, None) => (builtin == Builtin::HasAttribute && is_known(name)).into(),
    })
}

fn file_name(pp: &Preprocessor, builtin: Builtin, token: Token) -> String {
    let sources = &pp.unit.sources;
    let name = match builtin {
        Builtin::BaseFile => pp.includes.main_file().map(|file| &*sources.file(file).name),
        _ => sources.locate(token.span).map(|location| location.file),
    };
    let name = name.unwrap_or_default();
    if builtin == Builtin::FileName {
        return name.rsplit('/').next().unwrap_or(name).into();
    }
    pp.options.prefix_maps.apply(name)
}

pub fn string_literal(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n"))
}

/// The local time now, or `epoch` in UTC.
fn date(builtin: Builtin, epoch: Option<i64>) -> String {
    let now = || SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_secs() as i64);
    let seconds = epoch.unwrap_or_else(now);
    let convert = if epoch.is_some() { libc::gmtime_r } else { libc::localtime_r };
    // SAFETY: `tm` is integers and a pointer, for which zero is valid, and both arguments outlive the call.
    #[expect(unsafe_code, reason = "only the C library knows the local time zone")]
    let time = unsafe {
        let mut time: libc::tm = std::mem::zeroed();
        convert(&seconds, &mut time);
        time
    };
    let month = &"JanFebMarAprMayJunJulAugSepOctNovDec"[time.tm_mon as usize * 3..][..3];
    let weekday = &"SunMonTueWedThuFriSat"[time.tm_wday as usize * 3..][..3];
    let (day, year) = (time.tm_mday, i64::from(time.tm_year) + 1900);
    let clock = format!("{:02}:{:02}:{:02}", time.tm_hour, time.tm_min, time.tm_sec);
    match builtin {
        Builtin::Date => format!("{month} {day:2} {year}"),
        Builtin::Time => clock,
        _ => format!("{weekday} {month} {day:2} {clock} {year}"),
    }
}
