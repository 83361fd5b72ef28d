//! Arguments and results (AAPCS64, 6.8.2 and 6.9).

use crate::target::abi::{Abi, Bank, Leaf, LeafKind, Piece, Pieces, Registers, ResultPointer, Route, Shape, WORD};

pub const ABI: Abi = Abi {
    // Each bank's cursor counts up to zero, from below the end of its part of the save area.
    integers: Registers { count: 8, saved_at: 128, saved_bytes: 8, cursor_member: 24, origin_member: 8, origin: 192 },
    floats: Registers { count: 8, saved_at: 0, saved_bytes: 16, cursor_member: 28, origin_member: 16, origin: 128 },
    stack_member: 0,
    argument: |shape| classify(shape).map_or(Route::Reference, Route::Registers),
    result: classify,
    result_pointer: ResultPointer::OwnRegister,
    stack_align: |shape| shape.member_align.min(16),
    stack_size: |shape| shape.size,
    aligns_pairs: true,
    closes_banks: true,
    stores_release: false,
    array_alignment: |_| 1,
};

/// The size of each member, if `shape` is up to four of one floating type or of one size of short vector.
fn homogeneous(shape: &Shape) -> Option<u64> {
    let base = |leaf: &Leaf| match leaf.kind {
        LeafKind::Float(format) => Some((leaf.bytes, Some(format))),
        LeafKind::Vector { .. } if matches!(leaf.bytes, 8 | 16) => Some((leaf.bytes, None)),
        _ => None,
    };
    let first @ (bytes, _) = base(shape.leaves.first()?)?;
    // gcc takes a structure for the vector that fills it, whatever arrays of no length are beside that.
    let is_vector = first == (shape.size, None) && shape.leaves.len() == 1 && !shape.empty_arrays.is_empty();
    ((is_vector || !shape.has_gaps)
        && shape.size <= 4 * bytes
        && shape.leaves.iter().all(|leaf| base(leaf) == Some(first)))
    .then_some(bytes)
}

fn classify(shape: &Shape) -> Option<Pieces> {
    let (each, bank) = match homogeneous(shape) {
        Some(bytes) => (bytes, Bank::Float),
        None if shape.size <= 2 * WORD => (WORD, Bank::Integer),
        None => return None,
    };
    let piece = |offset: u64| Piece { offset: offset as u8, bytes: each.min(shape.size - offset) as u8, bank };
    Some((0..shape.size).step_by(each as usize).map(piece).collect())
}
