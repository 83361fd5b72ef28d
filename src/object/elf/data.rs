//! Static objects, and the lists of constructors and destructors.

use object::elf;
use object::write::SymbolSection;

use super::sections::{self, Kind, Location};
use super::{Contents, Writer};
use crate::ir::Name;
use crate::object::{Error, Options};
use crate::sema::program::{Definition, Global, Priority, StaticData};
use crate::sema::types::Types;
use crate::target::abi::{Abi, WORD};

/// The usual section for an object.
fn standard_section(global: &Global, data: &StaticData, options: &Options) -> (&'static str, Kind) {
    let may_be_in_bss = options.zeros_in_bss || !global.attributes.is_initialized;
    let zeroed = may_be_in_bss && data.relocations.is_empty() && data.bytes.iter().all(|&byte| byte == 0);
    // Zeros that are never written lose their protection in `.bss`, which is worth it only for many.
    const LARGEST_READ_ONLY_ZEROS: u64 = 1 << 16;
    match (global.attributes.thread_local, data.read_only) {
        (true, _) if zeroed => (".tbss", Kind::THREAD_ZEROED),
        (true, _) => (".tdata", Kind::THREAD_DATA),
        (_, read_only) if zeroed && (!read_only || data.size > LARGEST_READ_ONLY_ZEROS) => (".bss", Kind::ZEROED),
        (_, false) => (".data", Kind::DATA),
        (_, true) if data.relocations.is_empty() => (".rodata", Kind::READ_ONLY),
        (_, true) => (".data.rel.ro", Kind::DATA),
    }
}

/// For a section that an attribute names. As in gcc, some names imply a section type.
fn kind_by_name(name: &[u8], usual: Kind) -> Kind {
    if name == b".text" || name.starts_with(b".text.") {
        return Kind::TEXT;
    }
    let sh_type = [
        (".init_array", elf::SHT_INIT_ARRAY),
        (".fini_array", elf::SHT_FINI_ARRAY),
        (".preinit_array", elf::SHT_PREINIT_ARRAY),
        (".note", elf::SHT_NOTE),
        (".bss.", usual.sh_type),
        (".tbss.", usual.sh_type),
    ]
    .into_iter()
    .find(|(prefix, _)| [name, b"."].concat().starts_with(prefix.as_bytes()));
    Kind { sh_type: sh_type.map_or(elf::SHT_PROGBITS, |entry| entry.1), ..usual }
}

fn alignment(types: &Types, abi: &Abi, global: &Global, size: u64) -> u64 {
    let align = types.align_of(global.ty).max(global.attributes.align.unwrap_or(1));
    // Objects in a named section are often meant to form one array, without gaps.
    let is_variable = global.name.is_some() && global.attributes.section.is_none();
    if is_variable && types.array(global.ty).is_some() { align.max((abi.array_alignment)(size)) } else { align }
}

pub fn define<'a>(writer: &mut Writer, contents: &Contents<'a>) -> Vec<(Location, &'a StaticData)> {
    let Writer { object, unit, options, sections, symbols } = writer;
    let (types, abi) = (&contents.program.types, Abi::of(&unit.target));
    let mut placed = Vec::new();
    for (id, global) in contents.globals() {
        let data = match &global.definition {
            Definition::Object(data) => data,
            &Definition::Common(size) => {
                symbols.define_in(object, id, (SymbolSection::Common, alignment(types, abi, global, size)), size);
                continue;
            }
            _ => continue,
        };
        let (usual, kind) = standard_section(global, data, options);
        let section = match global.attributes.section.map(|section| unit.names.bytes(section.name)) {
            Some(name) => sections.named(object, name, kind_by_name(name, kind).for_global(&global.attributes)),
            None if options.data_sections || global.attributes.retained => {
                let name = format!("{usual}.{}", symbols.describe(Name::Global(id)));
                sections.named(object, name.as_bytes(), kind.for_global(&global.attributes))
            }
            None => sections.named(object, usual.as_bytes(), kind),
        };
        let location =
            sections::append(object, section, &data.bytes, data.size, alignment(types, abi, global, data.size));
        symbols.define(object, id, location, data.size);
        placed.push((location, data));
    }
    placed
}

pub fn relocate(writer: &mut Writer, objects: &[(Location, &StaticData)]) -> Result<(), Error> {
    let r_type = writer.unit.target.relocations().pointer;
    for (start, data) in objects {
        for relocation in &data.relocations {
            let to = writer.symbols.global(&mut writer.object, relocation.target);
            writer.relocate(start.plus(relocation.offset), r_type, to, relocation.addend)?;
        }
    }
    Ok(())
}

pub fn list_constructors(writer: &mut Writer, contents: &Contents) -> Result<(), Error> {
    for (id, global) in contents.globals().filter(|(_, global)| matches!(global.definition, Definition::Function(_))) {
        let lists = [
            (global.attributes.constructor, ".init_array", Kind::CONSTRUCTORS),
            (global.attributes.destructor, ".fini_array", Kind::DESTRUCTORS),
        ];
        for (priority, list, kind) in lists {
            let name = match priority {
                None => continue,
                Some(Priority::Default) => list.to_owned(),
                Some(Priority::Numbered(number)) => format!("{list}.{number:05}"),
            };
            let section = writer.sections.named(&mut writer.object, name.as_bytes(), kind);
            let entry = sections::append(&mut writer.object, section, &[], WORD, WORD);
            let to = writer.symbols.global(&mut writer.object, id);
            writer.relocate(entry, writer.unit.target.relocations().pointer, to, 0)?;
        }
    }
    Ok(())
}
