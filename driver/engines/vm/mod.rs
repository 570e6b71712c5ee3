//! A register machine for the final three-address code.
//!
//! Each instruction is turned once into an [`Op`] that knows its types and the words of the frame
//! that it works on, so that the loop in [`execute`] has nothing left to decide.

mod assemble;
mod execute;

use plsc_ir::{Format, Input, Origin, Program, Relation, Type};
use plsc_runtime::Strings;

use crate::{Failure, World};

pub fn run(program: &Program, world: &mut World<'_>) -> Result<(), Failure> {
    let mut code = assemble::assemble(program, world.alarm.is_some());
    let outcome = execute::execute(&mut code, world).map_err(|(fault, at)| {
        let (procedure, origin) = code.origins[at];
        Failure { fault: *fault, at: program.span(procedure, origin) }
    });
    world.finish(outcome)
}

/// A word of the running procedure's frame.
type Register = u32;
/// The index of an [`Op`].
type Target = u32;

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
    entry: Target,
    words: usize,
    first_constant: usize,
    constants: Vec<u64>,
    makes_calls: bool,
}

/// An op that gives a value names its destination first.
#[derive(Clone, Copy)]
enum Op {
    Move(Register, Register),

    Add(Register, Register, Register),
    Subtract(Register, Register, Register),
    Multiply(Register, Register, Register),
    Divide(Register, Register, Register),
    Remainder(Register, Register, Register),
    WrappingAdd(Register, Register, Register),
    WrappingSubtract(Register, Register, Register),
    WrappingMultiply(Register, Register, Register),
    Negate(Register, Register),
    AddReal(Register, Register, Register),
    SubtractReal(Register, Register, Register),
    MultiplyReal(Register, Register, Register),
    DivideReal(Register, Register, Register),
    NegateReal(Register, Register),
    Widen(Register, Register),
    Cut(Register, Register),
    Compare(Register, Register, Register, Relation, Type),

    /// The address of a word in the latest frame of a procedure.
    Address {
        to: Register,
        procedure: u32,
        word: u64,
    },
    /// Adds a checked offset, times the size of a cell, to an address.
    Offset {
        to: Register,
        base: Register,
        offset: Register,
        last: u32,
        size: u8,
    },
    LoadOuter {
        to: Register,
        procedure: u32,
        word: u32,
    },
    StoreOuter {
        from: Register,
        procedure: u32,
        word: u32,
    },
    Load {
        to: Register,
        base: Register,
        offset: Register,
        last: u32,
    },
    Store {
        from: Register,
        base: Register,
        offset: Register,
        last: u32,
    },
    LoadByte {
        to: Register,
        base: Register,
        offset: Register,
        last: u32,
    },
    StoreByte {
        from: Register,
        base: Register,
        offset: Register,
        last: u32,
    },
    Copy {
        to: Register,
        from: Register,
        bytes: u32,
    },
    Check {
        index: Register,
        low: u32,
        high: u32,
    },

    Jump(Target),
    JumpIfEqual(Register, Register, Target),
    JumpIfNotEqual(Register, Register, Target),
    JumpIfLess(Register, Register, Target),
    JumpIfLessOrEqual(Register, Register, Target),
    /// Jumps if the relation between two reals comes out as the flag says.
    JumpIfReal(Register, Register, Target, Relation, bool),
    /// Stands at each label, if there is a time limit.
    CheckTime,
    /// `arguments` is a range of [`Code::arguments`].
    Call {
        result: Register,
        routine: u32,
        arguments: (u32, u32),
    },
    Return(Register),
    NoResult,

    Input(Register, Input),
    Output(Register, Type, Format),
    NewLine,
    SkipLine,
}
