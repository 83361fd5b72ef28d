//! Reading and writing bit-fields.
//!
//! Another thread may be using the members around a run of adjacent bit-fields (C17 3.14), and a
//! packed structure may end at an unmapped page. So an access stays within the run and its padding,
//! and where no single integer fits there, it is made in pieces.

use std::ops::Range;

use cranelift_codegen::ir::{self, InstBuilder, types};
use smallvec::{SmallVec, smallvec};

use super::address::Address;
use super::builder::Builder;
use super::memory;
use super::value::{Scalar, integer_type};
use crate::sema::types::{BitRange, Field, RecordKind, Type, Types};

/// No access reaches further than this from a field's first byte.
const REACH: u64 = 24;

#[derive(Clone, Copy)]
pub struct BitField {
    record: Address,
    /// From the start of the record.
    first_bit: u64,
    width: u64,
    /// The bytes of the record that may be touched.
    allowed: (u64, u64),
    /// The size of the declared type. Neighbours accessed at one size can share loads and stores.
    unit: u64,
}

/// One memory access, and the bits of it that belong to the field.
struct Window {
    offset: u64,
    ty: ir::Type,
    shift: i64,
    width: i64,
    /// Where those bits lie in the field's value.
    position: i64,
}

impl BitField {
    pub fn new(record: Address, offset: u64, bits: BitRange, unit: u64, allowed: Range<u64>) -> Self {
        let first_bit = offset * 8 + u64::from(bits.start);
        Self { record, first_bit, width: bits.width.into(), allowed: (allowed.start, allowed.end), unit }
    }

    pub fn member(types: &Types, record: Address, record_type: Type, index: usize) -> Self {
        let fields = types.fields(record_type);
        let field = &fields[index];
        let mut allowed = 0..types.size_of(record_type).unwrap_or(0);
        if types.record(record_type).is_some_and(|record| record.kind == RecordKind::Struct) {
            let ends_run = |other: &Field| {
                other.bits.is_none_or(|bits| bits.width == 0) || other.offset.abs_diff(field.offset) > REACH
            };
            let first = fields[..index].iter().rposition(ends_run).map_or(0, |before| before + 1);
            allowed.start = fields[first].offset;
            allowed.end =
                fields[index..].iter().find(|other| ends_run(other)).map_or(allowed.end, |after| after.offset);
        }
        let bits = field.bits.expect("the member is a bit-field");
        Self::new(record, field.offset, bits, types.size_of(field.ty).unwrap_or(1), allowed)
    }

    fn windows(self) -> SmallVec<[Window; 1]> {
        let (start, end) = (self.first_bit / 8, (self.first_bit + self.width).div_ceil(8));
        let fits = |&(offset, size): &(u64, u64)| {
            size <= 8 && (self.allowed.0..=start).contains(&offset) && (end..=self.allowed.1).contains(&(offset + size))
        };
        let aligned = [self.unit, 1, 2, 4, 8].map(|size| (start - start % size, size));
        let unaligned = [2, 4, 8].map(|size| (start.min(self.allowed.1.saturating_sub(size)), size));
        match aligned.into_iter().chain(unaligned).find(fits) {
            Some((offset, size)) => smallvec![self.window(offset, integer_type(size))],
            None => memory::chunks(end - start, 8).map(|(offset, ty)| self.window(start + offset, ty)).collect(),
        }
    }

    fn window(self, offset: u64, ty: ir::Type) -> Window {
        let low = self.first_bit.max(offset * 8);
        let high = (self.first_bit + self.width).min(offset * 8 + u64::from(ty.bits()));
        let (shift, width, position) = ((low - offset * 8) as i64, (high - low) as i64, (low - self.first_bit) as i64);
        Window { offset, ty, shift, width, position }
    }

    pub fn load(self, code: &mut Builder, scalar: Scalar) -> ir::Value {
        let mut total = None;
        for window in self.windows() {
            let signed = scalar.is_signed() && window.position + window.width == self.width as i64;
            let unit = self.record.plus(window.offset).load(code, window.ty);
            let bits = extract(code, unit, window.shift, window.width, signed);
            let bits = code.resize(bits, scalar.clif(), signed);
            total = Some(total.map_or(bits, |total| {
                let shifted = code.ins().ishl_imm_u(bits, window.position);
                code.ins().bor(total, shifted)
            }));
        }
        total.expect("a bit-field that is read has some width")
    }

    pub fn store(self, code: &mut Builder, value: ir::Value) {
        for Window { offset, ty, shift, width, position } in self.windows() {
            let address = self.record.plus(offset);
            let mask = (u64::MAX >> (64 - width) << shift) as i64;
            let bits = match code.known(value) {
                Some(known) => code.ins().iconst(ty, (known >> position << shift) as i64 & mask),
                None => {
                    let bits = if position == 0 { value } else { code.ins().ushr_imm_u(value, position) };
                    let bits = code.resize(bits, ty, false);
                    let bits = if shift == 0 { bits } else { code.ins().ishl_imm_u(bits, shift) };
                    if shift + width == i64::from(ty.bits()) { bits } else { code.ins().band_imm_u(bits, mask) }
                }
            };
            if width == i64::from(ty.bits()) {
                address.store(code, bits);
                continue;
            }
            let address = address.resolved(code);
            let old = address.load(code, ty);
            let others = code.ins().band_imm_u(old, !mask);
            let new = if code.known(bits) == Some(0) { others } else { code.ins().bor(others, bits) };
            address.store(code, new);
        }
    }

    /// What reading the field gives after `value` is stored in it.
    pub fn truncate(self, code: &mut Builder, value: ir::Value, scalar: Scalar) -> ir::Value {
        extract(code, value, 0, self.width as i64, scalar.is_signed())
    }
}

/// Moves `width` bits down from `shift`, and extends them through the rest of the value.
pub fn extract(code: &mut Builder, value: ir::Value, shift: i64, width: i64, signed: bool) -> ir::Value {
    let ty = code.type_of(value);
    let (unused, above) = (i64::from(ty.bits()) - width, i64::from(ty.bits()) - width - shift);
    if unused == 0 {
        return value;
    }
    if signed || ty == types::I128 {
        let top = if above == 0 { value } else { code.ins().ishl_imm_u(value, above) };
        return if signed { code.ins().sshr_imm_u(top, unused) } else { code.ins().ushr_imm_u(top, unused) };
    }
    let low = if shift == 0 { value } else { code.ins().ushr_imm_u(value, shift) };
    if above == 0 { low } else { code.ins().band_imm_u(low, (u64::MAX >> (64 - width)) as i64) }
}
