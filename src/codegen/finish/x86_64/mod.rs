//! Finishing for x86-64: decode a function into a list, edit the list, and lay it out again.
//!
//! All of it leans on the shapes that the pinned Cranelift emits. On another shape, an edit that only makes the code
//! faster is skipped, and one that the code needs is an internal compiler error.

mod decode;
mod dispatch;
mod encode;
mod form;
mod frame;
mod layout;
mod list;
mod patch;
mod peephole;
mod stand_ins;
mod substitute;
mod widen;

use std::collections::BTreeSet;

use gimli::X86_64;
use gimli::write::CallFrameInstruction::{Cfa, CfaOffset, CfaRegister, Offset};
use iced_x86::Mnemonic;

use self::frame::{FrameShape, Saved};
use self::list::List;
use super::unwind::{FRAME_RECORD, Prologue};
use super::{Code, Edits, Input, Request};
use crate::codegen::LandingPad;

pub const EDITS: Edits = Edits {
    load_to_prefetch: patch::load_to_prefetch,
    raise_division_signal: patch::raise_division_signal,
    compute_address: patch::compute_address,
    finish,
};

fn finish(code: &mut Code, input: &Input) -> Result<(), String> {
    let (prologue, request) = (Prologue::of(input.compiled), input.request);
    if request.rewrites {
        match rewrite(code, input, &prologue) {
            Err(_) if !request.needs_rewriting => drop_sibling_marks(code),
            outcome => return outcome,
        }
    }
    describe_cranelifts_frame(code, &prologue);
    Ok(())
}

/// The calls before them stay calls.
fn drop_sibling_marks(code: &mut Code) {
    for mark in code.relocations.extract_if(.., |relocation| relocation.stand_in().is_some()) {
        let mut padding = Vec::new();
        encode::pad(&mut padding, encode::JMP.len());
        code.bytes[mark.offset as usize - 1..][..padding.len()].copy_from_slice(&padding);
    }
}

/// If it fails, `code` is as it was.
fn rewrite(code: &mut Code, input: &Input, prologue: &Prologue) -> Result<(), String> {
    let Input { compiled, request, carriers, .. } = *input;
    let mut list = decode::run(code)?;
    patch::signal_ordered_comparisons(&mut list);
    let frame = FrameShape::new(&list, compiled, prologue, request, carriers);
    if !carriers.is_empty() {
        substitute::run(&mut list, &frame, compiled, carriers)?;
    }
    if carriers.is_wide() {
        widen::run(&mut list, &frame)?;
    }
    frame.rewrite(&mut list, prologue, request)?;
    stand_ins::replace(&mut list, &frame, request)?;
    widen::surround_calls(&mut list);
    if request.marks_branch_targets {
        mark_branch_targets(&mut list, code, request);
    }
    if request.optimizes && !request.for_size {
        dispatch::thread(&mut list, compiled.buffer.traps());
    }
    // The peepholes know nothing of the ways that an exception takes.
    if let Some(boundary) = input.boundary.as_ref().filter(|_| code.landing_pads.is_empty()) {
        peephole::run(&mut list, boundary, request, frame.fixed_size());
    }
    if request.aligns_loops {
        layout::align_loops(&mut list);
    }
    code.relocations.clear();
    layout::run(&list, code, request.has_asm);
    for index in 0..code.landing_pads.len() {
        let LandingPad { call, pad } = code.landing_pads[index].clone();
        let start = list.instructions[list.index_at(call.start)].ip32();
        code.landing_pads[index] = LandingPad { call: code.moved(start)..code.moved(call.end), pad: code.moved(pad) };
    }
    code.frame_size = frame.size;
    code.base_offset = if request.has_pinned_register { 0 } else { frame.size };
    code.registers_in_use = frame.in_use;
    Ok(())
}

/// The entry has its `endbr64` from the prologue.
fn mark_branch_targets(list: &mut List, code: &Code, request: Request) {
    for index in BTreeSet::from_iter(code.landing_pads.iter().map(|landing| list.index_at(landing.pad))) {
        let mark = list.piece(encode::ENDBR64);
        list.surround(index, &[mark], &[]);
    }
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
    code.unwind.extend(prologue.rules(|register| frame::dwarf_number(Saved::General(encode::Gpr(register.hw_enc())))));
    for end in memchr::memmem::find_iter(&code.bytes, EPILOGUE).map(|start| (start + EPILOGUE.len()) as u32) {
        code.unwind.push((end - 1, Cfa(X86_64::RSP, 8)));
        code.unwind.extend((end < code.bytes.len() as u32).then_some((end, Cfa(X86_64::RBP, FRAME_RECORD))));
    }
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::control::ControlPlane;
    use cranelift_codegen::{Context, isa, settings};

    use super::*;

    /// Finishes a function whose code starts with a byte that is no instruction.
    fn finish_unknown(request: Request) -> Result<bool, String> {
        let func = crate::opt::testing::parse("function %f() system_v {\nblock0:\nreturn\n}");
        let flags = settings::Flags::new(settings::builder());
        let isa = isa::lookup_by_name("x86_64-unknown-linux-gnu").unwrap().finish(flags).unwrap();
        let mut context = Context::for_function(func);
        let compiled = context.compile(&*isa, &mut ControlPlane::default()).unwrap();
        let mut code = Code::new(compiled, Vec::new());
        code.bytes[0] = 0x06;
        let before = code.bytes.clone();
        finish(&mut code, &Input { compiled, request, carriers: &Default::default(), boundary: None })
            .map(|()| code.bytes == before && !code.unwind.is_empty())
    }

    #[test]
    fn unknown_code_is_left_alone_unless_it_needs_an_edit() {
        let optional = Request { rewrites: true, optimizes: true, ..Request::default() };
        assert_eq!(finish_unknown(optional), Ok(true));
        let needed = Request { needs_rewriting: true, ..optional };
        assert_eq!(finish_unknown(needed), Err("no instruction at offset 0".to_owned()));
    }
}
