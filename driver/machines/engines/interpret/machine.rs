//! The state that all the interpreters keep: frames, variables and strings.

use plsc_ir::{Constant, Format, Input, Origin, Program, Scope, Type, VariableId};
use plsc_runtime::{Fault, Strings};

use crate::frames::{Layout, lay_out};
use crate::memory::{self, Memory};
use crate::primitives::{self, decode, encode, integer};
use crate::{Failure, Outcome, World};

/// The tree interpreter recurses as the program does, so this is far below the other engines' depth.
const MAX_DEPTH: usize = 200_000;

pub(super) struct Machine<'a, 'w> {
    pub program: &'a Program,
    pub world: &'a mut World<'w>,
    pub memory: Memory,
    pub layouts: Vec<Layout>,
    /// The procedure that is running.
    pub current: usize,
    display: Vec<usize>,
    strings: Strings,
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
        let layouts = lay_out(program, |index| {
            let ir = &program.procedures[index].ir;
            ir.scope().variables.len() + ir.frame().map_or(0, |frame| frame.temps.len())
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
        8 * (frame + self.layouts[callee].homes[parameter].offset)
    }

    pub fn address(&self, id: VariableId) -> usize {
        let home = self.layouts[self.current].homes[id];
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
        decode(self.memory.get(address, ty), ty, &self.strings)
    }

    pub fn store(&mut self, address: usize, value: Constant) {
        let bits = encode(value, &mut self.strings);
        self.memory.set(address, value.ty(), bits);
    }

    pub fn read(&mut self, input: Input) -> Outcome<Constant> {
        let bits = primitives::read(input, &mut self.world.console, &mut self.strings)?;
        Ok(decode(bits, input.result(), &self.strings))
    }

    pub fn write(&mut self, value: Constant, format: Format) -> Outcome {
        let bits = encode(value, &mut self.strings);
        primitives::write(bits, value.ty(), format, &mut self.world.console, &self.strings)
    }

    pub fn failure(&self, fault: Fault, origin: Origin) -> Failure {
        Failure { fault, at: self.program.span(self.current, origin) }
    }
}
