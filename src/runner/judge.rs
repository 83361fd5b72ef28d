//! Builds and runs one test, and compares what happens with what is expected.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use super::discover::{Expectations, Test};
use super::messages;
use super::process::{self, Ending, Finished, Limits, Streams};
use super::verdict::{Failure, Kind, Verdict, diff, excerpt};

pub(super) const DEFAULT_TIMEOUT_SECONDS: &str = "30";
pub(super) const DEFAULT_MAX_OUTPUT: usize = 8 << 20;

/// A compiler with a gcc-like command line, and the flags that it gets for every test.
#[derive(Clone, Debug)]
pub struct Compiler {
    pub program: PathBuf,
    pub flags: Vec<String>,
}

/// How to run tests.
#[derive(Clone, Debug)]
pub struct Settings {
    pub(super) compiler: Compiler,
    pub(super) reference: Option<Compiler>,
    pub(super) expect_error: bool,
    pub(super) limits: Limits,
    /// The command that runs each program, which follows it. Empty to run programs directly.
    pub(super) runner: Vec<String>,
}

impl Settings {
    /// `timeout` applies to each compilation and each run.
    pub fn new(compiler: Compiler, timeout: Duration) -> Settings {
        let limits = Limits { time: timeout, output: DEFAULT_MAX_OUTPUT };
        Settings { compiler, reference: None, expect_error: false, limits, runner: Vec::new() }
    }

    /// Runs each program by way of this command, such as an emulator with its options.
    pub fn with_runner(self, runner: Vec<String>) -> Settings {
        Settings { runner, ..self }
    }

    /// Takes the expected output and status from `reference`'s build of each test.
    pub fn against(self, reference: Compiler) -> Settings {
        Settings { reference: Some(reference), ..self }
    }
}

impl Test {
    pub fn run(&self, settings: &Settings) -> Verdict {
        match &self.expectations {
            Ok(expected) => Trial { path: self.path(), expected, settings }.judge().unwrap_or_else(Verdict::Failed),
            Err(problem) => Verdict::Failed(Kind::BrokenTest.with(problem)),
        }
    }
}

struct Trial<'a> {
    path: &'a Path,
    expected: &'a Expectations,
    settings: &'a Settings,
}

/// A compilation that ended in good order.
struct Build {
    folder: tempfile::TempDir,
    accepted: bool,
    messages: Vec<u8>,
}

impl Build {
    fn output_in(folder: &Path) -> PathBuf {
        folder.join("program")
    }
}

impl Trial<'_> {
    fn judge(&self) -> Result<Verdict, Failure> {
        let must_refuse = self.settings.expect_error || self.expected.directives.expects_error();
        let mut ending = self.expected.directives.ending.unwrap_or(Ending::Status(0));
        let mut output = self.expected.output.clone();
        if let Some(reference) = &self.settings.reference {
            let skip = |reason: String| Ok(Verdict::Skipped(format!("{} {reason}", reference.program.display())));
            let build = match self.compile(reference) {
                Err(failure) if failure.kind == Kind::BrokenTest => return Err(failure),
                Err(failure) => return skip(format!("fails: {}", failure.kind)),
                Ok(build) if build.accepted && must_refuse => return skip("accepts it".to_owned()),
                Ok(build) if !build.accepted && !must_refuse => return skip("refuses it".to_owned()),
                Ok(build) => build,
            };
            if build.accepted {
                let run = self.execute(&build)?;
                if !matches!(run.ending, Ending::Status(_)) && run.ending != ending {
                    return skip(format!("builds a program that ends with {}", run.ending));
                }
                (ending, output) = (run.ending, Some(run.stdout));
            }
        }

        let build = self.compile(&self.settings.compiler)?;
        self.check_build(&build, must_refuse)?;
        if build.accepted {
            self.check_run(&self.execute(&build)?, ending, output.as_deref())?;
        }
        Ok(Verdict::Passed)
    }

    fn compile(&self, compiler: &Compiler) -> Result<Build, Failure> {
        let directives = &self.expected.directives;
        let folder = tempfile::Builder::new()
            .prefix("ccomp-test-")
            .tempdir()
            .map_err(|error| Kind::BrokenTest.with(format!("cannot make a temporary folder: {error}")))?;
        let mut command = Command::new(&compiler.program);
        // A compiler that is killed cannot remove its own temporary files.
        command.env("TMPDIR", folder.path()).env("NO_COLOR", "1").arg(self.path);
        // An invalid program that gets as far as the linker has not been refused by the compiler.
        if self.settings.expect_error && !directives.expects_error() {
            command.arg("-c");
        } else {
            command.args(&directives.sources);
        }
        command.args(&compiler.flags).args(&directives.flags).arg("-o").arg(Build::output_in(folder.path()));
        let Finished { ending, stdout: messages, .. } = self.spawn(command, b"", Streams::Merged)?;
        let evidence = |what: &str| format!("{what}\n{}", excerpt(&messages));
        let reports_own_fault = String::from_utf8_lossy(&messages).contains("internal compiler error");
        match ending {
            Ending::Status(0) => Ok(Build { folder, accepted: true, messages }),
            Ending::Status(1) if !reports_own_fault => Ok(Build { folder, accepted: false, messages }),
            Ending::TimedOut => Err(Kind::CompilerTimeOut.with(evidence(&self.still_running()))),
            _ => Err(Kind::CompilerCrash.with(evidence(&format!("the compiler ended with {ending}")))),
        }
    }

    fn check_build(&self, build: &Build, must_refuse: bool) -> Result<(), Failure> {
        if build.accepted == must_refuse {
            let kind = if must_refuse { Kind::NotRefused } else { Kind::CompileError };
            return Err(kind.with(excerpt(messages::from_first_error(&build.messages))));
        }
        if build.accepted != Build::output_in(build.folder.path()).exists() {
            let fault = if build.accepted { "succeeded but wrote no output" } else { "failed but left an output file" };
            return Err(Kind::CompilerCrash.with(format!("the compiler {fault}")));
        }
        let expected = &self.expected.directives.diagnostics;
        if !expected.is_empty() {
            let mismatches = messages::mismatches(expected, &String::from_utf8_lossy(&build.messages), self.path);
            if !mismatches.is_empty() {
                return Err(Kind::WrongDiagnostics.with(excerpt(mismatches.join("\n").as_bytes())));
            }
        }
        Ok(())
    }

    fn execute(&self, build: &Build) -> Result<Finished, Failure> {
        let directives = &self.expected.directives;
        let mut words = self.settings.runner.iter().map(PathBuf::from).chain([Build::output_in(build.folder.path())]);
        let mut command = Command::new(words.next().expect("there is always the program"));
        command.args(words).args(&directives.args).current_dir(build.folder.path());
        self.spawn(command, directives.stdin.as_bytes(), self.expected.streams)
    }

    fn check_run(&self, run: &Finished, ending: Ending, output: Option<&[u8]>) -> Result<(), Failure> {
        let difference = output.filter(|output| *output != run.stdout).map(|output| diff(output, &run.stdout));
        let mismatch = format!("expected {ending}, got {}", run.ending);
        let (kind, summary) = match run.ending {
            _ if run.ending == ending => {
                return difference.map_or_else(|| self.check_stderr(run), |diff| Err(Kind::WrongOutput.with(diff)));
            }
            Ending::Status(_) => (Kind::WrongStatus, mismatch),
            Ending::Signal(_) => (Kind::Signal, mismatch),
            Ending::TimedOut => (Kind::TimeOut, self.still_running()),
            Ending::TooMuchOutput => (Kind::TooMuchOutput, format!("more than {} bytes", self.settings.limits.output)),
        };
        let stdout = if output.is_some() { difference.unwrap_or_default() } else { excerpt(&run.stdout) };
        Err(kind.with(format!("{summary}\n{stdout}{}", excerpt(&run.stderr))))
    }

    fn check_stderr(&self, run: &Finished) -> Result<(), Failure> {
        let bytes = if self.expected.streams == Streams::Merged { &run.stdout } else { &run.stderr };
        let stderr = String::from_utf8_lossy(bytes);
        match self.expected.directives.stderr.iter().find(|piece| !stderr.contains(*piece)) {
            Some(piece) => Err(Kind::WrongOutput.with(format!("standard error lacks \"{piece}\"\n{}", excerpt(bytes)))),
            None => Ok(()),
        }
    }

    fn spawn(&self, command: Command, input: &[u8], streams: Streams) -> Result<Finished, Failure> {
        let program = PathBuf::from(command.get_program());
        process::run(command, input, streams, self.settings.limits)
            .map_err(|error| Kind::BrokenTest.with(format!("cannot run {}: {error}", program.display())))
    }

    fn still_running(&self) -> String {
        format!("still running after {:?}", self.settings.limits.time)
    }
}
