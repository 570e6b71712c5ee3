//! The virtual machine's outer loop: calls, returns, and the ops that need the world.

use plsc_runtime::Fault;

use super::activation::{WINDOW, Window};
use super::op::{Op, Register};
use super::{Code, Routine};
use crate::memory::{Memory, reserve_call};
use crate::{Outcome, World, primitives, stop};

const MAX_DEPTH: usize = 2_000_000;

struct Vm {
    memory: Memory,
    /// The latest frame of each procedure.
    display: Vec<usize>,
    returns: Vec<Return>,
    /// The first word of the running procedure's frame.
    base: usize,
    /// The index of the next op.
    next: usize,
}

/// What a call saves in order to come back.
struct Return {
    next: usize,
    base: usize,
    result: Register,
    routine: u32,
    /// The callee's entry in the display before the call.
    outer_frame: usize,
}

/// Runs the program. A fault comes with the index of its op.
pub(super) fn execute(code: &mut Code, world: &mut World<'_>) -> Result<(), (Box<Fault>, usize)> {
    let (memory, display) = (Memory::with_margin(WINDOW), vec![0; code.routines.len()]);
    let mut machine = Vm { memory, display, returns: Vec::new(), base: 0, next: 0 };
    let outcome = match code.routines.iter().all(|routine| routine.registers <= WINDOW) {
        true => machine.run::<true>(code, world),
        false => machine.run::<false>(code, world),
    };
    outcome.map_err(|fault| (fault, machine.next - 1))
}

impl Vm {
    #[inline(never)]
    fn run<const NARROW: bool>(&mut self, code: &mut Code, world: &mut World<'_>) -> Outcome {
        let Code { ops, routines, arguments, strings, .. } = code;
        self.enter(&routines[0], world)?;
        loop {
            let Self { memory, display, base, next, .. } = self;
            let mut activation =
                Window::<NARROW>::new(ops, *next, &mut memory.words, display, *base);
            let op = activation.run().copied();
            *next = activation.position();
            match op? {
                Op::Call { result, routine, arguments: (first, end) } => {
                    let (next, base) = (self.next, self.base);
                    self.enter(&routines[routine as usize], world)?;
                    for &(from, to) in &arguments[first as usize..end as usize] {
                        *self.register(to) = self.memory.words[base + from as usize];
                    }
                    let outer_frame =
                        std::mem::replace(&mut self.display[routine as usize], self.base);
                    self.returns.push(Return { next, base, result, routine, outer_frame });
                }
                Op::Return(value) => {
                    let Some(back) = self.returns.pop() else { return Ok(()) };
                    let value = *self.register(value);
                    (self.display[back.routine as usize], self.memory.top) =
                        (back.outer_frame, self.base);
                    (self.next, self.base) = (back.next, back.base);
                    *self.register(back.result) = value;
                }
                Op::NoResult => stop(Fault::NoResult)?,
                Op::CheckTime => world.check_time()?,
                Op::Count(instructions) => world.log.executed += u64::from(instructions),
                Op::Copy { to, from, bytes } => {
                    let [to, from] = [to, from].map(|it| *self.register(it) as usize);
                    self.memory.copy(to, from, bytes as usize);
                }
                Op::CompareStrings(to, a, b, relation) => {
                    let [a, b] = [a, b].map(|it| strings.text(*self.register(it)));
                    *self.register(to) = relation.admits(a.partial_cmp(b)).into();
                }
                Op::Input(to, input) => {
                    *self.register(to) = primitives::read(input, &mut world.console, strings)?
                }
                Op::Output(value, ty, format) => primitives::write(
                    *self.register(value),
                    ty,
                    format,
                    &mut world.console,
                    strings,
                )?,
                Op::NewLine => world.console.new_line()?,
                Op::SkipLine => world.console.skip_line()?,
                _ => unreachable!("an activation performs the other ops itself"),
            }
        }
    }

    /// Gives a procedure its frame. A fault here stands at its first op, which is its heading.
    #[inline(always)]
    fn enter(&mut self, routine: &Routine, world: &World<'_>) -> Outcome {
        self.next = routine.entry as usize + 1;
        if self.returns.len() >= MAX_DEPTH && routine.makes_calls {
            return stop(Fault::RunawayRecursion);
        }
        world.check_time()?;
        reserve_call(&mut self.returns)?;
        self.base = self.memory.push(routine.words)?;
        for &(register, bits) in &routine.constants {
            *self.register(register) = bits;
        }
        Ok(())
    }

    #[inline(always)]
    fn register(&mut self, register: Register) -> &mut u64 {
        &mut self.memory.words[self.base + register as usize]
    }
}
