//! The calls that were inlined into a function, so that a backtrace has a frame for each.

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use gimli::write::{AttributeValue, UnitEntryId};

use super::{Entries, function, lines};
use crate::codegen::CompiledFunction;
use crate::ir::InlinedCallId;
use crate::sema::program::GlobalId;

pub fn describe(entries: &mut Entries, function: UnitEntryId, id: GlobalId, compiled: &CompiledFunction) {
    let mut code = SecondaryMap::<InlinedCallId, Vec<Range<u32>>>::new();
    for (origin, offsets) in compiled.extents() {
        for call in std::iter::successors(origin.within, |&call| compiled.inlined_calls[call].origin.within) {
            code[call].push(offsets.clone());
        }
    }
    let mut made = SecondaryMap::<InlinedCallId, Option<UnitEntryId>>::new();
    for (call_id, call) in compiled.inlined_calls.iter().filter(|(call, _)| !code[*call].is_empty()) {
        let parent = call.origin.within.and_then(|outer| made[outer]).unwrap_or(function);
        let entry = entries.add(parent, gimli::DW_TAG_inlined_subroutine, None);
        let callee = abstract_instance(entries, call.callee);
        entries.set(entry, gimli::DW_AT_abstract_origin, AttributeValue::UnitRef(callee));
        entries.set_ranges(entry, function::ranges(id, &code[call_id]));
        if let Some(place) = lines::locate(entries, call.origin.position) {
            entries.set(entry, gimli::DW_AT_call_file, AttributeValue::FileIndex(Some(place.file)));
            entries.set_number(entry, gimli::DW_AT_call_line, place.line.into());
        }
        made[call_id] = Some(entry);
    }
}

/// The entry that names a function apart from any of its copies.
fn abstract_instance(entries: &mut Entries, id: GlobalId) -> UnitEntryId {
    entries.inlined[id].unwrap_or_else(|| {
        let entry = function::declare(entries, id);
        entries.set(entry, gimli::DW_AT_inline, AttributeValue::Inline(gimli::DW_INL_inlined));
        *entries.inlined[id].insert(entry)
    })
}
