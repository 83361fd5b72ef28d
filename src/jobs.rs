//! The one thread pool. It spreads both the sources of a command and the functions of a source over as many threads as
//! `--jobs` and make's jobserver allow.

use std::any::Any;
use std::cmp::Reverse;
use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use jobserver::FromEnvErrorKind;
use rustix::process::{Resource, getrlimit};

/// The stack that a thread needs for the deepest trees that the parser allows.
pub const STACK_BYTES: usize = 512 << 20;

/// How often a thread without a token asks for one. Tokens come free as other jobs end.
const TOKEN_POLL: Duration = Duration::from_millis(5);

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
}

pub struct Pool {
    asked: Option<NonZeroUsize>,
    /// The most threads to use, the calling one included. Counting the cores reads several files, so it waits for a need.
    limit: OnceLock<usize>,
    /// When present, each thread beyond the first works only while it holds a token.
    jobserver: Option<jobserver::Client>,
    /// The threads that are at work in [`Self::map`].
    busy: AtomicUsize,
}

impl Pool {
    /// Without a `limit`, there is a thread for each core.
    pub fn new(limit: Option<NonZeroUsize>, jobserver: &Jobserver) -> Self {
        let jobserver = match jobserver {
            Jobserver::Absent => None,
            Jobserver::Open(client) => Some(client.clone()),
            Jobserver::Withheld => return Self::single_thread(),
        };
        Self { asked: limit, limit: OnceLock::new(), jobserver, busy: AtomicUsize::new(0) }
    }

    fn limit(&self) -> usize {
        *self.limit.get_or_init(|| {
            let limit = self.asked.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
            // Under `ulimit -v`, the threads' stacks must leave most of the address space for the heap.
            limit.min(address_space() / (4 * STACK_BYTES))
        })
    }

    pub fn single_thread() -> Self {
        Self::new(Some(NonZeroUsize::MIN), &Jobserver::Absent)
    }

    /// Calls `work` on this thread and on up to `wanted - 1` others, and gives the results in no particular order.
    /// A call must go on until no task is left, because the others may never start.
    pub fn run<T: Send>(&self, wanted: usize, work: impl Fn() -> T + Sync) -> Vec<T> {
        if wanted <= 1 {
            return vec![work()];
        }
        // The share of one job grows as the others run out of work.
        let threads = wanted.min(self.limit() / self.busy.load(Ordering::Relaxed).max(1));
        let finished = AtomicBool::new(false);
        let assist = || {
            let Some(jobserver) = &self.jobserver else { return Some(work()) };
            while !finished.load(Ordering::Relaxed) {
                if let Some(_token) = jobserver.try_acquire().ok()? {
                    return Some(work());
                }
                thread::park_timeout(TOKEN_POLL);
            }
            None
        };
        thread::scope(|scope| {
            // A thread that cannot be started only makes the rest slower.
            let spawn = |_| thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, assist).ok();
            let others: Vec<_> = (1..threads).map_while(spawn).collect();
            // The others must stop waiting for tokens even after a panic, or the scope would never end.
            let own = panic::catch_unwind(AssertUnwindSafe(&work));
            finished.store(true, Ordering::Relaxed);
            let mut results = vec![own.unwrap_or_else(|panic| panic::resume_unwind(panic))];
            for other in others {
                other.thread().unpark();
                results.extend(other.join().unwrap_or_else(|panic| panic::resume_unwind(panic)));
            }
            results
        })
    }

    /// Starts the largest jobs first, and gives the results in the order of `jobs`. A job may call [`Self::run`].
    pub fn map<J: Sync, R: Send>(&self, jobs: &[J], size: fn(&J) -> u64, perform: impl Fn(&J) -> R + Sync) -> Vec<R> {
        let mut order: Vec<usize> = (0..jobs.len()).collect();
        order.sort_by_key(|&index| Reverse(size(&jobs[index])));
        let next = AtomicUsize::new(0);
        let shares = self.run(jobs.len(), || {
            self.busy.fetch_add(1, Ordering::Relaxed);
            let taken = std::iter::from_fn(|| order.get(next.fetch_add(1, Ordering::Relaxed)));
            let share: Vec<_> = taken.map(|&index| (index, perform(&jobs[index]))).collect();
            self.busy.fetch_sub(1, Ordering::Relaxed);
            share
        });
        let mut results: Vec<_> = shares.into_iter().flatten().collect();
        results.sort_unstable_by_key(|&(index, _)| index);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

/// How many bytes this process may map.
pub fn address_space() -> usize {
    getrlimit(Resource::As).current.and_then(|bytes| bytes.try_into().ok()).unwrap_or(usize::MAX)
}

/// Gives the message of a panic. Whatever `work` was changing must then be thrown away.
pub fn catch<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| panic_message(&*payload).to_owned())
}

pub fn panic_message(payload: &(dyn Any + Send)) -> &str {
    let text = payload.downcast_ref::<String>().map(String::as_str).or_else(|| payload.downcast_ref().copied());
    text.unwrap_or("unknown cause")
}
