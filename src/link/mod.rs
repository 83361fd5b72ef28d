//! Objects and libraries in, the bytes of an executable or a shared library out.
//!
//! A [`Request`] says what the user asked for. [`choose_runtime`] settles whether the program runs on
//! ccomp's own runtime or on the system's C library, whose files a [`System`] finds. The request then
//! becomes an ordinary linker command line. The linker inside this process takes it, with objects passed
//! in memory, only if `in_process::rule` says that the result is known to be GNU ld's. Every other link
//! goes to the system's linker.

mod choice;
mod command;
mod constructors;
#[cfg(feature = "linker")]
mod in_process;
mod outside;
#[cfg(feature = "linker")]
mod route;
mod symbols;
mod system;
mod words;

use std::borrow::Cow;
use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;

pub use choice::{Reason, choose_runtime};
pub use command::Command;
pub use symbols::library_defining;
pub use system::System;
pub use words::awaiting_value;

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

#[derive(Clone)]
pub struct Options {
    pub product: Product,
    /// What `-fuse-ld` names.
    pub named_linker: Option<PathBuf>,
    /// For the links that are not made in this process.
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

/// A request, with all that has been settled about it.
pub struct Job<'a> {
    pub request: &'a Request<'a>,
    pub runtime: Runtime,
    /// The files of the builtin runtime, if that is the one.
    pub builtin: &'a [Cow<'a, [u8]>],
    pub system: &'a System,
}

/// What a link has to tell besides its result.
pub trait Observer {
    /// A linker is about to run. `choice` says which, and why.
    fn starting(&mut self, choice: &dyn Display, command: &Command);
    fn warning(&mut self, text: String);
    /// What an outside linker was asked to print, as by `--trace`.
    fn printed(&mut self, output: &[u8], remarks: &[String]);
}

/// The bytes of the product, or `None` if the linker was only asked something, as by `-Wl,--version`.
pub type Linked = Option<Vec<u8>>;

/// Where a symbol is used or defined.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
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
pub enum Error {
    Undefined(Vec<Undefined>),
    Duplicate(Vec<Duplicate>),
    MissingLibrary(String),
    /// A start file of the C library is not installed.
    MissingStartFile(&'static str),
    /// The outside linker could not be run.
    NoLinker(PathBuf, std::io::Error),
    /// The file holds only a compiler's intermediate code, for link-time optimisation.
    Lto(String),
    /// An outside linker failed with these lines.
    Refused(Vec<String>),
    /// There is no system linker, and the one in this process cannot make the link, for this reason.
    #[cfg(feature = "linker")]
    NeedsSystemLinker(String),
    Other(String),
}

pub fn link(job: &Job, observer: &mut dyn Observer) -> Result<Linked, Error> {
    let options = job.request.options;
    match &options.named_linker {
        Some(program) => outside::link(job, program, &"-fuse-ld names it", observer),
        #[cfg(feature = "linker")]
        None => route::link(job, observer),
        #[cfg(not(feature = "linker"))]
        None => outside::link(job, &options.system_linker, &"ccomp was built without a linker", observer),
    }
}
