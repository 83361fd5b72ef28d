//! Lets those who work on ccomp leave out, print, count and time the passes.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::{Duration, Instant};

use super::Pass;
use crate::ir::{LoweredFunction, Name, text};
use crate::sema::program::{GlobalId, Program};
use crate::source::Interner;

/// What the command line asks for.
#[derive(Clone, Debug, Default)]
pub struct Inspection {
    /// None of them is required.
    pub disabled: Vec<Pass>,
    pub print_after: Vec<Pass>,
    /// How many runs of optional passes to allow. It needs a single thread, or the count would not repeat.
    pub limit: Option<u64>,
    pub times: bool,
    /// Checks the IR after each pass, and runs Cranelift's verifier after the last.
    pub verify: bool,
}

/// What was seen of one unit's passes.
#[derive(Default)]
pub struct Findings {
    /// For standard error.
    pub text: String,
    /// Of each pass that ran, summed over the threads.
    pub times: Vec<(&'static str, Duration)>,
}

#[derive(Default)]
struct Log {
    dumps: Vec<(GlobalId, String)>,
    /// The runs of optional passes that were due, whether or not the limit allowed them.
    runs: u64,
    last_allowed: Option<(Pass, GlobalId)>,
}

/// One for each unit, shared by its threads.
pub struct Inspector<'a> {
    pub request: &'a Inspection,
    program: &'a Program,
    names: &'a Interner,
    log: Mutex<Log>,
    nanoseconds: [AtomicU64; Pass::ALL.len()],
}

impl<'a> Inspector<'a> {
    pub fn new(request: &'a Inspection, program: &'a Program, names: &'a Interner) -> Self {
        Self { request, program, names, log: Mutex::default(), nanoseconds: [const { AtomicU64::new(0) }; _] }
    }

    /// Counts a run of `pass` against the limit, and says whether it may go ahead.
    pub(super) fn admit(&self, pass: Pass, function: GlobalId) -> bool {
        let Some(limit) = self.request.limit.filter(|_| !pass.is_required()) else { return true };
        let mut log = self.log();
        log.runs += 1;
        if log.runs <= limit {
            log.last_allowed = Some((pass, function));
        }
        log.runs <= limit
    }

    pub(super) fn time<T>(&self, pass: Pass, work: impl FnOnce() -> T) -> T {
        let start = self.request.times.then(Instant::now);
        let result = work();
        if let Some(start) = start {
            self.nanoseconds[pass as usize].fetch_add(start.elapsed().as_nanos() as u64, Ordering::Relaxed);
        }
        result
    }

    pub(super) fn observe(&self, pass: Pass, function: &LoweredFunction) {
        if self.request.print_after.contains(&pass) {
            let mut clif = function.clif.clone();
            text::make_readable(&mut clif, self.program, self.names);
            let dump = format!("; '{}' after {}\n{}\n", self.name(function.id), pass.name(), clif.display());
            self.log().dumps.push((function.id, dump));
        }
    }

    /// The dumps are grouped by function, so that the text does not depend on the number of threads.
    pub fn findings(&self) -> Findings {
        let Log { mut dumps, runs, last_allowed } = std::mem::take(&mut *self.log());
        dumps.sort_by_key(|&(id, _)| id);
        let mut text: String = dumps.into_iter().map(|(_, dump)| dump).collect();
        if let Some(limit) = self.request.limit {
            text += &format!("; made {} of {runs} runs of optional passes", limit.min(runs));
            text.extend(last_allowed.map(|(pass, id)| format!(", the last of {} on '{}'", pass.name(), self.name(id))));
            text.push('\n');
        }
        let time =
            |&pass: &Pass| (pass.name(), Duration::from_nanos(self.nanoseconds[pass as usize].load(Ordering::Relaxed)));
        Findings { text, times: Pass::ALL.iter().map(time).filter(|(_, time)| !time.is_zero()).collect() }
    }

    fn name(&self, function: GlobalId) -> String {
        text::describe(Name::Global(function), self.program, self.names)
    }

    fn log(&self) -> MutexGuard<'_, Log> {
        self.log.lock().expect("nothing panics while it holds the log")
    }
}
