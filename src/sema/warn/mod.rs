//! Warnings about code that is valid but probably not what was meant.
//!
//! Nothing here changes the program. Most checks are called as the construct is typed; those that
//! follow the flow of control walk a function's body once it is complete. When in doubt, a check
//! says nothing: a false warning costs more than a missed one.

pub mod arrays;
pub mod conditions;
pub mod conversions;
pub mod deprecated;
pub mod format;
pub mod layout;
pub mod names;
mod range;
mod reach;
pub mod statements;
mod uninitialized;

use rustc_hash::FxHashSet;

use super::constant::fold;
use super::context::{Context, Evaluation};
use super::expr::literal;
use super::program::{ExprId, ExprKind, LabelId, LocalId};
use crate::diagnostics::Code;
use crate::source::Span;

/// What the warnings need to remember of the function being checked.
#[derive(Default)]
pub struct Notes {
    /// After an error, parts of the body are missing.
    pub has_mistakes: bool,
    /// Inside a branch that a constant condition skips.
    pub is_dead: bool,
    /// The last statement was `[[fallthrough]];`.
    announces_fallthrough: bool,
    /// The labels that such a statement precedes.
    fallen_into: FxHashSet<LabelId>,
    /// `__builtin_constant_p` has said no, where gcc might say yes after inlining.
    pub denies_constancy: bool,
    pub array_parameters: Vec<LocalId>,
}

/// Whether `code` is asked for, and the code being checked can run.
pub fn wanted(cx: &Context, code: Code) -> bool {
    cx.evaluation != Evaluation::Never && !cx.frame.notes.is_dead && cx.unit.diagnostics.is_enabled(code)
}

/// A macro is written for many uses, so what is odd in one of them is rarely a mistake.
fn is_from_macro(cx: &Context, span: Span) -> bool {
    cx.unit.sources.is_from_macro(span)
}

/// Like [`fold::truth`], and sees through `assert(!"reason")`.
fn truth(cx: &Context, condition: ExprId) -> Option<bool> {
    match cx.expr(condition).kind {
        ExprKind::Not(operand) if literal::contents(cx, operand).is_some() => Some(false),
        _ => fold::truth(cx, condition),
    }
}

/// The checks that need the whole of the body.
pub fn function(cx: &mut Context) {
    if !cx.frame.notes.has_mistakes && !cx.unit.sources.is_system(cx.body.span) {
        reach::check(cx);
        uninitialized::check(cx);
    }
}
