//! `-ftime-report`.

use std::fmt;
use std::time::{Duration, Instant};

pub struct Timer {
    lap_start: Instant,
    laps: Vec<(&'static str, Duration)>,
}

impl Timer {
    pub fn start() -> Self {
        Self { lap_start: Instant::now(), laps: Vec::new() }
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
        self.laps.iter().chain([&("total", total)]).try_for_each(|(stage, time)| {
            let share = 100.0 * time.div_duration_f64(total);
            write!(out, "\n  {stage:<22}{:>10.2} ms{share:>5.0}%", time.as_secs_f64() * 1000.0)
        })
    }
}
