//! Chooses the runtime when `--runtime` does not.

use std::fmt;
use std::path::PathBuf;

use super::{Input, Options, Product, Request, Runtime, symbols};
use crate::runtime::ARCHIVE;

/// Why a runtime was chosen. `-v` prints it.
#[derive(Clone, Debug)]
pub enum Reason {
    Requested(Runtime),
    NoCLibrary,
    SelfContained,
    IncludesHeader(PathBuf),
    Preprocessed(PathBuf),
    LinksFile(PathBuf),
    NamesLibrary(String),
    HasOption(&'static str),
    NeedsSymbol(String),
}

impl Reason {
    pub fn runtime(&self) -> Runtime {
        match self {
            Self::Requested(runtime) => *runtime,
            Self::NoCLibrary | Self::SelfContained => Runtime::Builtin,
            _ => Runtime::Host,
        }
    }
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self.runtime() {
            Runtime::Builtin => "builtin, because ",
            Runtime::Host => "host, because ",
        })?;
        match self {
            Self::Requested(_) => write!(f, "--runtime asks for it"),
            Self::NoCLibrary => write!(f, "the C library's headers are not installed"),
            Self::SelfContained => write!(f, "the program needs nothing from the C library"),
            Self::IncludesHeader(path) => write!(f, "the program includes {}", path.display()),
            Self::Preprocessed(path) => write!(f, "{} may have been made with the C library's headers", path.display()),
            Self::LinksFile(path) => write!(f, "{} was not compiled by this command", path.display()),
            Self::NamesLibrary(name) => write!(f, "-l{name} names a library"),
            Self::HasOption(option) => write!(f, "of {option}"),
            Self::NeedsSymbol(name) => write!(f, "the builtin runtime has no '{name}'"),
        }
    }
}

/// For a build whose sources include nothing of the C library.
pub fn choose_runtime(request: &Request) -> Reason {
    (request.inputs.iter().find_map(foreign_input))
        .or_else(|| hosted_option(request.options).map(Reason::HasOption))
        .or_else(|| missing_symbol(request.inputs).map(Reason::NeedsSymbol))
        .unwrap_or(Reason::SelfContained)
}

fn foreign_input(input: &Input) -> Option<Reason> {
    match input {
        Input::Object { .. } => None,
        Input::File(path) => Some(Reason::LinksFile(path.clone())),
        Input::Library(name) => Some(Reason::NamesLibrary(name.to_string_lossy().into_owned())),
        Input::Argument(_) => Some(Reason::HasOption("the arguments for the linker")),
    }
}

fn hosted_option(options: &Options) -> Option<&'static str> {
    [
        (options.product == Product::SharedLibrary, "-shared"),
        (options.product == Product::Relocatable, "-r"),
        (options.position_independent == Some(true), "-pie"),
        (options.threads, "-pthread"),
        (options.export_dynamic, "-rdynamic"),
        (!options.start_files || !options.default_libraries, "-nostdlib or one of its halves"),
    ]
    .into_iter()
    .find_map(|(given, option)| given.then_some(option))
}

fn missing_symbol(inputs: &[Input]) -> Option<String> {
    // The host's runtime stands for any target's, since they have the same standard names.
    let provided = symbols::defined_by_archive(ARCHIVE);
    let missing = symbols::needed(inputs).into_iter().find(|name| !provided.contains(name))?;
    Some(String::from_utf8_lossy(missing).into_owned())
}
