//! Binary operators on numbers and pointers (C17 6.5.5 to 6.5.14).

use super::convert::{self, is_null_constant};
use super::vector;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::constant::{address, fold};
use crate::sema::context::{Context, Evaluation};
use crate::sema::declare::require_complete;
use crate::sema::node;
use crate::sema::program::{BinaryOp, Comparison, ExprId, ExprKind, UnaryOp};
use crate::sema::types::{Type, TypeKind};
use crate::source::Span;
use crate::syntax::tree;

/// An operator that evaluates both operands.
#[derive(Clone, Copy)]
pub enum Operator {
    Arithmetic(BinaryOp),
    Compare(Comparison),
}

impl Operator {
    /// `None` for `&&` and `||`.
    pub fn from_syntax(op: tree::BinaryOp) -> Option<Self> {
        use tree::BinaryOp::*;
        Some(match op {
            Add => Self::Arithmetic(BinaryOp::Add),
            Subtract => Self::Arithmetic(BinaryOp::Subtract),
            Multiply => Self::Arithmetic(BinaryOp::Multiply),
            Divide => Self::Arithmetic(BinaryOp::Divide),
            Remainder => Self::Arithmetic(BinaryOp::Remainder),
            BitAnd => Self::Arithmetic(BinaryOp::And),
            BitOr => Self::Arithmetic(BinaryOp::Or),
            BitXor => Self::Arithmetic(BinaryOp::Xor),
            ShiftLeft => Self::Arithmetic(BinaryOp::ShiftLeft),
            ShiftRight => Self::Arithmetic(BinaryOp::ShiftRight),
            Equal => Self::Compare(Comparison::Equal),
            NotEqual => Self::Compare(Comparison::NotEqual),
            Less => Self::Compare(Comparison::Less),
            LessEqual => Self::Compare(Comparison::LessEqual),
            Greater => Self::Compare(Comparison::Greater),
            GreaterEqual => Self::Compare(Comparison::GreaterEqual),
            LogicalAnd | LogicalOr => return None,
        })
    }

    pub fn needs_integers(self) -> bool {
        use BinaryOp::*;
        matches!(self, Self::Arithmetic(Remainder | And | Or | Xor | ShiftLeft | ShiftRight))
    }

    fn spelling(self) -> &'static str {
        match self {
            Self::Arithmetic(op) => op.spelling(),
            Self::Compare(comparison) => comparison.spelling(),
        }
    }
}

pub fn check(cx: &mut Context, op: tree::BinaryOp, left: tree::ExprId, right: tree::ExprId, span: Span) -> ExprId {
    let Some(operator) = Operator::from_syntax(op) else { return logical(cx, op, left, right, span) };
    let (left, right) = (super::value(cx, left), super::value(cx, right));
    apply(cx, operator, left, right, span)
}

fn logical(cx: &mut Context, op: tree::BinaryOp, left: tree::ExprId, right: tree::ExprId, span: Span) -> ExprId {
    let is_or = op == tree::BinaryOp::LogicalOr;
    let left = super::condition(cx, left);
    let evaluation = if fold::truth(cx, left) == Some(is_or) { Evaluation::Never } else { cx.evaluation };
    let right = cx.evaluating(evaluation, |cx| super::condition(cx, right));
    if cx.is_error(left) || cx.is_error(right) {
        return node::poison(cx, span);
    }
    if is_or { node::or(cx, left, right, span) } else { node::and(cx, left, right, span) }
}

/// Applies an operator to two values.
#[inline(never)]
pub fn apply(cx: &mut Context, operator: Operator, left: ExprId, right: ExprId, span: Span) -> ExprId {
    let (a, b) = (cx.ty(left), cx.ty(right));
    let result = match operator {
        _ if cx.is_error(left) || cx.is_error(right) => return node::poison(cx, span),
        _ if cx.types.is_vector(a) || cx.types.is_vector(b) => vector::operation(cx, operator, left, right, span),
        _ if operator.needs_integers() && !(cx.types.is_integer(a) && cx.types.is_integer(b)) => None,
        Operator::Arithmetic(op) if cx.types.is_arithmetic(a) && cx.types.is_arithmetic(b) => {
            Some(arithmetic(cx, op, left, right, span))
        }
        Operator::Arithmetic(op) => pointer_arithmetic(cx, op, left, right, span),
        Operator::Compare(comparison) => compare(cx, comparison, left, right, span),
    };
    result.unwrap_or_else(|| {
        let message = format!("'{}' does not apply to {} and {}", operator.spelling(), cx.show(a), cx.show(b));
        let mut diagnostic = Diagnostic::new(codes::INVALID_OPERANDS, span, message);
        if operator.needs_integers() && (cx.types.is_float(a) || cx.types.is_float(b)) {
            diagnostic = diagnostic.note("it needs two integers");
        }
        node::fail(cx, span, diagnostic)
    })
}

fn arithmetic(cx: &mut Context, op: BinaryOp, left: ExprId, right: ExprId, span: Span) -> ExprId {
    if matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) {
        let (left, count) = (convert::promote(cx, left), convert::promote(cx, right));
        let ty = cx.ty(left);
        if let (Some(count), Some(repr)) = (fold::int(cx, count), cx.types.int_repr(ty))
            && !(0..repr.width.into()).contains(&count)
            && cx.evaluation != Evaluation::Never
        {
            let message = format!("a shift by {count} is undefined for {}, which has {} bits", cx.show(ty), repr.width);
            cx.diagnose(codes::SHIFT_COUNT, cx.span(right), message);
        }
        return node::binary(cx, op, left, count, ty, span);
    }
    let ty = convert::common_type(cx, left, right);
    let real = cx.types.real_type(ty);
    let mut operand = |value: ExprId| {
        let stays_real = cx.types.is_float(real) && !cx.types.is_complex(cx.ty(value));
        node::convert(cx, value, if stays_real { real } else { ty })
    };
    let (left, right) = (operand(left), operand(right));
    if matches!(op, BinaryOp::Divide | BinaryOp::Remainder)
        && fold::int(cx, right) == Some(0)
        && cx.evaluation != Evaluation::Never
    {
        cx.diagnose(codes::DIVISION_BY_ZERO, span, "division by zero");
    }
    node::binary(cx, op, left, right, ty, span)
}

/// Whether the size of what `pointer` points to is known.
pub fn can_step(cx: &mut Context, pointer: ExprId) -> bool {
    let (pointee, span) = (cx.types.pointee(cx.ty(pointer)).unwrap_or(Type::ERROR), cx.span(pointer));
    if cx.types.is_void(pointee) || cx.types.is_function(pointee) {
        if cx.unit.diagnostics.is_enabled(codes::POINTER_ARITHMETIC) {
            let message = format!("ISO C does not allow arithmetic on {}", cx.show(cx.ty(pointer)));
            cx.diagnose(codes::POINTER_ARITHMETIC, span, message);
        }
        return true;
    }
    require_complete(cx, pointee, span, |_| "what this points to".to_owned())
}

fn pointer_arithmetic(cx: &mut Context, op: BinaryOp, left: ExprId, right: ExprId, span: Span) -> Option<ExprId> {
    let (a, b) = (cx.ty(left), cx.ty(right));
    let (pointer, mut count) = match (op, cx.types.pointee(a), cx.types.pointee(b)) {
        (BinaryOp::Add | BinaryOp::Subtract, Some(_), None) if cx.types.is_integer(b) => (left, right),
        (BinaryOp::Add, None, Some(_)) if cx.types.is_integer(a) => (right, left),
        (BinaryOp::Subtract, Some(x), Some(y)) if cx.types.compatible_unqualified(x, y) => {
            return Some(difference(cx, left, right, span));
        }
        _ => return None,
    };
    if !can_step(cx, pointer) {
        return Some(node::poison(cx, span));
    }
    if op == BinaryOp::Subtract {
        count = node::convert(cx, count, Type::PTRDIFF);
        count = node::unary(cx, UnaryOp::Negate, count, span);
    }
    Some(node::pointer_add(cx, pointer, count, span))
}

fn difference(cx: &mut Context, left: ExprId, right: ExprId, span: Span) -> ExprId {
    if !can_step(cx, left) || !can_step(cx, right) {
        return node::poison(cx, span);
    }
    match (address::stride(cx, left), address::distance(cx, left, right)) {
        (Some(0), _) => {
            node::error(cx, codes::INVALID_OPERANDS, span, "pointers to objects of size zero have no difference")
        }
        (Some(stride), Some(bytes)) => node::int(cx, (bytes / stride).into(), Type::PTRDIFF, span),
        _ => node::make(cx, ExprKind::PointerDifference(left, right), Type::PTRDIFF, span),
    }
}

fn compare(cx: &mut Context, comparison: Comparison, left: ExprId, right: ExprId, span: Span) -> Option<ExprId> {
    let (a, b) = (cx.ty(left), cx.ty(right));
    let is_equality = matches!(comparison, Comparison::Equal | Comparison::NotEqual);
    let ty = match (cx.types.kind(a), cx.types.kind(b)) {
        _ if cx.types.is_arithmetic(a) && cx.types.is_arithmetic(b) => {
            Some(convert::common_type(cx, left, right)).filter(|&ty| is_equality || !cx.types.is_complex(ty))?
        }
        (TypeKind::Pointer(x), TypeKind::Pointer(y)) => {
            let through_void = is_equality && (cx.types.is_void(x) || cx.types.is_void(y));
            if !through_void && !cx.types.compatible_unqualified(x, y) {
                let message = format!("comparing {} with {}, which point to different types", cx.show(a), cx.show(b));
                cx.diagnose(codes::DISTINCT_POINTERS, span, message);
            } else if !is_equality && cx.types.is_function(x) {
                cx.nonstandard(span, "ordering pointers to functions");
            }
            return Some(node::compare(cx, comparison, left, right, span));
        }
        (TypeKind::Pointer(_) | TypeKind::NullPointer, _) => pointer_beside(cx, a, right, is_equality, span)?,
        (_, TypeKind::Pointer(_) | TypeKind::NullPointer) => pointer_beside(cx, b, left, is_equality, span)?,
        _ => return None,
    };
    let (left, right) = (node::convert(cx, left, ty), node::convert(cx, right, ty));
    Some(node::compare(cx, comparison, left, right, span))
}

/// The type in which a pointer is compared with `other`, which is of another kind.
fn pointer_beside(cx: &mut Context, pointer: Type, other: ExprId, is_equality: bool, span: Span) -> Option<Type> {
    let ty = cx.ty(other);
    if !cx.types.is_pointer(pointer) || !cx.types.is_integer(ty) {
        return (is_equality && (cx.types.is_pointer(ty) || is_null_constant(cx, other))).then_some(Type::VOID_POINTER);
    }
    if !is_null_constant(cx, other) {
        let message = format!("comparing the pointer {} with the integer {}", cx.show(pointer), cx.show(ty));
        cx.diagnose(codes::POINTER_INTEGER_COMPARISON, span, message);
    } else if !is_equality {
        cx.nonstandard(span, "ordering a pointer against zero");
    }
    Some(pointer)
}
