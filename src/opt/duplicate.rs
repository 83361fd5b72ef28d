//! Copies blocks within a function, and afterwards lets each use of a copied value see whichever
//! definition ran last.

use cranelift_codegen::ir::{Block, Function, Inst, InstructionData, Value};
use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::ssa::SsaBuilder;
use crate::ir::cfg::{Cfg, Edge, Values};
use crate::ir::instruction::{defining_block, for_each_operand, map_operands};

/// A copy must not itself be copied before [`Duplicator::repair`].
#[derive(Default)]
pub struct Duplicator {
    /// Each original value, with the block and value of a copy.
    copies: Vec<(Value, Block, Value)>,
    values: FxHashMap<Value, Value>,
    blocks: FxHashMap<Block, Block>,
}

impl Duplicator {
    /// Copies `region`, which is in dominator order, to just after `position` in the layout, and
    /// returns the copies. Edges to its first block still lead to the original.
    pub fn copy(&mut self, func: &mut Function, region: &[Block], mut position: Block) -> Vec<Block> {
        self.values.clear();
        self.blocks.clear();
        let mut copies = Vec::with_capacity(region.len());
        for &original in region {
            let copy = func.dfg.make_block();
            func.layout.insert_block_after(copy, std::mem::replace(&mut position, copy));
            if func.layout.is_cold(original) {
                func.layout.set_cold(copy);
            }
            self.blocks.insert(original, copy);
            copies.push(copy);
        }
        self.blocks.remove(&region[0]);
        for (&original, &copy) in region.iter().zip(&copies) {
            for parameter in Values::from_slice(func.dfg.block_params(original)) {
                let ty = func.dfg.value_type(parameter);
                self.record(parameter, copy, func.dfg.append_block_param(copy, ty));
            }
            let mut next = func.layout.first_inst(original);
            while let Some(inst) = next {
                next = func.layout.next_inst(inst);
                self.copy_instruction(func, inst, copy);
            }
            for edge in Edge::leaving(func, copy) {
                if let Some(&target) = self.blocks.get(&edge.target(func)) {
                    edge.set_target(func, target);
                }
            }
        }
        copies
    }

    fn copy_instruction(&mut self, func: &mut Function, inst: Inst, block: Block) {
        let copy = func.dfg.clone_inst(inst);
        if let InstructionData::BranchTable { opcode, arg, table } = func.dfg.insts[copy] {
            let mut entries = func.dfg.jump_tables[table].clone();
            entries.all_branches_mut().iter_mut().for_each(|call| *call = call.deep_clone(&mut func.dfg.value_lists));
            func.dfg.insts[copy] = InstructionData::BranchTable { opcode, arg, table: func.create_jump_table(entries) };
        }
        map_operands(func, copy, |_, value| self.values.get(&value).copied().unwrap_or(value));
        func.layout.append_inst(copy, block);
        if !func.srclocs.is_empty() {
            func.srclocs[copy] = func.srclocs[inst];
        }
        for (&original, &result) in func.dfg.inst_results(inst).iter().zip(func.dfg.inst_results(copy)) {
            self.record(original, block, result);
        }
    }

    fn record(&mut self, original: Value, block: Block, copy: Value) {
        self.values.insert(original, copy);
        self.copies.push((original, block, copy));
    }

    /// To be called once the edges are final. Leaves `cfg` up to date.
    pub fn repair(mut self, func: &mut Function, cfg: &mut Cfg) {
        // An original may have become unreachable, so find its block before that is removed.
        self.copies.sort_by_key(|&(original, ..)| original);
        let groups = || self.copies.chunk_by(|a, b| a.0 == b.0);
        let homes: FxHashMap<Value, Block> =
            groups().map(|group| (group[0].0, defining_block(func, group[0].0))).collect();
        let mut copied = EntitySet::new();
        copied.extend(groups().map(|group| group[0].0));
        cfg.compute(func);
        let mut readers = FxHashMap::<Value, (Vec<Block>, Vec<Inst>)>::default();
        for &block in cfg.order() {
            for inst in func.layout.block_insts(block) {
                for_each_operand(func, inst, |value| {
                    if copied.contains(value) && homes[&value] != block {
                        let (blocks, insts) = readers.entry(value).or_default();
                        if insts.last() != Some(&inst) {
                            blocks.push(block);
                            insts.push(inst);
                        }
                    }
                });
            }
        }
        if readers.is_empty() {
            return;
        }
        let mut ssa = SsaBuilder::new(cfg);
        for group in groups() {
            let original = group[0].0;
            let Some((blocks, insts)) = readers.get(&original) else { continue };
            let mut definitions: Vec<_> = group.iter().map(|&(_, block, value)| (block, value)).collect();
            definitions.push((homes[&original], original));
            definitions.retain(|&(block, _)| func.layout.is_block_inserted(block));
            // The uses are renamed first, so that the arguments which the builder adds are not.
            let ty = func.dfg.value_type(original);
            let stand_ins: Vec<Value> = insts.iter().map(|&inst| rename(func, inst, original)).collect();
            for (stand_in, value) in stand_ins.into_iter().zip(ssa.build(func, ty, &definitions, blocks)) {
                func.dfg.change_to_alias(stand_in, value);
            }
            insts.iter().for_each(|&inst| crate::ir::instruction::resolve_operands(func, inst));
        }
    }
}

/// Makes `inst` use a new value, defined nowhere yet, in place of `old`.
fn rename(func: &mut Function, inst: Inst, old: Value) -> Value {
    let new = crate::ir::instruction::placeholder(func, func.dfg.value_type(old));
    map_operands(func, inst, |_, value| if value == old { new } else { value });
    new
}
