//! GNU C's vector types: their operators, conversions and shuffles.

use super::operator::Operator;
use crate::diagnostics::codes;
use crate::sema::constant;
use crate::sema::context::Context;
use crate::sema::declare::type_name;
use crate::sema::node;
use crate::sema::program::{BinaryOp, ExprId, ExprKind, Init, InitPart, Initializer, Intrinsic};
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

/// The lanes of a compound literal whose elements are all integer constants.
fn written_lanes(cx: &Context, vector: ExprId) -> Option<Vec<i128>> {
    let ExprKind::Load(place) = cx.expr(vector).kind else { return None };
    let ExprKind::Temporary(_, Init::Parts(parts)) = cx.expr(place).kind else { return None };
    let (element, count) = shape(cx, cx.ty(vector)).filter(|&(element, _)| cx.types.is_integer(element))?;
    let mut lanes = vec![0; count as usize];
    for part in &cx.body.initializers[parts].parts {
        lanes[(part.offset / cx.types.size_of(element)?) as usize] = constant::fold::int(cx, part.value)?;
    }
    Some(lanes)
}

/// Whether `vector` has the elements of `first`, and as many as `mask`.
fn is_like(cx: &Context, vector: ExprId, first: ExprId, mask: ExprId) -> bool {
    let [vector, first, mask] = [vector, first, mask].map(|id| shape(cx, cx.ty(id)));
    vector.is_some() && vector == first && vector.map(|it| it.1) == mask.map(|it| it.1)
}

/// Takes one or two vectors of the same elements.
fn by_constants(cx: &mut Context, vectors: &[ExprId], indices: &[i128], span: Span) -> ExprId {
    let (element, _) = shape(cx, cx.ty(vectors[0])).expect("the caller has checked");
    let ty = cx.types.intern(TypeKind::Vector(element, indices.len() as u32));
    let indices = Vec::from_iter(indices.iter().map(|&index| node::int(cx, index, Type::INT, span)));
    node::intrinsic(cx, Intrinsic::Shuffle, &[vectors, &indices].concat(), ty, span)
}

/// `__builtin_shuffle`: one or two vectors, then a vector of indices.
pub fn shuffle(cx: &mut Context, arguments: &[ExprId], span: Span) -> Option<ExprId> {
    let (&mask, vectors) = arguments.split_last().filter(|(_, vectors)| matches!(vectors.len(), 1 | 2))?;
    if let Some(indices) =
        written_lanes(cx, mask).filter(|_| vectors.iter().all(|&it| is_like(cx, it, vectors[0], mask)))
    {
        let available = (indices.len() * vectors.len()) as i128;
        let indices = Vec::from_iter(indices.into_iter().map(|index| index & (available - 1)));
        return Some(by_constants(cx, vectors, &indices, span));
    }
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
    let [(element, first), (other, second)] = [shape(cx, cx.ty(vectors[0]))?, shape(cx, cx.ty(vectors[1]))?];
    let index = |&index: &ExprId| {
        let lane = constant::require_integer(cx, index, "a lane")?;
        (-1..(first + second).into()).contains(&lane).then_some(lane.max(0))
    };
    let indices = written.iter().map(index).collect::<Option<Vec<_>>>().filter(|_| element == other)?;
    Some(by_constants(cx, vectors, &indices, span))
}
