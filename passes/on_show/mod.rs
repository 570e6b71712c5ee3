//! The analyses as `plsc analyse` and the explorer show them: the same values, with names for ids.

mod colouring;
mod dataflow;
mod structure;
#[cfg(test)]
mod tests;

use std::sync::OnceLock;

use plsc_ir::code::Spellings;
use plsc_ir::graph::{BlockId, Flow, Graph};
use plsc_ir::{Ir, Program};
use serde::{Serialize, Serializer};

pub use colouring::ColouredValue;
pub use structure::ShownLoop;

use crate::analyses::effects::{ProgramEffects, Summary};
use crate::analyses::scalars::Scalars;

/// The sets of one procedure can take room for its blocks times its lines, and may not take more.
pub const MAX_CELLS: usize = 20_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Analysis {
    Liveness,
    ReachingDefinitions,
    AvailableExpressions,
    Dominators,
    Loops,
    Interference,
}

/// One analysis of one procedure.
#[derive(Default, Serialize)]
pub struct Shown {
    pub path: String,
    pub blocks: Vec<ShownBlock>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub definitions: Option<Vec<ShownDefinition>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loops: Option<Vec<ShownLoop>>,
    /// The blocks of each irreducible cycle.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub irreducible: Option<Vec<NameSet>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub values: Option<Vec<ColouredValue>>,
    /// The sets at the start, and after each round. The last round changes nothing.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub steps: Vec<ShownRound>,
}

#[derive(Clone, PartialEq, Serialize)]
pub struct ShownBlock {
    pub label: String,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub code: Vec<String>,
    #[serde(flatten, serialize_with = "as_map")]
    pub facts: Vec<(&'static str, ShownFact)>,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum ShownFact {
    Set(NameSet),
    Block(Option<String>),
    Number(u32),
}

/// In the order of the listing. JSON has it sorted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct NameSet(pub Vec<String>);

#[derive(Serialize)]
pub struct ShownDefinition {
    pub name: String,
    pub variable: String,
    pub block: String,
    /// An index into the block's code.
    pub line: usize,
    pub ambiguous: bool,
}

#[derive(Serialize)]
pub struct ShownRound {
    pub round: usize,
    pub blocks: Vec<ShownBlock>,
}

/// The sets would pass [`MAX_CELLS`].
#[derive(Debug)]
pub struct TooManyMembers;

/// Analyses the procedures of a program: its flow graphs, or for `interference` its RISC-V code.
pub struct Analyser<'a> {
    program: &'a Program,
    effects: OnceLock<ProgramEffects>,
}

/// A flow graph, with what it takes to show it.
struct Subject<'a> {
    graph: &'a Graph,
    flow: Flow,
    names: Spellings,
    scalars: Scalars<'a>,
    /// How many rounds there is room to show, if they are wanted.
    most_rounds: Option<usize>,
}

impl Analysis {
    pub const NAMES: &[(&str, Self)] = &[
        ("liveness", Self::Liveness),
        ("reaching-definitions", Self::ReachingDefinitions),
        ("available-expressions", Self::AvailableExpressions),
        ("dominators", Self::Dominators),
        ("loops", Self::Loops),
        ("interference", Self::Interference),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    /// Whether it is found by iteration, and so has steps.
    pub fn iterates(self) -> bool {
        !matches!(self, Self::Loops | Self::Interference)
    }
}

impl<'a> Analyser<'a> {
    pub fn new(program: &'a Program) -> Self {
        Self { program, effects: OnceLock::new() }
    }

    pub fn show(
        &self,
        analysis: Analysis,
        procedure: usize,
        with_steps: bool,
    ) -> Result<Shown, TooManyMembers> {
        let ir = &self.program.procedures[procedure].ir;
        let shown = match ir {
            Ir::Riscv(riscv) => {
                Shown { values: Some(colouring::values(riscv)), ..Shown::default() }
            }
            Ir::Graph(graph) => self.of_graph(analysis, graph, with_steps)?,
            _ => unreachable!("no other IR is analysed"),
        };
        Ok(Shown { path: ir.path().to_string(), ..shown })
    }

    fn of_graph(
        &self,
        analysis: Analysis,
        graph: &Graph,
        with_steps: bool,
    ) -> Result<Shown, TooManyMembers> {
        let effects = self.effects.get_or_init(|| {
            let graphs = self.program.procedures.iter().filter_map(|it| it.ir.as_graph());
            let summaries: Vec<Summary> = graphs.map(|graph| Summary::of(graph)).collect();
            ProgramEffects::new(&summaries.iter().collect::<Vec<_>>())
        });
        let effects = effects.seen_from(&graph.frame.scope);
        let blocks = graph.order.len();
        let cells =
            (blocks + graph.frame.scope.variables.len()) * (blocks + graph.instructions().count());
        if cells > MAX_CELLS {
            return Err(TooManyMembers);
        }
        let subject = Subject {
            graph,
            flow: Flow::new(graph),
            names: Spellings::new(&graph.frame),
            scalars: Scalars::new(graph, &effects),
            most_rounds: with_steps.then_some(MAX_CELLS / cells),
        };
        match analysis {
            Analysis::Liveness => subject.liveness(),
            Analysis::ReachingDefinitions => subject.reaching_definitions(),
            Analysis::AvailableExpressions => subject.available_expressions(),
            Analysis::Dominators => subject.dominators(),
            Analysis::Loops | Analysis::Interference => Ok(subject.loops()),
        }
    }
}

impl Subject<'_> {
    /// Every block with its code, in the order of the listing.
    fn blocks(&self, facts: impl Fn(BlockId) -> Vec<(&'static str, ShownFact)>) -> Vec<ShownBlock> {
        let block = |id| {
            let code = self
                .graph
                .block_text(id, &self.names)
                .lines()
                .skip(1)
                .map(|line| line.trim_start().into())
                .collect();
            ShownBlock { label: label(id), code, facts: facts(id) }
        };
        self.graph.ids().map(block).collect()
    }
}

fn label(id: BlockId) -> String {
    format!("L{id:?}")
}

fn as_map<S: Serializer>(
    facts: &[(&'static str, ShownFact)],
    serializer: S,
) -> Result<S::Ok, S::Error> {
    serializer.collect_map(facts.iter().map(|(name, fact)| (name, fact)))
}

impl Serialize for NameSet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut sorted: Vec<&String> = self.0.iter().collect();
        sorted.sort_unstable();
        sorted.serialize(serializer)
    }
}

impl FromIterator<String> for NameSet {
    fn from_iter<I: IntoIterator<Item = String>>(names: I) -> Self {
        Self(names.into_iter().collect())
    }
}

impl std::fmt::Display for NameSet {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{{{}}}", self.0.join(", "))
    }
}

impl std::fmt::Display for ShownFact {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Set(set) => set.fmt(f),
            Self::Block(label) => f.write_str(label.as_deref().unwrap_or("none")),
            Self::Number(number) => number.fmt(f),
        }
    }
}
