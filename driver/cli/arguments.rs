//! The commands, and the options that all of them share.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, ColorChoice, CommandFactory, Parser, Subcommand, ValueEnum};
use plsc_ir::{Code, Severity};

use super::{build, check, compare, compile, explore, run, test, verify, watch};
use crate::options::Language;

const EXAMPLES: &str = "\
Examples:
  plsc run primes.pls                    Compile and run
  plsc primes.pls                        Print three-address code
  plsc --dump-after=resolve primes.pls   See one stage
  plsc --diff-after=coerce primes.pls    See what one pass changed
  plsc explain E0301                     Read about an error or a pass";

/// A nanopass compiler for the course languages PLS, PL/0 and PL22
#[derive(Parser)]
#[command(name = "plsc", version, after_help = EXAMPLES, args_override_self = true)]
#[command(override_usage = "plsc [OPTIONS] [FILE]\n       plsc COMMAND [OPTIONS] [ARGUMENTS]")]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub command: Option<Command>,
    #[command(flatten)]
    pub compile: compile::Arguments,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Subcommand)]
pub(super) enum Command {
    /// Report errors and warnings, and nothing else
    #[command(after_help = "Example:\n  plsc check --message-format=short *.pls")]
    Check(check::Arguments),
    /// Compile a program and run it
    #[command(
        after_help = "Examples:\n  echo 50 | plsc run primes.pls\n  plsc run --after=cfg --input=primes.in primes.pls"
    )]
    Run(run::Arguments),
    /// Write a stand-alone executable, linking with cc
    #[command(after_help = "Example:\n  plsc build primes.pls -o primes")]
    Build(build::Arguments),
    /// Check and run the IR after every pass, and name the first pass that breaks it
    #[command(after_help = "Example:\n  plsc verify --input=primes.in primes.pls")]
    Verify(verify::Arguments),
    /// Compare two programs or dumps
    #[command(
        after_help = "Examples:\n  plsc diff old.pls new.pls --after=tac\n  plsc diff old.pls new.pls --queries"
    )]
    Diff(compare::Arguments),
    /// Compare programs with their snapshots and expected output
    #[command(
        after_help = "Examples:\n  plsc test --bless --passes=resolve,tac lab1/\n  plsc test lab1/ --junit=report.xml"
    )]
    Test(test::Arguments),
    /// List the pipeline
    Passes {
        /// Print only the names, one a line
        #[arg(long)]
        names: bool,
    },
    /// Describe a diagnostic or a pass, with an example
    #[command(after_help = "Examples:\n  plsc explain E0301\n  plsc explain coerce")]
    Explain {
        #[arg(value_name = "CODE|PASS")]
        topic: String,
    },
    /// Write the whole pipeline as one self-contained page
    #[command(
        after_help = "Examples:\n  plsc explore primes.pls -o primes.html\n  plsc explore -O0 --input=average.in average.pls -o average.html"
    )]
    Explore(explore::Arguments),
    /// Compile on every save, and show what changed
    #[command(
        after_help = "Examples:\n  plsc watch primes.pls\n  plsc watch --dump-after=cfg --dump-proc=strike primes.pls"
    )]
    Watch(watch::Arguments),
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

#[derive(Args)]
#[command(next_help_heading = "Options for every command")]
pub(super) struct Common {
    /// Optimise; -O0 does not, and -O2 may also make code larger. On by default for run, build, verify and explore
    #[arg(short = 'O', global = true, overrides_with = "no_optimise")]
    pub optimise: bool,
    // To the parser, `-O0` is `-O -0`.
    #[arg(short = '0', global = true, hide = true, overrides_with_all = ["optimise", "optimise_more"])]
    pub no_optimise: bool,
    #[arg(short = '2', global = true, hide = true, overrides_with = "no_optimise")]
    pub optimise_more: bool,
    /// Leave out optional passes
    #[arg(long, global = true, value_name = "PASS,…", value_delimiter = ',')]
    pub skip: Vec<String>,
    /// Of the optimisers, run just these and what they cannot do without
    #[arg(long, global = true, value_name = "PASS,…", value_delimiter = ',')]
    pub only: Vec<String>,
    /// The source language, whatever the file's extension or text says
    #[arg(long, global = true, ignore_case = true, value_parser = one_of(&[("pls", Language::Pls), ("pl0", Language::Pl0), ("pl22", Language::Pl22)]))]
    pub lang: Option<Language>,
    /// Accept only the language as it was published
    #[arg(long, global = true)]
    pub strict: bool,
    /// Whether a PL/0 program prints each value that it stores
    #[arg(long, global = true, value_name = "WHEN", value_parser = one_of(&[("on", true), ("off", false)]))]
    pub trace_stores: Option<bool>,
    /// How to show diagnostics
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    pub message_format: MessageFormat,
    /// Silence one warning
    #[arg(short = 'A', global = true, value_name = "CODE", value_parser = warning)]
    pub allow: Vec<Code>,
    /// Make warnings errors
    #[arg(long, global = true)]
    pub deny_warnings: bool,
    /// Print each pass's time and query count on standard error
    #[arg(long, global = true)]
    pub timings: bool,
    /// How many threads to use [default: one a core]
    #[arg(short = 'j', global = true, value_name = "N", value_parser = threads)]
    pub jobs: Option<NonZeroUsize>,
    /// When to use colour; auto honours NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    pub color: ColorChoice,
    /// Stop a program that runs longer [default: none, but 10 for test]
    #[arg(long, global = true, value_name = "SECONDS", value_parser = seconds)]
    pub timeout: Option<Duration>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum MessageFormat {
    Human,
    Short,
    Json,
}

/// The one file that most commands take.
#[derive(Args, Default, PartialEq)]
pub(super) struct File {
    /// A program, a RON or JSON dump, or three-address text; - or nothing for standard input
    #[arg(id = "file", value_name = "FILE")]
    pub given: Option<PathBuf>,
}

impl File {
    /// `None` is standard input.
    pub fn path(&self) -> Option<&Path> {
        self.given.as_deref().and_then(unless_dash)
    }
}

pub(super) fn unless_dash(path: &Path) -> Option<&Path> {
    Some(path).filter(|&path| path != Path::new("-"))
}

/// Parses one of a few words, so that the library's types need not know about the command line.
pub(super) fn one_of<T: Copy + Send + Sync + 'static>(
    choices: &'static [(&'static str, T)],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(choices.iter().map(|choice| choice.0)).try_map(|word| {
        choices
            .iter()
            .find(|choice| choice.0.eq_ignore_ascii_case(&word))
            .map(|choice| choice.1)
            .ok_or("not a choice")
    })
}

fn warning(id: &str) -> Result<Code, &'static str> {
    match Code::from_id(id) {
        Some(code) if code.severity() == Severity::Warning => Ok(code),
        Some(_) => Err("only a warning can be silenced"),
        None => Err("there is no such code; a warning shows its own, as in `warning[W0401]`"),
    }
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|it| !it.is_zero()).ok_or("expected a number of seconds above zero")
}

fn threads(text: &str) -> Result<NonZeroUsize, &'static str> {
    text.parse().map_err(|_| "expected a whole number, 1 or more")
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
