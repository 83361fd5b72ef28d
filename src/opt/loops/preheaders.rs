//! Gives every loop a preheader: a single way in, which is a jump, and so a place for what moves out of the loop.

use cranelift_codegen::ir::{Function, Opcode};

use crate::ir::cfg::{Cfg, Values};
use crate::ir::instruction::{append_jump, block_call};
use crate::opt::analysis::loops::{Loops, entries};

/// Keeps `cfg` and `loops` up to date.
pub fn add(func: &mut Function, cfg: &mut Cfg, loops: &mut Loops) {
    let mut changed = false;
    for header in loops.all.values().map(|body| body.header) {
        let edges: Vec<_> = entries(cfg, header).collect();
        match edges[..] {
            [only] if func.dfg.insts[only.branch].opcode() == Opcode::Jump => continue,
            [only] => _ = only.split(func),
            _ => {
                let preheader = func.dfg.make_block();
                func.layout.insert_block(preheader, header);
                let types: Vec<_> = func.dfg.block_param_types(header).collect();
                let parameters: Values = types.iter().map(|&ty| func.dfg.append_block_param(preheader, ty)).collect();
                let destination = block_call(func, header, &parameters);
                append_jump(func, preheader, destination);
                edges.iter().for_each(|edge| edge.set_target(func, preheader));
            }
        }
        changed = true;
    }
    if changed {
        cfg.compute(func);
        loops.compute(cfg);
    }
}
