//! Tests one program against its snapshot and its expected output.

use std::path::Path;

use plsc_ir::stored::pcode::PcodeDialect;
use plsc_passes::{Branch, Pass, all_passes};

use super::file::{Snapshot, Unreadable};
use super::output::as_text;
use super::{Judgement, Suite, TestFiles, Verdict, failed};
use crate::library::brief_diff::brief_diff;
use crate::library::compilation::{Alarm, Compilation};
use crate::library::error::{Error, ErrorKind};
use crate::library::files;
use crate::library::options::{OptimisationLevel, Options, WriteStyle, pass_named};
use crate::library::report::{Report, headline};

impl Suite {
    pub(super) fn test(&self, test: &TestFiles, alarm: Alarm) -> Judgement {
        let mut new_snapshot = None;
        let verdict = match self.judge(test, alarm, &mut new_snapshot) {
            Ok(()) if new_snapshot.is_some() => Verdict::Blessed,
            Ok(()) => Verdict::Passed,
            Err(verdict) => verdict,
        };
        Judgement { verdict, new_snapshot }
    }

    fn judge(
        &self,
        test: &TestFiles,
        alarm: Alarm,
        new_snapshot: &mut Option<String>,
    ) -> Result<(), Verdict> {
        let stored = self.stored(test)?;
        let pinned = self.pinned(stored.as_ref())?;
        let options = self.options_for(stored.as_ref(), pinned.as_deref());
        let compilation = match Compilation::open(&test.program, &options) {
            Err(error) if error.kind() == ErrorKind::Input => {
                return Err(failed("it cannot be loaded", &self.quote(&error)));
            }
            opened => opened?,
        };
        let report = compilation.report(compilation.plan().last());
        if stored.is_none() && !self.bless {
            if test.output.is_none() {
                return Err(failed(
                    "it has no snapshot and no `.out` file; `--bless` writes a snapshot",
                    "",
                ));
            }
            return self.check_output(test, &compilation, report, alarm, None);
        }

        let mut pinned = pinned.unwrap_or_else(|| compilation.passes());
        if self.bless {
            // `--passes` is for the whole suite. Loaded code is past some, and a branch takes only some programs.
            pinned.retain(|pass| match Branch::of(pass) {
                Some(branch) => compilation.onto(branch).is_ok_and(|it| it.passes().contains(pass)),
                None => !compilation.is_loaded() || compilation.passes().contains(pass),
            });
        }
        let mut current = take_snapshot(&compilation, &report, &pinned)?;
        let output =
            self.check_output(test, &compilation, report, alarm, Some(&mut current.diagnostics));
        let snapshot = match stored {
            Some(stored) if stored == current => Ok(()),
            Some(stored) if !self.bless => compare(&stored, &current),
            _ => {
                *new_snapshot = Some(current.to_string());
                Ok(())
            }
        };
        match (snapshot, output) {
            (Err(Verdict::Failed(first)), Err(Verdict::Failed(second))) => Err(failed(
                format!("{}, and {}", first.summary, second.summary),
                &(first.detail + &second.detail),
            )),
            (snapshot, output) => snapshot.and(output),
        }
    }

    /// The test's snapshot, if it has one.
    fn stored(&self, test: &TestFiles) -> Result<Option<Snapshot>, Verdict> {
        let path = Path::new(&test.snapshot);
        if !path.exists() {
            return Ok(None);
        }
        if !Path::new(&test.program).exists() {
            return Err(failed(format!("the snapshot `{}` has no program", path.display()), ""));
        }
        match Snapshot::parse(&as_text(&files::read(path)?)) {
            Ok(stored) => Ok(Some(stored)),
            Err(Unreadable::Damaged(_)) if self.bless => Ok(None),
            Err(Unreadable::Damaged(message) | Unreadable::Newer(message)) => {
                Err(failed(message, ""))
            }
        }
    }

    /// The passes to dump, in order, or `None` for all.
    fn pinned(&self, stored: Option<&Snapshot>) -> Result<Option<Vec<&'static str>>, Error> {
        let names = stored.map(|stored| {
            stored.dumps.iter().map(|(name, _)| pass_named(name).map(|pass| pass.name))
        });
        let chosen = match (&self.passes, names) {
            (Some(passes), _) if self.bless => passes.clone(),
            (_, None) => return Ok(None),
            (only, Some(names)) => {
                let names: Vec<_> = names.collect::<Result<_, _>>()?;
                if let Some(missing) = only.iter().flatten().find(|it| !names.contains(it)) {
                    return Err(Error::usage(format!("its snapshot does not pin `{missing}`")));
                }
                only.clone().unwrap_or(names)
            }
        };
        Ok(Some(all_passes().map(|pass| pass.name).filter(|name| chosen.contains(name)).collect()))
    }

    /// The snapshot's own options, and over them those of the command line.
    fn options_for(&self, stored: Option<&Snapshot>, pinned: Option<&[&str]>) -> Options {
        let (given, stored) =
            (&self.options, stored.map(|it| it.options.clone()).unwrap_or_default());
        let is_on_flow_graphs = |name: &&str| pass_named(name).is_ok_and(Pass::is_on_flow_graphs);
        let level = if self.has_level {
            given.level()
        } else {
            OptimisationLevel::new(stored.optimise, stored.optimise_more)
        };
        let pinned_passes =
            pinned.unwrap_or_default().iter().filter_map(|name| pass_named(name).ok());
        let options = Options {
            dialect: PcodeDialect {
                machine: given.dialect.machine.or(stored.machine),
                ..given.dialect.clone()
            },
            registers: given.registers.or(stored.registers),
            takes_tac_back: given.takes_tac_back
                || stored.optimise
                || pinned.unwrap_or_default().iter().any(is_on_flow_graphs),
            strict: given.strict || stored.strict,
            trace_stores: given.trace_stores.or(stored.trace_stores),
            write: given.write.or(stored.write.map(WriteStyle::of_stored)),
            skip: [given.skip.clone(), stored.skip].concat(),
            ..given.clone()
        };
        options.at(level.raised_for(pinned_passes))
    }
}

fn take_snapshot(
    compilation: &Compilation,
    report: &Report,
    pinned: &[&str],
) -> Result<Snapshot, Error> {
    let dumps = pinned.iter().map(|&name| {
        if let Some(branch) = Branch::of(name) {
            let routed = compilation.onto(branch)?;
            let pass = routed.pass(name)?;
            return Ok((
                name.into(),
                (!routed.report(pass).has_errors()).then(|| routed.text_dump(pass)),
            ));
        }
        let pass = compilation.pass(name)?;
        Ok((name.into(), (pass <= compilation.reach(report)).then(|| compilation.text_dump(pass))))
    });
    Ok(Snapshot {
        options: compilation.plan().options.clone(),
        diagnostics: report.shown().map(|it| headline(it) + "\n").collect(),
        dumps: dumps.collect::<Result<_, Error>>()?,
    })
}

/// Reports only the first pass that differs, since the later ones follow from it.
fn compare(stored: &Snapshot, current: &Snapshot) -> Result<(), Verdict> {
    let diff = |old: &str, new: &str| brief_diff(("snapshot", old), ("now", new));
    let diagnostics = diff(&stored.diagnostics, &current.diagnostics);
    for (pass, dump) in &current.dumps {
        let old = stored.dumps.iter().find(|it| it.0 == *pass).and_then(|it| it.1.as_deref());
        if old.map(str::trim_end) != dump.as_deref().map(str::trim_end) {
            let detail = old.zip(dump.as_deref()).map(|(old, new)| diff(old, new));
            return Err(failed(
                format!("it first differs after `{pass}`"),
                &(detail.unwrap_or_default() + &diagnostics),
            ));
        }
    }
    if diagnostics.is_empty() {
        Ok(())
    } else {
        Err(failed("its diagnostics differ", &diagnostics))
    }
}
