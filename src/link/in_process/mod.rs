//! Links with libwild, on the calling thread and without temporary files.

pub mod faults;
mod files;
mod messages;
pub mod rule;

use std::fmt::Display;
use std::sync::{Arc, Mutex, PoisonError};

use super::command::{Style, Word};
use super::{Command, Error, Job, Linked, Observer, words};
use files::Files;

struct Outcome {
    linked: Linked,
    warnings: Vec<String>,
}

pub fn link(job: &Job, style: Style, reason: &dyn Display, observer: &mut dyn Observer) -> Result<Linked, Error> {
    let command = &Command::new(job, style)?;
    observer.starting(&format_args!("built in, because {reason}"), command);
    // Starting a pool would cost more than a small link does. The error only says that this was done before.
    let _ = rayon::ThreadPoolBuilder::new().num_threads(1).use_current_thread().build_global();

    let error = match run(command, &[]) {
        Ok(Outcome { linked, warnings }) => {
            // wild takes this option and does nothing.
            if !warnings.is_empty() && words::has_option(job.request.inputs, &["fatal-warnings"]) {
                return Err(Error::Refused(warnings));
            }
            warnings.into_iter().for_each(|text| observer.warning(text));
            return Ok(linked);
        }
        Err(message) => message,
    };
    let Some(first) = messages::undefined(command, &error) else { return Err(messages::classify(command, &error)) };
    // libwild returns one error but any number of warnings, so a second run finds the other symbols.
    let warnings = run(command, &["--warn-unresolved-symbols"]).map(|outcome| outcome.warnings).unwrap_or_default();
    let mut all = vec![first];
    all.extend(messages::all_undefined(command, warnings));
    all.sort_by(|a, b| (&a.user, &a.symbol).cmp(&(&b.user, &b.symbol)));
    all.dedup();
    Err(Error::Undefined(all))
}

fn run(command: &Command, extra: &[&str]) -> Result<Outcome, String> {
    let mut words = vec!["ld".to_owned(), "-o".to_owned(), command.request.output.to_string_lossy().into_owned()];
    let mut files = Files::default();
    for (index, word) in command.words.iter().enumerate() {
        words.push(match word {
            Word::Text(text) => match text.to_str() {
                Some(text) => text.to_owned(),
                None => return Err(format!("'{}' is not UTF-8", text.display())),
            },
            Word::Memory(file) => files.add(index, file.bytes),
        });
    }
    words.extend(extra.iter().map(|word| (*word).to_owned()));

    let warnings = Arc::new(Mutex::new(Vec::new()));
    let sink = Arc::clone(&warnings);
    let refused = |error: libwild::error::Error| error.to_string();
    let mut arguments = libwild::Args::new(|| words.iter()).map_err(refused)?;
    arguments.set_version(concat!("in ccomp ", env!("CARGO_PKG_VERSION")));
    arguments.on_warning(Box::new(move |warning| {
        sink.lock().unwrap_or_else(PoisonError::into_inner).push(warning.warning().to_owned());
    }));
    arguments.parse(|| words.iter()).map_err(refused)?;

    // The process ends soon after a link, so nothing is freed or unmapped.
    let linker = Box::leak(Box::new(libwild::Linker::with_file_system(files)));
    std::mem::forget(linker.run(&arguments).map_err(refused)?);
    let warnings = std::mem::take(&mut *warnings.lock().unwrap_or_else(PoisonError::into_inner));
    Ok(Outcome { linked: linker.file_system().take_output(), warnings })
}
