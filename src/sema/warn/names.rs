//! Names that are never used, and names that hide others.

use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::Context;
use crate::sema::program::{Definition, GlobalId, Inlining, Linkage};
use crate::sema::scope::{Binding, Entity};
use crate::source::{Span, Symbol};

/// Called before `name` is declared as `entity`.
pub fn check_shadowing(cx: &mut Context, name: Symbol, entity: Entity, span: Span) {
    let Some(hidden) = cx.scopes.names.find(name) else { return };
    if cx.lookahead.is_some() || !cx.unit.diagnostics.is_enabled(codes::SHADOW) {
        return;
    }
    let could_be_called = matches!(entity, Entity::Local(local)
        if cx.types.pointee(cx.body.locals[local].ty).is_some_and(|pointee| cx.types.is_function(pointee)));
    let what = match hidden.meaning {
        Entity::Local(local) if cx.body.parameters.contains(&local) => "a parameter",
        Entity::Local(_) => "a local variable",
        Entity::Global(_, ty) if !cx.types.is_function(ty) => "a variable",
        Entity::Global(..) if could_be_called => "a function",
        Entity::Typedef(_) => "a type",
        Entity::Enumerator(..) => "an enumerator",
        Entity::Global(..) | Entity::Mistake => return,
    };
    if hidden.span != Span::NONE && !cx.unit.sources.is_system(hidden.span) {
        let message = format!("'{}' hides {what} of the same name", cx.name(name));
        cx.report(Diagnostic::new(codes::SHADOW, span, message).label(hidden.span, "declared here"));
    }
}

/// Called as a block or a function ends.
pub fn check_scope(cx: &mut Context) {
    if cx.frame.notes.has_mistakes {
        return;
    }
    let unused: Vec<_> = cx.scopes.names.current().iter().filter(|binding| binding.uses == 0).copied().collect();
    unused.into_iter().for_each(|binding| report_unused(cx, binding));
}

fn report_unused(cx: &mut Context, binding: Binding<Entity>) {
    let is_parameter = matches!(binding.meaning, Entity::Local(local) if cx.body.parameters.contains(&local));
    let (code, what) = match binding.meaning {
        Entity::Local(_) if is_parameter && binding.is_assigned => return,
        Entity::Local(_) if is_parameter => (codes::UNUSED_PARAMETER, "parameter"),
        Entity::Local(local) if cx.body.locals[local].ty.is_volatile() => return,
        Entity::Local(_) if binding.is_assigned => (codes::UNUSED_BUT_SET, "variable"),
        Entity::Local(_) => (codes::UNUSED_VARIABLE, "variable"),
        Entity::Global(id, _) if cx.globals.table[id].link_name.is_none() && is_idle(cx, id) => {
            (codes::UNUSED_VARIABLE, "variable")
        }
        Entity::Typedef(_) => (codes::UNUSED_TYPEDEF, "type"),
        _ => return,
    };
    if cx.unit.diagnostics.is_enabled(code) {
        let fate = if code == codes::UNUSED_BUT_SET { "is given a value that is never read" } else { "is never used" };
        let name = cx.name(binding.name);
        let diagnostic = Diagnostic::new(code, binding.span, format!("{what} '{name}' {fate}"));
        cx.report(match is_parameter {
            true => diagnostic.help(format!("if that is meant, write '(void){name};' in the body")),
            false => diagnostic,
        });
    }
}

fn is_idle(cx: &Context, id: GlobalId) -> bool {
    !cx.globals.facts[id].is_wanted && !cx.globals.table[id].attributes.used
}

/// Called as the unit ends, for what is `static` at file scope.
pub fn check_statics(cx: &mut Context) {
    let is_asked = [codes::UNUSED_FUNCTION, codes::UNUSED_VARIABLE].map(|code| cx.unit.diagnostics.is_enabled(code));
    if cx.has_mistakes || is_asked == [false; 2] {
        return;
    }
    for id in cx.globals.table.keys() {
        let global = &cx.globals.table[id];
        let (Some(name), Some(_), Linkage::Internal) = (global.name, global.link_name, global.linkage) else {
            continue;
        };
        let (code, what) = match global.definition {
            _ if !is_idle(cx, id) => continue,
            Definition::Function(_) if !cx.globals.facts[id].inline.plain_inline => match global.attributes.inlining {
                Inlining::Always => continue,
                _ => (codes::UNUSED_FUNCTION, "function"),
            },
            // Constants are what headers offer to take or leave.
            Definition::Object(_) if !global.ty.is_const() && !global.ty.is_volatile() => {
                (codes::UNUSED_VARIABLE, "variable")
            }
            _ => continue,
        };
        cx.diagnose(code, global.span, format!("static {what} '{}' is never used", cx.name(name)));
    }
}
