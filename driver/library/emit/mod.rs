//! The listings of `--emit`. Unlike dumps, they have the layouts of courses and of other tools.

mod parse_trace;
pub(crate) mod riscv;
mod symbols;

use std::sync::Arc;

use plsc_ir::{Language, Program, Source};
use plsc_passes::{Branch, Compiler, Extras, Plan, Start};

use crate::library::compilation::Compilation;
use crate::library::error::Error;
use crate::library::options::DumpFormat;
use crate::library::report::Report;
pub(crate) use symbols::course_table;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Emit {
    Tokens,
    ParseTrace,
    Symbols,
    Quads,
    Pcode,
    Riscv,
    RiscvRuntime,
    Clif,
    Asm,
}

/// A listing, unless the errors in its report leave none.
pub(crate) struct Emitted {
    pub report: Report,
    pub text: Option<String>,
}

impl Emit {
    pub const NAMES: &[(&str, Self)] = &[
        ("tokens", Self::Tokens),
        ("parse-trace", Self::ParseTrace),
        ("symbols", Self::Symbols),
        ("quads", Self::Quads),
        ("pcode", Self::Pcode),
        ("riscv", Self::Riscv),
        ("riscv-runtime", Self::RiscvRuntime),
        ("clif", Self::Clif),
        ("asm", Self::Asm),
    ];

    /// The branch that it is the end of.
    pub fn branch(self) -> Option<&'static Branch> {
        match self {
            Self::Quads => Branch::of("quads"),
            Self::Pcode => Branch::of("pcode"),
            Self::Riscv => Branch::of("riscv"),
            _ => None,
        }
    }
}

impl Compilation {
    /// Puts a compilation on the route to a listing.
    pub(crate) fn bound_for(self, emit: Emit) -> Result<Self, Error> {
        let is_pl22_first = matches!(emit, Emit::ParseTrace | Emit::Symbols);
        let compilation = if is_pl22_first { self.preferring(Language::Pl22) } else { self };
        let is_quad_symbols =
            emit == Emit::Symbols && compilation.source().language == Language::Pl22;
        match if is_quad_symbols { Emit::Quads.branch() } else { emit.branch() } {
            Some(branch) => compilation.along(branch),
            None => Ok(compilation),
        }
    }

    /// Expects to be [bound for](Self::bound_for) it. `procedure` is for machine code, and `format` for the parse trace.
    pub(crate) fn emit(
        &self,
        emit: Emit,
        format: DumpFormat,
        procedure: Option<&str>,
    ) -> Result<Emitted, Error> {
        match emit {
            Emit::Tokens => Ok(token_listing(&self.source().name, self.text())),
            Emit::ParseTrace => parse_trace::of(self, format),
            Emit::Symbols => symbols::of(self),
            Emit::Quads => self.at_end(|program| Ok(symbols::quads(program).quad_table())),
            Emit::Pcode => self.at_end(wirth_listing),
            Emit::Riscv => {
                self.at_end(|program| Ok(riscv::assembly(program, &self.select(procedure)?)))
            }
            Emit::RiscvRuntime => self.at_end(|_| Ok(riscv::RUNTIME.into())),
            Emit::Clif | Emit::Asm => self.at_end(|program| {
                self.native_listing(program, emit == Emit::Asm, &self.select(procedure)?)
            }),
        }
    }

    /// Lists the program as it is after the last pass.
    fn at_end(
        &self,
        list: impl FnOnce(&Program) -> Result<String, Error>,
    ) -> Result<Emitted, Error> {
        let (last, report) = (self.plan().last(), self.report(self.plan().last()));
        let text =
            if report.has_errors() { None } else { Some(list(&self.compiler.program(last))?) };
        Ok(Emitted { report, text })
    }
}

/// Any text has this listing, even an empty one, so it needs no compilation.
pub(crate) fn token_listing(name: &str, text: &str) -> Emitted {
    let source = Arc::new(Source::new(name, text, Language::Pl22));
    let compiler = Compiler::new(
        Start::Text(source.clone()),
        Plan::new(Default::default()),
        Extras::default(),
    );
    let text = compiler.tokens().map(|tokens| tokens.pl22_listing());
    Emitted { report: Report::new(source, compiler.diagnostics(Plan::LEX)), text }
}

fn wirth_listing(program: &Program) -> Result<String, Error> {
    let machine = program.procedures[0].ir.as_pcode().expect("this is the branch `pcode`").machine;
    if machine.is_pm0() {
        return Err(Error::usage(format!(
            "this is code for `{}`, which plsc only runs",
            machine.name()
        )));
    }
    program.wirth_listing().map_err(|operation| {
        Error::usage(format!("`{}` has no number for the operation `{operation}`", machine.name()))
    })
}
