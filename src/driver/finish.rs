//! Links the objects of a command, then writes the result or runs it.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::path::PathBuf;

use super::cli::Arguments;
use super::compile::Outcome;
use super::link_errors::Explainer;
use super::options::{Goal, Options};
use super::output::{Destination, Mode};
use super::plan::{LinkItem, Plan};
use super::report::{Failure, Messages, problem};
use super::{process, runtime};
use crate::diagnostics::codes;
use crate::link::{self, Input, Job, Product, Request, Runtime};
use crate::timing::Timer;

/// `outcomes` are those of the plan's jobs, which all succeeded.
pub fn link(
    arguments: &Arguments,
    options: &Options,
    plan: Plan,
    mut outcomes: Vec<Outcome>,
    messages: &mut Messages,
) -> Result<(), Failure> {
    let mut timer = Timer::start();
    let (mut inputs, mut sources) = (Vec::new(), BTreeMap::new());
    for item in plan.link_items {
        match item {
            LinkItem::Other(input) => inputs.push(input),
            LinkItem::Job(index) => {
                let Some(bytes) = outcomes[index].object.take() else { continue };
                let source = &plan.jobs[index].source;
                sources.insert(inputs.len(), source);
                inputs.push(Input::Object { source: source.name().display().to_string(), bytes });
            }
        }
    }
    let request = Request { options: &options.link, inputs: &inputs, output: &plan.output };
    let settled = options.runtime.clone().or_else(|| outcomes.into_iter().find_map(|outcome| outcome.needs_host));
    let reason = settled.unwrap_or_else(|| link::choose_runtime(&request));

    let builtin = if reason.runtime() == Runtime::Builtin { runtime::library(&options.target)? } else { Vec::new() };
    let verbose = arguments.information.verbose;
    if verbose {
        messages.inform(format_args!("runtime: {reason}"));
    }
    let job = Job { request: &request, runtime: reason.runtime(), builtin: &builtin, system: &options.system };
    let linked = link::link(&job, &mut Reporter { options, verbose, messages });
    let linked = match linked {
        Ok(linked) => linked,
        Err(error) => {
            Explainer::new(options, reason.runtime(), sources, messages).explain(error);
            return Ok(());
        }
    };
    timer.finished("link");

    let Some(bytes) = linked.filter(|_| !messages.failed()) else { return Ok(()) };
    if options.goal == Goal::Link {
        let mode = if options.link.product == Product::Relocatable { Mode::Data } else { Mode::Executable };
        Destination::named(&plan.output).write(&bytes, mode)?;
        timer.finished("write");
    }
    if options.time_report {
        messages.inform(format_args!("time for {}:{timer}", plan.output.display()));
    }
    if options.goal == Goal::Run {
        messages.finish();
        let name = plan.jobs.first().map_or(PathBuf::from("a.out"), |job| job.source.derived_name(""));
        return Err(process::become_program(&bytes, &name, &arguments.program_arguments));
    }
    Ok(())
}

struct Reporter<'a> {
    options: &'a Options,
    verbose: bool,
    messages: &'a mut Messages,
}

impl link::Observer for Reporter<'_> {
    fn starting(&mut self, choice: &dyn Display, command: &link::Command) {
        if self.verbose {
            // CMake learns the implicit libraries from a line that starts with the linker's name.
            self.messages.inform(format_args!("linker: {choice}\n ld {command}"));
        }
        self.messages.show();
    }

    fn warning(&mut self, text: String) {
        self.messages.warn(&self.options.lenient_warnings(), problem(codes::LINKER_WARNING, text));
    }

    fn printed(&mut self, output: &[u8], remarks: &[String]) {
        remarks.iter().for_each(|line| self.messages.inform(line));
        if let Err(error) = Destination::StandardOutput.write(output, Mode::Data) {
            self.messages.error(*error);
        }
    }
}
