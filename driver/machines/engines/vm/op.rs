//! The instructions of the virtual machine.

use plsc_ir::{Format, Input, Relation, Type};

/// A word of the running procedure's frame.
pub(super) type Register = u32;
/// The index of an [`Op`].
pub(super) type OpIndex = u32;

/// An op that gives a value names its destination first.
#[derive(Clone, Copy)]
pub(super) enum Op {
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
    Compare(Register, Register, Register, Relation),
    CompareReals(Register, Register, Register, Relation),

    Select {
        to: Register,
        holds: Register,
        then: Register,
        otherwise: Register,
    },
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
    Check {
        index: Register,
        low: u32,
        high: u32,
    },

    Jump(OpIndex),
    JumpIfEqual(Register, Register, OpIndex),
    JumpIfNotEqual(Register, Register, OpIndex),
    JumpIfLess(Register, Register, OpIndex),
    JumpIfLessOrEqual(Register, Register, OpIndex),
    // These jump if the test comes out as the flag says. With NaN, no test is the opposite of another.
    JumpIfEqualReal(Register, Register, OpIndex, bool),
    JumpIfLessReal(Register, Register, OpIndex, bool),
    JumpIfLessOrEqualReal(Register, Register, OpIndex, bool),

    // Each of these does the work of two others. See `fuse`.
    /// Checks a subscript, and gives its distance from `low`.
    Subscript {
        to: Register,
        index: Register,
        low: u32,
        high: u32,
    },
    LoadElement {
        to: Register,
        base: Register,
        index: Register,
        low: u32,
        high: u32,
    },
    StoreElement {
        from: Register,
        base: Register,
        index: Register,
        low: u32,
        high: u32,
    },
    LoadAtSum {
        to: Register,
        base: Register,
        terms: (Register, Register),
        last: u32,
    },
    /// Adds the last register to the product of the two before it, rounding twice.
    MultiplyAddReal(Register, Register, Register, Register),
    AddAndJumpIfAtMost {
        to: Register,
        terms: (Register, Register),
        limit: Register,
        target: OpIndex,
    },
    SubtractAndJumpIfLess {
        to: Register,
        terms: (Register, Register),
        limit: Register,
        target: OpIndex,
    },

    // The rest need more than the running procedure's frame.
    /// Stands at each label, if there is a time limit.
    CheckTime,
    /// Stands before each instruction, if they are counted.
    Count(u32),
    /// `arguments` is a range of [`Code::arguments`](super::Code::arguments).
    Call {
        result: Register,
        routine: u32,
        arguments: (u32, u32),
    },
    Return(Register),
    NoResult,
    Copy {
        to: Register,
        from: Register,
        bytes: u32,
    },
    CompareStrings(Register, Register, Register, Relation),
    Input(Register, Input),
    Output(Register, Type, Format),
    NewLine,
    SkipLine,
}

impl Op {
    pub(super) fn target_mut(&mut self) -> Option<&mut OpIndex> {
        match self {
            Self::Jump(target)
            | Self::JumpIfEqual(.., target)
            | Self::JumpIfNotEqual(.., target)
            | Self::JumpIfLess(.., target)
            | Self::JumpIfLessOrEqual(.., target)
            | Self::JumpIfEqualReal(.., target, _)
            | Self::JumpIfLessReal(.., target, _)
            | Self::JumpIfLessOrEqualReal(.., target, _)
            | Self::AddAndJumpIfAtMost { target, .. }
            | Self::SubtractAndJumpIfLess { target, .. } => Some(target),
            _ => None,
        }
    }
}
