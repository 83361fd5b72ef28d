//! Merges the object that the assembler made of a unit's `asm` text into the unit's own. Names are
//! matched whatever their binding, so each side can use the other's local symbols, as it could if
//! both were one assembly file.

use object::read::elf::{ElfFile64, ElfSection64, ElfSymbol64, SectionHeader};
use object::write::{SymbolId, SymbolSection};
use object::{LittleEndian, Object, ObjectSection, ObjectSymbol, RelocationFlags, RelocationTarget, SectionIndex, elf};
use rustc_hash::FxHashMap;

use super::Writer;
use super::sections::{self, Kind, Location};
use super::symbols::{self, Attributes, Referent};
use crate::object::Error;
use crate::object::inline_asm::{InlineAssembly, OWN_SECTIONS, Renaming};

/// Merging and grouping are optimisations that would need more than the flag, so they are dropped.
const KEPT_FLAGS: u32 = elf::SHF_ALLOC | elf::SHF_WRITE | elf::SHF_EXECINSTR | elf::SHF_TLS | elf::SHF_GNU_RETAIN;

pub struct Assembled<'a> {
    file: ElfFile64<'a, LittleEndian>,
    own_sections: FxHashMap<&'a [u8], SectionIndex>,
}

/// Where an object to be merged comes from.
#[derive(Clone, Copy)]
enum Maker<'a> {
    Assembler {
        /// The unit's definition that each of these sections stands for.
        placeholders: &'a FxHashMap<SectionIndex, SymbolId>,
    },
    /// Its local names stay its own, and the unit's definitions stand in for its weak ones.
    Runtime {
        /// Whether it may define names that are not reserved for the compiler.
        replaces_library: bool,
    },
}

fn unusable(reason: impl ToString) -> Error {
    Error::Assembler(format!("the assembler's output cannot be used: {}", reason.to_string()))
}

impl<'a> Assembled<'a> {
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        let file = ElfFile64::parse(bytes).map_err(unusable)?;
        let names = file.sections().filter_map(|section| Some((section.name_bytes().ok()?, section.index())));
        let own_sections = names.filter(|(name, _)| name.starts_with(OWN_SECTIONS.as_bytes())).collect();
        Ok(Self { file, own_sections })
    }

    pub fn file(&self) -> &ElfFile64<'a, LittleEndian> {
        &self.file
    }

    pub fn section_named(&self, name: &str) -> Option<ElfSection64<'a, '_, LittleEndian>> {
        self.file.section_by_index(*self.own_sections.get(name.as_bytes())?).ok()
    }

    /// To be called after the unit's own definitions, and before any of its references.
    pub(super) fn merge_runtime(&self, writer: &mut Writer, replaces_library: bool) -> Result<(), Error> {
        let starts = self.copy_sections(writer)?;
        self.merge(writer, &starts, Maker::Runtime { replaces_library })
    }

    /// The same, for sections that have been copied to `starts`.
    pub(super) fn merge_inline(
        &self,
        writer: &mut Writer,
        assembly: &InlineAssembly,
        mut starts: Vec<Option<Location>>,
    ) -> Result<(), Error> {
        let mut placeholders = FxHashMap::default();
        for &(id, index) in &assembly.placeholders {
            let definition = writer.symbols.global(&mut writer.object, id).symbol;
            let symbol = writer.object.symbol(definition);
            starts[index.0] = symbol.section.id().map(|section| Location { section, offset: symbol.value });
            placeholders.insert(index, definition);
        }
        self.merge(writer, &starts, Maker::Assembler { placeholders: &placeholders })?;
        for Renaming { old, new } in &assembly.renamed {
            let symbol = writer.symbols.find(new).ok_or_else(|| unusable("a name leads to no symbol"))?;
            writer.symbols.register(old, symbol);
        }
        Ok(())
    }

    fn merge(&self, writer: &mut Writer, starts: &[Option<Location>], maker: Maker) -> Result<(), Error> {
        let mut referents = vec![None; self.file.elf_symbol_table().len()];
        for symbol in self.file.symbols() {
            referents[symbol.index().0] = copy_symbol(writer, &symbol, starts, maker)?;
        }
        for section in self.file.sections() {
            let Some(start) = starts[section.index().0] else { continue };
            for (offset, relocation) in section.relocations() {
                let (RelocationTarget::Symbol(symbol), RelocationFlags::Elf { r_type }) =
                    (relocation.target(), relocation.flags())
                else {
                    return Err(unusable("a relocation has no symbol"));
                };
                let to = referents[symbol.0].ok_or_else(|| unusable("a relocation points outside every section"))?;
                writer.relocate(start.plus(offset), r_type, to, relocation.addend())?;
            }
        }
        Ok(())
    }

    /// Gives where each section went, by its index.
    pub(super) fn copy_sections(&self, writer: &mut Writer) -> Result<Vec<Option<Location>>, Error> {
        let mut starts = vec![None; self.file.elf_section_table().len()];
        for section in self.file.sections() {
            let (header, name) = (section.elf_section_header(), section.name_bytes().map_err(unusable)?);
            let sh_type = header.sh_type(LittleEndian);
            let is_table = matches!(sh_type, elf::SHT_SYMTAB | elf::SHT_STRTAB | elf::SHT_RELA | elf::SHT_GROUP);
            // These notes would make claims about the whole object, not just the assembled part.
            if is_table
                || self.own_sections.contains_key(name)
                || name == b".note.GNU-stack"
                || name == b".note.gnu.property"
            {
                continue;
            }
            let kind = Kind { sh_type, flags: header.sh_flags(LittleEndian) as u32 & KEPT_FLAGS };
            let (id, bytes) =
                (writer.sections.named(&mut writer.object, name, kind), section.data().map_err(unusable)?);
            let start = sections::append(&mut writer.object, id, bytes, section.size(), section.align().max(1));
            starts[section.index().0] = Some(start);
        }
        Ok(starts)
    }
}

fn copy_symbol(
    writer: &mut Writer,
    symbol: &ElfSymbol64<LittleEndian>,
    starts: &[Option<Location>],
    maker: Maker,
) -> Result<Option<Referent>, Error> {
    let Writer { object, symbols, .. } = writer;
    let (raw, name) = (symbol.elf_symbol(), symbol.name_bytes().map_err(unusable)?);
    let attributes = Attributes { kind: raw.st_type(), binding: raw.st_bind(), visibility: raw.st_visibility() };
    let value = raw.st_value.get(LittleEndian);
    let place = match symbol.section() {
        _ if attributes.kind == elf::STT_FILE => return Ok(None),
        object::SymbolSection::Section(index) => match starts[index.0] {
            None => return Ok(None),
            Some(start) if attributes.kind == elf::STT_SECTION => return Ok(Some(Referent::at(object, start))),
            Some(start) => (SymbolSection::Section(start.section), start.offset + value),
        },
        object::SymbolSection::Absolute => (SymbolSection::Absolute, value),
        object::SymbolSection::Common => (SymbolSection::Common, value),
        _ => {
            let id = symbols.import(object, name, attributes);
            restrict(object.symbol_mut(id), attributes);
            return Ok(Some(Referent::symbol(id)));
        }
    };
    // An assembler may mark where code and data alternate, with the same few names.
    let is_marker = name.starts_with(b"$") && attributes.kind == elf::STT_NOTYPE;
    if attributes.binding == elf::STB_LOCAL && (is_marker || matches!(maker, Maker::Runtime { .. })) {
        return Ok(Some(Referent::symbol(symbols::add(object, name, attributes, place, symbol.size()))));
    }
    if let Maker::Runtime { replaces_library } = maker
        && (symbols.find(name).is_some() || !replaces_library && !name.starts_with(b"__"))
    {
        return Ok(Some(Referent::symbol(symbols.import(object, name, Attributes::IMPORTED))));
    }
    let mut size = symbol.size();
    if let Maker::Assembler { placeholders } = maker
        && let Some(&original) = symbol.section_index().and_then(|index| placeholders.get(&index))
    {
        if symbols.find(name) == Some(original) {
            attributes.apply(object.symbol_mut(original));
            return Ok(Some(Referent::symbol(original)));
        }
        size = if size == 0 && value == 0 { object.symbol(original).size } else { size };
    }
    if symbols.find(name).is_some() {
        let name = String::from_utf8_lossy(name);
        return Err(Error::Assembler(format!("'{name}' is defined both in assembly and in C")));
    }
    let id = symbols::add(object, name, attributes, place, size);
    symbols.register(name, id);
    Ok(Some(Referent::symbol(id)))
}

/// Applies a `.weak` or `.hidden` directive to a symbol that C defines and exports.
fn restrict(symbol: &mut object::write::Symbol, directed: Attributes) {
    let mut attributes = Attributes::of(symbol);
    if attributes.binding == elf::STB_LOCAL {
        return;
    }
    if directed.binding == elf::STB_WEAK {
        attributes.binding = elf::STB_WEAK;
    }
    if directed.visibility != elf::STV_DEFAULT {
        attributes.visibility = directed.visibility;
    }
    attributes.apply(symbol);
}
