//! A function and its optimised callees go in, and the function comes out with some calls replaced
//! by copies of their callees.
//!
//! ```text
//! twice(x) { return x + x; }      =>
//! f(y) { return twice(y) + 1; }        f(y) { return y + y + 1; }
//! ```
//!
//! A call is judged by what would be left of the callee once its constant arguments are known.

pub mod frames;
mod origins;
pub mod recursion;
mod specialize;
mod splice;

use cranelift_codegen::ir::{AbiParam, ArgumentPurpose, Block, Function, Inst, InstructionData, Opcode, Value};
use cranelift_entity::EntitySet;

use self::specialize::Specialization;
use self::splice::{SlotPool, splice};
use crate::ir::LoweredFunction;
use crate::ir::cfg::Cfg;
use crate::ir::instruction::{definition, instructions};
use crate::opt::analysis::effects::cost;
use crate::opt::analysis::globals::{Globals, direct_callee};
use crate::opt::analysis::loops::Loops;
use crate::opt::{OptLevel, Options};
use crate::sema::program::{GlobalId, Inlining};

/// No call is inlined by choice into a function that has reached this cost.
const LARGEST_CALLER: u32 = 6000;
/// The cost up to which a function is inlined into its only caller.
const LARGEST_ONLY_CALLEE: u32 = 600;
/// Stack that inlining by choice may add, in bytes: deep recursion must not come to overflow.
const LARGEST_FRAME: u32 = 320;

/// An optimised function, with what its callers need to know of it.
pub struct Callee {
    pub function: LoweredFunction,
    /// Its blocks in dominator order, unless it cannot be inlined.
    order: Vec<Block>,
    /// Those that may be entered from later ones.
    cycle_heads: EntitySet<Block>,
    cost: u32,
    frame: u32,
    /// How often the source names it.
    references: u32,
}

impl Callee {
    pub fn fixed(function: LoweredFunction) -> Self {
        Self { function, order: Vec::new(), cycle_heads: Default::default(), cost: 0, frame: 0, references: 0 }
    }

    /// One that looks at its own frame must keep it.
    pub fn new(function: LoweredFunction, cfg: &Cfg, references: u32) -> Self {
        let func = &function.clif;
        let inspects_frame = |inst| {
            use Opcode::*;
            matches!(func.dfg.insts[inst].opcode(), GetFramePointer | GetStackPointer | GetReturnAddress)
        };
        if instructions(func).any(inspects_frame) {
            return Self::fixed(function);
        }
        Self::in_callers_frame(function, cfg, references)
    }

    fn in_callers_frame(function: LoweredFunction, cfg: &Cfg, references: u32) -> Self {
        let func = &function.clif;
        let is_plain = |parameter: &AbiParam| !matches!(parameter.purpose, ArgumentPurpose::StructArgument(_));
        if function.inlining == Inlining::Never || !func.signature.params.iter().all(is_plain) {
            return Self::fixed(function);
        }
        let (order, cost, frame) = (cfg.order().to_vec(), total_cost(func), func.fixed_stack_size());
        let mut cycle_heads = EntitySet::new();
        cycle_heads.extend(order.iter().copied().filter(|&block| cfg.closes_cycle(block)));
        Self { function, order, cycle_heads, cost, frame, references }
    }

    /// Gives the caller what its copy brings along.
    fn bequeath(&self, caller: &mut LoweredFunction) {
        caller.has_buffers |= self.function.has_buffers;
        caller.computes_on_vectors |= self.function.computes_on_vectors;
    }

    /// Without a prototype, a call may pass other types than the definition takes. And the caller may run where the
    /// callee's instructions do not exist.
    fn accepts(&self, caller: &LoweredFunction, call: Inst) -> bool {
        let func = &caller.clif;
        let Some(signature) = func.dfg.call_signature(call) else { return false };
        let (made, taken) = (&func.dfg.signatures[signature], &self.function.clif.signature);
        let shape = |parameter: &AbiParam| (parameter.value_type, parameter.purpose);
        !self.order.is_empty()
            && caller.cpu.includes(self.function.cpu)
            && made.params.iter().map(shape).eq(taken.params.iter().map(shape))
            && made.returns.iter().map(shape).eq(taken.returns.iter().map(shape))
    }
}

fn total_cost(func: &Function) -> u32 {
    instructions(func).map(|inst| cost(func, inst)).sum()
}

pub struct Inliner<'a> {
    pub globals: Globals<'a>,
    pub options: Options<'a>,
    /// How often the source names the caller.
    pub references: u32,
    pub find: &'a dyn Fn(GlobalId) -> Option<&'a Callee>,
}

struct Site<'a> {
    call: Inst,
    callee: &'a Callee,
    in_loop: bool,
    cold: bool,
}

impl Inliner<'_> {
    /// Says whether it inlined anything, leaving `cfg` out of date.
    pub fn run(&self, caller: &mut LoweredFunction, cfg: &Cfg) -> bool {
        let mut sites = self.sites(caller, cfg);
        if sites.is_empty() {
            return false;
        }
        // The budget goes first to loops, and to the smallest callees.
        sites.sort_by_key(|site| (!site.in_loop, site.callee.cost));
        let own_cost = total_cost(&caller.clif);
        let (mut size, mut chosen) = (own_cost, Vec::new());
        for site in sites {
            let limit = self.limit(&site, caller, own_cost, size);
            // Constant arguments seldom remove more than three quarters of a function.
            if site.callee.cost / 4 <= limit {
                let plan = Specialization::new(site.callee, &caller.clif, site.call);
                if plan.cost <= limit {
                    size += plan.cost;
                    chosen.push((site, plan));
                }
            }
        }
        // Splitting a block takes time for what follows the split, so later calls go first.
        let layout = &caller.clif.layout;
        chosen.sort_by(|(a, _), (b, _)| {
            layout.inst_block(a.call).cmp(&layout.inst_block(b.call)).then_with(|| layout.pp_cmp(b.call, a.call))
        });
        let mut slots = SlotPool::new(self.globals.program.semantics.stack_reuse);
        for (site, plan) in &chosen {
            splice(&mut caller.clif, &mut caller.origins, site.call, site.callee, plan, &mut slots);
            site.callee.bequeath(caller);
        }
        !chosen.is_empty()
    }

    fn sites(&self, caller: &LoweredFunction, cfg: &Cfg) -> Vec<Site<'_>> {
        let (func, mut loops) = (&caller.clif, Loops::default());
        loops.compute(cfg);
        let cold = crate::opt::analysis::frequency::cold_blocks(func, self.globals, cfg);
        let mut sites = Vec::new();
        for &block in cfg.order() {
            for call in func.layout.block_insts(block) {
                let callee = direct_callee(func, call).filter(|&id| self.may_copy(id)).and_then(self.find);
                if let Some(callee) = callee.filter(|callee| callee.accepts(caller, call)) {
                    let cold = cold.contains(block);
                    sites.push(Site { call, callee, in_loop: !cold && loops.of(block).is_some(), cold });
                }
            }
        }
        sites
    }

    fn may_copy(&self, id: GlobalId) -> bool {
        self.globals.is_final(id) || self.globals.get(id).attributes.inlining == Inlining::Always
    }

    /// The greatest cost worth copying to a site.
    fn limit(&self, site: &Site, caller: &LoweredFunction, own_cost: u32, size: u32) -> u32 {
        let (callee, inlining) = (site.callee, site.callee.function.inlining);
        if inlining == Inlining::Always {
            return u32::MAX;
        }
        if !self.options.inline || callee.frame > LARGEST_FRAME {
            return 0;
        }
        let of_call = cost(&caller.clif, site.call);
        if self.options.for_size {
            // The only call of a function takes its body along.
            return if callee.references == 1 { LARGEST_ONLY_CALLEE } else { of_call };
        }
        if site.cold || self.globals.get(callee.function.id).attributes.cold {
            return of_call + if self.options.level >= OptLevel::O2 { 4 } else { 0 };
        }
        // A small caller that others will want to inline must stay small.
        let is_wanted = self.references > 1 && (own_cost < 40 || caller.inlining == Inlining::Always);
        if callee.references == 1 && !is_wanted && size + callee.cost < LARGEST_CALLER {
            return LARGEST_ONLY_CALLEE;
        }
        let has_room = size < LARGEST_CALLER.max(2 * own_cost);
        let growth = match (self.options.level, inlining == Inlining::Hint, site.in_loop) {
            _ if !has_room => 6,
            (OptLevel::O0 | OptLevel::O1, false, false) => 4,
            (OptLevel::O0 | OptLevel::O1, false, true) => 12,
            (OptLevel::O0 | OptLevel::O1, true, false) => 20,
            (OptLevel::O0 | OptLevel::O1, true, true) => 40,
            (OptLevel::O2 | OptLevel::O3, false, false) => 28,
            (OptLevel::O2 | OptLevel::O3, false, true) => 50,
            (OptLevel::O2 | OptLevel::O3, true, false) => 50,
            (OptLevel::O2 | OptLevel::O3, true, true) => 120,
        };
        // Locals that the callee is given can stay in registers once it is inlined, and no vector survives a call in one.
        let is_local =
            |&&argument: &&Value| matches!(definition(&caller.clif, argument), Some(InstructionData::StackAddr { .. }));
        let locals = caller.clif.dfg.inst_args(site.call).iter().filter(is_local).count().min(2) as u32;
        let is_urged = has_room && inlining == Inlining::Hint && self.options.level >= OptLevel::O2;
        of_call + growth + if is_urged { 25 * locals + 100 * u32::from(callee.function.computes_on_vectors) } else { 0 }
    }
}
