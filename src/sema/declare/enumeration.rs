//! Enumeration specifiers: the enumerators' values, and the integer type that holds them.

use super::attribute::{self, Attributes};
use super::tag::{self, TagKind, Usage};
use super::{bind_once, specifiers};
use crate::diagnostics::codes;
use crate::dialect::Standard;
use crate::sema::constant;
use crate::sema::context::Context;
use crate::sema::scope::Entity;
use crate::sema::types::{EnumId, IntKind, Type, TypeKind};
use crate::source::Span;
use crate::syntax::tree;

pub fn resolve(cx: &mut Context, written: &tree::Enum, attributes: Attributes, usage: Usage, span: Span) -> Type {
    let fixed = written.underlying.and_then(|list| {
        let ty = specifiers::resolve(cx, list, Usage::WithDeclarator, span).ty;
        let kind = cx.types.int_kind(ty).filter(|kind| !kind.is_bit_precise());
        if kind.is_none() && !cx.types.is_error(ty) {
            let message = format!("an enumeration is based on an integer type, not on {}", cx.show(ty));
            cx.diagnose(codes::INVALID_SPECIFIERS, span, message);
        }
        kind
    });
    let ty = match (&written.enumerators, written.tag) {
        (None, Some(tag)) => {
            tag::refer(cx, TagKind::Enum, tag, if fixed.is_some() { usage } else { Usage::WithDeclarator })
        }
        _ => tag::define(cx, TagKind::Enum, written.tag, span).unwrap_or(Type::ERROR),
    };
    let TypeKind::Enum(id) = cx.types.kind(ty) else { return ty };
    if let Some(kind) = fixed {
        if cx.types.enums[id].underlying.replace(kind).is_some_and(|earlier| earlier != kind) {
            cx.diagnose(codes::CONFLICTING_DECLARATION, span, format!("{} was based on another type", cx.show(ty)));
        }
        cx.types.enums[id].is_fixed = true;
    }
    match &written.enumerators {
        None if cx.types.enums[id].underlying.is_none() => {
            cx.nonstandard(span, "naming an enumeration before its list")
        }
        None => {}
        Some(enumerators) => {
            declare_enumerators(cx, id, enumerators, fixed);
            let kind = fixed.unwrap_or_else(|| underlying(cx, id, attributes));
            cx.types.enums[id].underlying = Some(kind);
            cx.types.enums[id].may_alias = attributes.may_alias;
        }
    }
    ty
}

fn declare_enumerators(cx: &mut Context, id: EnumId, enumerators: &[tree::Enumerator], fixed: Option<IntKind>) {
    let mut value: i128 = -1;
    for (index, enumerator) in enumerators.iter().enumerate() {
        let name = enumerator.name;
        let mut attributes = Attributes::default();
        attributes.add(cx, enumerator.attributes);
        let written = enumerator.value.and_then(|value| constant::integer(cx, value, "an enumerator's value"));
        value = written.unwrap_or(value.wrapping_add(1));
        let fits = match fixed {
            Some(kind) => cx.types.int_kind_repr(kind).wrap(value) == value,
            None => (i128::from(i64::MIN)..=u64::MAX.into()).contains(&value),
        };
        if !fits {
            let message = format!("'{}' is {value}, which the enumeration cannot hold", cx.name(name.symbol));
            cx.diagnose(codes::INVALID_ENUMERATOR, name.span, message);
            value = 0;
        } else if fixed.is_none() && i32::try_from(value).is_err() {
            cx.nonstandard_before(Standard::C23, name.span, "enumerators outside the range of 'int'");
        }
        cx.types.enums[id].enumerators.push((name.symbol, value));
        bind_once(cx, "", name.symbol, Entity::Enumerator(id, index as u32), name.span);
        cx.scopes.names.deprecate(name.symbol, attributes.deprecation);
    }
}

/// As in gcc: unsigned unless a value is negative, and at least as wide as `int` unless packed.
fn underlying(cx: &mut Context, id: EnumId, attributes: Attributes) -> IntKind {
    let values = || cx.types.enums[id].enumerators.iter().map(|&(_, value)| value);
    let (low, high) = (values().min().unwrap_or(0), values().max().unwrap_or(0));
    let holds = |ty: &Type| cx.types.int_repr(*ty).is_some_and(|repr| repr.wrap(low) == low && repr.wrap(high) == high);
    let sizes = [1, 2, 4, 8].into_iter().filter(|&bytes| attributes.packed || bytes >= 4);
    let mut ty = sizes.filter_map(|bytes| Type::integer(bytes, low < 0)).find(holds).unwrap_or(Type::LONG);
    if let Some(mode) = attributes.mode {
        ty = attribute::with_mode(cx, ty, mode);
    }
    cx.types.int_kind(ty).unwrap_or(IntKind::Int)
}
