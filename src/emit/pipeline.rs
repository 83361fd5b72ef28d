//! Takes functions through lowering and the passes, in parallel, and hands each to a last step.

use std::cell::Cell;
use std::cmp::Reverse;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Mutex;

use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::{CodegenError, ir};
use cranelift_entity::SecondaryMap;

use super::{Error, OptLevel, Options, PicModel, codegen, workers};
use crate::compilation::Compilation;
use crate::lower::{self, LoweredFunction, Lowerer};
use crate::opt::{self, Effort, Finisher, FrameReaders, Optimizer};
use crate::sema::program::{Definition, GlobalId, Program};

/// A thread is worth starting for this many nodes of the typed program.
const NODES_PER_THREAD: usize = 1500;

pub type Results<T> = SecondaryMap<GlobalId, Option<T>>;

/// Why the last step failed.
pub enum Fault {
    Cranelift(CodegenError),
    /// The verifier's report, or the message of a panic.
    Invalid(String),
}

pub struct Pipeline<'a> {
    program: &'a Program,
    unit: &'a Compilation,
    options: &'a Options,
    frame_readers: FrameReaders,
    pub isa: OwnedTargetIsa,
}

impl<'a> Pipeline<'a> {
    pub fn new(program: &'a Program, unit: &'a Compilation, options: &'a Options) -> Self {
        Self {
            program,
            unit,
            options,
            frame_readers: FrameReaders::new(program),
            isa: codegen::isa(&unit.target, options),
        }
    }

    /// Gives the outcome of `last_step` for each function that is still needed after inlining.
    /// Each thread gets a state of its own from `new_state`.
    pub fn run<S, T: Clone + Send>(
        &self,
        functions: &[GlobalId],
        new_state: impl Fn() -> S + Sync,
        last_step: impl Fn(&mut S, &mut LoweredFunction) -> Result<T, Fault> + Sync,
    ) -> Result<Results<T>, Error> {
        let effort = match self.options.level {
            OptLevel::O0 => return self.run_unoptimized(functions, new_state, last_step),
            OptLevel::O1 => Effort::Quick,
            OptLevel::O2 | OptLevel::O3 => Effort::Full,
        };
        let interposable = self.options.pic == PicModel::Shared;
        let settings = opt::Settings {
            effort,
            inline: self.options.inline,
            interposable,
            keeps_recursion: self.options.checks.is_some() || !self.options.sibling_calls,
            vectorize: self.options.vectorize,
            machine: self.unit.target.machine(),
        };
        let threads = self.threads_for(functions);
        let (program, new_lowerer) = (self.program, self.lowerer_source(self.options.level));

        let optimizer = Optimizer::new(program, settings, functions);
        let outcomes = workers::run(threads, self.options.jobserver.as_ref(), || {
            let (mut lowerer, latest) = (new_lowerer(), Cell::new(None));
            let lower = |id| {
                latest.set(Some(id));
                self.frame_readers.lower(&mut lowerer, id, ir::Function::new())
            };
            catch(|| optimizer.work(lower)).map_err(|message| (latest.get(), message))
        });
        if let Some((id, message)) = outcomes.into_iter().filter_map(Result::err).max() {
            return Err(Error::Internal { function: id.map(|id| self.name(id)), message });
        }

        let mut survivors = optimizer.into_survivors();
        survivors.sort_by_key(|function| Reverse(function.clif.dfg.num_insts()));
        let tasks = survivors.into_iter().map(|function| (function.id, function)).collect();
        let new_state = || (Finisher::new(program, settings), new_state());
        self.each(threads, tasks, new_state, |(finisher, state), mut function| {
            finisher.finish(&mut function);
            last_step(state, &mut function)
        })
    }

    pub fn run_unoptimized<S, T: Clone + Send>(
        &self,
        functions: &[GlobalId],
        new_state: impl Fn() -> S + Sync,
        last_step: impl Fn(&mut S, &mut LoweredFunction) -> Result<T, Fault> + Sync,
    ) -> Result<Results<T>, Error> {
        let mut tasks: Vec<_> = functions.iter().map(|&id| (id, id)).collect();
        tasks.sort_by_key(|&(id, _)| Reverse(self.nodes(id)));
        let new_lowerer = self.lowerer_source(OptLevel::O0);
        let new_state = || (new_lowerer(), None, new_state());
        self.each(self.threads_for(functions), tasks, new_state, |(lowerer, spare, state), id| {
            let mut function = self.frame_readers.lower(lowerer, id, spare.take().unwrap_or_else(ir::Function::new));
            let outcome = last_step(state, &mut function);
            function.clif.clear();
            *spare = Some(function.clif);
            outcome
        })
    }

    fn lowerer_source<'s>(&'s self, level: OptLevel) -> impl Fn() -> Lowerer<'s> + Sync {
        let settings = lower::Settings {
            optimizing: level != OptLevel::O0,
            strict_aliasing: self.program.semantics.strict_aliasing && level >= OptLevel::O2,
            jump_tables: self.options.jump_tables,
            interposable: self.options.pic == PicModel::Shared,
            checked: self.options.checks.is_some(),
            source_locations: self.options.debug.is_some(),
        };
        let (program, target, isa) = (self.program, &self.unit.target, &*self.isa);
        move || Lowerer::new(program, target, isa, settings)
    }

    /// Does the tasks in order. Of several failures, the first in the source is reported.
    fn each<Task: Send, S, T: Clone + Send>(
        &self,
        threads: usize,
        tasks: Vec<(GlobalId, Task)>,
        new_state: impl Fn() -> S + Sync,
        perform: impl Fn(&mut S, Task) -> Result<T, Fault> + Sync,
    ) -> Result<Results<T>, Error> {
        let queue = Mutex::new(tasks.into_iter());
        let take = || queue.lock().expect("nothing panics while it holds the queue").next();
        let shares = workers::run(threads, self.options.jobserver.as_ref(), || {
            let (mut state, mut share) = (new_state(), Vec::new());
            while let Some((id, task)) = take() {
                let outcome =
                    catch(|| perform(&mut state, task)).unwrap_or_else(|message| Err(Fault::Invalid(message)));
                if outcome.is_err() {
                    state = new_state();
                }
                share.push((id, outcome));
            }
            share
        });
        let mut outcomes: Vec<_> = shares.into_iter().flatten().collect();
        outcomes.sort_unstable_by_key(|outcome| outcome.0);
        let mut results = Results::new();
        for (id, outcome) in outcomes {
            results[id] = Some(outcome.map_err(|fault| self.error(id, fault))?);
        }
        Ok(results)
    }

    fn nodes(&self, id: GlobalId) -> usize {
        match &self.program.globals[id].definition {
            Definition::Function(body) => body.exprs.len() + body.stmts.len(),
            _ => 0,
        }
    }

    fn threads_for(&self, functions: &[GlobalId]) -> usize {
        let nodes: usize = functions.iter().map(|&id| self.nodes(id)).sum();
        (nodes / NODES_PER_THREAD).min(functions.len()).clamp(1, self.options.jobs.get())
    }

    fn name(&self, id: GlobalId) -> String {
        self.program.globals[id].name.map_or_else(String::new, |name| self.unit.names.text(name).into_owned())
    }

    fn error(&self, id: GlobalId, fault: Fault) -> Error {
        let function = self.name(id);
        match fault {
            Fault::Cranelift(CodegenError::ImplLimitExceeded | CodegenError::CodeTooLarge) => {
                Error::Limit { function, reason: "its code, its frame or the arguments of a call are too large".into() }
            }
            Fault::Cranelift(error) => Error::Internal { function: Some(function), message: error.to_string() },
            Fault::Invalid(message) => Error::Internal { function: Some(function), message },
        }
    }
}

/// Gives the message of a panic. Whatever `work` was changing must then be thrown away.
fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast::<String>() {
        Ok(message) => *message,
        Err(other) => other.downcast_ref::<&str>().copied().unwrap_or("a panic without a message").to_owned(),
    })
}
