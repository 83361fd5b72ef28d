//! Builtins that are answered while compiling.

use super::Call;
use crate::sema::constant::{self, address, fold};
use crate::sema::context::Context;
use crate::sema::expr::{self, convert, literal};
use crate::sema::node;
use crate::sema::program::{ExprId, ExprKind};
use crate::sema::types::{Arity, Qualifiers, Type, TypeKind};

#[derive(Clone, Copy)]
pub enum Query {
    IsConstant,
    Choose,
    TypeClass,
    ObjectSize,
    Line,
    File,
    Function,
}

pub fn expand(cx: &mut Context, query: Query, call: &Call) -> Option<ExprId> {
    let span = call.span;
    let unevaluated = |cx: &mut Context, id| {
        let checked = expr::unevaluated(cx, id);
        convert::decayed(cx, checked)
    };
    match query {
        Query::IsConstant => {
            let [written] = call.written(cx, Arity::Fixed)?;
            let value = unevaluated(cx, written);
            let is_literal = address::of_value(cx, value)
                .and_then(|at| at.base)
                .is_some_and(|id| cx.globals.table[id].name.is_none());
            Some(node::truth(cx, fold::is_constant(cx, value) || is_literal, span))
        }
        Query::Choose => {
            let [condition, then, otherwise] = call.written(cx, Arity::Fixed)?;
            let holds = constant::integer(cx, condition, "the condition of '__builtin_choose_expr'")? != 0;
            expr::unevaluated(cx, if holds { otherwise } else { then });
            Some(expr::check(cx, if holds { then } else { otherwise }))
        }
        Query::TypeClass => {
            let [written] = call.written(cx, Arity::Fixed)?;
            let value = unevaluated(cx, written);
            Some(node::int(cx, type_class(cx, cx.ty(value)), Type::INT, span))
        }
        Query::ObjectSize => {
            let [pointer, mode] = call.written(cx, Arity::Fixed)?;
            let mode = constant::integer(cx, mode, "the kind of size")?;
            let pointer = unevaluated(cx, pointer);
            let unknown = if mode & 2 == 0 { -1 } else { 0 };
            Some(node::int(cx, bytes_left(cx, pointer, mode & 1 == 1).map_or(unknown, i128::from), Type::SIZE, span))
        }
        Query::Line => {
            let line = call.values(cx).map(|[]| cx.unit.sources.locate(span).map_or(0, |location| location.line))?;
            Some(node::int(cx, line.into(), Type::INT, span))
        }
        Query::File | Query::Function => {
            let [] = call.values(cx)?;
            let text = match query {
                Query::File => cx.unit.sources.locate(span).map(|location| location.file.to_string()),
                _ => cx.frame.function.map(|function| cx.name(function.name)),
            };
            let array =
                literal::generated(cx, text.unwrap_or_default().as_bytes(), Type::CHAR.with(Qualifiers::CONST), span);
            Some(convert::decayed(cx, array))
        }
    }
}

/// gcc's numbering.
fn type_class(cx: &Context, ty: Type) -> i128 {
    match cx.types.kind(ty) {
        TypeKind::Void => 0,
        TypeKind::Int(_) | TypeKind::Enum(_) => 1,
        TypeKind::Pointer(_) | TypeKind::NullPointer => 5,
        TypeKind::Float(_) => 8,
        TypeKind::Complex(_) => 9,
        TypeKind::Record(_) if cx.types.is_union(ty) => 13,
        TypeKind::Record(_) => 12,
        _ => -1,
    }
}

/// The bytes from `pointer` to the end of its object or member, where the expression itself shows them.
fn bytes_left(cx: &Context, pointer: ExprId, within_member: bool) -> Option<u64> {
    match cx.expr(pointer).kind {
        ExprKind::Convert(inner) if cx.types.is_pointer(cx.ty(inner)) => bytes_left(cx, inner, within_member),
        ExprKind::PointerAdd(base, count) => {
            let bytes = u64::try_from(fold::int(cx, count)?.checked_mul(address::stride(cx, base)?.into())?).ok()?;
            Some(bytes_left(cx, base, within_member)?.saturating_sub(bytes))
        }
        ExprKind::AddressOf(place) => bytes_left_in(cx, place, within_member),
        _ => None,
    }
}

fn bytes_left_in(cx: &Context, place: ExprId, within_member: bool) -> Option<u64> {
    match cx.expr(place).kind {
        ExprKind::Deref(pointer) => bytes_left(cx, pointer, within_member),
        ExprKind::Member(record, _) => {
            let whole = bytes_left_in(cx, record, false)?.checked_sub(node::field(cx, place)?.offset)?;
            let own = cx.types.size_of(cx.ty(place))?;
            Some(if within_member { own.min(whole) } else { whole })
        }
        ExprKind::Local(_) | ExprKind::Global(_) if !cx.types.is_function(cx.ty(place)) => {
            cx.types.size_of(cx.ty(place))
        }
        _ => None,
    }
}
