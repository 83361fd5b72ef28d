//! Describes a C type to the target's classifier.

use smallvec::SmallVec;

use crate::lower::value::{Class, Scalar};
use crate::sema::types::{ArrayLength, Repr, Type, Types};
use crate::target::abi::{LARGEST_INSPECTED, Leaf, LeafKind, Shape, WORD};

pub fn of(types: &Types, class: Class) -> Shape {
    let (size, align) = (class.size(types), natural_alignment(types, class));
    let mut shape = Shape { size, align, complex: matches!(class, Class::Complex(_)), leaves: SmallVec::new() };
    if size <= LARGEST_INSPECTED {
        add_leaves(types, class, 0, &mut shape);
    }
    shape
}

/// A transparent union travels as its first member.
pub fn of_argument(types: &Types, class: Class) -> Shape {
    if let Class::Memory(ty) = class
        && types.record(ty).is_some_and(|record| record.transparent)
        && let Some(first) = types.fields(ty).first()
    {
        return of(types, Class::of(types, first.ty));
    }
    of(types, class)
}

/// An `aligned` attribute on a typedef does not change how its values are passed.
fn natural_alignment(types: &Types, class: Class) -> u64 {
    match class {
        Class::Memory(ty) => match types.record(ty).and_then(|record| record.layout.as_ref()) {
            Some(layout) => layout.align,
            None if matches!(types.repr(ty), Repr::Vector(..)) => class.size(types),
            None => types.align_of(ty),
        },
        // A wide `_BitInt` is aligned as an array of words.
        Class::Scalar(Scalar::Int(repr)) if repr.bytes == 16 && repr.width < 128 => WORD,
        _ => class.align(types),
    }
}

fn add_scalar(scalar: Scalar, offset: u64, shape: &mut Shape) {
    let kind = if let Scalar::Float(format) = scalar { LeafKind::Float(format) } else { LeafKind::Integer };
    shape.leaves.push(Leaf { offset, bytes: scalar.bytes(), kind });
}

fn add_leaves(types: &Types, class: Class, offset: u64, shape: &mut Shape) {
    match class {
        Class::Void => {}
        Class::Scalar(scalar) => add_scalar(scalar, offset, shape),
        Class::Complex(part) => [0, part.bytes()].into_iter().for_each(|at| add_scalar(part, offset + at, shape)),
        Class::Memory(_) if class.size(types) == 0 => {}
        Class::Memory(ty) => add_members(types, ty, offset, shape),
    }
}

fn add_members(types: &Types, ty: Type, offset: u64, shape: &mut Shape) {
    if let Repr::Vector(element, lanes) = types.repr(ty) {
        let element = Class::of(types, element).scalar();
        let kind = LeafKind::Vector { floating: element.is_float(), lanes };
        shape.leaves.push(Leaf { offset, bytes: element.bytes() * u64::from(lanes), kind });
    } else if let Some((element, ArrayLength::Fixed(length))) = types.array(ty) {
        let element = Class::of(types, element);
        (0..length).for_each(|index| add_leaves(types, element, offset + index * element.size(types), shape));
    }
    for field in types.fields(ty) {
        let offset = offset + field.offset;
        match field.bits {
            Some(bits) if bits.width == 0 => {}
            Some(bits) => {
                let bytes = (u64::from(bits.start) + u64::from(bits.width)).div_ceil(8);
                shape.leaves.extend((0..bytes).map(|byte| Leaf {
                    offset: offset + byte,
                    bytes: 1,
                    kind: LeafKind::Bits,
                }));
            }
            None => add_leaves(types, Class::of(types, field.ty), offset, shape),
        }
    }
}
