//! Lowers expressions for their values.

use plsc_ir::code::{Address, Argument, Operand, Operation, Place};
use plsc_ir::linear::ItemKind;
use plsc_ir::tree::{Expr, ExprId, ExprKind};
use plsc_ir::{Constant, Type};

use super::Lowering;

impl Lowering<'_> {
    pub(super) fn operand(&mut self, id: ExprId) -> Operand {
        self.compute(id, None)
    }

    /// An operand that is used only later. Before a call, which may change it, a variable is read now.
    pub(super) fn held(&mut self, id: ExprId, before_call: bool) -> Operand {
        match self.operand(id) {
            from @ Operand::Variable(_) if before_call => {
                let to = Place::Temp(self.frame.temp(self.tree[id].ty));
                self.emit(Operation::Copy { to, from }, self.tree[id].origin);
                to.into()
            }
            operand => operand,
        }
    }

    pub(super) fn pair(&mut self, left: ExprId, right: ExprId) -> (Operand, Operand) {
        (self.held(left, self.calls[right]), self.operand(right))
    }

    /// Works out an expression, into `wanted` if that is given, and says where its value is.
    pub(super) fn compute(&mut self, id: ExprId, wanted: Option<Place>) -> Operand {
        let Expr { ref kind, ty, origin } = self.tree[id];
        // Taken last, so that temporaries are numbered in the order of their assignments.
        let place = |this: &mut Self| wanted.unwrap_or_else(|| Place::Temp(this.frame.temp(ty)));
        let finish = |this: &mut Self, operation: &dyn Fn(Place) -> Operation| {
            let to = place(this);
            this.emit(operation(to), origin);
            to.into()
        };
        let pass_on = |this: &mut Self, from: Operand| match wanted {
            Some(_) => finish(this, &|to| Operation::Copy { to, from }),
            None => from,
        };
        plsc_ir::recurse(|| match *kind {
            ExprKind::Literal(value) => pass_on(self, Operand::Constant(value)),
            ExprKind::Variable(variable) => pass_on(self, Operand::Variable(variable)),
            ExprKind::Check { index, low, high } => {
                let index = self.operand(index);
                self.emit(Operation::Check { index, low, high }, origin);
                pass_on(self, index)
            }
            ExprKind::Input(input) => finish(self, &|to| Operation::Input { to, input }),
            ExprKind::Unary(op, operand) => {
                let operand = self.operand(operand);
                finish(self, &|to| Operation::Unary { to, op, operand })
            }
            ExprKind::Binary(op, left, right) => {
                let (left, right) = self.pair(left, right);
                finish(self, &|to| Operation::Binary { to, op, left, right })
            }
            ExprKind::Cell { array, offset } => {
                let offset = self.operand(offset);
                finish(self, &|to| Operation::Load { to, array, offset })
            }
            ExprKind::Call { .. } => {
                let to = place(self);
                self.call(id, Some(to));
                to.into()
            }
            ExprKind::Let { variable, value, body } => {
                self.compute(value, Some(Place::Variable(variable)));
                self.compute(body, wanted)
            }
            ExprKind::Conditional { condition, then, otherwise } if ty != Type::Boolean => {
                let ([other, end], to) = ([self.label(), self.label()], place(self));
                self.jump(condition, false, other);
                self.compute(then, Some(to));
                self.push(ItemKind::Goto(end), origin);
                self.push(ItemKind::Label(other), origin);
                self.compute(otherwise, Some(to));
                self.push(ItemKind::Label(end), origin);
                to.into()
            }
            ExprKind::Conditional { .. } => {
                let [fails, end] = [self.label(), self.label()];
                self.jump(id, false, fails);
                let to = place(self);
                let set = |truth| Operation::Copy {
                    to,
                    from: Operand::Constant(Constant::Boolean(truth)),
                };
                self.emit(set(true), origin);
                self.push(ItemKind::Goto(end), origin);
                self.push(ItemKind::Label(fails), origin);
                self.emit(set(false), origin);
                self.push(ItemKind::Label(end), origin);
                to.into()
            }
            ref other => unreachable!("{other:?} has no scalar value at this stage"),
        })
    }

    pub(super) fn call(&mut self, id: ExprId, to: Option<Place>) {
        let tree = self.tree;
        let ExprKind::Call { callee, ref arguments } = tree[id].kind else {
            unreachable!("this is a call")
        };
        let last_call = arguments.iter().rposition(|&argument| self.calls[argument]).unwrap_or(0);
        let arguments = arguments.iter().zip(tree[callee].parameters.iter()).enumerate();
        let arguments =
            arguments.map(|(index, (&argument, parameter))| match parameter.by_reference {
                true => Argument::Reference(self.address(argument, index < last_call)),
                false => Argument::Value(self.held(argument, index < last_call)),
            });
        let arguments = arguments.collect();
        self.emit(Operation::Call { to, callee, arguments }, tree[id].origin);
    }

    pub(super) fn address(&mut self, id: ExprId, before_call: bool) -> Address {
        match self.tree[id].kind {
            ExprKind::Variable(variable) => Address { variable, offset: None },
            ExprKind::Cell { array, offset } | ExprKind::Row { array, offset, .. } => {
                Address { variable: array, offset: Some(self.held(offset, before_call)) }
            }
            ExprKind::Copy(array) => {
                let (shape, origin) = (self.tree.shape(array), self.tree[id].origin);
                let (count, from) = (shape.cells() as u32, self.address(array, false).into());
                let copy = Address {
                    variable: self.frame.scope.hidden_variable("$copy", shape, origin),
                    offset: None,
                };
                self.emit(Operation::CopyCells { to: copy.into(), from, count }, origin);
                copy
            }
            ref other => unreachable!("{other:?} has no address"),
        }
    }
}
