//! `plsc FILE`: three-address code, or the dumps and diffs on the way to it.

use std::io::IsTerminal;
use std::path::PathBuf;
use std::sync::Arc;

use clap::{Args, ValueEnum};
use plsc_ir::{Language, Source};
use plsc_native::NativeStage;
use plsc_passes::{Extras, Plan};

use super::Success;
use super::common::{FileArgument, unless_dash};
use super::shell::Shell;
use super::view::View;
use crate::library::error::Error;
use crate::library::files;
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
    /// Print PL22's token listing, the Cranelift IR or the machine code
    #[arg(long, value_name = "WHAT", conflicts_with_all = ["dump_after", "diff_after", "dump_format", "dump_dir"])]
    emit: Option<Emit>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Emit {
    Tokens,
    Clif,
    Asm,
}

pub(super) fn main(arguments: &CompileArguments, shell: &Shell) -> Success {
    let CompileArguments { file, output, view, emit } = arguments;
    let output = output.as_deref().and_then(unless_dash);
    if file.given.is_none() && std::io::stdin().is_terminal() {
        return Err(Error::usage(
            "no file was given; `plsc --help` shows how to use plsc, and `plsc -` reads what you type",
        ));
    }
    output.map_or(Ok(()), |output| files::protect(output, &[file.path()]))?;
    let deliver = |text: &str| match output {
        Some(path) if view.is_diff() => {
            files::write(path, anstream::adapter::strip_str(text).to_string().as_bytes())
        }
        Some(path) => files::write(path, text.as_bytes()),
        None if view.is_diff() => shell.print_styled(text),
        None => shell.print(text),
    };
    if *emit == Some(Emit::Tokens) {
        return tokens(file, output.is_none() && std::io::stdout().is_terminal(), shell, deliver);
    }
    shell.with(file.path(), &view.needs(), |compilation| {
        if let Some(emit) = emit {
            let last = compilation.plan().last();
            if !shell.show(compilation.report(last)) {
                return Ok(false);
            }
            let kind = if *emit == Emit::Clif { NativeStage::Clif } else { NativeStage::Assembly };
            let selection = compilation.select(view.dump_proc.as_deref())?;
            return deliver(&compilation.native_listing(
                &compilation.compiler.program(last),
                kind,
                &selection,
            )?)
            .map(|()| true);
        }
        let (sections, is_well) = view.render(compilation, shell)?;
        match &view.dump_dir {
            Some(_) => view.write_files(&sections, file)?,
            None if sections.is_empty() => {}
            None => deliver(&view.join(sections))?,
        }
        Ok(is_well)
    })
}

/// Any text has a listing, even an empty one, so this does not go through a compilation.
fn tokens(
    file: &FileArgument,
    is_on_screen: bool,
    shell: &Shell,
    deliver: impl Fn(&str) -> Result<(), Error>,
) -> Success {
    if shell.common.lang.is_some_and(|language| language != crate::Language::Pl22) {
        return Err(Error::usage(
            "`--emit=tokens` is PL22's listing; `--dump-after=lex` lists any language's tokens",
        ));
    }
    let (name, text) = crate::library::compilation::read_text(file.path())?;
    let source = Arc::new(Source::new(name, text, Language::Pl22));
    let compiler = plsc_passes::Compiler::new(
        plsc_passes::Start::Text(source.clone()),
        Plan::new(Default::default()),
        Extras::default(),
    );
    let is_well =
        shell.show(crate::library::report::Report::new(source, compiler.diagnostics(Plan::LEX)));
    let listing = compiler.tokens().map(|tokens| tokens.pl22_listing()).unwrap_or_default();
    // Graders compare lexemes exactly, but a terminal would obey a control character in one.
    deliver(&if is_on_screen { printable(&listing) } else { listing.as_str().into() })
        .map(|()| is_well)
}
