//! The groups that build programs file by file and run them: the real programs, plain and checked, the SIMD libraries
//! and the kernels.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use object::{Object, ObjectSection, SectionKind};

use crate::contender::Contender;
use crate::measure::Finish;
use crate::real_programs::{CHECKED, Program, RECIPES, Recipe, SIMD_RECIPES, object_path};
use crate::summary::{CODE, CPU, MEMORY, RUN, Sample, WALL, mean_ratio};
use crate::table::{MISSING, Table, figure, mean};
use crate::{Result, Setup, plot};

/// The bytes by which one layout's code lies beyond the last one's: no multiple of a cache line or a page.
const LAYOUT_STEP: u32 = 1360;

const KERNELS: [&str; 5] = ["matrix", "gravity", "integers", "tree", "lists"];

fn real_programs(recipes: &[Recipe], is_wanted: impl Fn(&str) -> bool) -> Result<Vec<(&'static str, Program)>> {
    recipes.iter().filter(|recipe| is_wanted(recipe.name)).map(|recipe| Ok((recipe.name, recipe.locate()?))).collect()
}

pub fn real(setup: &Setup) -> Result<String> {
    let programs = real_programs(&RECIPES, |name| setup.wants(name))?;
    let (samples, text) = compare(setup, "Real programs", &setup.contenders, &programs)?;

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

pub fn simd(setup: &Setup) -> Result<String> {
    let programs = real_programs(&SIMD_RECIPES, |name| setup.wants(name))?;
    Ok(compare(setup, "SIMD libraries", &setup.contenders, &programs)?.1)
}

pub fn kernels(setup: &Setup) -> Result<String> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/kernels");
    let program = |name| Program { sources: vec![folder.join(format!("{name}.c"))], flags: vec![], args: vec![] };
    let wanted = KERNELS.into_iter().filter(|name| setup.wants(name));
    let programs: Vec<_> = wanted.map(|name| (name, program(name))).collect();
    Ok(compare(setup, "Kernels", &setup.contenders, &programs)?.1)
}

pub fn checked(setup: &Setup, contenders: &[Contender]) -> Result<String> {
    let programs = real_programs(&RECIPES, |name| setup.wants(name) && CHECKED.contains(&name))?;
    Ok(compare(setup, "Checked programs", contenders, &programs)?.1)
}

/// Gives the samples, and as text their means, a grid for each metric, and the failures.
fn compare(
    setup: &Setup,
    group: &str,
    contenders: &[Contender],
    programs: &[(&str, Program)],
) -> Result<(Vec<Sample>, String)> {
    let (mut samples, mut failures) = (Vec::new(), String::new());
    for (name, program) in programs {
        let mut entrants = Vec::new();
        for contender in contenders {
            eprintln!("{name} with {}", contender.name);
            entrants.push((contender, build(setup, name, program, contender)));
        }
        for layout in 0..setup.stopwatch.runs {
            race(setup, name, program, layout, &mut entrants)?;
        }
        for (contender, outcome) in entrants {
            match outcome {
                Ok(sample) => samples.push(sample),
                Err(cause) => failures += &format!("- {name} with {}: {cause}\n\n", contender.name),
            }
        }
    }
    let names: Vec<&str> = programs.iter().map(|&(name, _)| name).collect();
    let mut text = means(contenders, &samples).section(&format!("{group}: geometric means"));
    for (title, metric) in [("compile s", WALL), ("compile CPU s", CPU), ("peak MB", MEMORY)] {
        text +=
            &grid(contenders, &names, &samples, &|sample| figure(metric(sample))).section(&format!("{group}: {title}"));
    }
    text += &grid(contenders, &names, &samples, &|sample| mean(sample.run)).section(&format!("{group}: run s"));
    text +=
        &grid(contenders, &names, &samples, &|sample| mean(sample.code / 1e3)).section(&format!("{group}: code kB"));
    Ok((samples, text + &failures))
}

fn grid(contenders: &[Contender], programs: &[&str], samples: &[Sample], cell: &dyn Fn(&Sample) -> String) -> Table {
    let mut table = Table::new(1, &[&["compiler"], programs].concat());
    for Contender { name, .. } in contenders.iter().filter(|_| !programs.is_empty()) {
        let entry = |program: &&str| {
            let sample = samples.iter().find(|sample| sample.compiler == *name && sample.program == *program);
            sample.map_or_else(|| "failed".to_owned(), cell)
        };
        table.add([name.clone()].into_iter().chain(programs.iter().map(entry)));
    }
    table
}

fn executable(setup: &Setup, name: &str, contender: &Contender) -> PathBuf {
    setup.folder.join(contender.word()).join(name)
}

fn build(setup: &Setup, name: &str, program: &Program, contender: &Contender) -> Result<Sample, String> {
    fs::create_dir_all(setup.folder.join(contender.word())).map_err(|error| error.to_string())?;
    let executable = executable(setup, name, contender);
    let mut commands = program.build_commands(&contender.program, &contender.flags, &executable);
    let compile = setup.stopwatch.best(&mut commands)?;
    let sizes = (0..program.sources.len()).map(|index| code_bytes(&object_path(&executable, index)));
    let code = sizes.sum::<Result<u64>>().map_err(|error| error.to_string())? as f64;
    Ok(Sample { program: name.to_owned(), compiler: contender.name.clone(), compile, run: 0.0, code })
}

fn code_bytes(object: &Path) -> Result<u64> {
    let bytes = fs::read(object)?;
    let file = object::File::parse(&*bytes)?;
    Ok(file.sections().filter(|section| section.kind() == SectionKind::Text).map(|section| section.size()).sum())
}

/// Links each build again with its code shifted, since the mere place of a loop can change its speed by some percent.
/// Then it runs them all. The first gives the output that the others must repeat.
fn race(
    setup: &Setup,
    name: &str,
    program: &Program,
    layout: u32,
    entrants: &mut [(&Contender, Result<Sample, String>)],
) -> Result<()> {
    let (source, padding) = (setup.folder.join("padding.s"), setup.folder.join("padding.o"));
    fs::write(&source, format!(".text\n.fill {}\n.section .note.GNU-stack\n", layout * LAYOUT_STEP))?;
    setup.stopwatch.run_untimed(Command::new("as").arg(source).arg("-o").arg(&padding))?;
    let mut running = Vec::from_iter(entrants.iter_mut().filter(|(_, outcome)| outcome.is_ok()));
    let executables = Vec::from_iter(running.iter().map(|(contender, _)| executable(setup, name, contender)));
    for ((contender, _), executable) in running.iter().zip(&executables) {
        let commands = program.build_commands(&contender.program, &contender.flags, executable);
        let link = commands.last().expect("the link comes last");
        setup.stopwatch.run_untimed(Command::new(link.get_program()).arg(&padding).args(link.get_args()))?;
    }
    let mut expected = None;
    for ((_, outcome), result) in running.iter_mut().zip(setup.stopwatch.race(&executables, &program.args)?) {
        match (result, outcome.as_mut()) {
            (Ok(Finish { output, .. }), _) if *expected.get_or_insert_with(|| output.clone()) != output => {
                *outcome = Err("wrong output".to_owned())
            }
            (Ok(Finish { seconds, .. }), Ok(sample)) => sample.run += seconds / f64::from(setup.stopwatch.runs),
            (Ok(_), Err(_)) => {}
            (Err(cause), _) => *outcome = Err(cause),
        }
    }
    Ok(())
}

fn means(contenders: &[Contender], samples: &[Sample]) -> Table {
    let titles =
        ["compiler", "gcc -O0 / compile", "gcc -O2 / compile", "gcc -O2 / CPU", "run / gcc -O2", "code / gcc -O2"];
    let mut table = Table::new(1, &titles);
    for Contender { name, .. } in contenders {
        let speed_ups = [(WALL, "gcc -O0"), (WALL, "gcc -O2"), (CPU, "gcc -O2")];
        let speed_ups = speed_ups.map(|(metric, peer)| mean_ratio(samples, metric, peer, name));
        let costs = [RUN, CODE].map(|metric| mean_ratio(samples, metric, name, "gcc -O2"));
        let means: Vec<_> = speed_ups.into_iter().chain(costs).collect();
        if means.iter().any(Option::is_some) {
            let cells = means.into_iter().map(|value| value.map_or_else(|| MISSING.to_owned(), mean));
            table.add([name.clone()].into_iter().chain(cells));
        }
    }
    table
}
