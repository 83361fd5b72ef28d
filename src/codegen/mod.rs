//! One function, from CLIF to machine code: `tune` when optimising, `legalize` at every level, Cranelift, then `finish`.

mod compiled;
mod cranelift;
pub mod finish;
pub mod inline_asm;
mod legalize;
mod pipeline;
mod selection;
mod tune;

pub use compiled::{CodeRelocation, CompiledFunction, FramePlace, LineRange, Referent};
pub use cranelift::isa;
pub use pipeline::{legalize, tune_and_legalize};

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, Function};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::isa::unwind::UnwindInfo;
use cranelift_codegen::print_errors::pretty_verifier_error;
use cranelift_codegen::{CodegenError, Context, FinalizedRelocTarget, verify_function};

use crate::compilation::Compilation;
use crate::ir::{LoweredFunction, Name, VariableLocation};
use crate::sema::program::{LocalId, Program};
use crate::target::Cpu;

#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub cpu: &'a Cpu,
    /// Notes where each block starts, for the labels of a listing.
    pub records_blocks: bool,
    /// Runs Cranelift's verifier first.
    pub verify: bool,
}

pub enum Fault {
    Cranelift(CodegenError),
    /// The verifier's report, or the message of a panic.
    Invalid(String),
}

/// The verifier goes over a block's parameters again for each of its instructions.
fn is_cheap_to_verify(func: &Function) -> bool {
    func.layout.blocks().all(|block| func.dfg.num_block_params(block) <= 1024)
}

/// One for each thread, so that Cranelift's tables are allocated once.
pub struct CodeGenerator<'a> {
    program: &'a Program,
    unit: &'a Compilation,
    options: Options<'a>,
    isa: &'a dyn TargetIsa,
    context: Context,
}

impl<'a> CodeGenerator<'a> {
    pub fn new(program: &'a Program, unit: &'a Compilation, options: Options<'a>, isa: &'a dyn TargetIsa) -> Self {
        Self { program, unit, options, isa, context: Context::new() }
    }

    /// Expects a function that has been legalised.
    pub fn compile(&mut self, function: &mut LoweredFunction) -> Result<CompiledFunction, Fault> {
        let target = &self.unit.target;
        let own_isa = self.program.globals[function.id].attributes.cpu.map(|attribute| {
            self.options.cpu.adjusted(target, &self.unit.names.text(attribute)).isa(target, self.isa.flags().clone())
        });
        let isa = own_isa.as_deref().unwrap_or(self.isa);
        let clif = &mut function.clif;
        if self.options.verify && is_cheap_to_verify(clif) {
            verify_function(clif, isa).map_err(|errors| Fault::Invalid(pretty_verifier_error(clif, None, errors)))?;
        }
        self.context.clear();
        std::mem::swap(&mut self.context.func, clif);
        let outcome = self.context.compile(isa, &mut ControlPlane::default()).map(drop).map_err(|error| error.inner);
        std::mem::swap(&mut self.context.func, clif);
        outcome.map_err(Fault::Cranelift)?;

        let code = self.context.compiled_code().expect("it has just been compiled");
        let relocations = code.buffer.relocs().iter().map(|relocation| {
            let referent = match &relocation.target {
                FinalizedRelocTarget::ExternalName(ExternalName::User(name)) => {
                    Referent::Name(Name::decode(&clif.params.user_named_funcs()[*name]))
                }
                FinalizedRelocTarget::ExternalName(ExternalName::LibCall(call)) => Referent::Library(*call),
                other => unreachable!("lowering names nothing like {other:?}"),
            };
            CodeRelocation { offset: relocation.offset, kind: relocation.kind, referent, addend: relocation.addend }
        });
        let mut bytes = code.code_buffer().to_vec();
        finish::run(target, &mut bytes, code.buffer.traps());
        let located = code.buffer.get_srclocs_sorted().iter();
        let line_ranges = located
            .filter_map(|range| Some(LineRange { start: range.start, origin: function.origins.get(range.loc)? }));
        let frame_place = |&(local, place): &(LocalId, VariableLocation)| {
            let layout = code.buffer.frame_layout()?;
            let slot_offset = |slot| i64::from(layout.stackslots[slot].offset) - i64::from(layout.frame_to_fp_offset);
            Some((local, FramePlace { offset: place.slot.map_or(0, slot_offset) + place.offset, route: place.route }))
        };
        Ok(CompiledFunction {
            line_ranges: line_ranges.collect(),
            inlined_calls: std::mem::take(&mut function.origins.calls),
            block_starts: code.bb_starts.clone(),
            locals: function.locals.iter().filter_map(frame_place).collect(),
            bytes,
            align: code.buffer.alignment.into(),
            relocations: relocations.collect(),
            unwind: match code.create_unwind_info(isa).map_err(Fault::Cranelift)? {
                Some(UnwindInfo::SystemV(info)) => Some(info),
                _ => None,
            },
        })
    }
}
