//! The bytes of an `#embed` as the next items of a list. Wherever they fill whole elements of an array, they become one
//! part that holds those elements' memory, so that a byte costs no node of its own.

use super::{Cursor, Cursors, Slot, Walk, next_slot};
use crate::sema::constant::fold;
use crate::sema::context::Context;
use crate::sema::declare::anonymous_object;
use crate::sema::initializer::data::merge_bits;
use crate::sema::node;
use crate::sema::program::{ExprKind, StaticData};
use crate::sema::types::{ArrayLength, BitRange, Type};
use crate::source::Span;

/// An element with more scalars than this is filled member by member, and its own arrays in bulk.
const MAX_SCALARS: usize = 1024;

/// For each type, what the bytes that have been met so far convert to.
#[derive(Default)]
pub struct Conversions(Vec<(Type, [Option<u128>; 256])>);

/// Where in an element one byte's value goes.
struct Scalar {
    offset: usize,
    size: usize,
    bits: Option<BitRange>,
    /// The index of its type in [`Conversions`].
    conversion: usize,
}

impl Conversions {
    fn index_of(&mut self, ty: Type) -> usize {
        self.0.iter().position(|(known, _)| *known == ty).unwrap_or_else(|| {
            self.0.push((ty, [None; 256]));
            self.0.len() - 1
        })
    }
}

impl Walk {
    /// Gives the bytes to the parts that come next, while there are any. Returns the number of array elements named.
    pub(super) fn embedded(&mut self, cx: &mut Context, cursors: &mut Cursors, mut bytes: &[u8], span: Span) -> u64 {
        let mut length = 0;
        while let Some(&first) = bytes.first()
            && let Some(slot) = next_slot(cx, cursors)
        {
            let innermost = cursors.len() - 1;
            self.activate(cx, cursors[innermost], span);
            let taken = match self.whole_elements(cx, &mut cursors[innermost], slot, bytes, span) {
                Some(taken) => taken,
                None if !slot.is_aggregate(cx) => {
                    let value = node::int(cx, first.into(), Type::INT, span);
                    self.store(cx, slot, value);
                    1
                }
                // As with a number that is written out, an aggregate with no parts uses up one value.
                None if Cursor::new(slot).slot(cx).is_none() => 1,
                None => {
                    cursors.push(Cursor::new(slot));
                    continue;
                }
            };
            bytes = &bytes[taken..];
            length = cursors[0].index + 1;
            cursors[innermost].advance(cx);
        }
        length
    }

    /// Fills elements from `first` on, and leaves the cursor at the last of them. Returns how many bytes that took.
    fn whole_elements(
        &mut self,
        cx: &mut Context,
        cursor: &mut Cursor,
        first: Slot,
        bytes: &[u8],
        span: Span,
    ) -> Option<usize> {
        let (_, length) = cursor.aggregate.elements(cx).filter(|_| cx.types.is_array(cursor.aggregate.ty))?;
        let mut scalars = Vec::new();
        self.list_scalars(cx, Slot { offset: 0, ..first }, bytes.len().min(MAX_SCALARS), &mut scalars)?;
        let stride = cx.types.size_of(first.ty)?;
        let mut count = (length - cursor.index).min((bytes.len() / scalars.len()) as u64);
        // Parts nest but never straddle, so this one stops where an earlier run starts that reaches further.
        if let Some(start) = self.parts.first_straddling(&(first.offset * 8..(first.offset + count * stride) * 8)) {
            count = ((start / 8 - first.offset) / stride).max(1);
        }
        let bytes = &bytes[..count as usize * scalars.len()];
        let memory = if cx.types.is_character(first.ty) && !self.exact {
            bytes.to_vec()
        } else {
            self.lay_out(cx, &scalars, stride as usize, bytes, span)
        };
        let size = memory.len() as u64;
        let ty = cx.types.array_of(Type::UNSIGNED_CHAR, ArrayLength::Fixed(size));
        let data = StaticData { size, bytes: memory, relocations: Vec::new(), read_only: true };
        let object = anonymous_object(cx, ty, data, span);
        let place = node::global(cx, object, ty, span);
        let contents = node::make(cx, ExprKind::Load(place), ty, span);
        self.set(cx, Slot { ty, ..first }, contents);
        cursor.index += count - 1;
        Some(bytes.len())
    }

    /// Appends the scalars of `slot` in order. Fails if they come to more than `most`, or are not all plain numbers.
    fn list_scalars(&mut self, cx: &Context, slot: Slot, most: usize, scalars: &mut Vec<Scalar>) -> Option<()> {
        if cx.types.is_real(slot.ty) && scalars.len() < most {
            let size = cx.types.size_of(slot.ty)? as usize;
            let conversion = self.conversions.index_of(slot.ty);
            scalars.push(Scalar { offset: slot.offset as usize, size, bits: slot.bits, conversion });
            return Some(());
        }
        // Each union must note which member it holds, in case a designator later chooses another.
        if !slot.is_aggregate(cx) || cx.types.is_union(slot.ty) {
            return None;
        }
        let mut cursor = Cursor::new(slot);
        cursor.slot(cx)?;
        while let Some(part) = cursor.slot(cx) {
            self.list_scalars(cx, part, most, scalars)?;
            cursor.advance(cx);
        }
        Some(())
    }

    /// The memory of the elements that `bytes` fill.
    fn lay_out(&mut self, cx: &mut Context, scalars: &[Scalar], stride: usize, bytes: &[u8], span: Span) -> Vec<u8> {
        let mut memory = vec![0; bytes.len() / scalars.len() * stride];
        for (element, values) in memory.chunks_exact_mut(stride).zip(bytes.chunks_exact(scalars.len())) {
            for (scalar, &byte) in scalars.iter().zip(values) {
                let known = self.conversions.0[scalar.conversion].1[usize::from(byte)];
                let value = known.unwrap_or_else(|| self.convert_byte(cx, scalar.conversion, byte, span));
                let destination = &mut element[scalar.offset..];
                match scalar.bits {
                    Some(range) => merge_bits(destination, range, value),
                    None => destination[..scalar.size].copy_from_slice(&value.to_le_bytes()[..scalar.size]),
                }
            }
        }
        memory
    }

    #[cold]
    fn convert_byte(&mut self, cx: &mut Context, conversion: usize, byte: u8, span: Span) -> u128 {
        let value = node::int(cx, byte.into(), Type::INT, span);
        let converted = self.convert(cx, value, self.conversions.0[conversion].0);
        // Only a conversion that has drawn an error is not a constant.
        let bits = fold::bits(cx, converted).unwrap_or(0);
        self.conversions.0[conversion].1[usize::from(byte)] = Some(bits);
        bits
    }
}
