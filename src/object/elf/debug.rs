//! Puts the DWARF sections in the object.

use gimli::SectionId;
use gimli::write::RelocationTarget;
use object::elf;

use super::sections::{self, Kind, Location};
use super::symbols::Referent;
use super::{Contents, Writer, internal};
use crate::object::options::Debug;
use crate::object::{Error, dwarf};
use crate::sema::program::GlobalId;

fn start(writer: &mut Writer, id: SectionId) -> Location {
    let kind = Kind { sh_type: elf::SHT_PROGBITS, flags: 0 };
    Location { section: writer.sections.named(&mut writer.object, id.name().as_bytes(), kind), offset: 0 }
}

pub fn write(writer: &mut Writer, contents: &Contents, options: &Debug) -> Result<(), Error> {
    let (program, target) = (contents.program, &writer.unit.target);
    let described =
        dwarf::describe(program, writer.unit, contents.needed, contents.functions, &writer.options.source, options)
            .map_err(internal)?;
    described.for_each(|id, section| {
        let bytes = section.bytes.slice();
        if bytes.is_empty() {
            return Ok(());
        }
        let own = start(writer, id).section;
        let own = sections::append(&mut writer.object, own, bytes, bytes.len() as u64, 1);
        section.relocations.iter().try_for_each(|relocation| {
            let (r_type, to) = match relocation.target {
                RelocationTarget::Section(other) => {
                    let other = start(writer, other);
                    (target.relocations().section_offset, Referent::at(&mut writer.object, other))
                }
                RelocationTarget::Symbol(index) => {
                    let global = GlobalId::from_u32(index as u32);
                    let is_thread_local = program.globals[global].attributes.thread_local;
                    let r_type = target
                        .relocations()
                        .thread_offset
                        .filter(|_| is_thread_local)
                        .unwrap_or(target.relocations().pointer);
                    (r_type, writer.symbols.global(&mut writer.object, global))
                }
            };
            writer.relocate(own.plus(relocation.offset as u64), r_type, to, relocation.addend)
        })
    })
}
