//! The text of a `section` attribute.
//!
//! gcc pastes it into a `.section` directive. So programs put flags and a type after the name, and a comment sign to
//! hide gcc's own: `".stubs,\"awx\",@progbits #"`.

use object::elf;

use crate::sema::context::Context;
use crate::sema::program::Section;
use crate::syntax::tree::Word;

pub fn parse(cx: &mut Context, written: Word) -> Section {
    let text = cx.name(written.symbol);
    let line = text.split(['\n', '#', ';']).next().and_then(|line| line.split("//").next()).unwrap_or_default();
    let mut parts = line.split(',').map(|part| part.trim().trim_matches('"'));
    let name = parts.next().unwrap_or_default();
    let name = if name.len() == text.len() { written.symbol } else { cx.unit.names.intern(name.as_bytes()) };
    // With nothing but the comment sign, the section has no flags at all.
    let letters = parts.next().or((line.len() < text.len()).then_some(""));
    let flags = letters.map(|letters| letters.chars().try_fold(0, |flags, letter| Some(flags | flag(letter)?)));
    let sh_type = parts.next().map(|name| section_type(name.trim_start_matches(['@', '%'])));
    if flags == Some(None) || sh_type == Some(None) {
        cx.unimplemented(written.span, "a section's group, or a flag or type of this kind,");
    }
    Section { name, flags: flags.flatten(), sh_type: sh_type.flatten() }
}

fn flag(letter: char) -> Option<u32> {
    Some(match letter {
        'a' => elf::SHF_ALLOC,
        'w' => elf::SHF_WRITE,
        'x' => elf::SHF_EXECINSTR,
        'T' => elf::SHF_TLS,
        'R' => elf::SHF_GNU_RETAIN,
        'e' => elf::SHF_EXCLUDE,
        // These only let the linker merge equal entries.
        'M' | 'S' => 0,
        _ => return None,
    })
}

fn section_type(name: &str) -> Option<u32> {
    Some(match name {
        "progbits" => elf::SHT_PROGBITS,
        "nobits" => elf::SHT_NOBITS,
        "note" => elf::SHT_NOTE,
        "init_array" => elf::SHT_INIT_ARRAY,
        "fini_array" => elf::SHT_FINI_ARRAY,
        "preinit_array" => elf::SHT_PREINIT_ARRAY,
        _ => return None,
    })
}

/// Whether the object file stores no bytes for the section, so that only zeros can go there.
pub fn holds_only_zeros(cx: &Context, section: Section) -> bool {
    let name = cx.unit.names.bytes(section.name);
    let is_in =
        |family: &&str| name.strip_prefix(family.as_bytes()).is_some_and(|rest| matches!(rest, [] | [b'.', ..]));
    section.sh_type.map_or_else(|| [".bss", ".tbss"].iter().any(is_in), |sh_type| sh_type == elf::SHT_NOBITS)
}
