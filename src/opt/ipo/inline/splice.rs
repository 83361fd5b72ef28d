//! Replaces a call with a copy of the callee's blocks.

use cranelift_codegen::ir::instructions::InstructionMapper;
use cranelift_codegen::ir::{
    Block, BlockCall, Constant, DynamicStackSlot, ExceptionTable, ExtFuncData, ExternalName, FuncRef, Function,
    GlobalValue, GlobalValueData, Immediate, Inst, InstructionData, JumpTable, JumpTableData, MemFlags, Opcode, SigRef,
    StackSlot, StackSlotData, StackSlotKey, Value, ValueList,
};
use cranelift_entity::SecondaryMap;
use cranelift_entity::packed_option::PackedOption;

use super::Callee;
use super::origins::OriginCopier;
use super::specialize::Specialization;
use crate::ir::Origins;
use crate::ir::cfg::{Values, destinations};
use crate::ir::instruction::{append_jump, block_call};
use crate::semantics::StackReuse;

/// Slots made for earlier calls. Two calls in one function are never in progress together.
pub struct SlotPool {
    reuse: StackReuse,
    slots: Vec<StackSlot>,
    /// How many of them, at the front, the current call has taken.
    taken: usize,
}

/// A slot up to this size may yet become SSA values, which sharing could prevent.
const PROMOTABLE_BYTES: u32 = 32;

/// Sets the keys given here apart from those of lowering.
const INLINED_KEYS: u64 = 1 << 32;

impl SlotPool {
    pub fn new(reuse: StackReuse) -> Self {
        Self { reuse, slots: Vec::new(), taken: 0 }
    }

    fn take(&mut self, func: &mut Function, wanted: &StackSlotData) -> StackSlot {
        let mut data = StackSlotData { key: None, ..wanted.clone() };
        if self.reuse != StackReuse::All {
            return func.create_sized_stack_slot(data);
        }
        let fits = |&slot: &StackSlot| {
            let free = &func.sized_stack_slots[slot];
            (free.size, free.align_shift) == (wanted.size, wanted.align_shift)
        };
        let found = self.slots[self.taken..].iter().position(fits).map(|index| self.taken + index);
        let first = found.map_or(func.sized_stack_slots.next_key(), |index| self.slots[index]);
        data.key = Some(StackSlotKey::new(INLINED_KEYS + u64::from(first.as_u32())));
        let is_shared = found.is_some() && wanted.size > PROMOTABLE_BYTES;
        let slot = if is_shared { first } else { func.create_sized_stack_slot(data) };
        let index = found.unwrap_or_else(|| {
            self.slots.push(slot);
            self.slots.len() - 1
        });
        self.slots.swap(self.taken, index);
        self.taken += 1;
        slot
    }
}

pub fn splice(
    func: &mut Function,
    origins: &mut Origins,
    call: Inst,
    callee: &Callee,
    plan: &Specialization,
    pool: &mut SlotPool,
) {
    let from = &callee.function.clif;
    let head = func.layout.inst_block(call).expect("the call is in the function");
    let rest = func.dfg.make_block();
    func.layout.split_block(rest, call);
    func.layout.remove_inst(call);
    if func.layout.is_cold(head) {
        func.layout.set_cold(rest);
    }
    let results = Values::from_slice(func.dfg.inst_results(call));
    func.dfg.clear_results(call);
    results.into_iter().for_each(|result| func.dfg.attach_block_param(rest, result));

    pool.taken = 0;
    let origins = OriginCopier::new(origins, func.srcloc(call), &callee.function);
    let mut copier = Copier::new(func, from, pool, origins);
    for &(block, _) in &plan.blocks {
        copier.blocks[block] = copier.into.dfg.make_block().into();
    }
    for block in from.layout.blocks() {
        copier.place(block, rest);
    }
    for &(block, only) in &plan.blocks {
        copier.fill(block, only, rest);
    }
    let entry = copier.map_block(callee.order[0]);
    let arguments = Values::from_slice(func.dfg.inst_args(call));
    let destination = block_call(func, entry, &arguments);
    append_jump(func, head, destination);
}

type Map<T> = SecondaryMap<T, PackedOption<T>>;

struct Copier<'a> {
    into: &'a mut Function,
    from: &'a Function,
    pool: &'a mut SlotPool,
    origins: OriginCopier<'a>,
    values: Map<Value>,
    blocks: Map<Block>,
    slots: Map<StackSlot>,
    functions: Map<FuncRef>,
    flags: Map<MemFlags>,
}

impl<'a> Copier<'a> {
    fn new(into: &'a mut Function, from: &'a Function, pool: &'a mut SlotPool, origins: OriginCopier<'a>) -> Self {
        let (values, blocks) = (Map::with_capacity(from.dfg.num_values()), Map::with_capacity(from.dfg.num_blocks()));
        Self { into, from, pool, origins, values, blocks, slots: Map::new(), functions: Map::new(), flags: Map::new() }
    }

    fn place(&mut self, block: Block, rest: Block) {
        let Some(copy) = self.blocks[block].expand() else { return };
        self.into.layout.insert_block(copy, rest);
        if self.from.layout.is_cold(block) {
            self.into.layout.set_cold(copy);
        }
        for &parameter in self.from.dfg.block_params(block) {
            self.values[parameter] = self.into.dfg.append_block_param(copy, self.from.dfg.value_type(parameter)).into();
        }
    }

    fn fill(&mut self, block: Block, only: Option<usize>, rest: Block) {
        let (from, copy) = (self.from, self.map_block(block));
        for inst in from.layout.block_insts(block) {
            let jump = |destination| InstructionData::Jump { opcode: Opcode::Jump, destination };
            let data = match (from.dfg.insts[inst], only) {
                (data, _) if data.opcode() == Opcode::Return => {
                    let results: Values = from.dfg.inst_args(inst).iter().map(|&value| self.map_value(value)).collect();
                    jump(block_call(self.into, rest, &results))
                }
                (data, Some(slot)) if data.opcode().is_branch() => {
                    jump(self.map_block_call(destinations(from, inst)[slot]))
                }
                (data, _) => data.map(&mut *self),
            };
            let made = self.into.dfg.make_inst(data);
            self.into.layout.append_inst(made, copy);
            if from.dfg.has_results(inst) {
                self.into.dfg.make_inst_results(made, from.dfg.ctrl_typevar(inst));
                for (&old, &new) in from.dfg.inst_results(inst).iter().zip(self.into.dfg.inst_results(made)) {
                    self.values[old] = new.into();
                }
            }
            if let Some(location) = self.origins.location(from.srcloc(inst)) {
                self.into.set_srcloc(made, location);
            }
        }
    }

    fn map_name(&mut self, name: &ExternalName) -> ExternalName {
        let ExternalName::User(name) = name else { return name.clone() };
        ExternalName::User(self.into.declare_imported_user_function(self.from.params.user_named_funcs()[*name].clone()))
    }
}

impl InstructionMapper for Copier<'_> {
    fn map_value(&mut self, value: Value) -> Value {
        self.values[value].expect("a definition is copied before its uses")
    }

    fn map_value_list(&mut self, list: ValueList) -> ValueList {
        let values: Values = list.as_slice(&self.from.dfg.value_lists).iter().map(|&v| self.map_value(v)).collect();
        ValueList::from_slice(&values, &mut self.into.dfg.value_lists)
    }

    fn map_global_value(&mut self, global: GlobalValue) -> GlobalValue {
        let mut symbol = self.from.global_values[global].clone();
        if let GlobalValueData::Symbol { name, .. } = &mut symbol {
            *name = self.map_name(name);
        }
        crate::opt::analysis::globals::intern_symbol(self.into, symbol)
    }

    fn map_jump_table(&mut self, table: JumpTable) -> JumpTable {
        let entries = self.from.dfg.jump_tables[table].all_branches();
        let entries: Vec<_> = entries.iter().map(|&call| self.map_block_call(call)).collect();
        self.into.create_jump_table(JumpTableData::new(entries[0], &entries[1..]))
    }

    fn map_block_call(&mut self, call: BlockCall) -> BlockCall {
        let pool = &self.from.dfg.value_lists;
        let arguments: Values = call.args(pool).filter_map(|arg| arg.as_value()).map(|v| self.map_value(v)).collect();
        let target = self.map_block(call.block(pool));
        block_call(self.into, target, &arguments)
    }

    fn map_block(&mut self, block: Block) -> Block {
        self.blocks[block].expect("every reachable block is copied")
    }

    fn map_func_ref(&mut self, function: FuncRef) -> FuncRef {
        if self.functions[function].is_none() {
            let data = &self.from.dfg.ext_funcs[function];
            let (name, signature) = (self.map_name(&data.name), self.map_sig_ref(data.signature));
            self.functions[function] = self.into.import_function(ExtFuncData { name, signature, ..*data }).into();
        }
        self.functions[function].unwrap()
    }

    fn map_sig_ref(&mut self, signature: SigRef) -> SigRef {
        // Cranelift lays out the arguments of every signature it is given, so equal ones are shared.
        let signature = &self.from.dfg.signatures[signature];
        let mut recent = self.into.dfg.signatures.iter().rev().take(32);
        let found = recent.find(|(_, other)| *other == signature).map(|(key, _)| key);
        found.unwrap_or_else(|| self.into.import_signature(signature.clone()))
    }

    fn map_stack_slot(&mut self, slot: StackSlot) -> StackSlot {
        if self.slots[slot].is_none() {
            self.slots[slot] = self.pool.take(self.into, &self.from.sized_stack_slots[slot]).into();
        }
        self.slots[slot].unwrap()
    }

    fn map_constant(&mut self, constant: Constant) -> Constant {
        self.into.dfg.constants.insert(self.from.dfg.constants.get(constant).clone())
    }

    fn map_immediate(&mut self, immediate: Immediate) -> Immediate {
        self.into.dfg.immediates.push(self.from.dfg.immediates[immediate].clone())
    }

    fn map_mem_flags(&mut self, flags: MemFlags) -> MemFlags {
        if self.flags[flags].is_none() {
            let (data, into) = (self.from.dfg.mem_flags[flags], &mut self.into.dfg);
            let region = data.alias_region().map(|r| into.alias_regions.insert(self.from.dfg.alias_regions[r].clone()));
            self.flags[flags] = into.mem_flags.insert_unchecked(data.with_alias_region(region)).into();
        }
        self.flags[flags].unwrap()
    }

    fn map_exception_table(&mut self, _: ExceptionTable) -> ExceptionTable {
        unreachable!("C has no exceptions")
    }

    fn map_dynamic_stack_slot(&mut self, _: DynamicStackSlot) -> DynamicStackSlot {
        unreachable!("lowering makes no scalable vectors")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ir::LoweredFunction;
    use crate::ir::cfg::Cfg;
    use crate::ir::instruction::instructions;
    use crate::opt::testing::{count, execute, parse, transform};
    use crate::sema::program::Inlining;

    #[test]
    fn only_the_arm_that_a_constant_chooses_is_copied_and_large_slots_are_shared() {
        let mut clif = parse(
            "function %callee(i32, i32) -> i32 {
                ss0 = explicit_slot 64
            block0(v0: i32, v1: i32):
                v2 = stack_addr.i64 ss0
                store notrap v1, v2
                v3 = load.i32 notrap v2
                brif v0, block1, block2
            block1:
                v4 = imul v3, v3
                return v4
            block2:
                v5 = ineg v3
                return v5
            }",
        );
        let mut cfg = Cfg::default();
        cfg.compute(&mut clif);
        let function = LoweredFunction { inlining: Inlining::Always, ..crate::opt::testing::lowered(clif) };
        let callee = Callee::new(function, &cfg, 2);
        let caller = "function %caller(i32) -> i32 {
                fn0 = u0:0(i32, i32) -> i32
            block0(v0: i32):
                v1 = iconst.i32 1
                v2 = call fn0(v1, v0)
                v3 = call fn0(v0, v2)
                return v3
            }";
        let func = transform(caller, &[], |func, _| {
            let (calls, mut pool): (Vec<_>, _) =
                (instructions(func).skip(1).take(2).collect(), SlotPool::new(StackReuse::All));
            for call in calls {
                let plan = Specialization::new(&callee, func, call);
                splice(func, &mut Origins::default(), call, &callee, &plan, &mut pool);
            }
        });
        assert_eq!([Opcode::Call, Opcode::Imul, Opcode::Ineg].map(|opcode| count(&func, opcode)), [0, 2, 1]);
        assert_eq!((func.sized_stack_slots.len(), execute(&func, &[3])), (1, vec![81]));
    }
}
