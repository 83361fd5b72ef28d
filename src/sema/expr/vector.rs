//! GNU C's vector types: their operators, conversions and shuffles.

use super::operator::Operator;
use crate::diagnostics::codes;
use crate::sema::constant;
use crate::sema::context::Context;
use crate::sema::declare::type_name;
use crate::sema::node;
use crate::sema::program::{BinaryOp, ExprId, ExprKind, Init, InitPart, Initializer};
use crate::sema::types::{Type, TypeKind};
use crate::source::Span;
use crate::syntax::tree;

/// The element type and the number of lanes.
fn shape(cx: &Context, ty: Type) -> Option<(Type, u32)> {
    match cx.types.kind(ty) {
        TypeKind::Vector(element, lanes) => Some((element, lanes)),
        _ => None,
    }
}

/// Whether two vector types differ at most in the signedness or the name of an integer element.
pub fn are_interchangeable(cx: &Context, a: Type, b: Type) -> bool {
    shape(cx, a).zip(shape(cx, b)).is_some_and(|((x, m), (y, n))| {
        m == n && cx.types.size_of(x) == cx.types.size_of(y) && cx.types.is_float(x) == cx.types.is_float(y)
    })
}

pub fn reinterpret(cx: &mut Context, value: ExprId, ty: Type, span: Span) -> ExprId {
    if cx.types.kind(cx.ty(value)) == cx.types.kind(ty) {
        value
    } else {
        node::make(cx, ExprKind::Reinterpret(value), ty, span)
    }
}

/// `None` if the operator does not apply.
pub fn operation(cx: &mut Context, operator: Operator, left: ExprId, right: ExprId, span: Span) -> Option<ExprId> {
    let ty = if cx.types.is_vector(cx.ty(left)) { cx.ty(left) } else { cx.ty(right) };
    let (element, lanes) =
        shape(cx, ty).filter(|&(element, _)| !operator.needs_integers() || cx.types.is_integer(element))?;
    let mut operand = |value: ExprId| {
        let own = cx.ty(value);
        if are_interchangeable(cx, own, ty) {
            return Some(reinterpret(cx, value, ty, span));
        }
        (cx.types.is_integer(own) || cx.types.is_float(own) && cx.types.is_float(element)).then(|| {
            let scalar = node::convert(cx, value, element);
            node::make(cx, ExprKind::Splat(scalar), ty, span)
        })
    };
    let (left, right) = (operand(left)?, operand(right)?);
    Some(match operator {
        Operator::Arithmetic(op) => node::make(cx, ExprKind::Binary(op, left, right), ty, span),
        Operator::Compare(comparison) => {
            let mask = Type::integer(cx.types.size_of(element)?, true)?;
            let masks = cx.types.intern(TypeKind::Vector(mask, lanes));
            node::make(cx, ExprKind::Compare(comparison, left, right), masks, span)
        }
    })
}

/// `__builtin_convertvector`.
pub fn convert(cx: &mut Context, operand: tree::ExprId, name: tree::TypeNameId, span: Span) -> ExprId {
    let (value, ty) = (super::value(cx, operand), type_name(cx, name));
    let has_same_lanes = shape(cx, cx.ty(value)).zip(shape(cx, ty)).is_some_and(|((_, m), (_, n))| m == n);
    if has_same_lanes || cx.is_error(value) || cx.types.is_error(ty) {
        return node::cast(cx, value, ty, span);
    }
    node::error(cx, codes::INVALID_BUILTIN_USE, span, "'__builtin_convertvector' needs two vectors with as many lanes")
}

fn from_parts(cx: &mut Context, values: &[ExprId], ty: Type, span: Span) -> ExprId {
    let mut end = 0;
    let part = |&value: &ExprId| {
        let offset = end;
        end += cx.types.size_of(cx.ty(value)).unwrap_or(0);
        InitPart { offset, bits: None, value }
    };
    let parts = values.iter().map(part).collect();
    let parts = cx.body.initializers.push(Initializer { parts });
    node::temporary(cx, Init::Parts(parts), ty, span)
}

/// Queues the evaluation of `vectors`, and gives a place that holds all their lanes in a row.
fn joined(cx: &mut Context, vectors: &[ExprId], span: Span) -> Option<(ExprId, Type, u32)> {
    let (element, _) = shape(cx, cx.ty(vectors[0]))?;
    let lanes_of =
        |&vector: &ExprId| shape(cx, cx.ty(vector)).filter(|&(own, _)| own == element).map(|(_, lanes)| lanes);
    let lanes = vectors.iter().map(lanes_of).sum::<Option<u32>>()?;
    let ty = cx.types.intern(TypeKind::Vector(element, lanes.next_power_of_two()));
    let place = from_parts(cx, vectors, ty, span);
    let address = node::address(cx, place, ty, span);
    let address = node::reusable(cx, address);
    Some((node::deref(cx, address, span), element, lanes))
}

fn read_lane(cx: &mut Context, vector: ExprId, index: ExprId, span: Span) -> ExprId {
    let lane = node::lane(cx, vector, index, span);
    node::load(cx, lane)
}

fn gather(cx: &mut Context, source: ExprId, element: Type, indices: &[ExprId], span: Span) -> ExprId {
    let lanes: Vec<_> = indices.iter().map(|&index| read_lane(cx, source, index, span)).collect();
    let ty = cx.types.intern(TypeKind::Vector(element, lanes.len() as u32));
    let place = from_parts(cx, &lanes, ty, span);
    node::load(cx, place)
}

/// `__builtin_shuffle`: one or two vectors, then a vector of indices.
pub fn shuffle(cx: &mut Context, arguments: &[ExprId], span: Span) -> Option<ExprId> {
    let (&mask, vectors) = arguments.split_last().filter(|(_, vectors)| matches!(vectors.len(), 1 | 2))?;
    let (source, element, available) = joined(cx, vectors, span)?;
    let (mask, index_type, lanes) = joined(cx, &[mask], span)?;
    (cx.types.is_integer(index_type) && lanes * vectors.len() as u32 == available).then_some(())?;
    let index = |lane: u32| {
        let lane = node::int(cx, lane.into(), Type::LONG, span);
        let written = read_lane(cx, mask, lane, span);
        let (written, limit) =
            (node::convert(cx, written, Type::LONG), node::int(cx, (available - 1).into(), Type::LONG, span));
        node::binary(cx, BinaryOp::And, written, limit, Type::LONG, span)
    };
    let indices: Vec<_> = (0..lanes).map(index).collect();
    Some(gather(cx, source, element, &indices, span))
}

/// `__builtin_shufflevector`: two vectors, then constant indices, of which -1 means any lane.
pub fn shuffle_by_constants(cx: &mut Context, arguments: &[ExprId], span: Span) -> Option<ExprId> {
    let (vectors, written) = arguments.split_at_checked(2).filter(|(_, indices)| indices.len().is_power_of_two())?;
    let (source, element, available) = joined(cx, vectors, span)?;
    let index = |&index: &ExprId| {
        let lane =
            constant::require_integer(cx, index, "a lane").filter(|lane| (-1..available.into()).contains(lane))?;
        Some(node::int(cx, lane.max(0), Type::LONG, span))
    };
    let indices = written.iter().map(index).collect::<Option<Vec<_>>>()?;
    Some(gather(cx, source, element, &indices, span))
}
