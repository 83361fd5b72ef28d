//! Finding and reading headers. Every answer from the file system is remembered, misses included.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::io::{self, ErrorKind};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::files::{self, Entry};
use super::{Directory, Options};
use crate::dialect::{Dialect, Standard};
use crate::source::{Symbol, Text};

/// A file that the unit read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Dependency {
    pub path: PathBuf,
    /// Found in a system directory, or included by a header that was.
    pub is_system: bool,
    /// Part of the compiler: `path` is not on disk.
    pub is_embedded: bool,
}

pub type HeaderId = usize;

pub struct Header {
    pub path: PathBuf,
    pub name: Arc<str>,
    pub text: Arc<Text>,
    /// The macro whose definition makes the whole file empty.
    pub guard: Option<Symbol>,
    /// The device and inode, which are the same by whatever path; `None` if embedded.
    identity: Option<(u64, u64)>,
    is_once: bool,
    is_listed: bool,
}

/// A file, and where the search found it.
#[derive(Clone, Copy)]
pub struct Found {
    pub header: HeaderId,
    /// The directory at which `#include_next` goes on; `None` if the file was not searched for.
    pub next_directory: Option<usize>,
    pub is_system: bool,
}

pub struct Headers {
    directories: Vec<Directory>,
    /// Where the search for `<name>` begins.
    pub first_angled: usize,
    pub trigraphs: bool,
    headers: Vec<Header>,
    by_path: FxHashMap<Vec<u8>, Option<HeaderId>>,
    /// Whether each folder that has had a miss exists at all.
    folders: FxHashMap<Vec<u8>, bool>,
    once: FxHashSet<(u64, u64)>,
    resources: FxHashSet<PathBuf>,
    dependencies: Vec<Dependency>,
}

/// The search path without repeats. As in gcc, `-I` does not move a system directory forward.
fn without_repeats(directories: &[Directory]) -> Vec<Directory> {
    let is_system =
        |path: &PathBuf| directories.iter().any(|other| matches!(other, Directory::System(same) if same == path));
    let mut seen = Vec::new();
    let is_new = |directory: &&Directory| match directory {
        Directory::User(path) if is_system(path) => false,
        Directory::User(path) | Directory::System(path) => {
            let is_new = !seen.contains(path);
            seen.push(path.clone());
            is_new
        }
        Directory::Embedded { .. } => true,
    };
    directories.iter().filter(is_new).cloned().collect()
}

impl Headers {
    pub fn new(options: &Options, dialect: Dialect) -> Self {
        let quoted = options.quote_directories.iter().cloned().map(Directory::User);
        Self {
            directories: quoted.chain(without_repeats(&options.directories)).collect(),
            first_angled: options.quote_directories.len(),
            trigraphs: !dialect.gnu && dialect.standard < Standard::C23,
            headers: Vec::new(),
            by_path: FxHashMap::default(),
            folders: FxHashMap::default(),
            once: FxHashSet::default(),
            resources: FxHashSet::default(),
            dependencies: Vec::new(),
        }
    }

    pub fn get(&self, id: HeaderId) -> &Header {
        &self.headers[id]
    }

    pub fn get_mut(&mut self, id: HeaderId) -> &mut Header {
        &mut self.headers[id]
    }

    /// Looks in the directories from `first` on.
    pub fn search(&mut self, name: &[u8], first: usize) -> io::Result<Option<Found>> {
        let relative = Path::new(OsStr::from_bytes(name));
        for index in first..self.directories.len() {
            let (header, is_system) = match &self.directories[index] {
                Directory::User(folder) => (self.on_disk(&folder.join(relative))?, false),
                Directory::System(folder) => (self.on_disk(&folder.join(relative))?, true),
                &Directory::Embedded { label, files } => {
                    let file = files.iter().find(|file| file.0.as_bytes() == name);
                    // ccache and others take a name in angle brackets for something that is not a file.
                    (file.map(|file| self.embedded(format!("<{label}/{}>", file.0).as_ref(), file.1)), true)
                }
            };
            if let Some(header) = header {
                return Ok(Some(Found { header, next_directory: Some(index + 1), is_system }));
            }
        }
        Ok(None)
    }

    pub fn on_disk(&mut self, path: &Path) -> io::Result<Option<HeaderId>> {
        let key = path.as_os_str().as_bytes();
        if let Some(&known) = self.by_path.get(key) {
            return Ok(known);
        }
        let folder = &key[..memchr::memrchr(b'/', key).map_or(0, |slash| slash + 1)];
        let folder_exists = self.folders.get(folder).copied();
        if folder_exists == Some(false) {
            return Ok(None);
        }
        match files::read(path, u64::MAX) {
            Ok((bytes, identity)) => Ok(Some(self.add(path, bytes.into(), Some(identity)))),
            Err(error)
                if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory | ErrorKind::IsADirectory) =>
            {
                if folder_exists.is_none() {
                    self.folders.insert(
                        folder.into(),
                        folder.is_empty() || files::entry(OsStr::from_bytes(folder).as_ref()) == Some(Entry::Folder),
                    );
                }
                self.by_path.insert(key.into(), None);
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    fn embedded(&mut self, path: &Path, bytes: &'static [u8]) -> HeaderId {
        match self.by_path.get(path.as_os_str().as_bytes()) {
            Some(&Some(known)) => known,
            _ => self.add(path, bytes.into(), None),
        }
    }

    fn add(&mut self, path: &Path, bytes: Cow<'static, [u8]>, identity: Option<(u64, u64)>) -> HeaderId {
        let (name, text) = (path.to_string_lossy().into(), Arc::new(Text::new(bytes, self.trigraphs)));
        self.by_path.insert(path.as_os_str().as_bytes().into(), Some(self.headers.len()));
        self.headers.push(Header {
            path: path.into(),
            name,
            text,
            guard: None,
            identity,
            is_once: false,
            is_listed: false,
        });
        self.headers.len() - 1
    }

    /// The directories on disk from `first` on.
    pub fn folders_from(&self, first: usize) -> impl Iterator<Item = &Path> {
        self.directories.iter().skip(first).filter_map(|directory| match directory {
            Directory::User(path) | Directory::System(path) => Some(path.as_path()),
            Directory::Embedded { .. } => None,
        })
    }

    /// The names at the top of every directory, to suggest in place of a misspelt one.
    pub fn all_names(&self) -> Vec<String> {
        let mut names: Vec<String> = self.folders_from(0).flat_map(files::names_in).collect();
        for directory in &self.directories {
            if let Directory::Embedded { files, .. } = directory {
                names.extend(files.iter().map(|file| file.0.into()));
            }
        }
        names.sort();
        names
    }

    pub fn is_embedded(&self, id: HeaderId) -> bool {
        self.headers[id].identity.is_none()
    }

    pub fn mark_once(&mut self, id: HeaderId) {
        self.headers[id].is_once = true;
        self.once.extend(self.headers[id].identity);
    }

    /// Whether `#pragma once` has been met in this file, by any path.
    pub fn is_once(&self, id: HeaderId) -> bool {
        let header = &self.headers[id];
        header.is_once || header.identity.is_some_and(|identity| self.once.contains(&identity))
    }

    /// Makes the header a dependency of the unit.
    pub fn list(&mut self, id: HeaderId, is_system: bool) {
        let header = &mut self.headers[id];
        if !std::mem::replace(&mut header.is_listed, true) {
            self.dependencies.push(Dependency {
                path: header.path.clone(),
                is_system,
                is_embedded: header.identity.is_none(),
            });
        }
    }

    /// Makes a file read by `#embed` a dependency of the unit.
    pub fn list_resource(&mut self, path: PathBuf) {
        let header = self.by_path.get(path.as_os_str().as_bytes()).copied().flatten();
        if !header.is_some_and(|id| self.headers[id].is_listed) && self.resources.insert(path.clone()) {
            self.dependencies.push(Dependency { path, is_system: false, is_embedded: false });
        }
    }

    pub fn into_dependencies(self) -> Vec<Dependency> {
        self.dependencies
    }
}
