//! The salsa queries, which remember each pass's result for each procedure.
//!
//! ```text
//! File ─▶ Procedure ─┬─▶ Unit ─▶ resolve ─▶ typecheck ─▶ … ─┬─▶ Unit ─▶ … ─▶ tac
//!    └──▶ outline ───┘             bodies, effects or numbers ─┘
//! ```
//!
//! A [`Unit`] is a procedure's IR together with the facts that its next passes need. It is interned,
//! and its passes read nothing else. So when an edit leaves a unit equal, salsa knows at once that
//! all its passes are still valid, without visiting each.

pub(crate) mod facts;

use std::sync::{Arc, Mutex};

use plsc_ir::{Ir, Program};

use crate::activity::Activity;
use crate::pass::{Context, Facts, Findings, Need, Remark};
use crate::plan::Plan;

/// What to keep of each pass's work.
#[derive(Clone, Copy, Default)]
pub struct Extras {
    pub remarks: bool,
    pub executions: bool,
    /// Lets each pass take the IR from the query before it, and edit that in place, not a copy.
    /// It suits a command that wants just one stage. An earlier one costs its passes again.
    pub hands_over: bool,
}

/// What is fixed for the life of a database.
pub(crate) struct Setup {
    pub plan: Plan,
    pub rules: plsc_ir::Rules,
    pub extras: Extras,
    pub activity: Activity,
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

/// The program as it was parsed or loaded.
#[salsa::input]
pub(crate) struct File {
    pub program: Arc<Program>,
}

/// One procedure, known by its path from edit to edit.
#[salsa::tracked]
pub(crate) struct Procedure<'db> {
    #[returns(copy)]
    file: File,
    #[returns(copy)]
    path: plsc_ir::Path,
    #[tracked]
    ir: Ir,
}

#[salsa::interned]
struct Unit<'db> {
    /// The pass that takes `input`.
    #[returns(copy)]
    first: usize,
    input: Ir,
    facts: Facts,
}

/// What one pass made of one procedure.
pub(crate) struct Step {
    /// `None` once it has been [handed over](crate::Extras::hands_over) to the next pass.
    ir: Mutex<Option<Ir>>,
    /// From this pass and those before it in the unit.
    pub findings: Option<Arc<Findings>>,
    pub remarks: Box<[Remark]>,
}

#[salsa::tracked]
pub(crate) fn procedures(db: &dyn Db, file: File) -> Vec<Procedure<'_>> {
    let all = file.program(db).procedures.iter();
    all.map(|it| Procedure::new(db, file, it.ir.path(), it.ir.clone())).collect()
}

/// A procedure's IR after a pass.
pub(crate) fn ir_after<'db>(db: &'db dyn Db, procedure: Procedure<'db>, pass: usize) -> Ir {
    if pass <= db.setup().plan.given() {
        return procedure.ir(db).clone();
    }
    let unit = unit_of(db, procedure, pass);
    PASS_QUERIES[pass](db, unit).ir(false).unwrap_or_else(|| redo(db, unit, pass))
}

pub(crate) fn step<'db>(db: &'db dyn Db, procedure: Procedure<'db>, pass: usize) -> &'db Step {
    PASS_QUERIES[pass](db, unit_of(db, procedure, pass))
}

/// A unit starts at a pass that needs facts, or where the compilation does.
fn unit_of<'db>(db: &'db dyn Db, procedure: Procedure<'db>, pass: usize) -> Unit<'db> {
    let plan = &db.setup().plan;
    match (plan.given() + 2..=pass).rfind(|&it| plan.passes[it].needs.is_some()) {
        None => *first_unit(db, procedure),
        Some(first) => *later_unit(db, procedure, first),
    }
}

/// Every keystroke asks for this one, so it has a query of its own, which is quicker to look up.
#[salsa::tracked]
fn first_unit<'db>(db: &'db dyn Db, procedure: Procedure<'db>) -> Unit<'db> {
    unit(db, procedure, db.setup().plan.given() + 1)
}

#[salsa::tracked]
fn later_unit<'db>(db: &'db dyn Db, procedure: Procedure<'db>, first: usize) -> Unit<'db> {
    unit(db, procedure, first)
}

/// Facts come from the IR just before the pass that needs them, so a dump resumes to the same code.
fn unit<'db>(db: &'db dyn Db, procedure: Procedure<'db>, first: usize) -> Unit<'db> {
    let (input, mut facts) = (ir_after(db, procedure, first - 1), Facts::default());
    match db.setup().plan.passes[first].needs {
        Some(Need::Surroundings) => facts.surroundings = facts::surroundings(db, procedure),
        Some(Need::Bodies) => facts.bodies = facts::bodies(db, procedure, first),
        Some(Need::Effects) => facts.effects = facts::effects(db, procedure, first),
        Some(Need::Numbers) => facts.numbers = facts::numbers(db, procedure, &input),
        None => {}
    }
    Unit::new(db, first, input, facts)
}

type PassQuery = for<'db> fn(&'db dyn Db, Unit<'db>) -> &'db Step;

// One query for each place in the plan. A single query with the place as a second argument would
// have salsa intern each pair, and keep it for ever.
seq_macro::seq!(N in 0..48 {
    #(
        // A unit never changes, so there is never an earlier result to compare with.
        #[salsa::tracked(no_eq)]
        fn pass_~N<'db>(db: &'db dyn Db, unit: Unit<'db>) -> Step {
            run(db, unit, N)
        }
    )*
    static PASS_QUERIES: &[PassQuery] = &[#(pass_~N,)*];
});

fn run<'db>(db: &'db dyn Db, unit: Unit<'db>, index: usize) -> Step {
    let before = (index > unit.first(db)).then(|| PASS_QUERIES[index - 1](db, unit));
    let (ir, mut cx) = apply(db, unit, index, before);
    let mut findings = before.and_then(|step| step.findings.clone());
    if cx.findings != Findings::default() {
        let all = Arc::make_mut(findings.get_or_insert_default());
        all.diagnostics.append(&mut cx.findings.diagnostics);
        all.mentions.append(&mut cx.findings.mentions);
    }
    Step { ir: Mutex::new(Some(ir)), findings, remarks: cx.remarks.unwrap_or_default().into() }
}

/// Runs a pass on what the step before it made, or on the unit's input.
fn apply<'db>(
    db: &'db dyn Db,
    unit: Unit<'db>,
    index: usize,
    before: Option<&Step>,
) -> (Ir, Context<'db>) {
    let Setup { plan, rules, extras, activity } = db.setup();
    let input = match before {
        Some(step) => step.ir(extras.hands_over).unwrap_or_else(|| redo(db, unit, index - 1)),
        None => unit.input(db).clone(),
    };
    let mut cx = Context {
        rules: *rules,
        strict: plan.options.strict,
        facts: unit.facts(db),
        findings: Findings::default(),
        remarks: extras.remarks.then(Vec::new),
    };
    let pass = &plan.passes[index];
    (activity.observe(pass.name, Some(input.path()), || pass.apply(input, &mut cx)), cx)
}

/// Makes an IR again, if it is wanted after it was handed over.
fn redo<'db>(db: &'db dyn Db, unit: Unit<'db>, index: usize) -> Ir {
    let before = (index > unit.first(db)).then(|| PASS_QUERIES[index - 1](db, unit));
    apply(db, unit, index, before).0
}

impl Step {
    fn ir(&self, takes: bool) -> Option<Ir> {
        let mut ir = self.ir.lock().expect("cloning does not panic");
        if takes { ir.take() } else { ir.clone() }
    }
}

#[cfg(test)]
mod tests {
    use plsc_ir::dump::Options;
    use plsc_ir::{Language, Source};

    use super::*;
    use crate::{Compiler, Start};

    #[test]
    fn every_pass_has_a_query() {
        assert!(crate::PASSES.len() <= PASS_QUERIES.len());
    }

    #[test]
    fn a_stage_that_was_handed_over_can_still_be_had() {
        let text = "var n; procedure halve; n := n / 2; while n > 1 do begin call halve; ! n end.";
        let plan = Plan::new(Options { optimise: true, ..Options::default() });
        let [keeps, hands_over] = [false, true].map(|hands_over| {
            let source = Source::new("a.pl0", text, Language::Pl0);
            let extras = Extras { hands_over, ..Extras::default() };
            Compiler::new(Start::Text(Arc::new(source)), plan.clone(), extras)
        });
        for pass in (Plan::PARSE..plan.passes.len()).rev() {
            assert_eq!(hands_over.program(pass).procedures, keeps.program(pass).procedures);
        }
    }
}
