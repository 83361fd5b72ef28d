//! The unwind table and the line table, read back as the directives that make them.

use gimli::read::{BaseAddresses, CallFrameInstruction, CieOrFde, DebugLine, EhFrame, UnwindSection};
use gimli::{AttributeValue, DebugLineOffset, LittleEndian};
use rustc_hash::FxHashMap;

use super::outline::{Home, Outline, Relocation, Section, SectionOffset};
use super::text::quoted;
use super::{LINE_TABLE, UNWIND_TABLE, unlistable};
use crate::object::Error;
use crate::target::abi::WORD;

/// A frame's entry starts with its length and the distance to its common part; the function's address is next.
const ADDRESS_IN_FRAME_ENTRY: u64 = 8;

#[derive(Default)]
pub struct Directives {
    /// They number the source files.
    pub files: Vec<String>,
    by_place: FxHashMap<SectionOffset, Vec<String>>,
}

fn function_start(relocation: Option<&Relocation>) -> Result<SectionOffset, Error> {
    match relocation.map(|relocation| (relocation.symbol.home, relocation.addend)) {
        Some((Home::At(place), addend)) => {
            Ok(SectionOffset { offset: place.offset.wrapping_add_signed(addend), ..place })
        }
        _ => Err(unlistable("a table describes no function")),
    }
}

impl Directives {
    pub fn read(outline: &Outline) -> Result<Self, Error> {
        let mut directives = Self::default();
        for section in &outline.sections {
            match section.name {
                UNWIND_TABLE => directives.read_frames(section)?,
                LINE_TABLE => directives.read_lines(section)?,
                _ => {}
            }
        }
        Ok(directives)
    }

    /// Those that go before the instruction at `place`.
    pub fn at(&self, place: SectionOffset) -> impl Iterator<Item = &String> {
        self.by_place.get(&place).into_iter().flatten()
    }

    fn read_frames(&mut self, section: &Section) -> Result<(), Error> {
        let (table, bases) = (EhFrame::new(section.bytes, LittleEndian), BaseAddresses::default().set_eh_frame(0));
        let mut entries = table.entries(&bases);
        while let Some(entry) = entries.next().map_err(unlistable)? {
            let CieOrFde::Fde(entry) = entry else { continue };
            let frame = entry.parse(EhFrame::cie_from_offset).map_err(unlistable)?;
            let mut place = function_start(section.relocations.get(&(frame.offset() as u64 + ADDRESS_IN_FRAME_ENTRY)))?;
            let mut rules = frame.instructions(&table, &bases);
            while let Some(rule) = rules.next().map_err(unlistable)? {
                let directive = match rule {
                    CallFrameInstruction::Nop => continue,
                    CallFrameInstruction::AdvanceLoc { delta } => {
                        place.offset += u64::from(delta) * frame.cie().code_alignment_factor();
                        continue;
                    }
                    CallFrameInstruction::DefCfa { register, offset } => format!("def_cfa\t{}, {offset}", register.0),
                    CallFrameInstruction::DefCfaRegister { register } => format!("def_cfa_register\t{}", register.0),
                    CallFrameInstruction::DefCfaOffset { offset } => format!("def_cfa_offset\t{offset}"),
                    CallFrameInstruction::Offset { register, factored_offset } => {
                        let offset = factored_offset as i64 * frame.cie().data_alignment_factor();
                        format!("offset\t{}, {offset}", register.0)
                    }
                    other => return Err(unlistable(format_args!("unexpected unwind rule {other:?}"))),
                };
                self.by_place.entry(place).or_default().push(format!(".cfi_{directive}"));
            }
        }
        Ok(())
    }

    /// Each function has a sequence of rows, which starts with its relocation.
    fn read_lines(&mut self, section: &Section) -> Result<(), Error> {
        let table = DebugLine::new(section.bytes, LittleEndian).program(DebugLineOffset(0), WORD as u8, None, None);
        let table = table.map_err(unlistable)?;
        for (file, number) in table.header().file_names().iter().zip(1..) {
            let AttributeValue::String(path) = file.path_name() else { return Err(unlistable("a file has no name")) };
            self.files.push(format!(".file\t{number} {}", quoted(path.slice())));
        }
        let (mut rows, mut starts) = (table.rows(), section.relocations.values());
        let mut current = starts.next();
        while let Some((_, row)) = rows.next_row().map_err(unlistable)? {
            if row.end_sequence() {
                current = starts.next();
                continue;
            }
            let start = function_start(current)?;
            let (file, line) = (row.file_index(), row.line().map_or(0, u64::from));
            let directive = format!(".loc\t{file} {line}{}", if row.prologue_end() { " 0 prologue_end" } else { "" });
            self.by_place
                .entry(SectionOffset { offset: start.offset + row.address(), ..start })
                .or_default()
                .push(directive);
        }
        Ok(())
    }
}
