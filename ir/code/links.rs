//! How the variables that procedures share are reached, once `static-links` has said so.
//!
//! A procedure's *static link* points at the activation record of the procedure around it.

use std::collections::BTreeMap;
use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::common::name::Path;
use crate::common::scope::{Variable, VariableId};

/// Of the outer variables, and of the procedure's own that inner procedures use.
pub type Links = BTreeMap<VariableId, AccessPath>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub enum AccessPath {
    /// A variable of the main program, which has a fixed address.
    Global,
    /// Follow this many static links, and add the offset to that frame pointer.
    InFrame { hops: u32, offset: i64 },
}

/// Where the static link lies in a record. The shared variables follow it.
pub const STATIC_LINK: i64 = -24;

/// The main program's variables are global, so the procedures that it declares need no link.
pub fn takes_static_link(procedure: &Path) -> bool {
    procedure.depth() > 1
}

/// How many links lead from a caller's record to the one that it passes as the callee's link.
pub fn hops_to_link(caller: &Path, callee: &Path) -> Option<u32> {
    takes_static_link(callee).then(|| (caller.depth() + 1).saturating_sub(callee.depth()) as u32)
}

/// The record that is this many links away: `fp`, `link`, `link->link`, and then `link^3`.
pub fn link_chain(hops: u32) -> impl fmt::Display {
    fmt::from_fn(move |f| match hops {
        0 => f.write_str("fp"),
        1 => f.write_str("link"),
        2 => f.write_str("link->link"),
        _ => write!(f, "link^{hops}"),
    })
}

impl Variable {
    /// The room that it takes in a record. A `var` parameter holds an address.
    pub fn slot_bytes(&self) -> u64 {
        if self.by_reference { 8 } else { self.shape.bytes().next_multiple_of(8) }
    }
}
