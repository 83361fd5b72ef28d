//! Reads of a local that no store can have come before.
//!
//! The body is walked once, in the order in which it runs. A read with no store earlier in that order
//! is a suspect. A later store clears it if a loop or a `goto` could lead from there back to the read.

use cranelift_entity::SecondaryMap;

use crate::diagnostics::{Diagnostic, codes};
use crate::sema::constant::fold;
use crate::sema::context::{Context, Register};
use crate::sema::node;
use crate::sema::program::{Child, ExprId, ExprKind, LocalId, StmtId, StmtKind};
use crate::source::Span;

pub fn check(cx: &mut Context) {
    let is_wanted = cx.unit.diagnostics.is_enabled(codes::UNINITIALIZED) && !cx.body.calls_returns_twice;
    let is_named = |register: &Option<Register>| matches!(register, Some(Register::Named(_)));
    if !is_wanted && !cx.frame.registers.values().any(is_named) {
        return;
    }
    let mut walk = Walk {
        cx,
        locals: SecondaryMap::new(),
        loops: Vec::new(),
        clock: 0,
        last_branch: 0,
        last_label: 0,
        is_dead: false,
    };
    cx.body.stmt_lists[cx.body.statements].iter().for_each(|&id| walk.statement(id));
    let locals = walk.locals;
    for (id, state) in locals.iter() {
        let local = cx.body.locals[id];
        let (Some(Suspect { span, .. }), Some(name)) = (state.suspect, local.name) else { continue };
        if is_named(&cx.frame.registers[id]) {
            // Under gcc this gives what the processor's register holds, and garbage collectors rely on that.
            cx.unsupported(span, "reading a machine register through a variable that was given no value");
        } else if is_wanted {
            let message = format!("'{}' is read before it is given a value", cx.name(name));
            let diagnostic = Diagnostic::new(codes::UNINITIALIZED, span, message);
            cx.report(diagnostic.label(local.span, "declared here without one"));
        }
    }
}

/// A count of the declarations, loops, branches and labels so far.
type Time = u32;

#[derive(Clone, Copy, Default)]
struct State {
    /// `None` once it has, or may have, a value.
    unset_since: Option<Time>,
    suspect: Option<Suspect>,
}

#[derive(Clone, Copy)]
struct Suspect {
    span: Span,
    cleared_by: Store,
}

/// Which later stores could come before a read.
#[derive(Clone, Copy)]
enum Store {
    None,
    InLoop(Time),
    Any,
}

struct Walk<'c, 'a> {
    cx: &'c Context<'a>,
    locals: SecondaryMap<LocalId, State>,
    /// When each open loop began.
    loops: Vec<Time>,
    clock: Time,
    last_branch: Time,
    last_label: Time,
    /// Inside a branch that a constant condition skips.
    is_dead: bool,
}

impl Walk<'_, '_> {
    fn tick(&mut self) -> Time {
        self.clock += 1;
        self.clock
    }

    fn child(&mut self, child: Child) {
        match child {
            Child::Expr(id) => self.expr(id),
            Child::Stmt(id) => self.statement(id),
        }
    }

    fn branches(&mut self, condition: ExprId, then: Option<Child>, otherwise: Option<Child>) {
        self.expr(condition);
        let holds = fold::truth(self.cx, condition);
        self.last_branch = self.tick();
        for (arm, is_taken) in [(then, holds != Some(false)), (otherwise, holds != Some(true))] {
            // A skipped arm that has a label in it can still store.
            if let Some(arm) = arm {
                let outer = self.is_dead;
                self.is_dead |= !is_taken;
                self.child(arm);
                self.is_dead = outer;
            }
        }
    }

    fn statement(&mut self, id: StmtId) {
        let body = &self.cx.body;
        match body.stmts[id].kind {
            StmtKind::Declare(local, None) if !body.locals[local].ty.is_volatile() => {
                self.locals[local].unset_since = Some(self.tick());
            }
            StmtKind::If { condition, then, otherwise } => {
                self.branches(condition, Some(Child::Stmt(then)), otherwise.map(Child::Stmt));
            }
            StmtKind::Loop { .. } | StmtKind::DoWhile { .. } => {
                // To an outer loop, this one is a branch.
                self.last_branch = self.tick();
                self.loops.push(self.clock);
                body.each_part(Child::Stmt(id), |part| self.child(part));
                self.loops.pop();
            }
            StmtKind::Label(label) if body.labels[label].name.is_some() => self.last_label = self.tick(),
            StmtKind::Label(_) => self.last_branch = self.tick(),
            _ => body.each_part(Child::Stmt(id), |part| self.child(part)),
        }
    }

    /// The local that `place` is, or is a member of.
    fn root(&self, place: ExprId) -> Option<LocalId> {
        let ExprKind::Local(local) = self.cx.expr(node::whole(self.cx, place)).kind else { return None };
        Some(local)
    }

    fn expr(&mut self, id: ExprId) {
        let cx = self.cx;
        match cx.expr(id).kind {
            // `(void)x` only says that `x` is unused on purpose.
            ExprKind::Convert(inner)
                if cx.types.is_void(cx.ty(id))
                    && matches!(cx.expr(inner).kind, ExprKind::Load(place) if self.root(place).is_some()) => {}
            ExprKind::Load(place) if let Some(local) = self.root(place) => self.read(local, place),
            // What is computed from no value is no value, so this is not a store.
            ExprKind::Update { place, operand, .. } if let Some(local) = self.root(place) => {
                self.expr(operand);
                self.read(local, place);
            }
            ExprKind::Assign(place, value) if let Some(local) = self.root(place) => {
                self.expr(value);
                self.store(local);
            }
            ExprKind::AddressOf(place) if let Some(local) = self.root(place) => self.store(local),
            ExprKind::Conditional(test, then, otherwise) => {
                self.branches(test, Some(Child::Expr(then)), Some(Child::Expr(otherwise)));
            }
            ExprKind::And(test, then) => self.branches(test, Some(Child::Expr(then)), None),
            ExprKind::Or(test, otherwise) => self.branches(test, None, Some(Child::Expr(otherwise))),
            _ => cx.body.each_part(Child::Expr(id), |part| self.child(part)),
        }
    }

    fn read(&mut self, local: LocalId, place: ExprId) {
        let State { unset_since: Some(declared), suspect: None } = self.locals[local] else { return };
        // Copying a structure that is only partly set, or has nothing to set, is harmless.
        if self.is_dead || !self.cx.types.is_scalar(self.cx.ty(place)) {
            return;
        }
        let cleared_by = match self.loops.get(self.loops.partition_point(|&start| start < declared)) {
            _ if self.last_label > declared => Store::Any,
            // With no branch since the loop began, the read happens in its first round.
            Some(&start) if self.last_branch > start => Store::InLoop(start),
            _ => Store::None,
        };
        self.locals[local].suspect = Some(Suspect { span: self.cx.span(place), cleared_by });
    }

    fn store(&mut self, local: LocalId) {
        let state = &mut self.locals[local];
        state.unset_since = None;
        state.suspect.take_if(|suspect| match suspect.cleared_by {
            Store::None => false,
            Store::InLoop(start) => self.loops.binary_search(&start).is_ok(),
            Store::Any => true,
        });
    }
}
