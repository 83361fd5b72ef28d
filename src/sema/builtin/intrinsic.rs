//! Calls of the target's intrinsics, which are rows of a table and so need no declarations.

use super::Call;
use crate::sema::constant::fold;
use crate::sema::context::Context;
use crate::sema::expr::call;
use crate::sema::node;
use crate::sema::program::{ExprId, ExprKind, Intrinsic, Refusal};
use crate::sema::types::{Arity, Qualifiers, Type, TypeKind};
use crate::target::intrinsics::{Allowed, Element, Operand, OperationId};

/// Every header of intrinsics declares this type. Without one, the names are the program's own.
const MARKER: &[u8] = b"__ccomp_intrinsics";

pub fn is_possible(cx: &Context, name: &[u8]) -> bool {
    let is_included = || cx.unit.names.get(MARKER).is_some_and(|marker| cx.scopes.names.find(marker).is_some());
    name.starts_with(b"_")
        && cx.unit.target.machine().has_intrinsics
        && if name.starts_with(b"__builtin_") { name.starts_with(b"__builtin_ia32_") } else { is_included() }
}

pub fn expand(cx: &mut Context, id: OperationId, call: &Call) -> Option<ExprId> {
    let (operation, values) = (id.get(), call.all_values(cx)?);
    if values.len() != operation.parameters.len() {
        let (name, wanted) = (format!("'{}'", call.name), operation.parameters.len());
        cx.report(call::argument_count(&name, wanted, Arity::Fixed, values.len(), call.span));
        return None;
    }
    let mut operands = call::Arguments::new();
    for (index, (&value, &parameter)) in values.iter().zip(&operation.parameters).enumerate() {
        let ty = c_type(cx, parameter);
        let value = call.converted(cx, index, value, ty)?;
        operands.push(match parameter {
            Operand::Immediate(allowed) => immediate(cx, value, allowed, index, call),
            _ => value,
        });
    }
    let result = c_type(cx, operation.result);
    let is_refused = |&operand: &ExprId| matches!(cx.expr(operand).kind, ExprKind::Intrinsic(Intrinsic::Refused(_), _));
    let intrinsic = if !operation.is_available(cx.cpu()) {
        let flags = Vec::from_iter(operation.extensions().map(|name| format!("-m{name}"))).join(" ");
        let options = Vec::from_iter(operation.extensions()).join(",");
        let message =
            format!("'{}' needs '{flags}', or 'target(\"{options}\")' on the function that uses it", call.name);
        Intrinsic::Refused(cx.refusals.push(Refusal { span: call.span, message, unless: None }))
    } else if let Some(&refused) = operands.iter().find(|operand| is_refused(operand)) {
        return Some(node::make(cx, cx.expr(refused).kind, result, call.span));
    } else {
        Intrinsic::Operation(id)
    };
    Some(node::intrinsic(cx, intrinsic, &operands, result, call.span))
}

fn immediate(cx: &mut Context, value: ExprId, allowed: Allowed, index: usize, call: &Call) -> ExprId {
    let constant = fold::int(cx, value);
    if constant.is_some_and(|number| allowed.contains(number as i64)) {
        return value;
    }
    let (span, given) = (cx.span(value), constant.map(|number| format!(", not {number}")).unwrap_or_default());
    let message = format!("argument {} of '{}' must be {allowed}{given}", index + 1, call.name);
    let refusal = cx.refusals.push(Refusal { span, message, unless: Some(allowed) });
    let can_wait = constant.is_none() && cx.unit.dialect.optimizing;
    cx.frame.function.iter_mut().for_each(|function| function.awaits_constants |= can_wait);
    let intrinsic = if can_wait { Intrinsic::Immediate(refusal) } else { Intrinsic::Refused(refusal) };
    node::intrinsic(cx, intrinsic, &[value], Type::INT, span)
}

fn c_type(cx: &mut Context, operand: Operand) -> Type {
    match operand {
        Operand::Void => Type::VOID,
        Operand::Immediate(_) => Type::INT,
        Operand::Float { bytes } => {
            if bytes == 4 {
                Type::FLOAT
            } else {
                Type::DOUBLE
            }
        }
        Operand::Integer { bytes: 1, signed: true } => Type::CHAR,
        Operand::Integer { bytes: 8, signed } => {
            if signed {
                Type::LONG_LONG
            } else {
                Type::UNSIGNED_LONG_LONG
            }
        }
        Operand::Integer { bytes, signed } => Type::integer(bytes.into(), signed).expect("the table has usual sizes"),
        Operand::Pointer => cx.types.pointer_to(Type::VOID.with(Qualifiers::CONST | Qualifiers::VOLATILE)),
        Operand::Vector { element, bytes } => {
            let (element, each) = match element {
                Element::Integer if bytes == 8 => (Type::INT, 4),
                Element::Integer => (Type::LONG_LONG, 8),
                Element::Float => (Type::FLOAT, 4),
                Element::Double => (Type::DOUBLE, 8),
            };
            cx.types.intern(TypeKind::Vector(element, bytes / each))
        }
    }
}
