//! `plsc verify`.

use clap::Args;
use plsc_passes::Stage;

use super::Success;
use super::common::FileArgument;
use super::run::InputArgument;
use super::shell::{Needs, Shell};
use super::watchdog::Watchdog;
use crate::library::compilation::Compilation;
use crate::library::diff::{GREEN, RED};
use crate::library::options::OptimisationLevel;
use crate::library::verify::{Agreement, Conclusion};

#[derive(Args)]
#[group(skip)]
pub(super) struct VerifyArguments {
    #[command(flatten)]
    file: FileArgument,
    #[command(flatten)]
    input: InputArgument,
}

pub(super) fn main(VerifyArguments { file, input }: &VerifyArguments, shell: &Shell) -> Success {
    let mut input = input.open(file, shell)?;
    shell.with(
        file.path(),
        &Needs { level: OptimisationLevel::O2, takes_branches: true, ..Needs::default() },
        |compilation| {
            // Later passes may be the ones at fault, so they must not run before they are checked.
            if !shell.show(compilation.report(compilation.plan().end_of(Stage::Analyse))) {
                return Ok(false);
            }
            let mut watchdog = None;
            let mut on_run = |is_running: bool| {
                watchdog = is_running.then(|| Watchdog::start(shell, &compilation.source().name));
            };
            match compilation.verify_all(&mut input, shell.common.timeout, &mut on_run) {
                Conclusion::Agreed(agreement) => {
                    explain(&agreement, compilation, shell);
                    shell
                        .print_styled(&format!("{GREEN}ok{GREEN:#}: {}\n", summary(&agreement)))
                        .map(|()| true)
                }
                Conclusion::Invalid { pass, report } => {
                    shell.show(report);
                    shell
                        .print_styled(&format!(
                            "{RED}failed{RED:#}: the pass `{pass}` gives invalid IR\n"
                        ))
                        .map(|()| false)
                }
                Conclusion::Differs { culprit, diff } => shell
                    .print_styled(&format!(
                        "{RED}failed{RED:#}: {culprit} changes what the program does\n{diff}"
                    ))
                    .map(|()| false),
                Conclusion::Late { culprit, error } => {
                    shell.print_styled(&format!(
                        "{RED}stopped{RED:#}: the code from {culprit} ran out of time\n"
                    ))?;
                    Err(error)
                }
                Conclusion::Broken(error) => Err(error),
            }
        },
    )
}

fn summary(agreement: &Agreement) -> String {
    let Agreement { checked, interpreted, .. } = agreement;
    let mut summary = match checked {
        _ if !agreement.has_engines && !agreement.has_original => {
            return "the IR is valid, and runs".into();
        }
        _ if !agreement.has_engines => "the IR is valid, and agrees".into(),
        1 => "the IR is valid; its interpreter and both engines agree".into(),
        _ => format!(
            "the IR is valid after all {checked} passes; the {interpreted} that can run, and both engines, agree"
        ),
    };
    if agreement.has_original {
        summary += " with the source";
    }
    if !agreement.exhausted.is_empty() {
        summary += " as far as each got";
    }
    for branch in &agreement.branches {
        summary += &format!("; so does the branch `{branch}`");
    }
    summary
}

/// Says what the agreement does not cover.
fn explain(agreement: &Agreement, compilation: &Compilation, shell: &Shell) {
    let Agreement { exhausted, complete, error, .. } = agreement;
    let remark = |message: String| shell.remark(&compilation.source().name, &message);
    if !agreement.has_original && compilation.original().is_some() {
        remark("the source inside this dump has errors, so the two were not compared".into());
    }
    if agreement.has_excused_quads {
        remark("the quads are compared only in part: their own arithmetic overflows, gives NaN or fails otherwise".into());
    }
    if !exhausted.is_empty() && !complete.is_empty() {
        remark(format!(
            "{} of the {} runs ran out of stack or memory, and are compared only up to there; {} did not",
            exhausted.len(),
            exhausted.len() + complete.len(),
            if complete.len() > 3 { "the others".into() } else { complete.join(" and ") },
        ));
        if let Some(error) = error {
            remark(format!("those that did not stopped early, at {error}"));
        }
    } else if let Some(error) = error {
        remark(format!("every run stopped early, at {error}"));
    }
}
