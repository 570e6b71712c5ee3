//! `plsc watch`: compiles on every save, and shows what that changed and how little it took.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anstream::AutoStream;
use clap::Args;
use plsc_passes::{Execution, Extras, Grain, Plan};
use rustc_hash::{FxHashMap, FxHashSet};

use super::common::{FileArgument, unless_dash};
use super::saves::Saves;
use super::shell::Shell;
use super::view::{PassView, View};
use super::{Success, timings};
use crate::library::compilation::{Compilation, read_program};
use crate::library::diff::{BOLD, unified};
use crate::library::error::{Error, ErrorKind};
use crate::library::options::Options;
use crate::library::text::printable;

/// The most procedures that the summary names.
const MAX_NAMED: usize = 5;

#[derive(Args)]
pub(super) struct WatchArguments {
    /// A program, a RON or JSON dump, or three-address text
    file: PathBuf,
    #[command(flatten)]
    view: View,
}

struct Session<'a> {
    path: &'a Path,
    view: &'a View,
    shell: &'a Shell,
    options: Options,
    compilation: Option<Compilation>,
    /// The last dump of each pass. One that errors put out of reach stays, for the next good save.
    dumps: FxHashMap<&'static str, String>,
}

pub(super) fn main(WatchArguments { file, view }: &WatchArguments, shell: &Shell) -> Success {
    let path = unless_dash(file)
        .filter(|path| !path.exists() || path.is_file())
        .ok_or_else(|| Error::usage("only an ordinary file can be watched"))?;
    let (options, mut saves) = (shell.options(&view.needs())?, Saves::of(path));
    let mut session =
        Session { path, view, shell, options, compilation: None, dumps: FxHashMap::default() };
    let mut is_first = true;
    loop {
        match session.compile() {
            Ok(text) => match AutoStream::auto(io::stdout().lock()).write_all(text.as_bytes()) {
                Ok(()) => {}
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(true),
                Err(error) => return Err(Error::system("write to standard output", error)),
            },
            // At the start it is the command that is wrong. Later, the next save may put it right.
            Err(error) if is_first && error.kind() != ErrorKind::Input => return Err(error),
            Err(error) => _ = shell.fail(error),
        }
        is_first = false;
        saves.wait();
    }
}

impl Session<'_> {
    /// Shows the diagnostics of the file as it is now, and gives the rest that there is to show.
    fn compile(&mut self) -> Result<String, Error> {
        let (name, text) = read_program(Some(self.path))?;
        let extras = Extras { executions: true, grain: Grain::Pass, ..self.view.needs().extras };
        let compilation = match &mut self.compilation {
            Some(compilation) => compilation.replace(text).map(|()| compilation)?,
            none => none.insert(Compilation::new(&name, text, &self.options, extras)?),
        };
        let (sections, _) = self.view.render(compilation, self.shell)?;
        self.view.write_files(&sections, &FileArgument { given: Some(self.path.into()) })?;
        let summary = summary(compilation, self.view, self.shell)?;
        Ok(self.changes(sections) + &format!("{BOLD}{}: {summary}{BOLD:#}\n", printable(&name)))
    }

    /// A dump in full the first time, and from then on how it differs from the last.
    fn changes(&mut self, sections: Vec<PassView>) -> String {
        let (mut whole, mut diffs) = (Vec::new(), String::new());
        for (pass, text) in sections {
            match self.dumps.insert(pass, text.clone()) {
                Some(last) if last == text => diffs += &format!("{pass}: as before\n"),
                // A diff of a diff would be unreadable.
                Some(last) if !self.view.is_diff() => {
                    diffs += &unified(
                        (&format!("{pass}, before"), &last),
                        (&format!("{pass}, now"), &text),
                    );
                }
                _ if self.view.dump_dir.is_some() => {}
                _ => whole.push((pass, text)),
            }
        }
        diffs + &self.view.join(whole)
    }
}

/// How many queries ran, and for which procedures, and how many were reused.
fn summary(compilation: &Compilation, view: &View, shell: &Shell) -> Result<String, Error> {
    let (compiler, plan) = (&compilation.compiler, compilation.plan());
    let wanted = view.passes(compilation)?.last().copied().unwrap_or(Plan::LEX);
    let last = wanted.min(compilation.reach(&compilation.report(wanted))).max(Plan::PARSE);
    let procedures = compiler.program(last).procedures;
    let executions = compiler.take_executions();
    if shell.common.timings {
        shell.note(&timings::table(plan, &executions));
    }

    let passes = plan.resumed_after.map_or(Plan::LEX, |pass| pass + 1)..=last;
    let needed: usize =
        passes.map(|pass| if pass <= Plan::PARSE { 1 } else { procedures.len() }).sum();
    let (ran, reused) = (executions.len(), needed.saturating_sub(executions.len()));
    let noun = if ran == 1 { "query" } else { "queries" };
    Ok(format!("{ran} {noun} ran, {reused} reused{}", named(&procedures, &executions)))
}

/// The procedures that any pass ran on, in source order and in brackets.
fn named(procedures: &[plsc_ir::Procedure], executions: &[Execution]) -> String {
    let busy: FxHashSet<_> = executions.iter().filter_map(|it| it.procedure.clone()).collect();
    let paths = procedures.iter().map(|it| it.ir.path()).filter(|path| busy.contains(path));
    let names = paths.take(MAX_NAMED).map(|path| path.as_str()).collect::<Vec<_>>().join(", ");
    match busy.len() {
        0 => String::new(),
        1..=MAX_NAMED => format!(" (compiled {names})"),
        count => format!(" (compiled {names} and {} more)", count - MAX_NAMED),
    }
}
