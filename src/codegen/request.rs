//! Decides what finishing must do for a function, before Cranelift sees it.

use cranelift_codegen::ir::Function;
use cranelift_codegen::ir::condcodes::FloatCC;

use super::Options;
use super::carriers::Carriers;
use super::finish::Request;
use super::legalize::aligned_slots;
use super::legalize::inline_asm::Site;
use crate::ir::{LoweredFunction, StandIn};
use crate::opt::OptLevel;
use crate::sema::program::{Definition, Global, Program};
use crate::sema::types::CallingConvention;
use crate::target::Target;

pub fn of(
    function: &LoweredFunction,
    sites: &[Site],
    carriers: &Carriers,
    program: &Program,
    target: &Target,
    options: Options,
) -> Request {
    let mut request = Request { grows_stack: function.grows_stack, ..Request::default() };
    if !target.machine().is_rewritten {
        return request;
    }
    let global = &program.globals[function.id];
    request.optimizes = options.level > OptLevel::O0;
    request.for_size = options.for_size || global.attributes.cold;
    request.aligns_loops = options.level >= OptLevel::O2 && !request.for_size && sites.is_empty();
    request.is_naked = global.attributes.naked;
    request.has_asm = !sites.is_empty();
    request.borrowed_registers = sites.iter().fold(0, |mask, site| mask | site.plan.borrowed_mask());
    request.realigns_stack = realigns_stack(global, options);
    request.has_pinned_register = request.realigns_stack && (request.grows_stack || request.has_asm);
    let slot_align = || function.clif.sized_stack_slots.values().map(aligned_slots::alignment).max().unwrap_or(1);
    request.slot_align = can_align_frame(function, target, options).then(slot_align);
    request.marks_branch_targets = options.hardening.marks_branch_targets;
    request.calls_returns_twice = matches!(&global.definition, Definition::Function(body) if body.calls_returns_twice);
    request.has_musttail = function.stand_ins().any(|stand_in| stand_in == StandIn::TailCall);
    request.is_microsoft = is_microsoft(global, program);
    request.needs_rewriting = request.is_naked
        || !carriers.is_empty()
        || aligned_slots::is_needed(&function.clif)
        || request.is_microsoft
        || request.realigns_stack
        || request.marks_branch_targets
        || function.stand_ins().any(|stand_in| !matches!(stand_in, StandIn::SiblingCall { .. }))
        || compares_order_of_floats(&function.clif);
    request.rewrites = request.needs_rewriting || request.optimizes;
    request
}

/// `alloca` and `asm` text address the frame from the frame pointer, as a debugger does at `-O0`.
pub fn can_align_frame(function: &LoweredFunction, target: &Target, options: Options) -> bool {
    target.machine().is_rewritten
        && options.level > OptLevel::O0
        && !function.grows_stack
        && !function.stand_ins().any(|stand_in| matches!(stand_in, StandIn::Asm(_)))
}

pub fn is_microsoft(function: &Global, program: &Program) -> bool {
    program.types.signature(function.ty).is_some_and(|signature| signature.convention == CallingConvention::Microsoft)
}

pub fn realigns_stack(function: &Global, options: Options) -> bool {
    (options.hardening.realigns_stack || function.attributes.realigns_stack) && !function.attributes.naked
}

fn compares_order_of_floats(func: &Function) -> bool {
    let mut conditions = (0..func.dfg.num_insts() as u32)
        .filter_map(|index| func.dfg.insts[cranelift_codegen::ir::Inst::from_u32(index)].fp_cond_code());
    conditions.any(|code| !matches!(code, FloatCC::Equal | FloatCC::NotEqual | FloatCC::Ordered | FloatCC::Unordered))
}
