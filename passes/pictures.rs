//! Draws a flow graph with what the analyses know of it.

use plsc_ir::IdMap;
use plsc_ir::code::Spellings;
use plsc_ir::dot::{Edge, Picture};
use plsc_ir::graph::{Block, BlockId, Flow, Graph};

use crate::analyses::{Dominators, Loops};

/// The flow graph, with its loops and back edges marked.
pub fn flow_graph(graph: &Graph) -> Picture {
    let (names, flow) = (Spellings::new(&graph.frame), Flow::new(graph));
    let dominators = Dominators::new(&flow);
    let loops = Loops::new(&flow, &dominators);
    let (mut picture, nodes) = boxes(graph, |id| graph.block_text(id, &names));
    for (from, block) in graph.iter() {
        picture.nodes[nodes[from]].loop_depth = loops.depth(from);
        let successors = block.exit.successors();
        let labels = if successors.len() == 2 { ["true", "false"] } else { [""; 2] };
        for (to, label) in successors.into_iter().zip(labels) {
            let back = flow.reaches(from) && dominators.dominates(to, from);
            picture.edges.push(Edge { from: nodes[from], to: nodes[to], label, back });
        }
    }
    picture
}

pub fn dominator_tree(graph: &Graph) -> Picture {
    let dominators = Dominators::new(&Flow::new(graph));
    let (mut picture, nodes) = boxes(graph, |id| format!("L{id:?}"));
    for id in dominators.preorder() {
        if let Some(parent) = dominators.immediate(id) {
            picture.edge(nodes[parent], nodes[id], "");
        }
    }
    picture
}

fn boxes(graph: &Graph, text: impl Fn(BlockId) -> String) -> (Picture, IdMap<Block, usize>) {
    let (mut picture, mut nodes) = (Picture::default(), graph.blocks.table(0));
    for (id, block) in graph.iter() {
        let origin = block.instructions.first().map_or(block.origin, |first| first.origin);
        nodes[id] = picture.node(text(id), Some(origin));
    }
    (picture, nodes)
}
