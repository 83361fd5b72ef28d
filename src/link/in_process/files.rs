//! The file system that libwild sees: the real one for reading, with objects and the output in memory.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use libwild::error::Result;
use libwild::{FileSystem, FileType, InputFileData, OsFileSystem, OutputFileData, OutputOptions};
use rustc_hash::FxHashMap;

/// A file in memory is named by this, then its position in the command, then [`MEMORY_SUFFIX`].
pub const MEMORY_PREFIX: &str = "/<memory ";
pub const MEMORY_SUFFIX: char = '>';

type Slot = Arc<Mutex<Option<Vec<u8>>>>;

#[derive(Default)]
pub struct Files {
    in_memory: FxHashMap<PathBuf, Arc<[u8]>>,
    output: Slot,
}

pub fn memory_path(position: usize) -> String {
    format!("{MEMORY_PREFIX}{position}{MEMORY_SUFFIX}")
}

impl Files {
    /// Returns the path under which the linker will find `bytes`.
    pub fn add(&mut self, position: usize, bytes: &[u8]) -> String {
        let path = memory_path(position);
        self.in_memory.insert(path.clone().into(), bytes.into());
        path
    }

    pub fn take_output(&self) -> Option<Vec<u8>> {
        self.output.lock().unwrap_or_else(PoisonError::into_inner).take()
    }
}

#[derive(Debug)]
pub enum Input {
    Memory(Arc<[u8]>),
    Disk(<OsFileSystem as FileSystem>::Input),
}

impl InputFileData for Input {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Memory(bytes) => bytes,
            Self::Disk(file) => file.bytes(),
        }
    }
}

pub struct Output {
    bytes: Vec<u8>,
    destination: Slot,
}

impl OutputFileData for Output {
    fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    fn finish(self) -> Result {
        *self.destination.lock().unwrap_or_else(PoisonError::into_inner) = Some(self.bytes);
        Ok(())
    }
}

impl FileSystem for Files {
    type Input = Input;
    type Output = Output;

    fn open_input(&self, path: &Path, prepopulate: bool) -> Result<(Input, Option<Arc<File>>)> {
        match self.in_memory.get(path) {
            Some(bytes) => Ok((Input::Memory(Arc::clone(bytes)), None)),
            None => OsFileSystem.open_input(path, prepopulate).map(|(data, file)| (Input::Disk(data), file)),
        }
    }

    fn file_type(&self, path: &Path) -> Result<FileType> {
        if self.in_memory.contains_key(path) { Ok(FileType::File) } else { OsFileSystem.file_type(path) }
    }

    fn canonicalize(&self, path: &Path) -> Result<PathBuf> {
        OsFileSystem.canonicalize(path)
    }

    /// libwild removes or renames only the old output, which must stay until the new one replaces it.
    fn remove_file(&self, _: &Path) -> Result {
        Ok(())
    }

    fn rename_file(&self, _: &Path, _: &Path) -> Result {
        Ok(())
    }

    fn create_output(&self, _: Arc<Path>, options: OutputOptions) -> Result<Output> {
        Ok(Output { bytes: vec![0; usize::try_from(options.size)?], destination: Arc::clone(&self.output) })
    }

    fn write_auxiliary(&self, path: &Path, bytes: &[u8]) -> Result {
        OsFileSystem.write_auxiliary(path, bytes)
    }
}
