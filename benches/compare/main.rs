//! `cargo bench`: ccomp beside gcc, clang and tcc in one run, as Markdown on standard output and a plot.
//! docs/performance.md gives the method.

mod contender;
mod latency;
mod measure;
mod plot;
mod programs;
#[path = "../../tests/support/real_programs.rs"]
mod real_programs;
mod scaling;
mod summary;
mod table;

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use contender::Contender;
use measure::Stopwatch;

type Result<T, E = Box<dyn Error>> = std::result::Result<T, E>;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Group {
    /// Lua, zlib, bzip2, SQLite, zstd, lz4, QuickJS, Opus, PCRE2, Expat, Chipmunk and secp256k1
    Real,
    /// BLAKE3, libdeflate, libwebp and xxHash, with their intrinsics
    Simd,
    /// Numeric and pointer-chasing loops
    Kernels,
    /// Lua, zlib and SQLite with --checked, beside gcc's sanitizers
    Checked,
    /// Hello world, and checking sqlite3.c
    Latency,
    /// Generated sources at one and ten times the size
    Scaling,
}

/// Compares ccomp with the other installed C compilers. Lists are separated by commas; the default is everything.
#[derive(Parser)]
struct Options {
    /// The groups to run
    #[arg(long, value_delimiter = ',')]
    group: Vec<Group>,
    /// The programs to run, as the tables name them
    #[arg(long, value_delimiter = ',', value_name = "NAME")]
    program: Vec<String>,
    /// The compilers to run, as `gcc` for all its levels or `gcc-O2` for one
    #[arg(long, value_delimiter = ',', value_name = "NAME")]
    compiler: Vec<String>,
    /// The ccomp binary to measure
    #[arg(long, value_name = "PATH", default_value = env!("CARGO_BIN_EXE_ccomp"))]
    ccomp: PathBuf,
    /// One more flag for ccomp, such as --disable-pass=licm; it may be repeated
    #[arg(long, value_name = "FLAG", allow_hyphen_values = true)]
    ccomp_flag: Vec<String>,
    /// Take the best of this many builds, and the mean of as many runs, each with another layout
    #[arg(long, default_value_t = 3, value_parser = clap::value_parser!(u32).range(1..))]
    runs: u32,
    /// The folder for the report, the plot, and the executables and generated sources, which stay for profiling
    #[arg(long, value_name = "FOLDER", default_value = concat!(env!("CARGO_TARGET_TMPDIR"), "/bench"))]
    output: PathBuf,
    /// Passed by cargo
    #[arg(long, hide = true)]
    bench: bool,
}

/// What every group needs to know.
struct Setup {
    contenders: Vec<Contender>,
    stopwatch: Stopwatch,
    folder: PathBuf,
    programs: Vec<String>,
}

impl Setup {
    fn wants(&self, program: &str) -> bool {
        self.programs.is_empty() || self.programs.iter().any(|name| name == program)
    }
}

fn main() -> ExitCode {
    run(Options::parse()).map(|()| ExitCode::SUCCESS).unwrap_or_else(|error| {
        eprintln!("error: {error}");
        ExitCode::FAILURE
    })
}

fn run(options: Options) -> Result<()> {
    fs::create_dir_all(&options.output)?;
    let (contenders, versions) = contender::find(&options.ccomp, &options.ccomp_flag, &options.compiler)?;
    let stopwatch = Stopwatch::new(options.runs, &options.output)?;
    let setup = Setup { contenders, stopwatch, folder: options.output, programs: options.program };

    let mut sections = String::new();
    for group in
        Group::value_variants().iter().filter(|group| options.group.is_empty() || options.group.contains(group))
    {
        sections += &match group {
            Group::Real => programs::real(&setup)?,
            Group::Simd => programs::simd(&setup)?,
            Group::Kernels => programs::kernels(&setup)?,
            Group::Checked => programs::checked(&setup, &contender::with_checks(&options.ccomp))?,
            Group::Latency => latency::run(&setup)?,
            Group::Scaling => scaling::run(&setup)?,
        };
    }
    if sections.is_empty() {
        return Err("the filters leave nothing to measure".into());
    }
    let report = format!("## Machine\n\n- {}\n{versions}\n{sections}", machine()?);
    print!("{report}");
    fs::write(setup.folder.join("report.md"), report)?;
    eprintln!("The report, plot and executables are in {}", setup.folder.display());
    Ok(())
}

fn machine() -> Result<String> {
    let info = fs::read_to_string(Path::new("/proc/cpuinfo"))?;
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(": "));
    let model = model.map_or(std::env::consts::ARCH, |(_, model)| model);
    Ok(format!("{model}, {} cores", std::thread::available_parallelism()?))
}
