//! Ends a program that cannot notice its time limit, because it waits for input or for a full pipe.

use std::io::{self, Write};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

use plsc_runtime::Fault;

use super::common::FileArgument;
use super::shell::Shell;
use crate::library::error::Error;

/// How long a program has to stop by itself, and so to say where it was.
const GRACE: Duration = Duration::from_secs(1);

/// Ends the process soon after `--timeout` has passed, unless it is dropped first.
pub(super) struct Watchdog {
    _leash: Sender<()>,
}

impl Watchdog {
    pub fn for_file(shell: &Shell, program: &FileArgument) -> Self {
        Self::start(shell, &program.path().map_or("<stdin>".into(), Path::to_string_lossy))
    }

    pub fn start(shell: &Shell, file: &str) -> Self {
        let (leash, dropped) = mpsc::channel();
        if let Some(timeout) = shell.common.timeout {
            let message = shell.message(&Error::timeout(file));
            // If no thread can be had, the program's own timer fails too, and says so.
            _ = std::thread::Builder::new().spawn(move || {
                let waited = dropped.recv_timeout(timeout.saturating_add(GRACE));
                if waited == Err(RecvTimeoutError::Timeout) {
                    _ = io::stderr().write_all(message.as_bytes());
                    std::process::exit(Fault::Timeout.status().into());
                }
            });
        }
        Self { _leash: leash }
    }
}
