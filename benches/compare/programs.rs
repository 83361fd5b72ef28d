//! The groups that build programs file by file and run them: the real programs, plain and checked, and the kernels.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::contender::Contender;
use crate::real_programs::{CHECKED, Program, RECIPES};
use crate::summary::Goal::{AtLeast, AtMost};
use crate::summary::{CPU, MEMORY, RUN, Sample, WALL, mean_ratio, ratio_for, ratios, targets};
use crate::table::{Table, figure, optional};
use crate::{Result, Setup, plot};

const KERNELS: [&str; 5] = ["matrix", "gravity", "integers", "tree", "lists"];

fn real_programs(is_wanted: impl Fn(&str) -> bool) -> Result<Vec<(&'static str, Program)>> {
    RECIPES.iter().filter(|recipe| is_wanted(recipe.name)).map(|recipe| Ok((recipe.name, recipe.locate()?))).collect()
}

pub fn real(setup: &Setup) -> Result<String> {
    let programs = real_programs(|name| setup.wants(name))?;
    let (samples, table) = compare(setup, &setup.contenders, &programs);
    let text = table.section("Real programs")
        + &means(setup, &samples, programs.len()).section("Real programs: geometric means");

    let point = |contender: &Contender| {
        let compile = mean_ratio(&samples, WALL, &contender.name, "gcc -O0")?;
        let run = mean_ratio(&samples, RUN, &contender.name, "gcc -O2")?;
        Some(plot::Point { label: contender.name.clone(), compile, run })
    };
    let points: Vec<_> = setup.contenders.iter().filter_map(point).collect();
    if !points.is_empty() {
        fs::write(setup.folder.join("performance.svg"), plot::draw(&points))?;
    }
    Ok(text + &real_targets(&samples).section("Real programs: targets"))
}

pub fn kernels(setup: &Setup) -> Result<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/kernels");
    let program = |name| Program { sources: vec![folder.join(format!("{name}.c"))], flags: vec![], args: vec![] };
    let wanted = KERNELS.into_iter().filter(|name| setup.wants(name));
    let programs: Vec<_> = wanted.map(|name| (name, program(name))).collect();
    let (samples, table) = compare(setup, &setup.contenders, &programs);
    Ok(table.section("Kernels") + &means(setup, &samples, programs.len()).section("Kernels: geometric means"))
}

pub fn checked(setup: &Setup, contenders: &[Contender]) -> Result<String> {
    let programs = real_programs(|name| setup.wants(name) && CHECKED.contains(&name))?;
    let (samples, table) = compare(setup, contenders, &programs);
    let mean = |metric| mean_ratio(&samples, metric, "ccomp -O1 --checked", "gcc -O1 -fsanitize");
    let goals = targets([
        ("compile time, ccomp --checked / gcc -fsanitize", mean(WALL), AtMost(0.2)),
        ("run time, ccomp --checked / gcc -fsanitize", mean(RUN), AtMost(1.0)),
    ]);
    Ok(table.section("Checked programs") + &goals.section("Checked programs: targets"))
}

fn compare(setup: &Setup, contenders: &[Contender], programs: &[(&str, Program)]) -> (Vec<Sample>, Table) {
    let mut table = Table::new(2, &["program", "compiler", "compile s", "CPU s", "peak MB", "run s", "run / gcc -O2"]);
    let mut samples = Vec::new();
    for (name, program) in programs {
        let first = samples.len();
        let mut expected = None;
        let mut failures = Vec::new();
        for contender in contenders {
            eprintln!("{name} with {}", contender.name);
            match build_and_run(setup, name, program, contender, &mut expected) {
                Ok(sample) => samples.push(sample),
                Err(cause) => failures.push((&contender.name, cause)),
            }
        }
        for sample in &samples[first..] {
            let figures = [WALL, CPU, MEMORY, RUN].map(|metric| figure(metric(sample)));
            let ratio = optional(ratio_for(name, &samples, RUN, &sample.compiler, "gcc -O2"));
            table.add([sample.program.clone(), sample.compiler.clone()].into_iter().chain(figures).chain([ratio]));
        }
        failures.iter().for_each(|(compiler, cause)| table.add_failure(name, compiler, cause));
    }
    (samples, table)
}

/// `expected` is the output of the first build that ran, which every later one must repeat.
fn build_and_run(
    setup: &Setup,
    name: &str,
    program: &Program,
    contender: &Contender,
    expected: &mut Option<Vec<u8>>,
) -> Result<Sample, String> {
    let folder = setup.folder.join(contender.word());
    fs::create_dir_all(&folder).map_err(|error| error.to_string())?;
    let executable = folder.join(name);
    let compile =
        setup.stopwatch.best(&mut program.build_commands(&contender.program, &contender.flags, &executable))?;
    let mut command = Command::new(executable);
    command.args(&program.args);
    let run = setup.stopwatch.best(&mut [command]).map_err(|cause| format!("the program failed: {cause}"))?;
    let output = setup.stopwatch.output()?;
    if *expected.get_or_insert_with(|| output.clone()) != output {
        return Err("wrong output".to_owned());
    }
    Ok(Sample { program: name.to_owned(), compiler: contender.name.clone(), compile, run: run.cpu })
}

fn means(setup: &Setup, samples: &[Sample], programs: usize) -> Table {
    let mut table = Table::new(
        1,
        &[
            "compiler",
            "programs",
            "gcc -O0 / compile",
            "gcc -O0 / CPU",
            "gcc -O2 / compile",
            "gcc -O2 / CPU",
            "run / gcc -O2",
        ],
    );
    for Contender { name, .. } in &setup.contenders {
        let speed_ups = [(WALL, "gcc -O0"), (CPU, "gcc -O0"), (WALL, "gcc -O2"), (CPU, "gcc -O2")];
        let speed_ups = speed_ups.map(|(metric, peer)| mean_ratio(samples, metric, peer, name));
        let means: Vec<_> = speed_ups.into_iter().chain([mean_ratio(samples, RUN, name, "gcc -O2")]).collect();
        if means.iter().any(Option::is_some) {
            let built = samples.iter().filter(|sample| sample.compiler == *name).count();
            table.add(
                [name.clone(), format!("{built} of {programs}")].into_iter().chain(means.into_iter().map(optional)),
            );
        }
    }
    table
}

fn real_targets(samples: &[Sample]) -> Table {
    let mean = |metric, compiler, peer| mean_ratio(samples, metric, compiler, peer);
    let worst = ratios(samples, RUN, "ccomp -O2", "gcc -O2").iter().map(|&(_, ratio)| ratio).reduce(f64::max);
    let memory = ratio_for("sqlite", samples, MEMORY, "ccomp -O0", "clang -O0");
    targets([
        ("compile time, gcc -O0 / ccomp -O0", mean(WALL, "gcc -O0", "ccomp -O0"), AtLeast(8.0)),
        ("compile time, gcc -O0 / ccomp -O1", mean(WALL, "gcc -O0", "ccomp -O1"), AtLeast(4.0)),
        ("compile time, gcc -O2 / ccomp -O2", mean(WALL, "gcc -O2", "ccomp -O2"), AtLeast(12.0)),
        ("run time, ccomp -O0 / gcc -O0", mean(RUN, "ccomp -O0", "gcc -O0"), AtMost(1.0)),
        ("run time, ccomp -O1 / gcc -O2", mean(RUN, "ccomp -O1", "gcc -O2"), AtMost(1.5)),
        ("run time, ccomp -O2 / gcc -O2", mean(RUN, "ccomp -O2", "gcc -O2"), AtMost(1.2)),
        ("run time, ccomp -O2 / gcc -O2, worst program", worst, AtMost(1.5)),
        ("peak memory on SQLite, ccomp -O0 / clang -O0", memory, AtMost(1.0)),
    ])
}
