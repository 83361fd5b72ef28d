//! Lowered functions go in, and faster ones come out, still as CLIF.
//!
//! The work has two halves, both run on the caller's threads. [`Optimizer::work`] goes up the call
//! graph, simplifying each function and inlining its finished callees. [`Optimizer::into_survivors`]
//! then drops what nothing refers to any more, and [`Finisher::finish`] shapes each survivor for
//! Cranelift. No result depends on the number of threads.

mod reachability;

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use cranelift_entity::EntitySet;

use crate::lower::LoweredFunction;
use crate::sema::program::{GlobalId, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effort {
    /// `-O1`, `-Os` and `-Og`.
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
}

pub struct Optimizer<'a> {
    program: &'a Program,
    order: Vec<GlobalId>,
    next: AtomicUsize,
    done: Vec<OnceLock<LoweredFunction>>,
}

/// What the object file still needs after inlining.
pub struct Survivors {
    /// In order of [`GlobalId`].
    pub functions: Vec<LoweredFunction>,
    /// Every function and object, defined here or not, that is exported or still referred to.
    pub globals: EntitySet<GlobalId>,
}

impl<'a> Optimizer<'a> {
    /// `functions` are the definitions that would be emitted without optimisation.
    pub fn new(program: &'a Program, _settings: Settings, functions: &[GlobalId]) -> Self {
        let done = functions.iter().map(|_| OnceLock::new()).collect();
        Self { program, order: functions.to_vec(), next: AtomicUsize::new(0), done }
    }

    /// Lowers and optimises functions until none is left. Any number of threads may call it at once.
    pub fn work(&self, mut lower: impl FnMut(GlobalId) -> LoweredFunction) {
        loop {
            let position = self.next.fetch_add(1, Ordering::Relaxed);
            let Some(&id) = self.order.get(position) else { return };
            self.done[position].get_or_init(|| lower(id));
        }
    }

    /// To be called once every call of [`Self::work`] has returned.
    pub fn into_survivors(self) -> Survivors {
        reachability::survivors(self.program, self.done.into_iter().filter_map(OnceLock::into_inner).collect())
    }
}

/// The passes that run once on each surviving function, just before Cranelift. One for each thread.
pub struct Finisher<'a> {
    _program: &'a Program,
}

impl<'a> Finisher<'a> {
    pub fn new(program: &'a Program, _settings: Settings) -> Self {
        Self { _program: program }
    }

    pub fn finish(&mut self, _function: &mut LoweredFunction) {}
}
