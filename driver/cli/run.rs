//! `plsc run`.

use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;

use clap::Args;
use plsc_passes::Stage;
use plsc_runtime::Console;

use super::Success;
use super::common::{FileArgument, one_of, unless_dash};
use super::shell::{Needs, Shell};
use super::watchdog::Watchdog;
use crate::library::compilation::{Runner, with_alarm};
use crate::library::error::Error;
use crate::library::files;
use crate::library::options::Engine;

#[derive(Args)]
#[group(skip)]
pub(super) struct RunArguments {
    #[command(flatten)]
    file: FileArgument,
    /// What runs the final code [default: native]
    #[arg(long, value_parser = one_of(&[("native", Engine::Native), ("vm", Engine::Vm)]))]
    engine: Option<Engine>,
    /// Interpret the IR after this pass instead, from coerce on
    #[arg(long, value_name = "PASS")]
    after: Option<String>,
    #[command(flatten)]
    input: InputArgument,
}

#[derive(Args)]
pub(super) struct InputArgument {
    /// The program's input, in place of standard input
    #[arg(id = "input", long, value_name = "FILE")]
    pub path: Option<PathBuf>,
}

pub(super) fn main(arguments: &RunArguments, shell: &Shell) -> Success {
    let RunArguments { file, engine, after, input } = arguments;
    if engine.is_some() && after.is_some() {
        shell.advise(["`--engine` has no effect, since `--after` uses an interpreter".into()]);
    }
    let mut input = input.open(file, shell)?;
    shell.with(file.path(), &Needs { optimise: true, passes: after.as_slice(), ..Needs::one_stage() }, |compilation| {
        let (pass, runner) = match after {
            Some(name) => (compilation.pass(name)?, Runner::Interpreter),
            None => (compilation.plan().last(), Runner::Engine(engine.unwrap_or_default())),
        };
        if pass < compilation.plan().end_of(Stage::Analyse) {
            return Err(Error::usage("a program can run only after `coerce` or a later pass, when its meaning is settled"));
        }
        if !shell.show(compilation.report(pass)) {
            return Ok(false);
        }
        let (program, mut output) = (compilation.compiler.program(pass), io::stdout().lock());
        let by_line = output.is_terminal();
        let _watchdog = Watchdog::start(shell, &program.source.name);
        let console = Console::new(&mut input, &mut output, by_line);
        with_alarm(shell.common.timeout, |alarm| compilation.execute(&program, runner, console, alarm))?.map(|()| true)
    })
}

impl InputArgument {
    /// The named file, or else standard input, unless the program itself comes from there.
    pub fn open(&self, program: &FileArgument, shell: &Shell) -> Result<Box<dyn Read>, Error> {
        // Opening a named pipe waits for its writer.
        let _watchdog = Watchdog::for_file(shell, program);
        match self.path.as_deref().and_then(unless_dash) {
            Some(path) if path.is_dir() => {
                Err(files::unreadable(path, io::ErrorKind::IsADirectory.into()))
            }
            Some(path) => Ok(Box::new(
                std::fs::File::open(path).map_err(|error| files::unreadable(path, error))?,
            )),
            None if program.path().is_none() => Ok(Box::new(io::empty())),
            None => Ok(Box::new(io::stdin())),
        }
    }
}
