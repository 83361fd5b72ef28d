//! Takes one source through the stages, as far as the goal asks.

use std::os::unix::fs::MetadataExt;
use std::panic::{self, AssertUnwindSafe};

use super::cli::Arguments;
use super::options::{Goal, Options};
use super::output::{Destination, Mode};
use super::plan::Job;
use super::process;
use super::report::{Failure, Messages, problem};
use super::source::{Language, Source};
use crate::backend::{self, Backend};
use crate::compilation::Compilation;
use crate::diagnostics::{Diagnostic, codes};
use crate::frontend::{Cleanup, FrontEnd, Input};
use crate::jobs::Pool;
use crate::link::Reason;
use crate::object::assembler::Assembler;
use crate::preprocess::{self, Dependency, LineMarkers};
use crate::sema::program::{Definition, ExprKind, Global, GlobalId, Program};
use crate::source::{Span, Symbol};
use crate::target::asm;
use crate::view::{self, Style, View};

pub struct Compiler<'a> {
    pub arguments: &'a Arguments,
    pub options: &'a Options,
    pub pool: &'a Pool,
    pub cleanup: Cleanup,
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

fn front_end(options: &Options) -> FrontEnd {
    let mut unit = Compilation::new(options.target.clone(), options.dialect, options.warnings.clone());
    unit.prefix_maps = options.preprocess.prefix_maps.clone();
    FrontEnd::new(unit)
}

fn input<'a>(options: &Options, source: &'a Source) -> Input<'a> {
    let language = match source.language {
        Language::C | Language::Header => preprocess::Language::C,
        Language::Preprocessed | Language::Assembly => preprocess::Language::Preprocessed,
        Language::AssemblyWithMacros => preprocess::Language::Assembly,
    };
    let options = preprocess::Options { language, ..options.preprocess.clone() };
    Input { name: source.name(), bytes: source.bytes.into(), options }
}

/// The checked form of a source that has compiled before, for placing a link error in it.
pub fn analyse_again(options: &Options, source: &Source) -> Option<(Compilation, Program)> {
    if matches!(source.language, Language::Assembly | Language::AssemblyWithMacros) {
        return None;
    }
    let mut work = front_end(options);
    let program = work.analyse(&input(options, source), Cleanup::Free)?;
    Some((work.unit, program))
}

impl Compiler<'_> {
    pub fn run(&self, job: &Job) -> Outcome {
        let name = job.source.name().display();
        let (mut work, mut outcome) = (front_end(self.options), Outcome::default());
        let result = panic::catch_unwind(AssertUnwindSafe(|| self.translate(job, &mut work, &mut outcome.messages)))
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
        if self.options.time_report {
            work.timer.finished("write");
            outcome.messages.inform(format_args!("time for {name}:{}", work.timer));
        }
        self.cleanup.discard(work);
        outcome
    }

    /// `None` if there is nothing to write: the goal asks for nothing, or the unit holds errors.
    fn translate(&self, job: &Job, work: &mut FrontEnd, messages: &mut Messages) -> Result<Option<Vec<u8>>, Failure> {
        let (options, source) = (self.options, &job.source);
        let makes_object = matches!(options.goal, Goal::Objects | Goal::Link | Goal::Run);
        let assemble = |text: &[u8]| self.assemble(source, text);
        let input = input(options, source);
        match source.language {
            Language::Assembly => makes_object.then(|| assemble(source.bytes)).transpose(),
            _ if options.goal == Goal::Preprocess => Ok(self.preprocess(job, &input, work)),
            Language::AssemblyWithMacros => {
                let text = work.preprocess(&input, |tokens| preprocess::print(tokens, LineMarkers::Keep));
                if options.goal == Goal::Assembly {
                    return Ok(Some(text));
                }
                (makes_object && !work.unit.diagnostics.has_errors()).then(|| assemble(&text)).transpose()
            }
            _ if let Goal::View(view) = options.goal => Ok(self.show(&input, view, work).map(String::into_bytes)),
            Language::C | Language::Header | Language::Preprocessed => {
                let Some(program) = work.analyse(&input, self.cleanup) else { return Ok(None) };
                let wants_code = matches!(options.goal, Goal::Ir | Goal::Assembly)
                    || (makes_object && source.language != Language::Header);
                let code = (wants_code && !work.unit.diagnostics.has_errors())
                    .then(|| self.generate(source, &program, work, messages));
                let code =
                    code.transpose().map_err(|error| code_generation_failure(&error, source, &program, &work.unit));
                self.cleanup.discard(program);
                code
            }
        }
    }

    fn preprocess(&self, job: &Job, input: &Input, work: &mut FrontEnd) -> Option<Vec<u8>> {
        let asked = &self.arguments.preprocessing;
        let text = work.preprocess(input, |input| match asked.dump_macros {
            true => preprocess::print_macros(input),
            false => {
                preprocess::print(input, if asked.no_line_markers { LineMarkers::Omit } else { LineMarkers::Keep })
            }
        });
        work.timer.finished("preprocess");
        (!job.rule.as_ref().is_some_and(|rule| rule.is_only_result)).then_some(text)
    }

    /// `None` if the source has errors.
    fn show(&self, input: &Input, view: View, work: &mut FrontEnd) -> Option<String> {
        let options = self.options.view;
        let nodes = match view {
            View::Tokens => work.preprocess(input, |tokens| view::tokens(tokens, options)),
            View::Tree => view::tree(&work.analyse_with_outline(input)?.0, &work.unit, options),
            View::Symbols => {
                let (program, outline) = work.analyse_with_outline(input)?;
                view::symbols(&outline, &program, &work.unit, options)
            }
        };
        Some(view::render(view, &nodes, &input.name.to_string_lossy(), &work.unit.sources, options.style))
    }

    fn assemble(&self, source: &Source, text: &[u8]) -> Result<Vec<u8>, Failure> {
        let (name, code) = (source.name(), &self.options.code);
        let assembler = Assembler { target: &self.options.target, arguments: &code.assembler_arguments };
        assembler.assemble_file(name, text, code.object.debug.as_ref()).map_err(|reason| {
            problem(codes::ASSEMBLER_FAILED, format!("cannot assemble '{}': {reason}", name.display())).into()
        })
    }

    fn generate(
        &self,
        source: &Source,
        program: &Program,
        work: &mut FrontEnd,
        messages: &mut Messages,
    ) -> Result<Vec<u8>, backend::Error> {
        let mut options = self.options.code.clone();
        options.object.source = source.name().to_string_lossy().into_owned();
        work.unit.reached = Span::NONE;
        let backend = Backend::new(program, &work.unit, &options, self.pool, &self.options.inspection);
        let mut marked_calls = Vec::new();
        let code = match self.options.goal {
            Goal::Ir if self.options.view.style == Style::Dot => {
                view::control_flow(program, &work.unit, &backend, &options.object.source, self.options.view)
                    .map(String::into_bytes)
            }
            Goal::Ir => backend.clif_text().map(String::into_bytes),
            _ => backend.object().map(|output| {
                marked_calls = output.marked_calls;
                output.bytes
            }),
        };
        let findings = backend.findings();
        for (caller, callee) in marked_calls {
            work.unit.report(marked_call(program, &work.unit, caller, callee));
        }
        if !findings.text.is_empty() {
            messages.inform(findings.text.trim_end());
        }
        work.timer.passes = findings.times;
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

fn code_generation_failure(error: &backend::Error, source: &Source, program: &Program, unit: &Compilation) -> Failure {
    let (diagnostic, function) = match error {
        backend::Error::Assembler(_) => (problem(codes::ASSEMBLER_FAILED, error.to_string()), None),
        backend::Error::Asm(span, reason) => {
            let code = if let asm::Error::Invalid(_) = reason { codes::INVALID_ASM } else { codes::UNSUPPORTED };
            return placed(problem(code, error.to_string()), *span, source);
        }
        backend::Error::Refused(span, _) => {
            return placed(problem(codes::INVALID_BUILTIN_USE, error.to_string()), *span, source);
        }
        backend::Error::Limit { function, .. } => {
            (problem(codes::CODE_GENERATION_LIMIT, error.to_string()), Some(function))
        }
        backend::Error::Internal { function, .. } => (process::internal_error(error.to_string()), function.as_ref()),
    };
    let name = function.and_then(|name| unit.names.get(name.as_bytes()));
    let is_culprit = |global: &&Global| {
        name.is_some() && global.name == name && matches!(global.definition, Definition::Function(_))
    };
    placed(diagnostic, program.globals.values().find(is_culprit).map_or(Span::NONE, |global| global.span), source)
}
