//! Links with libwild, on the calling thread and without temporary files.

mod files;
mod messages;

use std::sync::{Arc, Mutex, PoisonError};

use super::command::Word;
use super::{Command, Error, Linked, outside};
use files::Files;

pub fn link(command: &Command) -> Result<Linked, Error> {
    // Starting a pool would cost more than a small link does. The error only says that this was done before.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global();

    let error = match run(command, &[]) {
        Ok(linked) => return Ok(linked),
        Err(Failure::Link(message)) => message,
        // The system's linker knows more options, and takes names that are not UTF-8.
        Err(Failure::Arguments(message)) => {
            return match outside::link(command, &command.request.options.system_linker) {
                Err(Error::NoLinker(..)) => Err(Error::Other(message)),
                result => result,
            };
        }
    };
    let Some(first) = messages::undefined(command, &error) else { return Err(messages::classify(command, &error)) };
    // libwild returns one error but any number of warnings, so a second run finds the other symbols.
    let warnings = run(command, &["--warn-unresolved-symbols"]).map(|linked| linked.warnings).unwrap_or_default();
    let mut all = vec![first];
    all.extend(messages::all_undefined(command, warnings));
    all.sort_by(|a, b| (&a.user, &a.symbol).cmp(&(&b.user, &b.symbol)));
    all.dedup();
    Err(Error::Undefined(all))
}

enum Failure {
    Arguments(String),
    Link(String),
}

fn run(command: &Command, extra: &[&str]) -> Result<Linked, Failure> {
    let mut words = vec!["ld".to_owned(), "-o".to_owned(), command.request.output.to_string_lossy().into_owned()];
    let mut files = Files::default();
    for (index, word) in command.words.iter().enumerate() {
        words.push(match word {
            Word::Text(text) => match text.to_str() {
                Some(text) => text.to_owned(),
                None => return Err(Failure::Arguments(format!("'{}' is not UTF-8", text.display()))),
            },
            Word::Memory(file) => files.add(index, file.bytes),
        });
    }
    words.extend(extra.iter().map(|word| (*word).to_owned()));

    let warnings = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&warnings);
    let refused = |error: libwild::error::Error| Failure::Arguments(error.to_string());
    let mut arguments = libwild::Args::new(|| words.iter()).map_err(refused)?;
    arguments.set_version(concat!("in ccomp ", env!("CARGO_PKG_VERSION")));
    arguments.on_warning(Box::new(move |warning| {
        sink.lock().unwrap_or_else(PoisonError::into_inner).push(warning.warning().to_owned());
    }));
    arguments.parse(|| words.iter()).map_err(refused)?;

    // The process ends soon after a link, so nothing is freed or unmapped.
    let linker = Box::leak(Box::new(libwild::Linker::with_file_system(files)));
    std::mem::forget(linker.run(&arguments).map_err(|error| Failure::Link(error.to_string()))?);
    let warnings = std::mem::take(&mut *warnings.lock().unwrap_or_else(PoisonError::into_inner));
    Ok(Linked { bytes: linker.file_system().take_output(), warnings })
}
