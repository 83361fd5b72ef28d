//! Where a slot holds vectors, makes each access to a part of one an access to the whole.
//!
//! ```text
//! store.i8x16 v0, ss0          store.i8x16 v0, ss0
//! v1 = load.i32 ss0+4     =>   v2 = load.i8x16 ss0; v1 = extractlane.i32x4 v2, 1
//! ```

use std::ops::Range;

use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::{Function, InstBuilder, InstructionData, Value};

use super::{Access, MAX_PIECES};
use crate::ir::instruction::{before, replace_instruction};
use crate::ir::vector::{NARROW, cast, half, is_wide, join, plain, with_lanes};

/// Says whether it changed anything. Leaves aliases.
pub fn widen_accesses(func: &mut Function, accesses: &[Access]) -> bool {
    let vectors = accesses.iter().filter(|access| access.ty.is_vector());
    let mut cells = Vec::from_iter(vectors.map(|access| access.start..access.end()));
    cells.sort_unstable_by_key(|cell| (cell.start, std::cmp::Reverse(cell.end)));
    cells.dedup_by(|inner, outer| inner.end <= outer.end);
    let cell_of = |access: &Access| cells.iter().find(|cell| cell.start < access.end() && access.start < cell.end);
    let fits = |access: &Access| {
        cell_of(access).is_none_or(|cell| {
            let is_lane = access.ty.is_vector() || access.ty.bytes() <= 8;
            is_lane && cell.start <= access.start && (access.start - cell.start).is_multiple_of(access.ty.bytes())
        })
    };
    let are_apart = cells.is_sorted_by(|first, second| first.end <= second.start);
    if cells.is_empty() || cells.len() > MAX_PIECES || !are_apart || !accesses.iter().all(fits) {
        return false;
    }
    let partial = |access: &Access| cell_of(access).filter(|cell| cell.len() as u32 > access.ty.bytes());
    accesses.iter().filter_map(|access| partial(access).map(|cell| widen(func, access, cell))).count() > 0
}

fn widen(func: &mut Function, access: &Access, cell: &Range<u32>) {
    let (InstructionData::Load { arg: address, offset, flags, .. }
    | InstructionData::Store { args: [_, address], offset, flags, .. }) = func.dfg.insts[access.inst]
    else {
        unreachable!("it is an access")
    };
    let (within, stored) = (access.start - cell.start, func.dfg.inst_args(access.inst)[0]);
    let (flags, offset) = (func.dfg.mem_flags[flags], i32::from(offset) - within as i32);
    let cursor = &mut before(func, access.inst);
    let whole = cursor.ins().load(plain(cell.len() as u32), flags, address, offset);
    let (is_split, is_upper) = (is_wide(plain(cell.len() as u32)), within >= NARROW.bytes());
    let (part, lane) = (half(cursor, whole, is_upper), (within % NARROW.bytes() / access.ty.bytes()) as u8);
    if !access.is_store {
        let value = read(cursor, part, access, lane);
        return replace_instruction(func, access.inst, value);
    }
    let mut new = stored;
    if !access.ty.is_vector() {
        let lanes = cast(cursor, part, with_lanes(access.ty, NARROW.bytes()));
        new = cursor.ins().insertlane(lanes, stored, lane);
    }
    if is_split {
        let other = half(cursor, whole, !is_upper);
        new = join(cursor, if is_upper { [other, new] } else { [new, other] });
    }
    let new = cast(cursor, new, plain(cell.len() as u32));
    cursor.ins().store(flags, new, address, offset);
    func.layout.remove_inst(access.inst);
}

fn read(cursor: &mut FuncCursor, part: Value, access: &Access, lane: u8) -> Value {
    if access.ty.is_vector() {
        return cast(cursor, part, access.ty);
    }
    let lanes = cast(cursor, part, with_lanes(access.ty, NARROW.bytes()));
    cursor.ins().extractlane(lanes, lane)
}
