//! One run of an outside linker. It works in a temporary folder, so that a failure leaves the old output as it was.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::process::{self, ExitStatus};

use super::messages::{Names, Report};
use crate::link::command::Word;
use crate::link::{Command, Error, Input, Linked, words};
use crate::temporary::Folder;

pub struct Outcome {
    pub result: Result<Linked, Error>,
    /// What the linker wrote to standard output.
    pub output: Vec<u8>,
    pub warnings: Vec<String>,
    /// The lines on standard error that are neither warnings nor part of the error.
    pub remarks: Vec<String>,
}

fn unwritable(error: io::Error) -> Error {
    Error::Other(format!("cannot write the linker's temporary files: {error}"))
}

pub fn run(command: &Command, program: &Path) -> Result<Outcome, Error> {
    let folder = Folder::new().map_err(unwritable)?;
    // Linkers record the output's name in version definitions, so it keeps its own.
    let product_folder = folder.path().join("product");
    fs::create_dir(&product_folder).map_err(unwritable)?;
    let product = product_folder.join(command.request.output.file_name().unwrap_or("a.out".as_ref()));

    let mut names = Names::new(program, &product, command.request.output);
    let mut arguments = vec!["-o".into(), product.clone().into_os_string()];
    for (index, word) in command.words.iter().enumerate() {
        arguments.push(match word {
            Word::Text(text) => text.clone(),
            Word::Memory(file) => {
                let path = folder.path().join(format!("{index}.o"));
                fs::write(&path, file.bytes).map_err(unwritable)?;
                names.add(&path, *file);
                path.into()
            }
        });
    }
    // Files, unlike pipes, need not be waited for if the linker leaves a child behind.
    let [output, messages] = ["output", "messages"].map(|name| folder.path().join(name));
    let status = execute(&folder, program, &arguments, &output, &messages)?;
    let report = Report::read(&String::from_utf8_lossy(&fs::read(messages).map_err(unwritable)?), &names);
    let Report { error, warnings, other_lines: mut remarks } = report;

    let result = match error {
        // Such an object adds nothing to the link, and that alone does not make GNU ld fail.
        Some(error @ Error::Lto(_)) => Err(error),
        _ if status.success() => {
            for file in words::values(command.request.inputs, "dependency-file") {
                correct_dependency_file(file.as_ref(), &names, folder.path())
                    .map_err(|error| Error::Other(format!("cannot write '{}': {error}", file.display())))?;
            }
            match fs::read(&product) {
                Err(error) if error.kind() != io::ErrorKind::NotFound => Err(unwritable(error)),
                bytes => Ok(bytes.ok()),
            }
        }
        Some(error) => Err(error),
        None => Err(match command.request.inputs.iter().find_map(llvm_bitcode) {
            Some(file) => Error::Lto(file.display().to_string()),
            None if remarks.is_empty() => Error::Other(format!("'{}' ended with {status}", program.display())),
            None => Error::Refused(remarks.drain(..).map(|line| names.without_program(&line).to_owned()).collect()),
        }),
    };
    Ok(Outcome { result, output: fs::read(output).map_err(unwritable)?, warnings, remarks })
}

fn execute(
    folder: &Folder,
    program: &Path,
    arguments: &[OsString],
    output: &Path,
    messages: &Path,
) -> Result<ExitStatus, Error> {
    let attempt = |arguments: &[OsString]| {
        let mut linker = process::Command::new(program);
        // The messages are read, so they must not be translated.
        linker.args(arguments).env("LC_ALL", "C");
        folder.run(linker.stdout(File::create(output)?).stderr(File::create(messages)?))
    };
    let status = match attempt(arguments) {
        Err(error) if error.kind() == io::ErrorKind::ArgumentListTooLong => {
            let file = folder.path().join("arguments");
            fs::write(&file, response_file(arguments)).map_err(unwritable)?;
            attempt(&[OsString::from_iter(["@".as_ref(), file.as_os_str()])])
        }
        status => status,
    };
    status.map_err(|error| Error::NoLinker(program.to_owned(), error))
}

fn response_file(arguments: &[OsString]) -> Vec<u8> {
    let mut text = Vec::new();
    for argument in arguments {
        text.push(b'"');
        for &byte in argument.as_bytes() {
            if matches!(byte, b'"' | b'\\') {
                text.push(b'\\');
            }
            text.push(byte);
        }
        text.extend(b"\"\n");
    }
    text
}

/// Names the real output in the linker's rule for make, and drops the temporary objects, which each have a line.
fn correct_dependency_file(file: &Path, names: &Names, folder: &Path) -> io::Result<()> {
    if !file.is_file() {
        return Ok(());
    }
    let mentions = |line: &[u8], path: &Path| memchr::memmem::find(line, path.as_os_str().as_bytes());
    let mut corrected = Vec::new();
    for line in fs::read(file)?.split_inclusive(|&byte| byte == b'\n') {
        if let Some(start) = mentions(line, names.product) {
            let rest = &line[start + names.product.as_os_str().len()..];
            corrected.extend([&line[..start], names.output.as_os_str().as_bytes(), rest].concat());
        } else if mentions(line, folder).is_none() {
            corrected.extend(line);
        }
    }
    fs::write(file, corrected)
}

/// The file, if it is what `clang -flto` makes, which GNU ld calls only an unknown format.
fn llvm_bitcode(input: &Input) -> Option<&PathBuf> {
    let Input::File(path) = input else { return None };
    let mut magic = [0; 4];
    let is_read = path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok();
    (is_read && magic == *b"BC\xc0\xde").then_some(path)
}
