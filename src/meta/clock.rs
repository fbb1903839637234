//! The planner's only source of time.

use std::sync::LazyLock;
use std::time::{Duration, Instant};

/// Tells the time since some fixed moment. Timings steer the choice of prefilter, and never an answer.
#[derive(Clone, Copy)]
pub struct Clock(fn() -> Duration);

impl Clock {
    pub const SYSTEM: Self = Self(|| {
        static EPOCH: LazyLock<Instant> = LazyLock::new(Instant::now);
        EPOCH.elapsed()
    });

    /// Under this clock, the same query and text always get the same plan.
    #[cfg(any(test, fuzzing))]
    pub const STOPPED: Self = Self(|| Duration::ZERO);

    pub fn start(self) -> Stopwatch {
        Stopwatch { clock: self, start: self.0() }
    }
}

#[derive(Clone, Copy)]
pub struct Stopwatch {
    clock: Clock,
    start: Duration,
}

impl Stopwatch {
    pub fn nanoseconds(self) -> f64 {
        (self.clock.0)().saturating_sub(self.start).as_nanos() as f64
    }
}
