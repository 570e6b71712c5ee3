//! One file on its way through the pipeline.

mod detect;
mod dump;
mod load;
mod machine_file;
#[cfg_attr(target_family = "wasm", path = "without_native.rs")]
mod native;
mod observe;
mod route;
mod run;

use std::ops::Range;
use std::path::Path;

use plsc_ir::{Code, Program, Source, Violation};
use plsc_passes::{Compiler, Extras, Plan, Stage, Start};

pub(crate) use dump::{Selection, listing_text};
pub(crate) use load::{is_source, read_program, read_text};
pub(crate) use machine_file::{MachineFile, looks_like_machine_code};
pub(crate) use observe::Behaviour;
pub(crate) use run::{Alarm, Runner, with_alarm};

use crate::library::error::{Cause, Error};
use crate::library::options::{Options, pass_named};
use crate::library::report::{Diagnostic, Report};

/// One program, with every pass's result kept for as long as edits leave it valid.
///
/// Passes run when their results are first asked for, on all cores.
pub struct Compilation {
    pub(crate) compiler: Compiler,
    options: Options,
    extras: Extras,
    /// Whether the text decided the language, so that an edit may change it.
    is_guessed: bool,
    pub(crate) machine_file: Option<MachineFile>,
}

impl Compilation {
    /// Reads a program in any encoding, a RON or JSON dump, three-address text, or P-code.
    ///
    /// ```
    /// let program = plsc::Compilation::open("examples/primes.pls", &plsc::Options::default())?;
    /// assert!(program.text().starts_with("program primes"));
    /// # Ok::<(), plsc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the file cannot be read, is not text, or is a damaged dump. Mistakes in a program are no
    /// error here: they are its [diagnostics](Self::diagnostics).
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::read(Some(path.as_ref()), options, Extras::default())
    }

    /// As [`open`](Self::open), for a text in memory. `name` stands for the file's in messages, and
    /// its extension chooses the language.
    ///
    /// # Errors
    /// If the text is too large or is a damaged dump, or the options skip a pass that is needed.
    pub fn from_text(name: &str, text: &str, options: &Options) -> Result<Self, Error> {
        Self::new(name, text.into(), options, Extras::default())
    }

    /// The source text.
    pub fn text(&self) -> &str {
        &self.source().text
    }

    /// Replaces a range of bytes of the [text](Self::text).
    ///
    /// ```
    /// let mut program = plsc::Compilation::from_text("a.pl0", "var x; x = 1.", &Default::default())?;
    /// let fix = program.diagnostics().remove(0).fix.unwrap();
    /// program.edit(fix.range, &fix.replacement)?;
    /// assert_eq!(program.text(), "var x; x := 1.");
    /// # Ok::<(), plsc::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the range is not in the text, the text would grow too large, or a dump was opened.
    pub fn edit(&mut self, range: Range<usize>, replacement: &str) -> Result<(), Error> {
        if self.is_loaded() || self.text().get(range.clone()).is_none() {
            let fault = if self.is_loaded() {
                "loaded code has no text to edit"
            } else {
                "it is not in the text"
            };
            return Err(Error::usage(format!("cannot edit the range {range:?}: {fault}")));
        }
        self.replace([&self.text()[..range.start], replacement, &self.text()[range.end..]].concat())
    }

    /// Every error and warning, in source order.
    ///
    /// ```
    /// let program = plsc::Compilation::from_text("a.pl0", "var total;\ntotl := 1.", &Default::default())?;
    /// let error = &program.diagnostics()[0];
    /// assert_eq!((error.code, error.location.line), ("E0301", 2));
    /// assert_eq!(error.help.as_deref(), Some("did you mean `total`?"));
    /// # Ok::<(), plsc::Error>(())
    /// ```
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        let all = self.report(self.plan().last()).diagnostics;
        all.into_iter().map(|it| Diagnostic::new(it, self.source())).collect()
    }

    /// The names of the passes that this compilation can [dump](Self::dump), in order.
    pub fn passes(&self) -> Vec<&'static str> {
        self.plan().passes[self.plan().available()].iter().map(|pass| pass.name).collect()
    }
}

impl Compilation {
    /// Reads a file, or with `None` standard input.
    pub(crate) fn read(
        path: Option<&Path>,
        options: &Options,
        extras: Extras,
    ) -> Result<Self, Error> {
        let (name, text) = read_program(path)?;
        Self::new(&name, text, options, extras)
    }

    pub(crate) fn new(
        name: &str,
        text: String,
        options: &Options,
        extras: Extras,
    ) -> Result<Self, Error> {
        // Loaded code is verified after every pass, so every result is wanted.
        let grain = if is_source(name, &text) { extras.grain } else { plsc_passes::Grain::Pass };
        let load::Opened { compiler, is_guessed, machine_file } =
            load::open(name, text, options, Extras { grain, ..extras })?;
        Ok(Self { compiler, options: options.clone(), extras, is_guessed, machine_file })
    }

    /// Takes a whole new text, and reuses whatever it can.
    pub(crate) fn replace(&mut self, text: String) -> Result<(), Error> {
        let name = self.source().name.clone();
        if self.is_loaded() || !load::is_source(&name, &text) {
            let fresh = Self::new(&name, text, &self.options, self.extras)?;
            *self = match self.plan().branch().filter(|_| self.machine_file.is_none()) {
                Some(branch) => fresh.onto(branch)?,
                None => fresh,
            };
            return Ok(());
        }
        self.compiler.edit(text);
        if self.is_guessed
            && self.plan().branch().is_none()
            && let Some(better) = detect::reconsider(&self.compiler, self.extras)
        {
            self.compiler = better;
        }
        Ok(())
    }

    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    pub(crate) fn plan(&self) -> &Plan {
        self.compiler.plan()
    }

    pub(crate) fn source(&self) -> &Source {
        self.compiler.source()
    }

    /// Whether it began with a dump or three-address text, which may have been edited.
    pub(crate) fn is_loaded(&self) -> bool {
        self.plan().resumed_after.is_some()
    }

    /// Whether the text that it points into is a program, rather than code for some machine.
    pub(crate) fn has_program_text(&self) -> bool {
        self.machine_file.is_none() && is_source(&self.source().name, self.text())
    }

    /// For a dump, the source inside it, to be compiled afresh without optimising.
    pub(crate) fn original(&self) -> Option<Self> {
        let source = self.compiler.source();
        if !self.is_loaded() || !self.has_program_text() {
            return None;
        }
        let mut options = self.plan().options.clone();
        (options.optimise, options.optimise_more) = (false, false);
        (options.strict, options.skip) = (false, Vec::new());
        let (start, extras) = (Start::Text(source.clone()), Extras::default());
        let compiler = Compiler::new(start, Plan::new(options), extras);
        Some(Self {
            compiler,
            options: self.options.clone(),
            extras,
            is_guessed: false,
            machine_file: None,
        })
    }

    /// The index in the plan of a pass whose result can be had.
    pub(crate) fn pass(&self, name: &str) -> Result<usize, Error> {
        let (pass, plan) = (pass_named(name)?, self.plan());
        let resumed = &plan.passes[*plan.available().start()];
        let route = plsc_passes::route_to(plan.passes[plan.last()].name);
        let reason = match plan.position(pass.name) {
            None if !route.iter().any(|it| it.name == pass.name) => {
                format!("is not on the way to `{}`", plan.passes[plan.last()].name)
            }
            _ if pass.precedes(resumed) => {
                format!("comes before `{}`, after which this file was made", resumed.name)
            }
            Some(index) => return Ok(index),
            None if pass.stage == Stage::Optimise && !plan.options.optimise => {
                "runs only when optimising".into()
            }
            None if pass.needs_o2() && !plan.options.optimise_more => "runs only with `-O2`".into(),
            None => "is skipped".into(),
        };
        Err(Error::usage(format!("the pass `{name}` {reason}")))
    }

    /// The diagnostics of the passes up to `last`.
    pub(crate) fn report(&self, last: usize) -> Report {
        let with = |diagnostics| Report {
            source: self.compiler.source().clone(),
            diagnostics,
            is_guessed: self.is_guessed,
        };
        if self.is_loaded() {
            // A pass trusts its input. What came from outside is checked again before each.
            let analysed = self.plan().end_of(Stage::Analyse);
            for pass in (self.plan().available().start() + 1).max(analysed)..=last {
                let report = with(self.compiler.diagnostics(pass));
                if report.has_errors() {
                    return report;
                }
                if let Err(error) = self.verify(pass) {
                    return with(vec![*error]);
                }
            }
        }
        let mut report = with(self.compiler.diagnostics(last));
        // Warnings are for the author of a program. An exercise reads what it never assigns.
        if self.is_loaded() && !self.has_program_text() {
            report.diagnostics.retain(plsc_ir::Diagnostic::is_error);
        }
        report.diagnostics.extend(self.machine_file.as_ref().and_then(|file| file.warning.clone()));
        report
    }

    /// The program after a pass, unless it has errors by then.
    pub(crate) fn program(&self, pass: usize) -> Result<Program, Error> {
        let report = self.report(pass);
        if report.has_errors() {
            Err(Cause::Rejected(report).into())
        } else {
            Ok(self.compiler.program(pass))
        }
    }

    /// The last pass whose result exists, given the errors in a report.
    pub(crate) fn reach(&self, report: &Report) -> usize {
        let plan = self.plan();
        let first = *plan.available().start();
        if !report.has_errors() {
            plan.last()
        } else if report.diagnostics.iter().any(|it| it.code == Code::InvalidIr) {
            plan.end_of(Stage::Analyse).max(first)
        } else {
            self.compiler.reach().max(first)
        }
    }

    /// Runs the verifier on the IR after a pass.
    pub(crate) fn verify(&self, pass: usize) -> Result<(), Box<plsc_ir::Diagnostic>> {
        if pass == Plan::LEX {
            return Ok(());
        }
        verified(&self.compiler.program(pass), self.plan(), pass)
    }
}

fn verified(program: &Program, plan: &Plan, pass: usize) -> Result<(), Box<plsc_ir::Diagnostic>> {
    let Err((index, Violation { message, anchor })) =
        plsc_passes::verify(program, plan.forms_after(pass))
    else {
        return Ok(());
    };
    let (ir, pass) = (&program.procedures[index].ir, &plan.passes[pass]);
    let message = format!("the IR of `{}` after `{}` is invalid: {message}", ir.path(), pass.name);
    // Only a fault in the code has an anchor, so by then the declarations are fit to print.
    let located = anchor.and_then(|anchor| {
        let listing = ir.listing(pass.style);
        let origin = listing.lines.iter().find(|line| line.anchor == Some(anchor))?.origin;
        Some((origin, listing.excerpt(anchor)?))
    });
    let origin = located.as_ref().and_then(|it| it.0).unwrap_or(plsc_ir::Origin::NAME);
    let error = plsc_ir::Diagnostic::new(Code::InvalidIr, program.span(index, origin), message);
    Err(Box::new(match located {
        Some((_, excerpt)) => error.help(format!("in the listing of `{}`:\n{excerpt}", ir.path())),
        None => error,
    }))
}

impl std::fmt::Debug for Compilation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Compilation").field("name", &self.source().name).finish_non_exhaustive()
    }
}
