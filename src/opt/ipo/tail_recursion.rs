//! Turns a function's calls to itself into a loop, when it returns their results at once or only adds to or multiplies them.
//!
//! ```text
//! f(n) { return n ? n * f(n - 1) : 1; }   =>   f(n) { for (a = 1; n; n--) a *= n; return a; }
//! ```
//!
//! In the second case the loop carries an accumulator. It takes the place of each call's result, and joins every other result.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{ArgumentPurpose, Block, Function, Inst, InstBuilder, Opcode, Value};

use crate::ir::cfg::{Edge, Values};
use crate::ir::instruction::{
    append_jump, before, block_call, entry_block, instructions, is_word, replace_instruction, terminator,
};
use crate::opt::analysis::globals::{Globals, direct_callee};
use crate::opt::rules;
use crate::sema::program::GlobalId;

struct TailCall {
    block: Block,
    call: Inst,
    /// What the result goes through, if anything, and what comes of that.
    reduction: Option<(Opcode, Value)>,
}

/// Says whether it changed anything. Leaves aliases.
pub fn run(func: &mut Function, globals: Globals, id: GlobalId) -> bool {
    let mut calls: Vec<TailCall> =
        func.layout.blocks().filter_map(|block| tail_call(func, globals, id, block)).collect();
    // The callee could be given the address of a local, and needs its own.
    let uses_frame = |inst| {
        use Opcode::*;
        matches!(func.dfg.insts[inst].opcode(), StackAddr | GetFramePointer | GetStackPointer | GetReturnAddress)
    };
    let is_plain = func.signature.params.iter().all(|parameter| parameter.purpose == ArgumentPurpose::Normal);
    if calls.is_empty() || !is_plain || instructions(func).any(uses_frame) {
        return false;
    }
    let operation = calls.iter().find_map(|call| Some(call.reduction?.0));
    calls.retain(|call| call.reduction.is_none_or(|(opcode, _)| Some(opcode) == operation));

    let (start, entry) = (entry_block(func), func.dfg.make_block());
    func.layout.insert_block(entry, start);
    let types: Vec<_> = func.dfg.block_param_types(start).collect();
    let mut parameters: Values = types.into_iter().map(|ty| func.dfg.append_block_param(entry, ty)).collect();
    let accumulator = operation.map(|opcode| {
        let ty = func.signature.returns[0].value_type;
        parameters.push(FuncCursor::new(func).at_bottom(entry).ins().iconst(ty, i64::from(opcode == Opcode::Imul)));
        func.dfg.append_block_param(start, ty)
    });
    let destination = block_call(func, start, &parameters);
    append_jump(func, entry, destination);
    for TailCall { block, call, reduction } in calls {
        let mut arguments = Values::from_slice(func.dfg.inst_args(call));
        arguments.extend(reduction.map(|(_, reduced)| reduced).or(accumulator));
        let (destination, last) = (block_call(func, start, &arguments), terminator(func, block));
        func.layout.remove_inst(last);
        match accumulator {
            Some(accumulator) => replace_instruction(func, call, accumulator),
            None => func.layout.remove_inst(call),
        }
        append_jump(func, block, destination);
    }
    if let Some((opcode, accumulator)) = operation.zip(accumulator) {
        join_results(func, opcode, accumulator);
    }
    true
}

fn join_results(func: &mut Function, opcode: Opcode, accumulator: Value) {
    let returns: Vec<Inst> =
        instructions(func).filter(|&inst| func.dfg.insts[inst].opcode() == Opcode::Return).collect();
    for inst in returns {
        let (result, ty) = (func.dfg.inst_args(inst)[0], func.dfg.value_type(accumulator));
        let (joined, _) = before(func, inst).ins().Binary(opcode, ty, accumulator, result);
        func.dfg.inst_args_mut(inst)[0] = func.dfg.first_result(joined);
    }
}

fn tail_call(func: &Function, globals: Globals, id: GlobalId, block: Block) -> Option<TailCall> {
    let last = terminator(func, block);
    let earlier = || func.layout.block_insts(block).rev().skip(1);
    // What follows the call will run before it.
    let call = earlier()
        .find(|&inst| !rules::may_speculate(func, globals, inst))
        .filter(|&call| direct_callee(func, call) == Some(id))?;
    let (mut results, mut operation) = (Values::from_slice(func.dfg.inst_results(call)), None);
    let mut derived = results.clone();
    for inst in std::iter::successors(func.layout.next_inst(call), |&inst| func.layout.next_inst(inst))
        .filter(|&inst| inst != last)
    {
        let mut used = func.dfg.inst_args(inst).iter().filter(|operand| derived.contains(operand));
        let Some(&operand) = used.next() else { continue };
        let opcode = func.dfg.insts[inst].opcode();
        let is_next_link = results[..] == [operand] && used.next().is_none() && is_word(func.dfg.value_type(operand));
        (is_next_link && matches!(opcode, Opcode::Iadd | Opcode::Imul) && *operation.get_or_insert(opcode) == opcode)
            .then_some(())?;
        results[0] = func.dfg.first_result(inst);
        derived.push(results[0]);
    }
    let has_own_signature = func.dfg.signatures[func.dfg.call_signature(call)?] == func.signature;
    (has_own_signature && returned(func, block)? == results).then(|| TailCall {
        block,
        call,
        reduction: operation.map(|opcode| (opcode, results[0])),
    })
}

/// What the function returns, if it does nothing more after `block`.
fn returned(func: &Function, block: Block) -> Option<Values> {
    let last = terminator(func, block);
    match func.dfg.insts[last].opcode() {
        Opcode::Return => Some(Values::from_slice(func.dfg.inst_args(last))),
        Opcode::Jump => {
            let jump = Edge { from: block, branch: last, slot: 0 };
            let exit = jump.target(func);
            let only = func.layout.first_inst(exit).filter(|&inst| func.dfg.insts[inst].opcode() == Opcode::Return)?;
            let position = |value| func.dfg.block_params(exit).iter().position(|&parameter| parameter == value);
            func.dfg.inst_args(only).iter().map(|&value| Some(jump.argument(func, position(value)?))).collect()
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, execute, globals, transform};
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
        let func = transform(text, &[], |func, _| assert!(super::run(func, globals(), GlobalId::from_u32(0))));
        assert_eq!((count(&func, Opcode::Call), execute(&func, &[84, 36])), (0, vec![12]));
    }

    #[test]
    fn a_result_that_is_only_multiplied_becomes_an_accumulator() {
        let with = |last: &str| {
            let text = format!(
                "function %f(i32) -> i32 {{
                    fn0 = u0:0(i32) -> i32
                block0(v0: i32):
                    v1 = iconst.i32 2
                    v2 = iconst.i32 -1
                    brif v0, block1, block2(v1)
                block1:
                    v3 = iadd v0, v2
                    v4 = call fn0(v3)
                    v5 = imul v0, v4
                    v6 = {last}
                    jump block2(v6)
                block2(v7: i32):
                    return v7
                }}"
            );
            transform(&text, &[], |func, _| _ = super::run(func, globals(), GlobalId::from_u32(0)))
        };
        assert_eq!(execute(&with("imul v5, v1"), &[4]), [2 * 24 * 16]);
        for last in ["iadd v5, v1", "imul v5, v4", "imul v5, v5"] {
            assert_eq!(count(&with(last), Opcode::Call), 1, "{last}");
        }
    }
}
