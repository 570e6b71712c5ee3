//! The syntax tree of one procedure.
//!
//! One type serves from `parse` to the last desugaring. [`Form`](crate::Form) says which of its
//! constructs each stage may hold.

mod build;
mod dot;
mod places;
mod print;
mod verify;
mod walk;

use std::ops::{Index, IndexMut};

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use thin_vec::ThinVec;

use crate::common::arena::{Arena, Id};
use crate::common::builtin::Builtin;
use crate::common::is_default;
use crate::common::name::Name;
use crate::common::operator::{BinaryOp, Format, Input, UnaryOp};
use crate::common::scope::{Callee, CalleeId, ConstantId, LabelId, Scope, Variable, VariableId};
use crate::common::source::Origin;
use crate::common::value::{Constant, Type};

pub type ExprId = Id<Expr>;
pub type StmtId = Id<Stmt>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Tree {
    pub scope: Scope,
    /// Whether each assignment also prints the value that it stores.
    #[serde(default, skip_serializing_if = "is_default")]
    pub traces_stores: bool,
    pub exprs: Arena<Expr>,
    pub stmts: Arena<Stmt>,
    pub body: StmtId,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Expr {
    pub kind: ExprKind,
    #[serde(default, skip_serializing_if = "is_default")]
    pub ty: Type,
    #[serde(default)]
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub enum ExprKind {
    /// Stands where a mistake was reported.
    Error,
    Literal(Constant),
    Unary(UnaryOp, ExprId),
    Binary(BinaryOp, ExprId, ExprId),
    /// `eof` and `eoln`; after `io`, the reading of a value too.
    Input(Input),

    // What the parser writes and later passes remove.
    Name(Name),
    /// A call whose `name`, an expression of the kind above, is not resolved yet.
    Apply {
        name: ExprId,
        #[schemars(with = "Vec<ExprId>")]
        arguments: ThinVec<ExprId>,
    },
    /// A leading `+`.
    Plus(ExprId),
    /// An argument in brackets of its own, which make a variable into a mere value.
    Bracketed(ExprId),
    Odd(ExprId),
    Not(ExprId),
    And(ExprId, ExprId),
    Or(ExprId, ExprId),
    Index {
        array: ExprId,
        index: ExprId,
    },

    Field {
        record: ExprId,
        name: Name,
    },
    /// `DIV` or `MOD`: a `Divide` or a `Remainder` whose remainder is never negative.
    Euclidean(BinaryOp, ExprId, ExprId),

    // What passes introduce.
    Builtin {
        builtin: Builtin,
        #[schemars(with = "Vec<ExprId>")]
        arguments: ThinVec<ExprId>,
    },
    /// Assigns `value` to `variable`, and then gives `body`.
    Let {
        variable: VariableId,
        value: ExprId,
        body: ExprId,
    },
    Constant(ConstantId),
    Variable(VariableId),
    Call {
        callee: CalleeId,
        #[schemars(with = "Vec<ExprId>")]
        arguments: ThinVec<ExprId>,
    },
    Conditional {
        condition: ExprId,
        then: ExprId,
        otherwise: ExprId,
    },
    /// A private copy of an array, made at this point.
    Copy(ExprId),
    /// The value of `index`, if it is within the bounds. Otherwise the program stops.
    Check {
        index: ExprId,
        low: u32,
        high: u32,
    },
    /// One cell of a flat array.
    Cell {
        array: VariableId,
        offset: ExprId,
    },
    /// A run of cells of a flat array.
    Row {
        array: VariableId,
        offset: ExprId,
        length: u32,
    },
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Stmt {
    pub kind: StmtKind,
    #[serde(default)]
    pub origin: Origin,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub enum StmtKind {
    /// Stands where a mistake was reported.
    Error,
    Sequence(#[schemars(with = "Vec<StmtId>")] ThinVec<StmtId>),
    Assign {
        target: ExprId,
        value: ExprId,
    },
    /// Holds the call as an expression.
    Call(ExprId),
    If {
        condition: ExprId,
        then: StmtId,
        otherwise: Option<StmtId>,
    },
    While {
        condition: ExprId,
        body: StmtId,
    },
    /// Marks the place that jumps to this label go to.
    Label(Target),
    Goto(Target),
    Return(Option<ExprId>),

    // What the parser writes and later passes remove.
    /// `target += value` and its like.
    Update {
        op: BinaryOp,
        target: ExprId,
        value: ExprId,
    },
    For {
        counter: ExprId,
        start: ExprId,
        step: Step,
        limit: ExprId,
        body: StmtId,
    },
    Repeat {
        body: StmtId,
        condition: ExprId,
    },
    /// An `if` with `elsif`s. The first branch whose condition holds is taken.
    Elsif {
        #[schemars(with = "Vec<Guarded>")]
        branches: ThinVec<Guarded>,
        otherwise: Option<StmtId>,
    },
    /// The first arm with a label for the value is taken.
    Case {
        value: ExprId,
        #[schemars(with = "Vec<Arm>")]
        arms: ThinVec<Arm>,
        otherwise: Option<StmtId>,
    },
    /// With `line`, skips the rest of the line afterwards.
    Read {
        #[schemars(with = "Vec<ExprId>")]
        targets: ThinVec<ExprId>,
        line: bool,
    },
    /// With `line`, ends the line after each item, or once if there is none.
    Write {
        #[schemars(with = "Vec<ExprId>")]
        items: ThinVec<ExprId>,
        line: bool,
    },

    // What passes introduce.
    Output {
        value: ExprId,
        format: Format,
    },
    NewLine,
    SkipLine,
}

/// A branch, with the condition under which it is taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Guarded {
    pub condition: ExprId,
    pub body: StmtId,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct Arm {
    /// Each label's lowest and highest value.
    pub labels: Vec<(i64, i64)>,
    pub body: StmtId,
}

/// How a `for` loop counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Step {
    /// By one, to a limit that is worked out once.
    Up,
    Down,
    /// By this much. The step and the limit are worked out in every iteration.
    By(ExprId),
    /// By this much, up or down, to a limit that is worked out once, after the counter is assigned.
    Fixed(i64),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub enum Target {
    Name(Name),
    Label(LabelId),
}

macro_rules! index_by {
    ($($id:ty => $node:ty: $($field:ident).+;)*) => {$(
        impl Index<$id> for Tree {
            type Output = $node;

            fn index(&self, id: $id) -> &$node {
                &self.$($field).+[id]
            }
        }

        impl IndexMut<$id> for Tree {
            fn index_mut(&mut self, id: $id) -> &mut $node {
                &mut self.$($field).+[id]
            }
        }
    )*};
}

index_by! {
    ExprId => Expr: exprs;
    StmtId => Stmt: stmts;
    VariableId => Variable: scope.variables;
    CalleeId => Callee: scope.callees;
}
