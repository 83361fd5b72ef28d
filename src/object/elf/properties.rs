//! The note that tells the linker which of Intel's control-flow protections an object is ready for.

use object::elf;

use super::Writer;
use super::sections::{self, Kind};
use crate::target::abi::WORD;

pub fn write(writer: &mut Writer) {
    let features = writer.options.hardening.cet_features();
    // The support for `--checked` has no marks at its branch targets.
    if features == 0 || writer.options.checks.is_some() {
        return;
    }
    let header = [4, 16, elf::NT_GNU_PROPERTY_TYPE_0, u32::from_le_bytes(*b"GNU\0")];
    let property = [elf::GNU_PROPERTY_X86_FEATURE_1_AND, 4, features, 0];
    let bytes = Vec::from_iter(header.into_iter().chain(property).flat_map(u32::to_le_bytes));
    let section = writer.sections.named(&mut writer.object, b".note.gnu.property", Kind::new(elf::SHT_NOTE, 0));
    sections::append(&mut writer.object, section, &bytes, bytes.len() as u64, WORD);
}
