//! The boxes and arrows of each picture. The page lays one out only when it is opened.

use std::collections::{BTreeMap, BTreeSet};

use plsc_ir::code::Operation;
use plsc_ir::dot::Picture;
use plsc_ir::linear::ItemKind;
use plsc_ir::riscv::Detail;
use plsc_ir::tree::ExprKind;
use plsc_ir::{CalleeId, Ir, Origin, Path, Program, Span};
use plsc_passes::Pass;
use plsc_passes::on_show::Analyser;
use serde::Serialize;

use super::tables::{TableIndex, Tables, TooLarge};
use super::{analyses, back_end};
use crate::library::emit::riscv::procedure_assembly;

/// A larger flow graph is not analysed, since its sets would not fit in its boxes.
const MAX_ANALYSED_LINES: usize = 400;

#[derive(Default, Serialize)]
pub(super) struct OfProcedure {
    #[serde(skip_serializing_if = "Option::is_none")]
    tree: Option<TableIndex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    flow: Option<TableIndex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dominators: Option<TableIndex>,
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    analyses: BTreeMap<&'static str, Vec<TableIndex>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    interference: Option<TableIndex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    frame: Option<TableIndex>,
    /// This one is a listing.
    #[serde(skip_serializing_if = "Option::is_none")]
    assembly: Option<TableIndex>,
}

#[derive(Default, Serialize)]
pub(super) struct OfProgram {
    #[serde(skip_serializing_if = "Option::is_none")]
    scopes: Option<TableIndex>,
    #[serde(skip_serializing_if = "Option::is_none")]
    calls: Option<TableIndex>,
}

/// Without an analyser, a flow graph gets no analyses.
pub(super) fn of_procedure(
    program: &Program,
    procedure: usize,
    pass: &Pass,
    analyser: Option<&Analyser<'_>>,
    tables: &mut Tables,
) -> Result<OfProcedure, TooLarge> {
    let mut labelled = |picture: Picture| {
        let labels = picture.nodes.iter().map(|node| {
            let span = node.origin.map(|origin| program.span(procedure, origin));
            Ok(vec![tables.line(&node.text, span.unwrap_or_default())?])
        });
        let boxes = labels.collect::<Result<_, _>>()?;
        tables.picture(&picture, boxes).map(Some)
    };
    Ok(match &program.procedures[procedure].ir {
        Ir::Linear(_) | Ir::Pcode(_) | Ir::Quads(_) => OfProcedure::default(),
        Ir::Tree(tree) => {
            OfProcedure { tree: labelled(tree.picture(pass.style))?, ..OfProcedure::default() }
        }
        Ir::Riscv(riscv) => {
            let mut pictures = OfProcedure::default();
            if pass.name == "allocate" {
                pictures.interference =
                    Some(back_end::interference(program, procedure, riscv, tables)?);
            }
            if riscv.frame_bytes.is_some() {
                pictures.frame =
                    Some(back_end::activation_record(program, procedure, riscv, tables)?);
            }
            if pass.name == "riscv" {
                let lines =
                    tables.lines(program, procedure, &procedure_assembly(program, procedure))?;
                pictures.assembly = Some(tables.listing(&lines)?);
            }
            pictures
        }
        Ir::Graph(graph) => {
            let dominators = labelled(plsc_passes::pictures::dominator_tree(graph))?;
            // A block shows its lines of the listing, since each has an origin of its own.
            let listing = graph.listing();
            let lines = tables.lines(program, procedure, &listing)?;
            let mut blocks = Vec::new();
            for (index, anchor) in listing.lines.iter().map(|line| line.anchor).enumerate() {
                match (anchor, blocks.last_mut()) {
                    (Some(anchor), _) if anchor.index == 0 => {
                        let label_and_first = &lines[index - 1..=index];
                        blocks.push(label_and_first.to_vec());
                    }
                    (Some(_), Some(block)) => block.push(lines[index]),
                    _ => {}
                }
            }
            let picture = plsc_passes::pictures::flow_graph(graph);
            let analyses = match analyser.filter(|_| lines.len() <= MAX_ANALYSED_LINES) {
                Some(analyser) => {
                    let spans: Vec<Vec<Span>> = blocks
                        .iter()
                        .map(|lines| lines.iter().map(|line| line.1).collect())
                        .collect();
                    analyses::of_procedure(analyser, procedure, &picture, &spans, tables)?
                }
                None => BTreeMap::new(),
            };
            OfProcedure {
                flow: Some(tables.picture(&picture, blocks)?),
                dominators,
                analyses,
                ..OfProcedure::default()
            }
        }
    })
}

pub(super) fn of_program(
    program: &Program,
    selected: &[usize],
    knows_callees: bool,
    tables: &mut Tables,
) -> Result<OfProgram, TooLarge> {
    Ok(OfProgram {
        scopes: Some(scopes(program, selected, tables)?),
        calls: knows_callees.then(|| calls(program, selected, tables)).transpose()?,
    })
}

/// The selected procedures and those around them, each with what it declares.
fn scopes(
    program: &Program,
    selected: &[usize],
    tables: &mut Tables,
) -> Result<TableIndex, TooLarge> {
    let parent = |&index: &usize| program.index_of(&path(program, index).parent()?);
    let around = selected.iter().flat_map(|&index| std::iter::successors(Some(index), parent));
    let shown = Vec::from_iter(around.collect::<BTreeSet<_>>());
    let (mut picture, mut boxes) = (Picture::default(), Vec::new());
    for (node, &index) in shown.iter().enumerate() {
        if let Some(outer) = parent(&index).and_then(|it| shown.binary_search(&it).ok()) {
            picture.edge(outer, node, "");
        }
        let lines = declarations(program, index).into_iter();
        let lines = lines.map(|(text, origin)| tables.line(&text, program.span(index, origin)));
        boxes.push(lines.collect::<Result<_, _>>()?);
    }
    tables.picture(&picture, boxes)
}

fn declarations(program: &Program, procedure: usize) -> Vec<(String, Origin)> {
    let scope = program.procedures[procedure].ir.scope();
    let heading = scope.heading(|id| scope.variables[id].name.clone());
    let heading = (format!("{} {}{heading}", scope.keyword(), scope.path.name()), Origin::NAME);
    let constants = scope.constants.values().filter(|it| it.owner == scope.path);
    std::iter::once(heading)
        .chain(constants.map(|it| (format!("const {} = {}", it.name, it.value), it.origin)))
        .chain(scope.labels.values().map(|it| (format!("label {}", it.name), it.origin)))
        .chain(scope.locals().map(|(_, it)| (format!("var {}: {}", it.name, it.shape), it.origin)))
        .collect()
}

/// The selected procedures and those that they call.
fn calls(
    program: &Program,
    selected: &[usize],
    tables: &mut Tables,
) -> Result<TableIndex, TooLarge> {
    let calls_of = |&caller: &usize| {
        let ir = &program.procedures[caller].ir;
        let paths = callees(ir).into_iter().map(|id| ir.scope().callees[id].path.clone());
        paths.filter_map(move |path| Some((caller, program.index_of(&path)?)))
    };
    let calls: BTreeSet<(usize, usize)> = selected.iter().flat_map(calls_of).collect();
    let involved = selected.iter().copied().chain(calls.iter().map(|call| call.1));
    let shown = Vec::from_iter(involved.collect::<BTreeSet<_>>());
    let mut picture = Picture::default();
    for (caller, callee) in calls {
        let [from, to] = [caller, callee].map(|it| shown.partition_point(|&index| index < it));
        picture.edge(from, to, "");
    }
    let span = |index| match selected.binary_search(&index) {
        Ok(_) => program.span(index, Origin::NAME),
        Err(_) => Span::default(),
    };
    let labels =
        shown.iter().map(|&it| Ok(vec![tables.line(path(program, it).as_str(), span(it))?]));
    let boxes = labels.collect::<Result<_, _>>()?;
    tables.picture(&picture, boxes)
}

/// The calls that are in the code. The scope still lists those that a pass has removed.
fn callees(ir: &Ir) -> Vec<CalleeId> {
    let called = |operation: &Operation| match *operation {
        Operation::Call { callee, .. } => Some(callee),
        _ => None,
    };
    match ir {
        Ir::Tree(tree) => (tree.expressions().into_iter())
            .filter_map(|id| match tree[id].kind {
                ExprKind::Call { callee, .. } => Some(callee),
                _ => None,
            })
            .collect(),
        Ir::Linear(linear) => (linear.items.iter())
            .filter_map(|item| if let ItemKind::Do(it) = &item.kind { called(it) } else { None })
            .collect(),
        // No pass of a branch removes a call.
        Ir::Pcode(_) | Ir::Quads(_) => ir.scope().callees.ids().collect(),
        Ir::Riscv(riscv) => (riscv.code.iter())
            .filter_map(
                |it| if let Detail::Procedure(callee) = it.with { Some(callee) } else { None },
            )
            .collect(),
        Ir::Graph(graph) => graph.instructions().filter_map(|it| called(&it.operation)).collect(),
    }
}

fn path(program: &Program, procedure: usize) -> &Path {
    program.procedures[procedure].ir.path()
}
