//! What a pass is given besides its procedure, and where it leaves what it has to say.

use std::fmt::Display;
use std::sync::Arc;

use plsc_ir::code::{Instruction, Spellings};
use plsc_ir::quads::TableEntry;
use plsc_ir::stored::dump::DumpOptions;
use plsc_ir::{Diagnostic, IdMap, Origin, Path, Rules, Site, VariableId};
use rustc_hash::FxHashMap;

use crate::analyses::block_addresses::BlockAddresses;
use crate::analyses::effects::Effects;
use crate::analyses::inlining::Bodies;
use crate::analyses::mentions::Mention;
use crate::analyses::outline::Surroundings;
use crate::analyses::scanning::Sighting;
use crate::findings::Findings;

pub struct Context<'a> {
    pub(crate) rules: Rules,
    pub(crate) options: &'a DumpOptions,
    /// Whether the program was loaded with its bounds checks still in it, which an edit may have removed.
    pub(crate) distrusts_checks: bool,
    pub(crate) facts: &'a Facts,
    pub(crate) findings: &'a mut Findings,
    /// The index of the pass in its plan.
    pub(crate) pass: usize,
    /// `None` if nobody will read them.
    pub(crate) remarks: Option<&'a mut Vec<Remark>>,
    /// For remarks: the names as they were before the pass.
    pub(crate) spellings: Option<Spellings>,
}

/// The little that a pass knows about the rest of the program. Its row says which part it reads,
/// and the others are empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Facts {
    pub surroundings: Surroundings,
    /// Of the procedures that may be inlined into this one.
    pub bodies: Bodies,
    pub effects: Effects,
    /// The designator of each procedure whose names this one uses.
    pub numbers: Arc<[(Path, u32)]>,
    /// Where each outer variable lies in the P-code frame of its own procedure.
    pub outer_offsets: FxHashMap<VariableId, i64>,
    /// Of this procedure, and of those that it calls.
    pub block_addresses: FxHashMap<Path, BlockAddresses>,
    /// For this procedure and those that it calls, the parameter to pass by value and result.
    pub value_results: FxHashMap<Path, usize>,
    pub sightings: IdMap<TableEntry, Sighting>,
    /// Where each variable that procedures share lies in its activation record.
    pub shared_offsets: FxHashMap<VariableId, i64>,
}

/// A pass's word on what it did, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub origin: Origin,
    pub text: String,
}

impl Context<'_> {
    /// Gives an error or a warning. After the analysis stage, an error stops the pipeline here.
    pub fn report(&mut self, diagnostic: Diagnostic<Site>) {
        self.findings.diagnostics.push((self.pass, diagnostic));
    }

    pub(crate) fn mention(&mut self, mentions: Vec<Mention>) {
        // Each pass finds the same ones, and passes that share a query share their findings.
        if self.findings.mentions != mentions {
            self.findings.mentions.extend(mentions);
        }
    }

    pub(crate) fn remark(&mut self, origin: Origin, text: impl FnOnce() -> String) {
        if let Some(remarks) = &mut self.remarks {
            remarks.push(Remark { origin, text: text() });
        }
    }

    /// A remark that starts by quoting an instruction.
    pub(crate) fn remark_on(&mut self, instruction: &Instruction, predicate: impl Display) {
        if let (Some(remarks), Some(spellings)) = (&mut self.remarks, &self.spellings) {
            let text = format!("`{}` {predicate}", spellings.operation(&instruction.operation));
            remarks.push(Remark { origin: instruction.origin, text });
        }
    }
}
