//! Runs a plan on one file, in parallel, and keeps the results for the next edit.

use std::sync::Arc;

use plsc_ir::tokens::Tokens;
use plsc_ir::{Diagnostic, Language, PARALLEL_BATCH, PARALLEL_FROM, Procedure, Program, Source};
use rayon::prelude::*;
use salsa::Setter;

use crate::activity::{Activity, Execution};
use crate::analyses::outline::Outline;
use crate::context::Remark;
use crate::findings::{self, Findings};
use crate::pass::Stage;
use crate::plan::Plan;
use crate::queries::{self, Database, Db, Extras, File, Setup, Version};
use crate::syntax::parse::Parsed;
use crate::syntax::{lex, parse};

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
        let activity = Activity::new(extras.executions);
        let from_tokens = |tokens: Tokens| {
            let parsed =
                activity.observe("parse", None, || parse::run_in_parallel(&tokens, &plan.options));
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

    /// A compiler of the same program, by another plan that starts alike.
    pub fn with_plan(&self, plan: Plan) -> Self {
        let Setup { rules, extras, .. } = *self.db.setup();
        let db = Database::new(Setup {
            plan,
            rules,
            extras,
            activity: Activity::new(extras.executions),
        });
        Self {
            file: File::new(&db, self.file.program(&self.db).clone()),
            db,
            syntax: self.syntax.clone(),
        }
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
                parse::run(tokens, &plan.options, Some((parsed, damage)))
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
        let mut all = self.syntax_diagnostics(last);
        let (findings, reached) = self.run_until_error(last, all.iter().any(Diagnostic::is_error));
        all.extend(findings::settle(self.given(), &findings, reached));
        findings::tidy(all, self.db.setup().rules)
    }

    /// The last pass that the program's errors let run.
    pub fn reach(&self) -> usize {
        let last = self.plan().last();
        self.run_until_error(last, self.syntax_diagnostics(last).iter().any(Diagnostic::is_error)).1
    }

    /// Takes all procedures from barrier to barrier. Gives what was found in each, and the
    /// pass at which that ended.
    fn run_until_error(
        &self,
        last: usize,
        has_syntax_errors: bool,
    ) -> (Vec<Vec<Arc<Findings>>>, usize) {
        let (setup, analysed) = (self.db.setup(), self.plan().end_of(Stage::Analyse));
        let last = if has_syntax_errors { last.min(analysed) } else { last };
        let mut done = self.plan().given();
        let mut findings = vec![Vec::new(); self.given().procedures.len()];
        while done < last {
            let next = setup.next_barrier(done).min(last);
            let found = self.each_after(done, |db, before| {
                let (mut latest, mut found) = (before, Vec::new());
                for version in queries::versions(db, before, next).skip(1) {
                    let findings = version.findings(db);
                    if !findings.is_empty() {
                        found.push(findings.clone());
                    }
                    latest = version;
                }
                if next < last {
                    queries::facts::prepare(db, latest);
                }
                found
            });
            for (so_far, new) in findings.iter_mut().zip(found) {
                so_far.extend(new);
            }
            done = next;
            if let Some(failed) = findings.iter().flatten().filter_map(|it| it.first_error()).min()
            {
                return (findings, failed.max(analysed));
            }
        }
        (findings, last)
    }

    /// The program after a pass that is within [reach](Self::reach).
    pub fn program(&self, pass: usize) -> Program {
        let (mut done, mut irs) = (self.plan().given(), None);
        // Facts about the whole program need every procedure, so get those ready in parallel.
        while done < pass {
            let next = self.db.setup().next_barrier(done).min(pass);
            irs = Some(self.each_after(done, |db, before| {
                queries::version_after(db, before, next).ir(db).clone()
            }));
            done = next;
        }
        let Some(irs) = irs else { return self.given().clone() };
        let given = self.given().procedures.iter().zip(irs);
        Program::new(
            self.source().clone(),
            given.map(|(it, ir)| Procedure { ir, ..it.clone() }).collect(),
        )
    }

    /// What a pass said about one procedure, if [`Extras`] asked for that.
    pub fn remarks(&self, pass: usize, procedure: usize) -> &[Remark] {
        let first = queries::procedures(&self.db, self.file)[procedure];
        queries::version_after(&self.db, first, pass).remarks(&self.db)
    }

    /// Asks about every procedure, as it is at the start or at a barrier.
    fn each_after<T: Send>(
        &self,
        pass: usize,
        query: impl for<'db> Fn(&'db dyn Db, Version<'db>) -> T + Sync,
    ) -> Vec<T> {
        let file = self.file;
        let ask =
            |db: &Database, index: usize| query(db, queries::all_after(db, file, pass)[index]);
        match queries::all_after(&self.db, file, pass).len() {
            count @ ..PARALLEL_FROM => (0..count).map(|index| ask(&self.db, index)).collect(),
            count => (0..count)
                .into_par_iter()
                .with_max_len(PARALLEL_BATCH)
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
