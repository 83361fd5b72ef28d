//! Input files: which language each is in, and reading them.

use std::ffi::OsStr;
use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::report::{Failure, bad_value, problem, unreadable};
use crate::diagnostics::codes;

/// No more than this is read, so that a device cannot fill the memory.
const SIZE_LIMIT: u64 = 1 << 29;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    C,
    /// Preprocessed and checked, but not made into an object.
    Header,
    Preprocessed,
    Assembly,
    AssemblyWithMacros,
}

impl Language {
    /// For `-x`. `None` goes back to judging by the file's name.
    pub fn named(name: &OsStr) -> Result<Option<Self>, Failure> {
        Ok(Some(match name.to_str() {
            Some("none") => return Ok(None),
            Some("c") => Self::C,
            Some("c-header") => Self::Header,
            Some("cpp-output") => Self::Preprocessed,
            Some("assembler") => Self::Assembly,
            Some("assembler-with-cpp") => Self::AssemblyWithMacros,
            _ => {
                return Err(bad_value(
                    "-x",
                    name.display(),
                    "c, c-header, cpp-output, assembler or assembler-with-cpp",
                ));
            }
        }))
    }

    /// `None` for a file that is the linker's business.
    pub fn of(path: &Path) -> Result<Option<Self>, Failure> {
        let other = match path.extension().and_then(OsStr::to_str) {
            _ if is_standard_input(path) => return Ok(Some(Self::C)),
            Some("c") => return Ok(Some(Self::C)),
            Some("h") => return Ok(Some(Self::Header)),
            Some("i") => return Ok(Some(Self::Preprocessed)),
            Some("s") => return Ok(Some(Self::Assembly)),
            Some("S" | "sx") => return Ok(Some(Self::AssemblyWithMacros)),
            Some("cc" | "cp" | "cpp" | "cxx" | "c++" | "CPP" | "C" | "ii" | "hh" | "hpp" | "hxx") => "C++",
            Some("m" | "mm") => "Objective-C",
            _ => return Ok(None),
        };
        let message = format!("'{}' is named as {other} source, and ccomp compiles only C", path.display());
        Err(problem(codes::INPUT_IS_NOT_C, message).help("if it is C, rename it or put '-x c' before it").into())
    }
}

fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub struct Source {
    /// As the command line has it.
    pub path: PathBuf,
    pub language: Language,
    /// Kept for the whole run, since standard input cannot be read again to place a link error.
    pub bytes: &'static [u8],
}

impl Source {
    pub fn read(path: PathBuf, language: Language) -> Result<Self, Failure> {
        let bytes = read(&path).map_err(|error| unreadable(&path, &error))?;
        if is_binary(&bytes) {
            let message = format!("'{}' is a binary file, not source text", path.display());
            return Err(problem(codes::INPUT_IS_NOT_C, message).into());
        }
        if bytes.starts_with(b"{\\rtf") {
            let message = format!("'{}' has been saved as rich text: save it again as plain text", path.display());
            return Err(problem(codes::INPUT_IS_NOT_C, message).into());
        }
        Ok(Self { path, language, bytes: bytes.leak() })
    }

    /// What messages and `__FILE__` call it.
    pub fn name(&self) -> &Path {
        if is_standard_input(&self.path) { Path::new("<stdin>") } else { &self.path }
    }

    /// The name, in the current directory, of something made from this source.
    pub fn derived_name(&self, extension: &str) -> PathBuf {
        Path::new(self.path.file_name().unwrap_or_default()).with_extension(extension)
    }
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if is_standard_input(path) {
        io::stdin().take(SIZE_LIMIT).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        bytes.reserve(file.metadata()?.len().min(SIZE_LIMIT) as usize + 1);
        file.take(SIZE_LIMIT).read_to_end(&mut bytes)?;
    }
    if bytes.len() as u64 == SIZE_LIMIT { Err(ErrorKind::FileTooLarge.into()) } else { Ok(bytes) }
}

/// Text has no two zero bytes in a row near its start, even in UTF-16; nearly every binary format does.
fn is_binary(bytes: &[u8]) -> bool {
    let start = &bytes[..bytes.len().min(4096)];
    let zeros = start.chunks_exact(2).any(|pair| pair == [0, 0]);
    let is_utf16 = start.starts_with(b"\xff\xfe") || start.starts_with(b"\xfe\xff");
    let controls = start.iter().filter(|&&byte| matches!(byte, 1..=8 | 14..=25)).count();
    zeros || (!is_utf16 && controls > 8 + start.len() / 32)
}
