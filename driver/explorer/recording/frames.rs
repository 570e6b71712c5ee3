//! Watches the frames of a running program for changes.

use plsc_engines::Stepper;
use plsc_ir::code::{Operand, Spellings, TempId};
use plsc_ir::linear::ItemKind;
use plsc_ir::{Constant, Program, VariableId};
use rustc_hash::FxHashSet;
use serde::Serialize;

use super::code;
use crate::explorer::tables::{TableIndex, Tables, TooLarge};

/// How many cells of an array are watched.
const MAX_CELLS: usize = 100;
/// Bounds on the time and the room that deep recursion or many variables can take.
const MAX_LOOKS: usize = 5_000_000;
const MAX_CHANGES: usize = 50_000;

/// A frame counted from the main program's, the text of a name, the cell if that is an array's,
/// and the text of the new value.
#[derive(Serialize)]
pub(super) struct Change(pub usize, pub TableIndex, pub Option<usize>, pub TableIndex);

pub(super) struct Watcher<'a> {
    program: &'a Program,
    names: Vec<Spellings>,
    /// For each procedure, the variables to show.
    variables: Vec<Vec<VariableId>>,
    frames: Vec<WatchedFrame>,
    looks: usize,
    changes: usize,
}

#[derive(Default)]
struct WatchedFrame {
    /// The cells of its variables, one after another, as they were last seen.
    cells: Vec<Option<Constant>>,
    /// The temporary that its latest instruction assigns.
    assigning: Option<TempId>,
}

impl<'a> Watcher<'a> {
    pub fn new(program: &'a Program) -> Self {
        let names =
            (0..program.procedures.len()).map(|it| Spellings::new(&code(program, it).frame));
        let (names, variables) = (names.collect(), variables_in_use(program));
        Self { program, names, variables, frames: Vec::new(), looks: 0, changes: 0 }
    }

    pub fn is_spent(&self) -> bool {
        self.looks > MAX_LOOKS || self.changes > MAX_CHANGES
    }

    /// What has changed since the last instruction. Ask before each one.
    pub fn changes(
        &mut self,
        stepper: &Stepper<'_, '_>,
        tables: &mut Tables,
    ) -> Result<Vec<Change>, TooLarge> {
        let mut changes = Vec::new();
        let mut note = |frame, name: &dyn ToString, cell, value: &dyn ToString| {
            let (name, value) = (tables.text(&name.to_string())?, tables.text(&value.to_string())?);
            changes.push(Change(frame, name, cell, value));
            Ok(())
        };
        self.frames.resize_with(stepper.stack().len(), WatchedFrame::default);
        // Through an outer variable or a reference, an instruction can change any frame.
        for (depth, (call, frame)) in stepper.stack().iter().zip(&mut self.frames).enumerate() {
            let (names, code) = (&self.names[call.procedure], code(self.program, call.procedure));
            let (is_new, mut seen) = (frame.cells.is_empty(), 0);
            for &id in &self.variables[call.procedure] {
                let (name, shape) = (names.variable(id), &code.frame.scope.variables[id].shape);
                for (cell, value) in stepper.cells(call, id).take(MAX_CELLS).enumerate() {
                    frame.cells.resize(frame.cells.len().max(seen + 1), None);
                    if frame.cells[seen].replace(value) != Some(value) {
                        note(depth, &name, shape.is_array().then_some(cell), &value)?;
                    }
                    seen += 1;
                }
                if is_new && shape.cells() > MAX_CELLS as u64 {
                    note(depth, &name, Some(MAX_CELLS), &"…")?;
                }
            }
            self.looks += seen + 1;

            if depth + 1 == stepper.stack().len() {
                let next = match &code.items[call.next.index].kind {
                    ItemKind::Do(operation) => operation.defined(),
                    _ => None,
                };
                if let Some(temp) = std::mem::replace(&mut frame.assigning, next).map(Operand::Temp)
                {
                    note(depth, &names.operand(temp), None, &stepper.value(temp))?;
                }
            }
        }
        self.changes += changes.len();
        Ok(changes)
    }
}

/// A variable that the optimiser has moved into temporaries stays zero, and would only mislead.
fn variables_in_use(program: &Program) -> Vec<Vec<VariableId>> {
    let all = || (0..program.procedures.len()).map(|index| code(program, index));
    let mut used = FxHashSet::default();
    for code in all() {
        let mut mention = |id| _ = used.insert(code.frame.scope.variables[id].identity());
        code.frame.scope.parameters.iter().copied().for_each(&mut mention);
        for item in &code.items {
            match &item.kind {
                ItemKind::Do(operation) => operation.for_each_access(|id, _| mention(id)),
                other => other.for_each_operand(|operand| {
                    if let Operand::Variable(id) = operand {
                        mention(id);
                    }
                }),
            }
        }
    }
    let own = all().map(|code| code.frame.scope.variables.iter().filter(|(_, it)| !it.outer));
    own.map(|own| own.filter(|(_, it)| used.contains(&it.identity())).map(|it| it.0).collect())
        .collect()
}
