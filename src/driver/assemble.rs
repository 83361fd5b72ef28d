//! `.s` and `.S` inputs go through the system's assembler.

use std::ffi::OsString;
use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use super::report::{Failure, cause, problem};
use super::settings::Settings;
use crate::diagnostics::codes;

/// The assembler's own messages go straight to the user.
pub fn assemble(settings: &Settings, name: &Path, text: &[u8]) -> Result<Vec<u8>, Failure> {
    let program = &settings.target.tool("as");
    let mut arguments = settings.code.assembler_arguments.clone();
    if let Some(debug) = &settings.code.debug {
        // The assembler makes a line table of its own only for text that has none.
        arguments.push("--gdwarf-4".into());
        let maps = debug.prefix_maps.iter().map(|(old, new)| format!("{old}={new}").into());
        arguments.extend(maps.flat_map(|map| ["--debug-prefix-map".into(), map]));
    }
    let reason = match run(program, name, text, &arguments) {
        Ok(Some(object)) => return Ok(object),
        Ok(None) => "the assembler refused it".to_owned(),
        Err(error) => format!("cannot run '{program}': {}", cause(&error)),
    };
    Err(problem(codes::ASSEMBLER_FAILED, format!("cannot assemble '{}': {reason}", name.display())).into())
}

fn run(program: &str, name: &Path, text: &[u8], arguments: &[OsString]) -> io::Result<Option<Vec<u8>>> {
    let folder = tempfile::Builder::new().prefix("ccomp").tempdir()?;
    let object = folder.path().join("out.o");
    let mut assembler = Command::new(program).args(arguments).arg("-o").arg(&object).stdin(Stdio::piped()).spawn()?;
    let mut input = assembler.stdin.take().expect("asked for a pipe");
    // The marker puts the file's name in the assembler's messages.
    let written = writeln!(input, "# 1 {name:?}").and_then(|()| input.write_all(text)).and_then(|()| writeln!(input));
    drop(input);
    if !assembler.wait()?.success() {
        return Ok(None);
    }
    written?;
    fs::read(&object).map(Some)
}
