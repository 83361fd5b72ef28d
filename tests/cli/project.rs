//! A temporary folder of sources, and commands run inside it.

use std::fs;
use std::io::{Seek, Write};
use std::path::PathBuf;
use std::process::{Command, ExitStatus};

use tempfile::TempDir;

pub const CCOMP: &str = env!("CARGO_BIN_EXE_ccomp");
pub const HELLO: &str = "#include <stdio.h>\nint main(void) { puts(\"hello\"); }\n";
pub const TEACHING_HELLO: &str = "int main(void) { printf(\"%s\\n\", \"hello\"); }\n";

pub struct Project(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let project = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names at the top of the folder, sorted.
    pub fn listing(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// `line` is split at spaces. `ccomp` is the binary under test, and `./name` a program in the folder.
    pub fn command(&self, line: &str) -> Command {
        let mut words = line.split(' ');
        let mut command = Command::new(match words.next().unwrap() {
            "ccomp" => CCOMP.into(),
            local if local.starts_with("./") => self.path(local),
            tool => tool.into(),
        });
        command.args(words).current_dir(self.0.path()).env("NO_COLOR", "1");
        command
    }

    pub fn run(&self, line: &str) -> Ran {
        Ran::of(&mut self.command(line), "")
    }

    /// The standard output of a command that must succeed in silence.
    #[track_caller]
    pub fn output(&self, line: &str) -> String {
        self.run(line).success()
    }

    /// The messages of a command that must fail with the diagnostic `code`, and change no file's name.
    #[track_caller]
    pub fn refusal(&self, line: &str, code: &str) -> String {
        let before = self.listing();
        let ran = self.run(line);
        assert!(ran.status.code() == Some(1) && ran.stderr.contains(&format!("[{code}")), "{line}: {ran:#?}");
        assert_eq!(self.listing(), before, "{line}");
        ran.stderr
    }
}

impl Ran {
    pub fn of(command: &mut Command, input: &str) -> Self {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input.as_bytes()).unwrap();
        file.rewind().unwrap();
        let output = command.stdin(file).output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { status: output.status, stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn success(self) -> String {
        assert!(self.status.success() && self.stderr.is_empty(), "{}\n{}", self.status, self.stderr);
        self.stdout
    }
}

#[track_caller]
pub fn assert_mentions(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part:?} in:\n{text}");
    }
}
