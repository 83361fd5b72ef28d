//! A command line in; files, messages and an exit status out.
//!
//! The words become [`Options`], which hold the options of every stage, and a [`Plan`] with one
//! job for each source. The jobs run in parallel. Their messages are shown in the order of the
//! command line, and if all succeeded and the goal is a program, their objects are linked from memory.

mod cli;
mod compile;
mod features;
mod finish;
mod format;
mod header_path;
mod link_errors;
mod link_options;
mod make_rule;
#[cfg(test)]
mod mutation;
mod options;
mod output;
mod plan;
mod probe;
mod process;
mod report;
mod runtime;
mod source;
mod stack;

use std::env;
use std::os::unix::ffi::OsStrExt;
use std::panic::{self, AssertUnwindSafe};

use crate::diagnostics::codes;
use crate::frontend::Cleanup;
use crate::jobs::{Jobserver, Pool};
use compile::Compiler;
use options::{Goal, Options};
use output::{Destination, Mode};
use plan::Plan;
use report::{Failure, Messages, Status, problem};

/// Carries out this process's command line as the `ccomp` command does, and ends the process.
/// It must be called before any file is opened.
pub fn run_command_line() -> ! {
    // SAFETY: no file is open yet, so a descriptor that MAKEFLAGS names can only be an inherited one.
    #[expect(unsafe_code, reason = "it takes over descriptors by number")]
    let jobserver = Jobserver::new(unsafe { jobserver::Client::from_env_ext(true) });
    process::record_panics();
    process::survive_file_size_limit();
    let work = || {
        let mut messages = Messages::default();
        match panic::catch_unwind(AssertUnwindSafe(|| run(&jobserver, &mut messages))) {
            Ok(Ok(())) => {}
            Ok(Err(error)) => messages.error(*error),
            Err(panic) => messages.error(process::describe_panic(&*panic)),
        }
        messages.finish();
        process::exit(messages.status)
    };
    stack::run_on_large_stack(work);
    // The thread returns only if it panicked while reporting.
    process::exit(Status::InternalError)
}

fn run(jobserver: &Jobserver, messages: &mut Messages) -> Result<(), Failure> {
    let refused = |_: &Failure| report::choose_form_of_refusal();
    let command_line = cli::parse(env::args_os().skip(1).collect()).inspect_err(refused)?;
    let (arguments, options) = (&command_line.arguments, Options::new(&command_line).inspect_err(refused)?);
    if let Some(answer) = probe::answer(arguments, &options) {
        return Destination::StandardOutput.write(&[answer.as_bytes(), b"\n"].concat(), Mode::Data);
    }
    if !arguments.program_arguments.is_empty() && options.goal != Goal::Run {
        return Err(problem(codes::CONFLICTING_OPTIONS, "the arguments after '--' need --run").into());
    }
    if arguments.information.verbose {
        messages.inform(format_args!("{}\nTarget: {}", probe::BANNER, options.system.names.multiarch));
        if command_line.ordered.is_empty() {
            return Ok(());
        }
        messages.inform(header_path::listing(&options.preprocess));
    }
    let pool = Pool::new(arguments.goal.jobs, jobserver);
    if arguments.formatting.format {
        return format::run(&command_line, &pool, messages);
    }
    let plan = Plan::new(&command_line, &options, messages)?;
    if messages.failed() {
        return Ok(());
    }
    if !plan.jobs.is_empty() && options.goal != Goal::Preprocess {
        for flag in &options.without_effect {
            let warning = problem(codes::OPTION_WITHOUT_EFFECT, format!("'{flag}' has no effect in ccomp"));
            messages.warn(&options.lenient_warnings(), warning);
        }
    }
    messages.show();

    let cleanup = if plan.jobs.len() > 1 { Cleanup::Free } else { Cleanup::Leak };
    let compiler = Compiler { arguments, options: &options, pool: &pool, cleanup };
    let mut outcomes = pool.map(&plan.jobs, |job| job.source.bytes.len() as u64, |job| compiler.run(job));
    for outcome in &mut outcomes {
        messages.append(std::mem::take(&mut outcome.messages));
        messages.show();
        if !outcome.standard_output.is_empty() {
            Destination::StandardOutput.write(&outcome.standard_output, Mode::Data)?;
        }
    }
    if messages.failed() || !options.goal.links() {
        return Ok(());
    }
    finish::link(arguments, &options, plan, outcomes, messages)
}
