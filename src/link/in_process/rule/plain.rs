//! A plain object has only the sections, symbols and relocations that ccomp makes of ordinary C. Who made it does
//! not matter.

use std::fmt;

use object::LittleEndian as Le;
use object::elf::{self, FileHeader64, SectionHeader64, Sym64};
use object::read::elf::{FileHeader, Rela, SectionHeader, Sym};

use super::names::{Names, Quirk};
use crate::target::system::{Access, Linking};

const CODE: u32 = elf::SHF_ALLOC | elf::SHF_EXECINSTR;
const DATA: u32 = elf::SHF_ALLOC | elf::SHF_WRITE;
const PAGE: u64 = 4096;
/// wild does not align the start of the thread-local segment. The loaders make up for that, and are tested this far.
const THREAD_ALIGNMENT: u64 = 16;

/// The name, type, flags and greatest alignment of each section of a program. `.text` also stands for `.text.main`.
const SECTIONS: &[(&str, u32, u32, u64)] = &[
    (".text", elf::SHT_PROGBITS, CODE, PAGE),
    (".rodata", elf::SHT_PROGBITS, elf::SHF_ALLOC, PAGE),
    (".data", elf::SHT_PROGBITS, DATA, PAGE),
    (".bss", elf::SHT_NOBITS, DATA, PAGE),
    (".tdata", elf::SHT_PROGBITS, DATA | elf::SHF_TLS, THREAD_ALIGNMENT),
    (".tbss", elf::SHT_NOBITS, DATA | elf::SHF_TLS, THREAD_ALIGNMENT),
    (".init_array", elf::SHT_INIT_ARRAY, DATA, 8),
    (".fini_array", elf::SHT_FINI_ARRAY, DATA, 8),
    (".eh_frame", elf::SHT_PROGBITS, elf::SHF_ALLOC, 8),
    (".eh_frame", elf::SHT_X86_64_UNWIND, elf::SHF_ALLOC, 8),
];

/// What keeps an object from being plain.
pub enum Oddity {
    Unreadable,
    ExecutableStack,
    Section(String),
    Alignment(String, u64),
    Relocation(String, u32),
    ThreadLocalDebugInfo,
    Symbol(String, Quirk),
}

impl fmt::Display for Oddity {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unreadable => write!(f, "is not a sound object for this target"),
            Self::ExecutableStack => write!(f, "does not say that the stack need not be executable"),
            Self::Section(name) => write!(f, "has the unusual section '{name}'"),
            Self::Alignment(name, bytes) => write!(f, "aligns '{name}' to {bytes} bytes"),
            Self::Relocation(name, r_type) => write!(f, "has a relocation of type {r_type} in '{name}'"),
            Self::ThreadLocalDebugInfo => write!(f, "has debug information for a thread-local variable"),
            Self::Symbol(name, Quirk::Common) => write!(f, "has the common symbol '{name}'"),
            Self::Symbol(name, Quirk::Special) => write!(f, "has the unusual symbol '{name}'"),
            Self::Symbol(name, Quirk::OfLinker) => write!(f, "has '{name}', which the linker defines"),
            Self::Symbol(name, Quirk::MixedThreadLocal) => {
                write!(f, "and another file disagree on whether '{name}' is thread-local")
            }
            Self::Symbol(name, Quirk::UnlikeCLibrary) => write!(f, "and the C library disagree on what '{name}' is"),
            Self::Symbol(name, Quirk::WeakImport) => write!(f, "refers weakly to '{name}', which no object defines"),
            Self::Symbol(name, Quirk::HiddenImport) => write!(f, "declares '{name}' hidden, and no object defines it"),
            Self::Symbol(name, Quirk::DirectImport) => {
                write!(f, "refers directly to '{name}', which no object defines")
            }
        }
    }
}

impl From<object::Error> for Oddity {
    fn from(_: object::Error) -> Self {
        Self::Unreadable
    }
}

pub fn text(name: &[u8]) -> String {
    String::from_utf8_lossy(name).into_owned()
}

/// `index` tells this object from the others in `names`.
pub fn check<'a>(bytes: &'a [u8], index: usize, linking: &Linking, names: &mut Names<'a>) -> Result<(), Oddity> {
    let header = FileHeader64::<Le>::parse(bytes)?;
    if !header.is_little_endian() || header.e_machine(Le) != linking.elf_machine {
        return Err(Oddity::Unreadable);
    }
    let sections = header.sections(Le, bytes)?;
    for section in sections.iter() {
        check_section(sections.section_name(Le, section)?, section)?;
    }
    if sections.section_by_name(Le, b".note.GNU-stack").is_none() {
        return Err(Oddity::ExecutableStack);
    }

    let symbols = sections.symbols(Le, bytes, elf::SHT_SYMTAB)?;
    for symbol in symbols.iter() {
        let name = symbols.symbol_name(Le, symbol)?;
        check_symbol(name, symbol)
            .and_then(|()| if symbol.is_local() { Ok(()) } else { names.add(index, name, symbol) })
            .map_err(|found| Oddity::Symbol(text(name), found))?;
    }

    for section in sections.iter() {
        let Some((relocations, _)) = section.rela(Le, bytes)? else { continue };
        let target = sections.section(section.info_link(Le))?;
        let has = |flag: u32| target.sh_flags(Le) & u64::from(flag) != 0;
        for relocation in relocations {
            let r_type = relocation.r_type(Le, false);
            let symbol = symbols.symbol(relocation.symbol(Le, false).ok_or(Oddity::Unreadable)?)?;
            match ((linking.access)(r_type), has(elf::SHF_ALLOC)) {
                (_, false) if symbol.st_type() == elf::STT_TLS => return Err(Oddity::ThreadLocalDebugInfo),
                (Some(Access::Pointer | Access::SectionOffset), false) => {}
                (Some(Access::Pointer), true) if has(elf::SHF_WRITE) => {}
                (Some(Access::Indirect), true) if has(elf::SHF_EXECINSTR) => {}
                (Some(Access::Direct), true) => {
                    if symbol.is_undefined(Le) {
                        names.add_direct_reference(index, symbols.symbol_name(Le, symbol)?);
                    }
                }
                _ => return Err(Oddity::Relocation(text(sections.section_name(Le, target)?), r_type)),
            }
        }
    }
    Ok(())
}

fn check_section(name: &[u8], section: &SectionHeader64<Le>) -> Result<(), Oddity> {
    let sh_type = section.sh_type(Le);
    // Nothing is collected, so it makes no difference that a section asks to be kept.
    let flags = section.sh_flags(Le) & !u64::from(elf::SHF_GNU_RETAIN);
    let is_table = matches!(sh_type, elf::SHT_NULL | elf::SHT_SYMTAB | elf::SHT_STRTAB | elf::SHT_RELA);
    let is_remark = name.starts_with(b".debug_") || name == b".comment" || name == b".note.GNU-stack";
    if is_table || is_remark && flags & !u64::from(elf::SHF_MERGE | elf::SHF_STRINGS) == 0 {
        return Ok(());
    }
    let usual = SECTIONS.iter().find(|&&(prefix, usual_type, usual_flags, _)| {
        let suffix = name.strip_prefix(prefix.as_bytes());
        (sh_type, flags) == (usual_type, usual_flags.into()) && suffix.is_some_and(|end| is_usual_suffix(prefix, end))
    });
    let alignment = section.sh_addralign(Le);
    match usual {
        None => Err(Oddity::Section(text(name))),
        Some(&(.., greatest)) if alignment > greatest => Err(Oddity::Alignment(text(name), alignment)),
        // wild orders sections by their alignment, and the order of constructors matters.
        Some((".init_array" | ".fini_array", ..)) if alignment < 8 => Err(Oddity::Alignment(text(name), alignment)),
        Some(_) => Ok(()),
    }
}

fn is_usual_suffix(prefix: &str, suffix: &[u8]) -> bool {
    match (prefix, suffix) {
        (_, []) => true,
        // wild does not tell the last priority from none.
        (".init_array" | ".fini_array", [b'.', priority @ ..]) => {
            priority.len() == 5 && priority.iter().all(u8::is_ascii_digit) && priority < b"65535".as_slice()
        }
        (".eh_frame", _) => false,
        (_, [first, ..]) => *first == b'.',
    }
}

fn check_symbol(name: &[u8], symbol: &Sym64<Le>) -> Result<(), Quirk> {
    if symbol.is_common(Le) {
        return Err(Quirk::Common);
    }
    let is_plain = match symbol.st_type() {
        elf::STT_FILE => true,
        elf::STT_NOTYPE | elf::STT_OBJECT | elf::STT_FUNC | elf::STT_SECTION | elf::STT_TLS => {
            let has_version = !symbol.is_local() && name.contains(&b'@');
            matches!(symbol.st_bind(), elf::STB_LOCAL | elf::STB_GLOBAL | elf::STB_WEAK)
                && symbol.st_shndx(Le) < elf::SHN_LORESERVE
                && symbol.st_other() == symbol.st_visibility()
                && !has_version
        }
        _ => false,
    };
    if is_plain { Ok(()) } else { Err(Quirk::Special) }
}
