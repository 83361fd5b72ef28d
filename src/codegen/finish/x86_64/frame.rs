//! Writes the prologue and the epilogues anew, with their unwind rules.
//!
//! ```text
//! push rbp; mov rbp, rsp            push rbp; mov rbp, rsp
//! sub rsp, 48                  =>   push rbx
//! mov [rsp+32], rbx                 sub rsp, 40
//! ```
//!
//! From the frame pointer down lie the saved registers, Cranelift's spills and slots, what `alloca` has given, and the
//! outgoing arguments. Cranelift addresses all from the stack pointer, so where that moves, the operands are rebased.

use std::ops::Range;

use cranelift_codegen::CompiledCode;
use gimli::X86_64;
use gimli::write::CallFrameInstruction::{Cfa, CfaOffset, CfaRegister, Offset};
use iced_x86::{Code, Encoder, Mnemonic, OpKind, Register};

use super::super::Request;
use super::super::unwind::{FRAME_RECORD, Prologue};
use super::encode::{self, Gpr, R15, RBP, RDI, RSI, RSP};
use super::form::{Form, Place};
use super::list::{List, Piece, WIDE_ALIGN};
use crate::codegen::carriers::Carriers;
use crate::ir::StandIn;
use crate::target::abi::STACK_ALIGN;

#[derive(Clone, Copy)]
pub enum Saved {
    General(Gpr),
    Vector(u8),
}

pub fn dwarf_number(register: Saved) -> gimli::Register {
    gimli::Register(match register {
        Saved::General(Gpr(number)) => [0, 2, 1, 3, 7, 6, 4, 5].get(usize::from(number)).map_or(number, |&n| n).into(),
        Saved::Vector(number) => X86_64::XMM0.0 + u16::from(number),
    })
}

pub struct FrameShape {
    pushed: Vec<Gpr>,
    /// A bit for each of those that Cranelift's code uses.
    pub in_use: u16,
    /// Only Microsoft's convention keeps any.
    vectors: Range<u8>,
    /// From the frame pointer down to the stack pointer, before any realignment or `alloca`.
    pub size: u32,
    /// The bytes at the stack pointer that hold the arguments of calls.
    pub outgoing: u32,
    /// Whether the epilogue can tell from `size` where the stack pointer is.
    is_fixed: bool,
    /// Not even the frame pointer is saved, since the function needs no stack and its only calls become jumps.
    pub is_omitted: bool,
    /// The size of the frame as Cranelift made it.
    original_size: u32,
    /// The offsets of Cranelift's spills in a function with wide vectors, before they are doubled.
    pub spills: Range<i32>,
    /// What the prologue makes the address of the slots a multiple of, if the caller cannot be counted on for it.
    realignment: Option<u32>,
    /// Where the stack pointer moves, the register that addresses the frame, and its distance above that of the entry.
    other_base: Option<(Gpr, u32)>,
    /// What is done with the vector registers on entry, and just before a return.
    on_entry: Vec<u8>,
    on_return: Vec<u8>,
}

impl FrameShape {
    pub fn new(
        list: &List,
        compiled: &CompiledCode,
        prologue: &Prologue,
        request: Request,
        carriers: &Carriers,
    ) -> Self {
        let layout = compiled.buffer.frame_layout().expect("every function has a frame");
        let mut pushed = Vec::from_iter(prologue.saves.iter().map(|save| Gpr(save.register.hw_enc())));
        let (also_kept, vectors) = if request.is_microsoft { (1 << RSI.0 | 1 << RDI.0, 6..16) } else { (0, 0..0) };
        let in_use: u16 = pushed.iter().map(|register| 1 << register.0).sum();
        let others = also_kept | request.borrowed_registers | u16::from(request.has_pinned_register) << R15.0;
        pushed.extend((0..16).filter(|number| others & !in_use & 1 << number != 0).map(Gpr));
        let (contents, saves) = (layout.frame_to_fp_offset - prologue.save_area, 8 * pushed.len() as u32);
        let is_leaf = || list.instructions.iter().all(|instruction| instruction.mnemonic() != Mnemonic::Call);
        let spills = carriers.last_slot.map_or(0..0, |slot| layout.stackslots[slot].offset as i32..contents as i32);
        let size = match contents + spills.len() as u32 + 16 * vectors.len() as u32 {
            0 if is_leaf() => saves,
            rest => saves.next_multiple_of(STACK_ALIGN as u32) + rest,
        };
        let outgoing = layout.stackslots.values().map(|slot| slot.offset).min().unwrap_or(0);
        let wanted = request.slot_align.map(|align| if spills.is_empty() { align } else { align.max(WIDE_ALIGN) });
        let realignment =
            wanted.filter(|&align| align > STACK_ALIGN as u32).or(request.realigns_stack.then_some(STACK_ALIGN as u32));
        let is_plain = !request.grows_stack && realignment.is_none() && !request.has_asm && carriers.is_empty();
        Self {
            pushed,
            in_use,
            vectors,
            size,
            outgoing,
            is_fixed: !request.grows_stack && realignment.is_none(),
            is_omitted: request.optimizes && size == 0 && is_plain && needs_no_frame(list),
            original_size: layout.frame_to_fp_offset,
            spills,
            realignment,
            other_base: request.grows_stack.then_some(if request.has_pinned_register { (R15, 0) } else { (RBP, size) }),
            on_entry: encode::split_halves(&carriers.halves.arguments),
            on_return: match carriers.is_wide() && !carriers.returns_wide {
                true => encode::VZEROUPPER.to_vec(),
                false => encode::join_halves(carriers.halves.result.as_slice()),
            },
        }
    }

    /// From the frame pointer down to the stack pointer, if that never changes.
    pub fn fixed_size(&self) -> Option<u32> {
        self.is_fixed.then_some(self.size)
    }

    /// The same instruction, with an operand in the frame addressed from wherever it now must be.
    pub fn rebased(&self, mut form: Form) -> Form {
        if let (Place::Memory(memory), Some((base, shift))) = (&mut form.place, self.other_base)
            && memory.base == Some(RSP.0)
            && memory.offset >= self.outgoing as i32
        {
            (memory.base, memory.offset) = (Some(base.0), memory.offset - shift as i32);
        }
        form
    }

    pub fn rewrite(&self, list: &mut List, prologue: &Prologue, request: Request) -> Result<(), String> {
        let allocates = usize::from(self.original_size > 0);
        let before_saves = list.instructions.partition_point(|instruction| instruction.ip32() < prologue.allocates_at);
        let body = before_saves + allocates + prologue.saves.len();
        if allocates == 1 && list.instructions[before_saves].mnemonic() != Mnemonic::Sub {
            return Err("the prologue has an unknown shape".to_owned());
        }
        list.remove(0..body);
        let mut pieces = Vec::from_iter(request.marks_branch_targets.then(|| list.piece(encode::ENDBR64)));
        pieces.extend(if request.is_naked || self.is_omitted { Vec::new() } else { self.prologue(list, request) });
        list.replace(0, &pieces);

        let returns = (body..list.instructions.len()).filter(|&index| list.instructions[index].code() == Code::Retnq);
        for last in returns.collect::<Vec<_>>() {
            let first = last.saturating_sub(2 + allocates + prologue.saves.len()).max(body);
            let ending = list.instructions[first..last].iter().rev().map(|instruction| instruction.op0_register());
            if !ending
                .take(2 + allocates)
                .eq([Register::RBP, Register::RSP, Register::RSP].into_iter().take(2 + allocates))
            {
                return Err("an epilogue has an unknown shape".to_owned());
            }
            list.remove(first..last + 1);
            let ret = list.piece(&[&self.on_return, encode::RET].concat());
            let pieces = if request.is_naked { vec![list.piece(encode::UD2)] } else { self.epilogue(list, ret) };
            list.replace(first, &pieces);
        }
        self.other_base.map_or(Ok(()), |base| self.rebase(list, base))
    }

    fn pushed_bytes(&self) -> u32 {
        8 * self.pushed.len() as u32
    }

    fn vector_saves(&self) -> impl Iterator<Item = (u8, i32)> {
        let top = -(self.pushed_bytes().next_multiple_of(STACK_ALIGN as u32) as i32);
        self.vectors.clone().zip(1..).map(move |(number, place)| (number, top - 16 * place))
    }

    fn prologue(&self, list: &mut List, request: Request) -> Vec<Piece> {
        let mut pieces = Vec::from([
            list.piece(&encode::push(RBP)),
            list.rule(CfaOffset(FRAME_RECORD)),
            list.rule(Offset(X86_64::RBP, -FRAME_RECORD)),
            list.piece(&encode::copy(RBP, RSP)),
            list.rule(CfaRegister(X86_64::RBP)),
        ]);
        pieces.extend(self.pushed.iter().map(|&register| list.piece(&encode::push(register))));
        // Until the body starts, each register still holds its value, so the rules can wait.
        for (&register, place) in self.pushed.iter().zip(1..) {
            pieces.push(list.rule(Offset(dwarf_number(Saved::General(register)), -FRAME_RECORD - 8 * place)));
        }
        pieces.push(list.piece(&encode::allocate(self.size - self.pushed_bytes())));
        for (number, offset) in self.vector_saves() {
            pieces.push(list.piece(&encode::store_vector(number, RBP, offset)));
            pieces.push(list.rule(Offset(dwarf_number(Saved::Vector(number)), offset - FRAME_RECORD)));
        }
        if let Some(align) = self.realignment {
            // The slots lie above the outgoing arguments.
            let lowering = encode::move_stack(-((self.outgoing % align) as i32));
            pieces.push(list.piece(&[encode::align_stack(align), lowering].concat()));
        }
        pieces.push(list.piece(&self.on_entry));
        pieces.extend(request.has_pinned_register.then(|| list.piece(&encode::copy(R15, RSP))));
        pieces
    }

    /// Takes the frame down and ends with `exit`. The saved registers' rules stay true, since the red zone keeps them.
    pub fn epilogue(&self, list: &mut List, exit: Piece) -> Vec<Piece> {
        if self.is_omitted {
            return vec![exit];
        }
        let mut code =
            Vec::from_iter(self.vector_saves().flat_map(|(number, at)| encode::load_vector(number, RBP, at)));
        if self.pushed.is_empty() && (self.size > 0 || !self.is_fixed) {
            code.extend(encode::LEAVE);
        } else {
            code.extend(match self.is_fixed {
                true => encode::move_stack((self.size - self.pushed_bytes()) as i32),
                false => encode::lea(RSP, RBP, -(self.pushed_bytes() as i32)),
            });
            code.extend(self.pushed.iter().rev().chain([&RBP]).flat_map(|&register| encode::pop(register)));
        }
        vec![list.piece(&code), list.rule(Cfa(X86_64::RSP, 8)), exit, list.rule(Cfa(X86_64::RBP, FRAME_RECORD))]
    }

    /// `legalize::dynamic_frame` has seen to it that an operand's offset alone tells a slot from an outgoing argument.
    fn rebase(&self, list: &mut List, (base, shift): (Gpr, u32)) -> Result<(), String> {
        let base = if base == R15 { Register::R15 } else { Register::RBP };
        let mut encoder = Encoder::new(64);
        for index in 0..list.instructions.len() {
            let mut instruction = list.instructions[index];
            let uses =
                |register| (0..instruction.op_count()).any(|operand| instruction.op_register(operand) == register);
            let has_memory = (0..instruction.op_count()).any(|operand| instruction.op_kind(operand) == OpKind::Memory);
            let offset = instruction.memory_displacement64() as i64;
            if list.is_edited(index) {
                continue;
            } else if uses(Register::RSP) {
                return Err(format!("the stack pointer is an operand at offset {}", instruction.ip()));
            } else if has_memory && instruction.memory_base() == Register::RSP && offset >= self.outgoing.into() {
                instruction.set_memory_base(base);
                instruction.set_memory_displacement64((offset - i64::from(shift)) as u64);
                instruction.set_memory_displ_size(1);
                encoder.encode(&instruction, 0).map_err(|error| error.to_string())?;
                list.replace_with_code(index, &encoder.take_buffer());
            }
        }
        Ok(())
    }
}

/// For a function with no slots, spills or saves. It may still call, read arguments on the stack or ask for its frame.
fn needs_no_frame(list: &List) -> bool {
    let is_pointer = |register| matches!(register, Register::RSP | Register::RBP);
    let mut awaits_mark = false;
    let all_are_fine = list.instructions.iter().enumerate().all(|(index, instruction)| match instruction.mnemonic() {
        Mnemonic::Call if list.stand_in(index) == Some(StandIn::SiblingCall { stack_words: 0 }) => {
            std::mem::take(&mut awaits_mark)
        }
        Mnemonic::Call => !std::mem::replace(&mut awaits_mark, true),
        // Only the prologue and the epilogues write either pointer.
        Mnemonic::Push | Mnemonic::Pop | Mnemonic::Mov if is_pointer(instruction.op0_register()) => true,
        _ => ![
            instruction.op0_register(),
            instruction.op1_register(),
            instruction.memory_base(),
            instruction.memory_index(),
        ]
        .into_iter()
        .any(is_pointer),
    });
    all_are_fine && !awaits_mark
}
