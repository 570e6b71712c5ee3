//! The pictures of the RISC-V branch: the interference graph, and the activation record.

use std::cmp::Reverse;

use plsc_ir::dot::Picture;
use plsc_ir::riscv::{Riscv, SlotPurpose, StackSlot};
use plsc_ir::{Program, Span};
use plsc_passes::on_show::{Analyser, Analysis};

use super::tables::{TableIndex, Tables, TooLarge};

/// Of a larger graph, the values with the most neighbours are drawn.
const MAX_VALUES: usize = 48;
const MAX_SLOTS: usize = 120;

/// A box has a value's name and its home. A move is a back edge, which the page draws dashed.
pub(super) fn interference(
    program: &Program,
    procedure: usize,
    riscv: &Riscv,
    tables: &mut Tables,
) -> Result<TableIndex, TooLarge> {
    let shown = Analyser::new(program).show(Analysis::Interference, procedure, false);
    let mut values: Vec<_> =
        riscv.values.ids().zip(shown.ok().and_then(|it| it.values).unwrap_or_default()).collect();
    values.sort_by_key(|(_, value)| Reverse(value.neighbours.0.len()));
    values.truncate(MAX_VALUES);
    values.sort_by_key(|&(id, _)| id);

    let (mut picture, mut boxes) = (Picture::default(), Vec::new());
    for (from, (id, value)) in values.iter().enumerate() {
        let definition = riscv.code.iter().find(|instruction| instruction.defined() == Some(*id));
        let span = definition.map(|it| program.span(procedure, it.origin)).unwrap_or_default();
        boxes.push(vec![
            tables.line(&value.name, span)?,
            tables.line(value.register.unwrap_or("spilled"), span)?,
        ]);
        for (to, (_, other)) in values.iter().enumerate().skip(from + 1) {
            let interferes = value.neighbours.0.contains(&other.name);
            if interferes || value.moves.0.contains(&other.name) {
                picture.edges.push(plsc_ir::dot::Edge { from, to, label: "", back: !interferes });
            }
        }
    }
    if boxes.is_empty() {
        boxes.push(vec![tables.line("# no values", Span::default())?]);
    }
    tables.picture(&picture, boxes)
}

/// A box for each slot, from the frame pointer down.
pub(super) fn activation_record(
    program: &Program,
    procedure: usize,
    riscv: &Riscv,
    tables: &mut Tables,
) -> Result<TableIndex, TooLarge> {
    let mut slots: Vec<&StackSlot> = riscv.slots.values().collect();
    slots.sort_by_key(|slot| Reverse(slot.offset));
    let mut boxes =
        vec![vec![tables.line("fp      # above: the caller's record", Span::default())?]];
    for &StackSlot { ref name, purpose, bytes, offset } in slots.iter().copied().take(MAX_SLOTS) {
        let variable = riscv
            .scope
            .variables
            .values()
            .find(|it| purpose == SlotPurpose::Variable && it.name == *name);
        let span = variable.map(|it| program.span(procedure, it.origin)).unwrap_or_default();
        let mut lines = vec![tables.line(
            &format!("fp{:<5} {name:8} # {}", offset.unwrap_or(0), purpose.description()),
            span,
        )?];
        if bytes > 8 {
            lines.push(tables.line(&format!("{:16} # {bytes} bytes", ""), span)?);
        }
        boxes.push(lines);
    }
    if slots.len() > MAX_SLOTS {
        boxes.push(vec![
            tables
                .line(&format!("# and {} more slots", slots.len() - MAX_SLOTS), Span::default())?,
        ]);
    }
    let bottom = format!("sp      # {} bytes below fp", riscv.frame_bytes.unwrap_or(0));
    boxes.push(vec![tables.line(&bottom, Span::default())?]);
    tables.picture(&Picture::default(), boxes)
}
