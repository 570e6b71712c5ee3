//! `plsc explore`.

use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use plsc_ir::Code;
use plsc_passes::Extras;

use super::Success;
use super::common::{FileArgument, unless_dash};
use super::run::InputArgument;
use super::shell::{Needs, Shell};
use super::watchdog::Watchdog;
use crate::explorer::{self, Request};
use crate::library::error::{Cause, Error};
use crate::library::files;
use crate::library::options::OptimisationLevel;
use crate::library::report::Report;
use crate::library::text::printable;

#[derive(Args)]
#[group(skip)]
pub(super) struct ExploreArguments {
    #[command(flatten)]
    file: FileArgument,
    /// Where to write the page [default: standard output, or at a terminal FILE.html]
    #[arg(short = 'o', value_name = "PAGE.html")]
    output: Option<PathBuf>,
    /// Show only this procedure, by name or by a path such as main.outer.inner
    #[arg(long, value_name = "NAME")]
    dump_proc: Option<String>,
    /// The input for the recorded run; - for standard input
    #[arg(long, value_name = "FILE")]
    input: Option<PathBuf>,
}

pub(super) fn main(arguments: &ExploreArguments, shell: &Shell) -> Success {
    let ExploreArguments { file, output, dump_proc, input } = arguments;
    // Nobody wants to read a page's markup at a terminal.
    let chosen = (output.is_none() && io::stdout().is_terminal()).then(|| beside(file.path()));
    let output = output.as_deref().and_then(unless_dash).or(chosen.as_deref());
    if let Some(output) = output {
        files::protect(output, &[file.path(), input.as_deref().map_or(file.path(), unless_dash)])?;
    }
    let input = input.as_deref().map(|path| read_input(path, file, shell)).transpose()?;

    let extras = Extras { remarks: true, ..Extras::default() };
    shell.with(
        file.path(),
        &Needs { level: OptimisationLevel::O1, takes_branches: true, extras, ..Needs::default() },
        |compilation| {
            let mut report = compilation.report(compilation.plan().last());
            report.diagnostics.retain(|it| !shell.common.allow.contains(&it.code));
            let is_well = shell.show(report.clone());
            let selection = compilation.select(dump_proc.as_deref())?;
            let request =
                Request { report, selection, input, timeout: shell.common.timeout, focus: None };
            let page = explorer::page(compilation, &request)?;
            match output {
                Some(path) => files::write(path, page.as_bytes())?,
                None => shell.print(&page)?,
            }
            if let Some(path) = &chosen {
                shell.note(&format!("wrote {}\n", printable(&path.to_string_lossy())));
            }
            Ok(is_well)
        },
    )
}

fn beside(program: Option<&Path>) -> PathBuf {
    program.unwrap_or(Path::new("stdin")).with_added_extension("html")
}

/// The input is read whole, since more than one run is recorded.
fn read_input(path: &Path, program: &FileArgument, shell: &Shell) -> Result<Vec<u8>, Error> {
    let (input, mut bytes) =
        (InputArgument { path: Some(path.into()) }.open(program, shell)?, Vec::new());
    let _watchdog = Watchdog::for_file(shell, program);
    let read = input.take(files::MAX_SOURCE as u64 + 1).read_to_end(&mut bytes);
    if read.map_err(|error| files::unreadable(path, error))? > files::MAX_SOURCE {
        let message = "this file is larger than the limit of 64 MiB for a recorded run's input";
        let report = Report::refusal(&path.to_string_lossy(), Code::Limit, message.into());
        return Err(Cause::Rejected(report).into());
    }
    Ok(bytes)
}
