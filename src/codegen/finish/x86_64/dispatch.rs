//! Gives each `goto *` a jump of its own, which the processor then predicts on its own.
//!
//! ```text
//! handler:  jmp dispatch                       handler: mov ecx, eax
//! dispatch: mov ecx, 40; cmp eax, ecx     =>            lea rdx, [table]; movsxd rax, [rdx+rcx*4]
//!           cmovb ecx, eax; lea ...                     add rdx, rax; jmp rdx
//! ```
//!
//! The register allocator sees one shared table. Where an index out of range leads nowhere, the clamp goes too.

use cranelift_codegen::MachTrap;
use iced_x86::{Code, Mnemonic, OpKind};

use super::encode::{self, Gpr};
use super::list::{Link, List, Piece};
use crate::ir::UNREACHABLE;

/// A longer block is not copied.
const MAX_INSTRUCTIONS: usize = 20;

pub fn thread(list: &mut List, traps: &[MachTrap]) {
    let count = list.instructions.len();
    let jumps: Vec<usize> =
        (0..count).filter(|&index| list.jumps_through_table(index) && has_no_default(list, index, traps)).collect();
    if jumps.is_empty() {
        return;
    }
    let mut is_target = vec![false; count];
    for index in 0..count {
        if let Link::Jump { target, .. } | Link::TableEntry { target, .. } = list.link(index) {
            is_target[target as usize] = true;
        }
    }
    jumps.iter().for_each(|&jump| _ = drop_clamp(list, jump, &is_target));
    for index in 0..count {
        let Link::Jump { condition: None, target } = list.link(index) else { continue };
        let start = target as usize;
        let Some(&end) = jumps.get(jumps.partition_point(|&jump| jump < start)) else { continue };
        let is_straight = |other: usize| {
            let instruction = &list.instructions[other];
            !matches!(instruction.mnemonic(), Mnemonic::Call | Mnemonic::Ret | Mnemonic::Ud2 | Mnemonic::Jmp)
                && instruction.code() != Code::DeclareDword
                && !matches!(list.link(other), Link::Jump { .. })
        };
        if end - start < MAX_INSTRUCTIONS && (start..end).all(is_straight) {
            let copy: Vec<Piece> = (start..=end).flat_map(|other| list.pieces(other)).copied().collect();
            list.replace(index, &copy);
        }
    }
}

/// The last entry of a table is its default.
fn has_no_default(list: &List, jump: usize, traps: &[MachTrap]) -> bool {
    let targets = (jump + 1..list.instructions.len()).map_while(|index| match list.link(index) {
        Link::TableEntry { target, .. } => Some(target as usize),
        _ => None,
    });
    let follow = |&index: &usize| match list.link(index) {
        Link::Jump { condition: None, target } => Some(target as usize),
        _ => None,
    };
    // An edge may have a block of its own.
    std::iter::successors(targets.last(), follow).take(3).any(|index| {
        let trap = traps.binary_search_by_key(&list.instructions[index].ip32(), |trap| trap.offset);
        trap.is_ok_and(|found| traps[found].code == UNREACHABLE)
    })
}

/// The clamp ends with `cmp index, bound; cmovb bound, index`, before the four instructions of the jump itself.
fn drop_clamp(list: &mut List, jump: usize, is_target: &[bool]) -> Option<()> {
    let compare = jump.checked_sub(5)?;
    let (test, choice) = (list.instructions[compare], list.instructions[compare + 1]);
    let is_clamp = test.mnemonic() == Mnemonic::Cmp
        && choice.code() == Code::Cmovb_r32_rm32
        && choice.op1_kind() == OpKind::Register
        && (test.op0_register(), test.op1_register()) == (choice.op1_register(), choice.op0_register())
        && !is_target[compare + 1..=jump].contains(&true);
    is_clamp.then_some(())?;
    let copy = encode::copy_32(Gpr::of(choice.op0_register())?, Gpr::of(choice.op1_register())?);
    list.remove(compare..compare + 1);
    list.replace_with_code(compare + 1, &copy);
    // The bound is set just before, or before a copy of the index.
    let mut setter = compare - 1;
    let between = list.instructions[setter];
    if between.code() == Code::Mov_r32_rm32 && between.op1_kind() == OpKind::Register {
        let is_apart = ![between.op0_register(), between.op1_register()].contains(&choice.op0_register());
        setter -= usize::from(is_apart);
    }
    let bound = list.instructions[setter];
    if bound.code() == Code::Mov_r32_imm32 && bound.op0_register() == choice.op0_register() {
        list.remove(setter..setter + 1);
    }
    Some(())
}
