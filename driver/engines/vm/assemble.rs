//! Turns three-address code into the virtual machine's ops.

use plsc_ir::code::{Address, Argument, Frame, Operand, Operation, Place, Test};
use plsc_ir::linear::{ItemKind, Label, Linear};
use plsc_ir::{BinaryOp, Constant, Origin, Program, Relation, Type, UnaryOp, VariableId};
use rustc_hash::FxHashMap;

use super::{Code, Op, Register, Routine, Target};
use crate::layout::{Layout, lay_out};
use crate::primitives::encode;

pub(super) fn assemble(program: &Program, checks_time: bool) -> Code {
    let bodies: Vec<&Linear> =
        program.procedures.iter().filter_map(|it| it.ir.as_linear().map(|it| &**it)).collect();
    let registers: Vec<Registers> = bodies.iter().map(|linear| Registers::of(linear)).collect();
    let layouts = lay_out(program, |index| registers[index].end as usize);
    let mut code = Code::default();
    for (procedure, registers) in registers.into_iter().enumerate() {
        let (linear, entry) = (bodies[procedure], code.ops.len() as Target);
        let mut assembler = Assembler {
            code: &mut code,
            bodies: &bodies,
            layout: &layouts[procedure],
            procedure,
            frame: &linear.frame,
            origin: Origin::NAME,
            next_scratch: 0,
            registers: &registers,
        };
        assembler.body(linear, checks_time);
        let constants =
            registers.constants.iter().map(|&it| encode(it, &mut code.strings)).collect();
        let scope = &linear.frame.scope;
        let (words, first_constant) = (layouts[procedure].words, scope.variables.len());
        code.routines.push(Routine {
            entry,
            words,
            first_constant,
            constants,
            makes_calls: !scope.callees.is_empty(),
        });
    }
    code
}

/// The registers of one procedure, after those of its variables.
struct Registers {
    constants: Vec<Constant>,
    of: FxHashMap<Operand, Register>,
    /// For each array, a register that gets its address on entry.
    bases: Vec<(VariableId, Register)>,
    /// From here to `end` are for values on their way to or from another frame.
    scratch: Register,
    end: Register,
}

impl Registers {
    fn of(linear: &Linear) -> Self {
        let variables = &linear.frame.scope.variables;
        let (mut operands, mut most) = (vec![Operand::integer(0)], 4);
        for item in &linear.items {
            item.kind.for_each_operand(|operand| operands.push(operand));
            if let ItemKind::Do(operation) = &item.kind {
                operands.extend(operation.defined().map(Operand::Temp));
                if let Operation::Call { arguments, .. } = operation {
                    most = most.max(2 * arguments.len() as u32 + 1);
                }
            }
        }
        operands.sort_by_key(|operand| operand.as_constant().is_none());
        let (mut of, mut constants, mut next) =
            (FxHashMap::default(), Vec::new(), variables.len() as Register..);
        for operand in operands.into_iter().filter(|it| !matches!(it, Operand::Variable(_))) {
            of.entry(operand).or_insert_with(|| {
                constants.extend(operand.as_constant());
                next.next().unwrap_or_default()
            });
        }
        let arrays = variables
            .iter()
            .filter(|(_, it)| it.shape.is_array() && (it.outer || !it.by_reference));
        let bases = arrays.map(|(id, _)| id).zip(&mut next).collect();
        Self { constants, of, bases, scratch: next.start, end: next.start + most }
    }
}

struct Assembler<'a> {
    code: &'a mut Code,
    bodies: &'a [&'a Linear],
    layout: &'a Layout,
    procedure: usize,
    frame: &'a Frame,
    registers: &'a Registers,
    /// Of the item at hand.
    origin: Origin,
    next_scratch: Register,
}

impl Assembler<'_> {
    fn body(&mut self, linear: &Linear, checks_time: bool) {
        let (start, mut labels) = (self.code.ops.len(), FxHashMap::default());
        // The first op stands for the heading, where a call that cannot start is reported.
        self.emit(Op::CheckTime);
        for &(array, to) in &self.registers.bases {
            self.find(array, to);
        }
        for item in &linear.items {
            (self.origin, self.next_scratch) = (item.origin, self.registers.scratch);
            let op = match item.kind {
                ItemKind::Label(label) => {
                    labels.insert(label.0, self.code.ops.len() as Target);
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
        for op in &mut self.code.ops[start..] {
            if let Op::Jump(target)
            | Op::JumpIfEqual(.., target)
            | Op::JumpIfNotEqual(.., target)
            | Op::JumpIfLess(.., target)
            | Op::JumpIfLessOrEqual(.., target)
            | Op::JumpIfReal(_, _, target, ..) = op
            {
                *target = labels[target];
            }
        }
    }

    fn branch(&mut self, Test { left, relation, right }: Test, when: bool, target: Target) -> Op {
        let (ty, mut a, mut b) = (self.frame.type_of(left), self.read(left), self.read(right));
        let mut relation = relation;
        if ty == Type::Real {
            return Op::JumpIfReal(a, b, target, relation, when);
        } else if ty == Type::String {
            let truth = self.scratch();
            self.emit(Op::Compare(truth, a, b, relation, ty));
            (a, relation, b) = (truth, Relation::NotEqual, self.read(Operand::integer(0)));
        }
        match if when { relation } else { relation.negated() } {
            Relation::Equal => Op::JumpIfEqual(a, b, target),
            Relation::NotEqual => Op::JumpIfNotEqual(a, b, target),
            Relation::Less => Op::JumpIfLess(a, b, target),
            Relation::LessOrEqual => Op::JumpIfLessOrEqual(a, b, target),
            Relation::Greater => Op::JumpIfLess(b, a, target),
            Relation::GreaterOrEqual => Op::JumpIfLessOrEqual(b, a, target),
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
            Operation::Binary { op: BinaryOp::Compare(relation), left, right, .. } => Op::Compare(
                to,
                self.read(left),
                self.read(right),
                relation,
                self.frame.type_of(left),
            ),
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
            Operation::NewLine => Op::NewLine,
            Operation::SkipLine => Op::SkipLine,
        };
        self.emit(op);
        if let Some(place) = destination.filter(|&place| self.register(place.into()).is_none()) {
            self.write(place, to);
        }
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
        let op = match (self.frame.scope.variables[id].by_reference, self.layout.homes[id]) {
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
        let op = match (self.frame.scope.variables[id].by_reference, self.layout.homes[id]) {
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
        let (procedure, word) =
            (self.layout.homes[id].procedure as u32, self.layout.homes[id].offset);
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
        self.code.ops.push(op);
        self.code.origins.push((self.procedure, self.origin));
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
