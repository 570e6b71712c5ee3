//! Puts a file's instructions in order, and gives each its address.

use std::collections::BTreeMap;

use super::fault;
use super::rows::PcodeRow;
use crate::common::diagnostic::Diagnostic;
use crate::pcode::StackMachine;

/// An instruction at its place in the code.
pub(super) struct Placed<'a> {
    pub address: u32,
    pub row: PcodeRow<'a>,
    /// Whether it is the `JMP` to `row` that the listing left out, rather than `row` itself.
    pub is_left_out: bool,
}

pub(super) fn arrange<'a>(
    rows: Vec<PcodeRow<'a>>,
    machine: StackMachine,
    faults: &mut Vec<Diagnostic>,
) -> Vec<Placed<'a>> {
    if rows[0].address.is_none() {
        let addresses = (first_address(&rows, machine)..).step_by(machine.stride() as usize);
        return addresses
            .zip(rows)
            .map(|(address, row)| Placed { address, row, is_left_out: false })
            .collect();
    }
    // Of two lines for one address, the later holds.
    let by_address: BTreeMap<u32, PcodeRow<'a>> =
        rows.iter().filter_map(|row| Some((row.address?, *row))).collect();
    fill_gaps(&by_address, machine.stride(), faults)
}

/// In some terms, PM/0's code starts at 10. Its first jump shows whether it does.
fn first_address(rows: &[PcodeRow<'_>], machine: StackMachine) -> u32 {
    let jump = rows.iter().find(|row| row.is("JMP") || row.is("JPC") || row.is("CAL"));
    let is_from_ten =
        jump.is_some_and(|row| row.argument.parse::<i64>().is_ok_and(|target| target % 3 == 1));
    if machine.stride() == 3 && is_from_ten { 10 } else { 0 }
}

/// Wirth's listing leaves out the `JMP` that opens each block. Blocks nest, so the latest gap
/// belongs to the next block's `INT`.
fn fill_gaps<'a>(
    rows: &BTreeMap<u32, PcodeRow<'a>>,
    stride: u32,
    faults: &mut Vec<Diagnostic>,
) -> Vec<Placed<'a>> {
    let mut next = match rows.first_key_value() {
        Some((&lowest, row)) if row.is("JMP") => lowest,
        _ => 0,
    };
    let (mut placed, mut gaps, mut follows_return) = (Vec::new(), Vec::new(), false);
    for (&address, &row) in rows {
        let follows_gap = next < address;
        if follows_gap {
            gaps.push(((next..address).step_by(stride as usize), row.at));
        }
        if row.is("INT") && (follows_gap || follows_return) {
            while let Some((gap, _)) = gaps.last_mut() {
                if let Some(address) = gap.next_back() {
                    placed.push(Placed { address, row, is_left_out: true });
                    break;
                }
                gaps.pop();
            }
        }
        placed.push(Placed { address, row, is_left_out: false });
        follows_return = row.is("OPR") && row.has_argument(0);
        next = address.saturating_add(stride);
    }
    for (mut gap, at) in gaps {
        if let Some(missing) = gap.next() {
            faults.push(*fault(
                at,
                format!("the address {missing} is missing before this line, and opens no block"),
            ));
        }
    }
    placed.sort_by_key(|it| it.address);
    placed
}
