//! The queries that look at the whole program, and the small part of each that one procedure gets.

use std::sync::Arc;

use plsc_ir::graph::Graph;
use plsc_ir::pcode::cell_offsets;
use plsc_ir::tree::StmtKind;
use plsc_ir::{Ir, Name, Path, Program, Scope};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Db, File, Version, all_after, procedures, version_after};
use crate::analyses::block_addresses::{self, BlockAddresses};
use crate::analyses::effects::{ProgramEffects, Summary};
use crate::analyses::outline::{Outline, Surroundings};
use crate::analyses::sharing::SharedVariables;
use crate::analyses::{inlining, scanning};
use crate::context::Facts;
use crate::pass::ProgramFact;
use crate::syntax::lex;

/// This runs again after many an edit elsewhere. If its value is equal, the pass does not.
#[salsa::tracked]
pub(super) fn for_next_pass<'db>(db: &'db dyn Db, before: Version<'db>) -> Facts {
    gather(db, before, before.pass(db) + 1, before.ir(db))
}

/// The facts for a pass that is about to take `ir`, which is or has come from `version`.
///
/// They come from the IR just before that pass, so a dump resumes to the same code.
pub(super) fn gather<'db>(db: &'db dyn Db, version: Version<'db>, pass: usize, ir: &Ir) -> Facts {
    let (file, mut facts) = (version.file(db), Facts::default());
    match db.setup().plan.passes[pass].reads {
        Some(ProgramFact::Surroundings) => facts.surroundings = surroundings(db, version),
        Some(ProgramFact::Bodies) => {
            // Not by way of this barrier's own list, which would tie the pass to every procedure.
            let first = |path: &Path| procedures(db, file)[indices(db, file)[path]];
            let candidate = |path: &Path| inlinable(db, version_after(db, first(path), pass - 1));
            facts.bodies = inlining::bodies_for(graph(ir), candidate);
        }
        Some(ProgramFact::Effects) => {
            facts.effects = effects(db, file, pass - 1).seen_from(ir.scope())
        }
        Some(ProgramFact::Numbers) => {
            let (indices, declarers) = (indices(db, file), graph(ir).frame.declarers());
            facts.numbers = declarers
                .into_iter()
                .map(|path| (path.clone(), indices[&path] as u32 + 1))
                .collect();
        }
        Some(ProgramFact::OuterOffsets) => {
            let outer = ir.scope().variables.iter().filter(|(_, variable)| variable.outer);
            let offsets = frame_offsets(db, file, pass - 1);
            facts.outer_offsets =
                outer.map(|(id, variable)| (id, offsets[&variable.identity()])).collect();
        }
        Some(ProgramFact::BlockAddresses) => {
            let paths = ir.scope().callees.values().map(|callee| &callee.path).chain([ir.path()]);
            let addresses = addresses(db, file, pass - 1);
            facts.block_addresses = paths.map(|path| (path.clone(), addresses[path])).collect();
        }
        Some(ProgramFact::Sightings) => {
            let (program, quads) =
                (file.program(db), ir.as_quads().expect("only quads have a symbol table"));
            let tokens = lex::run(program.source.clone());
            facts.sightings = scanning::sightings(quads, &tokens, &program.procedures[0].positions);
        }
        Some(ProgramFact::ValueResults) => {
            let paths = ir.scope().callees.values().map(|callee| &callee.path).chain([ir.path()]);
            let chosen = value_results(db, file, pass - 1);
            facts.value_results =
                paths.filter_map(|path| Some((path.clone(), *chosen.get(path)?))).collect();
        }
        Some(ProgramFact::SharedOffsets) => {
            facts.shared_offsets = shared_variables(db, file, pass - 1).seen_from(ir.scope());
        }
        None => {}
    }
    facts
}

/// Works out a procedure's share of the next pass's facts, which can be done for all in parallel.
pub(crate) fn prepare<'db>(db: &'db dyn Db, version: Version<'db>) {
    if db.setup().plan.passes[version.pass(db) + 1].reads == Some(ProgramFact::Effects) {
        summary(db, version);
    }
}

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
fn undeclared_in<'db>(db: &'db dyn Db, procedure: Version<'db>) -> Vec<Name> {
    let outline = outline(db, procedure.file(db));
    procedure.ir(db).as_tree().map(|tree| outline.undeclared(tree)).unwrap_or_default()
}

/// The first spelling of each variable that the program leaves undeclared, by key.
#[salsa::tracked]
fn undeclared(db: &dyn Db, file: File) -> FxHashMap<Name, Name> {
    let mut names = FxHashMap::default();
    for name in procedures(db, file).iter().flat_map(|&procedure| undeclared_in(db, procedure)) {
        names.entry(db.setup().rules.key(name)).or_insert_with(|| name.clone());
    }
    names
}

/// With this kept, a change to the outline does not have every body searched again.
#[salsa::tracked]
fn free_names<'db>(db: &'db dyn Db, procedure: Version<'db>) -> Vec<Name> {
    let tree = procedure.ir(db).as_tree().expect("`resolve` takes trees");
    crate::analyses::outline::free_names(tree)
}

fn surroundings<'db>(db: &'db dyn Db, procedure: Version<'db>) -> Surroundings {
    let (file, rules, plan) = (procedure.file(db), db.setup().rules, &db.setup().plan);
    let implicit =
        if rules.implicit_variables { undeclared(db, file) } else { &FxHashMap::default() };
    let traces_stores = rules.traces_stores
        && plan
            .options
            .trace_stores
            .unwrap_or_else(|| rules.traces_if_silent && !writes_anything(db, file));
    let found =
        outline(db, file).surroundings(procedure.path(db), free_names(db, procedure), implicit);
    Surroundings { traces_stores, ..found }
}

/// Every procedure's place in source order.
#[salsa::tracked]
fn indices(db: &dyn Db, file: File) -> FxHashMap<Path, usize> {
    scopes(db, file).iter().map(|scope| scope.path.clone()).zip(0..).collect()
}

fn graph(ir: &Ir) -> &Arc<Graph> {
    ir.as_graph().expect("this fact is for passes that take flow graphs")
}

/// Its value stays `None` through any edit of a procedure that is too large to inline.
#[salsa::tracked(returns(clone))]
fn inlinable<'db>(db: &'db dyn Db, version: Version<'db>) -> Option<Arc<Graph>> {
    Some(graph(version.ir(db))).filter(|graph| inlining::is_candidate(graph)).cloned()
}

#[salsa::tracked]
fn summary<'db>(db: &'db dyn Db, version: Version<'db>) -> Summary {
    Summary::of(graph(version.ir(db)))
}

/// It follows the call graph by itself. Queries that called each other along it could overflow the stack.
#[salsa::tracked(no_eq)]
fn effects(db: &dyn Db, file: File, after: usize) -> ProgramEffects {
    let summaries = all_after(db, file, after).iter().map(|&version| summary(db, version));
    ProgramEffects::new(&summaries.collect::<Vec<_>>())
}

/// An inner procedure would still take the parameter for an address, so one that has any stays as it is.
#[salsa::tracked]
fn value_results(db: &dyn Db, file: File, after: usize) -> FxHashMap<Path, usize> {
    let graphs: Vec<&Arc<Graph>> =
        all_after(db, file, after).iter().map(|version| graph(version.ir(db))).collect();
    let parents: FxHashSet<Path> =
        graphs.iter().filter_map(|it| it.frame.scope.path.parent()).collect();
    let mut chosen = FxHashMap::default();
    for graph in graphs
        .into_iter()
        .filter(|it| inlining::is_recursive(it) && !parents.contains(&it.frame.scope.path))
    {
        let effects = effects(db, file, after).seen_from(&graph.frame.scope);
        if let Some(position) = crate::analyses::value_results::parameter_of(graph, &effects) {
            chosen.insert(graph.frame.scope.path.clone(), position);
        }
    }
    chosen
}

/// The offset of every variable in its P-code frame.
#[salsa::tracked]
fn frame_offsets(db: &dyn Db, file: File, after: usize) -> FxHashMap<(Path, Name), i64> {
    let mut all = FxHashMap::default();
    for scope in all_after(db, file, after).iter().map(|version| version.ir(db).scope()) {
        for (variable, offset) in scope.variables.values().zip(cell_offsets(scope)) {
            if let Some(offset) = offset {
                all.entry(variable.identity()).or_insert(offset);
            }
        }
    }
    all
}

#[salsa::tracked]
fn addresses(db: &dyn Db, file: File, after: usize) -> FxHashMap<Path, BlockAddresses> {
    let all = all_after(db, file, after).iter().filter_map(|version| version.ir(db).as_pcode());
    block_addresses::of_program(&all.map(Arc::as_ref).collect::<Vec<_>>())
}

#[salsa::tracked]
fn shared_variables(db: &dyn Db, file: File, after: usize) -> SharedVariables {
    SharedVariables::new(
        &all_after(db, file, after)
            .iter()
            .map(|version| version.ir(db).scope())
            .collect::<Vec<_>>(),
    )
}
