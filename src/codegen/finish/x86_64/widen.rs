//! In a function with vectors of 32 bytes, which Cranelift took for 16, makes room for them.
//!
//! ```text
//! movdqa xmm1, xmm0              vmovdqa ymm1, ymm0
//! movdqu [rsp+48], xmm2     =>   vmovdqu [rsp+64], ymm2      (the spills begin at 32)
//! ```
//!
//! Any register may hold such a vector, so all moves and spills are widened, and each spill slot is doubled. The SSE
//! instructions that Cranelift emits even under AVX get their VEX forms, since mixing the two is slow.

use iced_x86::Mnemonic::{self, *};

use super::encode::RSP;
use super::form::{Form, Memory, Place, Vex};
use super::frame::FrameShape;
use super::list::List;

/// Those of a whole vector register.
pub const MOVES: [Mnemonic; 12] =
    [Movdqa, Movdqu, Movaps, Movups, Movapd, Movupd, Vmovdqa, Vmovdqu, Vmovaps, Vmovups, Vmovapd, Vmovupd];

pub fn run(list: &mut List, frame: &FrameShape) -> Result<(), String> {
    for index in 0..list.instructions.len() {
        let mnemonic = list.instructions[index].mnemonic();
        let is_move = MOVES.contains(&mnemonic);
        let reads_destination = has_vex_form(mnemonic);
        if list.is_edited(index) || !is_move && mnemonic != Mov && reads_destination.is_none() {
            continue;
        }
        let Some(mut form) =
            list.form(index).filter(|form| mnemonic != Mov || matches!(form.encoding.opcode, 0x89 | 0x8b))
        else {
            if is_move {
                return Err(format!("the move at offset {} has an unknown shape", list.instructions[index].ip()));
            }
            continue;
        };
        let is_spill = double_spill(&mut form, frame);
        let is_between_registers = matches!(form.place, Place::Register(_));
        form.vex = match reads_destination {
            _ if is_move => Some(Vex { source: 0, is_wide: is_spill || is_between_registers }),
            None if is_spill => None,
            None => continue,
            // Between registers, these two keep the rest of their destination.
            _ if matches!(mnemonic, Movss | Movsd) && is_between_registers => continue,
            Some(reads) => Some(Vex { source: if reads { form.register } else { 0 }, is_wide: false }),
        };
        list.replace_with_form(index, frame.rebased(form));
    }
    Ok(())
}

/// Says whether `form` is a spill or a reload.
fn double_spill(form: &mut Form, frame: &FrameShape) -> bool {
    match &mut form.place {
        Place::Memory(Memory { base, index: None, offset })
            if *base == Some(RSP.0) && frame.spills.contains(offset) =>
        {
            *offset += *offset - frame.spills.start;
            true
        }
        _ => false,
    }
}

/// For the SSE instructions in Cranelift's fixed sequences, whether they also read their destination.
fn has_vex_form(mnemonic: Mnemonic) -> Option<bool> {
    match mnemonic {
        Movss | Movsd | Movd | Movq | Ucomiss | Ucomisd | Cvttss2si | Cvttsd2si => Some(false),
        Xorps | Xorpd | Pxor | Andps | Andpd | Orps | Orpd | Pcmpeqd | Cvtsi2ss | Cvtsi2sd => Some(true),
        Addss | Addsd | Subss | Subsd | Minss | Minsd | Maxss | Maxsd => Some(true),
        _ => None,
    }
}

/// This comes after sibling calls have got their epilogues.
pub fn surround_calls(list: &mut List) {
    for (call, code) in std::mem::take(&mut list.around_calls) {
        let [before, after] = code.map(|code| Vec::from_iter((!code.is_empty()).then(|| list.piece(&code))));
        list.surround(call, &before, &after);
    }
}
