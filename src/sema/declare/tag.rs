//! Tags: which structure, union or enumeration a specifier means (C17 6.7.2.3).

use super::report_redefinition;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::{Context, Lookahead};
use crate::sema::types::{Enum, Record, RecordKind, Type, TypeKind};
use crate::source::Span;
use crate::syntax::tree::Word;

/// How a list of specifiers is used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Usage {
    WithDeclarator,
    /// As in `struct tag;`, which declares the tag anew in this scope.
    Alone,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TagKind {
    Record(RecordKind),
    Enum,
}

impl TagKind {
    fn keyword(self) -> &'static str {
        match self {
            Self::Record(kind) => kind.keyword(),
            Self::Enum => "enum",
        }
    }
}

/// The type for a specifier without braces.
pub fn refer(cx: &mut Context, kind: TagKind, tag: Word, usage: Usage) -> Type {
    let known = match usage {
        Usage::Alone => cx.scopes.tags.find_in_current(tag.symbol),
        Usage::WithDeclarator => cx.scopes.tags.find(tag.symbol),
    };
    match known {
        Some(known) if has_kind(cx, known.meaning, kind, tag, known.span) => known.meaning,
        Some(_) => Type::ERROR,
        None => {
            if cx.frame.prototype_depth > 0 {
                let message =
                    format!("'{} {}' is visible only inside this parameter list", kind.keyword(), cx.name(tag.symbol));
                cx.report(Diagnostic::new(codes::TAG_IN_PARAMETERS, tag.span, message).help("declare it earlier"));
            }
            create(cx, kind, Some(tag), tag.span)
        }
    }
}

/// The type that a specifier with braces is to complete. `None` while reading ahead.
pub fn define(cx: &mut Context, kind: TagKind, tag: Option<Word>, span: Span) -> Option<Type> {
    if let Some(lookahead) = &mut cx.lookahead {
        *lookahead = Lookahead::Failed;
        return None;
    }
    let Some(tag) = tag else { return Some(create(cx, kind, None, span)) };
    if let Some(known) = cx.scopes.tags.find_in_current(tag.symbol)
        && has_kind(cx, known.meaning, kind, tag, known.span)
    {
        if cx.definitions.tags.insert(known.meaning) {
            cx.scopes.tags.bind(tag.symbol, known.meaning, tag.span);
            return Some(known.meaning);
        }
        report_redefinition(cx, &format!("{} ", kind.keyword()), tag.symbol, tag.span, known.span);
    }
    let ty = create(cx, kind, Some(tag), tag.span);
    cx.definitions.tags.insert(ty);
    Some(ty)
}

fn create(cx: &mut Context, kind: TagKind, tag: Option<Word>, span: Span) -> Type {
    if let Some(lookahead) = &mut cx.lookahead {
        *lookahead = Lookahead::Failed;
        return Type::ERROR;
    }
    let name = tag.map(|tag| tag.symbol);
    let new = match kind {
        TagKind::Record(kind) => TypeKind::Record(cx.types.records.push(Record::new(kind, name, span))),
        TagKind::Enum => TypeKind::Enum(cx.types.enums.push(Enum {
            tag: name,
            span,
            underlying: None,
            is_fixed: false,
            may_alias: false,
            enumerators: Vec::new(),
        })),
    };
    let ty = cx.types.intern(new);
    if let Some(name) = name {
        cx.scopes.tags.bind(name, ty, span);
    }
    ty
}

fn has_kind(cx: &mut Context, ty: Type, kind: TagKind, tag: Word, declared: Span) -> bool {
    let actual = cx.types.record(ty).map_or(TagKind::Enum, |record| TagKind::Record(record.kind));
    if actual != kind {
        let name = cx.name(tag.symbol);
        let message = format!("'{name}' is the tag of '{} {name}', not of this {}", actual.keyword(), kind.keyword());
        cx.report(Diagnostic::new(codes::WRONG_TAG, tag.span, message).label(declared, "declared here"));
    }
    actual == kind
}
