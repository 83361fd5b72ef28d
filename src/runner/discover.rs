//! Finds the tests under some paths, each with its expectations.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use super::directives::Directives;
use super::process::Streams;

/// One C program and what is expected of it.
#[derive(Clone, Debug)]
pub struct Test {
    path: PathBuf,
    /// A malformed test is still a test, and fails with this message.
    pub(super) expectations: Result<Expectations, String>,
}

#[derive(Clone, Debug)]
pub(super) struct Expectations {
    pub directives: Directives,
    /// From the `stdout` directives or from a file beside the test.
    pub output: Option<Vec<u8>>,
    pub streams: Streams,
}

impl Test {
    /// Reads the test whose main source is at `path`.
    pub fn load(path: PathBuf) -> Test {
        Test { expectations: Expectations::read(&path), path }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Expectations {
    fn read(path: &Path) -> Result<Expectations, String> {
        let unreadable = |path: &Path, error| cannot_read(path, &error).to_string();
        let source = fs::read(path).map_err(|error| unreadable(path, error))?;
        let absolute = std::path::absolute(path).map_err(|error| unreadable(path, error))?;
        let directives = Directives::parse(&String::from_utf8_lossy(&source), absolute.parent().unwrap_or(&absolute))?;
        let mut output = directives.stdout.clone().map(String::into_bytes);
        let mut streams = Streams::Separate;
        for (extension, file_streams) in [("out", Streams::Separate), ("c.expected", Streams::Merged)] {
            let file = path.with_extension(extension);
            match fs::read(&file) {
                Ok(_) if output.is_some() => return Err(format!("{} is a second expected output", file.display())),
                Ok(bytes) => (output, streams) = (Some(bytes), file_streams),
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(unreadable(&file, error)),
            }
        }
        Ok(Expectations { directives, output, streams })
    }
}

/// Finds the `.c` files under `paths`, sorted within each folder, leaving out those that are part of another test.
pub fn discover(paths: &[PathBuf]) -> io::Result<Vec<Test>> {
    let mut files = Vec::new();
    let mut seen = HashSet::new();
    for path in paths {
        collect(path, &mut seen, &mut files)?;
    }
    let mut tests: Vec<_> = files.into_iter().map(Test::load).collect();
    let parts: HashSet<_> = tests
        .iter()
        .flat_map(|test| test.expectations.iter().flat_map(|expectations| &expectations.directives.sources))
        .filter_map(|source| source.canonicalize().ok())
        .collect();
    tests.retain(|test| !test.path.canonicalize().is_ok_and(|path| parts.contains(&path)));
    Ok(tests)
}

/// `seen` holds canonical paths, so that overlapping arguments and loops of links add nothing twice.
fn collect(path: &Path, seen: &mut HashSet<PathBuf>, files: &mut Vec<PathBuf>) -> io::Result<()> {
    if !seen.insert(path.canonicalize().map_err(|error| cannot_read(path, &error))?) {
        return Ok(());
    }
    if !path.is_dir() {
        files.push(path.to_owned());
        return Ok(());
    }
    let mut entries = fs::read_dir(path)
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>())
        .map_err(|error| cannot_read(path, &error))?;
    entries.retain(|entry| entry.extension().is_some_and(|extension| extension == "c") || entry.is_dir());
    entries.sort();
    entries.iter().try_for_each(|entry| collect(entry, seen, files))
}

fn cannot_read(path: &Path, error: &io::Error) -> io::Error {
    io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()))
}
