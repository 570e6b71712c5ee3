//! A set of ids, as a compressed bit set.
//!
//! With a plain bit vector for each block, a huge procedure would take quadratic memory.

use std::marker::PhantomData;

use plsc_ir::Id;
use roaring::RoaringBitmap;

#[derive(Clone, Debug, PartialEq)]
pub struct IdSet<T>(RoaringBitmap, PhantomData<fn(T)>);

impl<T> IdSet<T> {
    pub fn new() -> Self {
        Self(RoaringBitmap::new(), PhantomData)
    }

    pub fn insert(&mut self, id: Id<T>) {
        self.0.insert(id.index() as u32);
    }

    pub fn remove(&mut self, id: Id<T>) {
        self.0.remove(id.index() as u32);
    }

    pub fn len(&self) -> usize {
        self.0.len() as usize
    }

    pub fn contains(&self, id: Id<T>) -> bool {
        self.0.contains(id.index() as u32)
    }

    /// In rising order.
    pub fn iter(&self) -> impl Iterator<Item = Id<T>> {
        self.0.iter().map(|index| Id::new(index as usize))
    }

    pub fn add_all(&mut self, other: &Self) {
        self.0 |= &other.0;
    }

    pub fn difference(&self, other: &Self) -> Self {
        Self(&self.0 - &other.0, PhantomData)
    }

    pub fn intersection(&self, other: &Self) -> Self {
        Self(&self.0 & &other.0, PhantomData)
    }

    pub fn is_disjoint(&self, other: &Self) -> bool {
        self.0.is_disjoint(&other.0)
    }
}

impl<T> Default for IdSet<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> FromIterator<Id<T>> for IdSet<T> {
    fn from_iter<I: IntoIterator<Item = Id<T>>>(ids: I) -> Self {
        Self(ids.into_iter().map(|id| id.index() as u32).collect(), PhantomData)
    }
}
