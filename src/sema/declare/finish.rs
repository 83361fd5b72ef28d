//! What can be settled only at the end of a unit: tentative and inline definitions, aliases and pragmas.

use rustc_hash::FxHashMap;

use super::object;
use crate::diagnostics::codes;
use crate::sema::context::Context;
use crate::sema::program::{Definition, GlobalId, Linkage, Program};
use crate::sema::types::{ArrayLength, Type};
use crate::sema::warn;
use crate::source::Symbol;

pub fn finish(mut cx: Context) -> Program {
    apply_pragmas(&mut cx);
    for id in cx.globals.table.keys() {
        settle(&mut cx, id);
    }
    resolve_aliases(&mut cx);
    warn::names::check_statics(&mut cx);
    let file_scope_asm = if cx.file_scope_asm.trim_ascii().is_empty() { Vec::new() } else { cx.file_scope_asm };
    let (globals, semantics) = (cx.globals.table, cx.unit.semantics);
    Program { types: cx.types, globals, file_scope_asm, asms: cx.asms, refusals: cx.refusals, semantics }
}

fn apply_pragmas(cx: &mut Context) {
    for (old, new) in std::mem::take(&mut cx.globals.renames) {
        if let Some(&id) = cx.globals.linked.get(&old) {
            cx.globals.table[id].link_name = Some(new);
        }
    }
    for (name, target) in std::mem::take(&mut cx.globals.weak_pragmas) {
        let id = match (cx.globals.linked.get(&name.symbol), target) {
            (Some(&id), _) => id,
            (None, None) => continue,
            (None, Some(target)) => {
                let ty = cx.globals.linked.get(&target.symbol).map_or(Type::CHAR, |&id| cx.globals.table[id].ty);
                cx.globals.add(Some(name.symbol), Some(name.symbol), ty, name.span, Linkage::External)
            }
        };
        if cx.globals.table[id].linkage == Linkage::External {
            cx.globals.table[id].linkage = Linkage::Weak;
        }
        cx.globals.facts[id].alias = target.or(cx.globals.facts[id].alias);
    }
}

fn settle(cx: &mut Context, id: GlobalId) {
    let facts = cx.globals.facts[id];
    let global = &mut cx.globals.table[id];
    global.attributes.is_address_taken = facts.uses_besides_calls > 0 || facts.alias.is_some();
    match (&global.definition, global.linkage) {
        (Definition::None, _) if facts.alias.is_some() => {}
        (Definition::None, _) if facts.is_tentative => define_tentative(cx, id),
        (Definition::None, Linkage::Internal) => {
            global.linkage = Linkage::External;
            if let (Some(name), Some(span), None) = (global.name, facts.first_use, facts.defined_at)
                && !cx.unit.diagnostics.has_errors()
            {
                cx.diagnose(
                    codes::UNDEFINED_STATIC,
                    span,
                    format!("static '{}' is used but never defined", cx.name(name)),
                );
            }
        }
        (Definition::Function(_), Linkage::External | Linkage::Weak) if facts.inline.is_inline_only() => {
            let (name, ty, span, attributes) = (global.name, global.ty, global.span, global.attributes.clone());
            let definition = std::mem::replace(&mut global.definition, Definition::None);
            let copy = cx.globals.add(name, None, ty, span, Linkage::Internal);
            cx.globals.table[copy].definition = definition;
            cx.globals.table[copy].attributes = attributes;
            cx.globals.table[copy].attributes.library = None;
            cx.globals.table[id].inline_copy = Some(copy);
        }
        (Definition::Function(_), _) => global.attributes.library = None,
        _ => {}
    }
}

// C17 6.9.2p2
fn define_tentative(cx: &mut Context, id: GlobalId) {
    let (ty, span) = (cx.globals.table[id].ty, cx.globals.table[id].span);
    if let Some((element, ArrayLength::Unknown)) = cx.types.array(ty) {
        cx.diagnose(codes::ASSUMED_LENGTH, span, "this array never gets a length, so it has one element");
        cx.globals.table[id].ty = cx.types.array_of(element, ArrayLength::Fixed(1));
    }
    object::define_as_zero(cx, id);
    let global = &mut cx.globals.table[id];
    let can_be_common = global.linkage == Linkage::External && global.attributes.section.is_none();
    if let Definition::Object(data) = &global.definition
        && can_be_common
        && cx.globals.facts[id].common.unwrap_or(cx.unit.dialect.common && !global.attributes.thread_local)
    {
        global.definition = Definition::Common(data.size);
    }
}

fn resolve_aliases(cx: &mut Context) {
    let (table, facts) = (&cx.globals.table, &cx.globals.facts);
    let aliases: Vec<_> = table.keys().filter_map(|id| Some((id, facts[id].alias?))).collect();
    if aliases.is_empty() {
        return;
    }
    let is_defined = |&id: &GlobalId| facts[id].alias.is_some() || !matches!(table[id].definition, Definition::None);
    let defined: FxHashMap<Symbol, GlobalId> =
        table.keys().filter(is_defined).filter_map(|id| Some((table[id].link_name?, id))).collect();
    for &(id, written) in &aliases {
        let facts = &cx.globals.facts;
        let next = |&target: &GlobalId| defined.get(&facts[target].alias?.symbol).copied();
        // Bounded, since aliases can form a cycle.
        let chain = std::iter::successors(Some(id), next).take(aliases.len() + 1);
        cx.globals.table[id].attributes.is_indirect |=
            chain.clone().any(|link| cx.globals.table[link].attributes.is_indirect);
        match chain.last().filter(|&target| facts[target].alias.is_none()) {
            Some(target) => {
                if let Definition::Common(_) = cx.globals.table[target].definition {
                    object::define_as_zero(cx, target);
                }
                cx.globals.facts[target].is_wanted = true;
                cx.globals.table[target].attributes.is_address_taken = true;
                cx.globals.table[id].definition = Definition::Alias(target);
            }
            None => {
                let message =
                    format!("this file does not define '{}', so it can have no alias", cx.name(written.symbol));
                cx.diagnose(codes::UNDEFINED_ALIAS, written.span, message);
            }
        }
    }
}
