//! What the commands share: their options, their two streams, and how they open a file.

use std::io::{self, Write};
use std::path::Path;
use std::sync::OnceLock;

use anstream::AutoStream;
use clap::ColorChoice;
use indicatif::{ProgressBar, ProgressStyle};
use plsc_ir::stored::pcode::PcodeDialect;
use plsc_ir::{Position, Severity};
use plsc_passes::{Branch, Extras, Grain, Pass, Stage};

use super::common::{Common, FileKind, MessageFormat};
use super::timings;
use crate::library::compilation::Compilation;
use crate::library::diff::RED;
use crate::library::emit::Emit;
use crate::library::error::{Cause, Error};
use crate::library::options::{OptimisationLevel, Options, pass_named};
use crate::library::report::{Report, json_line};
use crate::library::text::printable;

pub(super) struct Shell {
    pub common: Common,
    last_words: OnceLock<String>,
}

/// What a command needs of a compilation.
#[derive(Default)]
pub(super) struct Needs<'a> {
    /// How much to optimise if no `-O` option is given.
    pub level: OptimisationLevel,
    /// The passes that the command line names. An optimising one turns `-O` on.
    pub passes: &'a [String],
    /// The listing whose route to take.
    pub emit: Option<Emit>,
    /// Whether the command goes along every branch by itself.
    pub takes_branches: bool,
    pub extras: Extras,
}

impl Needs<'_> {
    /// For a command that looks at one stage at most.
    pub fn one_stage() -> Self {
        Self { extras: Extras { grain: Grain::OneShot, ..Extras::default() }, ..Self::default() }
    }

    fn named(&self) -> Result<Vec<&'static Pass>, Error> {
        self.passes.iter().filter(|name| *name != "all").map(|name| pass_named(name)).collect()
    }

    /// Naming a pass of a branch, or its listing, takes that branch.
    fn route(&self, compilation: Compilation) -> Result<Compilation, Error> {
        match (self.emit, self.named()?.iter().find_map(|pass| Branch::of(pass.name))) {
            (Some(emit), _) => compilation.bound_for(emit),
            (None, Some(branch)) => compilation.along(branch),
            (None, None) => Ok(compilation),
        }
    }
}

impl Shell {
    pub fn new(common: Common) -> Self {
        match common.color {
            ColorChoice::Auto => {}
            ColorChoice::Always => anstream::ColorChoice::Always.write_global(),
            ColorChoice::Never => anstream::ColorChoice::Never.write_global(),
        }
        Self { common, last_words: OnceLock::new() }
    }

    /// The level that the command line asks for, if any.
    pub fn level(&self) -> Option<OptimisationLevel> {
        if self.common.optimise_more {
            Some(OptimisationLevel::O2)
        } else if self.common.optimise || !self.common.only.is_empty() {
            Some(OptimisationLevel::O1)
        } else {
            self.common.no_optimise.then_some(OptimisationLevel::O0)
        }
    }

    pub fn options(&self, needs: &Needs<'_>) -> Result<Options, Error> {
        let mut named = needs.named()?;
        for name in &self.common.only {
            named.push(pass_named(name)?);
        }
        let Common { lang, strict, trace_stores, write, machine, .. } = self.common;
        let options = Options {
            language: self.common.language(),
            is_pcode: lang == Some(FileKind::Pcode),
            dialect: PcodeDialect {
                machine,
                renumbered: self.common.opr.clone().unwrap_or_default(),
            },
            symbols: self.common.symbols.clone(),
            registers: self.common.registers,
            takes_tac_back: self.level() >= Some(OptimisationLevel::O1)
                || self.named(needs)?.iter().any(|pass| pass.is_on_flow_graphs()),
            strict,
            trace_stores,
            write,
            skip: self.skipped()?,
            ..Options::default()
        };
        let options = options.at(self.level().unwrap_or(needs.level).raised_for(named));
        options.for_pipeline().map(|_| options)
    }

    /// Every pass that the command line names.
    fn named(&self, needs: &Needs<'_>) -> Result<Vec<&'static Pass>, Error> {
        let mut named = needs.named()?;
        for name in &self.common.skip {
            named.push(pass_named(name)?);
        }
        Ok(named)
    }

    /// The passes that `--skip` names, and the optimisers that `--only` does not.
    fn skipped(&self) -> Result<Vec<String>, Error> {
        let (mut skipped, mut only) = (Vec::new(), Vec::new());
        for name in &self.common.skip {
            skipped.push(pass_named(name)?.name.to_owned());
        }
        for name in &self.common.only {
            let pass = pass_named(name)?;
            if pass.stage != Stage::Optimise {
                return Err(Error::usage(format!(
                    "`--only` chooses among the optimisers, and `{name}` is not one"
                )));
            }
            only.push(pass);
        }
        if !only.is_empty() {
            skipped.extend(plsc_passes::optimisers_other_than(&only).into_iter().map(String::from));
        }
        Ok(skipped)
    }

    /// Opens a file, or with `None` standard input, for the length of `work`.
    pub fn with<T>(
        &self,
        path: Option<&Path>,
        needs: &Needs<'_>,
        work: impl FnOnce(&Compilation) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let compilation = self.open(path, needs)?;
        let result = work(&compilation);
        self.close(compilation);
        result
    }

    pub fn open(&self, path: Option<&Path>, needs: &Needs<'_>) -> Result<Compilation, Error> {
        self.open_then(path, needs, Ok)
    }

    /// As [`open`](Self::open), where the route depends on what the file turns out to be.
    pub fn open_then(
        &self,
        path: Option<&Path>,
        needs: &Needs<'_>,
        reroute: impl FnOnce(Compilation) -> Result<Compilation, Error>,
    ) -> Result<Compilation, Error> {
        let extras =
            Extras { executions: needs.extras.executions || self.common.timings, ..needs.extras };
        let compilation =
            reroute(needs.route(Compilation::read(path, &self.options(needs)?, extras)?)?)?;
        self.advise(super::idle_options::of_file(&compilation, &self.common, needs.takes_branches));
        if let Some(machine) = compilation.machine_file.as_ref().and_then(|file| file.guess) {
            let message =
                format!("taken as code for `{}`; `--machine` chooses another", machine.name());
            self.remark(&compilation.source().name, &message);
        }
        Ok(compilation)
    }

    /// Gives notes on the command line, unless a program is reading the messages as JSON.
    pub fn advise(&self, notes: impl IntoIterator<Item = String>) {
        if self.common.message_format != MessageFormat::Json {
            for note in notes {
                self.note(&format!("note: {note}\n"));
            }
        }
    }

    /// For a compilation that lasts until the process ends: freeing it would only waste time.
    pub fn close(&self, compilation: Compilation) {
        self.timings(&compilation);
        std::mem::forget(compilation);
    }

    pub fn timings(&self, compilation: &Compilation) {
        if self.common.timings {
            self.note(&timings::table(compilation.plan(), &compilation.compiler.take_executions()));
        }
    }

    /// A report as `-A` and `--deny-warnings` leave it.
    pub fn adjust(&self, mut report: Report) -> Report {
        report.diagnostics.retain(|it| !self.common.allow.contains(&it.code));
        if self.common.deny_warnings {
            report.is_guessed &= report.has_errors();
            report.diagnostics.iter_mut().for_each(|it| it.severity = Severity::Error);
        }
        report
    }

    /// Shows diagnostics, once [adjusted](Self::adjust). Gives false if any is an error.
    pub fn show(&self, report: Report) -> bool {
        let report = self.adjust(report);
        self.note(&match self.common.message_format {
            MessageFormat::Human => report.human(),
            MessageFormat::Short => report.short(),
            MessageFormat::Json => report.json(),
        });
        !report.has_errors()
    }

    /// Writes a result to standard output as it is.
    pub fn print(&self, text: &str) -> Result<(), Error> {
        delivered(io::stdout().lock(), text)
    }

    /// Writes a result to standard output, with its colours if they are wanted.
    pub fn print_styled(&self, text: &str) -> Result<(), Error> {
        delivered(AutoStream::auto(io::stdout().lock()), text)
    }

    /// Writes to standard error. If that fails there is nowhere left to say so.
    pub fn note(&self, text: &str) {
        _ = AutoStream::auto(io::stderr().lock()).write_all(text.as_bytes());
    }

    /// Keeps a line to end standard error with, after any error that the command ends in.
    pub fn note_at_exit(&self, line: String) {
        _ = self.last_words.set(line);
    }

    pub fn exit(self, outcome: Result<bool, Error>) -> u8 {
        let status = outcome.map_or_else(|error| self.fail(error), |is_well| u8::from(!is_well));
        self.note(self.last_words.get().map_or("", String::as_str));
        status
    }

    /// A bar that is drawn only on a terminal.
    pub fn progress(&self, steps: usize) -> ProgressBar {
        let style = ProgressStyle::with_template("{bar:40} {pos}/{len}");
        ProgressBar::new(steps as u64)
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
    }

    pub fn is_json(&self) -> bool {
        self.common.message_format == MessageFormat::Json
    }

    /// Shows a note about a file as a whole.
    pub fn remark(&self, file: &str, message: &str) {
        self.note(&match self.common.message_format {
            MessageFormat::Human => format!("note: {}\n", printable(message)),
            MessageFormat::Short => format!("{}: note: {}\n", printable(file), printable(message)),
            MessageFormat::Json => {
                json_line("note", message, Some((file, Position { line: 1, column: 1 })))
            }
        });
    }

    /// Shows a warning that comes from running a program.
    pub fn warn(&self, file: &str, at: Position, message: &str) {
        self.note(&match self.common.message_format {
            MessageFormat::Json => json_line("warning", message, Some((file, at))),
            _ => format!("{}:{}:{}: warning: {message}\n", printable(file), at.line, at.column),
        });
    }

    /// The lines for an error, without colour or excerpts.
    pub fn message(&self, error: &Error) -> String {
        match &*error.0 {
            _ if self.is_json() => error.json(),
            Cause::Usage(_) | Cause::System { .. } => format!("error: {error}\n"),
            Cause::Rejected(_) | Cause::Stopped { .. } => format!("{error}\n"),
        }
    }

    /// Shows an error, and gives the exit status for it.
    pub fn fail(&self, error: Error) -> u8 {
        match &*error.0 {
            Cause::Rejected(report) => u8::from(!self.show(report.clone())),
            Cause::Stopped { fault, .. } if fault.status() == 0 => 0,
            Cause::Stopped { fault, .. } => {
                self.note(&self.message(&error));
                fault.status()
            }
            Cause::Usage(_) | Cause::System { .. } if self.is_json() => {
                self.note(&error.json());
                2
            }
            Cause::Usage(_) | Cause::System { .. } => {
                self.note(&format!("{0}error{0:#}: {error}\n", RED.bold()));
                2
            }
        }
    }
}

/// A closed pipe is no error: the reader has seen enough.
fn delivered(mut stream: impl Write, text: &str) -> Result<(), Error> {
    match stream.write_all(text.as_bytes()).and_then(|()| stream.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Error::system("write to standard output", error))
        }
        _ => Ok(()),
    }
}
