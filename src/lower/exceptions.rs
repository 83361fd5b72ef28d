//! `-fexceptions`: an exception that comes out of a call leaves by way of the guards in force, as a jump would.

use cranelift_codegen::ir::{self, Block, types};
use cranelift_frontend::Variable;

use super::Lowering;
use super::jumps::{self, Destination};
use crate::ir::{Name, Routine, UNREACHABLE};
use crate::sema::program::{GlobalId, GuardAction, Purity};

/// Where the exception is sent on, once all the guards have run.
#[derive(Clone, Copy)]
pub struct Resumption {
    block: Block,
    exception: Variable,
}

/// `callee` is `None` for a call through a pointer.
pub fn needs_landing_pad(cx: &Lowering, callee: Option<GlobalId>) -> bool {
    let cannot_throw = |id: GlobalId| {
        let attributes = &cx.program.globals[id].attributes;
        attributes.no_throw || attributes.returns_twice || attributes.purity == Purity::Constant
    };
    let mut guards = std::iter::successors(cx.jumps.guard, |&guard| cx.body.guards[guard].parent);
    cx.program.semantics.exceptions
        && !callee.is_some_and(cannot_throw)
        && guards.any(|guard| matches!(cx.body.guards[guard].action, GuardAction::Cleanup(_)))
}

/// Goes on only if `caught` is null.
pub fn leave_if_caught(cx: &mut Lowering, caught: ir::Value) {
    let code = &mut cx.code;
    let Resumption { block, exception } =
        *cx.resumption.get_or_insert_with(|| Resumption { block: code.block(), exception: code.variable(types::I64) });
    let (pad, next) = (code.block(), code.block());
    code.branch(caught, pad, next);
    code.enter(pad);
    code.mark_current_block_cold();
    code.write(exception, caught);
    jumps::jump(cx, Destination { block, guard: None });
    cx.code.enter(next);
}

/// To be called once all the guards of the function have ended.
pub fn resume_after_guards(cx: &mut Lowering) {
    let Some(Resumption { block, exception }) = cx.resumption.take() else { return };
    cx.code.enter(block);
    cx.code.mark_current_block_cold();
    let exception = cx.code.read(exception);
    cx.code.call_plain(Name::Routine(Routine::ResumeUnwinding), &[exception], &[]);
    cx.code.trap(UNREACHABLE);
}
