//! Formatting the real programs keeps their tokens and comments, and formatting them again changes nothing.
//!
//! The tokens are compared by a lexer that shares nothing with ccomp's.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use libtest_mimic::{Failed, Trial};

use crate::real_programs::{RECIPES, Recipe};
use crate::toolchain::{ccomp, in_scratch_folder, output_of};

/// Longest first.
const PUNCTUATORS: [&str; 23] = [
    "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=", "*=", "/=",
    "%=", "&=", "|=", "^=", "##",
];

pub fn trials() -> Vec<Trial> {
    let trial = |recipe: &'static Recipe| {
        Trial::test(format!("formatting/{}", recipe.name), || in_scratch_folder(|folder| check(recipe, folder)))
    };
    RECIPES.iter().map(trial).collect()
}

fn check(recipe: &Recipe, folder: &Path) -> Result<(), Failed> {
    let originals = with_headers(recipe.locate()?.sources)?;
    let mut copies = Vec::new();
    for (index, original) in originals.iter().enumerate() {
        copies.push(folder.join(format!("{index}-{}", original.file_name().unwrap_or_default().display())));
        fs::write(&copies[index], fs::read(original)?)?;
    }
    output_of(Command::new(ccomp()).args(["--format", "--write"]).args(&copies))?;
    output_of(Command::new(ccomp()).args(["--format", "--check"]).args(&copies))?;
    let mut changed = 0;
    for (original, copy) in originals.iter().zip(&copies) {
        let (before, after) = (fs::read(original)?, fs::read(copy)?);
        changed += usize::from(before != after);
        if tokens(&before) != tokens(&after) {
            return Err(format!("{} has other tokens than {}", copy.display(), original.display()).into());
        }
    }
    if changed == 0 { Err("no file was changed, so nothing was shown".into()) } else { Ok(()) }
}

/// The sources, and the headers beside them.
fn with_headers(sources: Vec<PathBuf>) -> Result<BTreeSet<PathBuf>, Failed> {
    let mut files = BTreeSet::new();
    for folder in sources.iter().filter_map(|source| source.parent()).collect::<BTreeSet<_>>() {
        for entry in fs::read_dir(folder)? {
            files.extend(Some(entry?.path()).filter(|path| path.extension().is_some_and(|extension| extension == "h")));
        }
    }
    files.extend(sources);
    Ok(files)
}

/// One token a line. A directive is one token, and a comment is one without its blanks.
fn tokens(saved: &[u8]) -> Vec<u8> {
    let text = String::from_utf8_lossy(saved).replace("\r\n", "\n").replace("\\\n", "");
    let (mut rest, mut out, mut in_directive) = (text.as_str(), Vec::new(), false);
    while let Some(first) = rest.chars().next() {
        let (token, after) = rest.split_at(token_length(rest, first));
        in_directive = first == '#' || in_directive && first != '\n';
        if token.starts_with("/*") || token.starts_with("//") {
            out.extend(token.bytes().filter(|byte| !byte.is_ascii_whitespace()));
        } else if !first.is_ascii_whitespace() {
            out.extend(token.trim_end().bytes().chain([if in_directive { b' ' } else { b'\n' }]));
        }
        rest = after;
    }
    out
}

fn token_length(text: &str, first: char) -> usize {
    let until = |ends: &dyn Fn(char) -> bool| text.find(ends).unwrap_or(text.len());
    match first {
        '/' if text.starts_with("/*") => text[2..].find("*/").map_or(text.len(), |at| at + 4),
        '/' if text.starts_with("//") => until(&|c| c == '\n'),
        '"' | '\'' => {
            let mut is_escaped = true;
            let end = text.find(|c| {
                let ends = c == '\n' || c == first && !is_escaped;
                is_escaped = c == '\\' && !is_escaped;
                ends
            });
            end.map_or(text.len(), |at| at + usize::from(text[at..].starts_with(first)))
        }
        _ if first.is_alphanumeric() || first == '_' => until(&|c| !c.is_alphanumeric() && c != '_'),
        _ => PUNCTUATORS.iter().find(|known| text.starts_with(**known)).map_or(first.len_utf8(), |known| known.len()),
    }
}
