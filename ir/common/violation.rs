//! What a verifier reports.

use crate::common::listing::Anchor;

/// A broken rule of an IR.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    pub message: String,
    /// The line of the listing that breaks it.
    pub anchor: Option<Anchor>,
}

pub(crate) type Validity<T = ()> = Result<T, Violation>;

impl From<String> for Violation {
    fn from(message: String) -> Self {
        Self { message, anchor: None }
    }
}

impl Violation {
    /// Points at a line, unless a closer one is known already.
    pub(crate) fn at(self, anchor: Anchor) -> Self {
        Self { anchor: self.anchor.or(Some(anchor)), ..self }
    }
}

/// Returns a [`Violation`] with this message unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)+) => {
        if !$condition {
            return Err(format!($($message)+).into());
        }
    };
}
pub(crate) use ensure;

/// Looks up an id that may be out of range.
pub(crate) fn entry<'a, T: Clone + Eq>(
    arena: &'a crate::common::arena::Arena<T>,
    id: crate::common::arena::Id<T>,
    kind: &str,
) -> Validity<&'a T> {
    let out_of_range =
        || format!("there is no {kind} {id:?}: the table has {}", arena.len()).into();
    arena.get(id).ok_or_else(out_of_range)
}
