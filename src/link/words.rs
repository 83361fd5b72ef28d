//! The little that ccomp must know of the options that it passes on to the linker.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use super::Input;

/// GNU ld's options that take the next word as their value, when none is joined to them.
const TAKE_A_VALUE: &str = "A F G I L Map O P R T Tbss Tdata Tldata-segment Trodata-segment Ttext Ttext-segment Y \
    architecture audit auxiliary b dT default-script defsym depaudit dependency-file dynamic-linker dynamic-list e \
    entry exclude-libs export-dynamic-symbol export-dynamic-symbol-list f filter fini format h hash-style init \
    just-symbols l library library-path m o oformat out-implib output plugin plugin-opt require-defined \
    retain-symbols-file rpath rpath-link script section-start soname sort-section trace-symbol u undefined \
    unresolved-symbols version-script wrap y z";

/// An option's name, without its one or two dashes, and the value that follows its `=`.
fn split(word: &OsStr) -> Option<(&str, Option<&OsStr>)> {
    let body = word.as_bytes().strip_prefix(b"-")?;
    let mut parts = body.strip_prefix(b"-").unwrap_or(body).splitn(2, |&byte| byte == b'=');
    Some((str::from_utf8(parts.next()?).ok()?, parts.next().map(OsStr::from_bytes)))
}

/// The name of the option that `word` is, if its value is the next word.
pub fn awaiting_value(word: &OsStr) -> Option<&str> {
    let (name, None) = split(word)? else { return None };
    TAKE_A_VALUE.split(' ').any(|known| known == name).then_some(name)
}

/// The name and value of each option among the inputs.
pub fn options(inputs: &[Input]) -> impl Iterator<Item = (&str, Option<&OsStr>)> {
    let mut words = inputs.iter().filter_map(|input| match input {
        Input::Argument(word) => Some(word.as_os_str()),
        _ => None,
    });
    std::iter::from_fn(move || {
        loop {
            let word = words.next()?;
            if let Some(name) = awaiting_value(word) {
                return Some((name, words.next()));
            }
            if let Some(option) = split(word) {
                return Some(option);
            }
        }
    })
}

/// The values that the option `name` is given.
pub fn values<'a>(inputs: &'a [Input], name: &str) -> impl Iterator<Item = &'a OsStr> {
    options(inputs).filter_map(move |(found, value)| value.filter(|_| found == name))
}

pub fn has_option(inputs: &[Input], names: &[&str]) -> bool {
    options(inputs).any(|(name, _)| names.contains(&name))
}
