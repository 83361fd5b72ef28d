//! Makes a load's slot address, and the constant beside a loaded operand, on the spot.
//!
//! ```text
//! v1 = stack_addr ss0           v1 = stack_addr ss0
//! call grow_frame()        =>   call grow_frame()
//! v2 = load v1                  v3 = stack_addr ss0
//!                               v2 = load v3
//! ```
//!
//! When Cranelift fuses a load into its user, it wants both in a register after all. Each would hold its register for
//! the whole function, and a slot's address would outlive a move of the frame.

use cranelift_codegen::ir::{Function, InstructionData, Opcode};

use crate::codegen::selection::{copy, is_encoded, leaf};
use crate::ir::cfg::Cfg;
use crate::ir::instruction::definition;

pub fn run(func: &mut Function, cfg: &Cfg) {
    for &block in cfg.order() {
        let mut next = func.layout.first_inst(block);
        while let Some(inst) = next {
            next = func.layout.next_inst(inst);
            let is_loaded = |value| matches!(definition(func, value), Some(InstructionData::Load { .. }));
            let position = match func.dfg.insts[inst] {
                InstructionData::Load { opcode: Opcode::Load, .. } => 0,
                InstructionData::Binary { args: [left, _], .. } if is_loaded(left) => 1,
                _ => continue,
            };
            let value = func.dfg.inst_args(inst)[position];
            if let Some(source) = leaf(func, value).filter(|_| is_encoded(func, inst, position, value)) {
                func.dfg.inst_args_mut(inst)[position] = copy(func, source, inst);
            }
        }
    }
}
