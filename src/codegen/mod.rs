//! One function, from CLIF to machine code: `tune` when optimising, `legalize` and `carriers` at every level,
//! Cranelift, then `finish`.

mod carriers;
mod compiled;
mod cranelift;
pub mod finish;
pub mod inline_asm;
mod legalize;
mod pipeline;
mod request;
mod selection;
mod tune;

pub use compiled::{CodeRelocation, CompiledFunction, Filling, FramePlace, Hole, LandingPad, LineRange, Referent};
pub use cranelift::isa;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, Function};
use cranelift_codegen::isa::TargetIsa;
use cranelift_codegen::print_errors::pretty_verifier_error;
use cranelift_codegen::{CodegenError, Context, FinalizedRelocTarget, verify_function};

use self::carriers::Carriers;
use self::legalize::inline_asm::Site;
use crate::compilation::Compilation;
use crate::ir::{LoweredFunction, Name, VariableLocation};
use crate::opt::OptLevel;
use crate::opt::analysis::globals::Globals;
use crate::sema::program::{AsmId, LocalId, Program, RefusalId};
use crate::semantics::Hardening;
use crate::target::{Cpu, asm};

#[derive(Clone, Copy)]
pub struct Options {
    pub cpu: Cpu,
    pub level: OptLevel,
    pub hardening: Hardening,
    pub sibling_calls: bool,
    /// Off where each call must keep its own return address.
    pub merges_tails: bool,
    /// `-Os`.
    pub for_size: bool,
    /// Notes where each block starts, for the labels of a listing.
    pub records_blocks: bool,
    /// Runs Cranelift's verifier first.
    pub verify: bool,
}

pub enum Fault {
    Cranelift(CodegenError),
    /// The function is valid, but cannot be compiled for this reason.
    Limit(&'static str),
    /// Even after inlining, the statement's operands cannot be given what their constraints ask.
    Asm(AsmId, asm::Error),
    Refused(RefusalId),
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
    options: Options,
    isa: &'a dyn TargetIsa,
    context: Context,
    /// Of the function that was legalised last.
    asm_sites: Vec<Site>,
    late_passes: LatePasses<'a>,
}

/// Those that run on machine code, as chosen for the function that was legalised last.
#[derive(Default)]
struct LatePasses<'a> {
    /// With what they must know of the program.
    peepholes: Option<Globals<'a>>,
    merges_tails: bool,
}

impl<'a> CodeGenerator<'a> {
    pub fn new(program: &'a Program, unit: &'a Compilation, options: Options, isa: &'a dyn TargetIsa) -> Self {
        Self {
            program,
            unit,
            options,
            isa,
            context: Context::new(),
            asm_sites: Vec::new(),
            late_passes: LatePasses::default(),
        }
    }

    /// Expects a function that has been legalised.
    pub fn compile(&mut self, function: &mut LoweredFunction) -> Result<CompiledFunction, Fault> {
        let target = &self.unit.target;
        let carriers = match function.computes_on_vectors && target.machine().has_intrinsics {
            true => carriers::run(&mut function.clif, target.vectors(function.cpu))?,
            false => Carriers::default(),
        };
        let request = request::of(function, &self.asm_sites, &carriers, self.program, target, self.options);
        let cpu = if carriers.avoids_avx { function.cpu.adjusted(target, "no-avx") } else { function.cpu };
        let own_isa = (cpu != self.options.cpu
            || request.has_pinned_register
            || request.rewrites && !cranelift::finds_blocks(self.options))
        .then(|| cranelift::isa_for(target, Options { cpu, ..self.options }, request));
        let isa = own_isa.as_deref().unwrap_or(self.isa);
        let clif = &mut function.clif;
        if self.program.semantics.exceptions {
            legalize::landing_pads::run(clif);
        }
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
        let boundary = self.late_passes.peepholes.map(|globals| finish::Boundary::of(clif, globals));
        let request = finish::Request { merges_tails: self.late_passes.merges_tails, ..request };
        let input = finish::Input { compiled: code, request, carriers: &carriers, boundary };
        let finished = finish::run(target, &input, relocations.collect()).map_err(Fault::Invalid)?;
        let line_ranges = code.buffer.get_srclocs_sorted().iter().filter_map(|range| {
            Some(LineRange {
                start: finished.moved(range.start),
                origin: function.origins.get(carriers.original(range.loc))?,
            })
        });
        let layout = code.buffer.frame_layout().expect("every function has a frame");
        let frame_place = |&(local, place): &(LocalId, VariableLocation)| {
            let slot_offset = |slot| i64::from(layout.stackslots[slot].offset) - i64::from(finished.frame_size);
            (local, FramePlace { offset: place.slot.map_or(0, slot_offset) + place.offset, route: place.route })
        };
        Ok(CompiledFunction {
            asm: inline_asm::of_sites(self.program, self.unit, function.id, &self.asm_sites, &finished, layout)?,
            line_ranges: line_ranges.collect(),
            locals: function.locals.iter().map(frame_place).collect(),
            inlined_calls: std::mem::take(&mut function.origins.calls),
            bytes: finished.bytes,
            align: finished.align.into(),
            relocations: finished.relocations,
            unwind: finished.unwind,
            tables: finished.tables,
            block_starts: finished.block_starts,
            holes: finished.holes,
            landing_pads: finished.landing_pads,
        })
    }
}
