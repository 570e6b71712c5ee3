//! A map for walking down the dominator tree: what a block adds is forgotten on leaving it.

use std::hash::Hash;

use rustc_hash::FxHashMap;

pub struct ScopedMap<K, V> {
    entries: FxHashMap<K, V>,
    /// What each insertion replaced.
    undo: Vec<(K, Option<V>)>,
    marks: Vec<usize>,
}

impl<K: Copy + Eq + Hash, V: Copy> ScopedMap<K, V> {
    pub fn new() -> Self {
        Self { entries: FxHashMap::default(), undo: Vec::new(), marks: Vec::new() }
    }

    pub fn get(&self, key: K) -> Option<V> {
        self.entries.get(&key).copied()
    }

    pub fn insert(&mut self, key: K, value: V) {
        self.undo.push((key, self.entries.insert(key, value)));
    }

    pub fn enter(&mut self) {
        self.marks.push(self.undo.len());
    }

    pub fn leave(&mut self) {
        for (key, old) in self.undo.drain(self.marks.pop().unwrap_or(0)..).rev() {
            match old {
                Some(value) => self.entries.insert(key, value),
                None => self.entries.remove(&key),
            };
        }
    }
}
