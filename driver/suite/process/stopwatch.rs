//! Measures a job's own time: what it computes and what it waits for, but not its turn at a core.

use std::time::{Duration, Instant};

use plsc_native::system::processor_time;

/// A process that hardly computes for this long is waiting, not just sharing a busy core.
const PERIOD: Duration = Duration::from_millis(500);

pub(super) struct Stopwatch {
    start: Reading,
    period_start: Reading,
    waited: Duration,
}

#[derive(Clone, Copy)]
struct Reading {
    clock: Instant,
    processor: Option<Duration>,
}

impl Reading {
    fn now() -> Self {
        Self { clock: Instant::now(), processor: processor_time() }
    }

    /// Where the system keeps no processor time, all the time on the clock counts.
    fn computed_since(self, earlier: Self) -> Duration {
        match (self.processor, earlier.processor) {
            (Some(now), Some(then)) => now.saturating_sub(then),
            _ => self.clock - earlier.clock,
        }
    }
}

impl Stopwatch {
    pub fn start() -> Self {
        let now = Reading::now();
        Self { start: now, period_start: now, waited: Duration::ZERO }
    }

    /// The time so far. It must be read often for waiting to be noticed.
    pub fn read(&mut self) -> Duration {
        let now = Reading::now();
        let period = now.clock - self.period_start.clock;
        if period >= PERIOD {
            if now.computed_since(self.period_start) < period / 100 {
                // A longer gap means that the whole process was suspended.
                self.waited += period.min(2 * PERIOD);
            }
            self.period_start = now;
        }
        now.computed_since(self.start) + self.waited
    }
}
