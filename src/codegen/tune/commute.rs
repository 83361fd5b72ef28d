//! Puts first the operand that dies, since a two-address instruction overwrites that one.
//!
//! ```text
//! v3 = fmul v1, v2   =>   v3 = fmul v2, v1
//! v4 = fadd v3, v1        v4 = fadd v3, v1
//! ```

use cranelift_codegen::ir::{Function, InstructionData, Opcode, Value, ValueDef};
use cranelift_entity::SecondaryMap;

use crate::ir::cfg::Cfg;
use crate::ir::instruction::{for_each_operand, is_leaf};

pub fn run(func: &mut Function, cfg: &Cfg) {
    // Later blocks come first, so a value that has been seen is still needed.
    let mut is_needed = SecondaryMap::<Value, bool>::with_capacity(func.dfg.num_values());
    for &block in cfg.order().iter().rev() {
        let mut previous = func.layout.last_inst(block);
        while let Some(inst) = previous {
            previous = func.layout.prev_inst(inst);
            if let InstructionData::Binary { opcode, args: [a, b] } = func.dfg.insts[inst]
                && matches!(
                    opcode,
                    Opcode::Fadd | Opcode::Fmul | Opcode::Imul | Opcode::Band | Opcode::Bor | Opcode::Bxor
                )
                && !func.dfg.value_type(a).is_vector()
                && !is_needed[b]
                && let ValueDef::Result(source, _) = func.dfg.value_def(b)
                && func.layout.inst_block(source) == Some(block)
            {
                // Cranelift takes a constant or a load into the instruction, if it comes second.
                let maker = func.dfg.insts[source].opcode();
                let is_from_afar =
                    func.dfg.value_def(a).inst().is_some_and(|it| func.layout.inst_block(it) != Some(block));
                if (is_needed[a] || is_from_afar) && !is_leaf(maker) && !maker.can_load() {
                    func.dfg.insts[inst] = InstructionData::Binary { opcode, args: [b, a] };
                }
            }
            for_each_operand(func, inst, |value| is_needed[value] = true);
        }
    }
}
