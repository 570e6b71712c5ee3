//! `plsc run`.

use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;
use std::time::Duration;

use clap::Args;
use plsc_passes::Stage;
use plsc_runtime::{Console, Fault};

use super::Outcome;
use super::arguments::{File, one_of, unless_dash};
use super::shell::{Needs, Shell};
use crate::compilation::Runner;
use crate::error::Error;
use crate::files;
use crate::options::Engine;

#[derive(Args)]
#[group(skip)]
pub(super) struct Arguments {
    #[command(flatten)]
    file: File,
    /// What runs the final code
    #[arg(long, default_value = "native", value_parser = one_of(&[("native", Engine::Native), ("vm", Engine::Vm)]))]
    engine: Engine,
    /// Interpret the IR after this pass instead, from coerce on
    #[arg(long, value_name = "PASS")]
    after: Option<String>,
    #[command(flatten)]
    input: Input,
}

#[derive(Args)]
pub(super) struct Input {
    /// The program's input, in place of standard input
    #[arg(id = "input", long, value_name = "FILE")]
    pub path: Option<PathBuf>,
}

pub(super) fn main(arguments: &Arguments, shell: &Shell) -> Outcome {
    let Arguments { file, engine, after, input } = arguments;
    let mut input = input.open(file)?;
    shell.with(file.path(), &Needs { optimise: true, passes: after.as_slice(), ..Needs::one_stage() }, |compilation| {
        let (pass, runner) = match after {
            Some(name) => (compilation.pass(name)?, Runner::Interpreter),
            None => (compilation.plan().last(), Runner::Engine(*engine)),
        };
        if pass < compilation.plan().end_of(Stage::Analyse) {
            return Err(Error::usage("a program can run only after `coerce` or a later pass, when its meaning is settled"));
        }
        if !shell.show(compilation.report(pass)) {
            return Ok(false);
        }
        let (program, mut output) = (compilation.compiler.program(pass), io::stdout().lock());
        let by_line = output.is_terminal();
        shell.common.timeout.into_iter().for_each(|timeout| end_after(timeout, &program.source.name));
        compilation.execute(&program, runner, Console::new(&mut input, &mut output, by_line), shell.common.timeout).map(|()| true)
    })
}

/// A program that waits for input or for a full pipe cannot notice its time limit, so end the process.
fn end_after(timeout: Duration, file: &str) {
    let message = Fault::Timeout.report(&crate::text::printable(file));
    std::thread::spawn(move || {
        std::thread::sleep(timeout.saturating_add(Duration::from_secs(1)));
        _ = io::Write::write_all(&mut io::stderr(), format!("{message}\n").as_bytes());
        std::process::exit(Fault::Timeout.status().into());
    });
}

impl Input {
    /// The named file, or else standard input, unless the program itself comes from there.
    pub fn open(&self, program: &File) -> Result<Box<dyn Read>, Error> {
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
