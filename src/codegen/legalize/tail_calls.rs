//! Gives a `musttail` call its true callee, and the mark that has finishing make it a jump.
//!
//! ```text
//! v2 = call TailCall(v1, f)        v2 = call f(v1)
//! return v2                   =>   call SiblingCall()
//!                                  return v2
//! ```
//!
//! Until now the callee was only an argument, so that the optimiser could neither inline nor drop the call.

use cranelift_codegen::ir::{ArgumentPurpose, Function, Inst, InstBuilder, Signature, Value};

use crate::codegen::selection::mark;
use crate::ir::instruction::{before, instructions, terminator};
use crate::ir::{Name, StandIn};
use crate::opt::analysis::globals::address_of;
use crate::target::abi::WORD;
use crate::target::machine::Machine;

/// The arguments of a call that must be a jump take more stack than those of its function.
pub struct TooManyArguments;

pub fn run(func: &mut Function, machine: &Machine) -> Result<(), TooManyArguments> {
    let is_tail_call = |&inst: &_| Name::of_callee(func, inst) == Some(Name::StandIn(StandIn::TailCall));
    for stand_in in Vec::from_iter(instructions(func).filter(is_tail_call)) {
        let mut arguments = func.dfg.inst_args(stand_in).to_vec();
        let mut signature = func.dfg.signatures[func.dfg.call_signature(stand_in).expect("it is a call")].clone();
        let (callee, _) = (arguments.pop().expect("the callee comes last"), signature.params.pop());
        let stack_words = stack_words(&signature, machine);
        if stack_words > self::stack_words(&func.signature, machine) {
            return Err(TooManyArguments);
        }
        let signature = func.import_signature(signature);
        let call = match address_of(func, callee) {
            Some((id, 0)) => {
                let callee = Name::Global(id).import(func, signature);
                before(func, stand_in).ins().call(callee, &arguments)
            }
            _ => before(func, stand_in).ins().call_indirect(signature, callee, &arguments),
        };
        return_at_once(func, call, stack_words);
    }
    Ok(())
}

/// How many words of the stack the arguments take. Lowering passes only integers and blocks there.
pub fn stack_words(signature: &Signature, machine: &Machine) -> u32 {
    let (mut integers, mut words) = (0, 0);
    for parameter in &signature.params {
        match parameter.purpose {
            ArgumentPurpose::StructArgument(bytes) => words += bytes / WORD as u32,
            _ => integers += usize::from(parameter.value_type.is_int()),
        }
    }
    words + integers.saturating_sub(machine.integer_arguments) as u32
}

/// Replaces what follows `call` in its block with the mark and a return.
pub fn return_at_once(func: &mut Function, call: Inst, stack_words: u32) {
    let end = terminator(func, func.layout.inst_block(call).expect("it is in the layout"));
    while let Some(inst) = func.layout.next_inst(call).filter(|&inst| inst != end) {
        func.layout.remove_inst(inst);
    }
    let results: Vec<Value> = func.dfg.inst_results(call)[..func.signature.returns.len()].to_vec();
    mark(func, StandIn::SiblingCall { stack_words }, &[], end);
    func.replace(end).return_(&results);
}
