//! Objects and libraries in, the bytes of an executable or a shared library out.
//!
//! A [`Request`] says what the user asked for. [`choose_runtime`] settles whether the program runs on
//! ccomp's own runtime or on the system's C library, whose files a [`System`] finds. The request then
//! becomes an ordinary linker command line, which is given either to the linker inside this process,
//! with objects passed in memory, or to an outside one.

mod choice;
mod command;
#[cfg(feature = "linker")]
mod in_process;
mod outside;
mod symbols;
mod system;

use std::ffi::OsString;
use std::path::PathBuf;

pub use choice::{Reason, choose_runtime};
pub use command::Command;
pub use symbols::library_defining;
pub use system::System;

/// What supplies start-up code and the standard library.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runtime {
    Builtin,
    Host,
}

pub enum Input {
    /// Made by this command, from the source with the given name.
    Object { source: String, bytes: Vec<u8> },
    /// An object, archive, shared library or linker script.
    File(PathBuf),
    /// What follows `-l`.
    Library(OsString),
    /// Passed to the linker as it is, in this position.
    Argument(OsString),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Product {
    Executable,
    SharedLibrary,
    /// One object that holds all the inputs.
    Relocatable,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Linker {
    InProcess,
    Outside(PathBuf),
}

#[derive(Clone)]
pub struct Options {
    pub product: Product,
    pub linker: Linker,
    /// For what the linker in this process cannot do.
    pub system_linker: PathBuf,
    /// `None` takes the default: position-independent unless static.
    pub position_independent: Option<bool>,
    pub static_libraries: bool,
    pub static_libgcc: bool,
    pub start_files: bool,
    pub default_libraries: bool,
    pub threads: bool,
    pub export_dynamic: bool,
    pub strip: bool,
    /// Searched before the system's folders.
    pub library_folders: Vec<PathBuf>,
}

pub struct Request<'a> {
    pub options: &'a Options,
    /// In link order.
    pub inputs: &'a [Input],
    /// Where the result will be put. Nothing is written there by this stage.
    pub output: &'a std::path::Path,
}

pub struct Linked {
    /// `None` if the linker was only asked something, as by `-Wl,--version`.
    pub bytes: Option<Vec<u8>>,
    pub warnings: Vec<String>,
}

/// Where a symbol is used or defined.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(feature = "linker"), expect(dead_code, reason = "only the built-in linker tells these apart"))]
pub enum Origin {
    /// The index of an [`Input::Object`].
    Compiled(usize),
    File(String),
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Undefined {
    pub symbol: String,
    pub user: Origin,
    /// The function that holds the first use, if the object tells.
    pub function: Option<String>,
}

#[derive(Debug)]
pub struct Duplicate {
    pub symbol: String,
    pub definitions: [Origin; 2],
}

#[derive(Debug)]
#[cfg_attr(not(feature = "linker"), expect(dead_code, reason = "only the built-in linker tells these apart"))]
pub enum Error {
    Undefined(Vec<Undefined>),
    Duplicate(Vec<Duplicate>),
    MissingLibrary(String),
    /// A start file of the C library is not installed.
    MissingStartFile(&'static str),
    /// The outside linker could not be run.
    NoLinker(PathBuf, std::io::Error),
    Other(String),
}

pub fn link(command: &Command) -> Result<Linked, Error> {
    match &command.request.options.linker {
        #[cfg(feature = "linker")]
        Linker::InProcess => in_process::link(command),
        #[cfg(not(feature = "linker"))]
        Linker::InProcess => outside::link(command, &command.request.options.system_linker),
        Linker::Outside(program) => outside::link(command, program),
    }
}
