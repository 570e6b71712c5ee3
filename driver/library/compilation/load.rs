//! Works out what a file is (source, a dump, or code for some machine) and starts the pipeline there.

use std::path::Path;
use std::sync::Arc;

use plsc_ir::stored::dump::{self, Loaded, Notation};
use plsc_ir::stored::tac;
use plsc_ir::{Code, Diagnostic, Language, Source, Span};
use plsc_passes::{Compiler, Extras, Plan, Start};

use super::machine_file::{self, MachineFile};
use super::{detect, verified};
use crate::library::error::{Cause, Error};
use crate::library::files::{MAX_DUMP, MAX_SOURCE};
use crate::library::options::Options;
use crate::library::report::Report;

/// The name and the text of a file, or with `None` of standard input, unless it is no text.
pub(crate) fn read_text(path: Option<&Path>) -> Result<(String, String), Error> {
    let name = path.map_or("<stdin>".into(), |path| path.to_string_lossy().into_owned());
    let bytes = crate::library::files::read_program(path)?;
    // Reading stops just past the limit.
    if [MAX_SOURCE + 1, MAX_DUMP + 1].contains(&bytes.len()) {
        return Err(too_large(&name, bytes.len()));
    }
    match crate::library::text::decode(bytes) {
        Ok(text) => Ok((name, text)),
        Err(kind) => {
            let message = format!("this file is {kind}; save the program as plain text in UTF-8");
            Err(Cause::Rejected(Report::refusal(&name, Code::NotSource, message)).into())
        }
    }
}

/// As [`read_text`], but an empty file is refused too.
pub(crate) fn read_program(path: Option<&Path>) -> Result<(String, String), Error> {
    let (name, text) = read_text(path)?;
    if text.trim().is_empty() {
        let report = Report::refusal(&name, Code::NotSource, "this file is empty".into());
        return Err(Cause::Rejected(report).into());
    }
    Ok((name, text))
}

fn too_large(name: &str, size: usize) -> Error {
    let limit = if size > MAX_DUMP { "1 GiB for a dump" } else { "64 MiB for a source file" };
    Cause::Rejected(Report::refusal(
        name,
        Code::Limit,
        format!("this file is larger than the limit of {limit}"),
    ))
    .into()
}

/// Whether a text is a program to parse, and within the limit for one.
pub(crate) fn is_source(name: &str, text: &str) -> bool {
    Notation::of(text).is_none()
        && !is_tac(name, text)
        && !has_pcode_name(name)
        && text.len() <= MAX_SOURCE
}

fn is_tac(name: &str, text: &str) -> bool {
    tac::has_header(text) || extension(name).eq_ignore_ascii_case("tac")
}

fn has_pcode_name(name: &str) -> bool {
    ["pcode", "pm0"].iter().any(|it| extension(name).eq_ignore_ascii_case(it))
}

fn extension(name: &str) -> &str {
    Path::new(name).extension().and_then(|it| it.to_str()).unwrap_or_default()
}

pub(super) struct Opened {
    pub compiler: Compiler,
    /// Whether the text had to decide the language.
    pub is_guessed: bool,
    pub machine_file: Option<MachineFile>,
}

impl From<Compiler> for Opened {
    fn from(compiler: Compiler) -> Self {
        Self { compiler, is_guessed: false, machine_file: None }
    }
}

impl From<(Compiler, MachineFile)> for Opened {
    fn from((compiler, file): (Compiler, MachineFile)) -> Self {
        Self { machine_file: Some(file), ..compiler.into() }
    }
}

pub(super) fn open(
    name: &str,
    text: String,
    options: &Options,
    extras: Extras,
) -> Result<Opened, Error> {
    let wanted = options.for_pipeline()?;
    if Notation::of(&text).is_some() || is_tac(name, &text) || text.len() > MAX_SOURCE {
        return resume(name, text, options, extras).map(Opened::from);
    }
    if options.is_pcode || options.language.is_none() && has_pcode_name(name) {
        return machine_file::open_pcode(name, text, options, extras).map(Opened::from);
    }
    let (plan, chosen) = (Plan::new(wanted), options.language.map(|it| it.internal()));
    if let Some(language) = chosen.or(Language::from_extension(extension(name))) {
        return Ok(Compiler::new(
            Start::Text(Arc::new(Source::new(name, text, language))),
            plan,
            extras,
        )
        .into());
    }
    if let Some(symbols) = &options.symbols {
        return machine_file::open_quads(name, text, symbols, extras).map(Opened::from);
    }
    let compiler = guess(name, &text, &plan, extras)?;
    let has_errors = compiler.diagnostics(Plan::PARSE).iter().any(Diagnostic::is_error);
    if has_errors && machine_file::looks_like_machine_code(&text) {
        return machine_file::open_pcode(name, text, options, extras).map(Opened::from);
    }
    Ok(Opened { is_guessed: true, ..compiler.into() })
}

/// Starts the pipeline after the pass that made a dump or three-address text.
fn resume(name: &str, text: String, options: &Options, extras: Extras) -> Result<Compiler, Error> {
    let wanted = options.for_pipeline()?;
    let loaded = match Notation::of(&text) {
        _ if text.len() > MAX_DUMP => return Err(too_large(name, text.len())),
        Some(notation) => from_dump(&text, notation, wanted.clone()),
        None if is_tac(name, &text) => from_tac(name, &text, wanted.clone()),
        None => return Err(too_large(name, text.len())),
    };
    let (start, plan) =
        loaded.map_err(|error| Cause::Rejected(Report::single(name, &text, *error)))?;
    if let Start::Program(program) = &start {
        let reject = |error: Box<_>| Report::new(program.source.clone(), vec![*error]);
        verified(program, &plan, *plan.available().start())
            .map_err(|error| Cause::Rejected(reject(error)))?;
    }
    Ok(match start {
        Start::Program(program) if options.takes_tac_back && Notation::of(&text).is_none() => {
            let plan = Plan::resumed("lower", &dump::DumpOptions::default(), wanted);
            Compiler::new(
                Start::Program(tac::before_cfg(program)),
                plan.expect("every plan has `lower`"),
                extras,
            )
        }
        start => Compiler::new(start, plan, extras),
    })
}

/// A text dump has no extension of its own, and would get the errors of some language.
fn guess(name: &str, text: &str, plan: &Plan, extras: Extras) -> Result<Compiler, Error> {
    let compiler = detect::choose(name, text, plan, extras);
    let is_like_dump =
        text.starts_with("program main\n") && text.ends_with("\nend\n") && !text.contains(";\n");
    if is_like_dump && compiler.diagnostics(Plan::PARSE).iter().any(Diagnostic::is_error) {
        let message =
            "this is a text dump, which does not load; make it with `--dump-format=ron` or `json`";
        return Err(Cause::Rejected(Report::refusal(name, Code::NotSource, message.into())).into());
    }
    Ok(compiler)
}

type Resumption = Result<(Start, Plan), Box<Diagnostic>>;

fn from_dump(text: &str, notation: Notation, wanted: dump::DumpOptions) -> Resumption {
    let error = |code, message: String| Box::new(Diagnostic::new(code, Span::default(), message));
    let header = dump::read_header(text, notation)?;
    let Some(plan) = Plan::resumed(&header.pass, &header.options, wanted) else {
        return Err(error(
            Code::DamagedDump,
            format!("this dump is damaged: its options lead to no pass `{}`", header.pass),
        ));
    };
    let start = match dump::load(text, notation, plan.passes[*plan.available().start()].levels().1)?
    {
        Loaded::Program(program) => Start::Program(program),
        Loaded::Tokens(source, tokens) => Start::Tokens(
            plsc_passes::tokens_from_dump(source, tokens)
                .map_err(|message| error(Code::InvalidIr, message))?,
        ),
    };
    Ok((start, plan))
}

fn from_tac(name: &str, text: &str, wanted: dump::DumpOptions) -> Resumption {
    let program = tac::read(Arc::new(Source::new(name, text, Language::Pls)))?;
    let plan =
        Plan::resumed("tac", &dump::DumpOptions::default(), wanted).expect("every plan has `tac`");
    Ok((Start::Program(program), plan))
}
