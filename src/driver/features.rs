//! The `-f` and `-m` flags. Configure scripts learn what a compiler does by trying flags, so one is
//! accepted only if it is implemented or cannot change what a program means.

use std::fmt::Write;

use super::link_options;
use super::options::{Goal, Options};
use super::report::{Failure, Format, bad_value, choose_colour, problem, unknown_option, unsupported_option};
use crate::diagnostics::codes;
use crate::object::PicModel;
use crate::sema::program::Visibility;
use crate::semantics::{StackProtector, StackReuse, TLS_MODELS, is_static_tls_model};
use crate::target::Cpu;

enum Setter {
    /// Gets `false` for the `-fno-` form.
    Switch(fn(&mut Options, bool)),
    /// With the name of the value.
    Value(&'static str, fn(&mut Options, &str) -> Result<(), Failure>),
    /// Without its value, or with `no-`, it asks for the default.
    OptionalValue(&'static str, fn(&mut Options, Option<&str>) -> Result<(), Failure>),
}
use Setter::{OptionalValue, Switch, Value};

/// Names, what they set, and the help. The first name is the one shown.
const IMPLEMENTED: &[(&[&str], Setter, &str)] = &[
    (&["syntax-only"], Switch(syntax_only), "Check the sources and write nothing"),
    (&["permissive"], Switch(|s, on| s.warnings.permissive = on), "Make errors that old code relies on warnings"),
    (&["freestanding"], Switch(|s, on| set_hosted(s, !on)), "Assume no C library"),
    (&["hosted"], Switch(set_hosted), "Assume a C library (the default)"),
    (&["builtin"], Switch(|s, on| s.dialect.builtin_library = on), "Know what library functions do (the default)"),
    (&["common"], Switch(|s, on| s.dialect.common = on), "Merge tentative definitions across files"),
    (&["gnu89-inline"], Switch(|s, on| s.dialect.gnu89_inline = on), "Give 'inline' its GNU C89 meaning"),
    (&["signed-char"], Switch(|s, on| s.target.char_is_signed = on), "Make 'char' signed"),
    (&["unsigned-char"], Switch(|s, on| s.target.char_is_signed = !on), "Make 'char' unsigned"),
    (&["wrapv"], Switch(|s, on| s.dialect.semantics.wrapv = on), "Make signed overflow wrap"),
    (&["strict-overflow"], Switch(|s, on| s.dialect.semantics.wrapv = !on), "The opposite of -fwrapv"),
    (
        &["strict-aliasing"],
        Switch(|s, on| s.dialect.semantics.strict_aliasing = on),
        "Allow aliasing by type (the default)",
    ),
    (&["trapping-math"], Switch(set_trapping_math), "Raise no floating exception needlessly (the default)"),
    (&["unsafe-math-optimizations"], Switch(|s, on| set_trapping_math(s, !on)), "The opposite of -ftrapping-math"),
    (&["math-errno"], Switch(|s, on| s.dialect.semantics.math_errno = on), "Let 'sqrt' set errno (the default)"),
    (&["fast-math"], Switch(set_fast_math), "-fno-trapping-math and -fno-math-errno"),
    (&["delete-null-pointer-checks"], Switch(set_null_is_nothing), "Assume that nothing is at address 0 (the default)"),
    (&["stack-reuse"], Value("WHICH", set_stack_reuse), "Share the space of ended locals: all, named_vars or none"),
    (&["exceptions"], Switch(|s, on| s.dialect.semantics.exceptions = on), "Run cleanups as an exception passes"),
    (&["zero-initialized-in-bss"], Switch(|s, on| s.code.object.zeros_in_bss = on), "Put '= 0' in .bss (the default)"),
    (&["align-functions"], OptionalValue("N", set_function_alignment), "Align each function to N bytes or more"),
    (&["jump-tables"], Switch(|s, on| s.code.jump_tables = on), "Use tables for 'switch' (the default)"),
    (
        &["optimize-sibling-calls"],
        Switch(|s, on| s.code.sibling_calls = on),
        "Make last calls into jumps (the default)",
    ),
    (
        &["tree-vectorize", "tree-loop-vectorize", "vectorize"],
        Switch(|s, on| s.code.vectorize = on),
        "Vectorise loops at -O2 (the default)",
    ),
    (&["crossjumping"], Switch(|s, on| s.code.merges_tails = on), "Merge tails of code at -O2 (the default)"),
    (&["inline"], Switch(|s, on| s.code.inline = on), "Inline functions when optimising (the default)"),
    (&["stack-protector"], Switch(|s, on| protect(s, on, StackProtector::Buffers)), "Guard frames that hold buffers"),
    (
        &["stack-protector-strong"],
        Switch(|s, on| protect(s, on, StackProtector::Strong)),
        "Guard those with arrays or addresses",
    ),
    (&["stack-protector-all"], Switch(|s, on| protect(s, on, StackProtector::All)), "Guard every frame"),
    (
        &["stack-protector-explicit"],
        Switch(|s, on| protect(s, on, StackProtector::Explicit)),
        "Guard those marked 'stack_protect'",
    ),
    (&["cf-protection"], Value("KIND", protect_control_flow), "Use Intel's CET: full, branch, return or none"),
    (&["tls-model"], Value("MODEL", set_tls_model), "How a shared library reaches thread-local variables"),
    (&["PIC", "pic"], Switch(set_pic), "Make code for a shared library"),
    (&["PIE", "pie"], Switch(|s, _| set_pic(s, false)), "Make code for an executable (the default)"),
    (&["visibility"], Value("KIND", set_visibility), "default, hidden, internal or protected"),
    (
        &["function-sections"],
        Switch(|s, on| s.code.object.function_sections = on),
        "Give each function its own section",
    ),
    (&["data-sections"], Switch(|s, on| s.code.object.data_sections = on), "Give each variable its own section"),
    (&["macro-prefix-map"], Value("OLD=NEW", map_macro_prefix), "Rewrite the paths in __FILE__"),
    (&["debug-prefix-map"], Value("OLD=NEW", map_debug_prefix), "Rewrite the paths in debug information"),
    (&["file-prefix-map"], Value("OLD=NEW", |s, map| map_macro_prefix(s, map).and(map_debug_prefix(s, map))), "Both"),
    (&["use-ld"], Value("NAME", link_options::set_linker), "Link with ld.NAME (bfd, gold, lld, mold), or with a path"),
    (&["max-errors"], Value("N", set_error_limit), "Stop after N errors"),
    (&["diagnostics-color"], Value("WHEN", |_, when| choose_colour(when)), "auto, always or never"),
    (&["diagnostics-format"], Value("KIND", |_, name| Format::choose(name)), "text, json or sarif"),
    (&["time-report"], Switch(|s, on| s.time_report = on), "Show the time that each stage took"),
];

/// Both forms of these leave a correct program as it is. In these lists a final `*` stands for any ending.
const HARMLESS: &[&str] = &[
    // These switch one of gcc's passes on or off, or set its thresholds.
    "align-* auto-inc-dec branch-count-reg caller-saves code-hoisting conserve-stack cprop-registers \
    cse-* dce defer-pop devirtualize dse early-inlining expensive-optimizations forward-propagate gcse* graphite* \
    guess-branch-probability if-conversion* inline* ipa-* ira-* ivopts loop-* move-loop-* optimize-strlen \
    partial-inlining peel-loops peephole* predictive-commoning prefetch-loop-arrays rename-registers reorder-* \
    rerun-cse-after-loop sched* shrink-wrap* slp-vectorize split-loops split-paths split-wide-types strength-reduce \
    thread-jumps tracer tree-* unroll-* unswitch-loops vect-cost-model* web",
    // One form permits a liberty that ccomp does not take, and the other forbids it.
    "associative-math cx-limited-range finite-loops finite-math-only fp-contract=* merge-all-constants merge-constants \
    omit-frame-pointer reciprocal-math semantic-interposition signed-zeros strict-flex-arrays*",
    // Neither target computes with excess precision.
    "excess-precision=* float-store",
    // Ordinary objects serve every link that would take gcc's intermediate code.
    "fat-lto-objects lto* use-linker-plugin",
    // Calls through the PLT are right wherever another way is.
    "plt",
    // Every page of a frame is touched in any case.
    "stack-clash-protection",
    // Unwind tables are always written, and cost only room.
    "asynchronous-unwind-tables dwarf2-cfi-asm unwind-tables",
    // The output depends on no seed.
    "random-seed=*",
    // These shape only gcc's messages, its assembly text or the size of its debug information.
    "debug-types-section diagnostics-show-* ident message-length=* show-column var-tracking* verbose-asm",
];

/// These describe what ccomp does anyway. Their opposites are unknown.
const ALREADY_SO: &str = "asm dollars-in-identifiers extended-identifiers signed-bitfields no-unsigned-bitfields \
    input-charset=UTF-8 input-charset=utf-8 exec-charset=UTF-8 exec-charset=utf-8 \
    trivial-auto-var-init=uninitialized";

/// These promise what ccomp does not do. Builds pass them as a matter of course, so they draw a warning and not an
/// error. Their opposites describe what ccomp does anyway.
const WITHOUT_EFFECT: &str = "record-gcc-switches \
    no-eliminate-unused-debug-* no-unit-at-a-time";

/// What ccomp does not do. The `-fno-` forms are accepted.
const REFUSED: &[(&str, &str)] = &[
    ("sanitize*", "have gcc's sanitizers"),
    ("trapv", "trap on signed overflow"),
    ("openmp* openacc", "implement OpenMP or OpenACC"),
    ("profile* test-coverage instrument-functions* patchable-function-entry=*", "instrument code"),
    ("short-enums short-wchar pack-struct* unsigned-bitfields pcc-struct-return", "depart from the target's ABI"),
    ("ms-extensions plan9-extensions blocks gnu-tm", "accept that extension"),
    ("rounding-math signaling-nans single-precision-constant", "change how floating constants are evaluated"),
    ("stack-check* split-stack trivial-auto-var-init=* zero-call-used-regs=* hardened", "add that protection"),
    ("non-call-exceptions", "unwind from signals"),
    ("input-charset=* exec-charset=* wide-exec-charset=*", "convert between character sets"),
    ("analyzer", "have that analyser"),
];

/// The `-m` flags of every target that only tune, or that describe what ccomp does anyway.
const MACHINE_TUNING: &str = "tune=* cmodel=small omit-leaf-frame-pointer no-omit-leaf-frame-pointer tls-dialect=*";

fn lists(list: &str, flag: &str) -> bool {
    list.split(' ').any(|entry| entry.strip_suffix('*').map_or(entry == flag, |start| flag.starts_with(start)))
}

/// `flag` is what follows `-f`.
pub fn apply(options: &mut Options, flag: &str) -> Result<(), Failure> {
    let flag = match flag {
        "diagnostics-color" | "color-diagnostics" => "diagnostics-color=always",
        "no-diagnostics-color" | "no-color-diagnostics" => "diagnostics-color=never",
        "cf-protection" => "cf-protection=full",
        "no-cf-protection" => "cf-protection=none",
        // Forgetting every function is the safe way to forget one.
        _ if flag.starts_with("no-builtin-") => "no-builtin",
        _ => flag,
    };
    let (on, positive) = flag.strip_prefix("no-").map_or((true, flag), |rest| (false, rest));
    let (name, value) = positive.split_once('=').map_or((positive, None), |(name, value)| (name, Some(value)));
    match (IMPLEMENTED.iter().find(|entry| entry.0.contains(&name)).map(|entry| &entry.1), value) {
        (Some(Switch(set)), None) => set(options, on),
        (Some(Value(_, set)), Some(value)) if on => set(options, value)?,
        (Some(OptionalValue(_, set)), value) => set(options, value.filter(|_| on))?,
        (Some(Value(value, _)), None) if on => {
            return Err(problem(codes::BAD_OPTION_VALUE, format!("'-f{name}' needs a value: -f{name}={value}")).into());
        }
        _ if HARMLESS.iter().any(|list| lists(list, positive)) || lists(ALREADY_SO, flag) => {}
        _ if lists(WITHOUT_EFFECT, positive) || lists(WITHOUT_EFFECT, &format!("no-{positive}")) => {
            // The later of two opposite flags wins.
            options.without_effect.retain(|earlier| !earlier[2..].trim_start_matches("no-").starts_with(name));
            options.without_effect.extend(lists(WITHOUT_EFFECT, flag).then(|| format!("-f{flag}")));
        }
        _ => match REFUSED.iter().find(|(list, _)| lists(list, positive)) {
            Some((_, action)) if on => return Err(unsupported_option(&format!("-f{flag}"), action)),
            Some(_) => {}
            None => return Err(unknown_feature(flag, on)),
        },
    }
    Ok(())
}

fn unknown_feature(flag: &str, on: bool) -> Failure {
    let listed = HARMLESS.iter().chain([&WITHOUT_EFFECT]).flat_map(|list| list.split(' '));
    let names = IMPLEMENTED.iter().flat_map(|entry| entry.0.iter().copied()).chain(listed);
    let prefix = if on { "-f" } else { "-fno-" };
    unknown_option(&format!("-f{flag}"), names.map(|name| format!("{prefix}{}", name.trim_end_matches(['*', '=']))))
}

/// `flags` are what follows each `-m`. As in gcc, an extension adds to `-march` wherever it stands.
pub fn apply_machine(options: &mut Options, flags: &[String]) -> Result<(), Failure> {
    let features = options.target.features();
    if let Some(name) = flags.iter().rev().find_map(|flag| flag.strip_prefix("arch=")) {
        let unknown = || bad_value("-march=", name, features.examples);
        options.target.cpu = Cpu::named(&options.target, name).ok_or_else(unknown)?;
    }
    options.code.object.hardening.realigns_stack =
        flags.iter().rfind(|flag| flag.ends_with("stackrealign")).is_some_and(|flag| flag == "stackrealign");
    let is_harmless = |flag: &str| features.harmless.iter().chain([&MACHINE_TUNING]).any(|list| lists(list, flag));
    for flag in flags.iter().filter(|flag| !flag.starts_with("arch=") && !is_harmless(flag)) {
        options.target.cpu = match options.target.cpu.with(&options.target, flag) {
            Some(cpu) => cpu,
            // Later versions of gcc have more of these, and none is ever on.
            None if flag.starts_with("no-avx512") => continue,
            None => return Err(unsupported_option(&format!("-m{flag}"), "have that machine option")),
        };
    }
    Ok(())
}

/// The closing part of `--help`.
pub fn help() -> String {
    let mut text = String::from("Features (those without a value have a -fno- form):\n");
    for (names, setter, help) in IMPLEMENTED {
        let spelling = match setter {
            Switch(_) => names[0].to_owned(),
            Value(value, _) | OptionalValue(value, _) => format!("{}={value}", names[0]),
        };
        _ = writeln!(text, "  -f{spelling:<28}{help}");
    }
    text + "gcc's flags that only tune are accepted. Those that ccomp cannot honour are refused by name."
}

fn syntax_only(options: &mut Options, on: bool) {
    if on && options.goal != Goal::Preprocess {
        options.goal = Goal::Check;
    }
}

fn set_hosted(options: &mut Options, on: bool) {
    options.dialect.hosted = on;
    options.dialect.builtin_library = on;
}

fn set_trapping_math(options: &mut Options, on: bool) {
    options.dialect.semantics.trapping_math = on;
}

/// The other liberties of `-ffast-math` are not taken, so `__FAST_MATH__` stays undefined.
fn set_fast_math(options: &mut Options, on: bool) {
    set_trapping_math(options, !on);
    options.dialect.semantics.math_errno = !on;
}

fn set_null_is_nothing(options: &mut Options, on: bool) {
    options.dialect.semantics.null_is_address = !on;
}

fn set_stack_reuse(options: &mut Options, value: &str) -> Result<(), Failure> {
    let reuse =
        StackReuse::named(value).ok_or_else(|| bad_value("-fstack-reuse=", value, "all, named_vars or none"))?;
    options.dialect.semantics.stack_reuse = reuse;
    Ok(())
}

/// What follows a colon only lets gcc align less.
fn set_function_alignment(options: &mut Options, value: Option<&str>) -> Result<(), Failure> {
    let bytes = value.and_then(|value| value.split(':').next()).unwrap_or("1");
    let number = bytes.parse::<u64>().ok().filter(|&number| number <= 1 << 16);
    let number = number.ok_or_else(|| bad_value("-falign-functions=", bytes, "a number up to 65536"))?;
    options.code.object.function_alignment = number.next_power_of_two();
    Ok(())
}

fn protect(options: &mut Options, on: bool, level: StackProtector) {
    options.code.object.hardening.stack_protector = if on { level } else { StackProtector::None };
}

fn protect_control_flow(options: &mut Options, kind: &str) -> Result<(), Failure> {
    let asked = match kind {
        "full" => (true, true),
        "branch" => (true, false),
        "return" => (false, true),
        // `check` is about link-time optimisation.
        "none" | "check" => (false, false),
        _ => return Err(bad_value("-fcf-protection=", kind, "full, branch, return or none")),
    };
    options.without_effect.retain(|earlier| earlier != "-fcf-protection");
    let hardening = &mut options.code.object.hardening;
    if options.target.machine().is_rewritten {
        (hardening.marks_branch_targets, hardening.keeps_shadow_stack) = asked;
    } else if asked != (false, false) {
        options.without_effect.push("-fcf-protection".to_owned());
    }
    Ok(())
}

fn set_tls_model(options: &mut Options, model: &str) -> Result<(), Failure> {
    options.code.static_tls = is_static_tls_model(model).ok_or_else(|| bad_value("-ftls-model=", model, TLS_MODELS))?;
    Ok(())
}

fn set_pic(options: &mut Options, on: bool) {
    options.code.object.pic = if on { PicModel::Shared } else { PicModel::Executable };
}

fn set_visibility(options: &mut Options, value: &str) -> Result<(), Failure> {
    options.code.object.visibility = match value {
        "default" => Visibility::Default,
        "hidden" | "internal" => Visibility::Hidden,
        "protected" => Visibility::Protected,
        _ => return Err(bad_value("-fvisibility=", value, "default, hidden, internal or protected")),
    };
    Ok(())
}

fn prefixes(value: &str) -> Result<(&str, &str), Failure> {
    value.rsplit_once('=').ok_or_else(|| bad_value("-ffile-prefix-map=", value, "OLD=NEW"))
}

fn map_macro_prefix(options: &mut Options, value: &str) -> Result<(), Failure> {
    prefixes(value).map(|(old, new)| options.preprocess.prefix_maps.add(old, new))
}

fn map_debug_prefix(options: &mut Options, value: &str) -> Result<(), Failure> {
    prefixes(value)
        .map(|(old, new)| options.code.object.debug.iter_mut().for_each(|debug| debug.prefix_maps.add(old, new)))
}

fn set_error_limit(options: &mut Options, value: &str) -> Result<(), Failure> {
    options.warnings.max_errors = value.parse().map_err(|_| bad_value("-fmax-errors=", value, "a number"))?;
    Ok(())
}
