//! `plsc verify`.

use clap::Args;
use plsc_passes::Stage;

use super::Outcome;
use super::arguments::File;
use super::run::Input;
use super::shell::{Needs, Shell};
use crate::diff::{GREEN, RED};
use crate::verify::Verdict;

#[derive(Args)]
#[group(skip)]
pub(super) struct Arguments {
    #[command(flatten)]
    file: File,
    #[command(flatten)]
    input: Input,
}

pub(super) fn main(Arguments { file, input }: &Arguments, shell: &Shell) -> Outcome {
    let mut input = input.open(file)?;
    shell.with(file.path(), &Needs { optimise: true, ..Needs::default() }, |compilation| {
        // Later passes may be the ones at fault, so they must not run before they are checked.
        if !shell.show(compilation.report(compilation.plan().end_of(Stage::Analyse))) {
            return Ok(false);
        }
        match compilation.verify_all(&mut input, shell.common.timeout) {
            Verdict::Agreed { checked, run, error } => {
                let summary = match checked {
                    1 => "the IR is valid; its interpreter and both engines agree".into(),
                    _ => format!("the IR is valid after all {checked} passes; the {run} that can run, and both engines, agree"),
                };
                if let Some(error) = error {
                    shell.note(&format!("note: every run stopped early, at {error}\n"));
                }
                shell.print_styled(&format!("{GREEN}ok{GREEN:#}: {summary}\n")).map(|()| true)
            }
            Verdict::Invalid { pass, report } => {
                shell.show(report);
                shell.print_styled(&format!("{RED}failed{RED:#}: the pass `{pass}` gives invalid IR\n")).map(|()| false)
            }
            Verdict::Differs { culprit, diff } => {
                shell.print_styled(&format!("{RED}failed{RED:#}: {culprit} changes what the program does\n{diff}")).map(|()| false)
            }
            Verdict::Late { culprit, error } => {
                shell.print_styled(&format!("{RED}stopped{RED:#}: the code from {culprit} ran out of time\n"))?;
                Err(error)
            }
        }
    })
}
