//! String constants. Each is only a number, so that operands can be copied, and its text lies in a pool.

use std::collections::HashMap;
use std::fmt;
use std::sync::{Arc, LazyLock, PoisonError, RwLock};

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// Equal texts have equal ids. No id is used twice, so a stale one never passes for another text.
#[derive(Clone, Copy, PartialEq, Eq, Hash, JsonSchema)]
#[schemars(with = "String", inline, description = "")]
pub struct StringId(u64);

/// Keeps a text in the pool. A procedure holds one for each of its strings, so that the strings of
/// past edits do not pile up.
#[derive(Debug, PartialEq, Eq)]
pub struct Lease(StringId);

#[derive(Default)]
struct Pool {
    ids: HashMap<Arc<str>, StringId>,
    entries: HashMap<StringId, Leased>,
    last_id: u64,
}

struct Leased {
    text: Arc<str>,
    leases: usize,
}

static POOL: LazyLock<RwLock<Pool>> = LazyLock::new(RwLock::default);

impl StringId {
    pub const EMPTY: Self = Self(0);

    /// For a text that is to stay until the process ends, as those of a loaded dump do.
    pub fn permanent(text: &str) -> Self {
        std::mem::ManuallyDrop::new(Lease::new(text)).id()
    }

    pub fn text(self) -> Arc<str> {
        if self == Self::EMPTY {
            return Arc::default();
        }
        let pool = POOL.read().unwrap_or_else(PoisonError::into_inner);
        pool.entries.get(&self).expect("its procedure holds a lease").text.clone()
    }
}

impl Lease {
    pub fn new(text: &str) -> Self {
        if text.is_empty() {
            return Self(StringId::EMPTY);
        }
        let Pool { ids, entries, last_id } =
            &mut *POOL.write().unwrap_or_else(PoisonError::into_inner);
        let text = Arc::<str>::from(text);
        let id = *ids.entry(text.clone()).or_insert_with(|| {
            *last_id += 1;
            StringId(*last_id)
        });
        entries.entry(id).or_insert(Leased { text, leases: 0 }).leases += 1;
        Self(id)
    }

    pub fn id(&self) -> StringId {
        self.0
    }
}

impl Drop for Lease {
    fn drop(&mut self) {
        let Pool { ids, entries, .. } = &mut *POOL.write().unwrap_or_else(PoisonError::into_inner);
        let Some(entry) = entries.get_mut(&self.0) else { return };
        entry.leases -= 1;
        if entry.leases == 0 {
            ids.remove(&entry.text);
            entries.remove(&self.0);
        }
    }
}

impl fmt::Debug for StringId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "string {}", self.0)
    }
}

impl Serialize for StringId {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text())
    }
}

impl<'de> Deserialize<'de> for StringId {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self::permanent(&text))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_text_stays_as_long_as_its_last_lease() {
        let (first, second) = (Lease::new("leased"), Lease::new("leased"));
        let id = first.id();
        drop(first);
        assert_eq!((second.id(), &*id.text()), (id, "leased"));
        drop(second);
        assert!(!POOL.read().unwrap().entries.contains_key(&id));
        assert_ne!(Lease::new("leased").id(), id);
    }
}
