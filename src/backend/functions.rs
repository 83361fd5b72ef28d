//! Takes functions through lowering and the passes, in parallel, and hands each to a last step.

use std::cell::Cell;
use std::cmp::Reverse;
use std::sync::Mutex;

use cranelift_codegen::CodegenError;
use cranelift_codegen::ir::Function;
use cranelift_entity::SecondaryMap;

use super::{Backend, Error};
use crate::codegen::{CodeGenerator, Fault};
use crate::ir::LoweredFunction;
use crate::jobs::catch;
use crate::lower::{self, Lowerer};
use crate::object::PicModel;
use crate::opt::analysis::globals::Interposable;
use crate::opt::{self, OptLevel, Optimizer, Pipeline, Runner};
use crate::sema::program::{Definition, GlobalId, Reachability, Visibility};

/// A thread is worth starting for this many nodes of the typed program.
const NODES_PER_THREAD: usize = 1500;

type Results<T> = SecondaryMap<GlobalId, Option<T>>;

impl Backend<'_> {
    /// Gives the outcome of `last_step` for each function that is still needed after inlining.
    pub(super) fn each_function<T: Clone + Send>(
        &self,
        reachability: &Reachability,
        last_step: impl Fn(&mut CodeGenerator, &mut LoweredFunction) -> Result<T, Fault> + Sync,
    ) -> Result<Results<T>, Error> {
        let candidates = reachability.candidates();
        let threads = self.threads_for(&candidates);
        let new_generator = || CodeGenerator::new(self.program, self.unit, self.codegen, &*self.isa);
        if self.options.level == OptLevel::O0 {
            let mut tasks: Vec<_> = candidates.iter().map(|&id| (id, id)).collect();
            tasks.sort_by_key(|&(id, _)| Reverse(self.nodes(id)));
            let new_state = || (self.lowerer(), Runner::new(&self.inspector), None, new_generator());
            return self.each(threads, tasks, new_state, |(lowerer, runner, spare, generator), id| {
                let clif = spare.take().unwrap_or_else(Function::new);
                let mut function = self.frame_readers.lower(lowerer, runner, id, clif);
                generator.legalize(runner, &mut function)?;
                let outcome = last_step(generator, &mut function);
                function.clif.clear();
                *spare = Some(function.clif);
                outcome
            });
        }

        let mut survivors = survivors(reachability, self.optimize(threads, &candidates)?);
        survivors.sort_by_key(|function| (Reverse(function.clif.dfg.num_insts()), function.id));
        let tasks = survivors.into_iter().map(|function| (function.id, function)).collect();
        self.each(
            threads,
            tasks,
            || (self.pipeline(), new_generator()),
            |(pipeline, generator), mut function| {
                if function.pinned {
                    generator.legalize(&mut pipeline.runner, &mut function)?;
                } else {
                    let cold = pipeline.finish(&mut function);
                    generator.tune_and_legalize(pipeline, &mut function, &cold)?;
                }
                last_step(generator, &mut function)
            },
        )
    }

    /// Lowers the functions, and takes them through the first half of the optimiser.
    fn optimize(&self, threads: usize, functions: &[GlobalId]) -> Result<Vec<LoweredFunction>, Error> {
        let optimizer = Optimizer::new(self.program, self.optimizer_options(), functions);
        let outcomes = self.pool.run(threads, || {
            let (mut lowerer, latest) = (self.lowerer(), Cell::new(None));
            let lower = |runner: &mut Runner, id| {
                latest.set(Some(id));
                self.frame_readers.lower(&mut lowerer, runner, id, Function::new())
            };
            catch(|| optimizer.work(&mut self.pipeline(), lower)).map_err(|message| (latest.get(), message))
        });
        match outcomes.into_iter().filter_map(Result::err).max() {
            Some((id, message)) => Err(Error::Internal { function: id.map(|id| self.name(id)), message }),
            None => Ok(optimizer.into_functions()),
        }
    }

    fn optimizer_options(&self) -> opt::Options<'_> {
        let options = self.options;
        opt::Options {
            level: options.level,
            for_size: options.for_size,
            inline: options.inline,
            interposable: match (options.object.pic, options.object.visibility) {
                (PicModel::Executable, _) => Interposable::None,
                (_, Visibility::Hidden) => Interposable::Marked,
                _ => Interposable::Exported,
            },
            keeps_recursion: !self.codegen.sibling_calls,
            vectorize: options.vectorize && !options.for_size,
            target: &self.unit.target,
        }
    }

    fn pipeline(&self) -> Pipeline<'_> {
        Pipeline::new(self.program, self.optimizer_options(), &self.inspector)
    }

    fn lowerer(&self) -> Lowerer<'_> {
        let (level, object) = (self.options.level, &self.options.object);
        let options = lower::Options {
            optimizing: level != OptLevel::O0,
            rotates_loops: level != OptLevel::O0 && !self.options.for_size,
            strict_aliasing: self.program.semantics.strict_aliasing && level >= OptLevel::O2,
            jump_tables: self.options.jump_tables,
            interposable: object.pic == PicModel::Shared,
            stack_protector: object.hardening.stack_protector,
            static_tls: object.pic == PicModel::Executable || self.options.static_tls,
            checked: object.checks.is_some(),
            source_locations: object.debug.is_some(),
        };
        Lowerer::new(self.program, &self.unit.target, &*self.isa, options)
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
        let shares = self.pool.run(threads, || {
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
        if self.inspector.request.limit.is_some() {
            return 1;
        }
        let nodes: usize = functions.iter().map(|&id| self.nodes(id)).sum();
        (nodes / NODES_PER_THREAD).min(functions.len())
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
            Fault::Asm(id, error) => Error::Asm(self.program.asms[id].span, error),
            Fault::Refused(id) => {
                Error::Refused(self.program.refusals[id].span, self.program.refusals[id].message.clone())
            }
            Fault::Limit(reason) => Error::Limit { function, reason: reason.into() },
            Fault::Invalid(message) => Error::Internal { function: Some(function), message },
        }
    }
}

/// The functions that are exported, or that something still refers to now that calls have been inlined.
fn survivors(reachability: &Reachability, mut functions: Vec<LoweredFunction>) -> Vec<LoweredFunction> {
    let mut by_id = SecondaryMap::<GlobalId, Option<&LoweredFunction>>::new();
    for function in &functions {
        by_id[function.id] = Some(function);
    }
    let reached =
        reachability.walk(|id, referents| referents.extend(by_id[id].into_iter().flat_map(|f| f.references())));
    functions.retain(|function| reached.contains(function.id));
    functions
}
