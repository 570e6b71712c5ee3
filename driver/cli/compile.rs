//! `plsc FILE`: three-address code or another listing, or the dumps and diffs on the way to it.

use std::io::IsTerminal;
use std::path::PathBuf;

use clap::Args;

use super::Success;
use super::common::{FileArgument, one_of, unless_dash};
use super::shell::{Needs, Shell};
use super::view::View;
use crate::library::compilation::read_text;
use crate::library::emit::riscv::RUNTIME;
use crate::library::emit::{Emit, Emitted, token_listing};
use crate::library::error::Error;
use crate::library::files;
use crate::library::options::{DumpFormat, Language};
use crate::library::text::printable;

#[derive(Args, Default, PartialEq)]
#[group(skip)]
pub(super) struct CompileArguments {
    #[command(flatten)]
    file: FileArgument,
    /// Write to this file instead of standard output
    #[arg(short = 'o', value_name = "PATH", conflicts_with = "dump_dir")]
    output: Option<PathBuf>,
    #[command(flatten)]
    view: View,
    /// Print a course's listing, RISC-V assembly, the Cranelift IR or the machine code; with a dump option, take its branch
    #[arg(long, value_name = "WHAT", value_parser = one_of(Emit::NAMES))]
    emit: Option<Emit>,
}

pub(super) fn main(arguments: &CompileArguments, shell: &Shell) -> Success {
    let CompileArguments { file, output, view, emit } = arguments;
    let output = output.as_deref().and_then(unless_dash);
    let needs_file = *emit != Some(Emit::RiscvRuntime) || view.has_passes();
    if needs_file && file.given.is_none() && std::io::stdin().is_terminal() {
        return Err(Error::usage(
            "no file was given; `plsc --help` shows how to use plsc, and `plsc -` reads what you type",
        ));
    }
    output.map_or(Ok(()), |output| {
        let symbols = shell.common.symbols.as_deref().or(file.path());
        files::protect(output, &[file.path(), symbols])
    })?;
    let deliver = |text: &str| match output {
        Some(path) if view.is_diff() => {
            files::write(path, anstream::adapter::strip_str(text).to_string().as_bytes())
        }
        Some(path) => files::write(path, text.as_bytes()),
        None if view.is_diff() => shell.print_styled(text),
        None => shell.print(text),
    };
    if !needs_file {
        return deliver(RUNTIME).map(|()| true);
    }
    let needs = Needs { emit: *emit, ..view.needs() };
    if let Some(emit) = emit.filter(|emit| emit.branch().is_none() || !view.has_passes()) {
        let Emitted { report, text } = listing(emit, arguments, &needs, shell)?;
        // The listings of a faulty text are worth seeing, but a denied warning leaves no code.
        let (has_errors, is_well) = (report.has_errors(), shell.show(report));
        if let Some(text) = text.filter(|_| is_well || has_errors || emit == Emit::Tokens) {
            // Graders compare listings exactly, but a terminal would obey a control character in one.
            let is_on_screen = output.is_none() && std::io::stdout().is_terminal();
            deliver(&if is_on_screen { printable(&text) } else { text.as_str().into() })?;
        }
        return Ok(is_well);
    }
    shell.with(file.path(), &needs, |compilation| {
        let (sections, is_well) = view.render(compilation, shell)?;
        match &view.dump_dir {
            Some(_) => view.write_files(&sections, file)?,
            None if sections.is_empty() => {}
            None => deliver(&view.join(sections))?,
        }
        Ok(is_well)
    })
}

fn listing(
    emit: Emit,
    arguments: &CompileArguments,
    needs: &Needs<'_>,
    shell: &Shell,
) -> Result<Emitted, Error> {
    let CompileArguments { file, view, .. } = arguments;
    if view.has_passes() {
        return Err(Error::usage(
            "this `--emit` has no passes of its own, so it cannot be used with a dump or a diff",
        ));
    }
    if view.format() != DumpFormat::Text && emit != Emit::ParseTrace {
        return Err(Error::usage(
            "`--dump-format` cannot be used with this `--emit`, which has one layout",
        ));
    }
    if emit != Emit::Tokens {
        return shell.with(file.path(), needs, |compilation| {
            compilation.emit(emit, view.format(), view.dump_proc.as_deref())
        });
    }
    if shell.common.lang.is_some() && shell.common.language() != Some(Language::Pl22) {
        return Err(Error::usage(
            "`--emit=tokens` is PL22's listing; `--dump-after=lex` lists any language's tokens",
        ));
    }
    let (name, text) = read_text(file.path())?;
    Ok(token_listing(&name, &text))
}
