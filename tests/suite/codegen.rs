//! tests/codegen: C files whose comments say what the IR or the assembly must and must not contain.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::{Failed, Trial};

use crate::toolchain::{Pass, ccomp, output_of, passes};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Listing {
    Ir,
    Assembly,
}

/// What must and must not be in one function.
struct Expectation {
    listing: Listing,
    function: String,
    /// Each is sought in the lines after the one that matched the last.
    present: Vec<String>,
    absent: Vec<String>,
}

struct Case {
    path: PathBuf,
    flags: Vec<String>,
    /// The case must fail without any one of them.
    passes: Vec<String>,
    expectations: Vec<Expectation>,
}

pub fn trials() -> Vec<Trial> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/codegen");
    let paths = fs::read_dir(folder).expect("the folder exists").map(|entry| entry.expect("it can be read").path());
    let mut cases: Vec<Case> = paths.map(Case::read).collect();
    cases.sort_by(|a, b| a.path.cmp(&b.path));
    let covered: Vec<String> = cases.iter().flat_map(|case| case.passes.clone()).collect();
    let coverage = Trial::test("codegen/every-pass-has-a-case", move || {
        passes().iter().find(|pass| !covered.contains(&pass.name)).map_or(Ok(()), |pass| Err(pass.name.as_str().into()))
    });
    let trial = |case: Case| {
        let name = case.path.file_stem().expect("it is a file").display();
        Trial::test(format!("codegen/{name}"), move || case.run())
    };
    cases.into_iter().map(trial).chain([coverage]).collect()
}

impl Case {
    fn read(path: PathBuf) -> Self {
        let text = fs::read_to_string(&path).expect("the case can be read");
        let mut case = Self { path, flags: Vec::new(), passes: Vec::new(), expectations: Vec::new() };
        for (key, value) in text.lines().filter_map(|line| line.strip_prefix("// ")?.split_once(": ")) {
            let words = value.split_whitespace().map(str::to_owned);
            match key.split_once(' ').unwrap_or((key, "")) {
                ("flags", "") => case.flags.extend(words),
                ("pass", "") => case.passes.extend(words),
                ("IR", function) => case.expectation(Listing::Ir, function).present.push(value.into()),
                ("IR-NOT", function) => case.expectation(Listing::Ir, function).absent.push(value.into()),
                ("ASM", function) => case.expectation(Listing::Assembly, function).present.push(value.into()),
                ("ASM-NOT", function) => case.expectation(Listing::Assembly, function).absent.push(value.into()),
                _ => panic!("{}: '{key}' is no directive, and prose goes in /* */", case.path.display()),
            }
        }
        assert!(!case.expectations.is_empty(), "{} expects nothing", case.path.display());
        case
    }

    fn expectation(&mut self, listing: Listing, function: &str) -> &mut Expectation {
        let known = self.expectations.iter().position(|known| known.listing == listing && known.function == function);
        let index = known.unwrap_or_else(|| {
            let function = function.to_owned();
            self.expectations.push(Expectation { listing, function, present: Vec::new(), absent: Vec::new() });
            self.expectations.len() - 1
        });
        &mut self.expectations[index]
    }

    fn run(&self) -> Result<(), Failed> {
        if let Some(mismatch) = self.first_mismatch(&[])? {
            return Err(mismatch.into());
        }
        for name in &self.passes {
            let Pass { is_required, .. } = passes().iter().find(|pass| pass.name == *name).ok_or("an unknown pass")?;
            if !is_required && self.first_mismatch(&["--disable-pass", name])?.is_none() {
                return Err(format!("the case also passes without {name}").into());
            }
        }
        Ok(())
    }

    fn first_mismatch(&self, flags: &[&str]) -> Result<Option<String>, Failed> {
        for (listing, goal) in [(Listing::Ir, "--emit-ir"), (Listing::Assembly, "-S")] {
            let mut expectations = self.expectations.iter().filter(|expected| expected.listing == listing).peekable();
            if expectations.peek().is_none() {
                continue;
            }
            let mut command = Command::new(ccomp());
            command.args(["--target=x86_64-unknown-linux-gnu", "-O2", goal, "-o", "-"]);
            let text = output_of(command.args(&self.flags).args(flags).arg(&self.path))?;
            if let Some(mismatch) = expectations.find_map(|expectation| expectation.mismatch(&text)) {
                return Ok(Some(mismatch));
            }
        }
        Ok(None)
    }
}

impl Expectation {
    fn mismatch(&self, text: &str) -> Option<String> {
        let function = &self.function;
        let (first, last) = match self.listing {
            Listing::Ir => (format!("function %{function}("), "}"),
            Listing::Assembly => (format!("{function}:"), "\t.size"),
        };
        let body = text.lines().skip_while(|line| !line.starts_with(&first)).take_while(|line| !line.starts_with(last));
        let lines: Vec<String> = body.map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect();
        if lines.is_empty() {
            return Some(format!("there is no function '{function}' in:\n{text}"));
        }
        let mut rest = lines.iter();
        let missing = self.present.iter().find(|pattern| !rest.any(|line| matches(pattern, line)));
        let unwanted = self.absent.iter().find(|pattern| lines.iter().any(|line| matches(pattern, line)));
        let fault = missing.map(|pattern| ("lacks", pattern)).or(unwanted.map(|pattern| ("has", pattern)));
        fault.map(|(verb, pattern)| format!("'{function}' {verb} '{pattern}':\n{}", lines.join("\n")))
    }
}

/// Whether the line contains the pattern, in which `*` stands for any text.
fn matches(pattern: &str, line: &str) -> bool {
    pattern.split('*').try_fold(line, |rest, part| Some(rest.split_once(part)?.1)).is_some()
}
