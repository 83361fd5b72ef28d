//! Bounds on the value of an integer expression, from its form alone.

use crate::sema::constant::fold;
use crate::sema::context::Context;
use crate::sema::node;
use crate::sema::program::{BinaryOp, ExprId, ExprKind, UnaryOp};
use crate::sema::types::{IntRepr, Type};

/// Beyond this depth only types count, so that a long chain is not walked at every link.
pub const MAX_LEVELS: u32 = 8;

#[derive(Clone, Copy)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

impl Range {
    /// 128-bit types get a little less than their due, which leaves room to add.
    fn of_repr(IntRepr { width, signed, .. }: IntRepr) -> Self {
        let limit = 1 << (width - u8::from(signed)).min(125);
        Self { low: if signed { -limit } else { 0 }, high: limit - 1 }
    }

    pub fn of_type(cx: &Context, ty: Type) -> Option<Self> {
        cx.types.int_repr(ty).filter(|_| cx.types.is_integer(ty)).map(Self::of_repr)
    }

    pub fn is_within(self, other: Self) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    /// `None` unless `value` is an integer.
    pub fn of(cx: &Context, value: ExprId, levels: u32) -> Option<Self> {
        let whole = Self::of_type(cx, cx.ty(value))?;
        Some(narrowed(cx, value, levels).filter(|range| range.is_within(whole)).unwrap_or(whole))
    }
}

fn narrowed(cx: &Context, value: ExprId, levels: u32) -> Option<Range> {
    if let Some(constant) = fold::int(cx, value) {
        return Some(Range { low: constant, high: constant });
    }
    let levels = levels.checked_sub(1)?;
    let of = |operand| Range::of(cx, operand, levels);
    match cx.expr(value).kind {
        ExprKind::Load(place) => {
            let width = node::field(cx, place)?.bits?.width;
            Some(Range::of_repr(IntRepr { width, ..cx.types.int_repr(cx.ty(place))? }))
        }
        ExprKind::Convert(inner) | ExprKind::Comma(_, inner) | ExprKind::Assign(_, inner) => of(inner),
        ExprKind::Compare(..) | ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) => {
            Some(Range { low: 0, high: 1 })
        }
        ExprKind::Conditional(_, then, otherwise) => {
            let (a, b) = (of(then)?, of(otherwise)?);
            Some(Range { low: a.low.min(b.low), high: a.high.max(b.high) })
        }
        ExprKind::Unary(UnaryOp::Negate, inner) => of(inner).map(|inner| Range { low: -inner.high, high: -inner.low }),
        ExprKind::Binary(op, left, right) => binary(op, of(left)?, of(right)?),
        _ => None,
    }
}

fn binary(op: BinaryOp, a: Range, b: Range) -> Option<Range> {
    let are_natural = a.low >= 0 && b.low >= 0;
    let (low, high) = match op {
        BinaryOp::Add => (a.low + b.low, a.high + b.high),
        BinaryOp::Subtract => (a.low - b.high, a.high - b.low),
        BinaryOp::Multiply if are_natural => (0, a.high.checked_mul(b.high)?),
        BinaryOp::Divide if b.low > 0 => (a.low.min(0) / b.low, a.high.max(0) / b.low),
        BinaryOp::Remainder if b.low >= 0 => (if a.low < 0 { 1 - b.high } else { 0 }, b.high - 1),
        BinaryOp::And => (0, [a, b].iter().filter(|range| range.low >= 0).map(|range| range.high).min()?),
        BinaryOp::Or | BinaryOp::Xor if are_natural => (0, (1 << a.high.max(b.high).checked_ilog2()? << 1) - 1),
        BinaryOp::ShiftLeft if are_natural && b.high < 64 => (0, a.high.checked_mul(1 << b.high)?),
        BinaryOp::ShiftRight => (a.low.min(0) >> b.low.clamp(0, 127), a.high.max(0) >> b.low.clamp(0, 127)),
        _ => return None,
    };
    Some(Range { low, high })
}
