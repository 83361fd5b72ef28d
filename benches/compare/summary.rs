//! Measurements as ratios to a peer's, and the project's targets for those ratios.

use crate::measure::Cost;
use crate::table::{Table, figure};

/// One program built by one compiler.
pub struct Sample {
    pub program: String,
    pub compiler: String,
    pub compile: Cost,
    /// Processor seconds, where the program is run.
    pub run: f64,
}

pub type Metric = fn(&Sample) -> f64;
pub const WALL: Metric = |sample| sample.compile.wall;
pub const CPU: Metric = |sample| sample.compile.cpu;
pub const MEMORY: Metric = |sample| sample.compile.memory;
pub const RUN: Metric = |sample| sample.run;

/// `compiler`'s figure over `peer`'s, for each program that both built.
pub fn ratios<'a>(samples: &'a [Sample], metric: Metric, compiler: &str, peer: &str) -> Vec<(&'a str, f64)> {
    let ratio = |sample: &'a Sample| {
        let base = samples.iter().find(|base| base.compiler == peer && base.program == sample.program)?;
        Some((sample.program.as_str(), metric(sample) / metric(base)))
    };
    samples.iter().filter(|sample| sample.compiler == compiler).filter_map(ratio).collect()
}

pub fn mean_ratio(samples: &[Sample], metric: Metric, compiler: &str, peer: &str) -> Option<f64> {
    let ratios = ratios(samples, metric, compiler, peer);
    (!ratios.is_empty()).then(|| (ratios.iter().map(|(_, ratio)| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp())
}

pub fn ratio_for(program: &str, samples: &[Sample], metric: Metric, compiler: &str, peer: &str) -> Option<f64> {
    ratios(samples, metric, compiler, peer).iter().find(|(name, _)| *name == program).map(|&(_, ratio)| ratio)
}

pub enum Goal {
    AtLeast(f64),
    AtMost(f64),
}

/// A table of those targets for which there is a figure.
pub fn targets(rows: impl IntoIterator<Item = (&'static str, Option<f64>, Goal)>) -> Table {
    let mut table = Table::new(1, &["ratio", "measured", "target", "met"]);
    for (name, measured, goal) in rows {
        let Some(measured) = measured else { continue };
        let (target, met) = match goal {
            Goal::AtLeast(bound) => (format!("at least {bound}"), measured >= bound),
            Goal::AtMost(bound) => (format!("at most {bound}"), measured <= bound),
        };
        table.add([name.to_owned(), figure(measured), target, if met { "yes" } else { "no" }.to_owned()]);
    }
    table
}
