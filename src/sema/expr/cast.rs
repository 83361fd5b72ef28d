//! Casts and compound literals (C17 6.5.4, 6.5.2.5).

use super::{convert, vector};
use crate::diagnostics::codes;
use crate::sema::context::{Context, Evaluation};
use crate::sema::declare::{anonymous_object, checked_size, literal_type_name, type_name};
use crate::sema::initializer::{self, Source};
use crate::sema::node;
use crate::sema::program::{ExprId, ExprKind, Init, InitPart, Initializer};
use crate::sema::types::{Qualifiers, Type, TypeKind};
use crate::source::Span;
use crate::syntax::tree::{self, Storage};

pub fn check(cx: &mut Context, name: tree::TypeNameId, operand: tree::ExprId, span: Span) -> ExprId {
    let mark = cx.frame.pending.len();
    let ty = type_name(cx, name).unqualified();
    let value = if cx.types.is_void(ty) { super::value_or_void(cx, operand) } else { super::value(cx, operand) };
    let result = cast(cx, value, ty, span).unwrap_or_else(|| {
        node::error(cx, codes::INVALID_CAST, span, format!("cannot cast {} to {}", cx.show(cx.ty(value)), cx.show(ty)))
    });
    node::after_pending(cx, mark, result)
}

#[inline(never)]
fn cast(cx: &mut Context, value: ExprId, to: Type, span: Span) -> Option<ExprId> {
    let (types, from) = (&cx.types, cx.ty(value));
    let is_bits = |ty| types.is_vector(ty) || types.is_integer(ty);
    let is_allowed = match (types.kind(from), types.kind(to)) {
        (TypeKind::Error, _) | (_, TypeKind::Error | TypeKind::Void) => true,
        (TypeKind::Vector(..), _) | (_, TypeKind::Vector(..)) if !types.is_union(to) => {
            let fits = is_bits(from) && is_bits(to) && types.size_of(from) == types.size_of(to);
            return fits.then(|| vector::reinterpret(cx, value, to, span));
        }
        (TypeKind::Record(a), TypeKind::Record(b)) if a == b => {
            cx.nonstandard(span, "a cast to a structure or union");
            return Some(value);
        }
        _ if types.is_union(to) => {
            types
                .fields(to)
                .iter()
                .find(|field| field.bits.is_none() && types.compatible_unqualified(field.ty, from))?;
            cx.nonstandard(span, "a cast to a union");
            return Some(into_union(cx, value, to, span));
        }
        (_, TypeKind::NullPointer) => convert::is_null_constant(cx, value),
        (TypeKind::NullPointer, _) => types.is_pointer(to) || types.is_bool(to),
        (TypeKind::Pointer(_), _) => types.is_pointer(to) || types.is_integer(to),
        (_, TypeKind::Pointer(_)) => types.is_integer(from),
        _ => types.is_arithmetic(from) && types.is_arithmetic(to) && types.is_complete(to),
    };
    is_allowed.then(|| node::cast(cx, value, to, span))
}

/// A union value whose member of that type holds `value`.
pub fn into_union(cx: &mut Context, value: ExprId, union: Type, span: Span) -> ExprId {
    let parts = cx.body.initializers.push(Initializer { parts: vec![InitPart { offset: 0, bits: None, value }] });
    let place = node::temporary(cx, Init::Parts(parts), union, span);
    node::load(cx, place)
}

pub fn compound_literal(cx: &mut Context, name: tree::TypeNameId, braces: tree::ExprId, span: Span) -> ExprId {
    let mark = cx.frame.pending.len();
    let (mut ty, specifiers) = literal_type_name(cx, name);
    if cx.types.has_variable_size(ty) {
        return node::error(cx, codes::VARIABLE_SIZE, span, "a compound literal cannot have a variable length");
    }
    if !cx.types.has_unknown_length(ty) && checked_size(cx, None, ty, span).is_none() {
        return node::poison(cx, span);
    }
    if specifiers.constexpr {
        ty = ty.with(Qualifiers::CONST);
    }
    let is_outside_functions =
        cx.frame.function.is_none() && cx.frame.prototype_depth == 0 && cx.evaluation != Evaluation::Never;
    let place = if is_outside_functions || specifiers.storage == Some(Storage::Static) || specifiers.constexpr {
        let (ty, data) = initializer::static_data(cx, ty, Source::Written(braces), specifiers.constexpr);
        let id = anonymous_object(cx, ty, data, span);
        cx.globals.table[id].attributes.align = specifiers.alignas;
        cx.globals.table[id].attributes.thread_local = specifiers.thread_local;
        cx.globals.facts[id].is_constexpr = specifiers.constexpr;
        cx.globals.has_constexpr |= specifiers.constexpr;
        node::global(cx, id, ty, span)
    } else {
        let (ty, init) = initializer::automatic(cx, ty, Source::Written(braces));
        let local = node::new_local(cx, None, ty, span);
        cx.body.locals[local].align = cx.types.align_of(ty).max(specifiers.alignas.unwrap_or(1));
        node::make(cx, ExprKind::Temporary(local, init), ty, span)
    };
    node::after_pending(cx, mark, place)
}
