//! Declarators, parameters and type names.

use cranelift_entity::packed_option::ReservedValue;

use super::{Builder, Mark, Since};
use crate::arena::List;
use crate::source::Span;
use crate::syntax::scopes::NameKind;
use crate::syntax::terminal::Tick;
use crate::syntax::tree::*;

fn inner_mut(kind: &mut DeclaratorKind) -> Option<&mut DeclaratorId> {
    match kind {
        DeclaratorKind::Name(_) | DeclaratorKind::Abstract => None,
        DeclaratorKind::Pointer(inner, _)
        | DeclaratorKind::Array(inner, ..)
        | DeclaratorKind::Function { inner, .. }
        | DeclaratorKind::OldStyleFunction(inner, _)
        | DeclaratorKind::Attributed(inner, _) => Some(inner),
    }
}

/// A declarator and those inside it, down to the name.
fn layers(tree: &Tree, outermost: DeclaratorId) -> impl Iterator<Item = DeclaratorKind> {
    let inside = |&(mut kind): &DeclaratorKind| inner_mut(&mut kind).map(|inner| tree.declarators[*inner].kind);
    std::iter::successors(Some(tree.declarators[outermost].kind), inside)
}

/// The layer that says what the declared name itself is.
pub fn nearest_to_name(tree: &Tree, declarator: DeclaratorId) -> Option<DeclaratorKind> {
    let derives = |kind: &DeclaratorKind| !matches!(kind, DeclaratorKind::Name(_) | DeclaratorKind::Attributed(..));
    layers(tree, declarator).filter(derives).last()
}

/// Brings the declarator's name, if it has one, into scope.
pub fn declare(b: &mut Builder, declarator: DeclaratorId, role: NameKind) {
    if let Some(DeclaratorKind::Name(name)) = layers(&b.tree, declarator).last() {
        b.declare(name, role);
    }
}

pub fn unnamed(b: &mut Builder, at: u32) -> DeclaratorId {
    b.declarator(DeclaratorKind::Abstract, at, at)
}

pub fn pointer(b: &mut Builder, qualifiers: Option<Mark>, inner: DeclaratorId, l: u32, r: u32) -> DeclaratorId {
    let qualifiers = b.specifiers(qualifiers);
    b.declarator(DeclaratorKind::Pointer(inner, qualifiers), l, r)
}

pub fn attributed(b: &mut Builder, inner: DeclaratorId, first: Option<Mark>) -> DeclaratorId {
    if first.is_none() {
        return inner;
    }
    let (attributes, span) = (b.attributes(first), b.tree.declarators[inner].span);
    b.declarator(DeclaratorKind::Attributed(inner, attributes), span.start, span.end)
}

/// Completes a suffix, which was made before it was known what it follows.
pub fn apply(b: &mut Builder, inner: DeclaratorId, suffix: DeclaratorId, l: u32) -> DeclaratorId {
    let declarator = &mut b.tree.declarators[suffix];
    declarator.span.start = l;
    if let Some(hole) = inner_mut(&mut declarator.kind) {
        *hole = inner;
    }
    suffix
}

pub fn array(b: &mut Builder, qualifiers: Option<Mark>, size: ArraySize, l: u32, r: u32) -> DeclaratorId {
    let qualifiers = b.specifiers(qualifiers);
    b.declarator(DeclaratorKind::Array(DeclaratorId::reserved_value(), size, qualifiers), l, r)
}

pub fn without_parameters(b: &mut Builder, l: u32, r: u32) -> DeclaratorId {
    b.declarator(DeclaratorKind::OldStyleFunction(DeclaratorId::reserved_value(), List::default()), l, r)
}

pub fn prototype(b: &mut Builder, scope: Tick, first: Mark, variadic: bool, l: u32, r: u32) -> DeclaratorId {
    b.shared.scopes.borrow_mut().close(scope);
    let parameters = b.tree.parameters.add(b.lists.parameters.take(first));
    if parameters.is_empty() {
        b.extension(Since::C23, Span { start: l, end: r }, "'...' without a parameter before it");
    }
    b.declarator(DeclaratorKind::Function { inner: DeclaratorId::reserved_value(), parameters, variadic }, l, r)
}

pub fn old_style(b: &mut Builder, inner: DeclaratorId, first: Mark, l: u32, r: u32) -> DeclaratorId {
    let names = b.words(first);
    b.declarator(DeclaratorKind::OldStyleFunction(inner, names), l, r)
}

pub fn parameter(
    b: &mut Builder,
    first: Mark,
    declarator: Option<DeclaratorId>,
    after: Option<Mark>,
    l: u32,
    r: u32,
) -> Mark {
    let declarator = declarator.unwrap_or_else(|| unnamed(b, r));
    declare(b, declarator, NameKind::Value);
    let (specifiers, attributes) = (b.specifiers(Some(first)), b.attributes(after));
    b.lists.parameters.push(Parameter { specifiers, declarator, attributes, span: Span { start: l, end: r } })
}

pub fn type_name(b: &mut Builder, first: Mark, declarator: Option<DeclaratorId>, l: u32, r: u32) -> TypeNameId {
    let declarator = declarator.unwrap_or_else(|| unnamed(b, r));
    let specifiers = b.specifiers(Some(first));
    b.tree.type_names.push(TypeName { specifiers, declarator, span: Span { start: l, end: r } })
}
