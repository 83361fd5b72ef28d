//! A counter that starts at zero or above, and rises without wrapping, is never negative. Dividing it is then simpler.
//!
//! ```text
//! for (i = 0; i < n; i++)      =>   for (i = 0; i < n; i++)
//!     f(i / 32, i % 32);                f(i >> 5, i & 31);
//! ```

use cranelift_codegen::ir::{Function, InstructionData, Opcode, Value, ValueDef};

use crate::ir::cfg::Cfg;
use crate::ir::instruction::{constant, is_word, replace_instruction, zero};
use crate::opt::analysis::bits::is_non_negative;
use crate::opt::analysis::counters::BoundedCounter;

/// Division by a constant has already become shifts, one of which spreads the sign. Says whether it changed anything.
pub fn run(func: &mut Function, cfg: &Cfg) -> bool {
    let is_sign = |&inst: &_| match func.dfg.insts[inst] {
        InstructionData::Binary { opcode: Opcode::Sshr, args: [value, count] } => {
            let ty = func.dfg.value_type(value);
            is_word(ty) && constant(func, count) == Some((ty.bits() - 1).into()) && rises_from_zero(func, cfg, value)
        }
        _ => false,
    };
    let signs: Vec<_> = cfg.order().iter().flat_map(|&block| func.layout.block_insts(block)).filter(is_sign).collect();
    for &inst in &signs {
        let zero = zero(func, func.dfg.ctrl_typevar(inst));
        replace_instruction(func, inst, zero);
    }
    !signs.is_empty()
}

fn rises_from_zero(func: &Function, cfg: &Cfg, value: Value) -> bool {
    let ValueDef::Param(_, position) = func.dfg.value_def(value) else { return false };
    BoundedCounter::new(func, cfg, value, true)
        .is_some_and(|counter| counter.step > 0 && is_non_negative(func, counter.entry.argument(func, position)))
}
