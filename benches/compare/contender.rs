//! The compilers that are compared, each at one optimisation level.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::Result;

pub struct Contender {
    /// As in `gcc -O2`.
    pub name: String,
    pub program: PathBuf,
    pub flags: Vec<String>,
}

impl Contender {
    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.program);
        command.args(&self.flags);
        command
    }

    /// The name as one word, for file names and the command line.
    pub fn word(&self) -> String {
        self.name.replace(' ', "")
    }
}

/// Builds with run-time checks, after a plain one whose output they must match.
pub fn with_checks(ccomp: &Path) -> Vec<Contender> {
    let builds: [(&str, &Path, &[&str]); 3] = [
        ("gcc -O2", "gcc".as_ref(), &["-O2"]),
        ("gcc -O1 -fsanitize", "gcc".as_ref(), &["-O1", "-fsanitize=address,undefined"]),
        ("ccomp -O1 --checked", ccomp, &["-O1", "--checked"]),
    ];
    let contender = |(name, program, flags): (&str, &Path, &[&str])| Contender {
        name: name.to_owned(),
        program: program.to_owned(),
        flags: flags.iter().map(|&flag| flag.to_owned()).collect(),
    };
    builds.map(contender).into()
}

/// The installed contenders among those `wanted`, and a Markdown list of their versions. gcc comes first, since its
/// output is the one that the others must match.
pub fn find(ccomp: &Path, ccomp_flags: &[String], wanted: &[String]) -> Result<(Vec<Contender>, String)> {
    let compilers: [(&str, &Path, &[&'static str]); 4] = [
        ("gcc", "gcc".as_ref(), &["O0", "O2", "Os"]),
        ("clang", "clang".as_ref(), &["O0", "O2"]),
        ("tcc", "tcc".as_ref(), &["O0"]),
        ("ccomp", ccomp, &["O0", "O1", "O2", "Os"]),
    ];
    let mut contenders = Vec::new();
    let mut versions = String::new();
    let mut unknown: Vec<_> = wanted.iter().collect();
    for (family, program, levels) in compilers {
        let more = if family == "ccomp" { ccomp_flags } else { &[] };
        let mut chosen = Vec::new();
        for level in levels {
            let name = if levels.len() == 1 { family.to_owned() } else { format!("{family} -{level}") };
            let flags = [format!("-{level}")].into_iter().chain(more.iter().cloned()).collect();
            let contender = Contender { name, program: program.to_owned(), flags };
            let names_it = |word: &String| word == family || *word == contender.word();
            unknown.retain(|word| !names_it(word));
            if wanted.is_empty() || wanted.iter().any(names_it) {
                chosen.push(contender);
            }
        }
        if chosen.is_empty() {
            continue;
        }
        match Command::new(program).arg("--version").output() {
            Ok(output) => {
                versions +=
                    &format!("- {}\n", String::from_utf8_lossy(&output.stdout).lines().next().unwrap_or(family));
                contenders.append(&mut chosen);
            }
            Err(error) if family == "ccomp" => return Err(format!("cannot run {}: {error}", program.display()).into()),
            Err(_) => versions += &format!("- {family} is not installed\n"),
        }
    }
    match unknown.first() {
        Some(word) => Err(format!("unknown compiler '{word}'; write for example ccomp, gcc-O2 or tcc").into()),
        None => Ok((contenders, versions)),
    }
}
