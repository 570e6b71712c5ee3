//! Checks that instructions refer only to what exists, and are well typed.

use super::{Address, Argument, Frame, Operand, Operation, Place, Test};
use crate::common::form::{Form, Forms};
use crate::common::scope::VariableId;
use crate::common::value::{Shape, Type};
use crate::common::violation::{Validity, ensure, entry};

impl Frame {
    pub(crate) fn verify(&self, allowed: Forms) -> Validity {
        for temp in self.temps.values() {
            ensure!(temp.ty.is_scalar(), "a temporary cannot hold `{}`", temp.ty);
            temp.of.map(|id| entry(&self.scope.variables, id, "variable")).transpose()?;
        }
        ensure!(
            self.links.is_some() == allowed.contains(Form::StaticLink),
            "`static-links` gives a procedure its links, and no other pass"
        );
        let Some(designators) = &self.designators else {
            return Form::Undesignated.must_be_in(allowed);
        };
        ensure!(!allowed.contains(Form::Undesignated), "this stage must not have designators");
        ensure!(designators.significant != Some(0), "names must keep some characters");
        self.declarers().into_iter().try_for_each(|path| {
            ensure!(designators.number(&path).is_some(), "`{path}` has no designator");
            Ok(())
        })
    }

    pub(crate) fn verify_operation(&self, operation: &Operation, allowed: Forms) -> Validity {
        let result = match *operation {
            Operation::Copy { to, from } => {
                // A load or a store is how a variable is meant to be reached.
                let is_load = matches!(to, Place::Temp(_));
                let from = self.scalar(from, if is_load { Forms::all() } else { allowed })?;
                return self.expect(to.into(), from, Forms::all());
            }
            Operation::Unary { op, operand, .. } => {
                let ty = self.scalar(operand, allowed)?;
                Some(op.result(ty).ok_or_else(|| format!("`{}` does not take {ty}", op.symbol()))?)
            }
            Operation::Binary { op, left, right, .. } => {
                let ty = self.scalar(left, allowed)?;
                self.expect(right, ty, allowed)?;
                Some(op.result(ty).ok_or_else(|| format!("`{}` does not take {ty}", op.symbol()))?)
            }
            Operation::Load { array, offset, .. } => Some(self.cell(array, offset, allowed)?),
            Operation::Store { array, offset, from } => {
                return self.expect(from, self.cell(array, offset, allowed)?, allowed);
            }
            Operation::CopyCells { ref to, ref from, count } => {
                let element = entry(&self.scope.variables, to.variable, "variable")?.shape.element;
                ensure!(count > 0, "there are no cells to copy");
                let shape = Shape::flat(element, count);
                return [to, from]
                    .into_iter()
                    .try_for_each(|it| self.address(**it, &shape, allowed));
            }
            Operation::Check { index, low, high } => {
                ensure!(
                    low <= high || (low, high) == (1, 0),
                    "the bounds {low}..{high} are the wrong way round"
                );
                return self.expect(index, Type::Integer, allowed);
            }
            Operation::Call { callee, ref arguments, .. } => {
                let (callee, given) =
                    (entry(&self.scope.callees, callee, "callee")?, arguments.len());
                ensure!(
                    callee.parameters.len() == given,
                    "`{callee}` does not take {given} arguments"
                );
                for (&argument, parameter) in arguments.iter().zip(callee.parameters.iter()) {
                    match (argument, parameter.by_reference) {
                        (Argument::Value(it), false) => {
                            self.expect(it, parameter.shape.ty(), allowed)
                        }
                        (Argument::Reference(it), true) => {
                            self.address(it, &parameter.shape, allowed)
                        }
                        _ => {
                            Err(format!("only the `var` parameters of `{callee}` take `&`").into())
                        }
                    }?;
                }
                callee.result
            }
            Operation::Input { input, .. } => Some(input.result()),
            Operation::Output { value, format } => {
                let ty = self.scalar(value, allowed)?;
                ensure!(format.suits(ty), "`{}` does not take {ty}", format.symbol());
                None
            }
            Operation::Select { ref choice, .. } => {
                self.verify_test(&choice.test, allowed)?;
                let ty = self.scalar(choice.then, allowed)?;
                self.expect(choice.otherwise, ty, allowed)?;
                Some(ty)
            }
            Operation::NewLine | Operation::SkipLine | Operation::Vector => None,
        };
        match (operation.destination(), result) {
            (Some(to), Some(result)) => self.expect(to.into(), result, allowed),
            (None, None) => Ok(()),
            _ => {
                Err(String::from("a call takes a result if the callee gives one, and only then")
                    .into())
            }
        }
    }

    pub(crate) fn verify_test(&self, test: &Test, allowed: Forms) -> Validity {
        self.expect(test.right, self.scalar(test.left, allowed)?, allowed)
    }

    pub(crate) fn verify_return(&self, value: Option<Operand>, allowed: Forms) -> Validity {
        match (value, self.scope.result) {
            (Some(value), Some(result)) => self.expect(value, result, allowed),
            (None, None) => Ok(()),
            _ => Err(String::from("only a function returns a value, and it must").into()),
        }
    }

    pub(crate) fn scalar(&self, operand: Operand, allowed: Forms) -> Validity<Type> {
        match operand {
            Operand::Constant(constant) => Ok(constant.ty()),
            Operand::Temp(id) => Ok(entry(&self.temps, id, "temporary")?.ty),
            Operand::Variable(id) => {
                let variable = entry(&self.scope.variables, id, "variable")?;
                ensure!(
                    !variable.shape.is_array(),
                    "the array `{}` needs an offset",
                    variable.name
                );
                Form::VariableOperand.must_be_in(allowed)?;
                Ok(variable.shape.element)
            }
        }
    }

    pub(crate) fn expect(&self, operand: Operand, expected: Type, allowed: Forms) -> Validity {
        let found = self.scalar(operand, allowed)?;
        ensure!(found == expected, "the types differ: {found} stands where {expected} is needed");
        Ok(())
    }

    /// The type of a cell.
    fn cell(&self, array: VariableId, offset: Operand, allowed: Forms) -> Validity<Type> {
        let array = entry(&self.scope.variables, array, "variable")?;
        ensure!(array.shape.is_array(), "`{}` is not an array", array.name);
        self.expect(offset, Type::Integer, allowed)?;
        Ok(array.shape.element)
    }

    fn address(&self, address: Address, wanted: &Shape, allowed: Forms) -> Validity {
        let variable = entry(&self.scope.variables, address.variable, "variable")?;
        let fits = match address.offset {
            None => variable.shape == *wanted,
            Some(offset) => {
                self.cell(address.variable, offset, allowed)? == wanted.element
                    && wanted.cells() <= variable.shape.cells()
            }
        };
        ensure!(fits, "`{}` does not hold {wanted} there", variable.name);
        Ok(())
    }
}
