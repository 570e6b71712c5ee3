//! Flat storage for nodes, which refer to each other by number.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{Index, IndexMut};
use std::sync::Arc;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use typed_index_collections::TiVec;

/// The number of a node in an [`Arena`].
#[derive(JsonSchema)]
#[schemars(with = "u32", rename = "{T}Id", description = "The key of an entry in its table.")]
pub struct Id<T>(la_arena::Idx<T>);

impl<T> Id<T> {
    pub const fn new(index: usize) -> Self {
        Self(la_arena::Idx::from_raw(la_arena::RawIdx::from_u32(index as u32)))
    }

    pub const fn index(self) -> usize {
        self.0.into_raw().into_u32() as usize
    }
}

/// A copy-on-write arena: clones share their nodes until one of them is changed.
///
/// So a pass edits its input in place, and still pays only for the arenas that it touches.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Arena<T: Eq>(Arc<la_arena::Arena<T>>);

impl<T: Clone + Eq> Arena<T> {
    pub fn alloc(&mut self, node: T) -> Id<T> {
        Id(Arc::make_mut(&mut self.0).alloc(node))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The node, unless the id is out of range, as it may be in an edited dump.
    pub fn get(&self, id: Id<T>) -> Option<&T> {
        (id.index() < self.len()).then(|| &self[id])
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = Id<T>> + use<T> {
        (0..self.len()).map(Id::new)
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (Id<T>, &T)> {
        self.0.iter().map(|(id, node)| (Id(id), node))
    }

    pub fn values(&self) -> impl DoubleEndedIterator<Item = &T> {
        self.0.values()
    }

    /// A side table with the same value for every node.
    pub fn table<V: Clone>(&self, value: V) -> IdMap<T, V> {
        vec![value; self.len()].into()
    }

    pub fn table_of<V>(&self, value: impl FnMut(Id<T>) -> V) -> IdMap<T, V> {
        self.ids().map(value).collect()
    }

    /// Gives back the spare room of an arena that is not shared yet. It copies the nodes, since the
    /// allocator would keep a block that is half full.
    pub fn shrink_to_fit(&mut self) {
        if let Some(nodes) = Arc::get_mut(&mut self.0) {
            *nodes = nodes.clone();
        }
    }
}

impl<T: Eq> Default for Arena<T> {
    fn default() -> Self {
        Self(Arc::default())
    }
}

impl<T: Eq> FromIterator<T> for Arena<T> {
    fn from_iter<I: IntoIterator<Item = T>>(nodes: I) -> Self {
        Self(Arc::new(nodes.into_iter().collect()))
    }
}

impl<T: Eq> Index<Id<T>> for Arena<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.0]
    }
}

impl<T: Clone + Eq> IndexMut<Id<T>> for Arena<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut Arc::make_mut(&mut self.0)[id.0]
    }
}

/// A side table with one value for every node of an arena.
pub type IdMap<T, V> = TiVec<Id<T>, V>;

impl<T> From<usize> for Id<T> {
    fn from(index: usize) -> Self {
        Self::new(index)
    }
}

impl<T> From<Id<T>> for usize {
    fn from(id: Id<T>) -> Self {
        id.index()
    }
}

// Written as a map, an arena shows each node beside the number that others know it by.
impl<T: Clone + Eq + Serialize> Serialize for Arena<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.iter())
    }
}

impl<'de, T: Eq + Deserialize<'de>> Deserialize<'de> for Arena<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let nodes = BTreeMap::<u32, T>::deserialize(deserializer)?;
        match (0..).zip(nodes.keys()).find(|&(expected, &found)| expected != found) {
            Some((gap, _)) => {
                Err(de::Error::custom(format!("entry {gap} is missing from a table")))
            }
            None => Ok(nodes.into_values().collect()),
        }
    }
}

impl<T: Eq + JsonSchema> JsonSchema for Arena<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("{}Table", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({
            "description": "A table, whose keys run from 0 with no gaps.",
            "type": "object",
            "propertyNames": { "pattern": "^[0-9]+$" },
            "additionalProperties": generator.subschema_for::<T>(),
        })
    }
}

impl<T> Serialize for Id<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(self.index() as u32)
    }
}

impl<'de, T> Deserialize<'de> for Id<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        u32::deserialize(deserializer).map(|index| Self::new(index as usize))
    }
}

// Deriving these would ask the same of `T`.
impl<T> Copy for Id<T> {}
impl<T> Eq for Id<T> {}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Ord for Id<T> {
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.cmp(&other.0)
    }
}

impl<T> PartialOrd for Id<T> {
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

impl<T> fmt::Debug for Id<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.index().fmt(f)
    }
}
