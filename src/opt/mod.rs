//! Lowered functions go in, and faster ones come out, still as CLIF.
//!
//! The work has two halves, both run on the caller's threads. [`Optimizer::work`] goes up the call graph, simplifying
//! each function and inlining its finished callees. [`Pipeline::finish`] then works on the loops of each function that
//! something still refers to. No result depends on the number of threads.

pub mod analysis;
mod duplicate;
mod inspection;
mod ipo;
mod loops;
mod passes;
mod pipeline;
mod rules;
mod runner;
pub mod scalar;
pub mod ssa;
#[cfg(test)]
pub mod testing;

pub use inspection::{Findings, Inspection, Inspector};
pub use ipo::inline::frames::FrameReaders;
pub use passes::{Analyses, Pass};
pub use pipeline::Pipeline;
pub use runner::Runner;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use self::analysis::globals::{Globals, Interposable};
use self::ipo::call_graph::CallGraph;
use self::ipo::inline::{Callee, Inliner};
use crate::ir::LoweredFunction;
use crate::sema::program::{GlobalId, Program};
use crate::target::Target;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum OptLevel {
    #[default]
    O0,
    O1,
    O2,
    O3,
}

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub level: OptLevel,
    /// `-Os`.
    pub for_size: bool,
    /// Off under `-fno-inline`, which leaves only `always_inline`.
    pub inline: bool,
    pub interposable: Interposable,
    /// Recursion stays recursion, so that `--checked` can show it, and catch it if it has no end.
    pub keeps_recursion: bool,
    /// Off under `-fno-tree-vectorize`.
    pub vectorize: bool,
    pub target: &'a Target,
}

pub struct Optimizer<'a> {
    globals: Globals<'a>,
    options: Options<'a>,
    graph: CallGraph,
    next: AtomicUsize,
    /// In the order of `graph`. `None` if the thread working on it panicked.
    done: Vec<OnceLock<Option<Callee>>>,
}

impl<'a> Optimizer<'a> {
    /// `functions` are the definitions that would be emitted without optimisation.
    pub fn new(program: &'a Program, options: Options<'a>, functions: &[GlobalId]) -> Self {
        let globals = Globals { program, interposable: options.interposable };
        let done = functions.iter().map(|_| OnceLock::new()).collect();
        Self { globals, options, graph: CallGraph::new(program, functions), next: AtomicUsize::new(0), done }
    }

    /// Lowers and optimises functions until none is left. Any number of threads may call it at once.
    pub fn work(&self, pipeline: &mut Pipeline, mut lower: impl FnMut(&mut Runner, GlobalId) -> LoweredFunction) {
        loop {
            let position = self.next.fetch_add(1, Ordering::Relaxed);
            let Some(&id) = self.graph.order.get(position) else { return };
            let promise = Promise(&self.done[position]);
            let function = lower(&mut pipeline.runner, id);
            promise.0.get_or_init(|| Some(self.optimize(pipeline, function)));
        }
    }

    fn optimize(&self, pipeline: &mut Pipeline, function: LoweredFunction) -> Callee {
        if function.pinned {
            return Callee::fixed(function);
        }
        let (id, references) = (function.id, self.graph.references(function.id));
        // Every earlier position has been taken by some thread, so the wait ends.
        let find = |callee| self.done[self.graph.available(callee, id)?].wait().as_ref();
        let inliner = Inliner { globals: self.globals, options: self.options, references, find: &find };
        pipeline.optimize(function, &inliner)
    }

    /// To be called once every call of [`Self::work`] has returned.
    pub fn into_functions(self) -> Vec<LoweredFunction> {
        self.done.into_iter().filter_map(|done| Some(done.into_inner()??.function)).collect()
    }
}

/// Releases the threads that wait for a function, even if its own thread panics.
struct Promise<'a>(&'a OnceLock<Option<Callee>>);

impl Drop for Promise<'_> {
    fn drop(&mut self) {
        self.0.get_or_init(|| None);
    }
}
