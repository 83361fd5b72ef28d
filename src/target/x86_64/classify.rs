//! Classification of arguments and results by eightbytes (System V x86-64 psABI, 3.2.3).

use smallvec::smallvec;

use crate::target::FloatFormat;
use crate::target::abi::{Abi, Bank, Leaf, LeafKind, Piece, Pieces, Registers, ResultPointer, Route, Shape};

pub const ABI: Abi = Abi {
    integers: Registers { count: 6, saved_at: 0, saved_bytes: 8, cursor_member: 0, origin_member: 16, origin: 0 },
    floats: Registers { count: 8, saved_at: 48, saved_bytes: 16, cursor_member: 4, origin_member: 16, origin: 0 },
    stack_member: 8,
    argument,
    result,
    result_pointer: ResultPointer::FirstArgument,
    // gcc gives mere padding registers if there are some, but no memory.
    stack_align: |shape| if shape.is_padding { 1 } else { shape.align },
    stack_size: |shape| if shape.is_padding { 0 } else { shape.size },
    aligns_pairs: false,
    closes_banks: false,
    stores_release: true,
    array_alignment: |size| if size >= 16 { 16 } else { 1 },
};

#[derive(Clone, Copy, PartialEq, Eq)]
enum EightbyteClass {
    Empty,
    Integer,
    Sse,
    SseUp,
    X87,
    X87Up,
    Memory,
}

fn merge(a: EightbyteClass, b: EightbyteClass) -> EightbyteClass {
    use EightbyteClass::*;
    match (a, b) {
        _ if a == b => a,
        (Empty, other) | (other, Empty) => other,
        (Memory, _) | (_, Memory) => Memory,
        (Integer, _) | (_, Integer) => Integer,
        (X87 | X87Up, _) | (_, X87 | X87Up) => Memory,
        _ => Sse,
    }
}

/// The classes of a leaf's first eightbyte and of its second, if it has one.
fn classes_of(leaf: &Leaf) -> [EightbyteClass; 2] {
    match leaf.kind {
        LeafKind::Bits => [EightbyteClass::Integer; 2],
        _ if !leaf.offset.is_multiple_of(leaf.bytes) => [EightbyteClass::Memory; 2],
        LeafKind::Integer => [EightbyteClass::Integer; 2],
        LeafKind::Float(FloatFormat::X87) => [EightbyteClass::X87, EightbyteClass::X87Up],
        // The psABI has no vectors of these two kinds, so they go as gcc passes them.
        LeafKind::Vector { floating: true, lanes: 1 } => [EightbyteClass::Memory; 2],
        LeafKind::Vector { .. } if leaf.bytes < 8 => [EightbyteClass::Integer; 2],
        LeafKind::Float(_) | LeafKind::Vector { .. } => [EightbyteClass::Sse, EightbyteClass::SseUp],
    }
}

fn classify(shape: &Shape) -> Option<Pieces> {
    if shape.size > 16 {
        return None;
    }
    let mut classes = [EightbyteClass::Empty; 2];
    for leaf in &shape.leaves {
        let covered = (leaf.offset / 8) as usize..(leaf.offset + leaf.bytes).div_ceil(8) as usize;
        for (class, new) in classes[covered].iter_mut().zip(classes_of(leaf)) {
            *class = merge(*class, new);
        }
    }
    // gcc gives the rest of an eightbyte the class of the array of no length that starts in it.
    for array in shape.empty_arrays.iter().filter(|array| !array.offset.is_multiple_of(8)) {
        if array.offset % 8 + array.element_size > 16 {
            return None;
        }
        let eightbyte = array.offset / 8;
        for leaf in &array.leaves {
            let [new, _] = classes_of(leaf);
            if leaf.offset / 8 == eightbyte || new == EightbyteClass::Memory {
                classes[eightbyte as usize] = merge(classes[eightbyte as usize], new);
            }
        }
    }
    let whole = |bank| Some(smallvec![Piece { offset: 0, bytes: 16, bank }]);
    match classes {
        [EightbyteClass::Sse, EightbyteClass::SseUp] => return whole(Bank::Float),
        [EightbyteClass::X87, EightbyteClass::X87Up] => return whole(Bank::Extended),
        _ => {}
    }
    let mut pieces = Pieces::new();
    for (class, offset) in classes.into_iter().zip([0, 8]) {
        let bank = match class {
            EightbyteClass::Empty => continue,
            EightbyteClass::Integer => Bank::Integer,
            EightbyteClass::Sse | EightbyteClass::SseUp => Bank::Float,
            EightbyteClass::X87 | EightbyteClass::X87Up | EightbyteClass::Memory => return None,
        };
        pieces.push(Piece { offset, bytes: (shape.size as u8 - offset).min(8), bank });
    }
    Some(pieces)
}

fn argument(shape: &Shape) -> Route {
    classify(shape)
        .filter(|pieces| pieces.iter().all(|piece| piece.bank != Bank::Extended))
        .map_or(Route::Stack, Route::Registers)
}

fn result(shape: &Shape) -> Option<Pieces> {
    if shape.complex && shape.leaves[0].kind == LeafKind::Float(FloatFormat::X87) {
        return Some([0, 16].into_iter().map(|offset| Piece { offset, bytes: 16, bank: Bank::Extended }).collect());
    }
    classify(shape).or_else(|| shape.is_padding.then(Pieces::new))
}
