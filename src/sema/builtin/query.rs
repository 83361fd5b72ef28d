//! Builtins that are answered while compiling.

use super::Call;
use crate::sema::constant::{self, address, fold};
use crate::sema::context::{Context, Evaluation};
use crate::sema::expr::{self, convert, literal};
use crate::sema::program::{ExprId, Intrinsic, Question};
use crate::sema::types::{Arity, Qualifiers, Type, TypeKind};
use crate::sema::{node, object_size};
use crate::syntax::tree;

#[derive(Clone, Copy)]
pub enum Query {
    IsConstant,
    Choose,
    TypeClass,
    ObjectSize { is_dynamic: bool },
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
            let sizes = cx.frame.deferred_sizes;
            let value = with_deferral(cx, written);
            let is_literal = address::of_value(cx, value)
                .and_then(|at| at.base)
                .is_some_and(|id| cx.globals.table[id].name.is_none());
            let is_constant = fold::is_constant(cx, value) || is_literal;
            cx.frame.notes.denies_constancy |= !is_constant;
            Some(match !is_constant && cx.frame.deferred_sizes > sizes {
                true => node::intrinsic(cx, Intrinsic::Deferred(Question::IsConstant), &[value], Type::INT, span),
                false => node::truth(cx, is_constant, span),
            })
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
        Query::ObjectSize { is_dynamic } => {
            let [pointer, mode] = call.written(cx, Arity::Fixed)?;
            let mode = constant::integer(cx, mode, "the kind of size")?;
            let pointer = unevaluated(cx, pointer);
            Some(object_size::ask(cx, pointer, mode, is_dynamic, span))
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

/// An operand that is not evaluated, but whose object sizes may wait for the end of the function.
fn with_deferral(cx: &mut Context, written: tree::ExprId) -> ExprId {
    let may_wait = cx.evaluation == Evaluation::AtRunTime || cx.frame.may_defer;
    let outer = std::mem::replace(&mut cx.frame.may_defer, may_wait);
    let checked = expr::unevaluated(cx, written);
    cx.frame.may_defer = outer;
    convert::decayed(cx, checked)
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
