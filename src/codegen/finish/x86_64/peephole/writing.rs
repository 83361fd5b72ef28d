//! Puts [`Nodes`] back into their [`List`], each in its shortest encoding.

use cranelift_codegen::binemit::Reloc;
use iced_x86::{Code, Register};

use super::super::encode::{RBP, RSP};
use super::super::form::{Form, Memory, Place};
use super::super::list::{Link, List, Piece};
use super::effects::Registers;
use super::integer::{Integer, Operand};
use super::nodes::{Nodes, Op};
use crate::codegen::CodeRelocation;
use crate::target::intrinsics::Encoding;

/// `frame_size` is how far the stack pointer lies below the frame pointer, if that never changes.
pub fn run(nodes: &Nodes, list: &mut List, frame_size: Option<u32>) {
    let nearer = |memory| from_frame_pointer(memory, frame_size?);
    for (index, node) in nodes.all.iter().enumerate() {
        let linked = |length, link| Piece { start: 0, length, link };
        let piece = match (node.op, list.link(index)) {
            (Op::Other(_), _) => {
                shorten_vector_instruction(list, index, nearer);
                continue;
            }
            (Op::Removed, _) => {
                list.remove(index..index + 1);
                continue;
            }
            (Op::Integer(integer), _) => {
                let [to, from] = [integer.to, integer.from].map(|operand| match operand {
                    Operand::Memory(memory) => nearer(memory).map_or(operand, Operand::Memory),
                    _ => operand,
                });
                piece_for(list, &Integer { to, from, ..integer }, node.live_after)
            }
            (Op::Set { condition, register, .. }, _) => {
                let bytes = [0x40 | register >> 3, 0x0f, 0x90 | condition, 0xc0 | register & 7];
                list.piece(&bytes[usize::from(register < 4)..])
            }
            (Op::Jump { condition, target }, _) => linked(0, Link::Jump { condition, target }),
            (Op::TableEntry { target }, Link::TableEntry { table, .. }) => {
                linked(4, Link::TableEntry { table, target })
            }
            (Op::TableEntry { .. }, _) => unreachable!("the entries of a table stay where they are"),
        };
        list.replace(index, &[piece]);
    }
}

/// The same place, if that is shorter. The stack pointer as a base costs a byte more.
fn from_frame_pointer(memory: Memory, frame_size: u32) -> Option<Memory> {
    (memory.base == Some(RSP.0)).then_some(())?;
    let offset = memory.offset.checked_sub_unsigned(frame_size)?;
    let is_shorter = i8::try_from(offset).is_ok() && memory.offset != 0 || i8::try_from(memory.offset).is_err();
    is_shorter.then_some(Memory { base: Some(RBP.0), offset, ..memory })
}

fn shorten_vector_instruction(list: &mut List, index: usize, nearer: impl Fn(Memory) -> Option<Memory>) -> Option<()> {
    let instruction = &list.instructions[index];
    let has_vector = instruction.op0_register().is_xmm() || instruction.op1_register().is_xmm();
    // `movaps` and `movups` do the same without a prefix.
    let opcode = match instruction.code() {
        Code::Movdqa_xmm_xmmm128 => Some(0x28),
        Code::Movdqu_xmm_xmmm128 | Code::Movupd_xmm_xmmm128 => Some(0x10),
        Code::Movdqu_xmmm128_xmm | Code::Movupd_xmmm128_xmm => Some(0x11),
        _ => None,
    };
    let may_shrink = opcode.is_some() || has_vector && instruction.memory_base() == Register::RSP;
    (may_shrink && !list.is_edited(index)).then_some(())?;
    let form = list.form(index)?;
    let encoding = opcode.map_or(form.encoding, |opcode| Encoding { prefix: 0, map: 1, opcode });
    let place = match form.place {
        Place::Memory(memory) => Place::Memory(nearer(memory).unwrap_or(memory)),
        other => other,
    };
    list.replace_with_form(index, Form { encoding, place, ..form });
    Some(())
}

fn piece_for(list: &mut List, integer: &Integer, live_after: Registers) -> Piece {
    let encoded = if live_after.meets(Registers::CARRY) { integer.encode() } else { integer.encode_without_carry() };
    let mut piece = list.piece(&encoded.bytes);
    for operand in [integer.to, integer.from] {
        if let Operand::Symbol { relocation, offset } = operand {
            let rest = 4 + encoded.immediate_bytes;
            let addend = i64::from(offset) - i64::from(rest);
            list.relocations.push(CodeRelocation {
                kind: Reloc::X86PCRel4,
                addend,
                ..list.relocations[relocation as usize]
            });
            piece.link = Link::Relocation { at: piece.length as u8 - rest, index: list.relocations.len() as u32 - 1 };
        }
    }
    piece
}
