//! Compiled functions and static data in, the bytes of an ELF object out.
//!
//! Everything is first given its place and its symbol. Relocations come second, when it is known
//! which names this object defines and which it leaves to the linker.

mod assembled;
mod check_tables;
mod checks;
mod data;
mod debug;
mod functions;
mod properties;
mod sections;
mod symbols;
mod unwind;

pub use assembled::Assembled;
pub use functions::{alignment as function_alignment, section as function_section};
pub use symbols::of_global as symbol_attributes;

use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_entity::EntitySet;
use object::write::{Object, Relocation};
use object::{FileFlags, RelocationFlags, SectionIndex, elf};

use super::inline_asm::InlineAssembly;
use super::{Error, Functions, Options};
use crate::compilation::Compilation;
use crate::sema::program::{Global, GlobalId, Program};
use sections::{Location, Sections};
use symbols::{Referent, Symbols};

pub struct Contents<'a> {
    pub program: &'a Program,
    pub needed: &'a EntitySet<GlobalId>,
    /// The same, in the order of their definitions, which constructors and the entries of a section keep.
    pub in_order: &'a [GlobalId],
    pub functions: &'a Functions,
    pub assembly: Option<&'a InlineAssembly>,
}

impl<'a> Contents<'a> {
    fn assembled_place(&self, id: GlobalId) -> Option<(SectionIndex, u64)> {
        self.assembly?.places[id]
    }

    fn globals(&self) -> impl Iterator<Item = (GlobalId, &'a Global)> {
        self.in_order.iter().map(|&id| (id, &self.program.globals[id]))
    }
}

/// The object being written.
struct Writer<'a> {
    object: Object<'static>,
    unit: &'a Compilation,
    options: &'a Options,
    sections: Sections,
    symbols: Symbols<'a>,
}

impl Writer<'_> {
    fn relocate(&mut self, at: Location, r_type: u32, to: Referent, addend: i64) -> Result<(), Error> {
        let (flags, addend) = (RelocationFlags::Elf { r_type }, addend.wrapping_add(to.offset as i64));
        let relocation = Relocation { offset: at.offset, symbol: to.symbol, addend, flags };
        self.object.add_relocation(at.section, relocation).map_err(internal)
    }
}

fn internal(error: impl ToString) -> Error {
    Error::Internal(error.to_string())
}

pub fn write(
    contents: &Contents,
    unit: &Compilation,
    options: &Options,
    isa: &OwnedTargetIsa,
) -> Result<Vec<u8>, Error> {
    let (object, in_text) = functions::start_object(contents, unit, options, isa)?;
    let symbols = Symbols::new(contents.program, &unit.names, options);
    let mut writer = Writer { object, unit, options, sections: Sections::default(), symbols };

    let assembled = contents.assembly.map(|assembly| Assembled::parse(&assembly.object)).transpose()?;
    let starts = assembled.as_ref().map_or(Ok(Vec::new()), |assembled| assembled.copy_sections(&mut writer))?;
    let functions = functions::define(&mut writer, contents, &in_text, &starts);
    let objects = data::define(&mut writer, contents);
    writer.symbols.define_aliases(&mut writer.object, contents);
    if let Some((assembled, assembly)) = assembled.zip(contents.assembly) {
        assembled.merge_inline(&mut writer, assembly, starts)?;
    }
    if let Some(support) = &options.checks {
        checks::add(&mut writer, contents, support, &functions.iter().map(|&(start, _)| start).collect::<Vec<_>>())?;
    }
    let frames = functions::relocate(&mut writer, &functions)?;
    data::relocate(&mut writer, &objects)?;
    data::list_constructors(&mut writer, contents)?;
    unwind::write(&mut writer, &**isa, frames)?;
    if let Some(options) = &options.debug {
        debug::write(&mut writer, contents, options)?;
    }
    properties::write(&mut writer);
    if writer.sections.has_retained || writer.symbols.has_indirect_function(&writer.object) {
        // Linkers heed these only in an object that claims GNU's extensions.
        writer.object.flags = FileFlags::Elf { os_abi: elf::ELFOSABI_GNU, abi_version: 0, e_flags: 0 };
    }
    writer.object.write().map_err(internal)
}
