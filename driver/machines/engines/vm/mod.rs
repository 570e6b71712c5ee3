//! A register machine for the final three-address code.
//!
//! Each instruction is turned once into an [`Op`] that knows its types and the words of the frame
//! that it works on, so that the loop in [`activation`] has nothing left to decide.

mod activation;
mod assemble;
mod execute;
mod fuse;
mod op;
mod registers;

use plsc_ir::{Origin, Program};
use plsc_runtime::Strings;

use crate::{Failure, World};
use op::{Op, OpIndex, Register};

pub fn run(program: &Program, world: &mut World<'_>) -> Result<(), Failure> {
    assemble_and_run(program, false, world)
}

/// As [`run`], but slower, since it counts the instructions.
pub fn count(program: &Program, world: &mut World<'_>) -> Result<(), Failure> {
    assemble_and_run(program, true, world)
}

fn assemble_and_run(program: &Program, counts: bool, world: &mut World<'_>) -> Result<(), Failure> {
    let mut code = assemble::assemble(program, world.alarm.is_some(), counts);
    let outcome = execute::execute(&mut code, world).map_err(|(fault, at)| {
        let (procedure, origin) = code.origins[at];
        Failure { fault: *fault, at: program.span(procedure, origin) }
    });
    world.finish(outcome)
}

#[derive(Default)]
struct Code {
    ops: Vec<Op>,
    /// The procedure and the origin of each op.
    origins: Vec<(usize, Origin)>,
    routines: Vec<Routine>,
    /// The arguments of every call: a register of the caller, and one of the callee.
    arguments: Vec<(Register, Register)>,
    strings: Strings,
}

/// A frame holds scalar variables, then constants, then temporaries, then arrays.
struct Routine {
    entry: OpIndex,
    words: usize,
    /// How many of the words are registers.
    registers: usize,
    /// The constants other than zero, which is what every register starts as.
    constants: Vec<(Register, u64)>,
    makes_calls: bool,
}
