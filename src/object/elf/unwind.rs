//! `.eh_frame`, for backtraces, thread cancellation and exceptions that pass through. The table that
//! `cranelift-object` can write has absolute addresses, which a position-independent program cannot use.

use std::borrow::Cow;

use cranelift_codegen::isa::TargetIsa;
use gimli::write::{Address, CallFrameInstruction, EhFrame, FrameDescriptionEntry, FrameTable, RelocationTarget};
use gimli::{DW_EH_PE_pcrel, DW_EH_PE_sdata4};

use super::sections::{self, Kind, Location};
use super::symbols::Referent;
use super::{Writer, internal};
use crate::object::Error;
use crate::object::relocatable::Relocatable;
use crate::target::abi::WORD;

pub struct UnwindEntry<'a> {
    pub start: Location,
    pub size: u32,
    pub rules: Cow<'a, [(u32, CallFrameInstruction)]>,
}

pub fn write(writer: &mut Writer, isa: &dyn TargetIsa, frames: Vec<UnwindEntry>) -> Result<(), Error> {
    let Some(mut common) = isa.create_systemv_cie().filter(|_| !frames.is_empty()) else { return Ok(()) };
    common.fde_address_encoding = DW_EH_PE_pcrel | DW_EH_PE_sdata4;
    let mut entries = FrameTable::default();
    let common = entries.add_cie(common);
    let starts: Vec<Location> = frames.iter().map(|frame| frame.start).collect();
    for (index, frame) in frames.into_iter().enumerate() {
        let address = Address::Symbol { symbol: index, addend: 0 };
        let mut entry = FrameDescriptionEntry::new(address, frame.size);
        frame.rules.iter().for_each(|(offset, rule)| entry.add_instruction(*offset, rule.clone()));
        entries.add_fde(common, entry);
    }
    let mut table = EhFrame(Relocatable::default());
    entries.write_eh_frame(&mut table).map_err(internal)?;

    let (bytes, object) = (table.0.bytes.slice(), &mut writer.object);
    let section = writer.sections.named(object, b".eh_frame", Kind::READ_ONLY);
    let start = sections::append(object, section, bytes, bytes.len() as u64, WORD);
    for relocation in &table.0.relocations {
        if let RelocationTarget::Symbol(index) = relocation.target {
            let to = Referent::at(&mut writer.object, starts[index]);
            writer.relocate(start.plus(relocation.offset as u64), writer.unit.target.relocations().distance, to, 0)?;
        }
    }
    Ok(())
}
