//! How passes make new nodes, and put them in the place of old ones.

use super::{Expr, ExprId, ExprKind, Stmt, StmtId, StmtKind, Tree};
use crate::common::operator::BinaryOp;
use crate::common::scope::VariableId;
use crate::common::source::Origin;
use crate::common::value::{Constant, Type};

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

    pub fn integer(&mut self, value: i64, origin: Origin) -> ExprId {
        self.literal(Constant::Integer(value), origin)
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
