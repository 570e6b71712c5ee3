//! The state that all the interpreters keep: frames, variables and strings.

use plsc_ir::{Constant, Format, Input, Lease, Origin, Program, Scope, Type, VariableId};
use plsc_runtime::{Fault, Strings};

use crate::frames::{FrameLayout, all_in_memory};
use crate::memory::{self, Memory};
use crate::primitives::{self, decode, encode, integer};
use crate::{Failure, Outcome, World};

/// The tree interpreter recurses as the program does, so this is far below the other engines' depth.
const MAX_DEPTH: usize = 200_000;

pub(super) struct Machine<'a, 'w> {
    pub program: &'a Program,
    pub world: &'a mut World<'w>,
    pub memory: Memory,
    pub layouts: Vec<FrameLayout>,
    /// The procedure that is running.
    pub current: usize,
    display: Vec<usize>,
    strings: Strings,
    /// The same strings, by number, as constants.
    leases: Vec<Lease>,
    depth: usize,
}

/// What it takes to go back to a caller.
#[derive(Clone, Copy)]
pub(super) struct Link {
    caller: usize,
    /// The callee's entry in the display before the call.
    outer_frame: usize,
}

impl<'a, 'w> Machine<'a, 'w> {
    /// In a frame, the temporaries lie between the scalar variables and the arrays.
    pub fn new(program: &'a Program, world: &'a mut World<'w>) -> Self {
        let layouts = all_in_memory(program, |index| {
            program.procedures[index].ir.frame().map_or(0, |frame| frame.temps.len())
        });
        let (display, strings) = (vec![0; layouts.len()], Strings::default());
        Self {
            program,
            world,
            memory: Memory::default(),
            layouts,
            current: 0,
            display,
            strings,
            leases: vec![Lease::new("")],
            depth: 0,
        }
    }

    pub fn scope(&self) -> &'a Scope {
        self.program.procedures[self.current].ir.scope()
    }

    /// The first word of the running procedure's frame.
    pub fn base(&self) -> usize {
        self.display[self.current]
    }

    /// Makes a frame for a call, to be filled with its arguments and then [entered](Self::enter).
    pub fn prepare(&mut self, callee: usize) -> Result<usize, Failure> {
        let makes_calls = !self.program.procedures[callee].ir.scope().callees.is_empty();
        let frame = match self.depth >= MAX_DEPTH && makes_calls {
            true => Err(Fault::RunawayRecursion.into()),
            false => {
                self.world.check_time().and_then(|()| self.memory.push(self.layouts[callee].words))
            }
        };
        frame
            .map_err(|fault| Failure { fault: *fault, at: self.program.span(callee, Origin::NAME) })
    }

    pub fn enter(&mut self, callee: usize, frame: usize) -> Link {
        self.depth += 1;
        let outer_frame = std::mem::replace(&mut self.display[callee], frame);
        Link { caller: std::mem::replace(&mut self.current, callee), outer_frame }
    }

    pub fn leave(&mut self, Link { caller, outer_frame }: Link) {
        self.depth -= 1;
        self.memory.top = std::mem::replace(&mut self.display[self.current], outer_frame);
        self.current = caller;
    }

    /// The address of a callee's parameter in a frame that is being prepared.
    pub fn parameter(&self, callee: usize, frame: usize, index: usize) -> usize {
        let parameter = self.program.procedures[callee].ir.scope().parameters[index];
        8 * (frame + self.layouts[callee][parameter].offset)
    }

    pub fn address(&self, id: VariableId) -> usize {
        let home = self.layouts[self.current][id];
        self.address_at(
            self.display[home.procedure] + home.offset,
            self.scope().variables[id].by_reference,
        )
    }

    pub fn address_at(&self, word: usize, by_reference: bool) -> usize {
        if by_reference { self.memory.words[word] as usize } else { 8 * word }
    }

    /// The address of a run of `count` cells in an array.
    pub fn cells(&self, array: VariableId, offset: Constant, count: u64) -> Outcome<usize> {
        let shape = &self.scope().variables[array].shape;
        let offset = memory::within(integer(offset), (shape.cells() - count) as u32)?;
        Ok(self.address(array) + offset * shape.element.bytes() as usize)
    }

    pub fn load(&self, address: usize, ty: Type) -> Constant {
        decode(self.memory.get(address, ty), ty, &self.leases)
    }

    pub fn store(&mut self, address: usize, value: Constant) {
        let bits = encode(value, &mut self.strings);
        self.lease_new_strings();
        self.memory.set(address, value.ty(), bits);
    }

    fn lease_new_strings(&mut self) {
        for number in self.leases.len()..self.strings.texts().len() {
            self.leases.push(Lease::new(self.strings.text(number as u64)));
        }
    }

    pub fn read(&mut self, input: Input) -> Outcome<Constant> {
        let bits = primitives::read(input, &mut self.world.console, &mut self.strings)?;
        self.lease_new_strings();
        Ok(decode(bits, input.result(), &self.leases))
    }

    pub fn write(&mut self, value: Constant, format: Format) -> Outcome {
        let bits = encode(value, &mut self.strings);
        primitives::write(bits, value.ty(), format, &mut self.world.console, &self.strings)
    }

    pub fn failure(&self, fault: Fault, origin: Origin) -> Failure {
        Failure { fault, at: self.program.span(self.current, origin) }
    }
}
