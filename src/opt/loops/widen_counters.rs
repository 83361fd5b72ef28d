//! Induction variable widening: a 32-bit counter that is extended in every iteration gets 64 bits itself.
//!
//! ```text
//! for (int i = 0; i < n; i++)   =>   for (long i = 0; (int)i < n; i++)
//!     a[(long)i] = 0;                    a[i] = 0;
//! ```
//!
//! The loop's own tests must show that the counter never wraps, so this holds under `-fwrapv` too.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Block, Function, Inst, InstBuilder, InstructionData, Opcode, Value, ValueDef, types};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{before, constant, replace_instruction, sign_extend, with_constant};
use crate::opt::analysis::conditions::{Condition, Operand, is_signed};
use crate::opt::analysis::loops::{Loops, entries, latches};

/// How many dominating branches are consulted.
const REACH: usize = 8;

/// Expects preheaders. Says whether it changed anything.
pub fn run(func: &mut Function, cfg: &Cfg, loops: &Loops) -> bool {
    let mut extensions = FxHashMap::<Value, SmallVec<[Inst; 2]>>::default();
    let in_loops = cfg.order().iter().filter(|&&block| loops.of(block).is_some());
    for inst in in_loops.flat_map(|&block| func.layout.block_insts(block)) {
        if let InstructionData::Unary { opcode: Opcode::Sextend | Opcode::Uextend, arg } = func.dfg.insts[inst]
            && matches!(func.dfg.value_def(arg), ValueDef::Param(..))
            && [arg, func.dfg.first_result(inst)].map(|value| func.dfg.value_type(value)) == [types::I32, types::I64]
        {
            extensions.entry(arg).or_default().push(inst);
        }
    }
    // Every decision is made while the tests still name the narrow counters.
    let mut counters = Vec::new();
    for header in loops.all.values().map(|body| body.header) {
        for (position, parameter) in func.dfg.block_params(header).iter().enumerate() {
            let uses = extensions.remove(parameter).unwrap_or_default();
            counters.extend(Counter::new(func, cfg, header, position, uses));
        }
    }
    counters.iter().for_each(|counter| counter.widen(func));
    !counters.is_empty()
}

struct Counter {
    header: Block,
    position: usize,
    entry: Edge,
    latch: Edge,
    step: i64,
    extension: Opcode,
    extensions: SmallVec<[Inst; 2]>,
}

impl Counter {
    fn new(
        func: &Function,
        cfg: &Cfg,
        header: Block,
        position: usize,
        mut extensions: SmallVec<[Inst; 2]>,
    ) -> Option<Self> {
        let extension = func.dfg.insts[*extensions.first()?].opcode();
        extensions.retain(|&mut inst| func.dfg.insts[inst].opcode() == extension);
        let (entry, latch) = (entries(cfg, header).next()?, latches(cfg, header).next()?);
        (cfg.predecessors(header).len() == 2).then_some(())?;
        let (counter, next) = (func.dfg.block_params(header)[position], latch.argument(func, position));
        let step = sign_extend(with_constant(func, next, Opcode::Iadd).filter(|it| it.0 == counter)?.1, types::I32);
        let limit = Limit { func, cfg, is_signed: extension == Opcode::Sextend, step };
        // Either each value is tested before it is stepped, or each is tested before it becomes the counter.
        let is_safe = limit.leaves_room(counter, latch)
            || limit.leaves_room(next, latch) && limit.leaves_room(entry.argument(func, position), entry);
        is_safe.then_some(Self { header, position, entry, latch, step, extension, extensions })
    }

    fn widen(&self, func: &mut Function) {
        let (narrow, next) =
            (func.dfg.block_params(self.header)[self.position], self.latch.argument(func, self.position));
        let wide = func.dfg.replace_block_param(narrow, types::I64);
        let first = func.layout.first_inst(self.header).expect("a block ends in a terminator");
        before(func, first).ins().with_result(narrow).ireduce(types::I32, wide);
        self.extensions.iter().for_each(|&inst| replace_instruction(func, inst, wide));

        let addition = func.dfg.value_def(next).unwrap_inst();
        let wide_next = before(func, addition).ins().iadd_imm_s(wide, self.step);
        func.dfg.insts[addition] = InstructionData::Unary { opcode: Opcode::Ireduce, arg: wide_next };
        let start = self.entry.argument(func, self.position);
        let known = constant(func, start);
        let mut cursor = before(func, self.entry.branch);
        let wide_start = match (known, self.extension) {
            (Some(bits), Opcode::Sextend) => cursor.ins().iconst(types::I64, sign_extend(bits, types::I32)),
            (Some(bits), _) => cursor.ins().iconst(types::I64, bits as i64),
            (None, Opcode::Sextend) => cursor.ins().sextend(types::I64, start),
            (None, _) => cursor.ins().uextend(types::I64, start),
        };
        for (edge, value) in [(self.entry, wide_start), (self.latch, wide_next)] {
            let mut arguments = edge.arguments(func);
            arguments[self.position] = value;
            edge.redirect(func, self.header, &arguments);
        }
    }
}

/// The end of a type's range that a counter moves towards.
struct Limit<'a> {
    func: &'a Function,
    cfg: &'a Cfg,
    is_signed: bool,
    step: i64,
}

impl Limit<'_> {
    /// Whether the step can be added to `value` without wrapping, whenever `edge` is taken.
    fn leaves_room(&self, value: Value, edge: Edge) -> bool {
        if let Some(bits) = constant(self.func, value) {
            return self.range().contains(&(self.number(bits) + self.step));
        }
        let dominators = std::iter::successors(Some(edge.from), |&block| self.cfg.dominator(block));
        let only_edges = dominators.take(REACH).filter_map(|block| match self.cfg.predecessors(block) {
            [only] => Some(*only),
            _ => None,
        });
        let mut known = std::iter::once(edge).chain(only_edges).filter_map(|edge| Condition::along(self.func, edge));
        known.any(|test| {
            self.furthest(value, test).is_some_and(|furthest| self.range().contains(&(furthest + self.step)))
        })
    }

    fn range(&self) -> std::ops::RangeInclusive<i64> {
        if self.is_signed { i32::MIN.into()..=i32::MAX.into() } else { 0..=u32::MAX.into() }
    }

    fn number(&self, bits: u64) -> i64 {
        if self.is_signed { sign_extend(bits, types::I32) } else { bits as i64 }
    }

    /// How far `value` can lie in the direction of the step, if `test` holds.
    fn furthest(&self, value: Value, test: Condition) -> Option<i64> {
        let (code, bound) = match test.right {
            Operand::Constant(bits) if test.left == value => (test.code, Some(self.number(bits))),
            Operand::Value(_) if test.left == value => (test.code, None),
            Operand::Value(right) if right == value => (test.code.swap_args(), None),
            _ => return None,
        };
        (is_signed(code) == self.is_signed).then_some(())?;
        let bound = bound.unwrap_or(if self.step > 0 { *self.range().end() } else { *self.range().start() });
        match code.unsigned() {
            IntCC::UnsignedLessThan if self.step > 0 => Some(bound - 1),
            IntCC::UnsignedLessThanOrEqual if self.step > 0 => Some(bound),
            IntCC::UnsignedGreaterThan if self.step < 0 => Some(bound + 1),
            IntCC::UnsignedGreaterThanOrEqual if self.step < 0 => Some(bound),
            _ => None,
        }
    }
}
