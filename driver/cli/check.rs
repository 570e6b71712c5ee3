//! `plsc check`: diagnostics only.

use std::path::PathBuf;

use clap::Args;

use super::Success;
use super::common::unless_dash;
use super::shell::{Needs, Shell};
use crate::library::error::ErrorKind;

#[derive(Args)]
pub(super) struct CheckArguments {
    /// Programs or dumps; - or nothing for standard input
    #[arg(value_name = "FILE", default_value = "-", hide_default_value = true)]
    files: Vec<PathBuf>,
}

/// Goes on past a file that cannot be read, and fails for that at the end.
pub(super) fn main(arguments: &CheckArguments, shell: &Shell) -> Success {
    let (mut is_well, mut unreadable) = (true, None);
    for path in &arguments.files {
        match shell.open(unless_dash(path), &Needs::one_stage()) {
            Ok(compilation) => {
                is_well &= shell.show(compilation.report(compilation.plan().last()));
                if arguments.files.len() == 1 {
                    shell.close(compilation)
                } else {
                    shell.timings(&compilation)
                }
            }
            Err(error) if error.kind() == ErrorKind::Usage => return Err(error),
            Err(error) if error.kind() == ErrorKind::System => {
                _ = unreadable.replace(error).map(|earlier| shell.fail(earlier))
            }
            Err(error) => is_well &= shell.fail(error) == 0,
        }
    }
    unreadable.map_or(Ok(is_well), Err)
}
