//! Finds words assembled byte by byte, and makes them one load, one byte swap, or both.
//!
//! ```text
//! x = p[0] << 8 | p[1]   =>   x = bswap(load.i16 p)
//! ```

use cranelift_codegen::ir::{Function, Inst, InstBuilder, InstructionData, Opcode, Type, Value, types};

use crate::ir::cfg::Cfg;
use crate::ir::instruction::{before, constant, definition, is_word, replace_instruction};
use crate::opt::analysis::effects::{Effect, effect};

/// Where each byte comes from, lowest first: a value and a byte of it, or `None` for zero.
type Bytes = [Option<(Value, u8)>; 8];

/// Enough for eight bytes, each loaded, extended, masked, shifted and combined.
const MAX_STEPS: u32 = 48;

/// Says whether it changed anything. Keeps `cfg` valid, and leaves aliases.
pub fn run(func: &mut Function, cfg: &Cfg) -> bool {
    let mut changed = false;
    for &block in cfg.order() {
        let mut previous = func.layout.last_inst(block);
        while let Some(inst) = previous {
            previous = func.layout.prev_inst(inst);
            if func.dfg.insts[inst].opcode() == Opcode::Bor
                && let Some(value) = recognize(func, inst)
            {
                replace_instruction(func, inst, value);
                changed = true;
            }
        }
    }
    changed
}

fn trace(func: &Function, value: Value, steps: &mut u32) -> Option<Bytes> {
    let ty = Some(func.dfg.value_type(value)).filter(|&ty| is_word(ty))?;
    let size = ty.bytes() as usize;
    *steps = steps.checked_sub(1)?;
    let opaque = || std::array::from_fn(|index| Some((value, index as u8)));
    let mut bytes: Bytes = match definition(func, value) {
        Some(InstructionData::Unary { opcode: Opcode::Uextend | Opcode::Ireduce, arg }) => trace(func, arg, steps)?,
        Some(InstructionData::Binary { opcode, args: [a, b] }) => match (opcode, constant(func, b)) {
            (Opcode::Bor, None) => {
                let (a, b) = (trace(func, a, steps)?, trace(func, b, steps)?);
                let are_disjoint = a.iter().zip(&b).all(|(a, b)| a.is_none() || b.is_none());
                are_disjoint.then(|| std::array::from_fn(|index| a[index].or(b[index])))?
            }
            (Opcode::Band, Some(bits)) if bits.to_le_bytes().iter().all(|&byte| byte == 0 || byte == 0xff) => {
                let a = trace(func, a, steps)?;
                std::array::from_fn(|index| a[index].filter(|_| bits.to_le_bytes()[index] != 0))
            }
            (Opcode::Ishl | Opcode::Ushr | Opcode::Rotl, Some(count)) if count % 8 == 0 && count < ty.bits().into() => {
                let (a, count) = (trace(func, a, steps)?, count as usize / 8);
                std::array::from_fn(|index| match opcode {
                    Opcode::Ishl => a[index.checked_sub(count)?],
                    Opcode::Ushr => *a.get(index + count)?,
                    _ => a[(index + size - count) % size],
                })
            }
            _ => opaque(),
        },
        _ => opaque(),
    };
    bytes[size..].fill(None);
    Some(bytes)
}

fn recognize(func: &mut Function, inst: Inst) -> Option<Value> {
    let result = func.dfg.first_result(inst);
    let bytes = trace(func, result, &mut { MAX_STEPS })?;
    let size = bytes.iter().rposition(Option::is_some)? + 1;
    let sources: smallvec::SmallVec<[(Value, u8); 8]> = bytes[..size].iter().copied().collect::<Option<_>>()?;
    let ty = Type::int_with_byte_size(size as u16).filter(|&ty| ty != types::I8)?;
    let (first, is_reversed) =
        (sources[0].0, (0..size).all(|index| sources[index] == (sources[0].0, (size - 1 - index) as u8)));
    let (word, needs_swap) = match func.dfg.value_type(first) {
        from if is_reversed && from == ty => (first, true),
        _ if is_reversed => (before(func, inst).ins().ireduce(ty, first), true),
        _ => load_at_once(func, &sources, ty)?,
    };
    let wanted = func.dfg.value_type(result);
    let mut cursor = before(func, inst);
    let word = if needs_swap { cursor.ins().bswap(word) } else { word };
    Some(if wanted == ty { word } else { cursor.ins().uextend(wanted, word) })
}

/// One load for bytes that come from adjacent memory, and whether it has them in reverse.
fn load_at_once(func: &mut Function, sources: &[(Value, u8)], ty: Type) -> Option<(Value, bool)> {
    let place = |&(value, index): &(Value, u8)| {
        let load = func.dfg.value_def(value).inst().filter(|&load| effect(func, load) == Effect::Reads)?;
        let InstructionData::Load { arg, offset, flags, .. } = func.dfg.insts[load] else { return None };
        Some((load, (func.layout.inst_block(load), arg, flags), i64::from(offset) + i64::from(index)))
    };
    let places: Vec<_> = sources.iter().map(place).collect::<Option<_>>()?;
    let (_, shared @ (_, base, flags), start) = places[0];
    let steps_by = |step: i64| {
        places.iter().zip(0i64..).all(|(&(_, other, at), index)| other == shared && at == start + step * index)
    };
    let is_reversed = [false, true].into_iter().find(|&reversed| steps_by(if reversed { -1 } else { 1 }))?;

    let loads = || places.iter().map(|&(load, ..)| load);
    let order = |a: &Inst, b: &Inst| func.layout.pp_cmp(*a, *b);
    let (first, last) = (loads().min_by(order)?, loads().max_by(order)?);
    let between = std::iter::successors(Some(first), |&inst| func.layout.next_inst(inst)).take(4 * MAX_STEPS as usize);
    between
        .take_while(|&inst| !matches!(effect(func, inst), Effect::Writes | Effect::Ordered))
        .find(|&inst| inst == last)?;

    let (flags, lowest) = (func.dfg.mem_flags[flags], places.iter().map(|&(.., at)| at).min()?);
    Some((before(func, last).ins().load(ty, flags, base, i32::try_from(lowest).ok()?), is_reversed))
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, simplify, transform};

    fn loads_and_swaps(offsets: [u32; 2], between: &str) -> [usize; 2] {
        let [high, low] = offsets;
        let text = format!(
            "function %f(i64) -> i32 {{
            block0(v0: i64):
                v1 = load.i8 notrap v0+{high}
                {between}
                v2 = load.i8 notrap v0+{low}
                v3 = uextend.i32 v1
                v4 = uextend.i32 v2
                v5 = iconst.i32 8
                v6 = ishl v3, v5
                v7 = bor v6, v4
                return v7
            }}"
        );
        let func = transform(&text, &[&[0x40]], |func, cfg| {
            super::run(func, cfg);
            simplify(func);
        });
        [count(&func, Opcode::Load), count(&func, Opcode::Bswap)]
    }

    #[test]
    fn adjacent_bytes_are_loaded_together_unless_a_store_comes_between() {
        assert_eq!(loads_and_swaps([1, 0], ""), [1, 0]);
        assert_eq!(loads_and_swaps([0, 1], ""), [1, 1]);
        assert_eq!(loads_and_swaps([0, 2], ""), [2, 0]);
        assert_eq!(loads_and_swaps([0, 1], "v9 = load.i64 notrap v0+8\nstore notrap v0, v9"), [3, 0]);
    }
}
