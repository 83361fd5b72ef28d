//! `__builtin_tgmath(functions..., arguments...)`, on which the C library builds <tgmath.h>.

use super::Call;
use crate::sema::context::Context;
use crate::sema::expr::call;
use crate::sema::program::ExprId;
use crate::sema::types::{Signature, Type};

pub fn select(cx: &mut Context, written: &Call) -> Option<ExprId> {
    let values = written.all_values(cx)?;
    let Some((function, arguments)) = choose(cx, &values) else {
        return written.misused(cx, "functions, then arithmetic arguments that one of them takes");
    };
    Some(call::with_checked_arguments(cx, function, arguments, written.span))
}

fn choose<'v>(cx: &mut Context, values: &'v [ExprId]) -> Option<(ExprId, &'v [ExprId])> {
    let signature = |&function: &ExprId| cx.types.signature(cx.types.pointee(cx.ty(function))?).cloned();
    let count = signature(values.first()?)?.parameters.len();
    let (functions, arguments) = values.split_at(values.len().checked_sub(count)?);
    let signatures: Vec<Signature> = functions
        .iter()
        .map(|function| signature(function).filter(|own| own.parameters.len() == count))
        .collect::<Option<_>>()?;

    // The generic parameters are the arithmetic ones in which the functions differ.
    let kind = |signature: &Signature, index: usize| cx.types.kind(signature.parameters[index]);
    let differs = |&index: &usize| signatures.iter().any(|other| kind(other, index) != kind(&signatures[0], index));
    let generic: Vec<_> =
        (0..count).filter(differs).filter(|&index| cx.types.is_arithmetic(signatures[0].parameters[index])).collect();
    let offered: Vec<_> =
        signatures.iter().map(|signature| Some(signature.parameters[*generic.first()?])).collect::<Option<_>>()?;

    // C17 7.25p3: an integer argument counts as a double.
    let mut real = None;
    let mut is_complex = offered.iter().all(|&ty| cx.types.is_complex(ty));
    for ty in generic.iter().map(|&index| cx.body.exprs[arguments[index]].ty) {
        cx.types.is_arithmetic(ty).then_some(())?;
        is_complex |= cx.types.is_complex(ty);
        let own = Some(cx.types.real_type(ty)).filter(|&part| cx.types.is_float(part)).unwrap_or(Type::DOUBLE);
        real = Some(real.map_or(own, |so_far| cx.types.common_real(so_far, own)));
    }
    let (real, types) = (real?, &cx.types);
    let in_domain = || (0..offered.len()).filter(|&index| types.is_complex(offered[index]) == is_complex);
    let exact = in_domain().find(|&index| types.kind(types.real_type(offered[index])) == types.kind(real));
    let wide_enough =
        || in_domain().find(|&index| types.size_of(types.real_type(offered[index])) >= types.size_of(real));
    Some((functions[exact.or_else(wide_enough)?], arguments))
}
