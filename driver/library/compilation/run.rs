//! Runs a program on one of the engines.

use std::io::{Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use plsc_engines::World;
use plsc_ir::Program;
use plsc_passes::Branch;
use plsc_runtime::{Console, Fault};

use super::{Compilation, machine_file};
use crate::library::error::Error;
use crate::library::options::{Engine, RunOptions};

/// A flag that is set when a time limit has passed.
pub(crate) type Alarm = Arc<AtomicBool>;

/// What runs a program.
#[derive(Clone, Copy)]
pub(crate) enum Runner {
    /// An engine, for the final code.
    Engine(Engine),
    /// The native engine, with a guard at every access to an array, as all the others have.
    GuardedNative,
    /// The virtual machine, counting the instructions that it runs.
    CountingVm,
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
        if options.engine == Engine::Riscv && self.plan().branch().is_none() {
            let branch = Branch::of("riscv").expect("the pipeline has this branch");
            return self.onto(branch)?.run(input, output, options);
        }
        let program = self.program(self.plan().last())?;
        let console = Console::new(input, output, false);
        with_alarm(options.timeout, |alarm| {
            self.execute(&program, Runner::Engine(options.engine), &mut World::new(console, alarm))
        })?
    }

    /// Only three-address code has engines. Any other code is interpreted.
    pub(crate) fn execute(
        &self,
        program: &Program,
        runner: Runner,
        world: &mut World<'_>,
    ) -> Result<(), Error> {
        let outcome = match runner {
            _ if program.procedures[0].ir.as_linear().is_none() => {
                plsc_engines::interpret(program, world)
            }
            Runner::Interpreter | Runner::Engine(Engine::Riscv) => {
                plsc_engines::interpret(program, world)
            }
            Runner::CountingVm => plsc_engines::count_on_vm(program, world),
            Runner::Engine(Engine::Vm) => plsc_engines::run_vm(program, world),
            Runner::GuardedNative => self.run_natively(program, true, world),
            Runner::Engine(Engine::Native) => {
                self.run_natively(program, cfg!(debug_assertions), world)
            }
        };
        outcome.map_err(|mut failure| {
            if let Fault::Offset { offset, last } = failure.fault
                && !self.is_loaded()
            {
                failure.fault = Fault::CheckRemoved { offset, last };
            }
            let instruction = self
                .machine_file
                .as_ref()
                .and_then(|_| machine_file::instruction_at(program, failure.at));
            Error::stopped(failure, &program.source, instruction)
        })
    }
}

/// Gives `work` an alarm that rings once `timeout` has passed.
pub(crate) fn with_alarm<T>(
    timeout: Option<Duration>,
    work: impl FnOnce(Option<Alarm>) -> T,
) -> Result<T, Error> {
    let Some(timeout) = timeout else { return Ok(work(None)) };
    let alarm = &Alarm::default();
    std::thread::scope(|scope| {
        // Dropping the sender wakes the timer early.
        let (_sender, receiver) = mpsc::channel::<()>();
        let timer = std::thread::Builder::new().spawn_scoped(scope, move || {
            _ = receiver.recv_timeout(timeout);
            alarm.store(true, Ordering::Relaxed);
        });
        timer.map_err(|error| Error::system("start a timer", error))?;
        Ok(work(Some(alarm.clone())))
    })
}
