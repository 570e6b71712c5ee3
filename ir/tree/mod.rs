//! The syntax tree of one procedure.
//!
//! One type serves from `parse` to the last desugaring. [`Form`](crate::Form) says which of its
//! constructs each stage may hold.

mod dot;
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
use crate::common::record::Field;
use crate::common::scope::{Callee, CalleeId, ConstantId, LabelId, Scope, Variable, VariableId};
use crate::common::source::Origin;
use crate::common::value::{Constant, Shape, Type};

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

impl Tree {
    pub fn expr(&mut self, kind: ExprKind, ty: Type, origin: Origin) -> ExprId {
        self.exprs.alloc(Expr { kind, ty, origin })
    }

    pub fn stmt(&mut self, kind: StmtKind, origin: Origin) -> StmtId {
        self.stmts.alloc(Stmt { kind, origin })
    }

    pub fn literal(&mut self, value: Constant, origin: Origin) -> ExprId {
        self.expr(ExprKind::Literal(value), value.ty(), origin)
    }

    pub fn variable(&mut self, id: VariableId, origin: Origin) -> ExprId {
        self.expr(ExprKind::Variable(id), self[id].shape.ty(), origin)
    }

    /// A new operation on two expressions of one type.
    pub fn binary(&mut self, op: BinaryOp, left: ExprId, right: ExprId, origin: Origin) -> ExprId {
        let ty = op.result(self[left].ty).unwrap_or(Type::Error);
        self.expr(ExprKind::Binary(op, left, right), ty, origin)
    }

    /// Puts a new node of type `ty` between an expression and its parent.
    pub fn wrap(&mut self, id: ExprId, ty: Type, wrapper: impl FnOnce(ExprId) -> ExprKind) {
        let inner = self.exprs.alloc(self[id].clone());
        self[id] = Expr { kind: wrapper(inner), ty, origin: self[inner].origin };
    }

    /// Replaces a statement by new ones from the same source.
    pub fn expand(&mut self, id: StmtId, kinds: impl IntoIterator<Item = StmtKind>) {
        let origin = self[id].origin;
        let parts = kinds.into_iter().map(|kind| self.stmt(kind, origin)).collect();
        self[id].kind = StmtKind::Sequence(parts);
    }

    /// A deep copy of an expression, since no node may have two parents.
    pub fn duplicate(&mut self, id: ExprId) -> ExprId {
        let mut copy = self[id].clone();
        copy.kind.replace_children(|child| crate::recurse(|| self.duplicate(child)));
        self.exprs.alloc(copy)
    }

    /// The variable that an expression is all or part of, if it is one.
    pub fn root_variable(&self, mut id: ExprId) -> Option<VariableId> {
        loop {
            match self[id].kind {
                ExprKind::Index { array: whole, .. } | ExprKind::Field { record: whole, .. } => {
                    id = whole
                }
                ExprKind::Variable(array)
                | ExprKind::Cell { array, .. }
                | ExprKind::Row { array, .. } => return Some(array),
                _ => return None,
            }
        }
    }

    /// Whether store tracing prints what is stored here: an integer of the program's own.
    pub fn is_traceable(&self, target: ExprId) -> bool {
        self[target].ty == Type::Integer
            && self.root_variable(target).is_some_and(|id| !self[id].name.is_hidden())
    }

    /// The full type of an expression.
    pub fn shape(&self, id: ExprId) -> Shape {
        match self[id].kind {
            _ if !matches!(self[id].ty, Type::Array | Type::Record) => Shape::scalar(self[id].ty),
            ExprKind::Copy(inner) | ExprKind::Bracketed(inner) => {
                crate::recurse(|| self.shape(inner))
            }
            ExprKind::Row { array, length, .. } => Shape::flat(self[array].shape.element, length),
            _ => match self.selection(id) {
                Some((whole, subscripts)) => whole.inner(subscripts),
                None => Shape::scalar(self[id].ty),
            },
        }
    }

    /// The field that `record.name` stands for.
    pub fn field(&self, record: ExprId, name: &Name) -> Option<&Field> {
        let (whole, subscripts) = self.selection(record)?;
        self.scope.records.of(whole).filter(|_| subscripts == whole.lengths.len())?.fields.get(name)
    }

    /// The type of the last variable or field that an expression names, and how many subscripts follow it.
    fn selection(&self, mut id: ExprId) -> Option<(&Shape, usize)> {
        let mut subscripts = 0;
        loop {
            match self[id].kind {
                ExprKind::Index { array, .. } => (id, subscripts) = (array, subscripts + 1),
                ExprKind::Variable(variable) => return Some((&self[variable].shape, subscripts)),
                ExprKind::Field { record, ref name } => {
                    return Some((&crate::recurse(|| self.field(record, name))?.shape, subscripts));
                }
                _ => return None,
            }
        }
    }

    /// Whether some node is of a kind. It is much quicker than a walk.
    pub fn has_expr(&self, is_wanted: impl Fn(&ExprKind) -> bool) -> bool {
        self.exprs.values().any(|expr| is_wanted(&expr.kind))
    }

    pub fn has_stmt(&self, is_wanted: impl Fn(&StmtKind) -> bool) -> bool {
        self.stmts.values().any(|stmt| is_wanted(&stmt.kind))
    }

    pub fn integer(&mut self, value: i64, origin: Origin) -> ExprId {
        self.literal(Constant::Integer(value), origin)
    }

    /// Gives back the spare room of the arenas that have grown since this was a copy of `original`.
    pub fn compact(&mut self, original: &Self) {
        if self.exprs.len() > original.exprs.len() {
            self.exprs.shrink_to_fit();
        }
        if self.stmts.len() > original.stmts.len() {
            self.stmts.shrink_to_fit();
        }
    }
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
