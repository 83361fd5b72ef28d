//! A typed program in, an object file out. This drives `lower`, `opt`, `codegen` and `object`.
//!
//! The pool's threads lower, optimise and compile the functions that might be needed, largest first. One thread then
//! follows the relocations of the finished code to find what really is, and writes that in source order, so the bytes
//! do not depend on the number of threads.

mod functions;
mod options;

pub use options::{Format, Options};

use std::fmt;

use cranelift_codegen::ir::Function;
use cranelift_codegen::isa::OwnedTargetIsa;

use crate::codegen::{self, CodeGenerator, inline_asm};
use crate::compilation::Compilation;
use crate::ir::{LoweredFunction, Name, text};
use crate::jobs::Pool;
use crate::object::assembler::Assembler;
use crate::object::{self, elf, listing};
use crate::opt::{Findings, FrameReaders, Inspection, Inspector};
use crate::sema::program::{GlobalId, Program, Reachability};
use crate::source::Span;
use crate::target::asm;

#[derive(Debug)]
pub enum Error {
    /// The system's assembler could not be run, or refused the unit's `asm` text. Holds the reason.
    Assembler(String),
    /// The operands of a statement do not suit its constraints, even after inlining.
    Asm(Span, asm::Error),
    /// An intrinsic is misused in code that is to be emitted.
    Refused(Span, String),
    /// The program is valid, but beyond what code generation can do.
    Limit {
        function: String,
        reason: String,
    },
    Internal {
        function: Option<String>,
        message: String,
    },
}

impl From<object::Error> for Error {
    fn from(error: object::Error) -> Self {
        match error {
            object::Error::Assembler(reason) => Self::Assembler(reason),
            object::Error::Internal(message) => Self::Internal { function: None, message },
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Assembler(reason) => write!(out, "cannot assemble the inline assembly: {reason}"),
            Self::Asm(_, asm::Error::Invalid(message)) | Self::Refused(_, message) => out.write_str(message),
            Self::Asm(_, asm::Error::Unsupported(what)) => write!(out, "ccomp does not support {what}"),
            Self::Limit { function, reason } => write!(out, "cannot compile '{function}': {reason}"),
            Self::Internal { function: Some(name), message } => {
                write!(out, "internal compiler error in '{name}': {message}")
            }
            Self::Internal { function: None, message } => write!(out, "internal compiler error: {message}"),
        }
    }
}

pub struct Output {
    pub bytes: Vec<u8>,
    /// Each caller and callee where the code still calls a function that has a `warning` or `error` attribute.
    pub marked_calls: Vec<(GlobalId, GlobalId)>,
}

/// Its methods need a stack of [`crate::jobs::STACK_BYTES`].
pub struct Backend<'a> {
    program: &'a Program,
    unit: &'a Compilation,
    options: &'a Options,
    pool: &'a Pool,
    inspector: Inspector<'a>,
    frame_readers: FrameReaders,
    codegen: codegen::Options,
    isa: OwnedTargetIsa,
}

impl<'a> Backend<'a> {
    pub fn new(
        program: &'a Program,
        unit: &'a Compilation,
        options: &'a Options,
        pool: &'a Pool,
        inspection: &'a Inspection,
    ) -> Self {
        let records_blocks = options.format == Format::Assembly;
        let codegen = codegen::Options {
            cpu: unit.target.cpu,
            sibling_calls: options.sibling_calls && options.object.checks.is_none(),
            merges_tails: options.merges_tails && options.object.checks.is_none(),
            for_size: options.for_size,
            level: options.level,
            hardening: options.object.hardening,
            records_blocks,
            verify: inspection.verify,
        };
        let (inspector, frame_readers) = (Inspector::new(inspection, program, &unit.names), FrameReaders::new(program));
        Self {
            program,
            unit,
            options,
            pool,
            inspector,
            frame_readers,
            codegen,
            isa: codegen::isa(&unit.target, codegen),
        }
    }

    /// What the inspection saw, whether or not the work succeeded.
    pub fn findings(&self) -> Findings {
        self.inspector.findings()
    }

    /// The relocatable ELF object, in the chosen format.
    pub fn object(&self) -> Result<Output, Error> {
        let (program, unit) = (self.program, self.unit);
        let reachability = self.reachability();
        let mut functions = self.each_function(&reachability, |generator, function| generator.compile(function))?;
        let mut marked_calls = Vec::new();
        let needed = reachability.walk(|id, referents| {
            for relocation in functions[id].iter().flat_map(|function| &function.relocations) {
                let Some(named) = relocation.name().and_then(Name::global) else { continue };
                referents.push(named);
                if program.globals[named].attributes.call_warning.is_some() && relocation.is_call() {
                    marked_calls.push((id, named));
                }
            }
        });
        marked_calls.sort_unstable();
        marked_calls.dedup();
        let mut in_order = Vec::from_iter(needed.iter());
        in_order.sort_by_key(|&id| program.globals[id].rank);

        let text = [&program.file_scope_asm, inline_asm::stubs(program, unit, &reachability).as_bytes()].concat();
        let (options, needed, in_order) = (&self.options.object, &needed, &in_order[..]);
        // A listing passes inline assembly on as it was written.
        let assembly = if self.options.format == Format::Object {
            let assembler = Assembler { target: &unit.target, arguments: &self.options.assembler_arguments };
            let input = object::inline_asm::Input { program, unit, options, needed, in_order, text: &text };
            object::inline_asm::assemble(&input, &mut functions, &assembler)?
        } else {
            None
        };
        let contents = elf::Contents { program, needed, in_order, functions: &functions, assembly: assembly.as_ref() };
        let object = elf::write(&contents, unit, options, &self.isa)?;
        let bytes = match self.options.format {
            Format::Object => object,
            Format::Assembly => self.listing(&object, &functions, &text)?,
        };
        Ok(Output { bytes, marked_calls })
    }

    /// It also keeps whatever assembly text may refer to.
    fn reachability(&self) -> Reachability<'a> {
        let mut reachability = Reachability::new(self.program);
        let templates = self.program.asms.values().map(|asm| asm.statement.template.as_bytes());
        for name in templates.chain([&self.program.file_scope_asm[..]]).flat_map(object::inline_asm::mentioned_names) {
            reachability.keep_named(self.unit.names.get(name));
        }
        reachability
    }

    /// The text at file scope comes first, since it may define macros for the statements.
    fn listing(&self, object: &[u8], functions: &object::Functions, assembly: &[u8]) -> Result<Vec<u8>, Error> {
        let by_name = functions.iter().filter_map(|(id, function)| {
            Some((text::describe(Name::Global(id), self.program, &self.unit.names), function.as_ref()?))
        });
        let listing = listing::print(object, &self.unit.target, &by_name.collect())?;
        Ok(if assembly.is_empty() { listing } else { [b"\t.text\n", assembly, &listing].concat() })
    }

    /// The CLIF of every function that the object would hold, as Cranelift would get it.
    pub fn clif_text(&self) -> Result<String, Error> {
        Ok(self.show_functions(|_, clif| clif.display().to_string())?.join("\n"))
    }

    /// What `show` makes of each of those functions, in source order.
    pub fn show_functions(&self, show: impl Fn(GlobalId, &Function) -> String + Sync) -> Result<Vec<String>, Error> {
        let print = |_: &mut CodeGenerator, function: &mut LoweredFunction| {
            text::make_readable(&mut function.clif, self.program, &self.unit.names);
            Ok(show(function.id, &function.clif))
        };
        let texts = self.each_function(&self.reachability(), print)?;
        Ok(texts.values().flatten().cloned().collect())
    }
}
