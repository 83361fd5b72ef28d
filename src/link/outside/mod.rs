//! Runs another linker with the arguments that gcc would give it.
//!
//! Where gcc's link succeeds, its result stands. But ccomp also lets a library come before its user, so a link that
//! leaves names undefined is tried again with all its inputs in one group.

mod invocation;
mod messages;

use std::fmt::Display;
use std::path::Path;

#[cfg(feature = "linker")]
pub use messages::is_limit_of_gnu_ld;

use super::command::Style;
use super::{Command, Error, Input, Job, Linked, Observer, Product, words};

pub fn link(job: &Job, program: &Path, reason: &dyn Display, observer: &mut dyn Observer) -> Result<Linked, Error> {
    let mut run = |command: &Command, reason: &dyn Display| {
        observer.starting(&format_args!("{}, because {reason}", program.display()), command);
        invocation::run(command, program)
    };
    let inputs = job.request.inputs;
    // Only a program fails for an undefined name, and so gets a second try. Some linkers cannot nest groups.
    let is_grouped = job.request.options.product != Product::Executable
        && has_early_library(inputs)
        && !words::has_option(inputs, &["start-group", "("]);
    let mut outcome = run(&Command::new(job, if is_grouped { Style::Grouped } else { Style::Gcc })?, reason)?;

    let may_have_libraries = !inputs.iter().all(is_object);
    if matches!(outcome.result, Err(Error::Undefined(_))) && may_have_libraries && !is_grouped {
        let mut command = Command::new(job, Style::Grouped)?;
        // What a library takes from another that is not at hand can only be checked when the program starts.
        if outcome.warnings.iter().any(|warning| messages::is_missing_dependency(warning)) {
            command.push("--allow-shlib-undefined");
        }
        let second = run(&command, &"a library that came earlier may define what is still undefined")?;
        if matches!(second.result, Ok(_) | Err(Error::Undefined(_))) {
            outcome = second;
        }
    }
    observer.printed(&outcome.output, &outcome.remarks);
    outcome.warnings.into_iter().for_each(|text| observer.warning(text));
    outcome.result
}

fn is_object(input: &Input) -> bool {
    match input {
        Input::Object { .. } => true,
        Input::File(path) => path.extension().is_some_and(|extension| extension == "o"),
        Input::Library(_) | Input::Argument(_) => false,
    }
}

/// Whether a library comes before some other file, which may use it.
fn has_early_library(inputs: &[Input]) -> bool {
    let files = inputs.iter().filter(|input| !matches!(input, Input::Argument(_)));
    files.rev().skip(1).any(|input| !is_object(input))
}
