//! The waits that a person at a terminal feels: hello world from source to executable, and checking a large file.

use std::ffi::OsString;
use std::fs;

use crate::contender::Contender;
use crate::real_programs::RECIPES;
use crate::table::{Table, figure};
use crate::{Result, Setup};

const HELLO: &str = "#include <stdio.h>\n\nint main(void)\n{\n    printf(\"Hello, world!\\n\");\n    return 0;\n}\n";

pub fn run(setup: &Setup) -> Result<String> {
    let mut table = Table::new(2, &["program", "compiler", "compile ms", "CPU ms", "peak MB"]);
    let mut measure = |name: &str, arguments: &dyn Fn(&Contender) -> Vec<OsString>| {
        for contender in setup.contenders.iter().filter(|contender| contender.flags[0] == "-O0") {
            eprintln!("{name} with {}", contender.name);
            let mut command = contender.command();
            command.args(arguments(contender));
            match setup.stopwatch.best(&mut [command]) {
                Ok(compile) => {
                    let figures = [compile.wall * 1e3, compile.cpu * 1e3, compile.memory].map(figure);
                    table.add([name.to_owned(), contender.name.clone()].into_iter().chain(figures));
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

    Ok(table.section("Latency"))
}
