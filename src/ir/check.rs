//! Checks that a function is in SSA form, and that its [`Cfg`] is current.
//!
//! Unlike Cranelift's verifier this takes linear time, so development builds can afford it after every pass. It leaves
//! the types of operands to the verifier.

use cranelift_codegen::ir::{Block, Function, Inst, Value, ValueDef};

use super::cfg::{Cfg, Edge};
use super::instruction::for_each_operand;

/// Whether an operand may be an alias of another value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operands {
    Resolved,
    MayBeAliases,
}

/// Describes the first fault.
pub fn check(func: &Function, cfg: &Cfg, operands: Operands) -> Result<(), String> {
    let mut edges = 0;
    for block in func.layout.blocks() {
        if !cfg.contains(block) {
            return Err(format!("the control-flow graph lacks {block}"));
        }
        let last = func.layout.last_inst(block).ok_or_else(|| format!("{block} is empty"))?;
        for inst in func.layout.block_insts(block) {
            let mut fault = (func.dfg.insts[inst].opcode().is_terminator() != (inst == last))
                .then(|| "a block ends in its only terminator".to_owned());
            for_each_operand(func, inst, |value| {
                if let Err(reason) = check_use(func, cfg, operands, value, block, inst) {
                    fault = Some(format!("{value} {reason}"));
                }
            });
            if let Some(fault) = fault {
                return Err(format!("in {block}, at '{}': {fault}", func.dfg.insts[inst].opcode()));
            }
        }
        edges += Edge::leaving(func, block).count();
    }
    let known: usize = cfg.order().iter().map(|&block| cfg.predecessors(block).len()).sum();
    if known != edges {
        return Err(format!("the control-flow graph has {known} edges, and the function {edges}"));
    }
    cfg.order().iter().try_for_each(|&block| check_edges_into(func, cfg, block))
}

fn check_use(
    func: &Function,
    cfg: &Cfg,
    operands: Operands,
    value: Value,
    block: Block,
    user: Inst,
) -> Result<(), &'static str> {
    if operands == Operands::Resolved && func.dfg.value_is_alias(value) {
        return Err("is an alias");
    }
    let value = func.dfg.resolve_aliases(value);
    let (home, definition) = match func.dfg.value_def(value) {
        ValueDef::Result(inst, _) => (func.layout.inst_block(inst), Some(inst)),
        ValueDef::Param(home, _) => (Some(home), None),
        ValueDef::Union(..) => (None, None),
    };
    let home = home.filter(|&home| cfg.contains(home) && func.dfg.value_is_attached(value)).ok_or("is not defined")?;
    let comes_first = match definition {
        Some(definition) if home == block => func.layout.pp_cmp(definition, user).is_lt(),
        _ => cfg.dominates(home, block),
    };
    if comes_first { Ok(()) } else { Err("is used where its definition does not dominate") }
}

fn check_edges_into(func: &Function, cfg: &Cfg, block: Block) -> Result<(), String> {
    for &edge in cfg.predecessors(block) {
        let exists = func.layout.last_inst(edge.from) == Some(edge.branch)
            && (edge.slot as usize) < super::cfg::destinations(func, edge.branch).len()
            && edge.target(func) == block;
        if !exists {
            return Err(format!("the control-flow graph has a stale edge from {} to {block}", edge.from));
        }
        let passed = edge.arguments(func).into_iter().map(|value| func.dfg.value_type(value));
        if !passed.eq(func.dfg.block_param_types(block)) {
            return Err(format!("the arguments from {} do not match the parameters of {block}", edge.from));
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use cranelift_codegen::ir::Block;

    use super::*;

    /// The fault in a function whose last block returns `result`, once `edit` has changed it behind the graph's back.
    fn fault(result: &str, edit: fn(&mut Function)) -> Option<String> {
        let text = format!(
            "function %f(i32) -> i32 {{
            block0(v0: i32):
                brif v0, block1, block2(v0)
            block1:
                v1 = ineg v0
                jump block2(v1)
            block2(v2: i32):
                return {result}
            }}"
        );
        let mut func = cranelift_reader::parse_functions(&text).unwrap().remove(0);
        let mut cfg = Cfg::default();
        cfg.compute(&mut func);
        edit(&mut func);
        check(&func, &cfg, Operands::Resolved).err()
    }

    fn last_edge(func: &Function) -> Edge {
        Edge::leaving(func, Block::from_u32(1)).next().unwrap()
    }

    #[test]
    fn each_kind_of_fault_is_found() {
        assert_eq!(fault("v2", |_| {}), None);
        let remove_definition = |func: &mut Function| func.layout.remove_inst(Inst::from_u32(1));
        for (found, expected) in [
            (fault("v1", |_| {}), "does not dominate"),
            (fault("v2", remove_definition), "v1 is not defined"),
            (fault("v2", |func| last_edge(func).redirect(func, Block::from_u32(2), &[])), "do not match"),
            (fault("v2", |func| last_edge(func).redirect(func, Block::from_u32(1), &[])), "stale edge"),
        ] {
            assert!(found.as_ref().is_some_and(|found| found.contains(expected)), "{found:?} lacks {expected}");
        }
    }
}
