//! Replaces some of Cranelift's fixed sequences with those that run faster.
//!
//! ```text
//! mov edx, 9; cmp ecx, edx; cmovb edx, ecx   =>   mov edx, ecx; cmp edx, 9; jae default     before a jump table
//! bsf eax, ecx; cmove eax, edx                    tzcnt eax, ecx
//! cvttsd2si eax, xmm0; cmp eax, 1; jno L; ...     cvttsd2si eax, xmm0
//! test esi, esi; je trap; idiv esi                idiv esi
//! ```
//!
//! It needs no liveness.

use iced_x86::Mnemonic::{Bsf, Bsr, Cvttsd2si, Cvttss2si, Div, Idiv, Vcvttsd2si, Vcvttss2si};

use iced_x86::Register;

use super::super::list::{Link, List};
use super::effects::Registers;
use super::integer::{Integer, Operand, Operation, Width};
use super::nodes::{Flow, Nodes, Op};
use crate::codegen::finish::Boundary;

const NO_OVERFLOW: u8 = 1;
const BELOW: u8 = 2;
const EQUAL: u8 = 4;
/// It makes `tzcnt` of `bsf`. A processor that lacks the former ignores it.
const REPEAT: &[u8] = b"\xf3";

pub fn run(nodes: &mut Nodes, list: &mut List, boundary: &Boundary) {
    for index in 0..nodes.all.len() {
        match nodes.all[index].op {
            Op::Other(Flow::Table(table)) if table as usize == index + 1 => _ = branch_to_default(nodes, index),
            Op::Other(_) if !list.is_edited(index) => {
                _ = match list.instructions[index].mnemonic() {
                    Bsf | Bsr if !boundary.counts_bits_of_zero => scan_bits(nodes, list, index),
                    Cvttss2si | Cvttsd2si | Vcvttss2si | Vcvttsd2si => skip_saturation(nodes, index),
                    Idiv => skip_test_of_divisor(nodes, list, index),
                    _ => None,
                }
            }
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

/// C does not define the conversion of a float that is out of range, and gcc too leaves it to the instruction.
fn skip_saturation(nodes: &mut Nodes, index: usize) -> Option<()> {
    let compare = nodes.unlabelled_after(index)?;
    let branch = nodes.unlabelled_after(compare)?;
    let test = nodes.all[compare]
        .integer()
        .filter(|it| (it.operation, it.from) == (Operation::Compare, Operand::Immediate(1)))?;
    let Op::Jump { condition: Some(NO_OVERFLOW), target } = nodes.all[branch].op else { return None };
    (nodes.all[index].effects.writes == test.to.registers()).then_some(())?;
    nodes.replace(compare, Op::Removed);
    nodes.replace(branch, Op::Jump { condition: None, target });
    Some(())
}

/// The division raises the same signal as the trap, which `patch` has made a division too.
fn skip_test_of_divisor(nodes: &mut Nodes, list: &List, index: usize) -> Option<()> {
    let mut earlier = std::iter::successors(nodes.before_unlabelled(index), |&at| nodes.before_unlabelled(at)).take(4);
    let branch = earlier.find(|&at| nodes.all[at].integer().is_none_or(|it| it.to.is_memory()))?;
    let Op::Jump { condition: Some(EQUAL), target } = nodes.all[branch].op else { return None };
    let trap = &list.instructions[target as usize];
    (trap.mnemonic() == Div && trap.op0_register() == Register::EDX).then(|| nodes.replace(branch, Op::Removed))
}

/// C does not define how many zeros lead or trail in zero itself.
fn scan_bits(nodes: &mut Nodes, list: &mut List, index: usize) -> Option<()> {
    let mnemonic = list.instructions[index].mnemonic();
    let next = nodes.unlabelled_after(index)?;
    let fallback = nodes.all[next].integer().filter(|it| it.operation == Operation::ConditionalMove(EQUAL))?;
    let result = fallback.to.registers();
    (nodes.all[index].effects.writes - Registers::FLAGS == result && !fallback.from.is_memory()).then_some(())?;
    nodes.replace(next, Op::Removed);
    if mnemonic == Bsf && list.link(index) == Link::None {
        let prefix = list.piece(REPEAT);
        list.surround(index, &[prefix], &[]);
    } else if mnemonic == Bsr {
        let highest = 8 * list.instructions[index].op0_register().size() as i64 - 1;
        let mut position = (next, fallback.to);
        while let Some(onward) = flip_position(nodes, position, highest) {
            position = onward;
        }
    }
    Some(())
}

/// After `at`, makes an `xor` of the subtraction of a bit's position from the highest, so that two such can cancel.
fn flip_position(nodes: &mut Nodes, (at, position): (usize, Operand), highest: i64) -> Option<(usize, Operand)> {
    let first = nodes.unlabelled_after(at)?;
    let second = nodes.unlabelled_after(first)?;
    let (load, subtract) = (nodes.all[first].integer()?, nodes.all[second].integer()?);
    let (to, bound) = (load.to, Operand::Immediate(highest));
    let is_flip = (load.operation, load.from) == (Operation::Move, bound)
        && (subtract.operation, subtract.to, subtract.from) == (Operation::Subtract, to, position);
    let mut later = std::iter::successors(nodes.unlabelled_after(second), |&at| nodes.unlabelled_after(at))
        .map(|at| &nodes.all[at]);
    let next_with_flags = later.find(|node| node.effects.touches().meets(Registers::FLAGS) || node.ends_block());
    // Cranelift's code never tests the flags of another block.
    let tests_flags = next_with_flags.is_some_and(|node| node.effects.reads.meets(Registers::FLAGS));
    (is_flip && to.register().is_some() && to != position && !tests_flags).then_some(())?;
    let width = Width::Double;
    nodes.replace(first, Op::Integer(Integer { operation: Operation::Move, width, to, from: position }));
    nodes.replace(second, Op::Integer(Integer { operation: Operation::Xor, width, to, from: bound }));
    Some((second, to))
}
