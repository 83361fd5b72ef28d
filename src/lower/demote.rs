//! Moves SSA values into stack slots, where control can reach a use in a way that the graph does not show truly.
//!
//! ```text
//! v1 = fmul v0, v0          v1 = fmul v0, v0
//! call setjmp(v9)      =>   store v1, ss0
//! v2 = fadd v1, v0          call setjmp(v9)
//!                           v3 = load ss0
//!                           v2 = fadd v3, ...
//! ```
//!
//! These are the operands that an expression has already computed when a later operand calls `setjmp` or jumps.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::dominator_tree::DominatorTree;
use cranelift_codegen::flowgraph::ControlFlowGraph;
use cranelift_codegen::ir::{
    Block, Function, Inst, InstBuilder, MemFlagsData, StackSlot, StackSlotData, StackSlotKind, Value, ValueDef, types,
};
use cranelift_entity::SecondaryMap;

use crate::ir::Name;
use crate::sema::program::Program;

/// When `setjmp` returns again, the register allocator may have given a value's spill slot to another.
pub fn across_second_returns(func: &mut Function, program: &Program) {
    // A segment ends with its block, or with a call that may return twice.
    let mut segment_of_use = SecondaryMap::<Inst, u32>::new();
    let mut segment_of_definition = SecondaryMap::<Value, u32>::new();
    let mut segment = 0;
    for block in func.layout.blocks() {
        segment += 1;
        func.dfg.block_params(block).iter().for_each(|&value| segment_of_definition[value] = segment);
        for inst in func.layout.block_insts(block) {
            segment_of_use[inst] = segment;
            segment += u32::from(may_return_twice(func, program, inst));
            func.dfg.inst_results(inst).iter().for_each(|&value| segment_of_definition[value] = segment);
        }
    }
    demote(func, |_, value, user| segment_of_definition[value] != segment_of_use[user]);
}

fn may_return_twice(func: &Function, program: &Program, inst: Inst) -> bool {
    match Name::of_callee(func, inst) {
        Some(name) => name.global().is_some_and(|id| program.globals[id].attributes.returns_twice),
        None => func.dfg.insts[inst].opcode().is_call(),
    }
}

/// Every `goto *` seems to lead to every label whose address is taken, even into another statement expression.
pub fn where_not_dominated(func: &mut Function) {
    let tree = DominatorTree::with_function(func, &ControlFlowGraph::with_function(func));
    demote(func, |func, value, user| {
        let user = func.layout.inst_block(user).expect("the user is in the function");
        defining_block(func, value).is_none_or(|home| !tree.block_dominates(home, user))
    });
}

/// `None` if the definition was in code that nothing reaches.
fn defining_block(func: &Function, value: Value) -> Option<Block> {
    match func.dfg.value_def(value) {
        ValueDef::Param(block, _) => func.layout.is_block_inserted(block).then_some(block),
        definition => func.layout.inst_block(definition.unwrap_inst()),
    }
}

fn demote(func: &mut Function, needs_reload: impl Fn(&Function, Value, Inst) -> bool) {
    func.dfg.resolve_all_aliases();
    let mut slots = SecondaryMap::<Value, Option<StackSlot>>::new();
    let users: Vec<Inst> = func.layout.blocks().flat_map(|block| func.layout.block_insts(block)).collect();
    for user in users {
        let mut operands: Vec<Value> = func.dfg.inst_values(user).collect();
        for operand in &mut operands {
            if needs_reload(func, *operand, user) {
                let slot = *slots[*operand].get_or_insert_with(|| spill(func, *operand));
                let ty = func.dfg.value_type(*operand);
                let (mut cursor, address) = address_before(func, slot, user);
                *operand = cursor.ins().load(ty, MemFlagsData::trusted(), address, 0);
            }
        }
        func.dfg.overwrite_inst_values(user, operands.into_iter());
    }
}

/// Stores `value` in a new slot as soon as it is defined.
fn spill(func: &mut Function, value: Value) -> StackSlot {
    let size = func.dfg.value_type(value).bytes();
    let slot = func.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, size.ilog2() as u8));
    let next = defining_block(func, value).and_then(|block| match func.dfg.value_def(value).inst() {
        Some(inst) => func.layout.next_inst(inst),
        None => func.layout.first_inst(block),
    });
    if let Some(next) = next {
        let (mut cursor, address) = address_before(func, slot, next);
        cursor.ins().store(MemFlagsData::trusted(), value, address, 0);
    }
    slot
}

/// The address is made at each access, since a frame that moves takes its slots with it.
fn address_before(func: &mut Function, slot: StackSlot, position: Inst) -> (FuncCursor<'_>, Value) {
    let location = func.srcloc(position);
    let mut cursor = FuncCursor::new(func).with_srcloc(location).at_inst(position);
    let address = cursor.ins().stack_addr(types::I64, slot, 0);
    (cursor, address)
}
