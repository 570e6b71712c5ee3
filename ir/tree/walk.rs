//! The traversals that passes share, so that each spells out only the cases that it changes.
//!
//! They return lists of ids. A pass is then a plain loop, free to edit the tree as it goes, and
//! no depth of nesting can overflow the stack.

#![deny(clippy::wildcard_enum_match_arm)]

use smallvec::SmallVec;

use super::{Expr, ExprId, ExprKind, Step, StmtId, StmtKind, Tree};
use crate::common::arena::IdMap;

impl Tree {
    /// Every statement in source order, each before its parts.
    pub fn statements(&self) -> Vec<StmtId> {
        let mut found = Vec::with_capacity(self.stmts.len());
        let mut pending = Vec::with_capacity(32);
        pending.push(self.body);
        while let Some(id) = pending.pop() {
            found.push(id);
            let first = pending.len();
            self[id].kind.for_each_child(|child| pending.push(child));
            pending[first..].reverse();
        }
        found
    }

    /// Every expression from left to right, each after its operands.
    pub fn expressions(&self) -> Vec<ExprId> {
        let mut roots = Vec::with_capacity(2 * self.stmts.len() + 8);
        for id in self.statements() {
            self[id].kind.for_each_expr(|root| roots.push(root));
        }
        self.bottom_up(roots, self.exprs.len())
    }

    /// The expressions of one statement, in the order of [`Self::expressions`].
    pub(crate) fn expressions_of(&self, id: StmtId) -> Vec<ExprId> {
        self.bottom_up(self[id].kind.exprs().into_vec(), 8)
    }

    /// Whether some node is of a kind. It is much quicker than a walk.
    pub fn has_expr(&self, is_wanted: impl Fn(&ExprKind) -> bool) -> bool {
        self.exprs.values().any(|expr| is_wanted(&expr.kind))
    }

    pub fn has_stmt(&self, is_wanted: impl Fn(&StmtKind) -> bool) -> bool {
        self.stmts.values().any(|stmt| is_wanted(&stmt.kind))
    }

    /// Whether each expression has a call in it, and so may change variables.
    pub fn calls_within(&self) -> IdMap<Expr, bool> {
        let mut calls = self.exprs.table(false);
        if !self.scope.callees.is_empty() {
            for id in self.expressions() {
                let mut has_call = matches!(self[id].kind, ExprKind::Call { .. });
                self[id].kind.for_each_child(|child| has_call |= calls[child]);
                calls[id] = has_call;
            }
        }
        calls
    }

    fn bottom_up(&self, mut pending: Vec<ExprId>, capacity: usize) -> Vec<ExprId> {
        let mut found = Vec::with_capacity(capacity);
        while let Some(id) = pending.pop() {
            found.push(id);
            self[id].kind.for_each_child(|child| pending.push(child));
        }
        found.reverse();
        found
    }
}

/// Visits an expression's operands from left to right, by shared or by mutable reference.
macro_rules! visit_children {
    ($kind:expr, $visit:expr) => {
        match $kind {
            ExprKind::Error
            | ExprKind::Literal(_)
            | ExprKind::Input(_)
            | ExprKind::Name(_)
            | ExprKind::Constant(_)
            | ExprKind::Variable(_) => {}
            ExprKind::Unary(_, only)
            | ExprKind::Plus(only)
            | ExprKind::Bracketed(only)
            | ExprKind::Odd(only)
            | ExprKind::Not(only)
            | ExprKind::Copy(only)
            | ExprKind::Field { record: only, .. }
            | ExprKind::Check { index: only, .. }
            | ExprKind::Cell { offset: only, .. }
            | ExprKind::Row { offset: only, .. } => $visit(only),
            ExprKind::Binary(_, left, right)
            | ExprKind::And(left, right)
            | ExprKind::Or(left, right)
            | ExprKind::Euclidean(_, left, right)
            | ExprKind::Let { value: left, body: right, .. }
            | ExprKind::Index { array: left, index: right } => {
                [left, right].into_iter().for_each($visit)
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                [condition, then, otherwise].into_iter().for_each($visit)
            }
            ExprKind::Apply { name, arguments } => {
                std::iter::once(name).chain(arguments).for_each($visit)
            }
            ExprKind::Call { arguments, .. } | ExprKind::Builtin { arguments, .. } => {
                arguments.into_iter().for_each($visit)
            }
        }
    };
}

impl ExprKind {
    pub fn for_each_child(&self, mut visit: impl FnMut(ExprId)) {
        let mut visit = |child: &ExprId| visit(*child);
        visit_children!(self, visit);
    }

    pub fn children(&self) -> SmallVec<[ExprId; 4]> {
        let mut children = SmallVec::new();
        self.for_each_child(|child| children.push(child));
        children
    }

    pub(super) fn replace_children(&mut self, mut replace: impl FnMut(ExprId) -> ExprId) {
        let mut visit = |child: &mut ExprId| *child = replace(*child);
        visit_children!(self, visit);
    }
}

impl StmtKind {
    /// Visits the statements directly inside this one.
    pub fn for_each_child(&self, mut visit: impl FnMut(StmtId)) {
        match *self {
            Self::Sequence(ref parts) => parts.iter().copied().for_each(visit),
            Self::If { then, otherwise, .. } => [then].into_iter().chain(otherwise).for_each(visit),
            Self::Elsif { ref branches, otherwise } => {
                branches.iter().map(|it| it.body).chain(otherwise).for_each(visit)
            }
            Self::Case { ref arms, otherwise, .. } => {
                arms.iter().map(|it| it.body).chain(otherwise).for_each(visit)
            }
            Self::While { body, .. } | Self::For { body, .. } | Self::Repeat { body, .. } => {
                visit(body)
            }
            Self::Error
            | Self::Assign { .. }
            | Self::Call(_)
            | Self::Label(_)
            | Self::Goto(_)
            | Self::Return(_)
            | Self::Update { .. }
            | Self::Read { .. }
            | Self::Write { .. }
            | Self::Output { .. }
            | Self::NewLine
            | Self::SkipLine => {}
        }
    }

    pub fn children(&self) -> SmallVec<[StmtId; 8]> {
        let mut children = SmallVec::new();
        self.for_each_child(|child| children.push(child));
        children
    }

    /// Visits the expressions directly inside this statement, in source order.
    fn for_each_expr(&self, mut visit: impl FnMut(ExprId)) {
        match *self {
            Self::Assign { target, value } | Self::Update { target, value, .. } => {
                [target, value].into_iter().for_each(visit)
            }
            Self::Elsif { ref branches, .. } => {
                branches.iter().map(|it| it.condition).for_each(visit)
            }
            Self::Call(only)
            | Self::Case { value: only, .. }
            | Self::If { condition: only, .. }
            | Self::While { condition: only, .. }
            | Self::Repeat { condition: only, .. }
            | Self::Return(Some(only))
            | Self::Output { value: only, .. } => visit(only),
            Self::For { counter, start, step: Step::By(step), limit, .. } => {
                [counter, start, step, limit].into_iter().for_each(visit)
            }
            Self::For { counter, start, limit, .. } => {
                [counter, start, limit].into_iter().for_each(visit)
            }
            Self::Read { targets: ref all, .. } | Self::Write { items: ref all, .. } => {
                all.iter().copied().for_each(visit)
            }
            Self::Error
            | Self::Sequence(_)
            | Self::Label(_)
            | Self::Goto(_)
            | Self::Return(_)
            | Self::NewLine
            | Self::SkipLine => {}
        }
    }

    pub fn exprs(&self) -> SmallVec<[ExprId; 4]> {
        let mut exprs = SmallVec::new();
        self.for_each_expr(|expr| exprs.push(expr));
        exprs
    }

    /// The expressions that this statement stores into.
    pub fn targets(&self) -> &[ExprId] {
        match self {
            Self::Assign { target, .. }
            | Self::Update { target, .. }
            | Self::For { counter: target, .. } => std::slice::from_ref(target),
            Self::Read { targets, .. } => targets,
            Self::Error
            | Self::Sequence(_)
            | Self::Call(_)
            | Self::If { .. }
            | Self::While { .. }
            | Self::Label(_)
            | Self::Goto(_)
            | Self::Return(_)
            | Self::Repeat { .. }
            | Self::Elsif { .. }
            | Self::Case { .. }
            | Self::Write { .. }
            | Self::Output { .. }
            | Self::NewLine
            | Self::SkipLine => &[],
        }
    }
}
