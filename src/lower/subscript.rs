//! A count of elements as a sum of terms, so that `a[i + 1]` shares `a + i`, and `a[row + i]` shares `a + row`.
//!
//! This is the one place that assumes that signed arithmetic does not overflow: an `int` is widened term by term.

use cranelift_codegen::ir::{self, InstBuilder};

use super::value::{Class, Scalar};
use super::{Lowering, convert, expr};
use crate::sema::program::{BinaryOp, ExprId, ExprKind, LocalId};

/// How far down a subscript the counter is looked for.
const DEPTH: u32 = 6;

/// Each has 64 bits.
#[derive(Default)]
pub struct Terms {
    pub constant: u64,
    pub fixed: Option<ir::Value>,
    /// What changes with the counter of the loop.
    pub walking: Option<ir::Value>,
}

/// The variable that the third clause of a `for` changes first.
pub fn counter(cx: &Lowering, step: ExprId) -> Option<LocalId> {
    match cx.expr(step).kind {
        ExprKind::Local(local) => Some(local),
        ExprKind::Update { place: first, .. }
        | ExprKind::Assign(first, _)
        | ExprKind::Comma(first, _)
        | ExprKind::Convert(first) => counter(cx, first),
        _ => None,
    }
}

pub fn split(cx: &mut Lowering, count: ExprId) -> Terms {
    let mut terms = Terms::default();
    terms.add(cx, count, BinaryOp::Add, DEPTH);
    terms
}

/// Whether its arithmetic gives the same in 64 bits.
fn widens(cx: &Lowering, id: ExprId) -> bool {
    let can_wrap = cx.program.semantics.wrapv;
    let is_exact = |scalar| scalar == Scalar::LONG || scalar == Scalar::WORD || scalar == Scalar::INT && !can_wrap;
    cx.checks.is_none() && matches!(cx.class_of(id), Class::Scalar(scalar) if is_exact(scalar))
}

fn walks(cx: &Lowering, id: ExprId, depth: u32) -> bool {
    let (Some(counter), Some(depth)) = (cx.counter, depth.checked_sub(1)) else { return false };
    match cx.expr(id).kind {
        ExprKind::Load(place) => matches!(cx.expr(place).kind, ExprKind::Local(local) if local == counter),
        ExprKind::Convert(operand) => walks(cx, operand, depth),
        ExprKind::Binary(BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply, left, right) => {
            walks(cx, left, depth) || walks(cx, right, depth)
        }
        _ => false,
    }
}

fn widened(cx: &mut Lowering, id: ExprId) -> ir::Value {
    let Class::Scalar(scalar) = cx.class_of(id) else { unreachable!("a term is an integer") };
    let value = expr::scalar(cx, id);
    convert::scalar(cx, value, scalar, Scalar::LONG)
}

impl Terms {
    /// `sign` says whether to add the expression or to subtract it.
    fn add(&mut self, cx: &mut Lowering, id: ExprId, sign: BinaryOp, depth: u32) {
        let (adds, is_walking) = (sign == BinaryOp::Add, walks(cx, id, depth));
        let is_constant = |id| matches!(cx.expr(id).kind, ExprKind::Constant(_));
        let value = match cx.expr(id).kind {
            ExprKind::Constant(constant) => {
                self.constant = self.constant.wrapping_add(if adds { constant } else { constant.wrapping_neg() });
                return;
            }
            _ if depth == 0 || !widens(cx, id) => widened(cx, id),
            ExprKind::Convert(operand) if cx.class_of(id) != Class::Scalar(Scalar::INT) && widens(cx, operand) => {
                return self.add(cx, operand, sign, depth - 1);
            }
            ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), left, right)
                if is_walking || is_constant(right) =>
            {
                self.add(cx, left, sign, depth - 1);
                return self.add(cx, right, if op == sign { BinaryOp::Add } else { BinaryOp::Subtract }, depth - 1);
            }
            ExprKind::Binary(BinaryOp::Multiply, left, right) if is_walking => {
                let (left, right) = (widened(cx, left), widened(cx, right));
                cx.code.ins().imul(left, right)
            }
            _ => widened(cx, id),
        };
        let sum = if is_walking { &mut self.walking } else { &mut self.fixed };
        *sum = Some(match (*sum, adds) {
            (None, true) => value,
            (None, false) => cx.code.ins().ineg(value),
            (Some(sum), true) => cx.code.ins().iadd(sum, value),
            (Some(sum), false) => cx.code.ins().isub(sum, value),
        });
    }
}
