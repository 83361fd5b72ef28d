//! `-ftime-report`.

use std::fmt;
use std::time::{Duration, Instant};

pub struct Timer {
    lap_start: Instant,
    laps: Vec<(&'static str, Duration)>,
    /// Parts of code generation. Each is summed over the threads, so together they may exceed it.
    pub passes: Vec<(&'static str, Duration)>,
}

impl Timer {
    pub fn start() -> Self {
        Self { lap_start: Instant::now(), laps: Vec::new(), passes: Vec::new() }
    }

    /// Charges the time since the last call to `stage`.
    pub fn finished(&mut self, stage: &'static str) {
        let now = Instant::now();
        self.laps.push((stage, now - self.lap_start));
        self.lap_start = now;
    }
}

impl fmt::Display for Timer {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let total: Duration = self.laps.iter().map(|lap| lap.1).sum();
        let line = |out: &mut fmt::Formatter, name: &str, time: Duration| {
            let share = 100.0 * time.div_duration_f64(total);
            write!(out, "\n  {name:<22}{:>10.2} ms{share:>5.0}%", time.as_secs_f64() * 1000.0)
        };
        self.laps.iter().chain([&("total", total)]).try_for_each(|&(stage, time)| line(out, stage, time))?;
        self.passes.iter().try_for_each(|&(pass, time)| line(out, &format!("pass {pass}"), time))
    }
}
