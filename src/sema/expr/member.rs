//! Parts of objects: subscripts, members and `offsetof` (C17 6.5.2.1, 6.5.2.3).

use smallvec::SmallVec;

use super::{convert, operator, unary};
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::Context;
use crate::sema::declare::{require_complete, type_name};
use crate::sema::program::{Expr, ExprId, ExprKind, Init};
use crate::sema::types::{Qualifiers, Type};
use crate::sema::warn::deprecated;
use crate::sema::{node, suggest};
use crate::source::Span;
use crate::syntax::tree::{self, Designator, Word};

pub fn index(cx: &mut Context, base: tree::ExprId, index: tree::ExprId, span: Span) -> ExprId {
    let (base, index) = (super::check(cx, base), super::value(cx, index));
    subscript(cx, base, index, span)
}

fn subscript(cx: &mut Context, base: ExprId, index: ExprId, span: Span) -> ExprId {
    if cx.types.is_vector(cx.ty(base)) && cx.types.is_integer(cx.ty(index)) {
        return part(cx, base, |cx, vector| node::lane(cx, vector, index, span));
    }
    let base = convert::value(cx, base);
    let (pointer, count) = if cx.types.is_pointer(cx.ty(index)) && !cx.types.is_pointer(cx.ty(base)) {
        (index, base)
    } else {
        (base, index)
    };
    if cx.is_error(pointer) || cx.is_error(count) {
        return node::poison(cx, span);
    }
    if !cx.types.is_pointer(cx.ty(pointer)) {
        let message =
            format!("only an array or a pointer can be indexed, and this has type {}", cx.show(cx.ty(pointer)));
        return node::error(cx, codes::INVALID_OPERANDS, cx.span(pointer), message);
    }
    if !cx.types.is_integer(cx.ty(count)) {
        let message = format!("an index must be an integer, but this has type {}", cx.show(cx.ty(count)));
        return node::error(cx, codes::INVALID_OPERANDS, cx.span(count), message);
    }
    if cx.types.pointee(cx.ty(pointer)).is_some_and(|pointee| cx.types.is_function(pointee)) {
        return node::error(
            cx,
            codes::INVALID_OPERANDS,
            cx.span(pointer),
            "a function cannot be indexed; a call uses '( )'",
        );
    }
    if !operator::can_step(cx, pointer) {
        return node::poison(cx, span);
    }
    let element = node::pointer_add(cx, pointer, count, span);
    node::deref(cx, element, span)
}

/// Selects a part of a place, or of a value, in which case the result is a value too unless it is an array.
fn part(cx: &mut Context, whole: ExprId, select: impl FnOnce(&mut Context, ExprId) -> ExprId) -> ExprId {
    let Expr { kind, ty, span } = cx.expr(whole);
    if kind.is_place() {
        return select(cx, whole);
    }
    let place = match kind {
        ExprKind::Load(place) if !cx.ty(place).is_atomic() => place,
        _ => {
            let local = node::new_local(cx, None, ty, span);
            cx.frame.values_in_place.insert(local);
            node::make(cx, ExprKind::Temporary(local, Init::Value(whole)), ty, span)
        }
    };
    let selected = select(cx, place);
    if cx.types.is_array(cx.ty(selected)) { selected } else { convert::decayed(cx, selected) }
}

pub fn dot(cx: &mut Context, record: tree::ExprId, name: Word, span: Span) -> ExprId {
    let record = super::check(cx, record);
    let ty = cx.ty(record);
    if cx.types.record(ty).is_some() {
        return part(cx, record, |cx, place| select(cx, place, name, span));
    }
    let points_to_record = cx.types.pointee(ty).is_some_and(|pointee| cx.types.record(pointee).is_some());
    not_a_record(cx, record, name, points_to_record.then_some([".", "->"]))
}

pub fn arrow(cx: &mut Context, pointer: tree::ExprId, name: Word, span: Span) -> ExprId {
    let pointer = super::value(cx, pointer);
    let ty = cx.ty(pointer);
    if cx.types.pointee(ty).is_some_and(|pointee| cx.types.record(pointee).is_some()) {
        let record = node::deref(cx, pointer, cx.span(pointer));
        return select(cx, record, name, span);
    }
    not_a_record(cx, pointer, name, cx.types.record(ty).map(|_| ["->", "."]))
}

/// `mix_up` has the operator that was written and the one that would work.
fn not_a_record(cx: &mut Context, operand: ExprId, name: Word, mix_up: Option<[&str; 2]>) -> ExprId {
    if cx.is_error(operand) {
        return operand;
    }
    let (member, ty) = (cx.name(name.symbol), cx.show(cx.ty(operand)));
    let diagnostic = match mix_up {
        Some([written, meant]) => {
            let is = if written == "." { "is" } else { "is not" };
            let message = format!("{ty} {is} a pointer, so its member '{member}' is reached with '{meant}'");
            let operator = suggest::between(cx, cx.span(operand), name.span, written);
            let diagnostic = Diagnostic::new(codes::NOT_A_RECORD, operator.unwrap_or(name.span), message);
            suggest::replacing(diagnostic, operator, meant, &format!("write '{meant}' instead of '{written}'"))
        }
        None => Diagnostic::new(codes::NOT_A_RECORD, name.span, format!("cannot take member '{member}' of {ty}"))
            .help("only structures and unions have members"),
    };
    node::fail(cx, name.span, diagnostic)
}

fn select(cx: &mut Context, mut place: ExprId, name: Word, span: Span) -> ExprId {
    let record = cx.ty(place);
    let mut path = SmallVec::<[u32; 4]>::new();
    if !cx.types.find_member(record, name.symbol, &mut path) {
        report_unknown_member(cx, record, name);
        return node::poison(cx, span);
    }
    for index in path {
        let outer = cx.ty(place);
        let inherited = outer.qualifiers().without(Qualifiers::ATOMIC);
        let ty = cx.types.fields(outer)[index as usize].ty.with(inherited);
        place = node::make(cx, ExprKind::Member(place, index), ty, span);
    }
    let marked = node::field(cx, place).and_then(|field| {
        Some(deprecated::Use {
            name: name.symbol,
            deprecation: field.deprecation?,
            declared: field.span,
            span: name.span,
        })
    });
    deprecated::report(cx, marked);
    place
}

pub fn report_unknown_member(cx: &mut Context, record: Type, name: Word) {
    let spelling = cx.name(name.symbol);
    if cx.types.is_error(record)
        || !require_complete(cx, record, name.span, |_| format!("the owner of member '{spelling}'"))
    {
        return;
    }
    let message = format!("{} has no member named '{spelling}'", cx.show(record.unqualified()));
    let members = cx.types.named_members(record).into_iter().map(|(member, _)| cx.name(member));
    let diagnostic = suggest::similar_name(
        Diagnostic::new(codes::UNKNOWN_MEMBER, name.span, message),
        &spelling,
        name.span,
        members,
    );
    cx.report(diagnostic);
}

/// `offsetof`, as the address of the member in an object at address zero.
pub fn offset(cx: &mut Context, name: tree::TypeNameId, designators: List<Designator>, span: Span) -> ExprId {
    let ty = type_name(cx, name);
    let pointer = cx.types.pointer_to(ty);
    let null = node::int(cx, 0, pointer, span);
    let mut place = node::deref(cx, null, span);
    for &designator in &cx.tree.designators[designators] {
        place = match designator {
            Designator::Member(name) => select(cx, place, name, span),
            Designator::Index(index) if cx.types.is_array(cx.ty(place)) || cx.is_error(place) => {
                let index = super::value(cx, index);
                subscript(cx, place, index, span)
            }
            _ => node::error(cx, codes::INVALID_DESIGNATOR, span, "'offsetof' can index only an array, with one index"),
        };
    }
    let address = if cx.is_error(place) { place } else { unary::address(cx, place, span) };
    node::cast(cx, address, Type::SIZE, span)
}
