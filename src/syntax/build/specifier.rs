//! Declaration specifiers, with the structures, unions and enumerations among them.

use super::declaration::Refusal;
use super::{Builder, Mark, Since};
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::source::{Span, Symbol};
use crate::syntax::keywords::Keyword;
use crate::syntax::scopes::NameKind;
use crate::syntax::tree::*;

pub fn keyword(b: &mut Builder, keyword: Symbol, l: u32, r: u32) -> Mark {
    let Some(Keyword::Specifier(kind)) = b.shared.scopes.borrow().keyword(keyword) else {
        unreachable!("the terminal was made from a specifier keyword")
    };
    b.specifier(kind, l, r)
}

pub fn attributes(b: &mut Builder, first: Mark, l: u32, r: u32) -> Mark {
    let list = b.attributes(Some(first));
    b.specifier(SpecifierKind::Attributes(list), l, r)
}

/// Puts attributes in front of `next`, the specifier that showed them to start a list.
pub fn attributes_before(b: &mut Builder, first: Mark, span: Span, next: Mark) -> Mark {
    attributes(b, first, span.start, span.end);
    b.lists.specifiers.items(next).rotate_right(1);
    next
}

/// A type just after the `}` of another means that a `;` was forgotten.
pub fn further_type(b: &mut Builder, first: Mark) -> Result<Mark, Refusal> {
    let [.., earlier, latest] = *b.lists.specifiers.items(first) else { return Ok(first) };
    let is_definition = match earlier.kind {
        SpecifierKind::Record(id) => b.tree.records[id].members.is_some(),
        SpecifierKind::Enum(id) => b.tree.enums[id].enumerators.is_some(),
        _ => false,
    };
    if is_definition { Err(Refusal::SecondType(latest.span.start)) } else { Ok(first) }
}

/// Refuses what only a declaration of an object or a function can have. `place` completes "... in".
pub fn refuse_storage(b: &mut Builder, specifiers: List<Specifier>, place: &str) {
    use SpecifierKind::{Constexpr, Inline, Noreturn, Storage, ThreadLocal};
    let is_storage = |it: &&Specifier| matches!(it.kind, Storage(_) | ThreadLocal | Constexpr | Inline | Noreturn);
    if let Some(&Specifier { span, .. }) = b.tree.specifiers[specifiers].iter().find(is_storage) {
        let message = format!("a storage class or function specifier cannot be in {place}");
        b.findings.push(Diagnostic::new(codes::UNEXPECTED_TOKEN, span, message));
    }
}

/// A type name that is not a compound literal's.
pub fn without_storage(b: &mut Builder, ty: TypeNameId) -> TypeNameId {
    refuse_storage(b, b.tree.type_names[ty].specifiers, "a type name");
    ty
}

fn record_keyword(kind: RecordKind) -> &'static str {
    match kind {
        RecordKind::Struct => "struct",
        RecordKind::Union => "union",
    }
}

pub fn record(
    b: &mut Builder,
    kind: RecordKind,
    attributes: Option<Mark>,
    tag: Option<Word>,
    body: Option<(Mark, Option<u8>)>,
) -> RecordId {
    if let (Some(tag), Some(_)) = (tag, body) {
        b.shared.scopes.borrow_mut().add_tag(tag.symbol, record_keyword(kind));
    }
    let attributes = b.attributes(attributes);
    let members = body.map(|(first, _)| b.lists.declarations.take(first).collect());
    b.tree.records.push(Record { kind, tag, attributes, members, pack: body.and_then(|(_, pack)| pack) })
}

pub fn enumeration(b: &mut Builder, attributes: Option<Mark>, tag: Option<Word>) -> EnumId {
    let attributes = b.attributes(attributes);
    b.tree.enums.push(Enum { tag, attributes, underlying: None, enumerators: None })
}

pub fn underlying(b: &mut Builder, id: EnumId, first: Mark, l: u32, r: u32) -> EnumId {
    b.extension(Since::C23, Span { start: l, end: r }, "an underlying type for an enumeration");
    b.tree.enums[id].underlying = Some(b.specifiers(Some(first)));
    id
}

pub fn enumerators(b: &mut Builder, id: EnumId, first: Mark) -> EnumId {
    if let Some(tag) = b.tree.enums[id].tag {
        b.shared.scopes.borrow_mut().add_tag(tag.symbol, "enum");
    }
    b.tree.enums[id].enumerators = Some(b.lists.enumerators.take(first).collect());
    id
}

pub fn enumerator(b: &mut Builder, name: Word, attributes: Option<Mark>, value: Option<ExprId>) -> Mark {
    b.declare(name.symbol, NameKind::Value);
    let attributes = b.attributes(attributes);
    b.lists.enumerators.push(Enumerator { name, attributes, value })
}
