//! Bytes that are not instructions.

use std::ops::Range;

use super::outline::Section;
use super::text::{Text, quoted};
use crate::object::Error;

const NUMBERS_PER_LINE: usize = 8;
/// A run of zeros this long is written as a count.
const MANY_ZEROS: usize = 16;

/// Keeps every distance within `extent`.
pub fn print(text: &mut Text, section: &Section, extent: Range<u64>) -> Result<(), Error> {
    let mut offset = extent.start;
    while offset < extent.end {
        text.symbols_at(section, offset);
        text.label_at(section.at(offset));
        if let Some(relocation) = section.relocations.get(&offset) {
            let (operand, size) = text.operand(relocation, None)?;
            print_labels_inside(text, section, offset..offset + size);
            text.line(format_args!("{}\t{operand}", directive(size as usize)));
            offset += size;
            continue;
        }
        let rest = offset + 1..extent.end;
        let stops = [
            section.symbols.range(rest.clone()).next().map(|(offset, _)| *offset),
            section.relocations.range(rest.clone()).next().map(|(offset, _)| *offset),
            text.labels.first_in(section, rest),
        ];
        let end = stops.into_iter().flatten().min().unwrap_or(extent.end);
        match section.bytes.get(offset as usize..end as usize) {
            Some(bytes) => print_bytes(text, bytes, offset),
            None => text.line(format_args!(".zero\t{}", end - offset)),
        }
        offset = end;
    }
    // Empty objects, and pointers past the last one. In a code section that place belongs to what follows.
    if !section.is_code() || extent.is_empty() {
        text.symbols_at(section, extent.end);
        text.label_at(section.at(extent.end));
    }
    Ok(())
}

/// A pointer may point into the middle of another.
fn print_labels_inside(text: &mut Text, section: &Section, pointer: Range<u64>) {
    let mut from = pointer.start + 1;
    while let Some(offset) = text.labels.first_in(section, from..pointer.end) {
        let label = text.labels.name(section.at(offset));
        text.line(format_args!(".set\t{label}, .+{}", offset - pointer.start));
        from = offset + 1;
    }
}

fn directive(size: usize) -> &'static str {
    match size {
        8 => ".quad",
        4 => ".long",
        _ => ".byte",
    }
}

/// Writes text as text, and other bytes as the widest numbers that fit evenly.
pub fn print_bytes(text: &mut Text, bytes: &[u8], offset: u64) {
    let used = bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
    let is_text = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    // One letter and three zeros are more likely a small number.
    let could_be_string = (1..bytes.len()).contains(&used) && (used > 1 || bytes.len() < 4);
    let length = if could_be_string && bytes[..used].iter().all(is_text) {
        text.line(format_args!(".string\t{}", quoted(&bytes[..used])));
        used + 1
    } else {
        let width = if (offset as usize | bytes.len()).is_multiple_of(4) { 4 } else { 1 };
        let is_mostly_zeros = used == 0 || bytes.len() - used >= MANY_ZEROS;
        let length = if is_mostly_zeros { used.next_multiple_of(width) } else { bytes.len() };
        let number = |bytes: &[u8]| bytes.iter().rev().fold(0, |sum, &byte| sum << 8 | i32::from(byte)).to_string();
        for line in bytes[..length].chunks(width * NUMBERS_PER_LINE) {
            let numbers: Vec<_> = line.chunks(width).map(number).collect();
            text.line(format_args!("{}\t{}", directive(width), numbers.join(", ")));
        }
        length
    };
    if length < bytes.len() {
        text.line(format_args!(".zero\t{}", bytes.len() - length));
    }
}
