//! The queries that look at the whole program, and the small part of each that one procedure gets.

use std::sync::Arc;

use plsc_ir::graph::Graph;
use plsc_ir::tree::StmtKind;
use plsc_ir::{Ir, Name, Path, Program, Scope};
use rustc_hash::FxHashMap;

use super::{Db, File, Procedure, ir_after, procedures};
use crate::analyse::outline::{Outline, Surroundings};
use crate::optimise::effects::{Analysis, Effects, Summary};
use crate::optimise::inline::{self, Bodies};

/// A program, which is equal to any other with the same declarations.
struct Scopes(Arc<Program>);

impl Scopes {
    fn iter(&self) -> impl Iterator<Item = &Scope> {
        self.0.procedures.iter().map(|it| it.ir.scope())
    }
}

impl PartialEq for Scopes {
    fn eq(&self, other: &Self) -> bool {
        // A procedure that was not parsed again is the very same tree.
        let is_same = |(a, b): (&Scope, &Scope)| std::ptr::eq(a, b) || a == b;
        self.0.procedures.len() == other.0.procedures.len()
            && self.iter().zip(other.iter()).all(is_same)
    }
}

/// Runs after every edit, but its value changes only with a declaration.
#[salsa::tracked]
fn scopes(db: &dyn Db, file: File) -> Scopes {
    Scopes(file.program(db).clone())
}

#[salsa::tracked(no_eq)]
pub(crate) fn outline(db: &dyn Db, file: File) -> Outline {
    Outline::new(&scopes(db, file).iter().collect::<Vec<_>>(), db.setup().rules)
}

/// Whether the program has an output statement anywhere.
#[salsa::tracked(returns(copy))]
fn writes_anything(db: &dyn Db, file: File) -> bool {
    let trees = file.program(db).procedures.iter().filter_map(|it| it.ir.as_tree());
    trees
        .flat_map(|tree| tree.stmts.values())
        .any(|stmt| matches!(stmt.kind, StmtKind::Write { .. }))
}

#[salsa::tracked]
fn undeclared_in<'db>(db: &'db dyn Db, procedure: Procedure<'db>) -> Vec<Name> {
    let outline = outline(db, procedure.file(db));
    procedure.ir(db).as_tree().map(|tree| outline.undeclared(tree)).unwrap_or_default()
}

/// The first spelling of each variable that the program leaves undeclared, by key.
#[salsa::tracked]
fn undeclared(db: &dyn Db, file: File) -> FxHashMap<Name, Name> {
    let mut names = FxHashMap::default();
    for &name in procedures(db, file).iter().flat_map(|&procedure| undeclared_in(db, procedure)) {
        names.entry(db.setup().rules.key(name)).or_insert(name);
    }
    names
}

/// With this kept, a change to the outline does not have every body searched again.
#[salsa::tracked]
fn free_names<'db>(db: &'db dyn Db, procedure: Procedure<'db>) -> Vec<Name> {
    let tree = procedure.ir(db).as_tree().expect("`resolve` takes trees");
    crate::analyse::outline::free_names(tree)
}

pub(super) fn surroundings<'db>(db: &'db dyn Db, procedure: Procedure<'db>) -> Surroundings {
    let (file, rules, plan) = (procedure.file(db), db.setup().rules, &db.setup().plan);
    let implicit =
        if rules.implicit_variables { undeclared(db, file) } else { &FxHashMap::default() };
    let traces_stores = rules.traces_stores
        && plan.options.trace_stores.unwrap_or_else(|| !writes_anything(db, file));
    let found =
        outline(db, file).surroundings(procedure.path(db), free_names(db, procedure), implicit);
    Surroundings { traces_stores, ..found }
}

/// Every procedure's place in source order.
#[salsa::tracked]
pub(super) fn indices(db: &dyn Db, file: File) -> FxHashMap<Path, usize> {
    scopes(db, file).iter().map(|scope| scope.path).zip(0..).collect()
}

pub(super) fn numbers<'db>(
    db: &'db dyn Db,
    procedure: Procedure<'db>,
    ir: &Ir,
) -> Arc<[(Path, u32)]> {
    let indices = indices(db, procedure.file(db));
    let declarers = ir.frame().map(|frame| frame.declarers()).unwrap_or_default();
    declarers.into_iter().map(|path| (path, indices[&path] as u32 + 1)).collect()
}

fn graph_before<'db>(db: &'db dyn Db, procedure: Procedure<'db>, pass: usize) -> Arc<Graph> {
    ir_after(db, procedure, pass - 1).as_graph().expect("optimisers take flow graphs").clone()
}

/// Its value stays `None` through any edit of a procedure that is too large to inline.
#[salsa::tracked(returns(clone))]
fn inlinable<'db>(db: &'db dyn Db, procedure: Procedure<'db>, pass: usize) -> Option<Arc<Graph>> {
    Some(graph_before(db, procedure, pass)).filter(|graph| inline::is_candidate(graph))
}

pub(super) fn bodies<'db>(db: &'db dyn Db, procedure: Procedure<'db>, pass: usize) -> Bodies {
    let file = procedure.file(db);
    let candidate = |path| inlinable(db, procedures(db, file)[indices(db, file)[&path]], pass);
    inline::bodies_for(&graph_before(db, procedure, pass), candidate)
}

#[salsa::tracked]
fn summary<'db>(db: &'db dyn Db, procedure: Procedure<'db>, pass: usize) -> Summary {
    Summary::of(&graph_before(db, procedure, pass))
}

/// It follows the call graph by itself. Queries that called each other along it could overflow the stack.
#[salsa::tracked]
fn analysis(db: &dyn Db, file: File, pass: usize) -> Analysis {
    Analysis::new(&procedures(db, file).iter().map(|&it| summary(db, it, pass)).collect::<Vec<_>>())
}

pub(super) fn effects<'db>(db: &'db dyn Db, procedure: Procedure<'db>, pass: usize) -> Effects {
    analysis(db, procedure.file(db), pass).effects_in(&graph_before(db, procedure, pass))
}
