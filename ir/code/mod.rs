//! Three-address instructions, which linear code and flow graphs share.
//!
//! *Variables* are memory: other procedures may see them, and two may be the same cell.
//! *Temporaries* are registers, private to one activation. Both start as zero. There are no
//! pointers, only offsets into named arrays, so checking offsets keeps any code memory-safe.

mod links;
mod operands;
pub(crate) mod print;
mod verify;

use std::sync::Arc;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use thin_vec::ThinVec;

use crate::common::arena::{Arena, Id};
use crate::common::language::significant_part;
use crate::common::name::Path;
use crate::common::operator::{BinaryOp, Format, Input, Relation, UnaryOp};
use crate::common::scope::{CalleeId, Scope, VariableId};
use crate::common::source::Origin;
use crate::common::value::{Constant, Type};

pub use links::{AccessPath, Links, STATIC_LINK, hops_to_link, link_chain, takes_static_link};
pub use operands::Access;
pub use print::Spellings;

pub type TempId = Id<Temp>;

/// All that a procedure's instructions refer to.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Frame {
    pub scope: Scope,
    pub temps: Arena<Temp>,
    /// In rising order of their origins.
    #[serde(default, skip_serializing_if = "ThinVec::is_empty")]
    #[schemars(with = "Vec<Inlined>")]
    pub inlined: ThinVec<Inlined>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub designators: Option<Designators>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<std::collections::BTreeMap<u32, AccessPath>>")]
    pub links: Option<Arc<Links>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Temp {
    pub ty: Type,
    /// The variable whose value it holds, which lends it a name.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub of: Option<VariableId>,
}

/// Says that the origins from `first` on stand for those of another procedure.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Inlined {
    pub first: Origin,
    pub from: Path,
}

/// What it takes to spell names as PLS's rule 4 asks.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Designators {
    /// The number of each procedure whose names this one uses, sorted by path.
    pub numbers: Arc<[(Path, u32)]>,
    /// How many characters of a name to keep, if not all.
    pub significant: Option<u8>,
    /// Whether names keep their letter case. If not, they are put in capitals.
    #[serde(default, skip_serializing_if = "crate::common::is_default")]
    pub keeps_case: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Operand {
    Constant(Constant),
    Variable(VariableId),
    Temp(TempId),
}

/// Where a result goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Place {
    Variable(VariableId),
    Temp(TempId),
}

/// A whole variable, or the part of an array from some offset on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Address {
    pub variable: VariableId,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offset: Option<Operand>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
pub enum Argument {
    Value(Operand),
    Reference(Address),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Instruction {
    pub operation: Operation,
    #[serde(default)]
    pub origin: Origin,
}

/// A step that does not branch, though it may stop the program with an error.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub enum Operation {
    Copy {
        to: Place,
        from: Operand,
    },
    Unary {
        to: Place,
        op: UnaryOp,
        operand: Operand,
    },
    Binary {
        to: Place,
        op: BinaryOp,
        left: Operand,
        right: Operand,
    },
    Load {
        to: Place,
        array: VariableId,
        offset: Operand,
    },
    Store {
        array: VariableId,
        offset: Operand,
        from: Operand,
    },
    CopyCells {
        to: Box<Address>,
        from: Box<Address>,
        count: u32,
    },
    /// Stops the program unless `index` is within the bounds. An empty array has 1 and 0.
    Check {
        index: Operand,
        low: u32,
        high: u32,
    },
    Call {
        to: Option<Place>,
        callee: CalleeId,
        #[schemars(with = "Vec<Argument>")]
        arguments: ThinVec<Argument>,
    },
    Input {
        to: Place,
        input: Input,
    },
    Output {
        value: Operand,
        format: Format,
    },
    NewLine,
    SkipLine,
    Select {
        to: Place,
        choice: Box<Choice>,
    },
    /// Does nothing, but says that the next two instructions may be the lanes of one.
    Vector,
}

/// `then` if the test holds, and otherwise the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Choice {
    pub test: Test,
    pub then: Operand,
    pub otherwise: Operand,
}

/// The condition of a branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Test {
    pub left: Operand,
    pub relation: Relation,
    pub right: Operand,
}

impl Frame {
    pub fn new(scope: Scope) -> Self {
        Self {
            scope,
            temps: Arena::default(),
            inlined: ThinVec::new(),
            designators: None,
            links: None,
        }
    }

    pub fn temp(&mut self, ty: Type) -> TempId {
        self.temps.alloc(Temp { ty, of: None })
    }

    pub fn type_of(&self, operand: impl Into<Operand>) -> Type {
        match operand.into() {
            Operand::Constant(constant) => constant.ty(),
            Operand::Variable(id) => self.scope.variables[id].shape.ty(),
            Operand::Temp(id) => self.temps[id].ty,
        }
    }

    /// The procedures whose designators this one's names carry, sorted.
    pub fn declarers(&self) -> Vec<Path> {
        let scope = &self.scope;
        let procedures = scope.callees.values().map(|callee| &callee.path).chain([&scope.path]);
        let owners = scope.variables.values().map(|variable| &variable.owner).chain([&scope.path]);
        let mut declarers: Vec<Path> =
            owners.cloned().chain(procedures.filter_map(Path::parent)).collect();
        declarers.sort_unstable();
        declarers.dedup();
        declarers
    }
}

impl Inlined {
    /// The procedure from which an origin was inlined, if any, and the origin as that one knows it.
    pub(crate) fn source_of(all: &[Self], origin: Origin) -> Option<(&Path, Origin)> {
        let inlined = all[..all.partition_point(|it| it.first <= origin)].last()?;
        Some((&inlined.from, Origin(origin.0.saturating_sub(inlined.first.0))))
    }
}

impl Designators {
    pub fn number(&self, path: &Path) -> Option<u32> {
        let index = self.numbers.binary_search_by_key(&path, |(path, _)| path).ok()?;
        Some(self.numbers[index].1)
    }

    /// A name as three-address code has it: `P01TOTAL`.
    pub fn spell(&self, declarer: &Path, name: &str) -> String {
        let number = self.number(declarer).unwrap_or(0);
        let mut spelling = format!("P{number:02}{}", significant_part(name, self.significant));
        if !self.keeps_case {
            spelling.make_ascii_uppercase();
        }
        spelling
    }
}

impl Operand {
    pub fn integer(value: i64) -> Self {
        Self::Constant(Constant::Integer(value))
    }

    pub fn as_integer(self) -> Option<i64> {
        if let Self::Constant(Constant::Integer(value)) = self { Some(value) } else { None }
    }

    pub fn as_real(self) -> Option<f64> {
        if let Self::Constant(Constant::Real(value)) = self { Some(value.get()) } else { None }
    }

    pub fn as_constant(self) -> Option<Constant> {
        if let Self::Constant(constant) = self { Some(constant) } else { None }
    }

    pub fn as_variable(self) -> Option<VariableId> {
        if let Self::Variable(id) = self { Some(id) } else { None }
    }

    pub fn as_temp(self) -> Option<TempId> {
        if let Self::Temp(id) = self { Some(id) } else { None }
    }
}

impl From<Place> for Operand {
    fn from(place: Place) -> Self {
        match place {
            Place::Variable(id) => Self::Variable(id),
            Place::Temp(id) => Self::Temp(id),
        }
    }
}

impl Operation {
    pub fn at(self, origin: Origin) -> Instruction {
        Instruction { operation: self, origin }
    }
}

impl Test {
    /// Whether the test holds, if both its operands are constants.
    pub fn outcome(&self) -> Option<bool> {
        Some(self.relation.holds(self.left.as_constant()?, self.right.as_constant()?))
    }
}
