//! Function definitions, with prototypes and in the old style.

use rustc_hash::FxHashSet;

use super::declarator::{self, DeclaratorUse, Declared, Parameters};
use super::globals::{self, Subject};
use super::specifiers;
use super::tag::Usage;
use super::{bind_once, require_complete};
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::dialect::Standard;
use crate::sema::context::{Context, CurrentFunction};
use crate::sema::expr::call::direct_callee;
use crate::sema::outline::{self, ScopeKind};
use crate::sema::program::{
    Definition, ExprKind, GlobalId, Init, Inlining, Intrinsic, Linkage, Local, LocalId, StmtKind,
};
use crate::sema::scope::{Binding, Entity};
use crate::sema::types::{Arity, Signature, Type};
use crate::sema::{node, specialize, statement, warn};
use crate::source::Symbol;
use crate::syntax::tree::{self, DeclarationKind, Storage, Word};

pub fn define(cx: &mut Context, id: tree::FunctionId) {
    let function = &cx.tree.functions[id];
    cx.swap_body();
    cx.body.exprs = std::mem::take(&mut cx.spare_exprs);
    let whole = cx.tree.declarators[function.declarator].span;
    let mut specifiers = specifiers::resolve(cx, function.specifiers, Usage::WithDeclarator, whole);
    let Declared { name, span, ty, parameters, .. } =
        declarator::resolve(cx, &mut specifiers, function.declarator, DeclaratorUse::Definition);
    let (Some(name), Some(parameters)) = (name, parameters) else {
        return cx.diagnose(
            codes::INVALID_PARAMETER,
            whole,
            "a function definition needs a parameter list after its name",
        );
    };
    let ty = if matches!(parameters, Parameters::Names(_)) { with_earlier_prototype(cx, name, ty) } else { ty };
    let subject = Subject { name, span, ty, specifiers: &specifiers, label: None };
    let global = globals::declare_function(cx, &subject);
    declarator::note_parameters(cx, global, function.declarator);
    // GNU C lets the real definition follow an `extern inline` one.
    let facts = &mut cx.globals.facts[global];
    let is_extern_inline = specifiers.inline && specifiers.storage == Some(Storage::Extern);
    if std::mem::replace(&mut facts.inline.defined_extern_inline, is_extern_inline)
        && facts.inline.gnu_rules
        && !is_extern_inline
    {
        facts.defined_at = None;
    }
    globals::mark_defined(cx, global, "function ", &subject);

    let Some(signature) = cx.types.signature(cx.globals.table[global].ty).cloned() else { return };
    let mut result = signature.result;
    if !cx.types.is_void(result)
        && !require_complete(cx, result, span, |cx| format!("the result of '{}'", cx.name(name)))
    {
        result = Type::ERROR;
    }
    let variadic = signature.arity == Arity::Variadic;
    let names_type = |specifier: &tree::Specifier| !matches!(specifier.kind, tree::SpecifierKind::Storage(_));
    let has_implicit_result = !cx.tree.specifiers[function.specifiers].iter().any(names_type);
    cx.frame.function = Some(CurrentFunction {
        name,
        span,
        result,
        has_implicit_result,
        is_naked: cx.globals.table[global].attributes.naked,
        variadic,
        convention: signature.convention,
        cpu: cx.globals.table[global].attributes.cpu.unwrap_or(cx.unit.target.cpu),
        awaits_constants: false,
        forwards_arguments: None,
    });
    match parameters {
        Parameters::Prototype { locals, scope, lengths } => {
            for &local in &locals {
                let Local { name, span, .. } = cx.body.locals[local];
                name.into_iter().for_each(|name| warn::names::check_shadowing(cx, name, Entity::Local(local), span));
            }
            cx.scopes.resume(scope);
            if let Some(&first) = function.old_style.first() {
                let message = "this function's parameters have their types already; is a '{' or ';' missing?";
                cx.diagnose(codes::INVALID_PARAMETER, cx.tree.declarations[first].span, message);
            }
            locals.iter().for_each(|&local| check_parameter(cx, local));
            cx.body.parameters = locals;
            cx.frame.pending = lengths;
        }
        Parameters::Names(names) => {
            cx.scopes.enter();
            old_style_parameters(cx, function, names, &signature, &subject);
        }
    }
    statement::run_pending(cx, 0);
    let returns_zero = cx.unit.names.bytes(name) == b"main" && cx.unit.dialect.hosted && cx.types.is_integer(result);
    statement::function_body(cx, function.body, returns_zero);
    warn::function(cx);
    warn::deprecated::excuse_doubtful_calls(cx);
    warn::names::check_scope(cx);
    outline::record(cx, ScopeKind::Function(name), Some(span));
    cx.scopes.leave();
    store_body(cx, global);
}

/// An old-style definition takes the parameters of a prototype before it, and is later checked against them one by one.
fn with_earlier_prototype(cx: &mut Context, name: Symbol, ty: Type) -> Type {
    let earlier = cx.globals.linked.get(&name).and_then(|&id| cx.types.signature(cx.globals.table[id].ty));
    match (earlier, cx.types.signature(ty)) {
        (Some(earlier), Some(own)) if earlier.arity == Arity::Fixed => {
            let signature = Signature { result: own.result, convention: own.convention, ..earlier.clone() };
            cx.types.function(signature)
        }
        _ => ty,
    }
}

fn store_body(cx: &mut Context, global: GlobalId) {
    let is_final =
        cx.globals.table[global].linkage == Linkage::Internal || cx.globals.facts[global].inline.is_inline_only();
    if cx.unit.semantics.exceptions && is_final && !may_throw(cx) {
        cx.globals.table[global].attributes.no_throw = true;
    }
    if cx.frame.function.is_some_and(|function| function.awaits_constants) {
        let inlining = &mut cx.globals.table[global].attributes.inlining;
        *inlining = Inlining::Always.max(*inlining);
    }
    let stands_alone = specialize::finish_function(cx, global);
    let (mut body, _) = cx.swap_body();
    let exact = body.exprs.clone();
    cx.spare_exprs = std::mem::replace(&mut body.exprs, exact);
    cx.spare_exprs.clear();
    cx.globals.table[global].definition =
        if stands_alone { Definition::Function(Box::new(body)) } else { Definition::None };
    if !stands_alone {
        specialize::redirect_earlier_calls(cx, global);
    }
}

fn may_throw(cx: &Context) -> bool {
    cx.body.exprs.values().any(|expr| match expr.kind {
        ExprKind::Call(callee, _) => {
            direct_callee(cx, callee).is_none_or(|id| !cx.globals.table[id].attributes.no_throw)
        }
        ExprKind::Intrinsic(Intrinsic::Asm(_), _) => true,
        _ => false,
    })
}

fn check_parameter(cx: &mut Context, local: LocalId) {
    let parameter = cx.body.locals[local];
    if parameter.name.is_none() {
        cx.nonstandard_before(Standard::C23, parameter.span, "unnamed parameters in a definition");
    }
    if !require_complete(cx, parameter.ty, parameter.span, |_| "this parameter".to_owned()) {
        cx.body.locals[local].ty = Type::ERROR;
    }
}

fn old_style_parameters(
    cx: &mut Context,
    function: &tree::Function,
    names: List<Word>,
    known: &Signature,
    subject: &Subject,
) {
    let names = &cx.tree.words[names];
    let listed = names.iter().map(|name| name.symbol).collect();
    for &id in &function.old_style {
        declare_listed_parameters(cx, id, &listed);
    }
    let has_prototype = known.arity != Arity::Unspecified;
    if has_prototype && known.parameters.len() != names.len() {
        let message = format!(
            "'{}' is defined with {} parameters but declared with {}",
            cx.name(subject.name),
            names.len(),
            known.parameters.len()
        );
        cx.diagnose(codes::CONFLICTING_DECLARATION, subject.span, message);
    }
    let mut seen = FxHashSet::default();
    for (index, name) in names.iter().enumerate() {
        let is_repeated = !seen.insert(name.symbol);
        let local = match cx.scopes.names.find_in_current(name.symbol) {
            Some(Binding { meaning: Entity::Local(local), .. }) if !is_repeated => local,
            _ => {
                specifiers::report_implicit_int(cx, name.span);
                let local = node::new_local(cx, Some(name.symbol), Type::INT, name.span);
                bind_once(cx, "parameter ", name.symbol, Entity::Local(local), name.span);
                local
            }
        };
        check_parameter(cx, local);
        let declared = cx.body.locals[local].ty.unqualified();
        let mut passed = cx.types.promoted_argument(declared);
        match known.parameters.get(index) {
            // As in gcc, an earlier prototype decides how the argument is passed.
            Some(&expected) if cx.types.compatible(expected, declared) => passed = declared,
            Some(&expected) if !cx.types.compatible(expected, passed) => {
                let message =
                    format!("parameter '{}' has type {} in the prototype", cx.name(name.symbol), cx.show(expected));
                cx.diagnose(codes::CONFLICTING_DECLARATION, name.span, message);
            }
            _ => {}
        }
        let parameter = if passed == declared { local } else { narrowing_parameter(cx, local, passed) };
        cx.body.parameters.push(parameter);
    }
}

/// A parameter of the promoted type, whose value `local` receives on entry.
fn narrowing_parameter(cx: &mut Context, local: LocalId, passed: Type) -> LocalId {
    let declared = cx.body.locals[local];
    let parameter = node::new_local(cx, None, passed, declared.span);
    let place = node::local(cx, parameter, declared.span);
    let wide = node::load(cx, place);
    let narrow = node::convert(cx, wide, declared.ty);
    statement::append(cx, StmtKind::Declare(local, Some(Init::Value(narrow))), declared.span);
    parameter
}

fn declare_listed_parameters(cx: &mut Context, id: tree::DeclarationId, names: &FxHashSet<Symbol>) {
    let tree::Declaration { kind, span } = cx.tree.declarations[id];
    let DeclarationKind::Ordinary(list, declarators) = kind else { return super::declaration(cx, id) };
    let shared = specifiers::resolve(cx, list, Usage::WithDeclarator, span);
    for written in &cx.tree.init_declarators[declarators] {
        let mut specifiers = shared;
        specifiers.attributes.add(cx, written.attributes);
        let declared = declarator::resolve(cx, &mut specifiers, written.declarator, DeclaratorUse::Parameter);
        if written.initializer.is_some() || !declared.name.is_some_and(|name| names.contains(&name)) {
            let diagnostic =
                Diagnostic::new(codes::INVALID_PARAMETER, declared.span, "this does not declare one of the parameters");
            cx.report(diagnostic.help("is a ';' or '{' missing after the parameter list?"));
        }
        declarator::declare_parameter(cx, &specifiers, &declared);
    }
}

pub fn refuse_nested_function(cx: &mut Context, id: tree::FunctionId) {
    let declarator = cx.tree.functions[id].declarator;
    let span = cx.tree.declarators[declarator].span;
    let diagnostic = Diagnostic::new(codes::UNSUPPORTED, span, "ccomp does not support nested functions");
    cx.report(diagnostic.help("move this function out of the other, or add the '}' that is missing before it"));
    if let Some(name) = declarator::name_of(cx.tree, declarator) {
        cx.scopes.names.bind(name, Entity::Mistake, span);
    }
}
