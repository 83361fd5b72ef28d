//! Lowered functions go in, and faster ones come out, still as CLIF.
//!
//! The work has two halves, both run on the caller's threads. [`Optimizer::work`] goes up the call
//! graph, simplifying each function and inlining its finished callees. [`Optimizer::into_survivors`]
//! then drops what nothing refers to any more, and [`Finisher::finish`] shapes each survivor for
//! Cranelift. No result depends on the number of threads.

mod analysis;
mod blocks;
mod byte_order;
mod call_graph;
mod carry;
mod dead_code;
mod duplicate;
mod fold;
mod hoist;
mod inline;
mod instruction;
mod machine;
mod memory;
mod pipeline;
mod reachability;
mod rules;
mod selects;
mod simplify;
mod sink;
mod slots;
mod ssa;
mod stack_coloring;
mod tail_recursion;
#[cfg(test)]
mod testing;
mod threading;
mod unroll;
mod vectorize;

pub use inline::frames::FrameReaders;
pub use machine::wide_joins::run as narrow_wide_joins;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use self::analysis::globals::Globals;
use self::call_graph::CallGraph;
use self::inline::{Callee, Inliner};
use self::pipeline::Pipeline;
use crate::lower::LoweredFunction;
use crate::sema::program::{GlobalId, Program};
use crate::target::machine::Machine;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// `-O1` and `-Og`.
    Quick,
    /// `-O2` and above.
    Full,
}

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub effort: Effort,
    /// Off under `-fno-inline`, which leaves only `always_inline`.
    pub inline: bool,
    /// Another module may replace an exported definition at load time (`-fPIC`).
    pub interposable: bool,
    /// Recursion stays recursion, so that `--checked` can show it, and catch it if it has no end.
    pub keeps_recursion: bool,
    /// Off under `-fno-tree-vectorize`.
    pub vectorize: bool,
    pub machine: &'static Machine,
}

pub struct Optimizer<'a> {
    globals: Globals<'a>,
    settings: Settings,
    graph: CallGraph,
    next: AtomicUsize,
    /// In the order of `graph`. `None` if the thread working on it panicked.
    done: Vec<OnceLock<Option<Callee>>>,
}

impl<'a> Optimizer<'a> {
    /// `functions` are the definitions that would be emitted without optimisation.
    pub fn new(program: &'a Program, settings: Settings, functions: &[GlobalId]) -> Self {
        let globals = Globals { program, interposable: settings.interposable };
        let done = functions.iter().map(|_| OnceLock::new()).collect();
        Self { globals, settings, graph: CallGraph::new(program, functions), next: AtomicUsize::new(0), done }
    }

    /// Lowers and optimises functions until none is left. Any number of threads may call it at once.
    pub fn work(&self, mut lower: impl FnMut(GlobalId) -> LoweredFunction) {
        let mut pipeline = Pipeline::new(self.globals, self.settings);
        loop {
            let position = self.next.fetch_add(1, Ordering::Relaxed);
            let Some(&id) = self.graph.order.get(position) else { return };
            let promise = Promise(&self.done[position]);
            promise.0.get_or_init(|| Some(self.optimize(&mut pipeline, lower(id))));
        }
    }

    fn optimize(&self, pipeline: &mut Pipeline, mut function: LoweredFunction) -> Callee {
        if function.pinned {
            return Callee::fixed(function);
        }
        let (id, references) = (function.id, self.graph.references(function.id));
        // Every earlier position has been taken by some thread, so the wait ends.
        let find = |callee| self.done[self.graph.available(callee, id)?].wait().as_ref();
        let inliner = Inliner { globals: self.globals, settings: self.settings, references, find: &find };
        pipeline.optimize(&mut function, &inliner);
        pipeline.unfold_recursion(&mut function, references);
        Callee::new(function, &pipeline.flow, references)
    }

    /// The functions that are exported or still referred to, in order of [`GlobalId`]. To be called
    /// once every call of [`Self::work`] has returned.
    pub fn into_survivors(self) -> Vec<LoweredFunction> {
        let functions = self.done.into_iter().filter_map(|done| Some(done.into_inner()??.function));
        reachability::survivors(self.globals.program, functions.collect())
    }
}

/// Releases the threads that wait for a function, even if its own thread panics.
struct Promise<'a>(&'a OnceLock<Option<Callee>>);

impl Drop for Promise<'_> {
    fn drop(&mut self) {
        self.0.get_or_init(|| None);
    }
}

/// The passes that run once on each surviving function, just before Cranelift. One for each thread.
pub struct Finisher<'a>(Pipeline<'a>);

impl<'a> Finisher<'a> {
    pub fn new(program: &'a Program, settings: Settings) -> Self {
        Self(Pipeline::new(Globals { program, interposable: settings.interposable }, settings))
    }

    pub fn finish(&mut self, function: &mut LoweredFunction) {
        if !function.pinned {
            self.0.finish(&mut function.clif);
        }
    }
}
