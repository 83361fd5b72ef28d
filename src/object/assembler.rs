//! The only caller of the system's assembler, for `.s` and `.S` sources and for the `asm` text of C ones.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;
use std::process::Command;

use super::Debug;
use crate::target::Target;
use crate::temporary::Folder;

pub struct Assembler<'a> {
    pub target: &'a Target,
    pub arguments: &'a [OsString],
}

/// What becomes of the assembler's messages.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Messages {
    /// They go straight to the user, whose file they are about.
    Shown,
    /// They become the reason for a failure.
    Captured,
}

/// Each method gives an object file, or the reason why there is none.
impl Assembler<'_> {
    pub fn assemble_file(&self, name: &Path, text: &[u8], debug: Option<&Debug>) -> Result<Vec<u8>, String> {
        let mut arguments = self.arguments.to_vec();
        if let Some(debug) = debug {
            // The assembler makes a line table of its own only for text that has none.
            arguments.push("--gdwarf-4".into());
            let maps = debug.prefix_maps.iter().map(|(old, new)| format!("{old}={new}").into());
            arguments.extend(maps.flat_map(|map| ["--debug-prefix-map".into(), map]));
        }
        self.run(name, text, &arguments, Messages::Shown)
    }

    pub fn assemble_inline(&self, text: &[u8]) -> Result<Vec<u8>, String> {
        self.run(Path::new("inline-asm.s"), text, self.arguments, Messages::Captured)
    }

    fn run(&self, name: &Path, text: &[u8], arguments: &[OsString], messages: Messages) -> Result<Vec<u8>, String> {
        let failed = |error: io::Error| format!("cannot use a temporary file: {error}");
        let (program, folder) = (self.target.tool("as"), Folder::new().map_err(failed)?);
        let [source, object, log] = ["in.s", "out.o", "messages"].map(|file| folder.path().join(file));
        // The marker puts `name` in the messages, and standard input keeps the temporary path out of the object.
        fs::write(&source, [format!("# 1 {name:?}\n").as_bytes(), text, b"\n"].concat()).map_err(failed)?;
        let mut command = Command::new(&program);
        command.args(arguments).arg("-o").arg(&object).stdin(File::open(&source).map_err(failed)?);
        if messages == Messages::Captured {
            let log = File::create(&log).map_err(failed)?;
            command.stdout(log.try_clone().map_err(failed)?).stderr(log);
        }
        let status = folder.run(&mut command).map_err(|error| match error.kind() {
            ErrorKind::NotFound => format!("the assembler '{program}' is not on the PATH (it is part of binutils)"),
            _ => format!("cannot run '{program}': {error}"),
        })?;
        if status.success() {
            return fs::read(object).map_err(failed);
        }
        if messages == Messages::Shown {
            return Err("the assembler refused it".to_owned());
        }
        let log = String::from_utf8_lossy(&fs::read(log).map_err(failed)?).into_owned();
        let lines: Vec<_> = log.lines().filter(|line| !line.ends_with("Assembler messages:")).collect();
        Err(if lines.is_empty() { format!("'{program}' ended with {status}") } else { lines.join("; ") })
    }
}
