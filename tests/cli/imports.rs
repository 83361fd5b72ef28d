//! Each part of the source imports only the foundations and the parts before it.

use std::fs;
use std::path::Path;

const FOUNDATIONS: &str = "arena compilation diagnostics dialect jobs runtime semantics source target temporary timing";
const PARTS: &str =
    "lex preprocess syntax sema frontend ir lower opt codegen object backend link format view driver runner";

const TEST_FILES: [&str; 2] = ["tests.rs", "driver/mutation.rs"];

fn layer(module: &str) -> Option<usize> {
    let is_foundation = FOUNDATIONS.split(' ').any(|name| name == module);
    if is_foundation { Some(0) } else { PARTS.split(' ').position(|name| name == module).map(|index| index + 1) }
}

/// The first name of each path after `crate::`, also within braces.
fn imported(code: &str) -> Vec<&str> {
    let mut names = Vec::new();
    for rest in code.split("crate::").skip(1) {
        let mut starts = vec![0];
        let mut depth = 0;
        for (index, character) in rest.char_indices() {
            depth += i32::from(character == '{') - i32::from(character == '}');
            match (depth, character) {
                (0, _) => break,
                (1, '{' | ',') => starts.push(index + 1),
                _ => {}
            }
        }
        let name = |start: usize| rest[start..].trim_start().split(|c: char| !c.is_alphanumeric() && c != '_').next();
        names.extend(starts.into_iter().filter_map(name).filter(|name| !name.is_empty()));
    }
    names
}

fn check(path: &Path, own_layer: usize, faults: &mut Vec<String>) {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().for_each(|entry| check(&entry.unwrap().path(), own_layer, faults));
    }
    // A unit test may use a later stage to make its input or to judge its output.
    if path.extension().is_none_or(|extension| extension != "rs") || TEST_FILES.iter().any(|name| path.ends_with(name))
    {
        return;
    }
    let text = fs::read_to_string(path).unwrap();
    let before_tests = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String = before_tests.split_inclusive('\n').filter(|line| !line.trim_start().starts_with("//")).collect();
    let later = imported(&code).into_iter().filter(|name| layer(name).is_none_or(|layer| layer > own_layer));
    faults.extend(later.map(|name| format!("{} imports {name}", path.display())));
}

#[test]
fn no_part_imports_a_later_one() {
    let mut faults = Vec::new();
    for entry in fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src")).unwrap() {
        let path = entry.unwrap().path();
        match path.file_stem().unwrap().to_str().unwrap() {
            "lib" | "bin" => {}
            module => check(&path, layer(module).unwrap_or_else(|| panic!("{module} has no layer")), &mut faults),
        }
    }
    assert_eq!(faults, [""; 0]);
}

#[test]
fn imports_are_found_within_braces() {
    let code = "use crate::{lex, opt::{a, b},\n    view};\nuse crate::ir::{c, d};";
    assert_eq!(imported(code), ["lex", "opt", "view", "ir"]);
}
