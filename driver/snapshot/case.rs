//! Tests one program against its snapshot and its expected output.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use plsc_passes::{PASSES, Stage};
use plsc_runtime::Fault;

use super::Suite;
use super::file::{Snapshot, Unreadable};
use crate::compilation::{Compilation, Runner};
use crate::diff::unified;
use crate::error::Error;
use crate::files;
use crate::options::{Engine, Options, pass_named};
use crate::report::{Report, headline};
use crate::text::{decode, unix_lines};

pub(crate) struct Outcome {
    pub program: PathBuf,
    pub verdict: Verdict,
    pub time: Duration,
}

pub(crate) enum Verdict {
    Passed,
    /// Passed, and its snapshot was written.
    Blessed,
    Failed(Mismatch),
    /// The system kept it from being tested or blessed.
    Broken(Error),
}

pub(crate) struct Mismatch {
    pub summary: String,
    /// A diff or some diagnostics, in colour.
    pub detail: String,
}

impl From<Error> for Verdict {
    fn from(error: Error) -> Self {
        if error.kind() == crate::ErrorKind::System {
            Self::Broken(error)
        } else {
            failed(error.to_string(), String::new())
        }
    }
}

fn failed(summary: impl Into<String>, detail: String) -> Verdict {
    Verdict::Failed(Mismatch { summary: summary.into(), detail })
}

impl Suite {
    pub(crate) fn test(&self, program: PathBuf) -> Outcome {
        let started = Instant::now();
        let verdict = self.judge(&program).unwrap_or_else(|verdict| verdict);
        Outcome { program, verdict, time: started.elapsed() }
    }

    fn judge(&self, program: &Path) -> Result<Verdict, Verdict> {
        let path = program.with_added_extension("snap");
        if !program.exists() {
            return Err(failed(
                format!("the snapshot `{}` has no program", path.display()),
                String::new(),
            ));
        }
        let stored = match read_text(&path)?.map(|text| Snapshot::parse(&text)).transpose() {
            Ok(stored) => stored,
            Err(Unreadable::Damaged(_)) if self.bless => None,
            Err(Unreadable::Damaged(message) | Unreadable::Newer(message)) => {
                return Err(failed(message, String::new()));
            }
        };
        let pinned = self.pinned(stored.as_ref())?;
        let compilation =
            Compilation::open(program, &self.options_for(stored.as_ref(), pinned.as_deref()))?;
        let report = compilation.report(compilation.plan().last());
        let mut current =
            take_snapshot(&compilation, &report, &pinned.unwrap_or_else(|| compilation.passes()))?;
        let output = self.check_output(program, &compilation, &report, &mut current);

        if self.bless && stored.as_ref() != Some(&current) {
            files::write(&path, current.to_string().as_bytes())?;
            return output.map(|()| Verdict::Blessed);
        }
        let snapshot = match &stored {
            Some(stored) => compare(stored, &current),
            None => Err(failed("it has no snapshot; `--bless` writes one", String::new())),
        };
        match (snapshot, output) {
            (Err(Verdict::Failed(first)), Err(Verdict::Failed(second))) => Err(failed(
                format!("{}, and {}", first.summary, second.summary),
                first.detail + &second.detail,
            )),
            (snapshot, output) => snapshot.and(output).map(|()| Verdict::Passed),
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
        Ok(Some(PASSES.iter().map(|pass| pass.name).filter(|name| chosen.contains(name)).collect()))
    }

    /// The snapshot's own options, and over them those of the command line.
    fn options_for(&self, stored: Option<&Snapshot>, pinned: Option<&[&str]>) -> Options {
        let (given, stored) =
            (&self.options, stored.map(|it| it.options.clone()).unwrap_or_default());
        let pins_optimiser = PASSES
            .iter()
            .any(|it| it.stage == Stage::Optimise && pinned.unwrap_or_default().contains(&it.name));
        Options {
            language: given.language,
            strict: given.strict || stored.strict,
            trace_stores: given.trace_stores.or(stored.trace_stores),
            optimise: pins_optimiser || self.optimise.unwrap_or(stored.optimise),
            skip: [given.skip.clone(), stored.skip].concat(),
        }
    }

    /// Runs a program that has a `.out` file. A run-time error is pinned like a diagnostic.
    fn check_output(
        &self,
        path: &Path,
        compilation: &Compilation,
        report: &Report,
        current: &mut Snapshot,
    ) -> Result<(), Verdict> {
        let expected_path = path.with_extension("out");
        let Some(expected) = read_text(&expected_path)? else { return Ok(()) };
        if report.has_errors() {
            return Err(failed("it should give output, but does not compile", report.short()));
        }
        let input = Some(path.with_extension("in"))
            .filter(|it| it.exists())
            .map(|it| files::read(&it))
            .transpose()?;
        let program = compilation.compiler.program(compilation.plan().last());
        let run = compilation.observe(
            &program,
            Runner::Engine(Engine::Native),
            &mut &input.unwrap_or_default()[..],
            Some(self.timeout),
        );
        let error = run.error.as_ref().map(|error| format!("{error}\n")).unwrap_or_default();
        match run.error.as_ref().and_then(Error::fault) {
            Some(Fault::Timeout) => {
                return Err(failed(format!("it timed out after {:?}", self.timeout), error));
            }
            Some(Fault::System { .. }) => return Err(failed("its output does not end", error)),
            Some(fault) => current.diagnostics += &format!("run-time error: {fault}\n"),
            None => {}
        }
        match unified(
            (&expected_path.to_string_lossy(), &expected),
            ("actual output", &as_text(run.output)),
        ) {
            diff if diff.is_empty() => Ok(()),
            diff => Err(failed("its output differs", diff + &error)),
        }
    }
}

fn take_snapshot(
    compilation: &Compilation,
    report: &Report,
    pinned: &[&str],
) -> Result<Snapshot, Error> {
    let dumps = pinned.iter().map(|&name| {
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
    let diff = |old: &str, new: &str| unified(("snapshot", old), ("now", new));
    let diagnostics = diff(&stored.diagnostics, &current.diagnostics);
    for (pass, dump) in &current.dumps {
        let old = stored.dumps.iter().find(|it| it.0 == *pass).and_then(|it| it.1.as_deref());
        if old.map(str::trim_end) != dump.as_deref().map(str::trim_end) {
            let detail = old.zip(dump.as_deref()).map(|(old, new)| diff(old, new));
            return Err(failed(
                format!("it first differs after `{pass}`"),
                detail.unwrap_or_default() + &diagnostics,
            ));
        }
    }
    if diagnostics.is_empty() { Ok(()) } else { Err(failed("its diagnostics differ", diagnostics)) }
}

/// The text of a file, if it exists, whatever a checkout or an editor did to its line ends.
fn read_text(path: &Path) -> Result<Option<String>, Error> {
    path.exists().then(|| files::read(path).map(as_text)).transpose()
}

/// Output need not be text: a char variable starts as a zero byte.
fn as_text(bytes: Vec<u8>) -> String {
    unix_lines(
        &decode(bytes.clone()).unwrap_or_else(|_| bytes.into_iter().map(char::from).collect()),
    )
}
