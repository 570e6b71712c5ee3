//! Runs IR in safe Rust: an interpreter for every stage, and a virtual machine for the last.
//!
//! The interpreters say what each IR means, as plainly as they can. The virtual machine is for speed.
//! All of them expect verified IR, and none trusts its bounds checks.
//!
//! This crate is internal to plsc and may change in any release.

pub mod frames;
mod interpret;
mod memory;
mod pcode;
mod primitives;
mod quads;
mod riscv;
mod vm;

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use plsc_ir::quads::Datum;
use plsc_ir::{Ir, Program, Span};
use plsc_runtime::{Console, Fault, Outcome};

pub use interpret::{Activation, Stepper};
pub use pcode::{StackView, watch as watch_pcode};
pub use primitives::encode;
pub use vm::{count as count_on_vm, run as run_vm};

/// Runs a program at any stage from `coerce` on, by the meaning of its IR.
pub fn interpret(program: &Program, world: &mut World<'_>) -> Result<(), Failure> {
    let outcome = match &program.procedures[0].ir {
        Ir::Tree(_) => interpret::tree(program, world),
        Ir::Linear(_) | Ir::Graph(_) => interpret::code(program, world),
        Ir::Pcode(main) => pcode::run(program, main, world, None),
        Ir::Quads(quads) => quads::run(program, quads, world),
        Ir::Riscv(_) => riscv::run(program, world),
    };
    world.finish(outcome)
}

/// What a running program is connected to.
pub struct World<'a> {
    pub console: Console<'a>,
    /// Set when the time limit has passed, if there is one.
    pub alarm: Option<Arc<AtomicBool>>,
    /// Where the machines for P-code and quads write a line for each instruction.
    pub trace: Option<&'a mut dyn Write>,
    pub log: RunLog,
}

/// What an engine has to tell about a run, besides how it ended.
#[derive(Clone, Debug, Default)]
pub struct RunLog {
    /// How many instructions it ran. Only the interpreters and [`count_on_vm`] count.
    pub executed: u64,
    /// The last instruction of P-code, if the run went past it.
    pub ran_off_end: Option<Span>,
    /// Whether quads tested a difference that is NaN, which tells nothing of its operands.
    pub has_tested_nan: bool,
    /// The values in the quads' symbol table at the end.
    pub symbols: Vec<Datum>,
}

/// Why and where a program stopped early.
#[derive(Clone, Debug, PartialEq)]
pub struct Failure {
    pub fault: Fault,
    pub at: Span,
}

/// Fails, out of line so that the checks which call this stay small.
#[inline(always)]
fn stop<T>(fault: Fault) -> Outcome<T> {
    #[cold]
    fn boxed(fault: Fault) -> Box<Fault> {
        Box::new(fault)
    }
    Err(boxed(fault))
}

impl<'a> World<'a> {
    pub fn new(console: Console<'a>, alarm: Option<Arc<AtomicBool>>) -> Self {
        Self { console, alarm, trace: None, log: RunLog::default() }
    }

    /// Writes a line of the trace, if one is wanted, after the output so far.
    fn trace(&mut self, line: impl FnOnce() -> String) -> Outcome {
        let Some(trace) = &mut self.trace else { return Ok(()) };
        self.console.flush()?;
        let written = trace.write_all((line() + "\n").as_bytes());
        written.map_err(|error| Fault::system("write the trace", &error).into())
    }
    /// Engines ask this at each call and each jump back.
    #[inline]
    fn check_time(&self) -> Outcome {
        match &self.alarm {
            Some(alarm) if alarm.load(std::sync::atomic::Ordering::Relaxed) => {
                Err(Fault::Timeout.into())
            }
            _ => Ok(()),
        }
    }

    /// Flushes the output, whether or not the program failed.
    pub fn finish(&mut self, outcome: Result<(), Failure>) -> Result<(), Failure> {
        let flushed =
            self.console.flush().map_err(|fault| Failure { fault: *fault, at: Span::default() });
        outcome.and(flushed)
    }
}
