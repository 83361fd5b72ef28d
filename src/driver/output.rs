//! Writes results so that a reader sees the old file or the whole new one, and never a part.
//!
//! Where gcc's way of writing can be told from a rename, the result is gcc's. Text goes to the file that the path leads
//! to, through symbolic and hard links. An object or a program takes the place of the name itself, unless that leads to
//! an empty file or to none.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt, fchown};
use std::path::{Path, PathBuf};

use rustix::fs::{CWD, RenameFlags, renameat_with};

use super::report::{Failure, cause, problem};
use crate::diagnostics::codes;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Destination {
    StandardOutput,
    File(PathBuf),
}

/// The permissions of a new file, before the umask.
#[derive(Clone, Copy, PartialEq, Eq)]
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
            Self::StandardOutput => send(io::stdout(), bytes),
            Self::File(path) => write_file(path, bytes, mode),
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
            fs::metadata(path).ok().filter(Metadata::is_file).map(|metadata| (metadata.dev(), metadata.ino()))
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
            inherit(new, &old)?;
            // Unlike an object, a source cannot be made again after a crash.
            new.sync_all()
        })
    };
    attempt().map_err(|error| unwritable(&format!("'{}'", path.display()), &error))
}

fn unwritable(name: &str, error: &io::Error) -> Failure {
    problem(codes::UNWRITABLE_OUTPUT, format!("cannot write {name}: {}", cause(error))).into()
}

fn send(mut stream: impl Write, bytes: &[u8]) -> io::Result<()> {
    stream.write_all(bytes)?;
    stream.flush()
}

fn write_file(path: &Path, bytes: &[u8], mode: Mode) -> io::Result<()> {
    let create = |path: &Path| replace(path, bytes, mode as u32, |_| Ok(()));
    let open = || OpenOptions::new().write(true).open(path);
    let Ok(entry) = fs::symlink_metadata(path) else { return create(path) };
    let (old, target) = match entry.is_symlink().then(|| fs::metadata(path)) {
        None => (entry, Target::Name(path.to_owned())),
        Some(Ok(old)) => (old, Target::of_link(path)?),
        Some(Err(error)) => match Target::of_link(path)? {
            Target::Name(absent) if error.kind() == ErrorKind::NotFound => return create(&absent),
            _ => return Err(error),
        },
    };
    let is_text = !bytes.starts_with(&object::elf::ELFMAG);
    let name = match target {
        // Opening these again would fail for a socket, and would wipe a log that they are redirected to.
        Target::StandardOutput if is_text || !old.is_file() => return send(io::stdout(), bytes),
        Target::StandardError if is_text || !old.is_file() => return send(io::stderr(), bytes),
        _ if !old.is_file() => return send(open()?, bytes),
        Target::Name(name) => name,
        _ => return overwrite(&open()?, &old, bytes, mode),
    };
    // Whoever made an empty file for the output may still hold it open.
    if (old.len() == 0 || is_text && old.nlink() > 1)
        && let Ok(file) = open()
    {
        return overwrite(&file, &old, bytes, mode);
    }
    let replaced = if is_text { replace(&name, bytes, 0o600, |new| inherit(new, &old)) } else { create(path) };
    match replaced.as_ref().map_err(io::Error::kind) {
        // The file may be writable although its folder is not, or be a mount point.
        Err(ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem | ErrorKind::ResourceBusy) => {
            overwrite(&open()?, &old, bytes, mode)
        }
        _ => replaced,
    }
}

/// Where a chain of symbolic links ends.
enum Target {
    Name(PathBuf),
    StandardOutput,
    StandardError,
    /// Any other file that a process has open. It may have no name, and its holder would not see a new file.
    Descriptor,
}

impl Target {
    fn of_link(link: &Path) -> io::Result<Self> {
        /// As in Linux.
        const MAX_LINKS: usize = 40;
        let proc_device = fs::symlink_metadata("/proc/self").ok().map(|entry| entry.dev());
        let mut path = link.to_owned();
        for _ in 0..=MAX_LINKS {
            match fs::symlink_metadata(&path).ok().filter(Metadata::is_symlink) {
                None => return Ok(Self::Name(path)),
                Some(entry) if Some(entry.dev()) == proc_device => return Self::of_descriptor(&path),
                Some(_) => path = folder_of(&path).join(fs::read_link(&path)?),
            }
        }
        Err(io::Error::from_raw_os_error(libc::ELOOP))
    }

    fn of_descriptor(link: &Path) -> io::Result<Self> {
        let is_own = fs::canonicalize(folder_of(link))? == fs::canonicalize("/proc/self/fd")?;
        Ok(match link.file_name().map(OsStrExt::as_bytes) {
            Some(b"1") if is_own => Self::StandardOutput,
            Some(b"2") if is_own => Self::StandardError,
            _ => Self::Descriptor,
        })
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Gives a file the mode of the one that it replaces and, where that is allowed, its owner.
fn inherit(new: &File, old: &Metadata) -> io::Result<()> {
    _ = fchown(new, Some(old.uid()), Some(old.gid())).or_else(|_| fchown(new, None, Some(old.gid())));
    new.set_permissions(old.permissions())
}

/// Writes in place. The part that needs new room goes first, so that a full disk leaves the old contents.
fn overwrite(file: &File, old: &Metadata, bytes: &[u8], mode: Mode) -> io::Result<()> {
    let (head, tail) = bytes.split_at(bytes.len().min(old.len() as usize));
    file.write_all_at(tail, old.len()).inspect_err(|_| _ = file.set_len(old.len()))?;
    file.write_all_at(head, 0)?;
    file.set_len(bytes.len() as u64)?;
    if mode == Mode::Executable {
        // Whoever may read the program may run it. As with ld, a file of another owner keeps its mode.
        _ = file.set_permissions(Permissions::from_mode(old.mode() & 0o777 | (old.mode() & 0o444) >> 2));
    }
    Ok(())
}

fn replace(path: &Path, bytes: &[u8], mode: u32, finish: impl FnOnce(&File) -> io::Result<()>) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    let temporary = builder.prefix(".ccomp").permissions(Permissions::from_mode(mode)).tempfile_in(folder_of(path));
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
    renameat_with(CWD, a, CWD, b, RenameFlags::EXCHANGE).is_ok()
}

fn missing_folder(error: io::Error) -> io::Error {
    if error.kind() == ErrorKind::NotFound { io::Error::other("its directory does not exist") } else { error }
}
