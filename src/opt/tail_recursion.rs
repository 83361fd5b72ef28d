//! Turns a function's calls to itself, when it returns their results at once, into a loop.

use cranelift_codegen::ir::{ArgumentPurpose, Block, Function, Inst, Opcode};

use super::analysis::flow::{Edge, Values};
use super::analysis::globals::direct_callee;
use super::instruction::{append_jump, block_call, entry_block, instructions, terminator};
use super::machine::moving_frame::opening_call;
use crate::sema::program::GlobalId;

/// Says whether it changed anything.
pub fn run(func: &mut Function, id: GlobalId) -> bool {
    let calls: Vec<(Block, Inst)> =
        func.layout.blocks().filter_map(|block| Some((block, tail_call(func, id, block)?))).collect();
    // The callee could be given the address of a local, and needs its own.
    let uses_frame = |inst| {
        use Opcode::*;
        matches!(func.dfg.insts[inst].opcode(), StackAddr | GetFramePointer | GetStackPointer | GetReturnAddress)
    };
    let is_plain = func.signature.params.iter().all(|parameter| parameter.purpose == ArgumentPurpose::Normal);
    if calls.is_empty() || !is_plain || instructions(func).any(uses_frame) || opening_call(func).is_some() {
        return false;
    }
    let (start, entry) = (entry_block(func), func.dfg.make_block());
    func.layout.insert_block(entry, start);
    let types: Vec<_> = func.dfg.block_param_types(start).collect();
    let parameters: Values = types.into_iter().map(|ty| func.dfg.append_block_param(entry, ty)).collect();
    let destination = block_call(func, start, &parameters);
    append_jump(func, entry, destination);
    for (block, call) in calls {
        let arguments = Values::from_slice(func.dfg.inst_args(call));
        let (destination, last) = (block_call(func, start, &arguments), terminator(func, block));
        func.layout.remove_inst(last);
        func.layout.remove_inst(call);
        append_jump(func, block, destination);
    }
    true
}

fn tail_call(func: &Function, id: GlobalId, block: Block) -> Option<Inst> {
    let last = terminator(func, block);
    let call = func.layout.prev_inst(last).filter(|&call| direct_callee(func, call) == Some(id))?;
    let returned: Values = match func.dfg.insts[last].opcode() {
        Opcode::Return => Values::from_slice(func.dfg.inst_args(last)),
        Opcode::Jump => {
            let jump = Edge { from: block, branch: last, slot: 0 };
            let exit = jump.target(func);
            let only = func.layout.first_inst(exit).filter(|&inst| func.dfg.insts[inst].opcode() == Opcode::Return)?;
            let position = |value| func.dfg.block_params(exit).iter().position(|&parameter| parameter == value);
            func.dfg
                .inst_args(only)
                .iter()
                .map(|&value| Some(jump.argument(func, position(value)?)))
                .collect::<Option<_>>()?
        }
        _ => return None,
    };
    let has_own_signature = func.dfg.signatures[func.dfg.call_signature(call)?] == func.signature;
    (has_own_signature && returned[..] == *func.dfg.inst_results(call)).then_some(call)
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, execute, transform};
    use crate::sema::program::GlobalId;

    #[test]
    fn euclid_becomes_a_loop() {
        let text = "function %gcd(i32, i32) -> i32 {
                fn0 = u0:0(i32, i32) -> i32
            block0(v0: i32, v1: i32):
                brif v1, block1, block2(v0)
            block1:
                v2 = urem v0, v1
                v3 = call fn0(v1, v2)
                jump block2(v3)
            block2(v4: i32):
                return v4
            }";
        let func = transform(text, &[], |func, _| assert!(super::run(func, GlobalId::from_u32(0))));
        assert_eq!((count(&func, Opcode::Call), execute(&func, &[84, 36])), (0, vec![12]));
    }
}
