//! The command line of `ccomp-test`, and the pool of threads that works through the tests.

use std::error::Error;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::{Command, ExitCode};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::{Duration, Instant};
use std::{env, fs, io, thread};

use clap::Parser;

use super::directives::split_words;
use super::discover::{Test, discover};
use super::interrupt::{self, Deferral};
use super::judge::{Compiler, DEFAULT_MAX_OUTPUT, DEFAULT_TIMEOUT_SECONDS, Settings};
use super::junit;
use super::process::{self, Limits, Streams};
use super::report::{Record, Report};

const DIRECTIVES_HELP: &str = "\
A test must exit with status 0 and print what NAME.out or NAME.c.expected holds, if there is one.
Comments in the test say more:
  //@ flags: -std=c23 -lm      //@ stdin: a line of input      //@ status: 3
  //@ sources: other.c         //@ stdout: a line of output    //@ error: E0301 part of the message
  //@ args: one 'two words'    //@ stderr: part of it          //@ warning(+1): on the next line";

/// Compiles and runs C programs, and checks what they do.
#[derive(Parser)]
#[command(name = "ccomp-test", version, args_override_self = true, after_help = DIRECTIVES_HELP)]
struct Options {
    /// C files, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// The compiler to test [default: the ccomp beside this program]
    #[arg(long, value_name = "PROGRAM")]
    compiler: Option<PathBuf>,
    /// Extra compiler flags, such as "-O2 -lm"
    #[arg(long, allow_hyphen_values = true)]
    flags: Vec<String>,
    /// Take the expected output and status from this compiler's build of each test
    #[arg(long, value_name = "PROGRAM")]
    against: Option<PathBuf>,
    /// Flags for the --against compiler [default: those of --flags]
    #[arg(long, value_name = "FLAGS", allow_hyphen_values = true, requires = "against")]
    against_flags: Vec<String>,
    /// Run each program under this command, such as "qemu-aarch64 -L /usr/aarch64-linux-gnu"
    #[arg(long, value_name = "COMMAND")]
    runner: Option<String>,
    /// Every program is invalid and must be refused
    #[arg(long)]
    expect_error: bool,
    /// Run only tests whose path contains this text (any of them, if repeated)
    #[arg(long, value_name = "TEXT")]
    filter: Vec<String>,
    /// Leave out tests whose path contains this text
    #[arg(long, value_name = "TEXT")]
    exclude: Vec<String>,
    /// Tests to run at once [default: the number of processors]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Time allowed for each compilation and each run
    #[arg(long, value_name = "SECONDS", default_value = DEFAULT_TIMEOUT_SECONDS, value_parser = parse_seconds)]
    timeout: Duration,
    /// Output allowed on each stream
    #[arg(long, value_name = "BYTES", default_value_t = DEFAULT_MAX_OUTPUT)]
    max_output: usize,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Name the tests that pass too
    #[arg(short, long)]
    verbose: bool,
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

impl Options {
    fn selects(&self, test: &Test) -> bool {
        let path = test.path().to_string_lossy();
        let matches = |texts: &[String]| texts.iter().any(|text| path.contains(text));
        (self.filter.is_empty() || matches(&self.filter)) && !matches(&self.exclude)
    }

    fn settings(&self) -> Result<Settings, Box<dyn Error>> {
        let limits = Limits { time: self.timeout, output: self.max_output };
        let compiler = |program: PathBuf, flags: &[String]| -> Result<Compiler, String> {
            // One clear message is better than the same failure from every test.
            let mut probe = Command::new(&program);
            probe.arg("--version");
            process::run(probe, b"", Streams::Merged, limits)
                .map_err(|error| format!("cannot run {}: {error}", program.display()))?;
            Ok(Compiler { program, flags: split_words(&flags.join(" "))? })
        };
        let program = match &self.compiler {
            Some(program) => program.clone(),
            None => env::current_exe()?.with_file_name("ccomp"),
        };
        let reference_flags = if self.against_flags.is_empty() { &self.flags } else { &self.against_flags };
        Ok(Settings {
            compiler: compiler(program, &self.flags)?,
            reference: self.against.clone().map(|program| compiler(program, reference_flags)).transpose()?,
            expect_error: self.expect_error,
            limits,
            runner: split_words(self.runner.as_deref().unwrap_or(""))?,
        })
    }
}

/// Runs `ccomp-test` on the arguments of this process.
pub fn main() -> ExitCode {
    match run(&Options::parse()) {
        Ok(status) => status,
        Err(error) => {
            eprintln!("ccomp-test: error: {error}");
            ExitCode::from(2)
        }
    }
}

fn run(options: &Options) -> Result<ExitCode, Box<dyn Error>> {
    let mut tests = discover(&options.paths)?;
    let found = tests.len();
    tests.retain(|test| options.selects(test));
    if found == 0 {
        return Err("no tests found: these paths hold no .c files".into());
    } else if tests.is_empty() {
        return Err(format!("no tests found: the filters leave out all {found}").into());
    }
    let jobs = options.jobs.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
    let mut report = Report::new(tests.len(), options.verbose);
    run_in_parallel(&tests, &options.settings()?, jobs, &mut report)?;
    report.summarise()?;
    if let Some(file) = &options.junit {
        fs::write(file, junit::render(&report)).map_err(|error| format!("cannot write {}: {error}", file.display()))?;
    }
    if report.skipped == tests.len() {
        return Err("every test was skipped".into());
    }
    Ok(if report.failed == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn run_in_parallel<'a>(tests: &'a [Test], settings: &Settings, jobs: usize, report: &mut Report<'a>) -> io::Result<()> {
    let next = &AtomicUsize::new(0);
    let work = move |sender: mpsc::Sender<Record<'a>>| {
        while let Some(test) = tests.get(next.fetch_add(1, Ordering::Relaxed)) {
            let start = Instant::now();
            let verdict = test.run(settings);
            let record = Record { path: test.path(), verdict, time: start.elapsed() };
            if interrupt::is_pending() || sender.send(record).is_err() {
                break;
            }
        }
    };
    let (sender, receiver) = mpsc::channel();
    let deferral = Deferral::start()?;
    thread::scope(|scope| {
        // The report can block on a full pipe, so it is another thread that lets a signal take effect.
        scope.spawn(move || {
            thread::scope(|pool| {
                for sender in std::iter::repeat_n(sender, jobs.min(tests.len())) {
                    pool.spawn(move || work(sender));
                }
            });
            drop(deferral);
        });
        receiver.into_iter().try_for_each(|record| report.add(record))
    })
}
