//! Wirth's stack machine and its heirs. Code from anywhere runs here, so every step is checked.

mod loader;
mod stack;

use plsc_ir::pcode::{Function, JumpTarget, Pcode, StackCell, StackOperation};
use plsc_ir::{Constant, Program, UnaryOp};
use plsc_runtime::Fault;

use crate::primitives::{self, integer};
use crate::{Failure, Outcome, World};
use loader::{Image, Resident};
use stack::Stack;

/// The machine, just before an instruction.
pub struct StackView<'a> {
    pub procedure: usize,
    /// Of the instruction, in that procedure's code.
    pub index: usize,
    /// From cell 1 on.
    pub cells: &'a [i64],
    /// The first cell of each frame.
    pub bases: Vec<usize>,
    /// The offset of a frame's static link.
    pub first_link: usize,
}

/// Sees each step, and says whether to go on.
type StackObserver<'a> = &'a mut dyn FnMut(&StackView<'_>) -> bool;

/// Runs P-code that has its addresses.
pub fn watch(
    program: &Program,
    world: &mut World<'_>,
    observer: StackObserver<'_>,
) -> Result<(), Failure> {
    let main = program.procedures[0].ir.as_pcode().expect("only P-code is watched");
    let outcome = run(program, main, world, Some(observer));
    world.finish(outcome)
}

pub(crate) fn run(
    program: &Program,
    main: &Pcode,
    world: &mut World<'_>,
    mut observer: Option<StackObserver<'_>>,
) -> Result<(), Failure> {
    let image = loader::load(program, main);
    let mut machine = StackProcessor {
        main,
        image: &image,
        world,
        stack: Stack::new(main.machine),
        next: image.first,
        has_stopped: false,
    };
    let span = |index: usize| {
        program.span(image.code[index].procedure, image.code[index].instruction.origin)
    };
    while !machine.has_stopped {
        let Some(index) = image.index_of(machine.next) else {
            machine.world.log.ran_off_end = Some(span(image.code.len() - 1));
            break;
        };
        if observer.as_mut().is_some_and(|observer| !observer(&machine.view(program, index))) {
            break;
        }
        machine.step(index).map_err(|fault| Failure { fault: *fault, at: span(index) })?;
    }
    Ok(())
}

struct StackProcessor<'a, 'w> {
    main: &'a Pcode,
    image: &'a Image,
    world: &'a mut World<'w>,
    stack: Stack,
    /// Wirth's `P`: the address of the next instruction.
    next: u32,
    has_stopped: bool,
}

impl StackProcessor<'_, '_> {
    fn view(&self, program: &Program, index: usize) -> StackView<'_> {
        let Resident { procedure, instruction } = self.image.code[index];
        let code = program.procedures[procedure].ir.as_pcode().map_or(&[][..], |it| &it.code);
        StackView {
            procedure,
            index: code.partition_point(|it| it.address < instruction.address),
            cells: self.stack.in_use(),
            bases: self.stack.bases(),
            first_link: self.main.machine.first_link(),
        }
    }

    fn step(&mut self, index: usize) -> Outcome {
        let instruction = &self.image.code[index].instruction;
        self.world.log.executed += 1;
        self.next = self.next.wrapping_add(self.image.stride);
        match instruction.function {
            Function::Lit(value) => self.stack.push(value)?,
            Function::Opr(operation) | Function::Sys(operation) => {
                self.operate(operation, index)?
            }
            Function::Wrt => self.operate(StackOperation::Write, index)?,
            Function::Lod(StackCell::At { level, offset }) => {
                let value = *self.stack.cell(level, offset)?;
                self.stack.push(value)?;
            }
            Function::Sto(StackCell::At { level, offset }) => {
                let value = self.stack.pop()?;
                *self.stack.cell(level, offset)? = value;
                if self.main.traces_stores && self.image.is_assignment(index) {
                    self.world.console.write_padded(value)?;
                    self.world.console.new_line()?;
                }
            }
            Function::Red(StackCell::At { level, offset }) => {
                *self.stack.cell(level, offset)? = self.world.console.read_integer()?;
            }
            Function::Cal { level, to: JumpTarget::Address(target) } => {
                self.stack.call(level, self.next)?;
                self.jump(target)?;
            }
            Function::Int(cells) => self.stack.move_top(cells)?,
            Function::Jmp(JumpTarget::Address(target)) => self.jump(target)?,
            Function::Jpc(JumpTarget::Address(target)) => {
                if self.stack.pop()? == 0 {
                    self.jump(target)?;
                }
            }
            _ => unreachable!("the loader leaves only numbers"),
        }
        let (stack, next) = (&self.stack, self.next);
        self.world.trace(|| {
            format!(
                "{}\t{next} {} {}\t{stack}",
                self.main.spell(instruction),
                stack.base,
                stack.top
            )
        })
    }

    fn operate(&mut self, operation: StackOperation, index: usize) -> Outcome {
        let console = &mut self.world.console;
        let result = match operation {
            StackOperation::Ret => {
                let back = self.stack.leave()?;
                (self.next, self.has_stopped) = (back.unwrap_or(0), back.is_none());
                return Ok(());
            }
            StackOperation::Halt => {
                self.has_stopped = true;
                return Ok(());
            }
            StackOperation::Write => {
                console.write_integer(self.stack.pop()?)?;
                return console.new_line();
            }
            // Each value has had a line of its own already.
            StackOperation::Newline if self.image.follows(index, StackOperation::Write) => {
                return Ok(());
            }
            StackOperation::Newline => return console.new_line(),
            StackOperation::Read => console.read_integer()?,
            StackOperation::Neg => {
                integer(primitives::unary(UnaryOp::Negate, Constant::Integer(self.stack.pop()?))?)
            }
            StackOperation::Odd => (self.stack.pop()? % 2 != 0).into(),
            StackOperation::Even => (self.stack.pop()? % 2 == 0).into(),
            _ => {
                let op = operation.binary().expect("the other operations take two operands");
                let (right, left) = (self.stack.pop()?, self.stack.pop()?);
                match primitives::binary(op, Constant::Integer(left), Constant::Integer(right))? {
                    Constant::Boolean(holds) => holds.into(),
                    value => integer(value),
                }
            }
        };
        self.stack.push(result)
    }

    fn jump(&mut self, target: u32) -> Outcome {
        // Wirth's interpreter repeats until P is 0.
        (self.next, self.has_stopped) = (target, target == 0 && !self.main.machine.is_pm0());
        self.world.check_time()
    }
}

fn broken<T>(rule: String) -> Outcome<T> {
    Err(Fault::Machine(rule).into())
}
