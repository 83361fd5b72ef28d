//! Binary operators on numbers and pointers (C17 6.5.5 to 6.5.14).

use super::convert::{self, is_null_constant};
use super::vector;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::constant::{address, fold};
use crate::sema::context::{Context, Evaluation};
use crate::sema::declare::require_complete;
use crate::sema::program::{BinaryOp, Comparison, ExprId, ExprKind, UnaryOp};
use crate::sema::types::{Type, TypeKind};
use crate::sema::{node, suggest, warn};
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
    let operands = [super::value(cx, left), super::value(cx, right)];
    warn::conditions::check_operator(cx, op, [left, right], operands, span);
    apply(cx, operator, operands[0], operands[1], span)
}

fn logical(cx: &mut Context, op: tree::BinaryOp, left: tree::ExprId, right: tree::ExprId, span: Span) -> ExprId {
    let is_or = op == tree::BinaryOp::LogicalOr;
    let written = [left, right];
    let left = super::condition(cx, left);
    let evaluation = if fold::truth(cx, left) == Some(is_or) { Evaluation::Never } else { cx.evaluation };
    let right = cx.evaluating(evaluation, |cx| super::condition(cx, right));
    if cx.is_error(left) || cx.is_error(right) {
        return node::poison(cx, span);
    }
    warn::conditions::check_operator(cx, op, written, [left, right], span);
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
        let diagnostic = Diagnostic::new(codes::INVALID_OPERANDS, span, message);
        let diagnostic = advice(cx, operator, [a, b]).into_iter().fold(diagnostic, Diagnostic::help);
        node::fail(cx, span, diagnostic)
    })
}

/// What was probably meant by an operator that does not apply to `types`.
fn advice(cx: &Context, operator: Operator, types: [Type; 2]) -> Option<&'static str> {
    let has_float = types.iter().any(|&ty| cx.types.is_float(ty));
    let is_text = |&ty: &Type| cx.types.pointee(ty).is_some_and(|pointee| cx.types.is_character(pointee));
    Some(match operator {
        Operator::Arithmetic(BinaryOp::Remainder) if has_float => "it needs two integers; for others, use 'fmod'",
        Operator::Arithmetic(BinaryOp::Xor) if has_float => {
            "it is the exclusive or of integers; for a power, use 'pow'"
        }
        _ if has_float && operator.needs_integers() => "it needs two integers",
        Operator::Arithmetic(BinaryOp::Add) if types.iter().all(is_text) => {
            "to join strings, use 'strcat' or 'snprintf'"
        }
        Operator::Compare(_) if types.iter().all(|&ty| cx.types.record(ty).is_some()) => {
            "compare their members one by one"
        }
        _ => return None,
    })
}

fn arithmetic(cx: &mut Context, op: BinaryOp, left: ExprId, right: ExprId, span: Span) -> ExprId {
    if matches!(op, BinaryOp::ShiftLeft | BinaryOp::ShiftRight) {
        let (left, count) = (convert::promote(cx, left), convert::promote(cx, right));
        let ty = cx.ty(left);
        if let (Some(count), Some(repr)) = (fold::int(cx, count), cx.types.int_repr(ty))
            && !(0..repr.width.into()).contains(&count)
            && warn::wanted(cx, codes::SHIFT_COUNT)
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
        let converted = node::convert(cx, value, if stays_real { real } else { ty });
        warn::conversions::check(cx, value, converted);
        converted
    };
    let (left, right) = (operand(left), operand(right));
    if matches!(op, BinaryOp::Divide | BinaryOp::Remainder)
        && fold::int(cx, right) == Some(0)
        && warn::wanted(cx, codes::DIVISION_BY_ZERO)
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
            let common = convert::common_type(cx, left, right);
            warn::conversions::check_comparison(cx, [left, right], common, is_equality, span);
            Some(common).filter(|&ty| is_equality || !cx.types.is_complex(ty))?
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
        (TypeKind::Pointer(_) | TypeKind::NullPointer, _) => pointer_beside(cx, left, right, is_equality, span)?,
        (_, TypeKind::Pointer(_) | TypeKind::NullPointer) => pointer_beside(cx, right, left, is_equality, span)?,
        _ => return None,
    };
    let (left, right) = (node::convert(cx, left, ty), node::convert(cx, right, ty));
    Some(node::compare(cx, comparison, left, right, span))
}

/// The type in which a pointer is compared with `other`, which is of another kind.
fn pointer_beside(cx: &mut Context, operand: ExprId, other: ExprId, is_equality: bool, span: Span) -> Option<Type> {
    let (pointer, ty) = (cx.ty(operand), cx.ty(other));
    if !cx.types.is_pointer(pointer) || !cx.types.is_integer(ty) {
        return (is_equality && (cx.types.is_pointer(ty) || is_null_constant(cx, other))).then_some(Type::VOID_POINTER);
    }
    if !is_null_constant(cx, other) {
        let message = format!("comparing the pointer {} with the integer {}", cx.show(pointer), cx.show(ty));
        let diagnostic = Diagnostic::new(codes::POINTER_INTEGER_COMPARISON, span, message);
        cx.report(suggest::other_quotes(cx, diagnostic, cx.span(operand)));
    } else if !is_equality {
        cx.nonstandard(span, "ordering a pointer against zero");
    }
    Some(pointer)
}
