//! The line table: which source line each range of code came from.

use gimli::LineEncoding;
use gimli::write::{DwarfUnit, FileId, LineProgram, LineString};
use rustc_hash::FxHashMap;

use super::{ENCODING, Entries, address};
use crate::codegen::CompiledFunction;
use crate::ir::Origin;
use crate::object::options::Debug;
use crate::sema::program::GlobalId;
use crate::source::Span;

pub struct Files<'a> {
    options: &'a Debug,
    by_name: FxHashMap<&'a str, FileId>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SourceLine {
    pub file: FileId,
    pub line: u32,
}

/// The table ends each name with a null, and its list of names with an empty one.
fn path(options: &Debug, name: &str) -> LineString {
    let name = options.prefix_maps.apply(name).replace('\0', "");
    LineString::String(if name.is_empty() { b".".to_vec() } else { name.into_bytes() })
}

impl<'a> Files<'a> {
    pub fn new(dwarf: &mut DwarfUnit, source: &str, options: &'a Debug) -> Self {
        let (directory, source) = (path(options, &options.directory), path(options, source));
        dwarf.unit.line_program = LineProgram::new(ENCODING, LineEncoding::default(), directory, None, source, None);
        Self { options, by_name: FxHashMap::default() }
    }
}

pub fn locate(entries: &mut Entries, position: u32) -> Option<SourceLine> {
    let location = entries.unit.sources.locate(Span { start: position, end: position })?;
    let (table, options) = (&mut entries.dwarf.unit.line_program, entries.files.options);
    let add = || table.add_file(path(options, location.file), table.default_directory(), None);
    Some(SourceLine { file: *entries.files.by_name.entry(location.file).or_insert_with(add), line: location.line })
}

/// The prologue, which also stores the parameters, counts as the line of the function's name.
pub fn add_function(entries: &mut Entries, id: GlobalId, compiled: &CompiledFunction) {
    entries.dwarf.unit.line_program.begin_sequence(Some(address(id, 0)));
    let line_ranges = compiled.line_ranges.iter().map(|range| (range.start, range.origin));
    let mut previous = None;
    let prologue = Origin { position: entries.program.globals[id].span.start, ..Origin::default() };
    for (index, (offset, origin)) in [(0, prologue)].into_iter().chain(line_ranges).enumerate() {
        let Some(place) = locate(entries, origin.position) else { continue };
        let ends_prologue = index == 1;
        if previous.replace((place, origin.within)) != Some((place, origin.within)) || ends_prologue {
            let table = &mut entries.dwarf.unit.line_program;
            let row = table.row();
            (row.address_offset, row.file, row.line) = (offset.into(), place.file, place.line.into());
            row.prologue_end = ends_prologue;
            table.generate_row();
        }
    }
    entries.dwarf.unit.line_program.end_sequence(compiled.bytes.len() as u64);
}
