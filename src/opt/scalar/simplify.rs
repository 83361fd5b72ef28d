//! The main pass: one walk down the dominator tree that folds and numbers values (GVN), forwards loads,
//! decides branches, and skips the blocks that this leaves unreachable.
//!
//! ```text
//! v2 = iadd v0, v1
//! v3 = iadd v0, v1          =>   jump block2
//! v4 = isub v2, v3
//! brif v4, block1, block2
//! ```

use cranelift_codegen::ir::immediates::Offset32;
use cranelift_codegen::ir::{
    Block, BlockCall, ExtFuncData, Function, GlobalValueData, Inst, InstructionData, Opcode, Type, Value, types,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::fold::{Folder, Numbering, simplest_test, vector};
use super::load_store_elim::Memory;
use crate::ir::cfg::{Cfg, Edge, Values, destinations};
use crate::ir::instruction::{
    definition, destination_for, is_word, keep_destination, replace_instruction, replace_parameter, resolve_operands,
    with_constant,
};
use crate::ir::{Name, UNREACHABLE};
use crate::opt::analysis::conditions::{Condition, Conditions};
use crate::opt::analysis::effects::{Effect, effect};
use crate::opt::analysis::globals::{Content, Globals, address_of, intern_symbol, name_of};
use crate::opt::rules;
use crate::sema::program::Relocation;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Exit {
    /// The block has not been visited, or cannot be reached.
    #[default]
    None,
    Any,
    /// Its branch has become a jump to the destination that had this slot.
    Only(u32),
}

#[derive(Default)]
pub struct Simplifier {
    numbering: Numbering,
    conditions: Conditions,
    exits: SecondaryMap<Block, Exit>,
    /// The latest result of each `const` function and intrinsic for some arguments, and its block.
    calls: FxHashMap<(Name, Values), (Value, Block)>,
    /// The edges by which the current block can be entered from earlier ones.
    entries: Vec<Edge>,
}

/// What a run found that may give other passes more to do.
#[derive(Clone, Copy, Default)]
pub struct Progress {
    pub decided_branch: bool,
    pub resolved_call: bool,
}

impl Simplifier {
    /// Leaves `cfg` out of date if it decides a branch.
    pub fn run(&mut self, func: &mut Function, globals: Globals, cfg: &Cfg, memory: &mut Memory) -> Progress {
        // Clearing takes time in proportion to the largest function yet seen.
        if self.numbering.capacity() > 8 * func.dfg.num_insts() {
            self.numbering = Numbering::default();
        }
        self.numbering.clear();
        self.conditions.clear();
        self.exits.clear();
        self.calls.clear();
        let mut progress = Progress::default();
        for &block in cfg.order() {
            if !self.enter(func, cfg, block) {
                continue;
            }
            memory.enter(cfg, block, &self.entries);
            self.exits[block] = Exit::Any;
            let mut next = func.layout.first_inst(block);
            while let Some(inst) = next {
                next = func.layout.next_inst(inst);
                resolve_operands(func, inst);
                let mut folder = Folder::new(func, globals, cfg, &mut self.numbering, block, inst);
                let replacement = match effect(folder.func, inst) {
                    Effect::Pure | Effect::Guarded if folder.func.dfg.insts[inst].opcode() == Opcode::Call => {
                        vector::stand_in(&mut folder, inst).or_else(|| self.earlier_const_call(func, cfg, block, inst))
                    }
                    Effect::Leaf | Effect::Pure | Effect::Guarded => {
                        decide_comparison(&mut folder, &self.conditions, block, inst).or_else(|| folder.fold_existing())
                    }
                    Effect::Reads => load(&mut folder, memory, inst),
                    Effect::Writes => {
                        store(&mut folder, memory, inst);
                        None
                    }
                    Effect::Hint => None,
                    Effect::Ordered if rules::is_barrier(folder.func, globals, inst) => {
                        progress.resolved_call |= resolve_call(func, inst);
                        memory.forget();
                        None
                    }
                    Effect::Ordered if next.is_some() => self.earlier_const_call(func, cfg, block, inst),
                    Effect::Ordered => {
                        if let Some(slot) = decide_branch(&mut folder, &self.conditions, block, inst) {
                            keep_destination(func, inst, slot);
                            self.exits[block] = Exit::Only(slot as u32);
                            progress.decided_branch = true;
                        }
                        None
                    }
                };
                if let Some(value) = replacement {
                    replace_instruction(func, inst, value);
                }
            }
            memory.leave(block);
        }
        progress
    }

    fn earlier_const_call(&mut self, func: &Function, cfg: &Cfg, block: Block, call: Inst) -> Option<Value> {
        let &[result] = func.dfg.inst_results(call) else { return None };
        let key = (Name::of_callee(func, call)?, Values::from_slice(func.dfg.inst_args(call)));
        let is_usable = |&&(value, home): &&(Value, Block)| {
            cfg.dominates(home, block) && func.dfg.value_type(value) == func.dfg.value_type(result)
        };
        let earlier = self.calls.get(&key).filter(is_usable).map(|&(value, _)| value);
        if earlier.is_none() {
            self.calls.insert(key, (result, block));
        }
        earlier
    }

    /// Gathers what is known on entry to a block, and says whether it can be reached.
    fn enter(&mut self, func: &mut Function, cfg: &Cfg, block: Block) -> bool {
        self.entries.clear();
        let Some(dominator) = cfg.dominator(block) else { return true };
        let (mut loops_back, mut irreducible) = (false, false);
        for &edge in cfg.predecessors(block) {
            match self.exits[edge.from] {
                Exit::Any => self.entries.push(edge),
                Exit::Only(slot) if slot == edge.slot => self.entries.push(Edge { slot: 0, ..edge }),
                Exit::None if cfg.retreats(edge.from, block) => {
                    loops_back = true;
                    irreducible |= !cfg.dominates(block, edge.from);
                }
                _ => {}
            }
        }
        if self.exits[dominator] == Exit::None || self.entries.is_empty() && !irreducible {
            return false;
        }
        let only_edge = if let (&[edge], false) = (&self.entries[..], irreducible) { Some(edge) } else { None };
        self.conditions.enter(func, cfg, block, only_edge);
        if !loops_back && func.dfg.num_block_params(block) > 0 {
            self.replace_agreed_parameters(func, block);
        }
        true
    }

    fn replace_agreed_parameters(&self, func: &mut Function, block: Block) {
        for (index, value) in self.entries[0].arguments(func).into_iter().enumerate() {
            if self.entries[1..].iter().all(|edge| edge.argument(func, index) == value) {
                replace_parameter(func, func.dfg.block_params(block)[index], value);
            }
        }
    }
}

fn decide_comparison(f: &mut Folder, conditions: &Conditions, block: Block, inst: Inst) -> Option<Value> {
    match f.func.dfg.insts[inst] {
        InstructionData::IntCompare { cond, args: [a, b], .. } if is_word(f.ty(a)) => {
            let holds = conditions.decide(f.func, block, Condition::new(f.func, cond, a, b))?;
            Some(f.integer(types::I8, holds.into()))
        }
        InstructionData::Ternary { opcode: Opcode::Select, args: [test, a, b] } => {
            Some(if conditions.decide(f.func, block, Condition::of(f.func, test))? { a } else { b })
        }
        _ => None,
    }
}

/// The one destination that a terminator can take, unless it is already a jump.
fn decide_branch(f: &mut Folder, conditions: &Conditions, block: Block, branch: Inst) -> Option<usize> {
    let operand = match f.func.dfg.insts[branch] {
        InstructionData::BranchTable { arg, .. } => f.constant(arg),
        InstructionData::Brif { arg, blocks, .. } => {
            let is_impossible = |call: &BlockCall| {
                let first = f.func.layout.first_inst(call.block(&f.func.dfg.value_lists));
                first.is_some_and(|inst| {
                    f.func.dfg.insts[inst] == InstructionData::Trap { opcode: Opcode::Trap, code: UNREACHABLE }
                })
            };
            if let Some(slot) = blocks.iter().position(is_impossible) {
                return Some(1 - slot);
            }
            let test = simplest_test(f, arg);
            f.func.dfg.inst_args_mut(branch)[0] = test;
            f.constant(test).or_else(|| conditions.decide(f.func, block, Condition::of(f.func, test)).map(u64::from))
        }
        _ => return None,
    };
    let (func, pool) = (&*f.func, &f.func.dfg.value_lists);
    let (first, others) = destinations(func, branch).split_first()?;
    let all_alike =
        || others.iter().all(|other| other.block(pool) == first.block(pool) && other.args(pool).eq(first.args(pool)));
    operand.map(|operand| destination_for(func, branch, operand)).or_else(|| all_alike().then_some(0))
}

/// Moves the constant part of an address into the instruction's offset.
fn absorb_offset(f: &mut Folder, address: Value, offset: Offset32) -> (Value, Offset32) {
    let parts = match definition(f.func, address) {
        Some(InstructionData::StackAddr { opcode, stack_slot, offset }) if i32::from(offset) != 0 => {
            let start = InstructionData::StackAddr { opcode, stack_slot, offset: 0.into() };
            Some((f.make(start, types::I64), i64::from(offset) as u64))
        }
        _ => with_constant(f.func, address, Opcode::Iadd),
    };
    let absorbed = parts.and_then(|(base, addend)| Some((base, offset.try_add_i64(addend as i64)?)));
    // Other passes add a little to an offset.
    absorbed.filter(|&(_, offset)| i32::from(offset) < i32::MAX - 64).unwrap_or((address, offset))
}

fn load(f: &mut Folder, memory: &mut Memory, inst: Inst) -> Option<Value> {
    let InstructionData::Load { opcode, arg, offset, flags } = f.func.dfg.insts[inst] else { return None };
    let (arg, offset) = absorb_offset(f, arg, offset);
    f.func.dfg.insts[inst] = InstructionData::Load { opcode: Opcode::Load, arg, offset, flags };
    let result = f.func.dfg.first_result(inst);
    let (ty, extension) = match opcode {
        Opcode::Uload8 => (types::I8, Opcode::Uextend),
        Opcode::Sload8 => (types::I8, Opcode::Sextend),
        Opcode::Uload16 => (types::I16, Opcode::Uextend),
        Opcode::Sload16 => (types::I16, Opcode::Sextend),
        Opcode::Uload32 => (types::I32, Opcode::Uextend),
        Opcode::Sload32 => (types::I32, Opcode::Sextend),
        _ => return read_constant(f, arg, offset, f.ty(result)).or_else(|| memory.load(f, inst)),
    };
    // The first run, which remembers no memory, leaves only plain loads for the other passes.
    let loaded = read_constant(f, arg, offset, ty).unwrap_or_else(|| f.insert(f.func.dfg.insts[inst], ty).1);
    Some(f.unary(extension, f.ty(result), loaded))
}

fn read_constant(f: &mut Folder, address: Value, offset: Offset32, ty: Type) -> Option<Value> {
    let (id, start) = address_of(f.func, address).filter(|_| ty.is_vector() || ty.bytes() <= 8)?;
    if ty.is_vector() {
        let word = |at: u32| match f.globals.read(id, start + i64::from(offset) + i64::from(at), 8)? {
            Content::Bits(bits) => Some(bits.to_le_bytes()),
            Content::Address(_) => None,
        };
        let words = (0..ty.bytes()).step_by(8).map(word).collect::<Option<Vec<_>>>()?;
        return Some(f.vector(ty, words.concat()));
    }
    match f.globals.read(id, start + i64::from(offset), ty.bytes())? {
        Content::Bits(bits) => Some(f.with_bits(ty, bits)),
        Content::Address(Relocation { target, addend, .. }) if ty == types::I64 => {
            let name = name_of(f.func, target);
            let symbol = GlobalValueData::Symbol { name, offset: 0.into(), colocated: false, tls: false };
            let global_value = intern_symbol(f.func, symbol);
            let start = f.make(InstructionData::UnaryGlobalValue { opcode: Opcode::SymbolValue, global_value }, ty);
            Some(f.binary_with(Opcode::Iadd, start, addend as u64))
        }
        Content::Address(_) => None,
    }
}

fn store(f: &mut Folder, memory: &mut Memory, inst: Inst) {
    let InstructionData::Store { opcode, args: [value, address], offset, flags } = f.func.dfg.insts[inst] else {
        return;
    };
    let (address, offset) = absorb_offset(f, address, offset);
    let value = match (opcode, definition(f.func, value)) {
        (Opcode::Istore8, _) => f.resize(Opcode::Uextend, types::I8, value),
        (Opcode::Istore16, _) => f.resize(Opcode::Uextend, types::I16, value),
        (Opcode::Istore32, _) => f.resize(Opcode::Uextend, types::I32, value),
        (_, Some(InstructionData::LoadNoOffset { opcode: Opcode::Bitcast, arg, .. })) if !f.ty(arg).is_vector() => arg,
        _ => value,
    };
    f.func.dfg.insts[inst] = InstructionData::Store { opcode: Opcode::Store, args: [value, address], offset, flags };
    memory.store(f, inst);
}

/// Makes a call through a known pointer direct.
fn resolve_call(func: &mut Function, inst: Inst) -> bool {
    let InstructionData::CallIndirect { sig_ref, .. } = func.dfg.insts[inst] else { return false };
    let operands = Values::from_slice(func.dfg.inst_args(inst));
    let Some((callee, 0)) = address_of(func, operands[0]) else { return false };
    let name = name_of(func, callee);
    let func_ref = func.import_function(ExtFuncData { name, signature: sig_ref, colocated: true, patchable: false });
    let args = cranelift_codegen::ir::ValueList::from_slice(&operands[1..], &mut func.dfg.value_lists);
    func.dfg.insts[inst] = InstructionData::Call { opcode: Opcode::Call, args, func_ref };
    true
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Opcode;

    use crate::opt::testing::{count, simplified};

    #[test]
    fn a_constant_passes_through_a_join_with_one_live_edge() {
        let text = "function %f(i32) -> i32 {
            block0(v0: i32):
                v1 = iconst.i32 0
                brif v1, block1(v0), block1(v1)
            block1(v2: i32):
                br_table v2, block2, [block3, block2]
            block2:
                return v0
            block3:
                return v2
            }";
        assert_eq!(simplified(text, &[&[5]]).layout.blocks().count(), 1);
    }

    #[test]
    fn an_earlier_test_decides_a_weaker_one_but_not_one_of_another_sign() {
        let with = |code| {
            let text = format!(
                "function %f(i32) -> i32 {{
                block0(v0: i32):
                    v1 = iconst.i32 5
                    v2 = iconst.i32 9
                    v3 = icmp slt v0, v1
                    brif v3, block1, block2(v0)
                block1:
                    v4 = icmp {code} v0, v2
                    brif v4, block2(v1), block2(v2)
                block2(v5: i32):
                    return v5
                }}"
            );
            count(&simplified(&text, &[&[0], &[7], &[u64::MAX]]), Opcode::Brif)
        };
        assert_eq!((with("slt"), with("ult")), (1, 2));
    }

    #[test]
    fn a_cycle_with_two_entries_survives_the_loss_of_one() {
        let text = "function %f(i32) -> i32 {
            block0(v0: i32):
                v1 = iconst.i32 0
                v9 = iconst.i32 -1
                brif v1, block1(v1), block2(v0)
            block1(v2: i32):
                v3 = iadd v2, v9
                jump block2(v3)
            block2(v4: i32):
                brif v4, block1(v4), block3
            block3:
                return v4
            }";
        assert_eq!(count(&simplified(text, &[&[3]]), Opcode::Brif), 1);
    }
}
