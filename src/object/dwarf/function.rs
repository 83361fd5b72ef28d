//! A function, its blocks and its variables.

use cranelift_entity::SecondaryMap;
use gimli::write::{AttributeValue, Expression, Range, UnitEntryId};

use super::{Entries, address, inlined, lines};
use crate::codegen::{CompiledFunction, FramePlace};
use crate::ir::Route;
use crate::sema::program::{Body, GlobalId, Linkage, LocalId, ScopeId};
use crate::sema::types::Arity;
use crate::source::Span;
use crate::target::abi::FRAME_RECORD_BYTES;

/// The entry for a function's name and type, without its code.
pub fn declare(entries: &mut Entries, id: GlobalId) -> UnitEntryId {
    let (global, root) = (&entries.program.globals[id], entries.dwarf.unit.root());
    let signature = entries.program.types.signature(global.ty).expect("a definition has a function type");
    let entry = entries.variable(root, gimli::DW_TAG_subprogram, global.name, signature.result, global.span);
    entries.set_flag(entry, gimli::DW_AT_external, global.linkage != Linkage::Internal);
    entries.set_flag(entry, gimli::DW_AT_prototyped, signature.arity != Arity::Unspecified);
    entry
}

pub fn describe(entries: &mut Entries, id: GlobalId, body: &Body, compiled: &CompiledFunction) {
    lines::add_function(entries, id, compiled);
    let entry = declare(entries, id);
    entries.set(entry, gimli::DW_AT_low_pc, AttributeValue::Address(address(id, 0)));
    // An address and not a length, which would be wrong once the code has been through an assembler.
    entries.set(entry, gimli::DW_AT_high_pc, AttributeValue::Address(address(id, compiled.bytes.len() as u32)));
    let mut frame_base = Expression::new();
    frame_base.op(gimli::DW_OP_call_frame_cfa);
    entries.set(entry, gimli::DW_AT_frame_base, AttributeValue::Exprloc(frame_base));

    entries.types.locals = compiled.locals.iter().map(|&(local, place)| (local, Some(place))).collect();
    for &parameter in &body.parameters {
        local(entries, entry, gimli::DW_TAG_formal_parameter, body, parameter);
    }
    let signature = entries.program.types.signature(entries.program.globals[id].ty);
    if signature.is_some_and(|signature| signature.arity == Arity::Variadic) {
        entries.add(entry, gimli::DW_TAG_unspecified_parameters, None);
    }
    let mut blocks = Blocks::new(entries, entry, id, body, compiled);
    for &(variable, _) in &compiled.locals {
        if body.locals[variable].name.is_some() && !body.parameters.contains(&variable) {
            let block = blocks.entry(entries, body.locals[variable].scope);
            local(entries, block, gimli::DW_TAG_variable, body, variable);
        }
    }
    for &(variable, scope) in &body.statics {
        let block = blocks.entry(entries, scope);
        entries.static_variable(block, variable);
    }
    inlined::describe(entries, entry, id, compiled);
}

/// `code` holds offsets into the function, in order. Neighbours are joined.
pub fn ranges(id: GlobalId, code: &[std::ops::Range<u32>]) -> Vec<Range> {
    let range = |run: &[std::ops::Range<u32>]| Range::StartLength {
        begin: address(id, run[0].start),
        length: (run[run.len() - 1].end - run[0].start).into(),
    };
    code.chunk_by(|before, after| before.end == after.start).map(range).collect()
}

fn local(entries: &mut Entries, parent: UnitEntryId, tag: gimli::DwTag, body: &Body, id: LocalId) {
    let local = &body.locals[id];
    let entry = entries.variable(parent, tag, local.name, local.ty, local.span);
    if let Some(place) = entries.types.locals[id] {
        entries.set(entry, gimli::DW_AT_location, AttributeValue::Exprloc(location(place)));
    }
}

/// Computes the address of a local.
pub fn location(place: FramePlace) -> Expression {
    let mut expression = Expression::new();
    expression.op_fbreg(place.offset - FRAME_RECORD_BYTES);
    match place.route {
        Route::Direct => {}
        Route::Pointer => expression.op_deref(),
        Route::AlignUp(align) => {
            expression.op_plus_uconst(align - 1);
            expression.op_constu(!(align - 1));
            expression.op(gimli::DW_OP_and);
        }
    }
    expression
}

/// The lexical blocks of one function, each made when something is first declared in it.
struct Blocks<'a> {
    function: (GlobalId, UnitEntryId),
    body: &'a Body,
    made: SecondaryMap<ScopeId, Option<UnitEntryId>>,
    /// Ranges of code, sorted by their position outside any macro.
    code: Vec<(u32, std::ops::Range<u32>)>,
}

impl<'a> Blocks<'a> {
    fn new(entries: &Entries, entry: UnitEntryId, id: GlobalId, body: &'a Body, compiled: &CompiledFunction) -> Self {
        let outermost = |position| entries.unit.sources.outermost(Span { start: position, end: position }).start;
        let own = compiled.extents().filter(|(origin, _)| origin.within.is_none());
        let mut code: Vec<_> = own.map(|(origin, offsets)| (outermost(origin.position), offsets)).collect();
        code.sort_by_key(|(position, _)| *position);
        Self { function: (id, entry), body, made: SecondaryMap::new(), code }
    }

    fn entry(&mut self, entries: &mut Entries, id: ScopeId) -> UnitEntryId {
        let scope = self.body.scopes[id];
        let Some(parent) = scope.parent else { return self.function.1 };
        if let Some(entry) = self.made[id] {
            return entry;
        }
        let parent = self.entry(entries, parent);
        let entry = entries.add(parent, gimli::DW_TAG_lexical_block, None);
        let ranges = self.ranges(entries.unit.sources.outermost(scope.span));
        entries.set_ranges(entry, ranges);
        self.made[id] = Some(entry);
        entry
    }

    fn ranges(&self, text: Span) -> Vec<Range> {
        let [first, last] =
            [text.start, text.end].map(|limit| self.code.partition_point(|(position, _)| *position < limit));
        let mut inside: Vec<_> = self.code[first..last].iter().map(|(_, code)| code.clone()).collect();
        inside.sort_by_key(|code| code.start);
        ranges(self.function.0, &inside)
    }
}
