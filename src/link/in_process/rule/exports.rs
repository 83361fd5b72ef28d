//! The names that the shared C library defines. Most links ask, so only the tables that tell are read.

use std::fs::File;
use std::path::Path;

use object::elf::{self, FileHeader64, Sym64};
use object::read::elf::{FileHeader, SectionHeader, Sym};
use object::{LittleEndian as Le, ReadCache};

/// Gives `None` if the library cannot be read.
pub fn for_each(library: &Path, mut visit: impl FnMut(&[u8], &Sym64<Le>)) -> Option<()> {
    let file = &ReadCache::new(File::open(library).ok()?);
    let sections = FileHeader64::<Le>::parse(file).ok()?.sections(Le, file).ok()?;
    let symbols = sections.symbols(Le, file, elf::SHT_DYNSYM).ok()?;
    let strings = sections.section(symbols.string_section()).ok()?.data(Le, file).ok()?;
    let (versions, _) = sections.gnu_versym(Le, file).ok()??;
    for (symbol, version) in symbols.iter().zip(versions) {
        // A hidden version serves only programs that were linked long ago.
        if !symbol.is_undefined(Le) && version.0.get(Le) & elf::VERSYM_HIDDEN == 0 {
            let rest = strings.get(symbol.st_name(Le) as usize..)?;
            visit(&rest[..memchr::memchr(0, rest)?], symbol);
        }
    }
    Some(())
}
