//! Where control can get to by running on: the end of a function, and the next `case`.

use super::statements::unhandled;
use crate::diagnostics::{Diagnostic, codes};
use crate::sema::constant::fold;
use crate::sema::context::Context;
use crate::sema::expr::call;
use crate::sema::program::{ExprId, ExprKind, Intrinsic, LabelId, StmtId, StmtKind, Switch};
use crate::source::Span;

pub fn check(cx: &mut Context) {
    let Some(function) = cx.frame.function else { return };
    let statements = &cx.body.stmt_lists[cx.body.statements];
    let ends_in_return = statements
        .last()
        .is_some_and(|&id| matches!(cx.body.stmts[id].kind, StmtKind::Return(_) | StmtKind::TailCall(_)));
    let needs_value =
        !ends_in_return && !cx.types.is_void(function.result) && !function.has_implicit_result && !function.is_naked;
    if !needs_value && !cx.unit.diagnostics.is_enabled(codes::FALLTHROUGH) {
        return;
    }
    let mut walk = Walk { cx, is_live: true, targets: Vec::new(), previous: None, falls: Vec::new() };
    walk.block(statements);
    let Walk { is_live, falls, .. } = walk;
    for (statement, label) in falls {
        let diagnostic = Diagnostic::new(codes::FALLTHROUGH, statement, "this falls through into the next case");
        let help = "add 'break;', or if that is meant, '[[fallthrough]];' or a comment that says 'fall through'";
        cx.report(diagnostic.label(label, "which starts here").help(help));
    }
    if is_live && needs_value {
        let (name, result) = (cx.name(function.name), cx.show(function.result));
        let brace = Span { start: cx.body.span.end - 1, end: cx.body.span.end };
        let message = format!("'{name}' can reach its end without returning a value");
        let diagnostic = Diagnostic::new(codes::MISSING_RETURN, brace, message);
        cx.report(diagnostic.label(function.span, format!("declared to return {result}")));
    }
}

/// A loop or a switch that is being walked.
#[derive(Default)]
struct Target {
    switch: Option<Entry>,
    is_left: bool,
    is_continued: bool,
}

/// Which labels a switch can jump to.
#[derive(Clone, Copy, PartialEq)]
enum Entry {
    Any,
    Only(Option<LabelId>),
}

struct Walk<'c, 'a> {
    cx: &'c Context<'a>,
    is_live: bool,
    targets: Vec<Target>,
    /// The last statement that did something since the last `case`. A `case` at the start of a branch or a loop, as
    /// in Duff's device, has none: that is no accident.
    previous: Option<Span>,
    /// Each statement that falls through, with the label.
    falls: Vec<(Span, Span)>,
}

impl Walk<'_, '_> {
    fn block(&mut self, mut statements: &[StmtId]) {
        while let [first, rest @ ..] = statements {
            let statement = self.cx.body.stmts[*first];
            match statement.kind {
                StmtKind::Label(label) if self.cx.body.labels[label].name.is_none() => {
                    self.case(label, statement.span, rest);
                }
                _ => self.statement(*first),
            }
            statements = rest;
        }
    }

    fn case(&mut self, label: LabelId, span: Span, rest: &[StmtId]) {
        let cx = self.cx;
        if let Some(previous) = self.previous.take().filter(|_| self.is_live)
            && !cx.frame.notes.fallen_into.contains(&label)
        {
            let next = rest.iter().map(|&id| cx.body.stmts[id].kind).find(|kind| !matches!(kind, StmtKind::Label(_)));
            let is_harmless = next.is_none_or(|kind| {
                matches!(kind, StmtKind::Break | StmtKind::Continue | StmtKind::Goto(_) | StmtKind::Return(None))
            });
            if !is_harmless && !is_fall_explained(cx, previous, span) {
                self.falls.push((previous, span));
            }
        }
        let entry = self.targets.iter().rev().find_map(|target| target.switch);
        self.is_live |= entry == Some(Entry::Any) || entry == Some(Entry::Only(Some(label)));
    }

    fn statement(&mut self, id: StmtId) {
        let body = &self.cx.body;
        let statement = body.stmts[id];
        match statement.kind {
            StmtKind::Expr(value) => self.expr(value),
            StmtKind::Declare(_, None) | StmtKind::Guard(_) => return,
            StmtKind::Declare(..) => {}
            StmtKind::Block(list) => return self.block(&body.stmt_lists[list]),
            StmtKind::If { condition, then, otherwise } => {
                self.choice(
                    condition,
                    |walk| walk.statement(then),
                    |walk| otherwise.into_iter().for_each(|id| walk.statement(id)),
                );
            }
            StmtKind::Loop { condition, body, .. } => {
                let (was_live, holds) =
                    (self.is_live, condition.map_or(Some(true), |test| super::truth(self.cx, test)));
                self.is_live &= holds != Some(false);
                let target = self.within(None, body);
                self.is_live =
                    target.is_left || holds != Some(true) && (was_live || self.is_live || target.is_continued);
            }
            StmtKind::DoWhile { body, condition } => {
                let (target, holds) = (self.within(None, body), super::truth(self.cx, condition));
                self.is_live = target.is_left || holds != Some(true) && (self.is_live || target.is_continued);
            }
            StmtKind::Switch(switch) => self.switch(&body.switches[switch]),
            StmtKind::Label(_) => {
                // What runs into a named label is not falling into a `case` that shares its place.
                (self.is_live, self.previous) = (true, None);
                return;
            }
            StmtKind::Break | StmtKind::Continue => self.leave(matches!(statement.kind, StmtKind::Break)),
            StmtKind::Goto(_) | StmtKind::ComputedGoto(_) | StmtKind::Return(_) | StmtKind::TailCall(_) => {
                self.is_live = false
            }
        }
        let is_simple = matches!(statement.kind, StmtKind::Expr(_) | StmtKind::Declare(..));
        self.previous =
            self.previous.filter(|last| !is_simple && last.start >= statement.span.start).or(Some(statement.span));
    }

    fn leave(&mut self, is_break: bool) {
        match self.targets.iter_mut().rfind(|target| is_break || target.switch.is_none()) {
            Some(target) if is_break => target.is_left |= self.is_live,
            Some(target) => target.is_continued |= self.is_live,
            None => {}
        }
        self.is_live = false;
    }

    fn within(&mut self, switch: Option<Entry>, body: StmtId) -> Target {
        self.targets.push(Target { switch, ..Target::default() });
        self.previous = None;
        self.statement(body);
        self.targets.pop().unwrap_or_default()
    }

    fn choice(&mut self, condition: ExprId, then: impl FnOnce(&mut Self), otherwise: impl FnOnce(&mut Self)) {
        let (was_live, holds) = (self.is_live, super::truth(self.cx, condition));
        self.is_live &= holds != Some(false);
        self.previous = None;
        then(self);
        let after_then = std::mem::replace(&mut self.is_live, was_live && holds != Some(true));
        otherwise(self);
        self.is_live |= after_then;
    }

    fn switch(&mut self, switch: &Switch) {
        let covers_enum = || unhandled(self.cx, switch.value, &switch.cases).is_some_and(|missing| missing.is_empty());
        let (entry, may_skip) = match fold::int(self.cx, switch.value) {
            _ if !self.is_live => (Entry::Only(None), false),
            Some(value) => {
                let case = switch.cases.iter().find(|case| (case.low..=case.high).contains(&value));
                let label = case.map(|case| case.label).or(switch.default);
                (Entry::Only(label), label.is_none())
            }
            None => (Entry::Any, switch.default.is_none() && !covers_enum()),
        };
        self.is_live = false;
        let target = self.within(Some(entry), switch.body);
        self.is_live |= target.is_left || may_skip;
    }

    /// Looks for what never returns, in the places where a statement or a macro would put it.
    fn expr(&mut self, id: ExprId) {
        let cx = self.cx;
        match cx.expr(id).kind {
            ExprKind::Call(callee, _) => {
                self.is_live &= match call::direct_callee(cx, callee) {
                    Some(function) => !cx.globals.table[function].attributes.no_return,
                    // A pointer's type does not record `noreturn`.
                    None => !cx.types.is_void(cx.ty(id)),
                };
            }
            ExprKind::Intrinsic(Intrinsic::Unreachable | Intrinsic::Trap, _) => self.is_live = false,
            ExprKind::Convert(inner) | ExprKind::Assign(_, inner) => self.expr(inner),
            ExprKind::Comma(first, second) => [first, second].into_iter().for_each(|part| self.expr(part)),
            ExprKind::Conditional(test, then, otherwise) => {
                self.choice(test, |walk| walk.expr(then), |walk| walk.expr(otherwise));
            }
            ExprKind::And(test, then) => self.choice(test, |walk| walk.expr(then), |_| {}),
            ExprKind::Or(test, otherwise) => self.choice(test, |_| {}, |walk| walk.expr(otherwise)),
            ExprKind::Statements(list, value) => {
                self.block(&cx.body.stmt_lists[list]);
                value.into_iter().for_each(|value| self.expr(value));
            }
            _ => {}
        }
    }
}

/// Whether a comment between the two says so. Where the text is in a macro, comments are gone, and it is assumed.
fn is_fall_explained(cx: &Context, statement: Span, label: Span) -> bool {
    let sources = &cx.unit.sources;
    let gap = Span { start: sources.outermost(statement).end, end: sources.outermost(label).start };
    sources.text(gap).is_none_or(|text| {
        let letters: Vec<u8> =
            text.iter().filter(|byte| byte.is_ascii_alphabetic()).map(u8::to_ascii_lowercase).collect();
        let says = |phrase: &&str| memchr::memmem::find(&letters, phrase.as_bytes()).is_some();
        ["fallthr", "fallsthr", "fallingthr", "nobreak"].iter().any(says)
    })
}
