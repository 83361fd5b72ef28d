//! Finishing for x86-64: decode a function into a list, edit the list, and lay it out again.
//!
//! All of it leans on the shapes that the pinned Cranelift emits. A dispatch of another shape is left as it is. A
//! prologue, an epilogue, a stand-in or a layout of another shape is an internal compiler error.

mod decode;
mod dispatch;
mod encode;
mod frame;
mod layout;
mod list;
mod patch;
mod stand_ins;

use cranelift_codegen::CompiledCode;
use gimli::X86_64;
use gimli::write::CallFrameInstruction::{Cfa, CfaOffset, CfaRegister, Offset};
use iced_x86::Mnemonic;

use self::frame::FrameShape;
use self::list::List;
use super::unwind::{FRAME_RECORD, Prologue};
use super::{Code, Edits, Request};

pub const EDITS: Edits = Edits {
    load_to_prefetch: patch::load_to_prefetch,
    raise_division_signal: patch::raise_division_signal,
    compute_address: patch::compute_address,
    finish,
};

fn finish(code: &mut Code, compiled: &CompiledCode, request: Request) -> Result<(), String> {
    let prologue = Prologue::of(compiled);
    if !request.rewrites {
        describe_cranelifts_frame(code, &prologue);
        return Ok(());
    }
    let mut list = decode::run(code)?;
    patch::signal_ordered_comparisons(&mut list);
    let frame = FrameShape::new(&list, compiled, &prologue, request);
    frame.rewrite(&mut list, &prologue, request)?;
    stand_ins::replace(&mut list, &frame)?;
    if request.marks_branch_targets {
        mark_branch_targets(&mut list, request);
    }
    if request.optimizes {
        dispatch::thread(&mut list, compiled.buffer.traps());
    }
    if request.aligns_loops {
        layout::align_loops(&mut list);
    }
    layout::run(&list, code, request.has_asm);
    code.frame_size = frame.size;
    code.base_offset = if request.has_pinned_register { 0 } else { frame.size };
    code.registers_in_use = frame.in_use;
    Ok(())
}

/// The entry has its `endbr64` from the prologue.
fn mark_branch_targets(list: &mut List, request: Request) {
    for index in 0..list.instructions.len() {
        if list.jumps_through_table(index) {
            let prefix = list.piece(encode::NOTRACK);
            list.surround(index, &[prefix], &[]);
        } else if request.calls_returns_twice
            && list.instructions[index].mnemonic() == Mnemonic::Call
            && list.stand_in(index).is_none()
        {
            // `longjmp` comes back by an indirect jump.
            let mark = list.piece(encode::ENDBR64);
            list.surround(index, &[], &[mark]);
        }
    }
}

/// For code that is not decoded. Bytes that only look like an epilogue get its rules too, which do no harm since no
/// instruction starts there.
fn describe_cranelifts_frame(code: &mut Code, prologue: &Prologue) {
    const EPILOGUE: &[u8] = b"\x48\x89\xec\x5d\xc3"; // mov rsp, rbp; pop rbp; ret
    code.unwind = vec![(1, CfaOffset(FRAME_RECORD)), (1, Offset(X86_64::RBP, -16)), (4, CfaRegister(X86_64::RBP))];
    code.unwind.extend(prologue.rules(|register| frame::dwarf_number(register.into())));
    for end in memchr::memmem::find_iter(&code.bytes, EPILOGUE).map(|start| (start + EPILOGUE.len()) as u32) {
        code.unwind.push((end - 1, Cfa(X86_64::RSP, 8)));
        code.unwind.extend((end < code.bytes.len() as u32).then_some((end, Cfa(X86_64::RBP, FRAME_RECORD))));
    }
}
