//! Every attribute that ccomp knows, and what it does about each.

use super::attribute::{
    Attributes, alignment, allocation, first_argument, format, misused, only_argument, priority, string, strings,
    visibility,
};
use super::section;
use crate::sema::constant;
use crate::sema::context::Context;
use crate::sema::program::{Inlining, Purity};
use crate::sema::scope::Entity;
use crate::sema::types::CallingConvention;
use crate::sema::warn::deprecated::{Deprecation, Severity};
use crate::semantics::{TLS_MODELS, is_static_tls_model};
use crate::syntax::tree::{self, Attribute, Word};
use crate::target::Target;

type Reader = fn(&mut Context, &mut Attributes, Attribute) -> Option<()>;

#[derive(Clone, Copy)]
pub enum Effect {
    Set(fn(&mut Attributes)),
    Read(Reader),
    /// Nothing needs doing.
    Hint,
    /// Draws a warning where gcc gives an error. `__has_attribute` denies this and all that follow.
    Weakened(Reader),
    /// Means nothing on ccomp's targets.
    Inapplicable,
    /// Promises something that is not done, and so draws a warning.
    Unimplemented,
    /// Changes meaning in a way that is not implemented.
    Refused,
}

pub fn effect(target: &Target, name: &str) -> Option<Effect> {
    use Effect::*;
    let is_rewritten = target.machine().is_rewritten;
    Some(match name.strip_prefix("__").and_then(|name| name.strip_suffix("__")).unwrap_or(name) {
        "packed" => Set(|all| all.packed = true),
        "may_alias" => Set(|all| all.may_alias = true),
        "transparent_union" => Set(|all| all.transparent_union = true),
        "weak" => Set(|all| all.weak = true),
        "common" => Set(|all| all.common = Some(true)),
        "nocommon" => Set(|all| all.common = Some(false)),
        "used" => Set(|all| all.used = true),
        "retain" => Set(|all| (all.used, all.retained) = (true, true)),
        "unused" | "maybe_unused" => Set(|all| all.may_be_unused = true),
        "warn_unused_result" | "nodiscard" => Set(|all| all.result_matters = true),
        "format" => Read(|cx, all, attribute| format(cx, attribute).map(|format| all.format = Some(format))),
        "noreturn" | "_Noreturn" => Set(|all| all.no_return = true),
        "nothrow" => Set(|all| all.no_throw = true),
        "alloc_size" => Read(|cx, all, attribute| allocation(cx, attribute).map(|size| all.allocation = Some(size))),
        "ms_abi" if is_rewritten => {
            Read(|cx, all, attribute| convention(cx, all, attribute, CallingConvention::Microsoft))
        }
        "sysv_abi" if is_rewritten => {
            Read(|cx, all, attribute| convention(cx, all, attribute, CallingConvention::Native))
        }
        "returns_twice" => Set(|all| all.returns_twice = true),
        "cold" => Set(|all| all.cold = true),
        "stack_protect" => Set(|all| all.stack_protected = Some(true)),
        "no_stack_protector" => Set(|all| all.stack_protected = Some(false)),
        "force_align_arg_pointer" if is_rewritten => Set(|all| all.realigns_stack = true),
        "naked" if is_rewritten => {
            Set(|all| (all.naked, all.inlining, all.stack_protected) = (true, Inlining::Never, Some(false)))
        }
        "tls_model" => Read(|cx, all, attribute| {
            let model = string(cx, attribute)?;
            all.static_tls = is_static_tls_model(&cx.name(model.symbol));
            all.static_tls.map(drop).or_else(|| misused(cx, attribute, TLS_MODELS))
        }),
        // It is read with the statement.
        "musttail" if is_rewritten => Hint,
        "gnu_inline" => Set(|all| all.gnu_inline = true),
        "always_inline" => Set(|all| all.inlining = all.inlining.max(Inlining::Always)),
        "noinline" | "noipa" => Set(|all| all.inlining = Inlining::Never),
        "pure" => Set(|all| all.purity = all.purity.max(Purity::ReadsOnly)),
        "const" => Set(|all| all.purity = Purity::Constant),
        "aligned" => Read(|cx, all, attribute| {
            let align = match first_argument(cx, attribute) {
                Some(argument) => alignment(cx, argument)?,
                None => cx.unit.target.largest_alignment(),
            };
            all.align = all.align.max(Some(align));
            Some(())
        }),
        "mode" => Read(|cx, all, attribute| {
            let argument = &cx.tree.exprs[only_argument(cx, attribute)?];
            let tree::ExprKind::Name(symbol) = argument.kind else { return misused(cx, attribute, "a mode's name") };
            all.mode = Some(Word { symbol, span: argument.span });
            Some(())
        }),
        "vector_size" => Read(|cx, all, attribute| {
            let argument = only_argument(cx, attribute)?;
            let size = constant::integer(cx, argument, "a vector's size")?;
            all.vector_size = Some((u64::try_from(size).unwrap_or(0), attribute.name.span));
            Some(())
        }),
        "cleanup" => Read(|cx, all, attribute| only_argument(cx, attribute).map(|name| all.cleanup = Some(name))),
        "alias" => Read(|cx, all, attribute| string(cx, attribute).map(|name| all.alias = Some(name))),
        "ifunc" => Read(|cx, all, attribute| {
            string(cx, attribute).map(|resolver| (all.alias, all.is_indirect) = (Some(resolver), true))
        }),
        "copy" => Read(copy),
        "weakref" => Read(|cx, all, attribute| {
            all.weak_reference = true;
            first_argument(cx, attribute)?;
            string(cx, attribute).map(|name| all.alias = Some(name))
        }),
        "section" => {
            Read(|cx, all, attribute| string(cx, attribute).map(|text| all.section = Some(section::parse(cx, text))))
        }
        "target" => Read(target_options),
        "optimize" => Read(|cx, _, attribute| {
            let options = strings(cx, attribute);
            for option in cx.unit.semantics.tighten(&options) {
                cx.unimplemented(attribute.name.span, &format!("the option '{option}'"));
            }
            Some(())
        }),
        "visibility" => Read(|cx, all, attribute| {
            let name = string(cx, attribute)?;
            let spelling = cx.name(name.symbol);
            all.visibility = Some(visibility(cx, &spelling, name.span));
            Some(())
        }),
        "constructor" => Read(|cx, all, attribute| priority(cx, attribute).map(|at| all.constructor = Some(at))),
        "destructor" => Read(|cx, all, attribute| priority(cx, attribute).map(|at| all.destructor = Some(at))),
        "deprecated" => Read(|cx, all, attribute| deprecation(cx, all, attribute, Severity::Deprecated)),
        "unavailable" => Weakened(|cx, all, attribute| deprecation(cx, all, attribute, Severity::Unavailable)),
        "warning" => Read(call_warning),
        // gcc's optimiser removes calls that ours leaves, so an error could refuse a correct program.
        "error" => Weakened(call_warning),

        // These permit an optimisation, or ask for one.
        "alloc_align" | "assume" | "assume_aligned" | "flatten" | "hot" | "leaf" | "malloc" | "noplt"
        | "reproducible" | "returns_nonnull" | "unsequenced" => Hint,
        // These feed warnings that ccomp does not have. A statement's `fallthrough` is read with the statement.
        "access" | "designated_init" | "fallthrough" | "format_arg" | "nonnull" | "nonstring" | "sentinel" => Hint,
        // These forbid instrumentation, or a transformation, that ccomp never applies.
        "no_address_safety_analysis"
        | "no_icf"
        | "no_instrument_function"
        | "no_profile_instrument_function"
        | "no_sanitize"
        | "no_sanitize_address"
        | "no_sanitize_thread"
        | "no_sanitize_undefined"
        | "no_split_stack"
        | "noclone"
        | "uninitialized" => Hint,
        // These describe what ccomp does anyway.
        "externally_visible" | "gcc_struct" | "no_reorder" | "sysv_abi" => Hint,
        // It only hides a wrapper from a debugger.
        "artificial" => Hint,
        // These are for 32-bit x86, or like `nocf_check` only waive what ccomp does for every function.
        "cdecl" | "fastcall" | "nocf_check" | "regparm" | "stdcall" | "force_align_arg_pointer" => Inapplicable,
        // The default version is right on every processor.
        "target_clones" => Inapplicable,
        "simd" => Unimplemented,
        "interrupt"
        | "ms_abi"
        | "ms_struct"
        | "musttail"
        | "naked"
        | "no_caller_saved_registers"
        | "noinit"
        | "scalar_storage_order"
        | "symver"
        | "zero_call_used_regs" => Refused,
        _ => return None,
    })
}

/// The answer to `__has_attribute`.
pub fn has_attribute(target: &Target, name: &str) -> bool {
    matches!(effect(target, name), Some(Effect::Set(_) | Effect::Read(_) | Effect::Hint))
}

/// The answer to `__has_c_attribute` for a standard attribute (C23 6.7.13).
pub fn c_attribute_version(name: &str) -> Option<u32> {
    let names = [
        "deprecated",
        "fallthrough",
        "maybe_unused",
        "nodiscard",
        "noreturn",
        "Noreturn",
        "reproducible",
        "unsequenced",
    ];
    names.contains(&name.trim_matches('_')).then_some(202_311)
}

fn target_options(cx: &mut Context, all: &mut Attributes, attribute: Attribute) -> Option<()> {
    let is_string = |&argument: &tree::ExprId| matches!(cx.tree.exprs[argument].kind, tree::ExprKind::String(_));
    if !cx.tree.expr_lists[attribute.arguments].iter().all(is_string) {
        return misused(cx, attribute, "strings");
    }
    let options = strings(cx, attribute);
    for option in options.split(',').filter(|option| cx.unit.target.is_below_baseline(option)).collect::<Vec<_>>() {
        cx.unimplemented(attribute.name.span, &format!("the target option '{option}'"));
    }
    let target = &cx.unit.target;
    all.cpu = Some(all.cpu.or(cx.globals.pragma_cpu).unwrap_or(target.cpu).adjusted(target, &options));
    Some(())
}

fn copy(cx: &mut Context, all: &mut Attributes, attribute: Attribute) -> Option<()> {
    let argument = only_argument(cx, attribute)?;
    let meaning = match cx.tree.exprs[argument].kind {
        tree::ExprKind::Name(name) => cx.scopes.names.find(name).map(|binding| binding.meaning),
        _ => None,
    };
    let Some(Entity::Global(id, _)) = meaning else {
        cx.unsupported(
            attribute.name.span,
            "the 'copy' attribute with anything but the name of a function or a global",
        );
        return None;
    };
    if let Some((earlier, span)) = all.model.replace((id, attribute.name.span)) {
        all.copy_from(cx, earlier, span);
    }
    // A structure has no declarator, which is where the rest is copied.
    all.align = all.align.max(cx.globals.table[id].attributes.align);
    Some(())
}

fn convention(cx: &mut Context, all: &mut Attributes, attribute: Attribute, asked: CallingConvention) -> Option<()> {
    match all.convention.replace((asked, attribute.name.span)) {
        Some((earlier, _)) if earlier != asked => misused(cx, attribute, "to be the only calling convention"),
        _ => Some(()),
    }
}

fn deprecation(cx: &mut Context, all: &mut Attributes, attribute: Attribute, severity: Severity) -> Option<()> {
    let reason = Some(strings(cx, attribute)).filter(|reason| !reason.is_empty());
    all.deprecation =
        Some(Deprecation { severity, reason: reason.map(|reason| cx.unit.names.intern(reason.as_bytes())) });
    Some(())
}

fn call_warning(cx: &mut Context, all: &mut Attributes, attribute: Attribute) -> Option<()> {
    let text = strings(cx, attribute);
    all.call_warning = Some(cx.unit.names.intern(text.as_bytes()));
    Some(())
}
