//! The command line: one file a command.

mod analyse;
mod arguments;
mod bug;
mod build;
mod check;
mod common;
mod compare;
mod compile;
mod explain;
mod explore;
mod grade;
mod idle_options;
mod resources;
mod run;
mod saves;
mod shell;
mod test;
mod timings;
mod verify;
mod view;
mod watch;
mod watchdog;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::library::error::Error;
use crate::lsp;
use arguments::{Arguments, Command};
use shell::Shell;

/// Whether a command that ran to its end found all well. If not, it has said why, and the status is 1.
type Success = Result<bool, Error>;

/// Runs the command that the process's arguments give.
pub fn main() -> ExitCode {
    bug::report_panics();
    let Arguments { command, compile, common } = match Arguments::try_parse() {
        Ok(arguments) => arguments,
        // Help and the version come this way too.
        Err(error) => {
            let error = arguments::misspelled_command().unwrap_or(error);
            let is_lost =
                error.print().is_err_and(|it| it.kind() != std::io::ErrorKind::BrokenPipe);
            return ExitCode::from(if is_lost || error.use_stderr() { 2 } else { 0 });
        }
    };
    let shell = Shell::new(common);
    shell.advise(idle_options::of_command(Command::work(command.as_ref()), &shell.common));
    let outcome = resources::within_memory(&shell, || {
        // Tests run side by side in processes, not in threads.
        if !matches!(command, Some(Command::Test(_) | Command::Grade(_))) {
            resources::size_pool(&shell)?;
        }
        match command {
            Some(_) if compile != Default::default() => {
                Err(Error::usage("a command must come before its file and its options"))
            }
            Some(command) => dispatch(command, &shell),
            None => compile::main(&compile, &shell),
        }
    });
    ExitCode::from(shell.exit(outcome))
}

fn dispatch(command: Command, shell: &Shell) -> Success {
    match command {
        Command::Check(arguments) => check::main(&arguments, shell),
        Command::Run(arguments) => run::main(&arguments, shell),
        Command::Build(arguments) => build::main(&arguments, shell),
        Command::Verify(arguments) => verify::main(&arguments, shell),
        Command::Analyse(arguments) => analyse::main(&arguments, shell),
        Command::Diff(arguments) => compare::main(&arguments, shell),
        Command::Test(arguments) => test::main(&arguments, shell),
        Command::Grade(arguments) => grade::main(&arguments, shell),
        Command::Passes { names, emit } => explain::passes(names, emit, shell),
        Command::Explain { topic } => explain::topic(&topic, shell),
        Command::Explore(arguments) => explore::main(&arguments, shell),
        Command::Watch(arguments) => watch::main(&arguments, shell),
        Command::Lsp { stdio: _ } => {
            let options = shell.options(&Default::default())?;
            Ok(lsp::serve(lsp::Settings { options, adjust: &|report| shell.adjust(report) }))
        }
        Command::Completions { shell: kind } => {
            let mut script = Vec::new();
            clap_complete::generate(kind, &mut Arguments::command(), "plsc", &mut script);
            shell.print(&String::from_utf8_lossy(&script)).map(|()| true)
        }
    }
}
