//! Finds the registers and flags that are live after each node.

use std::ops::Range;

use super::effects::Registers;
use super::nodes::Nodes;

/// Each carries liveness round one more level of loops. Beyond this many, everything counts as live.
const MAX_ROUNDS: usize = 24;

struct Block {
    nodes: Range<usize>,
    /// What it reads before writing it.
    reads: Registers,
    kills: Registers,
}

pub fn compute(nodes: &mut Nodes) {
    let blocks = blocks(nodes);
    // This is indexed by the first node of a block, and the end of the function is one more.
    let mut live_in = vec![Registers::NONE; nodes.all.len() + 1];
    let live_out = |nodes: &Nodes, live_in: &[Registers], block: &Block| {
        let last = block.nodes.end - 1;
        let onward = if nodes.falls_through(last) { live_in[last + 1] } else { Registers::NONE };
        nodes.reserved | onward | nodes.all[last].target().map_or(Registers::NONE, |target| live_in[target])
    };
    let has_settled = (0..MAX_ROUNDS).any(|_| {
        let mut is_stable = true;
        for block in blocks.iter().rev() {
            let live = (live_out(nodes, &live_in, block) - block.kills) | block.reads;
            is_stable &= std::mem::replace(&mut live_in[block.nodes.start], live) == live;
        }
        is_stable
    });
    if !has_settled {
        live_in.fill(Registers::ALL);
    }
    for block in &blocks {
        let mut live = live_out(nodes, &live_in, block);
        for node in nodes.all[block.nodes.clone()].iter_mut().rev() {
            node.live_after = live;
            live = node.live_before() | nodes.reserved;
        }
    }
}

fn blocks(nodes: &Nodes) -> Vec<Block> {
    let mut blocks = Vec::<Block>::new();
    let mut has_ended = true;
    for (index, node) in nodes.all.iter().enumerate() {
        match blocks.last_mut() {
            Some(block) if !has_ended && node.references == 0 => {
                block.nodes.end += 1;
                block.reads |= node.effects.reads - block.kills;
                block.kills |= node.effects.kills;
            }
            _ => blocks.push(Block { nodes: index..index + 1, reads: node.effects.reads, kills: node.effects.kills }),
        }
        has_ended = node.ends_block();
    }
    blocks
}
