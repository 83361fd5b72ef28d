//! The sections, symbols and relocations of an object, in order of position.

use std::collections::BTreeMap;

use object::read::elf::{ElfFile64, SectionHeader};
use object::{LittleEndian, Object, ObjectSection, ObjectSymbol, RelocationFlags, RelocationTarget, elf};

use super::unlistable;
use crate::object::Error;
use crate::target::{Target, disassembly};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SectionOffset {
    /// An index into [`Outline::sections`].
    pub section: usize,
    pub offset: u64,
}

#[derive(Clone, Copy)]
pub enum Home {
    At(SectionOffset),
    Common { align: u64 },
    Elsewhere,
}

#[derive(Clone, Copy)]
pub struct Symbol<'a> {
    pub name: &'a [u8],
    pub kind: u8,
    pub binding: u8,
    pub visibility: u8,
    pub home: Home,
    pub size: u64,
}

pub struct Relocation<'a> {
    pub r_type: u32,
    pub symbol: Symbol<'a>,
    pub addend: i64,
}

pub struct Section<'a> {
    index: usize,
    pub name: &'a [u8],
    pub sh_type: u32,
    pub flags: u32,
    pub align: u64,
    pub size: u64,
    /// Empty if the section takes no room in the file.
    pub bytes: &'a [u8],
    /// Those at one offset are aliases.
    pub symbols: BTreeMap<u64, Vec<Symbol<'a>>>,
    pub relocations: BTreeMap<u64, Relocation<'a>>,
}

impl Section<'_> {
    pub fn at(&self, offset: u64) -> SectionOffset {
        SectionOffset { section: self.index, offset }
    }

    pub fn is_code(&self) -> bool {
        self.flags & elf::SHF_EXECINSTR != 0
    }
}

pub struct Outline<'a> {
    pub sections: Vec<Section<'a>>,
    /// The common and the undefined symbols.
    pub unplaced: Vec<Symbol<'a>>,
}

impl<'a> Outline<'a> {
    pub fn read(object: &'a [u8]) -> Result<Self, Error> {
        let file = ElfFile64::<LittleEndian>::parse(object).map_err(unlistable)?;
        let mut outline = Self { sections: Vec::new(), unplaced: Vec::new() };
        let mut indices = vec![None; file.elf_section_table().len()];
        for section in file.sections() {
            let header = section.elf_section_header();
            let sh_type = header.sh_type(LittleEndian);
            if matches!(sh_type, elf::SHT_SYMTAB | elf::SHT_SYMTAB_SHNDX | elf::SHT_STRTAB | elf::SHT_RELA) {
                continue;
            }
            indices[section.index().0] = Some(outline.sections.len());
            outline.sections.push(Section {
                index: outline.sections.len(),
                name: section.name_bytes().map_err(unlistable)?,
                sh_type,
                flags: header.sh_flags(LittleEndian) as u32,
                align: section.align().max(1),
                size: section.size(),
                bytes: section.data().map_err(unlistable)?,
                symbols: BTreeMap::new(),
                relocations: BTreeMap::new(),
            });
        }

        let mut symbols = vec![None; file.elf_symbol_table().len()];
        for entry in file.symbols().filter(|entry| entry.elf_symbol().st_type() != elf::STT_FILE) {
            let (raw, name) = (entry.elf_symbol(), entry.name_bytes().map_err(unlistable)?);
            let value = raw.st_value.get(LittleEndian);
            let home = match entry.section_index().and_then(|index| indices[index.0]) {
                Some(section) => Home::At(SectionOffset { section, offset: value }),
                None if entry.is_common() => Home::Common { align: value },
                None => Home::Elsewhere,
            };
            let (kind, binding, visibility) = (raw.st_type(), raw.st_bind(), raw.st_visibility());
            let symbol = Symbol { name, kind, binding, visibility, home, size: entry.size() };
            symbols[entry.index().0] = Some(symbol);
            match home {
                Home::At(_) if kind == elf::STT_SECTION => {}
                Home::At(at) => outline.sections[at.section].symbols.entry(at.offset).or_default().push(symbol),
                Home::Common { .. } | Home::Elsewhere => outline.unplaced.push(symbol),
            }
        }

        for section in file.sections() {
            let Some(index) = indices[section.index().0] else { continue };
            for (offset, relocation) in section.relocations() {
                let (RelocationTarget::Symbol(symbol), RelocationFlags::Elf { r_type }) =
                    (relocation.target(), relocation.flags())
                else {
                    return Err(unlistable("a relocation has no symbol"));
                };
                let symbol = symbols[symbol.0].ok_or_else(|| unlistable("a relocation names a file"))?;
                let relocation = Relocation { r_type, symbol, addend: relocation.addend() };
                outline.sections[index].relocations.insert(offset, relocation);
            }
        }
        Ok(outline)
    }

    /// Where a relocation needs a label, and its distance from that. It does if it points at something without a name,
    /// or into a function. The distance is that from the end of the relocation, if it counts from an instruction's end.
    pub fn labelled_place(&self, relocation: &Relocation, target: &Target) -> Option<(SectionOffset, i64)> {
        let Home::At(start) = relocation.symbol.home else { return None };
        let spelling = disassembly::spelling(target, relocation.r_type)?;
        let distance = relocation.addend + if spelling.is_from_end { spelling.size as i64 } else { 0 };
        let inside = match relocation.symbol.kind {
            elf::STT_SECTION => distance.clamp(0, self.sections[start.section].size as i64),
            elf::STT_FUNC if (1..=relocation.symbol.size as i64).contains(&distance) => distance,
            _ => return None,
        };
        Some((SectionOffset { offset: start.offset + inside as u64, ..start }, distance - inside))
    }
}
