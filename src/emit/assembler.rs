//! Runs the system's assembler on a unit's `asm` text.

use std::ffi::OsString;
use std::io::ErrorKind;
use std::process::{Command, Stdio};
use std::{fs, io};

use super::Error;

const SOURCE: &str = "inline-asm.s";
const OBJECT: &str = "inline-asm.o";

pub fn assemble(text: &[u8], program: &str, arguments: &[OsString]) -> Result<Vec<u8>, Error> {
    let failed = |error: io::Error| Error::Assembler(format!("cannot use a temporary file: {error}"));
    let directory = tempfile::tempdir().map_err(failed)?;
    let (source, object) = (directory.path().join(SOURCE), directory.path().join(OBJECT));
    fs::write(&source, [text, b"\n"].concat()).map_err(failed)?;
    let output =
        Command::new(program).args(arguments).arg(&source).arg("-o").arg(&object).stdin(Stdio::null()).output();
    let output = output.map_err(|error| {
        Error::Assembler(match error.kind() {
            ErrorKind::NotFound => format!("the assembler '{program}' is not on the PATH (it is part of binutils)"),
            _ => format!("cannot run '{program}': {error}"),
        })
    })?;
    if !output.status.success() {
        let messages = String::from_utf8_lossy(&output.stderr).replace(&*source.to_string_lossy(), SOURCE);
        let lines: Vec<_> = messages.lines().filter(|line| !line.ends_with("Assembler messages:")).collect();
        return Err(Error::Assembler(if lines.is_empty() {
            format!("'{program}' ended with {}", output.status)
        } else {
            lines.join("\n")
        }));
    }
    fs::read(object).map_err(failed)
}
