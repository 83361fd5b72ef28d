//! What wild is known to get wrong in silence.
//!
//! This matters only for a link outside the [rule](super::rule) that the system's linker cannot make, most often
//! because there is none. Such a link is refused if it shows one of these faults, and is otherwise left to wild.

mod files;
mod resolution;

use std::fmt;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::link::{Error, Job, Product, Runtime, words};
use files::{Module, Presence};

/// The options that wild takes and then ignores or misreads.
const MISREAD_OPTIONS: &[&str] = &["dependency-file", "no-undefined-version", "trace"];

/// A difference that leaves the product right for most uses, and so draws only a warning.
pub enum Shortcoming {
    EagerBinding(String),
    ThreadLocalDebugInfo(String),
}

impl fmt::Display for Shortcoming {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("the built-in linker ")?;
        match self {
            Self::EagerBinding(name) => {
                write!(f, "has no lazy binding, so '{name}' must be defined when this library is loaded")
            }
            Self::ThreadLocalDebugInfo(file) => {
                write!(f, "gives a debugger wrong places for the thread-local variables of {file}")
            }
        }
    }
}

pub fn check(job: &Job) -> Result<Vec<Shortcoming>, Error> {
    let refusal = |fault| Error::NeedsSystemLinker(format!("the built-in linker {fault}"));
    check_options(job).map_err(refusal)?;
    let files = files::read(job);
    let modules = resolution::modules_linked(&files).map_err(refusal)?;
    if let Some(module) = modules.iter().find(|module| module.is_slim_lto) {
        return Err(Error::Lto(module.name.clone()));
    }
    let (libraries, objects) = modules.into_iter().partition(|module| module.is_shared);
    let link = Link { job, objects, libraries };
    let checks = [
        Link::check_thread_local_use,
        Link::check_thread_local_alignment,
        Link::check_hidden_references,
        Link::check_common_symbols,
        Link::check_values_of_common_symbols,
        Link::check_section_order,
        Link::check_priorities,
        Link::check_function_addresses,
        Link::check_interposition,
        Link::check_initialisers,
        Link::check_indirect_libraries,
        Link::check_stack,
    ];
    checks.iter().try_for_each(|check| check(&link)).map_err(refusal)?;
    Ok(link.shortcomings())
}

/// The symbols of a member that was compiled for LTO cannot be read, so it may define what seems to be undefined.
pub fn lto_member(job: &Job) -> Option<Error> {
    let files = files::read(job);
    let member = files.iter().flat_map(files::File::modules).find(|module| module.is_slim_lto)?;
    Some(Error::Lto(member.name.clone()))
}

/// The error completes a sentence that starts with "the built-in linker".
type Verdict = Result<(), String>;

fn verdict(fault: Option<String>) -> Verdict {
    fault.map_or(Ok(()), Err)
}

fn check_options(job: &Job) -> Verdict {
    let inputs = job.request.inputs;
    if let Some((name, _)) = words::options(inputs).find(|(name, _)| MISREAD_OPTIONS.contains(name)) {
        return Err(format!("does not implement --{name}"));
    }
    verdict(words::values(inputs, "version-script").nth(1).map(|_| "honours only one version script".to_owned()))
}

struct Link<'a> {
    job: &'a Job<'a>,
    /// With the members that are taken from archives.
    objects: Vec<&'a Module>,
    libraries: Vec<&'a Module>,
}

fn definitions<'a>(modules: &[&'a Module]) -> FxHashSet<&'a str> {
    modules.iter().flat_map(|module| module.definitions()).map(|symbol| symbol.name.as_str()).collect()
}

impl Link<'_> {
    fn product(&self) -> Product {
        self.job.request.options.product
    }

    fn symbols(&self) -> impl Iterator<Item = &files::Symbol> {
        self.objects.iter().flat_map(|object| &object.symbols)
    }

    fn check_thread_local_use(&self) -> Verdict {
        let all = self.objects.iter().chain(&self.libraries).flat_map(|module| module.definitions());
        let thread_locals: FxHashSet<_> = all.filter(|found| found.is_thread_local).map(|found| &found.name).collect();
        let ordinary: FxHashSet<_> = (self.objects.iter().flat_map(|object| object.definitions()))
            .filter(|found| !found.is_thread_local)
            .map(|found| &found.name)
            .collect();
        let misused = self.symbols().find(|symbol| match (symbol.is_thread_local, ordinary.contains(&symbol.name)) {
            (true, is_ordinary) => is_ordinary,
            (false, is_ordinary) => !is_ordinary && thread_locals.contains(&symbol.name),
        });
        verdict(misused.map(|symbol| format!("would miss that '{}' is thread-local in only one file", symbol.name)))
    }

    /// The start-up code of the static C library relies on an aligned segment, which starts with the initialised part.
    fn check_thread_local_alignment(&self) -> Verdict {
        const OF_C_LIBRARY: u64 = 8;
        let is_static = self.job.runtime == Runtime::Host && self.job.request.options.static_libraries;
        let alignment = |prefix: &str| {
            let sections = self.objects.iter().flat_map(|object| &object.sections);
            let matching = sections.filter(|section| section.name.starts_with(prefix));
            matching.map(|section| section.alignment).fold(OF_C_LIBRARY, u64::max)
        };
        let is_wrong = is_static && self.product() == Product::Executable && alignment(".tbss") > alignment(".tdata");
        verdict(is_wrong.then(|| "would misalign the thread-local variables of a static program".to_owned()))
    }

    fn check_hidden_references(&self) -> Verdict {
        let defined = definitions(&self.objects);
        // The linker and the start files define hidden names too, all of them reserved ones.
        let missing = self.symbols().find(|symbol| {
            let is_missing = !symbol.name.starts_with('_') && !defined.contains(symbol.name.as_str());
            symbol.presence == Presence::Undefined && symbol.is_hidden && is_missing
        });
        let missing = missing.filter(|_| self.product() != Product::Relocatable);
        verdict(missing.map(|symbol| format!("would miss that the hidden symbol '{}' is undefined", symbol.name)))
    }

    fn check_common_symbols(&self) -> Verdict {
        let lost =
            self.symbols().find(|symbol| symbol.presence == Presence::Common && self.product() == Product::Relocatable);
        verdict(lost.map(|symbol| format!("would lose the common symbol '{}' under -r", symbol.name)))
    }

    /// GNU ld lets a shared library's variable stand for a common symbol.
    fn check_values_of_common_symbols(&self) -> Verdict {
        let with_role =
            |presence| self.symbols().filter(move |symbol| symbol.presence == presence).map(|symbol| &symbol.name);
        let defined: FxHashSet<_> = with_role(Presence::Defined).collect();
        let commons: FxHashSet<_> = with_role(Presence::Common).filter(|name| !defined.contains(name)).collect();
        verdict(self.libraries.iter().find_map(|library| {
            let mut values =
                library.symbols.iter().filter(|found| found.presence == Presence::Defined && found.is_initialised);
            let name = &values.find(|found| commons.contains(&found.name))?.name;
            Some(format!("would not take the value of the common symbol '{name}' from {}", library.name))
        }))
    }

    /// wild puts the more aligned parts of a section first.
    fn check_section_order(&self) -> Verdict {
        const UNORDERED: [&str; 7] = [".text", ".rodata", ".data", ".bss", ".tdata", ".tbss", ".eh_frame"];
        let mut alignments = FxHashMap::default();
        let mut sections = self.objects.iter().flat_map(|object| &object.sections);
        let reordered = sections.find(|section| {
            !UNORDERED.iter().any(|prefix| section.name.starts_with(prefix))
                && alignments.insert(&section.name, section.alignment).is_some_and(|last| last < section.alignment)
        });
        verdict(reordered.map(|section| format!("would reorder the parts of the section '{}'", section.name)))
    }

    /// The last priority must still come before none, but wild keeps the two in link order.
    fn check_priorities(&self) -> Verdict {
        let is_misordered = |list: &&str| {
            // A library's start files have a destructor with no priority, which runs its exit handlers.
            let follows_start_file = *list == ".fini_array" && self.product() == Product::SharedLibrary;
            let names = self.objects.iter().flat_map(|object| &object.sections).map(|section| &section.name);
            names
                .skip_while(|name| !follows_start_file && name != list)
                .any(|name| name.strip_prefix(list) == Some(".65535"))
        };
        let list = [".init_array", ".fini_array"].into_iter().find(is_misordered);
        verdict(list.map(|list| format!("would not tell the priority 65535 from none in '{list}'")))
    }

    fn check_function_addresses(&self) -> Verdict {
        let defined = definitions(&self.objects);
        let exported = self.libraries.iter().flat_map(|library| library.definitions());
        let functions: FxHashSet<_> = exported.filter(|found| found.is_function).map(|found| &found.name).collect();
        let taken = self.symbols().find(|symbol| {
            symbol.has_fixed_address && functions.contains(&symbol.name) && !defined.contains(symbol.name.as_str())
        });
        verdict(taken.map(|symbol| format!("would give the function '{}' two addresses", symbol.name)))
    }

    fn check_interposition(&self) -> Verdict {
        let exported = self.libraries.iter().flat_map(|library| library.definitions());
        let called: FxHashSet<_> =
            exported.filter(|found| found.is_function && found.is_looked_up).map(|found| &found.name).collect();
        let mut defined = self.objects.iter().flat_map(|object| object.definitions());
        let variable = defined.find(|symbol| symbol.is_variable && !symbol.is_hidden && called.contains(&symbol.name));
        verdict(variable.map(|symbol| format!("would let the variable '{}' replace a library's function", symbol.name)))
    }

    fn check_initialisers(&self) -> Verdict {
        let defined = definitions(&self.objects);
        let is_dynamic = self.product() == Product::SharedLibrary || !self.libraries.is_empty();
        let uncalled = ["_init", "_fini"].into_iter().find(|name| is_dynamic && defined.contains(name));
        verdict(uncalled.map(|name| format!("would not have '{name}' called")))
    }

    /// wild does not read the libraries that a library needs, and so does not export what they take from the program.
    fn check_indirect_libraries(&self) -> Verdict {
        let request = self.job.request;
        let exports_all = request.options.export_dynamic || words::has_option(request.inputs, &["E", "export-dynamic"]);
        if self.product() != Product::Executable || exports_all {
            return Ok(());
        }
        let mut unexported = definitions(&self.objects);
        for symbol in self.libraries.iter().flat_map(|library| &library.symbols) {
            unexported.remove(symbol.name.as_str());
        }
        verdict(files::dependencies(self.job, &self.libraries).iter().find_map(|library| {
            let wanted = library.needs().find(|symbol| unexported.contains(symbol.name.as_str()))?;
            Some(format!("would not export '{}' to {}", wanted.name, library.name))
        }))
    }

    fn check_stack(&self) -> Verdict {
        let is_decided =
            words::values(self.job.request.inputs, "z").any(|word| word == "execstack" || word == "noexecstack");
        let asking = self.objects.iter().find(|object| object.needs_executable_stack && !is_decided);
        verdict(asking.map(|object| format!("would not give {} an executable stack", object.name)))
    }

    fn shortcomings(&self) -> Vec<Shortcoming> {
        let options = self.job.request.options;
        let mut found = Vec::new();
        let binds_now = words::values(self.job.request.inputs, "z").any(|keyword| keyword == "now");
        if self.product() == Product::SharedLibrary && self.job.runtime == Runtime::Host && !binds_now {
            let defined = definitions(&[&self.objects[..], &self.libraries].concat());
            // The reserved names, and `atexit`, come from the static parts of the runtime.
            let is_missing = |name: &str| !name.starts_with('_') && name != "atexit" && !defined.contains(name);
            let missing = self.objects.iter().flat_map(|object| object.needs()).find(|symbol| is_missing(&symbol.name));
            found.extend(missing.map(|symbol| Shortcoming::EagerBinding(symbol.name.clone())));
        }
        if self.product() != Product::Relocatable && !options.strip {
            let described = self.objects.iter().find(|object| object.describes_thread_locals);
            found.extend(described.map(|object| Shortcoming::ThreadLocalDebugInfo(object.name.clone())));
        }
        found
    }
}
