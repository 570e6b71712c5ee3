//! The registers of RV64IMD, and the roles that the LP64D calling convention gives them.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::value::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum RegisterClass {
    Integer,
    Float,
}

/// The integer registers are 0 to 31, and the floating-point ones 32 to 63.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "&str")]
#[schemars(description = "A register by its assembly name, such as `t0`, `s1` or `fa0`.")]
pub struct MachineRegister(u8);

/// Where the calling convention puts an argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ArgumentPlace {
    Register(MachineRegister),
    /// This many bytes above the stack pointer at the call.
    Stack(i64),
}

#[rustfmt::skip]
const NAMES: [&str; MachineRegister::COUNT] = [
    "zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "fp", "s1", "a0", "a1", "a2", "a3", "a4", "a5",
    "a6", "a7", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4", "t5", "t6",
    "ft0", "ft1", "ft2", "ft3", "ft4", "ft5", "ft6", "ft7", "fs0", "fs1", "fa0", "fa1", "fa2", "fa3",
    "fa4", "fa5", "fa6", "fa7", "fs2", "fs3", "fs4", "fs5", "fs6", "fs7", "fs8", "fs9", "fs10", "fs11",
    "ft8", "ft9", "ft10", "ft11",
];

impl MachineRegister {
    pub const COUNT: usize = 64;
    pub const ZERO: Self = Self(0);
    pub const RA: Self = Self(1);
    pub const SP: Self = Self(2);
    pub const FP: Self = Self(8);
    pub const A0: Self = Self(10);
    pub const A1: Self = Self(11);
    /// Holds an address that is too far away to be part of an instruction.
    pub const FAR: Self = Self(31);

    pub fn all() -> impl Iterator<Item = Self> {
        (0..Self::COUNT as u8).map(Self)
    }

    pub const fn index(self) -> usize {
        self.0 as usize
    }

    pub fn name(self) -> &'static str {
        NAMES[self.index()]
    }

    pub fn class(self) -> RegisterClass {
        if self.0 < 32 { RegisterClass::Integer } else { RegisterClass::Float }
    }

    /// Whether a call leaves it as it was.
    pub fn is_callee_saved(self) -> bool {
        matches!(self.0 % 32, 8 | 9 | 18..=27)
    }

    /// Whether a call may leave anything in it.
    pub fn is_caller_saved(self) -> bool {
        self.0 > 4 && !self.is_callee_saved()
    }

    /// Whether the register allocator may give it to a value.
    pub fn is_allocatable(self) -> bool {
        self.0 > 4
            && ![Self::FP, Self::FAR].contains(&self)
            && !self.class().scratch().contains(&self)
    }
}

impl RegisterClass {
    pub fn of(ty: Type) -> Self {
        if ty == Type::Real { Self::Float } else { Self::Integer }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Float { "floating-point" } else { "integer" }
    }

    /// The two registers that are kept free for spilled values, as an instruction has two operands.
    pub fn scratch(self) -> [MachineRegister; 2] {
        if self == Self::Float { [62, 63] } else { [29, 30] }.map(MachineRegister)
    }

    /// `a0` or `fa0`.
    pub fn result(self) -> MachineRegister {
        MachineRegister(if self == Self::Float { 42 } else { 10 })
    }
}

/// The place of each argument. A real takes an integer register once its own eight are gone.
pub fn argument_places(classes: impl IntoIterator<Item = RegisterClass>) -> Vec<ArgumentPlace> {
    let (mut integers, mut floats) = (10..18, 42..50);
    let (mut places, mut stack_bytes) = (Vec::new(), 0);
    for class in classes {
        let float = if class == RegisterClass::Float { floats.next() } else { None };
        if let Some(number) = float.or_else(|| integers.next()) {
            places.push(ArgumentPlace::Register(MachineRegister(number)));
        } else {
            places.push(ArgumentPlace::Stack(stack_bytes));
            stack_bytes += 8;
        }
    }
    places
}

impl TryFrom<String> for MachineRegister {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let name = if name == "s0" { "fp" } else { &name };
        Self::all().find(|it| it.name() == name).ok_or(format!("there is no register {name:?}"))
    }
}

impl From<MachineRegister> for &str {
    fn from(register: MachineRegister) -> Self {
        register.name()
    }
}

impl fmt::Display for MachineRegister {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
