//! Takes one source through the stages, as far as the goal asks.

use std::mem::ManuallyDrop;
use std::os::unix::fs::MetadataExt;
use std::panic::{self, AssertUnwindSafe};

use super::cli::Arguments;
use super::output::{Destination, Mode};
use super::plan::Job;
use super::report::{Failure, Messages, problem};
use super::schedule::Workers;
use super::settings::{Goal, Settings};
use super::source::{Language, Source};
use super::timing::Timer;
use super::{assemble, process};
use crate::compilation::Compilation;
use crate::diagnostics::{Diagnostic, codes};
use crate::link::Reason;
use crate::preprocess::{self, Dependency, LineMarkers, Preprocessor};
use crate::sema::program::{Definition, ExprKind, Global, GlobalId, Program};
use crate::sema::types::Repr;
use crate::source::{Span, Symbol};
use crate::target::FloatFormat;
use crate::view::{self, Style, View};
use crate::{emit, sema, syntax};

pub struct Compiler<'a> {
    pub arguments: &'a Arguments,
    pub settings: &'a Settings,
    pub workers: &'a Workers,
    /// With one source the process ends soon after it, and freeing its trees would be wasted time.
    pub frees_memory: bool,
}

#[derive(Default)]
pub struct Outcome {
    pub messages: Messages,
    /// Held back so that the text of parallel jobs comes out in order.
    pub standard_output: Vec<u8>,
    /// To be linked.
    pub object: Option<Vec<u8>>,
    /// What in this source rules out the builtin runtime.
    pub needs_host: Option<Reason>,
}

/// What the stages leave behind, besides their result.
struct Work {
    unit: Compilation,
    dependencies: Vec<Dependency>,
    timer: Timer,
}

impl Work {
    fn new(settings: &Settings) -> Self {
        let mut unit = Compilation::new(settings.target.clone(), settings.dialect, settings.warnings.clone());
        unit.prefix_maps = settings.preprocess.prefix_maps.clone();
        Self { unit, dependencies: Vec::new(), timer: Timer::start() }
    }

    fn preprocess<T>(&mut self, settings: &Settings, source: &Source, read: impl FnOnce(&mut Preprocessor) -> T) -> T {
        let language = match source.language {
            Language::C | Language::Header => preprocess::Language::C,
            Language::Preprocessed | Language::Assembly => preprocess::Language::Preprocessed,
            Language::AssemblyWithMacros => preprocess::Language::Assembly,
        };
        let options = preprocess::Options { language, ..settings.preprocess.clone() };
        let mut preprocessor = Preprocessor::new(&mut self.unit, &options, source.name(), source.bytes.clone());
        let result = panic::catch_unwind(AssertUnwindSafe(|| read(&mut preprocessor))).unwrap_or_else(|panic| {
            preprocessor.unit.reached = preprocessor.reached();
            panic::resume_unwind(panic)
        });
        self.dependencies = preprocessor.into_dependencies();
        result
    }

    /// `None` if an error, such as a missing header, left too little of the source to check.
    fn analyse(&mut self, settings: &Settings, source: &Source, frees_memory: bool) -> Option<Program> {
        let (tree, halted) = self.preprocess(settings, source, |input| (syntax::parse(input), input.is_halted()));
        self.timer.finished("preprocess and parse");
        let program = (!halted).then(|| sema::check(&tree, &mut self.unit));
        // A large tree is freed regardless, so that code generation can reuse its memory.
        discard(tree, frees_memory || source.bytes.len() > 1 << 20);
        self.timer.finished("check");
        program
    }

    /// `None` if the source has errors.
    fn show(&mut self, settings: &Settings, source: &Source, view: View) -> Option<String> {
        let nodes = match view {
            View::Tokens => self.preprocess(settings, source, |input| view::tokens(input, settings.view)),
            View::Tree | View::Symbols => {
                let tree = self.preprocess(settings, source, syntax::parse);
                let (program, outline) = sema::check_with_outline(&tree, &mut self.unit);
                match view {
                    _ if self.unit.diagnostics.has_errors() => return None,
                    View::Symbols => view::symbols(&outline, &program, &self.unit, settings.view),
                    _ => view::tree(&program, &self.unit, settings.view),
                }
            }
        };
        Some(view::render(view, &nodes, &source.name().to_string_lossy(), &self.unit.sources, settings.view.style))
    }
}

fn discard<T>(value: T, free: bool) {
    if !free {
        let _ = ManuallyDrop::new(value);
    }
}

/// The checked form of a source that has compiled before, for placing a link error in it.
pub fn analyse_again(settings: &Settings, source: &Source) -> Option<(Compilation, Program)> {
    if matches!(source.language, Language::Assembly | Language::AssemblyWithMacros) {
        return None;
    }
    let mut work = Work::new(settings);
    let program = work.analyse(settings, source, true)?;
    Some((work.unit, program))
}

impl Compiler<'_> {
    pub fn run(&self, job: &Job) -> Outcome {
        let name = job.source.name().display();
        let (mut work, mut outcome) = (Work::new(self.settings), Outcome::default());
        let result = panic::catch_unwind(AssertUnwindSafe(|| self.translate(job, &mut work)))
            .unwrap_or_else(|panic| Err(placed(process::describe_panic(&*panic), work.unit.reached, &job.source)));
        outcome.messages.add(&work.unit.diagnostics, &work.unit.sources, &work.unit.names);
        let delivered = match result {
            Ok(_) if outcome.messages.failed() => Ok(()),
            Ok(bytes) => self.deliver(job, bytes, &work.dependencies, &mut outcome),
            Err(error) => Err(error),
        };
        if let Err(error) = delivered {
            outcome.messages.error_in(&work.unit, *error);
        }
        outcome.needs_host = needs_host(&job.source, &work.dependencies);
        if self.settings.time_report {
            work.timer.finished("write");
            outcome.messages.inform(format_args!("time for {name}:{}", work.timer));
        }
        discard(work, self.frees_memory);
        outcome
    }

    /// `None` if there is nothing to write: the goal asks for nothing, or the unit holds errors.
    fn translate(&self, job: &Job, work: &mut Work) -> Result<Option<Vec<u8>>, Failure> {
        let (settings, source) = (self.settings, &job.source);
        let makes_object = matches!(settings.goal, Goal::Objects | Goal::Link | Goal::Run);
        let assemble = |text: &[u8]| assemble::assemble(settings, source.name(), text);
        match source.language {
            Language::Assembly => makes_object.then(|| assemble(&source.bytes)).transpose(),
            _ if settings.goal == Goal::Preprocess => Ok(self.preprocess(job, work)),
            Language::AssemblyWithMacros => {
                let text = work.preprocess(settings, source, |input| preprocess::print(input, LineMarkers::Keep));
                if settings.goal == Goal::Assembly {
                    return Ok(Some(text));
                }
                (makes_object && !work.unit.diagnostics.has_errors()).then(|| assemble(&text)).transpose()
            }
            _ if let Goal::View(view) = settings.goal => Ok(work.show(settings, source, view).map(String::into_bytes)),
            Language::C | Language::Header | Language::Preprocessed => {
                let Some(program) = work.analyse(settings, source, self.frees_memory) else { return Ok(None) };
                let wants_code = matches!(settings.goal, Goal::Ir | Goal::Assembly)
                    || (makes_object && source.language != Language::Header);
                let code =
                    (wants_code && !work.unit.diagnostics.has_errors()).then(|| self.generate(source, &program, work));
                let code =
                    code.transpose().map_err(|error| code_generation_failure(&error, source, &program, &work.unit));
                discard(program, self.frees_memory);
                code
            }
        }
    }

    fn preprocess(&self, job: &Job, work: &mut Work) -> Option<Vec<u8>> {
        let asked = &self.arguments.preprocessing;
        let text = work.preprocess(self.settings, &job.source, |input| match asked.dump_macros {
            true => preprocess::print_macros(input),
            false => {
                preprocess::print(input, if asked.no_line_markers { LineMarkers::Omit } else { LineMarkers::Keep })
            }
        });
        work.timer.finished("preprocess");
        (!job.rule.as_ref().is_some_and(|rule| rule.is_only_result)).then_some(text)
    }

    fn generate(&self, source: &Source, program: &Program, work: &mut Work) -> Result<Vec<u8>, emit::Error> {
        let (jobs, jobserver) = (self.workers.share(), self.workers.jobserver());
        let source = source.name().to_string_lossy().into_owned();
        let options = emit::Options { source, jobs, jobserver, ..self.settings.code.clone() };
        work.unit.reached = Span::NONE;
        if self.settings.forbids_red_zone
            && let Some(span) = first_x87_value(program)
        {
            let message = "'-mno-red-zone' has no effect on arithmetic in 'long double'";
            work.unit.report(Diagnostic::new(codes::UNIMPLEMENTED_REQUEST, span, message));
        }
        let code = match self.settings.goal {
            Goal::Ir if self.settings.view.style == Style::Dot => {
                view::control_flow(program, &work.unit, &options, &options.source, self.settings.view)
                    .map(String::into_bytes)
            }
            Goal::Ir => emit::clif_text(program, &work.unit, &options).map(String::into_bytes),
            _ => emit::object(program, &work.unit, &options).map(|output| {
                for (caller, callee) in output.marked_calls {
                    work.unit.report(marked_call(program, &work.unit, caller, callee));
                }
                output.bytes
            }),
        };
        work.timer.finished("generate code");
        code
    }

    fn deliver(
        &self,
        job: &Job,
        result: Option<Vec<u8>>,
        dependencies: &[Dependency],
        outcome: &mut Outcome,
    ) -> Result<(), Failure> {
        let mut write = |destination: &Destination, bytes: &[u8]| {
            let Destination::File(path) = destination else {
                outcome.standard_output.extend(bytes);
                return Ok(());
            };
            let headers = dependencies.iter().map(|header| header.path.as_path());
            // Only a link can lead to a header of another name, which saves looking at each.
            let is_link = path.symlink_metadata().is_ok_and(|entry| entry.is_symlink() || entry.nlink() > 1);
            destination.must_differ_from(headers.filter(|header| is_link || header.file_name() == path.file_name()))?;
            destination.write(bytes, Mode::Data)
        };
        if let Some(rule) = &job.rule {
            write(rule.destination(), &rule.text(&job.source, dependencies))?;
        }
        match (&job.destination, result) {
            (Some(destination), Some(bytes)) => write(destination, &bytes)?,
            (_, object) => outcome.object = object,
        }
        Ok(())
    }
}

fn first_x87_value(program: &Program) -> Option<Span> {
    program.globals.values().find_map(|global| {
        let Definition::Function(body) = &global.definition else { return None };
        let is_x87 = |ty| program.types.repr(program.types.real_type(ty)) == Repr::Float(FloatFormat::X87);
        body.exprs.values().find(|expr| is_x87(expr.ty)).map(|expr| expr.span)
    })
}

fn marked_call(program: &Program, unit: &Compilation, caller: GlobalId, callee: GlobalId) -> Diagnostic {
    let (caller, marked) = (&program.globals[caller], &program.globals[callee]);
    let text = |symbol: Option<Symbol>| symbol.map(|symbol| unit.names.text(symbol)).unwrap_or_default();
    let Definition::Function(body) = &caller.definition else { unreachable!("only a function has code") };
    // The call is not in the caller's own text if it came there by inlining.
    let mention = body.exprs.values().find(|expr| matches!(expr.kind, ExprKind::Global(id) if id == callee));
    let message = format!("call to '{}': {}", text(marked.name), text(marked.attributes.call_warning));
    Diagnostic::new(codes::MARKED_CALL, mention.map_or(caller.span, |expr| expr.span), message)
}

fn needs_host(source: &Source, dependencies: &[Dependency]) -> Option<Reason> {
    // Either may have been made from a source that included the C library's headers.
    if matches!(source.language, Language::Preprocessed | Language::Assembly) {
        return Some(Reason::Preprocessed(source.name().to_owned()));
    }
    let header = dependencies.iter().find(|header| header.is_system && !header.is_embedded)?;
    Some(Reason::IncludesHeader(header.path.clone()))
}

/// Puts `error` at `span`, or if that is no place, at least names the source.
fn placed(error: Diagnostic, span: Span, source: &Source) -> Failure {
    Box::new(match span {
        Span::NONE => Diagnostic { message: format!("{}: {}", source.name().display(), error.message), ..error },
        _ => Diagnostic { span, ..error },
    })
}

fn code_generation_failure(error: &emit::Error, source: &Source, program: &Program, unit: &Compilation) -> Failure {
    let (diagnostic, function) = match error {
        emit::Error::Assembler(_) => (problem(codes::ASSEMBLER_FAILED, error.to_string()), None),
        emit::Error::Limit { function, .. } => {
            (problem(codes::CODE_GENERATION_LIMIT, error.to_string()), Some(function))
        }
        emit::Error::Internal { function, .. } => (process::internal_error(error.to_string()), function.as_ref()),
    };
    let name = function.and_then(|name| unit.names.get(name.as_bytes()));
    let is_culprit = |global: &&Global| {
        name.is_some() && global.name == name && matches!(global.definition, Definition::Function(_))
    };
    placed(diagnostic, program.globals.values().find(is_culprit).map_or(Span::NONE, |global| global.span), source)
}
