//! Identifiers used as expressions.

use super::literal;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::builtin::{self, library};
use crate::sema::context::{Context, Evaluation};
use crate::sema::program::{ExprId, GlobalId};
use crate::sema::scope::Entity;
use crate::sema::types::{EnumId, Qualifiers, Type, TypeKind};
use crate::sema::warn::deprecated::{self, Use};
use crate::sema::{node, suggest};
use crate::source::{Span, Symbol};

pub fn check(cx: &mut Context, name: Symbol, span: Span) -> ExprId {
    let Some(binding) = cx.scopes.names.find_used(name) else { return undeclared(cx, name, span) };
    let marked = match binding.meaning {
        Entity::Global(id, _) => {
            cx.globals.facts[id].deprecation.map(|deprecation| Use { name, deprecation, declared: binding.span, span })
        }
        _ => Use::of(&binding, span),
    };
    deprecated::report(cx, marked);
    match binding.meaning {
        Entity::Local(local) => node::local(cx, local, span),
        Entity::Global(id, ty) => {
            cx.globals.facts[id].uses_besides_calls += 1;
            global(cx, id, ty, span)
        }
        Entity::Enumerator(id, index) => enumerator(cx, id, index, span),
        Entity::Typedef(_) => {
            node::error(cx, codes::TYPE_AS_VALUE, span, format!("'{}' is a type, not a value", cx.name(name)))
        }
        Entity::Mistake => node::poison(cx, span),
    }
}

pub fn global(cx: &mut Context, id: GlobalId, ty: Type, span: Span) -> ExprId {
    cx.globals.facts[id].is_wanted = true;
    if cx.globals.facts[id].first_use.is_none() && cx.evaluation != Evaluation::Never {
        cx.globals.facts[id].first_use = Some(span);
        library::recognize(cx, id);
    }
    cx.body.calls_returns_twice |= cx.globals.table[id].attributes.returns_twice;
    node::global(cx, id, ty, span)
}

fn enumerator(cx: &mut Context, id: EnumId, index: u32, span: Span) -> ExprId {
    let enumeration = &cx.types.enums[id];
    let value = enumeration.enumerators[index as usize].1;
    let ty = match enumeration.underlying {
        _ if !enumeration.is_fixed && i32::try_from(value).is_ok() => Type::INT,
        Some(_) => cx.types.intern(TypeKind::Enum(id)),
        None if u32::try_from(value).is_ok() => Type::UNSIGNED_INT,
        None if i64::try_from(value).is_ok() => Type::LONG,
        None => Type::UNSIGNED_LONG,
    };
    node::int(cx, value, ty, span)
}

fn undeclared(cx: &mut Context, name: Symbol, span: Span) -> ExprId {
    let spelling = cx.name(name);
    if matches!(spelling.as_str(), "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") {
        let function = cx.frame.function.map(|function| cx.name(function.name)).unwrap_or_default();
        return literal::generated(cx, function.as_bytes(), Type::CHAR.with(Qualifiers::CONST), span);
    }
    let implicit = cx.globals.implicit.get(&name).copied();
    if let Some(id) = implicit.or_else(|| builtin::library_alias(cx, &spelling)) {
        return global(cx, id, cx.globals.table[id].ty, span);
    }
    if builtin::is_intrinsic(cx, &spelling) {
        cx.unsupported(span, &format!("using the intrinsic '{spelling}' other than by calling it"));
        return node::poison(cx, span);
    }
    let diagnostic = Diagnostic::new(codes::UNDECLARED_NAME, span, format!("'{spelling}' is not declared"));
    let ended = cx.body.locals.values().rev().take(1000).find(|local| local.name == Some(name));
    let diagnostic = match (ended, library::header_of(&spelling)) {
        (Some(local), _) => diagnostic
            .label(local.span, "this one has gone out of scope")
            .help("declare it before the block or loop, so that it lasts until here"),
        (None, Some(header)) => diagnostic.help(format!("add '#include <{header}>'")),
        (None, None) => suggest_visible(cx, diagnostic, &spelling, span),
    };
    cx.scopes.names.bind(name, Entity::Mistake, span);
    node::fail(cx, span, diagnostic)
}

pub fn suggest_visible(cx: &Context, diagnostic: Diagnostic, spelling: &str, span: Span) -> Diagnostic {
    if cx.unit.diagnostics.is_flooded() || !cx.unit.diagnostics.is_enabled(diagnostic.code) {
        return diagnostic;
    }
    let declared = cx.scopes.names.visible().filter(|binding| !matches!(binding.meaning, Entity::Mistake));
    let candidates =
        declared.map(|binding| cx.unit.names.text(binding.name)).chain(library::runtime_names().map(Into::into));
    suggest::similar_name(diagnostic, spelling, span, candidates)
}
