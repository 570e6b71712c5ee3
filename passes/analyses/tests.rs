//! The analyses on random flow graphs, irreducible ones too, against their definitions.

use fastrand::Rng;
use plsc_ir::code::{Frame, Operand, Operation, Place, TempId, Test};
use plsc_ir::graph::{Block, BlockId, Exit, Flow, Graph};
use plsc_ir::{Origin, Path, Relation, Scope, Type};
use rustc_hash::FxHashSet;

use super::{Dominators, Liveness, Loops};

const TEMPS: usize = 4;

fn random_graphs() -> impl Iterator<Item = Graph> {
    (0..400).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let mut frame = Frame::new(Scope::new(Path::main()));
        let temps: Vec<TempId> = (0..TEMPS).map(|_| frame.temp(Type::Integer)).collect();
        let count = rng.usize(2..14);
        let block = |_| {
            let mut temp = || temps[rng.usize(..TEMPS)];
            let copy = Operation::Copy { to: Place::Temp(temp()), from: Operand::Temp(temp()) };
            let test = Test {
                left: Operand::Temp(temp()),
                relation: Relation::Less,
                right: Operand::integer(0),
            };
            let [then, otherwise] = [(); 2].map(|()| BlockId::new(rng.usize(1..count)));
            let exit = match rng.u8(..8) {
                0 => Exit::Return(None),
                1 | 2 => Exit::Goto(then),
                _ => Exit::Branch { test, then, otherwise },
            };
            Block::new(vec![copy.at(Origin::NAME); rng.usize(..2)], exit, Origin::NAME)
        };
        let blocks = (0..count).map(block).collect();
        let mut graph = Graph { frame, order: (0..count).map(BlockId::new).collect(), blocks };
        graph.prune();
        graph
    })
}

/// The blocks that paths from `start` reach, if they go on only from the blocks that are open.
fn reachable(
    graph: &Graph,
    start: BlockId,
    is_open: impl Fn(BlockId) -> bool,
) -> FxHashSet<BlockId> {
    let (mut seen, mut stack) = (FxHashSet::default(), vec![start]);
    while let Some(id) = stack.pop() {
        if seen.insert(id) && is_open(id) {
            stack.extend(graph[id].exit.successors());
        }
    }
    seen
}

fn dominates(graph: &Graph, a: BlockId, b: BlockId) -> bool {
    a == b || !reachable(graph, graph.entry(), |id| id != a).contains(&b)
}

#[test]
fn a_dominator_lies_on_every_path() {
    for graph in random_graphs() {
        let dominators = Dominators::new(&Flow::new(&graph));
        for a in graph.ids() {
            for b in graph.ids() {
                assert_eq!(dominators.dominates(a, b), dominates(&graph, a, b), "{graph:?}");
            }
        }
    }
}

#[test]
fn a_temporary_is_live_where_a_path_reads_it_first() {
    for graph in random_graphs() {
        let liveness = Liveness::new(&graph, &Flow::new(&graph), |_| true);
        for temp in graph.frame.temps.ids() {
            let assigns = |id: BlockId| graph[id].defined().any(|it| it == temp);
            let reads_first = |id: BlockId| {
                let mut reads =
                    !assigns(id) && graph[id].exit.operands().contains(&Operand::Temp(temp));
                for instruction in &graph[id].instructions {
                    instruction.operation.for_each_operand(|it| reads |= it == Operand::Temp(temp));
                }
                reads
            };
            for id in graph.ids() {
                let is_live = reachable(&graph, id, |id| !assigns(id)).into_iter().any(reads_first);
                assert_eq!(liveness.live_in[id].contains(temp), is_live, "{graph:?}");
            }
        }
    }
}

#[test]
fn phis_go_where_the_iterated_frontier_is_live() {
    let mut phis = 0;
    for graph in random_graphs() {
        let flow = Flow::new(&graph);
        let (dominators, liveness) =
            (Dominators::new(&flow), Liveness::new(&graph, &flow, |_| true));
        let is_in_frontier = |of: BlockId, id: BlockId| {
            flow.predecessors(id).any(|from| dominates(&graph, of, from))
                && (of == id || !dominates(&graph, of, id))
        };
        for temp in graph.frame.temps.ids() {
            let assigning: Vec<_> =
                graph.ids().filter(|&id| graph[id].defined().any(|it| it == temp)).collect();
            let (mut expected, mut worklist) = (FxHashSet::default(), assigning.clone());
            while let Some(of) = worklist.pop() {
                worklist.extend(
                    graph.ids().filter(|&id| is_in_frontier(of, id) && expected.insert(id)),
                );
            }
            let is_live = |id: BlockId| liveness.live_in[id].contains(temp);
            expected.retain(|&id| is_live(id));
            assert_eq!(dominators.iterated_frontier(&flow, &assigning, is_live), expected);
            phis += expected.len();
        }
    }
    assert!(phis > 200, "{phis}");
}

#[test]
fn a_natural_loop_is_all_that_leads_to_its_back_edges() {
    let mut found = 0;
    for graph in random_graphs() {
        let loops = Loops::of(&graph);
        for header in graph.ids() {
            let is_latch = |id: BlockId| {
                graph[id].exit.successors().contains(&header) && dominates(&graph, header, id)
            };
            let this = loops.all.ids().find(|&id| loops.all[id].header == header);
            assert_eq!(this.is_some(), graph.ids().any(is_latch));
            let Some(this) = this else { continue };
            for id in graph.ids() {
                let leads_back = reachable(&graph, id, |id| id != header)
                    .into_iter()
                    .any(|latch| latch != header && is_latch(latch));
                assert_eq!(loops.contains(this, id), id == header || leads_back, "{graph:?}");
            }
            found += 1;
        }
    }
    assert!(found > 200, "{found}");
}
