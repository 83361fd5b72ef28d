//! What the branches taken on the way to a block say about a later test.

use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::{Block, Function, InstructionData, Type, Value};
use cranelift_entity::SecondaryMap;

use crate::ir::cfg::{Cfg, Edge};
use crate::ir::instruction::{constant, definition, is_word, mask};

/// How many dominating branches are consulted.
const REACH: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operand {
    Value(Value),
    Constant(u64),
}

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub code: IntCC,
    pub left: Value,
    pub right: Operand,
}

impl Condition {
    /// The condition under which `value` is not zero.
    pub fn of(func: &Function, value: Value) -> Self {
        match definition(func, value) {
            Some(InstructionData::IntCompare { cond, args: [left, right], .. }) => Self::new(func, cond, left, right),
            _ => Self { code: IntCC::NotEqual, left: value, right: Operand::Constant(0) },
        }
    }

    pub fn new(func: &Function, code: IntCC, left: Value, right: Value) -> Self {
        Self { code, left, right: constant(func, right).map_or(Operand::Value(right), Operand::Constant) }
    }

    /// What holds when `edge` is taken.
    pub fn along(func: &Function, edge: Edge) -> Option<Self> {
        let InstructionData::Brif { arg, .. } = func.dfg.insts[edge.branch] else { return None };
        let condition = Self::of(func, arg);
        Some(if edge.slot == 0 { condition } else { condition.negated() })
    }

    pub fn negated(self) -> Self {
        Self { code: self.code.complement(), ..self }
    }

    /// The outcome of `test` given that `self` holds.
    pub fn decides(self, func: &Function, test: Self) -> Option<bool> {
        if self.right == Operand::Value(test.left) && test.right == Operand::Value(self.left) {
            return implication(self.code.swap_args(), test.code);
        }
        match (self.right, test.right) {
            _ if self.left != test.left => None,
            (Operand::Constant(_), Operand::Constant(_)) => {
                let ty = func.dfg.value_type(test.left);
                self.range(ty)?.decides(test, ty)
            }
            (known, tested) if known == tested => implication(self.code, test.code),
            _ => None,
        }
    }

    /// The values of `left` that satisfy a comparison with a constant, unless there are none.
    pub fn range(self, ty: Type) -> Option<Range> {
        let Operand::Constant(bound) = self.right else { return None };
        if !is_word(ty) {
            return None;
        }
        let all = mask(ty);
        let least = if is_signed(self.code) { all / 2 + 1 } else { 0 };
        let (greatest, below, above) = (least.wrapping_sub(1) & all, bound.wrapping_sub(1), bound.wrapping_add(1));
        let (first, last) = match self.code.unsigned() {
            IntCC::Equal => (bound, bound),
            IntCC::NotEqual => (above, below),
            IntCC::UnsignedLessThan if bound != least => (least, below),
            IntCC::UnsignedLessThanOrEqual => (least, bound),
            IntCC::UnsignedGreaterThan if bound != greatest => (above, greatest),
            IntCC::UnsignedGreaterThanOrEqual => (bound, greatest),
            _ => return None,
        };
        Some(Range { first: first & all, span: last.wrapping_sub(first) & all })
    }
}

pub fn is_signed(code: IntCC) -> bool {
    code.unsigned() != code
}

/// `first` and the `span` values after it, wrapping around, so that one form serves both signs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub first: u64,
    pub span: u64,
}

impl Range {
    /// The outcome of a comparison with a constant for a value in this range.
    pub fn decides(self, test: Condition, ty: Type) -> Option<bool> {
        let covers = |test: Condition| test.range(ty).is_some_and(|range| self.is_within(range, ty));
        if covers(test) { Some(true) } else { covers(test.negated()).then_some(false) }
    }

    fn is_within(self, other: Self, ty: Type) -> bool {
        let start = self.first.wrapping_sub(other.first) & mask(ty);
        other.span == mask(ty) || start.checked_add(self.span).is_some_and(|end| end <= other.span)
    }
}

/// For two comparisons of the same operands.
fn implication(known: IntCC, test: IntCC) -> Option<bool> {
    const LESS: u8 = 1;
    const EQUAL: u8 = 2;
    const GREATER: u8 = 4;
    let outcomes = |code: IntCC| match code.unsigned() {
        IntCC::Equal => EQUAL,
        IntCC::NotEqual => LESS | GREATER,
        IntCC::UnsignedLessThan => LESS,
        IntCC::UnsignedLessThanOrEqual => LESS | EQUAL,
        IntCC::UnsignedGreaterThan => GREATER,
        _ => GREATER | EQUAL,
    };
    let is_equality = |code| matches!(code, IntCC::Equal | IntCC::NotEqual);
    if is_signed(known) != is_signed(test) && !is_equality(known) && !is_equality(test) {
        return None;
    }
    let (known, test) = (outcomes(known), outcomes(test));
    if known & !test == 0 { Some(true) } else { (known & test == 0).then_some(false) }
}

/// The conditions that hold in each block, as chains that follow the dominator tree.
#[derive(Default)]
pub struct Conditions {
    links: Vec<(Condition, Option<u32>)>,
    latest: SecondaryMap<Block, Option<u32>>,
}

impl Conditions {
    pub fn clear(&mut self) {
        self.links.clear();
        self.latest.clear();
    }

    pub fn compute(&mut self, func: &Function, cfg: &Cfg) {
        self.clear();
        for &block in cfg.order() {
            let only_edge = if let [edge] = cfg.predecessors(block) { Some(*edge) } else { None };
            self.enter(func, cfg, block, only_edge);
        }
    }

    /// To be called on blocks in dominator order, with the edge by which each must be entered.
    pub fn enter(&mut self, func: &Function, cfg: &Cfg, block: Block, only_edge: Option<Edge>) {
        let source = only_edge.map(|edge| edge.from).or_else(|| cfg.dominator(block));
        let mut latest = source.and_then(|source| self.latest[source]);
        if let Some(condition) = only_edge.and_then(|edge| Condition::along(func, edge)) {
            self.links.push((condition, latest));
            latest = Some(self.links.len() as u32 - 1);
        }
        self.latest[block] = latest;
    }

    pub fn decide(&self, func: &Function, block: Block, test: Condition) -> Option<bool> {
        let chain = std::iter::successors(self.latest[block], |&link| self.links[link as usize].1);
        chain.take(REACH).find_map(|link| self.links[link as usize].0.decides(func, test))
    }
}
