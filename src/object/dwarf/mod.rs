//! Typed program and finished code in, DWARF 4 sections out.
//!
//! Every level gets lines, functions, inlined calls, types and globals. At `-O0` each local has a fixed place in its
//! frame, so parameters, locals and their scopes are described too.

mod function;
mod inlined;
mod lines;
mod types;

use cranelift_entity::{EntitySet, SecondaryMap};
use gimli::write::{Address, AttributeValue, DwarfUnit, Expression, Range, RangeList, Sections, UnitEntryId};
use gimli::{DwAt, DwTag, Encoding, Format};

use super::Functions;
use super::options::Debug;
use super::relocatable::Relocatable;
use crate::compilation::Compilation;
use crate::sema::program::{Definition, GlobalId, Linkage, Program};
use crate::sema::types::Type;
use crate::source::{Span, Symbol};

const ENCODING: Encoding = Encoding { address_size: 8, format: Format::Dwarf32, version: 4 };

/// The tree of entries being built.
struct Entries<'a> {
    dwarf: DwarfUnit,
    program: &'a Program,
    unit: &'a Compilation,
    needed: &'a EntitySet<GlobalId>,
    files: lines::Files<'a>,
    types: types::Described,
    /// The entry that the inlined copies of a function share.
    inlined: SecondaryMap<GlobalId, Option<UnitEntryId>>,
}

/// In the relocations of the result, a symbol is the index of a global.
pub fn describe(
    program: &Program,
    unit: &Compilation,
    needed: &EntitySet<GlobalId>,
    functions: &Functions,
    source: &str,
    options: &Debug,
) -> gimli::write::Result<Sections<Relocatable>> {
    let mut dwarf = DwarfUnit::new(ENCODING);
    let files = lines::Files::new(&mut dwarf, source, options);
    let (types, inlined) = Default::default();
    let mut entries = Entries { dwarf, program, unit, needed, files, types, inlined };
    let root = entries.dwarf.unit.root();
    entries.set_text(root, gimli::DW_AT_producer, concat!("ccomp ", env!("CARGO_PKG_VERSION")).as_bytes());
    entries.set(root, gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C99));
    entries.set_text(root, gimli::DW_AT_name, options.prefix_maps.apply(source).as_bytes());
    entries.set_text(root, gimli::DW_AT_comp_dir, options.prefix_maps.apply(&options.directory).as_bytes());

    let mut code = Vec::new();
    for (id, global) in needed.iter().map(|id| (id, &program.globals[id])) {
        if let (Definition::Function(body), Some(compiled)) = (&global.definition, &functions[id]) {
            function::describe(&mut entries, id, body, compiled);
            code.push(Range::StartLength { begin: address(id, 0), length: compiled.bytes.len() as u64 });
        } else if global.link_name.is_some() {
            entries.static_variable(root, id);
        }
    }
    entries.set(root, gimli::DW_AT_low_pc, AttributeValue::Address(Address::Constant(0)));
    entries.set_ranges(root, code);

    let mut sections = Sections::new(Relocatable::default());
    entries.dwarf.write(&mut sections)?;
    Ok(sections)
}

fn address(id: GlobalId, offset: u32) -> Address {
    Address::Symbol { symbol: id.as_u32() as usize, addend: offset.into() }
}

impl Entries<'_> {
    fn add(&mut self, parent: UnitEntryId, tag: DwTag, name: Option<Symbol>) -> UnitEntryId {
        let entry = self.dwarf.unit.add(parent, tag);
        if let Some(name) = name {
            self.set_text(entry, gimli::DW_AT_name, self.unit.names.bytes(name));
        }
        entry
    }

    fn set(&mut self, entry: UnitEntryId, name: DwAt, value: AttributeValue) {
        self.dwarf.unit.get_mut(entry).set(name, value);
    }

    fn set_number(&mut self, entry: UnitEntryId, name: DwAt, value: u64) {
        self.set(entry, name, AttributeValue::Udata(value));
    }

    fn set_flag(&mut self, entry: UnitEntryId, name: DwAt, holds: bool) {
        if holds {
            self.set(entry, name, AttributeValue::FlagPresent);
        }
    }

    fn set_text(&mut self, entry: UnitEntryId, name: DwAt, text: &[u8]) {
        let text = self.dwarf.strings.add(text);
        self.set(entry, name, AttributeValue::StringRef(text));
    }

    fn set_ranges(&mut self, entry: UnitEntryId, ranges: Vec<Range>) {
        let ranges = self.dwarf.unit.ranges.add(RangeList(ranges));
        self.set(entry, gimli::DW_AT_ranges, AttributeValue::RangeListRef(ranges));
    }

    fn set_declared_at(&mut self, entry: UnitEntryId, span: Span) {
        if let Some(place) = lines::locate(self, span.start) {
            self.set(entry, gimli::DW_AT_decl_file, AttributeValue::FileIndex(Some(place.file)));
            self.set_number(entry, gimli::DW_AT_decl_line, place.line.into());
        }
    }

    fn variable(&mut self, parent: UnitEntryId, tag: DwTag, name: Option<Symbol>, ty: Type, span: Span) -> UnitEntryId {
        let entry = self.add(parent, tag, name);
        self.set_declared_at(entry, span);
        types::attach(self, entry, ty);
        entry
    }

    /// Describes a global if it is a named object that the file holds.
    fn static_variable(&mut self, parent: UnitEntryId, id: GlobalId) {
        let global = &self.program.globals[id];
        let is_object = matches!(global.definition, Definition::Object(_) | Definition::Common(_));
        if !is_object || global.name.is_none() || !self.needed.contains(id) {
            return;
        }
        let entry = self.variable(parent, gimli::DW_TAG_variable, global.name, global.ty, global.span);
        self.set_flag(entry, gimli::DW_AT_external, global.linkage != Linkage::Internal);
        if global.attributes.thread_local && self.unit.target.relocations().thread_offset.is_none() {
            return;
        }
        let mut location = Expression::new();
        location.op_addr(address(id, 0));
        if global.attributes.thread_local {
            location.op(gimli::DW_OP_GNU_push_tls_address);
        }
        self.set(entry, gimli::DW_AT_location, AttributeValue::Exprloc(location));
    }
}
