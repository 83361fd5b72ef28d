//! Builtins that are answered while compiling.

use super::{Call, object_size};
use crate::sema::constant::{self, address, fold};
use crate::sema::context::Context;
use crate::sema::expr::{self, convert, literal};
use crate::sema::node;
use crate::sema::program::ExprId;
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
            let is_constant = fold::is_constant(cx, value) || is_literal;
            cx.frame.notes.denies_constancy |= !is_constant;
            Some(node::truth(cx, is_constant, span))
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
            Some(node::int(cx, object_size::of(cx, pointer, mode).into(), Type::SIZE, span))
        }
        Query::Line => {
            let line = call.values(cx).map(|[]| cx.unit.sources.locate(span).map_or(0, |location| location.line))?;
            Some(node::int(cx, line.into(), Type::INT, span))
        }
        Query::File | Query::Function => {
            let [] = call.values(cx)?;
            let text = match query {
                Query::File => cx.unit.sources.locate(span).map(|location| cx.unit.prefix_maps.apply(location.file)),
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
