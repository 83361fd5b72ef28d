//! When a function is worth inlining into itself.
//!
//! ```text
//! f(t) { if (t) { f(t->left); g(t); } }   =>   f(t) { if (t) { if (u = t->left) { f(u->left); g(u); } g(t); } }
//! ```

use super::total_cost;
use crate::ir::LoweredFunction;
use crate::ir::instruction::instructions;
use crate::opt::analysis::globals::direct_callee;
use crate::sema::program::Inlining;

pub const MAX_LEVELS: u32 = 3;
/// The cost times the calls to itself, which is about what one more level adds.
const MAX_GROWTH: u32 = 64;

/// One with stack slots is not: each level would add its own to every frame.
pub fn is_worth_unfolding(function: &LoweredFunction) -> bool {
    let func = &function.clif;
    if !matches!(function.inlining, Inlining::Default | Inlining::Hint) || func.fixed_stack_size() != 0 {
        return false;
    }
    let calls = instructions(func).filter(|&inst| direct_callee(func, inst) == Some(function.id)).count() as u32;
    calls > 0 && calls.saturating_mul(total_cost(func)) <= MAX_GROWTH
}
