//! Between gcc's spelling of options and clap's.

use std::collections::VecDeque;
use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;

use clap::{Arg, Command};

use super::definition::TWO_DASHES;
use crate::diagnostics::codes;
use crate::driver::report::{Failure, problem, unknown_option, unsupported_option};
use crate::link;

/// gcc's options that ccomp knows and cannot honour, with what each would do.
const REFUSED: &[(&str, &str)] = &[
    ("-C", "keep comments when preprocessing"),
    ("-CC", "keep comments when preprocessing"),
    ("-MG", "list headers that do not exist yet"),
    ("-imacros", "take only the macros of a file"),
    ("-undef", "leave out its predefined macros"),
    ("-trigraphs", "read trigraphs in a GNU dialect"),
    ("-traditional", "preprocess as before ISO C"),
    ("-traditional-cpp", "preprocess as before ISO C"),
    ("-save-temps", "write intermediate files"),
    ("-p", "instrument for profiling"),
    ("-pg", "instrument for profiling"),
    ("-coverage", "instrument for coverage"),
    ("--coverage", "instrument for coverage"),
];

/// Short options whose value is never the next word.
const ALWAYS_JOINED: &[u8] = b"fgmOW";

/// Gives each long option as `--name` or `--name=value`, and each short one apart from its value.
pub fn for_clap(command: &Command, words: Vec<OsString>) -> Result<Vec<OsString>, Failure> {
    let mut speller = Speller { command, rest: words.into(), out: Vec::new() };
    while let Some(word) = speller.rest.pop_front() {
        match word.as_bytes() {
            b"--" => speller.out.extend([word].into_iter().chain(speller.rest.drain(..))),
            [b'-', _, ..] => speller.option(&word)?,
            _ => speller.out.push(word),
        }
    }
    Ok(speller.out)
}

/// Replaces the first dash of gcc's long options in clap's `text` with `padding`.
pub fn for_users(command: &Command, text: &str, padding: &str) -> String {
    let mut pieces = text.split("--");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |text, piece| {
        let name = piece.split(|c: char| !c.is_ascii_alphanumeric() && c != '-').next();
        let has_one_dash = one_dash_options(command).any(|long| Some(long) == name);
        format!("{text}{}-{piece}", if has_one_dash { padding } else { "-" })
    })
}

pub fn one_dash_options(command: &Command) -> impl Iterator<Item = &str> {
    long_options(command).map(|(long, _)| long).filter(|long| !TWO_DASHES.contains(long))
}

fn long_options(command: &Command) -> impl Iterator<Item = (&str, &Arg)> {
    command.get_arguments().filter_map(|option| Some((option.get_long()?, option)))
}

fn takes_value(option: &Arg) -> bool {
    option.get_action().takes_values()
}

fn comma_separated(list: &[u8]) -> impl Iterator<Item = &OsStr> {
    list.split(|&byte| byte == b',').filter(|part| !part.is_empty()).map(OsStr::from_bytes)
}

struct Speller<'a> {
    command: &'a Command,
    rest: VecDeque<OsString>,
    out: Vec<OsString>,
}

impl Speller<'_> {
    fn option(&mut self, word: &OsStr) -> Result<(), Failure> {
        if let Some((name, action)) = REFUSED.iter().find(|(name, _)| word == *name) {
            return Err(unsupported_option(name, action));
        }
        if self.for_another_tool(word)? || self.long(word)? || self.short(word)? {
            return Ok(());
        }
        let spelt = |long| format!("{}{long}", if TWO_DASHES.contains(&long) { "--" } else { "-" });
        Err(unknown_option(&word.to_string_lossy(), long_options(self.command).map(|(long, _)| spelt(long))))
    }

    fn value_after(&mut self, word: &OsStr) -> Result<OsString, Failure> {
        let missing = || problem(codes::BAD_OPTION_VALUE, format!("'{}' needs a value", word.display())).into();
        self.rest.pop_front().ok_or_else(missing)
    }

    fn push_long(&mut self, name: &str, value: &OsStr) {
        self.out.push(OsString::from_iter(["--".as_ref(), name.as_ref(), "=".as_ref(), value]));
    }

    fn for_another_tool(&mut self, word: &OsStr) -> Result<bool, Failure> {
        match word.as_bytes() {
            [b'-', b'W', b'l', b',', list @ ..] => {
                let mut is_value = false;
                for part in list.split(|&byte| byte == b',').map(OsStr::from_bytes) {
                    // An empty word can be an option's value. Elsewhere it comes of a stray comma.
                    if is_value || !part.is_empty() {
                        self.push_long("Xlinker", part);
                    }
                    is_value = !is_value && link::awaiting_value(part).is_some();
                }
            }
            [b'-', b'W', b'a', b',', list @ ..] => {
                comma_separated(list).for_each(|part| self.push_long("Xassembler", part));
            }
            [b'-', b'W', b'p', b',', list @ ..] => {
                // The preprocessor's own -MD and -MMD take the file as their value.
                let with_file =
                    |part| [part].into_iter().chain((part == "-MD" || part == "-MMD").then_some("-MF".as_ref()));
                let parts: Vec<&OsStr> = comma_separated(list).flat_map(with_file).collect();
                parts.into_iter().rev().for_each(|part| self.rest.push_front(part.to_owned()));
            }
            // The next word is then read as an option of ccomp's own.
            b"-Xpreprocessor" => {}
            b"-e" | b"-T" | b"-u" | b"-z" => {
                let value = self.value_after(word)?;
                self.push_long("Xlinker", word);
                self.push_long("Xlinker", &value);
            }
            [b'-', b'T' | b'z', ..] | b"-export-dynamic" => self.push_long("Xlinker", word),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn long(&mut self, word: &OsStr) -> Result<bool, Failure> {
        let (two_dashes, body) = match &word.as_bytes()[1..] {
            [b'-', body @ ..] => (true, body),
            body => (false, body),
        };
        for (name, option) in long_options(self.command) {
            let Some(tail) = body.strip_prefix(name.as_bytes()) else { continue };
            let separate = takes_value(option) && !option.is_require_equals_set();
            match tail {
                _ if !two_dashes && TWO_DASHES.contains(&name) => continue,
                [] if separate => {
                    let value = self.value_after(word)?;
                    self.push_long(name, &value);
                }
                [] => self.out.push(format!("--{name}").into()),
                [b'=', value @ ..] if takes_value(option) => self.push_long(name, OsStr::from_bytes(value)),
                [first, ..] if separate && !two_dashes && *first != b'-' => {
                    self.push_long(name, OsStr::from_bytes(tail))
                }
                _ => continue,
            }
            return Ok(true);
        }
        Ok(false)
    }

    fn short(&mut self, word: &OsStr) -> Result<bool, Failure> {
        let (flag, joined) = word.as_bytes().split_at(2);
        let letter = Some(char::from(flag[1]));
        let value = match self.command.get_arguments().find(|option| option.get_short() == letter).map(takes_value) {
            Some(true) if joined.is_empty() && !ALWAYS_JOINED.contains(&flag[1]) => Some(self.value_after(word)?),
            Some(true) => Some(OsStr::from_bytes(joined).to_owned()),
            Some(false) if joined.is_empty() => None,
            _ => return Ok(false),
        };
        self.out.push(OsStr::from_bytes(flag).to_owned());
        self.out.extend(value);
        Ok(true)
    }
}
