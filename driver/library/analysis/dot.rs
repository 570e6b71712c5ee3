//! An analysis for Graphviz: the sets on the flow graph, or the interference graph in its colours.

use plsc_ir::Ir;
use plsc_ir::dot::{graphviz, quoted};
use plsc_ir::riscv::MachineRegister;
use plsc_passes::on_show::{Shown, ShownRound};
use plsc_passes::pictures::flow_graph;
use rustc_hash::FxHashMap;

use super::block_lines;

/// A picture for each procedure, and then one for each of its rounds.
pub(super) fn flow_graphs<'a>(procedures: impl Iterator<Item = (&'a Ir, &'a Shown)>) -> String {
    let mut pictures = Vec::new();
    for (ir, shown) in procedures {
        let Some(plain) = ir.as_graph().map(|graph| flow_graph(graph)) else { continue };
        let with_facts = |round: Option<&ShownRound>| {
            let mut picture = plain.clone();
            for (index, node) in picture.nodes.iter_mut().enumerate() {
                node.text = block_lines(shown, index, round).join("\n") + "\n";
            }
            picture
        };
        let mut title = shown.path.clone();
        for natural in shown.loops.iter().flatten() {
            title += &format!(
                "\nloop {} = {}, induction variables {}",
                natural.header, natural.blocks, natural.induction_variables
            );
        }
        for blocks in shown.irreducible.iter().flatten() {
            title += &format!("\nirreducible cycle {blocks}");
        }
        pictures.push((title, with_facts(None)));
        for step in &shown.steps {
            pictures
                .push((format!("{}, round {}", shown.path, step.round), with_facts(Some(step))));
        }
    }
    graphviz(pictures.iter().map(|(title, picture)| (title.as_str(), picture.clone())))
}

/// A move is a dashed edge, and a spilled value a white box.
pub(super) fn interference(procedures: &[Shown]) -> String {
    let mut out =
        String::from("digraph {\n  node [style=filled, fontname=monospace]\n  edge [dir=none]\n");
    for (cluster, shown) in procedures.iter().enumerate() {
        out += &format!("  subgraph cluster_{cluster} {{\n    label={}\n", quoted(&shown.path));
        let values = shown.values.as_deref().unwrap_or_default();
        let indices: FxHashMap<&str, usize> =
            values.iter().map(|value| value.name.as_str()).zip(0..).collect();
        for (index, value) in values.iter().enumerate() {
            let label = quoted(&format!("{}: {}", value.name, value.register.unwrap_or("spilled")));
            let look = match MachineRegister::all().find(|it| Some(it.name()) == value.register) {
                // Steps of the golden ratio keep the hues of neighbouring registers apart.
                Some(register) => {
                    format!("fillcolor=\"{:.3} 0.45 1\"", (register.index() as f64 * 0.618).fract())
                }
                None => "fillcolor=white, shape=box".into(),
            };
            out += &format!("    n{cluster}_{index} [label={label}, {look}]\n");
            for (others, style) in [(&value.neighbours, ""), (&value.moves, " [style=dashed]")] {
                for other in others
                    .0
                    .iter()
                    .map(|name| indices[name.as_str()])
                    .filter(|&other| other > index)
                {
                    out += &format!("    n{cluster}_{index} -> n{cluster}_{other}{style}\n");
                }
            }
        }
        out += "  }\n";
    }
    out + "}\n"
}
