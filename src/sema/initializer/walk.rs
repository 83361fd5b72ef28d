//! Matches the items of an initialiser with the parts of the object.
//!
//! Each pair of braces keeps a stack of the aggregates that it is inside: its own at the bottom,
//! and above it those entered by a designator or because their braces are left out.

mod embedded;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::Source;
use super::parts::{Extent, Parts};
use crate::diagnostics::codes;
use crate::dialect::Standard;
use crate::sema::constant::{self, fold};
use crate::sema::context::{Context, Evaluation};
use crate::sema::expr::convert::{self, Purpose};
use crate::sema::expr::{self, literal};
use crate::sema::node;
use crate::sema::program::{Comparison, ExprId, ExprKind, Init, InitPart, Initializer};
use crate::sema::types::{ArrayLength, BitRange, MAX_OBJECT_SIZE, Type, TypeKind};
use crate::source::Span;
use crate::syntax::tree::{self, Designator, InitializerItem};

/// How many values the ranges of one designation may repeat.
const MAX_REPEATED_PARTS: u64 = 1 << 24;

pub struct Filled {
    pub ty: Type,
    pub parts: Vec<InitPart>,
    /// More than the type's size when a flexible array member has elements.
    pub size: u64,
}

/// A part of the object.
#[derive(Clone, Copy)]
struct Slot {
    ty: Type,
    offset: u64,
    bits: Option<BitRange>,
}

/// An aggregate, and the member or element that comes next in it.
#[derive(Clone, Copy)]
struct Cursor {
    aggregate: Slot,
    index: u64,
}

type Cursors = SmallVec<[Cursor; 4]>;

/// A range designator: the value given for its last element also goes to `earlier` more.
struct Repeat {
    earlier: u64,
    stride: u64,
}

#[derive(Default)]
struct Walk {
    parts: Parts,
    /// The member that each union holds so far, by the union's offset and kind.
    active_members: FxHashMap<(u64, TypeKind), u64>,
    has_whole_aggregates: bool,
    /// The end of the furthest part that was named, in bytes.
    end: u64,
    exact: bool,
    conversions: embedded::Conversions,
}

pub fn fill(cx: &mut Context, mut ty: Type, source: Source, exact: bool) -> Filled {
    let mut walk = Walk { exact, ..Walk::default() };
    let slot = Slot { ty, offset: 0, bits: None };
    let length = match source {
        Source::Written(id) => walk.initialize(cx, slot, id),
        Source::Checked(value) => walk.store(cx, slot, value),
    };
    if let Some((element, ArrayLength::Unknown)) = cx.types.array(ty) {
        ty = cx.types.array_of(element, ArrayLength::Fixed(length));
    }
    Filled { ty, size: cx.types.size_of(ty).unwrap_or(0).max(walk.end), parts: walk.parts.into_sorted() }
}

impl Slot {
    fn is_aggregate(self, cx: &Context) -> bool {
        matches!(cx.types.kind(self.ty), TypeKind::Array(..) | TypeKind::Record(_) | TypeKind::Vector(..))
    }

    fn extent(self, cx: &Context) -> Extent {
        let start = self.offset * 8 + self.bits.map_or(0, |bits| bits.start.into());
        start..start + self.bits.map_or(cx.types.size_of(self.ty).unwrap_or(0) * 8, |bits| bits.width.into())
    }

    /// For arrays and vectors: the element type and how many there can be.
    fn elements(self, cx: &Context) -> Option<(Type, u64)> {
        match cx.types.kind(self.ty) {
            TypeKind::Array(element, ArrayLength::Fixed(length)) => Some((element, length)),
            TypeKind::Array(element, _) => Some((element, MAX_OBJECT_SIZE / cx.types.size_of(element)?.max(1))),
            TypeKind::Vector(element, lanes) => Some((element, lanes.into())),
            _ => None,
        }
    }
}

impl Cursor {
    fn new(aggregate: Slot) -> Self {
        Self { aggregate, index: 0 }
    }

    /// The part at the cursor, after skipping unnamed bit-fields. `None` past the end.
    fn slot(&mut self, cx: &Context) -> Option<Slot> {
        let base = self.aggregate.offset;
        if let Some((ty, length)) = self.aggregate.elements(cx) {
            return (self.index < length).then(|| Slot {
                ty,
                offset: base + self.index * cx.types.size_of(ty).unwrap_or(0),
                bits: None,
            });
        }
        loop {
            let field = cx.types.fields(self.aggregate.ty).get(self.index as usize)?;
            if field.name.is_some() || field.bits.is_none() {
                return Some(Slot { ty: field.ty, offset: base + field.offset, bits: field.bits });
            }
            self.index += 1;
        }
    }

    fn advance(&mut self, cx: &Context) {
        self.index = if cx.types.is_union(self.aggregate.ty) { u64::MAX } else { self.index + 1 };
    }
}

/// Moves on to the next part, leaving the aggregates that are full.
fn next_slot(cx: &Context, cursors: &mut Cursors) -> Option<Slot> {
    loop {
        if let Some(slot) = cursors.last_mut()?.slot(cx) {
            return Some(slot);
        }
        if cursors.len() == 1 {
            return None;
        }
        cursors.pop();
        cursors.last_mut()?.advance(cx);
    }
}

/// The string literal that `id` is, if `slot` is an array that one can fill.
fn string_for(cx: &Context, slot: Slot, id: tree::ExprId) -> Option<tree::Strings> {
    cx.types.array(slot.ty).filter(|&(element, _)| cx.types.is_integer(element))?;
    match expr::without_parentheses(cx, id).kind {
        tree::ExprKind::String(strings) => Some(strings),
        _ => None,
    }
}

/// The value of an initialiser. In GNU C a compound literal can fill an array of a static object, so it stays a place.
fn value_or_array(cx: &mut Context, id: tree::ExprId) -> ExprId {
    let checked = expr::check(cx, id);
    let is_unnamed = |cx: &Context| match cx.expr(checked).kind {
        ExprKind::Temporary(..) => true,
        ExprKind::Global(global) => cx.globals.table[global].name.is_none(),
        _ => false,
    };
    let stays = cx.evaluation == Evaluation::Now && cx.types.is_array(cx.ty(checked)) && is_unnamed(cx);
    if stays { checked } else { convert::value(cx, checked) }
}

fn report_excess(cx: &mut Context, ty: Type, items: &[InitializerItem]) {
    if let Some(item) = items.first().filter(|_| !cx.types.is_error(ty)) {
        let message = format!("{} is full, so this value is ignored", cx.show(ty));
        cx.diagnose(codes::EXCESS_INITIALIZERS, cx.tree.exprs[item.value].span, message);
    }
}

impl Walk {
    /// Fills `slot` from one initialiser, with no braces left out. Gives the number of array elements named.
    fn initialize(&mut self, cx: &mut Context, slot: Slot, id: tree::ExprId) -> u64 {
        let tree::Expr { kind, span } = cx.tree.exprs[id];
        if let tree::ExprKind::Braces(items) = kind {
            return cx.nested(span, |cx| self.braces(cx, slot, &cx.tree.initializers[items], span)).unwrap_or(0);
        }
        if let Some(strings) = string_for(cx, slot, id) {
            return self.string(cx, slot, strings, span);
        }
        let value = value_or_array(cx, id);
        self.store(cx, slot, value)
    }

    fn store(&mut self, cx: &mut Context, slot: Slot, value: ExprId) -> u64 {
        let span = cx.span(value);
        if let Some((_, ArrayLength::Fixed(length))) = cx.types.array(cx.ty(value))
            && cx.types.compatible_unqualified(cx.ty(value), slot.ty)
        {
            cx.nonstandard(span, "initialising an array with a compound literal");
            let contents = node::make(cx, ExprKind::Load(value), cx.ty(value).unqualified(), span);
            self.set(cx, Slot { ty: cx.ty(value), ..slot }, contents);
            return length;
        }
        if cx.types.is_array(slot.ty) {
            if !cx.is_error(value) {
                cx.diagnose(codes::INVALID_INITIALIZER, span, format!("{} needs a list in braces", cx.show(slot.ty)));
            }
            return 1;
        }
        let value = if cx.types.is_array(cx.ty(value)) { convert::value(cx, value) } else { value };
        let converted = self.convert(cx, value, slot.ty);
        self.set(cx, slot, converted);
        1
    }

    fn convert(&self, cx: &mut Context, value: ExprId, ty: Type) -> ExprId {
        let converted = convert::assigned(cx, value, ty, Purpose::Initialization);
        if self.exact && fold::is_constant(cx, value) && fold::is_constant(cx, converted) {
            let back = node::convert(cx, converted, cx.ty(value));
            let changes_sign = fold::int(cx, value).zip(fold::int(cx, converted)).is_some_and(|(a, b)| a != b);
            if converted != value
                && (changes_sign || fold::comparison(cx, Comparison::Equal, value, back) == Some(false))
            {
                let message = format!("a constexpr of type {} cannot hold this value exactly", cx.show(ty));
                cx.diagnose(codes::INVALID_INITIALIZER, cx.span(value), message);
            }
        }
        converted
    }

    fn set(&mut self, cx: &mut Context, slot: Slot, value: ExprId) {
        let extent = slot.extent(cx);
        if extent.is_empty() {
            // An empty structure has no position of its own, but its value may have effects.
            return cx.frame.pending.push(value);
        }
        self.has_whole_aggregates |= slot.is_aggregate(cx);
        self.end = self.end.max(extent.end.div_ceil(8));
        self.parts.set(extent, InitPart { offset: slot.offset, bits: slot.bits, value });
    }

    /// Forgets what earlier items gave to `slot`.
    fn reset(&mut self, cx: &mut Context, slot: Slot, span: Span) {
        let extent = slot.extent(cx);
        self.end = self.end.max(extent.end.div_ceil(8));
        if !self.has_whole_aggregates || !self.parts.may_overlap(&extent) || extent.is_empty() {
            return self.parts.clear(&extent);
        }
        // It may lie inside a value that has to stay.
        let nothing = cx.body.initializers.push(Initializer::default());
        let zeros = node::temporary(cx, Init::Parts(nothing), slot.ty.unqualified(), span);
        let zeros = node::load(cx, zeros);
        self.set(cx, slot, zeros);
    }

    fn string(&mut self, cx: &mut Context, slot: Slot, strings: tree::Strings, span: Span) -> u64 {
        let (Some(text), Some((element, room))) = (literal::text(cx, strings), slot.elements(cx)) else { return 1 };
        let both_bytes = cx.types.is_character(element) && cx.types.is_character(text.element);
        if !both_bytes && !cx.types.compatible_unqualified(element, text.element) {
            let message = format!("a string of {} cannot initialise {}", cx.show(text.element), cx.show(slot.ty));
            cx.diagnose(codes::INVALID_INITIALIZER, span, message);
            return 1;
        }
        if text.units.len() as u64 > room {
            let message = format!("this string has {} characters, too many for {}", text.units.len(), cx.show(slot.ty));
            cx.diagnose(codes::EXCESS_INITIALIZERS, span, message);
        }
        self.reset(cx, slot, span);
        let length = room.min(text.units.len() as u64 + 1);
        let array = literal::array(cx, &text, length as usize, span);
        let contents = node::make(cx, ExprKind::Load(array), cx.ty(array), span);
        self.set(cx, Slot { ty: cx.ty(array), ..slot }, contents);
        length
    }

    fn braces(&mut self, cx: &mut Context, slot: Slot, items: &[InitializerItem], span: Span) -> u64 {
        let Some((first, rest)) = items.split_first() else {
            cx.nonstandard_before(Standard::C23, span, "empty initialiser braces");
            if slot.is_aggregate(cx) {
                self.reset(cx, slot, span);
            } else {
                let zero = node::zero(cx, slot.ty, span);
                self.set(cx, slot, zero);
            }
            return 0;
        };
        if cx.types.is_error(slot.ty) {
            return 0;
        }
        if first.designators.is_empty() && (!slot.is_aggregate(cx) || string_for(cx, slot, first.value).is_some()) {
            report_excess(cx, slot.ty, rest);
            return self.initialize(cx, slot, first.value);
        }
        self.reset(cx, slot, span);
        let mut cursors: Cursors = smallvec![Cursor::new(slot)];
        let (mut length, mut has_excess) = (0, false);
        for item in items {
            if let tree::Expr { kind: tree::ExprKind::Embedded(run), span } = cx.tree.exprs[item.value] {
                // Any excess is reported at the plain number that follows.
                length = length.max(self.embedded(cx, &mut cursors, cx.tree.runs[run].bytes(), span));
                continue;
            }
            let mut repeats = Vec::new();
            if !item.designators.is_empty() {
                cursors.truncate(1);
                let designators = &cx.tree.designators[item.designators];
                if self.designate(cx, &mut cursors, designators, &mut repeats).is_none() {
                    return length.max(1);
                }
            }
            let Some(next) = next_slot(cx, &mut cursors) else {
                if !std::mem::replace(&mut has_excess, true) {
                    report_excess(cx, slot.ty, std::slice::from_ref(item));
                }
                continue;
            };
            length = length.max(cursors[0].index + 1);
            let wholes_end = if self.has_whole_aggregates { self.parts.end() } else { 0 };
            let filled = self.item(cx, &mut cursors, next, item);
            self.repeat(cx, filled, &repeats, wholes_end, cx.tree.exprs[item.value].span);
            cursors.last_mut().expect("the braces' own cursor stays").advance(cx);
        }
        length
    }

    /// Gives `item` to `slot` or, where braces are left out, to its first part. Returns the part that got it.
    fn item(&mut self, cx: &mut Context, cursors: &mut Cursors, mut slot: Slot, item: &InitializerItem) -> Slot {
        let tree::Expr { kind, span } = cx.tree.exprs[item.value];
        let is_string = matches!(expr::without_parentheses(cx, item.value).kind, tree::ExprKind::String(_));
        let value = (!is_string && !matches!(kind, tree::ExprKind::Braces(_))).then(|| value_or_array(cx, item.value));
        loop {
            self.activate(cx, cursors[cursors.len() - 1], span);
            let fits = match value {
                Some(value) => {
                    cx.types.compatible_unqualified(cx.ty(value), slot.ty)
                        || cx.types.is_vector(cx.ty(value)) && cx.types.is_vector(slot.ty)
                }
                None => !is_string || string_for(cx, slot, item.value).is_some(),
            };
            if fits || !slot.is_aggregate(cx) {
                match value {
                    Some(value) => self.store(cx, slot, value),
                    None => self.initialize(cx, slot, item.value),
                };
                return slot;
            }
            let mut inner = Cursor::new(slot);
            let Some(first) = inner.slot(cx) else {
                report_excess(cx, slot.ty, std::slice::from_ref(item));
                return slot;
            };
            cursors.push(inner);
            slot = first;
        }
    }

    /// Before a union's member gets a value, drops what another member had.
    fn activate(&mut self, cx: &mut Context, cursor: Cursor, span: Span) {
        let union = cursor.aggregate;
        if cx.types.is_union(union.ty)
            && self
                .active_members
                .insert((union.offset, cx.types.kind(union.ty)), cursor.index)
                .is_some_and(|old| old != cursor.index)
        {
            self.reset(cx, union, span);
        }
    }

    fn designate(
        &mut self,
        cx: &mut Context,
        cursors: &mut Cursors,
        designators: &[Designator],
        repeats: &mut Vec<Repeat>,
    ) -> Option<()> {
        for (depth, &designator) in designators.iter().enumerate() {
            let span = match designator {
                Designator::Member(name) => name.span,
                Designator::Index(first) | Designator::Range(first, _) => cx.tree.exprs[first].span,
            };
            if depth > 0 {
                self.enter(cx, cursors, span)?;
            }
            let aggregate = cursors.last()?.aggregate;
            let (first, last) = match designator {
                Designator::Index(index) => (index, None),
                Designator::Range(first, last) => (first, Some(last)),
                Designator::Member(name) => {
                    let mut path = Vec::new();
                    if !cx.types.find_member(aggregate.ty, name.symbol, &mut path) {
                        expr::report_unknown_member(cx, aggregate.ty, name);
                        return None;
                    }
                    for (step, index) in path.into_iter().enumerate() {
                        if step > 0 {
                            self.enter(cx, cursors, span)?;
                        }
                        cursors.last_mut()?.index = index.into();
                    }
                    continue;
                }
            };
            let first = element_index(cx, aggregate, first)?;
            let last = last.map_or(Some(first), |last| element_index(cx, aggregate, last))?;
            if last < first {
                cx.diagnose(codes::INVALID_DESIGNATOR, span, format!("the range {first} ... {last} is empty"));
                return None;
            }
            if last > first {
                repeats.push(Repeat { earlier: last - first, stride: cx.types.size_of(aggregate.elements(cx)?.0)? });
            }
            cursors.last_mut()?.index = last;
        }
        Some(())
    }

    /// Moves into the part that the innermost cursor is at.
    fn enter(&mut self, cx: &mut Context, cursors: &mut Cursors, span: Span) -> Option<()> {
        let slot = cursors.last_mut()?.slot(cx)?;
        self.activate(cx, *cursors.last()?, span);
        cursors.push(Cursor::new(slot));
        Some(())
    }

    /// Copies what `slot` just got to the other elements of each range. Earlier whole values end by the bit `wholes_end`.
    fn repeat(&mut self, cx: &mut Context, slot: Slot, repeats: &[Repeat], wholes_end: u64, span: Span) {
        if repeats.is_empty() {
            return;
        }
        let extent = slot.extent(cx);
        let mut parts = self.parts.inside(&extent);
        let copies = repeats.iter().fold(1u64, |count, repeat| count.saturating_mul(repeat.earlier + 1));
        if copies.saturating_mul(parts.len().max(1) as u64) > MAX_REPEATED_PARTS {
            return cx.diagnose(
                codes::TOO_LARGE,
                span,
                format!("a range may give at most {MAX_REPEATED_PARTS} values"),
            );
        }
        if cx.evaluation != Evaluation::Now {
            // Each value is computed once.
            parts.iter_mut().for_each(|(_, part)| part.value = node::reusable(cx, part.value));
        }
        let mut distances = vec![0];
        for repeat in repeats {
            let steps = || (0..=repeat.earlier).rev().map(|step| step * repeat.stride);
            distances = distances.iter().flat_map(|&outer| steps().map(move |step| outer + step)).collect();
        }
        for back in distances {
            if extent.start - back * 8 < wholes_end && slot.is_aggregate(cx) {
                self.reset(cx, Slot { offset: slot.offset - back, ..slot }, span);
            } else {
                self.parts.clear(&(extent.start - back * 8..extent.end - back * 8));
            }
            for (own, part) in &parts {
                self.parts
                    .set(own.start - back * 8..own.end - back * 8, InitPart { offset: part.offset - back, ..*part });
            }
        }
    }
}

fn element_index(cx: &mut Context, array: Slot, id: tree::ExprId) -> Option<u64> {
    let index = constant::integer(cx, id, "an index in a designator").filter(|_| !cx.types.is_error(array.ty))?;
    let message = match array.elements(cx) {
        Some((_, length)) if (0..length.into()).contains(&index) => return Some(index as u64),
        Some(_) => format!("index {index} is outside {}", cx.show(array.ty)),
        None => format!("{} is not an array, so it has no index {index}", cx.show(array.ty)),
    };
    cx.diagnose(codes::INVALID_DESIGNATOR, cx.tree.exprs[id].span, message);
    None
}
