//! Turns a request into the command line that any GNU-compatible linker takes.

use std::ffi::{OsStr, OsString};
use std::fmt;
use std::path::PathBuf;

use super::{Error, Input, Job, Product, Request, Runtime, System, constructors, symbols};

pub enum Word<'a> {
    Text(OsString),
    /// A file that exists only in memory.
    Memory(MemoryFile<'a>),
}

#[derive(Clone, Copy)]
pub struct MemoryFile<'a> {
    pub name: &'a str,
    pub bytes: &'a [u8],
    /// Its index among the request's inputs, unless it is the runtime.
    pub input: Option<usize>,
}

/// How the linker is to search the libraries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// For the linker in this process, which searches all of them for every name.
    #[cfg_attr(not(feature = "linker"), expect(dead_code))]
    InProcess,
    /// The same, but keeping every shared library. wild would drop one that only another library needs.
    InProcessKeepingAll,
    /// As gcc has it: each library serves only what comes before it.
    Gcc,
    /// The same at first, and then again and again for the names that are still undefined.
    Grouped,
}

impl Style {
    fn is_outside(self) -> bool {
        matches!(self, Self::Gcc | Self::Grouped)
    }
}

/// Everything but the output's name.
pub struct Command<'a> {
    pub(super) request: &'a Request<'a>,
    pub(super) words: Vec<Word<'a>>,
    style: Style,
    /// The indices of the inputs that `--as-needed` must not apply to.
    kept: Vec<usize>,
}

impl<'a> Command<'a> {
    pub(super) fn new(job: &Job<'a>, style: Style) -> Result<Self, Error> {
        let Job { request, system, .. } = *job;
        let mut command = Self { request, words: Vec::new(), style, kept: Vec::new() };
        command.push_all(&["-m", system.names.emulation]);
        if style.is_outside() {
            command.push_all(system.linking.gcc_options);
        }
        if request.options.strip {
            command.push("-s");
        }
        match (request.options.product, job.runtime) {
            (Product::Relocatable, _) => {
                command.push("-r");
                command.push_folders(if job.runtime == Runtime::Host { system.library_folders() } else { &[] });
                command.push_inputs(|_| {});
            }
            (_, Runtime::Builtin) => command.link_on_builtin_runtime(job),
            (_, Runtime::Host) => command.link_on_c_library(system)?,
        }
        Ok(command)
    }

    pub(super) fn push(&mut self, word: impl Into<OsString>) {
        self.words.push(Word::Text(word.into()));
    }

    fn push_all(&mut self, words: &[&str]) {
        self.words.extend(words.iter().map(|word| Word::Text(word.into())));
    }

    fn push_joined(&mut self, option: &str, value: impl AsRef<OsStr>) {
        self.push(OsString::from_iter([option.as_ref(), value.as_ref()]));
    }

    fn push_folders(&mut self, of_system: &[PathBuf]) {
        for folder in self.request.options.library_folders.iter().chain(of_system) {
            self.push_joined("-L", folder);
        }
    }

    /// The user's inputs, and then the runtime's libraries.
    fn push_inputs(&mut self, push_runtime: impl FnOnce(&mut Self)) {
        if self.style == Style::Grouped {
            self.push("--start-group");
        }
        for (index, input) in self.request.inputs.iter().enumerate() {
            let is_kept = self.kept.contains(&index);
            if is_kept {
                self.push_all(&["--push-state", "--no-as-needed"]);
            }
            match input {
                Input::Object { source, bytes } => {
                    self.words.push(Word::Memory(MemoryFile { name: source, bytes, input: Some(index) }));
                }
                Input::File(path) => self.push(path),
                Input::Library(name) => self.push_joined("-l", name),
                Input::Argument(argument) => self.push(argument),
            }
            if is_kept {
                self.push("--pop-state");
            }
        }
        push_runtime(self);
        if self.style == Style::Grouped {
            self.push("--end-group");
        }
    }

    fn link_on_builtin_runtime(&mut self, job: &Job<'a>) {
        let options = self.request.options;
        let executable = options.product == Product::Executable;
        // Without -nostdlib, GNU ld would look for libraries among the C library's.
        self.push_all(&[if executable { "-static" } else { "-shared" }, "-nostdlib", "-z", "noexecstack"]);
        // A program with an entry point of its own must be rid of the runtime's, which calls `main`.
        let has_unused_entry = executable && !options.start_files && options.default_libraries;
        self.push(if has_unused_entry { "--gc-sections" } else { "--no-gc-sections" });
        if executable && options.start_files {
            self.push_all(&["-u", "_start"]);
        }
        self.push_folders(&[]);
        self.push_inputs(|command| {
            // A shared library takes its functions from the program that loads it.
            if executable && (options.start_files || options.default_libraries) {
                let files = job.builtin.iter().map(|bytes| MemoryFile { name: "<runtime>", bytes, input: None });
                command.words.extend(files.map(Word::Memory));
            }
        });
    }

    fn link_on_c_library(&mut self, system: &System) -> Result<(), Error> {
        let options = self.request.options;
        self.push_all(&["--build-id", "--hash-style=gnu"]);
        if self.style != Style::InProcessKeepingAll && system.links_as_needed() {
            self.push("--as-needed");
            self.keep_libraries_with_constructors(system);
        }
        if let Some(root) = system.sysroot() {
            self.push_joined("--sysroot=", root);
        }
        let pie = options.position_independent.unwrap_or(!options.static_libraries);
        if !self.style.is_outside() {
            // These are GNU ld's defaults, but not wild's.
            self.push_all(&["--no-gc-sections", "-z", "relro"]);
        }
        // In a static program, the start files register the unwind tables.
        if pie || !options.static_libraries || !self.style.is_outside() {
            self.push("--eh-frame-hdr");
        }
        let interpreter = system.names.dynamic_linker;
        let (mode, entry, begin, end): (&[&str], _, _, _) = match (options.product, options.static_libraries, pie) {
            (Product::SharedLibrary, ..) => (&["-shared"], None, "crtbeginS.o", "crtendS.o"),
            (_, false, true) => {
                (&["-pie", "-dynamic-linker", interpreter], Some("Scrt1.o"), "crtbeginS.o", "crtendS.o")
            }
            (_, false, false) => (&["-dynamic-linker", interpreter], Some("crt1.o"), "crtbegin.o", "crtend.o"),
            (_, true, true) => {
                (&["-static", "-pie", "--no-dynamic-linker", "-z", "text"], Some("rcrt1.o"), "crtbeginS.o", "crtendS.o")
            }
            (_, true, false) => (&["-static"], Some("crt1.o"), "crtbeginT.o", "crtend.o"),
        };
        self.push_all(mode);
        if options.export_dynamic {
            self.push("--export-dynamic");
        }

        // The crtbegin and crtend files come with gcc, and most programs link without them.
        let required = |file| system.find(file).ok_or(Error::MissingStartFile(file));
        let mut closing = Vec::new();
        if options.start_files {
            let opening = [entry.map(required).transpose()?, Some(required("crti.o")?), system.find(begin)];
            opening.into_iter().flatten().for_each(|file| self.push(file));
            closing.extend(system.find(end).into_iter().chain([required("crtn.o")?]));
        }
        self.push_folders(system.library_folders());
        self.push_inputs(|command| {
            if options.default_libraries {
                command.push_default_libraries(system);
            }
        });
        closing.into_iter().for_each(|file| self.push(file));
        Ok(())
    }

    /// A user who speaks of `--as-needed` decides for what follows.
    fn keep_libraries_with_constructors(&mut self, system: &System) {
        let Request { options, inputs, .. } = *self.request;
        if options.static_libraries || !self.style.is_outside() {
            return;
        }
        let decides =
            |input: &Input| matches!(input, Input::Argument(word) if word.to_string_lossy().ends_with("as-needed"));
        let folders = || options.library_folders.iter().chain(system.library_folders());
        let undecided = inputs.iter().take_while(|input| !decides(input)).enumerate();
        self.kept =
            undecided.filter(|(_, input)| constructors::has_own(input, folders())).map(|(index, _)| index).collect();
    }

    /// These are gcc's, as far as they are installed, and libatomic.
    fn push_default_libraries(&mut self, system: &System) {
        let options = self.request.options;
        let is_static = options.static_libraries;
        let needs_support = is_static || self.style.is_outside() || self.may_need_support_libraries();
        let if_installed = |file, words: &'static [&'static str]| match needs_support && system.find(file).is_some() {
            true => words,
            false => &[],
        };
        let libgcc = if_installed("libgcc.a", &["-lgcc"]);
        let unwinder = match is_static || options.static_libgcc {
            true => if_installed("libgcc_eh.a", &["-lgcc_eh"]),
            false => if_installed("libgcc_s.so", &["--push-state", "--as-needed", "-lgcc_s", "--pop-state"]),
        };
        let libatomic = match is_static {
            true => if_installed("libatomic.a", &["-latomic"]),
            false => if_installed("libatomic.so", &["--push-state", "--as-needed", "-latomic", "--pop-state"]),
        };
        let libc: &[&str] = if options.threads { &["-lpthread", "-lc"] } else { &["-lc"] };
        let libraries = [libgcc, unwinder, libc, libatomic].concat();
        self.push_all(&match self.style {
            Style::Gcc if is_static => [&["--start-group"], &libraries[..], &["--end-group"]].concat(),
            Style::Gcc => [&libraries, libgcc, unwinder].concat(),
            Style::InProcess | Style::InProcessKeepingAll | Style::Grouped => libraries,
        });
    }

    /// Reading libgcc and libatomic is a good part of a small link, and all their names are reserved ones.
    fn may_need_support_libraries(&self) -> bool {
        let inputs = self.request.inputs;
        let reserved = |name: &&[u8]| name.starts_with(b"_") || name.starts_with(b"atomic_");
        !inputs.iter().all(|input| matches!(input, Input::Object { .. }))
            || symbols::needed(inputs).iter().any(reserved)
    }
}

impl fmt::Display for Command<'_> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "-o {}", self.request.output.display())?;
        self.words.iter().try_for_each(|word| match word {
            Word::Text(text) => write!(f, " {}", text.display()),
            Word::Memory(file) => write!(f, " {}", file.name),
        })
    }
}
