//! `plsc build`.

use std::path::PathBuf;

use clap::Args;

use super::Success;
use super::common::FileArgument;
use super::shell::{Needs, Shell};
use crate::library::files;
use crate::library::options::OptimisationLevel;

#[derive(Args)]
#[group(skip)]
pub(super) struct BuildArguments {
    #[command(flatten)]
    file: FileArgument,
    /// Where to write the executable
    #[arg(short = 'o', value_name = "EXE")]
    output: PathBuf,
}

pub(super) fn main(BuildArguments { file, output }: &BuildArguments, shell: &Shell) -> Success {
    // Windows runs a file only by its extension.
    let is_bare = cfg!(windows) && output.extension().is_none();
    let output = &if is_bare { output.with_extension("exe") } else { output.clone() };
    files::protect(output, &[file.path()])?;
    shell.with(
        file.path(),
        &Needs { level: OptimisationLevel::O2, ..Needs::one_stage() },
        |compilation| {
            let last = compilation.plan().last();
            if !shell.show(compilation.report(last)) {
                return Ok(false);
            }
            let executable = compilation.executable(&compilation.compiler.program(last))?;
            files::write_with_mode(output, &executable, 0o777).map(|()| true)
        },
    )
}
