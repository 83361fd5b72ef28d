//! Questions about the symbols of objects and libraries.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use object::read::archive::ArchiveFile;
use object::{Object, ObjectSymbol, ReadCache};
use rustc_hash::FxHashSet;

use super::{Input, System};

/// The symbols that the compiled objects use and none of them defines, in order of appearance.
pub fn needed(inputs: &[Input]) -> Vec<&[u8]> {
    // The linker itself defines this one.
    let mut defined = FxHashSet::from_iter([b"_GLOBAL_OFFSET_TABLE_".as_slice()]);
    let mut used = Vec::new();
    for input in inputs {
        let Input::Object { bytes, .. } = input else { continue };
        let Ok(object) = object::File::parse(bytes.as_slice()) else { continue };
        for symbol in object.symbols().filter(|symbol| !symbol.is_local()) {
            let Ok(name) = symbol.name_bytes() else { continue };
            if symbol.is_undefined() {
                used.push(name);
            } else {
                defined.insert(name);
            }
        }
    }
    used.retain(|name| !defined.contains(name));
    used
}

pub fn defined_by_archive(archive: &[u8]) -> FxHashSet<&[u8]> {
    let index = ArchiveFile::parse(archive).ok().and_then(|archive| archive.symbols().ok().flatten());
    index.into_iter().flatten().flatten().map(|symbol| symbol.name()).collect()
}

/// The first function in the object file at `path` whose code refers to `name`.
#[cfg(feature = "linker")]
pub fn function_using(path: &Path, name: &str) -> Option<String> {
    use object::{ObjectSection, RelocationTarget, SymbolKind};

    let bytes = fs::read(path).ok()?;
    let object = object::File::parse(bytes.as_slice()).ok()?;
    let target = RelocationTarget::Symbol(object.symbol_by_name(name)?.index());
    object.sections().find_map(|section| {
        let (offset, _) = section.relocations().find(|(_, relocation)| relocation.target() == target)?;
        let function = object.symbols().find(|symbol| {
            symbol.kind() == SymbolKind::Text
                && symbol.section_index() == Some(section.index())
                && offset.checked_sub(symbol.address()).is_some_and(|distance| distance < symbol.size())
        })?;
        function.name().ok().map(str::to_owned)
    })
}

/// The libraries that people most often forget. Configure scripts fail many links on purpose, so
/// searching every installed library would cost too much.
const OFTEN_FORGOTTEN: &[&str] = &[
    "c", "m", "pthread", "dl", "rt", "crypt", "resolv", "z", "ncurses", "readline", "gmp", "sqlite3", "curl", "ssl",
    "crypto", "png", "X11", "SDL2",
];

/// The name, for `-l`, of an installed library that defines `symbol`.
pub fn library_defining(system: &System, symbol: &str) -> Option<&'static str> {
    OFTEN_FORGOTTEN.iter().copied().find(|name| {
        system.find(format!("lib{name}.so")).is_some_and(|library| {
            exports(&library, symbol) || files_in_script(&library).iter().any(|file| exports(file, symbol))
        })
    })
}

fn exports(library: &Path, name: &str) -> bool {
    let Ok(file) = File::open(library) else { return false };
    let cache = ReadCache::new(file);
    object::File::parse(&cache)
        .is_ok_and(|object| object.dynamic_symbols().any(|symbol| !symbol.is_undefined() && symbol.name() == Ok(name)))
}

/// Some `.so` files are short linker scripts that name the real library.
fn files_in_script(path: &Path) -> Vec<PathBuf> {
    const LONGEST_SCRIPT: u64 = 4096;
    let is_short = path.metadata().is_ok_and(|metadata| metadata.len() < LONGEST_SCRIPT);
    let text = if is_short { fs::read_to_string(path).unwrap_or_default() } else { String::new() };
    let words = text.split(|c: char| c.is_whitespace() || "(),".contains(c));
    words.filter(|word| word.contains(".so")).map(|word| path.with_file_name(word)).collect()
}
