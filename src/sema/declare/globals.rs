//! The unit's globals, and how the declarations of one name are linked and merged (C17 6.2.2).

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::report_redefinition;
use super::specifiers::Specifiers;
use crate::arena::List;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::builtin::library::Known;
use crate::sema::context::Context;
use crate::sema::object_size::AllocationSize;
use crate::sema::program::{Definition, Global, GlobalAttributes, GlobalId, Inlining, Linkage, StaticData, Visibility};
use crate::sema::scope::{Binding, Entity};
use crate::sema::types::Type;
use crate::sema::warn::deprecated::Deprecation;
use crate::sema::warn::format::Format;
use crate::source::{Span, Symbol};
use crate::syntax::tree::{Parameter, Storage, Word};
use crate::target::Cpu;

#[derive(Default)]
pub struct Globals {
    pub table: PrimaryMap<GlobalId, Global>,
    pub facts: SecondaryMap<GlobalId, Facts>,
    /// Every name with linkage, visible here or not.
    pub linked: FxHashMap<Symbol, GlobalId>,
    /// Library functions with the types that the compiler knows. No declaration conflicts with them.
    pub library: FxHashMap<Symbol, GlobalId>,
    /// The functions that calls have named without a declaration.
    pub implicit: FxHashMap<Symbol, GlobalId>,
    /// String literals by their type and bytes.
    pub strings: FxHashMap<(Type, Vec<u8>), GlobalId>,
    pub has_constexpr: bool,
    /// The stack of `#pragma GCC visibility`.
    pub visibilities: Vec<Visibility>,
    /// What `#pragma GCC target` allows, where that differs from the flags.
    pub pragma_cpu: Option<Cpu>,
    pub weak_pragmas: Vec<(Word, Option<Word>)>,
    pub renames: Vec<(Symbol, Symbol)>,
    ranks: u32,
}

/// What the checks know of a global and later stages need not.
#[derive(Clone, Copy, Default)]
pub struct Facts {
    pub defined_at: Option<Span>,
    pub first_use: Option<Span>,
    /// Named somewhere, or declared as possibly unused.
    pub is_wanted: bool,
    pub uses_besides_calls: i32,
    pub result_matters: bool,
    pub format: Option<Format>,
    pub allocation: Option<AllocationSize>,
    pub deprecation: Option<Deprecation>,
    /// As the last prototype wrote them.
    pub parameters: Option<List<Parameter>>,
    pub is_tentative: bool,
    pub is_constexpr: bool,
    pub common: Option<bool>,
    pub alias: Option<Word>,
    pub inline: InlineFacts,
    /// The library function of this name and type, looked up at the first use.
    pub known: Option<Known>,
}

/// What the file-scope declarations of a function have said about `inline`.
#[derive(Clone, Copy, Default)]
pub struct InlineFacts {
    pub gnu_rules: bool,
    pub without_inline: bool,
    pub plain_inline: bool,
    pub extern_inline: bool,
    pub defined_extern_inline: bool,
}

impl InlineFacts {
    /// Whether the body here leaves the external definition to another file.
    pub fn is_inline_only(self) -> bool {
        if self.gnu_rules {
            self.defined_extern_inline && !self.plain_inline
        } else {
            !self.without_inline && !self.extern_inline
        }
    }
}

/// One declared name, with all that its declaration says.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub name: Symbol,
    pub span: Span,
    pub ty: Type,
    pub specifiers: &'a Specifiers,
    pub label: Option<Symbol>,
}

impl Globals {
    pub fn add(
        &mut self,
        name: Option<Symbol>,
        link_name: Option<Symbol>,
        ty: Type,
        span: Span,
        linkage: Linkage,
    ) -> GlobalId {
        let attributes = GlobalAttributes::default();
        self.ranks += 1;
        self.table.push(Global {
            name,
            link_name,
            ty,
            span,
            rank: self.ranks,
            linkage,
            definition: Definition::None,
            attributes,
            inline_copy: None,
        })
    }

    /// Puts the definition of `id` after all those so far.
    pub fn rank_next(&mut self, id: GlobalId) {
        self.ranks += 1;
        self.table[id].rank = self.ranks;
    }

    /// `#pragma weak` is applied only at the end of the unit, but counts from where it stands.
    pub fn is_weak(&self, id: GlobalId) -> bool {
        let global = &self.table[id];
        global.linkage == Linkage::Weak || self.weak_pragmas.iter().any(|(name, _)| Some(name.symbol) == global.name)
    }
}

pub fn anonymous_object(cx: &mut Context, ty: Type, data: StaticData, span: Span) -> GlobalId {
    let id = cx.globals.add(None, None, ty, span, Linkage::Internal);
    cx.globals.table[id].definition = Definition::Object(data);
    id
}

pub fn declare_function(cx: &mut Context, subject: &Subject) -> GlobalId {
    let specifiers = subject.specifiers;
    let is_file_scope = cx.scopes.is_file_scope();
    let is_allowed = match specifiers.storage {
        None | Some(Storage::Extern) => true,
        Some(Storage::Static) => is_file_scope,
        Some(_) => false,
    };
    if !is_allowed || specifiers.thread_local || specifiers.constexpr {
        let message = format!("function '{}' cannot have this storage class here", cx.name(subject.name));
        cx.diagnose(codes::INVALID_STORAGE_CLASS, specifiers.span, message);
    }
    specifiers.forbid_alignas(cx, "a function");
    let id = link(cx, &Subject { ty: subject.ty.unqualified(), ..*subject });
    let inline = &mut cx.globals.facts[id].inline;
    inline.gnu_rules |= specifiers.attributes.gnu_inline || cx.unit.dialect.gnu89_inline;
    match (specifiers.inline, specifiers.storage) {
        _ if !is_file_scope => {}
        (false, _) => inline.without_inline = true,
        (true, Some(Storage::Extern)) => inline.extern_inline = true,
        (true, _) => inline.plain_inline = true,
    }
    id
}

/// Finds or makes the global for a declaration with linkage, and binds its name.
pub fn link(cx: &mut Context, subject: &Subject) -> GlobalId {
    let Subject { name, span, mut ty, specifiers, .. } = *subject;
    let is_static = specifiers.storage == Some(Storage::Static) || specifiers.constexpr;
    let earlier = cx.globals.linked.get(&name).copied();
    let visible_type = match cx.scopes.names.find(name).map(|binding| binding.meaning) {
        Some(Entity::Global(id, ty)) if Some(id) == earlier => Some(ty),
        Some(Entity::Mistake) | None => None,
        Some(_) => {
            if let Some(Binding { span: other, .. }) = cx.scopes.names.find_in_current(name) {
                let message = format!("'{}' is redeclared as a different kind of thing", cx.name(name));
                cx.report(Diagnostic::new(codes::CONFLICTING_DECLARATION, span, message).label(other, "declared here"));
            }
            None
        }
    };
    let id = match earlier.filter(|&id| agrees(cx, id, subject, is_static)) {
        Some(id) => {
            cx.globals.table[id].ty = cx.types.composite(ty, cx.globals.table[id].ty);
            ty = visible_type.map_or(ty, |visible| cx.types.composite(ty, visible));
            id
        }
        None => {
            let id = cx.globals.add(Some(name), Some(name), ty, span, Linkage::External);
            cx.globals.linked.insert(name, id);
            id
        }
    };
    if is_static {
        cx.globals.table[id].linkage = Linkage::Internal;
    }
    cx.scopes.names.bind(name, Entity::Global(id, ty), span);
    apply_attributes(cx, id, subject);
    id
}

fn agrees(cx: &mut Context, id: GlobalId, subject: &Subject, is_static: bool) -> bool {
    let earlier = &cx.globals.table[id];
    let facts = &cx.globals.facts[id];
    let was_static = earlier.linkage == Linkage::Internal;
    let inherits_linkage = subject.specifiers.storage == Some(Storage::Extern) || cx.types.is_function(subject.ty);
    let name = || cx.name(subject.name);
    let (message, label) = if !cx.types.compatible(earlier.ty, subject.ty) {
        let message = format!("conflicting types for '{}': here it is {}", name(), cx.show(subject.ty));
        (message, format!("declared here as {}", cx.show(earlier.ty)))
    } else if is_static && !was_static && !facts.inline.defined_extern_inline {
        (format!("'{}' is declared static after being declared external", name()), "declared here".to_owned())
    } else if was_static && !is_static && !inherits_linkage {
        (format!("'{}' is declared external after being declared static", name()), "declared here".to_owned())
    } else if earlier.attributes.thread_local != subject.specifiers.thread_local {
        (format!("'{}' is thread-local in only one of its declarations", name()), "declared here".to_owned())
    } else {
        return true;
    };
    let diagnostic = Diagnostic::new(codes::CONFLICTING_DECLARATION, subject.span, message);
    cx.report(diagnostic.label(facts.defined_at.unwrap_or(earlier.span), label));
    false
}

/// Notes where a global is defined, and reports a second definition.
pub fn mark_defined(cx: &mut Context, id: GlobalId, what: &str, subject: &Subject) {
    if let Some(earlier) = cx.globals.facts[id].defined_at.replace(subject.span) {
        report_redefinition(cx, what, subject.name, subject.span, earlier);
    }
    cx.globals.table[id].span = subject.span;
    cx.globals.rank_next(id);
}

pub fn apply_attributes(cx: &mut Context, id: GlobalId, subject: &Subject) {
    let specifiers = subject.specifiers;
    let written = &specifiers.attributes;
    let align = specifiers.alignment(cx, subject.ty);
    let global = &mut cx.globals.table[id];
    let all = &mut global.attributes;
    all.align = all.align.max(align);
    all.thread_local = specifiers.thread_local;
    all.visibility = written.visibility.or(all.visibility).or(cx.globals.visibilities.last().copied());
    all.section = written.section.or(all.section);
    all.constructor = written.constructor.or(all.constructor);
    all.destructor = written.destructor.or(all.destructor);
    all.used |= written.used || written.constructor.is_some() || written.destructor.is_some();
    all.retained |= written.retained;
    all.call_warning = written.call_warning.or(all.call_warning);
    all.no_return |= written.no_return;
    all.no_throw |= written.no_throw;
    all.returns_twice |= written.returns_twice;
    all.cold |= written.cold;
    all.is_indirect |= written.is_indirect;
    all.naked |= written.naked;
    all.realigns_stack |= written.realigns_stack;
    all.stack_protected = written.stack_protected.or(all.stack_protected);
    all.static_tls = written.static_tls.or(all.static_tls);
    all.inlining =
        all.inlining.max(written.inlining).max(if specifiers.inline { Inlining::Hint } else { Inlining::Default });
    // A declaration after the body cannot change what that was checked for.
    if !matches!(global.definition, Definition::Function(_)) {
        all.cpu = written.cpu.or(cx.globals.pragma_cpu).or(all.cpu);
    }
    if all.stack_protected.is_some() && all.inlining != Inlining::Always {
        // Inlined, it would have its caller's protection.
        all.inlining = Inlining::Never;
    }
    all.purity = all.purity.max(written.purity);
    global.link_name = subject.label.or(global.link_name);
    if (written.weak || written.weak_reference) && global.linkage == Linkage::External {
        global.linkage = Linkage::Weak;
    }
    let facts = &mut cx.globals.facts[id];
    facts.is_wanted |= written.may_be_unused;
    facts.result_matters |= written.result_matters;
    facts.deprecation = written.deprecation.or(facts.deprecation);
    facts.format = written.format.or(facts.format);
    facts.allocation = written.allocation.or(facts.allocation);
    facts.common = written.common.or(facts.common);
    match written.alias {
        Some(target) if written.weak_reference => {
            global.link_name = Some(target.symbol);
            global.linkage = Linkage::Weak;
            facts.defined_at = Some(subject.span);
        }
        Some(target) => {
            facts.alias = Some(target);
            mark_defined(cx, id, "", subject);
        }
        None => {}
    }
}
