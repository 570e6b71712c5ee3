//! `plsc test`.

use std::path::PathBuf;

use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use rayon::prelude::*;

use super::shell::{Needs, Shell};
use crate::diff::{GREEN, RED};
use crate::error::Error;
use crate::files;
use crate::options::pass_named;
use crate::snapshot::{self, Outcome, Suite, Verdict};
use crate::text::printable;

#[derive(Args)]
pub(super) struct Arguments {
    /// Programs, or folders to search for .pls, .pl0 and .pl22 files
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

pub(super) fn main(arguments: &Arguments, shell: &Shell) -> super::Outcome {
    let (suite, programs) = (suite(arguments, shell)?, snapshot::find(&arguments.paths)?);
    if let Some(report) = &arguments.junit {
        let companions = |it: &PathBuf| {
            [
                it.clone(),
                it.with_extension("in"),
                it.with_extension("out"),
                it.with_added_extension("snap"),
            ]
        };
        let inputs: Vec<PathBuf> = programs.iter().flat_map(companions).collect();
        files::protect(report, &inputs.iter().map(|it| Some(&**it)).collect::<Vec<_>>())?;
    }
    // It draws only on a terminal.
    let progress = ProgressBar::new(programs.len() as u64);
    progress.set_style(
        ProgressStyle::with_template("{bar:40} {pos}/{len}")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let outcomes: Vec<Outcome> = programs
        .into_par_iter()
        .with_max_len(1)
        .map(|it| suite.test(it))
        .inspect(|_| progress.inc(1))
        .collect();
    progress.finish_and_clear();

    shell.print_styled(&summary(&outcomes))?;
    if let Some(report) = &arguments.junit {
        files::write(report, snapshot::junit(&outcomes).as_bytes())?;
    }
    let is_well = !outcomes.is_empty()
        && outcomes.iter().all(|it| matches!(it.verdict, Verdict::Passed | Verdict::Blessed));
    let broken = outcomes
        .into_iter()
        .find_map(|it| if let Verdict::Broken(error) = it.verdict { Some(error) } else { None });
    broken.map_or(Ok(is_well), Err)
}

fn suite(arguments: &Arguments, shell: &Shell) -> Result<Suite, Error> {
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
    let timeout = shell.common.timeout.unwrap_or(std::time::Duration::from_secs(10));
    Ok(Suite { options, optimise: shell.optimise(), bless: arguments.bless, passes, timeout })
}

fn summary(outcomes: &[Outcome]) -> String {
    let (mut text, mut failed) = (String::new(), 0);
    for Outcome { program, verdict, .. } in outcomes {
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
            "{RED}FAILED{RED:#}: no tests were found; a test is a .pls, .pl0 or .pl22 file\n"
        ),
        all => format!("{text}{} passed, {failed} failed\n", all - failed),
    }
}
