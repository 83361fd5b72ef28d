//! Passes the values of a join with thousands of ways in through the stack.
//!
//! ```text
//! jump block9(v1)   =>   store v1, ss0; jump block9
//! block9(v2):            block9: v2 = load ss0
//! ```
//!
//! The register allocator merges a block's parameter with each argument in turn, and each time goes over all that it has
//! merged so far. For the end of a generated `switch` that is nearly all of its time. The same goes for `spill`, so
//! this pass runs before that one, and at every level before Cranelift.

use cranelift_codegen::ir::{
    Block, Function, Inst, InstBuilder, MemFlagsData, Opcode, StackSlotData, StackSlotKind, types,
};
use cranelift_entity::SecondaryMap;

use crate::ir::cfg::Edge;
use crate::ir::instruction::before;

/// Well above the dispatch of any hand-written interpreter.
const MAX_EDGES: usize = 2048;

/// Says whether it may have changed anything.
pub fn run(func: &mut Function) -> bool {
    let is_large = func.dfg.num_blocks() > MAX_EDGES;
    if is_large {
        narrow(func, MAX_EDGES);
    }
    is_large
}

fn narrow(func: &mut Function, most: usize) {
    let mut incoming = SecondaryMap::<Block, Vec<Edge>>::new();
    for block in func.layout.blocks() {
        for edge in Edge::leaving(func, block).filter(|edge| func.dfg.num_block_params(edge.target(func)) > 0) {
            incoming[edge.target(func)].push(edge);
        }
    }
    for (join, edges) in incoming.iter().filter(|(_, edges)| edges.len() > most) {
        let parameters = func.dfg.detach_block_params(join).as_slice(&func.dfg.value_lists).to_vec();
        let top = func.layout.first_inst(join).expect("a block ends in a terminator");
        // A branch may lead here twice, with different values.
        let is_jump = |func: &Function, edge: Edge| func.dfg.insts[edge.branch].opcode() == Opcode::Jump;
        let jumps: Vec<Edge> = (edges.iter())
            .map(|&edge| if is_jump(func, edge) { edge } else { first_edge(edge.split(func), func) })
            .collect();
        let arguments: Vec<_> = jumps.iter().map(|jump| jump.arguments(func)).collect();
        for (index, &parameter) in parameters.iter().enumerate() {
            let ty = func.dfg.value_type(parameter);
            let data = StackSlotData::new(StackSlotKind::ExplicitSlot, ty.bytes(), ty.bytes().ilog2() as u8);
            let slot = func.create_sized_stack_slot(data);
            let address =
                |func: &mut Function, position: Inst| before(func, position).ins().stack_addr(types::I64, slot, 0);
            for (jump, arguments) in jumps.iter().zip(&arguments) {
                // Only these jumps write the slot, so it still holds what a loop passes back unchanged.
                if arguments[index] != parameter {
                    let to = address(func, jump.branch);
                    before(func, jump.branch).ins().store(MemFlagsData::trusted(), arguments[index], to, 0);
                }
            }
            let from = address(func, top);
            before(func, top).ins().with_result(parameter).load(ty, MemFlagsData::trusted(), from, 0);
        }
        jumps.iter().for_each(|jump| jump.redirect(func, join, &[]));
    }
}

fn first_edge(block: Block, func: &Function) -> Edge {
    Edge::leaving(func, block).next().expect("it ends in a jump")
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, transform};

    #[test]
    fn each_way_in_stores_its_own_values() {
        let text = "function %f(i32, i32) -> i32 {
            block0(v0: i32, v1: i32):
                brif v0, block1, block2(v1, v0)
            block1:
                brif v1, block2(v0, v1), block2(v1, v0)
            block2(v2: i32, v3: i32):
                v4 = isub v2, v3
                return v4
            }";
        let func = transform(text, &[&[0, 5], &[7, 0], &[7, 5]], |func, _| super::narrow(func, 2));
        assert_eq!([Opcode::Store, Opcode::Load].map(|opcode| count(&func, opcode)), [6, 2]);
    }
}
