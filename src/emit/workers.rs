//! Runs the same work on several threads, within what make's jobserver allows.

use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::Duration;

use super::STACK_BYTES;

/// How often a thread without a token asks for one. Tokens come free as other jobs end.
const TOKEN_POLL: Duration = Duration::from_millis(5);

/// Calls `work` on this thread and on up to `threads - 1` others, and gives the results in no
/// particular order. A call must go on until no task is left, because the others may never start.
pub fn run<T: Send>(threads: usize, jobserver: Option<&jobserver::Client>, work: impl Fn() -> T + Sync) -> Vec<T> {
    let finished = AtomicBool::new(false);
    let assist = || {
        let Some(jobserver) = jobserver else { return Some(work()) };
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
        let mut results = vec![work()];
        finished.store(true, Ordering::Relaxed);
        for other in others {
            other.thread().unpark();
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    })
}
