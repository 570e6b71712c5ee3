//! Names, and the paths that identify procedures.

use std::borrow::Borrow;
use std::fmt;
use std::ops::Deref;

use arcstr::ArcStr;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A string that its clones share. The last one frees it, so the names of past edits do not pile up.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
#[schemars(description = "A name. Those that a pass has made up start with `$`.")]
pub struct Name(#[schemars(with = "String")] ArcStr);

impl Name {
    pub fn new(text: &str) -> Self {
        Self(text.into())
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether a pass made this name up. Such names start with `$`, which no program can write.
    pub fn is_hidden(&self) -> bool {
        self.starts_with('$')
    }

    /// Whether this can stand as a name in a listing.
    pub(crate) fn is_well_formed(&self) -> bool {
        self.starts_with(|c: char| c.is_ascii_alphabetic() || "_$".contains(c))
            && self.bytes().all(Self::may_hold)
    }

    pub(crate) fn may_hold(byte: u8) -> bool {
        byte.is_ascii_alphanumeric() || b"_|$.".contains(&byte)
    }
}

impl Borrow<str> for Name {
    fn borrow(&self) -> &str {
        self
    }
}

impl Deref for Name {
    type Target = str;

    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self)
    }
}

/// Names a procedure by the ones around it: `main.outer.inner`.
///
/// Unlike a number, a path stays the same when another procedure is added.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(transparent)]
pub struct Path(Name);

impl Path {
    /// How deep procedures may nest.
    pub const MAX_DEPTH: usize = 255;

    pub fn main() -> Self {
        Self(Name(arcstr::literal!("main")))
    }

    /// The path of a procedure declared in this one. `repeats` counts the earlier ones of that
    /// name, which only a faulty program has.
    pub fn child(&self, name: &str, repeats: usize) -> Self {
        Self(Name::new(&match repeats {
            0 => format!("{self}.{name}"),
            _ => format!("{self}.{name}#{}", repeats + 1),
        }))
    }

    pub fn parent(&self) -> Option<Self> {
        let (parent, _) = self.as_str().rsplit_once('.')?;
        Some(if parent == "main" { Self::main() } else { Self(Name::new(parent)) })
    }

    /// The procedure's own name.
    pub fn name(&self) -> &str {
        let last = self.as_str().rsplit('.').next().unwrap_or_default();
        last.split('#').next().unwrap_or_default()
    }

    pub fn is_main(&self) -> bool {
        self.as_str() == "main"
    }

    /// Whether `inner` is declared in this procedure, at any depth.
    pub fn encloses(&self, inner: &Self) -> bool {
        inner.as_str().strip_prefix(self.as_str()).is_some_and(|rest| rest.starts_with('.'))
    }

    pub fn depth(&self) -> usize {
        self.as_str().matches('.').count()
    }

    pub fn as_str(&self) -> &str {
        self.0.as_str()
    }
}

impl fmt::Display for Path {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
