//! The waits that a person at a terminal feels: hello world from source to executable, and checking a large file.

use std::ffi::OsString;
use std::fs;

use crate::contender::Contender;
use crate::real_programs::RECIPES;
use crate::summary::Goal::AtMost;
use crate::summary::{Sample, WALL, ratio_for, targets};
use crate::table::{Table, figure};
use crate::{Result, Setup};

const HELLO: &str = "#include <stdio.h>\n\nint main(void)\n{\n    printf(\"Hello, world!\\n\");\n    return 0;\n}\n";

pub fn run(setup: &Setup) -> Result<String> {
    let mut table = Table::new(2, &["program", "compiler", "compile ms", "CPU ms", "peak MB"]);
    let mut samples = Vec::new();
    let mut measure = |name: &str, arguments: &dyn Fn(&Contender) -> Vec<OsString>| {
        for contender in setup.contenders.iter().filter(|contender| contender.flags == ["-O0"]) {
            eprintln!("{name} with {}", contender.name);
            let mut command = contender.command();
            command.args(arguments(contender));
            match setup.stopwatch.best(&mut [command]) {
                Ok(compile) => {
                    let (program, compiler) = (name.to_owned(), contender.name.clone());
                    let figures = [compile.wall * 1e3, compile.cpu * 1e3, compile.memory].map(figure);
                    table.add([program.clone(), compiler.clone()].into_iter().chain(figures));
                    samples.push(Sample { program, compiler, compile, run: 0.0 });
                }
                Err(cause) => table.add_failure(name, &contender.name, &cause),
            }
        }
    };

    if setup.wants("hello") {
        let source = setup.folder.join("hello.c");
        fs::write(&source, HELLO)?;
        measure("hello", &|_| vec![source.clone().into(), "-o".into(), source.with_extension("").into()]);
    }
    if setup.wants("sqlite-syntax") {
        let sqlite = RECIPES.iter().find(|recipe| recipe.name == "sqlite").ok_or("no recipe for SQLite")?.locate()?;
        let source = &sqlite.sources[0];
        // tcc has one pass, and no way to stop it early.
        measure("sqlite-syntax", &|contender| match contender.name.as_str() {
            "tcc" => vec![source.into(), "-c".into(), "-o".into(), setup.folder.join("sqlite3.o").into()],
            _ => vec![source.into(), "-fsyntax-only".into()],
        });
    }

    let ratio = |program, peer| ratio_for(program, &samples, WALL, "ccomp -O0", peer);
    let targets = targets([
        ("hello world, ccomp / gcc", ratio("hello", "gcc -O0"), AtMost(0.25)),
        ("sqlite3.c, ccomp -fsyntax-only / tcc -c", ratio("sqlite-syntax", "tcc"), AtMost(2.0)),
    ]);
    Ok(table.section("Latency") + &targets.section("Latency: targets"))
}
