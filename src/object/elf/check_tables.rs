//! The tables by which a checked program finds, from an address in its code, the place in the source and what
//! was checked there. `runtime/checks/checks.h` declares them.

use object::write::SymbolSection;
use rustc_hash::FxHashMap;

use super::sections::{self, Kind, Location};
use super::symbols::{self, Attributes, Referent};
use super::{Contents, Writer};
use crate::codegen::CompiledFunction;
use crate::compilation::Compilation;
use crate::ir::{InlinedCallId, Note, Origin};
use crate::lower;
use crate::object::Error;
use crate::sema::program::{Definition, GlobalId, Program};
use crate::source::Span;
use crate::target::abi::WORD;

/// The name by which the object's copy of the runtime knows its tables.
const UNIT: &[u8] = b"__ccomp_unit";
const NO_PLACE: u32 = u32::MAX;

/// File, line, column, function, caller, message, and whether it is a call.
type PlaceRecord = [u32; 7];

struct Tables<'a> {
    program: &'a Program,
    unit: &'a Compilation,
    /// Each a pointer, which is left to a relocation, and four numbers.
    functions: Vec<u32>,
    line_ranges: Vec<[u32; 2]>,
    places: Vec<PlaceRecord>,
    place_indices: FxHashMap<PlaceRecord, u32>,
    /// Of the function being added.
    call_places: FxHashMap<InlinedCallId, u32>,
    text: Vec<u8>,
    text_offsets: FxHashMap<String, u32>,
}

impl Tables<'_> {
    fn text(&mut self, text: &str) -> u32 {
        self.text_offsets.get(text).copied().unwrap_or_else(|| {
            let offset = self.text.len() as u32;
            self.text.extend(text.bytes().chain([0]));
            self.text_offsets.insert(text.to_owned(), offset);
            offset
        })
    }

    /// `origin` is that of some code in `compiled`, the function `id`.
    fn place(&mut self, id: GlobalId, compiled: &CompiledFunction, origin: Origin) -> u32 {
        let Compilation { sources, names, .. } = self.unit;
        let caller = origin.within.map_or(NO_PLACE, |call| {
            self.call_places.get(&call).copied().unwrap_or_else(|| {
                let place = self.place(id, compiled, compiled.inlined_calls[call].origin);
                self.call_places.insert(call, place);
                place
            })
        });
        let function = &self.program.globals[origin.within.map_or(id, |call| compiled.inlined_calls[call].callee)];
        let message = match (origin.note, &function.definition) {
            (Some(note), Definition::Function(body)) => lower::check_message(note, body, self.program, names),
            _ => String::new(),
        };
        let location = sources.locate(Span { start: origin.position, end: origin.position });
        let (file, line, column) = location.map_or(("?", 0, 0), |at| (at.file, at.line, at.column));
        let name = function.name.map(|name| names.text(name)).unwrap_or_default();
        let is_call = matches!(origin.note, Some(Note::Call { .. }));
        let place = [self.text(file), line, column, self.text(&name), caller, self.text(&message), is_call.into()];
        *self.place_indices.entry(place).or_insert_with(|| {
            self.places.push(place);
            self.places.len() as u32 - 1
        })
    }

    fn add(&mut self, id: GlobalId, compiled: &CompiledFunction) {
        self.call_places.clear();
        let definition = Origin { position: self.program.globals[id].span.start, ..Origin::default() };
        let (definition, first) = (self.place(id, compiled, definition), self.line_ranges.len());
        for (origin, offsets) in compiled.extents() {
            let place = self.place(id, compiled, origin);
            if self.line_ranges[first..].last().is_none_or(|&[_, last]| last != place) {
                self.line_ranges.push([offsets.start, place]);
            }
        }
        let count = self.line_ranges.len() - first;
        self.functions.extend([0, 0, compiled.bytes.len() as u32, definition, first as u32, count as u32]);
    }
}

fn bytes_of(numbers: &[u32]) -> Vec<u8> {
    numbers.iter().flat_map(|number| number.to_le_bytes()).collect()
}

/// `starts` are the places of the functions that the object holds, in their order.
pub fn write(writer: &mut Writer, contents: &Contents, starts: &[Location], is_in_program: bool) -> Result<(), Error> {
    let mut tables = Tables {
        program: contents.program,
        unit: writer.unit,
        functions: Vec::new(),
        line_ranges: Vec::new(),
        places: Vec::new(),
        place_indices: FxHashMap::default(),
        call_places: FxHashMap::default(),
        text: Vec::new(),
        text_offsets: FxHashMap::default(),
    };
    super::functions::needed(contents).for_each(|(id, _, compiled)| tables.add(id, compiled));

    let mut append = |name: &[u8], kind, bytes: &[u8]| {
        let section = writer.sections.named(&mut writer.object, name, kind);
        sections::append(&mut writer.object, section, bytes, bytes.len() as u64, WORD)
    };
    let functions = append(b".data.rel.ro", Kind::DATA, &bytes_of(&tables.functions));
    let read_only = [bytes_of(tables.line_ranges.as_flattened()), bytes_of(tables.places.as_flattened()), tables.text];
    let read_only = read_only.map(|bytes| append(b".rodata", Kind::READ_ONLY, &bytes));
    let header = [vec![0; 5 * WORD as usize], bytes_of(&[starts.len() as u32, is_in_program.into()])].concat();
    let unit = append(b".data", Kind::DATA, &header);

    let members = (1..).map(|index| unit.plus(index * WORD)).zip([functions].into_iter().chain(read_only));
    let entries = (0..).map(|index| functions.plus(index * 3 * WORD)).zip(starts.iter().copied());
    for (pointer, target) in members.chain(entries) {
        let to = Referent::at(&mut writer.object, target);
        writer.relocate(pointer, writer.unit.target.relocations().pointer, to, 0)?;
    }
    let attributes = Attributes { kind: object::elf::STT_OBJECT, ..Attributes::LOCAL_FUNCTION };
    let place = (SymbolSection::Section(unit.section), unit.offset);
    let symbol = symbols::add(&mut writer.object, UNIT, attributes, place, header.len() as u64);
    writer.symbols.register(UNIT, symbol);
    Ok(())
}
