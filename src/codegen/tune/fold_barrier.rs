//! Stops Cranelift from computing a value again far from its definition.
//!
//! ```text
//! v2 = iadd v0, v1        v2 = iadd v0, v1; v4 = bitcast v2
//! call f()           =>   call f()
//! v3 = load v2            v3 = load v4
//! ```
//!
//! Instruction selection folds a sum into every address that uses it, wherever that is. Across
//! blocks and calls this keeps two operands alive for one value, and undoes hoisting. A `bitcast`
//! to the same type hides the sum and costs nothing. Comparisons, truncations and scalings are better
//! repeated, and are, so that afterwards the CLIF shows what is really live.

use cranelift_codegen::ir::{Function, Inst, Opcode, Value};
use cranelift_entity::SecondaryMap;

use crate::codegen::selection::hide;
use crate::ir::cfg::Cfg;
use crate::ir::instruction::{for_each_operand, is_word, map_operands, with_constant};
use crate::opt::analysis::effects::clobbers_registers;
use crate::target::machine::Machine;

#[derive(Default)]
struct Barriers {
    /// For each value that Cranelift may fold, the run of instructions without a call that defines it.
    runs: SecondaryMap<Value, u32>,
    hidden: SecondaryMap<Value, Option<Value>>,
    run: u32,
    max_index_shift: u64,
}

/// Leaves some instructions unused.
pub fn run(func: &mut Function, cfg: &Cfg, machine: &Machine) {
    let mut barriers = Barriers { max_index_shift: machine.max_index_shift, ..Barriers::default() };
    for &block in cfg.order() {
        barriers.run += 1;
        let mut next = func.layout.first_inst(block);
        while let Some(inst) = next {
            next = func.layout.next_inst(inst);
            barriers.visit(func, inst);
        }
    }
}

impl Barriers {
    fn is_distant(&self, value: Value) -> bool {
        self.runs[value] != 0 && self.runs[value] != self.run
    }

    fn visit(&mut self, func: &mut Function, inst: Inst) {
        let mut has_distant = false;
        for_each_operand(func, inst, |value| has_distant |= self.is_distant(value));
        if has_distant {
            map_operands(
                func,
                inst,
                |func, value| if self.is_distant(value) { self.bring(func, value, inst) } else { value },
            );
        }
        match func.dfg.insts[inst].opcode() {
            Opcode::Iadd | Opcode::Ishl | Opcode::Band | Opcode::Icmp | Opcode::Fcmp | Opcode::Ireduce => {
                let result = func.dfg.first_result(inst);
                self.runs[result] = if is_word(func.dfg.value_type(result)) { self.run } else { 0 };
            }
            _ => self.run += u32::from(clobbers_registers(func, inst)),
        }
    }

    fn bring(&mut self, func: &mut Function, value: Value, user: Inst) -> Value {
        let source = func.dfg.value_def(value).unwrap_inst();
        let is_test = matches!(func.dfg.insts[user].opcode(), Opcode::Brif | Opcode::Select)
            && func.dfg.inst_args(user)[0] == value;
        let is_scale = func.dfg.insts[user].opcode() == Opcode::Iadd
            && with_constant(func, value, Opcode::Ishl).is_some_and(|(_, count)| count <= self.max_index_shift);
        match func.dfg.insts[source].opcode() {
            Opcode::Icmp | Opcode::Fcmp if !is_test => value,
            opcode if is_scale || matches!(opcode, Opcode::Icmp | Opcode::Fcmp | Opcode::Ireduce) => {
                let copy = func.dfg.clone_inst(source);
                func.layout.insert_inst(copy, user);
                self.visit(func, copy);
                func.dfg.first_result(copy)
            }
            _ => *self.hidden[value].get_or_insert_with(|| {
                let next = func.layout.next_inst(source).expect("a block ends in a terminator");
                hide(func, value, next)
            }),
        }
    }
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, target, transform};

    #[test]
    fn a_sum_is_hidden_from_another_block_and_a_test_is_repeated_there() {
        let text = "function %f(i64, i64) -> i64 {
            block0(v0: i64, v1: i64):
                v2 = iadd v0, v1
                v3 = icmp ult v0, v1
                jump block1
            block1:
                v4 = load.i64 notrap v2
                v5 = select v3, v4, v2
                return v5
            }";
        let func = transform(text, &[&[1, 2]], |func, cfg| super::run(func, cfg, target().machine()));
        assert_eq!([Opcode::Bitcast, Opcode::Icmp].map(|opcode| count(&func, opcode)), [1, 2]);
    }
}
