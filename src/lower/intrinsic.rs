//! The operations behind builtins.

use cranelift_codegen::ir::{self, AtomicRmwOp, InstBuilder, types};
use smallvec::SmallVec;

use super::address::{Access, Address};
use super::builder::Builder;
use super::value::{Class, Scalar, Value};
use super::{Lowering, abi, atomic, expr, formula, overflow, place, vector, wide_float};
use crate::ir::{Name, PREFETCHES, REQUESTED_TRAP, StandIn, UNREACHABLE};
use crate::sema::program::{AtomicOp, ExprId, Intrinsic};
use crate::target::FloatFormat;

pub fn lower(cx: &mut Lowering, which: Intrinsic, arguments: &[ExprId], result: Class) -> Value {
    match which {
        Intrinsic::Overflow(op) => return Value::Scalar(overflow::checked(cx, op, arguments)),
        Intrinsic::Asm(id) => return abi::asm(cx, id, arguments),
        Intrinsic::Operation(id) => return formula::lower(cx, id, arguments, result),
        Intrinsic::Shuffle => return vector::shuffle(cx, arguments, result),
        Intrinsic::Refused(id) => {
            cx.code.stand_in(StandIn::Refused(id), &[], None);
            let anything = cx.temporary(result);
            return place::Place::memory(anything, result).load(cx);
        }
        Intrinsic::Opaque if let Class::Memory(ty) = result => {
            let operand = expr::value(cx, arguments[0]);
            return vector::map(cx, operand, ty, opaque);
        }
        Intrinsic::UnnamedArguments => return Value::Scalar(abi::first_unnamed(cx)),
        Intrinsic::VaStart | Intrinsic::VaArg => {
            let list = place::pointer(cx, arguments[0]);
            if which == Intrinsic::VaArg {
                return abi::next_argument(cx, list, result);
            }
            abi::start_arguments(cx, list);
            return Value::Void;
        }
        _ => {}
    }
    let operands: SmallVec<[_; 3]> = arguments.iter().map(|&argument| expr::scalar(cx, argument)).collect();
    let first = arguments.first().map(|&argument| cx.scalar_of(argument));
    match (on_values(cx, which, &operands, first, result), result) {
        (Some(value), Class::Scalar(scalar)) if !scalar.is_float() => {
            Value::Scalar(cx.code.resize(value, scalar.clif(), false))
        }
        (Some(value), Class::Scalar(_)) => Value::Scalar(value),
        _ => Value::Void,
    }
}

/// `first` is the type of the first operand. An integer result may still have the wrong width.
fn on_values(
    cx: &mut Lowering,
    which: Intrinsic,
    operands: &[ir::Value],
    first: Option<Scalar>,
    result: Class,
) -> Option<ir::Value> {
    let code = &mut cx.code;
    let wide = match first {
        Some(Scalar::Float(format @ (FloatFormat::X87 | FloatFormat::Quad))) => Some(format),
        _ => None,
    };
    Some(match (which, operands) {
        (Intrinsic::LeadingZeros | Intrinsic::TrailingZeros | Intrinsic::PopulationCount, &[x]) => {
            count_bits(code, which, x, first?.int_repr()?.width.into())
        }
        (Intrinsic::ByteSwap, &[x]) if code.type_of(x) == types::I8 => x,
        (Intrinsic::ByteSwap, &[x]) => code.ins().bswap(x),
        (Intrinsic::Expect(_), &[x, ..]) => x,
        (Intrinsic::FloatAbs, &[x]) => match wide {
            Some(format) => wide_float::with_sign(code, format, x, None),
            None => code.ins().fabs(x),
        },
        (Intrinsic::CopySign, &[x, sign]) => match wide {
            Some(format) => wide_float::with_sign(code, format, x, Some(sign)),
            None => code.ins().fcopysign(x, sign),
        },
        (Intrinsic::SignBit, &[x]) if let Some(Scalar::Float(format)) = first => wide_float::sign_bit(code, format, x),
        (Intrinsic::Alloca, &[size]) => cx.frame.alloca(code, size),
        (Intrinsic::FrameAddress, _) => code.ins().get_frame_pointer(types::I64),
        (Intrinsic::ThreadPointer, _) => code.address_of(Name::StandIn(StandIn::ThreadPointer)),
        (Intrinsic::Opaque, &[x]) if code.type_of(x) == types::I128 => {
            let halves: [_; 2] = code.ins().isplit(x).into();
            let [low, high] = halves.map(|half| opaque(code, half));
            code.ins().iconcat(low, high)
        }
        (Intrinsic::Opaque, &[x]) => opaque(code, x),
        (Intrinsic::Immediate(id), &[x]) => code.stand_in(StandIn::Immediate(id), &[x], Some(types::I32))?,
        (Intrinsic::ReturnAddress, _) => code.ins().get_return_address(types::I64),
        (Intrinsic::AtomicLoad, &[pointer]) => atomic::load_bits(code, pointer, result.scalar().clif()),
        (Intrinsic::AtomicUpdate(op), &[pointer, operand]) => atomic::modify(code, atomic_op(op), pointer, operand),
        (Intrinsic::AtomicCompareSwap, &[pointer, expected, desired]) => {
            let flags = atomic::begin(code);
            code.ins().atomic_cas(flags, pointer, expected, desired)
        }
        _ => {
            without_result(cx, which, operands);
            return None;
        }
    })
}

fn opaque(code: &mut Builder, value: ir::Value) -> ir::Value {
    code.call_plain(Name::StandIn(StandIn::Opaque), &[value], &[code.type_of(value)])[0]
}

pub fn prefetch(code: &mut Builder, pointer: ir::Value, locality: usize) {
    let flags = code.memory.with_trap_code(Some(PREFETCHES[locality]));
    code.ins().uload8(types::I32, flags, pointer, 0);
}

fn without_result(cx: &mut Lowering, which: Intrinsic, operands: &[ir::Value]) {
    let code = &mut cx.code;
    match (which, operands) {
        (Intrinsic::Unreachable, _) => code.trap(UNREACHABLE),
        (Intrinsic::Trap, _) => code.trap(REQUESTED_TRAP),
        (Intrinsic::Prefetch, &[pointer]) => prefetch(code, pointer, PREFETCHES.len() - 1),
        (Intrinsic::CompilerBarrier, _) => _ = code.ins().sequence_point(),
        (Intrinsic::Fence, _) => _ = code.ins().fence(),
        (Intrinsic::AtomicStoreRelease, &[pointer, value]) if cx.abi.stores_release => {
            Address::at(pointer).with(Access::Volatile).store(code, value);
        }
        (Intrinsic::AtomicStore | Intrinsic::AtomicStoreRelease, &[pointer, value]) => {
            let flags = atomic::begin(code);
            code.ins().atomic_store(flags, value, pointer);
        }
        _ => unreachable!("{which:?} cannot take {} operands", operands.len()),
    }
}

/// Counts within the low `width` bits of `x`, whose other bits are zero.
fn count_bits(code: &mut Builder, which: Intrinsic, x: ir::Value, width: u32) -> ir::Value {
    let ty = code.type_of(x);
    let padding = i64::from(ty.bits() - width);
    match which {
        Intrinsic::LeadingZeros => {
            let count = code.ins().clz(x);
            if padding == 0 { count } else { code.ins().iadd_imm_s(count, -padding) }
        }
        Intrinsic::TrailingZeros if padding == 0 => code.ins().ctz(x),
        Intrinsic::TrailingZeros => {
            let stop = code.constant(ty, 1 << width);
            let stopped = code.ins().bor(x, stop);
            code.ins().ctz(stopped)
        }
        _ => code.ins().popcnt(x),
    }
}

fn atomic_op(op: AtomicOp) -> AtomicRmwOp {
    match op {
        AtomicOp::Exchange => AtomicRmwOp::Xchg,
        AtomicOp::Add => AtomicRmwOp::Add,
        AtomicOp::Subtract => AtomicRmwOp::Sub,
        AtomicOp::And => AtomicRmwOp::And,
        AtomicOp::Or => AtomicRmwOp::Or,
        AtomicOp::Xor => AtomicRmwOp::Xor,
        AtomicOp::Nand => AtomicRmwOp::Nand,
    }
}
