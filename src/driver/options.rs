//! The command line and the environment, turned into the options of each stage.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

use target_lexicon::Triple;

use super::cli::{Arguments, CommandLine, Ordered, RuntimeName};
use super::report::{Failure, bad_value, problem, unsupported_option};
use super::{features, header_path, link_options, runtime};
use crate::backend;
use crate::diagnostics::{self, codes};
use crate::dialect::{Dialect, Standard};
use crate::link::{self, Product, Reason, Runtime, System};
use crate::object::{self, PicModel};
use crate::opt::{Inspection, OptLevel, Pass};
use crate::preprocess::{self, Definition};
use crate::sema;
use crate::target::Target;
use crate::target::macros::CodeModel;
use crate::view::{self, Style, View};

/// Where the work stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Goal {
    Preprocess,
    Check,
    View(View),
    Ir,
    Assembly,
    Objects,
    Link,
    Run,
}

impl Goal {
    pub fn links(self) -> bool {
        matches!(self, Self::Link | Self::Run)
    }
}

pub struct Options {
    pub goal: Goal,
    pub target: Target,
    pub system: System,
    pub dialect: Dialect,
    pub warnings: diagnostics::Options,
    pub preprocess: preprocess::Options,
    pub code: backend::Options,
    pub inspection: Inspection,
    pub link: link::Options,
    pub view: view::Options,
    /// `None` while the choice waits for what the sources turn out to need.
    pub runtime: Option<Reason>,
    pub time_report: bool,
    /// Flags that are tolerated with a warning.
    pub without_effect: Vec<String>,
}

impl Options {
    pub fn new(command_line: &CommandLine) -> Result<Self, Failure> {
        let arguments = &command_line.arguments;
        let target = target(arguments.code.target.as_deref())?;
        let system = System::new(&target, arguments.linking.sysroot.as_deref());
        let runtime = match arguments.linking.runtime {
            Some(RuntimeName::Builtin) => Some(Reason::Requested(Runtime::Builtin)),
            Some(RuntimeName::Host) => Some(Reason::Requested(Runtime::Host)),
            None => (!system.has_c_headers()).then_some(Reason::NoCLibrary),
        };
        let headers = runtime.as_ref().map_or(Runtime::Host, Reason::runtime);
        let (level, for_size) = optimization(arguments.code.optimize.as_deref())?;
        let checks = arguments.code.checked.then(|| runtime::checks(&target)).transpose()?;
        let mut options = Self {
            goal: goal(arguments),
            dialect: dialect(arguments)?,
            warnings: warnings(arguments)?,
            preprocess: preprocessing(command_line, &target, &system, headers)?,
            code: backend::Options {
                level,
                for_size,
                object: object::Options { checks, ..Default::default() },
                ..Default::default()
            },
            inspection: inspection(arguments)?,
            link: link_options::new(arguments, &target),
            view: viewing(arguments)?,
            target,
            system,
            runtime,
            time_report: false,
            without_effect: Vec::new(),
        };
        // Sources compiled straight into a shared library cannot be meant for an executable.
        if options.goal == Goal::Link && options.link.product == Product::SharedLibrary {
            options.code.object.pic = PicModel::Shared;
        }
        if options.goal == Goal::Assembly {
            options.code.format = backend::Format::Assembly;
        }
        options.code.object.debug = debug(&arguments.code.debug)?;
        // Like gcc, this lets `.include` and `.incbin` search the folders of `-I`.
        let folders = arguments.preprocessing.include_folders.iter().flat_map(|folder| ["-I".into(), folder.into()]);
        options.code.assembler_arguments = folders.chain(arguments.code.assembler_arguments.iter().cloned()).collect();
        if arguments.code.optimize.as_deref() == Some("fast") {
            features::apply(&mut options, "fast-math")?;
        }
        for flag in &arguments.language.features {
            features::apply(&mut options, flag)?;
        }
        features::apply_machine(&mut options, &arguments.code.machine)?;
        options.inspection.times = options.time_report;
        let triple = &options.target.triple;
        match options.goal {
            Goal::Assembly if options.target.disassembler().is_none() => {
                return Err(unsupported_option("-S", &format!("write assembly text for {triple}")));
            }
            Goal::Run if !options.target.is_host() => {
                return Err(unsupported_option("--run", &format!("run programs for {triple} on this machine")));
            }
            _ => {}
        }
        let pie = options.code.object.pic == PicModel::Executable;
        let optimize = level > OptLevel::O0;
        options.dialect.optimizing = optimize;
        let inline = optimize && options.code.inline;
        options.preprocess.code_model = CodeModel {
            optimize,
            inline,
            optimize_size: for_size,
            pic: true,
            pie,
            hardening: options.code.object.hardening,
        };
        Ok(options)
    }

    /// For warnings that are not about the source, which a blanket `-Werror` leaves alone.
    pub fn lenient_warnings(&self) -> diagnostics::Options {
        let mut options = self.warnings.clone();
        options.parse_flag("no-error").expect("a known flag");
        options
    }
}

fn goal(arguments: &Arguments) -> Goal {
    let (goal, views, rules) = (&arguments.goal, &arguments.views, &arguments.dependencies);
    let asked = [
        (goal.preprocess || rules.only_all || rules.only_user, Goal::Preprocess),
        (views.emit_tokens, Goal::View(View::Tokens)),
        (views.emit_ast, Goal::View(View::Tree)),
        (views.emit_symbols, Goal::View(View::Symbols)),
        (views.emit_ir, Goal::Ir),
        (goal.assembly, Goal::Assembly),
        (goal.compile, Goal::Objects),
        (goal.run, Goal::Run),
    ];
    asked.into_iter().find_map(|(given, goal)| given.then_some(goal)).unwrap_or(Goal::Link)
}

fn inspection(arguments: &Arguments) -> Result<Inspection, Failure> {
    let passes = |flag: &str, names: &[String]| -> Result<Vec<Pass>, Failure> {
        let unknown = |name: &str| bad_value(flag, name, "a name that --list-passes prints");
        names.iter().map(|name| Pass::named(name).ok_or_else(|| unknown(name))).collect()
    };
    let asked = &arguments.passes;
    let disabled = passes("--disable-pass", &asked.disable_pass)?;
    if let Some(pass) = disabled.iter().find(|pass| pass.is_required()) {
        return Err(bad_value("--disable-pass", pass.name(), "a pass that is not required"));
    }
    let (print_after, verify) =
        (passes("--print-after", &asked.print_after)?, cfg!(debug_assertions) || arguments.code.verify_ir);
    Ok(Inspection { disabled, print_after, limit: asked.pass_limit, times: false, verify })
}

fn viewing(arguments: &Arguments) -> Result<view::Options, Failure> {
    let views = &arguments.views;
    let is_front_end = views.emit_tokens || views.emit_ast || views.emit_symbols;
    let needs = [
        (views.json && !is_front_end, "--json needs --emit-tokens, --emit-ast or --emit-symbols"),
        (views.dot && !views.emit_ast && !views.emit_ir, "--dot needs --emit-ast or --emit-ir"),
        (views.system_headers && !is_front_end && !views.emit_ir, "--system-headers needs one of the --emit options"),
    ];
    if let Some(&(_, message)) = needs.iter().find(|(is_unmet, _)| *is_unmet) {
        return Err(problem(codes::CONFLICTING_OPTIONS, message).into());
    }
    let style = match (views.json, views.dot) {
        (true, _) => Style::Json,
        (_, true) => Style::Dot,
        _ => Style::Text,
    };
    Ok(view::Options { style, system_headers: views.system_headers })
}

fn target(name: Option<&str>) -> Result<Target, Failure> {
    let triple = name.map_or(Some(Triple::host()), |name| name.parse().ok());
    triple.and_then(Target::new).ok_or_else(|| {
        let name = name.map_or_else(|| Triple::host().to_string(), str::to_owned);
        let error = problem(codes::UNSUPPORTED_OPTION, format!("ccomp cannot compile for '{name}'"));
        error.note(format!("the supported targets are {}", Target::SUPPORTED.join(" and "))).into()
    })
}

fn dialect(arguments: &Arguments) -> Result<Dialect, Failure> {
    let name = if arguments.language.ansi { Some("c89") } else { arguments.language.std.as_deref() };
    let Some(name) = name else { return Ok(Dialect::default()) };
    let edition = ["gnu", "c", "iso9899:"].iter().find_map(|prefix| name.strip_prefix(prefix));
    let standard = match edition {
        Some("89" | "90" | "1990" | "199409") => Standard::C89,
        Some("99" | "9x" | "1999") => Standard::C99,
        Some("11" | "1x" | "2011") => Standard::C11,
        Some("17" | "18" | "2017" | "2018") => Standard::C17,
        Some("23" | "2x" | "2024") => Standard::C23,
        _ => return Err(bad_value("-std=", name, "c89, c99, c11, c17 or c23, or the same with gnu for c")),
    };
    Ok(Dialect {
        standard,
        gnu: name.starts_with("gnu"),
        gnu89_inline: standard == Standard::C89,
        ..Dialect::default()
    })
}

/// The level, and whether it asks for small code.
fn optimization(level: Option<&str>) -> Result<(OptLevel, bool), Failure> {
    Ok(match level.unwrap_or("0") {
        "0" => (OptLevel::O0, false),
        "" | "1" | "g" => (OptLevel::O1, false),
        "2" => (OptLevel::O2, false),
        "s" | "z" => (OptLevel::O2, true),
        level if level == "fast" || level.parse::<u32>().is_ok() => (OptLevel::O3, false),
        level => return Err(bad_value("-O", level, "0, 1, 2, 3, g, s or z")),
    })
}

/// Every level and format but 0 gives the same information, which every current debugger reads.
fn debug(flags: &[String]) -> Result<Option<object::Debug>, Failure> {
    let mut wanted = false;
    for flag in flags {
        match flag.trim_start_matches("no-").trim_end_matches(|c: char| c.is_ascii_digit()) {
            "" | "gdb" | "dwarf" | "dwarf-" => wanted = !flag.ends_with('0'),
            // These only change how much room the information takes, or how fine it is.
            "z" | "column-info" | "strict-dwarf" | "record-gcc-switches" => {}
            _ => return Err(bad_value("-g", flag, "-g alone, or a level from 0 to 3")),
        }
    }
    let directory = || std::env::current_dir().unwrap_or_default().to_string_lossy().into_owned();
    Ok(wanted.then(|| object::Debug { directory: directory(), ..object::Debug::default() }))
}

fn warnings(arguments: &Arguments) -> Result<diagnostics::Options, Failure> {
    let language = &arguments.language;
    let mut options = diagnostics::Options::default();
    options.silent = language.silent;
    options.pedantic = language.pedantic;
    options.pedantic_errors = language.pedantic_errors;
    for flag in &language.warnings {
        options.parse_flag(flag).map_err(|unknown| {
            let mut error = problem(codes::UNKNOWN_OPTION, format!("unknown warning option '-W{flag}'"));
            let prefix = if flag.starts_with("error=") { "error=" } else { "" };
            error.helps.extend(unknown.suggestion.map(|name| format!("did you mean '-W{prefix}{name}'?")));
            error
        })?;
    }
    Ok(options)
}

fn preprocessing(
    command_line: &CommandLine,
    target: &Target,
    system: &System,
    headers: Runtime,
) -> Result<preprocess::Options, Failure> {
    let arguments = &command_line.arguments;
    let text = |option, value: &OsString| {
        value.to_str().map(str::to_owned).ok_or_else(|| bad_value(option, value.display(), "UTF-8 text"))
    };
    let mut definitions = Vec::from_iter(arguments.linking.pthread.then(|| Definition::Define("_REENTRANT".into())));
    for item in &command_line.ordered {
        match item {
            Ordered::Define(value) => definitions.push(Definition::Define(text("-D", value)?)),
            Ordered::Undefine(value) => definitions.push(Definition::Undefine(text("-U", value)?)),
            _ => {}
        }
    }
    Ok(preprocess::Options {
        quote_directories: arguments.preprocessing.iquote.clone(),
        directories: header_path::directories(arguments, target, system, headers),
        definitions,
        forced_includes: arguments.preprocessing.include.clone(),
        epoch: source_date_epoch()?,
        has_builtin: sema::has_builtin,
        has_attribute: sema::has_attribute,
        c_attribute_version: sema::c_attribute_version,
        ..preprocess::Options::default()
    })
}

fn source_date_epoch() -> Result<Option<i64>, Failure> {
    const END_OF_YEAR_9999: i64 = 253_402_300_799;
    let Some(value) = env::var_os("SOURCE_DATE_EPOCH").filter(|value| !value.is_empty()) else { return Ok(None) };
    match value.to_str().and_then(|text| text.parse().ok()) {
        Some(seconds @ 0..=END_OF_YEAR_9999) => Ok(Some(seconds)),
        _ => Err(bad_value("SOURCE_DATE_EPOCH", value.display(), "a number of seconds since 1970")),
    }
}

/// The folders in a variable such as `CPATH`. An empty entry is the current directory.
pub fn folders_in(variable: &str) -> Vec<PathBuf> {
    let value = env::var_os(variable).filter(|value| !value.is_empty());
    let folders = value.iter().flat_map(env::split_paths);
    folders.map(|folder| if folder.as_os_str().is_empty() { ".".into() } else { folder }).collect()
}
