//! Shuffles by constants. Each 16 bytes of the result are put together from the parts of the operands that they draw on.

use cranelift_codegen::ir::{self, InstBuilder};

use super::lanes::{self, Lanes};
use super::{chunks, from_narrow_parts, is_in_registers, narrow_part, shape, size};
use crate::ir::vector::NARROW;
use crate::lower::builder::Builder;
use crate::lower::value::{Class, Value};
use crate::lower::{Lowering, expr};
use crate::sema::program::{ExprId, ExprKind};

/// A byte of the operands: the operand, its part of 16 bytes, and the place in that.
type Source = ((usize, usize), u8);

pub fn shuffle(cx: &mut Lowering, operands: &[ExprId], result: Class) -> Value {
    let Class::Memory(ty) = result else { unreachable!("the result is a vector") };
    let (element, count) = shape(cx, ty);
    let (vectors, indices) = operands.split_at(operands.len() - count as usize);
    let in_first = shape(cx, cx.expr(vectors[0]).ty).1;
    let lane = |&index: &ExprId| match cx.expr(index).kind {
        ExprKind::Constant(lane) => lane.checked_sub(in_first).map_or((0, lane), |lane| (1, lane)),
        _ => unreachable!("the indices are constants"),
    };
    let wanted = Vec::from_iter(indices.iter().map(lane));
    let vectors = Vec::from_iter(vectors.iter().map(|&id| (expr::value(cx, id), cx.expr(id).ty)));
    let has_instruction = cx.vectors.shuffles_bytes || element.bytes() >= 4;
    if !has_instruction || !is_in_registers(cx, ty) || !vectors.iter().all(|&(_, ty)| is_in_registers(cx, ty)) {
        let sources = Vec::from_iter(vectors.iter().map(|&(vector, ty)| Lanes::of(cx, vector, ty)));
        return lanes::build(cx, ty, |cx, index| sources[wanted[index as usize].0].get(cx, wanted[index as usize].1));
    }
    let vectors = Vec::from_iter(vectors.iter().map(|&(vector, ty)| chunks(cx, vector, size(cx, ty))));
    let bytes = wanted.iter().flat_map(|&(operand, lane)| {
        (lane * element.bytes()..(lane + 1) * element.bytes())
            .map(move |at| ((operand, at as usize / 16), at as u8 % 16))
    });
    let bytes: Vec<Source> = bytes.cycle().take(size(cx, ty).max(16) as usize).collect();
    let part = |bytes: &[Source]| {
        let mut places = Vec::from_iter(bytes.iter().map(|source| source.0));
        places.sort_unstable();
        places.dedup();
        let mut so_far = None;
        for (step, &place) in places.iter().enumerate() {
            let new = narrow_part(&mut cx.code, vectors[place.0], place.1);
            // The first part waits to be arranged together with the second.
            let index = |(&(from, at), own): (&Source, u8)| match step {
                _ if from == place => 16 + at,
                0 | 1 => at,
                _ => own,
            };
            let order = Vec::from_iter(bytes.iter().zip(0..).map(index));
            so_far = Some(match so_far {
                None if places.len() > 1 => new,
                earlier => combine(&mut cx.code, earlier, new, &order, cx.vectors.shuffles_bytes),
            });
        }
        so_far.expect("every byte has a source")
    };
    let parts = Vec::from_iter(bytes.chunks(16).map(part));
    Value::Vector(from_narrow_parts(cx, &parts))
}

/// `order` counts through the bytes of `first` and then of `second`.
fn combine(code: &mut Builder, first: Option<ir::Value>, second: ir::Value, order: &[u8], has_any: bool) -> ir::Value {
    let arrange = |code: &mut Builder, a, b, order: Vec<u8>| {
        if order.iter().copied().eq(0..16) {
            return a;
        }
        let order = code.function().dfg.immediates.push(order.into());
        code.ins().shuffle(a, b, order)
    };
    let within = || Vec::from_iter(order.iter().map(|index| index % 16));
    match first {
        None => arrange(code, second, second, within()),
        Some(first) if has_any => arrange(code, first, second, order.to_vec()),
        // SSE2 arranges the words of one vector in any way, but not those of two.
        Some(first) => {
            let [first, second] = [first, second].map(|vector| arrange(code, vector, vector, within()));
            let mask = code.vector(NARROW, order.iter().map(|&index| if index < 16 { 0xff } else { 0 }).collect());
            code.ins().bitselect(mask, first, second)
        }
    }
}
