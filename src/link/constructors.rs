//! Finds the shared libraries that do something merely by being loaded, and so are not to be left out as unused.

use std::ffi::OsString;
use std::fs::File;
use std::path::{Path, PathBuf};

use object::read::elf::{FileHeader, SectionHeader};
use object::{LittleEndian as Le, ReadCache, elf};

use super::Input;

/// gcc's start files put one entry in every library's list of constructors.
const START_FILE_BYTES: u64 = 8;

/// `folders` are where `-l` looks, in order.
pub fn has_own<'a>(input: &Input, folders: impl Iterator<Item = &'a PathBuf>) -> bool {
    let path = match input {
        Input::File(path) => Some(path.clone()),
        Input::Library(name) => {
            let file = match name.to_str().and_then(|name| name.strip_prefix(':')) {
                Some(exact) => exact.into(),
                None => OsString::from_iter(["lib".as_ref(), name.as_os_str(), ".so".as_ref()]),
            };
            folders.map(|folder| folder.join(&file)).find(|path| path.exists())
        }
        Input::Object { .. } | Input::Argument(_) => None,
    };
    path.and_then(|path| constructor_bytes(&path)).is_some_and(|bytes| bytes > START_FILE_BYTES)
}

/// `None` unless the file is a shared library.
fn constructor_bytes(path: &Path) -> Option<u64> {
    let file = ReadCache::new(path.is_file().then(|| File::open(path))?.ok()?);
    let header = elf::FileHeader64::<Le>::parse(&file).ok().filter(|header| header.e_type(Le) == elf::ET_DYN)?;
    let sections = header.section_headers(Le, &file).ok()?.iter();
    Some(sections.filter(|section| section.sh_type(Le) == elf::SHT_INIT_ARRAY).map(|section| section.sh_size(Le)).sum())
}
