//! Declarations of objects, with each kind of storage.

use super::globals::{self, Subject};
use super::{bind_once, require_complete, section};
use crate::diagnostics::codes;
use crate::sema::context::{Context, Register};
use crate::sema::expr::{self, call};
use crate::sema::initializer::{self, Source};
use crate::sema::program::{Definition, ExprKind, GlobalId, GuardAction, Linkage, LocalId, StaticData, StmtKind};
use crate::sema::scope::Entity;
use crate::sema::types::{MAX_OBJECT_SIZE, Type};
use crate::sema::{builtin, node, statement};
use crate::source::{Span, Symbol};
use crate::syntax::tree::{self, Storage};

pub fn declare(cx: &mut Context, subject: &Subject, source: Option<Source>) {
    let Subject { name, span, specifiers, .. } = *subject;
    let is_file_scope = cx.scopes.is_file_scope();
    let is_automatic = !is_file_scope && !matches!(specifiers.storage, Some(Storage::Static | Storage::Extern));
    let problem = match specifiers.storage {
        Some(Storage::Register) if is_file_scope && subject.label.is_some() => {
            return cx.unsupported(span, "global register variables");
        }
        Some(Storage::Auto | Storage::Register) if is_file_scope => {
            Some("is outside a function, so it cannot be automatic")
        }
        Some(Storage::Extern) if !is_file_scope && source.is_some() => {
            Some("is extern inside a function, so it cannot have an initialiser")
        }
        _ if specifiers.thread_local && is_automatic => Some("is thread-local, so it must be static or extern"),
        _ if specifiers.constexpr && source.is_none() => Some("is constexpr, so it needs an initialiser"),
        _ => None,
    };
    if let Some(problem) = problem {
        cx.diagnose(codes::INVALID_STORAGE_CLASS, span, format!("'{}' {problem}", cx.name(name)));
    }
    if specifiers.inline {
        let message = format!("'{}' is not a function, so 'inline' has no meaning for it", cx.name(name));
        cx.diagnose(codes::DUBIOUS_DECLARATION, span, message);
    }
    specifiers.attributes.check_storage(cx, is_automatic, span);
    if is_automatic && !specifiers.constexpr {
        return automatic(cx, subject, source);
    }
    let has_linkage = is_file_scope || specifiers.storage == Some(Storage::Extern);
    let mut subject = *subject;
    if cx.types.has_variable_size(subject.ty) || has_linkage && cx.types.is_variably_modified(subject.ty) {
        let message = format!("'{}' is static or extern, so its array lengths must be constants", cx.name(name));
        cx.diagnose(codes::VARIABLE_SIZE, span, message);
        subject.ty = Type::ERROR;
    }
    let id = if has_linkage { globals::link(cx, &subject) } else { static_local(cx, &subject) };
    match source {
        Some(source) => initialize(cx, id, &subject, source),
        None if specifiers.storage == Some(Storage::Extern) => {}
        None if is_file_scope => {
            if specifiers.storage == Some(Storage::Static) && !cx.types.is_complete(cx.globals.table[id].ty) {
                cx.nonstandard(span, "a static object of incomplete type");
            }
            if !std::mem::replace(&mut cx.globals.facts[id].is_tentative, true) {
                cx.globals.rank_next(id);
            }
        }
        None => define_as_zero(cx, id),
    }
}

fn static_local(cx: &mut Context, subject: &Subject) -> GlobalId {
    let id = cx.globals.add(Some(subject.name), None, subject.ty, subject.span, Linkage::Internal);
    bind_once(cx, "", subject.name, Entity::Global(id, subject.ty), subject.span);
    globals::apply_attributes(cx, id, subject);
    cx.body.statics.push((id, cx.frame.scope));
    id
}

/// The size of an object, unless its type is unfit for one.
pub fn checked_size(cx: &mut Context, name: Option<Symbol>, ty: Type, span: Span) -> Option<u64> {
    let describe = |cx: &Context| name.map_or("this object".to_owned(), |name| format!("'{}'", cx.name(name)));
    let size = require_complete(cx, ty, span, describe).then(|| cx.types.size_of(ty).unwrap_or(0))?;
    if size > MAX_OBJECT_SIZE {
        let message = format!("{} takes {size} bytes, and the limit for one object is {MAX_OBJECT_SIZE}", describe(cx));
        cx.diagnose(codes::TOO_LARGE, span, message);
        return None;
    }
    Some(size)
}

pub fn define_as_zero(cx: &mut Context, id: GlobalId) {
    let global = &cx.globals.table[id];
    let (name, ty, span) = (global.name, global.ty, global.span);
    let size = checked_size(cx, name, ty, span).unwrap_or(0);
    let read_only = ty.is_const() && !ty.is_volatile();
    cx.globals.table[id].definition = Definition::Object(StaticData { size, read_only, ..StaticData::default() });
}

fn initialize(cx: &mut Context, id: GlobalId, subject: &Subject, source: Source) {
    globals::mark_defined(cx, id, "", subject);
    let declared = cx.globals.table[id].ty;
    if !cx.types.has_unknown_length(declared) && checked_size(cx, Some(subject.name), declared, subject.span).is_none()
    {
        return;
    }
    let (ty, data) = initializer::static_data(cx, declared, source, subject.specifiers.constexpr);
    if ty != declared {
        checked_size(cx, Some(subject.name), ty, subject.span);
        cx.scopes.names.bind(subject.name, Entity::Global(id, ty), subject.span);
    }
    let has_contents = !data.relocations.is_empty() || data.bytes.iter().any(|&byte| byte != 0);
    if let Some(section) = cx.globals.table[id].attributes.section
        && has_contents
        && section::holds_only_zeros(cx, section)
    {
        let message = format!("section '{}' can hold only zeros", cx.name(section.name));
        cx.diagnose(codes::INVALID_INITIALIZER, subject.span, message);
    }
    let global = &mut cx.globals.table[id];
    global.ty = ty;
    global.attributes.is_initialized = true;
    global.definition = Definition::Object(data);
    cx.globals.facts[id].is_constexpr = subject.specifiers.constexpr;
    cx.globals.has_constexpr |= subject.specifiers.constexpr;
}

fn automatic(cx: &mut Context, subject: &Subject, source: Option<Source>) {
    let Subject { name, span, mut ty, specifiers, label } = *subject;
    let length_comes_later = source.is_some() && cx.types.has_unknown_length(ty);
    if !length_comes_later && checked_size(cx, Some(name), ty, span).is_none() {
        ty = Type::ERROR;
    }
    let local = node::new_local(cx, Some(name), ty, span);
    let align = specifiers.alignment(cx, ty).unwrap_or(1);
    cx.body.locals[local].align = cx.body.locals[local].align.max(align);
    if specifiers.storage == Some(Storage::Register) {
        cx.frame.registers[local] = Some(label.map_or(Register::Any, Register::Named));
    }
    bind_once(cx, "", name, Entity::Local(local), span);
    super::excuse(cx, name, &specifiers.attributes);
    cx.scopes.names.deprecate(name, specifiers.attributes.deprecation);
    if cx.types.has_variable_size(ty) {
        cx.body.grows_stack = true;
        statement::guard(cx, GuardAction::VariableArray(local), span);
        if let Some(source) = source {
            clear_variable_array(cx, local, source, span);
        }
    } else {
        let mark = cx.frame.pending.len();
        let init = source.map(|source| {
            let (completed, init) = initializer::automatic(cx, ty, source);
            if length_comes_later {
                checked_size(cx, Some(name), completed, span);
                cx.body.locals[local].ty = completed;
            }
            init
        });
        statement::run_pending(cx, mark);
        statement::append(cx, StmtKind::Declare(local, init), span);
        if init.is_none() {
            statement::capture_register(cx, local, span);
        }
    }
    if let Some(function) = specifiers.attributes.cleanup {
        let function = expr::value(cx, function);
        let place = node::local(cx, local, span);
        let address = node::address(cx, place, cx.ty(place), span);
        let cleanup = call::with_checked_arguments(cx, function, &[address], cx.span(function));
        statement::guard(cx, GuardAction::Cleanup(cleanup), span);
    }
}

fn clear_variable_array(cx: &mut Context, local: LocalId, source: Source, span: Span) {
    let is_empty =
        |id: tree::ExprId| matches!(cx.tree.exprs[id].kind, tree::ExprKind::Braces(items) if items.is_empty());
    if !matches!(source, Source::Written(id) if is_empty(id)) {
        return cx.diagnose(
            codes::INVALID_INITIALIZER,
            span,
            "a variable-length array can be initialised only with '{}'",
        );
    }
    let place = node::local(cx, local, span);
    let size = node::make(cx, ExprKind::VariableSize(cx.ty(place)), Type::SIZE, span);
    let arguments = [node::address(cx, place, Type::VOID, span), node::zero(cx, Type::INT, span), size];
    let clear = builtin::library::call(cx, "memset", &arguments, span);
    statement::append(cx, StmtKind::Expr(clear), span);
}
