//! A finished object in, assembly text for the same program out.
//!
//! Cranelift's own listing is not meant for an assembler, so the machine code is disassembled. The assembler may then
//! choose shorter encodings than Cranelift did. Nothing in the text depends on a distance in code: jumps, tables and
//! debug information use labels, and unwind rules and line numbers become directives.

mod code;
mod data;
mod directives;
mod outline;
mod text;

pub use text::{name as symbol_name, quoted, section_directive};

use object::elf;
use rustc_hash::FxHashMap;

use super::{Error, exception_table};
use crate::codegen::CompiledFunction;
use crate::target::Target;
use code::Function;
use directives::Directives;
use outline::{Outline, Section};
use text::{Labels, Text};

/// The compiled functions by name. They tell where jump tables end, and hold the text of `asm` statements.
pub type Compiled<'a> = FxHashMap<String, &'a CompiledFunction>;

/// The assembler makes these from directives.
const UNWIND_TABLE: &[u8] = b".eh_frame";
const LINE_TABLE: &[u8] = b".debug_line";

fn unlistable(reason: impl ToString) -> Error {
    Error::Internal(format!("cannot write assembly: {}", reason.to_string()))
}

pub fn print(object: &[u8], target: &Target, compiled: &Compiled) -> Result<Vec<u8>, Error> {
    let outline = Outline::read(object)?;
    let directives = Directives::read(&outline)?;
    let mut disassembler = target.disassembler().ok_or_else(|| unlistable("the target has no disassembler"))?;
    let mut functions = FxHashMap::default();
    for section in outline.sections.iter().filter(|section| section.is_code()) {
        for (start, symbols) in
            section.symbols.iter().filter(|(_, symbols)| symbols.iter().any(|it| it.kind == elf::STT_FUNC))
        {
            let source = symbols.iter().find_map(|symbol| compiled.get(&*String::from_utf8_lossy(symbol.name)));
            let extent = *start..start + symbols[0].size;
            let function = Function::decode(&mut *disassembler, section, extent, source.copied())?;
            functions.insert(section.at(*start), function);
        }
    }

    let listed = || {
        outline
            .sections
            .iter()
            .filter(|section| section.name != UNWIND_TABLE && section.name != exception_table::SECTION.as_bytes())
    };
    let relocations = listed().filter(|section| section.name != LINE_TABLE).flat_map(|section| &section.relocations);
    let mut places: Vec<_> = functions.values().flat_map(Function::referenced_places).collect();
    for (_, relocation) in relocations {
        places.extend(outline.labelled_place(relocation, target).map(|(place, _)| place));
    }

    let mut text = Text { bytes: Vec::new(), target, outline: &outline, labels: Labels::new(places), last_label: None };
    directives.files.iter().for_each(|file| text.line(file));
    for section in listed() {
        text.open_section(section);
        if section.name == LINE_TABLE {
            text.label_at(section.at(0));
        } else if section.is_code() {
            print_code(&mut text, section, &functions, &directives)?;
        } else {
            data::print(&mut text, section, 0..section.size)?;
        }
    }
    outline.unplaced.iter().for_each(|symbol| text.declare_unplaced(symbol));
    Ok(text.bytes)
}

/// What lies between the symbols of a code section is only padding.
fn print_code(
    text: &mut Text,
    section: &Section,
    functions: &FxHashMap<outline::SectionOffset, Function>,
    directives: &Directives,
) -> Result<(), Error> {
    for (&start, symbols) in &section.symbols {
        text.bytes.push(b'\n');
        text.align_as(section, start);
        match functions.get(&section.at(start)) {
            Some(function) => function.print(text, section, directives)?,
            None => data::print(text, section, start..start + symbols[0].size)?,
        }
    }
    Ok(())
}
