//! `plsc test`.

use std::io;
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use super::resources;
use super::shell::{Needs, Shell};
use crate::library::diff::{GREEN, RED};
use crate::library::error::Error;
use crate::library::files;
use crate::library::options::pass_named;
use crate::library::text::printable;
use crate::suite::process;
use crate::suite::{self, Found, Suite, TestFiles, TestResult, Verdict};

#[derive(Args)]
pub(super) struct TestArguments {
    /// Programs, or folders to search for .pls, .pl0, .pl22, .ob0, .mod and .tac files
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Write the snapshots instead of comparing them; NAME.out is never written
    #[arg(long)]
    bless: bool,
    /// The passes to pin with --bless, or else to compare [default: those in each snapshot]
    #[arg(long, value_name = "PASS,…", value_delimiter = ',')]
    passes: Vec<String>,
    /// Write a JUnit report
    #[arg(long, value_name = "PATH")]
    junit: Option<PathBuf>,
}

pub(super) fn main(arguments: &TestArguments, shell: &Shell) -> super::Success {
    let suite = suite(arguments, shell)?;
    if process::is_worker() {
        // With one thread, the processor time that it is charged is the time that it would take.
        resources::start_pool(1)?;
        return suite.serve().map(|()| true).map_err(|error| Error::system("run tests", error));
    }
    let Found { tests, unreadable, unused } = suite::find(&arguments.paths)?;
    if let Some(report) = &arguments.junit {
        files::protect(
            report,
            &tests.iter().flat_map(TestFiles::paths).map(Some).collect::<Vec<_>>(),
        )?;
    }
    let progress = shell.progress(tests.len());
    let mut outcomes = suite.run(&tests, resources::workers(shell), || progress.inc(1));
    progress.finish_and_clear();
    for (program, error) in unreadable {
        outcomes.push(TestResult { program, verdict: error.into(), time: Duration::ZERO });
    }
    outcomes.sort_by(|a, b| a.program.cmp(&b.program));

    for (path, reason) in unused {
        let name = path.to_string_lossy();
        shell.remark(&name, &format!("`{name}` is not tested: it {reason}"));
    }
    // The report is written even if the summary cannot be.
    let printed = shell.print_styled(&summary(&outcomes));
    if let Some(report) = &arguments.junit {
        files::write(report, suite::junit(&outcomes).as_bytes())?;
    }
    printed?;
    for outcome in &outcomes {
        if let Verdict::Broken(reason) = &outcome.verdict {
            let action = format!("test `{}`", outcome.program.display());
            return Err(Error::system(action, io::Error::other(reason.clone())));
        }
    }
    let has_passed = |it: &TestResult| matches!(it.verdict, Verdict::Passed | Verdict::Blessed);
    Ok(!outcomes.is_empty() && outcomes.iter().all(has_passed))
}

fn suite(arguments: &TestArguments, shell: &Shell) -> Result<Suite, Error> {
    let options = shell.options(&Needs { passes: &arguments.passes, ..Needs::default() })?;
    let passes = match &arguments.passes[..] {
        [] => None,
        names if names.iter().any(|name| name == "all") => {
            let plan = plsc_passes::Plan::new(options.for_pipeline()?);
            Some(plan.passes.iter().map(|pass| pass.name).collect())
        }
        names => Some(
            names
                .iter()
                .map(|name| pass_named(name).map(|pass| pass.name))
                .collect::<Result<_, _>>()?,
        ),
    };
    let timeout = shell.common.job_timeout();
    Ok(Suite {
        options,
        has_level: shell.level().is_some(),
        bless: arguments.bless,
        passes,
        timeout,
        is_json: shell.is_json(),
    })
}

fn summary(outcomes: &[TestResult]) -> String {
    let (mut text, mut failed) = (String::new(), 0);
    for TestResult { program, verdict, .. } in outcomes {
        let program = printable(&program.to_string_lossy()).into_owned();
        failed += usize::from(matches!(verdict, Verdict::Failed(_) | Verdict::Broken(_)));
        text += &match verdict {
            Verdict::Passed => continue,
            Verdict::Blessed => format!("{GREEN}blessed{GREEN:#} {program}\n"),
            Verdict::Failed(it) => {
                format!("{RED}FAILED{RED:#} {program}: {}\n{}\n", printable(&it.summary), it.detail)
            }
            Verdict::Broken(error) => format!("{RED}FAILED{RED:#} {program}: {error}\n"),
        };
    }
    match outcomes.len() {
        0 => format!(
            "{RED}FAILED{RED:#}: no tests were found; a test is a program with a `.out` file or a snapshot\n"
        ),
        all => format!("{text}{} passed, {failed} failed\n", all - failed),
    }
}
