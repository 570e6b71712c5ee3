//! Gives each variable its place in a frame.
//!
//! An outer variable is found through a *display*: the address of the latest frame of each
//! procedure. No procedure can be passed as a value, so the latest is always the right one.

use plsc_ir::{Callee, IdMap, Program, Variable};

pub(crate) struct Layout {
    pub homes: IdMap<Variable, Home>,
    /// The index in the program of each callee.
    pub callees: IdMap<Callee, usize>,
    /// How many words the variables take.
    pub words: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Home {
    /// The procedure whose frame holds it.
    pub procedure: usize,
    /// In words. A `var` parameter has one word there, which holds an address.
    pub offset: usize,
}

/// The layout of each procedure's variables. `start` gives the offset of a procedure's first array.
///
/// Scalars come first, and each takes the offset that is its number.
pub(crate) fn lay_out(program: &Program, mut start: impl FnMut(usize) -> usize) -> Vec<Layout> {
    let declared = program.declared_variables();
    let mut layouts: Vec<Layout> = Vec::new();
    for (procedure, scope) in program.procedures.iter().map(|it| it.ir.scope()).enumerate() {
        let mut words = start(procedure);
        let homes = IdMap::of(&scope.variables, |id| match &scope.variables[id] {
            variable if variable.outer => {
                let (owner, id) = declared[&variable.identity()];
                layouts[owner].homes[id]
            }
            variable if variable.shape.is_array() && !variable.by_reference => {
                let offset = words;
                words += variable.shape.bytes().div_ceil(8) as usize;
                Home { procedure, offset }
            }
            _ => Home { procedure, offset: id.index() },
        });
        let index_of = |id| {
            program.index_of(scope.callees[id].path).expect("the verifier has found every callee")
        };
        layouts.push(Layout { homes, callees: IdMap::of(&scope.callees, index_of), words });
    }
    layouts
}
