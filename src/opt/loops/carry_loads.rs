//! Partial redundancy elimination for the loads at the head of a loop: a value that the previous iteration has just
//! loaded or stored is passed on in a register, and only the first iteration's is loaded.
//!
//! ```text
//! for (i = 1; i < n; i++)        =>   for (t = a[0], i = 1; i < n; i++)
//!     a[i] = a[i - 1] * k;                a[i] = t = t * k;
//! ```

use cranelift_codegen::ir::{Function, Inst, InstructionData, Value};
use rustc_hash::FxHashMap;

use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{defining_block, map_operands, replace_instruction};
use crate::opt::analysis::alias::{Access, Aliases};
use crate::opt::analysis::effects::{Effect, effect};
use crate::opt::analysis::globals::Globals;
use crate::opt::analysis::induction::{InductionVariables, SimpleLoop};
use crate::opt::analysis::loops::{Loop, Loops, entries, latches};
use crate::opt::rules;

/// Each takes a register throughout the loop.
const MAX_CARRIED: usize = 4;
/// How many instructions are searched, at each end of the loop.
const REACH: usize = 48;

struct Carry {
    load: Inst,
    /// What it will give in the next iteration.
    next: Value,
    entry: Edge,
    latch: Edge,
}

/// Expects preheaders. Says whether it changed anything.
pub fn run(func: &mut Function, globals: Globals, cfg: &Cfg, loops: &Loops) -> bool {
    let mut aliases = Aliases::default();
    aliases.compute(func, globals, cfg, &Loops::default());
    let search = Search { func, globals, aliases: &aliases };
    let innermost = loops.all.values().filter(|body| body.innermost);
    let carries = Vec::from_iter(innermost.filter_map(|body| search.carries(cfg, body)).flatten());
    // The first iteration's addresses are computed while all loads are still there.
    let mut firsts = FxHashMap::default();
    for &Carry { load, entry, .. } in &carries {
        let first = in_first_iteration(func, func.dfg.first_result(load), entry, &mut firsts);
        entry.push_argument(func, first);
    }
    for &Carry { load, next, latch, .. } in &carries {
        let (header, ty) = (latch.target(func), func.dfg.value_type(next));
        let parameter = func.dfg.append_block_param(header, ty);
        latch.push_argument(func, next);
        replace_instruction(func, load, parameter);
    }
    !carries.is_empty()
}

/// Computes in the preheader what a value of the header first is.
fn in_first_iteration(func: &mut Function, value: Value, entry: Edge, firsts: &mut FxHashMap<Value, Value>) -> Value {
    let header = entry.target(func);
    if defining_block(func, value) != header {
        return value;
    } else if let Some(&first) = firsts.get(&value) {
        return first;
    }
    let Some(inst) = func.dfg.value_def(value).inst() else {
        return entry.argument(func, func.dfg.value_def(value).num());
    };
    let copy = func.dfg.clone_inst(inst);
    map_operands(func, copy, |func, operand| in_first_iteration(func, operand, entry, firsts));
    func.layout.insert_inst(copy, entry.branch);
    *firsts.entry(value).or_insert(func.dfg.first_result(copy))
}

struct Search<'a> {
    func: &'a Function,
    globals: Globals<'a>,
    aliases: &'a Aliases,
}

impl Search<'_> {
    fn carries(&self, cfg: &Cfg, body: &Loop) -> Option<Vec<Carry>> {
        let (func, header) = (self.func, body.header);
        let (entry, latch) = (entries(cfg, header).next()?, latches(cfg, header).next()?);
        (cfg.predecessors(header).len() == 2).then_some(())?;
        // An extended counter may wrap, and a load that seems fixed may change.
        let induction = SimpleLoop::new(func, cfg, body).map(|shape| InductionVariables::new(func, shape));
        let induction = induction.filter(|it| it.extensions.is_empty() && it.fixed_loads.is_empty());
        let (mut carries, mut stores) = (Vec::new(), Vec::new());
        let head = func.layout.block_insts(header).take(REACH);
        for inst in head.take_while(|&inst| {
            !rules::is_barrier(func, self.globals, inst) && !func.dfg.insts[inst].opcode().is_call()
        }) {
            match effect(func, inst) {
                Effect::Writes => stores.push(self.access(inst)),
                Effect::Reads if carries.len() < MAX_CARRIED => {
                    let access = self.access(inst);
                    let Some(later) = self.in_next_iteration(access, latch, induction.as_ref()) else { continue };
                    if !stores.iter().any(|store| self.aliases.may_overlap(store, &access)) {
                        let next = self.known_at_end(latch, &later, func.dfg.first_result(inst));
                        carries.extend(next.map(|next| Carry { load: inst, next, entry, latch }));
                    }
                }
                _ => {}
            }
        }
        Some(carries)
    }

    fn access(&self, inst: Inst) -> Access {
        self.aliases.access(self.func, self.globals, inst)
    }

    /// The next iteration's access, in terms of this one's values.
    fn in_next_iteration(&self, access: Access, latch: Edge, induction: Option<&InductionVariables>) -> Option<Access> {
        if let Some(step) = induction.and_then(|induction| induction.of(self.func, access.base)) {
            return Some(access.at(access.base, access.offset.checked_add(step.try_into().ok()?)?));
        }
        let position = self.func.dfg.block_params(latch.target(self.func)).iter().position(|&it| it == access.base)?;
        Some(access.at(latch.argument(self.func, position), access.offset))
    }

    /// What those bytes hold when the latch is taken, if that is at hand and has the type of `like`.
    fn known_at_end(&self, latch: Edge, wanted: &Access, like: Value) -> Option<Value> {
        let func = self.func;
        for inst in func.layout.block_insts(latch.from).rev().skip(1).take(REACH) {
            let value = match (effect(func, inst), func.dfg.insts[inst]) {
                (Effect::Writes, InstructionData::Store { args: [value, _], .. }) => value,
                (Effect::Reads, _) => func.dfg.first_result(inst),
                (Effect::Ordered, _) => return None,
                _ => continue,
            };
            let access = self.access(inst);
            let is_same = (access.base, access.offset) == (wanted.base, wanted.offset);
            if is_same && func.dfg.value_type(value) == func.dfg.value_type(like) {
                return Some(value).filter(|&value| value != like);
            } else if effect(func, inst) == Effect::Writes && self.aliases.may_overlap(&access, wanted) {
                return None;
            }
        }
        None
    }
}
