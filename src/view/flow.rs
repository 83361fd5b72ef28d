//! The control-flow graph of each function, for Graphviz: a box of instructions for each block of its CLIF.

use std::collections::BTreeMap;

use cranelift_codegen::ir::{Block, Function, Inst, InstructionData};
use cranelift_codegen::write::write_block_header;

use super::Options;
use super::render::dot::{escaped, graph};
use crate::backend::{self, Backend};
use crate::compilation::Compilation;
use crate::sema::program::{GlobalId, Program};

/// An edge that more entries of a jump table share names only this many of them.
const MAX_ENTRIES_NAMED: usize = 6;

pub fn control_flow(
    program: &Program,
    unit: &Compilation,
    backend: &Backend,
    source: &str,
    options: Options,
) -> Result<String, backend::Error> {
    let draw = |id: GlobalId, clif: &Function| {
        let global = &program.globals[id];
        match global.name.filter(|_| options.shows(&unit.sources, global.span)) {
            Some(name) => cluster(&format!("f{}", id.as_u32()), &unit.names.text(name), clif),
            None => String::new(),
        }
    };
    Ok(graph(source, &backend.show_functions(draw)?.concat()))
}

/// `key` keeps the blocks of this function apart from those of others.
fn cluster(key: &str, name: &str, clif: &Function) -> String {
    let mut out = format!("  subgraph cluster_{key} {{\n    label=\"{}\";\n", escaped(name));
    for block in clif.layout.blocks() {
        let mut header = String::new();
        write_block_header(&mut header, clif, block, 4).expect("writing to memory succeeds");
        let instructions = clif.layout.block_insts(block).map(|inst| format!("  {}", instruction(clif, inst)));
        // Joined from short strings, since Graphviz limits the length of one.
        let lines = [header.trim().to_owned()].into_iter().chain(instructions);
        let label: Vec<_> = lines.map(|line| format!("\"{}\\l\"", escaped(&line))).collect();
        out += &format!("    {key}_{block} [label={}];\n", label.join("\n      + "));
        for (target, reason) in clif.layout.last_inst(block).into_iter().flat_map(|last| edges(clif, last)) {
            out += &format!("    {key}_{block} -> {key}_{target} [label=\" {reason}\"];\n");
        }
    }
    out + "  }\n"
}

/// Names what the text of a function declares at its top, which a graph does not have.
fn instruction(clif: &Function, inst: Inst) -> String {
    let text = match clif.dfg.insts[inst] {
        InstructionData::BranchTable { arg, .. } => return format!("br_table {arg}"),
        _ => clif.dfg.display_inst(inst).to_string(),
    };
    let text = text.split("  ;").next().unwrap_or_default();
    match clif.dfg.insts[inst] {
        InstructionData::Call { func_ref, .. } | InstructionData::FuncAddr { func_ref, .. } => {
            format!("{text}  ; {}", clif.dfg.ext_funcs[func_ref].name.display(None))
        }
        InstructionData::UnaryGlobalValue { global_value, .. } => {
            format!("{text}  ; {}", clif.global_values[global_value].symbol_name().display(None))
        }
        _ => text.to_owned(),
    }
}

/// Each block that `terminator` can go to, and when it does.
fn edges(clif: &Function, terminator: Inst) -> BTreeMap<Block, String> {
    let (dfg, data) = (&clif.dfg, &clif.dfg.insts[terminator]);
    let mut reasons = BTreeMap::<Block, Vec<String>>::new();
    for (index, call) in data.branch_destination(&dfg.jump_tables, &dfg.exception_tables).iter().enumerate() {
        reasons.entry(call.block(&dfg.value_lists)).or_default().push(match (data, index) {
            (InstructionData::Brif { .. }, 0) => "true".to_owned(),
            (InstructionData::Brif { .. }, _) => "false".to_owned(),
            (InstructionData::BranchTable { .. }, 0) => "default".to_owned(),
            (InstructionData::BranchTable { .. }, _) => (index - 1).to_string(),
            _ => String::new(),
        });
    }
    let listed = |mut reasons: Vec<String>| {
        if reasons.len() > MAX_ENTRIES_NAMED {
            reasons.splice(MAX_ENTRIES_NAMED.., ["...".to_owned()]);
        }
        reasons.join(", ")
    };
    reasons.into_iter().map(|(block, reasons)| (block, listed(reasons))).collect()
}
