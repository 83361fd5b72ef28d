//! Turns a [`List`] back into bytes. Jumps start short, and grow until all reach.

use std::ops::Range;

use iced_x86::{Instruction, Mnemonic};

use super::super::Code;
use super::encode;
use super::list::{Link, List, Piece, WIDE_ALIGN};
use crate::codegen::{CodeRelocation, Filling, Hole};
use crate::ir::StandIn;

const SHORT_JUMP: u32 = 2;

/// A chain of jumps that each push the next out of reach could take a round apiece. After this many, all are made long.
const MAX_ROUNDS: usize = 12;

/// The processor fetches and caches decoded code in windows of this size.
const WINDOW: u32 = 32;
const MAX_ALIGNED_INSTRUCTIONS: usize = 40;

/// Aligns the head of each innermost loop that is small enough for that to matter.
pub fn align_loops(list: &mut List) {
    let mut last_end = 0;
    for index in 0..list.instructions.len() {
        let &[Piece { link: Link::Jump { target, .. }, .. }] = list.pieces(index) else { continue };
        let head = target as usize;
        if head > index || head <= last_end || index - head > MAX_ALIGNED_INSTRUCTIONS {
            continue;
        }
        // A call costs more than any fetch. A cold block comes after the return, and its jump back makes no loop.
        let leaves = |other: &Instruction| matches!(other.mnemonic(), Mnemonic::Ret | Mnemonic::Call);
        if !(head..index).any(|other| leaves(&list.instructions[other]) && list.stand_in(other).is_none()) {
            list.loops.push(target..index as u32 + 1);
            last_end = index;
        }
    }
}

struct Jump {
    /// The instruction whose last piece it is.
    instruction: u32,
    target: u32,
    long_size: u32,
}

/// With `notes_holes`, it also says which bytes depend on the layout.
pub fn run(list: &List, code: &mut Code, notes_holes: bool) {
    let count = list.instructions.len();
    let mut short_jumps = Vec::new();
    let mut sizes: Vec<u32> = Vec::with_capacity(count);
    for index in 0..count {
        let mut size = 0;
        for piece in list.pieces(index) {
            size += piece.length;
            if let Link::Jump { condition, target } = piece.link {
                size += SHORT_JUMP;
                short_jumps.push(Jump {
                    instruction: index as u32,
                    target,
                    long_size: 5 + u32::from(condition.is_some()),
                });
            }
        }
        sizes.push(size);
    }
    let mut starts = Vec::with_capacity(count + 1);
    let mut is_long = vec![false; count];
    for round in 0.. {
        place(list, &sizes, &mut starts);
        let before = short_jumps.len();
        short_jumps.retain(|jump| {
            let index = jump.instruction as usize;
            let distance = i64::from(starts[jump.target as usize]) - i64::from(starts[index] + sizes[index]);
            is_long[index] = round == MAX_ROUNDS || i8::try_from(distance).is_err();
            sizes[index] += if is_long[index] { jump.long_size - SHORT_JUMP } else { 0 };
            !is_long[index]
        });
        if short_jumps.len() == before {
            break;
        }
    }
    emit(list, &starts, &is_long, code, notes_holes);
}

/// Gives the offset of each instruction, and then that of the end.
fn place(list: &List, sizes: &[u32], starts: &mut Vec<u32>) {
    starts.clear();
    let (mut offset, mut loops) = (0u32, list.loops.iter().peekable());
    for (size, index) in sizes.iter().zip(0..) {
        // Padding pays only if the loop then lies in fewer windows.
        if let Some(body) = loops.next_if(|body| body.start == index) {
            let length: u32 = sizes[body.start as usize..body.end as usize].iter().sum();
            if (offset % WINDOW + length).div_ceil(WINDOW) > length.div_ceil(WINDOW) {
                offset = offset.next_multiple_of(WINDOW);
            }
        }
        starts.push(offset);
        offset += size;
    }
    starts.push(offset);
}

fn emit(list: &List, starts: &[u32], is_long: &[bool], code: &mut Code, notes_holes: bool) {
    let (end, constants) = (starts[is_long.len()], &list.pool());
    code.align = code.align.max(if list.wide_constants.is_empty() { 1 } else { WIDE_ALIGN });
    // The pool keeps its place modulo the function's alignment, and so each constant keeps its own.
    let pool = end + list.constants.start.wrapping_sub(end) % code.align;
    let mut bytes = Vec::with_capacity(pool as usize + constants.len());
    for (index, &is_long) in is_long.iter().enumerate() {
        let padding = starts[index] as usize - bytes.len();
        encode::pad(&mut bytes, padding);
        for piece in list.pieces(index) {
            let start = bytes.len() as u32;
            bytes.extend_from_slice(&list.bytes[piece.start as usize..][..piece.length as usize]);
            let next = bytes.len() as u32;
            let mut fill = |at: u8, distance: u32| {
                bytes[(start + u32::from(at)) as usize..][..4].copy_from_slice(&distance.to_le_bytes());
            };
            match piece.link {
                Link::None => {}
                Link::Jump { condition, target } => jump(&mut bytes, condition, starts[target as usize], is_long),
                Link::Code { at, target } => fill(at, starts[target as usize].wrapping_sub(next)),
                Link::Constant { at, offset } => fill(at, pool + offset - next),
                Link::TableEntry { table, target } => {
                    fill(0, starts[target as usize].wrapping_sub(starts[table as usize]));
                    code.tables.pop_if(|known| known.start == starts[table as usize]);
                    code.tables.push(starts[table as usize]..next);
                }
                Link::Relocation { at, index } => code
                    .relocations
                    .push(CodeRelocation { offset: start + u32::from(at), ..list.relocations[index as usize] }),
                Link::Rule(rule) if start < end => code.unwind.push((start, list.rules[rule as usize].clone())),
                Link::Rule(_) => {}
            }
            if notes_holes {
                code.holes.extend(hole(list, piece.link, start..bytes.len() as u32, starts, pool));
            }
        }
    }
    if !constants.is_empty() {
        bytes.resize(pool as usize, 0);
        let filling = Filling::Padding { align: code.align, remainder: pool % code.align };
        code.holes.extend(notes_holes.then_some(Hole { offsets: end..pool, filling }));
        bytes.extend_from_slice(constants);
    }
    code.bytes = bytes;
    code.align = code.align.max(if list.loops.is_empty() { 1 } else { WINDOW });
    code.moves = list.instructions.iter().map(|instruction| instruction.ip32()).zip(starts.iter().copied()).collect();
    code.block_starts.clear();
}

fn hole(list: &List, link: Link, piece: Range<u32>, starts: &[u32], pool: u32) -> Option<Hole> {
    let field = |at: u8| piece.start + u32::from(at)..piece.start + u32::from(at) + 4;
    let (offsets, filling) = match link {
        Link::Jump { condition, target } => (piece, Filling::Jump { condition, target: starts[target as usize] }),
        Link::Code { at, target } => (field(at), Filling::Distance { from: piece.end, to: starts[target as usize] }),
        Link::Constant { at, offset } => (field(at), Filling::Distance { from: piece.end, to: pool + offset }),
        Link::TableEntry { table, target } => {
            (piece, Filling::Distance { from: starts[table as usize], to: starts[target as usize] })
        }
        Link::Relocation { index, .. } => match list.relocations[index as usize].stand_in()? {
            StandIn::AsmSite(number) => (piece, Filling::Asm(number)),
            _ => return None,
        },
        Link::None | Link::Rule(_) => return None,
    };
    Some(Hole { offsets, filling })
}

fn jump(bytes: &mut Vec<u8>, condition: Option<u8>, target: u32, is_long: bool) {
    match (condition, is_long) {
        (None, false) => bytes.push(0xeb),
        (None, true) => bytes.push(0xe9),
        (Some(condition), false) => bytes.push(0x70 | condition),
        (Some(condition), true) => bytes.extend([0x0f, 0x80 | condition]),
    }
    let width = if is_long { 4 } else { 1 };
    let distance = target.wrapping_sub((bytes.len() + width) as u32);
    bytes.extend_from_slice(&distance.to_le_bytes()[..width]);
}
