//! Gives the variables, temporaries and callees of an inlined body their places in the caller.

use plsc_ir::code::{Address, Argument, Frame, Operand, Operation, Place, Temp, TempId};
use plsc_ir::graph::{Flow, Graph};
use plsc_ir::{
    BinaryOp, Callee, CalleeId, Constant, IdMap, Name, Origin, Path, Scope, Type, Variable,
    VariableId,
};
use rustc_hash::FxHashMap;

use crate::analyses::Liveness;

/// By the callee's parameter.
pub(super) type Actuals = FxHashMap<VariableId, Argument>;

/// The entries of the caller's scope that a callee may share.
pub(super) struct CallerNames {
    variables: FxHashMap<(Path, Name), VariableId>,
    callees: FxHashMap<Path, CalleeId>,
}

pub(super) struct Renaming {
    variables: IdMap<Variable, Address>,
    temps: IdMap<Temp, TempId>,
    callees: IdMap<Callee, CalleeId>,
}

impl CallerNames {
    pub fn new(scope: &Scope) -> Self {
        Self {
            // Of namesakes, the first is the one that other procedures mean.
            variables: scope.variables.iter().rev().map(|(id, it)| (it.identity(), id)).collect(),
            callees: scope.callees.iter().map(|(id, it)| (it.path.clone(), id)).collect(),
        }
    }

    fn variable(&mut self, scope: &mut Scope, outer: &Variable) -> VariableId {
        *self
            .variables
            .entry(outer.identity())
            .or_insert_with(|| scope.variables.alloc(outer.clone()))
    }

    fn callee(&mut self, scope: &mut Scope, callee: &Callee) -> CalleeId {
        *self
            .callees
            .entry(callee.path.clone())
            .or_insert_with(|| scope.callees.alloc(callee.clone()))
    }
}

impl Renaming {
    /// Also gives the operations that do what the call would have done on entry.
    pub fn new(
        frame: &mut Frame,
        names: &mut CallerNames,
        callee: &Graph,
        arguments: &Actuals,
        origin: Origin,
    ) -> (Self, Vec<Operation>) {
        let (scope, mut prologue) = (&callee.frame.scope, Vec::new());
        let variables = scope.variables.table_of(|id| {
            let variable = &scope.variables[id];
            if variable.outer {
                return Address {
                    variable: names.variable(&mut frame.scope, variable),
                    offset: None,
                };
            }
            let from = match arguments.get(&id) {
                Some(&Argument::Reference(address)) => return fixed(address, frame, &mut prologue),
                Some(&Argument::Value(value)) => value,
                None => zero(variable.shape.element),
            };
            let copy =
                frame.scope.variables.alloc(Variable { origin, finding: None, ..variable.clone() });
            prologue.push(Operation::Copy { to: Place::Variable(copy), from });
            Address { variable: copy, offset: None }
        });
        let temps = callee.frame.temps.table_of(|id| frame.temp(callee.frame.temps[id].ty));
        // Temporaries start as zero too, which shows only if one is live on entry.
        for id in Liveness::new(callee, &Flow::new(callee), |_| true).live_in[callee.entry()].iter()
        {
            prologue.push(Operation::Copy {
                to: Place::Temp(temps[id]),
                from: zero(callee.frame.temps[id].ty),
            });
        }
        let callees =
            scope.callees.table_of(|id| names.callee(&mut frame.scope, &scope.callees[id]));
        (Self { variables, temps, callees }, prologue)
    }

    pub fn operand(&self, operand: Operand) -> Operand {
        match operand {
            Operand::Constant(_) => operand,
            Operand::Variable(id) => self.place(Place::Variable(id)).into(),
            Operand::Temp(id) => self.place(Place::Temp(id)).into(),
        }
    }

    fn place(&self, place: Place) -> Place {
        match place {
            Place::Variable(id) => Place::Variable(self.variables[id].variable),
            Place::Temp(id) => Place::Temp(self.temps[id]),
        }
    }

    /// One operation of the callee, after any that work out its offsets.
    pub fn operation(&self, frame: &mut Frame, mut operation: Operation) -> Vec<Operation> {
        if let Some(access) = self.cell_access(&operation) {
            return vec![access];
        }
        operation.for_each_operand_mut(|operand| *operand = self.operand(*operand));
        if let Some(to) = operation.destination_mut() {
            *to = self.place(*to);
        }
        let mut out = Vec::new();
        match &mut operation {
            Operation::Load { array, offset, .. } | Operation::Store { array, offset, .. } => {
                let cell = self.address(
                    Address { variable: *array, offset: Some(*offset) },
                    frame,
                    &mut out,
                );
                (*array, *offset) = (cell.variable, cell.offset.unwrap_or(*offset));
            }
            Operation::CopyCells { to, from, .. } => {
                **to = self.address(**to, frame, &mut out);
                **from = self.address(**from, frame, &mut out);
            }
            Operation::Call { callee, arguments, .. } => {
                *callee = self.callees[*callee];
                for argument in arguments {
                    if let Argument::Reference(address) = argument {
                        *address = self.address(*address, frame, &mut out);
                    }
                }
            }
            Operation::Copy { .. }
            | Operation::Unary { .. }
            | Operation::Binary { .. }
            | Operation::Select { .. }
            | Operation::Vector
            | Operation::Check { .. }
            | Operation::Input { .. }
            | Operation::Output { .. }
            | Operation::NewLine
            | Operation::SkipLine => {}
        }
        out.push(operation);
        out
    }

    /// What a load or a store of a parameter becomes, if its argument is a cell of an array.
    fn cell_access(&self, operation: &Operation) -> Option<Operation> {
        let cell = |id: VariableId| Some((self.variables[id].variable, self.variables[id].offset?));
        let Operation::Copy { to, from } = *operation else { return None };
        if let Operand::Variable(id) = from
            && let Some((array, offset)) = cell(id)
        {
            return Some(Operation::Load { to: self.place(to), array, offset });
        }
        let Place::Variable(id) = to else { return None };
        cell(id).map(|(array, offset)| Operation::Store { array, offset, from: self.operand(from) })
    }

    /// An offset into a parameter adds to the offset of its argument.
    fn address(&self, address: Address, frame: &mut Frame, out: &mut Vec<Operation>) -> Address {
        let base = self.variables[address.variable];
        let (Some(left), Some(right)) = (base.offset, address.offset) else {
            return Address { offset: base.offset.or(address.offset), ..base };
        };
        let to = Place::Temp(frame.temp(Type::Integer));
        out.push(Operation::Binary { to, op: BinaryOp::WrappingAdd, left, right });
        Address { offset: Some(to.into()), ..base }
    }
}

/// An address that stays the same even if the callee changes the variable that gave its offset.
fn fixed(address: Address, frame: &mut Frame, prologue: &mut Vec<Operation>) -> Address {
    let Some(from @ Operand::Variable(_)) = address.offset else { return address };
    let to = Place::Temp(frame.temp(Type::Integer));
    prologue.push(Operation::Copy { to, from });
    Address { offset: Some(to.into()), ..address }
}

fn zero(ty: Type) -> Operand {
    Operand::Constant(Constant::zero(ty))
}
