//! The phis of a block act all at once, and so do the arguments of a call. This puts such a
//! *parallel copy* in an order in which no copy overwrites the source of another.

use std::hash::Hash;

use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub struct Move<Place> {
    pub to: Place,
    pub from: Place,
}

/// A cycle, such as a swap, goes through a `spare` place, which is free again before the next.
pub fn sequence<Place: Copy + Eq + Hash>(
    moves: &[Move<Place>],
    mut spare: impl FnMut(Place) -> Place,
) -> Vec<Move<Place>> {
    let mut waiting: FxHashMap<Place, Place> = moves.iter().map(|it| (it.to, it.from)).collect();
    waiting.retain(|to, from| to != from);
    let mut readers = FxHashMap::<Place, usize>::default();
    for &source in waiting.values() {
        *readers.entry(source).or_default() += 1;
    }
    // The destinations that no waiting move reads.
    let mut ready: Vec<Place> =
        moves.iter().rev().map(|it| it.to).filter(|to| !readers.contains_key(to)).collect();
    let (mut saved, mut out) = (FxHashMap::default(), Vec::new());
    let mut destinations = moves.iter().map(|it| it.to);
    loop {
        while let Some(to) = ready.pop() {
            let Some(from) = waiting.remove(&to) else { continue };
            out.push(Move { to, from: *saved.get(&from).unwrap_or(&from) });
            let count = readers.entry(from).or_default();
            *count -= 1;
            if *count == 0 {
                ready.push(from);
            }
        }
        // Only cycles are left.
        let Some(first) = destinations.find(|to| waiting.contains_key(to)) else { return out };
        saved.insert(first, spare(first));
        out.push(Move { to: saved[&first], from: first });
        ready.push(first);
    }
}
