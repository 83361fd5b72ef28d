//! Runs another linker, whose messages go straight to the user.

use std::path::Path;
use std::{fs, io, process};

use super::command::Word;
use super::{Command, Error, Linked};

pub fn link(command: &Command, program: &Path) -> Result<Linked, Error> {
    let temporary = |error: io::Error| Error::Other(format!("cannot write the linker's temporary files: {error}"));
    let folder = tempfile::Builder::new().prefix("ccomp").tempdir().map_err(temporary)?;
    // Linkers record the output's name in version definitions, so it keeps its own.
    let output = folder.path().join(command.request.output.file_name().unwrap_or("a.out".as_ref()));
    let mut linker = process::Command::new(program);
    linker.arg("-o").arg(&output);
    for (index, word) in command.words.iter().enumerate() {
        match word {
            Word::Text(text) => linker.arg(text),
            Word::Memory(file) => {
                let name = Path::new(file.name).file_name().unwrap_or_default();
                let path = folder.path().join(format!("{index}-{}.o", name.display()));
                fs::write(&path, file.bytes).map_err(temporary)?;
                linker.arg(path)
            }
        };
    }
    let status = linker.status().map_err(|error| Error::NoLinker(program.to_owned(), error))?;
    if !status.success() {
        return Err(Error::Other(format!("'{}' ended with {status}", program.display())));
    }
    match fs::read(&output) {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(temporary(error)),
        bytes => Ok(Linked { bytes: bytes.ok(), warnings: Vec::new() }),
    }
}
