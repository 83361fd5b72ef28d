//! Strength reduction: an address that is a multiple of a loop's counter becomes a counter itself.
//!
//! ```text
//! for (i = 0; i < n; i++)   =>   for (i = 0, p = a; i < n; i++, p += width)
//!     sum += a[i * width];           sum += *p;
//! ```
//!
//! Both ways of computing it wrap alike, so nothing is assumed of overflow.

use cranelift_codegen::ir::{Function, InstBuilder, InstructionData, Opcode, Value, ValueDef, types};

use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{before, constant, defining_block, definition, replace_instruction, with_constant};
use crate::opt::analysis::effects::is_real_call;
use crate::opt::analysis::loops::{LoopId, Loops, entries, latches};
use crate::opt::scalar::fold::evaluate;

/// Each holds a register throughout the loop, and so may its step.
const MAX_POINTERS: usize = 3;
/// How many operations may lie between the counter and the address.
const DEPTH: u32 = 5;

/// Expects preheaders. Says whether it changed anything, leaving unused instructions.
pub fn run(func: &mut Function, cfg: &Cfg, loops: &Loops) -> bool {
    let mut changed = false;
    for (id, body) in loops.all.iter().filter(|(_, body)| body.innermost && cfg.predecessors(body.header).len() == 2) {
        let Some((entry, latch)) = entries(cfg, body.header).zip(latches(cfg, body.header)).next() else { continue };
        let walk = Walk { loops, id, entry, latch };
        let insts = || body.blocks.iter().flat_map(|&block| func.layout.block_insts(block));
        if insts().any(|inst| is_real_call(func, inst)) {
            continue;
        }
        let certain = body.blocks.iter().filter(|&&block| cfg.dominates(block, latch.from));
        let mut addresses: Vec<Value> = (certain.flat_map(|&block| func.layout.block_insts(block)))
            .filter_map(|inst| match func.dfg.insts[inst] {
                InstructionData::Load { arg: address, .. } | InstructionData::Store { args: [_, address], .. } => {
                    Some(func.dfg.resolve_aliases(address))
                }
                _ => None,
            })
            .filter(|&address| walk.change(func, address, DEPTH) == Some(Change::Multiplied))
            .collect();
        addresses.sort_unstable();
        addresses.dedup();
        if (1..=MAX_POINTERS).contains(&addresses.len()) {
            let plans: Vec<_> = addresses
                .into_iter()
                .map(|address| (address, walk.first(func, address), walk.step(func, address)))
                .collect();
            for (address, first, step) in plans {
                let pointer = func.dfg.append_block_param(body.header, types::I64);
                let next = before(func, latch.branch).ins().iadd(pointer, step);
                entry.push_argument(func, first);
                latch.push_argument(func, next);
                replace_instruction(func, func.dfg.value_def(address).unwrap_inst(), pointer);
            }
            changed = true;
        }
    }
    changed
}

/// How a value changes from one iteration to the next.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    None,
    /// By a fixed amount, in a way that an addressing mode can follow.
    Scaled,
    /// By a fixed amount, at the cost of a multiplication.
    Multiplied,
}

struct Walk<'a> {
    loops: &'a Loops,
    id: LoopId,
    entry: Edge,
    latch: Edge,
}

impl Walk<'_> {
    fn is_outside(&self, func: &Function, value: Value) -> bool {
        !self.loops.contains(self.id, defining_block(func, value))
    }

    /// For a counter, its first value and its step.
    fn counter(&self, func: &Function, value: Value) -> Option<(Value, u64)> {
        let ValueDef::Param(block, position) = func.dfg.value_def(value) else { return None };
        (block == self.loops.all[self.id].header).then_some(())?;
        let (from, step) = with_constant(func, self.latch.argument(func, position), Opcode::Iadd)?;
        (from == value).then(|| (self.entry.argument(func, position), step))
    }

    fn change(&self, func: &Function, value: Value, depth: u32) -> Option<Change> {
        if self.is_outside(func, value) {
            return Some(Change::None);
        }
        let Some(InstructionData::Binary { opcode, args: [a, b] }) = definition(func, value) else {
            return self.counter(func, value).map(|_| Change::Scaled);
        };
        let depth = depth.checked_sub(1)?;
        let (left, right) = (self.change(func, a, depth)?, self.change(func, b, depth)?);
        // Invariant code that has stayed in the loop was not worth a register.
        (left.max(right) != Change::None).then_some(())?;
        match opcode {
            Opcode::Iadd | Opcode::Isub => Some(left.max(right)),
            Opcode::Imul if left.min(right) == Change::None => Some(Change::Multiplied),
            Opcode::Ishl if right == Change::None => {
                Some(if constant(func, b)? > 3 { Change::Multiplied } else { left })
            }
            _ => None,
        }
    }

    /// Computes before the loop what `value` is in the first iteration.
    fn first(&self, func: &mut Function, value: Value) -> Value {
        if self.is_outside(func, value) {
            return value;
        }
        if let Some((first, _)) = self.counter(func, value) {
            return first;
        }
        let Some(InstructionData::Binary { opcode, args }) = definition(func, value) else {
            unreachable!("`change` admits no other")
        };
        let [a, b] = args.map(|operand| self.first(func, operand));
        self.compute(func, opcode, a, b)
    }

    /// Computes before the loop what each iteration adds to `value`.
    fn step(&self, func: &mut Function, value: Value) -> Value {
        let known = if self.is_outside(func, value) { Some(0) } else { self.counter(func, value).map(|it| it.1) };
        if let Some(step) = known {
            return before(func, self.entry.branch).ins().iconst(types::I64, step as i64);
        }
        let Some(InstructionData::Binary { opcode, args }) = definition(func, value) else {
            unreachable!("`change` admits no other")
        };
        let is_sum = matches!(opcode, Opcode::Iadd | Opcode::Isub);
        let [a, b] = args.map(|operand| match is_sum || !self.is_outside(func, operand) {
            true => self.step(func, operand),
            false => operand,
        });
        self.compute(func, opcode, a, b)
    }

    fn compute(&self, func: &mut Function, opcode: Opcode, a: Value, b: Value) -> Value {
        let known = match (opcode, constant(func, a), constant(func, b)) {
            (_, Some(a), Some(b)) => evaluate::binary(opcode, a, b, types::I64),
            (Opcode::Iadd, Some(0), _) | (Opcode::Imul, Some(1), _) => return b,
            (Opcode::Iadd | Opcode::Isub, _, Some(0)) | (Opcode::Imul, _, Some(1)) => return a,
            (Opcode::Imul, Some(0), _) | (Opcode::Imul, _, Some(0)) => Some(0),
            _ => None,
        };
        let mut cursor = before(func, self.entry.branch);
        match known {
            Some(bits) => cursor.ins().iconst(types::I64, bits as i64),
            None => {
                let (inst, dfg) = cursor.ins().Binary(opcode, types::I64, a, b);
                dfg.first_result(inst)
            }
        }
    }
}
