//! GNU ld's messages are text. This recovers the facts from the kinds that users meet:
//!
//! ```text
//! ld: main.o: in function `main':
//! main.c:(.text+0x5): undefined reference to `absent'
//! ld: b.o:(.bss+0x0): multiple definition of `count'; a.o:(.bss+0x0): first defined here
//! ld: cannot find -lnonesuch: No such file or directory
//! ```

use std::path::Path;

use crate::link::command::MemoryFile;
use crate::link::{Duplicate, Error, Origin, Undefined};

/// What the files in the linker's messages are called by the user.
pub struct Names<'a> {
    program: &'a Path,
    /// The temporary file that stands for `output`.
    pub product: &'a Path,
    pub output: &'a Path,
    temporary: Vec<(String, MemoryFile<'a>)>,
}

impl<'a> Names<'a> {
    pub fn new(program: &'a Path, product: &'a Path, output: &'a Path) -> Self {
        Self { program, product, output, temporary: Vec::new() }
    }

    pub fn add(&mut self, path: &Path, file: MemoryFile<'a>) {
        self.temporary.push((path.display().to_string(), file));
    }

    fn for_user(&self, text: &str) -> String {
        let text = text.replace(&*self.product.to_string_lossy(), &self.output.to_string_lossy());
        self.temporary.iter().fold(text, |text, (path, file)| text.replace(path, file.name))
    }

    /// The linker starts most lines with its own name, perhaps with a folder.
    pub fn without_program<'t>(&self, line: &'t str) -> &'t str {
        let is_program = |word: &str| Path::new(word).file_name() == self.program.file_name();
        match line.split_once(':') {
            Some((first, rest)) if is_program(first) => rest.trim_start(),
            _ => line,
        }
    }

    /// The file that a place such as `b.o:b.c:(.text+0x0)` starts with.
    fn origin(&self, place: &str) -> Origin {
        let compiled = self.temporary.iter().find(|(path, _)| place.starts_with(path));
        match compiled.and_then(|(_, file)| file.input) {
            Some(index) => Origin::Compiled(index),
            None => Origin::File(self.for_user(first_part(place))),
        }
    }
}

fn first_part(place: &str) -> &str {
    place.split(':').next().unwrap_or(place)
}

/// Whether a place starts with an object or a library, where it might start with a source.
fn names_its_file(place: &str) -> bool {
    let file = first_part(place);
    file.ends_with(".o") || file.ends_with(')') || !place.contains(':')
}

/// Splits a line at the words `phrase` and the quoted name that follows them.
fn around<'t>(line: &'t str, phrase: &str) -> Option<(&'t str, &'t str, &'t str)> {
    let (before, rest) = line.split_once(phrase)?;
    let (name, after) = rest.strip_prefix(['`', '\''])?.split_once('\'')?;
    Some((before, name, after))
}

pub struct Report {
    pub error: Option<Error>,
    pub warnings: Vec<String>,
    pub other_lines: Vec<String>,
}

impl Report {
    pub fn read(text: &str, names: &Names) -> Self {
        let mut report = Self { error: None, warnings: Vec::new(), other_lines: Vec::new() };
        let (mut undefined, mut duplicates) = (Vec::new(), Vec::new());
        // A line names the object and the function once, for all the messages that follow.
        let mut context = None;
        for whole_line in text.lines() {
            let line = names.without_program(whole_line);
            let locate = |place| match context {
                Some((file, function)) if !names_its_file(place) => (names.origin(file), Some(function)),
                _ => (names.origin(place), None),
            };
            if let Some((file, function, ":")) = around(line, ": in function ") {
                context = Some((file, function));
            } else if let Some((place, warning)) = line.split_once("warning: ") {
                let place = match locate(place.trim_end_matches(": ")) {
                    (_, Some(function)) => format!("in '{function}': "),
                    _ => names.for_user(place),
                };
                report.warnings.push(place + &names.for_user(warning));
            } else if let (Some(note), Some(warning)) = (line.strip_prefix("NOTE: "), report.warnings.last_mut()) {
                *warning += &format!(" ({note})");
            } else if let Some((place, symbol, _)) =
                around(line, ": undefined reference to ").or_else(|| around(line, ": undefined reference to symbol "))
            {
                let (user, function) = locate(place);
                let symbol = symbol.split_once("@@").map_or(symbol, |(name, _version)| name).to_owned();
                undefined.push(Undefined { symbol, user, function: function.map(str::to_owned) });
            } else if let Some((place, symbol, rest)) = around(line, ": multiple definition of ")
                && let Some(first) = rest.strip_prefix("; ")
            {
                let definitions = [names.origin(first), locate(place).0];
                duplicates.push(Duplicate { symbol: symbol.to_owned(), definitions });
            } else if let Some(file) = line.strip_suffix(": plugin needed to handle lto object") {
                report.error = Some(Error::Lto(names.for_user(file)));
            } else if let Some(library) = line.strip_prefix("cannot find -l") {
                let name = library.rsplit_once(": ").map_or(library, |(name, _cause)| name);
                report.error.get_or_insert_with(|| Error::MissingLibrary(name.to_owned()));
            } else if !line.contains(": more undefined references to ") {
                report.other_lines.push(names.for_user(whole_line));
            }
        }
        // There is a message for each use, and one use in each file is enough.
        undefined.sort_by(|a, b| (&a.user, &a.symbol).cmp(&(&b.user, &b.symbol)));
        undefined.dedup_by(|a, b| (&a.user, &a.symbol) == (&b.user, &b.symbol));
        if report.error.is_none() && !duplicates.is_empty() {
            report.error = Some(Error::Duplicate(duplicates));
        } else if report.error.is_none() && !undefined.is_empty() {
            report.error = Some(Error::Undefined(undefined));
        }
        report
    }
}

/// Whether a warning says that a shared library needs another, which the linker did not find.
pub fn is_missing_dependency(warning: &str) -> bool {
    warning.contains(", needed by ") && warning.contains(", not found")
}

/// Whether a line refuses something that the linker in this process may well take.
#[cfg(feature = "linker")]
pub fn is_limit_of_gnu_ld(line: &str) -> bool {
    ["unrecognized option", "archive has no index"].iter().any(|phrase| line.contains(phrase))
}
