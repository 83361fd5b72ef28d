//! The steps of a formula that are plain CLIF.

use cranelift_codegen::ir::{self, InstBuilder, types};

use super::{Datum, Expander};
use crate::ir::vector::{NARROW, is_wide, with_lanes};
use crate::ir::{PREFETCHES, Use};
use crate::lower::address::Address;
use crate::lower::value::integer_type;
use crate::lower::vector::{self, Chunks};
use crate::lower::{checked, intrinsic};
use crate::target::intrinsics::{Lane, Primitive};

pub fn clif(lane: Lane) -> ir::Type {
    match (lane.is_float, lane.bytes) {
        (true, 4) => types::F32,
        (true, _) => types::F64,
        (false, bytes) => integer_type(bytes.into()),
    }
}

fn of_lane(value: ir::Value, lane: Lane) -> Datum {
    if lane.is_float { Datum::Float(value) } else { Datum::Integer(value, false) }
}

fn single(chunk: ir::Value) -> Datum {
    Datum::Vector(Chunks::from_iter([chunk]))
}

impl Expander<'_, '_> {
    pub(super) fn primitive(&mut self, primitive: Primitive, width: u32, operands: &[Datum]) -> Datum {
        use Primitive::*;
        match (primitive, operands) {
            (Low | High, &[Datum::Vector(whole)]) => {
                let index = usize::from(matches!(primitive, High));
                single(if whole.len() > 1 {
                    whole[index]
                } else {
                    vector::narrow_part(&mut self.cx.code, whole, index)
                })
            }
            (Join, &[Datum::Vector(low), Datum::Vector(high)]) => match is_wide(self.cx.code.type_of(low[0])) {
                true => Datum::Vector(Chunks::from_iter([low[0], high[0]])),
                false => single(vector::join(&mut self.cx.code, low[0], high[0])),
            },
            (Zero, _) => self.lanes([Datum::Number(0)].iter(), types::I64, width),
            (Load, &[pointer]) => {
                let from = self.checked(pointer, width.into(), Use::Read);
                Datum::Vector(vector::load(self.cx, from, width.into()))
            }
            (Store, &[pointer, value]) => {
                let (to, chunks) = (self.checked(pointer, width.into(), Use::Write), self.vector(value, width));
                vector::store(self.cx, to, chunks, width.into());
                Datum::Nothing
            }
            (Temporary, &[value]) => Datum::Integer(self.temporary(value, width).pointer(&mut self.cx.code), false),
            (Known, &[value]) => Datum::Number(matches!(value, Datum::Number(_)).into()),
            (Ternary, &[a, b, c, table]) => self.ternary([a, b, c], table, width),
            (Prefetch, &[pointer, hint]) => {
                let locality = if let Datum::Number(hint) = hint { hint as usize } else { usize::MAX };
                let pointer = self.scalar(pointer, types::I64);
                intrinsic::prefetch(&mut self.cx.code, pointer, locality % PREFETCHES.len());
                Datum::Nothing
            }
            (MultiplyHigh, &[a, b]) => {
                let [a, b] = [a, b].map(|factor| self.scalar(factor, types::I64));
                Datum::Integer(self.cx.code.ins().umulhi(a, b), false)
            }
            (Read(lane), &[pointer]) => {
                let from = self.checked(pointer, lane.bytes.into(), Use::Read);
                of_lane(from.load(&mut self.cx.code, clif(lane)), lane)
            }
            (Write(lane), &[pointer, value]) => {
                let (to, value) =
                    (self.checked(pointer, lane.bytes.into(), Use::Write), self.scalar(value, clif(lane)));
                to.store(&mut self.cx.code, value);
                Datum::Nothing
            }
            (First(lane), &[value]) => {
                let value = self.scalar(value, clif(lane));
                single(vector::first(&mut self.cx.code, value))
            }
            (Extract(lane), &[whole, index]) => of_lane(self.extract(whole, index, clif(lane), width), lane),
            (Insert(lane), &[whole, value, index]) => self.insert(whole, value, index, clif(lane), width),
            (Splat(lane) | Lanes(lane), _) => self.lanes(operands.iter(), clif(lane), width),
            (Reversed(lane), _) => self.lanes(operands.iter().rev(), clif(lane), width),
            (Selected(lane), &[Datum::Number(mask)]) => {
                let lanes = Vec::from_iter((0..64).map(|index| Datum::Number(-(mask >> index & 1))));
                self.lanes(lanes.iter(), clif(lane), width)
            }
            (Move(lane, motion), &[to, from, mask]) => self.move_lanes([to, from], mask, lane, motion, width),
            (Rotate(lane), &[Datum::Number(bits), Datum::Number(count)]) if lane.bytes >= 4 => {
                Datum::Number(match lane.bytes {
                    4 => (bits as u32).rotate_left(count as u32).into(),
                    _ => bits.rotate_left(count as u32),
                })
            }
            (Rotate(lane), &[value, count]) => {
                let (value, count) = (self.scalar(value, clif(lane)), self.scalar(count, types::I32));
                Datum::Integer(self.cx.code.ins().rotl(value, count), false)
            }
            (LeadingZeros(lane) | TrailingZeros(lane) | PopulationCount(lane) | ByteSwap(lane), &[value]) => {
                let value = self.scalar(value, clif(lane));
                let ins = self.cx.code.ins();
                let result = match primitive {
                    LeadingZeros(_) => ins.clz(value),
                    TrailingZeros(_) => ins.ctz(value),
                    PopulationCount(_) => ins.popcnt(value),
                    _ => ins.bswap(value),
                };
                Datum::Integer(result, false)
            }
            _ => unreachable!("the table misuses {primitive:?}"),
        }
    }

    /// The address of an access, which `--checked` first looks at.
    pub(super) fn checked(&mut self, pointer: Datum, bytes: u64, purpose: Use) -> Address {
        let address = Address::at(self.scalar(pointer, types::I64));
        self.blamed.into_iter().for_each(|blamed| checked::access::memory(self.cx, address, bytes, blamed, purpose));
        address
    }

    fn temporary(&mut self, value: Datum, width: u32) -> Address {
        let (copy, chunks) = (self.cx.frame.temporary(&mut self.cx.code, width.into(), 16), self.vector(value, width));
        vector::store(self.cx, copy, chunks, width.into());
        copy
    }

    pub(super) fn lanes<'d>(&mut self, lanes: impl Iterator<Item = &'d Datum>, ty: ir::Type, width: u32) -> Datum {
        let lanes = Vec::from_iter(lanes.take((width / ty.bytes()) as usize).map(|&lane| self.scalar(lane, ty)));
        Datum::Vector(vector::from_lanes(self.cx, &lanes, width.into()))
    }

    /// A copy of the vector, and the address in it of a lane that only the optimiser will know.
    fn lane_in_memory(&mut self, whole: Datum, index: Datum, ty: ir::Type, width: u32) -> (Address, Address) {
        let (copy, index) = (self.temporary(whole, width), self.scalar(index, types::I64));
        let code = &mut self.cx.code;
        let (start, distance) = (copy.pointer(code), code.ins().imul_imm_u(index, i64::from(ty.bytes())));
        (copy, Address::at(code.ins().iadd(start, distance)))
    }

    fn extract(&mut self, whole: Datum, index: Datum, ty: ir::Type, width: u32) -> ir::Value {
        match (whole, index) {
            (Datum::Vector(chunks), Datum::Number(index)) => {
                vector::extract(&mut self.cx.code, chunks, ty, index as usize)
            }
            _ => self.lane_in_memory(whole, index, ty, width).1.load(&mut self.cx.code, ty),
        }
    }

    /// Into a vector of one chunk.
    fn insert(&mut self, whole: Datum, value: Datum, index: Datum, ty: ir::Type, width: u32) -> Datum {
        let (value, chunks, lanes) =
            (self.scalar(value, ty), self.vector(whole, width), with_lanes(ty, NARROW.bytes()));
        let Datum::Number(index) = index else {
            let (copy, lane) = self.lane_in_memory(whole, index, ty, width);
            lane.store(&mut self.cx.code, value);
            return Datum::Vector(vector::load(self.cx, copy, width.into()));
        };
        let (code, index) = (&mut self.cx.code, index as u32);
        let mut parts = Vec::from_iter((0..width as usize / 16).map(|part| vector::narrow_part(code, chunks, part)));
        let part = &mut parts[(index / lanes.lane_count()) as usize];
        *part = code.reinterpret(*part, lanes);
        *part = code.ins().insertlane(*part, value, (index % lanes.lane_count()) as u8);
        *part = code.reinterpret(*part, NARROW);
        single(if let [low, high] = parts[..] { vector::join(code, low, high) } else { parts[0] })
    }
}
