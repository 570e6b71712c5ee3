//! What a pass is: a row of the table, and a pure function from one procedure to the next version.

use std::sync::Arc;

use plsc_ir::graph::Graph;
use plsc_ir::linear::Linear;
use plsc_ir::pcode::Pcode;
use plsc_ir::quads::Quads;
use plsc_ir::riscv::Riscv;
use plsc_ir::tree::Tree;
use plsc_ir::{Forms, Ir, Level, Style};

use crate::context::Context;

#[derive(Clone, Copy)]
pub struct Pass {
    /// A pass that runs again has a number in each later row, as in `dead-code-2`.
    pub name: &'static str,
    pub stage: Stage,
    pub when: When,
    pub run: Run,
    /// The rows above that it cannot do without. If one of them does not run, nor does this.
    pub needs: &'static [&'static str],
    /// The rows above without which it would find little to do. `--only` brings them along.
    pub helped_by: &'static [&'static str],
    /// Any other rows that must be above it.
    pub after: &'static [&'static str],
    /// The verifier holds this pass, and all later ones, to these.
    pub removes: Forms,
    pub introduces: Forms,
    /// What the text dump shows besides the code.
    pub style: Style,
    pub(crate) reads: Option<ProgramFact>,
    /// The pass's own file, whose opening comment is its documentation.
    pub(crate) source: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    Syntax,
    Analyse,
    Desugar,
    Flow,
    Optimise,
    Emit,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    Always,
    /// Unless `--skip` names it.
    Optional,
    /// As `Optional`, but only with `-O2`.
    OptimisingMore,
    /// Whenever any optimiser may run.
    Optimising,
}

/// A pass's function. One that keeps to its IR edits a copy, which shares what it does not touch.
#[derive(Clone, Copy)]
pub enum Run {
    Lex,
    Parse,
    OnTree(fn(&mut Tree, &mut Context<'_>)),
    TreeToLinear(fn(&Tree, &mut Context<'_>) -> Linear),
    LinearToGraph(fn(&Linear, &mut Context<'_>) -> Graph),
    OnGraph(fn(&mut Graph, &mut Context<'_>)),
    GraphToLinear(fn(&Graph, &mut Context<'_>) -> Linear),
    TreeToPcode(fn(&Tree, &mut Context<'_>) -> Pcode),
    OnPcode(fn(&mut Pcode, &mut Context<'_>)),
    TreeToQuads(fn(&Tree, &mut Context<'_>) -> Quads),
    OnQuads(fn(&mut Quads, &mut Context<'_>)),
    OnLinear(fn(&mut Linear, &mut Context<'_>)),
    LinearToRiscv(fn(&Linear, &mut Context<'_>) -> Riscv),
    OnRiscv(fn(&mut Riscv, &mut Context<'_>)),
}

/// Which of the [`Facts`](crate::context::Facts) about the whole program a pass reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ProgramFact {
    Surroundings,
    Bodies,
    Effects,
    Numbers,
    OuterOffsets,
    BlockAddresses,
    Sightings,
    ValueResults,
    SharedOffsets,
}

impl ProgramFact {
    /// Whether it comes from the other procedures as they are just before the pass, and only if
    /// none of those has an error.
    pub fn needs_all_procedures(self) -> bool {
        !matches!(self, Self::Surroundings | Self::Numbers)
    }
}

impl Pass {
    pub(crate) const fn new(
        name: &'static str,
        stage: Stage,
        source: &'static str,
        run: Run,
    ) -> Self {
        let (removes, introduces) = (Forms::empty(), Forms::empty());
        Self {
            name,
            stage,
            when: When::Always,
            run,
            needs: &[],
            helped_by: &[],
            after: &[],
            removes,
            introduces,
            style: Style::Plain,
            reads: None,
            source,
        }
    }

    /// Whether `--skip` can leave it out.
    pub fn is_optional(&self) -> bool {
        self.when == When::Optional || self.needs_o2()
    }

    pub fn needs_o2(&self) -> bool {
        self.when == When::OptimisingMore
    }

    /// Whether it is one of the passes from `cfg` to `designate`.
    pub fn is_on_flow_graphs(&self) -> bool {
        self.levels().1 == Level::Graph
    }

    /// The name without the number of a repeated row.
    pub fn plain_name(&self) -> &'static str {
        match self.name.rsplit_once('-') {
            Some((plain, number)) if number.parse::<u32>().is_ok() => plain,
            _ => self.name,
        }
    }

    /// Whether it removes all that another pass introduces, as `leave-ssa` does for `ssa`.
    pub fn undoes(&self, other: &Self) -> bool {
        !other.introduces.is_empty() && self.removes.is_superset(other.introduces)
    }

    /// What books call it, from the line of its documentation that says so.
    pub fn textbook_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let line = self.source.lines().find_map(|line| line.strip_prefix("//! Textbook names: "));
        line.into_iter().flat_map(|names| names.trim_end_matches('.').split(", "))
    }

    /// Whether a word is one of its textbook names, in any letter case and with hyphens for blanks.
    pub fn is_called(&self, word: &str) -> bool {
        let plain = |name: &str| name.to_lowercase().replace(' ', "-").replace("iz", "is");
        self.textbook_names().any(|name| plain(name) == plain(word))
    }

    /// The comment that opens the pass's file: its purpose, a before and after, and any notes.
    pub fn documentation(&self) -> String {
        let comment = self.source.lines().map_while(|line| line.strip_prefix("//!"));
        comment.map(|line| line.strip_prefix(' ').unwrap_or(line).to_owned() + "\n").collect()
    }

    /// The first paragraph of the documentation.
    pub fn purpose(&self) -> String {
        self.documentation()
            .lines()
            .take_while(|line| !line.is_empty())
            .collect::<Vec<_>>()
            .join(" ")
    }

    /// The IR that the pass takes, and the one that it gives.
    pub fn levels(&self) -> (Level, Level) {
        match self.run {
            Run::Lex => (Level::Text, Level::Tokens),
            Run::Parse => (Level::Tokens, Level::Tree),
            Run::OnTree(_) => (Level::Tree, Level::Tree),
            Run::TreeToLinear(_) => (Level::Tree, Level::Linear),
            Run::LinearToGraph(_) => (Level::Linear, Level::Graph),
            Run::OnGraph(_) => (Level::Graph, Level::Graph),
            Run::GraphToLinear(_) => (Level::Graph, Level::Linear),
            Run::TreeToPcode(_) => (Level::Tree, Level::Pcode),
            Run::OnPcode(_) => (Level::Pcode, Level::Pcode),
            Run::TreeToQuads(_) => (Level::Tree, Level::Quads),
            Run::OnQuads(_) => (Level::Quads, Level::Quads),
            Run::OnLinear(_) => (Level::Linear, Level::Linear),
            Run::LinearToRiscv(_) => (Level::Linear, Level::Riscv),
            Run::OnRiscv(_) => (Level::Riscv, Level::Riscv),
        }
    }

    pub(crate) fn apply(&self, input: Ir, cx: &mut Context<'_>) -> Ir {
        let linear = |mut linear: Linear| {
            // Into a block of exactly its size.
            linear.items = linear.items.drain(..).collect();
            linear.frame.temps.shrink_to_fit();
            Ir::Linear(linear.into())
        };
        match (self.run, input) {
            (Run::OnTree(run), Ir::Tree(tree)) => {
                Ir::Tree(edit(tree, |tree| run(tree, cx), Tree::compact))
            }
            (Run::TreeToLinear(run), Ir::Tree(tree)) => linear(run(&tree, cx)),
            (Run::LinearToGraph(run), Ir::Linear(linear)) => Ir::Graph(run(&linear, cx).into()),
            (Run::OnGraph(run), Ir::Graph(graph)) => {
                Ir::Graph(edit(graph, |graph| run(graph, cx), |_, _| {}))
            }
            (Run::GraphToLinear(run), Ir::Graph(graph)) => linear(run(&graph, cx)),
            (Run::TreeToPcode(run), Ir::Tree(tree)) => Ir::Pcode(run(&tree, cx).into()),
            (Run::OnPcode(run), Ir::Pcode(pcode)) => {
                Ir::Pcode(edit(pcode, |pcode| run(pcode, cx), |_, _| {}))
            }
            (Run::TreeToQuads(run), Ir::Tree(tree)) => Ir::Quads(run(&tree, cx).into()),
            (Run::OnQuads(run), Ir::Quads(quads)) => {
                Ir::Quads(edit(quads, |quads| run(quads, cx), |_, _| {}))
            }
            (Run::OnLinear(run), Ir::Linear(linear)) => {
                Ir::Linear(edit(linear, |linear| run(linear, cx), |_, _| {}))
            }
            (Run::LinearToRiscv(run), Ir::Linear(linear)) => Ir::Riscv(run(&linear, cx).into()),
            (Run::OnRiscv(run), Ir::Riscv(riscv)) => {
                Ir::Riscv(edit(riscv, |riscv| run(riscv, cx), |_, _| {}))
            }
            _ => unreachable!("`{}` does not take what the pass before it gives", self.name),
        }
    }
}

/// Edits in place what nothing else holds. Otherwise gives a compacted copy, or the original itself
/// if the edit changed nothing.
fn edit<T: Clone + PartialEq>(
    mut original: Arc<T>,
    change: impl FnOnce(&mut T),
    compact: fn(&mut T, &T),
) -> Arc<T> {
    if let Some(unshared) = Arc::get_mut(&mut original) {
        change(unshared);
        return original;
    }
    let mut copy = T::clone(&original);
    change(&mut copy);
    compact(&mut copy, &original);
    if copy == *original { original } else { Arc::new(copy) }
}

impl Stage {
    pub fn name(self) -> &'static str {
        ["syntax", "analyse", "desugar", "flow", "optimise", "emit"][self as usize]
    }
}
