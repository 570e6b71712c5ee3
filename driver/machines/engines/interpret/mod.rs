//! An interpreter for each IR, which runs it by its own meaning and without compiling it further.

mod code;
mod machine;
mod tree;

use plsc_ir::Program;

pub use code::{Activation, Stepper};

use crate::{Failure, World};

/// Runs a program at any stage from `coerce` on.
pub fn interpret(program: &Program, world: &mut World<'_>) -> Result<(), Failure> {
    let outcome = match program.procedures[0].ir.as_tree() {
        Some(_) => tree::run(program, world),
        None => Stepper::new(program, world).and_then(|mut stepper| {
            while stepper.step()? {}
            Ok(())
        }),
    };
    world.finish(outcome)
}
