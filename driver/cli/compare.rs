//! `plsc diff`: compares two programs or dumps, and shows what an edit makes salsa run again.

use std::path::PathBuf;

use clap::Args;
use plsc_passes::{Execution, Extras, all_passes};

use super::Success;
use super::common::unless_dash;
use super::shell::{Needs, Shell};
use crate::library::compilation::Compilation;
use crate::library::diff::unified;
use crate::library::emit::{Emit, Emitted};
use crate::library::error::Error;
use crate::library::options::DumpFormat;

#[derive(Args)]
pub(super) struct CompareArguments {
    old: PathBuf,
    new: PathBuf,
    /// Compare after this pass, rather than find the first that differs
    #[arg(long, value_name = "PASS")]
    after: Option<String>,
    /// Apply NEW as an edit of OLD, and list on standard error the passes that run again
    #[arg(long)]
    queries: bool,
}

pub(super) fn main(arguments: &CompareArguments, shell: &Shell) -> Success {
    let CompareArguments { old, new, after, queries } = arguments;
    let paths = [old, new].map(|path| unless_dash(path));
    if paths == [None, None] {
        return Err(Error::usage("only one of the two files can come from standard input"));
    }
    let [old_name, new_name] =
        paths.map(|it| it.map_or("<stdin>".into(), |it| it.to_string_lossy()));
    let needs = Needs {
        passes: after.as_slice(),
        extras: Extras { executions: *queries, ..Extras::default() },
        takes_branches: true,
        ..Needs::default()
    };
    let (mut old, new) = (shell.open(paths[0], &needs)?, shell.open(paths[1], &needs)?);
    let is_pcode =
        |it: &Compilation| it.plan().branch().is_some_and(|branch| branch.name == "pcode");
    if after.is_none() && (is_pcode(&old) || is_pcode(&new)) {
        return compare_pcode([(&old_name, old), (&new_name, new)], shell);
    }
    let passes = match after {
        Some(name) => {
            old.pass(name).and(new.pass(name)).map(|pass| vec![new.plan().passes[pass].name])?
        }
        None => old.passes().into_iter().filter(|name| new.passes().contains(name)).collect(),
    };
    let Some(&last) = passes.last() else {
        return Err(Error::usage("these two files have no pass in common to be compared after"));
    };
    let (old_reach, old_is_well) = check(&old, last, shell)?;
    let (new_reach, new_is_well) = check(&new, last, shell)?;

    let mut is_same = true;
    for &name in &passes {
        let (in_old, in_new) = (old.pass(name)?, new.pass(name)?);
        if in_old > old_reach || in_new > new_reach {
            break;
        }
        let diff =
            unified((&old_name, &old.text_dump(in_old)), (&new_name, &new.text_dump(in_new)));
        if !diff.is_empty() {
            let heading = if after.is_none() {
                format!("the first pass that differs is `{name}`\n")
            } else {
                String::new()
            };
            shell.print_styled(&(heading + &diff))?;
            let optimises = |it: &Compilation| it.plan().options.optimise;
            if optimises(&old) != optimises(&new) {
                shell.note("note: only one of the two is optimised; `-O` optimises both\n");
            }
            is_same = false;
            break;
        }
    }
    if *queries {
        // Loaded code has no text to edit, so nothing can be reused.
        let edited = if old.is_loaded() || new.is_loaded() {
            &new
        } else {
            executions(&old, last)?;
            old.replace(new.text().into())?;
            &old
        };
        shell.note(&executions(edited, last)?);
    }
    shell.close(old);
    shell.close(new);
    Ok(is_same && old_is_well && new_is_well)
}

/// A file of P-code has no procedures, so it is compared as Wirth's listing.
fn compare_pcode(files: [(&str, Compilation); 2], shell: &Shell) -> Success {
    let mut listings = Vec::new();
    for (name, compilation) in files {
        let Emitted { report, text } =
            compilation.bound_for(Emit::Pcode)?.emit(Emit::Pcode, DumpFormat::Text, None)?;
        let is_well = shell.show(report);
        listings.extend(text.filter(|_| is_well).map(|text| (name, text)));
    }
    let [(old_name, old), (new_name, new)] = &listings[..] else { return Ok(false) };
    shell.print_styled(&unified((old_name, old), (new_name, new))).map(|()| old == new)
}

/// Shows the diagnostics. Gives the last pass that they let run, and whether all is well.
fn check(compilation: &Compilation, last: &str, shell: &Shell) -> Result<(usize, bool), Error> {
    let report = compilation.report(compilation.pass(last)?);
    Ok((compilation.reach(&report), shell.show(report)))
}

/// Compiles up to a pass, and lists what has run since this was last asked.
fn executions(compilation: &Compilation, last: &str) -> Result<String, Error> {
    let pass = compilation.pass(last)?;
    compilation.compiler.program(pass.min(compilation.reach(&compilation.report(pass))));
    let mut executions = compilation.compiler.take_executions();
    let place = |it: &Execution| {
        it.procedure.as_ref().and_then(|path| compilation.compiler.given().index_of(path))
    };
    executions
        .sort_by_cached_key(|it| (all_passes().position(|pass| pass.name == it.pass), place(it)));
    Ok(executions
        .iter()
        .map(|it| {
            format!("ran {} {}\n", it.pass, it.procedure.as_ref().map_or("-", |path| path.as_str()))
        })
        .collect())
}
