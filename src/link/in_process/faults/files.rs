//! Finds and summarises the files of a link. What cannot be found or read is left out, for the linker to report.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{env, fs};

use object::read::archive::ArchiveFile;
use object::read::elf::{Dyn, ElfFile64, SectionHeader};
use object::{
    LittleEndian as Le, Object, ObjectKind, ObjectSection, ObjectSymbol, RelocationKind, RelocationTarget, SectionKind,
    SymbolKind, elf,
};
use rustc_hash::FxHashSet;

use crate::link::{Input, Job, Product, Runtime, words};

pub enum File {
    Object(Module),
    Archive(Vec<Module>),
    Shared(Module),
}

impl File {
    pub fn modules(&self) -> &[Module] {
        match self {
            Self::Object(module) | Self::Shared(module) => std::slice::from_ref(module),
            Self::Archive(members) => members,
        }
    }
}

/// An object, a member of an archive, or a shared library.
#[derive(Default)]
pub struct Module {
    pub name: String,
    pub is_shared: bool,
    /// The global ones.
    pub symbols: Vec<Symbol>,
    /// Those of an object that take up memory.
    pub sections: Vec<Section>,
    /// The file names of the libraries that a shared library needs.
    dependencies: Vec<OsString>,
    pub is_slim_lto: bool,
    pub needs_executable_stack: bool,
    pub describes_thread_locals: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    Defined,
    WeaklyDefined,
    Common,
    Undefined,
    WeaklyUndefined,
}

pub struct Symbol {
    pub name: String,
    pub presence: Presence,
    pub is_function: bool,
    pub is_variable: bool,
    /// It is a variable outside the zeroed sections.
    pub is_initialised: bool,
    pub is_thread_local: bool,
    pub is_hidden: bool,
    /// Code holds its address as a constant.
    pub has_fixed_address: bool,
    /// A shared library has the dynamic linker look it up, even if it defines it itself.
    pub is_looked_up: bool,
}

pub struct Section {
    pub name: String,
    pub alignment: u64,
}

impl Module {
    pub fn definitions(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(|symbol| !matches!(symbol.presence, Presence::Undefined | Presence::WeaklyUndefined))
    }

    pub fn needs(&self) -> impl Iterator<Item = &Symbol> {
        self.symbols.iter().filter(|symbol| symbol.presence == Presence::Undefined)
    }

    fn parse(name: String, bytes: &[u8]) -> Option<Self> {
        let file = ElfFile64::<Le>::parse(bytes).ok()?;
        let mut module = Self { name, is_shared: file.kind() == ObjectKind::Dynamic, ..Self::default() };
        let mut fixed = FxHashSet::default();
        for section in file.sections().filter(|_| !module.is_shared) {
            let name = String::from_utf8_lossy(section.name_bytes().ok()?).into_owned();
            let has = |flag: u32| section.elf_section_header().sh_flags(Le) & u64::from(flag) != 0;
            for (_, relocation) in section.relocations() {
                let RelocationTarget::Symbol(index) = relocation.target() else { continue };
                if !has(elf::SHF_ALLOC) {
                    module.describes_thread_locals |= file.symbol_by_index(index).ok()?.kind() == SymbolKind::Tls;
                } else if relocation.kind() == RelocationKind::Absolute && !has(elf::SHF_WRITE) {
                    fixed.insert(index);
                }
            }
            module.needs_executable_stack |= name == ".note.GNU-stack" && has(elf::SHF_EXECINSTR);
            if has(elf::SHF_ALLOC) && section.elf_section_header().sh_type(Le) != elf::SHT_NOTE {
                module.sections.push(Section { name, alignment: section.align() });
            }
        }
        let looked_up: FxHashSet<_> =
            file.dynamic_relocations().into_iter().flatten().map(|(_, relocation)| relocation.target()).collect();
        for symbol in if module.is_shared { file.dynamic_symbols() } else { file.symbols() } {
            if symbol.is_local() {
                continue;
            }
            let name = String::from_utf8_lossy(symbol.name_bytes().ok()?).into_owned();
            module.is_slim_lto |= name == "__gnu_lto_slim";
            let section = symbol.section_index().and_then(|index| file.section_by_index(index).ok());
            module.symbols.push(Symbol {
                name,
                presence: match (symbol.is_undefined(), symbol.is_weak()) {
                    _ if symbol.is_common() => Presence::Common,
                    (false, false) => Presence::Defined,
                    (false, true) => Presence::WeaklyDefined,
                    (true, false) => Presence::Undefined,
                    (true, true) => Presence::WeaklyUndefined,
                },
                is_function: symbol.kind() == SymbolKind::Text,
                is_variable: symbol.kind() == SymbolKind::Data,
                is_initialised: section.is_some_and(|section| section.kind() == SectionKind::Data),
                is_thread_local: symbol.elf_symbol().st_type() == elf::STT_TLS,
                is_hidden: symbol.elf_symbol().st_visibility() != elf::STV_DEFAULT,
                has_fixed_address: fixed.contains(&symbol.index()),
                is_looked_up: looked_up.contains(&RelocationTarget::Symbol(symbol.index())),
            });
        }
        let sections = file.elf_section_table();
        if let Some((entries, strings)) = sections.dynamic(Le, bytes).ok()? {
            let strings = sections.strings(Le, bytes, strings).ok()?;
            let needed = entries.iter().filter(|entry| entry.d_tag(Le) == elf::DT_NEEDED);
            let names = needed.filter_map(|entry| entry.string(Le, strings).ok());
            module.dependencies = names.map(|name| OsStr::from_bytes(name).to_owned()).collect();
        }
        Some(module)
    }
}

fn single(module: Module) -> File {
    if module.is_shared { File::Shared(module) } else { File::Object(module) }
}

fn read_file(path: &Path) -> Option<File> {
    let bytes = path.is_file().then(|| fs::read(path))?.ok()?;
    let Ok(archive) = ArchiveFile::parse(&*bytes) else {
        return Module::parse(path.display().to_string(), &bytes).map(single);
    };
    let members = archive.members().map_while(Result::ok).filter_map(|member| {
        let name = OsStr::from_bytes(member.name());
        // A member is copied because it is not aligned within its archive.
        let bytes = match member.is_thin() {
            true => fs::read(path.parent()?.join(name)).ok()?,
            false => member.data(&*bytes).ok()?.to_vec(),
        };
        Module::parse(format!("{}({})", path.display(), name.display()), &bytes)
    });
    Some(File::Archive(members.collect()))
}

fn folders(job: &Job) -> Vec<PathBuf> {
    let of_system = if job.runtime == Runtime::Host { job.system.library_folders() } else { &[] };
    [&job.request.options.library_folders, of_system].concat()
}

fn find_library(name: &OsStr, folders: &[PathBuf], is_static: bool) -> Option<PathBuf> {
    let files = match name.as_bytes().strip_prefix(b":") {
        Some(file) => vec![OsStr::from_bytes(file).to_owned()],
        None => [".so", ".a"][usize::from(is_static)..]
            .iter()
            .map(|extension| OsString::from_iter(["lib".as_ref(), name, extension.as_ref()]))
            .collect(),
    };
    folders.iter().flat_map(|folder| files.iter().map(|file| folder.join(file))).find(|path| path.is_file())
}

/// In link order, with the shared C library last.
pub fn read(job: &Job) -> Vec<File> {
    let (options, folders) = (job.request.options, folders(job));
    let is_dynamic = job.runtime == Runtime::Host && !options.static_libraries;
    let (mut is_static, mut takes_all_members) = (!is_dynamic, false);
    let mut files = Vec::new();
    for input in job.request.inputs {
        let file = match input {
            Input::Object { source, bytes } => Module::parse(source.clone(), bytes).map(single),
            Input::File(path) => read_file(path),
            // The C library is read below if it is shared, and otherwise trusted.
            Input::Library(name) if name == "c" => None,
            // This one is a linker script.
            Input::Library(name) if name == "m" && !is_static => {
                job.system.find("libm.so.6").and_then(|path| read_file(&path))
            }
            Input::Library(name) => find_library(name, &folders, is_static).and_then(|path| read_file(&path)),
            Input::Argument(word) => {
                match word.to_string_lossy().trim_start_matches('-') {
                    "Bstatic" => is_static = true,
                    "Bdynamic" => is_static = false,
                    "whole-archive" => takes_all_members = true,
                    "no-whole-archive" => takes_all_members = false,
                    _ => {}
                }
                None
            }
        };
        match file {
            Some(File::Archive(members)) if takes_all_members => files.extend(members.into_iter().map(File::Object)),
            file => files.extend(file),
        }
    }
    if is_dynamic && options.default_libraries && options.product != Product::Relocatable {
        files.extend(job.system.find("libc.so.6").and_then(|path| read_file(&path)));
    }
    files
}

/// The libraries that `libraries` need, directly or not, as far as they can be found.
pub fn dependencies(job: &Job, libraries: &[&Module]) -> Vec<Module> {
    let mut lists = Vec::from_iter(env::var_os("LD_LIBRARY_PATH"));
    for option in ["rpath-link", "rpath"] {
        lists.extend(words::values(job.request.inputs, option).map(OsStr::to_owned));
    }
    let folders: Vec<_> = lists.iter().flat_map(env::split_paths).chain(folders(job)).collect();
    let mut wanted: Vec<_> = libraries.iter().flat_map(|library| library.dependencies.clone()).collect();
    let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
    while let Some(name) = wanted.pop() {
        if seen.insert(name.clone())
            && let Some(File::Shared(library)) = folders.iter().find_map(|folder| read_file(&folder.join(&name)))
        {
            wanted.extend(library.dependencies.clone());
            found.push(library);
        }
    }
    found
}
