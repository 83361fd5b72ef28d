//! Where jumps go, and the guards that they run on the way.
//!
//! A guard's exit action is written once for each destination, at the end of its block, and all the jumps to that
//! destination pass through it. A copy for each jump would grow as the product of guards and jumps.

use cranelift_codegen::ir::Block;
use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::builder::Builder;
use super::{Lowering, checked, expr, place};
use crate::sema::program::{Body, Guard, GuardAction, GuardId, LabelId, StmtKind};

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
    /// The block that runs a guard's exit action on the way to a destination's block.
    exit_blocks: FxHashMap<(GuardId, Block), Block>,
    /// The destinations of the jumps that leave each guard, in order.
    exits: SecondaryMap<GuardId, Vec<Destination>>,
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
        let (exit_blocks, exits) = Default::default();
        Self { labels, exit_blocks, exits, guard: None, break_to: None, continue_to: None }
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

/// Jumps by way of the exit action of each guard in force that is not in force at the destination.
pub fn jump(cx: &mut Lowering, to: Destination) {
    if !cx.code.is_live() {
        return;
    }
    let mut at_destination = std::iter::successors(to.guard, |&guard| cx.body.guards[guard].parent);
    let Some(guard) = cx.jumps.guard.filter(|&guard| !at_destination.any(|other| other == guard)) else {
        return cx.code.jump(to.block);
    };
    let block = *cx.jumps.exit_blocks.entry((guard, to.block)).or_insert_with(|| {
        cx.jumps.exits[guard].push(to);
        cx.code.block()
    });
    cx.code.jump(block);
}

/// Falls off the end of a block, before which `outer` was in force.
pub fn leave_block(cx: &mut Lowering, outer: Option<GuardId>) {
    while let Some(id) = cx.jumps.guard.filter(|&id| Some(id) != outer) {
        let Guard { parent, action } = cx.body.guards[id];
        cx.jumps.guard = parent;
        run(cx, action);
        let after = cx.code.block();
        cx.code.jump(after);
        for to in std::mem::take(&mut cx.jumps.exits[id]) {
            let block = cx.jumps.exit_blocks.remove(&(id, to.block)).expect("each exit has a block");
            cx.code.enter(block);
            run(cx, action);
            jump(cx, to);
        }
        cx.code.enter(after);
        if let GuardAction::VariableArray(array) = action {
            cx.frame.forget_array(array);
        }
    }
}

fn run(cx: &mut Lowering, action: GuardAction) {
    match action {
        _ if !cx.code.is_live() => {}
        GuardAction::VariableArray(array) => cx.frame.release_array(&mut cx.code, array),
        GuardAction::Cleanup(call) => expr::effect(cx, call),
    }
}
