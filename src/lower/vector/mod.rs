//! `vector_size` types. One of 8 to 64 bytes is a few CLIF values, each as wide as the function's registers allow.

mod lanes;
mod operators;
mod shuffle;

pub use operators::{binary, compare, convert, unary};
pub use shuffle::shuffle;

use std::ops::Deref;

use cranelift_codegen::ir::{self, InstBuilder, types};

use super::address::Address;
use super::builder::Builder;
use super::value::{Class, Scalar, Value};
use super::{Lowering, expr};
use crate::ir::StandIn;
use crate::ir::vector::{NARROW, is_wide, plain, with_lanes};
use crate::sema::program::InitPart;
use crate::sema::types::{Repr, Type};

/// The bytes of a vector, from the lowest. One of 8 bytes has anything above them.
#[derive(Clone, Copy, Debug)]
pub struct Chunks {
    values: [ir::Value; 4],
    count: u8,
}

impl Deref for Chunks {
    type Target = [ir::Value];

    fn deref(&self) -> &[ir::Value] {
        &self.values[..self.count.into()]
    }
}

impl FromIterator<ir::Value> for Chunks {
    fn from_iter<I: IntoIterator<Item = ir::Value>>(values: I) -> Self {
        let mut chunks = Self { values: [ir::Value::from_u32(0); 4], count: 0 };
        for value in values {
            chunks.values[usize::from(chunks.count)] = value;
            chunks.count += 1;
        }
        chunks
    }
}

/// The type and the number of lanes.
fn shape(cx: &Lowering, ty: Type) -> (Scalar, u64) {
    let Repr::Vector(element, count) = cx.types.repr(ty) else { unreachable!("the type is a vector") };
    (cx.class(element).scalar(), count.into())
}

fn size(cx: &Lowering, ty: Type) -> u64 {
    Class::Memory(ty).size(cx.types)
}

fn is_in_registers(cx: &Lowering, ty: Type) -> bool {
    cx.types.is_vector(ty) && matches!(size(cx, ty), 8 | 16 | 32 | 64) && shape(cx, ty).0.bytes() <= 8
}

/// The type of each chunk of a vector of this size, and their number.
pub fn chunking(cx: &mut Lowering, bytes: u64) -> (ir::Type, u64) {
    cx.has_vectors = true;
    let each = bytes.clamp(NARROW.bytes().into(), cx.vectors.register_bytes);
    (plain(each as u32), bytes.div_ceil(each))
}

/// The size of the chunks in which to copy an object that starts with a vector, so that the vectors stay whole.
pub fn widest_within(cx: &mut Lowering, class: Class) -> Option<u64> {
    let Class::Memory(ty) = class else { return None };
    if cx.types.is_vector(ty) {
        return (size(cx, ty) >= 16).then(|| chunking(cx, size(cx, ty)).0.bytes().into());
    }
    let starts = cx.types.fields(ty).iter().take_while(|field| field.offset == 0).map(|field| field.ty);
    let parts = starts.chain(cx.types.array(ty).map(|array| array.0)).filter(|_| cx.types.size_of(ty) >= Some(16));
    parts.filter_map(|part| widest_within(cx, Class::Memory(part))).max()
}

pub fn load(cx: &mut Lowering, from: Address, bytes: u64) -> Chunks {
    let (ty, count) = chunking(cx, bytes);
    if bytes == 8 {
        let low = from.load(&mut cx.code, types::F64);
        return Chunks::from_iter([first(&mut cx.code, low)]);
    }
    let from = from.resolved(&mut cx.code);
    (0..count).map(|index| from.plus(index * u64::from(ty.bytes())).load(&mut cx.code, ty)).collect()
}

pub fn store(cx: &mut Lowering, to: Address, chunks: Chunks, bytes: u64) {
    if bytes == 8 {
        let low = extract(&mut cx.code, chunks, types::F64, 0);
        return to.store(&mut cx.code, low);
    }
    let to = to.resolved(&mut cx.code);
    for (&chunk, index) in chunks.iter().zip(0..) {
        to.plus(index * bytes / chunks.len() as u64).store(&mut cx.code, chunk);
    }
}

/// Those of a value of this size, wherever it is.
pub fn chunks(cx: &mut Lowering, value: Value, bytes: u64) -> Chunks {
    if let Value::Vector(chunks) = value { chunks } else { load(cx, value.address(), bytes) }
}

pub fn map(cx: &mut Lowering, value: Value, ty: Type, change: fn(&mut Builder, ir::Value) -> ir::Value) -> Value {
    let chunks = chunks(cx, value, size(cx, ty));
    Value::Vector(chunks.iter().map(|&chunk| change(&mut cx.code, chunk)).collect())
}

/// 16 bytes that start with `scalar`, of 4 or 8 bytes, and are otherwise zero.
pub fn first(code: &mut Builder, scalar: ir::Value) -> ir::Value {
    let ty = with_lanes(code.type_of(scalar), NARROW.bytes());
    let vector = code.ins().scalar_to_vector(ty, scalar);
    code.reinterpret(vector, NARROW)
}

/// The 16 bytes at this index.
pub fn narrow_part(code: &mut Builder, chunks: Chunks, index: usize) -> ir::Value {
    match is_wide(code.type_of(chunks[0])) {
        false => chunks[index],
        true if index.is_multiple_of(2) => code.reinterpret(chunks[index / 2], NARROW),
        true => code.stand_in(StandIn::High, &[chunks[index / 2]], Some(NARROW)).expect("it has a result"),
    }
}

pub fn join(code: &mut Builder, low: ir::Value, high: ir::Value) -> ir::Value {
    code.stand_in(StandIn::Join, &[low, high], Some(plain(32))).expect("it has a result")
}

/// The vector that is these parts of 16 bytes in a row.
fn from_narrow_parts(cx: &mut Lowering, parts: &[ir::Value]) -> Chunks {
    match is_wide(chunking(cx, 16 * parts.len() as u64).0) {
        true => parts.chunks(2).map(|pair| join(&mut cx.code, pair[0], pair[1])).collect(),
        false => parts.iter().copied().collect(),
    }
}

pub fn extract(code: &mut Builder, chunks: Chunks, lane: ir::Type, index: usize) -> ir::Value {
    let ty = with_lanes(lane, NARROW.bytes());
    let part = narrow_part(code, chunks, index / ty.lane_count() as usize);
    let part = code.reinterpret(part, ty);
    code.ins().extractlane(part, (index % ty.lane_count() as usize) as u8)
}

/// A vector of this size from scalars of one type, which are repeated to fill it.
pub fn from_lanes(cx: &mut Lowering, lanes: &[ir::Value], bytes: u64) -> Chunks {
    let ((ty, count), each) = (chunking(cx, bytes), cx.code.type_of(lanes[0]).bytes() as usize);
    let filled = Vec::from_iter(lanes.iter().copied().cycle().take((count * u64::from(ty.bytes())) as usize / each));
    if let Some(bits) = filled.iter().map(|&lane| cx.code.known_bits(lane)).collect::<Option<Vec<_>>>() {
        let bytes = Vec::from_iter(bits.iter().flat_map(|bits| bits.to_le_bytes().into_iter().take(each)));
        return bytes.chunks(ty.bytes() as usize).map(|chunk| cx.code.vector(ty, chunk.to_vec())).collect();
    }
    if lanes.iter().all(|&lane| lane == lanes[0]) {
        let lanes_type = with_lanes(cx.code.type_of(lanes[0]), ty.bytes());
        let chunk = cx.code.ins().splat(lanes_type, lanes[0]);
        return std::iter::repeat_n(cx.code.reinterpret(chunk, ty), count as usize).collect();
    }
    let wanted = &filled[..filled.len().min(bytes as usize / each)];
    let parts = Vec::from_iter(wanted.chunks(16 / each).map(|lanes| narrow_from_lanes(&mut cx.code, lanes)));
    from_narrow_parts(cx, &parts)
}

fn narrow_from_lanes(code: &mut Builder, lanes: &[ir::Value]) -> ir::Value {
    let lane = code.type_of(lanes[0]);
    if lane == types::I8 {
        // SSE2 inserts no single bytes.
        let pair = |pair: &[ir::Value]| {
            let [low, high] = [pair[0], pair[1]].map(|byte| code.resize(byte, types::I16, false));
            let high = code.ins().ishl_imm_u(high, 8);
            code.ins().bor(low, high)
        };
        let pairs = Vec::from_iter(lanes.chunks(2).map(pair));
        return narrow_from_lanes(code, &pairs);
    }
    let start = if lane == types::I16 { code.resize(lanes[0], types::I32, false) } else { lanes[0] };
    let start = first(code, start);
    let mut vector = code.reinterpret(start, with_lanes(lane, NARROW.bytes()));
    for (&value, index) in lanes.iter().zip(0..).skip(1) {
        if code.known_bits(value) != Some(0) {
            vector = code.ins().insertlane(vector, value, index);
        }
    }
    code.reinterpret(vector, NARROW)
}

pub fn splat(cx: &mut Lowering, ty: Type, value: ir::Value) -> Value {
    lanes::build(cx, ty, |_, _| value)
}

/// The value of a list in braces, if it is for a vector and gives single lanes.
pub fn from_parts(cx: &mut Lowering, ty: Type, parts: &[InitPart]) -> Option<Value> {
    let (element, count) = is_in_registers(cx, ty).then(|| shape(cx, ty))?;
    parts.iter().all(|part| cx.class_of(part.value) == Class::Scalar(element)).then_some(())?;
    let mut lanes = vec![cx.code.constant(element.clif(), 0); count as usize];
    for part in parts {
        lanes[(part.offset / element.bytes()) as usize] = expr::scalar(cx, part.value);
    }
    Some(Value::Vector(from_lanes(cx, &lanes, size(cx, ty))))
}
