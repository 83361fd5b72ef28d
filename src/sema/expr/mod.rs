//! Expressions: the typing rule of each operator (C17 6.5).
//!
//! [`check`] leaves an lvalue as a place. Each operator then asks for what it needs of its operands:
//! a place, a value, or a condition.

mod assign;
pub mod call;
mod cast;
mod conditional;
pub mod convert;
pub mod literal;
mod member;
pub mod name;
pub mod operator;
mod query;
mod unary;
pub mod vector;

pub use assign::is_modifiable;
pub use member::report_unknown_member;
pub use query::unevaluated;

use super::context::Context;
use super::program::ExprId;
use super::types::Type;
use super::{builtin, node, statement, warn};
use crate::diagnostics::codes;
use crate::syntax::tree::{self, ExprKind};

/// A place or a value, possibly `void`.
pub fn check(cx: &mut Context, id: tree::ExprId) -> ExprId {
    let written = &cx.tree.exprs[id];
    cx.nested(written.span, |cx| dispatch(cx, written)).unwrap_or_else(|| node::poison(cx, written.span))
}

fn dispatch(cx: &mut Context, written: &tree::Expr) -> ExprId {
    let span = written.span;
    match written.kind {
        ExprKind::Name(symbol) => name::check(cx, symbol, span),
        ExprKind::Number(spelling) => literal::number(cx, spelling, span),
        ExprKind::Character(spelling) => literal::character(cx, spelling, span),
        ExprKind::String(strings) => literal::string(cx, strings, span),
        ExprKind::Embedded(run) => literal::last_embedded(cx, run, span),
        ExprKind::Byte(value) => node::int(cx, value.into(), Type::INT, span),
        ExprKind::Bool(value) => node::int(cx, value.into(), Type::BOOL, span),
        ExprKind::Nullptr => node::int(cx, 0, Type::NULL_POINTER, span),
        ExprKind::Parenthesized(inner) => check(cx, inner),
        ExprKind::Unary(op, operand) => unary::check(cx, op, operand, span),
        ExprKind::Binary(op, left, right) => operator::check(cx, op, left, right, span),
        ExprKind::Assign(op, target, source) => assign::check(cx, op, target, source, span),
        ExprKind::Conditional(test, then, otherwise) => conditional::check(cx, test, then, otherwise, span),
        ExprKind::Comma(first, second) => {
            let (first, second) = (dropped(cx, first), value_or_void(cx, second));
            node::comma(cx, first, second, span)
        }
        ExprKind::Call(callee, arguments) => call::check(cx, callee, &cx.tree.expr_lists[arguments], span),
        ExprKind::Index(base, index) => member::index(cx, base, index, span),
        ExprKind::Member(record, name) => member::dot(cx, record, name, span),
        ExprKind::Arrow(pointer, name) => member::arrow(cx, pointer, name, span),
        ExprKind::Cast(name, operand) => cast::check(cx, name, operand, span),
        ExprKind::CompoundLiteral(name, braces) => cast::compound_literal(cx, name, braces, span),
        ExprKind::Braces(_) => {
            node::error(cx, codes::INVALID_INITIALIZER, span, "a list in braces is not an expression")
        }
        ExprKind::Sizeof(operand) => query::size(cx, operand, span),
        ExprKind::Alignof(operand) => query::alignment(cx, operand, span),
        ExprKind::Generic(control, associations) => query::generic(cx, control, associations, span),
        ExprKind::TypesCompatible(a, b) => query::types_compatible(cx, a, b, span),
        ExprKind::Offsetof(name, designators) => member::offset(cx, name, designators, span),
        ExprKind::Statements(block) => statement::expression(cx, block, span),
        ExprKind::LabelAddress(label) => statement::label_address(cx, label, span),
        ExprKind::VaArg(list, name) => builtin::variadic::argument(cx, list, name, span),
        ExprKind::ConvertVector(operand, name) => vector::convert(cx, operand, name, span),
    }
}

pub fn value_or_void(cx: &mut Context, id: tree::ExprId) -> ExprId {
    let checked = check(cx, id);
    convert::decayed(cx, checked)
}

/// An expression that is there for its effects.
pub fn dropped(cx: &mut Context, id: tree::ExprId) -> ExprId {
    let value = value_or_void(cx, id);
    warn::statements::check_dropped(cx, id, value);
    value
}

pub fn value(cx: &mut Context, id: tree::ExprId) -> ExprId {
    let checked = check(cx, id);
    convert::value(cx, checked)
}

pub fn condition(cx: &mut Context, id: tree::ExprId) -> ExprId {
    let checked = value(cx, id);
    convert::condition(cx, checked)
}

pub fn without_parentheses(cx: &Context, mut id: tree::ExprId) -> tree::Expr {
    while let ExprKind::Parenthesized(inner) = cx.tree.exprs[id].kind {
        id = inner;
    }
    cx.tree.exprs[id]
}
