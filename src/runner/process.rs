//! Runs a command that may hang, print for ever or leave children behind.

use std::fmt;
use std::io::{self, PipeReader, Read, Seek, Write};
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;
use std::time::{Duration, Instant};

use super::interrupt;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub time: Duration,
    /// Bytes, for each stream.
    pub output: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Streams {
    #[default]
    Separate,
    /// Standard error joins standard output, as with `2>&1`.
    Merged,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Status(i32),
    Signal(i32),
    TimedOut,
    TooMuchOutput,
}

pub struct Finished {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
}

const SIGNALS: [(&str, i32); 9] = [
    ("SIGABRT", libc::SIGABRT),
    ("SIGBUS", libc::SIGBUS),
    ("SIGFPE", libc::SIGFPE),
    ("SIGILL", libc::SIGILL),
    ("SIGKILL", libc::SIGKILL),
    ("SIGPIPE", libc::SIGPIPE),
    ("SIGSEGV", libc::SIGSEGV),
    ("SIGTERM", libc::SIGTERM),
    ("SIGTRAP", libc::SIGTRAP),
];

impl Ending {
    /// Reads an exit status or the name of a signal.
    pub fn parse(text: &str) -> Option<Ending> {
        let signal = || SIGNALS.iter().find(|(name, _)| *name == text).map(|&(_, number)| Ending::Signal(number));
        text.parse::<u8>().ok().map(|status| Ending::Status(status.into())).or_else(signal)
    }
}

impl fmt::Display for Ending {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match *self {
            Ending::Status(status) => write!(f, "status {status}"),
            Ending::Signal(signal) => match SIGNALS.iter().find(|(_, number)| *number == signal) {
                Some((name, _)) => f.write_str(name),
                None => write!(f, "signal {signal}"),
            },
            Ending::TimedOut => f.write_str("a time-out"),
            Ending::TooMuchOutput => f.write_str("too much output"),
        }
    }
}

/// Runs `command` in a process group of its own, all of which is dead on return.
pub fn run(mut command: Command, input: &[u8], streams: Streams, limits: Limits) -> io::Result<Finished> {
    let mut stdin = tempfile::tempfile()?;
    stdin.write_all(input)?;
    stdin.rewind()?;
    let (stdout, stdout_writer) = io::pipe()?;
    let (stderr, stderr_writer) = io::pipe()?;
    let (exited, exited_writer) = io::pipe()?;
    let stderr_writer = if streams == Streams::Merged { stdout_writer.try_clone()? } else { stderr_writer };
    command.stdin(stdin).stdout(stdout_writer).stderr(stderr_writer).process_group(0);
    // SAFETY: `confine` makes only system calls, which are safe between fork and exec.
    unsafe { command.pre_exec(confine) };
    let mut child = command.spawn()?;
    drop(command);

    let id = child.id();
    let mut captures = [stdout, stderr].map(|pipe| Capture { pipe: Some(pipe), bytes: Vec::new() });
    let cut_short = std::thread::scope(|scope| {
        scope.spawn(move || {
            await_exit(id);
            drop(exited_writer);
        });
        let cut_short = capture(&mut captures, &exited, limits);
        // SAFETY: `kill` takes no pointers. The child is not yet reaped, so its id names no other group.
        unsafe { libc::kill(-(id as libc::pid_t), libc::SIGKILL) };
        // The child may have left its group.
        child.kill().and(cut_short)
    });
    let status = child.wait()?;
    let natural = status.signal().map_or(Ending::Status(status.code().unwrap_or_default()), Ending::Signal);
    let [stdout, stderr] = captures.map(|capture| capture.bytes);
    Ok(Finished { ending: cut_short?.unwrap_or(natural), stdout, stderr })
}

/// Forbids core files, and ties the child's life to ours: in its own group it never sees the terminal's Ctrl-C.
fn confine() -> io::Result<()> {
    // SAFETY: the limit is valid for the duration of the call, and `prctl` is given no pointers.
    unsafe {
        libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL);
    }
    Ok(())
}

/// Blocks until the process ends, and leaves it unreaped.
fn await_exit(id: u32) {
    let mut info = std::mem::MaybeUninit::uninit();
    // SAFETY: `info` has room for what `waitid` writes, and is never read.
    while unsafe { libc::waitid(libc::P_PID, id, info.as_mut_ptr(), libc::WEXITED | libc::WNOWAIT) } != 0
        && io::Error::last_os_error().kind() == io::ErrorKind::Interrupted
    {}
}

struct Capture {
    /// `None` once the stream has ended.
    pipe: Option<PipeReader>,
    bytes: Vec<u8>,
}

impl Capture {
    fn read_some(&mut self) -> io::Result<()> {
        let Some(pipe) = &mut self.pipe else { return Ok(()) };
        let mut buffer = [0; 16 * 1024];
        match pipe.read(&mut buffer)? {
            0 => self.pipe = None,
            count => self.bytes.extend_from_slice(&buffer[..count]),
        }
        Ok(())
    }
}

/// Reads both streams until `exited` closes and nothing is left, or until a limit is passed, which it returns.
fn capture(captures: &mut [Capture; 2], exited: &PipeReader, limits: Limits) -> io::Result<Option<Ending>> {
    let start = Instant::now();
    loop {
        let Some(left) = limits.time.checked_sub(start.elapsed()) else { return Ok(Some(Ending::TimedOut)) };
        // The exit is polled first: whatever was written before it is then seen in the same call.
        let mut polled = [interrupt::alarm(), Some(exited), captures[0].pipe.as_ref(), captures[1].pipe.as_ref()]
            .map(|pipe| libc::pollfd { fd: pipe.map_or(-1, AsRawFd::as_raw_fd), events: libc::POLLIN, revents: 0 });
        let milliseconds = i32::try_from(left.as_millis() + 1).unwrap_or(i32::MAX);
        // SAFETY: the pointer and length describe `polled`.
        if unsafe { libc::poll(polled.as_mut_ptr(), polled.len() as libc::nfds_t, milliseconds) } < 0 {
            let error = io::Error::last_os_error();
            if error.kind() != io::ErrorKind::Interrupted {
                return Err(error);
            }
        }
        let [is_interrupted, has_exited, readable @ ..] = polled.map(|entry| entry.revents != 0);
        if is_interrupted {
            return Err(io::ErrorKind::Interrupted.into());
        }
        if has_exited && !readable.contains(&true) {
            return Ok(None);
        }
        for (capture, _) in captures.iter_mut().zip(readable).filter(|(_, readable)| *readable) {
            capture.read_some()?;
            if capture.bytes.len() > limits.output {
                return Ok(Some(Ending::TooMuchOutput));
            }
        }
    }
}
