//! Lays out each procedure's *activation record*, or frame, for every engine.
//!
//! An outer variable is found through a *display*: the address of the latest frame of each
//! procedure. No procedure can be passed as a value, so the latest is always the right one.

use std::ops::Index;

use plsc_ir::code::Access;
use plsc_ir::linear::ItemKind;
use plsc_ir::{Callee, IdMap, Program, Variable, VariableId};

pub struct FrameLayout {
    /// `None` for a variable that is left to a register.
    pub homes: IdMap<Variable, Option<Home>>,
    /// The index in the program of each callee.
    pub callees: IdMap<Callee, usize>,
    pub words: usize,
    /// How many of the words must start as zero. The rest are assigned before they are read.
    pub cleared_words: usize,
    /// Whether a nested procedure needs to find it.
    pub is_displayed: bool,
}

#[derive(Clone, Copy)]
pub struct Home {
    /// The procedure whose frame holds it.
    pub procedure: usize,
    /// In words. A `var` parameter has one word there, which holds an address.
    pub offset: usize,
}

/// What comes next in a frame.
enum Slot {
    Cleared(VariableId),
    Uncleared(VariableId),
    Reserved { words: usize },
}

/// Frames for the interpreters and the virtual machine. A scalar's offset is its number. Then come
/// as many words as `reserved` asks for a procedure's temporaries, and then the arrays and records.
pub(crate) fn all_in_memory(
    program: &Program,
    reserved: impl Fn(usize) -> usize,
) -> Vec<FrameLayout> {
    lay_out(program, |procedure| {
        let (mut slots, mut arrays) = (Vec::new(), Vec::new());
        for (id, variable) in program.procedures[procedure].ir.scope().variables.iter() {
            let is_own_array = variable.is_local() && !variable.shape.ty().is_scalar();
            if is_own_array {
                arrays.push(Slot::Cleared(id));
            }
            let is_elsewhere = is_own_array || variable.outer;
            slots.push(if is_elsewhere { Slot::Reserved { words: 1 } } else { Slot::Cleared(id) });
        }
        slots.push(Slot::Reserved { words: reserved(procedure) });
        slots.extend(arrays);
        slots
    })
}

/// Frames for machine code, which hold only the variables that [escape](escaping).
///
/// `inline` starts its copies of variables with assignments, unless the code has been edited.
pub fn escaping_in_memory(program: &Program, may_be_edited: bool) -> Vec<FrameLayout> {
    let (escapes, declared) = (escaping(program), program.declared_variables());
    lay_out(program, |procedure| {
        let variables = &program.procedures[procedure].ir.scope().variables;
        let is_copy = |id: VariableId| {
            !may_be_edited
                && !variables[id].name.is_hidden()
                && declared.get(&variables[id].identity()) != Some(&(procedure, id))
        };
        let mut ids: Vec<_> = variables.ids().filter(|&id| escapes[procedure][id]).collect();
        // Small ones first, as they have the shortest offsets to encode.
        ids.sort_by_key(|&id| (is_copy(id), words_of(&variables[id])));
        let slot = |id| if is_copy(id) { Slot::Uncleared(id) } else { Slot::Cleared(id) };
        ids.into_iter().map(slot).collect()
    })
}

/// A variable needs an address if it is an array, a `var` argument, or used by a nested procedure.
fn escaping(program: &Program) -> Vec<IdMap<Variable, bool>> {
    let (bodies, declared) = (program.linear_bodies(), program.declared_variables());
    let mut escapes: Vec<_> =
        bodies.iter().map(|it| it.frame.scope.variables.table(false)).collect();
    for (procedure, body) in bodies.iter().enumerate() {
        let variables = &body.frame.scope.variables;
        for variable in variables.values().filter(|variable| variable.outer) {
            let (owner, id) = declared[&variable.identity()];
            escapes[owner][id] = true;
        }
        for item in &body.items {
            let ItemKind::Do(operation) = &item.kind else { continue };
            operation.for_each_access(|id, access| {
                let needs_address = access == Access::Lend || variables[id].shape.is_array();
                escapes[procedure][id] |= variables[id].is_local() && needs_address;
            });
        }
    }
    escapes
}

fn lay_out(program: &Program, slots_of: impl Fn(usize) -> Vec<Slot>) -> Vec<FrameLayout> {
    let declared = program.declared_variables();
    let mut layouts: Vec<FrameLayout> = Vec::new();
    for (procedure, scope) in program.procedures.iter().map(|it| it.ir.scope()).enumerate() {
        let (mut homes, mut words, mut cleared_words) = (scope.variables.table(None), 0, 0);
        for slot in slots_of(procedure) {
            words += match slot {
                Slot::Cleared(id) | Slot::Uncleared(id) => {
                    homes[id] = Some(Home { procedure, offset: words });
                    words_of(&scope.variables[id])
                }
                Slot::Reserved { words } => words,
            };
            if !matches!(slot, Slot::Uncleared(_)) {
                cleared_words = words;
            }
        }
        for (id, variable) in scope.variables.iter().filter(|(_, variable)| variable.outer) {
            let (owner, declaration) = declared[&variable.identity()];
            homes[id] = layouts[owner].homes[declaration];
            layouts[owner].is_displayed = true;
        }
        let callees = scope.callees.table_of(|id| {
            program.index_of(&scope.callees[id].path).expect("the verifier has found every callee")
        });
        layouts.push(FrameLayout { homes, callees, words, cleared_words, is_displayed: false });
    }
    layouts
}

fn words_of(variable: &Variable) -> usize {
    if variable.by_reference { 1 } else { variable.shape.bytes().div_ceil(8) as usize }
}

impl FrameLayout {
    pub fn bytes(&self) -> u64 {
        8 * self.words as u64
    }
}

impl Index<VariableId> for FrameLayout {
    type Output = Home;

    fn index(&self, id: VariableId) -> &Home {
        self.homes[id].as_ref().expect("this variable is in memory")
    }
}
