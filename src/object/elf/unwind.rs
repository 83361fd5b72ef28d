//! `.eh_frame`, for backtraces, thread cancellation and exceptions that pass through. The table that
//! `cranelift-object` can write has absolute addresses, which a position-independent program cannot use.

use std::borrow::Cow;

use cranelift_codegen::isa::TargetIsa;
use gimli::write::{Address, CallFrameInstruction, EhFrame, FrameDescriptionEntry, FrameTable, RelocationTarget};
use gimli::{DW_EH_PE_pcrel, DW_EH_PE_sdata4};
use object::elf;
use object::write::SymbolSection;

use super::sections::{self, Kind, Location};
use super::symbols::{self, Attributes, Referent};
use super::{Writer, internal};
use crate::codegen::LandingPad;
use crate::object::Error;
use crate::object::exception_table::{self, PERSONALITY, PERSONALITY_ENCODING, PERSONALITY_POINTER, TABLE_ENCODING};
use crate::object::relocatable::Relocatable;
use crate::target::abi::WORD;

pub struct UnwindEntry<'a> {
    pub start: Location,
    pub size: u32,
    pub rules: Cow<'a, [(u32, CallFrameInstruction)]>,
    pub landing_pads: &'a [LandingPad],
}

pub fn write(writer: &mut Writer, isa: &dyn TargetIsa, frames: Vec<UnwindEntry>) -> Result<(), Error> {
    let Some(mut common) = isa.create_systemv_cie().filter(|_| !frames.is_empty()) else { return Ok(()) };
    common.fde_address_encoding = DW_EH_PE_pcrel | DW_EH_PE_sdata4;
    let mut entries = FrameTable::default();
    // An address in the table is an index into this.
    let mut places = Vec::new();
    let mut address = |place: Location| {
        places.push(place);
        Address::Symbol { symbol: places.len() - 1, addend: 0 }
    };
    let (plain, mut with_personality) = (entries.add_cie(common.clone()), None);
    for frame in frames {
        let mut entry = FrameDescriptionEntry::new(address(frame.start), frame.size);
        frame.rules.iter().for_each(|(offset, rule)| entry.add_instruction(*offset, rule.clone()));
        if frame.landing_pads.is_empty() {
            entries.add_fde(plain, entry);
            continue;
        }
        let common = match with_personality {
            Some(known) => known,
            None => {
                common.personality = Some((PERSONALITY_ENCODING, address(personality_pointer(writer)?)));
                common.lsda_encoding = Some(TABLE_ENCODING);
                *with_personality.insert(entries.add_cie(common.clone()))
            }
        };
        let (bytes, object) = (exception_table::bytes(frame.landing_pads), &mut writer.object);
        let section = writer.sections.named(object, exception_table::SECTION.as_bytes(), Kind::READ_ONLY);
        entry.lsda = Some(address(sections::append(object, section, &bytes, bytes.len() as u64, 1)));
        entries.add_fde(common, entry);
    }
    let mut table = EhFrame(Relocatable::default());
    entries.write_eh_frame(&mut table).map_err(internal)?;

    let (bytes, object) = (table.0.bytes.slice(), &mut writer.object);
    let section = writer.sections.named(object, b".eh_frame", Kind::READ_ONLY);
    let start = sections::append(object, section, bytes, bytes.len() as u64, WORD);
    for relocation in &table.0.relocations {
        if let RelocationTarget::Symbol(index) = relocation.target {
            let to = Referent::at(&mut writer.object, places[index]);
            writer.relocate(start.plus(relocation.offset as u64), writer.unit.target.relocations().distance, to, 0)?;
        }
    }
    Ok(())
}

fn personality_pointer(writer: &mut Writer) -> Result<Location, Error> {
    let object = &mut writer.object;
    let section = writer.sections.named(object, b".data.rel.ro", Kind::DATA);
    let word = sections::append(object, section, &[], WORD, WORD);
    let attributes = Attributes { kind: elf::STT_OBJECT, ..Attributes::LOCAL_FUNCTION };
    symbols::add(
        object,
        PERSONALITY_POINTER.as_bytes(),
        attributes,
        (SymbolSection::Section(section), word.offset),
        WORD,
    );
    let routine = Referent::symbol(writer.symbols.import(object, PERSONALITY.as_bytes(), Attributes::IMPORTED));
    writer.relocate(word, writer.unit.target.relocations().pointer, routine, 0)?;
    Ok(word)
}
