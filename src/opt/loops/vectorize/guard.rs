//! The tests that lead into a vector loop, or else to the original.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, BlockArg, Function, Inst, InstBuilder, Opcode, Value, types};
use rustc_hash::FxHashMap;

use super::plan::{Plan, Test, access_parts};
use crate::ir::instruction::map_operands;
use crate::opt::analysis::alias::Aliases;
use crate::opt::analysis::effects::{Effect, effect};
use crate::opt::analysis::globals::Globals;

/// Fewer iterations than this do not pay for the tests.
const MIN_ITERATIONS: u32 = 8;
const MAX_HAZARDS: usize = 8;

/// Two accesses that may meet, one of them a store.
#[derive(Clone, Copy)]
pub enum Hazard {
    /// They change places if the later is ahead by less than a vector.
    Walking { earlier: Inst, later: Inst },
    /// The load is made only once, so the store must never reach it.
    Fixed { load: Inst, store: Inst },
}

/// `None` if there are too many, or one is certain.
pub fn hazards(func: &Function, globals: Globals, aliases: &Aliases, plan: &Plan) -> Option<Vec<Hazard>> {
    let access = |inst| aliases.access(func, globals, inst);
    let is_store = |inst| effect(func, inst) == Effect::Writes;
    let mut hazards = Vec::new();
    for (index, &later) in plan.accesses.iter().enumerate() {
        for &earlier in plan.accesses[..index].iter().filter(|&&earlier| is_store(earlier) || is_store(later)) {
            let (first, second) = (access(earlier), access(later));
            if first.base == second.base {
                let lead = i64::from(second.offset) - i64::from(first.offset);
                (!(1..plan.vector_bytes.into()).contains(&lead)).then_some(())?;
                continue;
            }
            // The lanes put `earlier` ahead of what `later` did in previous iterations.
            let is_read_back = is_store(later) && !is_store(earlier);
            let may_meet = if is_read_back { Aliases::may_read } else { Aliases::may_overlap };
            if may_meet(aliases, &second, &first) {
                hazards.push(Hazard::Walking { earlier, later });
            }
        }
        let meets = |&&load: &&Inst| is_store(later) && aliases.may_read(&access(later), &access(load));
        hazards
            .extend(plan.induction.fixed_loads.iter().filter(meets).map(|&load| Hazard::Fixed { load, store: later }));
    }
    (hazards.len() <= MAX_HAZARDS).then_some(hazards)
}

/// Where all the tests have passed.
pub struct Entrance {
    /// It has no terminator yet.
    pub block: Block,
    /// The original's iterations that the vector loop stands for: a multiple of the lanes, and not zero.
    pub iterations: Value,
    firsts: FxHashMap<Value, Value>,
}

impl Entrance {
    /// What a parameter, or a value with a step, is in the first iteration.
    pub fn first(&self, value: Value) -> Value {
        self.firsts.get(&value).copied().unwrap_or(value)
    }
}

struct Guard<'a> {
    cursor: FuncCursor<'a>,
    plan: &'a Plan,
    starts: Vec<BlockArg>,
}

pub fn build(func: &mut Function, plan: &Plan, hazards: &[Hazard]) -> Entrance {
    let entry = plan.shape.entry;
    let starts = entry.arguments(func);
    let mut firsts: FxHashMap<_, _> =
        func.dfg.block_params(plan.shape.block).iter().copied().zip(starts.clone()).collect();
    for inst in func.layout.block_insts(plan.shape.block).collect::<Vec<_>>() {
        if let &[result] = func.dfg.inst_results(inst)
            && plan.induction.of(func, result).is_some()
        {
            let copy = func.dfg.clone_inst(inst);
            map_operands(func, copy, |_, value| firsts.get(&value).copied().unwrap_or(value));
            func.layout.insert_inst(copy, entry.branch);
            firsts.insert(result, func.dfg.first_result(copy));
        }
    }
    func.layout.remove_inst(entry.branch);
    let location = func.srcloc(plan.shape.back.branch);
    let cursor = FuncCursor::new(func).with_srcloc(location).at_bottom(entry.from);
    let mut guard = Guard { cursor, plan, starts: starts.into_iter().map(BlockArg::Value).collect() };
    let first = |value| firsts.get(&value).copied().unwrap_or(value);
    let iterations =
        guard.count_iterations(Test { counter: first(plan.test.counter), bound: first(plan.test.bound), ..plan.test });
    let mut entrance = Entrance { block: entry.from, iterations, firsts };
    plan.induction.extensions.iter().for_each(|&extension| guard.require_no_wrap(&entrance, extension));
    hazards.iter().for_each(|&hazard| guard.require_apart(&entrance, hazard));
    entrance.block = guard.cursor.current_block().expect("the cursor is in a block");
    entrance
}

impl Guard<'_> {
    fn require(&mut self, code: IntCC, left: Value, right: Value) {
        let (original, next) = (self.plan.shape.block, self.cursor.func.dfg.make_block());
        self.cursor.func.layout.insert_block(next, original);
        let holds = self.cursor.ins().icmp(code, left, right);
        self.cursor.ins().brif(holds, next, &[], original, &self.starts);
        self.cursor.goto_bottom(next);
    }

    fn word(&mut self, number: i64) -> Value {
        self.cursor.ins().iconst(types::I64, number)
    }

    fn widened(&mut self, extension: Opcode, value: Value) -> Value {
        match (self.cursor.func.dfg.value_type(value), extension) {
            (types::I64, _) => value,
            (_, Opcode::Sextend) => self.cursor.ins().sextend(types::I64, value),
            _ => self.cursor.ins().uextend(types::I64, value),
        }
    }

    /// Counts only iterations after which the loop is sure to go on.
    fn count_iterations(&mut self, Test { code, counter, bound, step }: Test) -> Value {
        if code != IntCC::NotEqual {
            self.require(code, counter, bound);
        }
        let (high, low) = if step > 0 { (bound, counter) } else { (counter, bound) };
        let distance = self.cursor.ins().isub(high, low);
        let distance = self.widened(Opcode::Uextend, distance);
        let iterations = self.cursor.ins().ushr_imm_u(distance, i64::from(step.trailing_zeros()));
        let fewest = self.word(MIN_ITERATIONS.max(self.plan.lanes()).into());
        self.require(IntCC::UnsignedGreaterThanOrEqual, iterations, fewest);
        self.cursor.ins().band_imm_s(iterations, -i64::from(self.plan.lanes()))
    }

    /// The operand moves one way, so it is enough that its last value fits its type.
    fn require_no_wrap(&mut self, entrance: &Entrance, extension: Inst) {
        let func = &*self.cursor.func;
        let (opcode, operand) = (func.dfg.insts[extension].opcode(), func.dfg.inst_args(extension)[0]);
        let (ty, step) = (func.dfg.value_type(operand), self.plan.induction.of(func, operand).expect("it has a step"));
        let first = self.widened(opcode, entrance.first(operand));
        let change = self.cursor.ins().imul_imm_s(entrance.iterations, step);
        let last = self.cursor.ins().iadd(first, change);
        let narrow = self.cursor.ins().ireduce(ty, last);
        let again = self.widened(opcode, narrow);
        self.require(IntCC::Equal, again, last);
    }

    fn require_apart(&mut self, entrance: &Entrance, hazard: Hazard) {
        // The bytes by which `ahead` leads `behind`, plus `bias`, must not be within a window that starts at zero.
        let (behind, ahead, bias, window) = match hazard {
            Hazard::Walking { earlier, later } => {
                (earlier, later, -1, self.word(i64::from(self.plan.vector_bytes) - 1))
            }
            Hazard::Fixed { load, store } => {
                let func = &*self.cursor.func;
                let last_byte = i64::from(func.dfg.value_type(func.dfg.first_result(load)).bytes()) - 1;
                let written = self.cursor.ins().imul_imm_u(entrance.iterations, i64::from(self.plan.lane));
                (store, load, last_byte, self.cursor.ins().iadd_imm_u(written, last_byte))
            }
        };
        let [(from, from_offset, _), (to, to_offset, _)] =
            [behind, ahead].map(|inst| access_parts(self.cursor.func, inst));
        let lead = self.cursor.ins().isub(entrance.first(to), entrance.first(from));
        let lead = self.cursor.ins().iadd_imm_s(lead, to_offset - from_offset + bias);
        self.require(IntCC::UnsignedGreaterThanOrEqual, lead, window);
    }
}
