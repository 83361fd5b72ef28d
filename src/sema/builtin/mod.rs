//! Builtins: functions that the compiler provides. Each is rewritten here into ordinary typed
//! expressions, an intrinsic, or a call to the C library.

mod atomic;
mod float;
mod generic_math;
mod integer;
mod intrinsic;
pub mod library;
mod microsoft_list;
mod processor;
mod prototypes;
mod query;
mod table;
pub mod variadic;

use library::Known;
use processor::Processor;
use table::Builtin;

use super::constant::{self, fold};
use super::context::Context;
use super::expr::convert::{self, Purpose};
use super::expr::{self, call, vector};
use super::node;
use super::program::{ExprId, GlobalId, Intrinsic};
use super::types::{Arity, Qualifiers, Type};
use crate::diagnostics::codes;
use crate::source::{Span, Symbol};
use crate::syntax::tree;
use crate::target::{Target, intrinsics};

/// The answer to `__has_builtin`.
pub fn has_builtin(target: &Target, name: &str) -> bool {
    match table::find(name) {
        Some(Builtin::Processor(Processor::Detect | Processor::Supports | Processor::Is)) => {
            target.features().detection.is_some()
        }
        Some(Builtin::MicrosoftList(_)) => target.machine().is_rewritten,
        _ if target.machine().has_intrinsics && name.starts_with("__builtin_ia32_") => intrinsics::find(name).is_some(),
        Some(_) if name.starts_with("__builtin_ia32_") => false,
        found => found.is_some() || table::SYNTAX.contains(&name) || aliased(name).is_some(),
    }
}

/// The library function that a name such as `__builtin_memcpy` stands for.
fn aliased(name: &str) -> Option<Known> {
    Known::find(name.strip_prefix("__builtin_")?)
}

pub fn library_alias(cx: &mut Context, name: &str) -> Option<GlobalId> {
    aliased(name).map(|known| library::declare(cx, known))
}

pub fn is_intrinsic(cx: &Context, name: &str) -> bool {
    intrinsic::is_possible(cx, name.as_bytes()) && intrinsics::find(name).is_some()
}

/// One call of a builtin.
pub struct Call<'a> {
    name: &'a str,
    arguments: &'a [tree::ExprId],
    span: Span,
}

impl Call<'_> {
    fn written<const N: usize>(&self, cx: &mut Context, arity: Arity) -> Option<[tree::ExprId; N]> {
        let fits = self.arguments.len() == N || arity == Arity::Variadic;
        let first = self.arguments.first_chunk().copied().filter(|_| fits);
        if first.is_none() {
            cx.report(call::argument_count(&format!("'{}'", self.name), N, arity, self.arguments.len(), self.span));
        }
        first
    }

    /// The values of exactly `N` arguments. `None` once a mistake is reported, here and below.
    fn values<const N: usize>(&self, cx: &mut Context) -> Option<[ExprId; N]> {
        self.written::<N>(cx, Arity::Fixed)?;
        self.leading_values(cx)
    }

    /// The first `N` values. Further arguments are hints, evaluated only for their effects.
    fn leading_values<const N: usize>(&self, cx: &mut Context) -> Option<[ExprId; N]> {
        self.written::<N>(cx, Arity::Variadic)?;
        let values = self.all_values(cx)?;
        for &hint in &values[N..] {
            discard(cx, hint);
        }
        values.first_chunk().copied()
    }

    fn all_values(&self, cx: &mut Context) -> Option<call::Arguments> {
        Some(call::values(cx, self.arguments)).filter(|values| !values.iter().any(|&value| cx.is_error(value)))
    }

    fn converted(&self, cx: &mut Context, index: usize, value: ExprId, ty: Type) -> Option<ExprId> {
        let function = cx.unit.names.get(self.name.as_bytes());
        Some(convert::assigned(cx, value, ty, Purpose::Argument { index, function }))
            .filter(|&value| !cx.is_error(value))
    }

    fn misused<T>(&self, cx: &mut Context, needs: &str) -> Option<T> {
        cx.diagnose(codes::INVALID_BUILTIN_USE, self.span, format!("'{}' needs {needs}", self.name));
        None
    }
}

/// Queues `value` to be evaluated for its effects alone.
fn discard(cx: &mut Context, value: ExprId) {
    if !fold::is_constant(cx, value) {
        cx.frame.pending.push(value);
    }
}

/// `None` if `name` is not a builtin.
#[inline(never)]
pub fn call(
    cx: &mut Context,
    name: Symbol,
    is_declared: bool,
    arguments: &[tree::ExprId],
    span: Span,
) -> Option<ExprId> {
    let bytes = cx.unit.names.bytes(name);
    let is_reserved =
        [b"__builtin_".as_slice(), b"__atomic_", b"__sync_"].iter().any(|prefix| bytes.starts_with(prefix));
    // A program may have a function of its own by a name such as `_rotl`, but it only repeats that of `__rdtsc`.
    let may_be_intrinsic = (!is_declared || bytes.starts_with(b"__")) && intrinsic::is_possible(cx, bytes);
    if !is_reserved && !may_be_intrinsic {
        return None;
    }
    let name = cx.name(name);
    let mark = cx.frame.pending.len();
    let call = Call { name: &name, arguments, span };
    let result = if let Some(operation) = may_be_intrinsic.then(|| intrinsics::find(&name)).flatten() {
        intrinsic::expand(cx, operation, &call)
    } else if !is_reserved && intrinsics::is_vector_name(&name) {
        cx.unsupported(span, &format!("the intrinsic '{name}'"));
        None
    } else if !is_reserved {
        return None;
    } else if let Some(builtin) = table::find(&name) {
        expand(cx, builtin, &call)
    } else if let Some(known) = aliased(&name) {
        call.all_values(cx).map(|values| library::call_known(cx, known, &values, span))
    } else if is_declared {
        return None;
    } else {
        cx.unsupported(span, &format!("the builtin '{name}'"));
        None
    };
    let result = result.unwrap_or_else(|| node::poison(cx, span));
    Some(node::after_pending(cx, mark, result))
}

fn expand(cx: &mut Context, builtin: Builtin, call: &Call) -> Option<ExprId> {
    let span = call.span;
    match builtin {
        Builtin::Bits(operation, ty) => integer::bits(cx, operation, ty, call),
        Builtin::Overflow(op, form) => integer::overflow(cx, op, form, call),
        Builtin::Expect => integer::expect(cx, call),
        Builtin::Float(operation) => float::expand(cx, operation, call),
        Builtin::Atomic(operation) => atomic::expand(cx, operation, call),
        Builtin::Variadic(operation) => variadic::expand(cx, operation, call),
        Builtin::MicrosoftList(operation) => microsoft_list::expand(cx, operation, call),
        Builtin::Query(query) => query::expand(cx, query, call),
        Builtin::Processor(builtin) => processor::expand(cx, builtin, call),
        Builtin::GenericMath => generic_math::select(cx, call),
        Builtin::Statement(intrinsic) => {
            call.values(cx).map(|[]| node::intrinsic(cx, intrinsic, &[], Type::VOID, span))
        }
        Builtin::Prefetch => {
            let [pointer] = call.leading_values(cx)?;
            let target = cx.types.pointer_to(Type::VOID.with(Qualifiers::CONST | Qualifiers::VOLATILE));
            let pointer = call.converted(cx, 0, pointer, target)?;
            Some(node::intrinsic(cx, Intrinsic::Prefetch, &[pointer], Type::VOID, span))
        }
        Builtin::Pointer => {
            let [pointer] = call.leading_values(cx)?;
            let target = cx.types.pointer_to(Type::VOID.with(Qualifiers::CONST | Qualifiers::VOLATILE));
            let pointer = call.converted(cx, 0, pointer, target)?;
            Some(node::convert(cx, pointer, Type::VOID_POINTER))
        }
        Builtin::Frame(intrinsic) => frame(cx, intrinsic, call),
        Builtin::ThreadPointer => {
            let [] = call.values(cx)?;
            Some(node::intrinsic(cx, Intrinsic::ThreadPointer, &[], Type::VOID_POINTER, span))
        }
        Builtin::Shuffle => {
            let values = call.all_values(cx)?;
            vector::shuffle(cx, &values, span)
                .or_else(|| call.misused(cx, "one or two vectors, and a vector of as many indices"))
        }
        Builtin::ShuffleByConstants => {
            let values = call.all_values(cx)?;
            vector::shuffle_by_constants(cx, &values, span)
                .or_else(|| call.misused(cx, "two vectors, then a power of two of their lanes"))
        }
    }
}

fn frame(cx: &mut Context, intrinsic: Intrinsic, call: &Call) -> Option<ExprId> {
    let [level] = call.written(cx, Arity::Fixed)?;
    let level = expr::value(cx, level);
    if constant::require_integer(cx, level, "a frame's level")? != 0 {
        cx.unsupported(call.span, &format!("'{}' for frames other than the current one", call.name));
        return None;
    }
    cx.body.inspects_frame = true;
    Some(node::intrinsic(cx, intrinsic, &[], Type::VOID_POINTER, call.span))
}
