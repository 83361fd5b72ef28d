//! Reads the `//@ name: value` comments of a test. docs/test-runner.md is their reference.

use std::path::{Path, PathBuf};

use super::messages::{Expected, Severity};
use super::process::Ending;

#[derive(Clone, Debug, Default)]
pub struct Directives {
    pub flags: Vec<String>,
    pub sources: Vec<PathBuf>,
    pub args: Vec<String>,
    pub stdin: String,
    pub stdout: Option<String>,
    /// Pieces of text that standard error must contain.
    pub stderr: Vec<String>,
    pub ending: Option<Ending>,
    pub diagnostics: Vec<Expected>,
}

impl Directives {
    /// `folder` is the absolute path of the folder that holds the test.
    pub fn parse(source: &str, folder: &Path) -> Result<Directives, String> {
        let mut directives = Directives::default();
        for (line, text) in (1..).zip(source.lines()) {
            for (name, value) in directives_in(text) {
                directives.add(name, value, line, folder).map_err(|problem| format!("line {line}: {problem}"))?;
            }
        }
        Ok(directives)
    }

    pub fn expects_error(&self) -> bool {
        self.diagnostics.iter().any(|each| each.severity == Severity::Error)
    }

    fn add(&mut self, name: &str, value: &str, line: usize, folder: &Path) -> Result<(), String> {
        let words = || -> Result<Vec<String>, String> {
            Ok(split_words(value)?.iter().map(|word| word.replace("{dir}", &folder.to_string_lossy())).collect())
        };
        let (name, place) = match name.strip_suffix(')').and_then(|name| name.split_once('(')) {
            Some((name @ ("error" | "warning"), place)) => (name, place),
            _ => (name, "+0"),
        };
        match name {
            "flags" => self.flags.extend(words()?),
            "sources" => self.sources.extend(words()?.iter().map(|word| folder.join(word))),
            "args" => self.args.extend(words()?),
            "stdin" => self.stdin.extend([value, "\n"]),
            "stdout" => self.stdout.get_or_insert_default().extend([value, "\n"]),
            "stderr" => self.stderr.push(value.to_owned()),
            "status" => {
                let ending = Ending::parse(value.trim())
                    .ok_or_else(|| format!("'{value}' is neither a status from 0 to 255 nor a signal like SIGABRT"))?;
                if self.ending.replace(ending).is_some() {
                    return Err("the status is given twice".to_owned());
                }
            }
            "error" | "warning" => {
                let severity = if name == "error" { Severity::Error } else { Severity::Warning };
                self.diagnostics.push(Expected::new(severity, resolve_line(place, line)?, value.trim()));
            }
            _ => {
                return Err(format!(
                    "unknown directive '{name}'; \
                     the directives are flags, sources, args, stdin, stdout, stderr, status, error and warning"
                ));
            }
        }
        Ok(())
    }
}

/// Finds `//@ name: value` and `/*@ name: value */`. Other tools' `//@` comments lack the `name:` and are left alone.
fn directives_in(line: &str) -> impl Iterator<Item = (&str, &str)> {
    let (code, to_line_end) = line.split_once("//@ ").map_or((line, None), |(code, rest)| (code, Some(rest)));
    let blocks = code.split("/*@ ").skip(1).filter_map(|rest| Some(rest.split_once("*/")?.0.trim_end()));
    blocks.chain(to_line_end).filter_map(|comment| {
        let (name, value) = comment.split_once(':').filter(|(name, _)| !name.contains(' '))?;
        Some((name, value.strip_prefix(' ').unwrap_or(value)))
    })
}

fn resolve_line(place: &str, line: usize) -> Result<Option<usize>, String> {
    if place == "any" {
        return Ok(None);
    }
    let offset = place.parse().ok().filter(|_| place.starts_with(['+', '-']));
    let resolved = offset.and_then(|offset| line.checked_add_signed(offset)).filter(|&line| line > 0);
    resolved.map(Some).ok_or_else(|| format!("'{place}' names no line; write an offset like +1 or -2, or 'any'"))
}

/// Splits at white space outside single or double quotes.
pub fn split_words(text: &str) -> Result<Vec<String>, String> {
    let mut words = Vec::new();
    let mut word: Option<String> = None;
    let mut rest = text;
    while let Some(first) = rest.chars().next() {
        rest = &rest[first.len_utf8()..];
        if first.is_whitespace() {
            words.extend(word.take());
        } else if first == '"' || first == '\'' {
            let (quoted, after) = rest.split_once(first).ok_or_else(|| format!("unclosed {first} in {text}"))?;
            word.get_or_insert_default().push_str(quoted);
            rest = after;
        } else {
            word.get_or_insert_default().push(first);
        }
    }
    words.extend(word);
    Ok(words)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(source: &str) -> Result<Directives, String> {
        Directives::parse(source, Path::new("/suite"))
    }

    #[test]
    fn repeated_directives_accumulate() {
        let parsed =
            parse("//@ stdout:  a\r\n//@ stdout:\n/*@ flags: -I{dir} */\n//@ flags: '-DA=\"b c\"' ''").unwrap();
        assert_eq!(parsed.stdout.as_deref(), Some(" a\n\n"));
        assert_eq!(parsed.flags, ["-I/suite", "-DA=\"b c\"", ""]);
    }

    #[test]
    fn diagnostics_know_their_line() {
        let parsed = parse("x; //@ error: E0301\n//@ warning(-1): unused\n//@ error(any):").unwrap();
        assert_eq!(parsed.diagnostics.iter().map(|each| each.line).collect::<Vec<_>>(), [Some(1), Some(1), None]);
    }

    #[test]
    fn mistakes_are_refused_with_their_line() {
        for mistake in ["stdot: a", "status: 256", "error(-2): a", "error(1): a", "flags: 'a", "args(+1): a"] {
            assert!(parse(&format!("\n//@ {mistake}")).unwrap_err().starts_with("line 2: "), "{mistake}");
        }
    }

    #[test]
    fn other_comments_are_ignored() {
        assert!(parse("// error: no\n//@{\n//@ assert a ? b : c;").unwrap().diagnostics.is_empty());
    }
}
