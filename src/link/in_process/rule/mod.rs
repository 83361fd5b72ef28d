//! The rule for which links are made in this process.
//!
//! wild differs from GNU ld in many ways, most of them silent, so this lists what is known to come out the same:
//!
//! 1. The product is a position-independent program on the shared C library, or a program on the builtin runtime,
//!    with the usual start files and libraries. No word is passed to the linker.
//! 2. The only libraries are parts of the system's C library, and libatomic.
//! 3. Every other input is a [plain object](plain).
//! 4. A name that no object defines is reached by a call, a pointer or the global offset table. It is not hidden,
//!    thread-local or one that the linker defines, and it is weak only if the runtime alone settles it.
//! 5. The objects and the C library agree on whether each name is a function, a variable or a thread-local one.
//!
//! Anything that is added here needs its place in the generator, tests/suite/linking.

mod exports;
mod names;
mod plain;

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fmt;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use object::elf;

use crate::link::{Input, Job, Options, Product, Runtime};
use names::{Finding, Names};
use plain::Oddity;

const SYSTEM_LIBRARIES: &[&str] = &["c", "m", "pthread", "dl", "rt", "atomic"];

/// These are searched for in every link, so a folder of the user's could hide them too.
const DEFAULT_LIBRARIES: &[&str] = &["c", "pthread", "atomic", "gcc", "gcc_s", "gcc_eh"];

/// The first thing that puts a link outside the rule. `-v` prints it.
pub enum Obstacle {
    Option(&'static str),
    Argument(OsString),
    Library(OsString),
    OwnSystemLibrary(PathBuf),
    UnknownCLibrary,
    NotAnObject(PathBuf),
    Object(String, Oddity),
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Option(option) => write!(f, "{option} is given"),
            Self::Argument(word) => write!(f, "'{}' is passed to the linker", word.display()),
            Self::Library(name) => write!(f, "the library '{}' is not part of the runtime", name.display()),
            Self::OwnSystemLibrary(path) => write!(f, "{} hides a library of the system", path.display()),
            Self::UnknownCLibrary => write!(f, "the C library is not a readable libc.so.6"),
            Self::NotAnObject(path) => write!(f, "{} is not an object", path.display()),
            Self::Object(name, oddity) => write!(f, "{name} {oddity}"),
        }
    }
}

pub fn check(job: &Job) -> Result<(), Obstacle> {
    let options = job.request.options;
    if let Some(option) = unusual_option(options, job.runtime) {
        return Err(Obstacle::Option(option));
    }
    let mut libraries = Vec::new();
    for input in job.request.inputs {
        match input {
            Input::Argument(word) => return Err(Obstacle::Argument(word.clone())),
            Input::Library(name) => libraries.push(system_library(name, job.runtime)?),
            Input::Object { .. } | Input::File(_) => {}
        }
    }
    libraries.extend(DEFAULT_LIBRARIES);
    if let Some(path) = options.library_folders.iter().find_map(|folder| library_in(folder, &libraries, job)) {
        return Err(Obstacle::OwnSystemLibrary(path));
    }
    check_objects(job)
}

fn unusual_option(options: &Options, runtime: Runtime) -> Option<&'static str> {
    // A program on the builtin runtime is static, at a fixed address, whatever is asked.
    let is_hosted = runtime == Runtime::Host;
    [
        (options.product == Product::SharedLibrary, "-shared"),
        (options.product == Product::Relocatable, "-r"),
        (is_hosted && options.static_libraries, "-static"),
        (is_hosted && options.position_independent == Some(false), "-no-pie"),
        (is_hosted && options.export_dynamic, "-rdynamic"),
        (!options.start_files || !options.default_libraries, "-nostdlib or one of its halves"),
    ]
    .into_iter()
    .find_map(|(given, option)| given.then_some(option))
}

fn system_library(name: &OsStr, runtime: Runtime) -> Result<&'static str, Obstacle> {
    let known = SYSTEM_LIBRARIES.iter().copied().find(|&known| name == known);
    known.filter(|_| runtime == Runtime::Host).ok_or_else(|| Obstacle::Library(name.to_owned()))
}

fn library_in(folder: &Path, libraries: &[&str], job: &Job) -> Option<PathBuf> {
    if job.runtime == Runtime::Builtin || job.system.library_folders().iter().any(|known| known == folder) {
        return None;
    }
    let mut files = libraries.iter().flat_map(|name| ["so", "a"].map(|kind| folder.join(format!("lib{name}.{kind}"))));
    files.find(|path| path.exists())
}

fn check_objects(job: &Job) -> Result<(), Obstacle> {
    let mut objects = Vec::new();
    for input in job.request.inputs {
        match input {
            Input::Object { source, bytes } => objects.push((Cow::from(source), Cow::from(bytes))),
            Input::File(path) => {
                let bytes = read_object(path).ok_or_else(|| Obstacle::NotAnObject(path.clone()))?;
                objects.push((path.to_string_lossy(), bytes.into()));
            }
            Input::Library(_) | Input::Argument(_) => {}
        }
    }
    let mut names = Names::default();
    let obstacle = |index: usize, oddity| Obstacle::Object(objects[index].0.to_string(), oddity);
    for (index, (_, bytes)) in objects.iter().enumerate() {
        plain::check(bytes, index, job.system.linking, &mut names).map_err(|oddity| obstacle(index, oddity))?;
    }
    if job.runtime == Runtime::Host {
        let library = job.system.find("libc.so.6").ok_or(Obstacle::UnknownCLibrary)?;
        exports::for_each(&library, |name, symbol| names.add_from_c_library(name, symbol))
            .ok_or(Obstacle::UnknownCLibrary)?;
    }
    match names.first_finding(job.runtime) {
        Some(Finding { object, name, quirk }) => Err(obstacle(object, Oddity::Symbol(plain::text(name), quirk))),
        None => Ok(()),
    }
}

/// Reads no more than the header of anything else, since a library can be large.
fn read_object(path: &Path) -> Option<Vec<u8>> {
    const THROUGH_FILE_TYPE: usize = 18;
    // Whatever is read from a pipe would be lost to the linker.
    if !path.is_file() {
        return None;
    }
    let mut file = File::open(path).ok()?;
    let mut bytes = vec![0; THROUGH_FILE_TYPE];
    file.read_exact(&mut bytes).ok()?;
    if !bytes.starts_with(&elf::ELFMAG) || !bytes.ends_with(&elf::ET_REL.to_le_bytes()) {
        return None;
    }
    file.read_to_end(&mut bytes).ok()?;
    Some(bytes)
}
