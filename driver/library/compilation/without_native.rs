//! Takes the place of `native.rs` in a browser, where there is no Cranelift.

use plsc_engines::{Failure, World};
use plsc_ir::Program;

use super::{Compilation, Selection};
use crate::library::error::Error;

impl Compilation {
    pub(super) fn run_natively(
        &self,
        program: &Program,
        _is_guarded: bool,
        world: &mut World<'_>,
    ) -> Result<(), Failure> {
        plsc_engines::run_vm(program, world)
    }

    pub(crate) fn native_listing(
        &self,
        _: &Program,
        _is_assembly: bool,
        _: &Selection,
    ) -> Result<String, Error> {
        Err(Error::usage("there is no machine code in a browser"))
    }
}
