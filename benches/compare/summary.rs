//! Measurements as ratios to a peer's.

use crate::measure::Cost;

/// One program built by one compiler.
pub struct Sample {
    pub program: String,
    pub compiler: String,
    pub compile: Cost,
    /// Processor seconds, where the program is run.
    pub run: f64,
    /// Bytes in the objects' executable sections.
    pub code: f64,
}

pub type Metric = fn(&Sample) -> f64;
pub const WALL: Metric = |sample| sample.compile.wall;
pub const CPU: Metric = |sample| sample.compile.cpu;
pub const MEMORY: Metric = |sample| sample.compile.memory;
pub const RUN: Metric = |sample| sample.run;
pub const CODE: Metric = |sample| sample.code;

/// The geometric mean of `compiler`'s figure over `peer`'s, on the programs that both built.
pub fn mean_ratio(samples: &[Sample], metric: Metric, compiler: &str, peer: &str) -> Option<f64> {
    let logarithm = |sample: &Sample| {
        let base = samples.iter().find(|base| base.compiler == peer && base.program == sample.program)?;
        Some((metric(sample) / metric(base)).ln())
    };
    let logarithms: Vec<f64> =
        samples.iter().filter(|sample| sample.compiler == compiler).filter_map(logarithm).collect();
    (!logarithms.is_empty()).then(|| (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp())
}
