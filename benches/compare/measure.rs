//! Times commands, and reads their processor time and peak memory from the kernel.

#![expect(unsafe_code, reason = "only `wait4` gives the resources that one child used")]

use std::fs::{self, File};
use std::io;
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Instant;

use rustix::process::{Resource, Rlimit, setrlimit};

/// A command is not repeated once its runs have taken this many seconds: long runs are steady enough.
const REPEAT_BUDGET: f64 = 8.0;
/// Very short commands are the noisiest, and are repeated until they have taken this many seconds.
const LEAST_TOTAL: f64 = 0.25;
/// The processor seconds after which a process counts as hung.
const CPU_LIMIT: u64 = 300;

#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// Seconds.
    pub wall: f64,
    /// User and system seconds, in all threads and child processes.
    pub cpu: f64,
    /// The peak resident size of the largest process, in megabytes.
    pub memory: f64,
}

pub struct Finish {
    /// Of the processor.
    pub seconds: f64,
    pub output: Vec<u8>,
}

pub struct Stopwatch {
    pub runs: u32,
    stdout: PathBuf,
    stderr: PathBuf,
}

impl Stopwatch {
    pub fn new(runs: u32, folder: &Path) -> io::Result<Stopwatch> {
        // Children inherit the limit, each with a count of its own.
        setrlimit(Resource::Cpu, Rlimit { current: Some(CPU_LIMIT), maximum: Some(CPU_LIMIT) })?;
        Ok(Stopwatch { runs, stdout: folder.join("stdout"), stderr: folder.join("stderr") })
    }

    /// The cost of running `commands` one after another, at best. A failure gives its cause in a line.
    pub fn best(&self, commands: &mut [Command]) -> Result<Cost, String> {
        let start = Instant::now();
        let mut best = self.total(commands)?;
        for done in 1.. {
            let spent = start.elapsed().as_secs_f64();
            if spent > REPEAT_BUDGET || (done >= self.runs && spent > LEAST_TOTAL) {
                break;
            }
            let cost = self.total(commands)?;
            best = Cost {
                wall: best.wall.min(cost.wall),
                cpu: best.cpu.min(cost.cpu),
                memory: best.memory.min(cost.memory),
            };
        }
        Ok(best)
    }

    /// For a step that is not measured.
    pub fn run_untimed(&self, command: &mut Command) -> Result<(), String> {
        let (status, _) = self.once(command).map_err(|error| error.to_string())?;
        if status.success() { Ok(()) } else { Err(self.cause(status)) }
    }

    /// Runs the programs at the same time on one core, so that whatever else slows the machine slows them alike.
    pub fn race(&self, executables: &[PathBuf], arguments: &[PathBuf]) -> io::Result<Vec<Result<Finish, String>>> {
        let status = fs::read_to_string("/proc/self/status")?;
        let allowed = status.lines().find_map(|line| line.strip_prefix("Cpus_allowed_list:")).unwrap_or("0");
        let core = allowed.trim().rsplit([',', '-']).next().unwrap_or("0");
        let mut children = Vec::new();
        for executable in executables {
            let mut command = Command::new("taskset");
            command.args(["-c", core]).arg(executable).args(arguments).stdin(Stdio::null()).stderr(Stdio::null());
            children.push(command.stdout(File::create(executable.with_extension("out"))?).spawn()?);
        }
        let outcome = |(child, executable): (Child, &PathBuf)| {
            let (status, cost) = wait(child, Instant::now())?;
            let output = fs::read(executable.with_extension("out"))?;
            Ok(if status.success() {
                Ok(Finish { seconds: cost.cpu, output })
            } else {
                Err(format!("the program failed: {status}"))
            })
        };
        children.into_iter().zip(executables).map(outcome).collect()
    }

    fn total(&self, commands: &mut [Command]) -> Result<Cost, String> {
        commands.iter_mut().try_fold(Cost::default(), |sum, command| {
            let (status, cost) = self.once(command).map_err(|error| error.to_string())?;
            if !status.success() {
                return Err(self.cause(status));
            }
            Ok(Cost { wall: sum.wall + cost.wall, cpu: sum.cpu + cost.cpu, memory: sum.memory.max(cost.memory) })
        })
    }

    fn once(&self, command: &mut Command) -> io::Result<(ExitStatus, Cost)> {
        // Without cargo's jobserver, a compiler uses the cores as it would from a shell.
        command.env_remove("CARGO_MAKEFLAGS").env_remove("MAKEFLAGS");
        command.stdin(Stdio::null()).stdout(File::create(&self.stdout)?).stderr(File::create(&self.stderr)?);
        let start = Instant::now();
        wait(command.spawn()?, start)
    }

    fn cause(&self, status: ExitStatus) -> String {
        let messages = String::from_utf8_lossy(&fs::read(&self.stderr).unwrap_or_default()).into_owned();
        match messages.lines().find_map(|line| line.split_once("error: ")) {
            // The folders of this machine have no place in a report.
            Some((place, message)) => format!("{}{message}", place.rsplit('/').next().unwrap_or(place)),
            None => status.to_string(),
        }
    }
}

fn wait(child: Child, start: Instant) -> io::Result<(ExitStatus, Cost)> {
    let id = child.id() as libc::pid_t;
    let mut status = 0;
    // SAFETY: `rusage` is plain integers, for which zero is valid.
    let mut usage: libc::rusage = unsafe { std::mem::zeroed() };
    // SAFETY: both pointers are valid for the call, and nothing else waits for this child.
    if unsafe { libc::wait4(id, &mut status, 0, &mut usage) } < 0 {
        return Err(io::Error::last_os_error());
    }
    let wall = start.elapsed().as_secs_f64();
    let cpu = [usage.ru_utime, usage.ru_stime].iter().map(|time| time.tv_sec as f64 + time.tv_usec as f64 / 1e6).sum();
    Ok((ExitStatus::from_raw(status), Cost { wall, cpu, memory: usage.ru_maxrss as f64 / 1024.0 }))
}
