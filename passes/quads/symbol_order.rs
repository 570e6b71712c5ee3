//! Puts the symbol table in the order in which a one-pass compiler would fill it, with each constant once.
//!
//! Textbook names: symbol table construction.
//!
//! ```text
//!                       3: x                    3: x
//! x := 2 * x + 2        4: 2                    4: 2
//!                       5: @0           ⇒       5: @0
//!                       6: 2                    6: @1
//!                       7: @1
//! ```
//!
//! Such a compiler enters a name or a constant as it scans it, one token ahead of the parser, and a
//! temporary as it makes its quad. The course's tables have that order, so students can compare theirs.

use plsc_ir::Arena;
use plsc_ir::quads::{EntryId, Quads, TableEntry};
use rustc_hash::FxHashMap;

use crate::context::Context;

pub fn run(quads: &mut Quads, cx: &mut Context<'_>) {
    let (old, sightings) = (&quads.symbols, &cx.facts.sightings);
    let mut order: Vec<EntryId> = old.ids().collect();
    if let Some(later) = order.get_mut(Quads::ONE.index() + 1..) {
        later.sort_by_key(|&id| (sightings[id].token, old[id].is_temporary()));
    }

    let (mut table, mut constants) = (Arena::default(), FxHashMap::default());
    let mut new_ids = old.table(Quads::MINUS_ONE);
    for id in order {
        let name = sightings[id].spelling.as_ref().unwrap_or(&old[id].name);
        let entry = TableEntry { name: name.clone(), ..old[id].clone() };
        new_ids[id] = match entry.usage {
            TableEntry::CONSTANT => {
                *constants.entry((name, &old[id].value)).or_insert_with(|| table.alloc(entry))
            }
            _ => table.alloc(entry),
        };
    }
    for quad in &mut quads.code {
        for &place in quad.entry_operands() {
            quad.operands[place] =
                new_ids[EntryId::new(quad.operands[place] as usize)].index() as i64;
        }
    }
    quads.symbols = table;
}
