//! The `-f` and `-m` flags. Configure scripts learn what a compiler does by trying flags, so one is
//! accepted only if it is implemented or cannot change what a program means.

use std::fmt::Write;

use super::link_options;
use super::report::{Failure, Format, bad_value, choose_colour, problem, unknown_option, unsupported_option};
use super::settings::{Goal, Settings};
use crate::diagnostics::codes;
use crate::emit::PicModel;
use crate::sema::program::Visibility;
use crate::target::Cpu;

enum Setter {
    /// Gets `false` for the `-fno-` form.
    Switch(fn(&mut Settings, bool)),
    /// With the name of the value.
    Value(&'static str, fn(&mut Settings, &str) -> Result<(), Failure>),
}
use Setter::{Switch, Value};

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
    (&["wrapv"], Switch(|s, on| s.code.wrapv = on), "Make signed overflow wrap"),
    (&["strict-overflow"], Switch(|s, on| s.code.wrapv = !on), "The opposite of -fwrapv"),
    (&["strict-aliasing"], Switch(|s, on| s.code.strict_aliasing = on), "Allow aliasing by type (the default)"),
    (&["inline"], Switch(|s, on| s.code.inline = on), "Inline functions when optimising (the default)"),
    (&["PIC", "pic"], Switch(set_pic), "Make code for a shared library"),
    (&["PIE", "pie"], Switch(|s, _| set_pic(s, false)), "Make code for an executable (the default)"),
    (&["visibility"], Value("KIND", set_visibility), "default, hidden, internal or protected"),
    (&["function-sections"], Switch(|s, on| s.code.function_sections = on), "Give each function its own section"),
    (&["data-sections"], Switch(|s, on| s.code.data_sections = on), "Give each variable its own section"),
    (&["macro-prefix-map"], Value("OLD=NEW", map_macro_prefix), "Rewrite the paths in __FILE__"),
    (&["debug-prefix-map"], Value("OLD=NEW", map_debug_prefix), "Rewrite the paths in debug information"),
    (&["file-prefix-map"], Value("OLD=NEW", |s, map| map_macro_prefix(s, map).and(map_debug_prefix(s, map))), "Both"),
    (&["use-ld"], Value("NAME", link_options::set_linker), "Link with ld.NAME (bfd, gold, lld, mold), or with a path"),
    (&["max-errors"], Value("N", set_error_limit), "Stop after N errors"),
    (&["diagnostics-color"], Value("WHEN", |_, when| choose_colour(when)), "auto, always or never"),
    (&["diagnostics-format"], Value("KIND", |_, name| Format::choose(name)), "text, json or sarif"),
    (&["time-report"], Switch(|s, on| s.time_report = on), "Show the time that each stage took"),
];

/// In these lists a final `*` stands for any ending.
///
/// Either form of these only tunes, or allows something that ccomp need not do.
const TUNING: &str = "align-* associative-math asynchronous-unwind-tables auto-inc-dec branch-count-reg \
    caller-saves code-hoisting conserve-stack cprop-registers crossjumping cse-* cx-limited-range dce \
    debug-types-section defer-pop delete-null-pointer-checks devirtualize diagnostics-show-* \
    dse dwarf2-cfi-asm early-inlining eliminate-unused-debug-* excess-precision=* expensive-optimizations \
    fast-math fat-lto-objects finite-loops finite-math-only float-store forward-propagate fp-contract=* gcse* \
    graphite* guess-branch-probability ident if-conversion* inline* ipa-* ira-* ivopts jump-tables loop-* lto* \
    math-errno merge-all-constants merge-constants message-length=* move-loop-* omit-frame-pointer \
    optimize-sibling-calls optimize-strlen partial-inlining peel-loops peephole* plt predictive-commoning \
    prefetch-loop-arrays random-seed=* reciprocal-math record-gcc-switches rename-registers reorder-* \
    rerun-cse-after-loop sched* semantic-interposition show-column shrink-wrap* signed-zeros slp-vectorize \
    split-loops split-paths split-wide-types stack-reuse=* strength-reduce strict-flex-arrays* thread-jumps \
    tls-model=* tracer trapping-math tree-* unit-at-a-time unroll-* unsafe-math-optimizations unswitch-loops \
    unwind-tables use-linker-plugin var-tracking* vect-cost-model* vectorize verbose-asm web \
    zero-initialized-in-bss";

/// These describe what ccomp does anyway. Their opposites are unknown.
const ALREADY_SO: &str = "asm dollars-in-identifiers extended-identifiers signed-bitfields no-unsigned-bitfields \
    input-charset=UTF-8 input-charset=utf-8 exec-charset=UTF-8 exec-charset=utf-8 cf-protection=none \
    trivial-auto-var-init=uninitialized";

/// Distributions pass these to every build, so they draw a warning and not an error.
const WITHOUT_EFFECT: &str = "stack-protector* stack-clash-protection cf-protection* exceptions";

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
pub fn apply(settings: &mut Settings, flag: &str) -> Result<(), Failure> {
    let flag = match flag {
        "diagnostics-color" | "color-diagnostics" => "diagnostics-color=always",
        "no-diagnostics-color" | "no-color-diagnostics" => "diagnostics-color=never",
        // Forgetting every function is the safe way to forget one.
        _ if flag.starts_with("no-builtin-") => "no-builtin",
        _ => flag,
    };
    let (on, positive) = flag.strip_prefix("no-").map_or((true, flag), |rest| (false, rest));
    let (name, value) = positive.split_once('=').map_or((positive, None), |(name, value)| (name, Some(value)));
    match (IMPLEMENTED.iter().find(|entry| entry.0.contains(&name)).map(|entry| &entry.1), value) {
        (Some(Switch(set)), None) => set(settings, on),
        (Some(Value(_, set)), Some(value)) if on => set(settings, value)?,
        (Some(Value(value, _)), None) if on => {
            return Err(problem(codes::BAD_OPTION_VALUE, format!("'-f{name}' needs a value: -f{name}={value}")).into());
        }
        _ if lists(TUNING, positive) || lists(ALREADY_SO, flag) => {}
        _ if lists(WITHOUT_EFFECT, positive) => {
            settings.without_effect.retain(|earlier| !earlier[2..].starts_with(name));
            settings.without_effect.extend(on.then(|| format!("-f{flag}")));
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
    let listed = [TUNING, WITHOUT_EFFECT].into_iter().flat_map(|list| list.split(' '));
    let names = IMPLEMENTED.iter().flat_map(|entry| entry.0.iter().copied()).chain(listed);
    let prefix = if on { "-f" } else { "-fno-" };
    unknown_option(&format!("-f{flag}"), names.map(|name| format!("{prefix}{}", name.trim_end_matches(['*', '=']))))
}

/// `flags` are what follows each `-m`. As in gcc, an extension adds to `-march` wherever it stands.
pub fn apply_machine(settings: &mut Settings, flags: &[String]) -> Result<(), Failure> {
    let features = settings.target.features();
    if let Some(name) = flags.iter().rev().find_map(|flag| flag.strip_prefix("arch=")) {
        let unknown = || bad_value("-march=", name, features.examples);
        settings.code.cpu = Cpu::named(&settings.target, name).ok_or_else(unknown)?;
    }
    for flag in flags
        .iter()
        .filter(|flag| !flag.starts_with("arch=") && !lists(MACHINE_TUNING, flag) && !lists(features.tuning, flag))
    {
        if !settings.code.cpu.enable(&settings.target, flag) {
            return Err(unsupported_option(&format!("-m{flag}"), "have that machine option"));
        }
    }
    settings.target.has_wide_vectors = settings.code.cpu.has_wide_vectors();
    Ok(())
}

/// The closing part of `--help`.
pub fn help() -> String {
    let mut text = String::from("Features (those without a value have a -fno- form):\n");
    for (names, setter, help) in IMPLEMENTED {
        let spelling = match setter {
            Switch(_) => names[0].to_owned(),
            Value(value, _) => format!("{}={value}", names[0]),
        };
        _ = writeln!(text, "  -f{spelling:<25}{help}");
    }
    text + "gcc's flags that only tune are accepted. Those that ccomp cannot honour are refused by name."
}

fn syntax_only(settings: &mut Settings, on: bool) {
    if on && settings.goal != Goal::Preprocess {
        settings.goal = Goal::Check;
    }
}

fn set_hosted(settings: &mut Settings, on: bool) {
    settings.dialect.hosted = on;
    settings.dialect.builtin_library = on;
}

fn set_pic(settings: &mut Settings, on: bool) {
    settings.code.pic = if on { PicModel::Shared } else { PicModel::Executable };
}

fn set_visibility(settings: &mut Settings, value: &str) -> Result<(), Failure> {
    settings.code.visibility = match value {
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

fn map_macro_prefix(settings: &mut Settings, value: &str) -> Result<(), Failure> {
    prefixes(value).map(|(old, new)| settings.preprocess.prefix_maps.add(old, new))
}

fn map_debug_prefix(settings: &mut Settings, value: &str) -> Result<(), Failure> {
    prefixes(value).map(|(old, new)| settings.code.debug.iter_mut().for_each(|debug| debug.prefix_maps.add(old, new)))
}

fn set_error_limit(settings: &mut Settings, value: &str) -> Result<(), Failure> {
    settings.warnings.max_errors = value.parse().map_err(|_| bad_value("-fmax-errors=", value, "a number"))?;
    Ok(())
}
