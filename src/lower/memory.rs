//! Copying, filling and comparing bytes: in line when they are few, by the C library otherwise.

use cranelift_codegen::ir::{self, InstBuilder, types};
use smallvec::SmallVec;

use super::address::{Access, Address};
use super::builder::Builder;
use super::value::integer_type;
use crate::ir::{Name, Routine, vector};

/// The most bytes that are copied or filled in line.
pub const INLINE_BYTES: u64 = 128;

/// Up to this size an object moves as words, which passes can keep in registers and which the
/// processor can forward from recent stores to its members.
const WORDWISE_BYTES: u64 = 32;

/// Splits `size` bytes into offsets and types of at most `widest` bytes, a power of two.
pub fn chunks(size: u64, widest: u64) -> impl Iterator<Item = (u64, ir::Type)> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let bytes = widest.min(1 << (size - offset).checked_ilog2()?);
        offset += bytes;
        Some((offset - bytes, if bytes >= 16 { vector::plain(bytes as u32) } else { integer_type(bytes) }))
    })
}

fn widest_for_object(size: u64) -> u64 {
    if size <= WORDWISE_BYTES { 8 } else { 16 }
}

/// Copies an object to the same place or to one that does not overlap it. `vector` is the size of those that it holds.
pub fn copy(code: &mut Builder, to: Address, from: Address, size: u64, vector: Option<u64>) {
    if to == from && to.access != Access::Volatile {
        return;
    }
    if size <= vector.map_or(INLINE_BYTES, |bytes| 8 * bytes) {
        return copy_inline(code, to, from, size, vector.unwrap_or(widest_for_object(size)));
    }
    let arguments = [to.pointer(code), from.pointer(code), code.word(size as i64)];
    code.call_plain(Name::Routine(Routine::Memcpy), &arguments, &[]);
}

/// Reads everything before it writes anything, so the two places may overlap.
pub fn copy_inline(code: &mut Builder, to: Address, from: Address, size: u64, widest: u64) {
    if size == 0 {
        return;
    }
    let from = from.resolved(code);
    let values: SmallVec<[_; 8]> =
        chunks(size, widest).map(|(offset, ty)| (offset, from.plus(offset).load(code, ty))).collect();
    let to = to.resolved(code);
    for (offset, value) in values {
        to.plus(offset).store(code, value);
    }
}

pub fn fill(code: &mut Builder, to: Address, byte: u8, size: u64) {
    if size > INLINE_BYTES {
        let size = code.word(size as i64);
        call_memset(code, to, byte, size);
    } else if size > 0 {
        let to = to.resolved(code);
        let mut last = None;
        for (offset, ty) in chunks(size, widest_for_object(size)) {
            let value = match last {
                Some(value) if code.type_of(value) == ty => value,
                _ => code.constant(ty, u128::from_le_bytes([byte; 16])),
            };
            to.plus(offset).store(code, value);
            last = Some(value);
        }
    }
}

pub fn call_memset(code: &mut Builder, to: Address, byte: u8, size: ir::Value) {
    let arguments = [to.pointer(code), code.constant(types::I32, byte.into()), size];
    code.call_plain(Name::Routine(Routine::Memset), &arguments, &[]);
}

pub fn store_bytes(code: &mut Builder, to: Address, bytes: &[u8]) {
    for (offset, ty) in chunks(bytes.len() as u64, 16) {
        let (mut bits, length) = ([0; 16], ty.bytes() as usize);
        bits[..length].copy_from_slice(&bytes[offset as usize..][..length]);
        let value = code.constant(ty, u128::from_le_bytes(bits));
        to.plus(offset).store(code, value);
    }
}

/// An integer that is zero exactly if the two ranges hold the same bytes.
pub fn difference(code: &mut Builder, left: Address, right: Address, size: u64) -> ir::Value {
    let mut total = None;
    for (offset, ty) in chunks(size, 8) {
        let (a, b) = (left.plus(offset).load(code, ty), right.plus(offset).load(code, ty));
        let differing = code.ins().bxor(a, b);
        total = Some(total.map_or(differing, |total| {
            let differing = code.resize(differing, code.type_of(total), false);
            code.ins().bor(total, differing)
        }));
    }
    total.unwrap_or_else(|| code.word(0))
}

/// Reads exactly `size` bytes, one to eight of them, into the low end of an integer of type `ty`.
pub fn load_partial(code: &mut Builder, from: Address, size: u64, ty: ir::Type) -> ir::Value {
    let mut total = None;
    for (offset, chunk) in chunks(size, 8) {
        let part = from.plus(offset).load(code, chunk);
        let part = code.resize(part, ty, false);
        total = Some(total.map_or(part, |total| {
            let shifted = code.ins().ishl_imm_u(part, 8 * offset as i64);
            code.ins().bor(total, shifted)
        }));
    }
    total.expect("the size is not zero")
}

/// Writes the low `size` bytes of an integer, and no others.
pub fn store_partial(code: &mut Builder, to: Address, size: u64, value: ir::Value) {
    for (offset, chunk) in chunks(size, 8) {
        let shifted = if offset == 0 { value } else { code.ins().ushr_imm_u(value, 8 * offset as i64) };
        let part = code.resize(shifted, chunk, false);
        to.plus(offset).store(code, part);
    }
}
