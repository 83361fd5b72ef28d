//! Turns a request into the command line that any GNU-compatible linker takes.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fmt;

use super::{Error, Input, Product, Request, Runtime, System, symbols};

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
    #[cfg_attr(not(feature = "linker"), expect(unused))]
    pub input: Option<usize>,
}

/// Everything but the output's name.
pub struct Command<'a> {
    pub(super) request: &'a Request<'a>,
    pub(super) words: Vec<Word<'a>>,
}

impl<'a> Command<'a> {
    /// `builtin` has the files of the builtin runtime, if that is the one.
    pub fn new(
        request: &'a Request<'a>,
        runtime: Runtime,
        builtin: &'a [Cow<[u8]>],
        system: &System,
    ) -> Result<Self, Error> {
        let mut command = Self { request, words: Vec::new() };
        command.push_all(&["-m", system.names.emulation]);
        if request.options.strip {
            command.push("-s");
        }
        match (request.options.product, runtime) {
            (Product::Relocatable, _) => {
                command.push("-r");
                command.push_inputs();
            }
            (_, Runtime::Builtin) => command.link_on_builtin_runtime(builtin),
            (_, Runtime::Host) => command.link_on_c_library(system)?,
        }
        Ok(command)
    }

    fn push(&mut self, word: impl Into<OsString>) {
        self.words.push(Word::Text(word.into()));
    }

    fn push_all(&mut self, words: &[&str]) {
        self.words.extend(words.iter().map(|word| Word::Text(word.into())));
    }

    fn push_joined(&mut self, option: &str, value: impl AsRef<OsStr>) {
        self.push(OsString::from_iter([option.as_ref(), value.as_ref()]));
    }

    fn push_inputs(&mut self) {
        for folder in &self.request.options.library_folders {
            self.push_joined("-L", folder);
        }
        for (index, input) in self.request.inputs.iter().enumerate() {
            match input {
                Input::Object { source, bytes } => {
                    self.words.push(Word::Memory(MemoryFile { name: source, bytes, input: Some(index) }));
                }
                Input::File(path) => self.push(path),
                Input::Library(name) => self.push_joined("-l", name),
                Input::Argument(argument) => self.push(argument),
            }
        }
    }

    fn link_on_builtin_runtime(&mut self, files: &'a [Cow<[u8]>]) {
        let options = self.request.options;
        let executable = options.product == Product::Executable;
        self.push_all(&[if executable { "-static" } else { "-shared" }, "--gc-sections", "-z", "noexecstack"]);
        if executable && options.start_files {
            self.push_all(&["-u", "_start"]);
        }
        self.push_inputs();
        // A shared library takes its functions from the program that loads it.
        if executable && (options.start_files || options.default_libraries) {
            self.words
                .extend(files.iter().map(|bytes| Word::Memory(MemoryFile { name: "<runtime>", bytes, input: None })));
        }
    }

    fn link_on_c_library(&mut self, system: &System) -> Result<(), Error> {
        let options = self.request.options;
        // Linkers differ in these defaults, so each is spelt out.
        self.push_all(&["--eh-frame-hdr", "--hash-style=gnu", "--no-gc-sections", "-z", "relro"]);
        if let Some(root) = system.sysroot() {
            self.push_joined("--sysroot=", root);
        }
        let pie = options.position_independent.unwrap_or(!options.static_libraries);
        let interpreter = system.names.dynamic_linker;
        let (mode, entry, begin, end): (&[&str], _, _, _) = match (options.product, options.static_libraries, pie) {
            (Product::SharedLibrary, ..) => (&["-shared"], None, "crtbeginS.o", "crtendS.o"),
            (_, false, true) => {
                (&["-pie", "-dynamic-linker", interpreter], Some("Scrt1.o"), "crtbeginS.o", "crtendS.o")
            }
            (_, false, false) => (&["-dynamic-linker", interpreter], Some("crt1.o"), "crtbegin.o", "crtend.o"),
            (_, true, true) => {
                (&["-static", "-pie", "--no-dynamic-linker"], Some("rcrt1.o"), "crtbeginS.o", "crtendS.o")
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
        self.push_inputs();
        for folder in system.library_folders() {
            self.push_joined("-L", folder);
        }
        if options.default_libraries {
            self.push_default_libraries(system);
        }
        closing.into_iter().for_each(|file| self.push(file));
        Ok(())
    }

    fn push_default_libraries(&mut self, system: &System) {
        let options = self.request.options;
        let mut support = Vec::new();
        if options.static_libraries || self.may_need_support_libraries() {
            let atomic = if options.static_libraries { "libatomic.a" } else { "libatomic.so" };
            let unwinder = match options.static_libraries || options.static_libgcc {
                true => ("libgcc_eh.a", "-lgcc_eh"),
                false => ("libgcc_s.so", "-lgcc_s"),
            };
            let wanted = [(atomic, "-latomic"), ("libgcc.a", "-lgcc"), unwinder];
            support.extend(wanted.iter().filter(|(file, _)| system.find(file).is_some()).map(|(_, flag)| *flag));
        }
        self.push("--start-group");
        if options.threads {
            self.push("-lpthread");
        }
        self.push_all(&["--push-state", "--as-needed"]);
        self.push_all(&support);
        self.push_all(&["--pop-state", "-lc", "--end-group"]);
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
