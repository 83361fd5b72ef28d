//! Makes typed expressions from operands that are already checked, folding those that are constant.

use super::constant::{Float, fold};
use super::context::Context;
use super::program::{
    BinaryOp, Comparison, ComplexPart, Expr, ExprId, ExprKind, GlobalId, Init, Intrinsic, Local, LocalId, UnaryOp,
};
use super::types::{Field, Type, TypeKind};
use crate::diagnostics::{Code, Diagnostic};
use crate::source::{Span, Symbol};

pub fn make(cx: &mut Context, kind: ExprKind, ty: Type, span: Span) -> ExprId {
    cx.body.exprs.push(Expr { kind, ty, span })
}

/// Stands for an expression whose mistake is already reported.
pub fn poison(cx: &mut Context, span: Span) -> ExprId {
    make(cx, ExprKind::Error, Type::ERROR, span)
}

#[cold]
pub fn error(cx: &mut Context, code: Code, span: Span, message: impl Into<String>) -> ExprId {
    fail(cx, span, Diagnostic::new(code, span, message))
}

#[cold]
pub fn fail(cx: &mut Context, span: Span, diagnostic: Diagnostic) -> ExprId {
    cx.report(diagnostic);
    poison(cx, span)
}

fn bits(cx: &mut Context, bits: u128, bytes: u64, ty: Type, span: Span) -> ExprId {
    let kind =
        if bytes > 8 { ExprKind::WideConstant(cx.body.constants.push(bits)) } else { ExprKind::Constant(bits as u64) };
    make(cx, kind, ty, span)
}

/// An integer or pointer constant, wrapped to its type.
pub fn int(cx: &mut Context, value: i128, ty: Type, span: Span) -> ExprId {
    match cx.types.int_repr(ty) {
        Some(repr) => bits(cx, repr.wrap(value) as u128, repr.bytes.into(), ty, span),
        None => poison(cx, span),
    }
}

pub fn truth(cx: &mut Context, value: bool, span: Span) -> ExprId {
    make(cx, ExprKind::Constant(value.into()), Type::INT, span)
}

pub fn float(cx: &mut Context, value: Float, ty: Type, span: Span) -> ExprId {
    bits(cx, value.bits, value.format.bytes(), ty, span)
}

/// Zero, of any scalar type.
pub fn zero(cx: &mut Context, ty: Type, span: Span) -> ExprId {
    let zero = truth(cx, false, span);
    convert(cx, zero, ty)
}

pub fn void(cx: &mut Context, span: Span) -> ExprId {
    zero(cx, Type::VOID, span)
}

/// Converts a value, unless it has that type already under some name.
pub fn convert(cx: &mut Context, value: ExprId, ty: Type) -> ExprId {
    if cx.types.kind(cx.ty(value)) == cx.types.kind(ty) { value } else { cast(cx, value, ty, cx.span(value)) }
}

pub fn cast(cx: &mut Context, value: ExprId, ty: Type, span: Span) -> ExprId {
    let ty = ty.unqualified();
    if cx.is_error(value) || cx.types.is_error(ty) {
        return poison(cx, span);
    }
    fold::conversion(cx, value, ty, span).unwrap_or_else(|| make(cx, ExprKind::Convert(value), ty, span))
}

pub fn unary(cx: &mut Context, op: UnaryOp, operand: ExprId, span: Span) -> ExprId {
    let ty = cx.ty(operand);
    fold::unary(cx, op, operand, span).unwrap_or_else(|| make(cx, ExprKind::Unary(op, operand), ty, span))
}

pub fn binary(cx: &mut Context, op: BinaryOp, left: ExprId, right: ExprId, ty: Type, span: Span) -> ExprId {
    fold::binary(cx, op, left, right, ty, span).unwrap_or_else(|| make(cx, ExprKind::Binary(op, left, right), ty, span))
}

pub fn compare(cx: &mut Context, comparison: Comparison, left: ExprId, right: ExprId, span: Span) -> ExprId {
    match fold::comparison(cx, comparison, left, right) {
        Some(holds) => truth(cx, holds, span),
        None => make(cx, ExprKind::Compare(comparison, left, right), Type::INT, span),
    }
}

pub fn not(cx: &mut Context, condition: ExprId, span: Span) -> ExprId {
    match fold::truth(cx, condition) {
        Some(holds) => truth(cx, !holds, span),
        None => make(cx, ExprKind::Not(condition), Type::INT, span),
    }
}

pub fn and(cx: &mut Context, left: ExprId, right: ExprId, span: Span) -> ExprId {
    match (fold::truth(cx, left), fold::truth(cx, right)) {
        (Some(false), _) => truth(cx, false, span),
        (Some(true), Some(holds)) => truth(cx, holds, span),
        _ => make(cx, ExprKind::And(left, right), Type::INT, span),
    }
}

pub fn or(cx: &mut Context, left: ExprId, right: ExprId, span: Span) -> ExprId {
    match (fold::truth(cx, left), fold::truth(cx, right)) {
        (Some(true), _) => truth(cx, true, span),
        (Some(false), Some(holds)) => truth(cx, holds, span),
        _ => make(cx, ExprKind::Or(left, right), Type::INT, span),
    }
}

/// The arms have one type already.
pub fn select(cx: &mut Context, condition: ExprId, then: ExprId, otherwise: ExprId, span: Span) -> ExprId {
    match fold::truth(cx, condition) {
        Some(holds) => {
            let chosen = cx.expr(if holds { then } else { otherwise });
            make(cx, chosen.kind, chosen.ty, span)
        }
        None => make(cx, ExprKind::Conditional(condition, then, otherwise), cx.ty(then), span),
    }
}

pub fn comma(cx: &mut Context, first: ExprId, second: ExprId, span: Span) -> ExprId {
    make(cx, ExprKind::Comma(first, second), cx.ty(second), span)
}

pub fn pointer_add(cx: &mut Context, pointer: ExprId, count: ExprId, span: Span) -> ExprId {
    let ty = cx.ty(pointer);
    let count = convert(cx, count, Type::PTRDIFF);
    fold::pointer_add(cx, pointer, count, span)
        .unwrap_or_else(|| make(cx, ExprKind::PointerAdd(pointer, count), ty, span))
}

pub fn intrinsic(cx: &mut Context, intrinsic: Intrinsic, operands: &[ExprId], ty: Type, span: Span) -> ExprId {
    let operands = cx.body.expr_lists.add(operands.iter().copied());
    make(cx, ExprKind::Intrinsic(intrinsic, operands), ty, span)
}

/// A call whose arguments are converted already.
pub fn call(cx: &mut Context, pointer: ExprId, arguments: &[ExprId], result: Type, span: Span) -> ExprId {
    let arguments = cx.body.expr_lists.add(arguments.iter().copied());
    make(cx, ExprKind::Call(pointer, arguments), result.unqualified(), span)
}

pub fn global(cx: &mut Context, id: GlobalId, ty: Type, span: Span) -> ExprId {
    cx.body.references.push(id);
    make(cx, ExprKind::Global(id), ty, span)
}

pub fn local(cx: &mut Context, id: LocalId, span: Span) -> ExprId {
    make(cx, ExprKind::Local(id), cx.body.locals[id].ty, span)
}

pub fn new_local(cx: &mut Context, name: Option<Symbol>, ty: Type, span: Span) -> LocalId {
    let align = cx.types.align_of(ty);
    cx.body.locals.push(Local { name, ty, align, span, scope: cx.frame.scope, address_taken: false })
}

/// A new place with this initial value.
pub fn temporary(cx: &mut Context, init: Init, ty: Type, span: Span) -> ExprId {
    let local = new_local(cx, None, ty, span);
    make(cx, ExprKind::Temporary(local, init), ty, span)
}

pub fn deref(cx: &mut Context, pointer: ExprId, span: Span) -> ExprId {
    let pointee = cx.types.pointee(cx.ty(pointer)).unwrap_or(Type::ERROR);
    make(cx, ExprKind::Deref(pointer), pointee, span)
}

pub fn load(cx: &mut Context, place: ExprId) -> ExprId {
    let Expr { ty, span, .. } = cx.expr(place);
    fold::load(cx, place).unwrap_or_else(|| make(cx, ExprKind::Load(place), ty.unqualified(), span))
}

pub fn assign(cx: &mut Context, place: ExprId, value: ExprId, span: Span) -> ExprId {
    make(cx, ExprKind::Assign(place, value), cx.ty(place).unqualified(), span)
}

/// The place of which `place` is a part, or itself.
pub fn whole(cx: &Context, mut place: ExprId) -> ExprId {
    while let ExprKind::Member(outer, _) | ExprKind::ComplexPart(outer, _) = cx.expr(place).kind {
        place = outer;
    }
    place
}

/// The field that `place` selects, if it is a member.
pub fn field(cx: &Context, place: ExprId) -> Option<Field> {
    match cx.expr(place).kind {
        ExprKind::Member(record, index) => Some(cx.types.fields(cx.ty(record))[index as usize]),
        _ => None,
    }
}

/// The name of the variable or member that `place` is, and where that is declared.
pub fn declaration(cx: &Context, place: ExprId) -> Option<(Symbol, Span)> {
    match cx.expr(place).kind {
        ExprKind::Local(id) => Some((cx.body.locals[id].name?, cx.body.locals[id].span)),
        ExprKind::Global(id) => Some((cx.globals.table[id].name?, cx.globals.table[id].span)),
        _ => field(cx, place).and_then(|field| Some((field.name?, field.span))),
    }
}

/// The address of `place`, as a pointer to `pointee`.
pub fn address(cx: &mut Context, place: ExprId, pointee: Type, span: Span) -> ExprId {
    let ty = cx.types.pointer_to(pointee);
    match cx.expr(whole(cx, place)).kind {
        ExprKind::Local(local) | ExprKind::Temporary(local, _) => cx.body.locals[local].address_taken = true,
        ExprKind::Deref(_) => {
            if let Some(constant) = fold::absolute_address(cx, place, ty, span) {
                return constant;
            }
        }
        _ => {}
    }
    make(cx, ExprKind::AddressOf(place), ty, span)
}

/// One half of a complex value.
pub fn complex_part(cx: &mut Context, value: ExprId, part: ComplexPart, span: Span) -> ExprId {
    let ty = cx.ty(value);
    if let Some((real, imaginary)) = fold::complex_parts(cx, value) {
        return if part == ComplexPart::Real { real } else { imaginary };
    }
    let whole = temporary(cx, Init::Value(value), ty, span);
    let half = make(cx, ExprKind::ComplexPart(whole, part), cx.types.real_type(ty), span);
    load(cx, half)
}

pub fn complex(cx: &mut Context, real: ExprId, imaginary: ExprId, span: Span) -> ExprId {
    let ty = cx.types.complex_of(cx.ty(real));
    make(cx, ExprKind::MakeComplex(real, imaginary), ty, span)
}

/// A lane of a vector place.
pub fn lane(cx: &mut Context, vector: ExprId, index: ExprId, span: Span) -> ExprId {
    let ty = cx.ty(vector);
    let TypeKind::Vector(element, _) = cx.types.kind(ty) else { return poison(cx, span) };
    let element = punning(cx, element).with(ty.qualifiers());
    let first = address(cx, vector, element, span);
    let pointer = pointer_add(cx, first, index, span);
    deref(cx, pointer, span)
}

/// `ty` as a type through which any object may be accessed.
pub fn punning(cx: &mut Context, ty: Type) -> Type {
    cx.types.add_alias(super::types::Alias { name: None, underlying: ty, align: None, may_alias: true })
}

/// Queues the evaluation of `value`, and gives an expression for it that can be used many times.
/// The caller passes its result through [`after_pending`].
pub fn reusable(cx: &mut Context, value: ExprId) -> ExprId {
    let Expr { ty, span, .. } = cx.expr(value);
    if fold::is_constant(cx, value) {
        return value;
    }
    let holder = new_local(cx, None, ty, span);
    let place = local(cx, holder, span);
    let store = assign(cx, place, value, span);
    cx.frame.pending.push(store);
    load(cx, place)
}

/// Makes `result`, a value or a place, run after all that has been queued since `mark`.
pub fn after_pending(cx: &mut Context, mark: usize, result: ExprId) -> ExprId {
    if cx.frame.pending.len() == mark {
        return result;
    }
    let Expr { kind, ty, span } = cx.expr(result);
    let mut sequence = if kind.is_place() { address(cx, result, ty, span) } else { result };
    for effect in cx.frame.pending.split_off(mark).into_iter().rev() {
        sequence = comma(cx, effect, sequence, span);
    }
    if kind.is_place() { deref(cx, sequence, span) } else { sequence }
}
