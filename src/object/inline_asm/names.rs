//! The names that assembly text shares with C.

use std::fmt::Write;

use object::{Object, ObjectSection, ObjectSymbol, RelocationTarget, SectionIndex, SymbolKind, elf};
use rustc_hash::FxHashSet;

use super::{Input, OWN_SECTIONS, Renaming};
use crate::object::elf::{Assembled, symbol_attributes};
use crate::object::listing::symbol_name;
use crate::sema::program::{Definition, GlobalId};

/// These need to see a symbol's definition, or change what a reference to it means.
const ABOUT_SYMBOLS: &str = ".set .equ .equiv .eqv .symver .weakref .type .globl .global";

fn is_in_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_.".contains(byte) || !byte.is_ascii()
}

/// Each statement without its labels.
fn statements(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| b"\n;".contains(byte)).map(|mut statement| {
        loop {
            statement = statement.trim_ascii_start();
            match statement[statement.iter().take_while(|byte| is_in_name(byte)).count()..].strip_prefix(b":") {
                Some(rest) => statement = rest,
                None => return statement,
            }
        }
    })
}

fn words(statement: &[u8]) -> impl Iterator<Item = &[u8]> {
    statement.split(|byte| !is_in_name(byte)).filter(|word| !word.is_empty())
}

/// Every word that may refer to a symbol, and some that do not.
pub fn mentioned_names(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    statements(text).flat_map(|statement| words(statement).skip(1))
}

/// The globals in the object that directives name.
pub struct InDirectives {
    defined: Vec<GlobalId>,
    declared: Vec<GlobalId>,
}

fn placeholder_section(id: GlobalId) -> String {
    format!("{OWN_SECTIONS}symbol.{}", id.as_u32())
}

fn link_name<'a>(input: &Input<'a>, id: GlobalId) -> &'a [u8] {
    input.program.globals[id].link_name.map_or(&[], |name| input.unit.names.bytes(name))
}

impl InDirectives {
    pub fn find<'t>(input: &Input, texts: impl Iterator<Item = &'t [u8]>) -> Self {
        let is_about_symbols = |statement: &&[u8]| {
            let first = words(statement).next().unwrap_or_default();
            ABOUT_SYMBOLS.split(' ').any(|directive| directive.as_bytes() == first)
                || statement.strip_prefix(first).is_some_and(|rest| rest.trim_ascii_start().starts_with(b"="))
        };
        let mut named: FxHashSet<&[u8]> = texts.flat_map(statements).filter(is_about_symbols).flat_map(words).collect();
        let mut take = |is_wanted: fn(&Definition) -> bool| {
            let globals = input.needed.iter().filter(|&id| is_wanted(&input.program.globals[id].definition));
            Vec::from_iter(globals.filter(|&id| named.remove(link_name(input, id))))
        };
        let defined = take(|definition| !matches!(definition, Definition::None | Definition::Common(_)));
        let mut declared = take(|definition| matches!(definition, Definition::None));
        declared.retain(|&id| !input.program.globals[id].attributes.thread_local);
        Self { defined, declared }
    }

    /// A definition of each, alone in a section.
    pub fn placeholders(&self, input: &Input) -> String {
        let mut text = String::new();
        for &id in &self.defined {
            let (name, attributes) =
                (symbol_name(link_name(input, id)), symbol_attributes(input.program, input.options, id));
            let (flags, kind) = match attributes.kind {
                elf::STT_TLS => ("awT", "tls_object"),
                elf::STT_FUNC => ("ax", "function"),
                elf::STT_GNU_IFUNC => ("ax", "gnu_indirect_function"),
                _ => ("a", "object"),
            };
            _ = writeln!(
                text,
                "\t.section {}, \"{flags}\", @progbits\n\t.type {name}, @{kind}",
                placeholder_section(id)
            );
            let directives = [
                (attributes.binding == elf::STB_GLOBAL, "globl"),
                (attributes.binding == elf::STB_WEAK, "weak"),
                (attributes.visibility == elf::STV_HIDDEN, "hidden"),
                (attributes.visibility == elf::STV_PROTECTED, "protected"),
            ];
            directives
                .iter()
                .filter(|(applies, _)| *applies)
                .for_each(|(_, word)| _ = writeln!(text, "\t.{word} {name}"));
            _ = writeln!(text, "{name}:\t.byte 0");
        }
        text
    }

    /// A reference to each name that C only declares, to learn what the assembler makes of it.
    pub fn references(&self, input: &Input) -> String {
        let mut text = format!("\t.section {OWN_SECTIONS}references\n");
        for &id in &self.declared {
            let name = symbol_name(link_name(input, id));
            if symbol_attributes(input.program, input.options, id).binding == elf::STB_WEAK {
                _ = writeln!(text, "\t.weak {name}");
            }
            _ = writeln!(text, "\t.quad {name}");
        }
        text
    }

    /// Gives the placeholders' sections, and the names that have been replaced.
    pub fn read_back(&self, input: &Input, assembled: &Assembled) -> (Vec<(GlobalId, SectionIndex)>, Vec<Renaming>) {
        let section_of = |&id: &GlobalId| Some((id, assembled.section_named(&placeholder_section(id))?.index()));
        let references = assembled.section_named(&format!("{OWN_SECTIONS}references"));
        let renamed = references.iter().flat_map(ObjectSection::relocations).filter_map(|(offset, relocation)| {
            let RelocationTarget::Symbol(symbol) = relocation.target() else { return None };
            let symbol = assembled.file().symbol_by_index(symbol).ok().filter(|it| it.kind() != SymbolKind::Section)?;
            let (old, new) = (link_name(input, *self.declared.get(offset as usize / 8)?), symbol.name_bytes().ok()?);
            (old != new).then(|| Renaming { old: old.to_vec(), new: new.to_vec() })
        });
        (self.defined.iter().filter_map(section_of).collect(), renamed.collect())
    }
}
