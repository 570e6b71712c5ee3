//! The child's side: does one job after another, and holds each to the time limit.

use std::io::{self, Write};
use std::sync::atomic::Ordering;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::stopwatch::Stopwatch;
use super::{Ending, REPLY, Reply, WORKER};
use crate::library::compilation::Alarm;

/// How often the time is looked at.
const TICK: Duration = Duration::from_millis(50);
/// How long a job has to heed its alarm.
const GRACE: Duration = Duration::from_millis(200);

pub(crate) fn is_worker() -> bool {
    std::env::var_os(WORKER).is_some()
}

/// Holds the job at hand to its time limit.
#[derive(Default)]
pub(crate) struct Timer {
    pub alarm: Alarm,
    /// Whoever holds the lock may reply.
    stopwatch: Mutex<Option<Stopwatch>>,
}

impl Timer {
    /// Does something that keeps its own time, and then starts the job's time anew.
    pub fn restart_after<T>(&self, untimed: impl FnOnce() -> T) -> T {
        *self.lock() = None;
        let result = untimed();
        self.start();
        result
    }

    fn start(&self) {
        self.alarm.store(false, Ordering::Relaxed);
        *self.lock() = Some(Stopwatch::start());
    }

    fn lock(&self) -> MutexGuard<'_, Option<Stopwatch>> {
        self.stopwatch.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Serves until the parent has no more jobs, or is gone.
pub(crate) fn serve<Job: DeserializeOwned, T: Serialize>(
    limit: Duration,
    work: impl Fn(Job, &Timer) -> T,
) -> io::Result<()> {
    let timer = Arc::new(Timer::default());
    let shared = timer.clone();
    std::thread::Builder::new().spawn(move || keep_time(limit, &shared))?;
    for line in io::stdin().lines() {
        let job = serde_json::from_str(&line?)?;
        timer.start();
        let ending = Ending::Done(work(job, &timer));
        let time = timer.lock().take().map_or(limit, |mut stopwatch| stopwatch.read());
        send(&Reply { ending, time })?;
    }
    Ok(())
}

/// Rings the alarm at the limit, and a little later ends the process.
fn keep_time(limit: Duration, timer: &Timer) {
    loop {
        std::thread::sleep(TICK);
        let mut current = timer.lock();
        let Some(time) = current.as_mut().map(Stopwatch::read) else { continue };
        if time >= limit {
            let has_rung = timer.alarm.swap(true, Ordering::Relaxed);
            if has_rung && time - limit >= GRACE {
                _ = send(&Reply::<()> { ending: Ending::Late, time });
                std::process::exit(0);
            }
        }
    }
}

fn send<T: Serialize>(reply: &Reply<T>) -> io::Result<()> {
    let mut output = io::BufWriter::new(io::stdout().lock());
    output.write_all(REPLY.as_bytes())?;
    serde_json::to_writer(&mut output, reply)?;
    output.write_all(b"\n")?;
    output.flush()
}
