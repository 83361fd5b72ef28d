//! The text that a unit needs assembled: its `asm` at file scope, and a function for each `asm` statement.

use rustc_hash::FxHashSet;

use crate::compilation::Compilation;
use crate::sema::program::{Asm, Definition, GlobalId, Program};

/// Only the statements in `functions` count, so that unused code in a header needs no assembler.
pub fn text(program: &Program, unit: &Compilation, functions: &[GlobalId]) -> Vec<u8> {
    let bodies = functions.iter().filter_map(|&id| match &program.globals[id].definition {
        Definition::Function(body) => Some(body),
        _ => None,
    });
    let mut statements: Vec<&Asm> = Vec::new();
    for body in bodies.filter(|body| !body.asms.is_empty()) {
        // A statement in an operand that is not evaluated, such as that of `typeof`, leaves no reference.
        let referenced: FxHashSet<GlobalId> = body.references.iter().copied().collect();
        statements.extend(body.asms.values().filter(|asm| referenced.contains(&asm.stub)));
    }
    statements.sort_by_key(|asm| asm.number);
    let is_blank = program.file_scope_asm.trim_ascii().is_empty();
    let mut text = if is_blank { Vec::new() } else { program.file_scope_asm.clone() };
    text.extend(statements.into_iter().flat_map(|asm| stub(program, unit, asm).into_bytes()));
    text
}

fn stub(program: &Program, unit: &Compilation, asm: &Asm) -> String {
    let name = unit.names.text(program.globals[asm.stub].link_name.expect("a stub has a name"));
    let Ok(lines) = unit.target.asm_instructions(asm.number as usize, &asm.statement) else {
        unreachable!("the statement was checked against this target")
    };
    let body = lines.join("\n\t");
    format!(
        "\t.pushsection .text\n\t.p2align 4\n\t.type {name}, @function\n{name}:\n\t{body}\n\tret\n\
         \t.size {name}, .-{name}\n\t.popsection\n"
    )
}
