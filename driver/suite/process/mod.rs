//! Child processes. A job in a process of its own can be stopped whatever it is doing, and if it
//! runs out of memory it takes no other job along.
//!
//! A *worker* is this executable, started again with the same arguments. It reads jobs from its
//! standard input and writes a reply to each, both as lines of JSON.

pub(crate) mod command;
pub(crate) mod descendants;
mod pool;
mod stopwatch;
mod worker;

use std::time::Duration;

use serde::{Deserialize, Serialize};

pub(crate) use pool::Workers;
pub(crate) use worker::{Timer, is_worker, serve};

/// The environment variable that makes a process a worker.
const WORKER: &str = "PLSC_WORKER";
/// What sets a reply apart from anything else that a worker writes, such as its dying words.
const REPLY: &str = "plsc-reply ";

/// How a job ended, and the time that it was charged.
#[derive(Serialize, Deserialize)]
pub(crate) struct Reply<T> {
    pub ending: Ending<T>,
    pub time: Duration,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Ending<T> {
    Done(T),
    /// It passed its time limit, and did not heed the alarm.
    Late,
    /// Its process ended, with these last words.
    Died(String),
    /// No process could be started for it, for this reason.
    NotStarted(String),
}
