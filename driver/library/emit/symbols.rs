//! `--emit=symbols`: the PL22 course's symbol table, or for another language that of each scope.

use std::fmt::Write;

use plsc_ir::pcode::cell_offsets;
use plsc_ir::quads::{Datum, Quads, TableEntry};
use plsc_ir::{Language, Origin, Program, Scope};
use plsc_passes::Stage;
use plsc_runtime::Shortest;

use super::Emitted;
use crate::library::compilation::Compilation;
use crate::library::error::Error;

pub(super) fn of(compilation: &Compilation) -> Result<Emitted, Error> {
    if compilation.source().language == Language::Pl22 {
        let mut emitted =
            compilation.at_end(|program| Ok(course_table(quads(program).symbols.values())))?;
        // The course's first assignment asks for a table of any text.
        let scanned = || {
            course_table(&plsc_passes::scanner_table(&plsc_passes::lex(
                compilation.compiler.source().clone(),
            )))
        };
        emitted.text.get_or_insert_with(scanned);
        return Ok(emitted);
    }
    if let Some(original) = compilation.original() {
        return of(&original);
    }
    if compilation.is_loaded() {
        return Err(compilation.too_late_for("a symbol table"));
    }
    let analysed = compilation.plan().end_of(Stage::Analyse);
    let report = compilation.report(analysed);
    let text = (!report.has_errors()).then(|| scope_table(&compilation.compiler.program(analysed)));
    Ok(Emitted { report, text })
}

pub(super) fn quads(program: &Program) -> &Quads {
    program.procedures[0].ir.as_quads().expect("this is the branch `quads`")
}

pub(crate) fn course_table<'a>(entries: impl IntoIterator<Item = &'a TableEntry>) -> String {
    let mut out = String::from("Index Name Use Type Value\n");
    for (index, TableEntry { name, usage, value, .. }) in entries.into_iter().enumerate() {
        let shown = match value {
            Datum::Integer(value) => value.to_string(),
            Datum::Float(value) => Shortest(value.get()).to_string(),
            Datum::String(text) => format!("\"{text}\""),
        };
        // Writing to a string cannot fail.
        _ = writeln!(out, "{index} | {name} | {usage} | {} | {shown}", value.letter());
    }
    out
}

/// A name as one scope declares it.
struct Declaration {
    origin: Origin,
    name: String,
    kind: &'static str,
    ty: String,
    /// In cells, in a frame laid out as for P-code.
    offset: Option<i64>,
}

fn scope_table(program: &Program) -> String {
    let mut rows = Vec::new();
    for (index, procedure) in program.procedures.iter().enumerate() {
        let scope = procedure.ir.scope();
        if let Some(parent) = scope.path.parent().and_then(|parent| program.index_of(&parent)) {
            rows.push((parent, program.span(index, Origin::NAME), heading(scope)));
        }
        rows.extend(
            declarations(scope).into_iter().map(|it| (index, program.span(index, it.origin), it)),
        );
    }
    rows.sort_by_key(|&(scope, at, _)| (scope, at));
    let mut out = String::from("Scope Name Kind Type Level Offset\n");
    for (scope, _, Declaration { name, kind, ty, offset, .. }) in rows {
        let (path, offset) =
            (program.procedures[scope].ir.path(), offset.map_or("-".into(), |it| it.to_string()));
        _ = writeln!(out, "{path} | {name} | {kind} | {ty} | {} | {offset}", path.depth());
    }
    out
}

fn heading(scope: &Scope) -> Declaration {
    let signature = scope.signature().to_string();
    let ty = signature[scope.path.as_str().len()..].into();
    Declaration {
        origin: Origin::NAME,
        name: scope.path.name().into(),
        kind: scope.keyword(),
        ty,
        offset: None,
    }
}

fn declarations(scope: &Scope) -> Vec<Declaration> {
    let (mut all, offsets) = (Vec::new(), cell_offsets(scope));
    for it in scope.constants.values().filter(|it| it.owner == scope.path) {
        let ty = format!("{} = {}", it.constant().ty(), it.constant());
        all.push(Declaration {
            origin: it.origin,
            name: it.name.to_string(),
            kind: "constant",
            ty,
            offset: None,
        });
    }
    for it in &scope.types {
        let ty = it.shape.definition().to_string();
        all.push(Declaration {
            origin: it.origin,
            name: it.name.to_string(),
            kind: "type",
            ty,
            offset: None,
        });
    }
    for (id, it) in scope.variables.iter().filter(|(_, it)| !it.outer) {
        let kind = match offsets[id] {
            _ if it.by_reference => "var parameter",
            Some(..0) => "parameter",
            _ => "variable",
        };
        all.push(Declaration {
            origin: it.origin,
            name: it.name.to_string(),
            kind,
            ty: it.shape.to_string(),
            offset: offsets[id],
        });
    }
    all
}
