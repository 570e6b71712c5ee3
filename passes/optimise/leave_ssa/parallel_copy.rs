//! The phis of a block act all at once, as a *parallel copy*. This puts the copies in an order in
//! which none overwrites the source of another. A cycle, such as a swap, takes a new temporary.

use std::collections::BTreeMap;

use plsc_ir::code::{Frame, Operand, Operation, Place, TempId};
use plsc_ir::graph::PhiCopy;
use rustc_hash::FxHashMap;

pub(super) fn sequence(copies: &[PhiCopy], frame: &mut Frame) -> Vec<Operation> {
    let mut waiting: BTreeMap<TempId, Operand> = copies.iter().map(|it| (it.to, it.from)).collect();
    let mut readers = FxHashMap::<TempId, usize>::default();
    for source in copies.iter().filter_map(|copy| copy.from.as_temp()) {
        *readers.entry(source).or_default() += 1;
    }
    // The destinations that no waiting copy reads.
    let mut ready: Vec<TempId> =
        copies.iter().rev().map(|copy| copy.to).filter(|to| !readers.contains_key(to)).collect();
    let (mut saved, mut out) = (FxHashMap::default(), Vec::new());
    while let Some(&first) = waiting.keys().next() {
        let Some(to) = ready.pop() else {
            let spare = frame.temp(frame.temps[first].ty);
            out.push(Operation::Copy { to: Place::Temp(spare), from: Operand::Temp(first) });
            saved.insert(Operand::Temp(first), Operand::Temp(spare));
            ready.push(first);
            continue;
        };
        let Some(from) = waiting.remove(&to) else { continue };
        out.push(Operation::Copy { to: Place::Temp(to), from: *saved.get(&from).unwrap_or(&from) });
        if let Operand::Temp(source) = from {
            let count = readers.entry(source).or_default();
            *count -= 1;
            if *count == 0 {
                ready.push(source);
            }
        }
    }
    out
}
