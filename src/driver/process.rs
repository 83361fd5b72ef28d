//! How the process ends: by exiting, by a fault of its own, or by becoming the program that it built.

use std::backtrace::{Backtrace, BacktraceStatus};
use std::cell::RefCell;
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::process::CommandExt;
use std::panic;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;

use super::report::{Failure, Status, cause, internal_error, problem};
use crate::diagnostics::{Diagnostic, codes};

thread_local! {
    static CURRENT_SOURCE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// Frees nothing: the kernel does that faster.
pub fn exit(status: Status) -> ! {
    // SAFETY: `_exit` has no preconditions, and all output has been flushed where it was written.
    unsafe { libc::_exit(status as i32) }
}

/// Names the source that an internal error on this thread would be about.
pub fn set_current_source(name: Option<String>) {
    CURRENT_SOURCE.set(name);
}

/// The first panic, which is the cause of any others.
static FIRST_PANIC: OnceLock<Diagnostic> = OnceLock::new();

/// Makes a panic silent. It still unwinds, so that temporary files and tokens are released, and
/// whoever catches it reports [`first_panic`].
pub fn record_panics() {
    panic::set_hook(Box::new(|panic| {
        let source = CURRENT_SOURCE.with_borrow(|name| name.as_ref().map(|name| format!(" while compiling '{name}'")));
        let reason = panic.payload_as_str().unwrap_or("unknown cause");
        let mut error = internal_error(format!("internal error{}: {reason}", source.unwrap_or_default()));
        error.notes.extend(panic.location().map(|place| format!("it arose at {place}")));
        let backtrace = Backtrace::capture();
        error.notes.extend((backtrace.status() == BacktraceStatus::Captured).then(|| backtrace.to_string()));
        let _ = FIRST_PANIC.set(error);
    }));
}

pub fn first_panic() -> Option<Diagnostic> {
    FIRST_PANIC.get().cloned()
}

/// Replaces this process with the executable `image`, which so inherits the standard streams and
/// gives its own exit status. The image lives in memory and never has a name on disk.
pub fn become_program(image: &[u8], name: &Path, arguments: &[OsString]) -> Failure {
    let error = match memory_file(image) {
        Ok(file) => Command::new(format!("/proc/self/fd/{}", file.as_raw_fd())).arg0(name).args(arguments).exec(),
        Err(error) => error,
    };
    problem(codes::CANNOT_RUN_PROGRAM, format!("cannot start the program: {}", cause(&error)))
        .help("build it with -o and run that file")
        .into()
}

fn memory_file(bytes: &[u8]) -> io::Result<File> {
    // SAFETY: the name is a valid C string.
    let descriptor = unsafe { libc::memfd_create(c"ccomp-run".as_ptr(), libc::MFD_CLOEXEC) };
    if descriptor < 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the descriptor was just created, and nothing else owns it.
    let mut file = unsafe { File::from_raw_fd(descriptor) };
    file.write_all(bytes)?;
    Ok(file)
}
