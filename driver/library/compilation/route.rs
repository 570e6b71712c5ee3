//! Takes a compilation off the main line and along a branch.

use std::sync::Arc;

use plsc_ir::stored::dump::WriteStyle;
use plsc_ir::{Code, Diagnostic, Language, Source};
use plsc_passes::{BRANCHES, Branch, Compiler, Plan, Start};

use super::Compilation;
use crate::library::error::{Cause, Error};
use crate::library::report::Report;

impl Compilation {
    /// The same program on its way along a branch.
    pub(crate) fn onto(&self, branch: &Branch) -> Result<Self, Error> {
        let (plan, name) = (self.plan(), branch.name);
        let plan = match plan.branch() {
            Some(own) if own.name == name => plan.clone(),
            _ => plan
                .onto(branch)
                .ok_or_else(|| self.too_late_for(&format!("the branch `{name}`")))?,
        };
        let language = self.source().language;
        if let Some(wanted) = branch.language.filter(|&wanted| wanted != language) {
            let message =
                format!("the branch `{name}` is for {wanted}, and this program is in {language}");
            return Err(Cause::Rejected(Report::refusal(
                &self.source().name,
                Code::NotOnMachine,
                message,
            ))
            .into());
        }
        if name == "pcode" && self.plan().branch().is_none() {
            if let Some(machine) = plan.options.machine.filter(|machine| machine.is_pm0()) {
                return Err(Error::usage(format!(
                    "plsc only runs the code of `{}`; it writes that of `wirth` and `tsinghua`",
                    machine.name()
                )));
            }
            if plan.options.write == Some(WriteStyle::Pascal) {
                return Err(Error::usage(
                    "P-code writes each value on a line of its own, so it cannot do `--write=pascal`",
                ));
            }
        }
        Ok(self.with_compiler(self.compiler.with_plan(plan)))
    }

    /// As [`onto`](Self::onto), where the user has asked for the branch, and so for its language.
    pub(crate) fn along(self, branch: &Branch) -> Result<Self, Error> {
        match branch.language {
            Some(language) => self.preferring(language).onto(branch),
            None => self.onto(branch),
        }
    }

    /// This program on each branch that can take it.
    pub(crate) fn on_branches(&self) -> impl Iterator<Item = Self> {
        let others = BRANCHES.iter().filter(|_| self.plan().branch().is_none());
        let routed = others.filter_map(|branch| self.onto(branch).ok());
        routed.filter(|it| !it.report(it.plan().last()).has_errors())
    }

    /// The error for asking a loaded file for something that it is past, or on another way to.
    pub(crate) fn too_late_for(&self, wanted: &str) -> Error {
        let given = &self.plan().passes[*self.plan().available().start()];
        let level = given.levels().1.name();
        Error::usage(format!(
            "this file holds the {level} after `{}`, from where no way leads to {wanted}",
            given.name
        ))
    }

    /// For what only one language has. If the text had to decide, it is in that language, unless
    /// it parses only as another.
    pub(crate) fn preferring(self, language: Language) -> Self {
        let source = self.source();
        if !self.is_guessed || source.language == language {
            return self;
        }
        let parses = |compiler: &Compiler| {
            !compiler.diagnostics(Plan::PARSE).iter().any(Diagnostic::is_error)
        };
        let start = Start::Text(Arc::new(Source::new(&source.name, &source.text, language)));
        let other = Compiler::new(start, self.plan().clone(), self.extras);
        if parses(&self.compiler) && !parses(&other) { self } else { self.with_compiler(other) }
    }

    pub(super) fn with_compiler(&self, compiler: Compiler) -> Self {
        Self {
            compiler,
            options: self.options.clone(),
            machine_file: self.machine_file.clone(),
            ..*self
        }
    }
}
