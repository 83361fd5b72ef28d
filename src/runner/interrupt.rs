//! Puts off the signals that end the runner until the running tests have been killed and their folders removed.

#![expect(unsafe_code, reason = "signal handlers have no safe interface")]

use std::io::{self, PipeReader, PipeWriter};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicI32, Ordering};

const SIGNALS: [libc::c_int; 4] = [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM];

/// The first signal that came, or 0.
static RECEIVED: AtomicI32 = AtomicI32::new(0);
/// Written once and never read, so that it wakes every thread that polls it.
static ALARM: OnceLock<(PipeReader, PipeWriter)> = OnceLock::new();

/// While this lives, a signal is only noted. Dropping it ends the process by that signal.
pub struct Deferral {
    signals: Vec<libc::c_int>,
}

impl Deferral {
    pub fn start() -> io::Result<Self> {
        _ = ALARM.set(io::pipe()?);
        // A signal that is ignored, as under `nohup`, stays so.
        let signals = Vec::from_iter(SIGNALS.into_iter().filter(|&signal| !is_ignored(signal)));
        for &signal in &signals {
            // SAFETY: the handler uses only atomics and `write`, which are allowed at any moment.
            unsafe { libc::signal(signal, note as extern "C" fn(libc::c_int) as libc::sighandler_t) };
        }
        Ok(Self { signals })
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        for &signal in &self.signals {
            // SAFETY: the default action runs none of this program's code.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        if is_pending() {
            // SAFETY: `raise` has no preconditions.
            unsafe { libc::raise(RECEIVED.load(Ordering::SeqCst)) };
        }
    }
}

pub fn is_pending() -> bool {
    RECEIVED.load(Ordering::SeqCst) != 0
}

/// A pipe that becomes readable when a signal is pending.
pub fn alarm() -> Option<&'static PipeReader> {
    ALARM.get().map(|(reader, _)| reader)
}

fn is_ignored(signal: libc::c_int) -> bool {
    // SAFETY: zero is valid for every field of the action, and without a new action the call changes nothing.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action);
        action.sa_sigaction == libc::SIG_IGN
    }
}

extern "C" fn note(signal: libc::c_int) {
    if RECEIVED.compare_exchange(0, signal, Ordering::SeqCst, Ordering::SeqCst).is_ok()
        && let Some((_, writer)) = ALARM.get()
    {
        _ = rustix::io::write(writer, b"!");
    }
}
