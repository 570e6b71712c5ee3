//! Turns three-address code into the virtual machine's ops.

use plsc_ir::code::{Address, Argument, Frame, Operand, Operation, Place, Test};
use plsc_ir::linear::{ItemKind, Label, Linear};
use plsc_ir::{BinaryOp, Origin, Program, Relation, Type, UnaryOp, VariableId};
use rustc_hash::FxHashMap;

use super::fuse::fuse;
use super::op::{Op, OpIndex, Register};
use super::registers::Registers;
use super::{Code, Routine};
use crate::frames::{FrameLayout, all_in_memory};
use crate::primitives::encode;

pub(super) fn assemble(program: &Program, checks_time: bool, counts: bool) -> Code {
    let bodies = program.linear_bodies();
    let registers: Vec<Registers> = bodies.iter().map(|linear| Registers::of(linear)).collect();
    let layouts = all_in_memory(program, |index| {
        (registers[index].end - registers[index].first_constant) as usize
    });
    let mut code = Code::default();
    for (procedure, registers) in registers.into_iter().enumerate() {
        let (linear, entry) = (bodies[procedure], code.ops.len() as OpIndex);
        let mut assembler = Assembler {
            code: &mut code,
            bodies: &bodies,
            layout: &layouts[procedure],
            procedure,
            frame: &linear.frame,
            origin: Origin::NAME,
            next_scratch: 0,
            last_label: entry as usize,
            registers: &registers,
        };
        assembler.body(linear, checks_time, counts);
        let constants = registers.constants.iter().map(|&it| encode(it, &mut code.strings));
        let constants =
            (registers.first_constant..).zip(constants).filter(|it| it.1 != 0).collect();
        code.routines.push(Routine {
            entry,
            words: layouts[procedure].words,
            registers: registers.end as usize,

            constants,
            makes_calls: !linear.frame.scope.callees.is_empty(),
        });
    }
    code
}

struct Assembler<'a> {
    code: &'a mut Code,
    bodies: &'a [&'a Linear],
    layout: &'a FrameLayout,
    procedure: usize,
    frame: &'a Frame,
    registers: &'a Registers,
    /// Of the item at hand.
    origin: Origin,
    next_scratch: Register,
    /// A jump may land on this op, so it cannot be fused with the one before.
    last_label: usize,
}

impl Assembler<'_> {
    fn body(&mut self, linear: &Linear, checks_time: bool, counts: bool) {
        let (start, mut labels) = (self.code.ops.len(), FxHashMap::default());
        // The first op stands for the heading, where a call that cannot start is reported.
        self.emit(Op::CheckTime);
        for &(array, to) in &self.registers.bases {
            self.find(array, to);
        }
        for item in &linear.items {
            (self.origin, self.next_scratch) = (item.origin, self.registers.scratch);
            if counts && let instructions @ 1.. = linear.instructions_in(item) {
                self.emit(Op::Count(instructions));
            }
            let op = match item.kind {
                ItemKind::Label(label) => {
                    self.last_label = self.code.ops.len();
                    labels.insert(label.0, self.last_label as OpIndex);
                    if !checks_time {
                        continue;
                    }
                    Op::CheckTime
                }
                ItemKind::Do(ref operation) => {
                    self.operation(operation);
                    continue;
                }
                ItemKind::Goto(Label(target)) => Op::Jump(target),
                ItemKind::Branch { test, when, target } => self.branch(test, when, target.0),
                ItemKind::Return(value) => {
                    Op::Return(self.read(value.unwrap_or(Operand::integer(0))))
                }
                ItemKind::NoResult => Op::NoResult,
            };
            self.emit(op);
        }
        for target in self.code.ops[start..].iter_mut().filter_map(Op::target_mut) {
            *target = labels[target];
        }
    }

    fn branch(&mut self, Test { left, relation, right }: Test, when: bool, target: OpIndex) -> Op {
        let (a, b) = (self.read(left), self.read(right));
        match self.frame.type_of(left) {
            Type::Real => match relation {
                Relation::Equal => Op::JumpIfEqualReal(a, b, target, when),
                Relation::NotEqual => Op::JumpIfEqualReal(a, b, target, !when),
                Relation::Less => Op::JumpIfLessReal(a, b, target, when),
                Relation::LessOrEqual => Op::JumpIfLessOrEqualReal(a, b, target, when),
                Relation::Greater => Op::JumpIfLessReal(b, a, target, when),
                Relation::GreaterOrEqual => Op::JumpIfLessOrEqualReal(b, a, target, when),
            },
            Type::String => {
                let (truth, zero) = (self.scratch(), self.read(Operand::integer(0)));
                self.emit(Op::CompareStrings(truth, a, b, relation));
                if when {
                    Op::JumpIfNotEqual(truth, zero, target)
                } else {
                    Op::JumpIfEqual(truth, zero, target)
                }
            }
            _ => match if when { relation } else { relation.negated() } {
                Relation::Equal => Op::JumpIfEqual(a, b, target),
                Relation::NotEqual => Op::JumpIfNotEqual(a, b, target),
                Relation::Less => Op::JumpIfLess(a, b, target),
                Relation::LessOrEqual => Op::JumpIfLessOrEqual(a, b, target),
                Relation::Greater => Op::JumpIfLess(b, a, target),
                Relation::GreaterOrEqual => Op::JumpIfLessOrEqual(b, a, target),
            },
        }
    }

    fn operation(&mut self, operation: &Operation) {
        let destination = operation.destination();
        let to = destination
            .and_then(|place| self.register(place.into()))
            .unwrap_or_else(|| self.scratch());
        let op = match *operation {
            Operation::Copy { to, from } if self.register(to.into()).is_none() => {
                let from = self.read(from);
                return self.write(to, from);
            }
            Operation::Copy { from: Operand::Variable(from), .. }
                if self.register(Operand::Variable(from)).is_none() =>
            {
                return self.fetch(from, to);
            }
            Operation::Copy { from, .. } => Op::Move(to, self.read(from)),
            Operation::Unary { op, operand, .. } => {
                unary(op, self.frame.type_of(operand))(to, self.read(operand))
            }
            Operation::Binary { op: BinaryOp::Compare(relation), left, right, .. } => {
                self.compare(to, Test { left, relation, right })
            }
            Operation::Binary { op, left, right, .. } => {
                binary(op, self.frame.type_of(left))(to, self.read(left), self.read(right))
            }
            Operation::Load { array, offset, .. } => {
                let (base, offset) = (self.base(array), self.read(offset));
                self.load(array, to, base, offset)
            }
            Operation::Store { array, offset, from } => {
                let (base, offset, from) = (self.base(array), self.read(offset), self.read(from));
                self.store(array, from, base, offset)
            }
            Operation::CopyCells { to: ref target, ref from, count } => {
                self.next_scratch = self.registers.scratch;
                let bytes = count * self.size(target.variable) as u32;
                Op::Copy {
                    to: self.address(**target, count.into()),
                    from: self.address(**from, count.into()),
                    bytes,
                }
            }
            Operation::Check { index, low, high } => {
                Op::Check { index: self.read(index), low, high }
            }
            Operation::Call { callee, ref arguments, .. } => {
                self.call(to, self.layout.callees[callee], arguments)
            }
            Operation::Input { input, .. } => Op::Input(to, input),
            Operation::Output { value, format } => {
                Op::Output(self.read(value), self.frame.type_of(value), format)
            }
            Operation::Select { ref choice, .. } => {
                let holds = self.scratch();
                let comparison = self.compare(holds, choice.test);
                self.emit(comparison);
                Op::Select {
                    to,
                    holds,
                    then: self.read(choice.then),
                    otherwise: self.read(choice.otherwise),
                }
            }
            Operation::Vector => return,
            Operation::NewLine => Op::NewLine,
            Operation::SkipLine => Op::SkipLine,
        };
        self.emit(op);
        if let Some(place) = destination.filter(|&place| self.register(place.into()).is_none()) {
            self.write(place, to);
        }
    }

    fn compare(&mut self, to: Register, Test { left, relation, right }: Test) -> Op {
        let compare = match self.frame.type_of(left) {
            Type::Real => Op::CompareReals,
            Type::String => Op::CompareStrings,
            _ => Op::Compare,
        };
        compare(to, self.read(left), self.read(right), relation)
    }

    fn call(&mut self, result: Register, routine: usize, arguments: &[Argument]) -> Op {
        let (scope, first) = (&self.bodies[routine].frame.scope, self.code.arguments.len() as u32);
        for (&argument, &parameter) in arguments.iter().zip(scope.parameters.iter()) {
            let from = match argument {
                Argument::Value(operand) => self.read(operand),
                Argument::Reference(address) => {
                    self.address(address, scope.variables[parameter].shape.cells())
                }
            };
            self.code.arguments.push((from, parameter.index() as Register));
        }
        Op::Call {
            result,
            routine: routine as u32,
            arguments: (first, self.code.arguments.len() as u32),
        }
    }

    /// The register that an operand lives in, unless it is in another frame.
    fn register(&self, operand: Operand) -> Option<Register> {
        match operand {
            Operand::Variable(id) => {
                self.frame.scope.variables[id].is_local().then_some(id.index() as Register)
            }
            _ => Some(self.registers.of[&operand]),
        }
    }

    fn read(&mut self, operand: Operand) -> Register {
        match (self.register(operand), operand) {
            (None, Operand::Variable(id)) => {
                let to = self.scratch();
                self.fetch(id, to);
                to
            }
            (register, _) => register.unwrap_or_default(),
        }
    }

    /// Reads a scalar from another frame.
    fn fetch(&mut self, id: VariableId, to: Register) {
        let op = match (self.frame.scope.variables[id].by_reference, self.layout[id]) {
            (false, home) => {
                Op::LoadOuter { to, procedure: home.procedure as u32, word: home.offset as u32 }
            }
            (true, _) => {
                let (base, zero) = (self.scalar_address(id, to), self.read(Operand::integer(0)));
                self.load(id, to, base, zero)
            }
        };
        self.emit(op);
    }

    /// Writes a scalar in another frame.
    fn write(&mut self, place: Place, from: Register) {
        let Place::Variable(id) = place else { return };
        let op = match (self.frame.scope.variables[id].by_reference, self.layout[id]) {
            (false, home) => {
                Op::StoreOuter { from, procedure: home.procedure as u32, word: home.offset as u32 }
            }
            (true, _) => {
                let (base, zero) = (
                    self.scalar_address(id, self.registers.end - 1),
                    self.read(Operand::integer(0)),
                );
                self.store(id, from, base, zero)
            }
        };
        self.emit(op);
    }

    fn load(&self, variable: VariableId, to: Register, base: Register, offset: Register) -> Op {
        let last = self.last(variable, 1);
        if self.size(variable) == 1 {
            Op::LoadByte { to, base, offset, last }
        } else {
            Op::Load { to, base, offset, last }
        }
    }

    fn store(&self, variable: VariableId, from: Register, base: Register, offset: Register) -> Op {
        let last = self.last(variable, 1);
        if self.size(variable) == 1 {
            Op::StoreByte { from, base, offset, last }
        } else {
            Op::Store { from, base, offset, last }
        }
    }

    fn address(&mut self, Address { variable, offset }: Address, count: u64) -> Register {
        let to = self.scratch();
        let Some(offset) = offset else {
            let is_array = self.frame.scope.variables[variable].shape.is_array();
            return if is_array { self.base(variable) } else { self.scalar_address(variable, to) };
        };
        let (base, offset) = (self.base(variable), self.read(offset));
        self.emit(Op::Offset {
            to,
            base,
            offset,
            last: self.last(variable, count),
            size: self.size(variable),
        });
        to
    }

    /// The register with an array's address. A `var` parameter is such a register itself.
    fn base(&self, array: VariableId) -> Register {
        let bases = &self.registers.bases;
        bases
            .binary_search_by_key(&array, |it| it.0)
            .map_or(array.index() as Register, |index| bases[index].1)
    }

    fn scalar_address(&mut self, id: VariableId, spare: Register) -> Register {
        let variable = &self.frame.scope.variables[id];
        if variable.by_reference && !variable.outer {
            return id.index() as Register;
        }
        self.find(id, spare);
        spare
    }

    /// Puts a variable's address in a register.
    fn find(&mut self, id: VariableId, to: Register) {
        let (procedure, word) = (self.layout[id].procedure as u32, self.layout[id].offset);
        self.emit(match self.frame.scope.variables[id].by_reference {
            true => Op::LoadOuter { to, procedure, word: word as u32 },
            false => Op::Address { to, procedure, word: word as u64 },
        });
    }

    /// The last offset at which `count` cells fit.
    fn last(&self, variable: VariableId, count: u64) -> u32 {
        (self.frame.scope.variables[variable].shape.cells() - count) as u32
    }

    fn size(&self, variable: VariableId) -> u8 {
        self.frame.scope.variables[variable].shape.element.bytes() as u8
    }

    fn scratch(&mut self) -> Register {
        self.next_scratch += 1;
        self.next_scratch - 1
    }

    fn emit(&mut self, op: Op) {
        let Code { ops, origins, .. } = self.code;
        let origin = (self.procedure, self.origin);
        if let Some(previous) = ops[self.last_label..].last_mut()
            && let Some(fused) = fuse(*previous, op, self.registers)
        {
            // The pair stands where the op that can fail stood.
            if !matches!(
                std::mem::replace(previous, fused),
                Op::Check { .. } | Op::Subscript { .. }
            ) {
                origins[ops.len() - 1] = origin;
            }
        } else {
            ops.push(op);
            origins.push(origin);
        }
    }
}

fn unary(op: UnaryOp, ty: Type) -> fn(Register, Register) -> Op {
    match (op, ty) {
        (UnaryOp::Negate, Type::Real) => Op::NegateReal,
        (UnaryOp::Negate, _) => Op::Negate,
        (UnaryOp::Widen, _) => Op::Widen,
        (UnaryOp::Cut, _) => Op::Cut,
    }
}

fn binary(op: BinaryOp, ty: Type) -> fn(Register, Register, Register) -> Op {
    match (op, ty) {
        (BinaryOp::Add, Type::Real) => Op::AddReal,
        (BinaryOp::Subtract, Type::Real) => Op::SubtractReal,
        (BinaryOp::Multiply, Type::Real) => Op::MultiplyReal,
        (BinaryOp::Divide, Type::Real) => Op::DivideReal,
        (BinaryOp::Add, _) => Op::Add,
        (BinaryOp::Subtract, _) => Op::Subtract,
        (BinaryOp::Multiply, _) => Op::Multiply,
        (BinaryOp::Divide, _) => Op::Divide,
        (BinaryOp::Remainder, _) => Op::Remainder,
        (BinaryOp::WrappingAdd, _) => Op::WrappingAdd,
        (BinaryOp::WrappingSubtract, _) => Op::WrappingSubtract,
        (BinaryOp::WrappingMultiply, _) => Op::WrappingMultiply,
        (BinaryOp::Compare(_), _) => unreachable!("a comparison has an op of its own"),
    }
}
