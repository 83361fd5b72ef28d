//! Statements. Dead ones are walked only for the labels inside them.

use cranelift_codegen::ir::Block;

use super::jumps::{self, Destination};
use super::place::{self, Place};
use super::value::{Class, Value};
use super::{Lowering, abi, checked, computed_goto, condition, exceptions, expr, initializer, switch};
use crate::arena::List;
use crate::sema::program::{ExprId, LocalId, StmtId, StmtKind};

pub fn function_body(cx: &mut Lowering) {
    each(cx, cx.body.statements);
    if cx.code.is_live() || cx.jumps.guard.is_some() {
        cx.locate(cx.body.span.end.saturating_sub(1));
    }
    if cx.code.is_live() {
        abi::return_(cx, None);
    }
    jumps::leave_block(cx, None);
    abi::return_after_guards(cx);
    exceptions::resume_after_guards(cx);
}

fn each(cx: &mut Lowering, statements: List<StmtId>) {
    for &id in &cx.body.stmt_lists[statements] {
        statement(cx, id);
    }
}

fn statement(cx: &mut Lowering, id: StmtId) {
    let stmt = &cx.body.stmts[id];
    let temporaries = cx.frame.temporaries_in_use();
    cx.locate(stmt.span.start);
    match stmt.kind {
        StmtKind::Block(statements) => {
            let outer = cx.jumps.guard;
            each(cx, statements);
            jumps::leave_block(cx, outer);
        }
        StmtKind::If { .. } => {
            let done = cx.code.block();
            followed_by(cx, id, done);
            cx.code.enter(done);
        }
        StmtKind::Loop { condition, body, step } => test_first_loop(cx, condition, body, step),
        StmtKind::DoWhile { body, condition } => test_last_loop(cx, body, condition),
        StmtKind::Switch(id) => switch::lower(cx, &cx.body.switches[id]),
        StmtKind::Label(label) => cx.jumps.place_label(&mut cx.code, label),
        StmtKind::Guard(guard) => jumps::enter_guard(cx, guard),
        StmtKind::Goto(_) | StmtKind::Break | StmtKind::Continue => {
            let to = cx.jumps.destination(&mut cx.code, cx.body, stmt.kind).expect("a jump has somewhere to go");
            jumps::jump(cx, to);
            cx.jumps.pass(stmt.kind);
        }
        _ if !cx.code.is_live() => {}
        StmtKind::Expr(value) => expr::effect(cx, value),
        StmtKind::Declare(local, Some(init)) => initializer::initialize(cx, local, init),
        StmtKind::Declare(local, None) => forget_value(cx, local),
        StmtKind::ComputedGoto(target) => computed_goto::lower(cx, target),
        StmtKind::TailCall(call) => abi::tail_call(cx, call),
        StmtKind::Return(value) => abi::return_(cx, value),
    }
    cx.frame.release_temporaries(temporaries);
}

/// Without a definition here, a variable that is set on only some paths would be carried around
/// every enclosing loop.
fn forget_value(cx: &mut Lowering, local: LocalId) {
    checked::unset::declare(cx, local);
    if cx.frame.is_variable(local) && !cx.code.in_entry_block() {
        let place = Place::local(cx, local);
        let zero = cx.code.constant(place.class.scalar().clif(), 0);
        place.store(cx, Value::Scalar(zero));
    }
}

/// Lowers a statement and goes on to `next`. Nested `if`s all end there, without blocks between.
pub fn followed_by(cx: &mut Lowering, id: StmtId, next: Block) {
    let stmt = &cx.body.stmts[id];
    match stmt.kind {
        StmtKind::If { condition, then, otherwise } => {
            cx.locate(stmt.span.start);
            if_else(cx, condition, [Some(then), otherwise], next);
        }
        StmtKind::Block(statements) if let [leading @ .., last] = &cx.body.stmt_lists[statements] => {
            let outer = cx.jumps.guard;
            leading.iter().for_each(|&id| statement(cx, id));
            if cx.jumps.guard == outer && !matches!(cx.body.stmts[*last].kind, StmtKind::Guard(_)) {
                return followed_by(cx, *last, next);
            }
            statement(cx, *last);
            jumps::leave_block(cx, outer);
        }
        _ => statement(cx, id),
    }
    cx.code.jump(next);
}

/// Where control goes if the statement does nothing on the way, and the jump that it amounts to.
fn shortcut(cx: &mut Lowering, id: StmtId, next: Block) -> Option<(Block, StmtKind)> {
    let mut kind = cx.body.stmts[id].kind;
    if let StmtKind::Block(statements) = kind {
        match cx.body.stmt_lists[statements] {
            [] => return Some((next, kind)),
            [only] => kind = cx.body.stmts[only].kind,
            _ => return None,
        }
    }
    let to = cx.jumps.destination(&mut cx.code, cx.body, kind)?;
    // With line information, the jump keeps an instruction of its own for a debugger to stop at.
    (to.guard == cx.jumps.guard && !cx.options.source_locations).then_some((to.block, kind))
}

fn if_else(cx: &mut Lowering, test: ExprId, arms: [Option<StmtId>; 2], next: Block) {
    let shortcuts = arms.map(|arm| arm.and_then(|arm| shortcut(cx, arm, next)));
    let blocks = [0, 1].map(|index| match (arms[index], shortcuts[index]) {
        (None, _) => next,
        (_, Some((block, _))) => block,
        _ => cx.code.block(),
    });
    let (expected, was_cold) = (condition::expectation(cx, test), cx.code.cold);
    let temporaries = cx.frame.temporaries_in_use();
    condition::branch(cx, test, blocks[0], blocks[1]);
    cx.frame.release_temporaries(temporaries);
    shortcuts.into_iter().flatten().for_each(|(_, jump)| cx.jumps.pass(jump));
    for index in 0..2 {
        if let (Some(arm), None) = (arms[index], shortcuts[index]) {
            cx.code.cold = was_cold || expected == Some(index == 1);
            cx.code.enter(blocks[index]);
            followed_by(cx, arm, next);
        }
    }
    cx.code.cold = was_cold;
}

/// Lowers the body of a loop, and enters the block that `continue` goes to.
fn loop_body(cx: &mut Lowering, body: StmtId, exit: Block) {
    let (next, guard) = (cx.code.block(), cx.jumps.guard);
    let outer_break = cx.jumps.break_to.replace(Destination { block: exit, guard });
    let outer_continue = cx.jumps.continue_to.replace(Destination { block: next, guard });
    followed_by(cx, body, next);
    (cx.jumps.break_to, cx.jumps.continue_to) = (outer_break, outer_continue);
    cx.code.enter(next);
}

/// Enters the block that a loop comes back to, unless neither it nor a label inside can be reached.
fn enter_loop(cx: &mut Lowering, top: Block, body: StmtId) -> bool {
    let reachable = cx.code.is_live() || cx.code.is_target(top) || contains_label(cx, body);
    if reachable {
        cx.code.enter_unsealed(top);
    }
    reachable
}

fn test_first_loop(cx: &mut Lowering, test: Option<ExprId>, body: StmtId, step: Option<ExprId>) {
    let test = test.filter(|&test| condition::constant(cx, test) != Some(true));
    // Testing once on entry and then at the bottom saves a jump on every round.
    let rotated = test.filter(|&test| cx.options.rotates_loops && condition::is_duplicable(cx, test));
    let (top, exit) = (cx.code.block(), cx.code.block());
    if let Some(test) = rotated {
        condition::branch(cx, test, top, exit);
    }
    if enter_loop(cx, top, body) {
        if let (Some(test), None) = (test, rotated) {
            let start = cx.code.block();
            cx.locate(cx.expr(test).span.start);
            condition::branch(cx, test, start, exit);
            cx.code.enter(start);
        }
        let counter = step.filter(|_| cx.options.rotates_loops).and_then(|step| super::subscript::counter(cx, step));
        let outer = std::mem::replace(&mut cx.counter, counter);
        loop_body(cx, body, exit);
        cx.counter = outer;
        if let Some(step) = step {
            cx.locate(cx.expr(step).span.start);
            expr::effect(cx, step);
        }
        match rotated {
            Some(test) => test_again(cx, test, top, exit),
            None => cx.code.jump(top),
        }
        cx.code.seal(top);
    }
    cx.code.enter(exit);
}

fn test_again(cx: &mut Lowering, test: ExprId, top: Block, exit: Block) {
    cx.locate(cx.expr(test).span.start);
    condition::branch(cx, test, top, exit);
}

fn test_last_loop(cx: &mut Lowering, body: StmtId, test: ExprId) {
    let (top, exit) = (cx.code.block(), cx.code.block());
    if condition::constant(cx, test) == Some(false) {
        loop_body(cx, body, exit);
    } else if enter_loop(cx, top, body) {
        loop_body(cx, body, exit);
        test_again(cx, test, top, exit);
        cx.code.seal(top);
    }
    cx.code.enter(exit);
}

/// The labels of a statement expression do not count, since nothing outside it can jump to them.
fn contains_label(cx: &Lowering, id: StmtId) -> bool {
    match cx.body.stmts[id].kind {
        StmtKind::Label(_) => true,
        StmtKind::Block(statements) => cx.body.stmt_lists[statements].iter().any(|&id| contains_label(cx, id)),
        StmtKind::If { then, otherwise, .. } => {
            contains_label(cx, then) || otherwise.is_some_and(|id| contains_label(cx, id))
        }
        StmtKind::Loop { body, .. } | StmtKind::DoWhile { body, .. } => contains_label(cx, body),
        StmtKind::Switch(id) => contains_label(cx, cx.body.switches[id].body),
        _ => false,
    }
}

/// A statement expression.
pub fn block_with_value(cx: &mut Lowering, statements: List<StmtId>, result: Option<ExprId>, class: Class) -> Value {
    let outer = cx.jumps.guard;
    each(cx, statements);
    let value = match result {
        // The value may be one of the block's locals, whose memory the next block can take.
        Some(result) if class != Class::Void => {
            let value = expr::value(cx, result);
            place::snapshot(cx, value, class)
        }
        _ => {
            result.into_iter().for_each(|result| expr::effect(cx, result));
            Value::Void
        }
    };
    jumps::leave_block(cx, outer);
    value
}
