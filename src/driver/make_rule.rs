//! The rule for make that the `-M` options ask for.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::cli::Arguments;
use super::options::Goal;
use super::output::Destination;
use super::source::{Language, Source};
use crate::preprocess::Dependency;

const LINE_WIDTH: usize = 78;

pub struct Rule {
    destination: Destination,
    /// Already quoted.
    targets: Vec<Vec<u8>>,
    with_system_headers: bool,
    with_phony_rules: bool,
    /// `-M` and `-MM`: the rule takes the place of the preprocessed text.
    pub is_only_result: bool,
}

impl Rule {
    pub fn new(arguments: &Arguments, goal: Goal, source: &Source) -> Option<Self> {
        let (asked, output) = (&arguments.dependencies, arguments.goal.output.as_deref());
        let is_only_result = asked.only_all || asked.only_user;
        let is_preprocessed = !matches!(source.language, Language::Preprocessed | Language::Assembly);
        if !is_preprocessed || !(is_only_result || asked.also_all || asked.also_user) {
            return None;
        }
        let destination = match (&asked.rule_file, output) {
            (Some(file), _) => Destination::named(file),
            _ if is_only_result => output.map_or(Destination::StandardOutput, Destination::named),
            (None, Some(output)) => Destination::File(output.with_extension("d")),
            (None, None) => Destination::File(source.derived_name("d")),
        };
        let mut targets: Vec<_> = asked.rule_targets.iter().map(|target| target.as_bytes().to_owned()).collect();
        targets.extend(asked.quoted_rule_targets.iter().map(|target| quote(target)));
        if targets.is_empty() {
            let object = source.derived_name("o");
            targets.push(quote(output.filter(|_| goal != Goal::Preprocess).unwrap_or(&object).as_os_str()));
        }
        let with_system_headers = asked.only_all || asked.also_all;
        Some(Self { destination, targets, with_system_headers, with_phony_rules: asked.phony_rules, is_only_result })
    }

    pub fn destination(&self) -> &Destination {
        &self.destination
    }

    pub fn text(&self, source: &Source, dependencies: &[Dependency]) -> Vec<u8> {
        let wanted = |file: &&Dependency| !file.is_embedded && (self.with_system_headers || !file.is_system);
        let headers: Vec<_> = dependencies.iter().filter(wanted).map(|file| prerequisite(&file.path)).collect();
        let main = (source.name() == source.path).then(|| prerequisite(&source.path));

        let mut text = self.targets.join(&b' ');
        text.push(b':');
        let mut line_start = 0;
        for name in main.iter().chain(&headers) {
            if text.len() - line_start + name.len() >= LINE_WIDTH {
                text.extend(b" \\\n");
                line_start = text.len();
            }
            text.push(b' ');
            text.extend(name);
        }
        text.push(b'\n');
        for name in headers.iter().filter(|_| self.with_phony_rules) {
            text.extend(name.iter().chain(b":\n"));
        }
        text
    }
}

fn prerequisite(path: &Path) -> Vec<u8> {
    quote(path.strip_prefix(".").unwrap_or(path).as_os_str())
}

fn quote(name: &OsStr) -> Vec<u8> {
    let mut quoted = Vec::new();
    for &byte in name.as_bytes() {
        match byte {
            b' ' | b'\t' => {
                // Backslashes are doubled only where a space follows them.
                let backslashes = quoted.iter().rev().take_while(|&&earlier| earlier == b'\\').count();
                quoted.extend(std::iter::repeat_n(b'\\', backslashes + 1));
            }
            b'#' => quoted.push(b'\\'),
            b'$' => quoted.push(b'$'),
            _ => {}
        }
        quoted.push(byte);
    }
    quoted
}
