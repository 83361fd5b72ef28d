//! Declarations: from specifiers and declarators to types, and from types to locals and globals.

pub mod attribute;
mod attribute_table;
mod declaration;
mod declarator;
mod enumeration;
mod finish;
mod function;
mod globals;
mod implicit;
mod object;
mod record;
mod section;
mod specifiers;
mod tag;

pub use attribute_table::{c_attribute_version, has_attribute};
pub use declaration::declaration;
pub use declarator::{literal_type_name, type_name};
pub use finish::finish;
pub use function::refuse_nested_function;
pub use globals::{Globals, anonymous_object};
pub use implicit::{Definitions, undeclared_function};
pub use object::checked_size;

use super::context::Context;
use super::expr::literal;
use super::scope::Entity;
use super::types::{Alias, ArrayLength, FieldRequest, Packing, Record, RecordKind, Type, TypeKind};
use super::warn;
use crate::diagnostics::{Diagnostic, codes};
use crate::source::{Span, Symbol};
use crate::syntax::tree::Item;
use crate::target::VaListMember;

pub fn item(cx: &mut Context, item: Item) {
    match item {
        Item::Declaration(id) => {
            cx.unit.reached = cx.tree.declarations[id].span;
            declaration(cx, id);
        }
        Item::Function(id) => {
            cx.unit.reached = cx.tree.declarators[cx.tree.functions[id].declarator].span;
            function::define(cx, id);
        }
        Item::Asm(strings) => {
            let text = literal::plain_text(cx, strings);
            cx.file_scope_asm.extend(text.iter().chain(b"\n"));
        }
        Item::Empty => {}
        Item::PragmaWeak(name, target) => cx.globals.weak_pragmas.push((name, target)),
        Item::PragmaRename(old, new) => cx.globals.renames.push((old.symbol, new.symbol)),
        Item::PragmaTarget(cpu) => cx.globals.pragma_cpu = Some(cpu).filter(|&cpu| cpu != cx.unit.target.cpu),
        Item::PragmaVisibility(None) => drop(cx.globals.visibilities.pop()),
        Item::PragmaVisibility(Some(name)) => {
            let spelling = cx.name(name.symbol);
            let visibility = attribute::visibility(cx, &spelling, name.span);
            cx.globals.visibilities.push(visibility);
        }
    }
}

/// Declares the types that exist before any source is read, and the names that earlier errors left in doubt.
pub fn predeclare(cx: &mut Context) {
    for &name in cx.unit.diagnostics.follow_on.lost_names() {
        cx.scopes.names.bind(name, Entity::Mistake, Span::NONE);
    }
    for (name, underlying) in [("__int128_t", Type::INT128), ("__uint128_t", Type::UNSIGNED_INT128)] {
        let name = cx.unit.names.intern(name.as_bytes());
        cx.scopes.names.bind(name, Entity::Typedef(underlying), Span::NONE);
    }
    let va_list = &cx.types.model.va_list;
    let member = |&(name, kind): &(&str, VaListMember)| FieldRequest {
        name: Some(cx.unit.names.intern(name.as_bytes())),
        ty: match kind {
            VaListMember::Pointer => Type::VOID_POINTER,
            VaListMember::Offset => Type::UNSIGNED_INT,
            VaListMember::SignedOffset => Type::INT,
        },
        width: None,
        align: None,
        packed: false,
        deprecation: None,
        span: Span::NONE,
    };
    let members: Vec<_> = va_list.members.iter().map(member).collect();
    let layout = cx.types.lay_out(RecordKind::Struct, &members, &Packing { limit: None, align: 1 });
    let tag = Some(cx.unit.names.intern(va_list.tag.as_bytes()));
    let record =
        cx.types.records.push(Record { layout: Some(layout), ..Record::new(RecordKind::Struct, tag, Span::NONE) });
    let record = cx.types.intern(TypeKind::Record(record));
    let underlying = if va_list.is_array { cx.types.array_of(record, ArrayLength::Fixed(1)) } else { record };
    let name = Some(cx.unit.names.intern(b"__builtin_va_list"));
    cx.va_list = cx.types.add_alias(Alias { name, underlying, align: None, may_alias: false });
    let (name, underlying) = (Some(cx.unit.names.intern(b"__builtin_ms_va_list")), cx.types.pointer_to(Type::CHAR));
    cx.ms_va_list = cx.types.add_alias(Alias { name, underlying, align: None, may_alias: false });
}

pub fn report_redefinition(cx: &mut Context, what: &str, name: Symbol, span: Span, earlier: Span) {
    let message = format!("redefinition of {what}'{}'", cx.name(name));
    cx.report(Diagnostic::new(codes::REDEFINITION, span, message).label(earlier, "first defined here"));
}

/// Binds a name that its scope may declare only once.
fn bind_once(cx: &mut Context, what: &str, name: Symbol, entity: Entity, span: Span) {
    match cx.scopes.names.find_in_current(name) {
        Some(earlier) if !matches!(earlier.meaning, Entity::Mistake) => {
            report_redefinition(cx, what, name, span, earlier.span);
        }
        // A prototype's names hide nothing that matters.
        _ if cx.frame.prototype_depth > 0 => {}
        _ => warn::names::check_shadowing(cx, name, entity, span),
    }
    cx.scopes.names.bind(name, entity, span);
}

/// Counts a use of the name just declared, if its attributes give it one or excuse it.
fn excuse(cx: &mut Context, name: Symbol, attributes: &attribute::Attributes) {
    if attributes.may_be_unused || attributes.cleanup.is_some() {
        cx.scopes.names.find_used(name);
    }
}

/// Reports that `what` cannot have the incomplete type `ty`, if it is that.
pub fn require_complete(cx: &mut Context, ty: Type, span: Span, what: impl FnOnce(&Context) -> String) -> bool {
    if cx.types.is_complete(ty) {
        return true;
    }
    let message = format!("{} has the incomplete type {}", what(cx), cx.show(ty));
    let diagnostic = Diagnostic::new(codes::INCOMPLETE_TYPE, span, message);
    let diagnostic = match cx.types.record(ty) {
        Some(record) if record.span != span => diagnostic.label(record.span, "declared here, but not yet defined"),
        None if cx.types.is_array(ty) => diagnostic.help("give the array a length or an initialiser"),
        _ => diagnostic,
    };
    cx.report(diagnostic);
    false
}
