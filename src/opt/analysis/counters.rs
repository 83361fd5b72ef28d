//! The counters that a loop's own tests keep from wrapping. Nothing is assumed of overflow.

use std::ops::RangeInclusive;

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Function, Opcode, Type, Value, ValueDef};

use super::conditions::{Condition, Operand, is_signed};
use super::loops::{entries, latches};
use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{constant, sign_extend, with_constant};

/// How many dominating branches are consulted.
const REACH: usize = 8;

pub struct BoundedCounter {
    pub entry: Edge,
    pub latch: Edge,
    pub step: i64,
}

impl BoundedCounter {
    /// `None` unless `counter` is a parameter of a loop's header that never passes the ends of its signed or unsigned range.
    pub fn new(func: &Function, cfg: &Cfg, counter: Value, is_signed: bool) -> Option<Self> {
        let ValueDef::Param(header, position) = func.dfg.value_def(counter) else { return None };
        (cfg.predecessors(header).len() == 2).then_some(())?;
        let (entry, latch) = (entries(cfg, header).next()?, latches(cfg, header).next()?);
        let (ty, next) = (func.dfg.value_type(counter), latch.argument(func, position));
        let step = sign_extend(with_constant(func, next, Opcode::Iadd).filter(|it| it.0 == counter)?.1, ty);
        let limit = Limit { func, cfg, is_signed, ty, step: step.into() };
        // Either each value is tested before it is stepped, or each is tested before it becomes the counter.
        let is_safe = limit.leaves_room(counter, latch)
            || limit.leaves_room(next, latch) && limit.leaves_room(entry.argument(func, position), entry);
        is_safe.then_some(Self { entry, latch, step })
    }
}

/// The end of a type's range that a counter moves towards.
struct Limit<'a> {
    func: &'a Function,
    cfg: &'a Cfg,
    is_signed: bool,
    ty: Type,
    step: i128,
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

    fn range(&self) -> RangeInclusive<i128> {
        let half = 1 << (self.ty.bits() - 1);
        if self.is_signed { -half..=half - 1 } else { 0..=2 * half - 1 }
    }

    fn number(&self, bits: u64) -> i128 {
        if self.is_signed { sign_extend(bits, self.ty).into() } else { bits.into() }
    }

    /// How far `value` can lie in the direction of the step, if `test` holds.
    fn furthest(&self, value: Value, test: Condition) -> Option<i128> {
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
