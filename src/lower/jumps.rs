//! Where jumps go, and the guards that they run on the way.

use cranelift_codegen::ir::Block;
use cranelift_entity::SecondaryMap;

use super::builder::Builder;
use super::{Lowering, checked, expr, place};
use crate::sema::program::{Body, GuardAction, GuardId, LabelId, StmtKind};

#[derive(Clone, Copy)]
pub struct Destination {
    pub block: Block,
    /// The innermost guard in force there.
    pub guard: Option<GuardId>,
}

#[derive(Clone, Copy, Default)]
struct LabelState {
    block: Option<Block>,
    /// Jumps to it that have not been passed yet. With none left, its block can be sealed on entry.
    awaited: u32,
    /// It stands directly after another `case` label, and has that one's block.
    merged: bool,
    placed: bool,
}

pub struct Jumps {
    labels: SecondaryMap<LabelId, LabelState>,
    pub guard: Option<GuardId>,
    pub break_to: Option<Destination>,
    pub continue_to: Option<Destination>,
}

impl Jumps {
    pub fn new(body: &Body) -> Self {
        let mut labels: SecondaryMap<LabelId, LabelState> = SecondaryMap::new();
        if !body.labels.is_empty() {
            let gotos = body.stmts.values().filter_map(|stmt| match stmt.kind {
                StmtKind::Goto(label) => Some(label),
                _ => None,
            });
            gotos.chain(body.addressed_labels.iter().copied()).for_each(|label| labels[label].awaited += 1);
        }
        Self { labels, guard: None, break_to: None, continue_to: None }
    }

    pub fn block_of(&mut self, code: &mut Builder, label: LabelId) -> Block {
        *self.labels[label].block.get_or_insert_with(|| code.block())
    }

    /// `None` if the label was in code that nothing reaches.
    pub fn placed_block(&self, label: LabelId) -> Option<Block> {
        self.labels[label].block.filter(|_| self.labels[label].placed)
    }

    pub fn merge_label(&mut self, code: &mut Builder, label: LabelId, into: LabelId) {
        self.labels[label] = LabelState { block: Some(self.block_of(code, into)), merged: true, ..Default::default() };
    }

    pub fn place_label(&mut self, code: &mut Builder, label: LabelId) {
        let block = self.block_of(code, label);
        let state = &mut self.labels[label];
        state.placed = true;
        match state {
            LabelState { merged: true, .. } => {}
            LabelState { awaited: 0, .. } => code.enter(block),
            _ => code.enter_unsealed(block),
        }
    }

    /// Where a `goto`, `break` or `continue` leads. `None` for other statements.
    pub fn destination(&mut self, code: &mut Builder, body: &Body, kind: StmtKind) -> Option<Destination> {
        match kind {
            StmtKind::Goto(label) => {
                Some(Destination { block: self.block_of(code, label), guard: body.labels[label].guard })
            }
            StmtKind::Break => self.break_to,
            StmtKind::Continue => self.continue_to,
            _ => None,
        }
    }

    /// Records that the jump has been written, or was dead.
    pub fn pass(&mut self, kind: StmtKind) {
        if let StmtKind::Goto(label) = kind {
            self.labels[label].awaited -= 1;
        }
    }
}

pub fn enter_guard(cx: &mut Lowering, id: GuardId) {
    if let GuardAction::VariableArray(array) = cx.body.guards[id].action
        && cx.code.is_live()
    {
        let local = &cx.body.locals[array];
        let size = place::size_at_run_time(cx, local.ty);
        let size = checked::unset::room_for(cx, array, size);
        cx.frame.allocate_array(&mut cx.code, array, size, local.align);
        checked::unset::declare(cx, array);
    }
    cx.jumps.guard = Some(id);
}

/// Runs the exit action of each guard in force that is not in force at `target`.
pub fn run_guards(cx: &mut Lowering, mut target: Option<GuardId>) {
    let guards = &cx.body.guards;
    let mut current = cx.jumps.guard;
    // A parent's id is below its child's, so the larger of the two is never the common ancestor.
    while let Some(guard) = current.filter(|_| current != target && cx.code.is_live()) {
        if let Some(inner) = target.filter(|&inner| inner > guard) {
            target = guards[inner].parent;
            continue;
        }
        match guards[guard].action {
            GuardAction::VariableArray(array) => cx.frame.release_array(&mut cx.code, array),
            GuardAction::Cleanup(call) => expr::effect(cx, call),
        }
        current = guards[guard].parent;
    }
}

/// Falls off the end of a block, before which `outer` was in force.
pub fn leave_block(cx: &mut Lowering, outer: Option<GuardId>) {
    run_guards(cx, outer);
    while let Some(id) = cx.jumps.guard.filter(|&id| Some(id) != outer) {
        if let GuardAction::VariableArray(array) = cx.body.guards[id].action {
            cx.frame.forget_array(array);
        }
        cx.jumps.guard = cx.body.guards[id].parent;
    }
}
