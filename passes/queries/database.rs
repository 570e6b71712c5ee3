//! The salsa database, and what is fixed for its life.

use std::sync::Arc;

use plsc_ir::Rules;

use crate::activity::Activity;
use crate::pass::{Pass, ProgramFact, Stage};
use crate::plan::Plan;

/// What to keep of the passes' work.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub remarks: bool,
    pub executions: bool,
    pub grain: Grain,
}

/// How many passes share a query. Within one, each edits the IR in place and only the last is stored.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Grain {
    /// One, so that every result can be shown, and an unchanged one stops an edit.
    #[default]
    Pass,
    /// Those from one [checkpoint](Setup::next_checkpoint) to the next. An editor wants only
    /// diagnostics, and each query is one more to validate at every keystroke.
    Checkpoint,
    /// As many as can, for a command that wants one stage and makes no edits.
    OneShot,
}

pub(crate) struct Setup {
    pub plan: Plan,
    pub rules: Rules,
    pub extras: Extras,
    pub activity: Activity,
}

impl Setup {
    /// The first pass after this one that all procedures finish before any goes on: to see whether
    /// the program has errors, or because the next pass reads facts about them all.
    pub fn next_barrier(&self, after: usize) -> usize {
        self.next_stop(after, |pass, next| {
            let ends_analysis = pass.stage == Stage::Analyse && next.stage > Stage::Analyse;
            ends_analysis || next.reads.is_some_and(ProgramFact::needs_all_procedures)
        })
    }

    /// The last barrier before a pass, or the start if there is none.
    pub fn previous_barrier(&self, pass: usize) -> usize {
        let mut barrier = self.plan.given();
        while self.next_barrier(barrier) < pass {
            barrier = self.next_barrier(barrier);
        }
        barrier
    }

    /// The first pass after this one whose result is always stored.
    pub fn next_checkpoint(&self, after: usize) -> usize {
        let barrier = self.next_barrier(after);
        if self.extras.grain == Grain::OneShot {
            return barrier;
        }
        // A new procedure renumbers the others, which should not rerun all their passes.
        barrier.min(self.next_stop(after, |_, next| next.reads == Some(ProgramFact::Numbers)))
    }

    fn next_stop(&self, after: usize, stops: impl Fn(&Pass, &Pass) -> bool) -> usize {
        let mut pairs = self.plan.passes[after + 1..].windows(2);
        let found = pairs.position(|pair| stops(&pair[0], &pair[1]));
        found.map_or(self.plan.last(), |index| after + 1 + index)
    }
}

#[salsa::db]
pub(crate) trait Db: salsa::Database {
    fn setup(&self) -> &Setup;
}

#[salsa::db]
#[derive(Clone)]
pub(crate) struct Database {
    storage: salsa::Storage<Self>,
    setup: Arc<Setup>,
}

#[salsa::db]
impl salsa::Database for Database {}

#[salsa::db]
impl Db for Database {
    fn setup(&self) -> &Setup {
        &self.setup
    }
}

impl Database {
    pub fn new(setup: Setup) -> Self {
        Self { storage: salsa::Storage::default(), setup: Arc::new(setup) }
    }
}
