//! The instructions that plsc uses, and the operands that each takes.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::RegisterClass;

/// What an instruction takes besides registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    /// Twelve bits with a sign.
    Immediate,
    ShiftAmount,
    Number,
    /// The address of static data.
    Symbol,
    /// An offset from one more register, which is the last operand, or else a slot or a global.
    Address,
    Label,
    /// A label, or the routine that reports a failed check.
    Target,
    Callee,
}

#[derive(Clone, Copy, Debug)]
pub struct OperandShape {
    pub result: Option<RegisterClass>,
    pub sources: &'static [RegisterClass],
    pub takes: Takes,
}

const X: RegisterClass = RegisterClass::Integer;
const F: RegisterClass = RegisterClass::Float;

macro_rules! mnemonics {
    ($($(#[$comment:meta])* $variant:ident $name:literal $result:expr, $sources:expr, $takes:ident;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
        pub enum Mnemonic {
            $($(#[$comment])* #[serde(rename = $name)] $variant,)+
        }

        impl Mnemonic {
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name,)+ }
            }

            pub fn shape(self) -> OperandShape {
                match self {
                    $(Self::$variant => OperandShape { result: $result, sources: &$sources, takes: Takes::$takes },)+
                }
            }
        }
    };
}

mnemonics! {
    Add    "add"    Some(X), [X, X], Nothing;
    Sub    "sub"    Some(X), [X, X], Nothing;
    Mul    "mul"    Some(X), [X, X], Nothing;
    Mulh   "mulh"   Some(X), [X, X], Nothing;
    Div    "div"    Some(X), [X, X], Nothing;
    Rem    "rem"    Some(X), [X, X], Nothing;
    And    "and"    Some(X), [X, X], Nothing;
    Or     "or"     Some(X), [X, X], Nothing;
    Xor    "xor"    Some(X), [X, X], Nothing;
    Slt    "slt"    Some(X), [X, X], Nothing;
    Sltu   "sltu"   Some(X), [X, X], Nothing;
    Addi   "addi"   Some(X), [X],    Address;
    Xori   "xori"   Some(X), [X],    Immediate;
    Slti   "slti"   Some(X), [X],    Immediate;
    Sltiu  "sltiu"  Some(X), [X],    Immediate;
    Slli   "slli"   Some(X), [X],    ShiftAmount;
    Srli   "srli"   Some(X), [X],    ShiftAmount;
    Srai   "srai"   Some(X), [X],    ShiftAmount;
    Mv     "mv"     Some(X), [X],    Nothing;
    Li     "li"     Some(X), [],     Number;
    Lla    "lla"    Some(X), [],     Symbol;

    Ld     "ld"     Some(X), [],     Address;
    Lbu    "lbu"    Some(X), [],     Address;
    Fld    "fld"    Some(F), [],     Address;
    Sd     "sd"     None,    [X],    Address;
    Sb     "sb"     None,    [X],    Address;
    Fsd    "fsd"    None,    [F],    Address;

    FaddD  "fadd.d"   Some(F), [F, F], Nothing;
    FsubD  "fsub.d"   Some(F), [F, F], Nothing;
    FmulD  "fmul.d"   Some(F), [F, F], Nothing;
    FdivD  "fdiv.d"   Some(F), [F, F], Nothing;
    FnegD  "fneg.d"   Some(F), [F],    Nothing;
    FmvD   "fmv.d"    Some(F), [F],    Nothing;
    FeqD   "feq.d"    Some(X), [F, F], Nothing;
    FltD   "flt.d"    Some(X), [F, F], Nothing;
    FleD   "fle.d"    Some(X), [F, F], Nothing;
    FmvXD  "fmv.x.d"  Some(X), [F],    Nothing;
    FmvDX  "fmv.d.x"  Some(F), [X],    Nothing;
    FcvtLD "fcvt.l.d" Some(X), [F],    Nothing;
    FcvtDL "fcvt.d.l" Some(F), [X],    Nothing;

    Beq    "beq"    None, [X, X], Target;
    Bne    "bne"    None, [X, X], Target;
    Blt    "blt"    None, [X, X], Target;
    Bge    "bge"    None, [X, X], Target;
    Bltu   "bltu"   None, [X, X], Target;
    Bgeu   "bgeu"   None, [X, X], Target;
    J      "j"      None, [],     Target;
    /// Reaches further than the 1 MiB of `j`.
    Jump   "jump"   None, [],     Label;
    Call   "call"   None, [],     Callee;
    Ret    "ret"    None, [],     Nothing;
    /// No instruction, but the place of a label.
    Label  "label"  None, [],     Label;

    /// Before `convention`: takes the argument with this number, from 0.
    Arg    "arg"    None, [],     Number;
    /// Before `convention`: a call, with its arguments and its result.
    Invoke "invoke" None, [],     Callee;
    /// Before `convention`: returns, with a function's result.
    Return "return" None, [],     Nothing;
}

impl Mnemonic {
    /// The branch that is taken just when this one is not.
    pub fn opposite(self) -> Option<Self> {
        match self {
            Self::Beq => Some(Self::Bne),
            Self::Bne => Some(Self::Beq),
            Self::Blt => Some(Self::Bge),
            Self::Bge => Some(Self::Blt),
            Self::Bltu => Some(Self::Bgeu),
            Self::Bgeu => Some(Self::Bltu),
            _ => None,
        }
    }

    pub fn is_copy(self) -> bool {
        matches!(self, Self::Mv | Self::FmvD)
    }

    pub fn copying(to: RegisterClass, from: RegisterClass) -> Self {
        match (to, from) {
            (X, X) => Self::Mv,
            (X, F) => Self::FmvXD,
            (F, X) => Self::FmvDX,
            (F, F) => Self::FmvD,
        }
    }

    /// The load of a whole register.
    pub fn loading(class: RegisterClass) -> Self {
        if class == F { Self::Fld } else { Self::Ld }
    }

    pub fn storing(class: RegisterClass) -> Self {
        if class == F { Self::Fsd } else { Self::Sd }
    }
}

/// Whether a number fits the twelve bits that an instruction has for it.
pub fn fits_immediate(number: i64) -> bool {
    (-2048..2048).contains(&number)
}
