//! Interprets linear code and flow graphs, one instruction at a time.

use plsc_ir::code::{Address, Argument, Frame, Operand, Operation, Place, Test};
use plsc_ir::graph::{BlockId, Exit, Graph};
use plsc_ir::linear::{ItemKind, Label, Linear};
use plsc_ir::{Anchor, Constant, Ir, Origin, Program, Type, VariableId};
use plsc_runtime::Fault;
use rustc_hash::FxHashMap;

use super::machine::{Link, Machine};
use crate::primitives::integer;
use crate::{Failure, Outcome, World, memory, primitives};

pub struct Stepper<'a, 'w> {
    machine: Machine<'a, 'w>,
    stack: Vec<Activation>,
    /// For each procedure in linear code, where its labels are.
    labels: Vec<FxHashMap<Label, usize>>,
}

/// One call that has not returned yet.
#[derive(Clone, Copy)]
pub struct Activation {
    pub procedure: usize,
    /// The item or the instruction that it runs next.
    pub next: Anchor,
    frame: usize,
    link: Link,
    /// Where its caller wants the result.
    result: Option<Place>,
}

impl<'a, 'w> Stepper<'a, 'w> {
    pub fn new(program: &'a Program, world: &'a mut World<'w>) -> Result<Self, Failure> {
        let labels = program
            .procedures
            .iter()
            .map(|it| it.ir.as_linear().map(|it| it.label_positions()).unwrap_or_default());
        let mut stepper = Self {
            machine: Machine::new(program, world),
            stack: Vec::new(),
            labels: labels.collect(),
        };
        let frame = stepper.machine.prepare(0)?;
        stepper.enter(0, frame, None);
        Ok(stepper)
    }

    /// The calls in progress, the main program first.
    pub fn stack(&self) -> &[Activation] {
        &self.stack
    }

    /// The cells of one of an activation's own variables.
    pub fn cells(&self, activation: &Activation, id: VariableId) -> impl Iterator<Item = Constant> {
        let variable =
            &self.machine.program.procedures[activation.procedure].ir.scope().variables[id];
        let word = activation.frame + self.machine.layouts[activation.procedure][id].offset;
        let (first, element) =
            (self.machine.address_at(word, variable.by_reference), variable.shape.element);
        (0..variable.shape.cells())
            .map(move |cell| self.machine.load(first + (cell * element.bytes()) as usize, element))
    }

    /// The value of an operand of the running procedure.
    pub fn value(&self, operand: Operand) -> Constant {
        match operand {
            Operand::Constant(constant) => constant,
            Operand::Variable(id) => {
                self.machine.load(self.machine.address(id), self.frame().type_of(operand))
            }
            Operand::Temp(id) => {
                self.machine.load(self.place(Place::Temp(id)), self.frame().type_of(operand))
            }
        }
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.machine.world.finish(Ok(()))
    }

    /// Runs one instruction. Gives false once the program has ended.
    pub fn step(&mut self) -> Result<bool, Failure> {
        let Some(activation) = self.stack.last_mut() else { return Ok(false) };
        let at = activation.next;
        activation.next.index += 1;
        match &self.machine.program.procedures[activation.procedure].ir {
            Ir::Linear(linear) => self.step_linear(linear, at.index),
            Ir::Graph(graph) => self.step_graph(graph, BlockId::new(at.block), at.index),
            _ => unreachable!("the other IRs have their own interpreters"),
        }?;
        Ok(!self.stack.is_empty())
    }

    fn step_linear(&mut self, linear: &Linear, index: usize) -> Result<(), Failure> {
        let origin = linear.items[index].origin;
        self.machine.world.log.executed += u64::from(linear.instructions_in(&linear.items[index]));
        let target = match linear.items[index].kind {
            ItemKind::Do(ref operation) => return self.perform(operation, origin),
            ItemKind::Goto(target) => target,
            ItemKind::Branch { test, when, target } if self.holds(test) == when => target,
            ItemKind::Branch { .. } | ItemKind::Label(_) => return Ok(()),
            ItemKind::Return(value) => return self.leave(value),
            ItemKind::NoResult => return Err(self.machine.failure(Fault::NoResult, origin)),
        };
        self.jump(Anchor::item(self.labels[self.machine.current][&target]), origin)
    }

    fn step_graph(&mut self, graph: &Graph, id: BlockId, index: usize) -> Result<(), Failure> {
        let block = &graph[id];
        let phis = if index == 0 { block.phis.len() } else { 0 };
        self.machine.world.log.executed += 1 + phis as u64;
        if let Some(instruction) = block.instructions.get(index) {
            return self.perform(&instruction.operation, instruction.origin);
        }
        let target = match block.exit {
            Exit::Goto(target) => target,
            Exit::Branch { test, then, .. } if self.holds(test) => then,
            Exit::Branch { otherwise, .. } => otherwise,
            Exit::Return(value) => return self.leave(value),
            Exit::NoResult => return Err(self.machine.failure(Fault::NoResult, block.origin)),
        };
        // The phis act at once, so read all their inputs before assigning any.
        let inputs =
            graph[target].phis.iter().filter_map(|phi| Some((phi.to, phi.input_from(id)?)));
        for (to, value) in inputs.map(|(to, input)| (to, self.value(input))).collect::<Vec<_>>() {
            self.assign(Place::Temp(to), value);
        }
        self.jump(Anchor { block: target.index(), index: 0 }, block.origin)
    }

    fn jump(&mut self, target: Anchor, origin: Origin) -> Result<(), Failure> {
        if let Some(activation) = self.stack.last_mut() {
            activation.next = target;
        }
        self.machine.world.check_time().map_err(|fault| self.machine.failure(*fault, origin))
    }

    fn perform(&mut self, operation: &Operation, origin: Origin) -> Result<(), Failure> {
        let Operation::Call { to, callee, ref arguments } = *operation else {
            return self.compute(operation).map_err(|fault| self.machine.failure(*fault, origin));
        };
        let parameters = self.machine.scope().callees[callee].parameters.iter();
        let callee = self.machine.layouts[self.machine.current].callees[callee];
        memory::reserve_call(&mut self.stack)
            .map_err(|fault| self.machine.failure(*fault, Origin::NAME))?;
        let frame = self.machine.prepare(callee)?;
        for (index, (&argument, parameter)) in arguments.iter().zip(parameters).enumerate() {
            let value = match argument {
                Argument::Value(operand) => Ok(self.value(operand)),
                Argument::Reference(address) => self
                    .address(address, parameter.shape.cells())
                    .map(|it| Constant::Integer(it as i64)),
            };
            let value = value.map_err(|fault| self.machine.failure(*fault, origin))?;
            self.machine.store(self.machine.parameter(callee, frame, index), value);
        }
        self.enter(callee, frame, to);
        Ok(())
    }

    fn compute(&mut self, operation: &Operation) -> Outcome {
        let (to, value) = match *operation {
            Operation::Copy { to, from } => (to, self.value(from)),
            Operation::Unary { to, op, operand } => {
                (to, primitives::unary(op, self.value(operand))?)
            }
            Operation::Binary { to, op, left, right } => {
                (to, primitives::binary(op, self.value(left), self.value(right))?)
            }
            Operation::Input { to, input } => (to, self.machine.read(input)?),
            Operation::Load { to, array, offset } => (
                to,
                self.machine
                    .load(self.machine.cells(array, self.value(offset), 1)?, self.element(array)),
            ),
            Operation::Store { array, offset, from } => {
                let address = self.machine.cells(array, self.value(offset), 1)?;
                self.machine.store(address, self.value(from));
                return Ok(());
            }
            Operation::CopyCells { ref to, ref from, count } => {
                let length = count as usize * self.element(to.variable).bytes() as usize;
                let (to, from) =
                    (self.address(**to, count.into())?, self.address(**from, count.into())?);
                self.machine.memory.copy(to, from, length);
                return Ok(());
            }
            Operation::Check { index, low, high } => {
                return memory::check_subscript(integer(self.value(index)), low, high);
            }
            Operation::Output { value, format } => {
                return self.machine.write(self.value(value), format);
            }
            Operation::Select { to, ref choice } => (
                to,
                self.value(if self.holds(choice.test) { choice.then } else { choice.otherwise }),
            ),
            Operation::Vector => return Ok(()),
            Operation::NewLine => return self.machine.world.console.new_line(),
            Operation::SkipLine => return self.machine.world.console.skip_line(),
            Operation::Call { .. } => unreachable!("`perform` makes the calls"),
        };
        self.assign(to, value);
        Ok(())
    }

    fn enter(&mut self, procedure: usize, frame: usize, result: Option<Place>) {
        let block = self.machine.program.procedures[procedure]
            .ir
            .as_graph()
            .map_or(0, |graph| graph.entry().index());
        let link = self.machine.enter(procedure, frame);
        self.stack.push(Activation {
            procedure,
            next: Anchor { block, index: 0 },
            frame,
            link,
            result,
        });
    }

    fn leave(&mut self, value: Option<Operand>) -> Result<(), Failure> {
        let value = value.map(|value| self.value(value));
        if let Some(Activation { link, result, .. }) = self.stack.pop() {
            self.machine.leave(link);
            if let (Some(to), Some(value)) = (result, value) {
                self.assign(to, value);
            }
        }
        Ok(())
    }

    fn frame(&self) -> &'a Frame {
        self.machine.program.procedures[self.machine.current].ir.frame().expect("code has frames")
    }

    fn element(&self, array: VariableId) -> Type {
        self.machine.scope().variables[array].shape.element
    }

    fn holds(&self, Test { left, relation, right }: Test) -> bool {
        relation.holds(self.value(left), self.value(right))
    }

    fn assign(&mut self, to: Place, value: Constant) {
        self.machine.store(self.place(to), value);
    }

    fn place(&self, place: Place) -> usize {
        match place {
            Place::Variable(id) => self.machine.address(id),
            Place::Temp(id) => {
                8 * (self.machine.base() + self.machine.scope().variables.len() + id.index())
            }
        }
    }

    fn address(&self, Address { variable, offset }: Address, count: u64) -> Outcome<usize> {
        offset.map_or(Ok(self.machine.address(variable)), |offset| {
            self.machine.cells(variable, self.value(offset), count)
        })
    }
}
