//! Prints a function with its `asm` text in place, and reads back where everything went.

use std::fmt::Write;

use object::{Object, ObjectSection, ObjectSymbol, RelocationTarget, SectionIndex};

use super::{Input, OWN_SECTIONS};
use crate::codegen::{CompiledFunction, Filling, LandingPad};
use crate::object::elf::{Assembled, function_alignment, function_section};
use crate::object::listing::{quoted, section_directive};
use crate::sema::program::GlobalId;

/// The offsets that something refers to, in order. The first is the start and the last the end.
fn marks(function: &CompiledFunction) -> Vec<u32> {
    let mut marks = vec![0, function.bytes.len() as u32];
    marks.extend(function.relocations.iter().filter(|it| it.stand_in().is_none()).map(|relocation| relocation.offset));
    marks.extend(function.unwind.iter().map(|&(offset, _)| offset));
    marks.extend(function.line_ranges.iter().map(|range| range.start));
    marks.extend(function.landing_pads.iter().flat_map(LandingPad::offsets));
    for hole in &function.holes {
        match hole.filling {
            Filling::Jump { target, .. } => marks.push(target),
            Filling::Distance { from, to } => marks.extend([from, to]),
            Filling::Asm(_) | Filling::Padding { .. } => {}
        }
    }
    marks.sort_unstable();
    marks.dedup();
    marks
}

fn table_name(id: GlobalId) -> String {
    format!("{OWN_SECTIONS}offsets.{}", id.as_u32())
}

pub fn print(input: &Input, id: GlobalId, function: &CompiledFunction) -> String {
    const CONDITIONS: [&str; 16] =
        ["o", "no", "b", "ae", "e", "ne", "be", "a", "s", "ns", "p", "np", "l", "ge", "le", "g"];
    let label = |offset: u32| format!(".Lccomp.{}.{offset}", id.as_u32());
    let (name, kind) = function_section(input.program, input.unit, input.options, id);
    let align = function_alignment(&input.program.globals[id], function, input.options);
    let mut text = format!("\t{}\n\t.balign {align}\n", section_directive(&name, kind.sh_type, kind.flags));
    let marks = marks(function);
    let (mut pending, mut holes, mut offset) = (marks.iter().peekable(), function.holes.iter().peekable(), 0);
    loop {
        // Padding that is empty so far still goes before the label of what it aligns.
        if holes.peek().is_none_or(|hole| hole.offsets != (offset..offset))
            && pending.next_if(|&&mark| mark == offset).is_some()
        {
            _ = writeln!(text, "{}:", label(offset));
        }
        if let Some(hole) = holes.next_if(|hole| hole.offsets.start == offset) {
            _ = match hole.filling {
                Filling::Asm(index) => write!(text, "{}", function.asm[index as usize]),
                Filling::Jump { condition, target } => {
                    writeln!(
                        text,
                        "\tj{} {}",
                        condition.map_or("mp", |code| CONDITIONS[usize::from(code)]),
                        label(target)
                    )
                }
                Filling::Distance { from, to } => writeln!(text, "\t.long {}-{}", label(to), label(from)),
                Filling::Padding { align, remainder } => writeln!(text, "\t.balign {align}, 0\n\t.fill {remainder}"),
            };
            offset = hole.offsets.end;
        } else if let Some(&&mark) = pending.peek() {
            let end = holes.peek().map_or(mark, |hole| hole.offsets.start.min(mark));
            _ = writeln!(text, "\t.ascii {}", quoted(&function.bytes[offset as usize..end as usize]));
            offset = end;
        } else {
            break;
        }
    }
    _ = writeln!(text, "\t.section {}\n\t.quad {}", table_name(id), label(0));
    marks.iter().for_each(|&mark| _ = writeln!(text, "\t.long {}-{}", label(mark), label(0)));
    text
}

/// Gives the function's section and its offset there.
pub fn read_back(assembled: &Assembled, id: GlobalId, function: &mut CompiledFunction) -> Option<(SectionIndex, u64)> {
    let file = assembled.file();
    let table = assembled.section_named(&table_name(id))?;
    let (_, start) = table.relocations().next()?;
    let RelocationTarget::Symbol(symbol) = start.target() else { return None };
    let symbol = file.symbol_by_index(symbol).ok()?;
    let (section, start) = (symbol.section_index()?, symbol.address().wrapping_add_signed(start.addend()));

    let (old, new) = (marks(function), table.data().ok()?.get(8..)?.as_chunks().0);
    (old.len() == new.len()).then_some(())?;
    let moved = |offset: &mut u32| *offset = u32::from_le_bytes(new[old.partition_point(|mark| mark < offset)]);
    let size = u32::from_le_bytes(*new.last()?);
    function.bytes = file.section_by_index(section).ok()?.data_range(start, size.into()).ok()??.to_vec();
    function.relocations.retain(|relocation| relocation.stand_in().is_none());
    function.relocations.iter_mut().for_each(|relocation| moved(&mut relocation.offset));
    function.unwind.iter_mut().for_each(|(offset, _)| moved(offset));
    function.line_ranges.iter_mut().for_each(|range| moved(&mut range.start));
    function.landing_pads.iter_mut().flat_map(LandingPad::offsets_mut).for_each(moved);
    (function.holes, function.asm) = Default::default();
    Some((section, start))
}
