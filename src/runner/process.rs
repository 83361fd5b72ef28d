//! Runs a command that may hang, print for ever or leave children behind.

#![expect(unsafe_code, reason = "a child is confined between fork and exec")]

use std::fmt;
use std::io::{self, PipeReader, Read, Seek, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::Command;
use std::time::{Duration, Instant};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::io::{Errno, retry_on_intr};
use rustix::process::{self, Pid, Resource, Rlimit, Signal, WaitId, WaitIdOptions};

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

    let id = Pid::from_child(&child);
    let mut captures = [stdout, stderr].map(|pipe| Capture { pipe: Some(pipe), bytes: Vec::new() });
    let cut_short = std::thread::scope(|scope| {
        scope.spawn(move || {
            await_exit(id);
            drop(exited_writer);
        });
        let cut_short = capture(&mut captures, &exited, limits);
        // The child is not yet reaped, so its id names no other group.
        _ = process::kill_process_group(id, Signal::KILL);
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
    _ = process::setrlimit(Resource::Core, Rlimit { current: Some(0), maximum: Some(0) });
    _ = process::set_parent_process_death_signal(Some(Signal::KILL));
    Ok(())
}

/// Blocks until the process ends, and leaves it unreaped.
fn await_exit(id: Pid) {
    _ = retry_on_intr(|| process::waitid(WaitId::Pid(id), WaitIdOptions::EXITED | WaitIdOptions::NOWAIT));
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

/// Says which pipes can be read. None can if the time runs out or a signal comes.
fn await_readable<const N: usize>(pipes: [Option<&PipeReader>; N], time: Duration) -> io::Result<[bool; N]> {
    let mut polled: Vec<_> = pipes.iter().flatten().map(|pipe| PollFd::new(pipe, PollFlags::IN)).collect();
    match poll(&mut polled, Timespec::try_from(time).ok().as_ref()) {
        Ok(_) | Err(Errno::INTR) => {}
        Err(error) => return Err(error.into()),
    }
    let mut answers = polled.iter().map(|entry| !entry.revents().is_empty());
    Ok(pipes.map(|pipe| pipe.is_some() && answers.next() == Some(true)))
}

/// Reads both streams until `exited` closes and nothing is left, or until a limit is passed, which it returns.
fn capture(captures: &mut [Capture; 2], exited: &PipeReader, limits: Limits) -> io::Result<Option<Ending>> {
    let start = Instant::now();
    loop {
        let Some(left) = limits.time.checked_sub(start.elapsed()) else { return Ok(Some(Ending::TimedOut)) };
        // The exit is polled first: whatever was written before it is then seen in the same call.
        let pipes = [interrupt::alarm(), Some(exited), captures[0].pipe.as_ref(), captures[1].pipe.as_ref()];
        let [is_interrupted, has_exited, readable @ ..] = await_readable(pipes, left)?;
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
