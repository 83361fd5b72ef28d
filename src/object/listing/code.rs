//! One function: its instructions, the jump tables among them, and the constants after them.

use std::collections::BTreeSet;
use std::ops::Range;

use super::directives::Directives;
use super::outline::{Section, SectionOffset};
use super::text::Text;
use super::{data, unlistable};
use crate::codegen::{CompiledFunction, Filling, LandingPad};
use crate::object::{Error, exception_table};
use crate::target::disassembly::{Disassembler, Instruction};

/// An entry is the distance from the start of its table to a block.
const TABLE_ENTRY: usize = size_of::<i32>();

enum Item {
    Instruction(Instruction),
    Asm(String),
    TableEntry { table: u64, block: u64 },
    Constant { length: u64 },
}

pub struct Function {
    start: SectionOffset,
    end: u64,
    items: Vec<(u64, Item)>,
    /// The offsets that it jumps to or reads.
    references: BTreeSet<u64>,
    landing_pads: Vec<LandingPad>,
}

impl Function {
    /// A stub has no `source`.
    pub fn decode(
        disassembler: &mut dyn Disassembler,
        section: &Section,
        extent: Range<u64>,
        source: Option<&CompiledFunction>,
    ) -> Result<Self, Error> {
        let (start, end) = (section.at(extent.start), extent.end);
        let landing_pads = source.map_or(Vec::new(), |source| source.landing_pads.clone());
        let mut function = Self { start, end, items: Vec::new(), references: BTreeSet::new(), landing_pads };
        let bytes = |offsets: Range<u64>| &section.bytes[offsets.start as usize..offsets.end as usize];
        let block_starts = source.map_or(&[][..], |source| &source.block_starts);
        let tables = source.map_or(&[][..], |source| &source.tables);
        let asm_at = |offset: u64| {
            let (source, offset) = (source?, (offset - start.offset) as u32);
            let hole = &source.holes[source.holes.binary_search_by_key(&offset, |hole| hole.offsets.start).ok()?];
            if let Filling::Asm(index) = hole.filling { Some(source.asm[index as usize].clone()) } else { None }
        };
        let (mut offset, mut read) = (extent.start, BTreeSet::new());
        // The constants come last, after some padding, and so everything that reads them has been seen.
        loop {
            if let Ok(index) = tables.binary_search_by_key(&(offset - start.offset), |table| table.start.into()) {
                offset = function.add_table(bytes(offset..start.offset + u64::from(tables[index].end)), offset);
                continue;
            }
            let next_data = read.range(offset..).next().copied().unwrap_or(end);
            if bytes(offset..next_data).iter().all(|&byte| byte == 0) {
                break;
            }
            let undecodable = || unlistable(format_args!("no instruction at offset {offset}"));
            let instruction = disassembler.decode(bytes(offset..end), offset).ok_or_else(undecodable)?;
            let next = offset + instruction.length;
            let is_relocated = section.relocations.range(offset..next).next().is_some();
            if let Some(reference) = instruction.reference.filter(|_| !is_relocated) {
                function.references.insert(reference);
                read.extend((!instruction.is_jump).then_some(reference));
            }
            // A table's address is taken three instructions before its jump. A constant may follow a sibling call.
            let third_last = function.items.iter().nth_back(2);
            let precedes_table = tables.is_empty()
                && instruction.is_jump
                && instruction.reference.is_none()
                && matches!(third_last, Some((_, Item::Instruction(lea))) if lea.reference == Some(next) && lea.before.starts_with("lea"))
                && matches!(function.items.last(), Some((_, Item::Instruction(add))) if add.before.starts_with("add"));
            function.items.push((offset, asm_at(offset).map_or(Item::Instruction(instruction), Item::Asm)));
            offset = next;
            if precedes_table {
                let following = block_starts.partition_point(|&block| start.offset + u64::from(block) < offset);
                let next_block = block_starts.get(following).map_or(end, |&block| start.offset + u64::from(block));
                let next_label = function.references.range(offset + 1..).next().copied().unwrap_or(end);
                offset = function.add_table(bytes(offset..next_block.min(next_label)), offset);
            }
        }
        function.label_landing_pads();
        let constants = read.range(offset..).copied();
        let extents = constants.clone().zip(constants.skip(1).chain([end]));
        function.items.extend(extents.map(|(start, end)| (start, Item::Constant { length: end - start })));
        Ok(function)
    }

    /// A label cannot go inside an instruction, so each call's range is widened to all of it.
    fn label_landing_pads(&mut self) {
        let start = self.start.offset;
        for landing in &mut self.landing_pads {
            let after = self.items.partition_point(|item| item.0 <= start + u64::from(landing.call.start));
            landing.call.start = (self.items[after - 1].0 - start) as u32;
            self.references.extend(landing.offsets().map(|offset| start + u64::from(offset)));
        }
    }

    /// `bytes` may end in padding. Gives the offset after the last entry.
    fn add_table(&mut self, bytes: &[u8], table: u64) -> u64 {
        let distances = bytes.as_chunks::<TABLE_ENTRY>().0.iter().map(|entry| i32::from_le_bytes(*entry));
        let mut offset = table;
        for distance in distances.take_while(|&distance| distance != 0) {
            let block = table.wrapping_add_signed(distance.into());
            self.references.insert(block);
            self.items.push((offset, Item::TableEntry { table, block }));
            offset += TABLE_ENTRY as u64;
        }
        offset
    }

    pub fn referenced_places(&self) -> impl Iterator<Item = SectionOffset> {
        self.references.iter().map(|&offset| SectionOffset { offset, ..self.start })
    }

    pub fn print(&self, text: &mut Text, section: &Section, directives: &Directives) -> Result<(), Error> {
        text.symbols_at(section, self.start.offset);
        text.label_at(self.start);
        text.line(".cfi_startproc");
        if !self.landing_pads.is_empty() {
            let label = |offset| text.labels.name(section.at(self.start.offset + u64::from(offset)));
            let table = exception_table::text(&self.landing_pads, label);
            text.bytes.extend_from_slice(table.as_bytes());
        }
        let mut previous = self.start.offset;
        for (offset, item) in &self.items {
            let place = section.at(*offset);
            // Debug information may point into the padding before the constants.
            if *offset > previous {
                (previous + 1..*offset).for_each(|between| text.label_at(section.at(between)));
                if matches!(item, Item::Constant { .. }) {
                    text.align_as(section, *offset);
                }
                text.label_at(place);
            }
            directives.at(place).for_each(|directive| text.line(directive));
            match item {
                Item::Instruction(instruction) => print_instruction(text, section, *offset, instruction)?,
                Item::Asm(statement) => text.bytes.extend_from_slice(statement.as_bytes()),
                &Item::TableEntry { table, block } => {
                    let [table, block] = [table, block].map(|offset| text.labels.name(section.at(offset)));
                    text.line(format_args!(".long\t{block}-{table}"));
                }
                Item::Constant { length } => {
                    data::print_bytes(text, &section.bytes[*offset as usize..][..*length as usize], *offset)
                }
            }
            previous = *offset;
        }
        (previous + 1..=self.end).for_each(|offset| text.label_at(section.at(offset)));
        text.line(".cfi_endproc");
        text.close_function(section, self.start.offset);
        Ok(())
    }
}

fn print_instruction(text: &mut Text, section: &Section, offset: u64, instruction: &Instruction) -> Result<(), Error> {
    let end = offset + instruction.length;
    let operand = match (section.relocations.range(offset..end).next(), instruction.reference) {
        (Some((at, relocation)), Some(_)) => text.operand(relocation, Some(end - at))?.0,
        (Some(_), None) => return Err(unlistable(format_args!("no operand for the relocation at offset {offset}"))),
        (None, Some(reference)) => text.labels.name(section.at(reference)),
        (None, None) => String::new(),
    };
    text.line(format_args!("{}{operand}{}", instruction.before, instruction.after));
    Ok(())
}
