//! The checks of `--checked`.
//!
//! A check is a branch to a cold block, which hands the values involved to `runtime/checks` and does not come
//! back. Nothing else is passed: the call's [`Origin`](crate::ir::Origin) says what was checked, and the runtime finds
//! that, like the rest of the call stack, from the return address.

pub mod access;
pub mod arithmetic;
pub mod calls;
mod message;
pub mod unset;

pub use message::check_message;

use cranelift_codegen::ir::{self, InstBuilder, types};
use smallvec::SmallVec;

use super::Lowering;
use super::value::Scalar;
use crate::ir::Note;
use crate::ir::{Name, Routine, UNREACHABLE};
use crate::sema::program::{ExprId, LocalId};
use crate::sema::types::Type;

/// What the checks of one function share.
pub struct Checks {
    /// `None` where values cannot be kept across calls.
    shadow: Option<access::Shadow>,
    tracked: unset::TrackedLocals,
    has_result: bool,
    /// The callee of the call, about to be lowered, whose value is dropped.
    pub dropped_call: Option<ExprId>,
}

/// `ty` is that of the function, whose parameters have been received. `chosen` is from [`unset::choose`].
pub fn start(cx: &mut Lowering, ty: Type, chosen: &[LocalId]) {
    let shadow = (!cx.body.calls_returns_twice).then(|| access::Shadow::load(&mut cx.code));
    let has_result = cx.types.signature(ty).is_some_and(|signature| !cx.types.is_void(signature.result));
    cx.checks = Some(Checks { shadow, tracked: unset::track(cx, chosen), has_result, dropped_call: None });
}

type Words = SmallVec<[ir::Value; 4]>;

/// Calls the runtime on behalf of the expression `at`.
fn call(
    cx: &mut Lowering,
    at: ExprId,
    note: Note,
    routine: Routine,
    words: &[ir::Value],
    results: &[ir::Type],
) -> Words {
    let statement = cx.position;
    cx.locate_with(cx.expr(at).span.start, Some(note));
    let results = Words::from_slice(cx.code.call_plain(Name::Routine(routine), words, results));
    cx.locate(statement);
    results
}

/// Stops the program if `failed` is not zero. `words` gives what the message about `note` needs.
fn fail_if(cx: &mut Lowering, failed: ir::Value, at: ExprId, note: Note, words: impl FnOnce(&mut Lowering) -> Words) {
    let (report, go_on) = (cx.code.block(), cx.code.block());
    let was_live = cx.code.is_live();
    cx.code.branch(failed, report, go_on);
    let was_cold = std::mem::replace(&mut cx.code.cold, true);
    cx.code.enter(report);
    cx.code.cold = was_cold;
    if was_live && cx.code.is_live() {
        let routine = if matches!(note, Note::Access(_)) { Routine::AccessFailed } else { Routine::CheckFailed };
        let words = words(cx);
        call(cx, at, note, routine, &words, &[]);
        cx.code.trap(UNREACHABLE);
    }
    cx.code.enter(go_on);
}

/// Each integer as one word or, if it needs them, two.
fn words_of(cx: &mut Lowering, integers: &[(ir::Value, Scalar)]) -> Words {
    let mut words = Words::new();
    for &(value, scalar) in integers {
        match scalar.bytes() {
            16 => words.extend(<[_; 2]>::from(cx.code.ins().isplit(value))),
            _ => words.push(cx.code.resize(value, types::I64, scalar.is_signed())),
        }
    }
    words
}
