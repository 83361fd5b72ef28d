//! Carries out the plans: adds the stores and reloads, and then renames each planned web as one
//! variable, whose definitions now include its reloads.

use cranelift_codegen::ir::{
    Block, Function, Inst, InstBuilder, MemFlagsData, Opcode, StackSlotData, StackSlotKind, Value, types,
};
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Occupancy;
use super::plan::{Plan, Step};
use super::webs::{Positions, RegisterClass, Webs};
use crate::codegen::selection::is_encoded;
use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{before, entry_block, for_each_operand, map_operands, terminator};
use crate::opt::ssa::{SsaBuilder, Variable};
use crate::target::machine::Machine;

pub fn apply(
    func: &mut Function,
    cfg: &mut Cfg,
    positions: &Positions,
    webs: &Webs,
    plans: &[Plan],
    preserved: &[bool],
    machine: &Machine,
) {
    let mut edits = Edits::default();
    let addresses = assign_slots(func, positions, webs, plans);
    for (index, plan) in plans.iter().enumerate() {
        webs.all[plan.web].members.iter().for_each(|&member| edits.plan_of[member] = Some(index as u32));
    }
    // Webs may share a slot, so before any one instruction the order matters: stores of what was
    // just defined, reloads for the instruction, and then what happens on its edges.
    let phase = |step: &Step| match step {
        Step::StoreBefore(_) => 0,
        Step::ReloadBefore(_) => 1,
        _ => 2,
    };
    for current in 0..3 {
        for (plan, &address) in plans.iter().zip(&addresses) {
            for &step in plan.steps.iter().filter(|step| phase(step) == current) {
                edits.perform(func, cfg, positions, step, webs.all[plan.web].members[0], address);
            }
        }
    }
    for (index, web) in webs.all.iter().enumerate().filter(|(_, web)| web.class == RegisterClass::Integer) {
        let held = edits.plan_of[web.members[0]].map_or(&web.ranges, |plan| &plans[plan as usize].held);
        super::fixed::separate(func, positions, web, held, preserved[index], machine);
    }
    if !plans.is_empty() {
        cfg.compute(func);
        edits.rename(func, cfg, plans.iter().map(|plan| webs.all[plan.web].members[0]));
    }
}

/// The address of a slot for each plan.
fn assign_slots(func: &mut Function, positions: &Positions, webs: &Webs, plans: &[Plan]) -> Vec<Value> {
    struct Slot {
        size: u32,
        taken: Occupancy,
        accesses: usize,
    }
    let mut slots: Vec<Slot> = Vec::new();
    let assign = |plan: &Plan| {
        let web = &webs.all[plan.web];
        let size = func.dfg.value_type(web.members[0]).bytes().max(8);
        let mut candidates = slots.iter_mut().enumerate().filter(|(_, slot)| slot.size == size).take(256);
        let index = candidates.find_map(|(index, slot)| slot.taken.claim(&web.ranges).then_some(index));
        let index = index.unwrap_or_else(|| {
            let mut taken = Occupancy::new(positions);
            taken.claim(&web.ranges);
            slots.push(Slot { size, taken, accesses: 0 });
            slots.len() - 1
        });
        slots[index].accesses += plan.steps.len();
        index
    };
    let chosen: Vec<usize> = plans.iter().map(assign).collect();
    // The last slots lie nearest to the frame pointer, where their offsets take one byte.
    let mut order = Vec::from_iter(0..slots.len());
    order.sort_by_key(|&index| slots[index].accesses);
    let mut addresses = vec![None; slots.len()];
    for index in order {
        let size = slots[index].size;
        let slot =
            func.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size, size.ilog2() as u8));
        let top = func.layout.first_inst(entry_block(func)).expect("a block ends in a terminator");
        addresses[index] = Some(before(func, top).ins().stack_addr(types::I64, slot, 0));
    }
    chosen.into_iter().filter_map(|index| addresses[index]).collect()
}

#[derive(Default)]
struct Edits {
    /// For the members of planned webs, and for their reloads.
    plan_of: SecondaryMap<Value, Option<u32>>,
    /// The jump of the block put on an edge.
    split: FxHashMap<(Inst, u32), Edge>,
    /// The arguments of a jump that define a variable.
    definitions: FxHashMap<Inst, SmallVec<[(usize, u32); 2]>>,
}

impl Edits {
    /// Any `member` stands for the web's current value until [`Self::rename`].
    fn perform(
        &mut self,
        func: &mut Function,
        cfg: &Cfg,
        positions: &Positions,
        step: Step,
        member: Value,
        address: Value,
    ) {
        let at = |position| positions.inst(position).expect("a step precedes an instruction");
        let (position, stored) = match step {
            Step::ReloadBefore(position) => (at(position), None),
            Step::StoreBefore(position) => (at(position), Some(member)),
            Step::ReloadOn(edge) => (self.jump_on(func, edge).branch, None),
            Step::StoreOn(edge) => {
                (self.start_of_arm(func, cfg, edge).unwrap_or_else(|| self.jump_on(func, edge).branch), Some(member))
            }
            Step::StoreArgumentOn(edge, index) => {
                let jump = self.jump_on(func, edge);
                (jump.branch, Some(jump.argument(func, index)))
            }
            Step::DefineOn(edge, index) => {
                let (jump, plan) = (self.jump_on(func, edge), self.plan_of[member].expect("the web has a plan"));
                return self.definitions.entry(jump.branch).or_default().push((index, plan));
            }
        };
        let (ty, flags) = (func.dfg.value_type(member), MemFlagsData::trusted());
        match stored {
            Some(value) => _ = before(func, position).ins().store(flags, value, address, 0),
            None => {
                let reload = before(func, position).ins().load(ty, flags, address, 0);
                self.plan_of[reload] = self.plan_of[member];
            }
        }
    }

    fn start_of_arm(&self, func: &Function, cfg: &Cfg, edge: Edge) -> Option<Inst> {
        let arm = Some(edge).filter(|edge| !self.split.contains_key(&(edge.branch, edge.slot)))?.target(func);
        (cfg.predecessors(arm).len() == 1 && func.dfg.num_block_params(arm) == 0)
            .then(|| func.layout.first_inst(arm))?
    }

    /// A jump that runs exactly when the edge is taken.
    fn jump_on(&mut self, func: &mut Function, edge: Edge) -> Edge {
        if func.dfg.insts[edge.branch].opcode() == Opcode::Jump {
            return edge;
        }
        *self.split.entry((edge.branch, edge.slot)).or_insert_with(|| {
            let is_cold = func.layout.is_cold(edge.from) || func.layout.is_cold(edge.target(func));
            let block = edge.split(func);
            if is_cold {
                func.layout.set_cold(block);
            }
            Edge { from: block, branch: terminator(func, block), slot: 0 }
        })
    }

    fn rename(&self, func: &mut Function, cfg: &Cfg, members: impl Iterator<Item = Value>) {
        let mut variables: Vec<Variable> = members.map(|member| Variable::new(func.dfg.value_type(member))).collect();
        for &parameter in func.dfg.block_params(entry_block(func)) {
            self.define(&mut variables, entry_block(func), parameter);
        }
        for &block in cfg.order() {
            let mut next = func.layout.first_inst(block);
            while let Some(inst) = next {
                next = func.layout.next_inst(inst);
                self.rename_operands(func, &mut variables, block, inst);
                func.dfg.inst_results(inst).iter().for_each(|&result| self.define(&mut variables, block, result));
            }
            let jump = Edge { from: block, branch: terminator(func, block), slot: 0 };
            for &(index, plan) in self.definitions.get(&jump.branch).into_iter().flatten() {
                variables[plan as usize].write(block, jump.argument(func, index));
            }
        }
        let mut ssa = SsaBuilder::new(cfg);
        variables.into_iter().for_each(|variable| variable.finish(func, &mut ssa));
    }

    fn define(&self, variables: &mut [Variable], block: Block, value: Value) {
        if let Some(plan) = self.plan_of[value] {
            variables[plan as usize].write(block, value);
        }
    }

    fn rename_operands(&self, func: &mut Function, variables: &mut [Variable], block: Block, inst: Inst) {
        let mut has_planned = false;
        for_each_operand(func, inst, |value| has_planned |= self.plan_of[value].is_some());
        if !has_planned {
            return;
        }
        // What a web passes to itself is no use of it. Those parameters are about to be unused.
        let mut receivers: SmallVec<[Option<u32>; 8]> = func.dfg.inst_args(inst).iter().map(|_| None).collect();
        for edge in func.dfg.insts[inst].opcode().is_branch().then(|| Edge::leaving(func, block)).into_iter().flatten()
        {
            receivers.extend(func.dfg.block_params(edge.target(func)).iter().map(|&parameter| self.plan_of[parameter]));
        }
        let mut receivers = receivers.into_iter().enumerate();
        map_operands(func, inst, |func, value| match (self.plan_of[value], receivers.next()) {
            (Some(plan), Some((index, receiver)))
                if receiver != Some(plan) && !is_encoded(func, inst, index, value) =>
            {
                variables[plan as usize].read(func, block)
            }
            _ => value,
        });
    }
}
