//! The commands.

use std::path::Path;

use clap::builder::PossibleValuesParser;
use clap::{CommandFactory, Parser, Subcommand};
use plsc_passes::BRANCHES;

use super::common::Common;
use super::idle_options::Work;
use super::{analyse, build, check, compare, compile, explore, grade, run, test, verify, watch};

const EXAMPLES: &str = "\
Examples:
  plsc run primes.pls                    Compile and run
  plsc primes.pls                        Print three-address code
  plsc --dump-after=resolve primes.pls   See one stage
  plsc --diff-after=coerce primes.pls    See what one pass changed
  plsc explain E0301                     Read about an error or a pass";

/// A nanopass compiler for the course languages PLS, PL/0, PL22 and Oberon-0
#[derive(Parser)]
#[command(name = "plsc", version, after_help = EXAMPLES, args_override_self = true)]
#[command(override_usage = "plsc [OPTIONS] [FILE]\n       plsc COMMAND [OPTIONS] [ARGUMENTS]")]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub compile: compile::CompileArguments,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Report errors and warnings, and nothing else
    #[command(after_help = "Example:\n  plsc check --message-format=short *.pls")]
    Check(check::CheckArguments),
    /// Compile a program and run it
    #[command(
        after_help = "Examples:\n  echo 50 | plsc run primes.pls\n  plsc run --after=cfg --input=primes.in primes.pls"
    )]
    Run(run::RunArguments),
    /// Write a stand-alone executable, with the linker of a C compiler
    #[command(after_help = "Example:\n  plsc build primes.pls -o primes")]
    Build(build::BuildArguments),
    /// Check and run the IR after every pass, and name the first pass that breaks it
    #[command(after_help = "Example:\n  plsc verify --input=primes.in primes.pls")]
    Verify(verify::VerifyArguments),
    /// Show a dataflow analysis, the dominators, the loops or the interference graph
    #[command(
        alias = "analyze",
        after_help = "Examples:\n  plsc analyse liveness --steps exercise.tac\n  plsc analyse interference --registers=3 primes.pls"
    )]
    Analyse(analyse::AnalyseArguments),
    /// Compare two programs or dumps
    #[command(
        after_help = "Examples:\n  plsc diff old.pls new.pls --after=tac\n  plsc diff old.pls new.pls --queries"
    )]
    Diff(compare::CompareArguments),
    /// Compare programs with their snapshots and expected output
    #[command(
        after_help = "Examples:\n  plsc test --bless --passes=resolve,tac lab1/\n  plsc test lab1/ --junit=report.xml"
    )]
    Test(test::TestArguments),
    /// Mark students' compilers or passes, with plsc as the reference
    #[command(
        after_help = "Examples:\n  plsc grade programs/ --each=class/ --command='./compile {}' --csv=marks.csv\n  plsc grade programs/ --given=tac --command='python3 optimise.py'"
    )]
    Grade(grade::GradeArguments),
    /// List the pipeline
    Passes {
        /// Print only the names, one a line
        #[arg(long)]
        names: bool,
        /// List only the route to this listing
        #[arg(long, value_name = "BRANCH", value_parser = PossibleValuesParser::new(BRANCHES.iter().map(|it| it.name)))]
        emit: Option<String>,
    },
    /// Describe a diagnostic, a pass or a term of the glossary
    #[command(
        after_help = "Examples:\n  plsc explain E0301\n  plsc explain coerce\n  plsc explain preheader"
    )]
    Explain {
        #[arg(value_name = "CODE|PASS|TERM")]
        topic: String,
    },
    /// Write the whole pipeline as one self-contained page
    #[command(
        after_help = "Examples:\n  plsc explore primes.pls -o primes.html\n  plsc explore -O0 --input=average.in average.pls -o average.html"
    )]
    Explore(explore::ExploreArguments),
    /// Compile on every save, and show what changed
    #[command(
        after_help = "Examples:\n  plsc watch primes.pls\n  plsc watch --dump-after=cfg --dump-proc=strike primes.pls"
    )]
    Watch(watch::WatchArguments),
    /// Serve an editor, as a language server on standard input and output
    #[command(after_help = "Example, as the command for an editor to start:\n  plsc lsp --strict")]
    Lsp {
        /// Changes nothing, but some editors pass it
        #[arg(long)]
        stdio: bool,
    },
    /// Print completions for a shell
    #[command(after_help = "Example:\n  source <(plsc completions bash)")]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    /// `None` is `plsc FILE`.
    pub fn work(command: Option<&Self>) -> Work {
        use Command::*;
        let compiles =
            !matches!(command, Some(Passes { .. } | Explain { .. } | Completions { .. }));
        Work {
            compiles,
            runs: matches!(command, Some(Run(_) | Verify(_) | Test(_) | Grade(_) | Explore(_))),
            shows_timings: compiles && !matches!(command, Some(Test(_) | Grade(_) | Lsp { .. })),
        }
    }
}

/// The error for `plsc chek FILE`, where clap takes `chek` for the file and objects to the real one.
pub(super) fn misspelled_command() -> Option<clap::Error> {
    let word = std::env::args_os().nth(1)?.into_string().ok()?;
    let mut root = Arguments::command();
    let names = root.get_subcommands().map(clap::Command::get_name);
    let meant =
        plsc_passes::nearest(&word, names).filter(|&it| it != word && !word.starts_with('-'))?;
    let message = format!("there is no command `{word}`; did you mean `{meant}`?");
    let is_file = Path::new(&word).exists();
    (!is_file).then(|| root.error(clap::error::ErrorKind::InvalidSubcommand, message))
}
