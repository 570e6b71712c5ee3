//! Checks the types that a tree records.

#![deny(clippy::wildcard_enum_match_arm)]

use crate::common::operator::{BinaryOp, Input};
use crate::common::value::{Shape, Type};
use crate::common::violation::{Validity, ensure};
use crate::tree::{ExprId, ExprKind, Step, StmtId, StmtKind, Tree};

/// Checks one statement. It is `loose` while `coerce` has yet to make values fit their places.
pub(super) fn verify(tree: &Tree, id: StmtId, loose: bool) -> Validity {
    let checker = Checker { tree, loose };
    for expr in tree.expressions_of(id) {
        let (recorded, actual) = (tree[expr].ty, checker.type_of(expr)?);
        ensure!(recorded == actual, "{} is marked {recorded}, but is {actual}", tree.quote(expr));
    }
    checker.statement(&tree[id].kind)
}

struct Checker<'a> {
    tree: &'a Tree,
    loose: bool,
}

impl Checker<'_> {
    fn statement(&self, kind: &StmtKind) -> Validity {
        let tree = self.tree;
        match *kind {
            StmtKind::Assign { target, value } => {
                let shape = tree.shape(target);
                self.suits(target, self.loose || !shape.is_declared())?;
                self.fits(value, &shape)
            }
            StmtKind::Elsif { .. } => self.all(&kind.exprs(), Type::Boolean),
            StmtKind::Case { value, .. } => self.all(&[value], Type::Integer),
            StmtKind::Update { target, value, .. } => self.all(&[target, value], Type::Integer),
            StmtKind::Call(call) => self.all(&[call], Type::Nothing),
            StmtKind::If { condition, .. }
            | StmtKind::While { condition, .. }
            | StmtKind::Repeat { condition, .. } => self.all(&[condition], Type::Boolean),
            StmtKind::For { counter, start, step, limit, .. } => {
                self.suits(counter, tree[counter].ty.is_number())?;
                self.suits(
                    counter,
                    tree[counter].ty == Type::Integer || !matches!(step, Step::Fixed(_)),
                )?;
                let step = if let Step::By(step) = step { Some(step) } else { None };
                let mut values = [start, limit].into_iter().chain(step);
                values.try_for_each(|value| self.fits(value, &tree.shape(counter)))
            }
            StmtKind::Return(value) => match (value, tree.scope.result) {
                (Some(value), Some(result)) => self.fits(value, &Shape::scalar(result)),
                (None, None) => Ok(()),
                _ => Err(String::from("only a function returns a value, and it must").into()),
            },
            StmtKind::Read { ref targets, .. } => targets
                .iter()
                .try_for_each(|&it| self.suits(it, Input::reading(tree[it].ty).is_some())),
            StmtKind::Write { ref items, .. } => {
                items.iter().try_for_each(|&it| self.suits(it, tree[it].ty.is_scalar()))
            }
            StmtKind::Output { value, format } => self.suits(value, format.suits(tree[value].ty)),
            StmtKind::Error
            | StmtKind::Sequence(_)
            | StmtKind::Label(_)
            | StmtKind::Goto(_)
            | StmtKind::NewLine
            | StmtKind::SkipLine => Ok(()),
        }
    }

    fn type_of(&self, id: ExprId) -> Validity<Type> {
        let tree = self.tree;
        let ill_typed = || format!("the operands of {} do not suit it", tree.quote(id)).into();
        let all = |ids: &[ExprId], operands, result| self.all(ids, operands).map(|()| result);
        match tree[id].kind {
            ExprKind::Error | ExprKind::Name(_) | ExprKind::Apply { .. } => Err(ill_typed()),
            ExprKind::Literal(value) => Ok(value.ty()),
            ExprKind::Constant(named) => Ok(tree.scope.constants[named].constant().ty()),
            ExprKind::Euclidean(_, x, y) => all(&[x, y], Type::Integer, Type::Integer),
            ExprKind::Field { record, ref name } => {
                tree.field(record, name).map(|field| field.shape.ty()).ok_or_else(ill_typed)
            }
            ExprKind::Let { variable, value, body } => {
                self.suits(value, tree[variable].shape.ty() == Type::Integer)?;
                all(&[value, body], Type::Integer, Type::Integer)
            }
            ExprKind::Builtin { builtin, ref arguments } => {
                ensure!(
                    builtin.arity().contains(&arguments.len()),
                    "`{}` takes other arguments",
                    builtin.name()
                );
                for &argument in arguments {
                    let is_place = tree.root_variable(argument).is_some();
                    self.suits(
                        argument,
                        builtin.takes(tree[argument].ty) && (is_place || !builtin.reads()),
                    )?;
                }
                Ok(builtin.result())
            }
            ExprKind::Variable(variable) => Ok(tree[variable].shape.ty()),
            ExprKind::Input(input) => Ok(input.result()),
            ExprKind::Unary(op, operand) => op.result(tree[operand].ty).ok_or_else(ill_typed),
            ExprKind::Binary(op, left, right) => {
                let (left, right) = (tree[left].ty, tree[right].ty);
                let real_quotient = op == BinaryOp::Divide && tree[id].ty == Type::Real;
                let widens = self.loose && left.is_number() && right.is_number();
                let operands = match left == right {
                    same if widens && (!same || real_quotient) => Some(Type::Real),
                    same => same.then_some(left),
                };
                operands.and_then(|operands| op.result(operands)).ok_or_else(ill_typed)
            }
            ExprKind::Plus(x) => self.suits(x, tree[x].ty.is_number()).map(|()| tree[x].ty),
            ExprKind::Bracketed(x) => Ok(tree[x].ty),
            ExprKind::Odd(x) => all(&[x], Type::Integer, Type::Boolean),
            ExprKind::Not(x) => all(&[x], Type::Boolean, Type::Boolean),
            ExprKind::And(x, y) | ExprKind::Or(x, y) => all(&[x, y], Type::Boolean, Type::Boolean),
            ExprKind::Conditional { condition, then, otherwise } => {
                let ty = if tree[then].ty == Type::Integer { Type::Integer } else { Type::Boolean };
                self.all(&[condition], Type::Boolean)?;
                all(&[then, otherwise], ty, ty)
            }
            ExprKind::Check { index, low, high } => {
                ensure!(
                    low <= high || (low, high) == (1, 0),
                    "the bounds {low}..{high} are the wrong way round"
                );
                all(&[index], Type::Integer, Type::Integer)
            }
            ExprKind::Copy(array) => {
                self.suits(array, tree.root_variable(array).is_some())?;
                all(&[array], Type::Array, Type::Array)
            }
            ExprKind::Index { array, index } => {
                self.suits(array, tree.root_variable(array).is_some())?;
                self.suits(index, tree[index].ty.is_number())?;
                self.fits(index, &Shape::scalar(Type::Integer))?;
                all(&[array], Type::Array, tree.shape(array).inner(1).ty())
            }
            ExprKind::Cell { array, offset } => {
                ensure!(tree[array].shape.is_array(), "`{}` is not an array", tree[array].name);
                all(&[offset], Type::Integer, tree[array].shape.element)
            }
            ExprKind::Row { array, offset, length } => {
                let shape = &tree[array].shape;
                let fits = shape.is_array() && (1..=shape.cells()).contains(&length.into());
                ensure!(fits, "`{}` has no row of {length} cells", tree[array].name);
                all(&[offset], Type::Integer, Type::Array)
            }
            ExprKind::Call { callee, ref arguments } => {
                let (callee, given) = (&tree[callee], arguments.len());
                ensure!(
                    callee.parameters.len() == given,
                    "`{callee}` does not take {given} arguments"
                );
                for (&argument, parameter) in arguments.iter().zip(callee.parameters.iter()) {
                    self.fits(argument, &parameter.shape)?;
                    let is_place = tree.root_variable(argument).is_some()
                        || matches!(tree[argument].kind, ExprKind::Copy(_));
                    self.suits(argument, self.loose || is_place || !parameter.by_reference)?;
                }
                Ok(callee.result.unwrap_or(Type::Nothing))
            }
        }
    }

    fn all(&self, ids: &[ExprId], expected: Type) -> Validity {
        ids.iter().try_for_each(|&id| self.suits(id, self.tree[id].ty == expected))
    }

    fn fits(&self, value: ExprId, place: &Shape) -> Validity {
        self.suits(
            value,
            self.loose || self.tree.scope.records.accepts(place, &self.tree.shape(value)),
        )
    }

    fn suits(&self, id: ExprId, suits: bool) -> Validity {
        ensure!(
            suits,
            "{}, of type {}, does not suit its place",
            self.tree.quote(id),
            self.tree.shape(id)
        );
        Ok(())
    }
}
