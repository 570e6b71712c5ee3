//! Runs a program on one of the engines.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use plsc_engines::World;
use plsc_ir::Program;
use plsc_runtime::Console;

use super::Compilation;
use crate::error::Error;
use crate::options::{Engine, RunOptions};

/// What runs a program.
#[derive(Clone, Copy)]
pub(crate) enum Runner {
    /// An engine, for the final code.
    Engine(Engine),
    /// The interpreter for the IR of whichever stage the program is at.
    Interpreter,
}

impl Compilation {
    /// Compiles the program and runs it.
    ///
    /// ```
    /// let program = plsc::Compilation::from_text("a.pl0", "var n; begin ! 1; ! 1 / n end.", &Default::default())?;
    /// let mut output = Vec::new();
    /// let error = program.run(&mut std::io::empty(), &mut output, &Default::default()).unwrap_err();
    /// assert_eq!(output, b"1\n");
    /// assert_eq!(error.to_string(), "a.pl0:1:21: run-time error: division by zero in 1 / 0");
    /// # Ok::<(), plsc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the program has errors, stops with one, or runs out of time. Its output so far is written.
    pub fn run(
        &self,
        input: &mut dyn Read,
        output: &mut dyn Write,
        options: &RunOptions,
    ) -> Result<(), Error> {
        let program = self.program(self.plan().last())?;
        self.execute(
            &program,
            Runner::Engine(options.engine),
            Console::new(input, output, false),
            options.timeout,
        )
    }

    pub(crate) fn execute(
        &self,
        program: &Program,
        runner: Runner,
        console: Console<'_>,
        timeout: Option<Duration>,
    ) -> Result<(), Error> {
        let outcome = with_alarm(timeout, |alarm| {
            let world = &mut World { console, alarm };
            match runner {
                Runner::Interpreter => plsc_engines::interpret(program, world),
                Runner::Engine(Engine::Native) if plsc_native::is_supported() => {
                    plsc_native::run(program, self.trust(), world)
                }
                Runner::Engine(_) => plsc_engines::run_vm(program, world),
            }
        });
        outcome.map_err(|failure| Error::stopped(failure, &program.source))
    }
}

/// Gives `work` a flag that is set once `timeout` has passed.
fn with_alarm<T>(timeout: Option<Duration>, work: impl FnOnce(Option<Arc<AtomicBool>>) -> T) -> T {
    let Some(timeout) = timeout else { return work(None) };
    let alarm = &Arc::new(AtomicBool::new(false));
    std::thread::scope(|scope| {
        // Dropping the sender wakes the timer early.
        let (_sender, receiver) = mpsc::channel::<()>();
        scope.spawn(move || {
            _ = receiver.recv_timeout(timeout);
            alarm.store(true, Ordering::Relaxed);
        });
        work(Some(alarm.clone()))
    })
}
