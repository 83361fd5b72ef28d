//! The names that the shared C library defines. Most links ask, so only its two tables are read, and nothing is hashed.

use std::fs::File;
use std::path::Path;

use object::elf::{self, FileHeader64, Sym64};
use object::read::elf::{FileHeader, SectionHeader, Sym};
use object::{LittleEndian as Le, ReadCache};

pub struct Exports {
    symbols: Vec<Sym64<Le>>,
    strings: Vec<u8>,
}

impl Exports {
    pub fn read(library: &Path) -> Option<Self> {
        let file = &ReadCache::new(File::open(library).ok()?);
        let sections = FileHeader64::<Le>::parse(file).ok()?.sections(Le, file).ok()?;
        let table = sections.symbols(Le, file, elf::SHT_DYNSYM).ok()?;
        let strings = sections.section(table.string_section()).ok()?.data(Le, file).ok()?.to_vec();
        Some(Self { symbols: table.iter().filter(|symbol| !symbol.is_undefined(Le)).copied().collect(), strings })
    }

    fn name(&self, symbol: &Sym64<Le>) -> Option<&[u8]> {
        let rest = self.strings.get(symbol.st_name(Le) as usize..)?;
        Some(&rest[..memchr::memchr(0, rest)?])
    }

    pub fn thread_locals(&self) -> impl Iterator<Item = &[u8]> {
        self.symbols.iter().filter(|symbol| symbol.st_type() == elf::STT_TLS).filter_map(|symbol| self.name(symbol))
    }

    pub fn contains(&self, name: &[u8]) -> bool {
        self.symbols.iter().any(|symbol| self.name(symbol) == Some(name))
    }
}
