//! Turns each call that gives a [`CAUGHT`] exception into Cranelift's `try_call`.
//!
//! ```text
//! v2, v3 = call f(v1)          try_call f(v1), block3(ret0, 0), [default: block3(0, exn0)]
//! brif v3, ...            =>   block3(v2, v3): brif v3, ...
//! ```
//!
//! It is no pass, but the very last step, because nothing else here knows the edges that leave a call.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{
    BlockArg, BlockCall, ExceptionTableData, ExceptionTableItem, Function, Inst, InstBuilder, InstructionData, Opcode,
    Signature, types,
};

use crate::ir::CAUGHT;
use crate::ir::instruction::{instructions, zero};

fn catches(signature: &Signature) -> bool {
    signature.returns.last().is_some_and(|result| result.purpose == CAUGHT)
}

pub fn run(func: &mut Function) {
    let is_catching = |&inst: &Inst| func.dfg.call_signature(inst).is_some_and(|id| catches(&func.dfg.signatures[id]));
    let calls = Vec::from_iter(instructions(func).filter(is_catching));
    for signature in func.dfg.signatures.values_mut().filter(|signature| catches(signature)) {
        signature.returns.pop();
    }
    // Splitting a block takes time for what follows the split, so later calls go first.
    calls.into_iter().rev().for_each(|call| split(func, call));
}

fn split(func: &mut Function, call: Inst) {
    let home = func.layout.inst_block(call).expect("it is in the layout");
    let (rest, returned, pad) = (func.dfg.make_block(), func.dfg.make_block(), func.dfg.make_block());
    let next = func.layout.next_inst(call).expect("a call ends no block");
    func.layout.split_block(rest, next);
    func.layout.insert_block(returned, rest);
    func.layout.append_block(pad);
    func.layout.set_cold(pad);
    if func.layout.is_cold(home) {
        [returned, rest].into_iter().for_each(|block| func.layout.set_cold(block));
    }
    let results = func.dfg.inst_results(call).to_vec();
    func.dfg.clear_results(call);
    results.iter().for_each(|&result| func.dfg.attach_block_param(rest, result));
    let kinds = Vec::from_iter(results[..results.len() - 1].iter().map(|&result| func.dfg.value_type(result)));

    let location = func.srcloc(call);
    let mut arguments =
        Vec::from_iter(kinds.iter().map(|&ty| BlockArg::from(func.dfg.append_block_param(returned, ty))));
    let mut cursor = FuncCursor::new(func).with_srcloc(location).at_bottom(returned);
    arguments.push(cursor.ins().iconst(types::I64, 0).into());
    cursor.ins().jump(rest, &arguments);

    let mut arguments = Vec::from_iter(kinds.iter().map(|&ty| BlockArg::from(zero(func, ty))));
    arguments.push(func.dfg.append_block_param(pad, types::I64).into());
    FuncCursor::new(func).with_srcloc(location).at_bottom(pad).ins().jump(rest, &arguments);

    let dfg = &mut func.dfg;
    let signature = dfg.call_signature(call).expect("it is a call");
    let normal = BlockCall::new(returned, (0..kinds.len() as u32).map(BlockArg::TryCallRet), &mut dfg.value_lists);
    let handler = ExceptionTableItem::Default(BlockCall::new(pad, [BlockArg::TryCallExn(0)], &mut dfg.value_lists));
    let exception = dfg.exception_tables.push(ExceptionTableData::new(signature, normal, [handler]));
    dfg.insts[call] = match dfg.insts[call] {
        InstructionData::Call { args, func_ref, .. } => {
            InstructionData::TryCall { opcode: Opcode::TryCall, args, func_ref, exception }
        }
        InstructionData::CallIndirect { args, .. } => {
            InstructionData::TryCallIndirect { opcode: Opcode::TryCallIndirect, args, exception }
        }
        _ => unreachable!("it is a call"),
    };
}
