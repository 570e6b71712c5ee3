//! `plsc run`.

use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;

use clap::Args;
use plsc_engines::{RunLog, World};
use plsc_ir::quads::TableEntry;
use plsc_ir::{Language, Program};
use plsc_passes::Stage;
use plsc_runtime::Console;

use super::Success;
use super::common::{FileArgument, one_of, unless_dash};
use super::shell::{Needs, Shell};
use super::watchdog::Watchdog;
use crate::library::compilation::{Compilation, Runner, with_alarm};
use crate::library::emit::{Emit, course_table};
use crate::library::error::Error;
use crate::library::files;
use crate::library::options::{Engine, OptimisationLevel};

#[derive(Args)]
#[group(skip)]
pub(super) struct RunArguments {
    #[command(flatten)]
    file: FileArgument,
    /// What runs the final code [default: native]
    #[arg(long, value_parser = one_of(&[("native", Engine::Native), ("vm", Engine::Vm), ("riscv", Engine::Riscv)]))]
    engine: Option<Engine>,
    /// Interpret the IR after this pass instead, from coerce on
    #[arg(long, value_name = "PASS")]
    after: Option<String>,
    /// Run P-code or quads, also those of a PL/0 or PL22 program, and show each step on standard error
    #[arg(long)]
    trace: bool,
    /// Say on standard error how many instructions were executed
    #[arg(long)]
    count: bool,
    /// Run as quads, and then print the symbol table as the run left it
    #[arg(long, value_name = "WHAT", value_parser = one_of(&[("symbols", Emit::Quads)]))]
    emit: Option<Emit>,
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
    let RunArguments { file, engine, after, trace, count, emit, input } = arguments;
    let mut input = input.open(file, shell)?;
    let is_simulated = *engine == Some(Engine::Riscv) && after.is_none() && !trace;
    let route = emit.or(is_simulated.then_some(Emit::Riscv));
    let needs = Needs {
        level: OptimisationLevel::O2,
        passes: after.as_slice(),
        emit: route,
        ..Needs::one_stage()
    };
    let compilation =
        shell.open_then(file.path(), &needs, |it| if *trace { traceable(it) } else { Ok(it) })?;
    let (pass, runner) = match after {
        Some(name) => (compilation.pass(name)?, Runner::Interpreter),
        None if compilation.plan().branch().is_some() => {
            (compilation.plan().last(), Runner::Interpreter)
        }
        None if *count => (compilation.plan().last(), Runner::CountingVm),
        None => (compilation.plan().last(), Runner::Engine(engine.unwrap_or_default())),
    };
    match runner {
        Runner::Interpreter if engine.is_some() && route != Some(Emit::Riscv) => {
            let reason = if after.is_some() {
                "`--after` uses an interpreter"
            } else {
                "this code has a machine of its own"
            };
            shell.advise([format!("`--engine` has no effect, since {reason}")]);
        }
        Runner::CountingVm if *engine == Some(Engine::Native) => {
            shell.advise([
                "`--engine` has no effect, since `--count` uses the virtual machine".into()
            ]);
        }
        _ => {}
    }
    if pass < compilation.plan().end_of(Stage::Analyse) {
        return Err(Error::usage(
            "a program can run only after `coerce` or a later pass, when its meaning is settled",
        ));
    }
    if !shell.show(compilation.report(pass)) {
        return Ok(false);
    }

    let (program, mut output, mut errors) =
        (compilation.compiler.program(pass), io::stdout().lock(), io::stderr());
    let by_line = output.is_terminal();
    let watchdog = Watchdog::start(shell, &program.source.name);
    let (outcome, log) = with_alarm(shell.common.timeout, |alarm| {
        let mut world = World::new(Console::new(&mut input, &mut output, by_line), alarm);
        if *trace {
            world.trace = Some(&mut errors);
        }
        (compilation.execute(&program, runner, &mut world), world.log)
    })?;
    drop(watchdog);
    if let Some(last) = log.ran_off_end {
        let at = program.source.position(last.start);
        shell.warn(
            &program.source.name,
            at,
            "the run went past this last instruction, and stopped there",
        );
    }
    if emit.is_some() {
        shell.print(&final_symbols(&program, &log))?;
    }
    shell.close(compilation);
    // The count comes last, even after a run-time error.
    if *count {
        shell.note_at_exit(format!("executed {} instructions\n", log.executed));
    }
    outcome.map(|()| true)
}

const UNTRACEABLE: &str = "`--trace` is for P-code and quads, and for PL/0 and PL22; `plsc explore` steps through any program";

/// A program on its way to the machine that traces its language.
fn traceable(compilation: Compilation) -> Result<Compilation, Error> {
    match compilation.plan().branch() {
        Some(branch) if branch.name == "riscv" => return Err(Error::usage(UNTRACEABLE)),
        Some(_) => return Ok(compilation),
        None => {}
    }
    // A short PL22 program may be valid PLS too.
    let is_pls = compilation.source().language == Language::Pls;
    let compilation = if is_pls { compilation.preferring(Language::Pl22) } else { compilation };
    match compilation.source().language {
        Language::Pl0 => compilation.bound_for(Emit::Pcode),
        Language::Pl22 => compilation.bound_for(Emit::Quads),
        _ => Err(Error::usage(UNTRACEABLE)),
    }
}

fn final_symbols(program: &Program, log: &RunLog) -> String {
    let before =
        program.procedures[0].ir.as_quads().into_iter().flat_map(|quads| quads.symbols.values());
    let after = before
        .zip(&log.symbols)
        .map(|(entry, value)| TableEntry { value: value.clone(), ..entry.clone() });
    course_table(&after.collect::<Vec<_>>())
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
