//! A record of every scope and what it declared, kept only when a view asks for it.
//!
//! The symbol table forgets a scope on leaving it, so each is copied just before. Scopes end
//! innermost first, and one adopts all those recorded so far that lay deeper.

use rustc_hash::FxHashMap;

use super::context::Context;
use super::program::{GlobalId, StmtKind};
use super::scope::{Entity, Namespace};
use super::types::{EnumId, Type};
use crate::source::{Span, Symbol};

pub struct Outline {
    pub kind: ScopeKind,
    pub span: Span,
    pub names: Vec<Declared>,
    pub inner: Vec<Outline>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ScopeKind {
    File,
    /// The parameters, the labels and the outermost block.
    Function(Symbol),
    Prototype,
    Block,
}

pub struct Declared {
    pub name: Symbol,
    pub span: Span,
    pub meaning: Meaning,
    /// The declaration in an outer scope that this one hides.
    pub shadows: Option<Span>,
}

#[derive(Clone, Copy)]
pub enum Meaning {
    Parameter(Type),
    Local(Type),
    Global(GlobalId, Type),
    Typedef(Type),
    Enumerator(EnumId, u32),
    Tag(Type),
    Label,
}

/// The scopes that have ended and that no other has adopted yet, each with its depth.
pub type Recording = Vec<(usize, Outline)>;

/// Records the innermost scope, which is about to be left. One that has no `span` of its own is
/// recorded only if it declares something.
#[inline]
pub(super) fn record(cx: &mut Context, kind: ScopeKind, span: Option<Span>) {
    if cx.recording.is_some() {
        copy_scope(cx, kind, span);
    }
}

/// The file's scope, once all of it has been checked.
pub(super) fn finish(cx: &mut Context) -> Outline {
    let inner = cx.recording.take().into_iter().flatten().map(|(_, scope)| scope).collect();
    Outline { kind: ScopeKind::File, span: Span::NONE, names: current_names(cx, ScopeKind::File), inner }
}

fn current_names(cx: &Context, kind: ScopeKind) -> Vec<Declared> {
    let mut names = declared(&cx.scopes.names, |entity| meaning(cx, entity, kind));
    names.extend(declared(&cx.scopes.tags, |ty| Some(Meaning::Tag(ty))));
    match kind {
        ScopeKind::Function(_) => names.extend(labels(cx)),
        ScopeKind::File => names.iter_mut().for_each(|name| move_to_definition(cx, name)),
        ScopeKind::Prototype | ScopeKind::Block => {}
    }
    names
}

#[cold]
fn copy_scope(cx: &mut Context, kind: ScopeKind, span: Option<Span>) {
    if cx.lookahead.is_some() {
        return;
    }
    let (names, depth) = (current_names(cx, kind), cx.scopes.depth());
    let Some(recording) = &mut cx.recording else { return };
    let first_inner = recording.iter().rposition(|&(other, _)| other <= depth).map_or(0, |index| index + 1);
    match span.or(names.first().map(|name| name.span)) {
        Some(span) => {
            let inner = recording.drain(first_inner..).map(|(_, scope)| scope).collect();
            recording.push((depth, Outline { kind, span, names, inner }));
        }
        // Its inner scopes take its place.
        None => recording[first_inner..].iter_mut().for_each(|(other, _)| *other = depth),
    }
}

/// A name that a scope declares several times is given once, as it was last declared.
fn declared<T: Copy>(namespace: &Namespace<T>, meaning: impl Fn(T) -> Option<Meaning>) -> Vec<Declared> {
    let (mut names, mut indices) = (Vec::<Declared>::new(), FxHashMap::default());
    for binding in namespace.current() {
        let Some(meaning) = meaning(binding.meaning) else { continue };
        let index = *indices.entry(binding.name).or_insert(names.len());
        match names.get_mut(index) {
            Some(earlier) => (earlier.span, earlier.meaning) = (binding.span, meaning),
            None => {
                let shadows = namespace.hidden_by(binding).map(|hidden| hidden.span);
                names.push(Declared { name: binding.name, span: binding.span, meaning, shadows });
            }
        }
    }
    names
}

fn meaning(cx: &Context, entity: Entity, scope: ScopeKind) -> Option<Meaning> {
    Some(match entity {
        Entity::Local(id) => {
            let (locals, local) = (&cx.body.locals, cx.body.locals[id]);
            // By place, because an old-style parameter may be passed in another local.
            let is_passed = cx.body.parameters.iter().any(|&parameter| locals[parameter].span == local.span);
            if is_passed || scope == ScopeKind::Prototype {
                Meaning::Parameter(local.ty)
            } else {
                Meaning::Local(local.ty)
            }
        }
        Entity::Global(id, ty) => Meaning::Global(id, ty),
        Entity::Typedef(ty) => Meaning::Typedef(ty),
        Entity::Enumerator(id, index) => Meaning::Enumerator(id, index),
        Entity::Mistake => return None,
    })
}

fn move_to_definition(cx: &Context, name: &mut Declared) {
    if let Meaning::Global(id, _) = name.meaning {
        name.span = cx.globals.facts[id].defined_at.unwrap_or(name.span);
    }
}

fn labels<'a>(cx: &'a Context) -> impl Iterator<Item = Declared> + 'a {
    let body = &cx.body;
    body.stmts.values().filter_map(|statement| {
        let StmtKind::Label(label) = statement.kind else { return None };
        Some(Declared { name: body.labels[label].name?, span: statement.span, meaning: Meaning::Label, shadows: None })
    })
}
