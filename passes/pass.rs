//! What a pass is: a row of the table, and a pure function from one procedure to the next version.

use std::sync::Arc;

use plsc_ir::graph::Graph;
use plsc_ir::linear::Linear;
use plsc_ir::tree::Tree;
use plsc_ir::{Diagnostic, Forms, Ir, Level, Name, Origin, Path, Rules, Site, Style};

use crate::analyse::outline::Surroundings;
use crate::optimise::effects::Effects;
use crate::optimise::inline::Bodies;

#[derive(Clone, Copy)]
pub struct Pass {
    pub name: &'static str,
    pub stage: Stage,
    pub when: When,
    pub run: Run,
    pub removes: Forms,
    pub introduces: Forms,
    /// What the text dump shows besides the code.
    pub style: Style,
    pub(crate) needs: Option<Need>,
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
    /// Whenever `-O` is given.
    Optimising,
    /// Optional, and only if the code is in SSA form.
    InSsa,
    /// Whenever the code is in SSA form, even without `-O`.
    LeavingSsa,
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
}

/// Which of the [`Facts`] a pass reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Need {
    Surroundings,
    Bodies,
    Effects,
    Numbers,
}

/// The little that a procedure's passes know about the rest of the program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Facts {
    pub surroundings: Surroundings,
    /// Of the procedures that may be inlined into this one.
    pub bodies: Bodies,
    pub effects: Effects,
    /// The designator of each procedure whose names this one uses.
    pub numbers: Arc<[(Path, u32)]>,
}

/// What a pass is given besides its procedure, and where it leaves what it has to say.
pub struct Context<'a> {
    pub(crate) rules: Rules,
    pub(crate) strict: bool,
    pub(crate) facts: &'a Facts,
    pub(crate) findings: Findings,
    /// `None` if nobody will read them.
    pub(crate) remarks: Option<Vec<Remark>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Findings {
    pub diagnostics: Vec<Diagnostic<Site>>,
    pub mentions: Vec<Mention>,
}

/// A use of another procedure's name, which may settle one of its conditional warnings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Mention {
    Reads(Path, Name),
    Assigns(Path, Name),
    Calls(Path),
}

/// A pass's word on what it did, and why.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Remark {
    pub origin: Origin,
    pub text: String,
}

impl Context<'_> {
    pub(crate) fn report(&mut self, diagnostic: Diagnostic<Site>) {
        self.findings.diagnostics.push(diagnostic);
    }

    pub(crate) fn mention(&mut self, mention: Mention) {
        self.findings.mentions.push(mention);
    }

    pub(crate) fn remark(&mut self, origin: Origin, text: impl FnOnce() -> String) {
        if let Some(remarks) = &mut self.remarks {
            remarks.push(Remark { origin, text: text() });
        }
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
            removes,
            introduces,
            style: Style::Plain,
            needs: None,
            source,
        }
    }

    /// Whether this pass's row is above another's.
    pub fn precedes(&self, other: &Self) -> bool {
        let row = |pass: &Self| crate::PASSES.iter().position(|it| it.name == pass.name);
        row(self) < row(other)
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
