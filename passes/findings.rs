//! Joins what the passes found in each procedure into the diagnostics of the whole file.

use std::sync::Arc;

use plsc_ir::{Code, Diagnostic, Elsewhere, Program, Rules, Site};
use rustc_hash::FxHashSet;

use crate::analyses::mentions::Mention;

/// What some passes have to say about one procedure.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Findings {
    /// Each with the index of its pass.
    pub diagnostics: Vec<(usize, Diagnostic<Site>)>,
    pub mentions: Vec<Mention>,
}

impl Findings {
    pub fn is_empty(&self) -> bool {
        self.diagnostics.is_empty() && self.mentions.is_empty()
    }

    /// The first pass that found an error.
    pub fn first_error(&self) -> Option<usize> {
        self.diagnostics.iter().find(|(_, it)| it.is_error()).map(|&(pass, _)| pass)
    }
}

/// Takes the diagnostics of the passes up to `last`, drops the conditional warnings that other
/// procedures disprove, and gives the rest positions.
pub(crate) fn settle(
    program: &Program,
    findings: &[Vec<Arc<Findings>>],
    last: usize,
) -> Vec<Diagnostic> {
    let mentions: FxHashSet<&Mention> =
        findings.iter().flatten().flat_map(|it| &it.mentions).collect();
    let mut settled = Vec::new();
    for (index, findings) in findings.iter().enumerate() {
        let path = program.procedures[index].ir.path();
        let is_read = |name| mentions.contains(&Mention::Reads(path.clone(), name));
        let is_assigned = |name| mentions.contains(&Mention::Assigns(path.clone(), name));
        let holds = |condition| match condition {
            Elsewhere::NotMentioned(name) => !is_read(name.clone()) && !is_assigned(name),
            Elsewhere::NotAssigned(name) => !is_assigned(name),
            Elsewhere::ReadButNotAssigned(name) => is_read(name.clone()) && !is_assigned(name),
            Elsewhere::NotCalled => !mentions.contains(&Mention::Calls(path.clone())),
        };
        for (pass, diagnostic) in findings.iter().flat_map(|it| &it.diagnostics) {
            if *pass <= last && diagnostic.only_if.clone().is_none_or(holds) {
                settled.push(diagnostic.clone().located(|site| program.locate(index, site)));
            }
        }
    }
    settled
}

/// Sorts by position, and keeps only the first word about each undeclared name.
pub(crate) fn tidy(mut diagnostics: Vec<Diagnostic>, rules: Rules) -> Vec<Diagnostic> {
    diagnostics.sort_by_key(|diagnostic| diagnostic.at.start);
    let (has_errors, mut reported) =
        (diagnostics.iter().any(Diagnostic::is_error), FxHashSet::default());
    diagnostics.retain(|diagnostic| match diagnostic.code {
        Code::Undeclared if rules.is_case_sensitive => reported.insert(diagnostic.message.clone()),
        Code::Undeclared | Code::ImplicitVariable => {
            reported.insert(diagnostic.message.to_ascii_lowercase())
        }
        // The use may be in the part that is faulty.
        Code::Unused => !has_errors,
        _ => true,
    });
    diagnostics
}
