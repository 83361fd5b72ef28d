//! Where the members of a structure or union go: the psABI's rules, with gcc's for packing.

use rustc_hash::FxHashMap;

use super::{BitRange, Field, RecordKind, RecordLayout, Type, Types};
use crate::sema::warn::deprecated::Deprecation;
use crate::source::{Span, Symbol};

/// A record with more fields than this gets an index of their names.
const FEW_FIELDS: usize = 64;

/// A member as declared.
pub struct FieldRequest {
    pub name: Option<Symbol>,
    pub ty: Type,
    pub width: Option<u8>,
    /// From `aligned` or `_Alignas`.
    pub align: Option<u64>,
    pub packed: bool,
    pub deprecation: Option<Deprecation>,
    pub span: Span,
}

/// What applies to a record as a whole.
pub struct Packing {
    /// `#pragma pack`: no member is aligned further.
    pub limit: Option<u64>,
    /// The record is aligned at least this far.
    pub align: u64,
}

impl Types {
    /// Sizes saturate, so the caller can refuse a record that is too large.
    pub fn lay_out(&self, kind: RecordKind, requests: &[FieldRequest], packing: &Packing) -> RecordLayout {
        let mut fields = Vec::with_capacity(requests.len());
        let mut record_align = packing.align;
        let mut end_bit: u128 = 0;
        let limited = |align: u64| packing.limit.map_or(align, |limit| align.min(limit));
        let round_up = |bit: u128, bytes: u64| bit.next_multiple_of(u128::from(bytes) * 8);
        for request in requests {
            let natural = self.align_of(request.ty);
            let size_bits = u128::from(self.size_of(request.ty).unwrap_or(0)) * 8;
            let mut bit = if kind == RecordKind::Union { 0 } else { end_bit };
            let mut align = limited(if request.packed { 1 } else { natural }.max(request.align.unwrap_or(1)));
            match request.width {
                None => bit = round_up(bit, align),
                // Packing does not apply to a zero-width bit-field.
                Some(0) => {
                    align = natural.max(request.align.unwrap_or(1));
                    bit = round_up(bit, align);
                }
                Some(width) => {
                    if let Some(requested) = request.align {
                        bit = round_up(bit, limited(requested));
                    }
                    let unit = u128::from(natural) * 8;
                    let straddles = (bit % unit + u128::from(width)).div_ceil(unit) > size_bits / unit;
                    if packing.limit.is_some() {
                        align = align.max(limited(natural));
                    } else if straddles && !request.packed {
                        bit = round_up(bit, natural);
                    }
                }
            }
            if request.name.is_some() || request.width.is_none() || self.model.unnamed_bit_fields_align {
                record_align = record_align.max(align);
            }
            end_bit = end_bit.max(bit + request.width.map_or(size_bits, u128::from));
            fields.push(Field {
                name: request.name,
                ty: request.ty,
                offset: u64::try_from(bit / 8).unwrap_or(u64::MAX),
                align: if request.width.is_some() { 1 } else { align },
                bits: request.width.map(|width| BitRange { start: (bit % 8) as u8, width }),
                deprecation: request.deprecation,
                span: request.span,
            });
        }
        RecordLayout {
            by_name: (fields.len() > FEW_FIELDS).then(|| self.index(&fields)),
            has_const_member: fields.iter().any(|field| field.ty.is_const() || self.has_const_member(field.ty)),
            fields,
            size: u64::try_from(round_up(end_bit, record_align) / 8).unwrap_or(u64::MAX),
            align: record_align,
        }
    }

    fn index(&self, fields: &[Field]) -> FxHashMap<Symbol, u32> {
        let entries = |(field, index)| self.names_in(field).into_iter().map(move |(name, _)| (name, index));
        fields.iter().zip(0..).flat_map(entries).collect()
    }

    /// Appends the field indices that lead to `name`, through any anonymous members.
    pub fn find_member(&self, record: Type, name: Symbol, path: &mut impl Extend<u32>) -> bool {
        let fields = self.fields(record);
        if let Some(by_name) = self.record(record).and_then(|record| record.layout.as_ref()?.by_name.as_ref()) {
            let Some(&index) = by_name.get(&name) else { return false };
            path.extend([index]);
            let field = fields[index as usize];
            return field.name.is_some() || self.find_member(field.ty, name, path);
        }
        if let Some(index) = fields.iter().position(|field| field.name == Some(name)) {
            path.extend([index as u32]);
            return true;
        }
        for (index, field) in fields.iter().enumerate().filter(|(_, field)| field.name.is_none()) {
            let mut rest = Vec::new();
            if self.find_member(field.ty, name, &mut rest) {
                path.extend([index as u32].into_iter().chain(rest));
                return true;
            }
        }
        false
    }

    /// Every member that can be named, those of anonymous members included.
    pub fn named_members(&self, record: Type) -> Vec<(Symbol, Span)> {
        self.fields(record).iter().flat_map(|field| self.names_in(field)).collect()
    }

    fn names_in(&self, field: &Field) -> Vec<(Symbol, Span)> {
        field.name.map_or_else(|| self.named_members(field.ty), |name| vec![(name, field.span)])
    }
}
