//! Runs the jobs of one command on as many threads as `--jobs` and make's jobserver allow.

use std::num::NonZeroUsize;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;

use jobserver::FromEnvErrorKind;

use super::process;
use crate::emit::STACK_BYTES;

pub enum Jobserver {
    Absent,
    Open(jobserver::Client),
    /// make limits the jobs but gives this command no tokens, as before version 4.4 in a recipe without `+`.
    Withheld,
}

impl Jobserver {
    pub fn new(inherited: jobserver::FromEnv) -> Self {
        match inherited.client.map_err(|error| error.kind()) {
            Ok(client) => Self::Open(client),
            Err(FromEnvErrorKind::NoEnvVar | FromEnvErrorKind::NoJobserver) => Self::Absent,
            Err(_) => Self::Withheld,
        }
    }

    pub fn workers(&self, limit: Option<NonZeroUsize>) -> Workers {
        match self {
            Self::Absent => Workers::new(limit, None),
            Self::Open(client) => Workers::new(limit, Some(client.clone())),
            Self::Withheld => Workers::new(Some(NonZeroUsize::MIN), None),
        }
    }
}

pub struct Workers {
    limit: NonZeroUsize,
    jobserver: Option<jobserver::Client>,
    busy: AtomicUsize,
}

impl Workers {
    pub fn new(limit: Option<NonZeroUsize>, jobserver: Option<jobserver::Client>) -> Self {
        let limit = limit.or_else(|| thread::available_parallelism().ok()).unwrap_or(NonZeroUsize::MIN);
        // Under `ulimit -v`, the threads' stacks must leave most of the address space for the heap.
        let affordable = NonZeroUsize::new(process::address_space() / (4 * STACK_BYTES)).unwrap_or(NonZeroUsize::MIN);
        let limit = limit.min(affordable);
        Self { limit, jobserver, busy: AtomicUsize::new(1) }
    }

    pub fn jobserver(&self) -> Option<jobserver::Client> {
        self.jobserver.clone()
    }

    /// How many threads one job may use now. It grows as the others run out of work.
    pub fn share(&self) -> NonZeroUsize {
        NonZeroUsize::new(self.limit.get() / self.busy.load(Ordering::Relaxed).max(1)).unwrap_or(NonZeroUsize::MIN)
    }

    /// Starts the largest jobs first, and gives the results in the order of `jobs`.
    pub fn map<J: Sync, R: Send + Sync>(
        &self,
        jobs: &[J],
        size: fn(&J) -> u64,
        run: impl Fn(&J) -> R + Sync,
    ) -> Vec<R> {
        let mut order: Vec<usize> = (0..jobs.len()).collect();
        order.sort_by_key(|&index| std::cmp::Reverse(size(&jobs[index])));
        let results: Vec<OnceLock<R>> = jobs.iter().map(|_| OnceLock::new()).collect();
        let next = AtomicUsize::new(0);
        let take = || order.get(next.fetch_add(1, Ordering::Relaxed)).copied();
        let finish = |index: usize| _ = results[index].set(run(&jobs[index]));

        thread::scope(|scope| {
            let mut started = 1;
            while let Some(index) = take() {
                // Tokens that make had no spare of earlier may be free by now.
                while started < self.limit.get() && started + next.load(Ordering::Relaxed) <= jobs.len() {
                    let token = match self.jobserver.as_ref().map(jobserver::Client::try_acquire) {
                        None => None,
                        Some(Ok(Some(token))) => Some(token),
                        Some(_) => break,
                    };
                    let worker = move || {
                        self.busy.fetch_add(1, Ordering::Relaxed);
                        std::iter::from_fn(take).for_each(finish);
                        self.busy.fetch_sub(1, Ordering::Relaxed);
                        drop(token);
                    };
                    if thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, worker).is_err() {
                        break;
                    }
                    started += 1;
                }
                finish(index);
            }
            self.busy.fetch_sub(1, Ordering::Relaxed);
        });
        self.busy.store(1, Ordering::Relaxed);
        results.into_iter().map(|result| result.into_inner().expect("every job has run")).collect()
    }
}
