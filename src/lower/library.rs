//! Calls to the C library that are replaced by instructions.

use cranelift_codegen::ir::condcodes::FloatCC;
use cranelift_codegen::ir::{self, InstBuilder};

use super::value::{Class, Scalar, Value};
use super::{Lowering, abi, checked, expr, memory, place, vector};
use crate::arena::List;
use crate::ir::{Name, Use};
use crate::sema::program::{Definition, ExprId, ExprKind, GlobalId, LibraryFunction};
use crate::target::FloatFormat;

/// The longest `memcmp` that is done in line.
const COMPARED_BYTES: u64 = 32;

fn called(cx: &Lowering, callee: ExprId) -> Option<(GlobalId, LibraryFunction)> {
    let id = abi::direct_callee(cx, callee)?;
    Some((id, cx.program.globals[id].attributes.library?))
}

fn constant_up_to(cx: &Lowering, id: ExprId, limit: u64) -> Option<u64> {
    match cx.expr(id).kind {
        ExprKind::Constant(value) if value <= limit => Some(value),
        _ => None,
    }
}

/// Evaluates nothing unless it gives the call's result.
pub fn expand(cx: &mut Lowering, callee: ExprId, arguments: &[ExprId], result: Class) -> Option<Value> {
    let (id, function) = called(cx, callee)?;
    let takes_result_type = matches!(*arguments, [operand] if cx.class_of(operand) == result);
    Some(Value::Scalar(match (function, arguments) {
        (LibraryFunction::Memcpy | LibraryFunction::Memmove, &[to, from, size]) => {
            let size = constant_up_to(cx, size, memory::INLINE_BYTES)?;
            let widest = [to, from].into_iter().filter_map(|pointer| vector_behind(cx, pointer)).max();
            let (to, from) = (place::pointer(cx, to), place::pointer(cx, from));
            checked::access::memory(cx, from, size, callee, Use::Read);
            checked::access::memory(cx, to, size, callee, Use::Write);
            memory::copy_inline(&mut cx.code, to, from, size, widest.unwrap_or(16));
            to.pointer(&mut cx.code)
        }
        (LibraryFunction::Memset, &[to, byte, size]) => {
            let (byte, size) = (constant_up_to(cx, byte, u64::MAX)?, constant_up_to(cx, size, memory::INLINE_BYTES)?);
            let to = place::pointer(cx, to);
            checked::access::memory(cx, to, size, callee, Use::Write);
            memory::fill(&mut cx.code, to, byte as u8, size);
            to.pointer(&mut cx.code)
        }
        (LibraryFunction::Strcpy, &[to, from]) if cx.options.optimizing && cx.checks.is_none() => {
            let size = constant_string_size(cx, from).filter(|&size| size <= memory::INLINE_BYTES)?;
            let (to, from) = (place::pointer(cx, to), place::pointer(cx, from));
            memory::copy_inline(&mut cx.code, to, from, size, 16);
            to.pointer(&mut cx.code)
        }
        (LibraryFunction::Pow, &[base, exponent]) if cx.options.optimizing && cx.class_of(base) == result => {
            is_two(cx, exponent).then_some(())?;
            let base = expr::scalar(cx, base);
            cx.code.ins().fmul(base, base)
        }
        (LibraryFunction::Sqrt, &[operand]) if takes_result_type => square_root(cx, id, operand),
        (LibraryFunction::Floor | LibraryFunction::Ceil | LibraryFunction::Trunc, &[operand])
            if takes_result_type && cx.isa.has_round() =>
        {
            let operand = expr::scalar(cx, operand);
            match function {
                LibraryFunction::Floor => cx.code.ins().floor(operand),
                LibraryFunction::Ceil => cx.code.ins().ceil(operand),
                _ => cx.code.ins().trunc(operand),
            }
        }
        _ => return None,
    }))
}

fn is_two(cx: &Lowering, id: ExprId) -> bool {
    let two = match cx.class_of(id) {
        Class::Scalar(Scalar::Float(FloatFormat::Single)) => 2f32.to_bits().into(),
        Class::Scalar(Scalar::Float(FloatFormat::Double)) => 2f64.to_bits(),
        _ => return false,
    };
    constant_up_to(cx, id, u64::MAX) == Some(two)
}

/// With its terminator, if `pointer` is the address of a literal.
fn constant_string_size(cx: &Lowering, mut pointer: ExprId) -> Option<u64> {
    while let ExprKind::Convert(operand) = cx.expr(pointer).kind {
        pointer = Some(operand).filter(|&operand| cx.types.pointee(cx.expr(operand).ty).is_some())?;
    }
    let ExprKind::AddressOf(array) = cx.expr(pointer).kind else { return None };
    let ExprKind::Global(id) = cx.expr(array).kind else { return None };
    let global = &cx.program.globals[id];
    let Definition::Object(data) = &global.definition else { return None };
    let length = memchr::memchr(0, &data.bytes).unwrap_or(data.bytes.len()) as u64;
    (global.name.is_none() && data.read_only && data.relocations.is_empty() && length < data.size).then_some(length + 1)
}

/// The size of the vectors in what `pointer` pointed to before it was converted.
fn vector_behind(cx: &mut Lowering, pointer: ExprId) -> Option<u64> {
    let ExprKind::Convert(original) = cx.expr(pointer).kind else { return None };
    let pointee = cx.types.pointee(cx.expr(original).ty).filter(|&ty| cx.types.size_of(ty).is_some())?;
    vector::widest_within(cx, Class::Memory(pointee))
}

fn square_root(cx: &mut Lowering, function: GlobalId, operand: ExprId) -> ir::Value {
    let operand = expr::scalar(cx, operand);
    if !cx.program.semantics.math_errno {
        return cx.code.ins().sqrt(operand);
    }
    let (domain_error, done) = (cx.code.block(), cx.code.block());
    let root = cx.code.ins().sqrt(operand);
    // Comparing the operand with zero would raise an exception for a NaN.
    let is_nan = cx.code.ins().fcmp(FloatCC::Unordered, root, root);
    cx.code.branch(is_nan, domain_error, done);
    cx.code.enter(domain_error);
    cx.code.mark_current_block_cold();
    // Only for `errno`: the instruction has already given the NaN.
    cx.code.call_plain(Name::Global(function), &[operand], &[]);
    cx.code.enter(done);
    root
}

/// For a short `memcmp` of which only equality matters: an integer that is zero if the result is.
pub fn memory_difference(cx: &mut Lowering, callee: ExprId, arguments: List<ExprId>) -> Option<ir::Value> {
    let ((_, LibraryFunction::Memcmp), &[left, right, size]) = (called(cx, callee)?, &cx.body.expr_lists[arguments])
    else {
        return None;
    };
    let size = constant_up_to(cx, size, COMPARED_BYTES)?;
    let (left, right) = (place::pointer(cx, left), place::pointer(cx, right));
    Some(memory::difference(&mut cx.code, left, right, size))
}
