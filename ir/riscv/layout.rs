//! The activation record. The stack grows down, from the frame pointer to the stack pointer:
//!
//! ```text
//! fp+0 …   the arguments that came on the stack, in the caller's record
//! fp-8     return address
//! fp-16    dynamic link: the caller's fp
//! fp-24    static link
//! fp-32 …  the variables that inner procedures use, at offsets that `static-links` has fixed
//!          other variables, saved registers and spilled values
//! sp+0 …   the arguments that go on the stack
//! ```

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Riscv;
use crate::common::arena::{Id, IdMap};
use crate::common::name::Name;

pub type SlotId = Id<StackSlot>;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
pub struct StackSlot {
    pub name: Name,
    pub purpose: SlotPurpose,
    pub bytes: u64,
    /// From the frame pointer, once that is settled.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offset: Option<i64>,
}

/// In the order in which the slots lie.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize, JsonSchema)]
pub enum SlotPurpose {
    ReturnAddress,
    DynamicLink,
    StaticLink,
    Variable,
    SavedRegister,
    Spill,
    OutgoingArguments,
}

pub struct ActivationRecord {
    pub offsets: IdMap<StackSlot, i64>,
    pub bytes: u64,
}

impl ActivationRecord {
    pub const RETURN_ADDRESS: i64 = -8;
    pub const DYNAMIC_LINK: i64 = -16;

    /// Places the slots that have no offset yet below those that have.
    pub fn of(riscv: &Riscv) -> Self {
        let slots = &riscv.slots;
        let mut offsets = slots.table_of(|id| slots[id].offset.unwrap_or(0));
        let mut lowest = offsets.iter().copied().fold(Self::DYNAMIC_LINK, i64::min);
        let mut unplaced: Vec<SlotId> =
            slots.ids().filter(|&id| slots[id].offset.is_none()).collect();
        // What is small and often used ends up near the stack pointer, where offsets are short.
        unplaced.sort_by_key(|&id| (slots[id].purpose, std::cmp::Reverse(slots[id].bytes)));
        for id in unplaced {
            lowest -= slots[id].bytes.next_multiple_of(8) as i64;
            if slots[id].purpose == SlotPurpose::OutgoingArguments {
                lowest &= -16;
            }
            offsets[id] = lowest;
        }
        // The convention keeps the stack pointer a multiple of 16.
        Self { offsets, bytes: lowest.unsigned_abs().next_multiple_of(16) }
    }
}

/// How much stack a program gets: room for a million of its largest record, within bounds.
pub fn stack_bytes(records: impl Iterator<Item = u64>) -> u64 {
    records.max().unwrap_or(0).saturating_mul(1 << 20).clamp(256 << 20, 2300 << 20)
}

impl SlotPurpose {
    pub fn description(self) -> &'static str {
        match self {
            Self::ReturnAddress => "return address",
            Self::DynamicLink => "dynamic link",
            Self::StaticLink => "static link",
            Self::Variable => "variable",
            Self::SavedRegister => "saved register",
            Self::Spill => "spilled value",
            Self::OutgoingArguments => "outgoing arguments",
        }
    }
}
