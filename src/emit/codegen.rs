//! One CLIF function in, its machine code out.

use std::ops::Range;

use cranelift_codegen::binemit::Reloc;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::{ExternalName, Function, LibCall, TrapCode};
use cranelift_codegen::isa::unwind::{UnwindInfo, systemv};
use cranelift_codegen::isa::{OwnedTargetIsa, TargetIsa};
use cranelift_codegen::print_errors::pretty_verifier_error;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{Context, FinalizedRelocTarget, verify_function};
use cranelift_entity::PrimaryMap;

use super::pipeline::Fault;
use super::{Format, Options};
use crate::compilation::Compilation;
use crate::lower::{InlinedCall, InlinedCallId, LoweredFunction, Name, Origin, PREFETCH, Route, Whereabouts};
use crate::opt;
use crate::sema::program::{LocalId, Program};
use crate::target::{Cpu, Target};

pub fn isa(target: &Target, options: &Options) -> OwnedTargetIsa {
    let mut flags = settings::builder();
    for (name, value) in [
        // Our own passes do the work of Cranelift's optimiser, which is also unsound across `setjmp`.
        ("opt_level", "none"),
        // Even at -O0: the single-pass allocator saves little, and its code is slower than that of gcc -O0.
        ("regalloc_algorithm", "backtracking"),
        // It would run several times for each function.
        ("enable_verifier", "false"),
        ("machine_code_cfg_info", if options.format == Format::Assembly { "true" } else { "false" }),
        ("is_pic", "true"),
        ("tls_model", "elf_gd"),
        ("preserve_frame_pointers", "true"),
        ("enable_probestack", "true"),
        ("probestack_strategy", "inline"),
        ("log2_min_function_alignment", "4"),
    ] {
        flags.set(name, value).expect("Cranelift has this setting");
    }
    options.cpu.isa(target, settings::Flags::new(flags))
}

#[derive(Clone, Copy)]
pub enum Referent {
    Name(Name),
    /// A function that Cranelift calls of its own accord.
    Library(LibCall),
}

#[derive(Clone, Copy)]
pub struct CodeRelocation {
    pub offset: u32,
    pub kind: Reloc,
    pub referent: Referent,
    pub addend: i64,
}

impl CodeRelocation {
    pub fn is_call(&self) -> bool {
        matches!(self.kind, Reloc::X86CallPCRel4 | Reloc::X86CallPLTRel4 | Reloc::Arm64Call)
    }
}

#[derive(Clone)]
pub struct CompiledFunction {
    pub bytes: Vec<u8>,
    pub align: u64,
    pub relocations: Vec<CodeRelocation>,
    pub unwind: Option<systemv::UnwindInfo>,
    /// In order. Empty without `-g`.
    pub stretches: Vec<Stretch>,
    /// Empty unless a debugger can find them.
    pub locals: Vec<(LocalId, FramePlace)>,
    pub inlined_calls: PrimaryMap<InlinedCallId, InlinedCall>,
    /// Empty unless the format is assembly.
    pub block_starts: Vec<u32>,
}

impl CompiledFunction {
    /// The offsets of each stretch. What lies between two, such as a spill, goes with the first.
    pub fn extents(&self) -> impl Iterator<Item = (Origin, Range<u32>)> {
        let ends = self.stretches.iter().skip(1).map(|next| next.start).chain([self.bytes.len() as u32]);
        let extents = self.stretches.iter().zip(ends).map(|(stretch, end)| (stretch.origin, stretch.start..end));
        extents.filter(|(_, offsets)| !offsets.is_empty())
    }
}

/// The code from `start` on comes from this place in the source.
#[derive(Clone, Copy)]
pub struct Stretch {
    pub start: u32,
    pub origin: Origin,
}

#[derive(Clone, Copy)]
pub struct FramePlace {
    /// From the frame pointer.
    pub offset: i64,
    pub route: Route,
}

/// The verifier goes over a block's parameters again for each of its instructions.
fn is_cheap_to_verify(func: &Function) -> bool {
    func.layout.blocks().all(|block| func.dfg.num_block_params(block) <= 1024)
}

/// One for each thread, so that Cranelift's tables are allocated once.
pub struct CodeGenerator<'a> {
    program: &'a Program,
    unit: &'a Compilation,
    cpu: &'a Cpu,
    verifies: bool,
    isa: &'a dyn TargetIsa,
    context: Context,
}

impl<'a> CodeGenerator<'a> {
    pub fn new(program: &'a Program, unit: &'a Compilation, options: &'a Options, isa: &'a dyn TargetIsa) -> Self {
        Self { program, unit, cpu: &options.cpu, verifies: options.verify, isa, context: Context::new() }
    }

    pub fn compile(&mut self, function: &mut LoweredFunction) -> Result<CompiledFunction, Fault> {
        let target = &self.unit.target;
        let own_isa = self.program.globals[function.id].attributes.cpu.map(|attribute| {
            self.cpu.adjusted(target, &self.unit.names.text(attribute)).isa(target, self.isa.flags().clone())
        });
        let isa = own_isa.as_deref().unwrap_or(self.isa);
        let clif = &mut function.clif;
        opt::narrow_wide_joins(clif);
        if self.verifies && is_cheap_to_verify(clif) {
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
        for site in code.buffer.traps().iter().filter(|site| site.code == PREFETCH) {
            (target.stubs().load_to_prefetch)(&mut bytes[site.offset as usize..]);
        }
        for trap in code.buffer.traps().iter().filter(|trap| trap.code == TrapCode::INTEGER_DIVISION_BY_ZERO) {
            (target.stubs().mend_division_trap)(&mut bytes[trap.offset as usize..]);
        }
        let located = code.buffer.get_srclocs_sorted().iter();
        let stretches =
            located.filter_map(|range| Some(Stretch { start: range.start, origin: function.origins.get(range.loc)? }));
        let frame_place = |&(local, place): &(LocalId, Whereabouts)| {
            let layout = code.buffer.frame_layout()?;
            let slot_offset = |slot| i64::from(layout.stackslots[slot].offset) - i64::from(layout.frame_to_fp_offset);
            Some((local, FramePlace { offset: place.slot.map_or(0, slot_offset) + place.offset, route: place.route }))
        };
        Ok(CompiledFunction {
            stretches: stretches.collect(),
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
