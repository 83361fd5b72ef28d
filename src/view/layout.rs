//! Where the members of a structure or union lie, and the padding between them.

use super::node::Node;
use crate::sema::types::{Field, Record, Types};
use crate::source::{Interner, Span};

/// `None` for an incomplete type. `name` is what the program calls it.
pub fn layout(record: &Record, name: String, types: &Types, names: &Interner) -> Option<Node> {
    let layout = record.layout.as_ref()?;
    let mut node = Node::new("layout", record.span).text(name).fact("size", layout.size).fact("align", layout.align);
    let mut end_bit = 0;
    // An unnamed bit-field is padding.
    for field in layout.fields.iter().filter(|field| field.name.is_some() || field.bits.is_none()) {
        let start_bit = u128::from(field.offset) * 8 + field.bits.map_or(0, |bits| bits.start.into());
        let size = types.size_of(field.ty).unwrap_or(0);
        node.children.extend(padding(end_bit, start_bit));
        node.children.push(member(field, size, types, names));
        end_bit = end_bit.max(start_bit + field.bits.map_or(u128::from(size) * 8, |bits| bits.width.into()));
    }
    Some(node.children(padding(end_bit, u128::from(layout.size) * 8)))
}

fn member(field: &Field, size: u64, types: &Types, names: &Interner) -> Node {
    let text = field.name.map(|name| names.text(name).into_owned());
    let node = Node { text, ..Node::new("member", field.span) }.typed(types.spell(field.ty, names));
    let node = node.fact("offset", field.offset);
    match field.bits {
        Some(bits) => node.fact("bit", u64::from(bits.start)).fact("width", u64::from(bits.width)),
        None => node.fact("size", size),
    }
}

/// The rest of a byte that a bit-field began, the whole bytes, and the bits before the next bit-field.
fn padding(start_bit: u128, end_bit: u128) -> impl Iterator<Item = Node> {
    let first_whole = start_bit.next_multiple_of(8).min(end_bit);
    let last_whole = (end_bit / 8 * 8).max(first_whole);
    let gaps = [(start_bit, first_whole), (first_whole, last_whole), (last_whole, end_bit)];
    gaps.into_iter().filter(|(start, end)| start < end).map(|(start, end)| {
        let node = Node::new("padding", Span::NONE).fact("offset", (start / 8) as u64);
        match end - start {
            width @ ..8 => node.fact("bit", (start % 8) as u64).fact("width", width as u64),
            width => node.fact("size", (width / 8) as u64),
        }
    })
}
