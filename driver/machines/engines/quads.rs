//! The machine of the PL22 course, whose memory is the symbol table.

use plsc_ir::quads::{Datum, EntryId, Opcode, Quad, Quads, TableEntry};
use plsc_ir::{BinaryOp, Constant, IdMap, Program, Real, UnaryOp};
use plsc_runtime::{Fault, Shortest};
use rustc_hash::FxHashMap;

use crate::{Failure, Outcome, World, primitives};

pub(crate) fn run(program: &Program, quads: &Quads, world: &mut World<'_>) -> Result<(), Failure> {
    let memory = quads.symbols.table_of(|id| quads.symbols[id].value.clone());
    let mut machine = QuadProcessor { quads, world, memory, labels: FxHashMap::default(), next: 0 };
    machine.find_labels();
    let mut outcome = Ok(());
    while let Some(quad) = quads.code.get(machine.next).filter(|_| outcome.is_ok()) {
        outcome = machine
            .step(quad)
            .map_err(|fault| Failure { fault: *fault, at: program.span(0, quad.origin) });
    }
    machine.world.log.symbols = machine.memory.into();
    outcome
}

struct QuadProcessor<'a, 'w> {
    quads: &'a Quads,
    world: &'a mut World<'w>,
    memory: IdMap<TableEntry, Datum>,
    /// Before backpatching, where each label is.
    labels: FxHashMap<i64, usize>,
    /// The index of the next quad.
    next: usize,
}

impl QuadProcessor<'_, '_> {
    fn find_labels(&mut self) {
        for (index, quad) in
            self.quads.code.iter().enumerate().filter(|(_, quad)| quad.opcode == Opcode::Label)
        {
            self.labels.insert(quad.operands[2], index);
            if let Some(declared) = quad.entries().next() {
                self.memory[declared] = Datum::Integer(index as i64);
            }
        }
    }

    fn step(&mut self, quad: &Quad) -> Outcome {
        let (index, opcode, [a, b, c]) = (self.next, quad.opcode, quad.operands);
        self.next += 1;
        if opcode == Opcode::Label {
            return Ok(());
        }
        self.world.log.executed += 1;
        self.world.trace(|| format!("PC = {index:04}: {opcode:6}{a:02}, {b:02}, {c:02}"))?;
        let entry = |operand: i64| EntryId::new(operand as usize);
        let only_entry = || quad.entries().next().expect("this opcode has an entry");
        if let Some(op) = opcode.arithmetic() {
            let result = arithmetic(op, self.number(entry(a))?, self.number(entry(b))?)?;
            return self.store_number(entry(c), result);
        }
        if let Some(relation) = opcode.relation() {
            let value = self.number(entry(a))?;
            self.world.log.has_tested_nan |= value == Constant::real(f64::NAN);
            return if relation.holds(value, Constant::zero(value.ty())) {
                self.jump(c)
            } else {
                Ok(())
            };
        }
        match opcode {
            Opcode::Mov if matches!(self.memory[entry(c)], Datum::String(_)) => {
                self.copy_string(entry(a), entry(c))
            }
            Opcode::Mov => self.store_number(entry(c), self.number(entry(a))?),
            Opcode::Print => self.print(only_entry()),
            Opcode::Read => self.read(only_entry()),
            Opcode::Jmp => self.jump(c),
            Opcode::Jindr => self.jump_indirectly(entry(c)),
            _ => {
                self.next = self.quads.code.len();
                self.world.trace(|| "Execution terminated by program STOP.".into())
            }
        }
    }

    fn jump(&mut self, target: i64) -> Outcome {
        self.next = if self.quads.has_labels { self.labels[&target] } else { target as usize };
        self.world.check_time()
    }

    fn jump_indirectly(&mut self, entry: EntryId) -> Outcome {
        match self.memory[entry] {
            Datum::Integer(target) if (0..=self.quads.code.len() as i64).contains(&target) => {
                self.next = target as usize
            }
            ref value => {
                return self
                    .broken(entry, &format!("holds {value}, which is the index of no quad"));
            }
        }
        self.world.check_time()
    }

    fn number(&self, entry: EntryId) -> Outcome<Constant> {
        match self.memory[entry] {
            Datum::Integer(value) => Ok(Constant::Integer(value)),
            Datum::Float(value) => Ok(Constant::Real(value)),
            Datum::String(_) => self.broken(entry, "is a string, where a number is needed"),
        }
    }

    /// The number takes the type of its entry.
    fn store_number(&mut self, entry: EntryId, value: Constant) -> Outcome {
        self.memory[entry] = match (self.number(entry)?, value) {
            (Constant::Integer(_), Constant::Integer(value)) => Datum::Integer(value),
            (Constant::Integer(_), _) => {
                Datum::Integer(primitives::integer(primitives::unary(UnaryOp::Cut, value)?))
            }
            _ => Datum::Float(as_real(value)),
        };
        Ok(())
    }

    fn copy_string(&mut self, from: EntryId, to: EntryId) -> Outcome {
        if !matches!(self.memory[from], Datum::String(_)) {
            return self.broken(from, "is a number, where a string is needed");
        }
        self.memory[to] = self.memory[from].clone();
        Ok(())
    }

    fn print(&mut self, entry: EntryId) -> Outcome {
        let text = match &self.memory[entry] {
            Datum::Integer(value) => value.to_string(),
            Datum::Float(value) => Shortest(value.get()).to_string(),
            Datum::String(text) => text.to_string(),
        };
        let TableEntry { name, usage, .. } = &self.quads.symbols[entry];
        let is_nameless = name.is_empty() || *usage == TableEntry::CONSTANT;
        self.world.trace(|| if is_nameless { text.clone() } else { format!("{name} = {text}") })?;
        self.world.console.write(text.as_bytes())?;
        self.world.console.new_line()
    }

    fn read(&mut self, entry: EntryId) -> Outcome {
        let console = &mut self.world.console;
        self.memory[entry] = match self.memory[entry] {
            Datum::Integer(_) => Datum::Integer(console.read_integer()?),
            Datum::Float(_) => Datum::Float(Real::new(console.read_real()?)),
            Datum::String(_) => Datum::String(console.read_string()?.into()),
        };
        console.skip_line()
    }

    fn broken<T>(&self, entry: EntryId, predicate: &str) -> Outcome<T> {
        Err(Fault::Machine(format!("entry {entry:?} {predicate}")).into())
    }
}

/// On integers if both operands are, and otherwise on floats.
fn arithmetic(op: BinaryOp, left: Constant, right: Constant) -> Outcome<Constant> {
    if left.ty() == right.ty() {
        return primitives::binary(op, left, right);
    }
    primitives::binary(op, Constant::Real(as_real(left)), Constant::Real(as_real(right)))
}

fn as_real(number: Constant) -> Real {
    match number {
        Constant::Real(value) => value,
        _ => Real::new(primitives::integer(number) as f64),
    }
}
