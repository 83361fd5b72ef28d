//! Initialisation of automatic objects.

use std::ops::Range;

use super::address::Address;
use super::bit_field::BitField;
use super::place::{self, Place};
use super::value::{Class, Value};
use super::{Lowering, convert, expr, memory, vector};
use crate::sema::program::{ExprKind, Init, InitPart, LocalId};

/// With more gaps than this between the parts, it is shorter to clear the whole object.
const MAX_GAPS: usize = 4;

/// In a list this long, neighbouring constants are stored together.
const TABLE_PARTS: usize = 16;

pub fn initialize(cx: &mut Lowering, local: LocalId, init: Init) {
    match init {
        Init::Value(source) if matches!(cx.class_of(source), Class::Memory(_)) && expr::is_private(cx, local) => {
            let destination = Place::local(cx, local).address();
            expr::value_into(cx, source, destination);
        }
        Init::Value(source) => {
            let value = expr::value(cx, source);
            Place::local(cx, local).for_initialization().store(cx, value);
        }
        Init::Parts(id) => {
            let parts = &cx.body.initializers[id].parts;
            let place = Place::local(cx, local).for_initialization();
            if cx.frame.is_variable(local) {
                return initialize_variable(cx, place, parts);
            }
            if let Some(lanes) = vector::from_parts(cx, cx.body.locals[local].ty, parts) {
                return place.store(cx, lanes);
            }
            let size = match cx.types.size_of(cx.body.locals[local].ty) {
                Some(size) => size,
                None => return clear_variable_array(cx, local, place.address()),
            };
            for gap in gaps(cx, parts, size) {
                memory::fill(&mut cx.code, place.address().plus(gap.start), 0, gap.end - gap.start);
            }
            store_parts(cx, place.address(), parts, size);
        }
    }
}

/// A scalar in braces, which may be empty.
fn initialize_variable(cx: &mut Lowering, place: Place, parts: &[InitPart]) {
    let zero = cx.code.constant(place.class.scalar().clif(), 0);
    place.store(cx, Value::Scalar(zero));
    for part in parts {
        let value = expr::value(cx, part.value);
        let value = convert::value(cx, value, cx.class_of(part.value), place.class);
        place.store(cx, value);
    }
}

/// The only initialiser that a variable-length array can have is `{}`.
fn clear_variable_array(cx: &mut Lowering, local: LocalId, array: Address) {
    let size = place::size_at_run_time(cx, cx.body.locals[local].ty);
    memory::call_memset(&mut cx.code, array, 0, size);
}

fn size_of_part(cx: &Lowering, part: &InitPart) -> u64 {
    cx.class_of(part.value).size(cx.types)
}

/// Ranges to clear beforehand, which include every byte that the parts do not wholly fill.
fn gaps(cx: &Lowering, parts: &[InitPart], size: u64) -> Vec<Range<u64>> {
    let mut gaps = Vec::new();
    let mut filled = 0;
    for part in parts.iter().filter(|part| part.bits.is_none()) {
        if part.offset > filled {
            gaps.push(filled..part.offset);
        }
        filled = filled.max(part.offset + size_of_part(cx, part));
    }
    if size > filled {
        gaps.push(filled..size);
    }
    if gaps.len() > MAX_GAPS {
        gaps.truncate(1);
        gaps[0].end = size;
    }
    gaps
}

fn store_parts(cx: &mut Lowering, object: Address, parts: &[InitPart], size: u64) {
    // Constants that are waiting to be stored, and where they go.
    let (mut bytes, mut start) = (Vec::new(), 0);
    for part in parts {
        let class = cx.class_of(part.value);
        let constant = match cx.expr(part.value).kind {
            ExprKind::Constant(bits) if parts.len() >= TABLE_PARTS && part.bits.is_none() => Some(bits),
            _ => None,
        };
        if constant.is_none() || part.offset != start + bytes.len() as u64 {
            memory::store_bytes(&mut cx.code, object.plus(start), &bytes);
            bytes.clear();
            start = part.offset;
        }
        if let Some(bits) = constant {
            bytes.extend(&bits.to_le_bytes()[..size_of_part(cx, part) as usize]);
            continue;
        }
        let value = expr::value(cx, part.value);
        let place = match part.bits {
            Some(bits) => Place::bits(BitField::new(object, part.offset, bits, size_of_part(cx, part), 0..size), class),
            None => Place::memory(object.plus(part.offset), class),
        };
        place.store(cx, value);
    }
    memory::store_bytes(&mut cx.code, object.plus(start), &bytes);
}
