//! The salsa queries. [`run_pass`] is the query for a pass.
//!
//! ```text
//! File ─procedures→ Version ─run_pass→ Version ─run_pass→ … ─run_pass→ Version
//!   └─outline→ … ─facts──────────┘
//! ```
//!
//! A [`Version`] is a tracked struct, so it keeps its identity from edit to edit, and salsa compares
//! each of its fields with what it was. If a pass runs again and gives an equal `ir`, the next query
//! finds its input unchanged and does not run. That is *early cut-off*.

mod database;
pub(crate) mod facts;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use plsc_ir::code::Spellings;
use plsc_ir::{Ir, Path, Program};

use crate::context::{Context, Facts, Remark};
use crate::findings::Findings;
use crate::pass::Stage;
pub(crate) use database::{Database, Db, Setup};
pub use database::{Extras, Grain};

/// The program as it was parsed or loaded.
#[salsa::input]
pub(crate) struct File {
    pub program: Arc<Program>,
}

/// One procedure after one pass. The first three fields are its identity.
#[salsa::tracked]
pub(crate) struct Version<'db> {
    #[returns(copy)]
    pub file: File,
    pub path: Path,
    #[returns(copy)]
    pub pass: usize,
    #[tracked]
    pub ir: Ir,
    /// These two are from the query that made this version.
    #[tracked]
    pub findings: Arc<Findings>,
    #[tracked]
    pub remarks: Vec<Remark>,
}

/// The first version of each procedure.
#[salsa::tracked]
pub(crate) fn procedures(db: &dyn Db, file: File) -> Vec<Version<'_>> {
    let (given, nothing_found) = (db.setup().plan.given(), Arc::<Findings>::default());
    let first = |ir: &Ir| {
        Version::new(
            db,
            file,
            ir.path().clone(),
            given,
            ir.clone(),
            nothing_found.clone(),
            Vec::new(),
        )
    };
    file.program(db).procedures.iter().map(|procedure| first(&procedure.ir)).collect()
}

/// Every procedure as it is at the start or at a [barrier](Setup::next_barrier).
pub(crate) fn all_after(db: &dyn Db, file: File, pass: usize) -> &[Version<'_>] {
    if pass == db.setup().plan.given() { procedures(db, file) } else { at_barrier(db, file, pass) }
}

/// With this kept, the way to a late pass starts at the last barrier and not at the first version.
#[salsa::tracked]
fn at_barrier(db: &dyn Db, file: File, barrier: usize) -> Vec<Version<'_>> {
    let earlier = all_after(db, file, db.setup().previous_barrier(barrier));
    earlier.iter().map(|&version| version_after(db, version, barrier)).collect()
}

#[salsa::tracked(returns(copy))]
fn run_pass<'db>(db: &'db dyn Db, before: Version<'db>) -> Version<'db> {
    run(db, before, before.pass(db) + 1)
}

#[salsa::tracked(returns(copy))]
fn run_to_checkpoint<'db>(db: &'db dyn Db, before: Version<'db>) -> Version<'db> {
    run(db, before, db.setup().next_checkpoint(before.pass(db)))
}

/// salsa keeps each pair of arguments for ever, so this is only for a program that is not edited.
#[salsa::tracked(returns(copy))]
fn run_once<'db>(db: &'db dyn Db, before: Version<'db>, last: usize) -> Version<'db> {
    run(db, before, last)
}

/// Each stored version of a procedure, from `first` to the one after `last`. No earlier pass may have
/// failed, other than one since the last checkpoint, at which this stops.
pub(crate) fn versions<'db>(
    db: &'db dyn Db,
    first: Version<'db>,
    last: usize,
) -> impl Iterator<Item = Version<'db>> {
    let setup = db.setup();
    std::iter::successors(Some(first), move |&before| {
        let done = before.pass(db);
        if done >= last || is_fatal(setup, done, || before.findings(db)) {
            return None;
        }
        let checkpoint = setup.next_checkpoint(done);
        Some(match setup.extras.grain {
            Grain::OneShot | Grain::Checkpoint if checkpoint <= last => {
                run_to_checkpoint(db, before)
            }
            Grain::OneShot => run_once(db, before, last),
            Grain::Checkpoint | Grain::Pass => run_pass(db, before),
        })
    })
}

pub(crate) fn version_after<'db>(
    db: &'db dyn Db,
    first: Version<'db>,
    pass: usize,
) -> Version<'db> {
    versions(db, first, pass).last().unwrap_or(first)
}

/// Runs the passes that follow `before`, up to `last`.
fn run<'db>(db: &'db dyn Db, before: Version<'db>, last: usize) -> Version<'db> {
    let setup @ Setup { plan, rules, extras, activity } = db.setup();
    let (file, path, mut done) = (before.file(db), before.path(db), before.pass(db));
    let (mut ir, mut findings, mut remarks) =
        (before.ir(db).clone(), Findings::default(), Vec::new());
    let none = Facts::default();
    while done < last && !is_fatal(setup, done, || &findings) {
        let pass = &plan.passes[done + 1];
        let facts = match pass.reads {
            None => &none,
            Some(_) if extras.grain == Grain::OneShot => &facts::gather(db, before, done + 1, &ir),
            Some(_) => facts::for_next_pass(db, before),
        };
        done += 1;
        let mut cx = Context {
            rules: *rules,
            options: &plan.options,
            distrusts_checks: plan
                .resumed_after
                .is_some_and(|pass| pass < *plan.on_branch().start()),
            facts,
            findings: &mut findings,
            pass: done,
            remarks: extras.remarks.then_some(&mut remarks),
            spellings: ir.frame().filter(|_| extras.remarks).map(Spellings::new),
        };
        ir = activity.observe(pass.name, Some(path), || pass.apply(ir, &mut cx));
    }
    Version::new(db, file, path.clone(), done, ir, Arc::new(findings), remarks)
}

/// The analyses go on past an error, so as to find them all. No later pass may.
fn is_fatal<'a>(setup: &Setup, pass: usize, findings: impl FnOnce() -> &'a Findings) -> bool {
    setup.plan.passes[pass].stage > Stage::Analyse && findings().first_error().is_some()
}
