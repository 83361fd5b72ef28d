//! Writes results so that a reader sees the old file or the whole new one, and never a part.

use std::ffi::CString;
use std::fs::{self, File, OpenOptions, Permissions};
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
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
            Self::File(path) => replace(path, bytes, mode as u32, |_| Ok(())),
        };
        result.map_err(|error| {
            let name = match self {
                Self::StandardOutput => "to standard output".to_owned(),
                Self::File(path) => format!("'{}'", path.display()),
            };
            unwritable(&name, &error)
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

/// Replaces the contents of a source, keeping its mode and, where that is allowed, its owner.
pub fn rewrite(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let attempt = || {
        // A symbolic link stays one.
        let path = fs::canonicalize(path)?;
        let old = fs::metadata(&path)?;
        if !old.is_file() || old.permissions().readonly() {
            return Err(io::Error::other(if old.is_file() { "it is read-only" } else { "it is not a regular file" }));
        }
        replace(&path, bytes, 0o600, |new| {
            _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
            new.set_permissions(old.permissions())?;
            // Unlike an object, a source cannot be made again after a crash.
            new.sync_all()
        })
    };
    attempt().map_err(|error| unwritable(&format!("'{}'", path.display()), &error))
}

fn unwritable(name: &str, error: &io::Error) -> Failure {
    problem(codes::UNWRITABLE_OUTPUT, format!("cannot write {name}: {}", cause(error))).into()
}

/// A device, a pipe or an open descriptor: renaming a file over it would not write to it.
fn is_stream(path: &Path) -> bool {
    ["/dev/stdout", "/dev/stderr", "/dev/fd", "/proc"].iter().any(|special| path.starts_with(special))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn replace(path: &Path, bytes: &[u8], mode: u32, finish: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut builder = tempfile::Builder::new();
    let temporary = builder.prefix(".ccomp").permissions(Permissions::from_mode(mode)).tempfile_in(folder);
    // The errors of `tempfile` name the temporary file, which means nothing to the user.
    let mut temporary = temporary.map_err(|error| io::Error::from(error.kind())).map_err(missing_folder)?;
    temporary.as_file_mut().write_all(bytes)?;
    finish(temporary.as_file())?;
    // Closed first, since a file that is open for writing cannot be run.
    let temporary = temporary.into_temp_path();
    if exchange(&temporary, path) { temporary.close() } else { temporary.persist(path).map_err(|error| error.error) }
}

/// Swaps two files atomically, if both exist and the file system can. A rename over a file has ext4 start writing to
/// the disk first, which takes a fifth of the time for a small source.
fn exchange(a: &Path, b: &Path) -> bool {
    let [Ok(a), Ok(b)] = [a, b].map(|path| CString::new(path.as_os_str().as_bytes())) else { return false };
    // SAFETY: both strings are terminated, and outlive the call.
    unsafe { libc::renameat2(libc::AT_FDCWD, a.as_ptr(), libc::AT_FDCWD, b.as_ptr(), libc::RENAME_EXCHANGE) == 0 }
}

fn missing_folder(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::NotFound { io::Error::other("its directory does not exist") } else { error }
}
