//! The text of `asm` statements, for the assembler.

use cranelift_codegen::MachBufferFrameLayout;
use cranelift_entity::EntitySet;

use super::Fault;
use super::finish::Code;
use super::legalize::inline_asm::Site;
use crate::compilation::Compilation;
use crate::sema::program::{Asm, AsmId, Definition, GlobalId, Program, Reachability};
use crate::target::asm::FrameAddresses;

/// What takes the place of each site's call, in a function that has been finished.
pub(super) fn of_sites(
    program: &Program,
    unit: &Compilation,
    function: GlobalId,
    sites: &[Site],
    code: &Code,
    layout: &MachBufferFrameLayout,
) -> Result<Vec<String>, Fault> {
    let address = |(slot, offset): (_, i64)| {
        (i64::from(layout.stackslots[slot].offset) + offset) as i32 - code.base_offset as i32
    };
    let text = |(site, number): (&Site, u64)| {
        let frame = FrameAddresses {
            scratch: site.scratch.map_or(0, |slot| address((slot, 0))),
            operands: site.places.iter().map(|place| place.map_or(0, address)).collect(),
            in_use: code.registers_in_use,
        };
        // The value of `%=` must not depend on which thread got there first.
        let (asm, unique) = (&program.asms[site.asm], u64::from(function.as_u32()) * 1_000_000 + number);
        let [before, template, after] =
            site.plan.text(&asm.statement, unique, &frame).map_err(|error| Fault::Asm(site.asm, error))?;
        // The markers make the assembler's messages name the statement.
        let marker = unit.sources.locate(asm.span).map(|place| format!("# {} {:?} 1\n", place.line, place.file));
        let (start, end) = marker.map_or_else(Default::default, |marker| (marker, "# 0 \"\" 2\n"));
        Ok(format!("\t{before}\n{start}\t{template}\n{end}\t{after}\n"))
    };
    sites.iter().zip(0..).map(text).collect()
}

/// The functions that run the statements in code that may be needed, on a target where those are not in place.
pub fn stubs(program: &Program, unit: &Compilation, reachability: &Reachability) -> String {
    if program.asms.values().all(|asm| asm.stub.is_none()) {
        return String::new();
    }
    let mut referenced = EntitySet::new();
    for id in reachability.candidates() {
        if let Definition::Function(body) = &program.globals[id].definition {
            referenced.extend(body.references.iter().copied());
        }
    }
    let stub = |(id, asm): (AsmId, &Asm)| {
        let name = unit.names.text(program.globals[asm.stub.filter(|&stub| referenced.contains(stub))?].link_name?);
        let body = unit.target.asm_stub(id.as_u32().into(), &asm.statement)?.join("\n\t");
        Some(format!(
            "\t.pushsection .text\n\t.p2align 4\n\t.type {name}, @function\n{name}:\n\t.cfi_startproc\n\t{body}\n\tret\n\
             \t.cfi_endproc\n\t.size {name}, .-{name}\n\t.popsection\n"
        ))
    };
    program.asms.iter().filter_map(stub).collect()
}
