//! Replaces some of Cranelift's fixed sequences with those that run faster.
//!
//! ```text
//! mov edx, 9; cmp ecx, edx; cmovb edx, ecx   =>   mov edx, ecx; cmp edx, 9; jae default     before a jump table
//! bsf eax, ecx; cmove eax, edx                    tzcnt eax, ecx
//! ```
//!
//! It needs no liveness.

use iced_x86::Mnemonic;

use super::super::list::{Link, List};
use super::effects::Registers;
use super::integer::{Integer, Operand, Operation, Width};
use super::nodes::{Flow, Nodes, Op};
use crate::codegen::finish::Boundary;

const BELOW: u8 = 2;
const EQUAL: u8 = 4;
/// It makes `tzcnt` of `bsf`. A processor that lacks the former ignores it.
const REPEAT: &[u8] = b"\xf3";

pub fn run(nodes: &mut Nodes, list: &mut List, boundary: &Boundary) {
    for index in 0..nodes.all.len() {
        match nodes.all[index].op {
            Op::Other(Flow::Table(table)) if table as usize == index + 1 => _ = branch_to_default(nodes, index),
            Op::Other(_) if !boundary.counts_bits_of_zero => _ = scan_bits(nodes, list, index),
            _ => {}
        }
    }
}

/// A branch is predicted, where the clamp would delay finding out that the jump was not.
fn branch_to_default(nodes: &mut Nodes, jump: usize) -> Option<()> {
    let choice = jump.checked_sub(4)?;
    let compare = choice.checked_sub(1)?;
    let clamp = nodes.all[choice].integer().filter(|it| it.operation == Operation::ConditionalMove(BELOW))?;
    let (bound, value) = (clamp.to, clamp.from);
    let test = Integer { operation: Operation::Compare, width: Width::Double, to: value, from: bound };
    (nodes.all[compare].integer() == Some(test) && value.register().is_some() && value != bound).then_some(())?;
    let setter =
        (compare.saturating_sub(2)..compare).rfind(|&at| nodes.all[at].effects.touches().meets(bound.registers()))?;
    let count = nodes.all[setter].integer().filter(|it| it.operation == Operation::Move && it.to == bound)?.from;
    let Operand::Immediate(entries @ 1..) = count else { return None };
    let last = jump + 1 + entries as usize;
    let Op::TableEntry { target } = nodes.all.get(last)?.op else { return None };
    let is_plain = |at: usize| nodes.all[at].integer().is_some() && (at == setter || nodes.all[at].references == 0);
    (!nodes.falls_through(last) && (setter..=choice).all(is_plain)).then_some(())?;

    nodes.replace(setter, nodes.all[compare - 1].op);
    nodes.replace(compare - 1, Op::Integer(Integer { operation: Operation::Move, to: bound, from: value, ..test }));
    nodes.replace(compare, Op::Integer(Integer { to: bound, from: count, ..test }));
    nodes.replace(choice, Op::Jump { condition: Some(BELOW ^ 1), target });
    nodes.replace(last, Op::Removed);
    Some(())
}

/// C does not define how many zeros lead or trail in zero itself.
fn scan_bits(nodes: &mut Nodes, list: &mut List, index: usize) -> Option<()> {
    let mnemonic = list.instructions[index].mnemonic();
    (matches!(mnemonic, Mnemonic::Bsf | Mnemonic::Bsr) && !list.is_edited(index)).then_some(())?;
    let next = nodes.unlabelled_after(index)?;
    let fallback = nodes.all[next].integer().filter(|it| it.operation == Operation::ConditionalMove(EQUAL))?;
    let result = fallback.to.registers();
    (nodes.all[index].effects.writes - Registers::FLAGS == result && !fallback.from.is_memory()).then_some(())?;
    nodes.replace(next, Op::Removed);
    if mnemonic == Mnemonic::Bsf && list.link(index) == Link::None {
        let prefix = list.piece(REPEAT);
        list.surround(index, &[prefix], &[]);
    }
    Some(())
}
