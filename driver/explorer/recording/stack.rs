//! Records a run of P-code, in which each frame is a piece of the machine's stack.

use std::sync::mpsc;

use plsc_engines::{Failure, StackView, World, watch_pcode};
use plsc_ir::Program;
use plsc_ir::pcode::cell_offsets;
use plsc_runtime::Console;

use super::frames::Change;
use super::{MAX_OUTPUT, MAX_STEPS, Moment, Pipe, Recording, RunEnd};
use crate::explorer::Request;
use crate::explorer::tables::{Tables, TooLarge};

/// The whole stack is compared at each step.
const MAX_CELLS: usize = 2_000;
const LINKS: [&str; 3] = ["static link", "dynamic link", "return address"];

/// A cell as it was last seen.
struct SeenCell {
    frame: usize,
    name: String,
    value: i64,
}

pub(super) fn recording(
    program: &Program,
    request: &Request,
    tables: &mut Tables,
) -> Result<Recording, TooLarge> {
    let (sender, written) = mpsc::channel();
    let (mut input, mut pipe) = (request.input.as_deref().unwrap_or_default(), Pipe(sender));
    let mut world = World::new(Console::new(&mut input, &mut pipe, true), None);
    let (mut steps, mut output, mut seen, mut is_cut) = (Vec::new(), Vec::new(), Vec::new(), false);
    let outcome = watch_pcode(program, &mut world, &mut |view| {
        output.extend(written.try_iter().flatten());
        let has_room =
            steps.len() < MAX_STEPS && output.len() <= MAX_OUTPUT && view.cells.len() <= MAX_CELLS;
        match changes(program, view, &mut seen, tables) {
            // The listing starts with a heading.
            Ok(changes) if has_room => steps.push(Moment(
                view.procedure,
                view.index + 1,
                view.bases.len(),
                output.len(),
                changes,
            )),
            _ => is_cut = true,
        }
        !is_cut
    });
    output.extend(written.try_iter().flatten());
    let ending = match outcome {
        Err(Failure { fault, at }) => RunEnd::Failed { message: fault.to_string(), span: at },
        Ok(()) if is_cut => RunEnd::Cut,
        Ok(()) => RunEnd::Finished,
    };
    Ok(Recording { pass: "pcode", steps, output, ending })
}

/// A cell that has been popped gets the empty text for its value.
fn changes(
    program: &Program,
    view: &StackView<'_>,
    seen: &mut Vec<SeenCell>,
    tables: &mut Tables,
) -> Result<Vec<Change>, TooLarge> {
    let (mut changes, frame) = (Vec::new(), view.bases.len() - 1);
    for cell in seen.drain(view.cells.len().min(seen.len())..).filter(|cell| cell.frame <= frame) {
        changes.push(Change(cell.frame, tables.text(&cell.name)?, None, tables.text("")?));
    }
    for (index, &value) in view.cells.iter().enumerate() {
        match seen.get_mut(index) {
            Some(cell) if cell.value == value => continue,
            Some(cell) => cell.value = value,
            None => seen.push(SeenCell { frame, name: name_of(program, view, index + 1), value }),
        }
        let cell = &seen[index];
        changes.push(Change(
            cell.frame,
            tables.text(&cell.name)?,
            None,
            tables.text(&value.to_string())?,
        ));
    }
    Ok(changes)
}

/// The number of a cell of the running procedure, with what it is for.
fn name_of(program: &Program, view: &StackView<'_>, number: usize) -> String {
    let (scope, offset) = (
        program.procedures[view.procedure].ir.scope(),
        number.saturating_sub(view.bases[view.bases.len() - 1]),
    );
    let link = offset.checked_sub(view.first_link).and_then(|it| LINKS.get(it).copied());
    let mut variables = scope.variables.values().zip(cell_offsets(scope));
    let variable =
        variables.find(|(_, at)| *at == Some(offset as i64)).map(|(it, _)| it.name.as_str());
    format!("{number} {}", link.or(variable).unwrap_or("operand"))
}
