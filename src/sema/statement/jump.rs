//! Labels and the jumps to them, and the scopes that no jump may enter (C17 6.8.6).

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::append;
use super::switch::OpenSwitch;
use crate::arena::ids;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::context::Context;
use crate::sema::declare::report_redefinition;
use crate::sema::program::{ExprId, Label, LabelId, StmtKind};
use crate::sema::types::Type;
use crate::sema::{expr, node, suggest};
use crate::source::{Span, Symbol};
use crate::syntax::tree::{self, Word};

ids!(RegionId);

/// Why control can reach what follows only by running through its start.
#[derive(Clone, Copy)]
pub enum Barrier {
    VariablyModified(Symbol),
    StatementExpression,
}

/// The code from a barrier to the end of its block. A parent's id is below its children's.
struct Region {
    parent: Option<RegionId>,
    barrier: Barrier,
    span: Span,
}

#[derive(Clone, Copy, Default)]
struct LabelFacts {
    defined_at: Option<Span>,
    /// Used, or declared as possibly unused.
    is_wanted: bool,
    region: Option<RegionId>,
    /// Its value under `&&`.
    number: Option<usize>,
}

struct Use {
    label: LabelId,
    span: Span,
    /// Where a `goto` stands. `None` for `&&`, which jumps nowhere.
    from: Option<Position>,
}

#[derive(Default)]
pub struct Jumps {
    regions: PrimaryMap<RegionId, Region>,
    region: Option<RegionId>,
    by_name: FxHashMap<Symbol, LabelId>,
    /// The `__label__` declarations in scope.
    local_labels: Vec<(Symbol, LabelId)>,
    facts: SecondaryMap<LabelId, LabelFacts>,
    uses: Vec<Use>,
    pub(super) open_loops: u32,
    pub(super) open_switches: Vec<OpenSwitch>,
}

#[derive(Clone, Copy)]
pub struct Position {
    region: Option<RegionId>,
    local_labels: usize,
}

impl Jumps {
    pub fn raise(&mut self, barrier: Barrier, span: Span) {
        self.region = Some(self.regions.push(Region { parent: self.region, barrier, span }));
    }

    pub fn position(&self) -> Position {
        Position { region: self.region, local_labels: self.local_labels.len() }
    }

    pub fn restore(&mut self, position: Position) {
        self.region = position.region;
        self.local_labels.truncate(position.local_labels);
    }
}

/// Reports a jump from `from` that would land inside the region `to` without passing its start.
fn check_entry(cx: &mut Context, from: Position, to: Option<RegionId>, span: Span) {
    let regions = &cx.frame.jumps.regions;
    let Some(to) = to else { return };
    if std::iter::successors(from.region, |&region| regions[region].parent).any(|region| region == to) {
        return;
    }
    let what = match regions[to].barrier {
        Barrier::VariablyModified(name) => {
            format!("the scope of '{}', whose type has a variable length", cx.name(name))
        }
        Barrier::StatementExpression => "a statement expression".to_owned(),
    };
    let diagnostic = Diagnostic::new(codes::JUMP_INTO_SCOPE, span, format!("this jump enters {what}"));
    cx.report(diagnostic.label(regions[to].span, "which starts here"));
}

/// Marks the current position as a target of the switch that stands at `from`.
pub fn define_case_label(cx: &mut Context, from: Position, span: Span) -> LabelId {
    check_entry(cx, from, cx.frame.jumps.region, span);
    let label = cx.body.labels.push(Label { name: None, guard: cx.frame.guard });
    append(cx, StmtKind::Label(label), span);
    label
}

fn named(cx: &mut Context, name: Symbol) -> LabelId {
    let jumps = &mut cx.frame.jumps;
    match jumps.local_labels.iter().rfind(|(local, _)| *local == name) {
        Some(&(_, label)) => label,
        None => {
            *jumps.by_name.entry(name).or_insert_with(|| cx.body.labels.push(Label { name: Some(name), guard: None }))
        }
    }
}

pub fn declare_local_labels(cx: &mut Context, names: &[Word]) {
    for name in names {
        let label = cx.body.labels.push(Label { name: Some(name.symbol), guard: None });
        cx.frame.jumps.local_labels.push((name.symbol, label));
    }
}

pub fn define_label(cx: &mut Context, name: Word, may_be_unused: bool) {
    let label = named(cx, name.symbol);
    let jumps = &mut cx.frame.jumps;
    jumps.facts[label].region = jumps.region;
    jumps.facts[label].is_wanted = may_be_unused;
    if let Some(earlier) = jumps.facts[label].defined_at.replace(name.span) {
        report_redefinition(cx, "label ", name.symbol, name.span, earlier);
    }
    cx.body.labels[label].guard = cx.frame.guard;
    append(cx, StmtKind::Label(label), name.span);
}

pub fn goto(cx: &mut Context, name: Word, span: Span) {
    let (label, from) = (named(cx, name.symbol), Some(cx.frame.jumps.position()));
    cx.frame.jumps.uses.push(Use { label, span: name.span, from });
    append(cx, StmtKind::Goto(label), span);
}

pub fn label_address(cx: &mut Context, name: Word, span: Span) -> ExprId {
    if cx.frame.function.is_none() {
        return node::error(cx, codes::UNDEFINED_LABEL, span, "a label has an address only inside its function");
    }
    let label = named(cx, name.symbol);
    cx.frame.jumps.uses.push(Use { label, span: name.span, from: None });
    let number = *cx.frame.jumps.facts[label].number.get_or_insert_with(|| {
        cx.body.addressed_labels.push(label);
        cx.body.addressed_labels.len()
    });
    node::int(cx, number as i128, Type::VOID_POINTER, span)
}

pub fn computed_goto(cx: &mut Context, target: tree::ExprId, span: Span) {
    let target = expr::value(cx, target);
    if !cx.types.is_pointer(cx.ty(target)) && !cx.is_error(target) {
        let message = format!("'goto *' needs a label's address, but this has type {}", cx.show(cx.ty(target)));
        cx.diagnose(codes::INVALID_OPERANDS, cx.span(target), message);
    }
    append(cx, StmtKind::ComputedGoto(target), span);
}

/// `break` or `continue`.
pub fn leave(cx: &mut Context, kind: StmtKind, span: Span) {
    match kind {
        _ if cx.frame.jumps.open_loops > 0 => {}
        StmtKind::Break if !cx.frame.jumps.open_switches.is_empty() => {}
        StmtKind::Break => cx.diagnose(codes::MISPLACED_JUMP, span, "'break' is not inside a loop or a switch"),
        _ => cx.diagnose(codes::MISPLACED_JUMP, span, "'continue' is not inside a loop"),
    }
    append(cx, kind, span);
}

/// At the end of a function, when every label is known.
pub fn check_gotos(cx: &mut Context) {
    for Use { label, span, from } in std::mem::take(&mut cx.frame.jumps.uses) {
        cx.frame.jumps.facts[label].is_wanted = true;
        let facts = cx.frame.jumps.facts[label];
        if facts.defined_at.is_none() {
            report_undefined(cx, label, span);
            cx.frame.jumps.facts[label].defined_at = Some(span);
        } else if let Some(from) = from {
            check_entry(cx, from, facts.region, span);
        }
    }
    for label in cx.body.labels.keys() {
        if let LabelFacts { defined_at: Some(span), is_wanted: false, .. } = cx.frame.jumps.facts[label]
            && let Some(name) = cx.body.labels[label].name.filter(|_| !cx.frame.notes.has_mistakes)
        {
            let (name, is_in_switch) = (cx.name(name), !cx.body.switches.is_empty());
            let diagnostic = Diagnostic::new(codes::UNUSED_LABEL, span, format!("label '{name}' is never used"));
            cx.report(suggest::similar_name(diagnostic, &name, span, is_in_switch.then_some("default").into_iter()));
        }
    }
}

fn report_undefined(cx: &mut Context, label: LabelId, span: Span) {
    let spelling = |label: LabelId| cx.body.labels[label].name.map(|name| cx.name(name)).unwrap_or_default();
    let written = spelling(label);
    let defined = cx.body.labels.keys().filter(|&other| cx.frame.jumps.facts[other].defined_at.is_some());
    let diagnostic = Diagnostic::new(codes::UNDEFINED_LABEL, span, format!("this function has no label '{written}'"));
    let diagnostic = suggest::similar_name(diagnostic, &written, span, defined.map(spelling));
    cx.report(diagnostic);
}
