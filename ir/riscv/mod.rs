//! RISC-V code for one procedure, from `select` to the final assembly.
//!
//! It starts with any number of *virtual registers*, whole calls as single instructions, and named
//! slots in place of offsets. Each pass of the branch removes one of these.

mod layout;
mod mnemonic;
mod print;
mod register;
mod routine;
mod verify;

use rustc_hash::FxHashSet;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;
use thin_vec::ThinVec;

pub use layout::{ActivationRecord, SlotId, SlotPurpose, StackSlot, stack_bytes};
pub use mnemonic::{Mnemonic, OperandShape, Takes, fits_immediate};
pub use print::counted_string;
pub use register::{ArgumentPlace, MachineRegister, RegisterClass, argument_places};
pub use routine::{FailedCheck, LibraryRoutine};

use crate::code::{Inlined, takes_static_link};
use crate::common::arena::{Arena, Id};
use crate::common::is_default;
use crate::common::name::Name;
use crate::common::scope::{Callee, CalleeId, Scope};
use crate::common::source::Origin;
use crate::common::string::StringId;
use crate::common::value::Real;
use crate::linear::Label;

pub type ValueId = Id<VirtualRegister>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Riscv {
    pub scope: Scope,
    #[serde(default, skip_serializing_if = "ThinVec::is_empty")]
    #[schemars(with = "Vec<Inlined>")]
    pub inlined: ThinVec<Inlined>,
    /// The main program is never called twice, so its variables are static data.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub globals: Vec<StaticVariable>,
    pub slots: Arena<StackSlot>,
    /// The size of the activation record, once `frames` has laid it out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub frame_bytes: Option<u64>,
    pub values: Arena<VirtualRegister>,
    pub code: Vec<MachineInstruction>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StaticVariable {
    pub symbol: Name,
    pub bytes: u64,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct VirtualRegister {
    pub class: RegisterClass,
    /// Of the variable that it holds. Without one it is listed by its number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub name: Option<Name>,
    /// What the register allocator has given it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub home: Option<ValueHome>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum ValueHome {
    Register(MachineRegister),
    /// It is *spilled*, to a slot of its own.
    Stack,
}

/// It reads all of `from` before it writes `to`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct MachineInstruction {
    pub op: Mnemonic,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub to: Option<MachineOperand>,
    #[serde(default, skip_serializing_if = "SmallVec::is_empty")]
    #[schemars(with = "Vec<MachineOperand>")]
    pub from: SmallVec<[MachineOperand; 2]>,
    #[serde(default, skip_serializing_if = "is_default")]
    pub with: Detail,
    #[serde(default)]
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum MachineOperand {
    Value(ValueId),
    Register(MachineRegister),
    /// Only an argument or a result, which takes no register until `convention`.
    Constant(i32),
}

/// What an instruction has besides its registers.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub enum Detail {
    #[default]
    None,
    Immediate(i64),
    /// The line of the instruction's origin. Passes know no positions, so the printer fills it in.
    Line,
    Column,
    Slot {
        slot: SlotId,
        offset: i64,
    },
    Global {
        symbol: Name,
        offset: i64,
    },
    /// The library's variable that holds the lowest address that the stack may reach.
    StackLimit,
    /// A constant in read-only data.
    Real(Real),
    Text(StringId),
    Label(Label),
    /// The target of a check, which passes its further operands to the error's routine.
    Fail(FailedCheck),
    Procedure(CalleeId),
    Routine(LibraryRoutine),
}

impl Riscv {
    pub fn class_of(&self, operand: MachineOperand) -> RegisterClass {
        match operand {
            MachineOperand::Value(id) => self.values[id].class,
            MachineOperand::Register(register) => register.class(),
            MachineOperand::Constant(_) => RegisterClass::Integer,
        }
    }

    /// The operand's register, if it has been given one, and otherwise the operand itself.
    pub fn assigned(&self, operand: MachineOperand) -> MachineOperand {
        match operand.as_value().and_then(|id| self.values[id].home) {
            Some(ValueHome::Register(register)) => register.into(),
            _ => operand,
        }
    }

    /// The labels that the code does not have yet.
    pub fn fresh_labels(&self) -> impl FnMut() -> Label + use<> {
        let labels = self.code.iter().filter_map(MachineInstruction::placed_label);
        let (taken, mut last): (FxHashSet<Label>, u32) = (labels.collect(), 0);
        move || {
            last += 1;
            while taken.contains(&Label(last)) {
                last += 1;
            }
            Label(last)
        }
    }
}

/// The class of each argument of a procedure. Any static link comes last.
pub fn argument_classes(callee: &Callee) -> Vec<RegisterClass> {
    let mut classes = Vec::new();
    for parameter in callee.parameters.iter() {
        let class = RegisterClass::of(parameter.shape.element);
        classes.push(if parameter.by_reference { RegisterClass::Integer } else { class });
    }
    if takes_static_link(&callee.path) {
        classes.push(RegisterClass::Integer);
    }
    classes
}

impl MachineInstruction {
    pub fn new(op: Mnemonic, origin: Origin) -> Self {
        Self { op, to: None, from: SmallVec::new(), with: Detail::None, origin }
    }

    pub fn label(label: Label, origin: Origin) -> Self {
        Self::new(Mnemonic::Label, origin).with(Detail::Label(label))
    }

    pub fn to(self, result: impl Into<MachineOperand>) -> Self {
        Self { to: Some(result.into()), ..self }
    }

    /// Adds an operand.
    pub fn from(mut self, source: impl Into<MachineOperand>) -> Self {
        self.from.push(source.into());
        self
    }

    pub fn with(self, detail: Detail) -> Self {
        Self { with: detail, ..self }
    }

    pub fn defined(&self) -> Option<ValueId> {
        self.to?.as_value()
    }

    pub fn used(&self) -> impl Iterator<Item = ValueId> {
        self.from.iter().filter_map(|operand| operand.as_value())
    }

    /// The value that this copies, if it is a move.
    pub fn copied(&self) -> Option<ValueId> {
        self.used().next().filter(|_| self.op.is_copy())
    }

    pub fn placed_label(&self) -> Option<Label> {
        if let (Mnemonic::Label, &Detail::Label(label)) = (self.op, &self.with) {
            Some(label)
        } else {
            None
        }
    }

    /// The label that this may jump to.
    pub fn target(&self) -> Option<Label> {
        match self.with {
            Detail::Label(label) if self.op != Mnemonic::Label => Some(label),
            _ => None,
        }
    }

    /// Whether control can go on to the next instruction.
    pub fn falls_through(&self) -> bool {
        !matches!(self.op, Mnemonic::J | Mnemonic::Jump | Mnemonic::Ret | Mnemonic::Return)
            && !matches!(self.with, Detail::Routine(LibraryRoutine::Fail(_)))
    }
}

impl MachineOperand {
    pub fn as_value(self) -> Option<ValueId> {
        if let Self::Value(id) = self { Some(id) } else { None }
    }
}

impl From<ValueId> for MachineOperand {
    fn from(id: ValueId) -> Self {
        Self::Value(id)
    }
}

impl From<MachineRegister> for MachineOperand {
    fn from(register: MachineRegister) -> Self {
        Self::Register(register)
    }
}
