//! libwild's errors are text. This recovers the facts from the kinds that users meet.

use super::files::{MEMORY_PREFIX, MEMORY_SUFFIX, memory_path};
use crate::link::command::{MemoryFile, Word};
use crate::link::{Command, Duplicate, Error, Origin, Undefined, symbols};

/// Reads "Undefined symbol NAME, referenced by", whose last line is the file.
pub fn undefined(command: &Command, message: &str) -> Option<Undefined> {
    let (symbol, place) = message.split_once("Undefined symbol ")?.1.split_once(", referenced by")?;
    let user = origin(command, place.trim_end().lines().last()?.trim());
    let function = match &user {
        Origin::File(path) => symbols::function_using(path.as_ref(), symbol),
        Origin::Compiled(_) => None,
    };
    Some(Undefined { symbol: symbol.to_owned(), user, function })
}

/// There is a warning for each use, and one use in each file is enough.
pub fn all_undefined(command: &Command, mut warnings: Vec<String>) -> Vec<Undefined> {
    warnings.sort();
    warnings.dedup();
    warnings.iter().filter_map(|warning| undefined(command, warning)).collect()
}

pub fn classify(command: &Command, message: &str) -> Error {
    if let Some((_, list)) = message.split_once("Duplicate symbols detected: ") {
        let duplicates: Option<Vec<_>> = list.trim_end().lines().map(|line| duplicate(command, line)).collect();
        if let Some(duplicates) = duplicates {
            return Error::Duplicate(duplicates);
        }
    }
    if let Some((name, _)) = message.split_once("Couldn't find library `").and_then(|(_, rest)| rest.split_once('`')) {
        return Error::MissingLibrary(name.to_owned());
    }
    // Any file that is not an object or an archive is tried as a script.
    let mut text =
        match message.split_once("Failed to parse linker script `").and_then(|(_, rest)| rest.split_once('`')) {
            Some((file, rest)) => {
                let reason = rest.lines().next().unwrap_or_default();
                format!("'{file}' is not an object, a library or a valid linker script{reason}")
            }
            None => message.split_whitespace().collect::<Vec<_>>().join(" "),
        };
    for (position, word) in command.words.iter().enumerate() {
        if let Word::Memory(file) = word {
            text = text.replace(&memory_path(position), file.name);
        }
    }
    Error::Other(text)
}

/// Reads "NAME, defined in FILE and FILE".
fn duplicate(command: &Command, line: &str) -> Option<Duplicate> {
    let (symbol, files) = line.split_once(", defined in ")?;
    let (first, second) = files.split_once(" and ")?;
    Some(Duplicate { symbol: symbol.trim().to_owned(), definitions: [first, second].map(|file| origin(command, file)) })
}

fn origin(command: &Command, file: &str) -> Origin {
    match memory_file(command, file) {
        Some(MemoryFile { input: Some(index), .. }) => Origin::Compiled(index),
        Some(runtime) => Origin::File(runtime.name.to_owned()),
        None => Origin::File(match file.split_once(" @ ") {
            Some((archive, member)) => format!("{archive}({member})"),
            None => file.to_owned(),
        }),
    }
}

fn memory_file<'a>(command: &Command<'a>, name: &str) -> Option<MemoryFile<'a>> {
    let (position, _) = name.strip_prefix(MEMORY_PREFIX)?.split_once(MEMORY_SUFFIX)?;
    match command.words.get(position.parse::<usize>().ok()?)? {
        Word::Memory(file) => Some(*file),
        Word::Text(_) => None,
    }
}
