//! Runs a plan on one file, in parallel, and keeps the results for the next edit.

use std::sync::Arc;

use plsc_ir::tokens::Tokens;
use plsc_ir::{Diagnostic, Language, PARALLEL_FROM, Procedure, Program, Source};
use rayon::prelude::*;
use salsa::Setter;

use crate::activity::{Activity, Execution};
use crate::analyse::outline::Outline;
use crate::pass::{Remark, Stage};
use crate::plan::Plan;
use crate::queries::{self, Database, Db, Extras, File, Setup};
use crate::syntax::parse::Parsed;
use crate::syntax::{lex, parse};
use crate::verdict;

/// What a compilation starts from.
pub enum Start {
    Text(Arc<Source>),
    Tokens(Tokens),
    /// Verified IR, as it is after the pass that the plan resumes from.
    Program(Program),
}

pub struct Compiler {
    db: Database,
    file: File,
    /// `lex` and `parse` see the whole file, so a query could only rerun them whole. They keep
    /// their last results here instead, and redo just what an edit touches.
    syntax: Option<(Tokens, Parsed)>,
}

impl Compiler {
    pub fn new(start: Start, plan: Plan, extras: Extras) -> Self {
        let (activity, strict) = (Activity::new(extras.executions), plan.options.strict);
        let from_tokens = |tokens: Tokens| {
            let parsed = activity.observe("parse", None, || parse::run(&tokens, strict, None));
            (Program::new(tokens.source.clone(), parsed.procedures.clone()), Some((tokens, parsed)))
        };
        let (program, syntax) = match start {
            Start::Text(source) => from_tokens(activity.observe("lex", None, || lex::run(source))),
            Start::Tokens(tokens) => from_tokens(tokens),
            Start::Program(program) => (program, None),
        };
        let rules = program.source.language.rules();
        let db = Database::new(Setup { plan, rules, extras, activity });
        Self { file: File::new(&db, Arc::new(program)), db, syntax }
    }

    /// Replaces the text. Gives false, and does nothing, unless this compilation began with text.
    pub fn edit(&mut self, text: String) -> bool {
        let Setup { plan, activity, .. } = self.db.setup();
        let Some((tokens, parsed)) = self.syntax.as_mut().filter(|_| plan.resumed_after.is_none())
        else {
            return false;
        };
        if text != tokens.source.text {
            let source =
                Arc::new(Source::new(tokens.source.name.clone(), text, tokens.source.language));
            let damage = activity.observe("lex", None, || lex::relex(tokens, source.clone()));
            *parsed = activity.observe("parse", None, || {
                parse::run(tokens, plan.options.strict, Some((parsed, damage)))
            });
            let program = Arc::new(Program::new(source, parsed.procedures.clone()));
            self.file.set_program(&mut self.db).to(program);
        }
        true
    }

    pub fn plan(&self) -> &Plan {
        &self.db.setup().plan
    }

    /// The program as it was parsed or loaded.
    pub fn given(&self) -> &Program {
        self.file.program(&self.db)
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.given().source
    }

    pub fn tokens(&self) -> Option<&Tokens> {
        self.syntax.as_ref().map(|(tokens, _)| tokens)
    }

    /// The declarations of a program that was parsed.
    pub fn outline(&self) -> &Outline {
        queries::facts::outline(&self.db, self.file)
    }

    /// The passes that have run since this was last asked, if [`Extras`] asked for them.
    pub fn take_executions(&self) -> Vec<Execution> {
        self.db.setup().activity.take()
    }

    /// What the passes up to `last` have to report, in source order.
    pub fn diagnostics(&self, last: usize) -> Vec<Diagnostic> {
        let (plan, of_syntax) = (self.plan(), self.syntax_diagnostics(last));
        let with_findings = |stage| {
            let (pass, mut all) = (last.min(plan.end_of(stage)), of_syntax.clone());
            if pass > plan.given() {
                let findings =
                    self.each(|db, procedure| queries::step(db, procedure, pass).findings.clone());
                all.extend(verdict::settle(self.given(), &findings));
            }
            all
        };
        let mut all = with_findings(Stage::Analyse);
        if last > plan.end_of(Stage::Analyse) && !all.iter().any(Diagnostic::is_error) {
            all = with_findings(Stage::Flow);
        }
        verdict::tidy(all)
    }

    /// The program after a pass. Past the analyses, it must have no errors.
    pub fn program(&self, pass: usize) -> Program {
        // Facts about the whole program need every procedure, so get those ready in parallel.
        let plan = self.plan();
        for needy in (plan.given() + 2..=pass).filter(|&it| plan.passes[it].needs.is_some()) {
            self.each(|db, procedure| _ = queries::ir_after(db, procedure, needy - 1));
        }
        let irs = self.each(|db, procedure| queries::ir_after(db, procedure, pass));
        let given = self.given().procedures.iter().zip(irs);
        Program::new(
            self.source().clone(),
            given.map(|(it, ir)| Procedure { ir, positions: it.positions.clone() }).collect(),
        )
    }

    /// What a pass said about one procedure, if [`Extras`] asked for that.
    pub fn remarks(&self, pass: usize, procedure: usize) -> &[Remark] {
        if pass <= self.plan().given() {
            return &[];
        }
        &queries::step(&self.db, queries::procedures(&self.db, self.file)[procedure], pass).remarks
    }

    fn each<T: Send>(
        &self,
        query: impl for<'db> Fn(&'db dyn Db, queries::Procedure<'db>) -> T + Sync,
    ) -> Vec<T> {
        let file = self.file;
        let ask = |db: &Database, index: usize| query(db, queries::procedures(db, file)[index]);
        match queries::procedures(&self.db, file).len() {
            count @ ..PARALLEL_FROM => (0..count).map(|index| ask(&self.db, index)).collect(),
            count => (0..count)
                .into_par_iter()
                .map_with(self.db.clone(), |db, index| ask(db, index))
                .collect(),
        }
    }

    fn syntax_diagnostics(&self, last: usize) -> Vec<Diagnostic> {
        let Some((tokens, parsed)) = &self.syntax else { return Vec::new() };
        let mut all = lex::diagnostics(tokens, parsed.end);
        if last >= Plan::PARSE {
            all.extend_from_slice(&parsed.diagnostics);
        } else if tokens.source.language == Language::Pl22 {
            // To PL22's lexer any text is tokens, some with code 99. Only the parser minds those.
            all.retain(|diagnostic| !diagnostic.is_error());
        }
        all
    }
}
