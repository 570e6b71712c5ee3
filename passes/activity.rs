//! Keeps track of which passes run, for `--timings`, for query traces and for bug reports.

use std::cell::RefCell;
use std::sync::Mutex;
use std::time::{Duration, Instant};

use plsc_ir::Path;

/// One run of one pass.
#[derive(Clone, Debug)]
pub struct Execution {
    pub pass: &'static str,
    /// `None` for the whole file.
    pub procedure: Option<Path>,
    pub time: Duration,
}

/// The executions so far, if anyone wants them.
pub(crate) struct Activity(Option<Mutex<Vec<Execution>>>);

thread_local! {
    static RUNNING: RefCell<Option<(&'static str, Option<Path>)>> = const { RefCell::new(None) };
}

/// The pass that this thread is in, and the procedure that it is working on.
pub fn running() -> Option<(&'static str, Option<Path>)> {
    RUNNING.with_borrow(Clone::clone)
}

impl Activity {
    pub fn new(is_recorded: bool) -> Self {
        Self(is_recorded.then(Mutex::default))
    }

    pub fn observe<T>(
        &self,
        pass: &'static str,
        procedure: Option<&Path>,
        run: impl FnOnce() -> T,
    ) -> T {
        RUNNING.set(Some((pass, procedure.cloned())));
        let log = self.0.as_ref().map(|log| (log, Instant::now()));
        let result = run();
        if let Some((log, started)) = log {
            let execution =
                Execution { pass, procedure: procedure.cloned(), time: started.elapsed() };
            log.lock().expect("pushing does not panic").push(execution);
        }
        RUNNING.set(None);
        result
    }

    pub fn take(&self) -> Vec<Execution> {
        self.0
            .as_ref()
            .map(|log| log.lock().expect("pushing does not panic").split_off(0))
            .unwrap_or_default()
    }
}
