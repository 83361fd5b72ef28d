//! Chooses between the linker in this process and the system's.

use std::fmt::Display;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::{env, fs};

use super::command::Style;
use super::in_process::{self, faults, rule};
use super::{Error, Job, Linked, Observer, outside};

pub fn link(job: &Job, observer: &mut dyn Observer) -> Result<Linked, Error> {
    let program = &job.request.options.system_linker;
    let Err(obstacle) = rule::check(job) else {
        return match in_process::link(job, Style::InProcess, &"plain objects are linked into a program", observer) {
            // A mistake in the program has an error of its own, so this may be a limit of wild's.
            Err(Error::Other(_)) if is_installed(program) => {
                outside::link(job, program, &"the built-in linker failed", observer)
            }
            result => result,
        };
    };
    if !is_installed(program) {
        let reason = format_args!("there is no '{}', although {obstacle}", program.display());
        return link_beyond_the_rule(job, &reason, observer);
    }
    match outside::link(job, program, &obstacle, observer) {
        Err(Error::Refused(mut lines)) if lines.iter().any(|line| outside::is_limit_of_gnu_ld(line)) => {
            let reason = format_args!("'{}' does not know an option or cannot read an archive", program.display());
            link_beyond_the_rule(job, &reason, observer).map_err(|error| {
                if let Error::NeedsSystemLinker(fault) = error {
                    lines.push(fault);
                }
                Error::Refused(lines)
            })
        }
        result => result,
    }
}

/// The last resort, for which it is enough that the result is not known to be wrong.
fn link_beyond_the_rule(job: &Job, reason: &dyn Display, observer: &mut dyn Observer) -> Result<Linked, Error> {
    let shortcomings = faults::check(job)?;
    let linked = in_process::link(job, Style::InProcessKeepingAll, reason, observer).map_err(|error| match error {
        Error::Other(message) => Error::NeedsSystemLinker(format!("the built-in linker failed: {message}")),
        Error::Undefined(_) => faults::lto_member(job).unwrap_or(error),
        error => error,
    })?;
    shortcomings.iter().for_each(|shortcoming| observer.warning(shortcoming.to_string()));
    Ok(linked)
}

fn is_installed(program: &Path) -> bool {
    // This is where `execvp` looks when there is no PATH.
    let folders = env::var_os("PATH").unwrap_or_else(|| "/bin:/usr/bin".into());
    env::split_paths(&folders).any(|folder| {
        fs::metadata(folder.join(program)).is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o111 != 0)
    })
}
