//! Typed program in, object file out.
//!
//! Workers lower, optimise and compile the functions that might be needed, largest first. One thread
//! then follows the relocations of the finished code to find what really is, and writes that in
//! source order, so the bytes do not depend on the number of threads.

mod assembler;
mod codegen;
mod dwarf;
mod elf;
mod listing;
mod options;
mod pipeline;
mod reachability;
mod relocatable;
mod text;
mod workers;

pub use options::{Debug, Format, OptLevel, Options, PicModel};

use std::fmt;

use cranelift_codegen::ir;

use crate::compilation::Compilation;
use crate::lower::{LoweredFunction, Name};
use crate::sema::program::{GlobalId, Program};
use codegen::{CodeGenerator, Referent};
use pipeline::Pipeline;
use reachability::Reachability;

/// The stack that the thread calling [`object`] or [`clif_text`] needs for the deepest trees.
pub const STACK_BYTES: usize = 512 << 20;

#[derive(Debug)]
pub enum Error {
    /// The system's assembler could not be run, or refused the unit's `asm` text. Holds the reason.
    Assembler(String),
    /// The program is valid, but beyond what code generation can do.
    Limit { function: String, reason: String },
    /// A fault in the compiler.
    Internal { function: Option<String>, message: String },
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Assembler(reason) => write!(out, "cannot assemble the inline assembly: {reason}"),
            Self::Limit { function, reason } => write!(out, "cannot compile '{function}': {reason}"),
            Self::Internal { function: Some(name), message } => write!(out, "internal error in '{name}': {message}"),
            Self::Internal { function: None, message } => write!(out, "internal error: {message}"),
        }
    }
}

pub struct Output {
    pub bytes: Vec<u8>,
    /// Each caller and callee where the code still calls a function that has a `warning` or `error` attribute.
    pub marked_calls: Vec<(GlobalId, GlobalId)>,
}

/// The relocatable ELF object for `program`, in the chosen format.
pub fn object(program: &Program, unit: &Compilation, options: &Options) -> Result<Output, Error> {
    let assembled = (!program.assembly.is_empty())
        .then(|| assembler::assemble(&program.assembly, &unit.target.tool("as"), &options.assembler_arguments))
        .transpose()?;
    let assembled = assembled.as_deref().map(elf::Assembled::parse).transpose()?;
    let mut reachability = Reachability::new(program);
    for name in assembled.iter().flat_map(elf::Assembled::undefined_names) {
        reachability.keep_named(unit.names.get(name));
    }

    let pipeline = Pipeline::new(program, unit, options);
    let new_generator = || CodeGenerator::new(program, unit, options, &*pipeline.isa);
    let mut functions = pipeline.run(&reachability.candidates(), new_generator, CodeGenerator::compile)?;
    let mut marked_calls = Vec::new();
    let needed = reachability.needed(|id, referents| {
        // The optimiser cannot see what only assembly, or another spelling of a link name, refers to.
        if functions[id].is_none() {
            functions[id] = pipeline.run_unoptimized(&[id], new_generator, CodeGenerator::compile)?[id].take();
        }
        for relocation in functions[id].iter().flat_map(|function| &function.relocations) {
            let Referent::Name(Name::Global(named) | Name::VariadicEntry(named)) = relocation.referent else {
                continue;
            };
            referents.push(named);
            if program.globals[named].attributes.call_warning.is_some() && relocation.is_call() {
                marked_calls.push((id, named));
            }
        }
        Ok(())
    })?;
    marked_calls.sort_unstable();
    marked_calls.dedup();
    let mut in_order = Vec::from_iter(needed.iter());
    in_order.sort_by_key(|&id| program.globals[id].rank);
    let contents = elf::Contents {
        program,
        needed: &needed,
        in_order: &in_order,
        functions: &functions,
        assembled: assembled.as_ref(),
    };
    if options.format == Format::Object {
        return Ok(Output { bytes: elf::write(&contents, unit, options, &pipeline.isa)?, marked_calls });
    }

    // Inline assembly is passed on as it was written.
    let object = elf::write(&elf::Contents { assembled: None, ..contents }, unit, options, &pipeline.isa)?;
    let block_starts = functions.iter().filter_map(|(id, function)| {
        Some((text::describe(Name::Global(id), program, &unit.names), &function.as_ref()?.block_starts[..]))
    });
    let mut listing = listing::print(&object, &unit.target, &block_starts.collect())?;
    if !program.assembly.is_empty() {
        listing.extend([b"\n\t.text\n", &program.assembly[..], b"\n"].concat());
    }
    Ok(Output { bytes: listing, marked_calls })
}

/// The CLIF of every function that the object would hold, after the passes of the chosen level.
pub fn clif_text(program: &Program, unit: &Compilation, options: &Options) -> Result<String, Error> {
    Ok(show_functions(program, unit, options, |_, clif| clif.display().to_string())?.join("\n"))
}

/// What `show` makes of each of those functions, in source order.
pub fn show_functions(
    program: &Program,
    unit: &Compilation,
    options: &Options,
    show: impl Fn(GlobalId, &ir::Function) -> String + Sync,
) -> Result<Vec<String>, Error> {
    let candidates = Reachability::new(program).candidates();
    let print = |_: &mut (), function: &mut LoweredFunction| {
        text::make_readable(&mut function.clif, program, &unit.names);
        Ok(show(function.id, &function.clif))
    };
    let texts = Pipeline::new(program, unit, options).run(&candidates, || (), print)?;
    Ok(texts.values().flatten().cloned().collect())
}
