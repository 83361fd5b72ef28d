//! Improves a function after its registers have been allocated. Nothing here is needed for correctness.
//!
//! No instruction changes its place in the list, so offsets keep their order for the line table and the unwind rules.

mod branches;
mod combine;
mod copies;
mod effects;
mod encoding;
mod idioms;
mod integer;
mod liveness;
mod nodes;
mod redundancy;
mod tails;
mod writing;

use self::nodes::Nodes;
use super::list::List;
use crate::codegen::finish::{Boundary, Request};

/// How many instructions away from one another two may be, and still be combined.
const WINDOW: usize = 8;

/// Expects every other edit to have been made. `frame_size` is from the frame pointer to the stack pointer, if fixed.
pub fn run(list: &mut List, boundary: &Boundary, request: Request, frame_size: Option<u32>) {
    let Some(mut nodes) = Nodes::read(list, boundary, request.has_pinned_register) else { return };
    idioms::run(&mut nodes, list, boundary);
    branches::remove_unreached(&mut nodes);
    redundancy::run(&mut nodes);
    liveness::compute(&mut nodes);
    combine::run(&mut nodes);
    branches::hoist_moves(&mut nodes);
    branches::simplify(&mut nodes);
    if request.merges_tails {
        tails::merge(&mut nodes, list, request.for_size);
        branches::simplify(&mut nodes);
    }
    writing::run(&nodes, list, frame_size);
}
