//! Scalar replacement of aggregates (SROA): turns stack slots that are only read and written at fixed offsets into SSA values.
//!
//! ```text
//! store v0, ss0+0
//! store v1, ss0+4   =>   return v1
//! v2 = load ss0+4
//! return v2
//! ```
//!
//! A slot is cut wherever an access starts. Each piece becomes a variable, and an access that covers
//! several pieces, or only the start of one, is assembled with shifts and masks.

mod vectors;

use cranelift_codegen::ir::{
    Block, Function, Inst, InstBuilder, InstructionData, MemFlagsData, Opcode, StackSlot, Type, Value, types,
};
use cranelift_entity::{EntitySet, SecondaryMap};

use crate::ir::cfg::Cfg;
use crate::ir::instruction::{before, definition, for_each_operand, is_word, mask, replace_instruction};
use crate::opt::analysis::effects::{Effect, effect};
use crate::opt::ssa::{SsaBuilder, Variable};

/// More pieces than this would all be spilled again.
const MAX_PIECES: usize = 48;

#[derive(Clone, Copy)]
struct Access {
    inst: Inst,
    block: Block,
    start: u32,
    ty: Type,
    is_store: bool,
    /// It loads a value that is only stored, or stores a constant or a value that was just loaded.
    is_copy: bool,
}

impl Access {
    fn end(&self) -> u32 {
        self.start + self.ty.bytes()
    }
}

/// Expects offsets to have been absorbed into loads and stores. Says whether it changed anything.
/// Keeps `cfg` valid, and leaves aliases.
pub fn run(func: &mut Function, cfg: &Cfg) -> bool {
    if func.sized_stack_slots.is_empty() {
        return false;
    }
    let mut slots = private_slots(func, cfg);
    let split = split_wide_copies(func, cfg, &slots);
    if split {
        slots = private_slots(func, cfg);
    }
    let widened = slots.values().filter(|accesses| vectors::widen_accesses(func, accesses)).count() > 0;
    if widened {
        func.dfg.resolve_all_aliases();
        slots = private_slots(func, cfg);
    }
    let (mut ssa, mut changed) = (None, split || widened);
    for accesses in slots.values().filter(|accesses| !accesses.is_empty()) {
        if accesses.iter().all(|access| access.is_store) {
            accesses.iter().for_each(|access| func.layout.remove_inst(access.inst));
        } else if let Some(pieces) = cut(accesses)
            && let ssa = ssa.get_or_insert_with(|| SsaBuilder::counting_arguments(func, cfg))
            && !ssa.is_costly(func)
        {
            rewrite(func, ssa, accesses, pieces);
        } else {
            continue;
        }
        changed = true;
    }
    changed
}

fn slot_at(func: &Function, address: Value) -> Option<(StackSlot, i64)> {
    let InstructionData::StackAddr { stack_slot, offset, .. } = definition(func, address)? else { return None };
    Some((stack_slot, offset.into()))
}

/// The accesses, in order, of each slot whose address has no other use.
fn private_slots(func: &Function, cfg: &Cfg) -> SecondaryMap<StackSlot, Vec<Access>> {
    let mut slots = SecondaryMap::<StackSlot, Vec<Access>>::new();
    let (mut escaped, mut computed_with) = (EntitySet::new(), EntitySet::new());
    for &block in cfg.order() {
        for inst in func.layout.block_insts(block) {
            let mut escape = |value| escaped.extend(slot_at(func, value).map(|(slot, _)| slot));
            let (address, offset, value, is_store) = match (func.dfg.insts[inst], effect(func, inst)) {
                (InstructionData::Load { arg, offset, .. }, Effect::Reads) => {
                    (arg, offset, func.dfg.first_result(inst), false)
                }
                (InstructionData::Store { args: [value, address], offset, .. }, Effect::Writes) => {
                    escape(value);
                    (address, offset, value, true)
                }
                _ => {
                    for_each_operand(func, inst, |value| {
                        escape(value);
                        computed_with.insert(value);
                    });
                    continue;
                }
            };
            computed_with.insert(address);
            let Some((slot, base)) = slot_at(func, address) else { continue };
            let (start, ty) = (base + i64::from(offset), func.dfg.value_type(value));
            if start >= 0 && start + i64::from(ty.bytes()) <= func.sized_stack_slots[slot].size.into() {
                slots[slot].push(Access { inst, block, start: start as u32, ty, is_store, is_copy: false });
            } else {
                escape(address);
            }
        }
    }
    escaped.iter().for_each(|slot| slots[slot].clear());
    for access in slots.values_mut().flatten() {
        access.is_copy = if access.is_store {
            is_splittable(func, func.dfg.inst_args(access.inst)[0])
        } else {
            !computed_with.contains(func.dfg.first_result(access.inst))
        };
    }
    slots
}

/// Structures are copied and cleared sixteen bytes at a time. Where that meets a private slot that
/// has smaller members and no real vector, two words move instead.
fn split_wide_copies(func: &mut Function, cfg: &Cfg, slots: &SecondaryMap<StackSlot, Vec<Access>>) -> bool {
    let is_wide = |access: &Access| access.ty.is_vector() && access.ty.bytes() == 16;
    if !slots.values().flatten().any(is_wide) {
        return false;
    }
    let mut scalar_slots = EntitySet::new();
    scalar_slots.extend(
        (slots.iter())
            .filter(|(_, all)| !all.iter().all(is_wide) && all.iter().all(|access| access.is_copy || !is_wide(access)))
            .filter(|(_, all)| all.iter().all(|access| access.ty.bytes() <= 16))
            .filter(|&(slot, _)| func.sized_stack_slots[slot].size as usize <= 4 * MAX_PIECES)
            .map(|(slot, _)| slot),
    );
    let is_scalar = |address| slot_at(func, address).is_some_and(|(slot, _)| scalar_slots.contains(slot));
    let mut stores = Vec::new();
    for inst in cfg.order().iter().flat_map(|&block| func.layout.block_insts(block)) {
        let InstructionData::Store { args: [value, address], .. } = func.dfg.insts[inst] else { continue };
        let ty = func.dfg.value_type(value);
        if ty.is_vector() && ty.bytes() == 16 && effect(func, inst) == Effect::Writes && is_splittable(func, value) {
            let from_scalars =
                matches!(definition(func, value), Some(InstructionData::Load { arg, .. }) if is_scalar(arg));
            stores.extend((from_scalars || is_scalar(address)).then_some((inst, value)));
        }
    }
    stores.iter().for_each(|&(store, value)| split_copy(func, store, value));
    // The wide loads of a scalar slot were used by these stores alone.
    let wide_loads =
        scalar_slots.iter().flat_map(|slot| &slots[slot]).filter(|access| is_wide(access) && !access.is_store);
    let mut changed = !stores.is_empty();
    for load in wide_loads {
        func.layout.remove_inst(load.inst);
        changed = true;
    }
    changed
}

fn is_splittable(func: &Function, value: Value) -> bool {
    match definition(func, value) {
        Some(InstructionData::Load { flags, .. }) => func.dfg.mem_flags[flags].notrap(),
        data => matches!(data, Some(InstructionData::UnaryConst { .. } | InstructionData::UnaryImm { .. })),
    }
}

fn split_copy(func: &mut Function, store: Inst, value: Value) {
    let InstructionData::Store { args: [_, address], offset, flags, .. } = func.dfg.insts[store] else { return };
    let (source, flags) = (func.dfg.value_def(value).unwrap_inst(), func.dfg.mem_flags[flags]);
    for half in [0, 8] {
        let word = match func.dfg.insts[source] {
            InstructionData::Load { arg, offset, flags, .. } => {
                let flags = func.dfg.mem_flags[flags];
                before(func, source).ins().load(types::I64, flags, arg, i32::from(offset) + half)
            }
            InstructionData::UnaryConst { constant_handle, .. } => {
                let bytes = &func.dfg.constants.get(constant_handle).as_slice()[half as usize..][..8];
                let bits = bytes.iter().rev().fold(0, |bits, &byte| bits << 8 | i64::from(byte));
                before(func, store).ins().iconst(types::I64, bits)
            }
            _ => unreachable!("only loads and constants are split"),
        };
        before(func, store).ins().store(flags, word, address, i32::from(offset) + half);
    }
    func.layout.remove_inst(store);
}

struct Piece {
    start: u32,
    end: u32,
    /// An integer may be wider than the piece, with zeros above it.
    variable: Variable,
}

fn cut(accesses: &[Access]) -> Option<Vec<Piece>> {
    let mut shapes: Vec<(u32, Type)> = accesses.iter().map(|access| (access.start, access.ty)).collect();
    let used_as_integer = |start| accesses.iter().any(|a| a.start == start && is_word(a.ty) && !a.is_copy);
    shapes.sort_unstable_by_key(|&(start, ty)| (start, ty.bytes(), ty.is_float(), ty.lane_count()));
    shapes.dedup();
    let groups: Vec<&[(u32, Type)]> = shapes.chunk_by(|a, b| a.0 == b.0).collect();
    if groups.len() > MAX_PIECES {
        return None;
    }
    let (mut pieces, mut reach) = (Vec::new(), 0);
    for (index, group) in groups.iter().enumerate() {
        let (start, widest) = group[group.len() - 1];
        reach = reach.max(start + widest.bytes());
        let end = groups.get(index + 1).map_or(reach, |next| next[0].0.min(reach));
        // Bytes that are read as a float, and otherwise only copied, stay in a floating register.
        let fills = |&&(_, ty): &&(u32, Type)| ty.bytes() == end - start;
        let own = group.iter().filter(fills).map(|&(_, ty)| ty).find(|&ty| !is_word(ty));
        let ty = match own.filter(|_| group[0].1.bytes() >= end - start && !used_as_integer(start)) {
            Some(ty) => ty,
            None => Type::int_with_byte_size(u16::try_from((end - start).next_power_of_two()).ok()?)?,
        };
        pieces.push(Piece { start, end, variable: Variable::new(ty) });
    }
    let is_scalar = |ty: Type| is_word(ty) || matches!(ty, types::F32 | types::F64);
    let can_assemble = |&(start, ty): &(u32, Type)| {
        let mut covered = pieces.iter().filter(|piece| (start..start + ty.bytes()).contains(&piece.start));
        covered.all(|piece| {
            piece.variable.ty == ty && piece.end - start == ty.bytes() || is_scalar(piece.variable.ty) && is_scalar(ty)
        })
    };
    shapes.iter().all(can_assemble).then_some(pieces)
}

impl Piece {
    fn is_exactly(&self, access: &Access) -> bool {
        (self.start, self.end, self.variable.ty) == (access.start, access.end(), access.ty)
    }
}

fn rewrite(func: &mut Function, ssa: &mut SsaBuilder, accesses: &[Access], mut pieces: Vec<Piece>) {
    let mut loads = Vec::new();
    for access in accesses {
        let first = pieces.partition_point(|piece| piece.start < access.start);
        let count = pieces[first..].partition_point(|piece| piece.start < access.end());
        let covered = &mut pieces[first..first + count];
        if access.is_store {
            write_pieces(func, access, covered);
            func.layout.remove_inst(access.inst);
        } else {
            loads.push((access.inst, read_pieces(func, access, covered)));
        }
    }
    pieces.into_iter().for_each(|piece| piece.variable.finish(func, ssa));
    for (load, value) in loads {
        replace_instruction(func, load, value);
    }
}

fn read_pieces(func: &mut Function, access: &Access, covered: &mut [Piece]) -> Value {
    if covered[0].is_exactly(access) {
        return covered[0].variable.read(func, access.block);
    }
    let (at, whole_type) = (access.inst, access.ty.as_int());
    let mut whole = before(func, at).ins().iconst(whole_type, 0);
    for piece in covered {
        let part = piece.variable.read(func, access.block);
        let part = convert(func, at, part, whole_type);
        let part = with_bits(func, at, Opcode::Ishl, part, u64::from(piece.start - access.start) * 8);
        whole = before(func, at).ins().bor(whole, part);
    }
    convert(func, at, whole, access.ty)
}

fn write_pieces(func: &mut Function, access: &Access, covered: &mut [Piece]) {
    let (at, value) = (access.inst, func.dfg.inst_args(access.inst)[0]);
    if covered[0].is_exactly(access) {
        return covered[0].variable.write(access.block, value);
    }
    let whole = convert(func, at, value, access.ty.as_int());
    for piece in covered {
        let part = with_bits(func, at, Opcode::Ushr, whole, u64::from(piece.start - access.start) * 8);
        let part = convert(func, at, part, piece.variable.ty.as_int());
        let written = u64::MAX >> (64 - 8 * (piece.end.min(access.end()) - piece.start));
        let mut part = with_bits(func, at, Opcode::Band, part, written);
        if access.end() < piece.end {
            let old = piece.variable.read(func, access.block);
            let old = convert(func, at, old, piece.variable.ty.as_int());
            let kept = with_bits(func, at, Opcode::Band, old, !written);
            part = before(func, at).ins().bor(kept, part);
        }
        let part = convert(func, at, part, piece.variable.ty);
        piece.variable.write(access.block, part);
    }
}

fn with_bits(func: &mut Function, at: Inst, opcode: Opcode, value: Value, bits: u64) -> Value {
    let ty = func.dfg.value_type(value);
    let operand = before(func, at).ins().iconst(ty, (bits & mask(ty)) as i64);
    let mut cursor = before(func, at);
    let (inst, dfg) = cursor.ins().Binary(opcode, ty, value, operand);
    dfg.first_result(inst)
}

/// The low bytes of a scalar as another scalar type, padded with zeros.
fn convert(func: &mut Function, at: Inst, mut value: Value, ty: Type) -> Value {
    let from = func.dfg.value_type(value);
    let mut cursor = before(func, at);
    if from.is_float() {
        value = cursor.ins().bitcast(from.as_int(), MemFlagsData::new(), value);
    }
    if from.bytes() < ty.bytes() {
        value = cursor.ins().uextend(ty.as_int(), value);
    } else if from.bytes() > ty.bytes() {
        value = cursor.ins().ireduce(ty.as_int(), value);
    }
    if ty.is_float() { cursor.ins().bitcast(ty, MemFlagsData::new(), value) } else { value }
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, transform};

    fn accesses_left(last: &str) -> usize {
        let text = format!(
            "function %f(i64, i16) -> i64 {{
                ss0 = explicit_slot 16
            block0(v0: i64, v1: i16):
                v2 = stack_addr.i64 ss0
                store notrap v0, v2
                store notrap v0, v2+8
                brif v1, block1, block2
            block1:
                store notrap v1, v2+3
                v3 = ireduce.i8 v1
                store notrap v3, v2+8
                jump block2
            block2:
                v4 = load.i64 notrap v2+2
                {last}
                return v4
            }}"
        );
        let inputs: [&[u64]; 2] = [&[0x1122_3344_5566_7788, 0], &[0x1122_3344_5566_7788, 0xabcd]];
        let func = transform(&text, &inputs, |func, cfg| _ = super::run(func, cfg));
        count(&func, Opcode::Load) + count(&func, Opcode::Store)
    }

    #[test]
    fn overlapping_accesses_become_values() {
        assert_eq!(accesses_left(""), 0);
    }

    #[test]
    fn a_slot_stays_if_it_escapes_or_is_volatile() {
        assert_eq!(accesses_left("store notrap v2, v0"), 6);
        assert_eq!(accesses_left("store v0, v2"), 6);
    }
}
