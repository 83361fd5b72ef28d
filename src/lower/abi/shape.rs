//! Describes a C type to the target's classifier.

use smallvec::SmallVec;

use crate::lower::value::{Class, Scalar};
use crate::sema::types::{ArrayLength, Field, Repr, Type, Types};
use crate::target::abi::{EmptyArray, LARGEST_INSPECTED, Leaf, LeafKind, Shape};

pub fn of(types: &Types, class: Class) -> Shape {
    let (size, align) = (class.size(types), natural_alignment(types, class));
    let (member_align, complex) = (member_alignment(types, class).unwrap_or(align), matches!(class, Class::Complex(_)));
    let is_padding = size > 0 && matches!(class, Class::Memory(ty) if holds_nothing(types, ty));
    let (leaves, empty_arrays) = (SmallVec::new(), Vec::new());
    let mut shape = Shape { size, align, member_align, has_gaps: false, complex, leaves, empty_arrays, is_padding };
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
        Class::Scalar(Scalar::Int(repr)) if repr.bytes == 16 && repr.width < 128 => types.model.wide_bit_int_align,
        _ => class.align(types),
    }
}

fn member_alignment(types: &Types, class: Class) -> Option<u64> {
    let Class::Memory(ty) = class else { return None };
    types.fields(ty).iter().map(|field| if field.bits.is_some() { types.align_of(field.ty) } else { field.align }).max()
}

/// Whether the members of `ty` itself leave some of it unused, or one of them is an array without elements.
fn has_gaps(types: &Types, ty: Type) -> bool {
    let sizes =
        types.fields(ty).iter().filter(|field| field.bits.is_none()).map(|field| types.size_of(field.ty).unwrap_or(0));
    // As in gcc, a bit-field of no width is nothing in a structure, but counts in a union.
    let is_plain = types.fields(ty).iter().all(|field| field.bits.is_none());
    let used = if types.is_union(ty) { sizes.max().filter(|_| is_plain) } else { Some(sizes.sum()) };
    let is_empty_array =
        |ty| types.array(ty).is_some_and(|(_, length)| matches!(length, ArrayLength::Unknown | ArrayLength::Fixed(0)));
    types.record(ty).is_some() && used != types.size_of(ty)
        || types.fields(ty).iter().any(|field| is_empty_array(field.ty))
}

fn holds_nothing(types: &Types, ty: Type) -> bool {
    let is_padding = |field: &Field| field.name.is_none() && field.bits.is_some() || holds_nothing(types, field.ty);
    match types.array(ty) {
        Some((element, length)) => length == ArrayLength::Fixed(0) || holds_nothing(types, element),
        None => types.record(ty).is_some() && types.fields(ty).iter().all(is_padding),
    }
}

fn add_empty_arrays(types: &Types, ty: Type, offset: u64, shape: &mut Shape) {
    match types.array(ty) {
        Some((element, ArrayLength::Fixed(_))) if types.size_of(element) == Some(0) => {
            add_empty_arrays(types, element, offset, shape)
        }
        Some((element, ArrayLength::Fixed(_))) => {
            let Shape { size, mut leaves, .. } = of(types, Class::of(types, element));
            leaves.iter_mut().for_each(|leaf| leaf.offset += offset);
            shape.empty_arrays.push(EmptyArray { offset, element_size: size, leaves });
        }
        _ => types.fields(ty).iter().for_each(|field| add_empty_arrays(types, field.ty, offset, shape)),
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
        Class::Memory(ty) if class.size(types) == 0 => add_empty_arrays(types, ty, offset, shape),
        Class::Memory(ty) => add_members(types, ty, offset, shape),
    }
}

fn add_members(types: &Types, ty: Type, offset: u64, shape: &mut Shape) {
    shape.has_gaps |= has_gaps(types, ty);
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
            // As in gcc, a bit-field of no width is nothing in a structure, but is an integer in a union.
            Some(bits) if bits.width == 0 && !types.is_union(ty) => {}
            Some(bits) => {
                let bytes = (u64::from(bits.start) + u64::from(bits.width)).div_ceil(8).max(1);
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
