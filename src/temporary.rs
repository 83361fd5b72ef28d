//! Temporary folders for outside tools, which are removed even if a signal ends the process.
//!
//! A signal handler cannot safely remove a folder. So while a folder exists, a signal that asks the process to end is
//! only recorded and passed on to the running tools. It is raised again as soon as the last folder is gone.

#![expect(unsafe_code, reason = "signal handlers have no safe interface")]

use std::path::Path;
use std::process::{Command, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering::SeqCst};
use std::sync::{Mutex, PoisonError};
use std::{env, io, mem, ptr};

use libc::c_int;
use tempfile::TempDir;

const TERMINATING_SIGNALS: [c_int; 4] = [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM];

/// The signal that waits to be raised again, or zero.
static PENDING: AtomicI32 = AtomicI32::new(0);

/// The process ids of the running tools, and zeros. A tool that finds no free slot is left to finish by itself.
static TOOLS: [AtomicI32; 64] = [const { AtomicI32::new(0) }; 64];

static DEFERRALS: Mutex<Deferrals> = Mutex::new(Deferrals { count: 0, replaced: Vec::new() });

struct Deferrals {
    count: usize,
    /// What each signal did before the first deferral.
    replaced: Vec<(c_int, libc::sigaction)>,
}

pub struct Folder {
    // Fields are dropped in order, so the folder is gone before the signal is raised.
    folder: TempDir,
    _deferral: Deferral,
}

impl Folder {
    /// As gcc does, this tries other places if `TMPDIR` cannot be written.
    pub fn new() -> io::Result<Self> {
        let deferral = Deferral::begin();
        if PENDING.load(SeqCst) != 0 {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let create = |parent: &Path| tempfile::Builder::new().prefix("ccomp").tempdir_in(parent);
        let elsewhere = || ["/tmp", "/var/tmp", "."].into_iter().find_map(|parent| create(parent.as_ref()).ok());
        let folder = create(&env::temp_dir()).or_else(|error| elsewhere().ok_or(error))?;
        Ok(Self { folder, _deferral: deferral })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }

    /// Runs a tool to its end. Its own temporary files go in this folder too.
    pub fn run(&self, tool: &mut Command) -> io::Result<ExitStatus> {
        let mut child = tool.env("TMPDIR", self.path()).spawn()?;
        let slot = TOOLS.iter().find(|slot| slot.compare_exchange(0, child.id().cast_signed(), SeqCst, SeqCst).is_ok());
        // The handler could not reach the tool until now.
        if PENDING.load(SeqCst) != 0 {
            _ = child.kill();
        }
        let status = child.wait();
        if let Some(slot) = slot {
            slot.store(0, SeqCst);
        }
        status
    }
}

/// Holds back the terminating signals for as long as it lives.
struct Deferral;

impl Deferral {
    fn begin() -> Self {
        let mut deferrals = DEFERRALS.lock().unwrap_or_else(PoisonError::into_inner);
        if deferrals.count == 0 {
            deferrals.replaced = TERMINATING_SIGNALS.into_iter().filter_map(install_handler).collect();
        }
        deferrals.count += 1;
        Self
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        let mut deferrals = DEFERRALS.lock().unwrap_or_else(PoisonError::into_inner);
        deferrals.count -= 1;
        if deferrals.count > 0 {
            return;
        }
        for (signal, action) in &deferrals.replaced {
            // SAFETY: the action is the one that the system gave for this signal.
            unsafe { libc::sigaction(*signal, action, ptr::null_mut()) };
        }
        let signal = PENDING.swap(0, SeqCst);
        if signal != 0 {
            // SAFETY: `raise` has no preconditions.
            unsafe { libc::raise(signal) };
        }
    }
}

/// Gives the action that was replaced. A signal that is ignored, as under `nohup`, stays so.
fn install_handler(signal: c_int) -> Option<(c_int, libc::sigaction)> {
    // SAFETY: all zeros is a valid `sigaction`, the pointers are to live ones, and `defer` is async-signal-safe.
    unsafe {
        let mut old: libc::sigaction = mem::zeroed();
        if libc::sigaction(signal, ptr::null(), &mut old) != 0 || old.sa_sigaction == libc::SIG_IGN {
            return None;
        }
        let mut new: libc::sigaction = mem::zeroed();
        new.sa_sigaction = defer as extern "C" fn(c_int) as libc::sighandler_t;
        new.sa_flags = libc::SA_RESTART;
        libc::sigaction(signal, &new, ptr::null_mut());
        Some((signal, old))
    }
}

extern "C" fn defer(signal: c_int) {
    // A second signal means that a tool has not heeded the first.
    let passed_on = if PENDING.swap(signal, SeqCst) == 0 { signal } else { libc::SIGKILL };
    for tool in TOOLS.iter().map(|slot| slot.load(SeqCst)).filter(|&tool| tool != 0) {
        // SAFETY: `kill` is async-signal-safe, and the id is that of a child of this process.
        unsafe { libc::kill(tool, passed_on) };
    }
}
