//! Checks that a tree is well formed:
//!
//! - every id is in range, and every node has one parent, so there are no cycles;
//! - it holds only the forms that its stage allows;
//! - every jump goes to a label that is placed once;
//! - from `typecheck` on, the types are right.

#![deny(clippy::wildcard_enum_match_arm)]

mod types;

use super::{ExprId, ExprKind, StmtId, StmtKind, Target, Tree};
use crate::common::form::{Form, Forms};
use crate::common::listing::Anchor;
use crate::common::operator::{BinaryOp, Input, UnaryOp};
use crate::common::violation::{Validity, ensure, entry};

impl Tree {
    pub(crate) fn verify(&self, allowed: Forms) -> Validity {
        if self.traces_stores {
            Form::ImplicitTracing.must_be_in(allowed)?;
        }
        self.verify_structure()?;
        let mut placed = self.scope.labels.table(false);
        self.each_statement(|id| {
            self.stmt_forms(id, allowed)?;
            self.expressions_of(id).into_iter().try_for_each(|it| self.expr_forms(it, allowed))?;
            if let StmtKind::Label(Target::Label(label)) = self[id].kind {
                ensure!(!std::mem::replace(&mut placed[label], true), "this label is placed twice");
            }
            Ok(())
        })?;
        self.each_statement(|id| {
            if let StmtKind::Goto(Target::Label(label)) = self[id].kind {
                ensure!(placed[label], "this label is never placed");
            }
            match allowed.contains(Form::UntypedExpression) {
                true => Ok(()),
                false => types::verify(self, id, allowed.contains(Form::ImplicitConversion)),
            }
        })
    }

    fn each_statement(&self, mut check: impl FnMut(StmtId) -> Validity) -> Validity {
        let check = |id: StmtId| check(id).map_err(|it| it.at(Anchor::item(id.index())));
        self.statements().into_iter().try_for_each(check)
    }

    /// Until this holds, the shared traversals are not safe to use.
    fn verify_structure(&self) -> Validity {
        let mut seen_stmts = self.stmts.table(false);
        let mut seen_exprs = self.exprs.table(false);
        let mut visit = |id: StmtId| -> Validity<_> {
            let kind = &entry(&self.stmts, id, "statement")?.kind;
            let is_new = !std::mem::replace(&mut seen_stmts[id], true);
            ensure!(is_new, "statement {id:?} has two parents, or is part of itself");
            let mut pending = kind.exprs().into_vec();
            while let Some(id) = pending.pop() {
                pending.extend(entry(&self.exprs, id, "expression")?.kind.children());
                let is_new = !std::mem::replace(&mut seen_exprs[id], true);
                ensure!(is_new, "expression {id:?} has two parents, or is part of itself");
            }
            Ok(kind.children())
        };
        let mut pending = vec![self.body];
        while let Some(id) = pending.pop() {
            pending.extend(visit(id).map_err(|it| it.at(Anchor::item(id.index())))?);
        }
        Ok(())
    }

    fn stmt_forms(&self, id: StmtId, allowed: Forms) -> Validity {
        let kind = &self[id].kind;
        for &target in kind.targets() {
            let mut root = target;
            while let ExprKind::Index { array: whole, .. } | ExprKind::Field { record: whole, .. } =
                self[root].kind
            {
                root = whole;
            }
            let is_name = matches!(self[root].kind, ExprKind::Name(_));
            ensure!(
                is_name || self.root_variable(root).is_some(),
                "only a variable can be stored into"
            );
        }
        let form = match *kind {
            StmtKind::Error => return Err(String::from("this statement has an error").into()),
            StmtKind::Call(call) => {
                let is_call = matches!(
                    self[call].kind,
                    ExprKind::Apply { .. } | ExprKind::Call { .. } | ExprKind::Builtin { .. }
                );
                ensure!(is_call, "a call statement must hold a call");
                return Ok(());
            }
            StmtKind::Label(Target::Label(label)) | StmtKind::Goto(Target::Label(label)) => {
                entry(&self.scope.labels, label, "label")?;
                Form::BoundName
            }
            StmtKind::Label(Target::Name(ref name)) | StmtKind::Goto(Target::Name(ref name)) => {
                ensure!(name.is_well_formed(), "this is not a name");
                Form::UnresolvedName
            }
            StmtKind::Update { op, .. } => {
                ensure!(!matches!(op, BinaryOp::Compare(_)), "this is no valid update");
                Form::Update
            }
            StmtKind::For { .. } => Form::For,
            StmtKind::Case { .. } => Form::Case,
            StmtKind::Elsif { ref branches, .. } => {
                ensure!(!branches.is_empty(), "an `if` must have a condition");
                Form::Elsif
            }
            StmtKind::Repeat { .. } => Form::Repeat,
            StmtKind::Read { .. } | StmtKind::Write { .. } => Form::IoStatement,
            StmtKind::Output { .. } | StmtKind::NewLine | StmtKind::SkipLine => Form::IoPrimitive,
            StmtKind::Sequence(_)
            | StmtKind::Assign { .. }
            | StmtKind::If { .. }
            | StmtKind::While { .. }
            | StmtKind::Return(_) => return Ok(()),
        };
        form.must_be_in(allowed)
    }

    fn expr_forms(&self, id: ExprId, allowed: Forms) -> Validity {
        let scope = &self.scope;
        let forms: Forms = match self[id].kind {
            ExprKind::Error => return Err(String::from("this expression has an error").into()),
            ExprKind::Literal(_)
            | ExprKind::Binary(..)
            | ExprKind::Unary(UnaryOp::Negate, _)
            | ExprKind::Input(Input::Eof | Input::Eoln) => Forms::new(),
            ExprKind::Unary(..) => Form::Conversion.into(),
            ExprKind::Input(_) => Form::IoPrimitive.into(),
            ExprKind::Name(ref name) => {
                ensure!(name.is_well_formed(), "this is not a name");
                Form::UnresolvedName.into()
            }
            ExprKind::Apply { name, .. } => {
                ensure!(matches!(self[name].kind, ExprKind::Name(_)), "only a name can be called");
                Form::UnresolvedName.into()
            }
            ExprKind::Constant(id) => {
                entry(&scope.constants, id, "constant")?;
                Form::BoundName | Form::NamedConstant
            }
            ExprKind::Variable(id) => {
                entry(&scope.variables, id, "variable").map(|_| Form::BoundName)?.into()
            }
            ExprKind::Call { callee, .. } => {
                entry(&scope.callees, callee, "callee").map(|_| Form::BoundName)?.into()
            }
            ExprKind::Plus(_) | ExprKind::Bracketed(_) => Form::ImplicitConversion.into(),
            ExprKind::Odd(_) => Form::Odd.into(),
            ExprKind::Field { ref name, .. } => {
                ensure!(name.is_well_formed(), "this is not a name");
                Form::DeclaredType.into()
            }
            ExprKind::Euclidean(op, ..) => {
                ensure!(
                    matches!(op, BinaryOp::Divide | BinaryOp::Remainder),
                    "this is no division"
                );
                Form::EuclideanDivision.into()
            }
            ExprKind::Builtin { .. } => Form::Builtin.into(),
            ExprKind::Let { variable, .. } => {
                entry(&scope.variables, variable, "variable")?;
                Form::Let.into()
            }
            ExprKind::Not(_) | ExprKind::And(..) | ExprKind::Or(..) => Form::LogicalOperator.into(),
            ExprKind::Conditional { .. } => Form::Conditional.into(),
            ExprKind::Index { index, .. } => {
                let is_checked =
                    matches!(self[index].kind, ExprKind::Check { .. } | ExprKind::Literal(_));
                if is_checked {
                    Form::Subscript.into()
                } else {
                    Form::Subscript | Form::ImplicitBoundsCheck
                }
            }
            ExprKind::Copy(_) => {
                ensure!(!allowed.contains(Form::ArrayByValue), "this stage must not copy arrays");
                Forms::new()
            }
            ExprKind::Check { .. } => Form::BoundsCheck.into(),
            ExprKind::Cell { array, .. } | ExprKind::Row { array, .. } => {
                entry(&scope.variables, array, "variable").map(|_| Form::Offset)?.into()
            }
        };
        forms.into_iter().try_for_each(|form| form.must_be_in(allowed))
    }
}
