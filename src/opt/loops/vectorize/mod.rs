//! A loop of one block that walks up through arrays gets a second loop before it, which does a vector of each at once.
//!
//! ```text
//! for (; i < n; i++)   =>   if (is_safe) for (; i + 4 < n; i += 4) a[i..i+4] += b[i..i+4];
//!     a[i] += b[i];         for (; i < n; i++) a[i] += b[i];
//! ```
//!
//! Tests at run time decide whether that one is entered: there must be enough iterations, no index may wrap, and no access
//! may change places with another to the same bytes. It always leaves the last iteration to the original, which so also
//! computes whatever is used afterwards. Floating sums are never reordered, so results do not change.

mod body;
mod guard;
mod plan;
#[cfg(test)]
mod tests;

use cranelift_codegen::ir::{Block, Function};

use self::plan::Plan;
use crate::ir::cfg::Cfg;
use crate::opt::analysis::alias::Aliases;
use crate::opt::analysis::globals::Globals;
use crate::opt::analysis::induction::SimpleLoop;
use crate::opt::analysis::loops::Loops;
use crate::target::machine::Machine;

/// Expects preheaders. Says whether it changed anything, leaving `cfg` and `loops` out of date.
pub fn run(
    func: &mut Function,
    globals: Globals,
    machine: &'static Machine,
    vector_bytes: u32,
    cfg: &Cfg,
    loops: &Loops,
    is_hot: impl Fn(Block) -> bool,
) -> bool {
    let shapes =
        loops.all.values().filter(|body| is_hot(body.header)).filter_map(|body| SimpleLoop::new(func, cfg, body));
    let plans: Vec<Plan> = shapes.filter_map(|shape| Plan::new(func, shape, machine, vector_bytes)).collect();
    if plans.is_empty() {
        return false;
    }
    let mut aliases = Aliases::default();
    aliases.compute(func, globals, cfg, &Loops::default());
    let mut changed = false;
    for plan in plans {
        if let Some(hazards) = guard::hazards(func, globals, &aliases, &plan) {
            let entrance = guard::build(func, &plan, &hazards);
            body::build(func, &plan, &entrance);
            changed = true;
        }
    }
    changed
}
