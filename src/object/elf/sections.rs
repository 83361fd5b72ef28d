//! Sections, found by name.

use object::write::{Object, SectionId, StandardSection};
use object::{SectionFlags, SectionKind, elf};
use rustc_hash::FxHashMap;

use crate::sema::program::GlobalAttributes;

#[derive(Clone, Copy)]
pub struct Location {
    pub section: SectionId,
    pub offset: u64,
}

impl Location {
    pub fn plus(self, bytes: u64) -> Self {
        Self { offset: self.offset + bytes, ..self }
    }
}

/// An ELF section type and flags.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Kind {
    pub sh_type: u32,
    pub flags: u32,
}

impl Kind {
    pub const TEXT: Self = Self::new(elf::SHT_PROGBITS, elf::SHF_EXECINSTR);
    pub const READ_ONLY: Self = Self::new(elf::SHT_PROGBITS, 0);
    pub const DATA: Self = Self::new(elf::SHT_PROGBITS, elf::SHF_WRITE);
    pub const ZEROED: Self = Self::new(elf::SHT_NOBITS, elf::SHF_WRITE);
    pub const THREAD_DATA: Self = Self::new(elf::SHT_PROGBITS, elf::SHF_WRITE | elf::SHF_TLS);
    pub const THREAD_ZEROED: Self = Self::new(elf::SHT_NOBITS, elf::SHF_WRITE | elf::SHF_TLS);
    pub const CONSTRUCTORS: Self = Self::new(elf::SHT_INIT_ARRAY, elf::SHF_WRITE);
    pub const DESTRUCTORS: Self = Self::new(elf::SHT_FINI_ARRAY, elf::SHF_WRITE);

    pub const fn new(sh_type: u32, flags: u32) -> Self {
        Self { sh_type, flags: flags | elf::SHF_ALLOC }
    }

    /// This kind, changed as the attributes of a global ask.
    pub fn for_global(self, attributes: &GlobalAttributes) -> Self {
        let section = attributes.section;
        let flags = section.and_then(|section| section.flags).unwrap_or(self.flags);
        let sh_type = section.and_then(|section| section.sh_type).unwrap_or(self.sh_type);
        Self { sh_type, flags: if attributes.retained { flags | elf::SHF_GNU_RETAIN } else { flags } }
    }
}

#[derive(Default)]
pub struct Sections {
    by_name: FxHashMap<Vec<u8>, SectionId>,
    pub has_retained: bool,
}

impl Sections {
    /// A section that already exists keeps its type, and gains the flags of `kind`.
    pub fn named(&mut self, object: &mut Object, name: &[u8], kind: Kind) -> SectionId {
        let id = self.by_name.get(name).copied().unwrap_or_else(|| {
            let id = match kind.sh_type {
                _ if name == b".text" => object.section_id(StandardSection::Text),
                elf::SHT_NOBITS => object.add_section(Vec::new(), name.to_vec(), SectionKind::UninitializedData),
                other => object.add_section(Vec::new(), name.to_vec(), SectionKind::Elf(other)),
            };
            object.section_mut(id).flags = SectionFlags::Elf { sh_flags: 0 };
            self.by_name.insert(name.to_vec(), id);
            id
        });
        self.has_retained |= kind.flags & elf::SHF_GNU_RETAIN != 0;
        if let SectionFlags::Elf { sh_flags } = object.section_flags_mut(id) {
            *sh_flags |= u64::from(kind.flags);
        }
        id
    }
}

/// Adds `size` bytes that start with `bytes` and go on with zeros.
pub fn append(object: &mut Object, section: SectionId, bytes: &[u8], size: u64, align: u64) -> Location {
    const ZEROS: &[u8] = &[0; 4096];
    if object.section(section).is_bss() {
        return Location { section, offset: object.append_section_bss(section, size, align) };
    }
    let offset = object.append_section_data(section, bytes, align);
    for filled in (bytes.len() as u64..size).step_by(ZEROS.len()) {
        object.append_section_data(section, &ZEROS[..(size - filled).min(ZEROS.len() as u64) as usize], 1);
    }
    Location { section, offset }
}
