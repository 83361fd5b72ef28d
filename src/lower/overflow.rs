//! Checked arithmetic: `__builtin_add_overflow` and its kin, on operands and results of any types.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self, InstBuilder, types};

use super::address::Access;
use super::builder::Builder;
use super::value::Scalar;
use super::{Lowering, arithmetic, convert, expr, place};
use crate::sema::program::{BinaryOp, ExprId, ExprKind};

/// An integer of unlimited precision: its low 128 bits, and a word that stands for all the others.
/// That is 0 or -1 exactly when they are all zeros or all ones.
#[derive(Clone, Copy)]
struct Exact {
    low: ir::Value,
    high: ir::Value,
}

/// Stores the wrapped result, and gives an `i8` that says whether it differs from the exact one.
pub fn checked(cx: &mut Lowering, op: BinaryOp, arguments: &[ExprId]) -> ir::Value {
    let &[left, right, pointer] = arguments else { unreachable!("there are two operands and a pointer") };
    let pointee = cx.types.pointee(cx.expr(pointer).ty).expect("the third argument is a pointer");
    let result = cx.class(pointee).scalar();
    let operands_fit = always_fits(cx, left, result) && always_fits(cx, right, result);
    let operands = [left, right].map(|operand| (expr::scalar(cx, operand), cx.scalar_of(operand)));
    let destination = place::pointer(cx, pointer);
    let destination = if pointee.is_volatile() { destination.with(Access::Volatile) } else { destination };

    let (wrapped, overflowed) = wrapped(cx, op, operands, result, operands_fit);
    destination.store(&mut cx.code, wrapped);
    overflowed
}

/// The wrapped result, and whether it differs from the exact one. `operands_fit` says that both are values of `result`.
pub fn wrapped(
    cx: &mut Lowering,
    op: BinaryOp,
    operands: [(ir::Value, Scalar); 2],
    result: Scalar,
    operands_fit: bool,
) -> (ir::Value, ir::Value) {
    let native = result.bytes() <= 8 && result == Scalar::integer(result.bytes() as u8, result.is_signed());
    if native && operands_fit {
        let [a, b] = operands.map(|(value, scalar)| convert::scalar(cx, value, scalar, result));
        let ins = cx.code.ins();
        match (op, result.is_signed()) {
            (BinaryOp::Add, true) => ins.sadd_overflow(a, b),
            (BinaryOp::Add, false) => ins.uadd_overflow(a, b),
            (BinaryOp::Subtract, true) => ins.ssub_overflow(a, b),
            (BinaryOp::Subtract, false) => ins.usub_overflow(a, b),
            (_, true) => ins.smul_overflow(a, b),
            (_, false) => ins.umul_overflow(a, b),
        }
    } else {
        let code = &mut cx.code;
        let [a, b] = operands.map(|(value, scalar)| widen(code, value, scalar));
        let exact = if op == BinaryOp::Multiply { multiply(code, a, b) } else { add(code, op, a, b) };
        let wrapped = code.resize(exact.low, result.clif(), false);
        let wrapped = arithmetic::wrap(code, wrapped, result.int_repr().map_or(result, Scalar::Int));
        let stored = widen(code, wrapped, result);
        let low_differs = code.ins().icmp(IntCC::NotEqual, stored.low, exact.low);
        let high_differs = code.ins().icmp(IntCC::NotEqual, stored.high, exact.high);
        (wrapped, code.ins().bor(low_differs, high_differs))
    }
}

fn always_fits(cx: &Lowering, operand: ExprId, result: Scalar) -> bool {
    let scalar = cx.scalar_of(operand);
    match (cx.expr(operand).kind, result.int_repr()) {
        (ExprKind::Constant(bits), Some(repr)) => {
            let value = if scalar.is_signed() { i128::from(bits as i64) } else { i128::from(bits) };
            repr.wrap(value) == value
        }
        _ => result.holds(scalar),
    }
}

fn widen(code: &mut Builder, value: ir::Value, scalar: Scalar) -> Exact {
    let low = code.resize(value, types::I128, scalar.is_signed());
    if !scalar.is_signed() {
        return Exact { low, high: code.word(0) };
    }
    let (_, top) = code.ins().isplit(low);
    Exact { low, high: code.ins().sshr_imm_u(top, 63) }
}

fn add(code: &mut Builder, op: BinaryOp, a: Exact, b: Exact) -> Exact {
    let apply =
        |code: &mut Builder, x, y| if op == BinaryOp::Add { code.ins().iadd(x, y) } else { code.ins().isub(x, y) };
    let low = apply(code, a.low, b.low);
    let carry = code.ins().icmp(IntCC::UnsignedLessThan, if op == BinaryOp::Add { low } else { a.low }, b.low);
    let carry = code.ins().uextend(types::I64, carry);
    let high = apply(code, a.high, b.high);
    Exact { low, high: apply(code, high, carry) }
}

fn multiply(code: &mut Builder, a: Exact, b: Exact) -> Exact {
    let [(a_low, a_high), (b_low, b_high)] = [a, b].map(|operand| {
        let negated = code.ins().ineg(operand.low);
        let magnitude = code.ins().select(operand.high, negated, operand.low);
        code.ins().isplit(magnitude)
    });
    // The magnitudes' product fits in 128 bits if at most one has a high word and nothing carries out.
    let both_large = code.ins().umin(a_high, b_high);
    let (large, small) = (code.ins().bor(a_high, b_high), code.ins().select(a_high, b_low, a_low));
    let (cross, cross_overflow) = code.ins().umul_overflow(large, small);
    let from_below = code.ins().umulhi(a_low, b_low);
    let (_, carry) = code.ins().uadd_overflow(cross, from_below);
    let spilled = code.ins().bor(cross_overflow, carry);
    let spilled = code.ins().uextend(types::I64, spilled);
    let too_large = code.ins().bor(both_large, spilled);

    let low = code.ins().imul(a.low, b.low);
    let (zero, one, sign) = (code.word(0), code.word(1), code.ins().bxor(a.high, b.high));
    let is_zero = code.ins().icmp_imm_u(IntCC::Equal, low, 0);
    let sign = code.ins().select(is_zero, zero, sign);
    Exact { low, high: code.ins().select(too_large, one, sign) }
}
