//! Words of the command line in, [`Arguments`] out.
//!
//! clap defines and parses the options. It knows nothing of gcc's long options with one dash, so
//! [`spelling`] first rewrites each word into clap's form, and the help is rewritten back.

mod definition;
mod manual;
mod response_file;
mod spelling;

use std::ffi::OsString;

use clap::{ArgMatches, CommandFactory, FromArgMatches};

pub use definition::{Arguments, RuntimeName};
pub use manual::{completions, help, man_page};

use super::report::{Failure, problem};
use crate::diagnostics::codes;

/// An option whose position among the others matters.
pub enum Ordered {
    File(OsString),
    Language(OsString),
    Library(OsString),
    LinkerArgument(OsString),
    Define(OsString),
    Undefine(OsString),
}

pub struct CommandLine {
    pub arguments: Arguments,
    pub ordered: Vec<Ordered>,
}

/// `words` does not include the program's name.
pub fn parse(words: Vec<OsString>) -> Result<CommandLine, Failure> {
    let command = Arguments::command();
    let words = spelling::for_clap(&command, response_file::expand(words)?)?;
    let matches = command.try_get_matches_from(words).map_err(refusal)?;
    Ok(CommandLine { ordered: ordered(&matches), arguments: Arguments::from_arg_matches(&matches).map_err(refusal)? })
}

fn ordered(matches: &ArgMatches) -> Vec<Ordered> {
    let mut all = Vec::new();
    let mut add = |id, make: fn(OsString) -> Ordered| {
        let values = matches.get_raw(id).into_iter().flatten().map(|value| make(value.to_owned()));
        all.extend(matches.indices_of(id).into_iter().flatten().zip(values));
    };
    add("files", Ordered::File);
    add("languages", Ordered::Language);
    add("libraries", Ordered::Library);
    add("linker_arguments", Ordered::LinkerArgument);
    add("defines", Ordered::Define);
    add("undefines", Ordered::Undefine);
    all.sort_by_key(|(index, _)| *index);
    all.into_iter().map(|(_, item)| item).collect()
}

/// Keeps the first paragraph of clap's message, on one line.
fn refusal(error: clap::Error) -> Failure {
    let text = spelling::for_users(&Arguments::command(), &error.to_string(), "");
    let paragraph = text.trim_start_matches("error: ").split("\n\n").next().unwrap_or_default();
    let conflict = error.kind() == clap::error::ErrorKind::ArgumentConflict;
    let code = if conflict { codes::CONFLICTING_OPTIONS } else { codes::BAD_OPTION_VALUE };
    problem(code, paragraph.split_whitespace().collect::<Vec<_>>().join(" ")).into()
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_definition_is_consistent() {
        <super::Arguments as clap::CommandFactory>::command().debug_assert();
    }
}
