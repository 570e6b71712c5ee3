//! An interpreter for each IR of the main line, which runs it without compiling it further.

mod code;
mod machine;
mod tree;

use plsc_ir::Program;

pub use code::{Activation, Stepper};
pub(crate) use tree::run as tree;

use crate::{Failure, World};

/// Runs linear code or flow graphs.
pub(crate) fn code(program: &Program, world: &mut World<'_>) -> Result<(), Failure> {
    let mut stepper = Stepper::new(program, world)?;
    while stepper.step()? {}
    Ok(())
}
