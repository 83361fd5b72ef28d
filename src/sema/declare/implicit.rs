//! Calls to functions that have no declaration yet, as teaching code and old code make them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::declarator::{self, DeclaratorUse};
use super::globals::{self, Subject};
use super::specifiers;
use super::tag::Usage;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::builtin::library::{self, Known};
use crate::sema::context::{Context, Lookahead};
use crate::sema::expr::name;
use crate::sema::program::{GlobalId, Linkage};
use crate::sema::scope::Entity;
use crate::sema::types::{Arity, Signature, Type};
use crate::source::{Span, Symbol};
use crate::syntax::tree::{FunctionId, Item};

/// What the unit defines.
#[derive(Default)]
pub struct Definitions {
    /// All functions by name, gathered when first needed.
    functions: Option<FxHashMap<Symbol, FunctionId>>,
    /// The tags whose definitions have begun.
    pub tags: FxHashSet<Type>,
}

fn later_definition(cx: &mut Context, name: Symbol) -> Option<FunctionId> {
    let tree = cx.tree;
    let named = |item: &Item| match *item {
        Item::Function(id) => Some((declarator::name_of(tree, tree.functions[id].declarator)?, id)),
        _ => None,
    };
    let functions = cx.definitions.functions.get_or_insert_with(|| tree.items.iter().filter_map(named).collect());
    functions.get(&name).copied()
}

/// The function that a call to the undeclared `name` means.
pub fn undeclared_function(cx: &mut Context, name: Symbol, span: Span) -> GlobalId {
    let spelling = cx.name(name);
    let mut diagnostic =
        Diagnostic::new(codes::UNDECLARED_FUNCTION, span, format!("call to undeclared function '{spelling}'"));
    if let Some(function) = later_definition(cx, name) {
        let definition = cx.tree.declarators[cx.tree.functions[function].declarator].span;
        if let Some(id) = declare_from_definition(cx, name, function) {
            let early = Diagnostic::new(
                codes::CALL_BEFORE_DEFINITION,
                span,
                format!("'{spelling}' is called before it is declared"),
            );
            let prototype = cx.types.spell_declaration(cx.globals.table[id].ty, &spelling, &cx.unit.names);
            cx.report(
                early.label(definition, "defined here").help(format!("declare it before the call: '{prototype};'")),
            );
            return id;
        }
        diagnostic = diagnostic.label(definition, "defined here, with types that the call cannot see");
    } else if let Some(known) = Known::find(&spelling).filter(|_| cx.unit.dialect.hosted) {
        let include = format!("add '#include <{}>'", known.header());
        if known.is_in_runtime() {
            diagnostic =
                Diagnostic::new(codes::MISSING_HEADER, span, format!("'{spelling}' is called without its header"));
        }
        cx.report(diagnostic.help(include));
        return library::declare(cx, known);
    } else if let Some(header) = library::header_of(&spelling) {
        diagnostic = diagnostic.help(format!("add '#include <{header}>'"));
    } else {
        diagnostic = name::suggest_visible(cx, diagnostic, &spelling, span);
    }
    cx.report(diagnostic);

    // C89 3.3.2.2: as if the block held `extern int name();`.
    let id = cx.globals.linked.get(&name).copied().filter(|&id| cx.types.is_function(cx.globals.table[id].ty));
    id.unwrap_or_else(|| {
        let ty = cx.types.function(Signature::new(Type::INT, Box::default(), Arity::Unspecified));
        cx.globals.add(Some(name), Some(name), ty, span, Linkage::External)
    })
}

/// Declares a function at file scope by reading ahead to its definition, if its signature can be understood here.
fn declare_from_definition(cx: &mut Context, name: Symbol, id: FunctionId) -> Option<GlobalId> {
    if cx.lookahead.is_some() {
        return None;
    }
    let function = &cx.tree.functions[id];
    let mut blocks = Vec::new();
    while !cx.scopes.is_file_scope() {
        blocks.push(cx.scopes.suspend());
    }
    let (body, frame) = cx.swap_body();
    cx.lookahead = Some(Lookahead::Clean);
    let mut specifiers = specifiers::resolve(cx, function.specifiers, Usage::WithDeclarator, Span::NONE);
    let declared = declarator::resolve(cx, &mut specifiers, function.declarator, DeclaratorUse::Definition);
    let is_understood = cx.lookahead.take() == Some(Lookahead::Clean) && cx.types.is_function(declared.ty);
    let subject = Subject { name, span: declared.span, ty: declared.ty, specifiers: &specifiers, label: None };
    let is_free = !matches!(cx.scopes.names.find(name), Some(binding) if !matches!(binding.meaning, Entity::Mistake));
    let global = (is_understood && is_free).then(|| globals::declare_function(cx, &subject));
    (cx.body, cx.frame) = (body, frame);
    blocks.into_iter().rev().for_each(|block| cx.scopes.resume(block));
    global
}
