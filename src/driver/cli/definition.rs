//! Every option, with its help. Long options are written with one dash, as gcc's are, except those
//! in [`TWO_DASHES`].

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, Parser, ValueEnum, ValueHint};

use crate::diagnostics;

pub const TWO_DASHES: &[&str] = &[
    "help",
    "version",
    "explain",
    "completions",
    "man-page",
    "run",
    "emit-tokens",
    "emit-ast",
    "emit-symbols",
    "emit-ir",
    "list-passes",
    "list-intrinsics",
    "disable-pass",
    "print-after",
    "pass-limit",
    "json",
    "dot",
    "system-headers",
    "format",
    "write",
    "check",
    "runtime",
    "jobs",
    "checked",
    "verify-ir",
    "sysroot",
    "target",
    "param",
];

/// A fast C compiler that takes gcc's command line.
#[derive(Parser)]
#[command(name = "ccomp", no_binary_name = true, args_override_self = true, disable_help_flag = true)]
#[command(override_usage = "ccomp [OPTIONS] FILE...\n       ccomp --run [OPTIONS] FILE... [-- ARGUMENT...]")]
pub struct Arguments {
    /// Sources (.c .i .s .S), objects and libraries; - is standard input, @FILE reads more options
    #[arg(value_name = "FILE", value_hint = ValueHint::FilePath)]
    pub files: Vec<OsString>,
    /// Arguments for the program that --run starts
    #[arg(last = true, value_name = "ARGUMENT")]
    pub program_arguments: Vec<OsString>,
    #[command(flatten)]
    pub goal: Goal,
    #[command(flatten)]
    pub views: Views,
    #[command(flatten)]
    pub formatting: Formatting,
    #[command(flatten)]
    pub language: Language,
    #[command(flatten)]
    pub preprocessing: Preprocessing,
    #[command(flatten)]
    pub dependencies: Dependencies,
    #[command(flatten)]
    pub code: Code,
    #[command(flatten)]
    pub linking: Linking,
    #[command(flatten)]
    pub information: Information,
    #[command(flatten)]
    pub passes: Passes,
}

#[derive(Args)]
#[command(next_help_heading = "What to make")]
pub struct Goal {
    /// Write the result to FILE; - is standard output
    #[arg(short = 'o', value_name = "FILE", allow_hyphen_values = true)]
    pub output: Option<PathBuf>,
    /// Make an object of each source, and do not link
    #[arg(short = 'c')]
    pub compile: bool,
    /// Write the assembly text of each source, and do not link
    #[arg(short = 'S')]
    pub assembly: bool,
    /// Only preprocess
    #[arg(short = 'E')]
    pub preprocess: bool,
    /// Build the program and run it, leaving no file
    #[arg(long, conflicts_with_all = ["output", "compile", "assembly", "preprocess", "view", "shared", "relocatable"])]
    pub run: bool,
    /// Read the files that follow as c, c-header, cpp-output, assembler or assembler-with-cpp; none resets
    #[arg(short = 'x', value_name = "LANGUAGE")]
    pub languages: Vec<OsString>,
    /// Use at most N threads [default: one for each processor]
    #[arg(long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Has nothing to change, since ccomp's stages pass no files
    #[arg(long, hide = true)]
    pub pipe: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Views")]
pub struct Views {
    /// Print the tokens, after preprocessing
    #[arg(long, group = "view")]
    pub emit_tokens: bool,
    /// Print the typed tree, with its implicit conversions
    #[arg(long, group = "view")]
    pub emit_ast: bool,
    /// Print every scope with its names, and the layout of each structure
    #[arg(long, group = "view")]
    pub emit_symbols: bool,
    /// Print Cranelift IR
    #[arg(long, group = "view")]
    pub emit_ir: bool,
    /// Print the tokens, the tree or the symbols as JSON
    #[arg(long, conflicts_with = "dot")]
    pub json: bool,
    /// Print the tree, or the control flow of the IR, for Graphviz
    #[arg(long)]
    pub dot: bool,
    /// Also show what came from system headers
    #[arg(long)]
    pub system_headers: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Formatting")]
pub struct Formatting {
    /// Print each source tidied, and do not compile
    #[arg(long, conflicts_with_all = ["compile", "assembly", "preprocess", "view", "run"])]
    pub format: bool,
    /// With --format, replace the files
    #[arg(long, requires = "format", conflicts_with_all = ["output", "check"])]
    pub write: bool,
    /// With --format, only fail if a file would change
    #[arg(long, requires = "format", conflicts_with = "output")]
    pub check: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Language and warnings")]
pub struct Language {
    /// c89, c99, c11, c17 or c23, or the same with gnu for c [default: gnu17]
    #[arg(long, value_name = "STANDARD", require_equals = true)]
    pub std: Option<String>,
    /// The same as -std=c89
    #[arg(long, overrides_with = "std")]
    pub ansi: bool,
    /// Set a feature from the list below
    #[arg(short = 'f', value_name = "FEATURE")]
    pub features: Vec<String>,
    /// all, extra, NAME, no-NAME, error or error=NAME
    #[arg(short = 'W', value_name = "WARNING")]
    pub warnings: Vec<String>,
    /// Show no warnings
    #[arg(short = 'w')]
    pub silent: bool,
    /// Warn of what ISO C forbids
    #[arg(long)]
    pub pedantic: bool,
    /// Refuse what ISO C forbids
    #[arg(long)]
    pub pedantic_errors: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Preprocessor")]
pub struct Preprocessing {
    /// Define a macro, as 1 if no value is given
    #[arg(short = 'D', value_name = "NAME[=VALUE]", allow_hyphen_values = true)]
    pub defines: Vec<OsString>,
    /// Undefine a macro
    #[arg(short = 'U', value_name = "NAME", allow_hyphen_values = true)]
    pub undefines: Vec<OsString>,
    /// Search DIR for headers
    #[arg(short = 'I', value_name = "DIR", allow_hyphen_values = true)]
    pub include_folders: Vec<PathBuf>,
    /// Search DIR for headers named in quotes
    #[arg(long, value_name = "DIR")]
    pub iquote: Vec<PathBuf>,
    /// Search DIR for system headers, before the standard folders
    #[arg(long, value_name = "DIR")]
    pub isystem: Vec<PathBuf>,
    /// Search DIR for system headers, after the standard folders
    #[arg(long, value_name = "DIR")]
    pub idirafter: Vec<PathBuf>,
    /// Search no standard folders
    #[arg(long)]
    pub nostdinc: bool,
    /// Include FILE before the source
    #[arg(long, value_name = "FILE")]
    pub include: Vec<PathBuf>,
    /// With -E, leave out line markers
    #[arg(short = 'P')]
    pub no_line_markers: bool,
    /// With -E, print the macros that are defined at the end
    #[arg(long = "dM")]
    pub dump_macros: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Dependencies for make")]
pub struct Dependencies {
    /// Print a rule that lists every header, and do not compile
    #[arg(long = "M")]
    pub only_all: bool,
    /// The same without system headers
    #[arg(long = "MM")]
    pub only_user: bool,
    /// Write the rule to a .d file while compiling
    #[arg(long = "MD")]
    pub also_all: bool,
    /// The same without system headers
    #[arg(long = "MMD")]
    pub also_user: bool,
    /// Write the rule to FILE
    #[arg(long = "MF", value_name = "FILE")]
    pub rule_file: Option<PathBuf>,
    /// Name the rule's target
    #[arg(long = "MT", value_name = "TARGET")]
    pub rule_targets: Vec<OsString>,
    /// The same, quoted for make
    #[arg(long = "MQ", value_name = "TARGET")]
    pub quoted_rule_targets: Vec<OsString>,
    /// Add an empty rule for each header
    #[arg(long = "MP")]
    pub phony_rules: bool,
}

#[derive(Args)]
#[command(next_help_heading = "Code generation")]
pub struct Code {
    /// Optimise: 0 to 3; g is 1; s and z are 2 [default: 0]
    #[arg(short = 'O', value_name = "LEVEL")]
    pub optimize: Option<String>,
    /// Write debug information; level 0 turns it off again
    #[arg(short = 'g', value_name = "LEVEL")]
    pub debug: Vec<String>,
    /// arch=CPU, or an extension such as avx2 or popcnt
    #[arg(short = 'm', value_name = "MACHINE")]
    pub machine: Vec<String>,
    /// Compile for TRIPLE [default: this machine]
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// Stop the program, with a report, at a division by zero, a bad index or pointer, and the like
    #[arg(long, conflicts_with = "assembly")]
    pub checked: bool,
    /// Check the IR after each pass, and with Cranelift's verifier
    #[arg(long)]
    pub verify_ir: bool,
    /// Pass ARG to the assembler of inline assembly and of .s and .S files; -Wa,A,B passes several
    #[arg(long = "Xassembler", value_name = "ARG")]
    pub assembler_arguments: Vec<OsString>,
    /// Sets a threshold of one of gcc's passes, which cannot change what a program means
    #[arg(long, hide = true)]
    pub param: Vec<String>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum RuntimeName {
    Builtin,
    Host,
}

#[derive(Args)]
#[command(next_help_heading = "Linking")]
pub struct Linking {
    /// Use ccomp's own builtin runtime, or the system's C library
    #[arg(long)]
    pub runtime: Option<RuntimeName>,
    /// Link with libNAME
    #[arg(short = 'l', value_name = "NAME")]
    pub libraries: Vec<OsString>,
    /// Search DIR for libraries
    #[arg(short = 'L', value_name = "DIR", allow_hyphen_values = true)]
    pub library_folders: Vec<PathBuf>,
    /// Find the system's headers and libraries under DIR
    #[arg(long, value_name = "DIR")]
    pub sysroot: Option<PathBuf>,
    /// Make a shared library
    #[arg(long)]
    pub shared: bool,
    /// Join the inputs into one object
    #[arg(short = 'r', conflicts_with = "shared")]
    pub relocatable: bool,
    /// Use no shared libraries
    #[arg(long = "static")]
    pub static_libraries: bool,
    /// Make a static, position-independent executable
    #[arg(long)]
    pub static_pie: bool,
    /// Use the static libgcc
    #[arg(long)]
    pub static_libgcc: bool,
    /// Use the shared libgcc, which is the default
    #[arg(long, hide = true, overrides_with = "static_libgcc")]
    pub shared_libgcc: bool,
    /// Make a position-independent executable
    #[arg(long)]
    pub pie: bool,
    /// Make an executable with a fixed address
    #[arg(long, overrides_with = "pie")]
    pub no_pie: bool,
    /// Export the executable's symbols to the libraries that it loads
    #[arg(long)]
    pub rdynamic: bool,
    /// Compile and link for POSIX threads
    #[arg(long)]
    pub pthread: bool,
    /// Leave out the start files and the standard libraries
    #[arg(long)]
    pub nostdlib: bool,
    /// Leave out the start files
    #[arg(long)]
    pub nostartfiles: bool,
    /// Leave out the standard libraries
    #[arg(long)]
    pub nodefaultlibs: bool,
    /// Leave out the symbol table
    #[arg(short = 's')]
    pub strip: bool,
    /// Pass ARG to the linker; -Wl,A,B passes several, and -e, -T, -u and -z go there too
    #[arg(long = "Xlinker", value_name = "ARG")]
    pub linker_arguments: Vec<OsString>,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Shell {
    Bash,
    Fish,
    Zsh,
}

#[derive(Args)]
#[command(next_help_heading = "Information")]
pub struct Information {
    /// Print this help
    #[arg(long)]
    pub help: bool,
    /// Print the version
    #[arg(long)]
    pub version: bool,
    /// Give the rule behind the diagnostic CODE, with examples; or `all`
    #[arg(long, value_name = "CODE", value_parser = diagnostics::explain)]
    pub explain: Option<String>,
    /// Print a script that completes ccomp's options in SHELL
    #[arg(long, value_name = "SHELL")]
    pub completions: Option<Shell>,
    /// Print the manual page, in roff
    #[arg(long)]
    pub man_page: bool,
    /// Show the header folders, the runtime and the linker and why they were chosen, and the linker's arguments
    #[arg(short = 'v')]
    pub verbose: bool,
    /// Print the target
    #[arg(long)]
    pub dumpmachine: bool,
    /// Print the major version of GNU C that ccomp accepts
    #[arg(long)]
    pub dumpversion: bool,
    /// Print the whole of that version
    #[arg(long)]
    pub dumpfullversion: bool,
    /// Print the folders searched for programs and libraries
    #[arg(long)]
    pub print_search_dirs: bool,
    /// Print the command that is run for the tool NAME
    #[arg(long, value_name = "NAME", require_equals = true)]
    pub print_prog_name: Option<OsString>,
    /// Print the path of the library or start file NAME
    #[arg(long, value_name = "NAME", require_equals = true)]
    pub print_file_name: Option<OsString>,
    /// Print the path of libgcc
    #[arg(long)]
    pub print_libgcc_file_name: bool,
    /// Print the name of the target's folder under lib and include
    #[arg(long)]
    pub print_multiarch: bool,
    /// Print the folder given to --sysroot
    #[arg(long)]
    pub print_sysroot: bool,
}

#[derive(Args)]
#[command(next_help_heading = "For work on ccomp (the names of passes may change)")]
pub struct Passes {
    /// Print the x86 intrinsics, each with the extensions that it needs
    #[arg(long)]
    pub list_intrinsics: bool,
    /// Print the passes, one a line
    #[arg(long)]
    pub list_passes: bool,
    /// Leave out a pass that is not required
    #[arg(long, value_name = "NAME")]
    pub disable_pass: Vec<String>,
    /// Print each function's IR to standard error after every run of a pass
    #[arg(long, value_name = "NAME")]
    pub print_after: Vec<String>,
    /// Make only the first N runs of optional passes in each source, to bisect a miscompilation
    #[arg(long, value_name = "N")]
    pub pass_limit: Option<u64>,
}
