//! Prints results as they arrive, with a progress line on a terminal, and the closing summary.

use std::collections::BTreeMap;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Duration;

use super::verdict::Verdict;

pub struct Record<'a> {
    pub path: &'a Path,
    pub verdict: Verdict,
    pub time: Duration,
}

pub struct Report<'a> {
    pub records: Vec<Record<'a>>,
    pub failed: usize,
    pub skipped: usize,
    total: usize,
    verbose: bool,
    shows_progress: bool,
}

const ERASE_LINE: &str = "\r\x1b[K";

impl<'a> Report<'a> {
    pub fn new(total: usize, verbose: bool) -> Report<'a> {
        let shows_progress = io::stdout().is_terminal();
        Report { records: Vec::new(), failed: 0, skipped: 0, total, verbose, shows_progress }
    }

    pub fn passed(&self) -> usize {
        self.records.len() - self.failed - self.skipped
    }

    pub fn add(&mut self, record: Record<'a>) -> io::Result<()> {
        let mut out = io::stdout().lock();
        if self.shows_progress {
            write!(out, "{ERASE_LINE}")?;
        }
        let path = record.path.display();
        match &record.verdict {
            Verdict::Passed if self.verbose => writeln!(out, "PASS {path}")?,
            Verdict::Passed => {}
            Verdict::Skipped(reason) => {
                self.skipped += 1;
                writeln!(out, "SKIP {path}: {reason}")?;
            }
            Verdict::Failed(failure) => {
                self.failed += 1;
                writeln!(out, "FAIL {path}: {failure}")?;
            }
        }
        self.records.push(record);
        if self.shows_progress && self.records.len() < self.total {
            write!(out, "[{}/{}] {} failed", self.records.len(), self.total, self.failed)?;
        }
        out.flush()
    }

    pub fn summarise(&self) -> io::Result<()> {
        let mut kinds = BTreeMap::<_, usize>::new();
        for record in &self.records {
            if let Verdict::Failed(failure) = &record.verdict {
                *kinds.entry(failure.kind).or_default() += 1;
            }
        }
        let mut out = io::stdout().lock();
        if !kinds.is_empty() {
            writeln!(out)?;
        }
        for (kind, count) in kinds {
            writeln!(out, "{kind}: {count}")?;
        }
        let skipped = if self.skipped > 0 { format!(", {} skipped", self.skipped) } else { String::new() };
        writeln!(out, "{} passed, {} failed{skipped}", self.passed(), self.failed)
    }
}
