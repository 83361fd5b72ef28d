//! What Cranelift's instruction selection folds into an instruction, and how to stop it.

use cranelift_codegen::ir::{
    AbiParam, Function, Inst, InstBuilder, InstructionData, MemFlagsData, Opcode, Signature, Value,
};
use cranelift_codegen::isa::CallConv;

use crate::ir::instruction::{before, constant, is_leaf, sign_extend};
use crate::ir::{Name, StandIn};

/// The instruction that makes `value` from no operands, if there is one.
pub fn leaf(func: &Function, value: Value) -> Option<Inst> {
    func.dfg.value_def(value).inst().filter(|&inst| is_leaf(func.dfg.insts[inst].opcode()))
}

pub fn is_small_integer(func: &Function, value: Value) -> bool {
    constant(func, value).is_some_and(|bits| i32::try_from(sign_extend(bits, func.dfg.value_type(value))).is_ok())
}

/// Whether the operand becomes part of the machine instruction.
pub fn is_encoded(func: &Function, inst: Inst, position: usize, value: Value) -> bool {
    use Opcode::*;
    match (func.dfg.insts[inst], position) {
        (InstructionData::Load { .. }, 0) | (InstructionData::Store { .. }, 1) => {
            leaf(func, value).is_some_and(|source| func.dfg.insts[source].opcode() == StackAddr)
        }
        (InstructionData::Store { .. }, 0) => is_small_integer(func, value),
        // A wider constant becomes an operand in memory.
        (data, 1) if matches!(data.opcode(), Band | Bor | Bxor) => constant(func, value).is_some(),
        (data, 1) => {
            matches!(data.opcode(), Iadd | Isub | Imul | Icmp | Ishl | Ushr | Sshr | Rotl | Rotr)
                && is_small_integer(func, value)
        }
        _ => false,
    }
}

/// Makes the result of `source` again, just before `position`.
pub fn copy(func: &mut Function, source: Inst, position: Inst) -> Value {
    let inst = func.dfg.clone_inst(source);
    func.layout.insert_inst(inst, position);
    if !func.srclocs.is_empty() {
        func.srclocs[inst] = func.srclocs[position];
    }
    func.dfg.first_result(inst)
}

/// A `bitcast` to the same type costs nothing, and instruction selection does not look through it.
pub fn hide(func: &mut Function, value: Value, position: Inst) -> Value {
    let ty = func.dfg.value_type(value);
    before(func, position).ins().bitcast(ty, MemFlagsData::new(), value)
}

/// Adds, before `position`, a call that changes no register and that finishing will find.
pub fn mark(func: &mut Function, stand_in: StandIn, operands: &[Value], position: Inst) {
    let mut signature = Signature::new(CallConv::PreserveAll);
    signature.params.extend(operands.iter().map(|&value| AbiParam::new(func.dfg.value_type(value))));
    let signature = func.import_signature(signature);
    let callee = Name::StandIn(stand_in).import(func, signature);
    before(func, position).ins().call(callee, operands);
}
