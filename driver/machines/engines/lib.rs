//! Runs IR in safe Rust: an interpreter for every stage, and a virtual machine for the last.
//!
//! The interpreters say what each IR means, as plainly as they can. The virtual machine is for speed.
//! All of them expect verified IR, and none trusts its bounds checks.
//!
//! This crate is internal to plsc and may change in any release.

pub mod frames;
mod interpret;
mod memory;
mod primitives;
mod vm;

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use plsc_ir::Span;
use plsc_runtime::{Console, Fault, Outcome};

pub use interpret::{Activation, Stepper, interpret};
pub use primitives::encode;
pub use vm::run as run_vm;

/// What a running program is connected to.
pub struct World<'a> {
    pub console: Console<'a>,
    /// Set when the time limit has passed, if there is one.
    pub alarm: Option<Arc<AtomicBool>>,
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

impl World<'_> {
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
