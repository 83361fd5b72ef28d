//! Shortens the ways between blocks, and removes what nothing reaches.
//!
//! ```text
//! je L; jmp M; L:                 =>   jne M
//! je L; mov rax, rcx; jmp M; L:        mov rax, rcx; jne M      if rax is dead at L
//! jmp L; ... L: jmp M                  jmp M
//! ```

use super::effects::Registers;
use super::nodes::{Nodes, Op};

/// How many jumps in a row are followed. They may form a cycle.
const MAX_HOPS: usize = 4;
/// How many instructions may run in vain to spare a jump.
const MAX_HOISTED: usize = 2;

pub fn simplify(nodes: &mut Nodes) {
    for index in 0..nodes.all.len() {
        match nodes.all[index].op {
            Op::Jump { condition, target } => {
                nodes.replace(index, Op::Jump { condition, target: destination(nodes, target) })
            }
            Op::TableEntry { target } => nodes.replace(index, Op::TableEntry { target: destination(nodes, target) }),
            _ => {}
        }
    }
    remove_unreached(nodes);
    for index in (0..nodes.all.len()).rev() {
        let Op::Jump { condition, target } = nodes.all[index].op else { continue };
        if leads_past(nodes, index, target) {
            nodes.replace(index, Op::Removed);
        } else if let Some(condition) = condition
            && let Some(next) = nodes.unlabelled_after(index)
            && let Op::Jump { condition: None, target: other } = nodes.all[next].op
            // A loop is more likely to go on than to end.
            && (leads_past(nodes, next, target) || (other as usize..target as usize).contains(&index))
        {
            nodes.replace(index, Op::Jump { condition: Some(condition ^ 1), target: other });
            let rest = if leads_past(nodes, next, target) { Op::Removed } else { Op::Jump { condition: None, target } };
            nodes.replace(next, rest);
        }
    }
}

/// Whether a jump to `target` goes to just after the node at `index`.
fn leads_past(nodes: &Nodes, index: usize, target: u32) -> bool {
    nodes.all.get(index + 1..target as usize).is_some_and(|between| between.iter().all(|node| node.op == Op::Removed))
}

fn destination(nodes: &Nodes, mut target: u32) -> u32 {
    for _ in 0..MAX_HOPS {
        let Some(first) = nodes.present_from(target as usize) else { break };
        match nodes.all[first].op {
            Op::Jump { condition: None, target: next } => target = next,
            _ => return first as u32,
        }
    }
    target
}

pub fn remove_unreached(nodes: &mut Nodes) {
    let mut is_reached = true;
    for index in 0..nodes.all.len() {
        is_reached |= nodes.all[index].references > 0;
        if is_reached {
            is_reached = nodes.falls_through(index);
        } else {
            nodes.replace(index, Op::Removed);
        }
    }
}

/// The register allocator puts the moves of an edge in a block of their own. Expects liveness, and leaves it wrong.
pub fn hoist_moves(nodes: &mut Nodes) {
    for index in 0..nodes.all.len() {
        let Op::Jump { condition: Some(condition), target } = nodes.all[index].op else { continue };
        let unwritable = nodes.all[target as usize].live_before() | Registers::FLAGS | nodes.reserved;
        let following = std::iter::successors(nodes.unlabelled_after(index), |&at| nodes.unlabelled_after(at));
        let is_harmless = |&at: &usize| {
            let node = &nodes.all[at];
            node.integer().is_some() && !node.effects.uses_memory && !node.effects.writes.meets(unwritable)
        };
        if let Some(end) = following.take(MAX_HOISTED + 1).find(|at| !is_harmless(at))
            && let Op::Jump { condition: None, target: other } = nodes.all[end].op
            && leads_past(nodes, end, target)
        {
            nodes.replace(index, Op::Removed);
            // An earlier block may be a later one's target, so what it needs must stay on record.
            nodes.all[index].live_after |= Registers::tested_by(condition);
            nodes.replace(end, Op::Jump { condition: Some(condition ^ 1), target: other });
        }
    }
}
