//! CFG simplification: bypasses empty blocks, and joins a block to its only predecessor.
//!
//! ```text
//! block0: brif v0, block1, block2        block0: brif v0, block3, block2
//! block1: jump block3               =>
//! block2: f(); jump block4               block2: f(); g(); jump block3
//! block4: g(); jump block3
//! ```

use cranelift_codegen::ir::{Block, Function, InstructionData, Opcode, Value};
use cranelift_entity::SecondaryMap;

use crate::ir::cfg::{Cfg, Edge, Values};
use crate::ir::instruction::{entry_block, instructions, move_before, resolve_operands, terminator};

/// `uses` counts the uses of each value. Says whether anything changed, leaving `cfg` out of date.
pub fn run(func: &mut Function, cfg: &Cfg, uses: &mut SecondaryMap<Value, u32>) -> bool {
    let mut entries = SecondaryMap::<Block, u32>::with_capacity(func.dfg.num_blocks());
    for &block in cfg.order() {
        entries[block] = cfg.predecessors(block).len() as u32;
    }
    let mut changed = false;
    // Later blocks first, so that a chain of empty blocks goes in one pass.
    for &block in cfg.order()[1..].iter().rev() {
        changed |= bypass(func, cfg, uses, block, &mut entries);
    }
    let mut made_aliases = false;
    for &block in cfg.order() {
        while let Some(next) = sole_successor(func, block, &entries) {
            made_aliases |= func.dfg.num_block_params(next) > 0;
            join(func, block, next);
            changed = true;
        }
    }
    if made_aliases {
        for inst in instructions(func).collect::<Vec<_>>() {
            resolve_operands(func, inst);
        }
    }
    changed
}

fn bypass(
    func: &mut Function,
    cfg: &Cfg,
    uses: &mut SecondaryMap<Value, u32>,
    block: Block,
    entries: &mut SecondaryMap<Block, u32>,
) -> bool {
    let jump = Edge { from: block, branch: terminator(func, block), slot: 0 };
    if func.layout.first_inst(block) != Some(jump.branch) || func.dfg.insts[jump.branch].opcode() != Opcode::Jump {
        return false;
    }
    let (target, passed, edges) = (jump.target(func), jump.arguments(func), cfg.predecessors(block));
    let parameters = Values::from_slice(func.dfg.block_params(block));
    let is_local = |&parameter: &Value| uses[parameter] as usize == passed.iter().filter(|&&v| v == parameter).count();
    // Cranelift gives each entry of a table its own moves, and an empty cold block records a hint.
    let from_table = edges.iter().any(|edge| func.dfg.insts[edge.branch].opcode() == Opcode::BrTable);
    let keeps_hint = func.layout.is_cold(block) && !func.layout.is_cold(target);
    let has_known_edges = entries[block] as usize == edges.len() && !cfg.closes_cycle(block);
    if keeps_hint || from_table && !passed.is_empty() || !has_known_edges || !parameters.iter().all(is_local) {
        return false;
    }
    // Each predecessor would repeat a long list of arguments.
    if edges.len() > 2 && passed.len() > parameters.len() + 8 {
        return false;
    }
    for edge in edges {
        let incoming = edge.arguments(func);
        let substitute = |&value: &Value| parameters.iter().position(|&p| p == value).map_or(value, |i| incoming[i]);
        let outgoing: Values = passed.iter().map(substitute).collect();
        outgoing.iter().for_each(|&value| uses[value] += 1);
        incoming.iter().for_each(|&value| uses[value] -= 1);
        edge.redirect(func, target, &outgoing);
    }
    passed.iter().for_each(|&value| uses[value] -= 1);
    entries[target] += std::mem::take(&mut entries[block]) - 1;
    func.layout.remove_block_and_insts(block);
    true
}

fn sole_successor(func: &Function, block: Block, entries: &SecondaryMap<Block, u32>) -> Option<Block> {
    let last = func.layout.is_block_inserted(block).then(|| terminator(func, block))?;
    let InstructionData::Jump { destination, .. } = func.dfg.insts[last] else { return None };
    Some(destination.block(&func.dfg.value_lists)).filter(|&next| entries[next] == 1 && next != block)
}

fn join(func: &mut Function, block: Block, next: Block) {
    let jump = Edge { from: block, branch: terminator(func, block), slot: 0 };
    let parameters = Values::from_slice(func.dfg.block_params(next));
    func.dfg.detach_block_params(next);
    for (parameter, argument) in parameters.into_iter().zip(jump.arguments(func)) {
        func.dfg.change_to_alias(parameter, argument);
    }
    while let Some(inst) = func.layout.first_inst(next) {
        move_before(func, inst, jump.branch);
    }
    func.layout.remove_inst(jump.branch);
    if func.layout.is_cold(next) && block != entry_block(func) {
        func.layout.set_cold(block);
    }
    func.layout.remove_block(next);
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, simplified};

    #[test]
    fn an_empty_block_stays_only_while_its_parameter_is_used_further_on() {
        let with = |result| {
            let text = format!(
                "function %f(i32, i32) -> i32 {{
                block0(v0: i32, v1: i32):
                    brif v0, block1(v0), block1(v1)
                block1(v2: i32):
                    jump block2(v2)
                block2(v3: i32):
                    v4 = ushr v3, v1
                    brif v4, block2(v4), block3
                block3:
                    return {result}
                }}"
            );
            count(&simplified(&text, &[&[0, 1], &[9, 1]]), Opcode::Jump)
        };
        assert_eq!((with("v3"), with("v2")), (0, 1));
    }
}
