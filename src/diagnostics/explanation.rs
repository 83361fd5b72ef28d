//! What `--explain` prints: a code's rule with a wrong and a corrected program.
//!
//! An entry in `explanations/` is a heading with the code, the rule, and fenced blocks. A `c` block
//! is `main.c` unless it names another file, and an `sh` block replaces `ccomp -c main.c`. The
//! corrected side inherits the files and the command that it does not give itself.

use std::fmt::Write;

use super::{Category, Code, When};

const ENTRIES: &[&str] = &[
    include_str!("explanations/lexical.md"),
    include_str!("explanations/preprocessor.md"),
    include_str!("explanations/syntax.md"),
    include_str!("explanations/declarations.md"),
    include_str!("explanations/types.md"),
    include_str!("explanations/expressions.md"),
    include_str!("explanations/statements.md"),
    include_str!("explanations/warnings.md"),
    include_str!("explanations/driver.md"),
];

const INTRODUCTION: &str = "# Diagnostic codes

This page is the output of `ccomp --explain all`. An example is the file main.c, compiled with `ccomp -c main.c`, unless
it says otherwise. A corrected example shows only what changes.";

/// The text for a code such as `E0301`, or for `all`, the reference page.
pub fn explain(wanted: &str) -> Result<String, &'static str> {
    if wanted != "all" {
        return Code::named(wanted).map(explanation);
    }
    let mut codes: Vec<Code> = Code::all().collect();
    codes.sort_by_key(|code| (&code.id()[1..3], code.id()));
    let sections = codes.into_iter().map(|code| format!("\n\n## {}", explanation(code)));
    Ok(std::iter::once(INTRODUCTION.to_owned()).chain(sections).collect())
}

/// The flag without which `code` is not shown.
fn enabling_flag(code: Code) -> Option<String> {
    match code.class() {
        Category::Warning(_, When::Pedantic) | Category::Extension(_, When::Pedantic) => Some("-pedantic".into()),
        Category::Warning(group, when) | Category::Extension(group, when) if when != When::Default => {
            Some(format!("-W{group}"))
        }
        _ => None,
    }
}

fn governance(code: Code) -> String {
    let warning = |group: &str, when| match when {
        When::Default => format!("A warning, which `-Wno-{group}` hides."),
        When::All => format!("A warning under `-Wall` or `-W{group}`."),
        When::Extra => format!("A warning under `-Wextra` or `-W{group}`."),
        When::Pedantic if group == "pedantic" => "A warning under `-pedantic`.".to_owned(),
        When::Pedantic => format!("A warning under `-pedantic` or `-W{group}`."),
        When::Off => format!("A warning under `-W{group}`."),
    };
    match code.class() {
        Category::Error => "An error.".to_owned(),
        Category::Permissive(group) => format!("An error, or a warning under `-fpermissive` or `-Wno-error={group}`."),
        Category::Warning(group, when) => warning(group, when),
        Category::Notice(group) => warning(group, When::Default) + " Plain `-Werror` does not make it an error.",
        Category::Extension(group, when) => warning(group, when) + " An error under `-pedantic-errors`.",
    }
}

struct Block {
    language: &'static str,
    side: &'static str,
    file: Option<&'static str>,
    text: &'static str,
}

/// The rule and the examples.
fn entry(code: Code) -> Option<(&'static str, Vec<Block>)> {
    let heading = format!("## {code}\n");
    let (_, rest) = ENTRIES.iter().find_map(|file| file.split_once(&heading))?;
    let mut parts = rest.split("\n## ").next()?.split("\n```");
    let rule = parts.next()?.trim();
    let block = |fenced: &'static str| {
        let (information, text) = fenced.split_once('\n')?;
        let mut words = information.split(' ');
        Some(Block { language: words.next()?, side: words.next()?, file: words.next(), text })
    };
    Some((rule, parts.step_by(2).map(block).collect::<Option<_>>()?))
}

fn explanation(code: Code) -> String {
    let mut out = format!("{code}: {}\n\n{}", code.title(), governance(code));
    let Some((rule, blocks)) = entry(code) else { return out };
    _ = write!(out, "\n\n{rule}");
    let has_command = blocks.iter().any(|block| block.language == "sh" && block.side == "wrong");
    let mut flag = enabling_flag(code).filter(|_| !has_command);
    for (side, caption) in [("wrong", "Wrong:"), ("corrected", "Corrected:")] {
        _ = write!(out, "\n\n{caption}");
        for Block { language, file, text, .. } in blocks.iter().filter(|block| block.side == side) {
            let name = file.map(|file| format!("// {file}\n")).unwrap_or_default();
            _ = write!(out, "\n\n```{language}\n{name}{text}\n```");
        }
        if let Some(flag) = flag.take() {
            _ = write!(out, "\n\n```sh\nccomp {flag} -c main.c\n```");
        }
    }
    out
}
