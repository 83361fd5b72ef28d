//! Constants and static data, read back from their bytes by their types.

use rustc_apfloat::Float;
use rustc_apfloat::ieee::{Quad, X87DoubleExtended};

use super::Whole;
use crate::sema::program::{Definition, Relocation, StaticData};
use crate::sema::types::{ArrayLength, BitRange, IntRepr, Repr, Type, TypeKind};
use crate::source::Span;
use crate::target::FloatFormat;
use crate::view::node::{Fact, Node, printable};

impl Whole<'_> {
    /// The value of an integer, a pointer or a real floating type that has these bits.
    pub(super) fn scalar(self, ty: Type, bits: u128) -> String {
        let types = &self.program.types;
        match types.repr(ty) {
            Repr::Float(FloatFormat::Single) => format!("{:?}", f32::from_bits(bits as u32)),
            Repr::Float(FloatFormat::Double) => format!("{:?}", f64::from_bits(bits as u64)),
            Repr::Float(FloatFormat::X87) => X87DoubleExtended::from_bits(bits).to_string(),
            Repr::Float(FloatFormat::Quad) => Quad::from_bits(bits).to_string(),
            Repr::Int(_) if !types.is_integer(ty) && bits != 0 => format!("{bits:#x}"),
            Repr::Int(repr) if repr.signed => repr.wrap(bits as i128).to_string(),
            _ => bits.to_string(),
        }
    }

    /// `None` if it is all zero.
    pub(super) fn initial_value(self, ty: Type, data: &StaticData) -> Option<Node> {
        Reader { whole: self, data }.value(ty, 0)
    }

    /// A string literal or a static compound literal.
    pub(super) fn literal(self, ty: Type, data: &StaticData) -> Node {
        let reader = Reader { whole: self, data };
        let node = reader.string(ty, 0);
        node.unwrap_or_else(|| Node::new("literal", Span::NONE).children(reader.value(ty, 0))).typed(self.spell(ty))
    }
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    whole: Whole<'a>,
    data: &'a StaticData,
}

impl<'a> Reader<'a> {
    /// Without the zeros at the end of the data, which are not stored.
    fn bytes(self, offset: u64, size: u64) -> &'a [u8] {
        let rest = self.data.bytes.get(offset as usize..).unwrap_or_default();
        &rest[..rest.len().min(size as usize)]
    }

    fn bits(self, offset: u64, size: u64) -> u128 {
        self.bytes(offset, size).iter().rev().fold(0, |bits, &byte| bits << 8 | u128::from(byte))
    }

    fn relocations(self, offset: u64, size: u64) -> &'a [Relocation] {
        let all = &self.data.relocations;
        let before = |limit| all.partition_point(|relocation| relocation.offset < limit);
        &all[before(offset)..before(offset + size)]
    }

    /// A flexible array member takes the rest of the object.
    fn size(self, ty: Type, offset: u64) -> u64 {
        self.whole.program.types.size_of(ty).unwrap_or(self.data.size.saturating_sub(offset))
    }

    fn value(self, ty: Type, offset: u64) -> Option<Node> {
        let (types, size) = (&self.whole.program.types, self.size(ty, offset));
        let relocations = self.relocations(offset, size);
        if relocations.is_empty() && self.bytes(offset, size).iter().all(|&byte| byte == 0) {
            return None;
        }
        let list = Node::new("initializer", Span::NONE);
        let node = match (types.kind(ty), relocations.first()) {
            (TypeKind::Array(element, _) | TypeKind::Vector(element, _) | TypeKind::Complex(element), _) => {
                self.string(ty, offset).unwrap_or_else(|| list.children(self.elements(element, offset, size)))
            }
            (TypeKind::Record(_), _) => list.children(self.members(ty, offset)),
            (_, Some(relocation)) => self.address(relocation),
            (_, None) => Node::new("constant", Span::NONE).text(self.whole.scalar(ty, self.bits(offset, size))),
        };
        Some(node.typed(self.whole.spell(ty)))
    }

    fn elements(self, element: Type, offset: u64, size: u64) -> impl Iterator<Item = Node> {
        let stride = self.size(element, offset).max(1);
        let last_relocation = self.data.relocations.last().map_or(0, |relocation| relocation.offset + 1);
        let end = last_relocation.max(self.data.bytes.len() as u64).min(offset + size);
        (0..end.saturating_sub(offset).div_ceil(stride))
            .filter_map(move |index| Some(self.value(element, offset + index * stride)?.fact("index", index)))
    }

    /// The bytes do not tell which member of a union was given, so the first of the largest is read.
    fn members(self, record: Type, offset: u64) -> impl Iterator<Item = Node> {
        let (types, names) = (&self.whole.program.types, &self.whole.unit.names);
        let mut fields: Vec<_> = types.fields(record).iter().collect();
        if types.is_union(record) {
            fields.sort_by_key(|field| std::cmp::Reverse(types.size_of(field.ty)));
            fields.truncate(1);
        }
        fields.into_iter().filter_map(move |field| {
            let node = match field.bits {
                Some(bits) => self.bit_field(field.ty, offset + field.offset, bits),
                None => self.value(field.ty, offset + field.offset),
            };
            Some(node?.fact_if_any("member", field.name.map(|name| names.text(name)).as_deref()))
        })
    }

    fn bit_field(self, ty: Type, offset: u64, BitRange { start, width }: BitRange) -> Option<Node> {
        let repr = self.whole.program.types.int_repr(ty).filter(|_| width > 0)?;
        let bits = self.bits(offset, 1) >> start | self.bits(offset + 1, 16) << (8 - start);
        let value = IntRepr { width, ..repr }.wrap(bits as i128);
        let node = Node::new("constant", Span::NONE).text(self.whole.scalar(ty, value as u128));
        (value != 0).then(|| node.typed(self.whole.spell(ty)))
    }

    fn address(self, relocation: &Relocation) -> Node {
        let target = &self.whole.program.globals[relocation.target];
        let node = self.whole.named("address", target.name, Span::NONE);
        let node = node.fact_if_any("plus", (relocation.addend != 0).then(|| Fact::Number(relocation.addend.into())));
        match (target.name, &target.definition) {
            (None, Definition::Object(data)) => node.children([self.whole.literal(target.ty, data)]),
            _ => node,
        }
    }

    /// `None` unless `ty` is an array of plain `char`.
    fn string(self, ty: Type, offset: u64) -> Option<Node> {
        let types = &self.whole.program.types;
        let (element, ArrayLength::Fixed(_) | ArrayLength::Unknown) = types.array(ty)? else { return None };
        if types.kind(element) != types.kind(Type::CHAR) {
            return None;
        }
        let bytes = self.bytes(offset, self.size(ty, offset));
        let mut quoted = Vec::new();
        for &byte in &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)] {
            quoted.extend(matches!(byte, b'"' | b'\\').then_some(b'\\'));
            quoted.push(byte);
        }
        Some(Node::new("string", Span::NONE).text(format!("\"{}\"", printable(&quoted))))
    }
}
