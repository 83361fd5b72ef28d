//! Structure and union specifiers: checking the members before they are laid out.

use rustc_hash::FxHashMap;

use super::attribute::Attributes;
use super::declarator::{self, DeclaratorUse};
use super::specifiers::{self, Specifiers};
use super::tag::{self, TagKind, Usage};
use super::{declaration, report_redefinition, require_complete};
use crate::diagnostics::codes;
use crate::dialect::Standard;
use crate::sema::constant;
use crate::sema::context::Context;
use crate::sema::types::{FieldRequest, MAX_TYPE_SIZE, Packing, RecordKind, Type, TypeKind};
use crate::source::Span;
use crate::syntax::tree::{self, DeclarationKind, InitDeclarator, SpecifierKind};

pub fn resolve(cx: &mut Context, record: &tree::Record, attributes: Attributes, usage: Usage, span: Span) -> Type {
    let kind = match record.kind {
        tree::RecordKind::Struct => RecordKind::Struct,
        tree::RecordKind::Union => RecordKind::Union,
    };
    let Some(members) = &record.members else {
        return record.tag.map_or(Type::ERROR, |tag| tag::refer(cx, TagKind::Record(kind), tag, usage));
    };
    let Some(ty) = tag::define(cx, TagKind::Record(kind), record.tag, span) else { return Type::ERROR };
    let mut fields = Vec::with_capacity(members.len());
    cx.nested(span, |cx| members.iter().for_each(|&id| add_members(cx, id, &mut fields)));
    fields.iter_mut().for_each(|field| field.packed |= attributes.packed);
    check_members(cx, kind, &fields, span);

    let packing = Packing { limit: record.pack.map(u64::from), align: attributes.align.unwrap_or(1) };
    let mut layout = cx.types.lay_out(kind, &fields, &packing);
    if layout.size > MAX_TYPE_SIZE {
        cx.diagnose(codes::TOO_LARGE, span, format!("{} is too large", cx.show(ty)));
        layout = cx.types.lay_out(kind, &[], &packing);
    }
    if let TypeKind::Record(id) = cx.types.kind(ty) {
        cx.types.records[id].layout = Some(layout);
        cx.types.records[id].may_alias = attributes.may_alias;
    }
    if attributes.transparent_union {
        make_transparent(cx, ty, span);
    }
    ty
}

pub fn make_transparent(cx: &mut Context, ty: Type, span: Span) {
    let first = cx.types.fields(ty).first().map(|field| field.ty);
    let is_passed_alike = |first: Type| cx.types.size_of(first) == cx.types.size_of(ty) && !cx.types.is_float(first);
    match cx.types.kind(ty) {
        TypeKind::Record(id) if cx.types.is_union(ty) && first.is_some_and(is_passed_alike) => {
            cx.types.records[id].transparent = true;
        }
        _ => cx.diagnose(codes::IGNORED_ATTRIBUTE, span, format!("{} cannot be a transparent union", cx.show(ty))),
    }
}

fn add_members(cx: &mut Context, id: tree::DeclarationId, fields: &mut Vec<FieldRequest>) {
    let tree::Declaration { kind, span } = cx.tree.declarations[id];
    let DeclarationKind::Ordinary(list, declarators) = kind else { return declaration(cx, id) };
    let specifiers = specifiers::resolve(cx, list, Usage::WithDeclarator, span);
    specifiers.forbid_storage(cx, "a member");
    if declarators.is_empty() {
        let is_untagged = |specifier: &tree::Specifier| matches!(specifier.kind, SpecifierKind::Record(id) if cx.tree.records[id].tag.is_none());
        if cx.tree.specifiers[list].iter().any(is_untagged) {
            cx.nonstandard_before(Standard::C11, span, "anonymous members");
            let align = specifiers.alignas;
            fields.push(FieldRequest {
                name: None,
                ty: specifiers.ty,
                width: None,
                align,
                packed: false,
                deprecation: None,
                span,
            });
        } else {
            cx.diagnose(codes::EMPTY_DECLARATION, span, "this declares no member");
        }
    }
    for declarator in &cx.tree.init_declarators[declarators] {
        fields.push(member(cx, specifiers, declarator));
    }
}

fn member(cx: &mut Context, mut specifiers: Specifiers, written: &InitDeclarator) -> FieldRequest {
    specifiers.attributes.add(cx, written.attributes);
    let declared = declarator::resolve(cx, &mut specifiers, written.declarator, DeclaratorUse::Ordinary);
    let (name, span, mut ty) = (declared.name, declared.span, declared.ty);
    let describe = |cx: &Context| name.map_or("this member".to_owned(), |name| format!("member '{}'", cx.name(name)));
    if cx.types.is_function(ty) {
        cx.diagnose(
            codes::INVALID_MEMBER,
            span,
            format!("{} cannot be a function, only a pointer to one", describe(cx)),
        );
        ty = Type::ERROR;
    } else if cx.types.has_variable_size(ty) {
        cx.unsupported(span, "a variable-length array as a member");
        ty = Type::ERROR;
    } else if !cx.types.has_unknown_length(ty) && !require_complete(cx, ty, span, describe) {
        ty = Type::ERROR;
    } else if cx.types.is_variably_modified(ty) {
        cx.nonstandard(span, "a member of variably modified type");
    }
    if let Some(initializer) = written.initializer {
        cx.diagnose(codes::INVALID_MEMBER, cx.tree.exprs[initializer].span, "a member cannot have an initialiser");
    }
    let width = written.bit_width.and_then(|width| {
        specifiers.forbid_alignas(cx, "a bit-field");
        bit_width(cx, width, ty, name.is_some())
    });
    let align = specifiers.alignment(cx, ty);
    let Attributes { packed, deprecation, .. } = specifiers.attributes;
    FieldRequest { name, ty, width, align, packed, deprecation, span }
}

fn bit_width(cx: &mut Context, id: tree::ExprId, ty: Type, is_named: bool) -> Option<u8> {
    let width = constant::integer(cx, id, "a bit-field's width").filter(|_| !cx.types.is_error(ty))?;
    let message = match cx.types.int_repr(ty).filter(|_| cx.types.is_integer(ty) && !ty.is_atomic()) {
        None => format!("a bit-field must have a plain integer type, not {}", cx.show(ty)),
        Some(repr) if width < 0 || width > repr.width.into() => {
            format!("a bit-field of type {} has from 0 to {} bits, not {width}", cx.show(ty), repr.width)
        }
        Some(_) if width == 0 && is_named => "a bit-field of width zero cannot have a name".to_owned(),
        Some(_) => return Some(width as u8),
    };
    cx.diagnose(codes::INVALID_BIT_FIELD, cx.tree.exprs[id].span, message);
    None
}

fn check_members(cx: &mut Context, kind: RecordKind, fields: &[FieldRequest], span: Span) {
    let mut seen = FxHashMap::with_capacity_and_hasher(fields.len(), Default::default());
    for (index, field) in fields.iter().enumerate() {
        if cx.types.has_unknown_length(field.ty) {
            if kind == RecordKind::Union || seen.is_empty() {
                cx.nonstandard(field.span, "a flexible array member in a union, or with no member before it");
            }
            if kind == RecordKind::Struct && index + 1 < fields.len() {
                cx.diagnose(codes::INVALID_MEMBER, field.span, "only the last member can be an array without a length");
            }
        }
        let inner = if field.name.is_none() { cx.types.named_members(field.ty) } else { Vec::new() };
        for (name, span) in field.name.map(|name| (name, field.span)).into_iter().chain(inner) {
            if let Some(earlier) = seen.insert(name, span) {
                report_redefinition(cx, "member ", name, span, earlier);
            }
        }
    }
    if seen.is_empty() {
        cx.nonstandard(span, &format!("a {} without named members", kind.keyword()));
    }
}
