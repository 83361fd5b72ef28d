//! One declaration: sorts each of its declarators into a typedef, a function or an object.

use super::declarator::{self, DeclaratorUse};
use super::globals::{self, Subject};
use super::specifiers::{self, Specifiers};
use super::tag::Usage;
use super::{bind_once, object, record};
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::Context;
use crate::sema::expr::{self, literal};
use crate::sema::program::ExprId;
use crate::sema::scope::{Binding, Entity};
use crate::sema::statement::{self, Barrier};
use crate::sema::types::{Alias, Qualifiers, Type};
use crate::sema::{constant, initializer};
use crate::source::Span;
use crate::syntax::tree::{self, DeclarationKind, ExprKind, InitDeclarator, SpecifierKind, Storage};

pub fn declaration(cx: &mut Context, id: tree::DeclarationId) {
    let tree::Declaration { kind, span } = cx.tree.declarations[id];
    match kind {
        DeclarationKind::StaticAssert(condition, message) => static_assertion(cx, condition, message),
        DeclarationKind::Ordinary(list, declarators) => {
            let mark = cx.frame.pending.len();
            let usage = if declarators.is_empty() { Usage::Alone } else { Usage::WithDeclarator };
            let specifiers = specifiers::resolve(cx, list, usage, span);
            if declarators.is_empty() {
                check_declares_a_tag(cx, list, &specifiers);
            }
            statement::run_pending(cx, mark);
            for written in &cx.tree.init_declarators[declarators] {
                declare(cx, specifiers, written);
            }
        }
    }
}

fn static_assertion(cx: &mut Context, condition: tree::ExprId, message: Option<tree::Strings>) {
    if constant::integer(cx, condition, "the condition of a static assertion") == Some(0) {
        let reason = message.map(|text| format!(": {}", String::from_utf8_lossy(&literal::plain_text(cx, text))));
        let message = format!("static assertion failed{}", reason.unwrap_or_default());
        cx.diagnose(codes::STATIC_ASSERTION, cx.tree.exprs[condition].span, message);
    }
}

fn check_declares_a_tag(cx: &mut Context, list: List<tree::Specifier>, specifiers: &Specifiers) {
    let written = &cx.tree.specifiers[list];
    let declares = |specifier: &tree::Specifier| match specifier.kind {
        SpecifierKind::Record(id) => cx.tree.records[id].tag.is_some(),
        SpecifierKind::Enum(_) => true,
        _ => false,
    };
    let only_attributes = written.iter().all(|specifier| matches!(specifier.kind, SpecifierKind::Attributes(_)));
    if !written.iter().any(declares) && !only_attributes && !cx.types.is_error(specifiers.ty) {
        cx.diagnose(codes::EMPTY_DECLARATION, specifiers.span, "this declaration declares nothing");
    }
}

fn declare(cx: &mut Context, mut specifiers: Specifiers, written: &InitDeclarator) {
    specifiers.attributes.add(cx, written.attributes);
    let mut source = written.initializer.map(initializer::Source::Written);
    if specifiers.inferred {
        let value = inferring_value(cx, written, specifiers.span);
        specifiers.ty = value.map_or(Type::ERROR, |value| cx.ty(value).with(specifiers.ty.qualifiers()));
        source = value.map(initializer::Source::Checked);
    }
    let mark = cx.frame.pending.len();
    let declared = declarator::resolve(cx, &mut specifiers, written.declarator, DeclaratorUse::Ordinary);
    statement::run_pending(cx, mark);
    let Some(name) = declared.name else { return };
    let label = written.asm_label.and_then(|text| literal::symbol_name(cx, text));
    let ty = if specifiers.constexpr { declared.ty.with(Qualifiers::CONST) } else { declared.ty };
    let subject = Subject { name, span: declared.span, ty, specifiers: &specifiers, label };
    if let Some(width) = written.bit_width {
        cx.diagnose(codes::INVALID_BIT_FIELD, cx.tree.exprs[width].span, "only a member can be a bit-field");
    }
    if cx.types.is_variably_modified(ty) {
        cx.frame.jumps.raise(Barrier::VariablyModified(name), declared.span);
    }
    let what = if specifiers.storage == Some(Storage::Typedef) {
        typedef(cx, &subject);
        "a typedef"
    } else if cx.types.is_function(ty) {
        let id = globals::declare_function(cx, &subject);
        declarator::note_parameters(cx, id, written.declarator);
        "a function"
    } else {
        return object::declare(cx, &subject, source);
    };
    if let Some(initializer) = written.initializer {
        cx.diagnose(
            codes::INVALID_INITIALIZER,
            cx.tree.exprs[initializer].span,
            format!("{what} cannot have an initialiser"),
        );
    }
}

fn inferring_value(cx: &mut Context, written: &InitDeclarator, span: Span) -> Option<ExprId> {
    let is_plain = matches!(cx.tree.declarators[written.declarator].kind, tree::DeclaratorKind::Name(_));
    match written.initializer {
        Some(id) if is_plain && !matches!(cx.tree.exprs[id].kind, ExprKind::Braces(_)) => Some(expr::value(cx, id)),
        _ => {
            cx.diagnose(codes::INVALID_SPECIFIERS, span, "to infer a type, write a plain name, '=' and an expression");
            None
        }
    }
}

fn typedef(cx: &mut Context, subject: &Subject) {
    let Subject { name, span, ty: underlying, specifiers, .. } = *subject;
    Specifiers { storage: None, ..*specifiers }.forbid_storage(cx, "a typedef");
    specifiers.forbid_alignas(cx, "a typedef");
    let attributes = &specifiers.attributes;
    if attributes.transparent_union {
        record::make_transparent(cx, underlying, span);
    }
    let binding = cx.scopes.names.find_in_current(name);
    // A repetition keeps what the attributes of the first declaration said.
    let first = match binding {
        Some(Binding { meaning: Entity::Typedef(earlier), .. }) => cx.types.alias(earlier),
        _ => None,
    };
    let align = attributes.align.max(first.and_then(|first| first.align));
    let may_alias = attributes.may_alias || first.is_some_and(|first| first.may_alias);
    let ty = cx.types.add_alias(Alias { name: Some(name), underlying, align, may_alias });
    match binding {
        Some(Binding { meaning: Entity::Typedef(earlier), span: earlier_span, .. }) => {
            // C17 6.7p3: a typedef may be repeated, with the same type.
            let same_completeness = cx.types.size_of(earlier) == cx.types.size_of(ty);
            if !(cx.types.compatible(earlier, ty) && same_completeness
                || cx.types.is_error(earlier)
                || cx.types.is_error(ty))
            {
                let earlier = cx.types.alias(earlier).map_or(earlier, |alias| alias.underlying);
                let message = format!("typedef '{}' is redefined as {}", cx.name(name), cx.show(underlying));
                let label = format!("defined here as {}", cx.show(earlier));
                cx.report(Diagnostic::new(codes::CONFLICTING_DECLARATION, span, message).label(earlier_span, label));
            }
            cx.scopes.names.bind(name, Entity::Typedef(ty), span);
        }
        _ => bind_once(cx, "", name, Entity::Typedef(ty), span),
    }
    cx.scopes.names.deprecate(name, attributes.deprecation.or(binding.and_then(|earlier| earlier.deprecation)));
    super::excuse(cx, name, attributes);
}
