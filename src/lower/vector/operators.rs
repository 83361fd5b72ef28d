//! C's operators and conversions on vectors, as CLIF's operations on lanes.

use cranelift_codegen::ir::{self, InstBuilder, Opcode, types};

use super::{Chunks, chunks, from_narrow_parts, is_in_registers, lanes, narrow_part, shape, size};
use crate::ir::StandIn;
use crate::ir::vector::{NARROW, with_lanes};
use crate::lower::builder::Builder;
use crate::lower::value::{Scalar, Value};
use crate::lower::{Lowering, arithmetic, expr};
use crate::sema::program::{BinaryOp, Comparison, ExprId, ExprKind, UnaryOp};
use crate::sema::types::Type;
use crate::target::intrinsics;

/// The upper half of a register could raise a floating exception for a vector of 8 bytes.
fn is_whole(cx: &Lowering, ty: Type) -> bool {
    is_in_registers(cx, ty) && (size(cx, ty) > 8 || !shape(cx, ty).0.is_float())
}

/// Applies `compute` to the operands' chunks, as lanes of the elements of `ty`.
fn each_chunk<const N: usize>(
    cx: &mut Lowering,
    ty: Type,
    operands: [Value; N],
    compute: impl Fn(&mut Builder, [ir::Value; N]) -> ir::Value,
) -> Value {
    let (lane, operands) = (shape(cx, ty).0.clif(), operands.map(|operand| chunks(cx, operand, size(cx, ty))));
    let (plain, code) = (cx.code.type_of(operands[0][0]), &mut cx.code);
    let chunk = |index: usize| {
        let typed = operands.map(|operand| code.reinterpret(operand[index], with_lanes(lane, plain.bytes())));
        let result = compute(code, typed);
        code.reinterpret(result, plain)
    };
    Value::Vector((0..operands[0].len()).map(chunk).collect())
}

pub fn unary(cx: &mut Lowering, op: UnaryOp, ty: Type, operand: Value) -> Value {
    if !is_in_registers(cx, ty) {
        return lanes::unary(cx, op, ty, operand);
    }
    let is_float = shape(cx, ty).0.is_float();
    each_chunk(cx, ty, [operand], |code, [a]| match op {
        UnaryOp::Negate if is_float => code.ins().fneg(a),
        UnaryOp::Negate => code.ins().ineg(a),
        UnaryOp::Complement => code.ins().bnot(a),
    })
}

fn opcode(op: BinaryOp, element: Scalar) -> Option<Opcode> {
    let (for_integers, for_floats) = match op {
        BinaryOp::Add => (Some(Opcode::Iadd), Some(Opcode::Fadd)),
        BinaryOp::Subtract => (Some(Opcode::Isub), Some(Opcode::Fsub)),
        BinaryOp::Multiply => (Some(Opcode::Imul), Some(Opcode::Fmul)),
        BinaryOp::Divide => (None, Some(Opcode::Fdiv)),
        BinaryOp::Remainder => (None, None),
        BinaryOp::And => (Some(Opcode::Band), None),
        BinaryOp::Or => (Some(Opcode::Bor), None),
        BinaryOp::Xor => (Some(Opcode::Bxor), None),
        BinaryOp::ShiftLeft => (Some(Opcode::Ishl), None),
        BinaryOp::ShiftRight => (Some(if element.is_signed() { Opcode::Sshr } else { Opcode::Ushr }), None),
    };
    if element.is_float() { for_floats } else { for_integers }
}

pub fn binary(cx: &mut Lowering, op: BinaryOp, ty: Type, left: ExprId, right: ExprId) -> Value {
    let is_shift = matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight);
    let right = if let (ExprKind::Splat(count), true) = (cx.expr(right).kind, is_shift) { count } else { right };
    let (left, right) = (expr::value(cx, left), expr::value(cx, right));
    let Some(opcode) = opcode(op, shape(cx, ty).0).filter(|_| is_whole(cx, ty)) else {
        return lanes::binary(cx, op, ty, left, right);
    };
    let apply = |code: &mut Builder, a, b| {
        let ty = code.type_of(a);
        let (inst, dfg) = code.ins().Binary(opcode, ty, a, b);
        dfg.first_result(inst)
    };
    match right {
        Value::Scalar(count) => each_chunk(cx, ty, [left], |code, [a]| apply(code, a, count)),
        _ if is_shift => {
            shift_each(cx, opcode, ty, [left, right]).unwrap_or_else(|| lanes::binary(cx, op, ty, left, right))
        }
        _ if opcode == Opcode::Imul && shape(cx, ty).0.bytes() == 1 => {
            each_chunk(cx, ty, [left, right], multiply_bytes)
        }
        _ => each_chunk(cx, ty, [left, right], |code, [a, b]| apply(code, a, b)),
    }
}

/// x86 multiplies only words, so the even and the odd bytes go separately.
fn multiply_bytes(code: &mut Builder, operands: [ir::Value; 2]) -> ir::Value {
    let words = with_lanes(types::I16, code.type_of(operands[0]).bytes());
    let [a, b] = operands.map(|operand| code.reinterpret(operand, words));
    let [low, high] = [0x00ff, 0xff00].map(|mask| code.constant(words, u128::MAX / 0xffff * mask));
    let (even, shifted, masked) = (code.ins().imul(a, b), code.ins().ushr_imm_u(a, 8), code.ins().band(b, high));
    let (even, odd) = (code.ins().band(even, low), code.ins().imul(shifted, masked));
    code.ins().bor(even, odd)
}

/// Shifts each lane by a count of its own, if the target has an instruction for that.
fn shift_each(cx: &mut Lowering, opcode: Opcode, ty: Type, operands: [Value; 2]) -> Option<Value> {
    let (bytes, lane_bits) = (size(cx, ty).clamp(16, cx.vectors.register_bytes), 8 * shape(cx, ty).0.bytes());
    let id = cx
        .target
        .machine()
        .has_intrinsics
        .then(|| intrinsics::shift_each(opcode, lane_bits as u32, bytes as u32))??;
    id.get().is_available(cx.cpu).then_some(())?;
    let [values, counts] = operands.map(|operand| chunks(cx, operand, size(cx, ty)));
    let plain = cx.code.type_of(values[0]);
    let shift = |(&value, &count)| cx.code.stand_in(StandIn::Operation(id), &[value, count], Some(plain));
    values.iter().zip(counts.iter()).map(shift).collect::<Option<Chunks>>().map(Value::Vector)
}

pub fn compare(cx: &mut Lowering, test: Comparison, operands: Type, result: Type, left: Value, right: Value) -> Value {
    if !is_whole(cx, operands) {
        return lanes::compare(cx, test, operands, result, left, right);
    }
    let element = shape(cx, operands).0;
    let (for_integers, for_floats) = arithmetic::condition_codes(test);
    each_chunk(cx, operands, [left, right], |code, [a, b]| match element {
        Scalar::Float(_) => code.ins().fcmp(for_floats, a, b),
        _ => code.ins().icmp(if element.is_signed() { for_integers } else { for_integers.unsigned() }, a, b),
    })
}

/// Between two vector types, or two spellings of one structure type.
pub fn convert(cx: &mut Lowering, operand: Value, from: Type, to: Type) -> Value {
    if !cx.types.is_vector(from) || !cx.types.is_vector(to) {
        return operand;
    }
    let (source, result) = (shape(cx, from).0, shape(cx, to).0);
    let are_integers = !source.is_float() && !result.is_float();
    let are_whole = is_whole(cx, from) && is_whole(cx, to);
    let retyped = |code: &Builder, vector| with_lanes(result.clif(), code.type_of(vector).bytes());
    match (source, result) {
        _ if source.clif() == result.clif() && (are_integers || source == result) => operand,
        (Scalar::INT, Scalar::Float(_)) if are_whole && result.bytes() == 4 => {
            each_chunk(cx, from, [operand], |code, [a]| {
                let ty = retyped(code, a);
                code.ins().fcvt_from_sint(ty, a)
            })
        }
        (Scalar::Float(_), Scalar::INT) if are_whole && source.bytes() == 4 => {
            each_chunk(cx, from, [operand], |code, [a]| {
                let ty = retyped(code, a);
                code.ins().fcvt_to_sint_sat(ty, a)
            })
        }
        _ if are_whole && are_integers && result.bytes() == 2 * source.bytes() => widen(cx, operand, from),
        _ => lanes::convert(cx, operand, from, to),
    }
}

/// Doubles the size of each integer.
fn widen(cx: &mut Lowering, operand: Value, from: Type) -> Value {
    let (element, bytes) = (shape(cx, from).0, size(cx, from));
    let operand = chunks(cx, operand, bytes);
    let part = |index: usize| {
        let source = narrow_part(&mut cx.code, operand, index / 2);
        let source = cx.code.reinterpret(source, with_lanes(element.clif(), NARROW.bytes()));
        let widened = match (element.is_signed(), index % 2) {
            (true, 0) => cx.code.ins().swiden_low(source),
            (true, _) => cx.code.ins().swiden_high(source),
            (false, 0) => cx.code.ins().uwiden_low(source),
            (false, _) => cx.code.ins().uwiden_high(source),
        };
        cx.code.reinterpret(widened, NARROW)
    };
    let parts = Vec::from_iter((0..bytes as usize / 8).map(part));
    Value::Vector(from_narrow_parts(cx, &parts))
}
