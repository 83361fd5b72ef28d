//! Writes results so that a reader sees the old file or the whole new one, and never a part.

use std::fs::{self, OpenOptions, Permissions};
use std::io::{self, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use super::report::{Failure, cause, problem};
use crate::diagnostics::codes;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    StandardOutput,
    File(PathBuf),
}

/// The permissions of a new file, before the umask.
#[derive(Clone, Copy)]
pub enum Mode {
    Data = 0o666,
    Executable = 0o777,
}

impl Destination {
    pub fn named(path: &Path) -> Self {
        if path == Path::new("-") { Self::StandardOutput } else { Self::File(path.to_owned()) }
    }

    pub fn write(&self, bytes: &[u8], mode: Mode) -> Result<(), Failure> {
        let result = match self {
            Self::StandardOutput => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            Self::File(path) if is_stream(path) => {
                OpenOptions::new().append(true).open(path).and_then(|mut stream| stream.write_all(bytes))
            }
            Self::File(path) => replace(path, bytes, mode),
        };
        result.map_err(|error| {
            let name = match self {
                Self::StandardOutput => "to standard output".to_owned(),
                Self::File(path) => format!("'{}'", path.display()),
            };
            problem(codes::UNWRITABLE_OUTPUT, format!("cannot write {name}: {}", cause(&error))).into()
        })
    }

    /// Fails if this is one of `inputs`, under any name.
    pub fn must_differ_from<'a>(&self, inputs: impl IntoIterator<Item = &'a Path>) -> Result<(), Failure> {
        let Self::File(path) = self else { return Ok(()) };
        let identity = |path: &Path| {
            fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|metadata| (metadata.dev(), metadata.ino()))
        };
        let Some(own) = identity(path) else { return Ok(()) };
        match inputs.into_iter().find(|input| identity(input) == Some(own)) {
            Some(input) => {
                let message =
                    format!("the output '{}' would overwrite the input '{}'", path.display(), input.display());
                Err(problem(codes::OUTPUT_IS_INPUT, message).into())
            }
            None => Ok(()),
        }
    }
}

/// A device, a pipe or an open descriptor: renaming a file over it would not write to it.
fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|special| path.starts_with(special))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn replace(path: &Path, bytes: &[u8], mode: Mode) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    let temporary = builder.prefix(".ccomp").permissions(Permissions::from_mode(mode as u32)).tempfile_in(folder);
    // The errors of `tempfile` name the temporary file, which means nothing to the user.
    let mut temporary = temporary.map_err(|error| io::Error::from(error.kind())).map_err(missing_folder)?;
    temporary.as_file_mut().write_all(bytes)?;
    // Closed first, since a file that is open for writing cannot be run.
    temporary.into_temp_path().persist(path).map_err(|error| error.error)
}

fn missing_folder(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::NotFound { io::Error::other("its directory does not exist") } else { error }
}
