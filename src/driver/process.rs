//! How the process ends: by exiting, by an internal compiler error, or by becoming the program that it built.

#![expect(unsafe_code, reason = "`_exit` and signal handlers have no safe interface")]

use std::any::Any;
use std::backtrace::{Backtrace, BacktraceStatus};
use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::CommandExt;
use std::panic;
use std::path::Path;
use std::process::Command;
use std::sync::OnceLock;

use rustix::fs::{MemfdFlags, memfd_create};

use super::report::{Failure, Status, cause, problem};
use crate::diagnostics::{Diagnostic, codes};
use crate::jobs;

/// Frees nothing: the kernel does that faster.
pub fn exit(status: Status) -> ! {
    // SAFETY: `_exit` has no preconditions, and all output has been flushed where it was written.
    unsafe { libc::_exit(status as i32) }
}

/// Makes a write past `ulimit -f` fail as on a full disk, where it would kill the process. A handler, unlike
/// ignoring the signal, is not passed on to the programs that this one starts.
pub fn survive_file_size_limit() {
    extern "C" fn carry_on(_: libc::c_int) {}
    // SAFETY: the handler does nothing, which is allowed at any moment.
    unsafe { libc::signal(libc::SIGXFSZ, carry_on as extern "C" fn(libc::c_int) as libc::sighandler_t) };
}

/// Where in ccomp the first panic arose. It is the cause of any others.
static PANIC_NOTES: OnceLock<Vec<String>> = OnceLock::new();

/// Makes a panic silent. It still unwinds, so that temporary files and tokens are released, and
/// whoever catches it reports it.
pub fn record_panics() {
    panic::set_hook(Box::new(|panic| {
        let mut notes = Vec::from_iter(panic.location().map(|place| format!("it arose at {place}")));
        let backtrace = Backtrace::capture();
        notes.extend((backtrace.status() == BacktraceStatus::Captured).then(|| backtrace.to_string()));
        let _ = PANIC_NOTES.set(notes);
    }));
}

/// An internal compiler error, without a place in the source.
pub fn internal_error(message: String) -> Diagnostic {
    let mut error = problem(codes::INTERNAL_ERROR, message)
        .note(format!("this is a bug in ccomp {}, not in your program", env!("CARGO_PKG_VERSION")))
        .help("please report it to ccomp's maintainers, with the command and its output when -E is added");
    error.notes.extend(PANIC_NOTES.get().into_iter().flatten().cloned());
    error
}

pub fn describe_panic(payload: &(dyn Any + Send)) -> Diagnostic {
    internal_error(format!("internal compiler error: {}", jobs::panic_message(payload)))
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
    let mut file = File::from(memfd_create("ccomp-run", MemfdFlags::CLOEXEC)?);
    file.write_all(bytes)?;
    Ok(file)
}
