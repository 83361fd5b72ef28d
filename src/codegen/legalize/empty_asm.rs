//! Takes away the barrier that an empty `asm` is, once the optimiser is done.
//!
//! ```text
//! v2 = call Opaque(v1)   =>   call Use(v1); v2 is v1
//! ```
//!
//! `Use` changes no register and leaves no code. It has the operand computed here, even if nothing else wants it.

use cranelift_codegen::ir::Function;

use crate::codegen::selection::mark;
use crate::ir::instruction::instructions;
use crate::ir::{Name, StandIn};

/// Says whether there were any.
pub fn run(func: &mut Function) -> bool {
    let is_opaque = |&inst: &_| Name::of_callee(func, inst) == Some(Name::StandIn(StandIn::Opaque));
    let calls = Vec::from_iter(instructions(func).filter(is_opaque));
    for &call in &calls {
        let (operand, result) = (func.dfg.inst_args(call)[0], func.dfg.first_result(call));
        mark(func, StandIn::Use, &[operand], call);
        func.layout.remove_inst(call);
        func.dfg.clear_results(call);
        func.dfg.change_to_alias(result, operand);
    }
    !calls.is_empty()
}
