//! Turns the inputs into jobs and settles every output's name, so that nothing is written before
//! all of it is known to be sound.

use std::fs;
use std::path::{Path, PathBuf};

use super::cli::{Arguments, CommandLine, Ordered};
use super::make_rule::Rule;
use super::options::{Goal, Options};
use super::output::Destination;
use super::report::{Failure, Messages, problem, unreadable, unsupported_option};
use super::source::{Language, Source};
use crate::diagnostics::codes;
use crate::link;

pub struct Job {
    pub source: Source,
    /// `None` if the result is linked or there is none.
    pub destination: Option<Destination>,
    pub rule: Option<Rule>,
}

pub enum LinkItem {
    /// The object of the job with this index.
    Job(usize),
    Other(link::Input),
}

pub struct Plan {
    pub jobs: Vec<Job>,
    pub link_items: Vec<LinkItem>,
    /// Where a linked result goes.
    pub output: PathBuf,
}

impl Plan {
    /// Every unusable input is reported in `messages`, and not only the first.
    pub fn new(command_line: &CommandLine, options: &Options, messages: &mut Messages) -> Result<Self, Failure> {
        let arguments = &command_line.arguments;
        let output = arguments.goal.output.clone().unwrap_or_else(|| "a.out".into());
        let mut plan = Self { jobs: Vec::new(), link_items: Vec::new(), output };
        let mut language = None;
        let mut input_files = Vec::new();
        for item in &command_line.ordered {
            match item {
                Ordered::Language(name) => language = Language::named(name)?,
                Ordered::Library(name) => plan.link_items.push(LinkItem::Other(link::Input::Library(name.clone()))),
                Ordered::LinkerArgument(word) => {
                    plan.link_items.push(LinkItem::Other(link::Input::Argument(word.clone())));
                }
                Ordered::File(path) => {
                    let option = plan.option_awaiting_value();
                    // A library's own name is often that of the output, and is not read.
                    if !matches!(option, Some("soname" | "h")) {
                        input_files.push(Path::new(path));
                    }
                    // In `-Wl,-rpath lib`, the last word need not name a file.
                    if option.is_some() && language.is_none() && matches!(Language::of(path.as_ref()), Ok(None)) {
                        plan.link_items.push(LinkItem::Other(link::Input::Argument(path.clone())));
                        continue;
                    }
                    if let Err(error) = plan.add_file(path.into(), language, arguments, options, messages) {
                        messages.error(*error);
                    }
                }
                Ordered::Define(_) | Ordered::Undefine(_) => {}
            }
        }
        if arguments.files.is_empty() && (plan.link_items.is_empty() || !options.goal.links()) {
            return Err(problem(codes::NO_INPUT, "no input files").help("try 'ccomp main.c -o main'").into());
        }
        plan.check_outputs(arguments, &input_files, options.goal)?;
        Ok(plan)
    }

    /// The linker's option that came last, if the next word is its value.
    fn option_awaiting_value(&self) -> Option<&str> {
        match self.link_items.last()? {
            LinkItem::Other(link::Input::Argument(word)) => link::awaiting_value(word),
            _ => None,
        }
    }

    fn add_file(
        &mut self,
        path: PathBuf,
        forced: Option<Language>,
        arguments: &Arguments,
        options: &Options,
        messages: &mut Messages,
    ) -> Result<(), Failure> {
        let language = if forced.is_some() { forced } else { Language::of(&path)? };
        let goal = options.goal;
        // With -E, an unknown name such as /dev/null is C.
        let language = language.or((goal == Goal::Preprocess && !is_linker_file(&path)).then_some(Language::C));
        let Some(language) = language else {
            check_linker_file(&path, goal)?;
            if !goal.links() {
                let message = format!("'{}' is for the linker, and nothing is linked", path.display());
                messages.warn(&options.warnings, problem(codes::UNUSED_INPUT, message));
            }
            self.link_items.push(LinkItem::Other(link::Input::File(path)));
            return Ok(());
        };
        let output = arguments.goal.output.as_deref();
        let is_alone = arguments.files.len() == 1;
        if language == Language::Header && (matches!(goal, Goal::Assembly | Goal::Objects) || goal.links() && is_alone)
        {
            return Err(unsupported_option(&path.to_string_lossy(), "precompile headers"));
        }
        let source = Source::read(path, language)?;
        let named_or_derived =
            |extension| output.map_or_else(|| Destination::File(source.derived_name(extension)), Destination::named);
        let destination = match goal {
            Goal::Preprocess | Goal::View(_) | Goal::Ir => {
                Some(output.map_or(Destination::StandardOutput, Destination::named))
            }
            Goal::Assembly if language == Language::Assembly => None,
            Goal::Assembly => Some(named_or_derived("s")),
            Goal::Objects => Some(named_or_derived("o")),
            Goal::Check | Goal::Link | Goal::Run => None,
        };
        let rule = Rule::new(arguments, goal, &source);
        self.link_items.push(LinkItem::Job(self.jobs.len()));
        self.jobs.push(Job { source, destination, rule });
        Ok(())
    }

    fn check_outputs(&self, arguments: &Arguments, input_files: &[&Path], goal: Goal) -> Result<(), Failure> {
        if arguments.goal.output.is_some() && self.jobs.iter().filter(|job| job.destination.is_some()).count() > 1 {
            let message = "'-o' names one file, but each of several sources makes its own";
            return Err(problem(codes::CONFLICTING_OPTIONS, message).into());
        }
        let linked = (goal == Goal::Link).then(|| Destination::named(&self.output));
        let of_jobs =
            self.jobs.iter().flat_map(|job| job.destination.iter().chain(job.rule.as_ref().map(Rule::destination)));
        for destination in of_jobs.chain(&linked) {
            destination.must_differ_from(input_files.iter().copied())?;
        }
        // `ccomp -o main.c util.c` is a slip that would cost a source.
        let is_source = matches!(Language::of(&self.output), Ok(Some(Language::C | Language::Header)));
        if !matches!(goal, Goal::Preprocess | Goal::Check) && is_source && holds_text(&self.output) {
            let message = format!("the output would overwrite the source file '{}'", self.output.display());
            return Err(problem(codes::OUTPUT_IS_INPUT, message)
                .help("the name after '-o' is the file to make")
                .into());
        }
        Ok(())
    }
}

fn is_linker_file(path: &Path) -> bool {
    path.extension().is_some_and(|extension| ["o", "a", "so"].iter().any(|known| extension == *known))
}

fn holds_text(path: &Path) -> bool {
    path.is_file() && Source::read(path.to_owned(), Language::C).is_ok_and(|source| !source.bytes.is_empty())
}

fn check_linker_file(path: &Path, goal: Goal) -> Result<(), Failure> {
    let error = match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => std::io::ErrorKind::IsADirectory.into(),
        Ok(_) => return Ok(()),
        Err(error) => error,
    };
    let mut failure = unreadable(path, &error);
    if path.with_added_extension("c").is_file() {
        failure.helps.push(format!("did you mean '{}.c'?", path.display()));
    } else if goal == Goal::Run {
        failure.helps.push("arguments for the program go after '--'".to_owned());
    }
    Err(failure)
}
