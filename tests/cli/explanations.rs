//! What `--explain` prints is true: each example is run as the reference page shows it.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{env, fs};

use crate::project::{CCOMP, Project, Ran};

#[derive(Clone)]
struct Example<'a> {
    files: BTreeMap<&'a str, &'a str>,
    command: &'a str,
}

impl<'a> Example<'a> {
    /// Takes over the fenced blocks of `text`.
    fn with(mut self, text: &'a str) -> Self {
        for block in text.split("```").skip(1).step_by(2) {
            let (language, body) = block.split_once('\n').unwrap();
            let first_line = body.lines().next().unwrap();
            let name = first_line.strip_prefix("// ").filter(|name| name.contains('.') && !name.contains(' '));
            match language {
                "sh" => self.command = body.trim_end(),
                _ => drop(self.files.insert(name.unwrap_or("main.c"), body)),
            }
        }
        self
    }

    fn run(&self, command: &str) -> Ran {
        let project = Project::new(&Vec::from_iter(self.files.clone()));
        let search_path = format!("{}:{}", Path::new(CCOMP).parent().unwrap().display(), env::var("PATH").unwrap());
        Ran::of(project.command("sh -ec").arg(command).env("PATH", search_path), "")
    }
}

fn codes_in(messages: &str) -> BTreeSet<&str> {
    let is_code = |word: &&str| word.len() == 5 && word.starts_with(['E', 'W']) && word[1..].parse::<u16>().is_ok();
    messages.split('[').filter_map(|rest| rest.split(']').next()).filter(is_code).collect()
}

fn check(section: &str) -> Result<(), String> {
    let code = &section[..5];
    let sides = section.split_once("\nWrong:\n").and_then(|(_, examples)| examples.split_once("\nCorrected:\n"));
    let (wrong, corrected) = sides.ok_or(format!("{code} has no entry in src/diagnostics/explanations"))?;
    let wrong = Example { files: BTreeMap::new(), command: "ccomp -c main.c" }.with(wrong);
    let ran = wrong.run(wrong.command);
    if codes_in(&ran.stderr) != BTreeSet::from([code]) || ran.status.success() != code.starts_with('W') {
        return Err(format!("the wrong example of {code} ends with {}:\n{}", ran.status, ran.stderr));
    }
    let corrected = wrong.with(corrected);
    let ran = corrected.run(&corrected.command.replace("-c main.c", "-Wall -Wextra -c main.c"));
    if !ran.status.success() || !ran.stderr.is_empty() {
        return Err(format!("the corrected example of {code} ends with {}:\n{}", ran.status, ran.stderr));
    }
    Ok(())
}

#[test]
fn each_wrong_example_draws_its_code_alone_and_each_corrected_one_is_clean() {
    let page = Project::new(&[]).output("ccomp --explain all");
    let sections: Vec<&str> = page.split("\n## ").skip(1).collect();
    let failures: Vec<String> = sections.iter().filter_map(|section| check(section).err()).collect();
    assert!(sections.len() > 100 && failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn the_reference_page_is_current() {
    let project = Project::new(&[]);
    let page = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/codes.md")).unwrap();
    assert!(page == project.output("ccomp --explain all"), "run: ccomp --explain all > docs/codes.md");
    assert!(page.contains(&format!("## {}", project.output("ccomp --explain e0301"))));
}
