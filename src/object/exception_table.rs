//! The table that tells libgcc's personality routine for C where a function's landing pads are (its LSDA).

use gimli::leb128::write::unsigned as write_leb128;
use gimli::{DW_EH_PE_indirect, DW_EH_PE_omit, DW_EH_PE_pcrel, DW_EH_PE_sdata4, DW_EH_PE_uleb128, DwEhPe};

use crate::codegen::LandingPad;

pub const SECTION: &str = ".gcc_except_table";
pub const PERSONALITY: &str = "__gcc_personality_v0";
/// The word that holds its address, since it may be in a shared library.
pub const PERSONALITY_POINTER: &str = "ccomp.personality";

/// How the unwind table points to a function's table, and to that word.
pub const TABLE_ENCODING: DwEhPe = DwEhPe(DW_EH_PE_pcrel.0 | DW_EH_PE_sdata4.0);
pub const PERSONALITY_ENCODING: DwEhPe = DwEhPe(DW_EH_PE_indirect.0 | TABLE_ENCODING.0);

/// Offsets count from the function's start, there are no types to match, and the rows are in LEB128.
const HEADER: [u8; 3] = [DW_EH_PE_omit.0, DW_EH_PE_omit.0, DW_EH_PE_uleb128.0];

pub fn bytes(landing_pads: &[LandingPad]) -> Vec<u8> {
    let (mut table, mut rows) = (HEADER.to_vec(), Vec::new());
    for LandingPad { call, pad } in landing_pads {
        for number in [call.start, call.end - call.start, *pad, 0] {
            _ = write_leb128(&mut rows, number.into());
        }
    }
    _ = write_leb128(&mut table, rows.len() as u64);
    [table, rows].concat()
}

/// The same for the assembler, with the directives that tie it to the function. It goes at the start, and `label`
/// names the other offsets.
pub fn text(landing_pads: &[LandingPad], label: impl Fn(u32) -> String) -> String {
    let (start, [bases, types, rows]) = (format!("{}.function", label(landing_pads[0].pad)), HEADER);
    let row = |landing: &LandingPad| {
        let [call, end, pad] = landing.offsets().map(&label);
        format!("\t.uleb128\t{call}-{start}, {end}-{call}, {pad}-{start}, 0\n")
    };
    format!(
        "{start}:\n\t.cfi_personality\t{}, {PERSONALITY_POINTER}\n\t.cfi_lsda\t{}, {start}.table\n\
        \t.pushsection\t{SECTION},\"a\",@progbits\n{start}.table:\n\t.byte\t{bases}, {types}, {rows}\n\
        \t.uleb128\t{start}.end-{start}.rows\n{start}.rows:\n{}{start}.end:\n\t.popsection\n",
        PERSONALITY_ENCODING.0,
        TABLE_ENCODING.0,
        String::from_iter(landing_pads.iter().map(row)),
    )
}
