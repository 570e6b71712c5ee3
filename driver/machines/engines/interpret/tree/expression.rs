//! The values and addresses of a tree's expressions.

use plsc_ir::Constant;
use plsc_ir::tree::{ExprId, ExprKind};

use super::Walker;
use crate::primitives::integer;
use crate::{Failure, memory, primitives};

type Evaluated<T> = Result<T, Box<Failure>>;

impl Walker<'_, '_> {
    pub(super) fn holds(&mut self, id: ExprId) -> Evaluated<bool> {
        Ok(self.value(id)? == Constant::Boolean(true))
    }

    pub(super) fn hold(&mut self, id: ExprId) -> Evaluated<()> {
        let value = self.value(id)?;
        self.held.insert(id, value);
        Ok(())
    }

    pub(super) fn hold_subscripts(&mut self, element: ExprId) -> Evaluated<()> {
        match self.tree()[element].kind {
            ExprKind::Field { record, .. } => plsc_ir::recurse(|| self.hold_subscripts(record)),
            ExprKind::Index { array, index } => {
                plsc_ir::recurse(|| self.hold_subscripts(array))?;
                self.hold(index)
            }
            _ => Ok(()),
        }
    }

    /// The value that is held for an expression, or else its value now.
    pub(super) fn held_value(&mut self, id: ExprId) -> Evaluated<Constant> {
        match self.held.get(&id) {
            Some(&value) => Ok(value),
            None => self.value(id),
        }
    }

    pub(super) fn value(&mut self, id: ExprId) -> Evaluated<Constant> {
        if plsc_ir::is_stack_low() {
            return self.on_fresh_stack(|this| this.value(id))?;
        }
        let tree = self.tree();
        let outcome = match tree[id].kind {
            ExprKind::Literal(value) => Ok(value),
            ExprKind::Constant(named) => Ok(tree.scope.constants[named].constant()),
            ExprKind::Euclidean(op, left, right) => {
                primitives::euclidean(op, self.value(left)?, self.value(right)?)
            }
            ExprKind::Let { variable, value, body } => {
                let value = self.value(value)?;
                self.machine.store(self.machine.address(variable), value);
                return self.value(body);
            }
            ExprKind::Unary(op, operand) => primitives::unary(op, self.value(operand)?),
            ExprKind::Binary(op, left, right) => {
                primitives::binary(op, self.value(left)?, self.value(right)?)
            }
            ExprKind::Input(input) => self.machine.read(input),
            ExprKind::Odd(number) => Ok(Constant::Boolean(integer(self.value(number)?) % 2 != 0)),
            ExprKind::Not(operand) => Ok(Constant::Boolean(!self.holds(operand)?)),
            ExprKind::And(left, right) => {
                Ok(Constant::Boolean(self.holds(left)? && self.holds(right)?))
            }
            ExprKind::Or(left, right) => {
                Ok(Constant::Boolean(self.holds(left)? || self.holds(right)?))
            }
            ExprKind::Conditional { condition, then, otherwise } => {
                let arm = if self.holds(condition)? { then } else { otherwise };
                return self.value(arm);
            }
            ExprKind::Check { index, low, high } => {
                let index = self.value(index)?;
                memory::check_subscript(integer(index), low, high).map(|()| index)
            }
            ExprKind::Call { .. } | ExprKind::Builtin { .. } => {
                Ok(self.call(id)?.expect("a function gives a value or fails"))
            }
            _ => {
                let address = self.address(id)?;
                Ok(self.machine.load(address, tree[id].ty))
            }
        };
        self.at(tree[id].origin, outcome)
    }

    pub(super) fn address(&mut self, id: ExprId) -> Evaluated<usize> {
        let tree = self.tree();
        let outcome = match tree[id].kind {
            ExprKind::Variable(variable) => Ok(self.machine.address(variable)),
            ExprKind::Index { array, index } => {
                let base = plsc_ir::recurse(|| self.address(array))?;
                let subscript = integer(self.held_value(index)?);
                let (low, high) =
                    tree.shape(array).bounds().expect("the verifier has checked the types");
                self.at(tree[index].origin, memory::check_subscript(subscript, low, high))?;
                Ok(base + (subscript as usize - low as usize) * tree.shape(id).bytes() as usize)
            }
            ExprKind::Field { record, ref name } => {
                let field = tree.field(record, name).expect("the verifier has checked the types");
                Ok(plsc_ir::recurse(|| self.address(record))? + 8 * field.offset as usize)
            }
            ExprKind::Cell { array, offset } | ExprKind::Row { array, offset, .. } => {
                let offset = self.value(offset)?;
                self.machine.cells(array, offset, tree.shape(id).cells())
            }
            // The copy lies above the frames, and goes when the call that takes it returns.
            ExprKind::Copy(array) => {
                let (from, length) = (self.address(array)?, tree.shape(array).bytes() as usize);
                let memory = &mut self.machine.memory;
                memory
                    .push(length.div_ceil(8))
                    .map(|word| 8 * word)
                    .inspect(|&to| memory.copy(to, from, length))
            }
            ref other => unreachable!("{other:?} has no address"),
        };
        self.at(tree[id].origin, outcome)
    }

    pub(super) fn call(&mut self, id: ExprId) -> Evaluated<Option<Constant>> {
        let tree = self.tree();
        if let ExprKind::Builtin { builtin, ref arguments } = tree[id].kind {
            return self.builtin(builtin, arguments, tree[id].origin);
        }
        let ExprKind::Call { callee, ref arguments } = tree[id].kind else {
            unreachable!("this is a call")
        };
        let procedure = self.machine.layouts[self.machine.current].callees[callee];
        let frame = self.machine.prepare(procedure)?;
        for (index, (&argument, parameter)) in
            arguments.iter().zip(tree[callee].parameters.iter()).enumerate()
        {
            let to = self.machine.parameter(procedure, frame, index);
            if parameter.by_reference {
                let address = self.address(argument)?;
                self.machine.store(to, Constant::Integer(address as i64));
            } else if parameter.shape.is_array() {
                let from = self.address(argument)?;
                self.machine.memory.copy(to, from, parameter.shape.bytes() as usize);
            } else {
                let value = self.value(argument)?;
                self.machine.store(to, value);
            }
        }
        self.activate(procedure, frame)
    }
}
