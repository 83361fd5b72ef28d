//! The front end's only way to the file system.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::os::unix::fs::MetadataExt;
use std::path::Path;

/// No more than this is read of one file, so that a device cannot fill the memory.
const SIZE_LIMIT: u64 = 1 << 29;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entry {
    File,
    Folder,
    /// Such as a device or a pipe.
    Special,
}

/// What `path` leads to, if anything.
pub fn entry(path: &Path) -> Option<Entry> {
    Some(match path.metadata().ok()?.file_type() {
        kind if kind.is_file() => Entry::File,
        kind if kind.is_dir() => Entry::Folder,
        _ => Entry::Special,
    })
}

/// Up to `limit` bytes of a file, and its device and inode.
pub fn read(path: &Path, limit: u64) -> io::Result<(Vec<u8>, (u64, u64))> {
    let file = File::open(path)?;
    let metadata = file.metadata()?;
    let mut bytes = Vec::with_capacity(metadata.len().min(limit).min(SIZE_LIMIT) as usize + 1);
    file.take(limit.min(SIZE_LIMIT + 1)).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > SIZE_LIMIT {
        return Err(ErrorKind::FileTooLarge.into());
    }
    Ok((bytes, (metadata.dev(), metadata.ino())))
}

/// A folder that cannot be read has none.
pub fn names_in(folder: &Path) -> impl Iterator<Item = String> + use<> {
    fs::read_dir(folder).into_iter().flatten().flatten().filter_map(|entry| entry.file_name().into_string().ok())
}
