//! A unit's inline assembly goes through one run of the assembler.
//!
//! That gets the text at file scope, and each function that holds `asm` statements: its machine code as bytes, with
//! labels for whatever moves when the templates go in. C's own symbols are there as placeholders, so that directives
//! such as `.set` and `.symver` can name them.

mod functions;
mod names;

pub use names::mentioned_names;

use cranelift_entity::{EntitySet, SecondaryMap};
use object::SectionIndex;

use super::assembler::Assembler;
use super::elf::Assembled;
use super::{Error, Functions, Options};
use crate::compilation::Compilation;
use crate::sema::program::{GlobalId, Program};

/// The sections with this prefix only carry answers back, and do not go into the object.
pub const OWN_SECTIONS: &str = ".ccomp.";

pub struct Input<'a> {
    pub program: &'a Program,
    pub unit: &'a Compilation,
    pub options: &'a Options,
    pub needed: &'a EntitySet<GlobalId>,
    /// The same, in the order of their definitions.
    pub in_order: &'a [GlobalId],
    /// What stands at file scope.
    pub text: &'a [u8],
}

/// The assembler's object, and where the unit's globals are in it.
pub struct InlineAssembly {
    pub object: Vec<u8>,
    /// Of the functions that the assembler has laid out.
    pub places: SecondaryMap<GlobalId, Option<(SectionIndex, u64)>>,
    /// The section that stands for each definition that a directive names.
    pub placeholders: Vec<(GlobalId, SectionIndex)>,
    pub renamed: Vec<Renaming>,
}

/// A name that C only declares, and the one that a directive has put in its place.
pub struct Renaming {
    pub old: Vec<u8>,
    pub new: Vec<u8>,
}

/// `None` if there is nothing to assemble. Each function with `asm` statements gets its final offsets.
pub fn assemble(
    input: &Input,
    compiled: &mut Functions,
    assembler: &Assembler,
) -> Result<Option<InlineAssembly>, Error> {
    let has_asm = |&id: &GlobalId| compiled[id].as_ref().is_some_and(|function| !function.asm.is_empty());
    let ids = Vec::from_iter(input.in_order.iter().copied().filter(has_asm));
    if input.text.is_empty() && ids.is_empty() {
        return Ok(None);
    }
    let functions = || ids.iter().filter_map(|&id| Some((id, compiled[id].as_ref()?)));
    let templates = functions().flat_map(|(_, function)| &function.asm).map(String::as_bytes);
    let named = names::InDirectives::find(input, templates.chain([input.text]));
    let mut text =
        [named.placeholders(input).as_bytes(), b"\t.text\n# 1 \"inline-asm.s\"\n", input.text, b"\n"].concat();
    functions().for_each(|(id, function)| text.extend(functions::print(input, id, function).into_bytes()));
    text.extend(named.references(input).into_bytes());

    let object = assembler.assemble_inline(&text).map_err(Error::Assembler)?;
    let assembled = Assembled::parse(&object)?;
    let mut places = SecondaryMap::new();
    for id in ids {
        let function = compiled[id].as_mut().expect("it has been compiled");
        places[id] = Some(functions::read_back(&assembled, id, function).ok_or_else(|| lost(input, id))?);
    }
    let (placeholders, renamed) = named.read_back(input, &assembled);
    Ok(Some(InlineAssembly { places, placeholders, renamed, object }))
}

fn lost(input: &Input, id: GlobalId) -> Error {
    let name = input.program.globals[id].name.map(|name| input.unit.names.text(name)).unwrap_or_default();
    Error::Assembler(format!("the assembler has left out part of '{name}'"))
}
