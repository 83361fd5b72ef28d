//! The groups that build programs file by file and run them: the real programs, plain and checked, and the kernels.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::contender::Contender;
use crate::real_programs::{CHECKED, Program, RECIPES};
use crate::summary::{CPU, MEMORY, Metric, RUN, Sample, WALL, mean_ratio};
use crate::table::{MISSING, Table, figure, mean};
use crate::{Result, Setup, plot};

const KERNELS: [&str; 5] = ["matrix", "gravity", "integers", "tree", "lists"];

fn real_programs(is_wanted: impl Fn(&str) -> bool) -> Result<Vec<(&'static str, Program)>> {
    RECIPES.iter().filter(|recipe| is_wanted(recipe.name)).map(|recipe| Ok((recipe.name, recipe.locate()?))).collect()
}

pub fn real(setup: &Setup) -> Result<String> {
    let programs = real_programs(|name| setup.wants(name))?;
    let (samples, text) = compare(setup, "Real programs", &setup.contenders, &programs);

    let point = |contender: &Contender| {
        let compile = mean_ratio(&samples, WALL, &contender.name, "gcc -O0")?;
        let run = mean_ratio(&samples, RUN, &contender.name, "gcc -O2")?;
        Some(plot::Point { label: contender.name.clone(), compile, run })
    };
    let points: Vec<_> = setup.contenders.iter().filter_map(point).collect();
    if !points.is_empty() {
        fs::write(setup.folder.join("performance.svg"), plot::draw(&points))?;
    }
    Ok(text)
}

pub fn kernels(setup: &Setup) -> Result<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/kernels");
    let program = |name| Program { sources: vec![folder.join(format!("{name}.c"))], flags: vec![], args: vec![] };
    let wanted = KERNELS.into_iter().filter(|name| setup.wants(name));
    let programs: Vec<_> = wanted.map(|name| (name, program(name))).collect();
    Ok(compare(setup, "Kernels", &setup.contenders, &programs).1)
}

pub fn checked(setup: &Setup, contenders: &[Contender]) -> Result<String> {
    let programs = real_programs(|name| setup.wants(name) && CHECKED.contains(&name))?;
    Ok(compare(setup, "Checked programs", contenders, &programs).1)
}

/// Gives the samples, and as text their means, a grid for each metric, and the failures.
fn compare(
    setup: &Setup,
    group: &str,
    contenders: &[Contender],
    programs: &[(&str, Program)],
) -> (Vec<Sample>, String) {
    let (mut samples, mut failures) = (Vec::new(), String::new());
    for (name, program) in programs {
        let mut expected = None;
        for contender in contenders {
            eprintln!("{name} with {}", contender.name);
            match build_and_run(setup, name, program, contender, &mut expected) {
                Ok(sample) => samples.push(sample),
                Err(cause) => failures += &format!("- {name} with {}: {cause}\n\n", contender.name),
            }
        }
    }
    let names: Vec<&str> = programs.iter().map(|&(name, _)| name).collect();
    let mut text = means(contenders, &samples).section(&format!("{group}: geometric means"));
    for (title, metric) in [("compile s", WALL), ("compile CPU s", CPU), ("peak MB", MEMORY), ("run s", RUN)] {
        text += &grid(contenders, &names, &samples, metric).section(&format!("{group}: {title}"));
    }
    (samples, text + &failures)
}

fn grid(contenders: &[Contender], programs: &[&str], samples: &[Sample], metric: Metric) -> Table {
    let mut table = Table::new(1, &[&["compiler"], programs].concat());
    for Contender { name, .. } in contenders.iter().filter(|_| !programs.is_empty()) {
        let cell = |program: &&str| {
            let sample = samples.iter().find(|sample| sample.compiler == *name && sample.program == *program);
            sample.map_or_else(|| "failed".to_owned(), |sample| figure(metric(sample)))
        };
        table.add([name.clone()].into_iter().chain(programs.iter().map(cell)));
    }
    table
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

fn means(contenders: &[Contender], samples: &[Sample]) -> Table {
    let mut table =
        Table::new(1, &["compiler", "gcc -O0 / compile", "gcc -O2 / compile", "gcc -O2 / CPU", "run / gcc -O2"]);
    for Contender { name, .. } in contenders {
        let speed_ups = [(WALL, "gcc -O0"), (WALL, "gcc -O2"), (CPU, "gcc -O2")];
        let speed_ups = speed_ups.map(|(metric, peer)| mean_ratio(samples, metric, peer, name));
        let means: Vec<_> = speed_ups.into_iter().chain([mean_ratio(samples, RUN, name, "gcc -O2")]).collect();
        if means.iter().any(Option::is_some) {
            let cells = means.into_iter().map(|value| value.map_or_else(|| MISSING.to_owned(), mean));
            table.add([name.clone()].into_iter().chain(cells));
        }
    }
    table
}
