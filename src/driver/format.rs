//! `--format`: prints, replaces or checks each file. One that cannot be formatted does not hold up the others.

use std::path::{Path, PathBuf};

use super::cli::{Arguments, CommandLine, Ordered};
use super::output::{Destination, Mode, rewrite};
use super::report::{Failure, Messages, problem};
use super::source::{Language, Source};
use crate::diagnostics::{Diagnostic, Diagnostics, codes};
use crate::format;
use crate::jobs::Pool;
use crate::source::{Interner, SourceMap};

pub fn run(command_line: &CommandLine, pool: &Pool, messages: &mut Messages) -> Result<(), Failure> {
    let arguments = &command_line.arguments;
    let destination = arguments.goal.output.as_deref().map_or(Destination::StandardOutput, Destination::named);
    match arguments.files.len() {
        0 => return Err(problem(codes::NO_INPUT, "no input files").help("try 'ccomp --format main.c'").into()),
        2.. if destination != Destination::StandardOutput => {
            return Err(
                problem(codes::CONFLICTING_OPTIONS, "'-o' names one file, but there are several sources").into()
            );
        }
        _ => destination.must_differ_from(arguments.files.iter().map(Path::new)).map_err(|error| {
            Box::new(error.help("to replace a file with its formatted text, use --write in place of -o"))
        })?,
    }
    let (mut sources, mut language) = (Vec::new(), None);
    for item in &command_line.ordered {
        match item {
            Ordered::Language(name) => language = Language::named(name)?,
            Ordered::File(path) => match read(path.into(), language, arguments) {
                Ok(source) => sources.push(source),
                Err(error) => messages.error(*error),
            },
            _ => {}
        }
    }
    for (own, text) in pool.map(&sources, |source| source.bytes.len() as u64, |source| handle(source, arguments)) {
        messages.append(own);
        messages.show();
        text.map_or(Ok(()), |text| destination.write(&text, Mode::Data))?;
    }
    Ok(())
}

fn read(path: PathBuf, forced: Option<Language>, arguments: &Arguments) -> Result<Source, Failure> {
    if arguments.formatting.write && path == Path::new("-") {
        return Err(problem(codes::CONFLICTING_OPTIONS, "--write cannot replace standard input").into());
    }
    match if forced.is_some() { forced } else { Language::of(&path)? } {
        Some(language @ (Language::C | Language::Header | Language::Preprocessed)) => Source::read(path, language),
        _ => {
            let message = format!("'{}' is not named as C source, so it is not formatted", path.display());
            Err(problem(codes::INPUT_IS_NOT_C, message).help("if it is C, put '-x c' before it").into())
        }
    }
}

/// Gives the text to print, if that is what is asked for.
fn handle(source: &Source, arguments: &Arguments) -> (Messages, Option<Vec<u8>>) {
    let (asked, mut sources) = (&arguments.formatting, SourceMap::default());
    let outcome = format::format(&source.name().to_string_lossy(), source.bytes, &mut sources).and_then(|formatted| {
        match formatted.first_change {
            _ if !asked.write && !asked.check => Ok(Some(formatted.bytes)),
            None => Ok(None),
            Some(_) if asked.write => rewrite(&source.path, &formatted.bytes).map(|()| None),
            Some(span) => Err(Diagnostic::new(codes::NOT_FORMATTED, span, "this file is not formatted")
                .label(span, "the first change would be here")
                .help("replace --check with --write to format it")
                .into()),
        }
    });
    let (mut messages, mut diagnostics) = (Messages::default(), Diagnostics::default());
    let text = outcome.unwrap_or_else(|error| {
        diagnostics.report(&sources, *error);
        None
    });
    messages.add(&diagnostics, &sources, &Interner::default());
    (messages, text)
}
