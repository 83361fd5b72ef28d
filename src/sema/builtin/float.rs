//! Builtins on floating values: special constants, classification and quiet comparisons.

use super::Call;
use crate::lex::literal::{Number, number};
use crate::sema::constant::{Float, fold};
use crate::sema::context::Context;
use crate::sema::expr::{self, convert, literal};
use crate::sema::node;
use crate::sema::program::{Comparison, ExprId, Intrinsic};
use crate::sema::types::{Arity, FloatKind, Repr, Type, TypeKind};
use crate::source::Span;
use crate::syntax::tree;
use crate::target::FloatFormat;

#[derive(Clone, Copy)]
pub enum FloatBuiltin {
    Constant(Special, FloatKind),
    IsNan,
    /// Gives -1, 0 or 1. This and the next may first convert their argument.
    InfinitySign(Option<Type>),
    IsFinite(Option<Type>),
    IsNormal,
    SignBit,
    Classify,
    Compare(Comparison),
    IsLessOrGreater,
    IsUnordered,
    Complex,
}

#[derive(Clone, Copy)]
pub enum Special {
    Infinity,
    QuietNan,
    SignallingNan,
}

pub fn absolute(cx: &mut Context, value: ExprId, span: Span) -> ExprId {
    match fold::float(cx, value) {
        Some(constant) => node::float(cx, constant.with_sign(false), cx.ty(value), span),
        None => node::intrinsic(cx, Intrinsic::FloatAbs, &[value], cx.ty(value), span),
    }
}

pub fn copy_sign(cx: &mut Context, value: ExprId, sign: ExprId, span: Span) -> ExprId {
    match (fold::float(cx, value), fold::float(cx, sign)) {
        (Some(constant), Some(sign)) => node::float(cx, constant.with_sign(sign.is_negative()), cx.ty(value), span),
        _ => node::intrinsic(cx, Intrinsic::CopySign, &[value, sign], cx.ty(value), span),
    }
}

/// A floating value that can be tested several times.
#[derive(Clone, Copy)]
struct Tested {
    value: ExprId,
    format: FloatFormat,
    span: Span,
}

impl Tested {
    fn new(cx: &mut Context, value: ExprId, call: &Call) -> Option<Self> {
        match cx.types.repr(cx.ty(value)) {
            Repr::Float(format) => Some(Self { value: node::reusable(cx, value), format, span: call.span }),
            _ => call.misused(cx, "a floating-point argument"),
        }
    }

    fn is_nan(self, cx: &mut Context) -> ExprId {
        node::compare(cx, Comparison::NotEqual, self.value, self.value, self.span)
    }

    /// A relational operator raises an exception for a NaN, which these builtins must not, so this comes first.
    fn is_number(self, cx: &mut Context) -> ExprId {
        node::compare(cx, Comparison::Equal, self.value, self.value, self.span)
    }

    fn sign_bit(self, cx: &mut Context) -> ExprId {
        match fold::float(cx, self.value) {
            Some(constant) => node::truth(cx, constant.is_negative(), self.span),
            None => node::intrinsic(cx, Intrinsic::SignBit, &[self.value], Type::INT, self.span),
        }
    }

    fn magnitude(self, cx: &mut Context, comparison: Comparison, bound: fn(FloatFormat) -> Float) -> ExprId {
        let (magnitude, bound) =
            (absolute(cx, self.value, self.span), node::float(cx, bound(self.format), cx.ty(self.value), self.span));
        node::compare(cx, comparison, magnitude, bound, self.span)
    }

    fn is_infinite(self, cx: &mut Context) -> ExprId {
        self.magnitude(cx, Comparison::Equal, Float::infinity)
    }

    fn is_finite(self, cx: &mut Context) -> ExprId {
        let (is_number, is_bounded) = (self.is_number(cx), self.magnitude(cx, Comparison::NotEqual, Float::infinity));
        node::and(cx, is_number, is_bounded, self.span)
    }

    fn is_above_subnormals(self, cx: &mut Context) -> ExprId {
        let (is_number, is_large) =
            (self.is_number(cx), self.magnitude(cx, Comparison::GreaterEqual, Float::smallest_normal));
        node::and(cx, is_number, is_large, self.span)
    }
}

pub fn expand(cx: &mut Context, builtin: FloatBuiltin, call: &Call) -> Option<ExprId> {
    let span = call.span;
    let converted = |cx: &mut Context, ty: Option<Type>| {
        let [value] = call.values(cx)?;
        let value = ty.map_or(Some(value), |ty| call.converted(cx, 0, value, ty))?;
        Tested::new(cx, value, call)
    };
    let only = |cx: &mut Context| converted(cx, None);
    Some(match builtin {
        FloatBuiltin::Constant(special, kind) => constant(cx, special, kind, call)?,
        FloatBuiltin::IsNan => only(cx)?.is_nan(cx),
        FloatBuiltin::IsFinite(ty) => converted(cx, ty)?.is_finite(cx),
        FloatBuiltin::SignBit => only(cx)?.sign_bit(cx),
        FloatBuiltin::InfinitySign(ty) => {
            let x = converted(cx, ty)?;
            let [minus, zero, plus] = [-1, 0, 1].map(|value| node::int(cx, value, Type::INT, span));
            let (is_infinite, is_negative) = (x.is_infinite(cx), x.sign_bit(cx));
            let sign = node::select(cx, is_negative, minus, plus, span);
            node::select(cx, is_infinite, sign, zero, span)
        }
        FloatBuiltin::IsNormal => {
            let x = only(cx)?;
            let (is_finite, is_large) = (x.is_finite(cx), x.is_above_subnormals(cx));
            node::and(cx, is_finite, is_large, span)
        }
        FloatBuiltin::Classify => {
            let [nan, infinite, normal, subnormal, zero, value] = call.values(cx)?;
            let x = Tested::new(cx, value, call)?;
            let classes = [
                (x.value, subnormal),
                (x.is_above_subnormals(cx), normal),
                (x.is_infinite(cx), infinite),
                (x.is_nan(cx), nan),
            ];
            let mut answer = call.converted(cx, 4, zero, Type::INT)?;
            for (test, class) in classes {
                let class = call.converted(cx, 0, class, Type::INT)?;
                answer = node::select(cx, test, class, answer, span);
            }
            answer
        }
        FloatBuiltin::Compare(comparison) => {
            let (x, y) = pair(cx, call)?;
            if_ordered(cx, x, y, comparison)
        }
        FloatBuiltin::IsLessOrGreater => {
            let (x, y) = pair(cx, call)?;
            if_ordered(cx, x, y, Comparison::NotEqual)
        }
        FloatBuiltin::IsUnordered => {
            let (x, y) = pair(cx, call)?;
            let (first, second) = (x.is_nan(cx), y.is_nan(cx));
            node::or(cx, first, second, span)
        }
        FloatBuiltin::Complex => {
            let [real, imaginary] = call.values(cx)?;
            if !cx.types.is_float(cx.ty(real)) || cx.types.kind(cx.ty(real)) != cx.types.kind(cx.ty(imaginary)) {
                return call.misused(cx, "two values of one floating type");
            }
            node::complex(cx, real, imaginary, span)
        }
    })
}

fn if_ordered(cx: &mut Context, x: Tested, y: Tested, comparison: Comparison) -> ExprId {
    let (first, second) = (x.is_number(cx), y.is_number(cx));
    let (are_ordered, holds) =
        (node::and(cx, first, second, x.span), node::compare(cx, comparison, x.value, y.value, x.span));
    node::and(cx, are_ordered, holds, x.span)
}

fn pair(cx: &mut Context, call: &Call) -> Option<(Tested, Tested)> {
    let [x, y] = call.values(cx)?;
    if !cx.types.is_real(cx.ty(x)) || !cx.types.is_real(cx.ty(y)) {
        return call.misused(cx, "two real numbers");
    }
    let ty = convert::common_type(cx, x, y);
    let (x, y) = (node::convert(cx, x, ty), node::convert(cx, y, ty));
    Some((Tested::new(cx, x, call)?, Tested::new(cx, y, call)?))
}

fn constant(cx: &mut Context, special: Special, kind: FloatKind, call: &Call) -> Option<ExprId> {
    let format = cx.types.float_format(kind);
    let value = match special {
        Special::Infinity => call.values(cx).map(|[]| Float::infinity(format))?,
        Special::QuietNan => Float::quiet_nan(format, nan_payload(cx, call)?),
        Special::SignallingNan => Float::signalling_nan(format, nan_payload(cx, call)?),
    };
    let ty = cx.types.intern(TypeKind::Float(kind));
    Some(node::float(cx, value, ty, call.span))
}

fn nan_payload(cx: &mut Context, call: &Call) -> Option<u128> {
    let [written] = call.written(cx, Arity::Fixed)?;
    let tree::ExprKind::String(strings) = expr::without_parentheses(cx, written).kind else {
        return call.misused(cx, "a string literal");
    };
    let digits = literal::plain_text(cx, strings);
    match number(if digits.is_empty() { b"0" } else { &digits }) {
        Ok(Number::Integer(payload)) => Some(payload.value),
        _ => call.misused(cx, "an empty string, or one that holds an integer"),
    }
}
